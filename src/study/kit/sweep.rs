//! Studies in which any one of several keys may be a list, and whose costly charts are drawn only on request.

use super::*;
use crate::link::Link;

/// The most points of the list.
const MOST_POINTS: usize = 1000;

/// Asks for one chart alone. See [`Chart::closeup`].
pub(crate) const CLOSEUP: Param = Param::text("closeup", "Close-up")
    .help("Computes one chart and nothing else. The page and the figures set it for themselves.")
    .hidden();

/// The value of a key that has several points.
#[derive(Clone)]
pub(crate) struct Swept {
    pub(crate) param: &'static Param,
    /// Which value of a repeated key it is.
    pub(crate) index: usize,
    pub(crate) points: Vec<f64>,
}

impl Swept {
    /// The one list among the keys of `study` that play a part in `link`, if there is one.
    pub(crate) fn find(study: &Study, link: &Link, values: &Values) -> Result<Option<Self>> {
        let used = study.params.iter().filter(|param| param.is_used(study.params, link));
        let mut lists = used.flat_map(|param| {
            let lists =
                values.lists(param.key).into_iter().enumerate().filter(|(_, points)| points.len() > 1);
            lists.map(move |(index, points)| Self { param, index, points })
        });
        let Some(swept) = lists.next() else { return Ok(None) };
        if let Some(other) = lists.next() {
            let cause = format!("is a list, and so is {}; give a list for only one of them", swept.param.key);
            return Err(other.error(cause));
        }
        swept.limit(MOST_POINTS as f64, "")?;
        Ok(Some(swept))
    }

    /// What its points measure.
    pub(crate) fn dimension(&self) -> Dimension {
        self.param.range().map_or(Dimension::None, |range| range.dimension)
    }

    /// Adds its points as a column with this `label`.
    pub(crate) fn add_column(&self, report: &mut Report, label: &str) {
        let heading = report.add_column(self.param.key, label, &self.points).of(self.dimension());
        if self.param.range().is_some_and(|range| range.whole) {
            heading.count();
        }
    }

    fn error(&self, cause: String) -> Error {
        Error::new(self.param.key, cause).at(self.param.key, self.index)
    }

    /// Fails if it has more than the `most` points. The limit is `because` of something, or that is empty.
    pub(crate) fn limit(&self, most: f64, because: &str) -> Result<()> {
        let (count, most) = (self.points.len() as f64, most.floor().max(1.0));
        if count <= most {
            return Ok(());
        }
        Err(self.error(format!(
            "has {} points; give at most {}{because}",
            text::count(count),
            text::count(most)
        )))
    }

    /// Value `index` of the list key `key`, at `point` of `swept`.
    pub(crate) fn value(
        swept: Option<&Self>,
        point: usize,
        values: &Values,
        key: &str,
        index: usize,
    ) -> Option<f64> {
        match swept.filter(|swept| swept.param.key == key && swept.index == index) {
            Some(swept) => Some(swept.points[point]),
            None => values.lists(key).get(index).map(|points| points[0]),
        }
    }
}

/// What the key [`CLOSEUP`] asks for.
pub(crate) struct Closeup {
    pub(crate) chart: String,
    /// The ends of the horizontal axis, if the chart is zoomed.
    pub(crate) range: Option<(f64, f64)>,
}

impl Closeup {
    /// The close-up that `values` ask for, which must be of one of `charts`.
    pub(crate) fn asked(values: &Values, charts: &[&str]) -> Result<Option<Self>> {
        let Some(text) = values.text(CLOSEUP.key) else { return Ok(None) };
        let (chart, ends) = text.split_once(',').unwrap_or((text, ""));
        let end = |text: &str| units::parse(text, Dimension::None).ok();
        let range =
            ends.split_once(',').and_then(|(from, to)| end(from).zip(end(to))).filter(|(from, to)| from < to);
        require(charts.contains(&chart) && (range.is_some() || ends.is_empty()), CLOSEUP.key, || {
            format!("must be {}, perhaps followed by two rising numbers; leave it out", text::either(charts))
        })?;
        Ok(Some(Self { chart: chart.into(), range }))
    }

    /// The link that draws `chart` for the scenario `link`.
    pub(crate) fn link(link: &Link, chart: &str) -> Option<String> {
        let mut link = link.clone();
        link.set(CLOSEUP.key, chart);
        Some(link.to_string())
    }

    /// The ends of a timeline for a zoom over `from` to `to`: half as much again to each side, for a drag to bring into
    /// view. It takes twice the bins.
    pub(crate) fn widened((from, to): (f64, f64)) -> [f64; 2] {
        [1.5 * from - 0.5 * to, 1.5 * to - 0.5 * from]
    }

    /// The report that has only `charts`.
    pub(crate) fn report(charts: impl IntoIterator<Item = Chart>) -> Report {
        Report { charts: charts.into_iter().collect(), ..Report::new("This address only draws a chart.") }
    }

    /// About `count` points over the zoom, or else over `whole`, and no lower than `least`. They are in even ratios
    /// unless the range is narrow.
    pub(crate) fn points(&self, whole: (f64, f64), least: f64, count: usize) -> Vec<f64> {
        const GREATEST: f64 = 1e18;
        let (from, to) = self.range.unwrap_or(whole);
        let (from, to) = (from.clamp(least, GREATEST), to.clamp(least, GREATEST));
        if from > 0.0 && to > 3.0 * from { grid::log(from, to, count) } else { grid::lin(from, to, count) }
    }
}
