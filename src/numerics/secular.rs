//! The secular equation: constant + Σ weightᵢ / (poleᵢ − x) = 0, with positive weights.
//!
//! The left side rises from −∞ to +∞ between neighbouring poles, so each such interval holds one root.
//! A root can lie hundreds of decades closer to its pole than to zero, so it is kept as an offset from
//! the nearer pole. Each step fits two poles and a constant to the value and two derivatives (Gragg's
//! scheme), which converges cubically, inside a bracket that cannot lose the root.

use super::roots::middle_bits;
use super::slices::sorted_by;

/// A step of relative size d leaves an error near d³, so one this small is the last.
const LAST_STEP: f64 = 3e-6;

/// A pole at `value + low`. The second part keeps apart poles that would round to one float.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pole {
    pub(crate) value: f64,
    pub(crate) low: f64,
    pub(crate) weight: f64,
}

impl Pole {
    /// A pole at `value`.
    pub(crate) fn new(value: f64, weight: f64) -> Self {
        Self { value, low: 0.0, weight }
    }

    /// A pole at exactly `a + b`.
    pub(crate) fn at_sum(a: f64, b: f64, weight: f64) -> Self {
        let value = a + b;
        let from_b = value - a;
        Self { value, low: (a - (value - from_b)) + (b - from_b), weight }
    }

    fn minus(&self, other: &Self) -> f64 {
        (self.value - other.value) + (self.low - other.low)
    }
}

/// A root, as its nearest pole and an offset from it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Root {
    origin: Pole,
    offset: f64,
}

impl Root {
    /// The root, rounded to one float.
    pub(crate) fn value(&self) -> f64 {
        self.origin.value + (self.origin.low + self.offset)
    }

    /// The root minus its nearest pole.
    pub(crate) fn offset(&self) -> f64 {
        self.offset
    }

    /// The pole minus the root, to full relative accuracy and never zero for a pole of the equation.
    pub(crate) fn gap(&self, pole: &Pole) -> f64 {
        pole.minus(&self.origin) - self.offset
    }
}

/// Two poles side by side, so that a pass over them takes one vector operation for both.
#[derive(Clone, Copy)]
struct Pair {
    value: [f64; 2],
    low: [f64; 2],
    weight: [f64; 2],
}

/// Poles laid out for fast sums.
pub(crate) struct Packed(Vec<Pair>);

impl Packed {
    pub(crate) fn new(poles: &[Pole]) -> Self {
        let pair = |two: &[Pole]| {
            let (a, b) = (two[0], two.get(1).copied().unwrap_or(Pole { weight: 0.0, ..two[0] }));
            Pair { value: [a.value, b.value], low: [a.low, b.low], weight: [a.weight, b.weight] }
        };
        Self(poles.chunks(2).map(pair).collect())
    }

    /// The sums of the three `terms(weight, t)`, with t = offset / (pole − `root`), which lies in [−1, 1] at a root.
    /// Inlined, its two lanes would be lost among the caller's scalars.
    #[inline(never)]
    fn add_up(&self, root: &Root, terms: impl Fn(f64, f64) -> [f64; 3], sums: &mut [[f64; 2]; 3]) {
        let Root { origin, offset } = *root;
        let [mut first, mut second, mut third] = *sums;
        for Pair { value, low, weight } in &self.0 {
            let a = terms(weight[0], offset / ((value[0] - origin.value) + (low[0] - origin.low) - offset));
            let b = terms(weight[1], offset / ((value[1] - origin.value) + (low[1] - origin.low) - offset));
            first = [first[0] + a[0], first[1] + b[0]];
            second = [second[0] + a[1], second[1] + b[1]];
            third = [third[0] + a[2], third[1] + b[2]];
        }
        *sums = [first, second, third];
    }

    fn sums(&self, root: &Root, terms: impl Fn(f64, f64) -> [f64; 3]) -> [f64; 3] {
        let mut sums = [[0.0; 2]; 3];
        self.add_up(root, terms, &mut sums);
        sums.map(|[a, b]| a + b)
    }

