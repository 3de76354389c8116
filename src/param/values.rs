//! A link's text, read against declarations into checked values.

use super::reading::as_one_number;
use super::{AUTO, Form, Kind, Param};
use crate::error::{Error, Result, quoted, require};
use crate::link::term::{Call, is_one_term, unquote};
use crate::link::{Link, list};
use crate::text::{as_argument, either};
use crate::units::{self, Dimension};

/// The longest name, in characters.
const MAX_TEXT: usize = 255;

/// Stands beside a number that counts things, where its key also takes a size or a rate.
const COUNTED: &str = "counted";

/// One checked value.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A number in base units.
    Number(f64),
    /// The points of a sweep.
    List(Vec<f64>),
    /// A choice's name, or `0` or `1` for a switch.
    Name(&'static str),
    /// A term.
    Term(Term),
    /// A name of the user's.
    Text(String),
}

/// A checked term.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    /// The name of its form.
    pub name: &'static str,
    /// Its arguments, with defaults filled in.
    pub args: Values,
    /// The term as it was written.
    pub text: String,
}

/// The checked values of a study's keys or a term's arguments, with defaults filled in.
///
/// Asking for a key that was declared otherwise is a fault in the study, and panics.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values(Vec<(&'static str, Value)>);

impl Values {
    /// Reads every parameter from `link`. Keys that are not among `params` are ignored.
    pub fn read(params: &[Param], link: &Link) -> Result<Self> {
        let mut values = Vec::new();
        for param in params {
            let texts = param.texts(link);
            if texts.len() > param.most {
                let most =
                    if param.most == 1 { "once".into() } else { format!("at most {} times", param.most) };
                let cause = format!("is given {} times; give it {most}", texts.len());
                return Err(Error::new(param.key, cause).at(param.key, param.most));
            }
            for (index, text) in texts.iter().enumerate() {
                match param.read(text) {
                    Ok(value) => values.extend(value.map(|value| (param.key, value))),
                    Err(cause) => return Err(Error::new(param.key, cause).at(param.key, index)),
                }
                if param.range().is_some_and(|range| range.for_text(text).is_counted()) {
                    values.push((param.key, Value::Name(COUNTED)));
                }
            }
        }
        Ok(Self(values))
    }

    fn all<'a>(&'a self, key: &str) -> impl Iterator<Item = &'a Value> {
        self.0.iter().filter(move |(name, _)| *name == key).map(|(_, value)| value)
    }

    /// Every number given for `key`.
    pub fn numbers(&self, key: &str) -> Vec<f64> {
        self.all(key).filter_map(|value| if let Value::Number(x) = value { Some(*x) } else { None }).collect()
    }

    /// The number of an optional key.
    pub fn maybe(&self, key: &str) -> Option<f64> {
        self.numbers(key).first().copied()
    }

    /// The number of a key with a default.
    pub fn number(&self, key: &str) -> f64 {
        self.maybe(key).unwrap_or_else(|| undeclared(key))
    }

    /// The points of a sweep, or `None` if the study is to choose them.
    pub fn list(&self, key: &str) -> Option<Vec<f64>> {
        self.lists(key).into_iter().next()
    }

    /// Every list given for `key`.
    pub fn lists(&self, key: &str) -> Vec<Vec<f64>> {
        let points =
            |value: &Value| if let Value::List(points) = value { Some(points.clone()) } else { None };
        self.all(key).filter_map(points).collect()
    }

    /// The name of an optional choice.
    pub fn maybe_choice(&self, key: &str) -> Option<&'static str> {
        self.all(key).find_map(|value| if let Value::Name(name) = value { Some(*name) } else { None })
    }

    /// The name of a choice.
    pub fn choice(&self, key: &str) -> &'static str {
        self.maybe_choice(key).unwrap_or_else(|| undeclared(key))
    }

    /// Whether `key` is given as a count, such as `50packets`, and not in its dimension.
    pub fn is_counted(&self, key: &str) -> bool {
        self.maybe_choice(key) == Some(COUNTED)
    }

    /// Whether a switch is on.
    pub fn switch(&self, key: &str) -> bool {
        self.maybe_choice(key) == Some("1")
    }

    /// Every term given for `key`.
    pub fn terms(&self, key: &str) -> Vec<&Term> {
        self.all(key)
            .filter_map(|value| if let Value::Term(term) = value { Some(term) } else { None })
            .collect()
    }

    /// The term of a key with a default.
    pub fn term(&self, key: &str) -> &Term {
        self.terms(key).first().copied().unwrap_or_else(|| undeclared(key))
    }

    /// The name of a text key.
    pub fn text(&self, key: &str) -> Option<&str> {
        self.all(key).find_map(|value| if let Value::Text(text) = value { Some(text.as_str()) } else { None })
    }
}

