//! How one curve of a report is told from the others: in the names of its columns, in their labels, and in a chart.

use super::*;
use crate::law::{Law, Shape};

/// One of the curves that a report compares.
#[derive(Clone, Default)]
pub(crate) struct Name {
    /// The repeated key that it is a value of.
    owner: &'static str,
    /// Which value it is, counted from 0.
    pub(crate) place: usize,
    /// What ends the names of its columns and scalars: nothing for the first curve, then `_2`, `_3` and so on.
    pub(crate) suffix: String,
    /// Its words in a legend.
    pub(crate) legend: String,
    is_alone: bool,
    /// The colour that all its series share, if they do.
    colour: Option<usize>,
}

impl Name {
    /// One for each value of the key `owner`, whose words are `legends`.
    pub(crate) fn all(owner: &'static str, legends: impl IntoIterator<Item = String>) -> Vec<Self> {
        let legends: Vec<String> = legends.into_iter().collect();
        let is_alone = legends.len() == 1;
        let name = |(place, legend)| {
            let suffix = if place == 0 { String::new() } else { format!("_{}", place + 1) };
            Self { owner, place, suffix, legend, is_alone, colour: Some(place) }
        };
        legends.into_iter().enumerate().map(name).collect()
    }

    /// If it is alone, it leaves each of its series a colour of its own.
    pub(crate) fn colourful(self) -> Self {
        Self { colour: self.colour.filter(|_| !self.is_alone), ..self }
    }

    /// One for each of `laws`, which are the values of the key `law`.
    pub(crate) fn of_laws(laws: &[Law]) -> Vec<Self> {
        let labels: Vec<String> = laws.iter().map(|law| law_label(law, 4)).collect();
        // A label leaves out θ and the mean, which may be all that tells two laws apart.
        let is_shared = |label: &String| labels.iter().filter(|other| *other == label).count() > 1;
        let legend =
            |(label, number)| if is_shared(label) { format!("{label}, no. {number}") } else { label.clone() };
        Self::all("law", labels.iter().zip(1..).map(legend))
    }

    /// `label`, with the legend after it if there are other curves.
    pub(crate) fn label(&self, label: &str) -> String {
        if self.is_alone { label.into() } else { format!("{label}, {}", self.legend) }
    }

    pub(crate) fn add_column<'a>(
        &self,
        report: &'a mut Report,
        name: &str,
        label: &str,
        values: &[f64],
    ) -> &'a mut Heading {
        report.add_column(&format!("{name}{}", self.suffix), &self.label(label), values)
    }

    pub(crate) fn add_scalar<'a>(
        &self,
        report: &'a mut Report,
        name: &str,
        label: &str,
        value: f64,
    ) -> &'a mut Heading {
        report.add_scalar(&format!("{name}{}", self.suffix), &self.label(label), value)
    }

    /// Its main series, under its legend.
    pub(crate) fn curve(&self, x: &[f64], y: &[f64]) -> Series {
        Series { label: self.legend.clone(), ..self.own(Series::new("curve", Role::Exact, x, y)) }
    }

    /// `series` as one of this curve's: by its label, its name in a link and its colour.
    pub(crate) fn own(&self, series: Series) -> Series {
        Series { label: self.label(&series.label), colour: self.colour, ..series }.of(self.owner, self.place)
    }

    /// Likewise, in a chart that has only this one `series` of each curve, so that the legend is label enough.
    pub(crate) fn own_only(&self, series: Series) -> Series {
        let label = if self.is_alone { &series.label } else { &self.legend };
        Series { label: label.clone(), ..self.own(series) }
    }
}

/// A short name of `law` for a legend, without its mean, to about `digits` digits: "Pareto α = 1.4".
pub(crate) fn law_label(law: &Law, digits: usize) -> String {
    // A tail index of 1.00001 must not read as 1.
    let show = |value: f64| text::number(value, text::digits_apart(value, 1.0, digits));
    match law.shape() {
        Shape::Exp => "exponential".into(),
        Shape::Det => "constant".into(),
        Shape::Erlang { k } => format!("Erlang k = {k}"),
        Shape::H2 { scv, p } => format!("two exponentials, C² = {}, p = {}", show(scv), show(p)),
        Shape::Tpt { alpha, phases: None, .. } => format!("full power tail α = {}", show(alpha)),
        Shape::Tpt { alpha, phases: Some(phases), .. } => {
            format!("power tail α = {}, {}", show(alpha), text::counted(phases.into(), "phase"))
        }
        Shape::Pme { alpha } => format!("Pareto mixture α = {}", show(alpha)),
        Shape::Pareto { alpha } => format!("Pareto α = {}", show(alpha)),
        Shape::Weibull { shape } => format!("Weibull shape {}", show(shape)),
        Shape::Lognormal { sigma } => format!("lognormal σ = {}", show(sigma)),
    }
}
