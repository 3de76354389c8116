//! Like servers with any laws of gaps and services, arrival by arrival, in independent runs.
//!
//! With many servers the system is never empty, so there are no cycles. A run starts with as many in service as the
//! load keeps busy, each with a residual time, and is watched once it has had time to forget that.

mod pools;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::sync::Arc;

pub(crate) use self::pools::Pools;
use super::sampler::Sampler;
use super::{BATCH_STEPS, Batch, Estimate, Sample};
use crate::law::{Law, Tail};
use crate::model::classical::Station;
use crate::numerics::monotone::least_float;
use crate::numerics::quadrature::integrate;
use crate::numerics::special::ln_gamma;
use crate::numerics::{Rng, grid};
use crate::units::round;

/// The shortest simulation sees a time of this rarity a few times.
const RARE: f64 = 3e-6;
/// A run warms up for this many times the arrivals in which the queue forgets its past, and is watched for so many
/// times that. The fewest that it watches take about [`BATCH_STEPS`].
const RELAXATIONS: f64 = 10.0;
const WATCHED: f64 = 2.0;
const STEPS_EACH: f64 = 2.5;
/// The most arrivals of a warm-up.
const LONGEST_WARM_UP: f64 = 1e6;
/// The least target of a search, and the misses that a run would see at its target.
pub(crate) const LEAST_TARGET: f64 = 1e-4;
const MISSES: f64 = 20.0;

/// The share of the waits that exceed their 99th percentile.
pub(crate) const BEYOND_P99: f64 = 0.01;

/// The places of a station's first points. Those of its thresholds follow.
pub(crate) const BLOCKING: usize = 0;
pub(crate) const MEAN_WAIT: usize = 1;
/// The share of all arrivals that are turned away or exceed the first wait that is asked about.
pub(crate) const MISSED: usize = 2;
/// The share that a target is about, plus the target. So it has an interval even where no miss is seen.
const MARGIN: usize = 3;
const WAITING: usize = 4;

/// The most that may be turned away, or also wait too long.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub(crate) share: f64,
    pub(crate) counts_waits: bool,
}

/// What the stations with the same two laws share.
pub(crate) struct Draws {
    gaps: Sampler,
    services: Sampler,
    gap: Seen,
    service: Seen,
}

impl Draws {
    pub(crate) fn new(Station { gap, service, .. }: &Station) -> Self {
        Self {
            gaps: Sampler::new(gap),
            services: Sampler::new(service),
            gap: Seen::of(gap),
            service: Seen::of(service),
        }
    }
}

/// One station as it is simulated.
pub(crate) struct Runs {
    pub(crate) station: Station,
    draws: Arc<Draws>,
    /// The waits that are asked about.
    asked: Vec<f64>,
    /// The rising waits that are counted against: 0, those, and perhaps a grid over the whole tail.
    pub(crate) thresholds: Vec<f64>,
    target: Option<Target>,
    /// The arrivals of the warm-up.
    warm_up: f64,
    /// The chance that services too long to be seen have overloaded the station.
    stuck: f64,
    /// The share of the mean wait that such services may cause.
    unseen_wait: f64,
}

/// A law without the times that are too rare for a run.
struct Seen {
    /// The longest time that is kept.
    end: f64,
    /// The share of the mean that is left out, and that of the second moment.
    lost: f64,
    lost_square: f64,
    /// The second moment over the square of the whole mean.
    square: f64,
}

impl Seen {
    fn of(law: &Law) -> Self {
        const DEPTH: f64 = 40.0;
        let mean = law.mean();
        let end = least_float(|time| law.sf(time) <= RARE, 0.0, f64::MAX);
        let top = (end / mean).ln();
        let edges = [top - DEPTH, top - 8.0, top - 2.0, top];
        let square = integrate(|u| 2.0 * (2.0 * u).exp() * law.sf(mean * u.exp()), &edges, 1e-6);
        let lost_square = law.scv().map_or(1.0, |scv| (1.0 - square / (1.0 + scv)).max(0.0));
        Self { end, lost: law.residual_sf(end), lost_square, square }
    }

    fn variance(&self) -> f64 {
        (self.square - (1.0 - self.lost).powi(2)).max(0.0)
    }
}