    /// Σ weight / gap² and Σ weight·offset / gap³ at `root`. The offset keeps the second from overflowing.
    pub(crate) fn powers(&self, root: &Root) -> (f64, f64) {
        let scale = 1.0 / root.offset;
        let [second, third, _] = self.sums(root, |weight, t| {
            let term = weight * (t * scale) * (t * scale);
            [term, term * t, 0.0]
        });
        (second, third)
    }
}

/// All roots, ascending: one between each two distinct poles, one more above them if `constant` is
/// positive, and one below them if it is negative.
///
/// The poles may come in any order. Those of zero weight are ignored. The cost is about four passes
/// over the poles for each root.
pub(crate) fn solve(poles: &[Pole], constant: f64) -> Vec<Root> {
    solve_near(poles, constant, &[])
}

/// Like [`solve`] for a `constant` from 0 up, in about half the passes if `guesses` solve a similar equation.
pub(crate) fn solve_near(poles: &[Pole], constant: f64, guesses: &[Root]) -> Vec<Root> {
    let poles = sorted(poles);
    let equation = Equation { poles: &poles, packed: Packed::new(&poles), constant, rest: None };
    let below = poles.first().filter(|_| constant < 0.0).map(|pole| equation.outer_root(pole));
    let above = poles.last().filter(|_| constant > 0.0).map(|pole| equation.outer_root(pole));
    below.into_iter().chain(equation.inner_roots(guesses)).chain(above).collect()
}

/// The ascending roots of rest(x) + Σ weightᵢ / (poleᵢ − x), one between each two distinct poles.
///
/// `rest` must be finite and smooth from the first pole to the last.
pub(crate) fn solve_with(poles: &[Pole], rest: impl Fn(f64) -> f64) -> Vec<Root> {
    let poles = sorted(poles);
    let equation = Equation { poles: &poles, packed: Packed::new(&poles), constant: 0.0, rest: Some(&rest) };
    equation.inner_roots(&[]).collect()
}

/// The poles that have any weight, by their place. The low part decides between equal values.
fn sorted(poles: &[Pole]) -> Vec<Pole> {
    let poles: Vec<Pole> = poles.iter().copied().filter(|pole| pole.weight > 0.0).collect();
    let place = |pole: &Pole| Pole::at_sum(pole.value, pole.low, 0.0);
    sorted_by(&sorted_by(&poles, |pole| place(pole).low), |pole| place(pole).value)
}

struct Equation<'a> {
    poles: &'a [Pole],
    packed: Packed,
    constant: f64,
    rest: Option<&'a dyn Fn(f64) -> f64>,
}

/// An interval seen from the pole at one end. Distances u run from there in the direction `sign`.
struct Side<'a> {
    origin: &'a Pole,
    sign: f64,
    /// The distance to the pole at the other end, infinite if there is none.
    width: f64,
}

impl Side<'_> {
    fn root(&self, u: f64) -> Root {
        Root { origin: *self.origin, offset: self.sign * u }
    }
}

/// The equation near a distance u, times sign·u so that nothing overflows. At the distance u·y it is
/// modelled as value + near·(1 − 1/y) + far·(y − 1) / (1 − τ·(y − 1)), with τ = u / (width − u).
#[derive(Clone, Copy)]
struct Fit {
    value: f64,
    near: f64,
    far: f64,
    /// The part of the equation that has no poles, times the sign.
    smooth: f64,
}

impl Fit {
    /// The y at which the model vanishes.
    fn zero(&self, tau: f64) -> f64 {
        let scale = self.value.abs().max(self.near).max(self.far.abs());
        let (near, far) = (self.near / scale, self.far / scale);
        let level = self.value / scale + near;
        let (a, b, c) = (far - level * tau, level * (1.0 + tau) + near * tau - far, near * (1.0 + tau));
        let radical = (b * b + 4.0 * a * c).sqrt();
        if b > 0.0 { 2.0 * c / (b + radical) } else { (radical - b) / (2.0 * a) }
    }
}

