//! The packets that `replay` and `bucket` are offered: those of all classes, in one recording.

mod class;
pub(crate) mod keys;
mod supply;

use std::ops::RangeInclusive;
use std::sync::Arc;

use self::class::Given;
pub(crate) use self::class::{Class, require_one_each};
pub(crate) use self::supply::beyond_the_page;
use super::clock::{span, wall_clock};
use super::*;
use crate::network::{Ceiling, Cut, Feed, Pace, Supply, mix, stretches_of};
use crate::report::{Note, WallClock};
use crate::trace::{Face, Singles, Trace};
use crate::traffic::{Amount, NANOSECONDS, Recording};

/// The most packets that are made, by cutting amounts and models and by copying.
pub(crate) const MOST_MADE: f64 = 1e7;
/// The packets of a stretch that is chosen for the user. It is to open soon.
pub(crate) const FEW_MADE: f64 = 2e6;
/// The seconds that models run for, unless there is a trace beside them.
pub(crate) const MODEL_SECONDS: f64 = 60.0;
/// A file that covers less than this share of the time that is played gets a warning.
const MOST_OF_THE_TIME: f64 = 0.8;

/// What the records of traces are taken for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Taken {
    /// Packets stay as they are, and all else is cut into packets.
    Packets,
    /// Each record or row stays whole.
    Frames,
    /// Each record stays whole, and a row that counts things is cut into single ones.
    Counts,
}

/// All that the packets depend on, beside the classes.
#[derive(Clone, Copy, Debug)]
struct Recipe {
    taken: Taken,
    cut: Cut,
    /// The seconds to play, if not all, and those of a slot of fractional traffic.
    length: Option<f64>,
    slot: f64,
    seed: u64,
}

/// The packets of all classes, with what is known of them.
pub(crate) struct Offered {
    pub(crate) recording: Arc<Recording>,
    pub(crate) classes: Vec<Class>,
    /// What one of them is called.
    pub(crate) noun: String,
    /// On how they were read and cut.
    pub(crate) notes: Vec<Note>,
    /// Sentences without which a finding on them would mislead.
    pub(crate) provisos: Vec<String>,
    /// The seconds of the longest rows of amounts that were spread evenly, which hides any shorter burst.
    pub(crate) smooth_over: Option<f64>,
    /// The share of the bytes that is known to be TCP's.
    pub(crate) tcp_share: f64,
    /// The first sign that a class was captured behind a bottleneck, with that class.
    pub(crate) ceiling: Option<(usize, Ceiling)>,
}

impl Offered {
    pub(crate) fn read(
        classes: Vec<Class>,
        taken: Taken,
        values: &Values,
        job: &mut Job,
    ) -> Result<Arc<Self>> {
        let recipe = Recipe {
            taken,
            cut: Cut { packet: values.number("packet"), pace: values.choice_among("pace", &keys::PACES).1 },
            length: values.maybe("length"),
            slot: values.number("slot"),
            seed: values.number("seed") as u64,
        };
        // What is kept holds on to its traces, so their addresses cannot come to mean others.
        let traces: Vec<_> =
            classes.iter().map(|class| (class.trace().map(std::ptr::from_ref), class.copies)).collect();
        let terms: Vec<&str> = values.terms("source").iter().map(|term| &*term.text).collect();
        job.remembered(format!("{:?}", (traces, terms, recipe)), |job| Self::make(classes, recipe, job))
    }

    fn make(classes: Vec<Class>, recipe: Recipe, job: &mut Job) -> Result<Self> {
        let mut notes = Vec::new();
        let mut feeds = feeds(&classes, recipe, job, &mut notes)?;
        let is_excerpt = recipe.length.is_none()
            && matches!(&feeds[..], [only] if only.copies == 1)
            && supply::keep_busiest(&mut feeds[0].supply);
        let time = time_of(&feeds, recipe.length);
        let played = span(seconds(&time));
        require_few(&classes, &feeds, &time, recipe)?;
        notes.extend(describe_time(&feeds, &time));
        let storage = job.storage();
        let limit = storage.most.filter(|_| classes.iter().any(|class| class.singles().is_some()));
        let mixed = mix(&feeds, time, recipe.seed, storage, &mut |done| job.progress(done))?;
        drop(feeds);
        let mixed = mixed.ok_or_else(|| {
            let cause = limit.map_or(
                "sends nothing in the time that is played; give other traffic, or raise length".into(),
                |most| format!("has too many packets in all: {}", supply::beyond_the_page(most)),
            );
            Error::new("source", cause)
        })?;
        if mixed.shared > 0 {
            notes.push(Note::warning(format!(
                "{} of the file are in more than one class, and are replayed once for each. To leave them out of a \
                 class, give it a condition with !=, such as where:dscp!=46.",
                text::counted(mixed.shared as f64, "packet")
            )));
        }
        let mut offered = Self::of(mixed.recording, classes, recipe, notes)?;
        if mixed.shared > 0 {
            let shared = text::counted(mixed.shared as f64, "packet");
            offered.provisos.push(format!("This counts {shared} more than once, since the classes overlap."));
        }
        if is_excerpt {
            let from = offered.tell(*offered.recording.span().start() as f64, 1.0);
            offered.provisos.push(format!(
                "Only the busiest {played} are played, from {from}, since all would be too many packets."
            ));
        }
        if let Some(row) = offered.smooth_over {
            offered.provisos.push(format!(
                "This is the best case, since the file has only the mean of each {}.",
                span(row)
            ));
        }
        Ok(offered)
    }

