//! Tilted periods of a two-state Markov source, in closed form.
//!
//! The *outlook* of a state over r slots is E exp(θ·on slots) from there. Under the tilt the source is still a
//! Markov chain, whose steps favour the state with the larger outlook over what is left of the window.

use rand::Rng as _;

use super::on_off::{PERIOD, Period, Start, TiltedPeriods, Window};
use crate::numerics::Rng;
use crate::simulate::sampler::exponential;
use crate::traffic::SlottedOnOff;

/// The longest path, in slots.
pub(super) const LONGEST: f64 = 1_048_576.0;

/// The outlooks under one tilt, from the two eigenvalues of the weighted transition matrix.
struct Tilted {
    slots: usize,
    /// The outlook over r slots, divided by the r-th power of the larger eigenvalue, as r grows, from off and from on.
    limits: [f64; 2],
    /// ln of the size of the smaller eigenvalue over the larger.
    ln_fade: f64,
    alternates: bool,
    start: Start,
}

impl Tilted {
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
        let mut tilted = Self { slots, limits, ln_fade, alternates: smaller < 0.0, start: Start::default() };
        let [off, on] = tilted.outlook(slots);
        let (off, on) = (off * fall / (rise + fall), on * rise / (rise + fall));
        let ln_mean = (theta + larger.ln()) * slots as f64 + (off + on).ln();
        tilted.start = Start { ln_mean, on_chance: on / (off + on) };
        tilted
    }

    fn outlook(&self, left: usize) -> [f64; 2] {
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
    tilted: Vec<Tilted>,
    horizon: usize,
}

impl Markov {
    pub(super) fn new(part: &SlottedOnOff, windows: &[Window], horizon: usize) -> Self {
        let leave = part.periods.laws().map(|law| 1.0 / law.mean());
        Self { leave, tilted: windows.iter().map(|window| Tilted::new(leave, *window)).collect(), horizon }
    }

    /// The slots up to the first success at the chance `chance`, cut at the horizon.
    fn geometric(&self, chance: f64, rng: &mut Rng) -> usize {
        (exponential(rng) / -(-chance).ln_1p()).min(self.horizon as f64) as usize + 1
    }
}

impl TiltedPeriods for Markov {
    fn start(&self, tilt: usize) -> Start {
        self.tilted[tilt].start
    }

    fn length(&self, period: Period, steps: &mut f64, rng: &mut Rng) -> usize {
        let state = usize::from(period.is_on);
        let leave = self.leave[state];
        let Some(tilted) = period.tilt.map(|tilt| &self.tilted[tilt]) else {
            return self.geometric(leave, rng);
        };
        let hazard = |left: usize| {
            let outlook = tilted.outlook(left);
            leave * outlook[1 - state] / (leave * outlook[1 - state] + (1.0 - leave) * outlook[state])
        };
        // Thinning: the hazard is monotone in the faded term, which is extreme at one end or the other.
        let (window, mut length) = (tilted.slots - period.start, 0);
        while length < window {
            let furthest = if tilted.alternates { 1 } else { window - length - 1 };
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
