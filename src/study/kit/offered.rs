//! The keys that say which packets `replay` and `bucket` are offered, and those packets.

use std::sync::Arc;

use super::clock::{span, wall_clock};
use super::sources::{self, TRACE_FIRST};
use super::*;
use crate::network::{Ceiling, Cut, Feed, Pace, Stretch, Supply, mix, stretches_of};
use crate::param::Term;
use crate::report::{Note, WallClock};
use crate::trace::{Content, Face, Singles, Trace};
use crate::traffic::{NANOSECONDS, Recording, Source, Traffic};

/// The most packets that are made, by cutting amounts and models and by copying.
pub(crate) const MOST_MADE: f64 = 1e7;
/// The seconds that models run for, unless there is a trace beside them.
const MODEL_SECONDS: f64 = 60.0;
/// The seconds for which fractional Brownian traffic keeps one rate.
const MODEL_SLOT: f64 = 0.01;
/// The longest real packet, in bytes.
const JUMBO: f64 = 9238.0;

pub(crate) const SOURCE: Param = Param::term("source", "Traffic", TRACE_FIRST, "trace(sample:office)");
pub(crate) const OVERHEAD: Param = Param::list(
    "overhead",
    "Overhead per packet",
    Range::new(0.0, 1e9).of(Dimension::Size).slider(0.0, 100.0),
    "0B",
)
.help("Added to every packet before anything else, such as 24B for Ethernet's checksum, preamble and gap.")
.advanced();
pub(crate) const PACKET: Param = Param::number(
    "packet",
    "Cut into packets of",
    Range::new(1.0, 1e12).of(Dimension::Size).log_slider(64.0, 9000.0),
    "1500B",
)
.help("For amounts, video frames and models, which have no packets of their own.")
.advanced();
const PACES: [Choice<Pace>; 2] =
    [(("even", "Spread over their time"), Pace::Even), (("burst", "All at once"), Pace::AtOnce)];
pub(crate) const PACE: Param = Param::choice("pace", "Cut packets come", &declared(&PACES))
    .help("When the packets of one row, frame or on period are sent.")
    .advanced();
pub(crate) const LENGTH: Param = Param::number(
    "length",
    "Play only the first",
    Range::new(1e-9, 1e9).of(Dimension::Time).log_slider(1.0, 3600.0),
    "",
)
.help("Left empty, traces play to their end, and models for as long as the longest trace, or for 60 s.")
.advanced();
pub(crate) const DRAW: Param =
    Param { when: None, ..SEED }.help("For models, and for the places at which copies start.");

/// What the records of traces are taken for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Taken {
    /// Packets stay as they are, and all else is cut into packets.
    AsPackets,
    /// Each record or row stays whole.
    AsFrames,
    /// Each record stays whole, and a row that counts things is cut into single ones.
    AsCounts,
}

/// One value of the key `source`.
pub(crate) enum Given {
    Trace(Arc<Trace>),
    Model(Source),
}

pub(crate) struct Class {
    /// A few words that tell it from the others.
    pub(crate) label: String,
    pub(crate) copies: f64,
    pub(crate) given: Given,
}

impl Class {
    /// Each value of the key `source`, with its value of `sources`.
    pub(crate) fn all(values: &Values, job: &mut Job) -> Result<Vec<Self>> {
        let (terms, copies) = (values.terms("source"), values.numbers("sources"));
        require_one_each("sources", copies.len(), terms.len())?;
        let read = |(index, term): (usize, &&Term)| {
            let (given, label) = match sources::model(term) {
                Some(source) => (source.and_then(checked).map(Given::Model), model_label(term)),
                None => (job.trace_singly(term).map(Given::Trace), term.args.text("where").map(String::from)),
            };
            let given = given.map_err(|error| error.within("source", index))?;
            let name = if let Given::Trace(trace) = &given { &trace.name } else { "" };
            Ok(Self {
                label: label.unwrap_or(name.into()),
                copies: copies.get(index).copied().unwrap_or(1.0),
                given,
            })
        };
        terms.iter().enumerate().map(read).collect()
    }

    pub(crate) fn trace(&self) -> Option<&Trace> {
        if let Given::Trace(trace) = &self.given { Some(trace) } else { None }
    }

    fn singles(&self) -> Option<&Singles> {
        self.trace()?.singles.as_ref()
    }

    /// What its clock shows at its time 0.
    fn origin(&self) -> Option<f64> {
        self.singles().map(|singles| singles.origin).or(self.trace().map(|trace| trace.clock.origin))
    }

    fn is_of_the_file_of(&self, other: &Self) -> bool {
        let id =
            |trace: &Trace| trace_terms::arguments(&trace.term).map(|args| args.get("id").map(String::from));
        self.trace()
            .zip(other.trace())
            .is_some_and(|(own, other)| own.name == other.name && id(own) == id(other))
    }
}

