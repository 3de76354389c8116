//! A trace played in a loop: its windows, and the queue that it makes alone.

use crate::numerics::slices::exp_sums;

/// The bins of a [`Spread`].
const BINS: usize = 512;
/// A [`Spread`] takes at least this many of a trace's windows, and 64 in each length of the window.
const FEWEST_WINDOWS: usize = 8192;
/// A bin with this exponent is lost in rounding beside the largest window, however rare that is.
const NEGLIGIBLE: f64 = -60.0;

/// A looped trace. Phases count backwards in time, since a queue depends on the work before it.
#[derive(Debug)]
pub(crate) struct Looped {
    mean: f64,
    /// The excess of the last 0, 1, … slots of the trace. That of all slots is 0, where the loop closes.
    sums: Vec<f64>,
}

impl Looped {
    pub(super) fn new(bytes: &[f64]) -> Self {
        let length = bytes.len() as f64;
        let rough = bytes.iter().sum::<f64>() / length;
        let rest = bytes.iter().map(|slot| slot - rough).sum::<f64>() / length;
        let sums = bytes.iter().rev().scan(0.0, |sum, slot| {
            let before = *sum;
            *sum += slot - rough - rest;
            Some(before)
        });
        Self { mean: rough + rest, sums: sums.collect() }
    }

    /// The mean bytes per slot.
    pub(crate) fn mean(&self) -> f64 {
        self.mean
    }

    /// The slots in one loop.
    pub(crate) fn slots(&self) -> usize {
        self.sums.len()
    }

    /// What is left of a window of `slots` slots after its whole loops, which have no excess.
    pub(crate) fn lag(&self, slots: f64) -> usize {
        (slots % self.slots() as f64) as usize
    }

    /// The excess of the `lag` slots that end at `phase`. Both are below [`Self::slots`].
    #[inline]
    pub(crate) fn excess(&self, phase: usize, lag: usize) -> f64 {
        let start = phase + lag;
        self.sums[start.min(start.wrapping_sub(self.sums.len()))] - self.sums[phase]
    }

    /// The largest excess of any window.
    pub(crate) fn range(&self) -> f64 {
        let (low, high) = self.sums.iter().fold((0.0, 0.0), |(low, high), x| (x.min(low), x.max(high)));
        high - low
    }

    /// The law of the excess in a window of `slots` slots.
    pub(crate) fn spread(&self, slots: f64) -> Spread {
        let lag = self.lag(slots);
        let shorter = lag.min(self.slots() - lag);
        let stride = (shorter / 64).min(self.slots() / FEWEST_WINDOWS) | 1;
        let excesses: Vec<f64> = if stride == 1 {
            let mut excesses = [&self.sums[lag..], &self.sums[..lag]].concat();
            excesses.iter_mut().zip(&self.sums).for_each(|(start, end)| *start -= end);
            excesses
        } else {
            (0..self.slots().div_ceil(stride)).map(|place| self.excess(place * stride, lag)).collect()
        };
        Spread::new(&excesses)
    }

    /// The excess of each slot, the oldest first.
    pub(crate) fn excesses(&self) -> impl Iterator<Item = f64> {
        self.sums.iter().rev().scan(0.0, |before, &sum| Some(std::mem::replace(before, sum) - sum))
    }

    /// Gives `visit` the queue in each slot of one source's steady loop, at a capacity of at least the mean.
    pub(crate) fn play(&self, capacity: f64, mut visit: impl FnMut(f64)) {
        let spare = capacity - self.mean;
        let mut queue = 0.0;
        // The queue is empty at some slot of every loop, so the second loop has forgotten the start.
        for steady in [false, true] {
            for excess in self.excesses() {
                queue += excess - spare;
                queue = if queue > 0.0 { queue } else { 0.0 };
                if steady {
                    visit(queue);
                }
            }
        }
    }
}

/// The law of a window's excess, as a histogram whose bins sit at their own means.
pub(crate) struct Spread {
    /// (excess, probability), rising. The last is the largest window by itself.
    atoms: Vec<(f64, f64)>,
    pub(crate) variance: f64,
}

impl Spread {
    fn new(excesses: &[f64]) -> Self {
        let lows = fold_lanes(excesses, excesses[0], |low, x| if x < low { x } else { low });
        let highs = fold_lanes(excesses, excesses[0], |high, x| if x > high { x } else { high });
        let (low, high) =
            (lows.into_iter().fold(lows[0], f64::min), highs.into_iter().fold(highs[0], f64::max));
        let squares: f64 = fold_lanes(excesses, 0.0, |sum, x| sum + x * x).iter().sum();
        let (count, scale) = (excesses.len() as f64, BINS as f64 / (high - low));
        let mut bins = [(0.0, 0.0); BINS + 1];
        for &x in excesses {
            let bin =
                &mut bins[if x == high { BINS } else { (((x - low) * scale) as i32 as usize).min(BINS - 1) }];
            *bin = (bin.0 + x, bin.1 + 1.0);
        }
        let mean = bins.iter().map(|bin| bin.0).sum::<f64>() / count;
        let atoms = bins.iter().filter(|bin| bin.1 > 0.0).map(|(sum, n)| (sum / n - mean, n / count));
        Self { atoms: atoms.collect(), variance: (squares / count - mean * mean).max(0.0) }
    }

    /// ln E exp(θ·excess), and its derivative in θ.
    pub(crate) fn cumulant(&self, theta: f64) -> [f64; 2] {
        let top = self.atoms[self.atoms.len() - 1].0;
        if theta * top < 1.0 {
            let (rise, first) = self.atoms.iter().fold((0.0, 0.0), |(rise, first), &(x, probability)| {
                let term = probability * (theta * x).exp_m1();
                (rise + term, first + term * x)
            });
            [rise.ln_1p(), first / (1.0 + rise)]
        } else {
            let [total, first] = exp_sums(&self.atoms, NEGLIGIBLE, |&(x, probability)| {
                [theta * (x - top), probability, probability * x]
            });
            [theta * top + total.ln(), first / total]
        }
    }
}

/// Independent folds that share out `values`, for the compiler to vectorise.
fn fold_lanes(values: &[f64], start: f64, fold: impl Fn(f64, f64) -> f64) -> [f64; 8] {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut lanes = [start; 8];
    for chunk in chunks {
        lanes = std::array::from_fn(|lane| fold(lanes[lane], chunk[lane]));
    }
    lanes[0] = rest.iter().copied().fold(lanes[0], fold);
    lanes
}