    fn of(recording: Arc<Recording>, classes: Vec<Class>, recipe: Recipe, notes: Vec<Note>) -> Result<Self> {
        let taken = recipe.taken;
        let is_spread = taken != Taken::Frames && recipe.cut.pace == Pace::Even;
        let rows = classes.iter().filter_map(Class::trace).filter(|trace| trace.noun.is_none() && is_spread);
        let smooth_over = rows.filter_map(Trace::slot).reduce(f64::max);
        let tcp = |(class, amount): (&Class, &Amount)| Some(class.singles()?.tcp_share * amount.bytes);
        let tcp_share =
            classes.iter().zip(&recording.classes).filter_map(tcp).sum::<f64>() / recording.amount().bytes;
        let mut ceiling = None;
        for (index, class) in classes.iter().enumerate() {
            let is_captured = class
                .trace()
                .is_some_and(|trace| !trace.generated && trace.noun.as_deref() == Some("packet"));
            if let Some(Singles { recording: Some(own), tick, .. }) =
                class.singles().filter(|_| is_captured && ceiling.is_none())
            {
                ceiling = Ceiling::of(own, tick * NANOSECONDS)?.map(|ceiling| (index, ceiling));
            }
        }
        let noun = |class: &Class| match (class.trace(), taken) {
            (_, Taken::Frames) => "frame".into(),
            (Some(Trace { singles: None, counts: Some(noun), .. }), _) => noun.clone(),
            (Some(Trace { singles: Some(_), noun: Some(noun), .. }), _)
                if noun != "frame" || taken == Taken::Counts =>
            {
                noun.clone()
            }
            _ => "packet".to_owned(),
        };
        let is_one_kind = classes.iter().all(|class| noun(class) == noun(&classes[0]));
        let noun = if is_one_kind { noun(&classes[0]) } else { "packet".into() };
        Ok(Self { recording, classes, noun, notes, provisos: Vec::new(), smooth_over, tcp_share, ceiling })
    }

    /// The coarsest clock among the files in which packets share time stamps: its tick in seconds.
    pub(crate) fn coarse_tick(&self) -> Option<f64> {
        let singles = self.classes.iter().filter_map(Class::singles);
        singles.filter(|singles| singles.has_ties).map(|singles| singles.tick).reduce(f64::max)
    }

    /// The clock of the first trace, which the packets' times count from, and the words that end an axis's title.
    pub(crate) fn clock(&self) -> (String, Option<WallClock>) {
        let first = self.classes.iter().find(|class| class.trace().is_some());
        let origin = first.and_then(|first| first.first_origin(&self.classes)).unwrap_or(0.0);
        let face = first.and_then(Class::trace).map_or(&Face::Elapsed, |trace| &trace.clock.face);
        wall_clock(face, origin, *self.recording.span().end() as f64 / NANOSECONDS, 1.0)
    }

    /// The time of a packet for people, to a `step` in seconds: from the first record, and on the clock if there is one.
    pub(crate) fn tell(&self, time: f64, step: f64) -> String {
        let (seconds, decimals) = (time / NANOSECONDS, (-step.log10()).round().max(0.0) as usize);
        let of_day =
            |clock: WallClock| format!(" ({})", text::time_of_day(clock.origin + seconds + step / 2.0, step));
        format!("{seconds:.decimals$} s{}", self.clock().1.map(of_day).unwrap_or_default())
    }

    /// Adds the notes, and how each file was understood.
    pub(crate) fn describe(&self, report: &mut Report) {
        report.notes.extend(self.notes.iter().cloned());
        for (index, class) in self.classes.iter().enumerate() {
            let is_first = !self.classes[..index].iter().any(|other| other.is_of_the_file_of(class));
            if let Some(trace) = class.trace().filter(|_| is_first) {
                let is_of_class = |what: &str| self.classes.len() > 1 && matches!(what, "Chosen" | "Length");
                let mut table = trace_terms::understood(trace);
                table.rows.retain(|row| !is_of_class(&row[0]));
                report.tables.push(table);
            }
        }
    }
}