/// Fails unless the key `key`, which is given `count` times, is there once for each of the `classes`.
pub(crate) fn require_one_each(key: &str, count: usize, classes: usize) -> Result<()> {
    if count == 0 || count == classes {
        return Ok(());
    }
    let times = |count: usize| if count == 1 { "once".into() } else { format!("{count} times") };
    let cause =
        format!("is given {}, and the traffic {}; give it once for each class", times(count), times(classes));
    Err(Error::new(key, cause).at(key, count.min(classes)))
}

fn checked(source: Source) -> Result<Source> {
    let shortest = 1e-12;
    source.check(shortest).map(|()| source)
}

fn model_label(term: &Term) -> Option<String> {
    TRACE_FIRST.iter().find(|form| form.name == term.name)?.label.split(':').next().map(String::from)
}

/// The packets of all classes, with what is known of them.
pub(crate) struct Offered {
    pub(crate) recording: Arc<Recording>,
    pub(crate) classes: Vec<Class>,
    /// What one of them is called.
    pub(crate) noun: String,
    /// On how they were read and cut.
    pub(crate) notes: Vec<Note>,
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
        let cut = Cut { packet: values.number("packet"), pace: values.choice_among("pace", &PACES).1 };
        let (length, seed) = (values.maybe("length"), values.number("seed"));
        // What is kept holds on to its traces, so their addresses cannot come to mean others.
        let traces: Vec<_> =
            classes.iter().map(|class| (class.trace().map(std::ptr::from_ref), class.copies)).collect();
        let terms: Vec<&str> = values.terms("source").iter().map(|term| &*term.text).collect();
        let key = format!("{:?}", (traces, terms, taken, cut, length, seed));
        job.remembered(key, |job| Self::make(classes, taken, cut, (length, seed as u64), job))
    }

    fn make(
        classes: Vec<Class>,
        taken: Taken,
        cut: Cut,
        (length, seed): (Option<f64>, u64),
        job: &mut Job,
    ) -> Result<Self> {
        let mut notes = Vec::new();
        let mut measured = Vec::new();
        for (index, class) in classes.iter().enumerate() {
            let start =
                classes.iter().filter(|other| other.is_of_the_file_of(class)).filter_map(Class::origin);
            let shift = class.origin().map_or(0.0, |origin| origin - start.fold(origin, f64::min));
            let mut own = Vec::new();
            let supply = class.trace().map(|trace| supply(trace, shift, taken, cut, job, &mut own));
            measured.push(supply.transpose().map_err(|error| error.within("source", index))?);
            own.extend(describe_copies(class, cut));
            let named = |note: Note| match classes.len() {
                1 => note,
                _ => Note { text: format!("Class {}: {}", index + 1, note.text), ..note },
            };
            let is_new = |note: &Note| {
                !classes[..index]
                    .iter()
                    .filter_map(Class::trace)
                    .any(|trace| trace.warnings.contains(&note.text))
            };
            notes.extend(own.into_iter().filter(is_new).map(named));
        }
        let spans = measured.iter().flatten().filter_map(Supply::span);
        let first =
            spans.clone().map(|span| *span.start()).min().filter(|_| measured.iter().all(Option::is_some));
        let last = spans.map(|span| *span.end()).max();
        let end = match length {
            Some(length) => first.unwrap_or(0) + (length * NANOSECONDS).round() as i64 - 1,
            None => last.unwrap_or((MODEL_SECONDS * NANOSECONDS) as i64 - 1),
        };
        let seconds = (end + 1) as f64 / NANOSECONDS;

        let mut feeds = Vec::new();
        for (class, supply) in classes.iter().zip(measured) {
            let supply = match (&class.given, supply) {
                (Given::Model(source), _) => {
                    Supply::Drawn(Box::new(move |seed| stretches_of(source, seconds, MODEL_SLOT, seed)), cut)
                }
                (Given::Trace(_), supply) => supply.expect("each trace has its supply"),
            };
            let file = classes.iter().position(|other| other.is_of_the_file_of(class)).unwrap_or(feeds.len());
            feeds.push(Feed { supply, copies: class.copies as u32, file });
        }
        require_few(&classes, &feeds, first.unwrap_or(0), end, cut)?;
        let storage = job.storage();
        let most = storage.most;
        let mixed = mix(&feeds, end, seed, storage, &mut |done| job.progress(done))?;
        let has_packets = feeds.iter().any(|feed| matches!(feed.supply, Supply::Recorded(_)));
        drop(feeds);
        let mixed = mixed.ok_or_else(|| match most.filter(|_| has_packets) {
            Some(most) => {
                Error::new("source", format!("has too many packets in all: {}", beyond_the_page(most)))
            }
            None => Error::new(
                "source",
                "sends nothing in the time that is played; give other traffic, or raise length",
            ),
        })?;
        if mixed.shared > 0 {
            notes.push(Note::warning(format!(
                "{} of the file are in more than one class, and are replayed once for each. To leave them out of a \
                 class, give it a condition with !=, such as where:dscp!=46.",
                text::counted(mixed.shared as f64, "packet")
            )));
        }
        if let Some(length) = length.filter(|_| last.is_some_and(|last| last > end)) {
            notes.push(Note::caveat(format!("Only the first {} of the traffic are played.", span(length))));
        }
        Self::of(mixed.recording, classes, taken, notes)
    }

    fn of(recording: Arc<Recording>, classes: Vec<Class>, taken: Taken, notes: Vec<Note>) -> Result<Self> {
        let tcp = |(class, amount): (&Class, &crate::traffic::Amount)| {
            Some(class.singles()?.tcp_share * amount.bytes)
        };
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
            (_, Taken::AsFrames) => "frame".into(),
            (Some(Trace { singles: None, counts: Some(noun), .. }), _) => noun.clone(),
            (Some(Trace { singles: Some(_), noun: Some(noun), .. }), _)
                if noun != "frame" || taken == Taken::AsCounts =>
            {
                noun.clone()
            }
            _ => "packet".to_owned(),
        };
        let is_one_kind = classes.iter().all(|class| noun(class) == noun(&classes[0]));
        let noun = if is_one_kind { noun(&classes[0]) } else { "packet".into() };
        Ok(Self { recording, classes, noun, notes, tcp_share, ceiling })
    }

    /// The coarsest clock among the files in which packets share time stamps: its tick in seconds.
    pub(crate) fn coarse_tick(&self) -> Option<f64> {
        let singles = self.classes.iter().filter_map(Class::singles);
        singles.filter(|singles| singles.has_ties).map(|singles| singles.tick).reduce(f64::max)
    }

    /// The clock of the first trace, which the packets' times count from, and the words that end an axis's title.
    pub(crate) fn clock(&self) -> (String, Option<WallClock>) {
        let first = self.classes.iter().find(|class| class.trace().is_some());
        let of_file =
            || self.classes.iter().filter(|class| first.is_some_and(|first| first.is_of_the_file_of(class)));
        let origin = of_file().filter_map(Class::origin).reduce(f64::min).unwrap_or(0.0);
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

fn beyond_the_page(most: u64) -> String {
    format!(
        "the page holds at most {}. The file and your settings are kept. Choose a part of it, as with end:60s, or \
         run this link with the command line, which has no such limit",
        text::count(most as f64)
    )
}

/// The packets of `trace`, or what they are cut from. Its slots start `shift` seconds after the time 0.
fn supply(
    trace: &Trace,
    shift: f64,
    taken: Taken,
    cut: Cut,
    job: &mut Job,
    notes: &mut Vec<Note>,
) -> Result<Supply<'static>> {
    let traffic = match &trace.content {
        Content::Traffic(traffic) if taken == Taken::AsCounts => traffic,
        _ => trace.traffic()?,
    };
    notes.extend(trace.warnings.iter().map(Note::warning));
    let is_video = trace.noun.as_deref() == Some("frame");
    let stretches = match &trace.singles {
        Some(Singles { recording: None, .. }) => {
            let count = text::counted(trace.count as f64, trace.noun.as_deref().unwrap_or("packet"));
            let most = job.storage().most.unwrap_or_default();
            return Err(Error::new("file", format!("has {count}, and {}", beyond_the_page(most))));
        }
        Some(Singles { recording: Some(recording), has_display_times, .. })
            if is_video && taken != Taken::AsCounts =>
        {
            frames(recording, *has_display_times)?
        }
        Some(Singles { recording: Some(recording), .. }) => {
            if let Some(noun) =
                trace.noun.as_deref().filter(|noun| *noun != "packet" && taken == Taken::AsPackets)
            {
                notes.push(Note::caveat(format!(
                    "Each {noun} is sent as one packet of its whole size, at its own time."
                )));
            }
            return Ok(Supply::Recorded(Arc::clone(recording)));
        }
        None => slots(trace, traffic, shift),
    };
    let cut = match taken {
        Taken::AsPackets => cut,
        Taken::AsFrames => {
            return Ok(Supply::Measured(stretches, Cut { packet: f64::INFINITY, pace: Pace::AtOnce }));
        }
        Taken::AsCounts => Cut { packet: if trace.counts.is_some() { 1.0 } else { cut.packet }, ..cut },
    };
    let (row, pieces) = match &trace.counts {
        _ if is_video => ("frame".into(), pieces(cut)),
        Some(noun) => (format!("{} of the file", span(traffic.slot)), format!("single {noun}s")),
        None => (format!("{} of the file", span(traffic.slot)), pieces(cut)),
    };
    let how = if cut.pace == Pace::Even { "spread evenly over its time" } else { "all sent at its start" };
    let text = format!("The file has no single packets, so each {row} is cut into {pieces}, {how}.");
    notes.push(match cut.pace {
        Pace::Even if is_video => {
            Note::caveat(format!("{text} A sender that does not pace its frames is burstier."))
        }
        Pace::Even => Note::warning(format!(
            "{text} Shorter bursts are not in the file, so real ones are most likely worse."
        )),
        Pace::AtOnce => Note::caveat(text),
    });
    if cut.packet > JUMBO {
        notes.push(Note::warning("These packets are larger than real ones, so a buffer or a delay of only a few of them means little."));
    }
    Ok(Supply::Measured(stretches, cut))
}

