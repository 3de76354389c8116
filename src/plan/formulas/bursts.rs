//! Overflow by a few long bursts, for on-off sources whose on times have a heavy tail.
//!
//! With a large buffer, such a queue fills when some k sources stay on for long while the others send about
//! their mean, as in (5) of Mandjes and Boots (2004). Chernoff's bound lets k be a fraction, and so is too high
//! by orders of magnitude when k is small. Here k is whole.
//!
//! Let each of the k add `lift` to the mean rate, and let the link have `spare` over the mean. They fill the
//! buffer B in t = B / (k·lift − spare) slots, with the chance
//!
//!   C(n, k)·(P(on for all of t slots)·k·lift / spare)^k.
//!
//! The last factor counts bursts that have ended and left a queue behind. For k = 1 this is the asymptote of
//! Choudhury and Whitt (1997), Theorem 2. For larger k the factor is ours, and takes the tail as locally
//! exponential. Fewer or shorter bursts do too if the other sources run high at the same time, so every
//! shorter window is tried with their noise added. With k = 0 that noise is all there is.

use std::f64::consts::PI;

use super::chernoff::Chernoff;
use crate::law::Tail;
use crate::numerics::slices::sort_by;
use crate::numerics::special::ln_add;
use crate::plan::{End, Scenario};
use crate::traffic::{Class, SlottedOnOff};

/// The most bursts at once, by the number of classes that they are counted in. Each keeps the choices of
/// bursts under a hundred.
const MOST_BURSTS: [u32; 4] = [24, 12, 6, 4];

/// A light tail counts as a heavy one if its variance is over this many squared means, as that of a power tail
/// which is cut off far out is.
const UNEVEN: f64 = 1000.0;

/// A class whose bursts are counted.
struct Bursty<'a> {
    class: usize,
    part: &'a SlottedOnOff,
    /// What a source sends in an on slot, less its mean.
    lift: f64,
    /// By window: ln P(on for all of it), and the variance of one source's work.
    known: Vec<[f64; 2]>,
}

impl Bursty<'_> {
    fn at_window(&mut self, windows: &[f64], window: usize) -> [f64; 2] {
        for &slots in windows.iter().take(window + 1).skip(self.known.len()) {
            self.known.push([self.part.periods.ln_all_on(slots), self.part.variance(slots)]);
        }
        self.known[window]
    }

    /// ln P(on for all of `slots` slots), as a power between the nearest windows.
    fn between_windows(&mut self, windows: &[f64], slots: f64) -> f64 {
        let after = windows.partition_point(|window| *window <= slots);
        if after == 0 || after == windows.len() {
            return self.part.periods.ln_all_on(slots.clamp(1.0, 1e200));
        }
        let [from, to] = [after - 1, after].map(|window| self.at_window(windows, window)[0]);
        let share = (slots / windows[after - 1]).ln() / (windows[after] / windows[after - 1]).ln();
        if to.is_finite() { from + share * (to - from) } else { from }
    }
}

/// The classes with heavy-tailed or very uneven on times, from the one with the highest bursts.
pub(super) struct Bursts<'a> {
    bursty: Vec<Bursty<'a>>,
}

/// One scenario, as seen with the bursts of some classes counted.
struct Trial<'a, 'b, 'c> {
    counted: Vec<&'c mut Bursty<'a>>,
    chernoff: &'c mut Chernoff<'b>,
    counts: &'c [f64],
    /// The counts of the other classes alone, if any of them varies.
    others: Option<Vec<f64>>,
    spare: f64,
    buffer: f64,
    /// No shorter window can overflow.
    shortest: f64,
    ln_target: f64,
    end: End,
    /// Every choice of bursts, by their number.
    by_count: Vec<Vec<Choice>>,
}

impl<'a> Bursts<'a> {
    pub(super) fn new(classes: &'a [Class]) -> Self {
        let bursty = |(class, of): (usize, &'a Class)| {
            let part = of.only_on_off()?;
            let on = part.periods.on.law.scaled();
            let is_heavy =
                !matches!(on.tail(), Tail::Light { .. }) || on.scv().is_none_or(|scv| scv > UNEVEN);
            is_heavy.then(|| Bursty { class, part, lift: of.peak - of.mean, known: Vec::new() })
        };
        let mut bursty: Vec<Bursty> = classes.iter().enumerate().filter_map(bursty).collect();
        sort_by(&mut bursty, |class| -class.lift);
        Self { bursty }
    }

    /// Whether any class has bursts to count.
    pub(super) fn applies(&self) -> bool {
        !self.bursty.is_empty()
    }

