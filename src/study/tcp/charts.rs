//! The results against the buffer, or against another key that is a list.

use super::measures::{Measure, Whose};
use super::numbers::{
    ClosedForm, LOSS, OVER_ROOT, PRODUCT, UTILISATION, WAIT, has_closed_form, in_each_row, is_one_reno_flow,
};
use super::outcome::Outcome;
use super::question::Case;
use super::words;
use crate::network::Buffer;
use crate::network::tcp::PACKET;
use crate::numerics::slices::{ascending, greatest};
use crate::study::kit::figure::Figure;
use crate::study::kit::*;

/// The points of a closed form's curve.
const DENSE: usize = 120;

/// Simulated `figures` at the rising points `x`.
pub(super) fn simulated(label: &str, x: &[f64], figures: &[Figure]) -> Series {
    figure::curve(label, Role::Simulated, x, figures).joined()
}

/// An axis for `shares`, with just enough room above 1 for the labels of the marks.
fn up_to_one(title: &str, shares: &[Figure]) -> Axis {
    let least = shares.iter().map(|share| share.value).fold(0.98, f64::min);
    Axis::linear(title).max(1.0 + 0.08 * (1.0 - least))
}

/// The horizontal axis, and the rows along it.
struct Sweep<'a> {
    outcome: &'a Outcome<'a>,
    axis: Axis,
    /// The places of the rows in the order of `x`, which rises.
    order: Vec<usize>,
    x: Vec<f64>,
    /// What one packet is on the axis, if that is of the room.
    per_packet: Option<f64>,
}

impl<'a> Sweep<'a> {
    fn of(outcome: &'a Outcome<'a>) -> Option<Self> {
        let question = outcome.question;
        let (title, dimension, points, per_packet) = if question.is_by_room() {
            let case = &outcome.focus().case;
            let title = text::capitalised(question.room_key);
            if matches!(case.scenario.room, Buffer::Packets(_)) {
                let packets = outcome.each(|case| case.scenario.room.number());
                (format!("{title} (packets)"), Dimension::None, packets, Some(1.0))
            } else {
                (title, Dimension::Size, outcome.each(|case| case.scenario.room.bytes(PACKET)), Some(PACKET))
            }
        } else {
            let swept = question.swept.as_ref()?;
            (swept.param.label.into(), swept.dimension(), swept.points.clone(), None)
        };
        let order: Vec<usize> =
            ascending(&points).into_iter().filter(|place| points[*place].is_finite()).collect();
        let x: Vec<f64> = order.iter().map(|place| points[*place]).collect();
        // A list in even ratios is short here, since each point is simulated.
        let has_even_ratios =
            matches!(x[..], [first, _, .., last] if first > 0.0 && x[(x.len() - 1) / 2] < 0.3 * last);
        let axis = if question.swept.is_none() || has_even_ratios {
            Axis::log(&title)
        } else {
            Axis::linear(&title)
        };
        Some(Self { outcome, axis: axis.of(dimension), order, x, per_packet })
    }

    fn ordered<T: Copy>(&self, by_row: &[T]) -> Vec<T> {
        self.order.iter().map(|place| by_row[*place]).collect()
    }

    fn curve(&self, label: &str, measure: Measure) -> Series {
        simulated(label, &self.x, &self.ordered(&self.outcome.figures(measure)))
    }

    /// A chart with the rules of thumb marked, if its axis is of the room.
    fn chart(&self, id: &str, title: &str, y: Axis) -> Chart {
        let mut chart = Chart::new(id, title, self.axis.clone(), y);
        let case = &self.outcome.focus().case;
        if let Some(per_packet) = self.per_packet {
            chart.marks.push(Mark::Vertical(per_packet * PRODUCT.2(case), "BDP".into()));
            if case.scenario.flows() > Some(1) && !case.is_policed() {
                chart.marks.push(Mark::Vertical(per_packet * OVER_ROOT.2(case), "BDP/√n".into()));
            }
        }
        chart
    }

    /// The curve of a closed `form` of one Reno flow.
    fn closed_form(&self, form: ClosedForm) -> Series {
        let (label, role) = if is_one_reno_flow(self.outcome) {
            ("formula", Role::Asymptote)
        } else {
            ("formula for one Reno flow", Role::Reference)
        };
        let (x, y) = match self.per_packet {
            Some(per_packet) => {
                let (case, last) = (&self.outcome.focus().case, greatest(&self.x));
                let x = match self.x.iter().find(|x| **x > 0.0 || !self.axis.log) {
                    Some(first) if self.axis.log => grid::log(*first, last, DENSE),
                    first => grid::lin(first.copied().unwrap_or(0.0), last, DENSE),
                };
                let y = x.iter().map(|x| form(case, x / per_packet)).collect();
                (x, y)
            }
            None => (self.x.clone(), self.ordered(&in_each_row(self.outcome, form))),
        };
        Series::new(label, role, &x, &y).named("closed form").colour(1)
    }

    /// Marks `measure` at the room that the finding gives as enough.
    fn mark_answer(&self, chart: &mut Chart, measure: Measure, words: impl Fn(f64) -> String) {
        let row = self.outcome.focus();
        if let Some(per_packet) = self.per_packet.filter(|_| self.outcome.is_endless() && row.meets_target())
        {
            let (x, value) = (per_packet * row.case.scenario.room.bytes(PACKET) / PACKET, row.value(measure));
            chart.marks.push(Mark::Point(x, value, words(value)));
        }
    }

