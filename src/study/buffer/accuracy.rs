//! The account of accuracy that the studies of Lipsky and Hatem (1996) keep.

use super::parts::ROOM_IN_JSON;
use crate::model::buffer::{Slots, SteadyState};
use crate::study::kit::*;

/// How far the numbers of a run can be trusted, and why some are missing.
#[derive(Default)]
pub(crate) struct Accuracy {
    error: f64,
    slots_error: f64,
    /// A target that no buffer meets at some load.
    unreachable: Option<f64>,
    too_many: bool,
    too_small: bool,
    underflow: bool,
}

impl Accuracy {
    /// The slots for `target`, or NaN.
    pub(crate) fn slots(&mut self, state: &mut SteadyState, target: f64) -> Result<f64> {
        match state.slots(target)? {
            Slots::Needed(slots) => {
                self.slots_error = self.slots_error.max(state.slots_error(slots, target));
                return Ok(slots);
            }
            Slots::Unreachable => self.unreachable = Some(target),
            Slots::TooMany => self.too_many = true,
        }
        Ok(f64::NAN)
    }

    /// The answer to `question`, or NaN.
    pub(crate) fn ask<'a>(
        &mut self,
        state: &mut SteadyState<'a>,
        question: impl FnOnce(&mut SteadyState<'a>) -> Result<Option<f64>>,
    ) -> Result<f64> {
        let answer = question(state)?;
        self.error = self.error.max(state.error());
        self.too_small |= answer.is_none();
        self.underflow |= answer == Some(0.0);
        Ok(answer.unwrap_or(f64::NAN))
    }

    /// The trusted digits of probabilities and means.
    pub(crate) fn digits(&self) -> usize {
        digits(self.error)
    }

    /// The trusted digits of slots.
    pub(crate) fn slot_digits(&self) -> usize {
        digits(self.slots_error)
    }

    /// Whether every digit of `slots` is right.
    pub(crate) fn is_exact(&self, slots: f64) -> bool {
        slots * self.slots_error < 0.1
    }

    /// Shows `slots` whole if all their digits are right.
    pub(crate) fn style(&self, heading: &mut Heading, slots: &[f64]) {
        heading.unit("packets").exported_as(ROOM_IN_JSON).digits(self.slot_digits()).at_least();
        if slots.iter().all(|&slots| slots.is_nan() || self.is_exact(slots)) {
            heading.count();
        }
    }

    /// Says why values are missing or have few digits.
    pub(crate) fn explain(&self, report: &mut Report) {
        if let Some(target) = self.unreachable {
            report.note(format!(
                "From a load of {} on, the server itself is too slow for the target, so no buffer is given.",
                text::number(1.0 / (1.0 - target), (3.0 - target.log10()).clamp(4.0, 16.0) as usize),
            ));
        }
        if self.too_many {
            report.warn(
                "Some buffers are left out: they lie where the distribution's tail is below 10⁻²⁵⁰, out of \
                 reach.",
            );
        }
        if self.too_small {
            report.warn(
                "Some values are left out: they depend on the distribution's tail below 10⁻²⁵⁰, out of \
                     reach.",
            );
        }
        if self.underflow {
            report.note("A probability below 10⁻³⁰⁰ is given as 0.");
        }
        if self.digits() < 6 {
            report.warn(format!("The probabilities are right to about {} digits only.", self.digits()));
        } else if self.slot_digits() < 6 {
            report.warn(format!(
                "Overflow falls so slowly with the buffer here that the buffers are right to about {} \
                 digits only.",
                self.slot_digits(),
            ));
        }
    }
}

fn digits(error: f64) -> usize {
    (-error.log10()).clamp(1.0, 15.0) as usize
}
