//! Many on/off sources on one link, in slotted time (Mandjes and Boots 2004).
//!
//! With n sources, a capacity of n·c and a buffer of n·b, overflow has a probability near exp(−n·I(b)).
//! [`LossCurve`] gives I(b), and [`Acceptance`] the number of sources that meets a target. The unit of
//! time is a slot, and the unit of work is what a source sends in one on slot.
//!
//! ```
//! use stairwave::law::Law;
//! use stairwave::model::many_sources::{LossCurve, Source};
//!
//! let source = Source::new(&Law::pareto(1.5)?.with_mean(5.0)?, &Law::exp().with_mean(10.0)?)?;
//! let overflow = LossCurve::new(&source, 0.5)?.at(10.0)?.expect("six digits can be had here");
//! assert!((overflow.rate - 0.422234128).abs() < 1e-8);
//! assert_eq!(overflow.time, 305.0);
//! # Ok::<(), stairwave::Error>(())
//! ```

mod acceptance;
mod asymptotes;
#[doc(hidden)]
pub mod baseline;
mod goal;
pub(crate) mod horizons;
mod loss;
mod path;
mod reach;
mod search;
mod table;
#[cfg(test)]
mod tests;

pub use acceptance::{Acceptance, Admitted};
pub use loss::{LossCurve, Overflow};
pub(crate) use path::Path;

pub use crate::traffic::SlottedPeriods as Source;

/// A result whose relative error may be larger than this is withheld.
const TOLERANCE: f64 = 1e-6;