fn undeclared(key: &str) -> ! {
    panic!("no parameter {key} of this kind is declared with a default")
}

impl Param {
    /// Reads one value, or gives the cause why not. `None` is an optional key left empty, or `auto`.
    pub fn read(&self, text: &str) -> std::result::Result<Option<Value>, String> {
        let text = self.standard(text.trim());
        if (text.is_empty() && self.default.is_empty()) || (text == AUTO && self.default == AUTO) {
            return Ok(None);
        }
        let name = |found: Option<&'static str>| {
            found.map(Value::Name).ok_or_else(|| format!("is {}; it must be {}", quoted(text), self.takes()))
        };
        Ok(Some(match self.kind {
            Kind::Number(range) => Value::Number(range.read(text)?),
            // Infinity can only be the largest, so it may end a list.
            Kind::List(range)
                if text.rsplit(',').next().is_some_and(|last| range.read(last) == Ok(f64::INFINITY)) =>
            {
                let others =
                    text.rsplit_once(',').map(|(others, _)| others).filter(|others| !others.contains("inf"));
                let others =
                    if text.contains(',') { self.read(others.ok_or("has inf twice")?)? } else { None };
                let finite = if let Some(Value::List(points)) = others { points } else { Vec::new() };
                Value::List([finite, vec![f64::INFINITY]].concat())
            }
            Kind::List(range) => {
                let range = range.for_text(text);
                range.check_spelling(text)?;
                let points = list::parse(&range.bare(text), range.dimension).map_err(|cause| {
                    match as_one_number(text) {
                        Some(one) => format!(
                            "{} has a comma, which parts the values of a list. For one, write {one}.",
                            quoted(text)
                        ),
                        None if range.is_counted() && text.contains(',') => {
                            format!("{cause}; a list has all its values in one unit")
                        }
                        None => range.with_other_way(cause),
                    }
                })?;
                let which = if points.len() > 1 { "one point " } else { "" };
                let points: std::result::Result<_, _> =
                    points.into_iter().map(|point| range.check(point)).collect();
                Value::List(points.map_err(|cause| format!("{which}{cause}"))?)
            }
            Kind::Choice(options) => name(options.iter().map(|option| option.0).find(|name| *name == text))?,
            Kind::Switch => name(["0", "1"].into_iter().find(|name| *name == text))?,
            Kind::Term(forms) => Value::Term(read_term(forms, text)?),
            Kind::Text if text.chars().count() > MAX_TEXT => {
                return Err(format!("is over {MAX_TEXT} characters long"));
            }
            Kind::Text => Value::Text(text.into()),
        }))
    }
}

fn read_term(forms: &'static [Form], text: &str) -> std::result::Result<Term, String> {
    let (form, args) = Form::open(forms, text)?;
    let read = || {
        for arg in form.args.iter().filter(|arg| arg.required) {
            require(args.get(arg.key).is_some(), arg.key, || {
                format!("is missing; write {}", form.example())
            })?;
        }
        Values::read(form.args, &args)
    };
    let args = read().map_err(|error| format!("{} {}", error.field(), error.cause()))?;
    Ok(Term { name: form.name, args, text: text.into() })
}

impl Form {
    /// Finds the form of the term `text`, and gives its arguments as the keys of a link, unchecked.
    ///
    /// Where `exp` is among the forms, a bare number is short for `exp(mean:…)`. Where `poisson` is, a bare rate
    /// is short for `poisson(rate:…)`.
    pub fn open(forms: &'static [Form], text: &str) -> std::result::Result<(&'static Form, Link), String> {
        let is_number =
            text.trim_start().starts_with(|c: char| c.is_ascii_digit() || matches!(c, '.' | '-' | '−' | '+'));
        // A number with no unit is most likely meant as a rate, and is then asked for the unit of one.
        let is_rate = || match units::split(text.trim()).1 {
            "" => true,
            unit => unit.len() > 1 && units::parse(text, Dimension::Frequency).is_ok(),
        };
        let call = if is_number && forms.iter().any(|form| form.name == "poisson") && is_rate() {
            Call { name: "poisson".into(), args: vec![("rate".into(), text.trim().into())] }
        } else if is_number && Self::exponential(forms).is_some() {
            Call { name: "exp".into(), args: vec![("mean".into(), text.trim().into())] }
        } else {
            Call::parse(text)?
        };
        let Some(form) = forms.iter().find(|form| form.name.eq_ignore_ascii_case(&call.name)) else {
            let known = either(forms.iter().map(|form| form.name));
            return Err(format!("{} is not known here; use {known}", quoted(&call.name)));
        };
        let mut args = Link::to(form.name);
        for (place, (key, value)) in call.args.into_iter().enumerate() {
            let found = if key.is_empty() {
                form.args.get(place)
            } else {
                form.args.iter().find(|arg| arg.key.eq_ignore_ascii_case(&key))
            };
            let Some(arg) = found else {
                let extra = quoted(if key.is_empty() { &value } else { &key });
                return Err(format!("{extra} is not an argument of {}", form.signature()));
            };
            args.pairs.push((arg.key.into(), arg.standard(&unquote(&value)).into()));
        }
        Ok((form, args))
    }

