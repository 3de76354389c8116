//! The path as the page draws it: each place with its setting, and what it dropped.

use super::Focus;
use super::words::{rate, room};
use crate::network::{Order, Path, Stage};
use crate::report::{Sign, Stop};
use crate::study::kit::*;

/// What the place `place` of `path` is called. Stages of one kind have their numbers.
pub(super) fn name(path: &Path, place: usize) -> String {
    let kind = |stage: &Stage| match stage {
        Stage::Policer { .. } => "Policer",
        Stage::Shaper { .. } => "Shaper",
        Stage::Hop { .. } => "Earlier link",
    };
    let Some(own) = path.before.get(place).map(kind) else { return "Link".into() };
    let alike = |stages: &[Stage]| stages.iter().filter(|stage| kind(stage) == own).count();
    if alike(&path.before) > 1 { format!("{own} {}", alike(&path.before[..=place])) } else { own.into() }
}

/// The same within a sentence: "the shaper", "policer 2".
pub(super) fn the(path: &Path, place: usize) -> String {
    let name = name(path, place).to_lowercase();
    if name.ends_with(char::is_numeric) { name } else { format!("the {name}") }
}

pub(super) fn stops(focus: &Focus) -> Vec<Stop> {
    let (path, offered) = (&focus.setting.path, focus.offered());
    let (packets, classes) = (offered.recording.amount().packets as f64, offered.classes.len());
    let mean = offered.recording.mean_rate(path.overhead).map(|mean| mean * path.speed);
    let plain = |sign, name: String, setting, outcome| Stop { sign, name, setting, outcome, drops: false };
    let dropping = |sign, name, setting, place: usize| {
        let drops = focus.tally.drops(None, place) as f64;
        let outcome = match drops {
            0.0 => "drops none".into(),
            _ => format!("drops {} ({})", text::count(drops), text::share(drops / packets, 3)),
        };
        Stop { sign, name, setting, outcome, drops: drops > 0.0 && !focus.tally.passes(None) }
    };
    let size = |bytes| text::given(bytes, Dimension::Size);

    let traffic = if classes > 1 { format!("{classes} classes") } else { "Traffic".into() };
    let mean_rate = mean
        .map_or("at one instant".into(), |mean| format!("mean {}", text::quantity(mean, Dimension::Rate, 3)));
    let mut stops = vec![plain(Sign::Traffic, traffic, text::counted(packets, &offered.noun), mean_rate)];
    for (place, stage) in path.before.iter().enumerate() {
        let (sign, setting) = match *stage {
            Stage::Policer { burst, .. } => (Sign::Bucket, format!("burst {}", size(burst))),
            Stage::Shaper { burst, buffer, .. } => {
                (Sign::Bucket, format!("burst {}, buffer {}", size(burst), room(buffer)))
            }
            Stage::Hop { buffer, .. } => (Sign::Link, format!("buffer {}", room(buffer))),
        };
        stops.push(dropping(sign, name(path, place), format!("{}, {setting}", rate(stage.rate())), place));
    }
    let (name, each) = match path.order {
        Order::Priority if classes > 1 => ("Buffers", " each, by priority"),
        Order::RoundRobin(_) if classes > 1 => ("Buffers", " each, in turns"),
        _ => ("Buffer", ""),
    };
    stops.push(dropping(Sign::Buffer, name.into(), room(path.buffer) + each, path.before.len()));
    let load = mean.map_or(String::new(), |mean| match path.before.len() {
        0 => format!("offered a load of {}", text::share(mean / path.link, 3)),
        _ => format!(
            "carries a load of {}",
            text::share(mean * (1.0 - focus.tally.fate(None, None).byte_loss) / path.link, 3)
        ),
    });
    stops.push(plain(Sign::Link, "Link".into(), rate(path.link), load));
    stops
}
