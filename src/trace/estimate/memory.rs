//! The time scale from which fractional Gaussian noise fits a series, and three Hurst estimates there.

use super::scales::{block_means, is_constant};
use super::whittle::{self, Whittle};
use super::{Interval, variance_time, wavelet};
use crate::numerics::fourier::Fourier;

/// No estimate is made from fewer blocks.
pub(crate) const FEWEST_BLOCKS: usize = 64;
/// The search stops at this many blocks, below which the test would pass almost anything.
const FEWEST_SEARCHED: usize = 120;
/// Longer series are averaged down to this, which still gives H to ±0.004.
const MOST_BLOCKS: usize = 1 << 17;
/// The model is rejected below this p-value.
const SIGNIFICANCE: f64 = 0.01;

/// Whether `value` can be told from the ends of (0, 1), where the model breaks down.
pub(crate) fn is_hurst(value: f64) -> bool {
    (0.01..0.99).contains(&value)
}

/// Whittle's fit to the means of blocks of one length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    pub(crate) slots: usize,
    pub(crate) whittle: Whittle,
}

impl Level {
    pub(crate) fn fits(&self) -> bool {
        self.whittle.p_value >= SIGNIFICANCE && is_hurst(self.whittle.hurst.value)
    }

    /// The variance of one slot, for the noise whose block means are the fitted ones.
    pub(crate) fn slot_variance(&self) -> f64 {
        self.whittle.variance * (self.slots as f64).powf(2.0 - 2.0 * self.whittle.hurst.value)
    }
}

/// Why a series has no Hurst estimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoMemory {
    /// It has fewer than [`FEWEST_BLOCKS`] blocks.
    Short,
    /// Its block means are constant, or alternate between two values.
    Regular,
    /// It hardly ever changes, so that a few events would decide the estimate.
    Sparse,
}

/// What a series' correlations say.
#[derive(Clone, Debug)]
pub(crate) struct Memory {
    /// Blocks that double in length.
    pub(crate) levels: Vec<Level>,
    /// The level of the estimates: the one that was asked for, or else one that fits, or else the finest.
    pub(crate) chosen: Level,
    pub(crate) wavelet: Option<Interval>,
    pub(crate) variance_time: Option<Interval>,
}

impl Memory {
    /// Estimates from blocks of `from` slots, or from the shortest blocks that the model fits.
    pub(crate) fn of(values: &[f64], from: Option<usize>) -> Result<Self, NoMemory> {
        let mut slots = from.unwrap_or(1);
        if values.len() / slots < FEWEST_BLOCKS {
            return Err(NoMemory::Short);
        }
        if !is_constant(values) && is_sparse(values) {
            return Err(NoMemory::Sparse);
        }
        while values.len() / slots > MOST_BLOCKS {
            slots *= 2;
        }
        let (mut means, mut levels) = (block_means(values, slots), Vec::new());
        let fourier = &mut Fourier::default();
        while (levels.is_empty() || means.len() >= FEWEST_SEARCHED) && !is_constant(&means) {
            let Some(whittle) = whittle::fit(&means, fourier) else { break };
            levels.push(Level { slots, whittle });
            (means, slots) = (block_means(&means, 2), 2 * slots);
        }
        let finest = *levels.first().ok_or(NoMemory::Regular)?;
        let chosen =
            if from.is_some() || finest.fits() { finest } else { settled(&levels).unwrap_or(finest) };
        let means = block_means(values, chosen.slots);
        let (wavelet, variance_time) = (wavelet::estimate(&means), variance_time::estimate(&means));
        Ok(Self { levels, chosen, wavelet, variance_time })
    }

    /// The level that the search chooses when the finest fails.
    pub(crate) fn settled(&self) -> Option<Level> {
        settled(&self.levels)
    }

    /// Whittle's estimate, if the model fits.
    pub(crate) fn hurst(&self) -> Option<Interval> {
        self.chosen.fits().then_some(self.chosen.whittle.hurst)
    }

    /// Whether each method's interval meets the others'.
    pub(crate) fn agrees(&self) -> bool {
        let all = [Some(self.chosen.whittle.hurst), self.wavelet, self.variance_time];
        all.iter().flatten().all(|a| all.iter().flatten().all(|b| a.overlaps(*b)))
    }
}

/// Just above a level that fails, the misfit is too small to detect but still biases H. So this is the
/// second of the first two neighbouring levels that fit.
fn settled(levels: &[Level]) -> Option<Level> {
    levels.windows(2).find(|pair| pair.iter().all(Level::fits)).map(|pair| pair[1])
}

/// Whether the value changes fewer than 20 times.
fn is_sparse(values: &[f64]) -> bool {
    values.windows(2).filter(|pair| pair[0] != pair[1]).nth(19).is_none()
}
