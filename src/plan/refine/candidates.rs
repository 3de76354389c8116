//! The candidate answers to one question, and the samplers that would judge them.
//!
//! The formulas can be far off, so the candidates reach well past their range. A sampler costs nothing until
//! the search comes to it.

use super::Skip;
use super::ladder::{Evidence, Rung};
use crate::numerics::grid;
use crate::numerics::slices::sort_by;
use crate::plan::sampling::{Level, PastSampler};
use crate::plan::{Answer, Formulas, Measure, Method, Scenario, Tilt, Unknown, exact};

// Links and buffers. Their *headroom* is what they have over the least that there can be: about the mean rate, or 0.

/// The highest candidate meets this share of the target by the cautious formula.
const HARDER_TARGET: f64 = 5e-3;
/// It also has this multiple of the headroom at the top of the formulas' range.
const PAST_THE_RANGE: f64 = 1.4;
/// For a share of bytes it has at most this multiple, since loss near a load of 1 falls very slowly with the buffer.
const FAR_PAST_THE_RANGE: f64 = 4.0;
/// The highest band starts at this share of the headroom at the bottom of that range.
const UNDER_THE_RANGE: f64 = 0.5;
/// The candidates in the highest band.
const LEVELS: usize = 200;
/// That band spans at most this factor in headroom.
const SPAN: f64 = 16.0;
/// The most bands below it. Each has half the candidates, and spans the root of that factor.
const LOWER_BANDS: usize = 5;
/// No further band is added once the headroom is under this share of the mean rate.
const LEAST_HEADROOM: f64 = 0.002;
/// If even the highest candidate has less headroom than this share of the mean rate, nothing is left to narrow.
const NO_HEADROOM: f64 = 1e-6;
/// A plain run of loss takes every level through every slot, and so judges only one candidate in this many.
const STEADY_STRIDE: usize = 4;

// Numbers of sources.

/// The candidates above the formulas' answer.
const COUNTS_ABOVE: usize = 32;
/// The candidates below it.
const COUNTS_BELOW: usize = 8;
/// The first step from that answer, as a share of the formulas' range.
const FIRST_STEP: f64 = 0.25;
/// The ratio of each step to the one before.
const STEP_GROWTH: f64 = 1.3;
/// The longest step, as a share of the count.
const LONGEST_STEP: f64 = 0.2;

// Tilts.

/// The tilts aim at the first of these shares of the overflowing excess that the traffic can reach.
const REACHES: [f64; 3] = [0.98, 0.9, 0.75];
/// With no more windows than this, each is also tilted towards a lower level.
const FEW_WINDOWS: usize = 16;
/// That level, as a share of the first.
const LOWER_REACH: f64 = 0.8;
/// The weight of its tilts, beside the others'.
const LOWER_WEIGHT: f64 = 0.3;

/// Rising links or buffers that one sampler judges together.
struct Band {
    values: Vec<f64>,
    /// The value whose overflow the sampler is tilted towards.
    aim: f64,
    /// Whether the formulas' answer lies in it, so that the search cannot do without it.
    is_needed: bool,
}

/// Chooses the candidates of one question.
pub(super) struct Candidates<'a, 'b> {
    pub(super) unknown: Unknown,
    pub(super) given: &'a Scenario,
    /// The formulas' answer.
    pub(super) bracket: Answer,
    pub(super) formulas: &'a mut Formulas<'b>,
    pub(super) samplers: Vec<PastSampler>,
    /// Where the next sampler's estimates start. Each has a point of its own, and then one for each of its levels.
    pub(super) next_point: usize,
}

impl Candidates<'_, '_> {
    /// The candidates, from the one that overflows most.
    pub(super) fn rungs(&mut self) -> Result<Vec<Rung>, Skip> {
        match self.unknown {
            Unknown::Overflow => self.sample(&[self.given.target], self.given.target),
            Unknown::Sources => self.counts(),
            Unknown::Link => self.amounts(self.given.least_capacity(), self.given.mix.peak()),
            Unknown::Buffer => self.amounts(0.0, f64::INFINITY),
        }
    }

