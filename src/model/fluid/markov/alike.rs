//! The weights for one class, all in closed form.
//!
//! The number that are on moves by single steps, so the conditions at the buffer's two ends are conditions on
//! polynomials in z. The weights are then products over the modes, as in Anick, Mitra and Sondhi (1982), and all
//! are positive.

use super::Chain;
use super::expansion::{Echoes, Expansion, Term, Weight};
use super::mode::Mode;

/// So many factors are multiplied before a logarithm is taken.
const BATCH: usize = 16;
/// No coupling is off by more than this.
const LEFT_OVER: f64 = 1e-17;
/// The rounding error that each source adds to a weight, mostly through the logarithms of factorials.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

pub(super) fn expand(chain: &Chain) -> Expansion {
    let (rising, falling) = chain.states();
    let (modes, echoes) = (chain.modes(&rising), chain.echoes(&falling));
    let (mode_rates, echo_rates) = (rates(&modes), rates(&echoes));
    let steady = chain.classes[0].steady();
    // What a mode holds of the state with all off, over its drift, is measured against the same for √π.
    let ln_unit = steady.ln_at(0) - chain.spare().ln();

    let ln_flow = |mode: &Mode| {
        0.5 * (mode.factors[0].ln_all_off() - mode.ln_drift - ln_unit) + ln_product(&echo_rates, -mode.rate)
    };
    let ln_flows: Vec<f64> = modes.iter().map(ln_flow).collect();
    let ln_response = |(place, echo): (usize, &Mode)| {
        -0.5 * (echo.factors[0].ln_all_on() - echo.ln_drift - ln_unit)
            - ln_product_of_others(&echo_rates, place)
    };
    let ln_responses: Vec<f64> = echoes.iter().enumerate().map(ln_response).collect();
    // A coupling is flow·response·z / (z + w). The greatest response moves to the flows, so that neither overflows.
    let top = ln_responses.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let left = ln_flows.iter().zip(&mode_rates).map(|(ln, z)| (ln + top + 0.5 * z.ln()).exp());
    let right = ln_responses.iter().zip(&echo_rates).map(|(ln, w)| (ln - top - 0.5 * w.ln()).exp());
    let [couplings, channels] = factor_cauchy([&mode_rates, &echo_rates], [left.collect(), right.collect()]);

    let term = |((place, mode), coupling): ((usize, &Mode), Vec<f64>)| {
        let factor = &mode.factors[0];
        let ln_tail = 0.5 * (factor.ln_overlap() + steady.ln_at(steady.count) - factor.ln_all_on())
            - ln_product_of_others(&mode_rates, place);
        Term {
            rate: mode.rate,
            rate_error: mode.rate_error,
            tail: Weight::positive(ln_tail),
            flow: Weight::positive(ln_flows[place]),
            coupling,
        }
    };
    let terms = modes.iter().enumerate().zip(couplings).map(term).collect();
    let rounding = ROUNDING * (f64::from(steady.count) + crowding(&mode_rates) + crowding(&echo_rates));
    Expansion::new(chain, terms, Echoes { rates: echo_rates, channels: Some(channels) }, rounding)
}

/// Two matrices of few columns, U and V, such that UVᵀ has the entries a·b·√(zw) / (z + w). The z and a are the
/// first of `rates` and `sizes`, and the w and b the second.
///
/// For any s, taking out the column √(2sz) / (z + s) leaves such a matrix again, with each size times
/// (z − s) / (z + s). So s is the rate of the greatest size on either side in turn, until nothing is left.
fn factor_cauchy(rates: [&[f64]; 2], mut sizes: [Vec<f64>; 2]) -> [Vec<Vec<f64>>; 2] {
    let mut factors = rates.map(|rates| vec![Vec::new(); rates.len()]);
    for turn in 0..2 * rates[0].len().min(rates[1].len()) {
        let places = sizes.each_ref().map(|sizes| {
            (0..sizes.len()).max_by(|&a, &b| sizes[a].abs().total_cmp(&sizes[b].abs())).unwrap_or(0)
        });
        if (sizes[0][places[0]] * sizes[1][places[1]]).abs() < LEFT_OVER {
            break;
        }
        let shift = rates[turn % 2][places[turn % 2]];
        for ((rows, sizes), rates) in factors.iter_mut().zip(&mut sizes).zip(rates) {
            for ((row, size), rate) in rows.iter_mut().zip(sizes).zip(rates) {
                row.push(*size * (2.0 * shift * rate).sqrt() / (rate + shift));
                *size *= (rate - shift) / (rate + shift);
            }
        }
    }
    factors
}

fn rates(modes: &[Mode]) -> Vec<f64> {
    modes.iter().map(|mode| mode.rate).collect()
}

/// ln Π |1 − `z` / rate| over `rates`.
fn ln_product(rates: &[f64], z: f64) -> f64 {
    let ln_batch = |batch: &[f64]| {
        let factors = batch.iter().map(|rate| ((rate - z) / rate).abs());
        let product: f64 = factors.clone().product();
        if product.is_normal() { product.ln() } else { factors.map(f64::ln).sum() }
    };
    rates.chunks(BATCH).map(ln_batch).sum()
}

/// The same at the rate in `place`, over all the other `rates`.
fn ln_product_of_others(rates: &[f64], place: usize) -> f64 {
    ln_product(&rates[..place], rates[place]) + ln_product(&rates[place + 1..], rates[place])
}

/// The most that a difference of two of the ascending `rates` magnifies their rounding.
fn crowding(rates: &[f64]) -> f64 {
    rates.windows(2).map(|two| two[1] / (two[1] - two[0])).fold(0.0, f64::max)
}
