//! Many independent sources on one link: their queue, and how many the link admits (section V-B).

use super::loss::{ln_loss, ln_loss_factor};
use super::search::Search;
use super::{Bounds, COVARIANCE, Covariance, LARGEST, Queue, Source};
use crate::error::{Error, Result, require};
use crate::numerics::monotone::try_narrow;
use crate::numerics::special::normal_isf;
use crate::traffic::{check_rate, check_slot};

/// The most sources of one class. One source more must change the load by far more than rounding.
const MOST_SOURCES: f64 = 1e12;
/// Loads within this of 1 count as 1: rates typed in decimals seldom cancel exactly in binary.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A link of constant rate that serves a mix of sources.
///
/// A mix lists each class with its number of sources. All must have the link's slot length.
///
/// ```
/// use stairwave::model::gaussian::{Multiplexer, Source};
///
/// let slot = 0.01;
/// let voice = Source::on_off(32e3, 0.352, 0.65, slot)?;
/// let video = Source::fbm(1.5e6, 5e5, 0.8, slot)?;
/// let link = Multiplexer::new(622.08e6, slot)?;
/// let region = link.region(&voice, &video, 8.48e6, 1e-6, &[20_000.0])?;
/// assert_eq!((region[0].mva, region[0].lower), (Some(257.0), Some(258.0)));
/// # Ok::<(), stairwave::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Multiplexer {
    /// Bits per slot.
    capacity: f64,
    slot: f64,
}

/// The most sources of the second class that each rule admits; `None` if the first class alone breaks it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Admitted {
    /// With the maximum-variance bound at most the target.
    pub mva: Option<f64>,
    /// With the lower bound at most the target.
    pub lower: Option<f64>,
    /// With the peak rates adding up to at most the link's.
    pub peak: Option<f64>,
    /// With a load below 1.
    pub mean: Option<f64>,
}

impl Multiplexer {
    /// A `link` of so many bit/s, in slots of `slot` seconds.
    ///
    /// # Errors
    /// Unless `link` is from 1e-3 to 1e18, and `slot` from 1e-12 to 1e6.
    pub fn new(link: f64, slot: f64) -> Result<Self> {
        check_slot(slot)?;
        check_rate(link, "link")?;
        Ok(Self { capacity: link * slot, slot })
    }

    /// The mean rate of `mix` as a fraction of the link's.
    pub(crate) fn load(&self, mix: &[(&Source, f64)]) -> f64 {
        mean_work(mix) / self.capacity
    }

    /// The queue of `mix`, in bits, or `None` if its load is 1 or more.
    ///
    /// # Errors
    /// Unless each class has the link's slot, and from 0 to 1e12 sources.
    pub fn queue(&self, mix: &[(&Source, f64)]) -> Result<Option<Queue>> {
        mix.iter().try_for_each(|(source, _)| self.check_class(source))?;
        require(mix.iter().all(|(_, count)| (0.0..=MOST_SOURCES).contains(count)), "sources", || {
            "must be between 0 and 1e12".into()
        })?;
        let kappa = self.capacity - mean_work(mix);
        let terms = mix.iter().flat_map(|(source, count)| source.covariance().copies(*count));
        Ok((kappa > ROUNDING * self.capacity).then(|| Queue { covariance: Covariance::new(terms), kappa }))
    }

    /// The logarithm of the share of its work that `mix` loses in a buffer at which its queue has the `bounds`.
    pub(crate) fn ln_loss(&self, mix: &[(&Source, f64)], bounds: &Bounds) -> f64 {
        ln_loss(mean_work(mix), deviation(mix), self.capacity, bounds.z())
    }

    fn check_class(&self, class: &Source) -> Result<()> {
        require((class.slot / self.slot - 1.0).abs() < 1e-6, "slot", || {
            format!("is {} s for a source and {} s for the link; give both the same", class.slot, self.slot)
        })
    }

    /// The most sources of `class` that keep the load below 1 beside `others`.
    pub(crate) fn most_stable(&self, others: &[(&Source, f64)], class: &Source) -> Option<f64> {
        let room = self.capacity * (1.0 - ROUNDING) - mean_work(others);
        (room > 0.0).then(|| (room / class.mean()).ceil() - 1.0)
    }

    /// The most sources of `class` whose peak rates fit beside those of `others`.
    ///
    /// A source without a peak fits nowhere.
    pub(crate) fn most_at_peak(&self, others: &[(&Source, f64)], class: &Source) -> Option<f64> {
        let present = others.iter().filter(|(_, count)| *count > 0.0);
        let taken = present.map(|(source, count)| Some(source.peak()? * count)).sum::<Option<f64>>()?;
        let room = self.capacity * (1.0 + ROUNDING) - taken;
        (room >= 0.0).then(|| class.peak().map_or(0.0, |peak| (room / peak).floor()))
    }

