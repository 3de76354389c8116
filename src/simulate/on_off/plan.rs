//! Which stages and horizons to simulate, and how often. Nothing here is costly: tables wait for their first run.

use super::stage::{COUNTING_STEPS, Stage};
use super::tilt::{ON, Tilts};
use crate::model::many_sources::Source;
use crate::model::many_sources::horizons::{Horizon, Horizons, Multiplexer};
use crate::numerics::slices::running_sums;

/// The most steps of one run, and of the average run.
const LONGEST_RUN: f64 = 1e7;
const LONGEST_MEAN_RUN: f64 = 2e6;
/// A point is tried only if the budget would pay for this many of its runs.
const LEAST_RUNS: f64 = 4000.0;
/// Below exp(−this), weights leave the range of a float.
const DEEPEST: f64 = 600.0;
/// Times whose bound is below the largest by this factor times the precision are not worth a horizon.
const NEGLIGIBLE: f64 = 0.004;
/// A point is given up if the times that are out of reach have this share of the largest bound.
const MOST_LEFT_OUT: f64 = 0.05;

/// The plan for one multiplexer.
pub(super) struct Point {
    pub(super) link: Multiplexer,
    pub(super) stages: Vec<Stage>,
    /// The running sums of the stages' chances, up to 1.
    pub(super) chances: Vec<f64>,
    /// The expected steps of a run.
    pub(super) steps: f64,
    /// The bounds of the stages that are not run, added up.
    pub(super) left_out: f64,
}

/// The times above `from` and up to `to`, which take the tilt of `horizon`.
struct Band {
    from: f64,
    to: f64,
    horizon: Horizon,
}

/// Collects the points of one kind of source, which share their tilts.
pub(crate) struct Planner<'a> {
    source: &'a Source,
    horizons: Horizons<'a>,
    /// The e-folds below the largest bound at which times become negligible.
    depth: f64,
    most_steps: f64,
    pub(super) tilts: Tilts,
    pub(super) points: Vec<Point>,
}

impl<'a> Planner<'a> {
    /// For a run that aims at the relative `precision` within `budget` steps.
    pub(crate) fn new(source: &'a Source, precision: f64, budget: f64) -> Self {
        let (depth, most_steps) =
            (-(NEGLIGIBLE * precision).ln(), (budget / LEAST_RUNS).clamp(1e4, LONGEST_MEAN_RUN));
        let tilts = Tilts::new(source.laws());
        Self { source, horizons: Horizons::new(source), depth, most_steps, tilts, points: Vec::new() }
    }

    /// About how many steps it takes to draw the periods in `time` slots.
    fn period_steps(&self, link: &Multiplexer, time: f64) -> f64 {
        let share_on = ((link.buffer / time + link.capacity) / link.sources).min(1.0);
        let switches = 2.0 * time * share_on.max(self.source.duty()) / self.source.laws()[ON].mean();
        link.sources * (2.0 * switches.min(time) + switches.min(1.0) * time / 40.0)
    }

    /// Whether following only the number of sources on is possible, and faster.
    fn is_counted(&self, link: &Multiplexer, time: f64) -> bool {
        self.tilts.is_markov() && COUNTING_STEPS * time < self.period_steps(link, time)
    }

    /// About how many steps a run of `time` slots takes.
    fn steps(&self, link: &Multiplexer, time: f64) -> f64 {
        let sources =
            if self.is_counted(link, time) { COUNTING_STEPS * time } else { self.period_steps(link, time) };
        sources + 0.5 * time + 50.0
    }

    /// A quick guess at whether [`Self::add`] would succeed, for a probability near exp(`ln_chance`).
    pub(crate) fn is_promising(&self, link: &Multiplexer, likeliest: f64, ln_chance: f64) -> bool {
        link.sources > link.capacity
            && ln_chance > -DEEPEST
            && 2.0 * likeliest <= self.tilts.longest()
            && self.steps(link, 2.0 * likeliest) <= self.most_steps
    }

