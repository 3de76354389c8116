//! The table of the worst bursts.

use super::Focus;
use super::verdict::deciding_class;
use crate::network::Burst;
use crate::study::kit::*;
use crate::traffic::NANOSECONDS;
use crate::units::BITS_PER_BYTE;

/// The senders that are named for one burst, and the least share of its bytes that any but the first has.
const SENDERS: usize = 3;
const LEAST_SHARE: f64 = 0.05;

/// The name of a sender, or else of its class if there are several.
fn sender(focus: &Focus, (class, sender): (u8, u32)) -> Option<String> {
    let offered = focus.offered();
    let name = Some(&offered.recording.senders[sender as usize]).filter(|name| !name.is_empty());
    let of_class = || format!("class {} ({})", class + 1, offered.classes[usize::from(class)].label);
    name.cloned().or_else(|| (offered.classes.len() > 1).then(of_class))
}

/// The names of the senders of `burst`, each with its bytes, the largest first. One sender may be in several classes.
fn senders(focus: &Focus, burst: &Burst) -> Vec<(Option<String>, f64)> {
    /// Smaller senders than so many could not add up to a share that is shown.
    const LOOKED_AT: usize = 200;
    let mut all: Vec<(Option<String>, f64)> = Vec::new();
    for &(key, bytes) in burst.senders.iter().take(LOOKED_AT) {
        let name = sender(focus, key);
        match all.iter_mut().find(|(known, _)| *known == name) {
            Some((_, sum)) => *sum += bytes,
            None => all.push((name, bytes)),
        }
    }
    crate::numerics::slices::sorted_by(&all, |(_, bytes)| -bytes)
}

/// The nanoseconds from its first packet to its last.
fn length(burst: &Burst) -> f64 {
    (burst.time.end() - burst.time.start()) as f64
}

fn when(focus: &Focus, burst: &Burst) -> String {
    let is_brief = focus.offered().recording.duration() < 0.5;
    focus.offered().tell(*burst.time.start() as f64, if is_brief { 1e-6 } else { 1e-3 })
}

fn bytes(bytes: f64) -> String {
    format!("{} B", text::count(bytes))
}

pub(super) fn table(focus: &Focus) -> Option<Table> {
    let has_senders =
        focus.bursts.iter().any(|burst| burst.senders.iter().any(|(key, _)| sender(focus, *key).is_some()));
    let row = |burst: &Burst| {
        let is_large =
            |(place, (_, bytes)): &(usize, (_, f64))| *place == 0 || *bytes >= LEAST_SHARE * burst.bytes;
        let top = senders(focus, burst).into_iter().enumerate().take(SENDERS).filter(is_large);
        let top = top
            .map(|(_, (name, sent))| format!("{} from {}", bytes(sent), name.as_deref().unwrap_or("others")));
        let mut cells = vec![
            when(focus, burst),
            text::quantity(length(burst) / NANOSECONDS, Dimension::Time, 3),
            bytes(burst.bytes),
            text::count(burst.packets as f64),
            text::count(burst.drops as f64),
        ];
        cells.extend(has_senders.then(|| top.collect::<Vec<_>>().join("; ")));
        cells
    };
    // The view has the burst with some time before it, and more after it, in which its queue drains.
    let visit = |burst: &Burst| {
        let path = &focus.setting.path;
        let sending = BITS_PER_BYTE * burst.bytes * path.speed / path.link;
        let length = if length(burst) > 0.0 { length(burst) / NANOSECONDS } else { sending }.max(1e-6);
        let start = *burst.time.start() as f64 / NANOSECONDS;
        let digits = (3.0 + (start / length).max(1.0).log10().ceil()).min(15.0) as usize;
        [(start - 0.5 * length).max(0.0), start + 2.0 * length]
            .map(|end| units::print(end, Dimension::Time, digits))
            .join(",")
    };
    let header = ["Time", "Length", "Bytes", "Packets", "Drops", "Top senders"];
    let mut table = Table::new(
        "The worst bursts",
        &header[..5 + usize::from(has_senders)],
        focus.bursts.iter().map(row).collect(),
    );
    table.visits = focus.bursts.iter().map(visit).collect();
    Some(table).filter(|table| !table.rows.is_empty())
}

/// A sentence on the worst burst, if all packets together lose too much and it accounts for much of that.
pub(super) fn main_cause(focus: &Focus) -> Option<String> {
    const MUCH: f64 = 0.25;
    let (burst, counts) = (focus.bursts.first()?, focus.tally.fate(None, None).counts);
    let is_at_fault = deciding_class(focus).is_none() && !focus.setting.limits.allow_loss(counts);
    let share =
        Some(burst.drops as f64 / counts.dropped as f64).filter(|share| is_at_fault && *share >= MUCH)?;
    let main = senders(focus, burst).into_iter().next().filter(|(_, bytes)| *bytes > burst.bytes / 2.0);
    let remedy = main.and_then(|(name, _)| name).map_or(String::new(), |name| {
        format!(" It is mostly from {name}, and slowing that traffic may be the cheaper cure.")
    });
    Some(format!(
        "One burst, at {}, accounts for {} of the drops.{remedy}",
        when(focus, burst),
        text::share(share, 2)
    ))
}
