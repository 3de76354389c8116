//! Hill's (1975) estimate of the tail index α in P(X > x) ≈ c·x^−α, and the choice of its threshold.

use super::{Distribution, Interval, Z95};

/// The fewest values, and distinct values, that an index is estimated from.
const FEWEST: f64 = 30.0;
const FEWEST_DISTINCT: usize = 8;
/// The threshold is set this many times further out than where the tail visibly leaves a power law: at
/// that point the bias is already several standard errors.
const MARGIN: f64 = 8.0;
/// The stretches of a series whose scores are taken as independent.
const STRETCHES: usize = 24;

/// One point of the Hill plot.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hill {
    /// The share of the values that are above the threshold.
    pub(crate) share: f64,
    pub(crate) threshold: f64,
    pub(crate) alpha: f64,
    /// Their number.
    count: f64,
    distinct: usize,
    /// E L² / 2(E L)² − 1 for L = ln(X / threshold), which is 0 for a power law, in standard errors.
    bend: f64,
    /// Whether they are likelier under a power law than under an exponential one.
    pub(crate) is_power: bool,
}

impl Hill {
    /// Estimates from ever more of the largest values, up to half of all.
    pub(crate) fn plot(law: &Distribution) -> Vec<Self> {
        let mut plot: Vec<Self> = Vec::new();
        let top = law.steps[0].value;
        // Sums over the values so far, weighted by their share: of X / top, its logarithm, and that squared.
        let (mut share, mut sum, mut logs, mut squares) = (0.0, 0.0, 0.0, 0.0);
        for (place, pair) in law.steps.windows(2).take(law.exact.saturating_sub(1)).enumerate() {
            if pair[0].share > 0.5 || pair[1].value <= 0.0 {
                break;
            }
            let (weight, log) = (pair[0].share - share, (pair[0].value / top).ln());
            share = pair[0].share;
            sum += weight * pair[0].value / top;
            logs += weight * log;
            squares += weight * log * log;
            let count = (share * law.count).round();
            if count < 5.0 || plot.last().is_some_and(|last| share < 1.05 * last.share) {
                continue;
            }
            // Halfway to the next value, so that rounded values are not biased.
            let floor = 0.5 * (log + (pair[1].value / top).ln());
            let mean = logs / share - floor;
            let square = squares / share - (logs / share).powi(2) + mean * mean;
            plot.push(Self {
                share,
                threshold: top * floor.exp(),
                alpha: (1.0 - 1.0 / count) / mean,
                count,
                distinct: place + 1,
                bend: (square / (2.0 * mean * mean) - 1.0) * count.sqrt(),
                is_power: mean.ln() + mean < (sum / share / floor.exp() - 1.0).ln(),
            });
        }
        plot
    }

    /// The interval for independent values.
    pub(crate) fn interval(&self) -> Interval {
        self.widened(1.0)
    }

    fn widened(&self, inflation: f64) -> Interval {
        let factor = (Z95 * (inflation / (self.count - 1.0)).sqrt()).exp();
        Interval { value: self.alpha, low: self.alpha / factor, high: self.alpha * factor }
    }

    /// How many times the variance exceeds that for independent values, since large values come together.
    /// `None` if they come from fewer than about three stretches of the series.
    fn inflation(&self, series: &[f64]) -> Option<f64> {
        let (mut scores, mut crowding) = (0.0, 0.0);
        for stretch in series.chunks(series.len().div_ceil(STRETCHES)) {
            let large = || stretch.iter().filter(|value| **value > self.threshold);
            scores +=
                large().map(|value| self.alpha * (value / self.threshold).ln() - 1.0).sum::<f64>().powi(2);
            crowding += (large().count() as f64 / self.count).powi(2);
        }
        let freedom = 1.0 / crowding - 1.0;
        // Student's quantile over the normal one.
        let student = 1.0 + (1.21 + 2.0 / freedom) / freedom;
        (freedom >= 2.0).then(|| (student * student * scores / (self.count * (1.0 - crowding))).max(1.0))
    }
}

/// Why a law has no tail index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoIndex {
    /// It has too few values.
    Few,
    /// Its largest values take too few distinct values.
    Coarse,
    /// Its largest values come from one or two episodes.
    Clustered,
    /// Its tail falls faster than a power.
    Light,
    /// Its Hill plot has no flat stretch.
    Unsettled,
}

/// A tail index, and the point of the Hill plot that it is read at.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TailIndex {
    pub(crate) point: Hill,
    /// For a table, the ends are the least and the greatest estimate from its largest 10% to 0.1%.
    pub(crate) alpha: Interval,
}

impl TailIndex {
    /// The index of `law`, given its Hill `plot`, and its values in their order if that is known.
    pub(crate) fn of(law: &Distribution, plot: &[Hill], series: Option<&[f64]>) -> Result<Self, NoIndex> {
        if law.count < 4.0 * FEWEST && law.steps.len() >= FEWEST_DISTINCT {
            return Err(NoIndex::Few);
        }
        let start = plot.iter().position(|point| point.count >= FEWEST && point.distinct >= FEWEST_DISTINCT);
        let usable = &plot[start.ok_or(NoIndex::Coarse)?..];
        if law.count.is_infinite() {
            return Self::of_table(usable);
        }
        // The tail has left the power law once it stays bent while the count doubles.
        let stays_bent = |place: &usize| {
            let mut doubling = usable[*place..].iter().take_while(|p| p.count <= 2.0 * usable[*place].count);
            doubling.all(|point| point.bend.abs() > 2.0)
        };
        let bent = (0..usable.len()).find(stays_bent);
        let (first, last) = (usable[0], usable[usable.len() - 1]);
        let end = bent.map_or(last, |place| usable[place]);
        let point = *usable.iter().rfind(|point| point.count <= end.count / MARGIN).unwrap_or(&first);
        // A few values cannot tell the two apart, so the exponential must win widely, or the index be large.
        if !end.is_power && (!last.is_power || point.alpha > 4.0) {
            return Err(NoIndex::Light);
        }
        let inflation =
            series.map_or(Some(1.0), |series| point.inflation(series)).ok_or(NoIndex::Clustered)?;
        if bent == Some(0) {
            return Err(NoIndex::Unsettled);
        }
        let mut alpha = point.widened(inflation);
        // What is left of the bend biases α by up to about a standard error, to the side that it shows.
        let allowance = point.count.sqrt().recip().exp();
        match bent {
            Some(_) if end.bend < 0.0 => alpha.high *= allowance,
            Some(_) => alpha.low /= allowance,
            None => {}
        }
        Ok(Self { point, alpha })
    }

    fn of_table(plot: &[Hill]) -> Result<Self, NoIndex> {
        let far: Vec<Hill> =
            plot.iter().copied().filter(|point| (1e-3..=0.1).contains(&point.share)).collect();
        let [first, .., last] = far[..] else { return Err(NoIndex::Coarse) };
        let low = far.iter().map(|point| point.alpha).fold(f64::INFINITY, f64::min);
        let high = far.iter().map(|point| point.alpha).fold(0.0, f64::max);
        if last.share < 3.0 * first.share {
            return Err(NoIndex::Coarse);
        }
        if high > 1.25 * low {
            return Err(NoIndex::Unsettled);
        }
        let point = far[far.len() / 2];
        Ok(Self { point, alpha: Interval { value: point.alpha, low, high } })
    }
}
