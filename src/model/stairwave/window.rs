//! Convolution with a power law that stops at a lag L, one block of L values at a time.
//!
//! Value r of a block sees the values from r on of the block before, and those before r of its own.
//! Both parts are sums of positive terms. A window that slid by subtracting would lose every digit
//! at each stair.

use std::f64::consts::LN_2;

use super::powers::{Term, negligible_exponent};

/// Up to this many lags, plain sums are faster than exponentials.
const SHORT: usize = 48;
/// Decay is computed afresh this often, so that its rounding cannot build up.
const CHUNK: usize = 64;
/// Independent partial sums, for the compiler to vectorise.
const LANES: usize = 4;
/// A block starts near 2^`TOP`, which leaves room to fall by 1e-570: twice the least weight of a lag.
const TOP: i32 = 900;

/// Falling values, times 2^`exponent`.
#[derive(Clone)]
pub(super) struct Block {
    pub(super) values: Vec<f64>,
    exponent: i64,
}

impl Block {
    pub(super) fn ones(len: usize) -> Self {
        Self { values: vec![libm::scalbn(1.0, TOP); len], exponent: (-TOP).into() }
    }

    /// The logarithm of the probability at `place`.
    pub(super) fn ln(&self, place: usize) -> f64 {
        self.ln_of(self.values[place])
    }

    /// How many of the probabilities have a logarithm above `ln_level`.
    pub(super) fn count_above(&self, ln_level: f64) -> usize {
        self.values.partition_point(|value| self.ln_of(*value) > ln_level)
    }

    fn ln_of(&self, value: f64) -> f64 {
        let (mantissa, exponent) = libm::frexp(value);
        (mantissa.ln() + (self.exponent + i64::from(exponent)) as f64 * LN_2).min(0.0)
    }

    /// What turns these values into the units of `other`.
    pub(super) fn scale_to(&self, other: &Self) -> f64 {
        libm::scalbn(1.0, (self.exponent - other.exponent) as i32)
    }

    fn normalise(&mut self) {
        let shift = TOP - libm::frexp(self.values[0]).1;
        let factor = libm::scalbn(1.0, shift);
        self.values.iter_mut().for_each(|value| *value *= factor);
        self.exponent -= i64::from(shift);
    }
}

/// Counts values, and now and then reports the share of them that is done.
pub(super) struct Meter<'a> {
    progress: &'a mut dyn FnMut(f64),
    total: f64,
    done: f64,
    due: f64,
}

impl<'a> Meter<'a> {
    const INTERVAL: f64 = 32_768.0;

    /// For `values` values, each of which takes two passes.
    pub(super) fn new(values: f64, progress: &'a mut dyn FnMut(f64)) -> Self {
        Self { progress, total: 2.0 * values, done: 0.0, due: Self::INTERVAL }
    }

    fn count(&mut self, values: usize) {
        self.done += values as f64;
        if self.done >= self.due {
            self.due += Self::INTERVAL;
            (self.progress)((self.done / self.total).min(1.0));
        }
    }
}

/// The weights of the lags from 1 to L.
pub(super) enum Window {
    Short(Vec<f64>),
    Long(Exponentials),
}

impl Window {
    /// The first `len` ≥ 1 values of `scale` times `terms`, a power law of exponent `alpha`.
    pub(super) fn new(mut terms: Vec<Term>, scale: f64, alpha: f64, len: usize) -> Self {
        terms.iter_mut().for_each(|term| term.weight *= scale);
        if len > SHORT {
            return Self::Long(Exponentials::new(terms, alpha, len));
        }
        let at = |lag: usize| terms.iter().map(|term| term.weight * (-term.rate * lag as f64).exp()).sum();
        Self::Short((1..=len).map(at).collect())
    }

    /// The block of ones before level 0, as far as is needed to reach level `last`.
    pub(super) fn start(&self, last: usize) -> Block {
        Block::ones(match self {
            Self::Short(weights) => weights.len(),
            Self::Long(sum) => sum.len.min(last + 1),
        })
    }

