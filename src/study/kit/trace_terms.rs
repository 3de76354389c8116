//! The form in which a link names a trace, and says what its file does not.

use std::io::{self, Read};

use super::*;
use crate::link::Link;
use crate::param::{Kind, Term, Value};
use crate::trace::{self, Answer, Files, LONGEST_SLOT, Options, Trace};

/// A choice that the file makes, unless the link does.
const fn optional(
    key: &'static str,
    label: &'static str,
    options: &'static [(&'static str, &'static str)],
) -> Param {
    Param::choice(key, label, options).default("")
}

const KINDS: &[(&str, &str)] = &[
    ("amounts", "Amounts or rates per time slot"),
    ("gaps", "Gaps between packets"),
    ("times", "Packet times"),
    ("counter", "A running counter"),
    ("cdf", "Flow sizes and the share up to each (CDF)"),
];
const SAMPLES: &[(&str, &str)] = &[
    ("video", "Generated: an hour of video"),
    ("lan", "Generated: LAN packets"),
    ("office", "Generated: an office's packets"),
    ("flows", "Generated: flow sizes"),
    ("requests", "Generated: an hour of requests"),
];
const CLOCKS: &[(&str, &str)] = &[
    ("s", "Seconds"),
    ("ms", "Milliseconds"),
    ("us", "Microseconds"),
    ("ns", "Nanoseconds"),
    ("min", "Minutes"),
    ("h", "Hours"),
    ("d", "Days"),
];
const SEPARATORS: &[(&str, &str)] = &[
    ("comma", "Comma"),
    ("semicolon", "Semicolon"),
    ("tab", "Tab"),
    ("space", "Spaces"),
    ("bar", "Vertical bar"),
    ("none", "None: one column"),
];
const DATES: &[(&str, &str)] = &[("dmy", "Day first"), ("mdy", "Month first"), ("ymd", "Year first")];
const BETWEEN: &[(&str, &str)] = &[("steps", "None: only the listed sizes"), ("linear", "Spread evenly")];
const LOGGED: &[(&str, &str)] = &[("arrivals", "Arrivals"), ("completions", "Completions")];
const SLOTS: Range = Range::new(1e-9, LONGEST_SLOT).of(Dimension::Time).or_frames().log_slider(1e-4, 300.0);
const SIZES: Range = Range::new(0.125, 1e12).of(Dimension::Size).log_slider(40.0, 9000.0);

/// A file of the user's, or a generated sample. Read it with [`Job::trace`](crate::study::Job::trace).
pub const TRACE: Form = Form {
    name: "trace",
    label: "Measured trace",
    args: &[
        optional("kind", "Each row holds", KINDS).help("What the numbers in the file mean."),
        Param::text("unit", "Unit").help("Of the values: B, bit, Mbit/s, B/5min, packets, requests, tokens, frames, s, ms and so on."),
        Param::number("slot", "Time per row or bin", SLOTS, "")
            .help("The time per row if the file has no times; otherwise the width of the bins."),
        Param::number("size", "Packet size", SIZES, "")
            .help("Of every packet, request, token or frame, if the file has no sizes."),
        Param::text("file", "File").help("Its name, which may be left out if there is only one."),
        optional("sample", "Sample", SAMPLES).help("A generated trace, in place of a file."),
        Param::text("time", "Time column").help("Its heading, its number from 1, or none.").advanced(),
        Param::text("value", "Value column").help("Its heading, its number from 1, or none.").advanced(),
        optional("clock", "Unit of the time column", CLOCKS).advanced(),
        optional("missing", "Time slots with no value", &[("skip", "Leave out"), ("zero", "Count as idle")])
            .advanced(),
        optional("separator", "Separator", SEPARATORS).advanced(),
        optional("decimal", "Decimal mark", &[("point", "Point"), ("comma", "Comma")]).advanced(),
        optional("dates", "Order of dates", DATES).advanced(),
        Param::text("id", "Content")
            .help("A hash of the file, which the page writes. With it, only a file of that content will do, under any name.")
            .hidden(),
        Param::text("where", "Only where").help(
            "Conditions with commas between, such as interface=eth0 or port=443,proto!=udp. A value of * adds up \
             all series.",
        ),
        Param::text("start", "Start at")
            .help("A time after the file's first record, such as 90s, or on its own clock, such as 14:05."),
        Param::text("end", "End at").help("Written like the start."),
        Param::text("duration", "Duration column")
            .help("How long each record lasts, or when it ends. Its amount is spread over that time.")
            .advanced(),
        optional("framing", "Add framing", &[("ethernet", "Ethernet's 24 B")])
            .help("The checksum, preamble and gap that take time on the wire, but are not in a capture."),
        optional("between", "Flow sizes between rows", BETWEEN).advanced(),
        Param::text("sheet", "Sheet").help("Of a workbook: its name, or its number from 1.").advanced(),
        optional("log", "The times are of", LOGGED)
            .help("Reads each row as a request for the study servers, which sets it by itself.")
            .hidden(),
    ],
};