fn pieces(cut: Cut) -> String {
    format!("packets of {} and one for the rest", text::given(cut.packet, Dimension::Size))
}

/// How a model was cut into packets, and how copies differ.
fn describe_copies(class: &Class, cut: Cut) -> Option<Note> {
    let Given::Model(source) = &class.given else {
        let text =
            "The first copy plays as it is. Each other starts at a random place, and wraps round at the end.";
        return (class.copies > 1.0).then(|| Note::caveat(text));
    };
    let stretch = match source {
        Source::OnOff(_) => "on period".into(),
        Source::Fractional { .. } => format!("{}, whose rate is never taken below 0,", span(MODEL_SLOT)),
        Source::Layered { .. } | Source::Measured(_) => "stretch at one rate".into(),
    };
    let how = if cut.pace == Pace::Even { "sent at that rate" } else { "all sent at its start" };
    Some(Note::caveat(format!(
        "This is one random run of the model, and another seed gives another. Each {stretch} is cut into {}, {how}.",
        pieces(cut)
    )))
}

/// The slots of `trace` at their times, which may have holes.
fn slots(trace: &Trace, traffic: &Traffic, shift: f64) -> Vec<Stretch> {
    let mut free = 0.0_f64;
    let stretch = |(place, &bytes): (usize, &f64)| {
        let on_clock = shift + trace.clock.since_origin(place as f64 * traffic.slot);
        // The hour that ends summer time comes twice, and is played twice.
        let from = if on_clock < free - traffic.slot / 2.0 { free } else { on_clock };
        free = from + traffic.slot;
        Stretch { from, to: free, bytes }
    };
    let mut stretches: Vec<Stretch> = traffic.bytes.iter().enumerate().map(stretch).collect();
    Stretch::round(&mut stretches);
    stretches
}

