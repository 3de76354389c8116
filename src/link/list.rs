//! Lists of numbers: `10,20,30`, `lin(from,to,count)` and `log(from,to,count)`, or several of these.

use super::term::{Call, split};
use crate::error::quoted;
use crate::numerics::grid::{lin, log};
use crate::units::{self, Dimension};

/// The most points in a list.
pub const MAX_POINTS: usize = 100_000;

/// Reads a list, in base units.
pub fn parse(text: &str, dimension: Dimension) -> Result<Vec<f64>, String> {
    if text.trim().is_empty() {
        return units::parse(text, dimension).map(|point| vec![point]);
    }
    let mut points = Vec::new();
    for part in split(text)? {
        if part.contains('(') && part.starts_with(char::is_alphabetic) {
            points.extend(spaced(part, dimension)?);
        } else if part.is_empty() {
            return Err(
                "an entry is empty; write 10,20,30 or lin(from,to,count) or log(from,to,count)".into()
            );
        } else if !points.is_empty() && matches!(part.as_bytes(), [b'0', b'0'..=b'9', ..]) {
            return Err(
                "a comma parts the values of a list, so write a number without one, as in 1000 or 0.001"
                    .into(),
            );
        } else {
            points.push(units::parse(part, dimension)?);
        }
        if points.len() > MAX_POINTS {
            return Err(format!("has more than {MAX_POINTS} points, which is the limit"));
        }
    }
    Ok(points)
}

fn spaced(text: &str, dimension: Dimension) -> Result<Vec<f64>, String> {
    let call = Call::parse(text)?;
    let in_order = call
        .args
        .iter()
        .zip(["from", "to", "count"])
        .all(|((key, _), name)| key.is_empty() || key.eq_ignore_ascii_case(name));
    let name = call.name.to_ascii_lowercase();
    let ("lin" | "log", [(_, from), (_, to), (_, count)], true) = (name.as_str(), &call.args[..], in_order)
    else {
        return Err(format!("{} is neither lin(from,to,count) nor log(from,to,count)", quoted(text)));
    };
    let (from, to) = (units::parse(from, dimension)?, units::parse(to, dimension)?);
    let count = match units::parse(count, Dimension::None) {
        Ok(count) if count.fract() == 0.0 && (1.0..=MAX_POINTS as f64).contains(&count) => count as usize,
        _ => {
            return Err(format!(
                "the count is {}; it must be a whole number from 1 to {MAX_POINTS}",
                quoted(count)
            ));
        }
    };
    match name.as_str() {
        "lin" => Ok(lin(from, to, count)),
        _ if from > 0.0 && to > 0.0 => Ok(log(from, to, count)),
        _ => Err("both ends of log(…) must be above 0; lin(…) can start at 0".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn round_steps_give_round_points() {
        let whole: Vec<f64> = (0..=900).map(f64::from).collect();
        assert_eq!(parse("lin(0,900,901)", Dimension::None), Ok(whole));
        assert_eq!(parse("0,log(1ms,1s,4)", Dimension::Time), Ok(vec![0.0, 0.001, 0.01, 0.1, 1.0]));
        assert_eq!(parse("lin(-1e308,1e308,3)", Dimension::None), Ok(vec![-1e308, 0.0, 1e308]));
    }

    #[test]
    fn bad_lists_name_the_cause() {
        for (text, cause) in [
            ("1,,2", "empty"),
            ("1,000", "without one"),
            ("lin(0,1)", "neither"),
            ("lin(to:1,from:0,count:3)", "neither"),
            ("lin(0,1,2.5)", "whole number"),
            ("lin(0,1,1e12)", "100000"),
            ("lin(0,1,1e5),2", "limit"),
            ("log(0,1,5)", "above 0"),
        ] {
            assert!(parse(text, Dimension::None).unwrap_err().contains(cause), "{text}");
        }
    }
}