    /// Adds a point whose overflow most likely takes `likeliest` slots, unless it is impossible or out of reach.
    pub(crate) fn add(&mut self, link: Multiplexer, likeliest: f64) -> bool {
        self.plan(link, likeliest).map(|point| self.points.push(point)).is_some()
    }

    fn plan(&mut self, link: Multiplexer, likeliest: f64) -> Option<Point> {
        let mut longest = self.tilts.longest();
        while longest > 1.0 && self.steps(&link, longest) > LONGEST_RUN {
            longest = (0.9 * longest).floor();
        }
        let bands = bands(&self.horizons.scan(&link, likeliest, longest, self.depth + 4.0)?);
        let top = largest_bound(&bands);
        let (mut kept, mut left_out, mut start) = (Vec::new(), 0.0, 0.0);
        for group in groups(&bands, top, longest) {
            let (share, end) = ((largest_bound(group) - top).exp(), group[group.len() - 1].to);
            if end <= longest && share.ln() >= -self.depth {
                kept.push((group, start, end, share, self.steps(&link, end)));
            } else {
                left_out += share;
            }
            start = end;
        }
        // These chances make the variance least for the work.
        let weights: Vec<f64> = kept.iter().map(|(.., share, steps)| share / steps.sqrt()).collect();
        let total: f64 = weights.iter().sum();
        let steps = kept.iter().zip(&weights).map(|((.., steps), weight)| steps * weight / total).sum();
        if !(top > -DEEPEST && left_out <= MOST_LEFT_OUT && steps <= 4.0 * self.most_steps) {
            return None;
        }
        let stages = kept.iter().map(|(group, start, end, ..)| {
            Stage::new(*start, *end, self.mixture(group, top), self.is_counted(&link, *end))
        });
        let chances = running_sums(weights.iter().map(|weight| weight / total));
        Some(Point { link, stages: stages.collect(), chances, steps, left_out: left_out * top.exp() })
    }

    /// The (horizon, tilt) pairs of a stage. The rarer the overflow, the closer both must lie.
    fn mixture(&mut self, bands: &[Band], top: f64) -> Vec<(usize, usize)> {
        let (mut mixture, rarity) = (Vec::new(), (-top).max(10.0));
        for band in bands.iter().filter(|band| band.horizon.ln_bound >= top - self.depth - 1.0) {
            let tilt = self.tilts.request(&band.horizon, band.to, rarity);
            let (width, count) = (band.to - band.from, (band.to - band.from).min(0.4 * rarity).ceil());
            let time = |i: u32| (band.from + width * f64::from(i) / count).round() as usize;
            mixture.extend((1..=count as u32).map(|i| (time(i), tilt)));
        }
        mixture
    }
}

/// Gives each horizon the times that are nearest to it.
fn bands(horizons: &[Horizon]) -> Vec<Band> {
    let between = |i: usize| {
        horizons.get(i + 1).map_or(horizons[i].time, |next| (0.5 * (horizons[i].time + next.time)).floor())
    };
    let from = |i: usize| i.checked_sub(1).map_or(horizons[0].time - 1.0, between);
    (0..horizons.len()).map(|i| Band { from: from(i), to: between(i), horizon: horizons[i] }).collect()
}

fn largest_bound(bands: &[Band]) -> f64 {
    bands.iter().map(|band| band.horizon.ln_bound).fold(f64::NEG_INFINITY, f64::max)
}

/// The bands of each stage: first all up to where the bound has clearly fallen from `top`, then octaves.
fn groups(mut bands: &[Band], top: f64, longest: f64) -> Vec<&[Band]> {
    let mut groups = Vec::new();
    let mut end = bands.iter().rfind(|band| band.horizon.ln_bound >= top - 1.0).map_or(0.0, |band| band.to);
    while !bands.is_empty() {
        let (group, rest) = bands.split_at(bands.partition_point(|band| band.to <= end).max(1));
        let start = group[group.len() - 1].to;
        let is_in_reach = rest.first().is_some_and(|next| next.to <= longest);
        end = if is_in_reach { (2.0 * start).min(longest) } else { 2.0 * start };
        groups.push(group);
        bands = rest;
    }
    groups
}