    fn least_room(&self) -> Chart {
        let outcome = self.outcome;
        let answers = outcome.answers();
        let room = outcome.question.room_key;
        let title = format!("{} (packets)", text::capitalised(room));
        let has_none = answers.iter().any(|answer| answer.value == 0.0);
        let y = if self.axis.log && !has_none { Axis::log(&title) } else { Axis::linear(&title).min(0.0) };
        let rule = |label: &str, packets: fn(&Case) -> f64| {
            Series::new(label, Role::Reference, &self.x, &self.ordered(&outcome.each(packets)))
        };
        let chart = self
            .chart("least", &format!("Least {room}"), y)
            .with(simulated("least that is enough", &self.x, &self.ordered(&answers)))
            .with(rule("bandwidth-delay product (BDP)", PRODUCT.2));
        chart.with_all(
            (!outcome.focus().case.is_policed()).then(|| rule("BDP/√n", OVER_ROOT.2).named("over root n")),
        )
    }

    fn utilisation(&self) -> Chart {
        let outcome = self.outcome;
        let y = up_to_one("Share of the link in use", &outcome.figures(Measure::Utilisation));
        let mut chart =
            self.chart("utilisation", "Utilisation", y).with(self.curve("simulated", Measure::Utilisation));
        if has_closed_form(outcome) {
            chart.series.push(self.closed_form(UTILISATION));
        }
        let target = outcome.focus().case.target;
        if outcome.rows.iter().all(|row| row.case.target == target) {
            chart.marks.push(Mark::Horizontal(target, "wanted".into()));
        }
        self.mark_answer(&mut chart, Measure::Utilisation, |_| words::room(outcome.focus()));
        chart
    }

    fn delay(&self) -> Chart {
        let outcome = self.outcome;
        let y = Axis::linear("Wait in the queue").of(Dimension::Time).min(0.0);
        let mut chart = self
            .chart("delay", "Delay", y)
            .with(self.curve("TCP, mean", Measure::Delay(Whose::Tcp)).colour(0));
        if outcome.has_other() {
            let other = words::other(outcome);
            // They come first, and so lie on top of TCP's curve, which is often the same.
            let theirs = [
                self.curve(&format!("{other}, mean"), Measure::Delay(Whose::Other))
                    .named("other mean")
                    .colour(1),
                self.curve(&format!("{other}, 99th percentile"), Measure::DelayP99(Whose::Other))
                    .named("other p99")
                    .colour(2),
            ];
            chart.series.splice(0..0, theirs);
        } else {
            chart.series.push(
                self.curve("TCP, 99th percentile", Measure::DelayP99(Whose::Tcp)).named("tcp p99").colour(2),
            );
        }
        if is_one_reno_flow(outcome) {
            chart.series.push(self.closed_form(WAIT));
        }
        self.mark_answer(&mut chart, Measure::Delay(Whose::Tcp), words::time);
        chart
    }

    fn loss(&self) -> Chart {
        let outcome = self.outcome;
        let mut chart = self.chart("loss", "Loss", Axis::log("Share dropped"));
        chart.series.push(self.curve("TCP's packets", Measure::Loss(Whose::Tcp)).named("tcp"));
        if outcome.has_other() {
            chart.series.push(self.curve(words::other(outcome), Measure::Loss(Whose::Other)).named("other"));
        }
        if !outcome.is_endless() {
            chart.series.push(self.curve("bytes without feedback", Measure::OpenLoss).colour(2));
        }
        if is_one_reno_flow(outcome) {
            chart.series.push(self.closed_form(LOSS));
        }
        self.mark_answer(&mut chart, Measure::Loss(Whose::Tcp), |loss| text::share(loss, 2));
        chart
    }

    fn fairness(&self) -> Chart {
        self.chart(
            "fairness",
            "Fairness",
            up_to_one("Jain's index: 1 is equal shares", &self.outcome.figures(Measure::Fairness)),
        )
        .with(self.curve("simulated", Measure::Fairness))
    }

    fn completion(&self) -> Chart {
        self.chart("times", "Completion", Axis::log("Time to finish").of(Dimension::Time))
            .with(self.curve("mean", Measure::Completion(None)))
            .with(self.curve("99th percentile", Measure::CompletionP99(None)).named("p99"))
    }
}

/// The charts along the rows, if there are several.
pub(super) fn of_sweep(outcome: &Outcome) -> Vec<Chart> {
    let Some(sweep) = Sweep::of(outcome) else { return Vec::new() };
    let question = outcome.question;
    let has_several = question.cases.iter().any(|case| case.scenario.flows() > Some(1));
    let charts = [
        (question.seeks && question.swept.is_some()).then(|| sweep.least_room()),
        Some(if outcome.is_endless() { sweep.utilisation() } else { sweep.completion() }),
        Some(sweep.delay()),
        Some(sweep.loss()),
        has_several.then(|| sweep.fairness()),
    ];
    charts.into_iter().flatten().collect()
}