impl Equation<'_> {
    fn inner_roots(&self, guesses: &[Root]) -> impl Iterator<Item = Root> {
        let intervals = self.poles.windows(2).map(|pair| (&pair[0], &pair[1], pair[1].minus(&pair[0])));
        intervals.filter(|(.., width)| 0.5 * width > 0.0).enumerate().map(|(i, (left, right, width))| {
            let from_guess = |guess: &Root| {
                let origin = if guess.offset > 0.0 { left } else { right };
                self.polish(&Side { origin, sign: guess.offset.signum(), width }, guess.offset.abs())
            };
            guesses.get(i).and_then(from_guess).unwrap_or_else(|| self.inner_root(left, right, width))
        })
    }

    /// The root near the distance `u`, if a few steps find it and it stays nearest to this side's pole.
    fn polish(&self, side: &Side, mut u: f64) -> Option<Root> {
        for _ in 0..3 {
            if !(0.0 < u && u <= 0.5 * side.width) {
                break;
            }
            let ratio = self.fit(side, u).zero(u / (side.width - u));
            u *= ratio;
            if (ratio - 1.0).abs() <= LAST_STEP {
                return Some(side.root(u));
            }
        }
        None
    }

    fn inner_root(&self, left: &Pole, right: &Pole, width: f64) -> Root {
        let from_left = Side { origin: left, sign: 1.0, width };
        let fit = self.fit(&from_left, 0.5 * width);
        if fit.value >= 0.0 {
            return self.refine(&from_left, 0.5 * width, fit);
        }
        let mirrored = Fit { value: -fit.value, near: fit.far, far: fit.near, smooth: -fit.smooth };
        self.refine(&Side { origin: right, sign: -1.0, width }, 0.5 * width, mirrored)
    }

    fn outer_root(&self, origin: &Pole) -> Root {
        let side = Side { origin, sign: self.constant.signum(), width: f64::INFINITY };
        let bound = self.poles.iter().map(|pole| pole.weight).sum::<f64>() / self.constant.abs();
        self.refine(&side, bound, self.fit(&side, bound))
    }

    fn smooth(&self, side: &Side, u: f64) -> f64 {
        side.sign * self.rest.map_or(self.constant, |rest| rest(side.root(u).value()))
    }

    fn fit(&self, side: &Side, u: f64) -> Fit {
        let tau = u / (side.width - u);
        let [value, near, far] = self.packed.sums(&side.root(u), |weight, t| {
            let term = weight * t;
            [term, term * t * (tau - t), term * t * (1.0 + t)]
        });
        let smooth = self.smooth(side, u);
        Fit { value: value + smooth * u, near: near / (1.0 + tau), far: far / (1.0 + tau), smooth }
    }

    /// The root's distance if all other terms kept their values at the origin: nearly exact for a light pole.
    fn hugging_distance(&self, side: &Side) -> f64 {
        let (mut weight, mut others) = (0.0, self.smooth(side, 0.0));
        for pole in self.poles {
            let distance = side.sign * pole.minus(side.origin);
            if distance == 0.0 {
                weight += pole.weight;
            } else {
                others += pole.weight / distance;
            }
        }
        weight / others
    }

    /// The root at a distance in (0, `u`], given the fit at `u`.
    fn refine(&self, side: &Side, mut u: f64, mut fit: Fit) -> Root {
        // `rest` spoils the derivatives, and with them the cubic convergence.
        let tolerance = if self.rest.is_some() { 1e-14 } else { LAST_STEP };
        let (mut low, mut high) = (0.0, u);
        let mut steps = 0;
        loop {
            let ratio = fit.zero(u / (side.width - u));
            let mut next = u * ratio;
            if (ratio - 1.0).abs() <= tolerance {
                return side.root(next);
            }
            if steps == 0 && ratio < 0.25 && fit.near > 2.0 * side.origin.weight {
                let hugging = self.hugging_distance(side);
                if hugging > 0.0 {
                    next = next.min(hugging);
                }
            }
            steps += 1;
            if !(low < next && next < high) || (steps > 8 && steps % 2 == 0) {
                next = middle_bits(low, high);
                if !(low < next && next < high) {
                    return side.root(high);
                }
            }
            let previous = fit.smooth;
            fit = self.fit(side, next);
            // The secant stands in for the slope of `rest`.
            fit.far += (fit.smooth - previous) * next * (next / (next - u));
            u = next;
            (low, high) = if fit.value < 0.0 { (u, high) } else { (low, u) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;
    use std::cell::Cell;

    /// Checks that the equation vanishes to rounding, relative to the size of its terms.
    fn assert_solves(poles: &[Pole], rest: f64, root: &Root) {
        let terms = poles.iter().map(|pole| pole.weight / root.gap(pole)).chain([rest]);
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
        assert!(f64::abs(sum) <= 3e-14 * size, "{root:?} leaves {sum:e} of {size:e}");
    }

    #[test]
    fn two_poles_give_the_roots_of_a_quadratic() {
        let poles = [Pole::new(3.0, 2.0), Pole::new(1.0, 1.0)];
        // 1 + 1/(1 − x) + 2/(3 − x) = 0 is x² − 7x + 8 = 0; with −1 it is x² − x − 2 = 0.
        let radical = 17.0_f64.sqrt();
        for (constant, want) in [
            (1.0, vec![3.5 - radical / 2.0, 3.5 + radical / 2.0]),
            (-1.0, vec![-1.0, 2.0]),
            (0.0, vec![5.0 / 3.0]),
        ] {
            let roots = solve(&poles, constant);
            assert_eq!(roots.len(), want.len());
            roots.iter().zip(want).for_each(|(root, want)| assert_close(root.value(), want, 1e-15));
        }
    }

    #[test]
    fn a_gap_far_below_an_ulp_keeps_its_digits() {
        let poles = [Pole::new(0.5, 1.0), Pole::new(1.0, 1e-240), Pole::new(2.0, 5.0)];
        assert_close(solve(&poles, 0.0)[1].gap(&poles[1]), -1e-240 / 3.0, 1e-15);
    }

    #[test]
    fn low_parts_separate_poles_and_equal_poles_share_a_root() {
        let poles =
            [Pole::at_sum(1.0, 1e-40, 1.0), Pole::at_sum(1.0, 5e-40, 1.0), Pole::at_sum(1.0, 5e-40, 2.0)];
        let roots = solve(&poles, 0.0);
        assert_eq!(roots.len(), 1);
        assert_close(roots[0].gap(&poles[0]), -1e-40, 1e-15);
    }

    #[test]
    fn scattered_poles_and_weights_are_solved_to_rounding() {
        let mut state = 1_u64;
        let mut decades = |span: f64| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            10.0_f64.powf(-span * (state >> 11) as f64 / (1_u64 << 53) as f64)
        };
        for (pole_span, weight_span) in [(1.0, 1.0), (12.0, 200.0), (200.0, 3.0), (120.0, 120.0)] {
            for constant in [0.0, 1.0, -1e-9, 1e30] {
                let poles: Vec<_> =
                    (0..200).map(|_| Pole::new(decades(pole_span), decades(weight_span))).collect();
                let roots = solve(&poles, constant);
                assert_eq!(roots.len(), if constant == 0.0 { 199 } else { 200 });
                assert!(roots.is_sorted_by_key(Root::value));
                roots.iter().for_each(|root| assert_solves(&poles, constant, root));
                // Guesses from a similar equation, and from a very different one.
                for factor in [1.001, 1e6].into_iter().filter(|_| constant > 0.0) {
                    let near = solve_near(&poles, factor * constant, &roots);
                    assert!(near.len() == 200 && near.is_sorted_by_key(Root::value));
                    near.iter().for_each(|root| assert_solves(&poles, factor * constant, root));
                }
            }
        }
    }

    #[test]
    fn a_varying_rest_takes_few_steps() {
        let poles: Vec<_> = (0..300).map(|i| 0.7_f64.powi(i)).map(|r| Pole::new(r, r.powf(0.4))).collect();
        let calls = Cell::new(0);
        let roots = solve_with(&poles, |x| {
            calls.set(calls.get() + 1);
            0.5 / x
        });
        assert_eq!(roots.len(), 299);
        roots.iter().for_each(|root| assert_solves(&poles, 0.5 / root.value(), root));
        assert!(calls.get() < 7 * 299, "{} evaluations", calls.get());
    }
}
