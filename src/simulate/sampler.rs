//! Exact random draws from a law, from its length-biased form and from its stationary residual.

use rand::Rng as _;
use rand_distr::{Distribution, Exp1, Gamma, OpenClosed01, StandardNormal};

use crate::law::{Law, Shape, Slotted};
use crate::numerics::Rng;
use crate::numerics::slices::running_sums;

/// Longer draws, which a tail index near 1 gives, are cut to this, so that their sums stay finite.
pub(super) const LONGEST: f64 = 1e200;

/// An exponential draw with mean 1.
#[inline]
pub(crate) fn exponential(rng: &mut Rng) -> f64 {
    Exp1.sample(rng)
}

/// A uniform draw from (0, 1].
pub(crate) fn uniform(rng: &mut Rng) -> f64 {
    OpenClosed01.sample(rng)
}

/// Draws from a continuous law.
#[derive(Clone, Debug)]
pub(crate) struct Sampler {
    plain: Variate,
    biased: Variate,
    scale: f64,
}

/// A standard variable. Those with `stages` are sums of so many exponentials with one random mean.
#[derive(Clone, Debug)]
enum Variate {
    One,
    Exponential,
    Gamma(Gamma<f64>),
    /// Each phase's mean, with the probability of it and all before it.
    Phases {
        stages: u8,
        table: Vec<(f64, f64)>,
    },
    /// The logarithm of the mean is exponential with the rate `index`, rounded down to a multiple of `step`.
    PowerMean {
        stages: u8,
        index: f64,
        step: Option<f64>,
    },
    Pareto {
        index: f64,
    },
    /// Two stages whose rate is a gamma variable.
    GammaRate(Gamma<f64>),
    Weibull {
        power: f64,
    },
    GammaPower {
        gamma: Gamma<f64>,
        power: f64,
    },
    Lognormal {
        mu: f64,
        sigma: f64,
    },
}

impl Variate {
    fn draw(&self, rng: &mut Rng) -> f64 {
        let sum = |stages: u8, rng: &mut Rng| (0..stages).map(|_| exponential(rng)).sum::<f64>();
        match self {
            Self::One => 1.0,
            Self::Exponential => exponential(rng),
            Self::Gamma(gamma) => gamma.sample(rng),
            Self::Phases { stages, table } => {
                let chance: f64 = rng.random();
                let phase = table.partition_point(|&(_, so_far)| so_far <= chance).min(table.len() - 1);
                table[phase].0 * sum(*stages, rng)
            }
            Self::PowerMean { stages, index, step } => {
                let ln_mean = exponential(rng) / index;
                step.map_or(ln_mean, |step| (ln_mean / step).floor() * step).exp() * sum(*stages, rng)
            }
            Self::Pareto { index } => match exponential(rng) / index {
                // `exp_m1` takes three times as long, and only the shortest draws need it.
                short @ ..1e-3 => short.exp_m1(),
                long => long.exp() - 1.0,
            },
            Self::GammaRate(rate) => sum(2, rng) / rate.sample(rng),
            Self::Weibull { power } => exponential(rng).powf(*power),
            Self::GammaPower { gamma, power } => gamma.sample(rng).powf(*power),
            Self::Lognormal { mu, sigma } => (mu + sigma * rng.sample::<f64, _>(StandardNormal)).exp(),
        }
    }
}

impl Sampler {
    pub(crate) fn new(law: &Law) -> Self {
        let gamma = |shape: f64| Gamma::new(shape, 1.0).expect("a law's parameters give positive shapes");
        let power_means = |alpha: f64, step| {
            [(1, alpha), (2, alpha - 1.0)].map(|(stages, index)| Variate::PowerMean { stages, index, step })
        };
        let ([plain, biased], standard_mean) = match law.shape() {
            Shape::Det => ([Variate::One, Variate::One], 1.0),
            Shape::Exp => ([Variate::Exponential, Variate::Gamma(gamma(2.0))], 1.0),
            Shape::Erlang { k } => ([k, k + 1].map(|k| Variate::Gamma(gamma(k.into()))), k.into()),
            Shape::H2 { .. } | Shape::Tpt { phases: Some(_), .. } => (finite_phases(law), law.mean()),
            Shape::Tpt { alpha, theta, phases: None } => {
                let step = -theta.ln() / alpha;
                (power_means(alpha, Some(step)), (theta - 1.0) / ((1.0 - alpha) * step).exp_m1())
            }
            Shape::Pme { alpha } => (power_means(alpha, None), alpha / (alpha - 1.0)),
            Shape::Pareto { alpha } => (
                [Variate::Pareto { index: alpha }, Variate::GammaRate(gamma(alpha - 1.0))],
                1.0 / (alpha - 1.0),
            ),
            Shape::Weibull { shape } => {
                let power = 1.0 / shape;
                let biased = Variate::GammaPower { gamma: gamma(1.0 + power), power };
                ([Variate::Weibull { power }, biased], libm::tgamma(1.0 + power))
            }
            Shape::Lognormal { sigma } => {
                ([-0.5, 0.5].map(|half| Variate::Lognormal { mu: half * sigma * sigma, sigma }), 1.0)
            }
        };
        Self { plain, biased, scale: law.mean() / standard_mean }
    }

