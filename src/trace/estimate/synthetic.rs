//! Series whose laws are known exactly, for tests.

use rand::{Rng as _, SeedableRng};
use rand_distr::{Exp1, StandardNormal};

use crate::numerics::Rng;
use crate::numerics::fourier::Fourier;

pub(crate) struct Synthetic(Rng, Fourier);

impl Synthetic {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Rng::seed_from_u64(seed), Fourier::default())
    }

    pub(crate) fn normal(&mut self) -> f64 {
        self.0.sample(StandardNormal)
    }

    /// Independent values, each a function of an exponential variable of mean 1.
    pub(crate) fn independent(&mut self, length: usize, from_exponential: fn(f64) -> f64) -> Vec<f64> {
        (0..length).map(|_| from_exponential(self.0.sample(Exp1))).collect()
    }

    /// A stationary autoregression of variance 1.
    pub(crate) fn autoregressive(&mut self, length: usize, r: f64) -> Vec<f64> {
        let mut value = self.normal();
        let next = |_| {
            value = r * value + (1.0 - r * r).sqrt() * self.normal();
            value
        };
        (0..length).map(next).collect()
    }

    /// Paths of exact fractional Gaussian noise of variance 1, by Davies and Harte's circulant embedding.
    pub(crate) fn fgn(&mut self, length: usize, hurst: f64) -> impl Iterator<Item = Vec<f64>> {
        let half = length.next_power_of_two();
        let folded = move |place: usize| place.min(2 * half - place);
        let power = |lag: f64| lag.abs().powf(2.0 * hurst);
        let covariance = |lag: f64| 0.5 * (power(lag + 1.0) + power(lag - 1.0)) - power(lag);
        let eigenvalues =
            self.1.spectrum(&(0..2 * half).map(|place| covariance(folded(place) as f64)).collect::<Vec<_>>());
        let gains: Vec<f64> = eigenvalues.iter().map(|z| (z.re / (2 * half) as f64).sqrt()).collect();
        // Hartley's transform diagonalises a symmetric circulant with real numbers alone.
        std::iter::repeat_with(move || {
            let noise: Vec<f64> = (0..2 * half).map(|place| gains[folded(place)] * self.normal()).collect();
            self.1.spectrum(&noise)[..length].iter().map(|z| z.re - z.im).collect()
        })
    }
}
