//! The list of a map's side as the form has it: two ends and a count.

use std::fmt;

use crate::link::term::{Call, unquote};
use crate::text::as_argument;

/// `lin(from,to,count)` or `log(from,to,count)`, with its parts as they were typed, right or wrong.
#[derive(Clone, Debug, PartialEq)]
pub struct Stretch {
    /// Whether its points are even in their logarithms.
    pub is_log: bool,
    /// The first point, the last point and the count.
    pub parts: [String; 3],
}

impl Stretch {
    /// The one that `list` is, unless that names single points.
    pub fn of(list: &str) -> Option<Self> {
        let Call { name, args } = Call::parse(list).ok()?;
        let is_log = name.eq_ignore_ascii_case("log");
        let part = |(key, value): (String, String)| {
            if key.is_empty() { unquote(&value) } else { unquote(&format!("{key}:{value}")) }
        };
        let parts = <[_; 3]>::try_from(args).ok()?.map(part);
        (is_log || name.eq_ignore_ascii_case("lin")).then_some(Self { is_log, parts })
    }
}

impl fmt::Display for Stretch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [from, to, count] = self.parts.each_ref().map(|part| as_argument(part.trim()));
        write!(f, "{}({from},{to},{count})", if self.is_log { "log" } else { "lin" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_typed_stays_in_its_field() {
        for typed in ["1ms", "", "1,5", "(", "a:b", "\"", "1:2,3"] {
            let stretch = Stretch { is_log: true, parts: ["1".into(), typed.into(), "31".into()] };
            assert_eq!(Stretch::of(&stretch.to_string()), Some(stretch), "{typed}");
        }
        assert_eq!(Stretch::of("1,2,3"), None);
        assert_eq!(Stretch::of("lin(0,1,3),log(2,8,3)"), None);
    }
}
