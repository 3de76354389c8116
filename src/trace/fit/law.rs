//! Laws fitted to a measured tail. Each keeps the measured mean, so that a queue's load is right.

use crate::error::Result;
use crate::law::{Law, Slotted};
use crate::numerics::roots::minimise;
use crate::trace::estimate::Distribution;
use crate::units::round;

/// The tail is fitted out to where this many values are left, or this share of a table.
const FEWEST_BEYOND: f64 = 10.0;
const LEAST_SHARE: f64 = 1e-6;
/// The error in ln P(X > x) that counts as much as one standard error of sampling.
const TOLERANCE: f64 = 0.1;
/// Each parameter must lower the misfit by this factor.
const PRICE: f64 = 1.3;

/// A law of the links' vocabulary, fitted to a measured one.
#[derive(Clone, Debug)]
pub(crate) struct Fitted {
    /// Its name in a link.
    pub(crate) name: &'static str,
    /// Its arguments but the mean, rounded as a link writes them.
    pub(crate) args: Vec<(&'static str, f64)>,
    /// The continuous law with its tail, in the unit of the values.
    pub(crate) law: Law,
    /// The largest ratio between the fitted and the measured P(X > x), either way.
    pub(crate) factor: f64,
    misfit: f64,
}

/// A measured tail.
struct Target {
    /// Each point's x over the mean, ln P(X > x), and the weight of its squared error.
    points: Vec<(f64, f64, f64)>,
    /// The mean, if the values are whole numbers of slots.
    slots: Option<f64>,
}

impl Target {
    /// `shape` as the studies would use it at the measured mean, with x in units of that mean.
    fn scaled(&self, shape: Result<Law>) -> Result<Law> {
        let Some(mean) = self.slots else { return shape };
        let slotted = Slotted::new(&shape?.with_mean(mean)?)?;
        slotted.scaled().with_mean(slotted.scaled().mean() / mean)
    }

