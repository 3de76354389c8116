//! The weights for one class, all in closed form.
//!
//! The number that are on moves by single steps, so the conditions at the buffer's two ends are conditions on
//! polynomials in z. The weights are then products over the modes, as in Anick, Mitra and Sondhi (1982), and all
//! are positive.

use super::Chain;
use super::expansion::{Expansion, LN_FAINT, Term, Weight};
use super::mode::Mode;

/// So many factors are multiplied before a logarithm is taken.
const BATCH: usize = 16;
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
    let [top_flow, top_response] =
        [&ln_flows, &ln_responses].map(|all| all.iter().copied().fold(f64::NEG_INFINITY, f64::max));
    // Each echo that some mode reaches, as its rate and its share of the greatest response.
    let reached = echo_rates.iter().zip(&ln_responses).filter(|(_, ln)| top_flow + **ln > LN_FAINT);
    let (heard, responses): (Vec<f64>, Vec<f64>) =
        reached.map(|(rate, ln)| (*rate, (ln - top_response).exp())).unzip();

    let term = |(place, mode): (usize, &Mode)| {
        let (factor, ln_greatest) = (&mode.factors[0], ln_flows[place] + top_response);
        let ln_tail = 0.5 * (factor.ln_overlap() + steady.ln_at(steady.count) - factor.ln_all_on())
            - ln_product_of_others(&mode_rates, place);
        let greatest = ln_greatest.exp();
        let couple = |(rate, response): (&f64, &f64)| greatest * response * (mode.rate / (mode.rate + rate));
        Term {
            rate: mode.rate,
            tail: Weight::positive(ln_tail),
            flow: Weight::positive(ln_flows[place]),
            coupling: if ln_greatest > LN_FAINT {
                heard.iter().zip(&responses).map(couple).collect()
            } else {
                Vec::new()
            },
        }
    };
    let terms = modes.iter().enumerate().map(term).collect();
    let rounding = ROUNDING * (f64::from(steady.count) + crowding(&mode_rates) + crowding(&echo_rates));
    Expansion::new(chain, terms, heard, rounding)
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