impl Runs {
    /// Those of the stable `station`. Without a `target`, its chance to exceed each of `asked` is to be precise.
    pub(crate) fn new(station: &Station, draws: &Arc<Draws>, asked: &[f64], target: Option<Target>) -> Self {
        let Draws { gap, service, .. } = draws.as_ref();
        let Station { servers, room, .. } = *station;
        // Without its rarest gaps, the load is higher.
        let load = station.load() / (1.0 - gap.lost);
        let variance = gap.variance() + service.variance();
        let drifting = if load < 1.0 { variance / (1.0 - load).powi(2) } else { f64::INFINITY };
        let filling = (variance / (1.0 - load).powi(2)).max(load * room / (load - 1.0));
        let crossing = room * room / variance;
        let queue = if room.is_finite() { filling.min(crossing.max(room)) } else { drifting };
        let turnover = station.offered().max(1.0) * service.square.clamp(1.0, RELAXATIONS);
        let warm_up = RELAXATIONS * (queue + turnover + gap.square);

        // It takes so many endless services to leave too few servers for the rest.
        let needed = Self::spare(station);
        let backlog = if room.is_finite() { 1.0 } else { (1.0 - station.load()).recip() };
        let endless = station.offered().min(servers) * service.lost;
        let stuck = (needed * endless.ln() - ln_gamma(needed + 1.0)).exp() * backlog;
        let unseen_wait = if room.is_finite() && service.lost_square < 0.5 {
            0.0
        } else {
            service.lost_square.powf(needed)
        };

        let runs = Self {
            station: station.clone(),
            draws: Arc::clone(draws),
            asked: asked.to_vec(),
            thresholds: vec![0.0],
            target,
            warm_up,
            stuck: if stuck > RARE { stuck.min(1.0) } else { 0.0 },
            unseen_wait,
        };
        runs.counting(asked.to_vec())
    }

    fn counting(mut self, waits: Vec<f64>) -> Self {
        self.thresholds.extend(waits);
        self.thresholds.sort_by(f64::total_cmp);
        self.thresholds.dedup();
        self
    }

    /// With thresholds over the whole tail: in even ratios, and in even steps around the wait of a full room.
    pub(crate) fn with_tail(self) -> Self {
        const RATIOS: usize = 160;
        const STEPS: usize = 40;
        let Draws { gap, service, .. } = self.draws.as_ref();
        let (station, variance) = (&self.station, gap.variance() + service.variance());
        let turn = station.service.mean() / station.servers;
        let (full, spread) =
            (station.room * turn, 4.0 * turn * (station.room * service.variance().max(0.1)).sqrt());
        let drifting = 16.0 * turn * variance.max(0.1) / (1.0 - station.load()).max(0.0);
        let longest = drifting.min(4.0 * (full + spread)).max(service.end).max(turn);
        let mut waits = grid::log(turn / 32.0, longest, RATIOS);
        if full.is_finite() {
            waits.extend(grid::lin((full - spread).max(0.0), full + spread, STEPS));
        }
        self.counting(waits.into_iter().map(|wait| round(wait, 3)).collect())
    }

    pub(crate) fn has_tail(&self) -> bool {
        self.thresholds.len() > self.asked.len() + 1
    }

    /// The place of the chance to exceed `wait`, which is one of the thresholds.
    pub(crate) fn place_of(&self, wait: f64) -> usize {
        WAITING + self.thresholds.partition_point(|threshold| *threshold < wait)
    }

    /// Whether the chance to exceed `wait` is known to be at most `share`, which is not small. That holds too if runs
    /// have been made and none saw such a wait.
    pub(crate) fn is_surely_below(&self, estimates: &[Estimate], wait: f64, share: f64) -> bool {
        let place = self.place_of(wait);
        estimates[place].numbers()[2] <= share || Self::is_unseen(estimates, place)
    }

    /// Whether runs have been made, and none saw what the point `place` counts.
    pub(crate) fn is_unseen(estimates: &[Estimate], place: usize) -> bool {
        estimates[place] == Estimate::Unseen && matches!(estimates[MARGIN], Estimate::Settled { .. })
    }

    /// What is added to the share at [`MARGIN`].
    fn shift(&self) -> f64 {
        self.target.map_or(1.0, |target| target.share)
    }

    /// The share that the target is about, and the ends of its interval, or NaN for each.
    pub(crate) fn judged(&self, estimates: &[Estimate]) -> [f64; 3] {
        let [value, low, high] = estimates[MARGIN].numbers().map(|sum| sum - self.shift());
        // What rounding leaves of the shift is no miss.
        let floor = 1e-9 * self.shift();
        [value, low, high + self.stuck].map(|share| if share < floor { 0.0 } else { share.clamp(0.0, 1.0) })
    }

    /// Whether its `estimates` are good enough: to tell if it meets its target, or else at all that is asked.
    /// What the first million arrivals never show would not become precise within any usual budget.
    fn is_precise(&self, estimates: &[Estimate], precision: f64) -> bool {
        if let Some(target) = self.target {
            let [_, low, high] = self.judged(estimates);
            return high <= target.share
                || low > target.share
                || high - self.stuck - low <= 2.0 * precision * target.share;
        }
        let room = self.station.room;
        let has_percentile = || {
            let mut tail = estimates[WAITING..].iter().skip_while(|share| share.numbers()[2] > BEYOND_P99);
            tail.next().is_none_or(|share| *share != Estimate::Unsettled)
        };
        if Self::can_tell_mean(&self.station) && room.is_infinite() && !has_percentile() {
            return false;
        }
        let waits = self.asked.iter().map(|wait| self.place_of(*wait));
        let waits =
            waits.chain(Self::can_tell_mean(&self.station).then_some(MEAN_WAIT)).filter(|_| room > 0.0);
        waits
            .chain(room.is_finite().then_some(BLOCKING))
            .all(|point| estimates[point].half_width() <= precision || Self::is_unseen(estimates, point))
    }

