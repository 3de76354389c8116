//! The paths of on-off sources, weighted by exp(θ·on slots in a window).
//!
//! A stationary source looks the same backwards, so its past is drawn as if it were its future.

use rand::Rng as _;

use super::Model;
use super::markov::Markov;
use super::renewal::Renewal;
use crate::numerics::Rng;
use crate::plan::Tilt;
use crate::traffic::SlottedOnOff;

/// The steps of drawing one period.
pub(super) const PERIOD: f64 = 3.0;
/// The largest tilt of one on slot. A source is then nearly always on, and more would cost digits.
const LARGEST_TILT: f64 = 24.0;

/// A window of whole slots, and the tilt of each on slot in it.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub(super) slots: usize,
    pub(super) theta: f64,
}

/// A period that is about to be drawn.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub(super) is_on: bool,
    /// The slots before it. The first period is what is left of one that began earlier.
    pub(super) start: usize,
    /// The place of the window that weights it, if it starts within that.
    pub(super) tilt: Option<usize>,
}

/// What a tilt makes of a whole window.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    /// ln E exp(θ·on slots).
    pub(super) ln_mean: f64,
    /// The chance that the first slot is on.
    pub(super) on_chance: f64,
}

/// The exact law of one source's periods under each of some windows.
pub(super) trait TiltedPeriods: Send + Sync {
    fn start(&self, tilt: usize) -> Start;

    /// The slots of `period`, or any number that passes the horizon if it does. Adds any steps beyond
    /// [`PERIOD`] to `steps`.
    fn length(&self, period: Period, steps: &mut f64, rng: &mut Rng) -> usize;
}

/// Some sources of one kind.
pub(super) struct Sources {
    count: f64,
    height: f64,
    duty: f64,
    windows: Vec<Window>,
    periods: Box<dyn TiltedPeriods>,
}

impl Sources {
    pub(super) fn new(part: &SlottedOnOff, count: f64, tilts: &[Tilt], horizon: usize) -> Self {
        let window = |tilt: &Tilt| Window {
            slots: tilt.slots as usize,
            theta: LARGEST_TILT.min(tilt.theta * part.height),
        };
        let windows: Vec<Window> = tilts.iter().map(window).collect();
        let periods: Box<dyn TiltedPeriods> = if part.is_markov {
            Box::new(Markov::new(part, &windows, horizon))
        } else {
            Box::new(Renewal::new(part, &windows, horizon))
        };
        Self { count, height: part.height, duty: part.periods.duty(), windows, periods }
    }
}

impl Model for Sources {
    fn draw(&self, tilt: Option<usize>, excess: &mut [f64], rng: &mut Rng) -> f64 {
        let (horizon, mut steps) = (excess.len() - 1, 0.0);
        let first_on = tilt.map_or(self.duty, |tilt| self.periods.start(tilt).on_chance);
        // At first `excess` holds the changes in the number of sources that are on.
        excess.fill(0.0);
        for _ in 0..self.count as usize {
            let (mut is_on, mut start) = (rng.random::<f64>() < first_on, 0);
            while start < horizon {
                let tilt = tilt.filter(|tilt| start < self.windows[*tilt].slots);
                let end =
                    horizon.min(start + self.periods.length(Period { is_on, start, tilt }, &mut steps, rng));
                if is_on {
                    excess[start] += 1.0;
                    excess[end] -= 1.0;
                }
                (is_on, start, steps) = (!is_on, end, steps + PERIOD);
            }
        }
        let (mut on, mut on_slots) = (0.0, 0.0);
        for (slots, entry) in excess.iter_mut().enumerate() {
            on += *entry;
            *entry = self.height * (on_slots - self.count * self.duty * slots as f64);
            on_slots += on;
        }
        steps
    }

    fn ln_ratio(&self, tilt: usize, excess: f64) -> f64 {
        let Window { slots, theta } = self.windows[tilt];
        theta * excess / self.height
            - self.count * (self.periods.start(tilt).ln_mean - theta * self.duty * slots as f64)
    }
}