/// Frames that come at no steady pace. Each lasts until the next, but for no longer than two of their mean gaps.
fn frames(recording: &Recording, has_display_times: bool) -> Result<Vec<Stretch>> {
    let (mut times, mut sizes) = (Vec::new(), Vec::new());
    recording.list(Recording::ALWAYS, &mut |record| {
        times.push(record.time as f64 / NANOSECONDS);
        sizes.push((record.order as f64, record.size));
        Ok(())
    })?;
    if has_display_times {
        sizes = crate::numerics::slices::sorted_by(&sizes, |(order, _)| *order);
    }
    let usual = recording.duration() / (times.len() - 1).max(1) as f64;
    let stretch = |(place, (&from, (_, bytes))): (usize, (&f64, (f64, f64)))| Stretch {
        from,
        to: times.get(place + 1).map_or(from + usual, |next| next.min(from + 2.0 * usual)),
        bytes,
    };
    Ok(times.iter().zip(sizes).enumerate().map(stretch).collect())
}

/// Refuses to make more than [`MOST_MADE`] packets for the time from `first` to `end`, in nanoseconds.
fn require_few(classes: &[Class], feeds: &[Feed], first: i64, end: i64, cut: Cut) -> Result<()> {
    let seconds = (end + 1 - first) as f64 / NANOSECONDS;
    let made = |(class, feed): (&Class, &Feed)| match &class.given {
        Given::Model(source) => class.copies * seconds * cut.per_second(source, MODEL_SLOT),
        Given::Trace(_) => feed.made_until(end),
    };
    let made: f64 = classes.iter().zip(feeds).map(made).sum();
    require(made <= MOST_MADE, "length", || {
        let fitting = units::round_down(seconds * MOST_MADE / made / 1.2, 1);
        format!(
            "is {}, in which this traffic makes {} packets, and the limit is {}; shorten it to about {}, choose a \
             part of the file, or raise packet",
            span(seconds),
            text::count(units::round(made, 2)),
            text::count(MOST_MADE),
            units::print(fitting, Dimension::Time, 3)
        )
    })
}
