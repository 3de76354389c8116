//! A link's keys, read into classes and a scenario for each point of the sweep.

use std::sync::Arc;

use super::measure::Words;
use super::{MEASURES, UNKNOWNS};
use crate::plan::{MOST_SOURCES, Measure, Room, Scenario, Unknown};
use crate::report::Found;
use crate::study::kit::sources::Named;
use crate::study::kit::*;
use crate::trace::Trace;
use crate::traffic::{Class, Mix};
use crate::units::BITS_PER_BYTE;

/// The default of the key `sources`.
const DEFAULT_SOURCES: f64 = 100.0;
const MOST_POINTS: usize = 200;
/// The slot of models that have no trace beside them, in seconds.
const MODEL_SLOT: f64 = 0.01;

/// A quantity as a link writes it.
#[derive(Clone, Copy)]
pub(super) struct Quantity {
    pub(super) key: &'static str,
    pub(super) label: &'static str,
    pub(super) dimension: Dimension,
}

impl Quantity {
    pub(super) const LINK: Self = Self { key: "link", label: "Link rate", dimension: Dimension::Rate };
    pub(super) const BUFFER: Self = Self { key: "buffer", label: "Buffer", dimension: Dimension::Size };
    const DELAY: Self = Self { key: "delay", label: "Delay", dimension: Dimension::Time };
    const SOURCES: Self = Self { key: "sources", label: "Sources", dimension: Dimension::None };

    fn target(measure: Measure) -> Self {
        Self { key: "target", label: Words::of(measure).label, dimension: Dimension::None }
    }

    pub(super) fn is_count(self) -> bool {
        self.key == Self::SOURCES.key
    }

    /// `value` for people.
    pub(super) fn show(self, value: f64, digits: usize) -> String {
        if self.is_count() { text::count(value) } else { text::quantity(value, self.dimension, digits) }
    }
}

/// The values given for one key, or for the sources of one class.
#[derive(Clone)]
pub(super) struct Given {
    pub(super) quantity: Quantity,
    pub(super) class: usize,
    pub(super) points: Vec<f64>,
}

impl Given {
    /// Words for one point: "buffer = 2 MB".
    pub(super) fn name(&self, row: usize) -> String {
        format!("{} = {}", self.quantity.key, text::given(self.points[row], self.quantity.dimension))
    }
}

/// What is asked.
pub(super) struct Question {
    pub(super) unknown: Unknown,
    pub(super) measure: Measure,
    pub(super) classes: Arc<[Class]>,
    /// For each class, its trace if it is one.
    pub(super) traces: Vec<Option<Arc<Trace>>>,
    /// For each class, its term as the link has it.
    pub(super) terms: Vec<String>,
    /// In seconds.
    pub(super) slot: f64,
    pub(super) packet: f64,
    /// The key with several points, or else the buffer or the link.
    pub(super) swept: Given,
    pub(super) rows: Vec<Scenario>,
}

impl Question {
    pub(super) fn read(values: &Values, job: &mut Job) -> Result<Self> {
        let (_, unknown) = values.choice_among("solve", &UNKNOWNS);
        let (_, measure) = values.choice_among("measure", &MEASURES);
        let given = given(values, unknown, measure, values.terms("source").len())?;
        let swept = swept(&given)?.clone();
        let sources = Named::all(values, "source", job)?;
        let slot = slots::choose(&sources, values.maybe("slot"), MODEL_SLOT)?;
        let classes = sources.iter().map(|named| named.view(|source| Class::new(source, slot)));
        // Shares of bytes are often exact for a loop, at any load.
        let looped = |class: Class| class.as_loop().filter(|_| measure != Measure::Overflow).unwrap_or(class);
        let classes: Arc<[Class]> = classes.map(|class| class.map(looped)).collect::<Result<_>>()?;
        let traces = sources.into_iter().map(|named| named.trace).collect();
        let row = |row: usize| {
            let mix = Mix { classes: classes.clone(), counts: vec![0.0; classes.len()] };
            let mut scenario =
                Scenario { mix, capacity: f64::NAN, room: Room::Bytes(0.0), measure, target: f64::NAN };
            for given in &given {
                let value = given.points[row.min(given.points.len() - 1)];
                match given.quantity.key {
                    "link" => scenario.capacity = value * slot / BITS_PER_BYTE,
                    "buffer" => scenario.room = Room::Bytes(value),
                    "delay" => scenario.room = Room::Delay(value / slot),
                    "sources" => scenario.mix.counts[given.class] = value,
                    _ => scenario.target = value,
                }
            }
            scenario
        };
        let rows = (0..swept.points.len()).map(row).collect();
        let terms = values.terms("source").iter().map(|term| term.text.clone()).collect();
        let question = Self {
            unknown,
            measure,
            classes,
            traces,
            terms,
            slot,
            packet: values.number("packet"),
            swept,
            rows,
        };
        question.check()?;
        Ok(question)
    }

