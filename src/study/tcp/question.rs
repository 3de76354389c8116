//! What a link asks: its scenarios, and whether their buffers are given or sought.

use std::sync::Arc;

use super::{ALGORITHMS, QUEUES, STUDY};
use crate::link::Link;
use crate::network::Buffer;
use crate::network::tcp::{Length, Other, PACKET, Queue, Scenario, Senders, Sizes, Transfers};
use crate::study::TRACE;
use crate::study::kit::offered::{Class, Offered, Taken};
use crate::study::kit::sweep::Swept;
use crate::study::kit::*;
use crate::trace::{Content, Trace};

const MOST_POINTS: f64 = 100.0;
/// The most packets on the path and the most in the buffer, and about the most transfers under way. They bound the
/// memory of a run.
const MOST_PACKETS: f64 = 1e6;
const MOST_UNDER_WAY: f64 = 1e5;
/// The least mean size of a transfer, in bytes.
const LEAST_MEAN: f64 = 64.0;
/// What the keys stand for when they are left automatic: the line over the contract's rate, and a law's largest
/// transfer over its mean.
const USUAL_LINE: f64 = 10.0;
const USUAL_LARGEST: f64 = 1000.0;
/// An automatic room for transfers holds at least so many packets: the first window of one.
const LEAST_USUAL_ROOM: f64 = 10.0;

/// One point of the link's list, or the link itself if it has none.
#[derive(Clone)]
pub(super) struct Case {
    pub(super) scenario: Scenario,
    /// The utilisation that is wanted.
    pub(super) target: f64,
    /// The seconds that the user has given for the parts of a run.
    pub(super) warm_up: Option<f64>,
    pub(super) duration: Option<f64>,
    /// Whether a room that the study chooses is a size. It is for a policer, and where some packets are short, since
    /// a count of those could not be set beside the bandwidth-delay product.
    is_in_bytes: bool,
}

impl Case {
    /// The room for so many whole `packets`.
    pub(super) fn room_of(&self, packets: f64) -> Buffer {
        if self.is_in_bytes { Buffer::Bytes(packets * PACKET) } else { Buffer::Packets(packets) }
    }

    /// The same with that room.
    pub(super) fn with(&self, packets: f64) -> Self {
        Self { scenario: Scenario { room: self.room_of(packets), ..self.scenario.clone() }, ..*self }
    }

    pub(super) fn length(&self) -> Length {
        self.scenario.length(self.warm_up, self.duration)
    }

    /// About the packets of one run.
    pub(super) fn work(&self) -> f64 {
        self.scenario.work(self.length())
    }

    pub(super) fn transfers(&self) -> Option<&Transfers> {
        if let Senders::Random(transfers) = &self.scenario.senders { Some(transfers) } else { None }
    }

    pub(super) fn is_policed(&self) -> bool {
        matches!(self.scenario.queue, Queue::Policer { .. })
    }
}

pub(super) struct Question {
    pub(super) link: Link,
    /// The list that has a case for each point.
    pub(super) swept: Option<Swept>,
    pub(super) cases: Vec<Case>,
    /// The key of the room: `buffer`, or a policer's `burst`.
    pub(super) room_key: &'static str,
    /// Whether the least room is sought for each case.
    pub(super) seeks: bool,
    pub(super) runs: usize,
    pub(super) seed: u64,
    /// The packets of the key `source`, and the table of the key `sizes`.
    pub(super) offered: Option<Arc<Offered>>,
    pub(super) table: Option<Arc<Trace>>,
}

impl Question {
    pub(super) fn read(values: &Values, job: &mut Job) -> Result<Self> {
        let link = job.link().clone();
        let swept = Swept::find(&STUDY, &link, values)?;
        if let Some(swept) = &swept {
            swept.limit(MOST_POINTS, ", since each is simulated")?;
        }
        let room_key = if values.choice("queue") == "policer" { "burst" } else { "buffer" };
        let is_random = values.choice("senders") == "random";
        let table = (is_random && values.term("sizes").name == TRACE.name)
            .then(|| job.trace(values.term("sizes")).map_err(|error| error.within("sizes", 0)))
            .transpose()?;
        let sizes = is_random.then(|| sizes(values, table.as_deref()).map(Arc::new)).transpose()?;
        let offered = offered(values, job)?;

        let has_calls = values.lists("calls").concat().iter().any(|calls| *calls > 0.0);
        let is_in_bytes = room_key == "burst" || is_random || offered.is_some() || has_calls;

        let case = |point: usize| {
            let given = |key: &str| Swept::value(swept.as_ref(), point, values, key, 0);
            let value = |key: &str| given(key).unwrap_or_default();
            let rate = value("link");
            let senders = match &sizes {
                Some(sizes) => {
                    let largest = given("largest").unwrap_or_else(|| usual_largest(sizes));
                    let peak = given("peak").unwrap_or(rate);
                    Senders::Random(Transfers::new(Arc::clone(sizes), largest, value("load"), peak))
                }
                None => Senders::Endless(value("flows") as usize),
            };
            let calls = Some(value("calls") as usize).filter(|calls| *calls > 0).map(Other::Calls);
            let scenario = Scenario {
                algorithm: values.choice_among("algorithm", &ALGORITHMS).1,
                senders,
                link: rate,
                round_trip: value("rtt"),
                spread: value("spread"),
                queue: values.choice_among("queue", &QUEUES).1(given("port").unwrap_or(USUAL_LINE * rate)),
                room: buffers::read(values, room_key, value(room_key)),
                other: offered
                    .as_ref()
                    .map(|offered| Other::Looped(Arc::clone(&offered.recording)))
                    .or(calls),
            };
            let product = scenario.product().round().max(LEAST_USUAL_ROOM);
            let case = Case {
                scenario,
                target: value("target"),
                warm_up: given("warmup"),
                duration: given("duration"),
                is_in_bytes,
            };
            if given(room_key).is_some() { case } else { case.with(product) }
        };
        let question = Self {
            cases: (0..swept.as_ref().map_or(1, |swept| swept.points.len())).map(case).collect(),
            link,
            swept,
            room_key,
            seeks: !is_random && values.list(room_key).is_none(),
            runs: values.number("runs") as usize,
            seed: values.number("seed") as u64,
            offered,
            table,
        };
        for case in &question.cases {
            question.check_path(&case.scenario)?;
            question.check_traffic(case)?;
        }
        Ok(question)
    }

