//! Seeded random plans over all laws and ordinary ranges.

use rand::{Rng as _, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use stairwave::law::Law;

use super::plain::Measure;

/// The length of every plan's slot, in seconds.
pub const SLOT: f64 = 0.01;

pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Even from 0 up to 1.
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }

    /// Even in the logarithm, with three digits.
    pub fn between(&mut self, from: f64, to: f64) -> f64 {
        format!("{:.2e}", from * (to / from).powf(self.uniform())).parse().unwrap()
    }

    /// Any law, with a mean of 1.
    fn law(&mut self) -> Law {
        let alpha = 1.0 + self.between(0.2, 2.5);
        let law = match self.below(11) {
            0 => Ok(Law::exp()),
            1 => Ok(Law::det()),
            2 => Law::erlang(self.between(2.0, 30.0) as u32),
            3 => {
                let scv = self.between(1.5, 50.0);
                Law::h2(scv, self.between(0.1, 0.9) * 2.0 / (scv + 1.0))
            }
            4 => Law::tpt(alpha, 0.5, [None, Some(4), Some(12)][self.below(3)]),
            5 => Law::pme(alpha),
            6 | 7 => Law::pareto(alpha),
            8 => Law::weibull(self.between(0.35, 0.9)),
            9 => Law::weibull(self.between(1.1, 4.0)),
            _ => Law::lognormal(self.between(0.3, 2.0)),
        };
        law.unwrap()
    }

    fn on_off(&mut self, most_sources: f64, longest_on: f64) -> OnOff {
        let on = self.between(5.0, longest_on).round();
        let off = (on * self.between(0.5, 30.0)).round().max(5.0);
        OnOff {
            count: self.between(0.7, most_sources).round(),
            peak: self.between(1e4, 1e8),
            on: self.law().with_mean(on).unwrap(),
            off: self.law().with_mean(off).unwrap(),
        }
    }
}

/// Some like sources. The peak is in bit/s, and the laws' means are whole slots.
pub struct OnOff {
    pub count: f64,
    pub peak: f64,
    pub on: Law,
    pub off: Law,
}

impl OnOff {
    pub fn mean_rate(&self) -> f64 {
        self.count * self.peak * self.on.mean() / (self.on.mean() + self.off.mean())
    }

    /// The bytes of a mean on period.
    fn burst(&self) -> f64 {
        self.peak * self.on.mean() * SLOT / 8.0
    }

    pub fn term(&self) -> String {
        let in_time = |law: &Law| {
            let (shape, mean) = (law.with_mean(1.0).unwrap().to_string(), 1e3 * SLOT * law.mean());
            let start = shape.trim_end_matches(')');
            format!("{start}{}mean:{mean}ms)", if start.ends_with('(') { "" } else { "," })
        };
        format!("onoff({}bit/s,{},{})", self.peak, in_time(&self.on), in_time(&self.off))
    }
}

/// Traffic with a buffer in bytes and a target.
pub struct Plan {
    /// The on-off sources, which come last in the link.
    pub classes: Vec<OnOff>,
    /// The keys of any other class, and its mean rate.
    pub other: Option<(String, f64)>,
    pub buffer: f64,
    pub measure: Measure,
    pub target: f64,
}

impl Plan {
    /// One class, or now and then two, with a buffer from a hundredth of a mean burst to thousands.
    pub fn any(dice: &mut Dice) -> Self {
        let mut plan = Self::of_on_off(dice, 1000.0, 200.0);
        let mean = plan.classes[0].mean_rate().round();
        plan.other = match dice.below(12) {
            0 => Some(format!("fbm({mean}bit/s,{}bit/s,{})", 0.3 * mean, dice.between(0.5, 0.85))),
            1 => Some(format!("video({mean}bit/s,{}bit/s,{}s)", 0.5 * mean, dice.between(0.1, 10.0))),
            _ => None,
        }
        .map(|term| (format!("source={term}&sources=1&"), mean));
        plan.buffer = dice.between(0.01, 3000.0) * plan.classes[0].burst();
        plan.target = dice.between(1e-9, 1e-2);
        plan
    }

    /// A plan whose overflow is frequent enough for a plain simulation to see.
    pub fn frequent(dice: &mut Dice) -> Self {
        let mut plan = Self::of_on_off(dice, 100.0, 20.0);
        plan.buffer = dice.between(0.03, 100.0) * plan.classes[0].burst();
        plan.target = dice.between(1e-4, 3e-2);
        plan
    }

    fn of_on_off(dice: &mut Dice, most_sources: f64, longest_on: f64) -> Self {
        let mut classes = vec![dice.on_off(most_sources, longest_on)];
        if dice.below(6) == 0 {
            let peak = classes[0].peak * dice.between(0.1, 3.0);
            classes.push(OnOff { peak: peak.round(), ..dice.on_off(most_sources, longest_on) });
        }
        Self { classes, other: None, buffer: f64::NAN, measure: Measure::Overflow, target: f64::NAN }
    }

    pub fn mean_rate(&self) -> f64 {
        self.classes.iter().map(OnOff::mean_rate).sum::<f64>()
            + self.other.as_ref().map_or(0.0, |other| other.1)
    }

    /// The start of its link, up to its last count.
    pub fn traffic(&self) -> String {
        let class = |class: &OnOff| format!("source={}&sources={}", class.term(), class.count);
        let classes: Vec<String> = self.classes.iter().map(class).collect();
        format!(
            "plan?{}&{}{}",
            self.measure.key(),
            self.other.as_ref().map_or("", |other| &other.0),
            classes.join("&")
        )
    }

    /// The link that asks for its link rate.
    pub fn link(&self) -> String {
        format!("{}&buffer={}B&target={}", self.traffic(), self.buffer, self.target)
    }
}