    /// Rungs for links or buffers from `floor`, where the queue is taken to overflow, to `ceiling`, where it cannot.
    fn amounts(&mut self, floor: f64, ceiling: f64) -> Result<Vec<Rung>, Skip> {
        let harder = self.given.with(Unknown::Overflow, self.given.target * HARDER_TARGET);
        let cautious =
            self.formulas.estimate(self.unknown, &harder).map_or(f64::NAN, |(_, [.., cautious])| cautious);
        let past = |multiple: f64| floor + multiple * (self.bracket.high - floor);
        let is_capped = self.given.measure != Measure::Overflow && self.bracket.high > floor;
        let cautious = if is_capped { cautious.min(past(FAR_PAST_THE_RANGE)) } else { cautious };
        let highest = cautious.max(past(PAST_THE_RANGE)).min(ceiling);
        let headroom = highest - floor;
        if !(headroom > NO_HEADROOM * floor && headroom.is_finite()) {
            return Err(Skip::NoAim);
        }
        let mut rungs = Vec::new();
        for band in self.bands(floor, headroom) {
            let (risky, safe) = self.split_at_safety(&band.values);
            match self.sample(risky, band.aim) {
                Ok(lower) => rungs = lower.into_iter().chain(safe).chain(rungs).collect(),
                Err(skip) if band.is_needed => return Err(skip),
                Err(_) => {}
            }
        }
        if rungs.first().is_none_or(|rung| rung.value > floor) {
            rungs.insert(0, Rung::known(floor, 1.0));
        }
        rungs.extend(ceiling.is_finite().then_some(Rung::known(ceiling, 0.0)));
        Ok(rungs)
    }

    /// The bands from the headroom `top` down. Each ends where the one before it starts.
    fn bands(&self, floor: f64, top: f64) -> Vec<Band> {
        let guess = self.bracket.value - floor;
        let mut from = (UNDER_THE_RANGE * (self.bracket.low - floor)).max(top / SPAN);
        let mut to = top;
        let mut headrooms = grid::log(from, to, LEVELS + 1);
        let mut bands = Vec::new();
        loop {
            let is_lowest = bands.len() == LOWER_BANDS || from < LEAST_HEADROOM * floor;
            if is_lowest && self.unknown == Unknown::Buffer {
                headrooms.insert(0, 0.0);
            }
            let is_needed = guess <= to && (guess >= from || is_lowest);
            let aim = floor + if is_needed { guess.max(from) } else { (from * to).sqrt() };
            bands.push(Band {
                values: headrooms.iter().map(|headroom| floor + headroom).collect(),
                aim,
                is_needed,
            });
            if is_lowest {
                return bands;
            }
            to = from;
            from /= SPAN.sqrt();
            headrooms = grid::log(from, to, LEVELS / 2 + 1);
            headrooms.pop();
        }
    }

    /// Rungs for falling numbers of sources, each with a sampler of its own.
    fn counts(&mut self) -> Result<Vec<Rung>, Skip> {
        let unstable = self.formulas.solve(Method::Mean, Unknown::Sources, self.given) + 1.0;
        let mut counts = vec![0.0, 1.0, unstable];
        counts.extend(self.walk(1.0, unstable).take(COUNTS_ABOVE));
        counts.extend(self.walk(-1.0, unstable).take(COUNTS_BELOW));
        counts.retain(|count| *count <= unstable);
        sort_by(&mut counts, |count| -count);
        counts.dedup();

        let (risky, safe) = self.split_at_safety(&counts);
        let mut rungs = Vec::new();
        for &count in risky {
            let scenario = self.given.with(Unknown::Sources, count);
            let may_be_exact = count <= 1.0 || count == unstable;
            // The load alone shows that a count misses the target, and by how much does not matter.
            let exact = if scenario.is_viable() {
                may_be_exact.then(|| exact::share(&scenario)).flatten()
            } else {
                Some(1.0)
            };
            match exact.map_or_else(
                || self.sample(&[count], count),
                |overflow| Ok(vec![Rung::known(count, overflow)]),
            ) {
                Ok(rung) => rungs.extend(rung),
                Err(skip @ Skip::Obstacle(_)) if count == self.bracket.value => return Err(skip),
                Err(_) => {}
            }
        }
        rungs.extend(safe);
        Ok(rungs)
    }

