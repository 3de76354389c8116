//! The tail's true exponent under heavy tails, after Zwart, Borst and Mandjes (2004).
//!
//! A high level is reached when some sources stay on for a long time while the others send at their mean. Each such
//! burst adds its peak less its mean to the input, and its tail index less 1 to the exponent. The cheapest set of
//! bursts that overloads the link decides, which is a knapsack problem.

use super::{Coalition, TIE, total_rates};
use crate::law::Tail;
use crate::numerics::slices::sorted_by;
use crate::numerics::special::ln_gamma;
use crate::traffic::OnOff;

/// The search counts exponents in whole steps of this size.
const GRAIN: f64 = 1e-9;

/// How the tail falls far out.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fall {
    /// Faster than every power, since the sources with power tails cannot overload the link.
    Fast,
    /// As a power, through these bursts.
    Power(Bursts),
    /// The bursts `level` bring the input exactly to the link's rate, where the others' swings decide. The exponent
    /// is at least theirs, and at most that of the bursts `above`, which overload the link.
    Critical { level: Bursts, above: Option<Bursts> },
    /// The search was cut short, with the exponent between these.
    Between(f64, f64),
}

/// Long bursts of some sources at once.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bursts {
    /// How many of each class.
    pub(crate) taken: Vec<u32>,
    pub(crate) exponent: f64,
    /// The net rate at which they fill the buffer, on top of the others' mean.
    pub(crate) up: f64,
}

impl Bursts {
    pub(crate) fn count(&self) -> f64 {
        self.taken.iter().copied().map(f64::from).sum()
    }

    /// The logarithm of the expected number of such sets among `sources` that have been on for long enough to bring
    /// `x`. `None` while a class is expected to have a burst that long, since those belong to its mean.
    pub(crate) fn ln_chance(&self, sources: &[(OnOff, u32)], x: f64) -> Option<f64> {
        let ln_class = |((source, count), &taken): (&(OnOff, u32), &u32)| {
            let ln_one = Coalition::ln_on_for(&source.periods, x / self.up);
            let (count, taken) = (f64::from(*count), f64::from(taken));
            let ln_ways = ln_gamma(count + 1.0) - ln_gamma(taken + 1.0) - ln_gamma(count - taken + 1.0);
            (count.ln() + ln_one <= 0.0).then_some(ln_ways + taken * ln_one)
        };
        sources.iter().zip(&self.taken).filter(|(_, taken)| **taken > 0).map(ln_class).sum()
    }
}

/// A class with a power tail.
#[derive(Clone)]
struct Item {
    class: usize,
    count: f64,
    /// What one burst adds to the input.
    surge: f64,
    /// What it adds to the exponent.
    exponent: f64,
    /// The same as a whole multiple of the items' common step.
    cost: f64,
}

/// The bursts that some sources can have.
pub(crate) struct ReducedLoad {
    /// Those with the most surge for their cost come first.
    items: Vec<Item>,
    /// The exponent of a cost of 1.
    step: f64,
    classes: usize,
    mean: f64,
}

impl ReducedLoad {
    /// For so many of each of `sources`. `None` if no on time has a power tail.
    pub(crate) fn new(sources: &[(OnOff, u32)]) -> Option<Self> {
        let item = |(class, (OnOff { peak, periods }, count)): (usize, &(OnOff, u32))| {
            let Tail::Power { index, .. } = periods.on().tail() else { return None };
            let surge = peak * periods.off().mean() / (periods.on().mean() + periods.off().mean());
            let cost = ((index - 1.0) / GRAIN).round().max(1.0);
            Some(Item { class, count: f64::from(*count), surge, exponent: index - 1.0, cost })
        };
        let mut items: Vec<Item> = sources.iter().enumerate().filter_map(item).collect();
        let common = items.iter().map(|item| item.cost).reduce(greatest_divisor)?;
        items.iter_mut().for_each(|item| item.cost /= common);
        let items = sorted_by(&items, |item| item.cost / item.surge);
        Some(Self { items, step: common * GRAIN, classes: sources.len(), mean: total_rates(sources).0 })
    }

