//! The tails of a trace's slots, bursts, packets and gaps, or of its flows: indices and fitted laws.

use super::rate::Meter;
use crate::study::kit::clock::span;
use crate::study::kit::*;
use crate::trace::estimate::{Bursts, Distribution, Hill, NoIndex, TailIndex, block_means};
use crate::trace::fit::{self, Fitted};
use crate::traffic::{Summary, Traffic};

/// A fitted law whose tail is off by more than this factor does not fit.
const WORST_FACTOR: f64 = 4.0;

/// What the values of a subject are.
#[derive(Clone, Copy)]
struct Quantity {
    /// Its name in the charts' ids.
    id: &'static str,
    /// One of its values, and all of them.
    one: &'static str,
    all: &'static str,
    dimension: Dimension,
}

const RATES: Quantity =
    Quantity { id: "rate", one: "Rate in a time slot", all: "Rates", dimension: Dimension::Rate };
const BURSTS: Quantity =
    Quantity { id: "bursts", one: "Time above the mean", all: "Burst lengths", dimension: Dimension::Time };
const SIZES: Quantity =
    Quantity { id: "sizes", one: "Size of one record", all: "Sizes", dimension: Dimension::Size };
const GAPS: Quantity = Quantity { id: "gaps", one: "Gap", all: "Gaps", dimension: Dimension::Time };
const FLOWS: Quantity =
    Quantity { id: "flows", one: "Flow size", all: "Flow sizes", dimension: Dimension::Size };

/// Values whose tail is studied.
pub(crate) struct Subject {
    quantity: Quantity,
    /// The unit of its values, if they count something else than bytes.
    counted: Option<String>,
    /// What a value of 1 is, in the base unit of the dimension.
    pub(crate) unit: f64,
    pub(crate) law: Distribution,
    plot: Vec<Hill>,
    index: std::result::Result<TailIndex, NoIndex>,
    /// The best first.
    pub(crate) fits: Vec<Fitted>,
}

impl Subject {
    /// `series` has the values in their order, if that is known.
    fn new(quantity: Quantity, unit: f64, law: Distribution, series: Option<&[f64]>) -> Self {
        let plot = Hill::plot(&law);
        Self {
            quantity,
            counted: None,
            unit,
            index: TailIndex::of(&law, &plot, series),
            plot,
            law,
            fits: Vec::new(),
        }
    }

    fn fitted(self, slotted: bool) -> Self {
        Self { fits: fit::laws(&self.law, slotted), ..self }
    }

    /// The same values as plain numbers of the unit `counted`, if there is one.
    fn counting(self, counted: Option<String>) -> Self {
        let dimension = if counted.is_some() { Dimension::None } else { self.quantity.dimension };
        Self { quantity: Quantity { dimension, ..self.quantity }, counted, ..self }
    }

    fn sampled(quantity: Quantity, summary: &Summary) -> Self {
        let law =
            Distribution::sampled(&summary.largest, &summary.sample, summary.count as f64, summary.mean);
        Self::new(quantity, 1.0, law, None).fitted(false)
    }

    pub(crate) fn flows(sizes: Distribution) -> Self {
        Self::new(FLOWS, 1.0, sizes, None).fitted(false)
    }

    /// The best law, unless it does not fit either.
    pub(crate) fn best(&self) -> Option<&Fitted> {
        self.fits.first().filter(|fit| fit.factor <= WORST_FACTOR)
    }

    fn show(&self, value: f64) -> String {
        match (self.quantity.dimension, &self.counted) {
            (_, Some(counted)) => format!("{} {counted}", text::number(value * self.unit, 3)),
            (Dimension::Time, _) => span(value * self.unit),
            (dimension, _) => text::quantity(value * self.unit, dimension, 3),
        }
    }

    fn index_row(&self) -> Vec<String> {
        let number = |value| text::number(value, 3);
        let (index, remark) = match self.index {
            Ok(TailIndex { alpha, point }) => (
                format!("{} ({} to {})", number(alpha.value), number(alpha.low), number(alpha.high)),
                format!(
                    "the largest {}, above {}{}",
                    text::percent(point.share, 2),
                    self.show(point.threshold),
                    if point.is_power { "" } else { ", which an exponential fits as well" }
                ),
            ),
            Err(cause) => ("none".into(), excuse(cause).into()),
        };
        vec![self.quantity.all.into(), self.show(self.law.mean), index, remark]
    }