    /// A draw of X.
    pub(crate) fn draw(&self, rng: &mut Rng) -> f64 {
        (self.scale * self.plain.draw(rng)).min(LONGEST)
    }

    /// The whole length of the period that covers a given moment: its density is x·f(x) / E X.
    pub(crate) fn length_biased(&self, rng: &mut Rng) -> f64 {
        (self.scale * self.biased.draw(rng)).min(LONGEST)
    }

    /// What is left of that period, with the tail [`Law::residual_sf`].
    pub(crate) fn residual(&self, rng: &mut Rng) -> f64 {
        match self.plain {
            Variate::Exponential => self.draw(rng),
            Variate::Pareto { index } => {
                (self.scale * Variate::Pareto { index: index - 1.0 }.draw(rng)).min(LONGEST)
            }
            _ => uniform(rng) * self.length_biased(rng),
        }
    }
}

/// The plain and length-biased forms of a law with finitely many exponential phases, at its own scale.
fn finite_phases(law: &Law) -> [Variate; 2] {
    let mixture = law.mixture(law.mean()).expect("these laws are mixtures");
    [(1, mixture.weights()), (2, mixture.residual_weights())].map(|(stages, weights)| {
        let table = mixture.rates().iter().map(|rate| 1.0 / rate).zip(running_sums(weights.iter().copied()));
        Variate::Phases { stages, table: table.collect() }
    })
}

/// Draws from a slotted law: whole numbers from 1 on.
#[derive(Clone, Debug)]
pub(crate) struct SlottedSampler(Sampler);

impl SlottedSampler {
    pub(crate) fn new(law: &Slotted) -> Self {
        Self(Sampler::new(law.scaled()))
    }

    /// A draw of X.
    pub(crate) fn draw(&self, rng: &mut Rng) -> f64 {
        self.0.draw(rng).ceil().max(1.0)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    const DRAWS: usize = 20_000;

    fn laws() -> Vec<Law> {
        let laws = [
            Ok(Law::exp()),
            Ok(Law::det()),
            Law::erlang(3),
            Law::erlang(1000),
            Law::h2(20.0, 0.01),
            Law::tpt(1.4, 0.5, Some(1)),
            Law::tpt(1.4, 0.5, Some(12)),
            Law::tpt(1.1, 0.01, Some(200)),
            Law::tpt(1.4, 0.5, None),
            Law::tpt(3.0, 0.95, None),
            Law::pme(1.001),
            Law::pme(4.0),
            Law::pareto(1.001),
            Law::pareto(1.5),
            Law::pareto(50.0),
            Law::weibull(0.1),
            Law::weibull(0.6),
            Law::weibull(20.0),
            Law::lognormal(0.01),
            Law::lognormal(5.0),
        ];
        laws.into_iter().map(|law| law.unwrap().with_mean(3.0).unwrap()).collect()
    }

    /// Compares the share of the draws above each of some of them with the law's tail there.
    #[track_caller]
    fn assert_follows(name: &str, mut draw: impl FnMut(&mut Rng) -> f64, ln_sf: impl Fn(f64) -> f64) {
        let mut rng = Rng::seed_from_u64(1);
        let mut draws: Vec<f64> = (0..DRAWS).map(|_| draw(&mut rng)).collect();
        assert!(draws.iter().all(|x| *x > 0.0 && x.is_finite()), "{name}");
        draws.sort_by(f64::total_cmp);
        for share in [0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.998] {
            let x = draws[(share * DRAWS as f64) as usize].min(1e150);
            let above = (DRAWS - draws.partition_point(|draw| *draw <= x)) as f64;
            let tail = ln_sf(x).exp();
            let expected = tail * DRAWS as f64;
            let allowed = 4.0 * (expected * (1.0 - tail)).sqrt() + 1.0;
            assert!((above - expected).abs() <= allowed, "{name}: {above} above {x}, not {expected}");
        }
    }

    #[test]
    fn draws_follow_the_tails_of_their_laws() {
        for law in laws() {
            let sampler = Sampler::new(&law);
            assert_follows(&format!("{law}"), |rng| sampler.draw(rng), |x| law.ln_sf(x));
            assert_follows(
                &format!("residual {law}"),
                |rng| sampler.residual(rng),
                |x| law.ln_residual_sf(x),
            );
            let biased = |x: f64| (law.residual_sf(x) + x * law.sf(x) / law.mean()).ln();
            assert_follows(&format!("biased {law}"), |rng| sampler.length_biased(rng), biased);
        }
    }

    #[test]
    fn slotted_draws_follow_the_tails_of_their_laws() {
        for law in laws().into_iter().chain([Law::exp(), Law::exp().with_mean(1.1).unwrap()]) {
            let slotted = Slotted::new(&law).unwrap();
            let sampler = SlottedSampler::new(&slotted);
            assert_follows(&format!("{law}"), |rng| sampler.draw(rng), |k| slotted.ln_sf(k));
        }
    }
}
