//! Weighted periods of a two-state Markov source, in closed form.
//!
//! Let h(r) be E exp(θ·on slots) over r slots, from each state. Under the weight the source is still a
//! Markov chain, whose steps lean towards the state with the larger h in what is left of the window.

use rand::Rng as _;

use super::on_off::{PERIOD, Period, Periods, Window};
use crate::model::plan::OnOff;
use crate::numerics::Rng;
use crate::simulate::sampler::exponential;

/// The longest path, in slots.
pub(super) const LONGEST: f64 = 1_048_576.0;

/// h under one window, from the two eigenvalues of the weighted transition matrix.
struct Lean {
    slots: usize,
    /// h(r) over the r-th power of the larger eigenvalue, as r grows, from off and from on.
    limits: [f64; 2],
    /// ln of the size of the smaller eigenvalue over the larger.
    ln_fade: f64,
    alternates: bool,
    start: (f64, f64),
}

impl Lean {
    fn new([rise, fall]: [f64; 2], Window { slots, theta }: Window) -> Self {
        // Off slots are weighted down, which is the same as on slots up.
        let down = (-theta).exp();
        let (stay_off, stay_on) = (down * (1.0 - rise), 1.0 - fall);
        let (trace, gap) =
            (stay_on + stay_off, ((stay_on - stay_off).powi(2) + 4.0 * down * rise * fall).sqrt());
        let larger = 0.5 * (trace + gap);
        let smaller = down * (1.0 - rise - fall) / larger;
        let fade = smaller.abs() / larger;
        let ln_fade = if fade < 0.5 { fade.ln() } else { (-gap.min(trace) / larger).ln_1p() };
        let limits = [(down - smaller) / gap, (1.0 - smaller) / gap];
        let mut lean = Self { slots, limits, ln_fade, alternates: smaller < 0.0, start: (0.0, 0.0) };
        let [off, on] = lean.h(slots);
        let (off, on) = (off * fall / (rise + fall), on * rise / (rise + fall));
        lean.start = ((theta + larger.ln()) * slots as f64 + (off + on).ln(), on / (off + on));
        lean
    }

    fn h(&self, left: usize) -> [f64; 2] {
        let exponent = self.ln_fade * left as f64;
        let (faded, rest) = match left {
            0 => (1.0, 0.0),
            _ if exponent < -80.0 => (0.0, 1.0),
            _ if self.alternates && left % 2 == 1 => (-exponent.exp(), 1.0 + exponent.exp()),
            _ => (exponent.exp(), -exponent.exp_m1()),
        };
        self.limits.map(|limit| faded + limit * rest)
    }
}

pub(super) struct Markov {
    /// The chance to leave the off state, and the on state.
    leave: [f64; 2],
    leans: Vec<Lean>,
    horizon: usize,
}

impl Markov {
    pub(super) fn new(part: &OnOff, windows: &[Window], horizon: usize) -> Self {
        let leave = part.periods.each_ref().map(|law| 1.0 / law.mean());
        Self { leave, leans: windows.iter().map(|window| Lean::new(leave, *window)).collect(), horizon }
    }

    /// The slots up to the first success at the chance `chance`, cut at the horizon.
    fn geometric(&self, chance: f64, rng: &mut Rng) -> usize {
        (exponential(rng) / -(-chance).ln_1p()).min(self.horizon as f64) as usize + 1
    }
}

impl Periods for Markov {
    fn start(&self, tilt: usize) -> (f64, f64) {
        self.leans[tilt].start
    }

    fn length(&self, period: Period, steps: &mut f64, rng: &mut Rng) -> usize {
        let state = usize::from(period.is_on);
        let leave = self.leave[state];
        let Some(lean) = period.tilt.map(|tilt| &self.leans[tilt]) else { return self.geometric(leave, rng) };
        let hazard = |left: usize| {
            let h = lean.h(left);
            leave * h[1 - state] / (leave * h[1 - state] + (1.0 - leave) * h[state])
        };
        // Thinning: the hazard is monotone in the faded term, which is extreme at one end or the other.
        let (window, mut length) = (lean.slots - period.start, 0);
        while length < window {
            let furthest = if lean.alternates { 1 } else { window - length - 1 };
            let most = leave.max(hazard(furthest));
            length += self.geometric(most, rng);
            *steps += PERIOD;
            if rng.random::<f64>() * most < hazard(window.saturating_sub(length)) {
                return length;
            }
        }
        length + self.geometric(leave, rng)
    }
}