    fn law_row(&self, fit: &Fitted) -> Vec<String> {
        let factor = if fit.factor > 1e3 { "over 1000".into() } else { text::number(fit.factor, 2) };
        vec![self.quantity.all.into(), law_label(&fit.law, 3), factor]
    }

    /// The tail, with up to `laws` fitted laws.
    fn tail_chart(&self, laws: usize) -> Chart {
        // Zero cannot be drawn, and the largest value has nothing beyond it, so this is P(X ≥ x).
        let steps = self.law.thinned(1.15);
        let x: Vec<f64> = steps.iter().map(|step| step.value * self.unit).collect();
        let shares: Vec<f64> = steps.iter().map(|step| step.share).collect();
        let least = shares.iter().copied().fold(0.1, f64::min);
        let unit = self.counted.as_ref().map_or_else(String::new, |counted| format!(" ({counted})"));
        let axis = Axis::log(&format!("{}{unit}", self.quantity.one)).of(self.quantity.dimension);
        let y = Axis::log("Share at least this large").min(0.5 * least).max(1.0);
        let mut chart = Chart::new(&format!("tail-{}", self.quantity.id), self.quantity.all, axis, y);
        chart.series.push(Series::new("measured", Role::Measured, &x, &shares));
        for fit in self.fits.iter().take(laws).filter(|fit| laws > 1 || fit.factor <= WORST_FACTOR) {
            let before = if self.quantity.id == BURSTS.id { 1.0 } else { 0.0 };
            let tail: Vec<f64> = steps.iter().map(|step| fit.law.sf(step.value - before)).collect();
            chart.series.push(Series::new(law_label(&fit.law, 3), Role::Exact, &x, &tail).named(fit.name));
        }
        chart
    }

    fn hill_chart(&self) -> Chart {
        let each = |value: fn(&Hill) -> f64| self.plot.iter().map(value).collect::<Vec<f64>>();
        let mut alphas = each(|point| point.alpha);
        let mut series = Series::new("Hill's estimate", Role::Exact, &each(|point| point.share), &alphas);
        if self.law.count.is_finite() {
            series = series.band(&each(|point| point.interval().low), &each(|point| point.interval().high));
        }
        alphas.sort_unstable_by(f64::total_cmp);
        let top = (2.0 * alphas[alphas.len() * 2 / 3]).max(2.5);
        let (x, y) = (Axis::log("Share of the values used"), Axis::linear("Tail index α").min(0.0).max(top));
        let mut chart =
            Chart::new(&format!("hill-{}", self.quantity.id), self.quantity.all, x, y).with(series);
        if top < 12.0 {
            chart.marks.push(Mark::Horizontal(2.0, "infinite variance below".into()));
        }
        if let Ok(TailIndex { point, .. }) = self.index {
            let label = format!("α = {}", text::number(point.alpha, 3));
            chart.marks.push(Mark::Point(point.share, point.alpha, label));
        }
        chart
    }
}

fn excuse(cause: NoIndex) -> &'static str {
    match cause {
        NoIndex::Few => "there are too few values",
        NoIndex::Coarse => "there are too few distinct values",
        NoIndex::Clustered => "the largest values come from only one or two episodes",
        NoIndex::Light => "the far tail falls faster than a power",
        NoIndex::Unsettled => "its estimate does not settle as more values are used",
    }
}

/// The subjects that traffic over time has.
pub(crate) struct Tails {
    rates: Subject,
    /// Runs of blocks of slots above the mean rate, with their lengths in blocks.
    pub(crate) bursts: Option<(Bursts, Subject)>,
    pub(crate) sizes: Option<Subject>,
    pub(crate) gaps: Option<Subject>,
}

