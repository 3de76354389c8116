//! A link's values as the form shows them: a field for each value of a key, and for each argument of a term.

use super::{AUTO, Form, Kind, Param, Reading, Value};
use crate::link::Link;

/// One field of the form.
#[derive(Clone, Debug)]
pub struct Field {
    /// Its place in the form, as [`id`] and [`argument_id`] write it.
    pub id: String,
    /// Its label, followed by as much of its place as tells it from the other fields: `Mean (On time 2)`.
    pub title: String,
    /// The key or argument that it is a value of.
    pub param: &'static Param,
    /// Its value in words.
    pub shown: String,
    /// Its value, if that can be read. A term's is the name of its form, since its arguments are fields too.
    value: Option<Value>,
    text: String,
    /// The title of the term that it is an argument of.
    term: Option<String>,
}

/// The id of value `index` of the key `key`.
pub fn id(key: &str, index: usize) -> String {
    format!("{key}-{index}")
}

/// The id of the argument `key` of the term whose id is `term`.
pub fn argument_id(term: &str, key: &str) -> String {
    format!("{term}-{key}")
}

/// Whether `id` is that of an argument, and not of a key's value.
pub fn is_argument(id: &str) -> bool {
    id.matches('-').count() > 1
}

/// The text of the argument `arg` among `args`.
pub fn argument_text<'a>(arg: &Param, args: &'a Link) -> &'a str {
    args.get(arg.key).unwrap_or(if arg.required { "" } else { arg.default })
}

/// Every field of `link`, each term before its arguments.
pub fn all(params: &'static [Param], link: &Link) -> Vec<Field> {
    let mut fields = Vec::new();
    for param in params {
        let texts = param.texts(link);
        for index in 0..texts.len().max(1) {
            let title =
                if texts.len() > 1 { format!("{} {}", param.label, index + 1) } else { param.label.into() };
            let text = texts.get(index).map_or("", String::as_str);
            add(&mut fields, Field::new(param, id(param.key, index), title, text));
        }
    }
    let titles: Vec<String> = fields.iter().map(|field| field.title.clone()).collect();
    for field in &mut fields {
        let is_repeated = params.iter().any(|param| field.is_of(param.key) && param.texts(link).len() > 1);
        let is_shared = is_repeated || titles.iter().filter(|title| **title == field.title).count() > 1;
        if let Some(term) = field.term.as_ref().filter(|_| is_shared) {
            field.title = format!("{} ({term})", field.title);
        }
    }
    fields
}

/// Adds `field`, and its arguments if it is a term.
fn add(fields: &mut Vec<Field>, mut field: Field) {
    let Kind::Term(forms) = field.param.kind else { return fields.push(field) };
    let Ok((form, args)) = Form::open(forms, &field.text) else { return fields.push(field) };
    field.value = Some(Value::Name(form.name));
    field.shown = form.label.into();
    let place =
        field.term.as_ref().map_or_else(|| field.title.clone(), |outer| format!("{outer}, {}", field.title));
    let id = field.id.clone();
    fields.push(field);
    for arg in form.args {
        let field = Field::new(arg, argument_id(&id, arg.key), arg.label.into(), argument_text(arg, &args));
        add(fields, Field { term: Some(place.clone()), ..field });
    }
}

impl Field {
    fn new(param: &'static Param, id: String, title: String, text: &str) -> Self {
        let value = param.read(text).ok().flatten();
        let shown = match (param.kind, &value) {
            (_, None) if text.is_empty() => "not set".into(),
            (_, None) if text == AUTO => "automatic".into(),
            (Kind::Number(range) | Kind::List(range), Some(_)) => {
                range.read(text).map_or_else(|_| text.into(), |value| range.for_text(text).show(value, 9))
            }
            (Kind::Choice(options), Some(_)) => {
                options.iter().find(|(name, _)| *name == text).map_or(text, |(_, label)| label).into()
            }
            (Kind::Switch, Some(_)) => if text == "1" { "on" } else { "off" }.into(),
            _ => text.into(),
        };
        Self { id, title, param, shown, value, text: text.into(), term: None }
    }

    /// Whether it holds a sweep, and not a single value.
    pub fn is_swept(&self) -> bool {
        matches!(self.param.kind, Kind::List(range) if !self.text.is_empty() && range.read(&self.text).is_err())
    }

    /// Its title and value: `Cutoff = 300`.
    pub fn describe(&self) -> String {
        let is_number = matches!(self.value, Some(Value::Number(_) | Value::List(_)));
        format!("{}{} {}", self.title, if is_number { " =" } else { ":" }, self.shown)
    }

    /// How its text is understood, if that is worth saying.
    pub fn reading(&self) -> Option<Reading> {
        self.param.reading(&self.text)
    }

    /// Its value as it was written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it has a value.
    pub fn is_set(&self) -> bool {
        self.value.is_some()
    }

    /// Whether it and `other` are arguments of one term.
    pub fn is_beside(&self, other: &Self) -> bool {
        self.term.is_some() && self.term == other.term
    }

    fn is_of(&self, key: &str) -> bool {
        self.id.split('-').next() == Some(key)
    }
}

/// The fields of `to` that play a part there and have another value in `from`. A key that is repeated more or
/// less often counts as one field, which lists its values.
pub fn differences(params: &'static [Param], from: &Link, to: &Link) -> Vec<Field> {
    let (before, after) = (all(params, from), all(params, to));
    let mut differences = Vec::new();
    for param in params.iter().filter(|param| param.is_used(params, to)) {
        let own = || after.iter().filter(|field| field.is_of(param.key));
        if param.most > 1 && param.texts(from).len() != param.texts(to).len() {
            let values: Vec<&Field> = own().filter(|field| field.term.is_none()).collect();
            let shown = values.iter().map(|field| field.shown.as_str()).collect::<Vec<_>>().join(" and ");
            let whole =
                |last: &&Field| Field { title: param.label.into(), shown, value: None, ..Field::clone(last) };
            differences.extend(values.last().map(whole));
            continue;
        }
        let differs = |field: &&Field| match before.iter().find(|old| old.id == field.id) {
            Some(old) => old.value != field.value,
            None => field.value.is_some(),
        };
        differences.extend(own().filter(differs).cloned());
    }
    differences
}
