//! Rare overflows of one source with light-tailed on times and any off times, by Siegmund's (1976) tilt.
//!
//! A buffer that is not empty holds S plus the maximum of a walk with the steps X − Y, where S is the
//! stationary excess of X. The density of S and of each step is multiplied by exp(θ·its value), with θ such
//! that E exp(θ(X − Y)) = 1, and the walk then rises. Levels here count the mean of X.

use rand_distr::{Distribution, Gamma};

use crate::law::{Law, Shape, Tail};
use crate::numerics::Rng;
use crate::numerics::quadrature::integrate;
use crate::numerics::roots::find_root;
use crate::simulate::sampler::{Sampler, exponential, uniform};
use crate::simulate::{BATCH_STEPS, Batch, Estimator, Sample};

/// The range of θ. Below it a walk barely drifts, and above it most off times would be rejected.
const THETAS: (f64, f64) = (1e-6, 4.0);
/// The largest θ over the slowest rate of X. Nearer to 1, nearly every walk overshoots so far that it scores 0.
const NEAREST_RATE: f64 = 0.95;
/// The largest E exp(θX), which is the number of off times drawn for each that is kept.
const MOST_TRIES: f64 = 50.0;
/// The most steps that one replication may need on average.
const MOST_STEPS: f64 = 1e6;
/// The largest θ·level: beyond it the probability underflows.
const LARGEST_EXPONENT: f64 = 660.0;

/// The estimator, with a stream for each level.
pub(crate) struct Siegmund {
    theta: f64,
    rise: Tilted,
    excess: Tilted,
    off: Sampler,
    /// P(B > 0)·E exp(θS).
    scale: f64,
    /// The mean gain of a tilted cycle, and the steps that it costs.
    drift: f64,
    cycle_steps: f64,
    levels: Vec<f64>,
    /// Replications vary little, so that small batches reach the usual precision.
    pub(super) batch_steps: f64,
}

/// A sum of `stages` exponentials of one `rate`, taken with the probability `weight`.
#[derive(Clone, Copy)]
struct Phase {
    weight: f64,
    stages: f64,
    rate: f64,
}

impl Phase {
    /// `weight`·(E exp(θX) − 1).
    fn growth(&self, theta: f64) -> f64 {
        self.weight * (-self.stages * (-theta / self.rate).ln_1p()).exp_m1()
    }
}

/// A law whose density has been multiplied by exp(θt).
enum Tilted {
    One,
    /// From the uniform law on (0, 1).
    Uniform {
        theta: f64,
    },
    /// Each phase with the weight of it and all before it.
    Phases(Vec<(f64, Gamma<f64>)>),
}

impl Tilted {
    fn new(phases: impl Iterator<Item = Phase>, theta: f64) -> Self {
        let table = phases.scan(0.0, |so_far, phase| {
            *so_far += phase.weight + phase.growth(theta);
            let gamma = Gamma::new(phase.stages, 1.0 / (phase.rate - theta));
            Some((*so_far, gamma.expect("θ is below every rate")))
        });
        Self::Phases(table.collect())
    }

    fn draw(&self, rng: &mut Rng) -> f64 {
        match self {
            Self::One => 1.0,
            Self::Uniform { theta } => (uniform(rng) * theta.exp_m1()).ln_1p() / theta,
            Self::Phases(table) => {
                let aim = uniform(rng) * table[table.len() - 1].0;
                table[table.partition_point(|(so_far, _)| *so_far < aim)].1.sample(rng)
            }
        }
    }
}

