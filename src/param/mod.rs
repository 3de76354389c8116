//! Parameters, each declared once. The form, the link's parser, the command's help and the
//! reference page all come from these declarations.

pub mod fields;
pub mod laws;
mod paired;
mod range;
mod reading;
mod values;
pub mod wording;

pub(crate) use paired::{Choice, declared};
pub use range::Range;
pub use reading::Reading;
pub use values::{Term, Value, Values};

use crate::link::Link;
use crate::text::either;

/// One key of a study, or one argument of a term.
#[derive(Clone, Copy, Debug)]
pub struct Param {
    /// Its name in a link.
    pub key: &'static str,
    /// Its name in words, starting with a capital.
    pub label: &'static str,
    /// The paper's symbol, if any.
    pub symbol: &'static str,
    /// A sentence on what it means.
    pub help: &'static str,
    /// What values it takes.
    pub kind: Kind,
    /// Its value when left out, as link text. Empty makes it optional; `&` separates several.
    pub default: &'static str,
    /// How often the key may appear.
    pub most: usize,
    /// Whether `default` is only the form's first suggestion, and a link must give the value.
    pub required: bool,
    /// Whether the form keeps it under "More", and links leave it out at its default.
    pub advanced: bool,
    /// Whether the page sets it by itself, so that the form has no field for it.
    pub hidden: bool,
    /// Whether a trace that it names is read with its single packets.
    pub keeps_singles: bool,
    /// It applies only while the choice or switch `.0` has one of the values `.1`. With no values, `.0` is an optional
    /// key that must be given.
    pub when: Option<(&'static str, &'static [&'static str])>,
    /// Like `when`, for the last value of a repeated key only.
    pub last_when: Option<(&'static str, &'static [&'static str])>,
    /// The keys that the form takes back to their defaults when this one changes, since they then mean something else.
    pub resets: &'static [&'static str],
    /// The optional key that takes its place when it is given.
    pub replaced_by: Option<&'static str>,
    /// The repeated key that this one is given in step with.
    pub beside: Option<&'static str>,
    /// Whether, if it is left out, its default goes to every value of that key, and not to the first alone.
    pub has_default_for_each: bool,
    /// The repeated key that this one is given in step with, unless either is given only once.
    pub paired_with: Option<&'static str>,
}

/// The kinds of value.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// One number.
    Number(Range),
    /// The points of a sweep. If the default is `auto`, the study can choose them.
    List(Range),
    /// One of some names, each with its label.
    Choice(&'static [(&'static str, &'static str)]),
    /// `0` or `1`.
    Switch,
    /// `name(key:value,…)` in one of some forms.
    Term(&'static [Form]),
    /// A short name of the user's.
    Text,
}

/// One form that a term can take, such as the law `pareto(alpha,mean)`.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    /// Its name in a link.
    pub name: &'static str,
    /// Its name in words.
    pub label: &'static str,
    /// Its arguments, in the order in which they may be given without keys.
    pub args: &'static [Param],
}

impl Param {
    const fn new(key: &'static str, label: &'static str, kind: Kind, default: &'static str) -> Self {
        let (required, advanced) = (false, false);
        Self {
            key,
            label,
            symbol: "",
            help: "",
            kind,
            default,
            most: 1,
            required,
            advanced,
            hidden: false,
            keeps_singles: false,
            when: None,
            last_when: None,
            resets: &[],
            replaced_by: None,
            beside: None,
            has_default_for_each: false,
            paired_with: None,
        }
    }

    /// One number in `range`.
    pub const fn number(key: &'static str, label: &'static str, range: Range, default: &'static str) -> Self {
        Self::new(key, label, Kind::Number(range), default)
    }

    /// A list of numbers in `range`. With the default `auto`, the study can choose them.
    pub const fn list(key: &'static str, label: &'static str, range: Range, default: &'static str) -> Self {
        Self::new(key, label, Kind::List(range), default)
    }

    /// One of `options`, as (name, label). The first is the default.
    pub const fn choice(
        key: &'static str,
        label: &'static str,
        options: &'static [(&'static str, &'static str)],
    ) -> Self {
        Self::new(key, label, Kind::Choice(options), options[0].0)
    }

    /// A switch that is off by default.
    pub const fn switch(key: &'static str, label: &'static str) -> Self {
        Self::new(key, label, Kind::Switch, "0")
    }

    /// A term in one of `forms`.
    pub const fn term(
        key: &'static str,
        label: &'static str,
        forms: &'static [Form],
        default: &'static str,
    ) -> Self {
        Self::new(key, label, Kind::Term(forms), default)
    }

    /// An optional name.
    pub const fn text(key: &'static str, label: &'static str) -> Self {
        Self::new(key, label, Kind::Text, "")
    }

    /// With another name in words.
    pub const fn labelled(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    /// With the paper's symbol.
    pub const fn symbol(self, symbol: &'static str) -> Self {
        Self { symbol, ..self }
    }

    /// With a sentence of help.
    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    /// With another default; empty makes it optional.
    pub const fn default(self, default: &'static str) -> Self {
        Self { default, ..self }
    }

    /// May be given up to `most` times.
    pub const fn repeat(self, most: usize) -> Self {
        Self { most, ..self }
    }

    /// A term's argument that must be given. Its default only starts the form off.
    pub const fn required(self) -> Self {
        Self { required: true, ..self }
    }

    /// Seldom needed.
    pub const fn advanced(self) -> Self {
        Self { advanced: true, ..self }
    }

    /// Its traces are read with their single packets.
    pub const fn singly(self) -> Self {
        Self { keeps_singles: true, ..self }
    }

    /// Has no field in the form.
    pub const fn hidden(self) -> Self {
        Self { hidden: true, ..self }
    }

    /// Applies only while the choice or switch `key` has one of `values`.
    pub const fn when(self, key: &'static str, values: &'static [&'static str]) -> Self {
        Self { when: Some((key, values)), ..self }
    }

    /// Applies only while the optional key `key` is given.
    pub const fn only_with(self, key: &'static str) -> Self {
        self.when(key, &[])
    }

    /// Its last value applies only while the choice or switch `key` has one of `values`.
    pub const fn last_when(self, key: &'static str, values: &'static [&'static str]) -> Self {
        Self { last_when: Some((key, values)), ..self }
    }

    /// A change to it in the form takes `keys` back to their defaults.
    pub const fn resets(self, keys: &'static [&'static str]) -> Self {
        Self { resets: keys, ..self }
    }

    /// Plays no part while the optional key `key` is given.
    pub const fn replaced_by(self, key: &'static str) -> Self {
        Self { replaced_by: Some(key), ..self }
    }

    /// Given once for each value of the repeated key `key`, and shown beside it.
    pub const fn beside(self, key: &'static str) -> Self {
        Self { beside: Some(key), ..self }
    }

    /// Like [`Self::beside`], but it may be left out, and then has its default for each value of `key`.
    pub const fn beside_each(self, key: &'static str) -> Self {
        Self { has_default_for_each: true, ..self.beside(key) }
    }

    /// Given once for each value of the repeated key `key`, unless one of the two serves all of the other's.
    pub const fn paired_with(self, key: &'static str) -> Self {
        Self { paired_with: Some(key), ..self }
    }

    /// The numbers that it takes, if it takes numbers.
    pub fn range(&self) -> Option<Range> {
        if let Kind::Number(range) | Kind::List(range) = self.kind { Some(range) } else { None }
    }

    /// The texts of its default.
    pub fn defaults(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.default.split('&').filter(|text| !text.is_empty())
    }

    /// Its texts in `link`, or else its default's.
    pub fn texts(&self, link: &Link) -> Vec<String> {
        let given: Vec<String> = link.all(self.key).map(|text| self.standard(text).into()).collect();
        match self.beside.filter(|_| self.has_default_for_each) {
            _ if !given.is_empty() => given,
            Some(key) => vec![self.default.into(); link.all(key).count().clamp(1, self.most)],
            None => self.defaults().map(String::from).collect(),
        }
    }

    /// `text`, or the name that it stands for if it is a choice, a switch or `auto` in other words or another case.
    pub fn standard<'a>(&self, text: &'a str) -> &'a str {
        let is = |name: &&str| name.eq_ignore_ascii_case(text.trim());
        let name = match self.kind {
            Kind::Choice(options) => options.iter().map(|option| option.0).find(is),
            Kind::Switch if ["true", "yes", "on"].iter().any(is) => Some("1"),
            Kind::Switch if ["false", "no", "off"].iter().any(is) => Some("0"),
            _ => Some(AUTO).filter(is).filter(|_| self.default == AUTO),
        };
        name.unwrap_or(text)
    }

    /// Whether it applies in `link`, among its fellow parameters `params`.
    pub fn applies(&self, params: &[Param], link: &Link) -> bool {
        let Some((key, values)) = self.when else { return true };
        let Some(ruler) = params.iter().find(|param| param.key == key) else { return true };
        let text = ruler.standard(link.get(key).unwrap_or(ruler.default));
        ruler.applies(params, link)
            && if values.is_empty() { !text.trim().is_empty() } else { values.contains(&text) }
    }

    /// Whether `link` gives the key that takes its place.
    pub fn is_replaced(&self, link: &Link) -> bool {
        self.replaced_by.and_then(|key| link.get(key)).is_some_and(|text| !text.trim().is_empty())
    }

    /// Whether it plays a part in `link`: it applies, and no other key takes its place.
    pub fn is_used(&self, params: &[Param], link: &Link) -> bool {
        self.applies(params, link) && !self.is_replaced(link)
    }

    /// Whether its last value applies in `link`, given that the others do.
    pub fn last_applies(&self, params: &[Param], link: &Link) -> bool {
        Self { when: self.last_when, ..*self }.applies(params, link)
    }

    /// Whether it holds a sweep in `link`, and not a single value.
    pub fn is_swept(&self, link: &Link) -> bool {
        matches!(self.kind, Kind::List(range) if self.texts(link).iter().any(|text| range.read(text).is_err()))
    }

    /// The values it takes, in words.
    pub fn takes(&self) -> String {
        let one = match self.kind {
            Kind::Number(range) => range.describe(),
            Kind::List(range) if self.default == AUTO => {
                format!("auto, or a list, each {}", range.describe())
            }
            Kind::List(range) => format!("a list, each {}", range.describe()),
            Kind::Choice(options) => either(options.iter().map(|(name, _)| name)),
            Kind::Switch => "0 or 1".into(),
            Kind::Term(forms) => match Form::exponential(forms) {
                Some(law) => format!("a distribution whose mean is {}", law.args[0].takes()),
                None => either(forms.iter().map(|form| format!("{}(…)", form.name))),
            },
            Kind::Text => "a name".into(),
        };
        if self.most > 1 { format!("{one}; up to {} times", self.most) } else { one }
    }

    /// What it takes, what holds if it is left out, and when it applies.
    pub fn usage(&self) -> String {
        let default = match self.default {
            _ if self.required => "required".into(),
            "" => "optional".into(),
            default => format!("default {}", default.replace('&', " and ")),
        };
        [self.takes(), default].into_iter().chain(self.condition()).collect::<Vec<_>>().join("; ")
    }

    /// When it applies, in words, if that is not always.
    pub fn condition(&self) -> Option<String> {
        let words = |(key, values): (&str, &[&str])| match values {
            [] => format!("with {key}"),
            _ => format!("with {key}={}", either(values)),
        };
        let last = self.last_when.map(|rule| format!("its last value applies {}", words(rule)));
        let unless = self.replaced_by.map(|key| format!(", unless {key} is given")).unwrap_or_default();
        self.when.map(|rule| format!("applies {}{unless}", words(rule))).or(last)
    }
}

/// The text of a list that the study chooses.
pub const AUTO: &str = "auto";

impl Form {
    /// The forms that `params` take, at any depth: the first of each name.
    pub fn all_in(params: &[Param]) -> Vec<&'static Form> {
        let mut all: Vec<&Form> = Vec::new();
        for param in params {
            let Kind::Term(forms) = param.kind else { continue };
            for form in forms.iter().chain(forms.iter().flat_map(|form| Self::all_in(form.args))) {
                if all.iter().all(|known| known.name != form.name) {
                    all.push(form);
                }
            }
        }
        all
    }

    /// The exponential law, which is among `forms` only if they are laws.
    fn exponential(forms: &[Form]) -> Option<&Form> {
        forms.iter().find(|form| form.name == "exp")
    }

    /// Its name with the keys of its arguments: `pareto(alpha,mean)`.
    fn signature(&self) -> String {
        format!("{}({})", self.name, self.args.iter().map(|arg| arg.key).collect::<Vec<_>>().join(","))
    }
}