impl Tails {
    /// Bursts are sought in the means of `block` slots.
    pub(crate) fn of(traffic: &Traffic, meter: &Meter, block: usize) -> Self {
        let bytes = &traffic.bytes;
        let lengths = |bursts: Bursts| {
            let law = Distribution::of(&bursts.lengths);
            let subject = Subject::new(BURSTS, block as f64 * traffic.slot, law, Some(&bursts.lengths));
            (bursts, subject.fitted(true))
        };
        Self {
            rates: Subject::new(RATES, meter.rate(1.0 / traffic.slot), Distribution::of(bytes), Some(bytes))
                .counting(meter.counts.map(|noun| format!("{noun}s/s"))),
            bursts: Bursts::of(&block_means(bytes, block)).map(lengths),
            sizes: traffic.sizes.as_ref().map(|sizes| {
                Subject::sampled(SIZES, sizes).counting(meter.counts.map(|noun| format!("{noun}s")))
            }),
            gaps: traffic.gaps.as_ref().map(|gaps| Subject::sampled(GAPS, gaps)),
        }
    }

    pub(crate) fn subjects(&self) -> Vec<&Subject> {
        let bursts = self.bursts.as_ref().map(|(_, lengths)| lengths);
        [Some(&self.rates), bursts, self.sizes.as_ref(), self.gaps.as_ref()].into_iter().flatten().collect()
    }
}

/// Adds the tables, notes and charts of `subjects`, and the scalars of the first.
pub(crate) fn add_tails(report: &mut Report, subjects: &[&Subject]) {
    let (main, is_table) = (subjects[0], subjects[0].law.count.is_infinite());
    let name = main.quantity.all.to_lowercase();
    let alpha =
        main.index.map_or([f64::NAN; 3], |index| [index.alpha.value, index.alpha.low, index.alpha.high]);
    report.add_scalar("alpha", &format!("Tail index of the {name}"), alpha[0]).digits(3);
    report.add_scalar("alpha_low", "Its lower limit", alpha[1]).digits(3);
    report.add_scalar("alpha_high", "Its upper limit", alpha[2]).digits(3);

    let index = if is_table { "Tail index α (range)" } else { "Tail index α (95%)" };
    let rows = subjects.iter().map(|subject| subject.index_row()).collect();
    report.tables.push(Table::new("Tails", &["Values", "Mean", index, "Based on"], rows));
    let shown = if is_table { usize::MAX } else { 1 };
    let rows =
        subjects.iter().flat_map(|subject| subject.fits.iter().take(shown).map(|fit| subject.law_row(fit)));
    let rows: Vec<_> = rows.collect();
    if !rows.is_empty() {
        let header = ["Values", "Distribution", "Tail off by at most a factor of"];
        report.tables.push(Table::new("Distributions fitted at the measured mean", &header, rows));
    }

    if let Err(cause) = main.index {
        report.note(format!("No tail index can be given for the {name}: {}.", excuse(cause)));
    }
    for subject in subjects {
        let name = subject.quantity.all.to_lowercase();
        if subject.index.is_ok_and(|index| index.alpha.high < 2.0) {
            report.note(format!(
                "The {name} have a heavy tail: as far as it is measured, up to {}, it falls like a \
                 distribution with infinite variance.",
                subject.show(subject.law.steps[0].value)
            ));
        }
        if let Some(fit) = subject.fits.first().filter(|_| is_table) {
            let largest = subject.law.steps[0].value;
            report.note(format!(
                "The table ends at {}. The nearest distribution goes on, with {} of its bytes in the excess \
                 over that size.",
                subject.show(largest),
                text::percent(fit.law.residual_sf(largest), 2)
            ));
        }
        if !subject.fits.is_empty() && subject.best().is_none() {
            report.note(format!(
                "No distribution fits the tail of the {name} to within a factor of {WORST_FACTOR}."
            ));
        }
    }

    let varied = subjects.iter().filter(|subject| is_table || subject.law.steps.len() > 2);
    let laws = if is_table { 3 } else { 1 };
    add_tab(report, "Tails", varied.map(|subject| subject.tail_chart(laws)).collect());
    let plotted = subjects.iter().filter(|subject| subject.plot.len() > 3);
    add_tab(report, "Tail index", plotted.map(|subject| subject.hill_chart()).collect());
}

fn add_tab(report: &mut Report, tab: &str, charts: Vec<Chart>) {
    let alone = charts.len() == 1;
    let place = |chart: Chart| if alone { Chart { title: tab.into(), ..chart } } else { chart.panel_of(tab) };
    report.charts.extend(charts.into_iter().map(place));
}
