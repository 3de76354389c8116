//! Numbers with units. Inside the program, times are seconds, rates bit/s and sizes bytes.

mod spelling;

use serde::{Deserialize, Serialize};

use self::spelling::{Doubt, Unit};
use crate::error::quoted;

/// Rates count bits, and sizes bytes.
pub const BITS_PER_BYTE: f64 = 8.0;
/// Numbers that differ by a smaller share than this are the same, but for rounding.
const NOISE: f64 = 1e-13;

/// What a number measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dimension {
    /// A plain number.
    #[default]
    None,
    /// Seconds.
    Time,
    /// Bits per second.
    Rate,
    /// Bytes.
    Size,
    /// Arrivals per second.
    Frequency,
}

impl Dimension {
    /// The units to write in, rising, with their sizes.
    pub fn ladder(self) -> &'static [(&'static str, f64)] {
        match self {
            Self::None => &[("", 1.0)],
            Self::Time => &[("ns", 1e-9), ("µs", 1e-6), ("ms", 1e-3), ("s", 1.0)],
            Self::Rate => {
                &[("bit/s", 1.0), ("kbit/s", 1e3), ("Mbit/s", 1e6), ("Gbit/s", 1e9), ("Tbit/s", 1e12)]
            }
            Self::Size => &[("B", 1.0), ("kB", 1e3), ("MB", 1e6), ("GB", 1e9), ("TB", 1e12)],
            Self::Frequency => &[("/h", 1.0 / 3600.0), ("/min", 1.0 / 60.0), ("/s", 1.0)],
        }
    }

    /// The unit that numbers are held in.
    pub fn base(self) -> &'static str {
        self.unit_for(1.0).0
    }

    /// The largest unit in which `value` is at least 1, with its size.
    pub fn unit_for(self, value: f64) -> (&'static str, f64) {
        let value = if value == 0.0 { 1.0 } else { value.abs() };
        let ladder = self.ladder();
        *ladder.iter().rev().find(|(_, size)| value >= *size).unwrap_or(&ladder[0])
    }

    fn wanted(self) -> &'static str {
        match self {
            Self::None => "a plain number, such as 0.8 or 1e-6",
            Self::Time => "a time, such as 352ms or 9s",
            Self::Rate => "a rate, such as 32kbit/s or 45Mbit/s",
            Self::Size => "a size, such as 300B or 1.5MB",
            Self::Frequency => "a rate of arrivals, such as 8/s, 30/min or 500/h",
        }
    }
}

/// What the unit `name` measures, and its size in base units.
/// It may be a word of a heading, so one or two letters count only in their standard spelling: `US` is no time.
pub fn measure(name: &str) -> Option<(Dimension, f64)> {
    let unit = spelling::unit(name, Dimension::None)
        .ok()
        .filter(|_| name.len() > 2 || spelling::is_standard(name))?;
    Some((unit.dimension, scale("1", unit)?))
}

/// Whether `text` is a number and a unit in the spelling that links print, or one as plain.
pub fn is_standard(text: &str) -> bool {
    let (digits, name) = split(text.trim());
    digits.parse::<f64>().is_ok() && spelling::is_standard(name)
}

fn scale(digits: &str, unit: Unit) -> Option<f64> {
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
    let exponent = exponent.parse::<i32>().ok()?.checked_add(unit.power)?;
    Some(format!("{mantissa}e{exponent}").parse::<f64>().ok()? * unit.factor)
}

/// Splits `1.5Mbit/s` into its digits and its unit. No unit starts with an `e`.
pub fn split(text: &str) -> (&str, &str) {
    let end =
        text.find(|c: char| !matches!(c, '0'..='9' | '.' | '+' | '-' | 'e' | 'E')).unwrap_or(text.len());
    (&text[..end], text[end..].trim())
}

/// Reads a finite number of the given dimension, in base units. Only zero may leave its unit out.
pub fn parse(text: &str, dimension: Dimension) -> Result<f64, String> {
    let (shown, text) = (quoted(text.trim()), spelling::plain_number(text));
    let wanted = dimension.wanted();
    if text.is_empty() {
        return Err(format!("is empty; write {wanted}"));
    }
    let (digits, name) = split(&text);
    let Ok(plain) = digits.parse::<f64>() else { return Err(format!("{shown} is not {wanted}")) };
    if name.starts_with(',') {
        return Err(format!("{shown} has a comma; write one number, with a point for decimals"));
    }
    let unit = match spelling::unit(name, dimension) {
        Ok(unit) if unit.dimension == dimension || (name.is_empty() && plain == 0.0) => unit,
        _ if name.is_empty() => return Err(format!("{shown} needs a unit; write {wanted}")),
        Err(Doubt::Ambiguous(remedy)) if matches!(dimension, Dimension::Size | Dimension::Rate) => {
            return Err(format!("{shown} is ambiguous; {remedy}"));
        }
        _ => return Err(format!("{shown} is not {wanted}")),
    };
    let is_zero = digits.split(['e', 'E']).next().is_some_and(|m| !m.contains(|c| matches!(c, '1'..='9')));
    match scale(digits, unit) {
        _ if is_zero => Ok(0.0),
        Some(value) if value.is_normal() => Ok(value),
        _ => Err(format!("{shown} is outside the range of numbers, about 1e-307 to 1e308")),
    }
}

