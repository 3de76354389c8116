//! Sums over the slots 1, 2, … of a law, in a few thousand terms however many slots there are.
//!
//! Where the law is smooth, a block of slots is replaced by the Gauss rule of the uniform measure on it.

use std::sync::OnceLock;

use crate::numerics::roots::find_root;
use crate::numerics::special::ln_1m_exp;
use crate::traffic::Period;

const ORDER: usize = 10;
/// Blocks of up to 2^4 slots are summed term by term.
const PLAIN: u32 = 4;
/// Blocks are at most 2^50 slots long.
const LEVELS: u32 = 51;
/// Tails below this logarithm are not resolved.
const DEEPEST: f64 = -5e3;

/// Nodes in (−1, 1) and weights that add up to 1.
type Rule = [(f64, f64); ORDER];

/// The Gauss rule for `count` equal masses, from the recurrence of the discrete Chebyshev polynomials.
fn gauss_rule(count: f64) -> Rule {
    let link = |n: f64| n * ((1.0 - (n / count).powi(2)) / (4.0 * n * n - 1.0)).sqrt();
    let links: [f64; ORDER + 1] = std::array::from_fn(|n| if n == 0 { 0.0 } else { link(n as f64) });
    let polynomials = |x: f64| {
        let (mut before, mut now, mut squares) = (0.0, 1.0, 0.0);
        for pair in links.windows(2) {
            squares += now * now;
            (before, now) = (now, (x * now - pair[0] * before) / pair[1]);
        }
        (now, squares)
    };
    let edge = |i: usize| -1.0 + 2.0 * i as f64 / 101.0;
    let mut roots = (0..101).filter_map(|i| find_root(|x| polynomials(x).0, edge(i), edge(i + 1)));
    std::array::from_fn(|_| roots.next().map_or((0.0, 0.0), |x| (x, 1.0 / polynomials(x).1)))
}

/// The (slot, weight) pairs that stand for the 2^`level` slots after `start`.
fn block(start: f64, level: u32) -> impl Iterator<Item = (f64, f64)> {
    static RULES: OnceLock<Vec<Rule>> = OnceLock::new();
    let size = |level: u32| (1_u64 << level) as f64;
    let rules = RULES.get_or_init(|| (PLAIN..LEVELS).map(|level| gauss_rule(size(level))).collect());
    let (count, rule) = (size(level), &rules[(level - PLAIN) as usize]);
    rule.iter().map(move |(x, weight)| (start + 0.5 * (count + 1.0 + count * x), count * weight))
}

/// One term of a sum over slots. The logarithms include the rule's weight.
pub(crate) struct Node {
    pub(crate) slot: f64,
    /// ln P(X ≥ slot).
    pub(crate) ln_tail: f64,
    /// ln P(X = slot).
    pub(crate) ln_mass: f64,
}

/// A law up to some slot.
pub(crate) struct Nodes(pub(crate) Vec<Node>);

/// The logarithm of a tilted law's total mass, with the mean and variance once that is scaled to 1.
#[derive(Clone, Copy)]
pub(crate) struct Tilted {
    pub(crate) ln_total: f64,
    pub(crate) mean: f64,
    pub(crate) variance: f64,
}

impl Nodes {
    /// The slots from 1 to `cut`, in blocks of at most `widest`.
    pub(crate) fn new(period: &Period, cut: f64, widest: f64) -> Self {
        let (mut nodes, mut start) = (Self(Vec::new()), 0.0);
        let end = period.constant().map_or(cut, |length| cut.min(length - 1.0));
        while start < end {
            let room = (start / 4.0).min(widest).min(end - start).max(1.0);
            let level = (room as u64).ilog2().min(LEVELS - 1);
            nodes.add(period, start, level);
            start += (1_u64 << level) as f64;
        }
        nodes.0.retain(|node| node.ln_tail > f64::NEG_INFINITY);
        // No rule can stand for a constant law's one mass.
        if let Some(slot) = period.constant().filter(|length| *length <= cut) {
            nodes.0.push(Node { slot, ln_tail: 0.0, ln_mass: 0.0 });
        }
        nodes
    }

    fn add(&mut self, period: &Period, start: f64, level: u32) {
        let count = (1_u64 << level) as f64;
        if level <= PLAIN {
            let mut before = period.ln_sf(start);
            for slot in (1..=1_u32 << level).map(|i| start + f64::from(i)) {
                let after = period.ln_sf(slot);
                self.push(slot, 0.0, before, after);
                before = after;
            }
        } else if is_smooth(period, start, level) {
            for (slot, weight) in block(start, level) {
                self.push(slot, weight.ln(), period.ln_sf(slot - 1.0), period.ln_sf(slot));
            }
        } else {
            self.add(period, start, level - 1);
            self.add(period, start + 0.5 * count, level - 1);
        }
    }

    fn push(&mut self, slot: f64, ln_weight: f64, before: f64, after: f64) {
        let ln_tail = ln_weight + before;
        self.0.push(Node { slot, ln_tail, ln_mass: ln_tail + ln_1m_exp((after - before).min(0.0)) });
    }

    /// The law times exp(`tilt`·slot), with one more (slot, log mass) if given.
    pub(crate) fn tilted(&self, tilt: f64, extra: Option<(f64, f64)>) -> Tilted {
        let masses = self.0.iter().map(|node| (node.slot, node.ln_mass)).chain(extra);
        let terms = masses.map(|(slot, ln_mass)| (slot, ln_mass + tilt * slot));
        let (centre, top) =
            terms.clone().fold((0.0, f64::NEG_INFINITY), |a, b| if b.1 > a.1 { b } else { a });
        let (mut total, mut first, mut second) = (0.0, 0.0, 0.0);
        for (slot, exponent) in terms.filter(|(_, exponent)| *exponent > top - 80.0) {
            let (term, distance) = ((exponent - top).exp(), slot - centre);
            total += term;
            first += term * distance;
            second += term * distance * distance;
        }
        let shift = first / total;
        Tilted { ln_total: top + total.ln(), mean: centre + shift, variance: second / total - shift * shift }
    }

    /// The sum of P(X ≥ slot)·exp(`tilt`·slot).
    pub(crate) fn tail_sum(&self, tilt: f64) -> f64 {
        self.0.iter().map(|node| (node.ln_tail + tilt * node.slot).exp()).sum()
    }
}

/// Whether the rule on a block agrees with the rules on its halves. The tail's mean slope is taken out
/// first, since tilting cancels it wherever the block matters.
fn is_smooth(period: &Period, start: f64, level: u32) -> bool {
    let count = (1_u64 << level) as f64;
    let (first, last) = (period.ln_sf(start), period.ln_sf(start + count));
    if first < DEEPEST || last > -1e-100 {
        return true;
    }
    let slope = (last - first) / count;
    let sums = |start_at: f64, level: u32| {
        block(start_at, level).fold([0.0; 2], |[tail, head], (slot, weight)| {
            let ln_sf = period.ln_sf(slot - 1.0);
            [tail + weight * (ln_sf - first - slope * (slot - start)).exp(), head - weight * ln_sf.exp_m1()]
        })
    };
    let (whole, left, right) =
        (sums(start, level), sums(start, level - 1), sums(start + 0.5 * count, level - 1));
    let agree = |i: usize, tolerance: f64| (left[i] + right[i] - whole[i]).abs() <= tolerance * whole[i];
    last > 2.0 * DEEPEST && agree(0, 1e-13 * (1.0 - last)) && agree(1, 1e-11)
}
