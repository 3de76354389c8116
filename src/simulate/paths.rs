//! Single runs to look at: a queue over time, and a running mean. Only what a chart shows is kept.

use rand::SeedableRng;

use super::sampler::{Sampler, exponential};
use crate::numerics::Rng;

/// The generator of run `run`, below 2048, for a `seed` below 2⁵³.
pub(crate) fn generator(seed: u64, run: u64) -> Rng {
    Rng::seed_from_u64(seed << 11 | run)
}

/// A queue that starts empty and sends one unit of work in a unit of time, watched in equal intervals.
#[derive(Default)]
pub(crate) struct History {
    /// The work that arrived in each interval.
    pub(crate) arrived: Vec<f64>,
    /// The most work in the buffer during each interval.
    pub(crate) fullest: Vec<f64>,
    /// The largest job.
    pub(crate) largest: f64,
    /// The work in the buffer, averaged over time.
    pub(crate) mean: f64,
}

impl History {
    /// Watches Poisson arrivals, `gap` apart on average, for `intervals` of length `width`. The times come
    /// from `clock` alone, so that two queues can share them.
    pub(crate) fn watch(
        sizes: &Sampler,
        gap: f64,
        (intervals, width): (usize, f64),
        mut clock: Rng,
        mut rng: Rng,
    ) -> Self {
        let mut history = Self::default();
        let (mut content, mut wait, mut area) = (0.0_f64, gap * exponential(&mut clock), 0.0);
        for _ in 0..intervals {
            let (mut left, mut arrived, mut fullest) = (width, 0.0, content);
            loop {
                let pause = wait.min(left);
                let sent = pause.min(content);
                area += sent * (content - sent / 2.0);
                (content, wait, left) = (content - sent, wait - pause, left - pause);
                if left == 0.0 {
                    break;
                }
                let size = sizes.draw(&mut rng);
                (content, arrived, wait) = (content + size, arrived + size, gap * exponential(&mut clock));
                fullest = fullest.max(content);
                history.largest = history.largest.max(size);
            }
            history.arrived.push(arrived);
            history.fullest.push(fullest);
        }
        Self { mean: area / (intervals as f64 * width), ..history }
    }
}

/// The mean of the first n draws, for each of the whole and rising `counts` n.
pub(crate) fn running_mean(sizes: &Sampler, counts: &[f64], mut rng: Rng) -> Vec<f64> {
    let (mut drawn, mut sum) = (0, 0.0);
    let mean = |&count: &f64| {
        sum += (drawn..count as u32).map(|_| sizes.draw(&mut rng)).sum::<f64>();
        drawn = count as u32;
        sum / count
    };
    counts.iter().map(mean).collect()
}
