//! Numbers as people and spreadsheets write them, read exactly.

use super::super::MAX_TIME;
use super::lines::trim_start;

/// `digits × 10^exponent`, to 19 digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    digits: u64,
    exponent: i32,
    is_negative: bool,
}

/// The powers of ten that a float holds exactly.
const POWERS: [f64; 23] = {
    let (mut powers, mut i) = ([1.0; 23], 1);
    while i < powers.len() {
        powers[i] = 10.0 * powers[i - 1];
        i += 1;
    }
    powers
};

/// Whether a cell says that there is no value.
pub fn is_missing(cell: &[u8]) -> bool {
    const MARKS: [&str; 11] =
        ["", "-", "--", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "undefined"];
    MARKS.iter().any(|mark| cell.eq_ignore_ascii_case(mark.as_bytes()))
}

impl Number {
    /// The number at the start of `cell`, and the text after it. `mark` is the decimal mark, and the other
    /// of point and comma may part the thousands.
    #[inline]
    pub fn parse(cell: &[u8], mark: u8) -> Option<(Self, &[u8])> {
        let (is_negative, text) = match cell {
            [b'-', rest @ ..] | [0xe2, 0x88, 0x92, rest @ ..] => (true, rest),
            [b'+', rest @ ..] => (false, rest),
            _ => (false, cell),
        };
        let mut number = Self { digits: 0, exponent: 0, is_negative };
        let mut rest = number.take_digits(text, 0);
        let mut count = text.len() - rest.len();
        if !rest.is_empty() && (1..=3).contains(&count) && text[0] != b'0' {
            while let Some(group) = thousands(rest, mark) {
                rest = number.take_digits(group, 0);
            }
        }
        // A point may end a number, but a comma there is a separator.
        if let Some(fraction) = rest.strip_prefix(&[mark]).filter(|_| rest != b",") {
            rest = number.take_digits(fraction, -1);
            count += fraction.len() - rest.len();
        }
        if let [b'e' | b'E', power @ ..] = rest {
            let sign = usize::from(matches!(power.first(), Some(b'+' | b'-')));
            let length = sign + power[sign..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            number.exponent += i32::from(std::str::from_utf8(&power[..length]).ok()?.parse::<i16>().ok()?);
            rest = &power[length..];
        }
        (count > 0).then(|| (number, trim_start(rest)))
    }

    /// Appends the leading digits of `text`, each of which moves the exponent by `shift`.
    #[inline]
    fn take_digits<'a>(&mut self, mut text: &'a [u8], shift: i32) -> &'a [u8] {
        // Below this, another digit always fits.
        const ROOMY: u64 = 10_u64.pow(18);
        let (mut digits, length) = (self.digits, text.len());
        while let [digit @ b'0'..=b'9', rest @ ..] = text
            && digits < ROOMY
        {
            digits = 10 * digits + u64::from(digit - b'0');
            text = rest;
        }
        self.digits = digits;
        self.exponent += shift * (length - text.len()) as i32;

        let mut is_full = false;
        while let [digit @ b'0'..=b'9', rest @ ..] = text {
            match self.digits.checked_mul(10).and_then(|tens| tens.checked_add(u64::from(digit - b'0'))) {
                Some(digits) if !is_full => (self.digits, self.exponent) = (digits, self.exponent + shift),
                _ => (is_full, self.exponent) = (true, self.exponent + shift + 1),
            }
            text = rest;
        }
        text
    }

    #[inline]
    pub fn value(self) -> f64 {
        let digits = self.digits as f64;
        let size = match POWERS.get(self.exponent.unsigned_abs() as usize) {
            _ if self.digits == 0 => return 0.0,
            Some(power) if self.exponent < 0 => digits / power,
            Some(power) => digits * power,
            None => digits * libm::exp10(self.exponent.into()),
        };
        if self.is_negative { -size } else { size }
    }

    /// What [`Number::value`] loses of a large whole number.
    #[inline]
    pub fn rest(self) -> f64 {
        if self.digits < 1 << 53 || self.exponent != 0 {
            return 0.0;
        }
        (i128::from(self.digits) - self.digits as f64 as i128) as f64
    }

    /// This many of `tick`, in nanoseconds, unless that is out of range.
    #[inline]
    pub fn time(self, tick: Tick) -> Option<i64> {
        let (digits, power) = (u128::from(self.digits) * u128::from(tick.factor), self.exponent + tick.power);
        let size = match 10_u64.checked_pow(power.unsigned_abs()).map(u128::from) {
            _ if digits == 0 => 0,
            Some(scale) if power >= 0 => digits.checked_mul(scale)?,
            Some(scale) => (digits + scale / 2) / scale,
            None if power < 0 => (digits as f64 * libm::exp10(power.into())).round() as u128,
            None => return None,
        };
        (size <= MAX_TIME as u128).then(|| if self.is_negative { -(size as i64) } else { size as i64 })
    }
}

/// The text from the next three digits on, if a mark for thousands comes before them.
fn thousands(text: &[u8], mark: u8) -> Option<&[u8]> {
    let group = match text {
        [byte @ (b'.' | b','), rest @ ..] if *byte != mark => rest,
        [b'\'' | b' ' | 0xa0, rest @ ..]
        | [0xc2, 0xa0, rest @ ..]
        | [0xe2, 0x80, 0x89 | 0x99 | 0xaf, rest @ ..] => rest,
        _ => return None,
    };
    (group.iter().take_while(|byte| byte.is_ascii_digit()).count() == 3).then_some(group)
}

/// A unit of time: `factor × 10^power` nanoseconds.
#[derive(Clone, Copy)]
pub struct Tick {
    factor: u64,
    power: i32,
}

impl Tick {
    pub fn new(seconds: f64) -> Self {
        let mut tick = Self { factor: ((seconds * 1e9).round() as u64).max(1), power: 0 };
        while tick.factor.is_multiple_of(10) {
            tick = Self { factor: tick.factor / 10, power: tick.power + 1 };
        }
        tick
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_and_groups_are_read_strictly() {
        for (cell, mark, value, after) in [
            ("1,234.5", b'.', 1234.5, ""),
            ("1.234.567,5 kB", b',', 1_234_567.5, "kB"),
            ("12\u{a0}345,5", b',', 12345.5, ""),
            ("4.20E+01", b'.', 42.0, ""),
            ("−.5", b'.', -0.5, ""),
            ("0,123", b'.', 0.0, ",123"),
            ("1,23", b'.', 1.0, ",23"),
            ("1234,567", b'.', 1234.0, ",567"),
            ("100000000000000000000000.0", b'.', 1e23, ""),
        ] {
            let (number, rest) = Number::parse(cell.as_bytes(), mark).unwrap();
            assert!((number.value() - value).abs() <= 2e-16 * value.abs(), "{cell}");
            assert_eq!(rest, after.as_bytes(), "{cell}");
        }
        assert!(
            ["", ".", "e5", "1e", "inf"].iter().all(|cell| Number::parse(cell.as_bytes(), b'.').is_none())
        );
    }

    #[test]
    fn times_keep_their_nanoseconds() {
        let time = |cell: &str, unit| Number::parse(cell.as_bytes(), b'.').unwrap().0.time(Tick::new(unit));
        assert_eq!(time("1700000000.123456789", 1.0), Some(1_700_000_000_123_456_789));
        assert_eq!(time("0.30000000000000004", 1.0), Some(300_000_000));
        assert_eq!(time("1.5", 86_400.0), Some(129_600_000_000_000));
        assert_eq!(time("1e30", 1.0), None);
    }
}
