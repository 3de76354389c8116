//! L(k, θ) for any laws, from windows of k that each cost a few transforms.
//!
//! Every window knows its own error. Where the first is not sharp enough, at a kink or far below the
//! series' largest term, finer ones follow, and last a convolution that has only positive terms.

use std::collections::HashMap;
use std::f64::consts::PI;

use super::Sample;
use super::transform::{Grid, Growth, stencil};
use crate::numerics::fourier::Fourier;
use crate::numerics::special::ln_add;
use crate::traffic::SlottedPeriods;

/// The first band holds every k up to this; each later one is an octave.
const FIRST_BAND: u64 = 16;
/// Strides in a band's first window.
const CELLS: f64 = 512.0;
/// Strides from a window's end to its cut, beyond which the filter does not see the cut.
const MARGIN: f64 = 112.0;
/// Each finer window has four times the strides, up to 131,072.
const FINEST: u32 = 4;
/// The longest convolutions that are cheaper than a finer window, and that are affordable at all.
const CONVOLVE_FIRST: f64 = 512.0;
const CONVOLVE_LAST: f64 = 8192.0;
/// Past this many transform points, about a second's worth, no finer windows are made, and a little later
/// searches give up. Each new question earns some back.
const BUDGET: usize = 10_000_000;
const OVERWORKED: usize = BUDGET + BUDGET / 4;
const REFILL: usize = 100_000;
/// The filter's width, and the frequencies at which it and a narrower twin pass one half.
const FILTER: (f64, f64, f64) = (0.11, 0.8, 0.6);

/// exp(L) − 1 and its derivative on part of a grid, damped by exp(−damping·k).
pub(super) struct Window {
    level: u32,
    /// It serves the k above `from`, up to `to`.
    from: f64,
    to: f64,
    stride: f64,
    damping: f64,
    growth: Growth,
    /// The grid index of the first entry.
    first: isize,
    /// The value, its derivative and its error.
    entries: Vec<[f64; 3]>,
}

impl Window {
    fn at(&self, k: f64) -> Sample {
        let [excess, slope, noise] = if self.stride == 1.0 {
            self.entries[(k as isize - self.first) as usize]
        } else {
            let (first, weights) = stencil(k / self.stride);
            let entries = self.entries[(first - self.first) as usize..].iter().zip(weights);
            entries.fold([0.0; 3], |sum, (entry, weight)| {
                [sum[0] + weight * entry[0], sum[1] + weight * entry[1], sum[2].max(entry[2])]
            })
        };
        let step = self.growth.ripple(k, 10.0).map_or(f64::INFINITY, |cycle| cycle / 12.0);
        if !(excess + slope + noise).is_finite() || excess.abs() + noise < 1e-290 {
            return Sample {
                value: 0.0,
                slope: 0.0,
                error: f64::INFINITY,
                smooth_error: f64::INFINITY,
                step,
            };
        }
        let scale = self.damping * k;
        let undamped = |excess: f64| ln_add(0.0, excess.ln() + scale);
        let value = undamped(excess.max(0.0));
        let error = |noise: f64| {
            if noise < 1e-6 * excess {
                noise * (scale - value).exp()
            } else {
                undamped(excess.abs() + noise) - value
            }
        };
        // The filter hides a ripple this short from its twin too.
        let is_hidden =
            self.stride > 1.0 && self.growth.ripple(k, 25.0).is_some_and(|cycle| cycle < 16.0 * self.stride);
        Sample {
            value,
            slope: slope / (excess.max(0.0) + (-scale).exp()),
            error: error(if is_hidden { noise + excess.abs() } else { noise }),
            smooth_error: error(noise),
            step,
        }
    }
}

/// The grids and transform plans that windows share.
#[derive(Default)]
pub(super) struct Inversion {
    fourier: Fourier,
    grids: HashMap<(u64, u64), Grid>,
    spent: usize,
}

impl Inversion {
    pub(super) fn band(k: f64) -> usize {
        (k as u64).max(FIRST_BAND).next_power_of_two().ilog2() as usize
    }

    pub(super) fn allow_more_work(&mut self) {
        self.spent = self.spent.min(OVERWORKED).saturating_sub(REFILL);
    }

    pub(super) fn forget_work(&mut self) {
        self.spent = 0;
    }

    pub(super) fn is_overworked(&self) -> bool {
        self.spent > OVERWORKED
    }

    /// L at `k` from `windows`, which grow until it is `enough` or nothing finer is left.
    pub(super) fn sample(
        &mut self,
        source: &SlottedPeriods,
        theta: f64,
        windows: &mut Vec<Window>,
        k: f64,
        enough: impl Fn(&Sample) -> bool,
    ) -> Sample {
        loop {
            let covering = || windows.iter().filter(|window| window.from < k && k <= window.to);
            let best = covering().map(|window| window.at(k)).min_by(|a, b| a.error.total_cmp(&b.error));
            let level = covering().map(|window| window.level + 1).max().unwrap_or(0);
            let is_exact = covering().any(|window| window.level > 0 && window.stride == 1.0);
            let convolve = level > 0 && (is_exact || k <= CONVOLVE_FIRST);
            if let Some(best) = best {
                let is_last = level > FINEST + 1 || if convolve { k > CONVOLVE_LAST } else { level > FINEST };
                if enough(&best) || is_last || self.spent > BUDGET {
                    return best;
                }
            }
            windows.push(if convolve {
                self.convolve(source, theta, k)
            } else {
                self.invert(source, theta, k, level)
            });
        }
    }

