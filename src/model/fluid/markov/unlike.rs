//! The weights for several classes, from one linear system.
//!
//! Each mode and echo is scaled by √(π·|drift|) and to a net drift of ±1. On the rising states the modes are then
//! the columns of a matrix Φ with no singular value below 1. The couplings write each echo in those columns, and the
//! flows do the same for √π.

use super::expansion::{Echoes, Expansion, Term, Weight, add_multiple};
use super::mode::{Factor, Mode};
use super::{Chain, State};
use crate::numerics::slices::{dot, greatest};

/// The rounding error that each source adds to an entry of a mode.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// An entry below this may have lost its digits to underflow.
const UNDERFLOW: f64 = 1e-290;

pub(super) fn expand(chain: &Chain) -> Expansion {
    let (rising, falling) = chain.states();
    let (modes, echoes) = (chain.modes(&rising), chain.echoes(&falling));
    let rounding = ROUNDING * modes.iter().chain(&echoes).map(|mode| mode.sensitivity).fold(0.0, f64::max);
    let matrix =
        transposed(&modes.iter().map(|mode| column(mode, &rising, false)).collect::<Vec<_>>(), rising.len());
    let factored = Factored::new(matrix.clone());
    let couplings: Vec<Vec<f64>> =
        echoes.iter().map(|echo| factored.solve(&column(echo, &rising, true))).collect();

    let ln_steady = |state: &State| {
        let ln_chance: f64 =
            chain.classes.iter().zip(&state.on).map(|(class, on)| class.steady().ln_at(*on)).sum();
        0.5 * (ln_chance + state.drift.ln())
    };
    let ln_steady: Vec<f64> = rising.iter().map(ln_steady).collect();
    let ln_scale = ln_steady.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let steady: Vec<f64> = ln_steady.iter().map(|ln| (ln - ln_scale).exp()).collect();
    let amplitudes = amplitudes(&matrix, &factored, &steady, rounding);

    let term = |((mode, amplitude), coupling): ((&Mode, Weight), Vec<f64>)| {
        let sign = mode.factors.iter().map(Factor::sign).product();
        let ln_overlap: f64 = mode.factors.iter().map(Factor::ln_overlap).sum();
        Term {
            rate: mode.rate,
            rate_error: mode.rate_error,
            tail: amplitude.times(sign, ln_scale + 0.5 * (ln_overlap - mode.ln_drift)),
            flow: amplitude.times(1.0, ln_scale - 0.5 * chain.spare().ln()),
            coupling,
        }
    };
    let terms = modes.iter().zip(amplitudes).zip(transposed(&couplings, modes.len())).map(term).collect();
    let echoes = Echoes { rates: echoes.iter().map(|echo| echo.rate).collect(), channels: None };
    Expansion::new(chain, terms, echoes, rounding)
}

/// The scaled entries of `mode` at the `rising` states. Those of an echo count the sources that are off.
fn column(mode: &Mode, rising: &[State], is_echo: bool) -> Vec<f64> {
    let mut factors: Vec<Vec<f64>> = mode.factors.iter().map(Factor::entries).collect();
    if is_echo {
        factors.iter_mut().for_each(|entries| entries.reverse());
    }
    let scale = (-0.5 * mode.ln_drift).exp();
    let entry = |state: &State| {
        let product: f64 = factors.iter().zip(&state.on).map(|(entries, &on)| entries[on as usize]).product();
        scale * state.drift.sqrt() * product
    };
    rising.iter().map(entry).collect()
}

/// The rows of a matrix whose `columns` have the given `height`.
fn transposed(columns: &[Vec<f64>], height: usize) -> Vec<Vec<f64>> {
    (0..height).map(|row| columns.iter().map(|column| column[row]).collect()).collect()
}

/// The solution a of `matrix`·a = `steady`. Its entries can span many decades, and the least matter far out. So it
/// is refined, and each entry's doubt is how far it moves when the equations are disturbed by their `rounding`.
fn amplitudes(matrix: &[Vec<f64>], factored: &Factored, steady: &[f64], rounding: f64) -> Vec<Weight> {
    let residual = |solution: &[f64]| -> Vec<f64> {
        matrix.iter().zip(steady).map(|(row, wanted)| wanted - dot(row, solution)).collect()
    };
    let mut solution = vec![0.0; steady.len()];
    for _ in 0..4 {
        let correction = factored.solve(&residual(&solution));
        add_multiple(&mut solution, 1.0, &correction);
    }
    let slack = |(row, residual): (&Vec<f64>, f64)| {
        let size: f64 = row.iter().zip(&solution).map(|(entry, amplitude)| (entry * amplitude).abs()).sum();
        rounding * size + residual.abs() + UNDERFLOW
    };
    let slacks: Vec<f64> = matrix.iter().zip(residual(&solution)).map(slack).collect();
    // Three disturbances whose signs follow no pattern of the states.
    let moves = [1.0, 2.0, 3.0].map(|pace: f64| {
        let disturb = |(slack, row): (&f64, u32)| slack * (pace * f64::from(row).powi(2)).cos();
        factored.solve(&slacks.iter().zip(0..).map(disturb).collect::<Vec<_>>())
    });
    let weight = |(place, amplitude): (usize, &f64)| Weight {
        sign: amplitude.signum(),
        ln: amplitude.abs().ln(),
        ln_doubt: greatest(&moves.each_ref().map(|moved| moved[place].abs())).ln(),
    };
    solution.iter().enumerate().map(weight).collect()
}

/// A square matrix after Gaussian elimination with partial pivoting.
struct Factored {
    /// The multipliers below the diagonal, and the upper triangle.
    rows: Vec<Vec<f64>>,
    /// Where each row came from.
    order: Vec<usize>,
}

impl Factored {
    fn new(mut rows: Vec<Vec<f64>>) -> Self {
        let mut order: Vec<usize> = (0..rows.len()).collect();
        for k in 0..rows.len() {
            let largest =
                (k..rows.len()).max_by(|&a, &b| rows[a][k].abs().total_cmp(&rows[b][k].abs())).unwrap_or(k);
            rows.swap(k, largest);
            order.swap(k, largest);
            let (done, rest) = rows.split_at_mut(k + 1);
            for row in rest {
                let multiplier = row[k] / done[k][k];
                row[k] = multiplier;
                add_multiple(&mut row[k + 1..], -multiplier, &done[k][k + 1..]);
            }
        }
        Self { rows, order }
    }

    fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut solution: Vec<f64> = self.order.iter().map(|row| right[*row]).collect();
        for (k, row) in self.rows.iter().enumerate() {
            solution[k] -= dot(&row[..k], &solution);
        }
        for (k, row) in self.rows.iter().enumerate().rev() {
            solution[k] = (solution[k] - dot(&row[k + 1..], &solution[k + 1..])) / row[k];
        }
        solution
    }
}