    /// Whether the room is what differs from row to row.
    pub(super) fn is_by_room(&self) -> bool {
        self.swept.as_ref().map_or(self.seeks, |swept| swept.param.key == self.room_key)
    }

    fn check_path(&self, scenario: &Scenario) -> Result<()> {
        let time = |seconds: f64| text::quantity(seconds, Dimension::Time, 3);
        require(self.room_key == "buffer" || scenario.line() > scenario.link, "port", || {
            format!(
                "must be over the rate of the contract, {}, or the port limits the senders and not the policer",
                text::given(scenario.link, Dimension::Rate)
            )
        })?;
        let sending = scenario.packet_time() * scenario.link / scenario.line();
        require(scenario.round_trip_at(0.0) >= sending * (1.0 - 1e-12), "rtt", || {
            format!(
                "gives a flow a round trip of {}, but one packet takes {} to send, and a round trip includes that; \
                 make it longer, or raise link",
                time(scenario.round_trip_at(0.0)),
                time(sending)
            )
        })?;
        let most = text::count(MOST_PACKETS);
        require(scenario.product() <= MOST_PACKETS, "link", || {
            let held = text::count(units::round_up(scenario.product(), 3).ceil());
            format!("holds {held} packets in one round trip, and the limit is {most}; lower it, or lower rtt")
        })?;
        require(scenario.room_in_packets() <= MOST_PACKETS, self.room_key, || {
            format!("must hold at most {most} packets of 1,500 B")
        })?;
        require(self.room_key == "buffer" || scenario.room_in_packets() >= 1.0, self.room_key, || {
            "must hold at least one packet of 1,500 B, or the policer drops every one".into()
        })
    }

    fn check_traffic(&self, case: &Case) -> Result<()> {
        let (scenario, other) = (&case.scenario, case.scenario.other_load());
        let asked = text::quantity(other * scenario.link, Dimension::Rate, 3);
        require(other < 1.0, if self.offered.is_some() { "source" } else { "calls" }, || {
            format!("would take {asked}, which leaves TCP nothing of the link; give less, or raise link")
        })?;
        let Some(transfers) = case.transfers() else { return Ok(()) };
        require(transfers.load + other < 1.0, "load", || {
            format!(
                "must be under {}, since the other traffic takes {asked}; with more, transfers pile up without end",
                text::at_most(1.0 - other, 3)
            )
        })?;
        require(transfers.sizes.mean() >= LEAST_MEAN, "sizes", || {
            let mean = text::quantity(transfers.sizes.mean(), Dimension::Size, 3);
            format!("has a mean of {mean}; it must be at least {LEAST_MEAN} B, as the smallest packet is")
        })?;
        require(transfers.mean >= LEAST_MEAN / 2.0, "sizes", || {
            "has nearly all its bytes in transfers that are cut, and the rest are smaller than a packet's headers; \
             give a lighter tail, or raise largest"
                .into()
        })?;
        // A transfer takes a round trip for each doubling of its window.
        let trips = (2.0 + transfers.mean / PACKET / 10.0).log2();
        let under_way = transfers.per_second(scenario.link) * scenario.round_trip * trips;
        require(under_way <= MOST_UNDER_WAY, "link", || {
            format!(
                "would carry about {} transfers at once, and the limit is {}; lower it, or give larger sizes",
                text::count(units::round_up(under_way, 2)),
                text::count(MOST_UNDER_WAY)
            )
        })
    }
}

/// The law of the key `sizes`, or the `table` that it names.
fn sizes(values: &Values, table: Option<&Trace>) -> Result<Sizes> {
    match table.map(|table| &table.content) {
        None => values.law("sizes").map(Sizes::Law),
        Some(Content::Flows(flows)) => Ok(Sizes::Table(flows.clone())),
        Some(Content::Traffic(_)) => Err(Error::new(
            "sizes",
            "names a file of traffic over time; give a table with sizes in one column and the share of the flows up \
             to each in another, or give this file as the other traffic",
        )),
    }
}

fn usual_largest(sizes: &Sizes) -> f64 {
    const GREATEST: f64 = 1e12;
    match sizes {
        Sizes::Law(law) => USUAL_LARGEST * law.mean(),
        Sizes::Table(table) => table.quantile(1.0),
    }
    .min(GREATEST)
}

/// The packets of the key `source`, if it is given.
fn offered(values: &Values, job: &mut Job) -> Result<Option<Arc<Offered>>> {
    if values.terms("source").is_empty() {
        return Ok(None);
    }
    let classes = Class::all(values, job)?;
    require(
        classes[0].trace().is_none_or(|trace| matches!(trace.content, Content::Traffic(_))),
        "source",
        || {
            "is a table of flow sizes, which has no times; choose transfers that arrive at random, and give it as their \
         sizes"
            .into()
        },
    )?;
    let offered = Offered::read(classes, Taken::Packets, values, job)?;
    require(offered.recording.duration() > 0.0, "source", || {
        "has all its packets at one instant, so it has no rate and cannot be repeated; give a longer one"
            .into()
    })?;
    Ok(Some(offered))
}
