//! Settings and results as a sentence has them.

use crate::network::{Buffer, Fate, Limits, Path};
pub(super) use crate::study::kit::buffers::room;
use crate::study::kit::*;

pub(super) fn rate(rate: f64) -> String {
    text::given(rate, Dimension::Rate)
}

pub(super) fn a_buffer(buffer: Buffer) -> String {
    match buffer.number() {
        f64::INFINITY => "an unlimited buffer".into(),
        _ => format!("a buffer of {}", room(buffer)),
    }
}

pub(super) fn link_and_buffer(path: &Path) -> String {
    format!("a link of {} with {}", rate(path.link), a_buffer(path.buffer))
}

/// The share that is dropped, with the digits that tell it from the limit.
pub(super) fn loss(fate: &Fate, limits: &Limits) -> String {
    let loss = fate.loss();
    if loss.is_nan() {
        text::number(loss, 1)
    } else {
        text::share(loss, text::digits_apart(loss, limits.loss, 3))
    }
}

/// The delay at the limits' percentile, likewise.
pub(super) fn delay(fate: &Fate, limits: &Limits) -> String {
    let delay = fate.delay(limits.percentile);
    text::quantity(delay, Dimension::Time, text::digits_apart(delay, limits.delay, 3))
}

/// "99th percentile".
pub(super) fn percentile(limits: &Limits) -> String {
    let number = text::given(limits.percentile, Dimension::None);
    let is_teen = (11.0..=13.0).contains(&limits.percentile);
    let ending = match number.chars().last() {
        _ if limits.percentile == 100.0 => return "maximum".into(),
        Some('1') if !is_teen => "st",
        Some('2') if !is_teen => "nd",
        Some('3') if !is_teen => "rd",
        _ => "th",
    };
    format!("{number}{ending} percentile")
}

/// "the 99th percentile of the delay".
pub(super) fn the_delay(limits: &Limits) -> String {
    if limits.percentile == 100.0 {
        "the longest delay".into()
    } else {
        format!("the {} of the delay", percentile(limits))
    }
}

pub(super) fn loss_limit(limits: &Limits) -> String {
    text::share(limits.loss, 9)
}