/// A feed for each class.
fn feeds<'a>(
    classes: &'a [Class],
    Recipe { taken, cut, slot, .. }: Recipe,
    job: &mut Job,
    notes: &mut Vec<Note>,
) -> Result<Vec<Feed<'a>>> {
    let mut feeds = Vec::new();
    for (index, class) in classes.iter().enumerate() {
        let mut own = Vec::new();
        let supply = match &class.given {
            Given::Model(source) => {
                Supply::Drawn(Box::new(move |seconds, seed| stretches_of(source, seconds, slot, seed)), cut)
            }
            Given::Trace(trace) => {
                let shift =
                    class.origin().zip(class.first_origin(classes)).map_or(0.0, |(own, first)| own - first);
                supply::of_trace(trace, shift, taken, cut, job, &mut own)
                    .map_err(|error| error.within("source", index))?
            }
        };
        own.extend(supply::describe_copies(class, cut, slot));
        own.retain(|note| {
            !classes[..index].iter().filter_map(Class::trace).any(|trace| trace.warnings.contains(&note.text))
        });
        let whose = if classes.len() > 1 { format!("Class {}: ", index + 1) } else { String::new() };
        notes.extend(own.into_iter().map(|note| Note { text: format!("{whose}{}", note.text), ..note }));
        let file = classes.iter().position(|other| other.is_of_the_file_of(class)).unwrap_or(index);
        feeds.push(Feed { supply, copies: class.copies as u32, file });
    }
    Ok(feeds)
}

/// The time that is played, in nanoseconds: from the first that was measured, for `length` seconds or to the last.
fn time_of(feeds: &[Feed], length: Option<f64>) -> RangeInclusive<i64> {
    let spans = || feeds.iter().filter_map(|feed| feed.supply.span());
    let (first, last) =
        (spans().map(|span| *span.start()).min().unwrap_or(0), spans().map(|span| *span.end()).max());
    let after = |seconds: f64| first + (seconds * NANOSECONDS).round() as i64 - 1;
    first..=length.map(after).or(last).unwrap_or(after(MODEL_SECONDS))
}

fn seconds(time: &RangeInclusive<i64>) -> f64 {
    (time.end() - time.start() + 1) as f64 / NANOSECONDS
}

/// Notes on the files that are longer or shorter than the `time` that is played.
fn describe_time(feeds: &[Feed], time: &RangeInclusive<i64>) -> Vec<Note> {
    let end_of = |file: usize| {
        feeds
            .iter()
            .filter(|feed| feed.file == file)
            .filter_map(|feed| Some(*feed.supply.span()?.end()))
            .max()
    };
    let ends = || (0..feeds.len()).filter_map(|file| Some((file, end_of(file)?)));
    let is_cut = ends().any(|(_, end)| end > *time.end());
    let cut = is_cut
        .then(|| Note::caveat(format!("Only the first {} of the traffic are played.", span(seconds(time)))));
    let has_company = |file: usize| feeds.iter().any(|feed| feed.file != file);
    let short = ends().filter_map(|(file, end)| {
        let own = seconds(&(*time.start()..=end));
        (has_company(file) && own < MOST_OF_THE_TIME * seconds(time)).then(|| {
            Note::warning(format!(
                "Class {} ends after {} of the {} that are played. The others then have the link to themselves, which \
                 makes the result look better. To stop there, set length to {}.",
                file + 1,
                span(own),
                span(seconds(time)),
                units::print(units::round_down(own, 2), Dimension::Time, 2)
            ))
        })
    });
    cut.into_iter().chain(short).collect()
}

/// Refuses to make more than [`MOST_MADE`] packets for `time`.
fn require_few(classes: &[Class], feeds: &[Feed], time: &RangeInclusive<i64>, recipe: Recipe) -> Result<()> {
    let seconds = seconds(time);
    let made = |(class, feed): (&Class, &Feed)| match &class.given {
        Given::Model(source) => class.copies * seconds * recipe.cut.per_second(source, recipe.slot),
        Given::Trace(_) => feed.made_until(*time.end()),
    };
    let made: f64 = classes.iter().zip(feeds).map(made).sum();
    require(made <= MOST_MADE, "length", || {
        let fitting = units::round_down(seconds * MOST_MADE / made / 1.2, 1);
        format!(
            "must be at most about {}, since {} of this traffic make {} packets, and the limit is {}; set it so, \
             choose a part of the file, or raise packet",
            units::print(fitting, Dimension::Time, 3),
            span(seconds),
            text::count(units::round(made, 2)),
            text::count(MOST_MADE)
        )
    })
}
