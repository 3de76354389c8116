//! Sources with exponential on and off times on one link: the exact tail, and the loss of a finite buffer.
//!
//! A state says how many sources of each class are on. As in Anick, Mitra and Sondhi (1982), the solution is a sum of
//! modes that fall exponentially with the level. Each state in which the buffer rises has one, and each in which it
//! falls has an echo: a mode that fades with the distance from a finite buffer's top. docs/methods/fluid.md derives
//! the weights.

mod alike;
mod expansion;
mod mode;
#[cfg(test)]
mod tests;
mod unlike;

pub(crate) use expansion::Expansion;

use super::{TIE, total_rates};
use crate::traffic::OnOff;
use mode::{Class, Mode};

/// The most sources, if all are alike. The work grows as their square.
pub(crate) const MOST_ALIKE: f64 = 10_000.0;
/// The most states of unlike classes. The work grows as their cube.
pub(crate) const MOST_STATES: f64 = 1000.0;

/// Why a link has no exact answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Obstacle {
    /// Some on or off time is not exponential.
    NotExponential,
    /// The sources are alike, and this many.
    Sources(f64),
    /// The classes have this many states together.
    States(f64),
}

/// Solves the buffer of so many of each of `sources`, on a `link` between their mean and their peak rate.
pub(crate) fn solve(sources: &[(OnOff, u32)], link: f64) -> Result<Expansion, Obstacle> {
    let chain = Chain::new(sources, link)?;
    match chain.classes[..] {
        [Class { count, .. }] if f64::from(count) > MOST_ALIKE => Err(Obstacle::Sources(count.into())),
        [_] => Ok(alike::expand(&chain)),
        _ if chain.state_count() > MOST_STATES => Err(Obstacle::States(chain.state_count())),
        _ => Ok(unlike::expand(&chain)),
    }
}

/// The Markov chain of all sources, and their link.
struct Chain {
    /// No two are alike.
    classes: Vec<Class>,
    link: f64,
    mean: f64,
    peak: f64,
}

/// So many sources of each class that are on, and the net rate at which they fill the buffer.
struct State {
    on: Vec<u32>,
    drift: f64,
}

impl Chain {
    fn new(sources: &[(OnOff, u32)], link: f64) -> Result<Self, Obstacle> {
        let mut classes: Vec<Class> = Vec::new();
        for (OnOff { peak, periods }, count) in sources {
            if !(periods.on().is_exponential() && periods.off().is_exponential()) {
                return Err(Obstacle::NotExponential);
            }
            let [start, stop] = [periods.off(), periods.on()].map(|law| law.mean().recip());
            let class = Class { peak: *peak, start, stop, count: *count };
            match classes.iter_mut().find(|other| Class { count: *count, ..**other } == class) {
                Some(other) => other.count += count,
                None => classes.push(class),
            }
        }
        let (mean, peak) = total_rates(sources);
        Ok(Self { classes, link, mean, peak })
    }

    fn state_count(&self) -> f64 {
        self.classes.iter().map(|class| f64::from(class.count) + 1.0).product()
    }

    /// The link's rate less the mean input.
    fn spare(&self) -> f64 {
        self.link - self.mean
    }

    /// The states in which the buffer rises, and those in which it falls, from all off upwards. The others drop out.
    fn states(&self) -> (Vec<State>, Vec<State>) {
        let state = |mut number: u32| {
            let digit = |class: &Class| {
                let on = number % (class.count + 1);
                number /= class.count + 1;
                on
            };
            let on: Vec<u32> = self.classes.iter().map(digit).collect();
            let input: f64 =
                self.classes.iter().zip(&on).map(|(class, &on)| class.peak * f64::from(on)).sum();
            State { on, drift: input - self.link }
        };
        let all = (0..self.state_count() as u32).map(state);
        all.filter(|state| state.drift.abs() > TIE * self.link).partition(|state| state.drift > 0.0)
    }

    /// The mode of each of the `rising` states, the slowest first.
    fn modes(&self, rising: &[State]) -> Vec<Mode> {
        let mode = |state: &State| Mode::new(&self.classes, state, self.link, self.spare());
        slowest_first(rising.iter().map(mode).collect())
    }

    /// The echo of each of the `falling` states but the first, the slowest first. Seen from the buffer's top, on and
    /// off change places, so an echo is a mode of the mirrored classes.
    fn echoes(&self, falling: &[State]) -> Vec<Mode> {
        let mirrored: Vec<Class> = self.classes.iter().map(Class::mirrored).collect();
        let echo = |state: &State| {
            let on = self.classes.iter().zip(&state.on).map(|(class, on)| class.count - on).collect();
            Mode::new(&mirrored, &State { on, drift: -state.drift }, self.peak - self.link, -self.spare())
        };
        slowest_first(falling[1..].iter().map(echo).collect())
    }
}

fn slowest_first(modes: Vec<Mode>) -> Vec<Mode> {
    crate::numerics::slices::sorted_by(&modes, |mode| mode.rate)
}
