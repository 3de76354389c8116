//! The chance that the queue of a mix of traces and models is over a buffer, by importance sampling.
//!
//! The queue in a typical slot is over a buffer B if, for some t, the t slots up to it brought more than
//! B + t·capacity. A replication draws that past, usually weighted by exp(θ·work in one window), and counts
//! an overflow with its likelihood ratio against the mixture of all the windows. The formulas choose only
//! the windows and tilts, and any choice leaves the estimate unbiased. A share of the draws is not weighted
//! at all, which bounds the ratio.
//!
//! A slot that loses bytes or has late ones also overflows, so the same draws serve those [`shares`]. Loss that is
//! common needs no weights, and has the [`steady`] sampler.

mod fractional;
mod lengths;
mod markov;
mod on_off;
mod phases;
mod renewal;
mod shares;
mod steady;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use rand::Rng as _;

use self::phases::Phases;
use self::shares::{Corners, Losses, Start};
use super::{Measure, Scenario, TIE, Tilt, exact};
use crate::numerics::Rng;
use crate::numerics::slices::running_sums;
use crate::simulate::{BATCH_STEPS, Batch, Sample};
use crate::traffic::Part;

/// The share of replications that are not weighted.
const PLAIN_SHARE: f64 = 0.1;
/// A window's share of the draws is this power of its weight, which is only the formulas' guess.
const FLATTENING: f64 = 0.7;
/// Models are drawn for this multiple of the longest window that matters.
const MARGIN: f64 = 1.5;
/// The largest share of the weight that may lie in windows too long to draw.
const MOST_MISSED: f64 = 0.25;
/// Heavy tails leave a faint trail of windows longer than this many slots, which would take nearly all the work.
const FAINT_FROM: f64 = 2048.0;
/// Up to this share of the weight, that trail is not drawn for models.
const FAINT_SHARE: f64 = 0.01;
/// The most steps in one replication.
const MOST_STEPS: f64 = 1e6;
/// The steps of one look-up in a trace, or of one pass through a slot of a model's path.
const LOOK: f64 = 0.15;
/// A finite buffer has most likely been full or empty within this many of its dominant windows, this many of the
/// times in which it drains, and this many slots. Longer windows are not drawn for loss.
const FORGOTTEN: [f64; 3] = [32.0, 4.0, 64.0];
/// Loss is averaged over the slots in which the spare capacity drains this multiple of 1/θ. Over more, the likelihood
/// ratio would vary too much.
const COUNTED_DRAINS: f64 = 2.5;
/// The most slots that the loss of traces of unlike lengths looks back.
const LONGEST_LOOK: f64 = 1_048_576.0;

/// A buffer and a capacity, in bytes and bytes per slot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Level {
    pub(crate) buffer: f64,
    pub(crate) capacity: f64,
}

/// Why a mix is not simulated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// Overflow builds up over more slots than a model's path may have.
    LongWindows,
    /// One replication would be too much work.
    MuchWork,
}

/// All the sources of one part of a model class.
trait Model: Send + Sync {
    /// Fills `excess` with their excess over 0, 1, … slots, drawn under a tilt or none. Gives the steps taken.
    fn draw(&self, tilt: Option<usize>, excess: &mut [f64], rng: &mut Rng) -> f64;

    /// ln of how much likelier `tilt` makes a path with this `excess` in its window.
    fn ln_ratio(&self, tilt: usize, excess: f64) -> f64;
}

/// What is read from each past.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Reading {
    Overflow,
    Late,
    /// The loss in its last slots.
    Loss(Losses),
    /// The loss in its second half.
    Steady,
}

/// What the replications draw from.
struct Sources {
    traces: Vec<Phases>,
    models: Vec<Box<dyn Model>>,
}

/// One mix, watched at some levels by the same replications.
pub(crate) struct PastSampler {
    /// Each part with its number of sources.
    parts: Vec<(Part, f64)>,
    mean: f64,
    reading: Reading,
    /// Each at least as hard to pass as the one before.
    levels: Vec<Level>,
    /// Their weights are their shares of the draws.
    tilts: Vec<Tilt>,
    /// The longest window that is looked at.
    horizon: f64,
    /// The formulas' guess at the share of the overflow that needs longer windows.
    missed: f64,
    /// Built by the first batch, so that a sampler costs nothing until it runs.
    sources: OnceLock<Sources>,
}

