//! Lengths of time and the clocks of files, as people read them.

use super::*;
use crate::report::WallClock;
use crate::trace::Face;

/// The unit in which to write `seconds`, with its size.
pub(crate) fn unit_for(seconds: f64) -> (&'static str, f64) {
    match seconds {
        172_800.0.. => ("days", 86_400.0),
        7200.0.. => ("h", 3600.0),
        180.0.. => ("min", 60.0),
        _ => Dimension::Time.unit_for(seconds),
    }
}

/// A length of time for people: `40 ms`, `16.4 days`.
pub(crate) fn span(seconds: f64) -> String {
    let (unit, size) = unit_for(units::round(seconds, 4));
    format!("{} {unit}", text::number(seconds / size, 3))
}

/// For an axis of `length` seconds in a `unit` of so many, which starts where a clock with `face` shows `origin`: the
/// words that end its title, and how it shows times of day if it can.
pub(crate) fn wall_clock(face: &Face, origin: f64, length: f64, unit: f64) -> (String, Option<WallClock>) {
    let of_day = text::time_of_day(origin, if origin.fract() == 0.0 { 1.0 } else { 1e-6 });
    let (from, shown) = match face {
        Face::Elapsed if origin == 0.0 => (String::new(), None),
        Face::Elapsed => (format!(", from {}", span(origin)), None),
        Face::TimeOfDay => (format!(", from {of_day}"), Some("Time of day".into())),
        Face::Calendar(zone) => {
            let ((day, year), zone) =
                (text::date(origin), if zone.is_empty() { String::new() } else { format!(" ({zone})") });
            let word = if text::date(origin + 0.999 * length).0 == day { "on" } else { "from" };
            (format!(", from {day} {year} {of_day}{zone}"), Some(format!("Time {word} {day} {year}{zone}")))
        }
    };
    let has_dates = matches!(face, Face::Calendar(_));
    (from, shown.map(|title| WallClock { title, origin, unit, has_dates }))
}
