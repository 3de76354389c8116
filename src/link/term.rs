//! The syntax of `name(key:value,…)`, whose values may be terms themselves.
//!
//! A value that holds a comma, a bracket or a quote stands in double quotes, with its own quotes doubled.

use std::fmt;

use crate::error::quoted;

/// The deepest nesting of brackets.
pub const MAX_DEPTH: usize = 8;

/// A term with its arguments still as text. An argument given by position has an empty key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// What stands before the bracket.
    pub name: String,
    /// Keys and values in order.
    pub args: Vec<(String, String)>,
}

impl Call {
    /// Reads `name(…)`, or a bare `name`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let Some((name, rest)) = text.split_once('(') else {
            return Ok(Self { name: text.into(), args: Vec::new() });
        };
        let inner = rest
            .strip_suffix(')')
            .ok_or_else(|| format!("{} must end with a closing bracket", quoted(text)))?;
        let parts = if inner.trim().is_empty() { Vec::new() } else { split(inner)? };
        let args = parts.into_iter().map(|part| match part.split_once(':') {
            Some((key, value)) if !key.contains(['(', '"']) => {
                (key.trim().to_owned(), value.trim().to_owned())
            }
            _ => (String::new(), part.to_owned()),
        });
        Ok(Self { name: name.trim().into(), args: args.collect() })
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arg = |(key, value): &(String, String)| {
            if key.is_empty() { value.clone() } else { format!("{key}:{value}") }
        };
        write!(f, "{}({})", self.name, self.args.iter().map(arg).collect::<Vec<_>>().join(","))
    }
}

/// Whether `text` stays one argument, and the same one, between the brackets of another term.
pub fn is_one_term(text: &str) -> bool {
    !text.starts_with('"') && split(text).is_ok_and(|parts| parts.len() == 1)
}

/// The name that [`as_argument`](crate::text::as_argument) wrote as `value`.
pub fn unquote(value: &str) -> String {
    let inner = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.map_or_else(|| value.into(), |inner| inner.replace("\"\"", "\""))
}

/// Splits at the commas that are outside brackets and quotes.
pub fn split(text: &str) -> Result<Vec<&str>, String> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    let mut in_quotes = false;
    for (at, c) in text.char_indices() {
        match c {
            '"' => in_quotes = !in_quotes,
            _ if in_quotes => {}
            '(' if depth + 1 >= MAX_DEPTH => return Err(format!("brackets nest more than {MAX_DEPTH} deep")),
            '(' => depth += 1,
            ')' if depth == 0 => return Err("a closing bracket has no opening one".into()),
            ')' => depth -= 1,
            ',' if depth == 0 => {
                parts.push(text[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
    }
    if in_quotes {
        return Err("a closing quote is missing".into());
    }
    if depth > 0 {
        return Err("a closing bracket is missing".into());
    }
    parts.push(text[start..].trim());
    Ok(parts)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::as_argument;

    #[test]
    fn nested_terms_stay_whole() {
        let call = Call::parse(" onoff( 32kbit/s, on : h2(scv:4,p:0.1), exp(mean:1s)) ").unwrap();
        assert_eq!(call.args[1], ("on".into(), "h2(scv:4,p:0.1)".into()));
        assert_eq!(call.to_string(), "onoff(32kbit/s,on:h2(scv:4,p:0.1),exp(mean:1s))");
    }

    #[test]
    fn any_name_survives_in_a_term() {
        for name in ["a.csv", "eth0 (1), in.csv", "12:00).txt", "\"", "say \"a,b\"", "(("] {
            let outer = Call::parse(&format!("mix(trace(file:{},slot:1s),2)", as_argument(name))).unwrap();
            let inner = Call::parse(&outer.args[0].1).unwrap();
            assert_eq!((unquote(&inner.args[0].1).as_str(), inner.args.len()), (name, 2));
        }
        assert!(Call::parse("trace(file:\"a)").unwrap_err().contains("quote"));
    }

    #[test]
    fn unbalanced_and_deep_brackets_are_refused() {
        for text in ["a(b", "a(b))", "a((b)", "a(b)c", &format!("{}{}", "a(".repeat(99), ")".repeat(99))] {
            assert!(Call::parse(text).unwrap_err().contains("bracket"), "{text}");
        }
    }
}