    /// Whether the stable `scenario` can be seen to meet its target. Where many bursts would be needed it
    /// cannot, and Chernoff's bound has the last word.
    pub(super) fn meets(&mut self, chernoff: &mut Chernoff, scenario: &Scenario, end: End) -> bool {
        (1..=MOST_BURSTS.len()).any(|classes| {
            self.trial(chernoff, scenario, classes, end).is_some_and(|mut trial| {
                let choices = trial.by_count.concat();
                choices.iter().all(|choice| trial.ln_alone(choice).0 <= trial.ln_target)
                    && choices.iter().all(|choice| trial.bears_noise(choice))
            })
        })
    }

    /// The slots that the likeliest bursts take to fill the buffer of the stable `scenario` by themselves.
    pub(super) fn time(&mut self, chernoff: &mut Chernoff, scenario: &Scenario) -> Option<f64> {
        let classes = self.present(&scenario.mix.counts).count().clamp(1, MOST_BURSTS.len());
        let mut trial = self.trial(chernoff, scenario, classes, End::Central)?;
        let each = trial.by_count.concat().into_iter().map(|choice| trial.ln_alone(&choice));
        let (_, slots) = each.max_by(|a, b| a.0.total_cmp(&b.0))?;
        slots.is_finite().then_some(slots.max(1.0))
    }

    fn present(&mut self, counts: &[f64]) -> impl Iterator<Item = &mut Bursty<'a>> {
        self.bursty.iter_mut().filter(|bursty| counts[bursty.class] > 0.0)
    }

    /// `scenario` with the bursts of its first `classes` bursty classes counted, if it has so many.
    fn trial<'b, 'c>(
        &'c mut self,
        chernoff: &'c mut Chernoff<'b>,
        scenario: &'c Scenario,
        classes: usize,
        end: End,
    ) -> Option<Trial<'a, 'b, 'c>> {
        let (mix, counts) = (&scenario.mix, &scenario.mix.counts[..]);
        let counted: Vec<&mut Bursty> = self.present(counts).take(classes).collect();
        let most = f64::from(MOST_BURSTS[classes - 1]);
        let mean = mix.mean();
        let mut spare = scenario.capacity - mean;
        // A link with room for more bursts than are counted is judged as a slower one.
        let smallest = counted.get(classes - 1)?.lift;
        if counted.iter().map(|bursty| counts[bursty.class]).sum::<f64>() > most {
            spare = spare.min(0.5 * most * smallest);
        }
        let mut others = mix.clone();
        counted.iter().for_each(|bursty| others.counts[bursty.class] = 0.0);
        let is_noisy = others.parts().next().is_some();
        let mut trial = Trial {
            counted,
            chernoff,
            counts,
            others: is_noisy.then_some(others.counts),
            spare,
            buffer: scenario.buffer(),
            shortest: scenario.buffer() / (mix.peak() - mean - spare),
            ln_target: scenario.target.ln(),
            end,
            by_count: vec![Vec::new(); most as usize + 1],
        };
        for choice in trial.choices() {
            trial.by_count[choice.count() as usize].push(choice);
        }
        Some(trial)
    }
}

impl End {
    /// The logarithm of a factor on the chance of `bursts` bursts. One burst has nearly its asymptote. With none or
    /// several, the choices that come second to the likeliest add more. These factors are ours, set against
    /// simulation.
    fn ln_margin(self, bursts: f64) -> f64 {
        let further = if bursts == 0.0 { 3.0 } else { (bursts - 1.0).min(3.0) };
        let margin: f64 = match self {
            Self::Bold => 0.7,
            Self::Central => 1.1 + 0.3 * further,
            Self::Cautious => 2.2 + 0.7 * further,
        };
        margin.ln()
    }

    /// The exponent at which the noise is passed with the chance exp(−`ln_odds`). Chernoff's bound is too high
    /// for one window, but the noise can come in many, which makes up for it. So only the bold end takes
    /// something off: the root of the factor 1/√(4π·exponent).
    fn noise_rate(self, ln_odds: f64) -> f64 {
        match self {
            Self::Bold => (ln_odds - 0.25 * (4.0 * PI * ln_odds).ln_1p()).max(0.0),
            Self::Central | Self::Cautious => ln_odds,
        }
    }
}

/// How many sources of each counted class have a long burst.
#[derive(Clone)]
struct Choice {
    bursts: Vec<f64>,
    /// The logarithm of the number of ways to choose them.
    ln_ways: f64,
    /// What they add to the mean rate.
    lift: f64,
}

impl Choice {
    fn count(&self) -> f64 {
        self.bursts.iter().sum()
    }
}