/// The past of one replication.
struct Past {
    /// Where each source of each trace is.
    phases: Vec<Vec<u32>>,
    /// The excess of all models together over 0, 1, … slots; empty if there are none.
    models: Vec<f64>,
    /// The excess of one model, before it is added to that.
    scratch: Vec<f64>,
    corners: Corners,
    steps: f64,
}

impl PastSampler {
    /// A sampler of the measure of the stable `aim`, for which there must be some `tilts`. Except for loss, the
    /// `levels` must have capacities above the mean.
    pub(crate) fn new(aim: &Scenario, levels: Vec<Level>, mut tilts: Vec<Tilt>) -> Result<Self, Obstacle> {
        let mix = &aim.mix;
        let is_cut = aim.measure == Measure::Loss && drop_forgotten(&mut tilts, aim);
        let parts: Vec<(Part, f64)> = mix.parts().map(|(part, count)| (part.clone(), count)).collect();
        let mean = mix.mean();
        let longest = parts.iter().map(|(part, _)| longest_window(part)).fold(f64::INFINITY, f64::min);
        let weight = |tilts: &[Tilt]| tilts.iter().map(|tilt| tilt.weight).sum::<f64>();
        let whole = weight(&tilts);
        tilts.retain(|tilt| tilt.slots <= longest);
        let mut later = whole - weight(&tilts);
        tilts.reverse();
        tilts.retain(|tilt| {
            later += tilt.weight;
            longest.is_infinite() || tilt.slots <= FAINT_FROM || later > FAINT_SHARE * whole
        });
        tilts.reverse();
        let missed = 1.0 - weight(&tilts) / whole;
        if missed > MOST_MISSED {
            return Err(Obstacle::LongWindows);
        }
        let mut horizon = if longest.is_finite() {
            (MARGIN * tilts.iter().map(|tilt| tilt.slots).fold(16.0, f64::max)).min(longest).floor()
        } else {
            exact_horizon(&parts, exact::swing(mix), (levels[0].capacity - mean).max(0.0))
        };
        let reading = match aim.measure {
            Measure::Overflow => Reading::Overflow,
            Measure::Late => Reading::Late,
            Measure::Loss => {
                let counted = counted_slots(&tilts, aim);
                let start = if shared_loop(&parts).is_some() {
                    Start::Full
                } else if longest.is_infinite() {
                    horizon = horizon.min(LONGEST_LOOK);
                    Start::Unknown
                } else if is_cut {
                    Start::Unknown
                } else {
                    Start::Empty
                };
                horizon = (horizon + counted).min(longest);
                Reading::Loss(Losses { start, counted })
            }
        };
        if parts.iter().any(|(part, _)| matches!(part, Part::OnOff(part) if !part.is_markov)) {
            renewal::thin(&mut tilts);
        }
        tilts.iter_mut().for_each(|tilt| tilt.weight = tilt.weight.powf(FLATTENING));
        let scale = (1.0 - PLAIN_SHARE) / weight(&tilts);
        tilts.iter_mut().for_each(|tilt| tilt.weight *= scale);
        let sampler = Self { parts, mean, reading, levels, tilts, horizon, missed, sources: OnceLock::new() };
        if sampler.steps() <= MOST_STEPS { Ok(sampler) } else { Err(Obstacle::MuchWork) }
    }

    /// The number of its levels.
    pub(crate) fn points(&self) -> usize {
        self.levels.len()
    }

    /// Whether no slot brings negative work, so that longer windows bring no less.
    fn is_rising(&self) -> bool {
        !self.parts.iter().any(|(part, _)| matches!(part, Part::Fractional { .. }))
    }

    /// About the steps of one replication.
    fn steps(&self) -> f64 {
        let Level { buffer, capacity } = self.levels[self.levels.len() / 2];
        let spare = capacity - self.mean;
        let jumps = (spare * self.horizon / (buffer + capacity)).ln_1p() * capacity / spare;
        let typical = self.tilts.iter().map(|tilt| tilt.weight * tilt.slots).sum::<f64>();
        let looks = self.tilts.len() as f64
            + match self.reading {
                Reading::Loss(_) => typical,
                Reading::Overflow | Reading::Late if self.is_rising() => jumps,
                Reading::Overflow | Reading::Late | Reading::Steady => self.horizon,
            };
        let steps = |(part, count): &(Part, f64)| match part {
            Part::Trace(_) => count * (phases::DRAW + LOOK * looks) + looks,
            Part::OnOff(part) => {
                let search = if part.is_markov { 0.0 } else { renewal::SLOT * typical };
                count * (on_off::PERIOD * (1.0 + 2.0 * self.horizon / part.periods.cycle()) + search)
                    + LOOK * self.horizon
            }
            Part::Fractional { .. } => fractional::TERM * 2.0 * self.horizon,
        };
        let passes =
            if self.reading == Reading::Steady { self.changes() * self.levels.len() as f64 } else { 0.0 };
        self.parts.iter().map(steps).sum::<f64>() + steady::LEVEL * passes
    }