    /// The edge of the admissible region (Example 8) at each of `n1` sources of the first class.
    ///
    /// A mix is admitted if its load is below 1 and P(Q > `buffer` bits) is at most `target`.
    ///
    /// # Errors
    /// As for [`Self::queue`], and unless `buffer` is from 0 to 1e30 and `target` is between 0 and 1.
    pub fn region(
        &self,
        first: &Source,
        second: &Source,
        buffer: f64,
        target: f64,
        n1: &[f64],
    ) -> Result<Vec<Admitted>> {
        self.region_reporting([first, second], buffer, target, n1, COVARIANCE, &mut |_| {})
    }

    /// The same, with a search that is too long refused at `field`.
    pub(crate) fn region_reporting(
        &self,
        [first, second]: [&Source; 2],
        buffer: f64,
        target: f64,
        counts: &[f64],
        field: &str,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Vec<Admitted>> {
        require((0.0..=LARGEST).contains(&buffer), "buffer", || "must be between 0 and 1e30 bits".into())?;
        require(target > 0.0 && target < 1.0, "target", || {
            "is a probability: it must be above 0 and below 1".into()
        })?;
        for (class, field) in [(first, "first"), (second, "second")] {
            self.check_class(class)?;
            require(self.capacity <= MOST_SOURCES * class.mean(), field, || {
                "more than 1e12 of these sources fit the link; raise their mean rate or lower the link's"
                    .into()
            })?;
        }
        let (mva_bar, lower_bar) = ((-2.0 * target.ln()).sqrt(), normal_isf(target));
        Search::new(field).sweep(counts.len(), progress, &mut |search, place| {
            let n1 = counts[place];
            require((0.0..=MOST_SOURCES).contains(&n1), "n1", || "must be between 0 and 1e12".into())?;
            let others = [(first, n1)];
            let mut admits = |n2, bar| match self.queue(&[(first, n1), (second, n2)])? {
                Some(queue) => search.clears(&queue.objective(buffer)?, bar),
                None => Ok(false),
            };
            let mean = self.most_stable(&others, second);
            let lower = largest(mean, |n2| admits(n2, lower_bar))?;
            let mva = largest(lower, |n2| admits(n2, mva_bar))?;
            Ok(Admitted { mva, lower, peak: self.most_at_peak(&others, second), mean })
        })
    }

    /// For each of `counts` of the first class, how many of the second can join one by one while the loss in `buffer`
    /// bits stays at most `target`. The arguments must be ones that [`Self::region`] takes.
    pub(crate) fn region_by_loss(
        &self,
        [first, second]: [&Source; 2],
        buffer: f64,
        target: f64,
        counts: &[f64],
        field: &str,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Vec<Option<f64>>> {
        Search::new(field).sweep(counts.len(), progress, &mut |search, place| {
            let n1 = counts[place];
            let mut admits = |n2| {
                let mix = [(first, n1), (second, n2)];
                let Some(queue) = self.queue(&mix)? else { return Ok(false) };
                let excess = ln_loss_factor(mean_work(&mix), deviation(&mix), self.capacity) - target.ln();
                Ok(excess <= 0.0 || search.clears(&queue.objective(buffer)?, (2.0 * excess).sqrt())?)
            };
            // More traffic can dilute the loss of a few bursty sources, so the smallest mix is tried apart.
            if n1 == 0.0 && !admits(1.0)? {
                return Ok(Some(0.0));
            }
            if !admits(0.0)? {
                return Ok(None);
            }
            largest(self.most_stable(&[(first, n1)], second), admits)
        })
    }
}

/// The standard deviation of the work that `mix` brings in one slot.
fn deviation(mix: &[(&Source, f64)]) -> f64 {
    mix.iter().map(|(source, count)| source.covariance().variance_at(1.0) * count).sum::<f64>().sqrt()
}

fn mean_work(mix: &[(&Source, f64)]) -> f64 {
    mix.iter().map(|(source, count)| source.mean() * count).sum()
}

/// The largest whole number up to `most` that `admits` accepts, given that it accepts all below any it accepts.
fn largest(most: Option<f64>, mut admits: impl FnMut(f64) -> Result<bool>) -> Result<Option<f64>> {
    let Some(most) = most else { return Ok(None) };
    // The answer is usually near the top, so step down from there before halving.
    let mut step = (most / 256.0).ceil().max(1.0) / 4.0;
    let split = |good: f64, bad: f64| {
        step *= 4.0;
        (bad - step).max(good.midpoint(bad).floor())
    };
    let refused = try_narrow(|count| Ok::<_, Error>(!admits(count)?), -1.0, most + 1.0, split)?;
    Ok((refused > 0.0).then_some(refused - 1.0))
}
