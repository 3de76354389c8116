//! The many ways in which people write a number and its unit.

use super::Dimension;

/// A unit is `factor × 10^power` base units. The power is kept apart so that `352ms` and `0.352s`
/// round to the same number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Unit {
    pub(super) dimension: Dimension,
    pub(super) factor: f64,
    pub(super) power: i32,
}

/// Why a name is no unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Doubt {
    Unknown,
    /// It has two common meanings. This says what to write for each.
    Ambiguous(&'static str),
}

/// The names of each unit of time, in lower case and the singular, with its factor and power.
const TIMES: [(&str, f64, i32); 7] = [
    ("ns nsec nanosecond", 1.0, -9),
    ("us µs μs usec µsec μsec microsecond", 1.0, -6),
    ("ms msec millisec millisecond", 1.0, -3),
    ("s sec second", 1.0, 0),
    ("min minute", 60.0, 0),
    ("h hr hour", 3600.0, 0),
    ("d day", 86400.0, 0),
];
/// The names of each prefix, in lower case: for a power of 1000, and then for that power of 1024.
const PREFIXES: [[&str; 2]; 4] =
    [["k kilo", "ki kibi"], ["m mega", "mi mebi"], ["g giga", "gi gibi"], ["t tera", "ti tebi"]];
const PER_SECOND: [&str; 6] = ["/s", "/sec", "/second", "persec", "persecond", "ps"];
/// What a rate of arrivals may say that it counts, in the singular. It may also say nothing.
const ARRIVALS: &str = " r req request arrival call customer job packet";
/// The stems of sizes, in lower case, with their bytes. The case of a lone b decides.
const STEMS: [(&str, f64); 6] =
    [("bits", 0.125), ("bit", 0.125), ("bytes", 1.0), ("byte", 1.0), ("octets", 1.0), ("octet", 1.0)];

const BITS_OR_BYTES: Doubt = Doubt::Ambiguous("write bit for bits or B for bytes, as in 10Mbit or 10MB");
const BIT_OR_BYTE_RATE: Doubt =
    Doubt::Ambiguous("write bit/s for bits or B/s for bytes, as in 10Mbit/s or 10MB/s");
const KILO_OR_KIBI: Doubt = Doubt::Ambiguous("write kB for 1000 bytes or KiB for 1024");

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

/// Whether `name` is a unit in the one spelling that links print, or another that leaves no doubt at all.
pub(super) fn is_standard(name: &str) -> bool {
    let prefixed =
        |stem: &str| name.strip_suffix(stem).is_some_and(|prefix| is_among(" k M G T Ki Mi Gi Ti", prefix));
    is_among(" ns us µs μs ms s min h d /s /min /h /d", name)
        || ["bit/s", "b/s", "bps", "B/s", "bit", "B"].into_iter().any(prefixed)
}

