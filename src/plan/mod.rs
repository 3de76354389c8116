//! Sizing a link for a [`Mix`](crate::traffic::Mix): any three of link, buffer, sources and target give the fourth.
//! The target is a share of time or of bytes, by its [`Measure`].
//!
//! [`Formulas`] give a first answer with a range, unless [`exact`] has the answer itself. A [`Refinement`] narrows
//! that range by [`sampling`] the past of the queue. Time counts slots and work counts bytes.

mod answer;
pub(crate) mod exact;
mod formulas;
mod one_slot;
mod refine;
mod sampling;
mod scenario;
#[cfg(test)]
mod tests;

use answer::End;
pub(crate) use answer::{Answer, Basis};
pub(crate) use formulas::{Formulas, Method, Origin, Solution, Tilt};
pub(crate) use refine::{Ladder, Refinement, Skip};
pub(crate) use sampling::Obstacle;
pub(crate) use scenario::{MOST_SOURCES, Measure, Room, Scenario, Unknown};

/// Overflow with a larger exponent than this is given as 0.
const LARGEST_RATE: f64 = 690.0;
/// A queue this close to the buffer, relative to buffer and capacity, is level with it and not over.
const TIE: f64 = 1e-9;