    fn check(&self) -> Result<()> {
        if self.unknown == Unknown::Sources {
            let last = self.classes.len() - 1;
            let carried = |row: &Scenario| if self.measure == Measure::Loss { 1.0 - row.target } else { 1.0 };
            if self
                .rows
                .iter()
                .any(|row| row.capacity > MOST_SOURCES * self.classes[last].mean * carried(row))
            {
                let cause =
                    "more than 1e12 of these sources fit the link; raise their rate or lower the link's";
                return Err(Error::new("source", cause).at("source", last));
            }
        } else {
            require(self.rows.iter().any(|row| row.mix.mean() > 0.0), "sources", || {
                "is 0, which leaves no traffic to plan for; give 1 or more".into()
            })?;
        }
        match (self.measure, self.unknown) {
            (_, Unknown::Link) | (Measure::Loss, Unknown::Overflow) => Ok(()),
            (Measure::Loss, _) => self.check_shortfall(),
            (Measure::Late | Measure::Overflow, _) => self.check_load(),
        }
    }

    /// Refuses a link that loses more than the target at every point, whatever its buffer.
    fn check_shortfall(&self) -> Result<()> {
        require(self.rows.iter().any(Scenario::is_viable), "link", || {
            let row = &self.rows[0];
            let least = units::round_up(self.rate(row.least_capacity()), 4);
            format!(
                "the load is {}, so at least {} of the bytes are lost with any buffer; raise the link above {}, \
                 or use fewer sources or a looser target",
                text::number(row.mix.mean() / row.capacity, 4),
                text::at_most(row.shortfall() / row.mix.mean(), 2),
                units::print(least, Dimension::Rate, 4)
            )
        })
    }

    /// Refuses a link whose unlimited queue has no steady state at any point.
    fn check_load(&self) -> Result<()> {
        let load = |row: &Scenario| row.mix.mean() / row.capacity;
        let lightest = self.rows.iter().min_by(|a, b| load(a).total_cmp(&load(b))).unwrap_or(&self.rows[0]);
        require(lightest.is_stable(), "link", || {
            let (load, rate) = (load(lightest), units::round_up(self.rate(lightest.mix.mean()), 4));
            let fewer = match lightest.mix.counts[..] {
                [DEFAULT_SOURCES] => format!(
                    "use fewer sources: {DEFAULT_SOURCES} is only the default, and one alone has a load of {}",
                    text::number(load / DEFAULT_SOURCES, 3)
                ),
                [1.0] => "lower the source's rate".into(),
                _ => "use fewer sources".into(),
            };
            format!(
                "the load is {}, so the queue grows without limit; raise the link above the mean rate, {}, or \
                 {fewer}",
                text::number(load, 4),
                units::print(rate, Dimension::Rate, 4)
            )
        })
    }

    /// What the answer is.
    pub(super) fn sought(&self) -> Quantity {
        match self.unknown {
            Unknown::Link => Quantity::LINK,
            Unknown::Buffer => Quantity::BUFFER,
            Unknown::Sources => Quantity::SOURCES,
            Unknown::Overflow => Quantity::target(self.measure),
        }
    }

    pub(super) fn words(&self) -> Words {
        Words::of(self.measure)
    }

    /// The seconds in which the link of `solved` sends its buffer.
    pub(super) fn delay(&self, solved: &Scenario) -> f64 {
        solved.buffer() / solved.capacity * self.slot
    }