    fn grid<'a>(
        grids: &'a mut HashMap<(u64, u64), Grid>,
        source: &SlottedPeriods,
        cut: f64,
        stride: f64,
    ) -> &'a Grid {
        if grids.values().map(Grid::length).sum::<usize>() > 4_000_000 {
            grids.clear();
        }
        grids.entry((cut as u64, stride as u64)).or_insert_with(|| Grid::new(source, cut, stride))
    }

    fn invert(&mut self, source: &SlottedPeriods, theta: f64, k: f64, level: u32) -> Window {
        let top = (1_u64 << Self::band(k)) as f64;
        let stride = top / CELLS / f64::from(1 << (2 * level));
        let stride = if stride <= 2.0 { 1.0 } else { stride };
        let (from, to) = if level > 0 {
            let to = (k / top * 32.0).ceil() * top / 32.0;
            (to - top / 32.0, to)
        } else {
            (if top > FIRST_BAND as f64 { 0.5 * top } else { 0.0 }, top)
        };
        let cut = if stride == 1.0 { to + 1.0 } else { to + MARGIN * stride };
        let grid = Self::grid(&mut self.grids, source, cut, stride);
        self.spent += grid.length() + grid.on.0.len() + grid.off.0.len();

        let (width, middle, twin) = FILTER;
        let pass = |frequency: f64, middle: f64| 0.5 * libm::erfc((frequency - middle) / width);
        let highest = if stride == 1.0 { 2.0 * PI } else { middle + 5.6 * width };
        let circle = grid.circle(&mut self.fourier, source, theta, highest);
        let filter =
            circle.points.iter().map(|point| if stride == 1.0 { 1.0 } else { pass(point.frequency, middle) });
        let filter: Vec<f64> = filter.collect();
        let points = || circle.points.iter().zip(&filter);
        let excess = grid.invert(&mut self.fourier, points().map(|(point, share)| point.excess * share));
        let slope = grid.invert(&mut self.fourier, points().map(|(point, share)| point.slope * share));
        let doubt = (stride > 1.0).then(|| {
            let gap = points().map(|(point, share)| point.excess * (share - pass(point.frequency, twin)));
            grid.invert(&mut self.fourier, gap)
        });
        let rounding = 3e-15 * excess.iter().fold(0.0, |top, value| value.abs().max(top));
        let reach = if stride == 1.0 { 0 } else { 8 };
        let (first, last) = ((from / stride) as usize - reach, (to / stride) as usize + reach);
        let entry =
            |i: usize| [excess[i], slope[i], rounding + doubt.as_ref().map_or(0.0, |doubt| doubt[i].abs())];
        let (first, entries) = (first as isize, (first..=last).map(entry).collect());
        Window { level, from, to, stride, damping: circle.damping, growth: circle.growth, first, entries }
    }

    /// The same series term by term, which keeps the digits of a term however small it is.
    fn convolve(&mut self, source: &SlottedPeriods, theta: f64, k: f64) -> Window {
        let top = (1_usize << Self::band(k)).min((k as usize).next_multiple_of(256));
        self.spent += top * top / 32;
        let grid = Self::grid(&mut self.grids, source, top as f64 + 1.0, 1.0);
        let growth = grid.growth(theta);
        let (damping, tilt) = (growth.rate, theta - growth.rate);
        let [mut on_mass, mut on_tail, mut off_mass, mut off_tail, mut rest] =
            [(); 5].map(|()| vec![0.0; top + 2]);
        let mut ln_rest = grid.ln_on_rest;
        for node in grid.on.0.iter().rev() {
            ln_rest = ln_add(ln_rest, node.ln_tail);
            let tilted = |ln: f64| (ln + tilt * node.slot).exp();
            let i = node.slot as usize;
            (on_mass[i], on_tail[i], rest[i]) = (tilted(node.ln_mass), tilted(node.ln_tail), tilted(ln_rest));
        }
        for node in &grid.off.0 {
            let tilted = |ln: f64| (ln - damping * node.slot).exp();
            (off_mass[node.slot as usize], off_tail[node.slot as usize]) =
                (tilted(node.ln_mass), tilted(node.ln_tail));
        }
        // Term j of a product of series, with its derivative. Only on slots are marked by θ.
        let product = |law: &[f64], marked: f64, series: &[[f64; 2]], j: usize| {
            let pairs = law[1..j].iter().zip(series[1..j].iter().rev()).zip(1_u32..);
            pairs.fold([0.0; 2], |sum, ((mass, term), i)| {
                [sum[0] + mass * term[0], sum[1] + mass * (term[1] + marked * f64::from(i) * term[0])]
            })
        };
        let share = -(-theta).exp_m1() / source.cycle();
        let (mut from_on, mut from_off, mut entries) = (vec![[0.0; 2]], vec![[0.0; 2]], vec![[0.0; 3]]);
        for j in 1..=top {
            let (on, off) = (product(&on_mass, 1.0, &from_off, j), product(&off_mass, 0.0, &from_on, j));
            let later = product(&on_tail, 1.0, &from_off, j);
            from_on.push([on[0] + on_tail[j], on[1] + j as f64 * on_tail[j]]);
            from_off.push([off[0] + off_tail[j], off[1]]);
            let rise = share * (rest[j] + later[0]);
            let rise_slope = rise / theta.exp_m1() + share * (j as f64 * rest[j] + later[1]);
            let before = entries[j - 1].map(|entry| entry * (-damping).exp());
            entries.push([before[0] + rise, before[1] + rise_slope, 0.0]);
        }
        Window {
            level: FINEST + 1,
            from: 0.0,
            to: top as f64,
            stride: 1.0,
            damping,
            growth,
            first: 0,
            entries,
        }
    }
}
