//! Plain simulation of a buffer fed by any on-off sources.
//!
//! By Loynes (1962), the content now is the largest net input over any stretch of the past. A replication
//! starts every source in its steady state and looks back as far as a horizon, so replications are
//! independent, and each is too low only if an older stretch had more. No one horizon suits all laws and
//! levels, so there is a stream for each of several.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::numerics::Rng;
use crate::simulate::sampler::{Sampler, uniform};
use crate::simulate::{BATCH_STEPS, Batch, Estimate, Estimator, Sample};
use crate::traffic::OnOff;

/// The horizons, in mean numbers of cycles of all sources together.
const HORIZONS: [f64; 8] = [16.0, 64.0, 256.0, 1024.0, 4096.0, 16_384.0, 65_536.0, 262_144.0];
/// A replication is given up after this many switches.
const MOST_SWITCHES: f64 = 2e6;
/// Times and rates further apart than this would lose too many digits in one sum.
const WIDEST_RATIO: f64 = 1e10;

/// By how much a source that stays on raises the mean input.
fn surge(source: &OnOff) -> f64 {
    source.peak * source.periods.off.mean() / source.periods.cycle()
}

/// The estimator. Each stream has a point for every level; [`Loynes::best`] chooses among them.
pub(crate) struct Loynes {
    /// Each with its number of sources.
    classes: Vec<(OnOff, u32)>,
    /// Of each class's off and on times.
    samplers: Vec<[Sampler; 2]>,
    link: f64,
    /// The link's rate less the mean input.
    spare: f64,
    levels: Vec<f64>,
    pub(super) horizons: Vec<f64>,
    pub(super) batch_steps: f64,
}

/// What one look into the past saw.
struct Path {
    highest: f64,
    /// Whether the net input over the whole horizon was negative, as it is on average.
    has_drained: bool,
    switches: f64,
}

/// The time of a source's next switch, its class, and whether it is on. Positive floats order as their bits.
type Switch = Reverse<(u64, usize, bool)>;

impl Loynes {
    /// The most sources that can be simulated.
    pub(crate) const MOST_SOURCES: f64 = 30_000.0;

    /// The estimator for a stable `link`, unless the sources are too many or their scales too far apart.
    pub(crate) fn new(classes: Vec<(OnOff, u32)>, link: f64, levels: Vec<f64>) -> Option<Self> {
        let total = |part: fn(&OnOff) -> f64| -> f64 {
            classes.iter().map(|(class, count)| f64::from(*count) * part(class)).sum()
        };
        let (count, frequency) = (total(|_| 1.0), total(|class| class.periods.cycle().recip()));
        let spare = link - total(|class| class.peak * class.periods.p_on());
        let periods = classes.iter().map(|(class, _)| class.periods.shorter());
        let longest = WIDEST_RATIO * periods.fold(f64::INFINITY, f64::min);
        let horizons = HORIZONS.iter().filter(|&&cycles| cycles >= count).map(|cycles| cycles / frequency);
        let horizons: Vec<f64> = horizons.filter(|&horizon| horizon <= longest).collect();
        let samplers = classes
            .iter()
            .map(|(class, _)| [&class.periods.off, &class.periods.on].map(Sampler::new))
            .collect();
        let rounding = total(|class| class.peak) / WIDEST_RATIO;
        let is_resolved = spare >= rounding && (total(|class| class.peak) - link).abs() >= rounding;
        (count <= Self::MOST_SOURCES && is_resolved && !horizons.is_empty()).then_some(Self {
            classes,
            samplers,
            link,
            spare,
            levels,
            horizons,
            batch_steps: BATCH_STEPS,
        })
    }

    /// For each of so many `levels`, the estimate of the horizon with the narrowest interval.
    pub(crate) fn best(estimates: &[Estimate], levels: usize) -> Vec<Estimate> {
        (0..levels)
            .map(|level| estimates[Self::best_stream(estimates, levels, level) * levels + level])
            .collect()
    }

    fn best_stream(estimates: &[Estimate], levels: usize, level: usize) -> usize {
        let rank = |stream: usize| {
            let estimate = estimates[stream * levels + level];
            (estimate.half_width(), estimate == Estimate::Unseen)
        };
        (1..estimates.len() / levels).fold(0, |best, next| if rank(next) < rank(best) { next } else { best })
    }