    /// Replaces `block`, the input's previous block, by at most `keep` values of the output's next.
    ///
    /// `input(r, output)` gives the input at place r of that next block, in the units of `block`.
    /// If `block` is shorter than L, its last value stands for the rest.
    pub(super) fn advance(
        &self,
        block: &mut Block,
        keep: usize,
        mut input: impl FnMut(usize, f64) -> f64,
        meter: &mut Meter,
    ) {
        let values = &mut block.values;
        match self {
            Self::Short(weights) => {
                // Each input takes the place of the one that has just left the window.
                let mut recent = [0.0; SHORT];
                recent[..weights.len()].copy_from_slice(values);
                values.truncate(keep);
                for (r, value) in values.iter_mut().enumerate() {
                    let (new, old) = recent[..weights.len()].split_at(r);
                    let by_lag = new.iter().rev().chain(old.iter().rev());
                    *value = by_lag.zip(weights).map(|(value, weight)| value * weight).sum();
                    recent[r] = input(r, *value);
                }
                meter.count(2 * values.len());
            }
            Self::Long(sum) => {
                sum.carry_over(values, meter);
                values.truncate(keep);
                sum.add_own(values, input, meter);
            }
        }
        block.normalise();
    }
}

type Lanes = [f64; LANES];

/// A long window, whose cost for each value is the number of terms.
pub(super) struct Exponentials {
    len: usize,
    /// Slowest first, padded to whole lanes.
    terms: Vec<Term>,
    negligible: f64,
    /// Row k holds e^(−rate·k), for k up to `CHUNK`.
    decay: Vec<Vec<Lanes>>,
}

impl Exponentials {
    fn new(mut terms: Vec<Term>, alpha: f64, len: usize) -> Self {
        let negligible = negligible_exponent(alpha);
        terms.resize(terms.len().next_multiple_of(LANES), Term { rate: negligible, weight: 0.0 });
        let mut sum = Self { len, terms, negligible, decay: Vec::new() };
        sum.decay = (0..=CHUNK).map(|lag| sum.lanes(|term| sum.fade(term, lag))).collect();
        sum
    }

    fn lanes(&self, f: impl Fn(&Term) -> f64) -> Vec<Lanes> {
        self.terms.as_chunks::<LANES>().0.iter().map(|terms| terms.each_ref().map(&f)).collect()
    }

    /// e^(−rate·lag), or 0 once negligible: subnormal numbers are slow.
    fn fade(&self, term: &Term, lag: usize) -> f64 {
        let exponent = term.rate * lag as f64;
        if exponent > self.negligible { 0.0 } else { (-exponent).exp() }
    }

    /// Replaces the previous block by what it adds to the next, in one pass from its end.
    fn carry_over(&self, values: &mut [f64], meter: &mut Meter) {
        let (missing, last) = ((self.len - values.len()) as f64, values[values.len() - 1]);
        // For each term, the values passed so far, decayed to the end of their block.
        let mut sums = self.lanes(|term| last * term.geometric_sum(missing));
        for (index, chunk) in values.chunks_mut(CHUNK).enumerate().rev() {
            let (start, size) = (index * CHUNK, chunk.len());
            let to_end = self.len - start - size;
            let nearest = start.min(to_end) as f64;
            let live = self.terms.partition_point(|term| term.rate * nearest <= self.negligible);
            let sums = &mut sums[..live.div_ceil(LANES)];
            let entering = self.lanes(|term| self.fade(term, to_end));
            let leaving = self.lanes(|term| term.weight * self.fade(term, start));
            for (k, value) in chunk.iter_mut().enumerate().rev() {
                let entering = entering.iter().zip(&self.decay[size - k]);
                let leaving = leaving.iter().zip(&self.decay[k]);
                let mut total = [0.0; LANES];
                for ((sum, (a, b)), (c, d)) in sums.iter_mut().zip(entering).zip(leaving) {
                    for lane in 0..LANES {
                        sum[lane] += *value * a[lane] * b[lane];
                        total[lane] += sum[lane] * c[lane] * d[lane];
                    }
                }
                *value = total.iter().sum();
            }
            meter.count(size);
        }
    }

    /// Adds to each value the part that comes from its own block.
    fn add_own(&self, values: &mut [f64], mut input: impl FnMut(usize, f64) -> f64, meter: &mut Meter) {
        let weights = self.lanes(|term| term.weight * (-term.rate).exp());
        // A factor e^−rate would repeat the same rounding error at every step; 1 − e^−rate is exact enough.
        let losses = self.lanes(|term| -(-term.rate).exp_m1());
        let mut sums = self.lanes(|_| 0.0);
        let mut newest = 0.0;
        for (r, value) in values.iter_mut().enumerate() {
            let mut total = [0.0; LANES];
            for ((sum, loss), weight) in sums.iter_mut().zip(&losses).zip(&weights) {
                for lane in 0..LANES {
                    sum[lane] += newest - loss[lane] * sum[lane];
                    total[lane] += weight[lane] * sum[lane];
                }
            }
            *value += total.iter().sum::<f64>();
            newest = input(r, *value);
            meter.count(1);
        }
    }
}
