//! Fourier transforms, by rustfft. Real series of even length go through a complex transform of half that length.
//!
//! The crate realfft does the same, but only with rustfft's general planner. In WebAssembly that links the scalar
//! algorithms beside the SIMD ones, which adds some 35 kB to a first download and never runs.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;
use rustfft::Fft;

/// Makes transforms, and keeps what they share.
pub(crate) struct Fourier {
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    planner: rustfft::FftPlannerWasmSimd<f64>,
    #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
    planner: rustfft::FftPlanner<f64>,
    /// For each length n of a real series, e^(−2πik/n) for k up to n/4.
    twiddles: HashMap<usize, Vec<Complex64>>,
}

impl Default for Fourier {
    fn default() -> Self {
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
        let planner = rustfft::FftPlannerWasmSimd::new().expect("this build has SIMD");
        #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
        let planner = rustfft::FftPlanner::new();
        Self { planner, twiddles: HashMap::new() }
    }
}

impl Fourier {
    /// The forward transform of `length` complex numbers.
    pub(crate) fn complex(&mut self, length: usize) -> Arc<dyn Fft<f64>> {
        self.planner.plan_fft_forward(length)
    }

    /// Turns the transform of a real series' pairs into the first half of its own spectrum, or back. The terms at k and
    /// at n/2 − k hold the spectra of the even and of the odd places, and `turn` is −i one way and i the other.
    fn untangle(&mut self, terms: &mut [Complex64], turn: Complex64) {
        let half = terms.len() - 1;
        let twiddle = |k: usize| Complex64::cis(-TAU * k as f64 / (2 * half) as f64);
        let twiddles = self.twiddles.entry(2 * half).or_insert_with(|| (0..=half / 2).map(twiddle).collect());
        for (k, twiddle) in twiddles.iter().enumerate() {
            let (low, high) = (terms[k], terms[half - k].conj());
            let twiddle = Complex64::new(twiddle.re, -turn.im * twiddle.im);
            let (even, odd) = (0.5 * (low + high), 0.5 * (low - high) * twiddle * turn);
            terms[half - k] = (even - odd).conj();
            terms[k] = even + odd;
        }
    }

    /// Σⱼ xⱼ·e^(−2πijk/n) for k from 0 to n/2, where x is `series` and its length n is even and above 0.
    pub(crate) fn spectrum(&mut self, series: &[f64]) -> Vec<Complex64> {
        debug_assert!(series.len().is_multiple_of(2));
        let mut terms = Vec::with_capacity(series.len() / 2 + 1);
        terms.extend(series.as_chunks::<2>().0.iter().map(|[even, odd]| Complex64::new(*even, *odd)));
        self.complex(terms.len()).process(&mut terms);
        terms.push(terms[0]);
        self.untangle(&mut terms, -Complex64::I);
        terms
    }

    /// n times the series whose [spectrum](Self::spectrum) is `terms`. The first and the last term count as real.
    pub(crate) fn series(&mut self, mut terms: Vec<Complex64>) -> Vec<f64> {
        let half = terms.len() - 1;
        (terms[0].im, terms[half].im) = (0.0, 0.0);
        self.untangle(&mut terms, Complex64::I);
        terms.truncate(half);
        self.planner.plan_fft_inverse(half).process(&mut terms);
        terms.iter().flat_map(|pair| [2.0 * pair.re, 2.0 * pair.im]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spectrum_is_the_plain_sum_and_gives_its_series_back() {
        let mut fourier = Fourier::default();
        for length in [2, 4, 6, 10, 16, 22, 64, 90, 154] {
            let series: Vec<f64> = (0..length).map(|j| f64::from(j * j % 17) - 3.5).collect();
            let spectrum = fourier.spectrum(&series);
            assert_eq!(spectrum.len(), series.len() / 2 + 1);
            for (k, got) in (0..).zip(&spectrum) {
                let wave = |j: i32| Complex64::cis(-TAU * f64::from(j * k % length) / f64::from(length));
                let wanted: Complex64 = (0..).zip(&series).map(|(j, value)| value * wave(j)).sum();
                assert!((got - wanted).norm() < 1e-11, "term {k} of {length}");
            }
            for (got, wanted) in fourier.series(spectrum).into_iter().zip(series) {
                assert!((got / f64::from(length) - wanted).abs() < 1e-13, "{length}");
            }
        }
    }
}
