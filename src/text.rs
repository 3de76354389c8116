//! Numbers as people read them, for findings, notes, tables and charts.

use crate::units::{Dimension, round, round_down, round_up};

/// The most significant digits that a person is taken to type.
const TYPED_DIGITS: usize = 10;

/// `value` to at most `digits` significant digits: `0.0123`, `12,300`, `1.23×10⁻⁶`. A missing value is a dash.
pub fn number(value: f64, digits: usize) -> String {
    if value.is_nan() {
        return "–".into();
    }
    let sign = if value < 0.0 { "−" } else { "" };
    // A float below 2e-308 holds ever fewer digits.
    let size = round(value.abs(), digits.min((value.abs() / f64::from_bits(1)).log10().max(1.0) as usize));
    if size.is_infinite() {
        format!("{sign}∞")
    } else if size == 0.0 || (1e-3..1e7).contains(&size) {
        format!("{sign}{}", grouped(&size.to_string()))
    } else {
        let exponent = format!("{size:e}");
        let (mantissa, power) = exponent.split_once('e').unwrap_or((&exponent, "0"));
        format!("{sign}{}", scientific(mantissa, power))
    }
}

/// A positive `limit` rounded up to `digits` digits, so that all above the text are above the limit.
pub(crate) fn at_least(limit: f64, digits: usize) -> String {
    number(round_up(limit, digits), digits)
}

/// Likewise, rounded down.
pub(crate) fn at_most(limit: f64, digits: usize) -> String {
    number(round_down(limit, digits), digits)
}

/// A value that the user gave, with all the digits that were typed. A point that `lin` or `log` made has more
/// digits than anyone types, and is cut to four.
pub(crate) fn given(value: f64, dimension: Dimension) -> String {
    let is_typed = (round(value, TYPED_DIGITS) - value).abs() <= 1e-14 * value.abs();
    quantity(value, dimension, if is_typed { TYPED_DIGITS } else { 4 })
}

/// `digits`, or as many more as tell `value` from `other`, so that a load of 0.9999 does not read as 1.
pub(crate) fn digits_apart(value: f64, other: f64, digits: usize) -> usize {
    (digits..15).find(|digits| round(value, *digits) != round(other, *digits)).unwrap_or(digits)
}

/// A share as a percentage that reads 100% only if it is that. A tiny share is given as it is, since a power
/// of ten of a percentage is easily misread.
pub(crate) fn share(share: f64, digits: usize) -> String {
    if share > 0.0 && share < 1e-5 {
        return number(share, digits);
    }
    percent(share, digits_apart(share, 1.0, digits))
}

/// `shown`, which is a number in words, before `noun` or its plural: "1 slot", "2,430 slots".
pub(crate) fn with_noun(shown: &str, noun: &str) -> String {
    format!("{shown} {noun}{}", if shown == "1" { "" } else { "s" })
}

/// A whole number of `noun`s: "1 source", "42,500 sources".
pub(crate) fn counted(value: f64, noun: &str) -> String {
    with_noun(&count(value), noun)
}

/// The significant digits that a relative `error` leaves right, from 1 to 15.
pub(crate) fn right_digits(error: f64) -> usize {
    (-(2.0 * error).log10()).clamp(1.0, 15.0) as usize
}

/// A whole number with all its digits, `1,234,567`, as long as a float holds them.
pub fn count(value: f64) -> String {
    if (0.0..1e15).contains(&value) { grouped(&format!("{:.0}", value.abs())) } else { number(value, 4) }
}

/// The number whose decimal logarithm is `log10`, even below 1e-308.
pub fn power(log10: f64, digits: usize) -> String {
    if log10.abs() < 300.0 || !log10.is_finite() {
        return number(10f64.powf(log10), digits);
    }
    if log10.abs() >= 1e12 {
        return format!("10^({})", number(log10, digits));
    }
    let mantissa = round(10f64.powf(log10 - log10.floor()), digits);
    let (mantissa, carry) = if mantissa >= 10.0 { (1.0, 1.0) } else { (mantissa, 0.0) };
    scientific(&mantissa.to_string(), &(log10.floor() + carry).to_string())
}

/// A value in base units, with the unit that suits it: `45 Mbit/s`.
pub fn quantity(value: f64, dimension: Dimension, digits: usize) -> String {
    if dimension == Dimension::None || !value.is_finite() {
        return number(value, digits);
    }
    let (unit, size) = dimension.unit_for(round(value, digits));
    let space = if unit.starts_with('/') { "" } else { " " };
    format!("{}{space}{unit}", number(value / size, digits))
}

/// A share as a percentage: `0.341` is `34.1%`.
pub fn percent(share: f64, digits: usize) -> String {
    format!("{}%", number(100.0 * share, digits))
}

/// `words` with a capital at the start.
pub(crate) fn capitalised(words: &str) -> String {
    let (first, rest) = words.split_at_checked(1).unwrap_or(("", words));
    first.to_ascii_uppercase() + rest
}