impl Siegmund {
    /// An estimator with no levels yet, for on times `on` of mean 1 and longer off times `off`.
    ///
    /// `None` unless `on` is constant or has finitely many phases, and the tilt is neither slight nor extreme.
    pub(crate) fn new(on: &Law, off: &Law, p_nonempty: f64) -> Option<Self> {
        let phases: Vec<Phase> = match on.shape() {
            Shape::Det => Vec::new(),
            Shape::Erlang { k } => vec![Phase { weight: 1.0, stages: k.into(), rate: k.into() }],
            _ if !matches!(on.tail(), Tail::Light { .. }) => return None,
            _ => {
                on.mixture(1.0)?.phases().map(|(weight, rate)| Phase { weight, stages: 1.0, rate }).collect()
            }
        };
        let growth = |theta: f64| match &phases[..] {
            [] => theta.exp_m1(),
            phases => phases.iter().map(|phase| phase.growth(theta)).sum(),
        };
        let ln_cycle = |theta: f64| growth(theta).ln_1p() + (-shrinkage(off, theta)).ln_1p();
        let slowest = phases.first().map_or(f64::INFINITY, |phase| phase.rate);
        let top = Some(THETAS.1.min(NEAREST_RATE * slowest)).filter(|top| *top > THETAS.0)?;
        let theta = find_root(|theta| ln_cycle(theta) / theta, THETAS.0, top)?;
        let tries = Some(1.0 + growth(theta)).filter(|tries| *tries <= MOST_TRIES)?;

        // The excess of a phase is as likely to have any number of its stages left.
        let left = phases.iter().flat_map(|&Phase { weight, stages, rate }| {
            (1..=stages as u32).map(move |left| Phase { weight: weight / rate, stages: left.into(), rate })
        });
        let (rise, excess) = match phases[..] {
            [] => (Tilted::One, Tilted::Uniform { theta }),
            _ => (Tilted::new(phases.iter().copied(), theta), Tilted::new(left, theta)),
        };
        let siegmund = Self {
            theta,
            rise,
            excess,
            off: Sampler::new(off),
            scale: p_nonempty * growth(theta) / theta,
            drift: ln_cycle(1.001 * theta) / (0.001 * theta),
            cycle_steps: 1.0 + tries,
            levels: Vec::new(),
            batch_steps: 0.2 * BATCH_STEPS,
        };
        (siegmund.drift > 0.0 && siegmund.steps(0.0) <= 0.1 * MOST_STEPS).then_some(siegmund)
    }

    /// Adds `level`, unless its probability underflows or one replication would take too long.
    pub(crate) fn try_add(&mut self, level: f64) -> bool {
        let fits = self.theta * level <= LARGEST_EXPONENT && self.steps(level) <= MOST_STEPS;
        self.levels.extend(fits.then_some(level));
        fits
    }

    /// Roughly the steps of one replication, by Wald's identity. A walk may first dip by about 1 / θ.
    fn steps(&self, level: f64) -> f64 {
        self.cycle_steps * (1.0 + (level + 1.0 / self.theta) / self.drift)
    }

    /// An off time whose density has been multiplied by exp(−θt).
    fn fall(&self, rng: &mut Rng) -> f64 {
        loop {
            let fall = self.off.draw(rng);
            if self.theta * fall <= exponential(rng) {
                return fall;
            }
        }
    }
}

/// 1 − E exp(−θY), as the integral of exp(−u)·P(Y > u / θ). One edge lies at the mean, where a constant jumps.
fn shrinkage(off: &Law, theta: f64) -> f64 {
    const END: f64 = 45.0;
    let inner = (-30..=15).map(|power| theta * off.mean() * 4.0_f64.powi(power)).filter(|edge| *edge < END);
    let edges: Vec<f64> = [0.0].into_iter().chain(inner).chain([END]).collect();
    integrate(|u| (off.ln_sf(u / theta) - u).exp(), &edges, 1e-12).min(1.0)
}

impl Estimator for Siegmund {
    fn streams(&self) -> Vec<usize> {
        vec![1; self.levels.len()]
    }

    fn batch(&self, stream: usize, rng: &mut Rng) -> Batch {
        let level = self.levels[stream];
        let weight = (self.batch_steps / self.steps(level)).ceil();
        let (mut sum, mut cycles) = (0.0, weight);
        for _ in 0..weight as u32 {
            let mut height = self.excess.draw(rng);
            while height <= level {
                height += self.rise.draw(rng) - self.fall(rng);
                cycles += 1.0;
            }
            sum += self.scale * (-self.theta * height).exp();
        }
        Batch { samples: vec![Sample { sum, weight, bias: 0.0 }], steps: cycles * self.cycle_steps }
    }
}
