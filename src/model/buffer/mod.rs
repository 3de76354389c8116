//! Overflow and loss in the four single-server queues of Lipsky and Hatem (1996).
//!
//! Every count of packets or slots includes the packet in service. Counts are floats, since a power tail
//! can ask for 10¹⁰⁰ slots.
//!
//! ```
//! use stairwave::law::Law;
//! use stairwave::model::buffer::{Buffer, Queue, Slots};
//!
//! let buffer = Buffer::new(Queue::Mg1, &Law::tpt(1.4, 0.5, None)?);
//! let mut state = buffer.at_load(0.8)?;
//! assert_eq!(state.slots(0.01)?, Slots::Needed(528_182.0));
//! assert!(state.overflow(1000.0)?.is_some_and(|p| p > 0.1));
//! # Ok::<(), stairwave::Error>(())
//! ```

mod atoms;
mod kernel;
mod lognormal;
mod state;
#[cfg(test)]
mod tests;
mod weights;

use std::sync::OnceLock;

use crate::error::{Result, require};
use crate::law::{Law, Tail};
use crate::text::number;
use kernel::Kernel;
pub use state::{Slots, SteadyState};

/// The least and the greatest load.
pub(crate) const LOADS: (f64, f64) = (1e-9, 1e9);
/// The least target.
pub(crate) const LEAST_TARGET: f64 = 1e-100;
/// The largest buffer that can be asked about.
pub(crate) const MOST_SLOTS: f64 = 1e300;

/// How far out, in means, each successive stand-in follows a heavy tail. A farther one costs more.
const REACHES: [f64; 12] = [1e4, 1e7, 1e10, 1e15, 1e22, 1e32, 1e45, 1e65, 1e90, 1e130, 1e180, 1e250];

/// Which side of the queue has the general law, and whether a full buffer loses packets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Queue {
    /// GI/M/1: general times between arrivals. What overflows waits in a backup buffer.
    Gim1,
    /// GI/M/1/N: general times between arrivals. What overflows is lost.
    Gim1n,
    /// M/G/1: general service times. What overflows waits in a backup buffer.
    Mg1,
    /// M/G/1/N: general service times. What overflows is lost.
    Mg1n,
}

impl Queue {
    /// Whether a packet that finds the buffer full is lost.
    pub fn is_finite(self) -> bool {
        matches!(self, Self::Gim1n | Self::Mg1n)
    }

    /// Whether the general law is that of the services, and the arrivals are Poisson.
    pub fn has_general_service(self) -> bool {
        matches!(self, Self::Mg1 | Self::Mg1n)
    }

    /// Its name in Kendall's notation.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gim1 => "GI/M/1",
            Self::Gim1n => "GI/M/1/N",
            Self::Mg1 => "M/G/1",
            Self::Mg1n => "M/G/1/N",
        }
    }
}

/// A queue with its general law. It keeps the work that all loads share, so use one for a whole sweep.
#[derive(Debug)]
pub struct Buffer {
    queue: Queue,
    /// Scaled to the mean 1.
    law: Law,
    has_light_tail: bool,
    kernels: [OnceLock<Kernel>; REACHES.len()],
}

impl Buffer {
    /// The `queue` whose general side follows `law`. The law's mean does not matter.
    pub fn new(queue: Queue, law: &Law) -> Self {
        let law = law.with_mean(1.0).expect("1 is a valid mean");
        Self {
            queue,
            has_light_tail: matches!(law.tail(), Tail::Light { .. }),
            law,
            kernels: Default::default(),
        }
    }

    /// The steady state at the offered load `rho`: the arrival rate times the mean service time.
    ///
    /// # Errors
    /// Unless `rho` is from 1e-9 to 1e9, and below 1 if the queue is unbounded.
    pub fn at_load(&self, rho: f64) -> Result<SteadyState<'_>> {
        require((LOADS.0..=LOADS.1).contains(&rho), "rho", || {
            format!("the load is {}; it must be from 1e-9 to 1e9", number(rho, 15))
        })?;
        require(rho < 1.0 || self.queue.is_finite(), "rho", || {
            let (load, name) = (number(rho, 15), self.queue.name());
            format!(
                "the load is {load}, so the {name} queue grows without end; keep it below 1, or use {name}/N"
            )
        })?;
        Ok(SteadyState::new(self, rho))
    }

    /// The stand-in for the law that is good up to `reach(tier)`.
    fn kernel(&self, tier: usize) -> &Kernel {
        self.kernels[tier].get_or_init(|| Kernel::new(&self.law, REACHES[tier], self.queue != Queue::Gim1))
    }

    fn reach(&self, tier: usize) -> f64 {
        if self.has_light_tail { f64::INFINITY } else { REACHES[tier] }
    }

    /// The first tier whose reach is `enough`, or else the last.
    fn tier(&self, enough: impl Fn(f64) -> bool) -> usize {
        (0..REACHES.len()).find(|&tier| enough(self.reach(tier))).unwrap_or(REACHES.len() - 1)
    }
}
