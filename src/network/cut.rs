//! Packets for traffic that has none of its own: series of amounts, video frames and models.

use rand::{Rng as _, SeedableRng};

use crate::error::{Result, require};
use crate::law::Law;
use crate::numerics::Rng;
use crate::simulate::gaussian::embedding::Embedding;
use crate::simulate::sampler::Sampler;
use crate::text;
use crate::traffic::{Layer, NANOSECONDS, Periods, Source};
use crate::units::BITS_PER_BYTE;

/// The most periods or slots of one model source.
const MOST_STRETCHES: usize = 2_000_000;

/// So many bytes, which come between two times in seconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub(crate) from: f64,
    pub(crate) to: f64,
    pub(crate) bytes: f64,
}

/// When the packets of a stretch come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pace {
    /// At its own mean rate, each packet at the time of its first byte.
    Even,
    /// All at its start.
    AtOnce,
}

/// Each stretch is cut into packets of `packet` bytes, and a smaller one for the rest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub(crate) packet: f64,
    pub(crate) pace: Pace,
}

impl Cut {
    /// The number of packets of `stretch`.
    pub(crate) fn count(self, stretch: &Stretch) -> f64 {
        if stretch.bytes > 0.0 { (stretch.bytes / self.packet).ceil().max(1.0) } else { 0.0 }
    }

    /// About how many packets a second `source` sends, given the `slot` of [`stretches_of`].
    pub(crate) fn per_second(self, source: &Source, slot: f64) -> f64 {
        let (rate, stretches) = match source {
            Source::OnOff(source) => (source.peak * source.periods.p_on(), 1.0 / source.periods.cycle()),
            Source::Layered { mean, layers } => {
                (*mean, layers.iter().filter(|layer| layer.sd > 0.0).map(|layer| 1.0 / layer.time).sum())
            }
            Source::Fractional { mean, sd, .. } => (mean.max(*sd), 1.0 / slot),
            Source::Measured(traffic) => (traffic.mean_rate, 1.0 / traffic.slot),
        };
        rate / BITS_PER_BYTE / self.packet + stretches
    }

    /// The time in nanoseconds and the size of each packet of `stretch`.
    pub(super) fn packets(self, stretch: Stretch) -> impl Iterator<Item = (i64, f64)> {
        let length = if self.pace == Pace::Even { stretch.to - stretch.from } else { 0.0 };
        let packet = self.packet.min(stretch.bytes);
        (0..self.count(&stretch) as u64).map(move |place| {
            let before = place as f64 * packet;
            let time = NANOSECONDS * (stretch.from + length * before / stretch.bytes);
            (time.round() as i64, packet.min(stretch.bytes - before))
        })
    }
}

impl Stretch {
    /// Makes whole bytes of `stretches`, and carries each fraction on to the next.
    pub(crate) fn round(stretches: &mut [Self]) {
        let mut carried = 0.0;
        for stretch in stretches {
            let exact = stretch.bytes + carried;
            stretch.bytes = exact.round().max(0.0);
            carried = exact - stretch.bytes;
        }
    }
}

/// What the model `source` sends in `length` seconds, from a random moment of its life. Fractional Brownian traffic
/// has a rate for each `slot`. An error is at the key `length`.
pub(crate) fn stretches_of(source: &Source, length: f64, slot: f64, seed: u64) -> Result<Vec<Stretch>> {
    let rng = &mut Rng::seed_from_u64(seed);
    let mut stretches = match source {
        Source::OnOff(source) => {
            let periods = on_periods(&source.periods, length, rng)?;
            periods.into_iter().map(|(from, to)| at_rate(from, to, source.peak)).collect()
        }
        Source::Layered { mean, layers } => layered(*mean, layers, length, rng)?,
        Source::Fractional { mean, sd, hurst } => {
            let slots = (length / slot).ceil();
            require_few(slots, length)?;
            let half = (slots as usize).next_power_of_two();
            let variances: Vec<f64> =
                (0..half + 2).map(|count| (sd * (count as f64).powf(*hurst)).powi(2)).collect();
            let [sums, _] = Embedding::new(&variances, 2 * half).0.paths(0, rng);
            let stretch = |place: usize| {
                let rate = (mean + sums[place + 1] - sums[place]).max(0.0);
                at_rate(place as f64 * slot, length.min((place + 1) as f64 * slot), rate)
            };
            (0..slots as usize).map(stretch).collect()
        }
        Source::Measured(traffic) => {
            let stretch = |(place, &bytes): (usize, &f64)| Stretch {
                from: place as f64 * traffic.slot,
                to: (place + 1) as f64 * traffic.slot,
                bytes,
            };
            traffic.bytes.iter().enumerate().map(stretch).collect()
        }
    };
    Stretch::round(&mut stretches);
    Ok(stretches)
}

fn at_rate(from: f64, to: f64, rate: f64) -> Stretch {
    Stretch { from, to, bytes: rate * (to - from) / BITS_PER_BYTE }
}

fn require_few(stretches: f64, length: f64) -> Result<()> {
    require(stretches <= MOST_STRETCHES as f64, "length", || {
        let most = text::quantity(
            length * MOST_STRETCHES as f64 / stretches / 1.2,
            crate::units::Dimension::Time,
            2,
        );
        format!(
            "gives one model source over {} changes of rate, which is the limit; shorten it to about {most}",
            text::count(MOST_STRETCHES as f64)
        )
    })
}

/// The starts and ends of the on periods within `length` seconds.
fn on_periods(periods: &Periods, length: f64, rng: &mut Rng) -> Result<Vec<(f64, f64)>> {
    require_few(length / periods.cycle(), length)?;
    let (on, off) = (Sampler::new(&periods.on), Sampler::new(&periods.off));
    let mut is_on = rng.random::<f64>() < periods.p_on();
    let (mut from, mut to) = (0.0, if is_on { &on } else { &off }.residual(rng));
    let mut all = Vec::new();
    while from < length {
        if is_on {
            all.push((from, to.min(length)));
            // Under a heavy tail, most periods are far shorter than their mean.
            require_few(all.len() as f64, from)?;
        }
        is_on = !is_on;
        (from, to) = (to, to + if is_on { &on } else { &off }.draw(rng));
    }
    Ok(all)
}

fn layered(mean: f64, layers: &[Layer], length: f64, rng: &mut Rng) -> Result<Vec<Stretch>> {
    let mut changes = vec![(length, 0.0)];
    for layer in layers.iter().filter(|layer| layer.sd > 0.0) {
        let stay = Law::exp().with_mean(layer.time)?;
        let high = on_periods(&Periods::new(stay.clone(), stay), length, rng)?;
        changes
            .extend(high.into_iter().flat_map(|(from, to)| [(from, 2.0 * layer.sd), (to, -2.0 * layer.sd)]));
    }
    let (mut from, mut rate) = (0.0, mean - Layer::swing(layers));
    let stretch = |(to, step): (f64, f64)| {
        let stretch = at_rate(from, to, rate.max(0.0));
        (from, rate) = (to, rate + step);
        stretch
    };
    Ok(crate::numerics::slices::sorted_by(&changes, |change| change.0).into_iter().map(stretch).collect())
}