/// `first == second`, which a constant cannot use.
const fn is_same(first: &[u8], second: &[u8]) -> bool {
    match (first, second) {
        ([a, first @ ..], [b, second @ ..]) => *a == *b && is_same(first, second),
        _ => first.is_empty() && second.is_empty(),
    }
}

/// The argument `key` of [`TRACE`].
const fn argument(key: &str) -> Param {
    let mut place = 0;
    while !is_same(TRACE.args[place].key.as_bytes(), key.as_bytes()) {
        place += 1;
    }
    TRACE.args[place]
}

/// [`TRACE`] for servers: each row is one request, which needs no size.
pub(crate) const LOG: Form = Form {
    label: "Request log",
    args: &[
        optional(
            "kind",
            "Each row holds",
            &[("times", "A request's time"), ("gaps", "The gap before a request")],
        ),
        Param::text("duration", "Service time column").help(
            "How long each request holds a server, or when it ends. Without it or a count, the times are \
             drawn from a distribution.",
        ),
        Param::text("value", "Or a count column")
            .help("A number that the service takes a time for each of, such as tokens. a+b adds up columns."),
        Param::choice("log", "The times are of", LOGGED)
            .help("A request that is logged at its end has arrived its duration earlier.")
            .advanced(),
        argument("file"),
        optional("sample", "Sample", SAMPLES.split_at(4).1).help("A generated log, in place of a file."),
        argument("time"),
        argument("clock"),
        argument("unit").help("Of a lone column of times or gaps: s, ms and so on.").advanced(),
        argument("separator"),
        argument("decimal"),
        argument("dates"),
        argument("id"),
        argument("where")
            .help("Conditions with commas between, such as status=200 or method=GET,path!=/health."),
        argument("start"),
        argument("end"),
        argument("sheet"),
    ],
    ..TRACE
};

/// [`TRACE`] for the sizes of transfers: a table of sizes with their CDF, which has no times.
pub(crate) const FLOW_SIZES: Form = Form {
    label: "Table of flow sizes",
    args: &[
        optional("kind", "Each row holds", KINDS.split_at(4).1).advanced(),
        argument("unit").help("Of the sizes: B, kB, packets and so on."),
        argument("size").help("Of every packet, if the sizes count packets."),
        argument("file"),
        optional("sample", "Sample", SAMPLES.split_at(4).0.split_at(3).1)
            .help("A generated table, in place of a file."),
        argument("time"),
        argument("value"),
        argument("separator"),
        argument("decimal"),
        argument("id"),
        argument("where").help("Conditions with commas between, such as workload=search.").advanced(),
        argument("between"),
        argument("sheet"),
    ],
    ..TRACE
};

static FORMS: &[Form] = &[TRACE];

/// The arguments of `text`, unchecked, if it is a term of the form [`TRACE`].
pub fn arguments(text: &str) -> Option<Link> {
    let mut args = Form::open(FORMS, text).ok()?.1;
    args.pairs.retain(|(_, value)| !value.is_empty());
    Some(args)
}

/// `args` with the settings of `answer`.
pub fn answered(mut args: Link, answer: &Answer) -> Link {
    for (key, value) in &answer.settings {
        args.set_all(key, (!value.is_empty()).then(|| value.clone()));
    }
    args
}

/// The term for the rest of the file, if the term `text` chooses a part of it by one value.
pub fn the_rest(text: &str) -> Option<String> {
    let mut args = arguments(text)?;
    let (name, value) =
        args.get("where")?.split_once('=').filter(|(_, value)| !value.contains([',', '*']))?;
    let opposite =
        name.strip_suffix('!').map_or_else(|| format!("{name}!={value}"), |name| format!("{name}={value}"));
    args.set("where", opposite);
    Some(TRACE.close(&args))
}