impl Trial<'_, '_, '_> {
    fn choices(&self) -> Vec<Choice> {
        let most = f64::from(MOST_BURSTS[self.counted.len() - 1]);
        let mut choices = vec![Choice { bursts: Vec::new(), ln_ways: 0.0, lift: 0.0 }];
        for bursty in &self.counted {
            let sources = self.counts[bursty.class];
            for choice in std::mem::take(&mut choices) {
                let room = sources.min(most - choice.count());
                let mut ln_ways = choice.ln_ways;
                for k in (0..=room as u32).map(f64::from) {
                    let bursts = [&choice.bursts[..], &[k]].concat();
                    choices.push(Choice { bursts, ln_ways, lift: choice.lift + k * bursty.lift });
                    ln_ways += ((sources - k) / (k + 1.0)).ln();
                }
            }
        }
        choices
    }

    /// The logarithm of the chance of `choice`, or of as many bursts of other classes that add no less. So a
    /// class that is split in two has the same chance as before. `ln_on` gives that of one source's burst.
    fn ln_chance(&mut self, choice: &Choice, mut ln_on: impl FnMut(&mut Bursty, &[f64]) -> f64) -> f64 {
        let ln_ended = (choice.lift / self.spare).max(1.0).ln();
        let mut ln_each = [0.0; MOST_BURSTS.len()];
        for (ln, bursty) in ln_each.iter_mut().zip(&mut self.counted) {
            *ln = (ln_on(bursty, &self.chernoff.windows) + ln_ended).clamp(f64::MIN, 0.0);
        }
        let lift: f64 = self.counted.iter().zip(&choice.bursts).map(|(bursty, k)| k * bursty.lift).sum();
        let peers =
            self.by_count[choice.count() as usize].iter().filter(|peer| peer.lift >= lift * (1.0 - 1e-9));
        let ln_peer =
            |peer: &Choice| peer.ln_ways + peer.bursts.iter().zip(ln_each).map(|(k, ln)| k * ln).sum::<f64>();
        let ln_all = peers.map(ln_peer).reduce(ln_add).unwrap_or(0.0);
        ln_all.min(0.0) + self.end.ln_margin(choice.count())
    }

    /// The logarithm of the chance that `choice` fills the buffer by itself, and the slots that this takes.
    fn ln_alone(&mut self, choice: &Choice) -> (f64, f64) {
        if choice.lift <= self.spare {
            return (f64::NEG_INFINITY, f64::INFINITY);
        }
        let slots = self.buffer / (choice.lift - self.spare);
        (self.ln_chance(choice, |bursty, windows| bursty.between_windows(windows, slots)), slots)
    }

    /// Whether the target is met in every window in which `choice` needs the other sources' help.
    fn bears_noise(&mut self, choice: &Choice) -> bool {
        let first = self.chernoff.windows.partition_point(|slots| *slots < self.shortest);
        let last = self.chernoff.windows.len() - 1;
        for window in
            (first.min(last)..=last).filter(|window| *window < 16 || (last - window).is_multiple_of(2))
        {
            let ln_chance = self.ln_chance(choice, |bursty, windows| bursty.at_window(windows, window)[0]);
            if ln_chance <= self.ln_target {
                return true;
            }
            let slots = self.chernoff.windows[window];
            let noise = self.noise(choice, window, self.end.noise_rate(ln_chance - self.ln_target));
            let excess = noise + (choice.lift - self.spare) * slots;
            if excess > self.buffer {
                return false;
            }
            // The noise is subadditive in the window, so no longer one can have an excess.
            if excess <= 0.0 {
                return true;
            }
        }
        // In longer windows the noise is taken to keep its share of the last one.
        let noise = self.noise(choice, last, -self.ln_target) / self.chernoff.windows[last];
        self.ln_alone(&Choice { bursts: choice.bursts.clone(), lift: choice.lift + noise, ..*choice }).0
            <= self.ln_target + 0.01
    }

    /// The excess in `window` that the sources outside `choice` pass with the chance exp(−`rate`).
    ///
    /// For the counted classes this is Bernstein's form, which is a Gaussian's with room for the skew of
    /// bursts that come like a Poisson stream. It leaves out their long bursts, which other choices count.
    fn noise(&mut self, choice: &Choice, window: usize, rate: f64) -> f64 {
        let slots = self.chernoff.windows[window];
        // The queue outlasts the bursts, and all sources add their noise while it drains: half as long, on average.
        let afterwards = 0.5 * (choice.lift / self.spare - 1.0).max(0.0);
        let (mut variance, mut burst, mut most) = (0.0, 0.0_f64, 0.0);
        for (bursty, k) in self.counted.iter_mut().zip(&choice.bursts) {
            let rest = self.counts[bursty.class] * (1.0 + afterwards) - k;
            let one = bursty.at_window(&self.chernoff.windows, window)[1];
            if rest > 0.0 {
                variance += rest * one;
                most += rest * bursty.lift * slots;
                let duty = bursty.part.periods.duty();
                burst = burst.max((1.0 - duty) * one / (2.0 * duty * bursty.part.height * slots));
            }
        }
        let own = ((2.0 * rate * variance).sqrt() + rate * burst).min(most);
        match &self.others {
            Some(others) if rate > 0.0 => own + self.chernoff.at_rate(others, window, rate).excess,
            _ => own,
        }
    }
}