    /// The term with the arguments `args`, as link text. Others take their defaults.
    ///
    /// [`Form::open`] gives each argument back as it is, whatever its text: one that would spill into its
    /// neighbours, such as `0,9`, stands in quotes.
    pub fn close(&self, args: &Link) -> String {
        let written = self.args.iter().filter_map(|arg| {
            let text = args.get(arg.key).unwrap_or(arg.default);
            let implied = text == arg.default && (arg.advanced || text.is_empty());
            let text = if matches!(arg.kind, Kind::Term(_)) && is_one_term(text) {
                text.into()
            } else {
                as_argument(text)
            };
            (!implied).then(|| (arg.key.to_owned(), text))
        });
        Call { name: self.name.into(), args: written.collect() }.to_string()
    }

    /// A term of this form that works.
    pub fn example(&self) -> String {
        self.close(&Link::default())
    }
}

#[cfg(test)]
mod tests {
    use super::super::Range;
    use super::super::laws::LAWS_IN_TIME;
    use super::*;

    static PARAMS: [Param; 3] = [
        Param::term("on", "On time", LAWS_IN_TIME, "exp(mean:1s)&det(mean:2s)").repeat(2),
        Param::list("x", "Buffer", Range::new(0.0, 10.0), AUTO),
        Param::number("n", "Sources", Range::new(1.0, 9.0), ""),
    ];

    fn read(query: &str) -> Result<Values> {
        Values::read(&PARAMS, &Link::parse(&format!("s?{query}"))?)
    }

    #[test]
    fn keys_left_out_take_their_defaults() {
        let values = read("n=").unwrap();
        assert_eq!(values.terms("on")[1].args.number("mean"), 2.0);
        assert_eq!((values.list("x"), values.maybe("n")), (None, None));
        assert_eq!(read("on=tpt(1.4,phases:inf)").unwrap().term("on").args.number("theta"), 0.5);
        assert_eq!(read("on=352ms").unwrap().term("on").args.number("mean"), 0.352);
    }

    #[test]
    fn an_argument_of_any_text_leaves_the_others_alone() {
        static INNER: [Param; 2] = [PARAMS[0], PARAMS[2]];
        static FORMS: [Form; 1] = [Form { name: "f", label: "F", args: &INNER }];
        for text in
            ["0,9", "1.5)", "(", "a\"b", "\"2\"", "1,n:3", "2),exp(3", "exp(1),7", "pareto(2,1s)", "a:b"]
        {
            for (typed, other) in [("on", "n"), ("n", "on")] {
                let mut args = Link::to("f");
                args.set(typed, text);
                args.set(other, "5");
                let (_, opened) = Form::open(&FORMS, &FORMS[0].close(&args)).unwrap();
                assert_eq!((opened.get(typed), opened.get(other)), (Some(text), Some("5")));
                assert_eq!(opened.pairs.len(), 2);
            }
        }
    }

    #[test]
    fn errors_name_the_key_and_the_argument() {
        for (query, message) in [
            ("on=pareto(alpha:1)", "on: alpha is 1; it must be above 1 and at most 50"),
            ("on=pareto()", "on: alpha is missing; write pareto(alpha:1.4,mean:1s)"),
            ("on=exp(rate:2)", "on: \"rate\" is not an argument of exp(mean)"),
            ("on=exp(1s,mean:2s)", "on: mean is given 2 times; give it once"),
            ("x=1,11", "x: one point is 11; it must be from 0 to 10"),
            ("n=1&n=2", "n: is given 2 times; give it once"),
        ] {
            assert_eq!(read(query).unwrap_err().to_string(), message);
        }
        assert_eq!(read("on=exp()&on=gamma()").unwrap_err().index(), 1);
    }
}
