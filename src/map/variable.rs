//! The numbers of a scenario that a map can sweep: its keys, and the arguments of its terms.

use crate::link::Link;
use crate::param::fields::{self, Field, argument_text};
use crate::param::{Form, Kind, Param, Range};
use crate::study::{Study, trace_terms};
use crate::text;
use crate::units::{self, Dimension};

/// The points along a logarithmic side, unless the link says otherwise.
const LOG_POINTS: usize = 31;
/// The most steps along an even one.
const MOST_STEPS: f64 = 40.0;

/// One number of a scenario.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Its name in a link: `rho`, `law.alpha`, or `on2.mean` for the second of several.
    pub name: String,
    /// Its field in the form.
    pub field: Field,
    pub(super) range: Range,
    /// The key that it is a value of, or lies inside.
    pub(super) key: &'static Param,
    /// Which value of that key it is.
    pub(super) index: usize,
    /// The arguments that lead to it from there.
    path: Vec<String>,
}

impl Variable {
    /// Those that play a part in `link`, in the order of the form. A trace's arguments say how its file is read, and
    /// are not among them.
    pub fn all(study: &'static Study, link: &Link) -> Vec<Self> {
        let mut link = link.clone();
        link.set("simulate", "0");
        let all = fields::all(study.params, &link);
        let traces: Vec<String> = all
            .iter()
            .filter(|field| matches!(field.param.kind, Kind::Term(_)))
            .filter(|field| trace_terms::arguments(field.text()).is_some())
            .map(|field| fields::argument_id(&field.id, ""))
            .collect();
        let is_free = |field: &Field| !traces.iter().any(|trace| field.id.starts_with(trace));
        all.into_iter().filter(is_free).filter_map(|field| Self::of(study, &link, field)).collect()
    }

    fn of(study: &'static Study, link: &Link, field: Field) -> Option<Self> {
        let range = field.param.range().filter(|_| !field.param.hidden)?;
        let mut parts = field.id.split('-');
        let (key, index) = (parts.next()?, parts.next()?.parse::<usize>().ok()?);
        let path: Vec<String> = parts.map(String::from).collect();
        let key = study.params.iter().find(|param| param.key == key)?;
        let rows = |key: &str| {
            study.params.iter().find(|param| param.key == key).map(|param| param.texts(link).len())
        };
        let is_last = Some(index + 1) >= rows(key.beside.unwrap_or(key.key));
        if !key.is_used(study.params, link) || (is_last && !key.last_applies(study.params, link)) {
            return None;
        }
        let head = if index == 0 { key.key.into() } else { format!("{}{}", key.key, index + 1) };
        let name = [&[head], &path[..]].concat().join(".");
        Some(Self { name, field, range, key, index, path })
    }

    /// Whether `name` is its own. The first of several may have its number too, as in `on1.mean`.
    pub fn is_called(&self, name: &str) -> bool {
        let numbered = self.name.replacen(self.key.key, &format!("{}1", self.key.key), 1);
        name.eq_ignore_ascii_case(&self.name)
            || (self.index == 0 && self.key.most > 1 && name.eq_ignore_ascii_case(&numbered))
    }

    /// Whether it is a key that takes a list, so that one run of the study may give a whole line of the map.
    pub(super) fn takes_a_list(&self) -> bool {
        self.path.is_empty() && matches!(self.key.kind, Kind::List(_))
    }

    /// Its value in the scenario, if that is one finite number.
    pub(super) fn value(&self) -> Option<f64> {
        self.range.read(self.field.text()).ok().filter(|value| value.is_finite())
    }

    /// Gives it the `text` in `link`.
    pub(super) fn set(&self, link: &mut Link, text: &str) {
        let mut texts = self.key.texts(link);
        texts.resize(texts.len().max(self.index + 1), String::new());
        texts[self.index] = replaced(self.key, &texts[self.index], &self.path, text);
        link.set_all(self.key.key, texts);
    }

    /// The list to sweep if none is given: the whole of an even slider, or a stretch around its value.
    pub(super) fn usual_list(&self) -> String {
        /// A stretch reaches this share of a logarithmic slider to each side, and at least the factor.
        const REACH: f64 = 1.0 / 6.0;
        const LEAST_FACTOR: f64 = 3.0;
        let range = self.range.for_text(self.field.text());
        let (low, high) = range.slider;
        let value = self.value().filter(|value| *value > 0.0 || !range.log);
        let ends = match value {
            Some(value) if range.log => {
                let factor = (high / low).powf(REACH).max(LEAST_FACTOR);
                let [from, to] = [value / factor, value * factor].map(|end| units::round(end, 1));
                (from.max(low.min(value)), to.min(high.max(value)))
            }
            Some(value) => (low.min(value), high.max(value)),
            None => (low, high),
        };
        list(&range, ends, range.log)
    }
}

/// The usual list between `from` and `to`, as link text. An even one has round steps, and its ends move inward to the
/// nearest that `range` allows.
pub(super) fn list(range: &Range, (from, to): (f64, f64), log: bool) -> String {
    if log && from > 0.0 && !(range.whole && to - from <= MOST_STEPS) {
        let allowed = |end: f64, inward: f64| {
            let near = [end, end * inward].map(|end| if range.whole { end.round() } else { end });
            range.print(near.into_iter().find(|end| range.check(*end).is_ok()).unwrap_or(end), 12)
        };
        return format!("log({},{},{LOG_POINTS})", allowed(from, 1.01), allowed(to, 0.99));
    }
    let least = ((to - from) / MOST_STEPS).max(if range.whole { 1.0 } else { f64::MIN_POSITIVE });
    let steps = [1.0, 2.0, 2.5, 5.0, 10.0].map(|factor| factor * 10f64.powf(least.log10().floor()));
    let fits = |step: &f64| *step >= least * (1.0 - 1e-9) && (!range.whole || step.fract() == 0.0);
    let step = steps.into_iter().find(fits).unwrap_or(least);
    let point = |place: usize| units::round(((from / step - 1e-9).ceil() + place as f64) * step, 12);
    let points: Vec<f64> = (0..=MOST_STEPS as usize)
        .map(point)
        .filter(|point| *point <= to && range.check(*point).is_ok())
        .collect();
    let (first, last) = (points.first().unwrap_or(&from), points.last().unwrap_or(&to));
    format!("lin({},{},{})", range.print(*first, 12), range.print(*last, 12), points.len().max(2))
}

/// `whole`, which is a value of `param`, with `text` at the end of `path`.
fn replaced(param: &Param, whole: &str, path: &[String], text: &str) -> String {
    let inside = || {
        let (Kind::Term(forms), [key, rest @ ..]) = (param.kind, path) else { return None };
        let (form, mut args) = Form::open(forms, whole).ok()?;
        let arg = form.args.iter().find(|arg| arg.key == key)?;
        args.set(arg.key, replaced(arg, argument_text(arg, &args), rest, text));
        Some(form.close(&args))
    };
    inside().unwrap_or_else(|| text.into())
}

/// What the numbers of `range` count, if they are plain ones.
pub(super) fn unit_of(range: &Range) -> String {
    match range.dimension {
        Dimension::None if range.is_counted() => range.suffix().into(),
        Dimension::None => range.unit.into(),
        _ => String::new(),
    }
}

/// `value` of `range` for people.
pub(super) fn shown(range: &Range, value: f64) -> String {
    let suffix = range.suffix();
    let gap = if suffix.starts_with(char::is_alphabetic) { " " } else { "" };
    format!("{}{gap}{suffix}", text::given(value, range.dimension))
}