    /// The fall on a `link` above the mean input, by searches that try at most `effort` sets each.
    pub(crate) fn fall(&self, link: f64, effort: usize) -> Fall {
        let spare = link - self.mean;
        let [level, above] = [-TIE, TIE].map(|tie| Search::run(&self.items, spare + tie * link, effort));
        let [level_bursts, above_bursts] = [&level, &above].map(|search| self.bursts(search, spare));
        let Some(level_bursts) = level_bursts else { return Fall::Fast };
        if !(level.is_proved() && above.is_proved()) {
            let most = above_bursts.map_or(f64::INFINITY, |bursts| bursts.exponent);
            return Fall::Between(self.step * level.least, most);
        }
        match above_bursts {
            Some(bursts) if above.cost <= level.cost => Fall::Power(bursts),
            above => Fall::Critical { level: level_bursts, above },
        }
    }

    fn bursts(&self, search: &Search, spare: f64) -> Option<Bursts> {
        let mut bursts = Bursts { taken: vec![0; self.classes], exponent: 0.0, up: -spare };
        for (item, &taken) in self.items.iter().zip(search.best.as_ref()?) {
            bursts.taken[item.class] = taken as u32;
            bursts.exponent += taken * item.exponent;
            bursts.up += taken * item.surge;
        }
        Some(bursts)
    }
}

/// Euclid's algorithm, for whole numbers.
fn greatest_divisor(a: f64, b: f64) -> f64 {
    if b == 0.0 { a } else { greatest_divisor(b, a % b) }
}

/// Branch and bound for the cheapest items whose surges reach a need.
struct Search<'a> {
    items: &'a [Item],
    /// The counts of the first items in the set that is being tried.
    trial: Vec<f64>,
    /// The counts in the cheapest set so far, and its cost.
    best: Option<Vec<f64>>,
    cost: f64,
    /// No set costs less than this.
    least: f64,
    /// How many more sets may be tried.
    effort: usize,
}

impl<'a> Search<'a> {
    fn run(items: &'a [Item], need: f64, effort: usize) -> Self {
        let least = least_cost(items, need);
        let mut search = Self { items, trial: Vec::new(), best: None, cost: f64::INFINITY, least, effort };
        search.extend(need, 0.0);
        search
    }

    fn is_proved(&self) -> bool {
        self.effort > 0 || self.cost <= self.least
    }

    /// Tries each count of the next item, given that the trial has the `cost` and still has the `need`.
    fn extend(&mut self, need: f64, cost: f64) {
        if need <= 0.0 {
            (self.best, self.cost) = (Some(self.trial.clone()), cost);
            return;
        }
        let Some((item, later)) = self.items[self.trial.len()..].split_first() else { return };
        // An item is of no use while one is left that costs no more and brings no less.
        let is_outdone = self.items.iter().zip(&self.trial).any(|(other, taken)| {
            *taken < other.count && other.cost <= item.cost && other.surge >= item.surge
        });
        let most = if is_outdone { 0.0 } else { (need / item.surge).ceil().min(item.count) };
        for taken in (0..=most as u32).rev().map(f64::from) {
            let (need, cost) = (need - taken * item.surge, cost + taken * item.cost);
            if cost + least_cost(later, need) < self.cost && self.effort > 0 {
                self.effort -= 1;
                self.trial.push(taken);
                self.extend(need, cost);
                self.trial.pop();
            } else if need > 0.0 {
                // With fewer of this item, the bound only rises.
                return;
            }
        }
    }
}

/// A lower bound on the cost of meeting `need` with `items`: the cost if bursts could be split, rounded up.
fn least_cost(items: &[Item], mut need: f64) -> f64 {
    let mut cost = 0.0;
    for item in items {
        let wanted = (need / item.surge).max(0.0);
        if wanted <= item.count {
            return ((cost + wanted * item.cost) * (1.0 - 1e-14)).ceil();
        }
        cost += item.count * item.cost;
        need -= item.count * item.surge;
    }
    if need > 0.0 { f64::INFINITY } else { cost }
}