/// The arguments of each trace among the values of `link`.
pub fn all_in(link: &Link) -> impl Iterator<Item = Link> {
    let is_trace =
        |text: &str| text.get(..TRACE.name.len()).is_some_and(|name| name.eq_ignore_ascii_case(TRACE.name));
    link.pairs.iter().filter(move |(_, text)| is_trace(text)).filter_map(|(_, text)| arguments(text))
}

/// Whether one of the traces of `link` is a file, and not a sample.
pub fn has_place_for_a_file(link: &Link) -> bool {
    all_in(link).any(|args| args.get("sample").is_none())
}

/// The arguments that say which traffic a trace is. The others say how to read it.
pub const SUBJECT: [&str; 3] = ["file", "id", "sample"];

/// Which files and samples `link` is about, however it reads them.
pub fn subjects(link: &Link) -> Vec<[Option<String>; 3]> {
    all_in(link).map(|args| SUBJECT.map(|key| args.get(key).map(String::from))).collect()
}

/// Whether a value of `param` may be a trace.
pub fn is_taken_by(param: &Param) -> bool {
    matches!(param.kind, Kind::Term(forms) if forms.iter().any(|form| form.name == TRACE.name))
}

fn takes(param: &Param, wanted: &Form) -> bool {
    matches!(param.kind, Kind::Term(forms) if forms.iter().any(|form| form.label == wanted.label))
}

/// Whether `param` takes its traces as logs of requests.
pub fn is_log(param: &Param) -> bool {
    takes(param, &LOG)
}

/// Whether `param` takes its traces as tables of flow sizes.
pub fn is_flow_sizes(param: &Param) -> bool {
    takes(param, &FLOW_SIZES)
}

/// The trace with `args` as a value of `param`. It leaves out the arguments that only other studies take.
pub fn written_for(param: &Param, args: &Link) -> String {
    if let Some(form) = [LOG, FLOW_SIZES].iter().find(|form| takes(param, form)) {
        return form.close(args);
    }
    let mut args = args.clone();
    args.remove("log");
    TRACE.close(&args)
}

/// The same for the reader of files, which has to be told that a file is a log.
pub fn as_read_by(param: &Param, args: &Link) -> String {
    let mut args = arguments(&written_for(param, args)).unwrap_or_default();
    if is_log(param) && args.get("log").is_none() {
        args.set("log", LOGGED[0].0);
    }
    TRACE.close(&args)
}

/// How `trace` was read or made, as a table.
pub(crate) fn understood(trace: &Trace) -> Table {
    let title = if trace.generated { "What the sample is" } else { "How the file was understood" };
    let rows = trace.understood.iter().map(|(what, how)| vec![what.clone(), how.clone()]).collect();
    Table::new(title, &["Name", &trace.name], rows)
}

/// Reads `bytes` as the file of `term`, such as `trace(unit:B)`. It serves fuzzing and benchmarks.
pub fn read_bytes(bytes: &[u8], term: &str) -> Result<Trace> {
    struct Slice<'a>(&'a [u8]);

    impl Files for Slice<'_> {
        fn names(&self) -> Vec<String> {
            vec!["bytes".into()]
        }

        fn open(&mut self, _name: &str) -> io::Result<(Box<dyn Read + '_>, u64)> {
            Ok((Box::new(self.0), self.0.len() as u64))
        }
    }

    trace::read(&mut Slice(bytes), "bytes", &checked(term)?.trace_options(), &mut |_| {}).0
}

/// `text` as a term of the form [`TRACE`].
pub fn checked(text: &str) -> Result<Term> {
    match Param::term("source", "", FORMS, "trace()").read(text) {
        Ok(Some(Value::Term(term))) => Ok(term),
        other => Err(Error::new("source", other.err().unwrap_or_default())),
    }
}

impl Term {
    /// The arguments of this term of the form [`TRACE`].
    pub fn trace_options(&self) -> Options {
        let choice = |key| self.args.maybe_choice(key);
        let text = |key| self.args.text(key).map(String::from);
        Options {
            kind: choice("kind"),
            unit: text("unit"),
            slot: self.args.maybe("slot"),
            size: self.args.maybe("size"),
            file: text("file"),
            sample: choice("sample"),
            time: text("time"),
            value: text("value"),
            clock: choice("clock"),
            missing: choice("missing"),
            separator: choice("separator"),
            decimal: choice("decimal"),
            dates: choice("dates"),
            id: text("id"),
            conditions: text("where"),
            start: text("start"),
            end: text("end"),
            duration: text("duration"),
            framing: choice("framing"),
            between: choice("between"),
            sheet: text("sheet"),
            log: choice("log"),
            keeps_singles: false,
        }
    }
}
