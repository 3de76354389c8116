//! Whittle's fit of fractional Gaussian noise to the periodogram, and a test of that fit.

use std::f64::consts::PI;

use super::Interval;
use super::scales::mean;
use crate::numerics::fourier::Fourier;
use crate::numerics::roots::minimise;
use crate::numerics::special::{hurwitz_zeta, ln_gamma, ln_gamma_q};

/// The relative width of the bins in which the spectrum is taken as flat. It moves H by under 2e-4.
const BIN_WIDTH: f64 = 0.06;
/// The test's bands span at least this ratio of frequencies, and hold at least this many.
const BAND_RATIO: f64 = 1.4;
const BAND_COUNT: f64 = 4.0;

/// A fit of fractional Gaussian noise.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Whittle {
    /// It runs to an end of (0, 1) if the series is beyond the model.
    pub(crate) hurst: Interval,
    /// The variance of one value.
    pub(crate) variance: f64,
    /// The chance that the fitted noise would fit its own periodogram this badly.
    pub(crate) p_value: f64,
}

/// Neighbouring values of the periodogram.
struct Bin {
    /// Their middle, in cycles per slot.
    frequency: f64,
    count: f64,
    /// Their sum.
    power: f64,
}

/// The fit to at least 64 `values`. `None` if all their variance is at the highest frequency.
pub(super) fn fit(values: &[f64], fourier: &mut Fourier) -> Option<Whittle> {
    let bins = periodogram(values, fourier)?;
    let total: f64 = bins.iter().map(|bin| bin.count).sum();
    let spectrum =
        |hurst: f64| -> Vec<f64> { bins.iter().map(|bin| density(hurst, bin.frequency)).collect() };
    let scale =
        |spectrum: &[f64]| bins.iter().zip(spectrum).map(|(bin, f)| bin.power / f).sum::<f64>() / total;
    let average =
        |terms: &[f64]| bins.iter().zip(terms).map(|(bin, term)| bin.count * term).sum::<f64>() / total;
    let contrast = |hurst| {
        let spectrum = spectrum(hurst);
        scale(&spectrum).ln() + average(&spectrum.iter().map(|f| f.ln()).collect::<Vec<_>>())
    };
    let (hurst, _) = minimise(contrast, 0.001, 0.999, 2e-5);

    // Fisher's information, with the scale unknown, is the spread of ∂ ln f / ∂H over the frequencies.
    const STEP: f64 = 1e-5;
    let fitted = spectrum(hurst);
    let scores: Vec<f64> =
        spectrum(hurst + STEP).iter().zip(&fitted).map(|(g, f)| (g / f).ln() / STEP).collect();
    let centre = average(&scores);
    let information =
        total * average(&scores.iter().map(|score| (score - centre).powi(2)).collect::<Vec<_>>());

    let variance = scale(&fitted);
    let p_value = test(&bins, &fitted, variance);
    Some(Whittle { hurst: Interval::normal(hurst, information.recip()), variance, p_value })
}

/// The binned periodogram of all but the last few `values`, whose number is then quick to transform.
fn periodogram(values: &[f64], fourier: &mut Fourier) -> Option<Vec<Bin>> {
    let length = (1..=values.len() / 2).rev().find(|half| has_small_factors(*half))? * 2;
    let centre = mean(&values[..length]);
    let series: Vec<f64> = values[..length].iter().map(|value| value - centre).collect();
    let energy: f64 = series.iter().map(|value| value * value).sum();
    let transform = fourier.spectrum(&series);

    let (mut bins, mut start, n) = (Vec::new(), 1, length as f64);
    while start < length / 2 {
        let end = (start + 1 + (BIN_WIDTH * start as f64) as usize).min(length / 2);
        let power = transform[start..end].iter().map(|z| z.norm_sqr()).sum::<f64>() / n;
        bins.push(Bin { frequency: 0.5 * (start + end - 1) as f64 / n, count: (end - start) as f64, power });
        start = end;
    }
    (bins.iter().map(|bin| bin.power).sum::<f64>() > 1e-20 * energy).then_some(bins)
}

fn has_small_factors(mut number: usize) -> bool {
    for prime in [2, 3, 5, 7, 11] {
        while number.is_multiple_of(prime) {
            number /= prime;
        }
    }
    number == 1
}

/// The spectral density of fractional Gaussian noise of variance 1, scaled to be 1 for independent values.
fn density(hurst: f64, frequency: f64) -> f64 {
    let power = 2.0 * hurst + 1.0;
    let aliases = hurwitz_zeta(power, frequency) + hurwitz_zeta(power, 1.0 - frequency);
    let constant = 4.0 * (PI * hurst).sin() * (ln_gamma(power) - power * (2.0 * PI).ln()).exp();
    constant * (PI * frequency).sin().powi(2) * aliases
}

/// The likelihood-ratio test of the fitted spectrum against one with a free level in each half octave.
fn test(bins: &[Bin], spectrum: &[f64], variance: f64) -> f64 {
    // The number of frequencies in each band, and their sum of periodogram over fit.
    let mut bands: Vec<(f64, f64)> = Vec::new();
    let mut top = f64::INFINITY;
    for (bin, f) in bins.iter().zip(spectrum).rev() {
        let ratio = bin.power / (variance * f);
        match bands.last_mut() {
            Some(band) if band.0 < BAND_COUNT || bin.frequency * BAND_RATIO > top => {
                *band = (band.0 + bin.count, band.1 + ratio);
            }
            _ => {
                bands.push((bin.count, ratio));
                top = bin.frequency;
            }
        }
    }
    // Each deviance has Bartlett's correction for few frequencies.
    let deviance = |&(count, sum): &(f64, f64)| {
        2.0 * (sum - count - count * (sum / count).max(1e-300).ln()) / (1.0 + 1.0 / (6.0 * count))
    };
    let statistic: f64 = bands.iter().map(deviance).sum();
    ln_gamma_q(0.5 * (bands.len() - 2) as f64, 0.5 * statistic.max(0.0)).exp()
}
