//! Keeping the largest values of a stream and a uniform sample of it, in fixed memory.

use rand::{Rng as _, SeedableRng};

use crate::numerics::Rng;
use crate::traffic::Summary;

/// How many of the largest values are kept, and how many are sampled.
const KEPT: usize = 4096;

pub(crate) struct Collector {
    count: u64,
    sum: f64,
    /// Candidates for the largest, all but the first [`KEPT`] above `floor`.
    largest: Vec<f64>,
    floor: f64,
    sample: Vec<f64>,
    /// The count at which the next value enters the sample, and the chance that a value does.
    next: u64,
    chance: f64,
    rng: Rng,
}

impl Collector {
    pub fn new() -> Self {
        let (largest, sample, rng) = (Vec::new(), Vec::new(), Rng::seed_from_u64(1));
        Self { count: 0, sum: 0.0, largest, floor: -1.0, sample, next: 1, chance: 1.0, rng }
    }

    /// Takes a finite value that is not negative.
    #[inline]
    pub fn add(&mut self, value: f64) {
        self.count += 1;
        self.sum += value;
        if value > self.floor {
            self.largest.push(value);
            if self.largest.len() == 4 * KEPT {
                self.prune();
            }
        }
        if self.count == self.next {
            self.draw(value);
        }
    }

    fn prune(&mut self) {
        self.largest.sort_unstable_by(f64::total_cmp);
        self.largest.reverse();
        self.largest.truncate(KEPT);
        self.floor = self.largest[self.largest.len() - 1];
    }

    /// Reservoir sampling that skips ahead by a geometric number of values.
    fn draw(&mut self, value: f64) {
        if self.sample.len() < KEPT {
            self.sample.push(value);
        } else {
            self.sample[self.rng.random_range(0..KEPT as u32) as usize] = value;
        }
        self.next += 1;
        if self.sample.len() == KEPT {
            let mut log_uniform = || libm::log(1.0 - self.rng.random::<f64>());
            self.chance *= libm::exp(log_uniform() / KEPT as f64);
            self.next += (log_uniform() / libm::log1p(-self.chance)) as u64;
        }
    }

    /// `None` if there was no value.
    pub fn finish(mut self) -> Option<Summary> {
        (self.count > 0).then(|| {
            self.prune();
            self.sample.sort_unstable_by(f64::total_cmp);
            let mean = self.sum / self.count as f64;
            Summary { count: self.count, mean, largest: self.largest, sample: self.sample }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_are_exact_and_the_sample_is_uniform() {
        let mut collector = Collector::new();
        (0..200_000).for_each(|i| collector.add(f64::from(i)));
        let summary = collector.finish().unwrap();
        assert_eq!((summary.count, summary.mean), (200_000, 99_999.5));
        assert!(summary.largest.iter().copied().eq((0..KEPT).map(|i| (199_999 - i) as f64)));
        // Kolmogorov's statistic exceeds 1.63 / √n once in a hundred.
        let distance = |(i, x): (usize, &f64)| (x / 2e5 - i as f64 / KEPT as f64).abs();
        assert!(summary.sample.iter().enumerate().map(distance).all(|d| d < 1.63 / 64.0));
    }
}