    /// Counts from the formulas' answer up or down, by `direction`, in growing steps, short of 0 and of `unstable`.
    fn walk(&self, direction: f64, unstable: f64) -> impl Iterator<Item = f64> {
        // A count changes by at least 1, so a step under a half would only delay the growth.
        let mut step = (FIRST_STEP * (self.bracket.high - self.bracket.low)).max(0.5);
        let next = move |count: &f64| {
            let change = step.min(LONGEST_STEP * count).round().max(1.0);
            step *= STEP_GROWTH;
            Some(count + direction * change)
        };
        let counts = std::iter::successors(Some(self.bracket.value.max(1.0)), next);
        counts.take_while(move |count| *count > 0.0 && *count < unstable)
    }

    /// Those of `values`, each safer than the one before, that can overflow at all, and the first that cannot.
    fn split_at_safety<'v>(&self, values: &'v [f64]) -> (&'v [f64], Option<Rung>) {
        let is_risky = |value: &f64| exact::share(&self.given.with(self.unknown, *value)) != Some(0.0);
        // Each look may play a whole trace, and usually even the last is risky.
        let risky =
            if values.last().is_some_and(is_risky) { values.len() } else { values.partition_point(is_risky) };
        (&values[..risky], values.get(risky).map(|value| Rung::known(*value, 0.0)))
    }

    /// Rungs for `values`, which have the same mix as `aim`, from one sampler that suits it.
    fn sample(&mut self, values: &[f64], aim: f64) -> Result<Vec<Rung>, Skip> {
        if values.is_empty() {
            return Ok(Vec::new());
        }
        let aim = self.given.with(self.unknown, aim);
        let (sampler, values) = self.sampler(values, &aim)?;
        self.samplers.push(sampler);

        let stream = self.next_point;
        self.next_point += 1 + values.len();
        let rung = |(&value, point): (&f64, usize)| {
            let is_count = self.unknown == Unknown::Sources;
            let is_safe = if is_count { value <= self.bracket.low } else { value >= self.bracket.high };
            Rung { value, evidence: Evidence::Simulated { stream, point, is_safe } }
        };
        Ok(values.iter().zip(stream + 1..).map(rung).collect())
    }

    /// A sampler for `aim`, and those of `values` that it judges. It is tilted, unless loss is common there.
    fn sampler(&mut self, values: &[f64], aim: &Scenario) -> Result<(PastSampler, Vec<f64>), Skip> {
        if aim.measure == Measure::Loss && self.formulas.is_loss_common(aim) {
            let is_kept = |place: &usize| place.is_multiple_of(STEADY_STRIDE) || place + 1 == values.len();
            let fewer: Vec<f64> = (0..values.len()).filter(is_kept).map(|place| values[place]).collect();
            match PastSampler::steady(&aim.mix, self.levels(&fewer), self.formulas.settling(aim)) {
                Ok(sampler) => return Ok((sampler, fewer)),
                Err(obstacle) if !aim.is_stable() => return Err(Skip::Obstacle(obstacle)),
                Err(_) => {}
            }
        }
        let tilts = self.tilts(aim).ok_or(Skip::NoAim)?;
        let sampler = PastSampler::new(aim, self.levels(values), tilts).map_err(Skip::Obstacle)?;
        Ok((sampler, values.to_vec()))
    }

    fn levels(&self, values: &[f64]) -> Vec<Level> {
        let scenarios = values.iter().map(|value| self.given.with(self.unknown, *value));
        scenarios.map(|scenario| Level { buffer: scenario.buffer(), capacity: scenario.capacity }).collect()
    }

    /// Tilts towards a level a little under that of `aim`, if the traffic can come near it.
    fn tilts(&mut self, aim: &Scenario) -> Option<Vec<Tilt>> {
        let mut tries = REACHES.into_iter().map(|reach| (reach, self.formulas.tilts(aim, reach)));
        let (reach, mut tilts) = tries.find(|(_, tilts)| !tilts.is_empty())?;
        if tilts.len() <= FEW_WINDOWS {
            let lower = self.formulas.tilts(aim, LOWER_REACH * reach);
            tilts.extend(lower.into_iter().map(|tilt| Tilt { weight: LOWER_WEIGHT * tilt.weight, ..tilt }));
        }
        Some(tilts)
    }
}
