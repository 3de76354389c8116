//! How a value was understood, where its writer might have meant another.

use super::{Kind, Param, Range};
use crate::error::quoted;
use crate::link::term::{Call, split};
use crate::text;
use crate::units;

/// What is to be said of a value that could be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reading {
    /// It is spelt in an unusual way, and is this.
    Spelt(String),
    /// It is a list of `values`, and may have been meant as the `one` number.
    List {
        /// The values, in words.
        values: String,
        /// The number, as a link writes it.
        one: String,
    },
    /// It is a term in which these two arguments may have been meant as one number with decimals.
    Arguments(String),
}

impl Reading {
    /// Whether it may well be a misreading.
    pub fn is_doubtful(&self) -> bool {
        !matches!(self, Self::Spelt(_))
    }

    /// Words to stand under the value's field.
    pub fn at_field(&self) -> String {
        match self {
            Self::Spelt(value) => format!("Read as {value}."),
            Self::List { values, one } => format!("Read as the list {values}. For one, write {one}."),
            Self::Arguments(two) => {
                format!("{two} is read as two arguments. For one number, write {}.", two.replace(',', "."))
            }
        }
    }

    /// Words for a report, about the field `title` that holds `text`.
    pub fn in_report(&self, title: &str, text: &str) -> String {
        let (reading, one) = match self {
            Self::Spelt(value) => return format!("{title}: {} is taken as {value}.", quoted(text)),
            Self::List { values, one } => {
                (format!("{} makes it the list {values}", quoted(text)), one.clone())
            }
            Self::Arguments(two) => (format!("{} parts two arguments", quoted(two)), two.replace(',', ".")),
        };
        format!("{title}: the comma in {reading}. If one number is meant, it is written {one}.")
    }
}

impl Param {
    /// How `text` is understood, if it is not spelt as links are, or has a comma that could be a number's own.
    pub fn reading(&self, text: &str) -> Option<Reading> {
        match self.kind {
            Kind::Number(range) => spelt_out(&[text], range.for_text(text)),
            Kind::List(range) => {
                self.read(text).ok()?;
                let parts = split(text).ok()?;
                let comma = as_one_number(text).map(|one| Reading::List { values: text::both(&parts), one });
                comma.or_else(|| spelt_out(&parts, range.for_text(text)))
            }
            Kind::Term(_) => decimal_comma(text).map(Reading::Arguments),
            Kind::Choice(_) | Kind::Switch | Kind::Text => None,
        }
    }
}

/// The values of a few `texts` in the usual units, if any of them is spelt otherwise.
fn spelt_out(texts: &[&str], range: Range) -> Option<Reading> {
    const MOST_SHOWN: usize = 8;
    let read = |text: &str| range.read(text).ok();
    let is_unusual =
        |text: &&&str| !units::is_standard(&range.bare(text)) && read(text).is_some_and(f64::is_finite);
    texts.iter().find(is_unusual).filter(|_| texts.len() <= MOST_SHOWN)?;
    let shown = |text: &&str| read(text).map_or_else(|| text.to_string(), |value| range.show(value, 6));
    let shown: Vec<String> = texts.iter().map(shown).collect();
    Some(Reading::Spelt(text::both(shown)))
}

/// The one number that the list `text` would be, if its commas stood before decimals or between thousands.
pub(super) fn as_one_number(text: &str) -> Option<String> {
    let (digits, last) = text.trim().rsplit_once(',')?;
    let (decimals, unit) = units::split(last);
    let groups: Vec<&str> = digits.split(',').chain([decimals]).collect();
    let numbers: Vec<u32> = groups.iter().map(|group| group.parse().ok()).collect::<Option<_>>()?;
    let is_grouped = (1..100).contains(&numbers[0]) && groups[1..].iter().all(|group| group.len() == 3);
    let is_round = numbers[1..].iter().all(|number| number % 10 == 0);
    match numbers[..] {
        // Nobody writes 1.10 or 1100 so, and many sweep from 1 to 10 or 100.
        [_, 10 | 100] if unit.is_empty() => None,
        [_, _] if is_grouped => Some(format!("{digits}{last}").replace(',', "")),
        [whole, rest] if whole == 0 || rest < whole || !unit.is_empty() => Some(format!("{digits}.{last}")),
        [_, _, _, ..] if is_grouped && !is_round => Some(text.replace(',', "")),
        _ => None,
    }
}

/// Two arguments of the term `text`, if the second could be the decimals of the first: `r:0,9`.
fn decimal_comma(text: &str) -> Option<String> {
    let is_digits = |text: &str| text.parse::<u32>().is_ok();
    let call = Call::parse(text).ok()?;
    let is_split = |two: &&[(String, String)]| {
        !two[0].0.is_empty()
            && two[1].0.is_empty()
            && is_digits(&two[0].1)
            && is_digits(units::split(&two[1].1).0)
    };
    let [(_, whole), (_, rest)] = call.args.windows(2).find(is_split)? else { return None };
    Some(format!("{whole},{rest}"))
}