    /// About how often the rate changes in one past.
    fn changes(&self) -> f64 {
        let in_a_slot = |(part, count): &(Part, f64)| match part {
            Part::OnOff(part) => 2.0 * count / part.periods.cycle(),
            Part::Trace(_) | Part::Fractional { .. } => 1.0,
        };
        self.horizon * self.parts.iter().map(in_a_slot).sum::<f64>().min(1.0)
    }

    fn build(&self) -> Sources {
        let (mut traces, mut models) = (Vec::new(), Vec::<Box<dyn Model>>::new());
        let (tilts, horizon) = (&self.tilts[..], self.horizon as usize);
        for (part, count) in &self.parts {
            match part {
                Part::Trace(looped) => traces.push(Phases::new(looped.clone(), *count as usize, tilts)),
                Part::OnOff(part) => {
                    models.push(Box::new(on_off::Sources::new(part, *count, tilts, horizon)))
                }
                &Part::Fractional { sd, hurst } => {
                    models.push(Box::new(fractional::Noise::new(sd * count.sqrt(), hurst, tilts, horizon)));
                }
            }
        }
        Sources { traces, models }
    }

    /// Some replications, with a sample for each level.
    pub(crate) fn batch(&self, rng: &mut Rng) -> Batch {
        let sources = self.sources.get_or_init(|| self.build());
        let path = vec![0.0; if sources.models.is_empty() { 0 } else { self.horizon as usize + 1 }];
        let phases = vec![Vec::new(); sources.traces.len()];
        let mut past =
            Past { phases, models: path.clone(), scratch: path, corners: Corners::default(), steps: 0.0 };
        // The weight of the replications that pass exactly 0, 1, … levels.
        let (mut passing, mut count) = (vec![0.0; self.levels.len() + 1], 0.0);
        let mut samples = vec![Sample::default(); self.levels.len()];
        while past.steps < BATCH_STEPS {
            let mut left = rng.random::<f64>();
            let tilt = self.tilts.iter().position(|tilt| {
                left -= tilt.weight;
                left < 0.0
            });
            let ratio = self.draw(sources, tilt, &mut past, rng);
            match self.reading {
                Reading::Overflow => passing[self.passed(sources, &mut past, tilt)] += ratio,
                Reading::Late => self.add_lateness(sources, &mut past, tilt, ratio, &mut samples),
                Reading::Loss(losses) => self.add_loss(sources, &mut past, losses, ratio, &mut samples),
                Reading::Steady => self.add_steady_loss(sources, &mut past, &mut samples),
            }
            count += 1.0;
        }
        let sums = running_sums(passing[1..].iter().rev().copied());
        for (sample, passed) in samples.iter_mut().zip(sums.into_iter().rev()) {
            sample.sum += passed;
            sample.weight = count;
            sample.bias += self.missed * sample.sum;
        }
        Batch { samples, steps: past.steps }
    }

    /// Draws `past` under `tilt`, and gives its likelihood ratio.
    fn draw(&self, sources: &Sources, tilt: Option<usize>, past: &mut Past, rng: &mut Rng) -> f64 {
        let mut ln_ratios = vec![0.0; self.tilts.len()];
        for (trace, phases) in sources.traces.iter().zip(&mut past.phases) {
            past.steps += trace.draw(tilt, phases, rng) + LOOK * (phases.len() * self.tilts.len()) as f64;
            ln_ratios.iter_mut().enumerate().for_each(|(k, sum)| *sum += trace.ln_ratio(k, phases));
        }
        past.models.fill(0.0);
        for model in &sources.models {
            past.steps += model.draw(tilt, &mut past.scratch, rng) + LOOK * self.horizon;
            past.models.iter_mut().zip(&past.scratch).for_each(|(sum, excess)| *sum += excess);
            for (k, (sum, tilt)) in ln_ratios.iter_mut().zip(&self.tilts).enumerate() {
                *sum += model.ln_ratio(k, past.scratch[tilt.slots as usize]);
            }
        }
        past.steps += self.tilts.len() as f64 + 4.0 + LOOK * self.levels.len() as f64;
        let tilted: f64 = self.tilts.iter().zip(ln_ratios).map(|(tilt, ln)| tilt.weight * ln.exp()).sum();
        1.0 / (PLAIN_SHARE + tilted)
    }