    fn misfit(&self, shape: Result<Law>) -> f64 {
        let Ok(law) = self.scaled(shape) else { return f64::INFINITY };
        let errors = self.points.iter().map(|&(x, ln, weight)| weight * (law.ln_sf(x) - ln).powi(2));
        (errors.sum::<f64>() / self.points.len() as f64).ln_1p()
    }
}

/// The fits of each family to `measured`, the best first; none if it has too few distinct values.
/// If `slotted`, the values are 1, 2, … and the laws are read as in slotted time.
pub(crate) fn laws(measured: &Distribution, slotted: bool) -> Vec<Fitted> {
    let (mean, shares) = (measured.mean, (FEWEST_BEYOND / measured.count).max(LEAST_SHARE)..=0.9);
    let weight = |share: f64| (TOLERANCE.powi(2) + (1.0 - share) / (share * measured.count)).recip();
    let points = measured.thinned_beyond(1.3).into_iter().filter(|step| shares.contains(&step.share));
    let points: Vec<_> =
        points.map(|step| (step.value / mean, step.share.ln(), weight(step.share))).collect();
    if points.len() < 4 {
        return Vec::new();
    }
    let target = Target { points, slots: slotted.then_some(mean) };
    let best =
        |shape: &dyn Fn(f64) -> Result<Law>, low, high| search(&|x| target.misfit(shape(x)), low, high).0;

    let alpha = 1.0 + round(best(&|excess| Law::pareto(1.0 + excess), 0.02, 30.0), 2);
    let shape = round(best(&Law::weibull, 0.12, 15.0), 3);
    let sigma = round(best(&Law::lognormal, 0.02, 4.5), 3);
    // Two exponentials: `part` is p over its greatest value at the variance 1 + `excess`.
    let h2 = |excess: f64, part: f64| Law::h2(1.0 + excess, part * 2.0 / (2.0 + excess));
    let best_part = |excess| search(&|part| target.misfit(h2(excess, part)), 1e-3, 0.95);
    let excess = round(search(&|excess| best_part(excess).1, 0.1, 1e4).0, 3);
    let (scv, p) = (round(1.0 + excess, 6), round(best_part(excess).0 * 2.0 / (2.0 + excess), 3));

    let candidates = [
        ("exp", vec![], Ok(Law::exp())),
        ("pareto", vec![("alpha", round(alpha, 4))], Law::pareto(alpha)),
        ("weibull", vec![("shape", shape)], Law::weibull(shape)),
        ("lognormal", vec![("sigma", sigma)], Law::lognormal(sigma)),
        ("h2", vec![("scv", scv), ("p", p)], Law::h2(scv, p)),
    ];
    let fitted = |(name, args, shape): (_, Vec<_>, Result<Law>)| {
        let misfit = target.misfit(shape.clone()) + args.len() as f64 * PRICE.ln();
        let law = target.scaled(shape).ok()?;
        let error = target.points.iter().map(|&(x, ln, _)| (law.ln_sf(x) - ln).abs()).fold(0.0, f64::max);
        // Values that stop short, as packet sizes do, are not fitted by a law that would often exceed them.
        let beyond = law.sf(measured.steps[0].value / mean) * measured.count / FEWEST_BEYOND;
        let factor = if measured.count.is_finite() { error.exp().max(beyond) } else { error.exp() };
        Some(Fitted { name, args, law: law.with_mean(law.mean() * mean).ok()?, factor, misfit })
    };
    let mut fits: Vec<Fitted> = candidates.into_iter().filter_map(fitted).collect();
    fits.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
    fits
}

/// The least (x, f(x)) from `low` to `high`, both positive. A scan comes first, since f may have two dips.
fn search(f: &dyn Fn(f64) -> f64, low: f64, high: f64) -> (f64, f64) {
    const STEPS: u32 = 6;
    let (low, high) = (low.ln(), high.ln());
    let step = (high - low) / f64::from(STEPS);
    let scan = (0..STEPS).map(|i| low + (f64::from(i) + 0.5) * step).map(|x| (x, f(x.exp())));
    let (start, _) = scan.min_by(|a, b| a.1.total_cmp(&b.1)).expect("the scan has steps");
    let (x, least) = minimise(|x| f(x.exp()), (start - step).max(low), (start + step).min(high), 3e-3);
    (x.exp(), least)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::estimate::synthetic::Synthetic;

    fn best(from_exponential: fn(f64) -> f64, slotted: bool) -> Fitted {
        laws(&Distribution::of(&Synthetic::new(3).independent(50_000, from_exponential)), slotted).remove(0)
    }

    #[track_caller]
    fn check(fit: &Fitted, name: &str, argument: f64) {
        assert_eq!(fit.name, name, "{fit:?}");
        assert!((fit.args[0].1 / argument - 1.0).abs() < 0.06 && fit.factor < 2.0, "{fit:?}");
    }

    #[test]
    fn each_family_is_found_again() {
        assert_eq!(best(|e| 7.0 * e, false).name, "exp");
        check(&best(|e| 300.0 * (e / 2.5).exp_m1(), false), "pareto", 2.5);
        check(&best(|e| e.powf(1.0 / 0.4), false), "weibull", 0.4);
        let mut random = Synthetic::new(4);
        let values: Vec<f64> = (0..50_000).map(|_| (1.2 * random.normal()).exp()).collect();
        check(&laws(&Distribution::of(&values), false)[0], "lognormal", 1.2);
    }

    #[test]
    fn whole_slots_are_fitted_as_slotted_laws() {
        assert_eq!(best(|e| (1.5 * e).ceil(), true).name, "exp");
        // Over so few whole values a lognormal tail is as close, so the Pareto law need not come first.
        let values = Synthetic::new(3).independent(50_000, |e| (2.0 * (e / 2.5).exp_m1()).ceil());
        let fits = laws(&Distribution::of(&values), true);
        check(fits[..2].iter().find(|fit| fit.name == "pareto").unwrap(), "pareto", 2.5);
        for k in [1.0_f64, 5.0, 20.0] {
            assert!((fits[0].law.sf(k) / (1.0 + 0.5 * k).powf(-2.5) - 1.0).abs() < 0.15, "{k}");
        }
    }

    #[test]
    fn no_law_fits_values_that_pile_up_at_a_limit() {
        assert!(best(|e| e.min(1.5), false).factor > 10.0);
    }

    #[test]
    fn four_values_are_too_few() {
        let values: Vec<f64> = (0..1000).map(|i| f64::from(i % 4 + 1)).collect();
        assert!(laws(&Distribution::of(&values), false).is_empty());
    }
}
