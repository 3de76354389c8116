//! How a value was understood, where its writer might have meant another.

use super::{Kind, Param};
use crate::link::term::{Call, split};
use crate::link::units::{self, Dimension};
use crate::text;

/// What is to be said of a value that could be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// A sentence or two.
    pub words: String,
    /// Whether it may well be a misreading.
    pub is_doubtful: bool,
}

impl Param {
    /// How `text` is understood, if it is not spelt as links are, or has a comma that could be a number's own.
    pub fn reading(&self, text: &str) -> Option<Reading> {
        let doubtful = |words| Reading { words, is_doubtful: true };
        match self.kind {
            Kind::Number(range) => spelt_out(&[text], |text| range.read(text).ok(), range.dimension),
            Kind::List(range) => {
                self.read(text).ok()?;
                let parts = split(text).ok()?;
                let comma = as_one_number(text).map(|one| {
                    let values = if parts.len() == 2 { "two values" } else { "a list" };
                    doubtful(format!("Read as {values}, {}. For one, write {one}.", text::both(&parts)))
                });
                comma.or_else(|| spelt_out(&parts, |text| range.read(text).ok(), range.dimension))
            }
            Kind::Term(_) => decimal_comma(text).map(doubtful),
            Kind::Choice(_) | Kind::Switch | Kind::Text => None,
        }
    }
}

/// The values of a few `texts` in the usual units, if any of them is spelt otherwise.
fn spelt_out(texts: &[&str], read: impl Fn(&str) -> Option<f64>, dimension: Dimension) -> Option<Reading> {
    const MOST_SHOWN: usize = 8;
    let is_unusual = |text: &&&str| !units::is_standard(text) && read(text).is_some_and(f64::is_finite);
    texts.iter().find(is_unusual).filter(|_| texts.len() <= MOST_SHOWN)?;
    let shown = |text: &&str| {
        read(text).map_or_else(|| text.to_string(), |value| text::quantity(value, dimension, 6))
    };
    let shown: Vec<String> = texts.iter().map(shown).collect();
    Some(Reading { words: format!("Read as {}.", text::both(shown)), is_doubtful: false })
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

/// How a term was read, if one of its arguments could be the decimals of the one before: `r:0,9`.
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
    Some(format!("{whole},{rest} is read as two arguments. For one number, write {whole}.{rest}."))
}