    /// The work of the last `slots` slots of `past`.
    #[inline]
    fn work(&self, sources: &Sources, past: &mut Past, slots: f64) -> f64 {
        let looks: usize = past.phases.iter().map(Vec::len).sum();
        past.steps += if looks > 0 { 1.0 + LOOK * looks as f64 } else { 0.5 };
        let traces = sources.traces.iter().zip(&past.phases).map(|(trace, at)| trace.excess(slots, at));
        self.mean * slots + past.models.get(slots as usize).unwrap_or(&0.0) + traces.sum::<f64>()
    }

    /// How many levels `past` overflows. Windows are tried from the longest down, and the work of one
    /// clears all the shorter ones that could carry it, so few are looked at.
    fn passed(&self, sources: &Sources, past: &mut Past, tilt: Option<usize>) -> usize {
        let (is_rising, margin, mut passed) = (self.is_rising(), 1.0 + TIE, 0);
        // Gives the longest window that this one leaves open, or `None` once all levels are passed.
        let mut visit = |slots: f64| {
            let work = self.work(sources, past, slots);
            loop {
                let Level { buffer, capacity } = *self.levels.get(passed)?;
                if work <= (buffer + capacity * slots) * margin {
                    let open = if is_rising { ((work - buffer) / capacity).floor() } else { slots };
                    return Some(open.min(slots - 1.0));
                }
                passed += 1;
            }
        };
        // The weighted window passes most levels at once, which lengthens the later jumps.
        let mut next = visit(tilt.map_or(1.0, |tilt| self.tilts[tilt].slots)).and(Some(self.horizon));
        while let Some(slots) = next.filter(|slots| *slots >= 1.0) {
            next = visit(slots);
        }
        passed
    }
}

/// The longest window over which `part` can be drawn.
fn longest_window(part: &Part) -> f64 {
    match part {
        Part::Trace(_) => f64::INFINITY,
        Part::OnOff(part) if part.is_markov => markov::LONGEST,
        Part::OnOff(part) => renewal::longest(part),
        Part::Fractional { .. } => fractional::LONGEST,
    }
}

fn likeliest(tilts: &[Tilt]) -> Option<&Tilt> {
    tilts.iter().max_by(|a, b| a.weight.total_cmp(&b.weight))
}

/// The last slots whose loss is averaged. Near a load of 1, a full buffer loses in few of its slots, so one alone
/// would seldom see any. The tilts suit only those in the later half of their window.
fn counted_slots(tilts: &[Tilt], aim: &Scenario) -> f64 {
    let spare = aim.capacity - aim.mix.mean();
    let suited = |tilt: &Tilt| (COUNTED_DRAINS / (tilt.theta * spare)).min(0.5 * tilt.slots);
    likeliest(tilts).map_or(1.0, suited).floor().max(1.0)
}

/// Leaves out the windows that the finite buffer of `aim` has forgotten, and tells whether there were any.
fn drop_forgotten(tilts: &mut Vec<Tilt>, aim: &Scenario) -> bool {
    let dominant = likeliest(tilts).map_or(1.0, |tilt| tilt.slots);
    let drained = aim.buffer() / (aim.capacity - aim.mix.mean());
    let [windows, drains, slots] = FORGOTTEN;
    let longest =
        if drained > 0.0 { (windows * dominant).max(drains * drained).max(slots) } else { dominant };
    let before = tilts.len();
    tilts.retain(|tilt| tilt.slots <= longest);
    tilts.len() < before
}

/// The slots after which all `parts` repeat, if they are traces of one length.
fn shared_loop(parts: &[(Part, f64)]) -> Option<f64> {
    let length =
        |(part, _): &(Part, f64)| if let Part::Trace(looped) = part { Some(looped.slots()) } else { None };
    let first = length(parts.first()?)?;
    parts.iter().all(|part| length(part) == Some(first)).then_some(first as f64)
}

/// No window longer than this can be the worst for looped traces with this `swing`, on a link with `spare` over their mean.
fn exact_horizon(parts: &[(Part, f64)], swing: f64, spare: f64) -> f64 {
    (swing / spare).ceil().min(shared_loop(parts).unwrap_or(1e15))
}