    /// The digits in which an answer is shown.
    pub(super) fn digits(&self) -> usize {
        match self.unknown {
            Unknown::Link => 4,
            Unknown::Overflow => 2,
            _ => 3,
        }
    }

    /// Bytes per slot in bit/s.
    pub(super) fn rate(&self, capacity: f64) -> f64 {
        capacity * BITS_PER_BYTE / self.slot
    }

    /// An answer of the model in the link's units.
    pub(super) fn in_units(&self, answer: f64) -> f64 {
        if self.unknown == Unknown::Link { self.rate(answer) } else { answer }
    }

    /// An answer of the model in the link's units and in the digits that are shown. It is rounded up, so that
    /// it meets the target when it is typed back. A count is whole already.
    pub(super) fn rounded_up(&self, answer: f64) -> f64 {
        let value = self.in_units(answer);
        if self.sought().is_count() { value } else { units::round_up(value, self.digits()) }
    }

    /// The answer of `solved` as it is stated. A link at just the mean rate of traffic that varies would be
    /// overloaded for an unlimited queue, so the next one up is stated.
    pub(super) fn stated(&self, answer: f64, solved: &Scenario) -> f64 {
        let is_full = self.unknown == Unknown::Link
            && match self.measure {
                Measure::Loss => false,
                Measure::Late => !solved.fits_peaks() && answer < solved.mix.mean() * (1.0 + 1e-9),
                Measure::Overflow => !solved.is_stable(),
            };
        self.rounded_up(if is_full { answer * (1.0 + 1e-9) } else { answer })
    }

    /// A value in the link's units, for people.
    pub(super) fn show(&self, value: f64) -> String {
        self.sought().show(value, self.digits())
    }

    /// The `stated` answer as the value of its key.
    pub(super) fn found(&self, stated: f64) -> Found {
        let sought = self.sought();
        let (index, digits) =
            if sought.is_count() { (self.classes.len() - 1, 15) } else { (0, self.digits()) };
        Found { key: sought.key.into(), index, text: units::print(stated, sought.dimension, digits) }
    }

    /// Slots as a time for people.
    pub(super) fn show_time(&self, slots: f64) -> String {
        text::quantity(slots * self.slot, Dimension::Time, 2)
    }
}

/// The keys that matter for `unknown`. The first is shown if none is swept.
fn given(values: &Values, unknown: Unknown, measure: Measure, classes: usize) -> Result<Vec<Given>> {
    let room = if values.list("delay").is_some() { Quantity::DELAY } else { Quantity::BUFFER };
    let keys = [
        (room, Unknown::Buffer),
        (Quantity::LINK, Unknown::Link),
        (Quantity::target(measure), Unknown::Overflow),
    ];
    let wanted = keys.into_iter().filter(|(_, answers)| *answers != unknown);
    let read =
        |(quantity, _): (Quantity, _)| Some(Given { quantity, class: 0, points: values.list(quantity.key)? });
    let (counts, needed) = (values.lists("sources"), classes - usize::from(unknown == Unknown::Sources));
    if !(needed..=classes).contains(&counts.len()) {
        let cause = format!("needs one count for each source: {classes}, not {}", counts.len());
        return Err(Error::new("sources", cause).at("sources", counts.len().min(classes)));
    }
    let count = |(class, points)| Given { quantity: Quantity::SOURCES, class, points };
    Ok(wanted.filter_map(read).chain(counts.into_iter().take(needed).enumerate().map(count)).collect())
}

fn swept(given: &[Given]) -> Result<&Given> {
    let mut several = given.iter().filter(|given| given.points.len() > 1);
    let swept = several.next().unwrap_or(&given[0]);
    let refuse =
        |given: &Given, cause: String| Err(Error::new("", cause).at(given.quantity.key, given.class));
    match several.next() {
        Some(second) => {
            refuse(second, format!("is a list, and so is {}; sweep one at a time", swept.quantity.key))
        }
        None if swept.points.len() > MOST_POINTS => {
            refuse(swept, format!("has {} points; a plan takes at most {MOST_POINTS}", swept.points.len()))
        }
        None => Ok(swept),
    }
}