/// The unit `name`, where a value of the dimension `wanted` is expected.
pub(super) fn unit(name: &str, wanted: Dimension) -> Result<Unit, Doubt> {
    let name: String = name.split_whitespace().collect();
    let lower = name.to_ascii_lowercase();
    match name.as_str() {
        "" => return Ok(Unit { dimension: Dimension::None, factor: 1.0, power: 0 }),
        "%" => return Ok(Unit { dimension: Dimension::None, factor: 1.0, power: -2 }),
        _ => {}
    }
    if wanted == Dimension::Frequency {
        return frequency(&lower);
    }
    let singular = lower.strip_suffix('s').filter(|rest| rest.len() > 2 || *rest == "hr").unwrap_or(&lower);
    if let Some(&(_, factor, power)) =
        TIMES.iter().find(|time| is_among(time.0, &lower) || is_among(time.0, singular))
    {
        return Ok(Unit { dimension: Dimension::Time, factor, power });
    }
    let end = PER_SECOND.iter().find_map(|per| lower.strip_suffix(per)).map(str::len);
    let (amount, is_rate) = (&name[..end.unwrap_or(name.len())], end.is_some());
    let (prefix, bytes) = match STEMS.iter().find(|(stem, _)| lower[..amount.len()].ends_with(stem)) {
        Some(&(stem, bytes)) => (&amount[..amount.len() - stem.len()], bytes),
        // In capitals throughout, a B could be either.
        None if amount.ends_with('B') && name.ends_with("PS") => return Err(BIT_OR_BYTE_RATE),
        None if amount.ends_with('B') => (&amount[..amount.len() - 1], 1.0),
        None if amount.ends_with('b') && is_rate => (&amount[..amount.len() - 1], 0.125),
        None if amount.ends_with('b') => return Err(BITS_OR_BYTES),
        // A link of "10G".
        None if wanted == Dimension::Rate && !is_rate => (amount, 0.125),
        None => return Err(Doubt::Unknown),
    };
    if prefix == "K" && bytes == 1.0 {
        return Err(KILO_OR_KIBI);
    }
    let (binary, power) = scale(&prefix.to_ascii_lowercase()).ok_or(Doubt::Unknown)?;
    // Bits alone, where a rate is wanted, are bits a second, as in the "100mbit" of tc.
    Ok(if is_rate || (wanted == Dimension::Rate && bytes < 1.0) {
        Unit { dimension: Dimension::Rate, factor: 8.0 * bytes * binary, power }
    } else {
        Unit { dimension: Dimension::Size, factor: bytes * binary, power }
    })
}

/// A rate of arrivals, whose `name` is in lower case: `/s`, `req/min` or `callsperhour`.
fn frequency(name: &str) -> Result<Unit, Doubt> {
    let (things, time) = match name {
        "rps" | "qps" | "tps" | "pps" | "hz" => ("", "s"),
        "rpm" => ("", "min"),
        _ => name.split_once('/').or_else(|| name.split_once("per")).ok_or(Doubt::Unknown)?,
    };
    let time = unit(time, Dimension::Time)?;
    if time.dimension != Dimension::Time || !is_among(ARRIVALS, things.trim_end_matches('s')) {
        return Err(Doubt::Unknown);
    }
    Ok(Unit { dimension: Dimension::Frequency, factor: 1.0 / time.factor, power: -time.power })
}

/// The binary factor and the power of ten of a prefix in lower case.
fn scale(prefix: &str) -> Option<(f64, i32)> {
    if prefix.is_empty() {
        return Some((1.0, 0));
    }
    (1..).zip(PREFIXES).find_map(|(step, [decimal, binary])| match prefix {
        _ if is_among(decimal, prefix) => Some((1.0, 3 * step)),
        _ if is_among(binary, prefix) => Some((1024f64.powi(step), 0)),
        _ => None,
    })
}

/// `text` with any minus sign as a hyphen, and any power of ten as an exponent: `2×10⁻⁶ s` is `2e-6 s`.
pub(super) fn plain_number(text: &str) -> String {
    const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
    let (mut plain, mut is_raised) = (String::new(), false);
    for c in text.trim().chars() {
        let lowered = RAISED.chars().zip("0123456789-+".chars()).find(|pair| pair.0 == c).map(|pair| pair.1);
        if lowered.is_some() && !is_raised {
            plain.push('^');
        }
        is_raised = lowered.is_some();
        plain.push(lowered.unwrap_or(if matches!(c, '−' | '–' | '‐' | '‑') { '-' } else { c }));
    }
    as_exponent(&plain).unwrap_or(plain)
}

fn as_exponent(text: &str) -> Option<String> {
    let (before, power) = text.split_once('^').or_else(|| text.split_once("**"))?;
    let factor = before.trim_end().strip_suffix("10")?.trim_end();
    let factor = match factor {
        "" | "+" => "1",
        "-" => "-1",
        _ => factor.strip_suffix(['×', 'x', 'X', '*', '·', '⋅'])?.trim_end(),
    };
    let power = power.trim_start();
    let (power, unit) = power.strip_prefix('(').and_then(|rest| rest.split_once(')')).unwrap_or((power, ""));
    // The space keeps digits after a bracket out of the exponent.
    Some(format!("{factor}e{} {unit}", power.trim()))
}
