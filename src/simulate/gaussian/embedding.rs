//! Stationary Gaussian sequences on a circle, by circulant embedding.

use std::sync::Arc;

use num_complex::Complex64;
use rand::Rng as _;
use rand_distr::StandardNormal;
use rustfft::Fft;

use crate::numerics::Rng;
use crate::numerics::fourier::Fourier;

/// A sequence on a circle, of which every stretch up to half-way round has the wanted law.
pub(crate) struct Embedding {
    fft: Arc<dyn Fft<f64>>,
    /// The deviation at each frequency.
    amplitudes: Vec<f64>,
}

impl Embedding {
    /// The sequence of `length` terms whose sums have the `variances`, given from 0 to `length` / 2 + 1 terms.
    ///
    /// Negative eigenvalues are raised to 0. Also gives what that adds to each variance, up to half the length.
    pub(crate) fn new(variances: &[f64], length: usize) -> (Self, Vec<f64>) {
        let fft = Fourier::default().complex(length);
        let covariance = |place: usize| {
            let lag = place.min(length - place);
            (variances[lag + 1] - 2.0 * variances[lag] + variances[lag.abs_diff(1)]) / 2.0
        };
        let mut values: Vec<Complex64> =
            (0..length).map(|place| (covariance(place) / length as f64).into()).collect();
        fft.process(&mut values);
        let amplitudes = values.iter().map(|power| power.re.max(0.0).sqrt()).collect();

        values.iter_mut().for_each(|power| *power = (-power.re).max(0.0).into());
        fft.process(&mut values);
        let (mut added, mut step) = (vec![0.0], -values[0].re);
        for (lag, covariance) in values[..length / 2].iter().enumerate() {
            step += 2.0 * covariance.re;
            added.push(added[lag] + step);
        }
        (Self { fft, amplitudes }, added)
    }

    pub(crate) fn length(&self) -> usize {
        self.amplitudes.len()
    }

    /// The running sums, from 0, of two independent sequences. They go `extra` terms past a whole turn.
    pub(crate) fn paths(&self, extra: usize, rng: &mut Rng) -> [Vec<f64>; 2] {
        let draw = |size: &f64| Complex64::new(rng.sample(StandardNormal), rng.sample(StandardNormal)) * size;
        let mut terms: Vec<Complex64> = self.amplitudes.iter().map(draw).collect();
        self.fft.process(&mut terms);
        let mut paths = [(); 2].map(|()| vec![0.0; terms.len() + extra + 1]);
        let mut sum = Complex64::ZERO;
        for (place, term) in terms.iter().chain(&terms[..extra]).enumerate() {
            sum += term;
            (paths[0][place + 1], paths[1][place + 1]) = (sum.re, sum.im);
        }
        paths
    }
}