    fn look_back(&self, horizon: f64, next: &mut BinaryHeap<Switch>, rng: &mut Rng) -> Path {
        let mut rate = -self.link;
        next.clear();
        for (index, (class, count)) in self.classes.iter().enumerate() {
            for _ in 0..*count {
                let is_on = uniform(rng) <= class.periods.p_on();
                let age = self.samplers[index][usize::from(is_on)].residual(rng);
                rate += if is_on { class.peak } else { 0.0 };
                next.push(Reverse((age.to_bits(), index, is_on)));
            }
        }
        let mut switches = next.len() as f64;
        let (mut now, mut net, mut highest) = (0.0, 0.0, 0.0_f64);
        // A rate that is 0 but for rounding must not count as a rise.
        let least_rate = 1e-12 * self.link;
        while let Some(mut first) = next.peek_mut() {
            let Reverse((bits, index, was_on)) = *first;
            let time = f64::from_bits(bits).min(horizon);
            net += if rate.abs() > least_rate { rate * (time - now) } else { 0.0 };
            (now, highest) = (time, highest.max(net));
            if now == horizon || switches >= MOST_SWITCHES {
                break;
            }
            let peak = self.classes[index].0.peak;
            rate += if was_on { -peak } else { peak };
            let length = self.samplers[index][usize::from(!was_on)].draw(rng);
            *first = Reverse(((now + length).to_bits(), index, !was_on));
            switches += 1.0;
        }
        Path { highest, has_drained: now == horizon && net < 0.0, switches }
    }

    /// The chance that one on period older than the horizon still fills the buffer, by Pakes's (1975)
    /// asymptote. It can matter though no replication meets such a period.
    fn one_old_period(&self, horizon: f64) -> f64 {
        let chance = |(class, count): &(OnOff, u32)| {
            let outlasts = class.periods.on.residual_sf(self.spare * horizon / surge(class));
            f64::from(*count) * class.periods.p_on() * surge(class) / self.spare * outlasts
        };
        self.classes.iter().filter(|(class, _)| surge(class) > self.spare).map(chance).sum()
    }
}

impl Estimator for Loynes {
    fn streams(&self) -> Vec<usize> {
        vec![self.levels.len(); self.horizons.len()]
    }

    fn batch(&self, stream: usize, rng: &mut Rng) -> Batch {
        let horizon = self.horizons[stream];
        let mut next = BinaryHeap::new();
        let (mut over, mut weight, mut undrained, mut steps) = (vec![0.0; self.levels.len()], 0.0, 0.0, 0.0);
        while steps < self.batch_steps {
            let path = self.look_back(horizon, &mut next, rng);
            for (count, &level) in over.iter_mut().zip(&self.levels) {
                *count += f64::from(path.highest > level);
            }
            weight += 1.0;
            undrained += f64::from(!path.has_drained);
            steps += path.switches * (1.5 + 0.5 * (next.len() as f64).log2());
        }
        // A surge under way now stands for all those whose backlog would not yet have drained.
        let lingering =
            1.0 + self.classes.iter().map(|(class, _)| surge(class)).fold(0.0, f64::max) / self.spare;
        let bias = lingering * undrained + weight * self.one_old_period(horizon);
        Batch { samples: over.into_iter().map(|sum| Sample { sum, weight, bias }).collect(), steps }
    }

    /// Only the horizons that lead at some level go on, and the next longer ones, which may overtake them.
    fn is_precise(&self, stream: Range<usize>, estimates: &[Estimate], precision: f64) -> bool {
        let count = self.levels.len();
        let widths: Vec<f64> = Self::best(estimates, count).into_iter().map(Estimate::half_width).collect();
        let settled = (0..count).filter(|&level| widths[level].is_finite());
        let Some(highest) = settled.max_by(|&a, &b| self.levels[a].total_cmp(&self.levels[b])) else {
            return false;
        };
        (0..count).filter(|&level| widths[level] > precision).all(|level| {
            let guide = if widths[level].is_finite() { level } else { highest };
            let leader = Self::best_stream(estimates, count, guide);
            !(leader..=leader + 1).contains(&(stream.start / count))
        })
    }
}
