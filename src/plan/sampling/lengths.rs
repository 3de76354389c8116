//! The law of a period's length, as a table up to the horizon.

use crate::law::Slotted;
use crate::numerics::Rng;
use crate::numerics::slices::greatest;
use crate::simulate::sampler::uniform;

/// A weight under this share of the largest does not count.
const NEGLIGIBLE: f64 = 1e-40;

pub(super) struct Lengths {
    /// P(X > j), from j = 0.
    tail: Vec<f64>,
    /// P(X = j), from j = 0.
    pub(super) mass: Vec<f64>,
}

impl Lengths {
    pub(super) fn new(law: &Slotted, horizon: usize) -> Self {
        let ln_tail: Vec<f64> = (0..=horizon).map(|j| law.ln_sf(j as f64)).collect();
        let tail: Vec<f64> = ln_tail.iter().map(|ln| ln.exp()).collect();
        let mut mass = vec![0.0; horizon + 1];
        for j in (0..horizon).filter(|j| tail[*j] > 0.0) {
            mass[j + 1] = -tail[j] * (ln_tail[j + 1] - ln_tail[j]).exp_m1();
        }
        Self { tail, mass }
    }

    /// The law of what is left of a period at a random slot, given that this is the table of `law`.
    pub(super) fn remaining(&self, law: &Slotted) -> Self {
        let horizon = self.tail.len() - 1;
        let mut tail = vec![law.ln_residual_sf(horizon as f64).exp(); horizon + 1];
        let mut mass = vec![0.0; horizon + 1];
        for j in (0..horizon).rev() {
            mass[j + 1] = self.tail[j] / law.mean();
            tail[j] = tail[j + 1] + mass[j + 1];
        }
        Self { tail, mass }
    }

    /// A draw, given that it is at least `least`.
    pub(super) fn draw(&self, least: usize, rng: &mut Rng) -> usize {
        let point = uniform(rng) * self.tail[least - 1];
        least + self.tail[least..].partition_point(|tail| *tail >= point)
    }

    /// The weight of lasting `left` slots or more, at exp(`tilt`) for each.
    pub(super) fn lasting(&self, left: usize, tilt: f64) -> f64 {
        (self.tail[left - 1].ln() + tilt * left as f64).exp()
    }

    /// The weights P(X = j)·exp(`tilt`·j) from j = 1, up to `most` or to the last that counts.
    pub(super) fn weighted(&self, most: usize, tilt: f64) -> Vec<f64> {
        let mut weights: Vec<f64> = (1..=most).map(|j| (self.mass[j].ln() + tilt * j as f64).exp()).collect();
        let least = NEGLIGIBLE * greatest(&weights);
        weights.truncate(weights.iter().rposition(|weight| *weight > least).map_or(0, |last| last + 1));
        weights
    }
}