/// `value` as a link writes it, such as `1.5Mbit/s`, rounded to `digits` significant digits.
pub fn print(value: f64, dimension: Dimension, digits: usize) -> String {
    if value.is_infinite() {
        return "inf".into();
    }
    let (name, size) = dimension.unit_for(round(value, digits));
    // Far past the ladder's ends, a prefix only obscures the exponent.
    let is_near = (0.5..1e4).contains(&(value / size).abs());
    let (name, size) = if is_near { (name, size) } else { (dimension.base(), 1.0) };
    let scaled = round(value / size, digits);
    let name = name.replace('µ', "u");
    if scaled == 0.0 || (1e-3..1e7).contains(&scaled.abs()) {
        format!("{scaled}{name}")
    } else {
        let (plain, short) = (format!("{scaled}"), format!("{scaled:e}"));
        format!("{}{name}", if plain.len() <= short.len() { plain } else { short })
    }
}

/// `value` rounded to `digits` significant digits.
pub fn round(value: f64, digits: usize) -> f64 {
    let rounded = format!("{value:.*e}", digits.max(1) - 1).parse::<f64>();
    rounded.ok().filter(|rounded| rounded.is_finite()).unwrap_or(value)
}

/// The least number of `digits` significant digits that is not under the positive `value`. What a change of
/// units or a search leaves in the thirteenth digit does not count.
pub fn round_up(value: f64, digits: usize) -> f64 {
    let near = round(value, digits);
    if near < value * (1.0 - NOISE) { round(near + last_place(value, digits), digits) } else { near }
}

/// Likewise, the greatest that is not over it.
pub fn round_down(value: f64, digits: usize) -> f64 {
    let near = round(value, digits);
    if near > value * (1.0 + NOISE) { round(near - last_place(value, digits), digits) } else { near }
}

fn last_place(value: f64, digits: usize) -> f64 {
    10f64.powf(value.log10().floor() + 1.0 - digits.max(1) as f64)
}

#[cfg(test)]
mod tests {
    use super::Dimension::{Rate, Size, Time};
    use super::*;

    #[test]
    fn units_scale_exactly() {
        for (text, dimension, value) in [
            ("352ms", Time, 0.352),
            ("0.1 µs", Time, 1e-7),
            ("2min", Time, 120.0),
            ("622.08Mbit/s", Rate, 622_080_000.0),
            ("1e1kB/s", Rate, 80_000.0),
            ("2KiB", Size, 2048.0),
            ("12kbit", Size, 1500.0),
            ("0", Size, 0.0),
            ("30/min", Dimension::Frequency, 0.5),
            ("7200 calls per hour", Dimension::Frequency, 2.0),
            ("50rps", Dimension::Frequency, 50.0),
            ("−1E-6", Dimension::None, -1e-6),
        ] {
            assert_eq!(parse(text, dimension), Ok(value), "{text}");
        }
    }

    #[test]
    fn doubtful_numbers_are_refused_with_the_cause() {
        for (text, dimension, cause) in [
            ("45", Rate, "needs a unit"),
            ("45MB", Rate, "is not a rate"),
            ("45MBPS", Rate, "ambiguous"),
            ("45mb", Size, "ambiguous"),
            ("45Mb", Rate, "ambiguous"),
            ("64k", Size, "is not a size"),
            ("5m", Time, "is not a time"),
            ("5kB/s", Dimension::Frequency, "is not a rate of arrivals"),
            ("80%", Time, "is not a time"),
            ("2^10", Dimension::None, "is not"),
            ("210^3", Dimension::None, "is not"),
            ("10^1.5", Dimension::None, "is not"),
            ("10^(2)3", Dimension::None, "is not"),
            ("4KB/s", Rate, "ambiguous"),
            ("4KB", Size, "ambiguous"),
            ("3s", Dimension::None, "plain number"),
            ("0,8", Dimension::None, "comma"),
            ("NaN", Dimension::None, "is not"),
            ("inf", Dimension::None, "is not"),
            ("1e999", Dimension::None, "outside"),
            ("1e-999", Dimension::None, "outside"),
            ("1e99999999999", Dimension::None, "outside"),
            (" ", Time, "is empty"),
        ] {
            assert!(parse(text, dimension).unwrap_err().contains(cause), "{text}");
        }
    }

    #[test]
    fn printing_picks_the_unit_after_rounding() {
        assert_eq!(print(999_960.0, Rate, 3), "1Mbit/s");
        assert_eq!(print(0.000_25, Time, 3), "250us");
        assert_eq!(print(1e-6, Dimension::None, 3), "1e-6");
        assert_eq!(print(12_345_678.0, Dimension::None, 15), "12345678");
        assert_eq!(print(0.0, Size, 3), "0B");
        assert_eq!([print(1e-30, Time, 3), print(1e18, Rate, 3)], ["1e-30s", "1e18bit/s"]);
    }
}