    /// The servers that could be taken away before the rest are overloaded, and one more.
    fn spare(station: &Station) -> f64 {
        (station.servers - round(station.offered(), 14)).ceil().max(1.0)
    }

    /// The order below which the wait has moments. A long wait needs so many long services at once that the other
    /// servers are overloaded.
    pub(crate) fn moments(station: &Station) -> f64 {
        let index =
            |law: &Law| if let Tail::Power { index, .. } = law.tail() { index } else { f64::INFINITY };
        let (service, spare) = (index(&station.service), Self::spare(station));
        if station.room.is_finite() {
            return f64::INFINITY;
        }
        if round(station.offered(), 14).fract() != 0.0 {
            return spare * (service - 1.0);
        }
        // A whole load leaves the others just full. The queue then grows like a root of the time, unless one more sticks.
        let root = service.min(index(&station.gap)).min(2.0);
        (spare * root).min(spare + 1.0) * (service - 1.0)
    }

    /// Whether the runs' mean waits have a variance. One long wait comes with a like number of others.
    pub(crate) fn can_tell_mean(station: &Station) -> bool {
        Self::moments(station) > 3.0
    }

    /// Whether a run of a bearable length forgets its start.
    pub(crate) fn is_feasible(&self) -> bool {
        self.warm_up <= LONGEST_WARM_UP
    }

    /// The arrivals that a run watches.
    fn watched(&self) -> f64 {
        (WATCHED * self.warm_up).max(BATCH_STEPS / STEPS_EACH).max(MISSES / self.shift()).ceil()
    }

    /// The work of a run.
    fn steps(&self) -> f64 {
        let busy = self.station.offered().min(self.station.servers);
        (self.warm_up + self.watched()) * (STEPS_EACH + 0.25 * (1.0 + busy).log2())
    }

    fn points(&self) -> usize {
        WAITING + self.thresholds.len()
    }

    /// One run. The times are not negative, so their bits are in their order.
    fn batch(&self, rng: &mut Rng) -> Batch {
        let Station { servers, room, .. } = self.station;
        let busy = self.station.offered().min(servers) as usize;
        let mut ends: BinaryHeap<_> =
            (0..busy).map(|_| Reverse(self.draws.services.residual(rng).to_bits())).collect();
        let (mut starts, mut exceeding) = (VecDeque::new(), vec![0.0; self.thresholds.len() + 1]);
        let watched = self.watched();
        let mut last_end = ends.iter().map(|end| f64::from_bits(end.0)).fold(0.0, f64::max);
        let (mut now, mut refused, mut waited) = (0.0, 0.0, 0.0);
        for number in -(self.warm_up as i64)..watched as i64 {
            now += self.draws.gaps.draw(rng);
            if now >= last_end {
                // An empty system starts its clock anew, so that a very long gap costs the later times no digits.
                ends.clear();
                starts.clear();
                (now, last_end) = (0.0, 0.0);
            }
            let first_free = ends.peek().map_or(f64::INFINITY, |end| f64::from_bits(end.0));
            let is_added = first_free > now && (ends.len() as f64) < servers;
            let start = if is_added { now } else { first_free.max(now) };
            if start > now && room.is_finite() {
                while starts.front().is_some_and(|start| *start <= now) {
                    starts.pop_front();
                }
                if starts.len() as f64 >= room {
                    refused += f64::from(number >= 0);
                    continue;
                }
                starts.push_back(start);
            }
            let end = start + self.draws.services.draw(rng);
            last_end = last_end.max(end);
            if is_added {
                ends.push(Reverse(end.to_bits()));
            } else if let Some(mut first) = ends.peek_mut() {
                *first = Reverse(end.to_bits());
            }
            if start > now && number >= 0 {
                waited += start - now;
                exceeding[self.thresholds.partition_point(|threshold| *threshold < start - now)] += 1.0;
            }
        }
        Batch { samples: self.samples(watched, refused, waited, &exceeding), steps: self.steps() }
    }

    fn samples(&self, watched: f64, refused: f64, waited: f64, exceeding: &[f64]) -> Vec<Sample> {
        let admitted = watched - refused;
        let is_limited = self.station.room.is_finite();
        let sample = |sum: f64, weight: f64, bias: f64| Sample { sum, weight, bias };
        let stuck = self.stuck;
        let late: f64 = exceeding[self.place_of(self.asked[0]) - WAITING + 1..].iter().sum();
        let judged =
            if self.target.is_some_and(|target| target.counts_waits) { refused + late } else { refused };
        let mut samples = vec![
            sample(refused, watched, if is_limited { stuck * watched } else { 0.0 }),
            sample(waited, admitted, waited * self.unseen_wait / (1.0 - self.unseen_wait).max(RARE)),
            sample(refused + late, watched, stuck * watched),
            sample(judged + self.shift() * watched, watched, 0.0),
        ];
        let mut longer: f64 = exceeding.iter().sum();
        for count in &exceeding[..self.thresholds.len()] {
            longer -= count;
            samples.push(sample(longer, admitted, stuck * if is_limited { longer } else { admitted }));
        }
        samples
    }
}