/// `a`, `a or b`, `a, b or c`.
pub fn either<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    joined(&items.into_iter().map(|item| item.as_ref().to_owned()).collect::<Vec<_>>(), "or")
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn both<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    joined(&items.into_iter().map(|item| item.as_ref().to_owned()).collect::<Vec<_>>(), "and")
}

fn joined(items: &[String], word: &str) -> String {
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} {word} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// The user's `name` as the value of a term's argument: in quotes, if it would otherwise end that.
pub fn as_argument(name: &str) -> String {
    if name.contains([',', '(', ')', '"']) {
        format!("\"{}\"", name.replace('"', "\"\""))
    } else {
        name.into()
    }
}

/// The time of day at `seconds` after a midnight, with the digits that steps of `step` seconds need: `14:05`,
/// `14:05:30`, `14:05:30.250`.
pub fn time_of_day(seconds: f64, step: f64) -> String {
    let decimals = (-step.log10() - 1e-9).ceil().clamp(0.0, 6.0) as u32;
    let per_second = 10_i64.pow(decimals);
    // A time is cut and not rounded, as a clock's face does. The margin is that of a float's last place.
    let ticks = ((seconds + 4e-7) * per_second as f64).floor() as i64;
    let whole = ticks.div_euclid(per_second).rem_euclid(86_400);
    let minutes = format!("{:02}:{:02}", whole / 3600, whole / 60 % 60);
    match decimals as usize {
        0 if step >= 60.0 && whole % 60 == 0 => minutes,
        0 => format!("{minutes}:{:02}", whole % 60),
        decimals => format!("{minutes}:{:02}.{:0decimals$}", whole % 60, ticks.rem_euclid(per_second)),
    }
}

/// The day and month at `seconds` after the start of 1970, and the year: `22 Oct` and 2024.
pub fn date(seconds: f64) -> (String, i32) {
    const MONTHS: &str = "MarAprMayJunJulAugSepOctNovDecJanFeb";
    // The page needs this too, and a library of dates would add to its first download. Years are counted from March,
    // so that the leap day comes last, and from 1600, which starts a cycle of 400.
    let days = ((seconds + 4e-7) / 86_400.0).floor().clamp(-1e5, 1e6) as i32 + 135_080;
    let start = |year: i32| 365 * year + year / 4 - year / 100 + year / 400;
    let year = (0..=days / 365).rfind(|year| start(*year) <= days).unwrap_or(0);
    let month = (5 * (days - start(year)) + 2) / 153;
    let day = days - start(year) - (153 * month + 2) / 5 + 1;
    (format!("{day} {}", &MONTHS[3 * month as usize..][..3]), 1600 + year + month / 10)
}

/// Digits and a minus sign, raised: `-6` is `⁻⁶`.
pub fn superscript(digits: &str) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    digits.chars().map(|c| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize])).collect()
}

fn scientific(mantissa: &str, power: &str) -> String {
    let factor = if mantissa == "1" { String::new() } else { format!("{mantissa}×") };
    format!("{factor}10{}", superscript(power))
}

fn grouped(digits: &str) -> String {
    let mut text = digits.to_owned();
    let whole = digits.find('.').unwrap_or(digits.len());
    if whole > 4 {
        (3..whole).step_by(3).for_each(|back| text.insert(whole - back, ','));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_in_print() {
        for (value, text) in [
            (0.012_345, "0.0123"),
            (-1234.0, "−1230"),
            (1_234_567.0, "1,230,000"),
            (9.9999e-7, "10⁻⁶"),
            (3.21e12, "3.21×10¹²"),
            (-0.0, "0"),
            (1.23e-322, "10⁻³²²"),
            (f64::INFINITY, "∞"),
            (f64::NAN, "–"),
        ] {
            assert_eq!(number(value, 3), text);
        }
        assert_eq!(count(123_456_789.0), "123,456,789");
        assert_eq!(quantity(0.352, Dimension::Time, 3), "352 ms");
    }

    #[test]
    fn dates_are_those_of_the_calendar() {
        for second in (-4_000_000_000..4_000_000_000_i64).step_by(86_400 * 5 + 3607) {
            let instant = jiff::Timestamp::from_second(second).unwrap();
            let (day, year) = date(second as f64);
            let shown = format!("{day} {year} {}", time_of_day(second as f64, 1.0));
            assert_eq!(shown, instant.strftime("%-d %b %Y %T").to_string());
        }
        assert_eq!(
            [time_of_day(50_700.0, 300.0), time_of_day(1_700_000_000.25, 0.01)],
            ["14:05", "22:13:20.25"]
        );
    }

    #[test]
    fn powers_go_below_the_smallest_float() {
        assert_eq!(power(-400.0 + 2f64.log10(), 3), "2×10⁻⁴⁰⁰");
        assert_eq!(power(-400.000_001, 3), "10⁻⁴⁰⁰");
        assert_eq!(power(f64::NEG_INFINITY, 3), "0");
    }
}
