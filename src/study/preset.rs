//! Finding a preset by what a user calls it, and laying a link over it.

use super::{Preset, Study};
use crate::error::{Error, Result, quoted};
use crate::link::Link;

impl Study {
    /// The preset that `wanted` stands for: its place in the list from 1, its name, or a part of its name that no
    /// other fits as well. Case and punctuation do not count. The error lists the choices.
    pub fn preset(&self, wanted: &str) -> Result<&'static Preset> {
        let names: Vec<&str> = self.presets.iter().map(|preset| preset.name).collect();
        let (fault, choices) = match places(&names, wanted) {
            places if places.len() == 1 => return Ok(&self.presets[places[0]]),
            places if places.is_empty() => ("is not a preset", (0..names.len()).collect()),
            places => ("fits several presets", places),
        };
        let choices: Vec<String> =
            choices.iter().map(|&place| format!("{} \"{}\"", place + 1, names[place])).collect();
        let cause = format!(
            "{} {fault} of {}; give the number or the name of one of these: {}",
            quoted(wanted),
            self.name,
            choices.join("; ")
        );
        Err(Error::new("preset", cause))
    }

    /// `link` with the keys of `preset` that it leaves open. It gets none that would take the place of one of its
    /// own, or that its own leave no part.
    pub fn over_preset(&self, link: &Link, preset: &Preset) -> Link {
        let is_own = |key: &str| link.get(key).is_some();
        let replaces_own =
            |key: &str| self.params.iter().any(|param| is_own(param.key) && param.replaced_by == Some(key));
        let mut whole = Link::salvage(&format!("{}?{}", self.name, preset.query));
        whole.pairs.retain(|(key, _)| !is_own(key) && !replaces_own(key));
        whole.pairs.extend(link.pairs.iter().cloned());
        for param in self.idle(&whole).into_iter().filter(|param| !is_own(param.key)) {
            whole.remove(param.key);
        }
        whole
    }
}

/// How well a name fits what was asked for, from the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Whole,
    /// All that stands before the name's closing brackets, or all that stands in them.
    Half,
    /// Some words in a row.
    Words,
    /// Some words in a row, of which those of letters may be cut short.
    Shortened,
}

/// The places of those `names` that fit `wanted` best.
fn places(names: &[&str], wanted: &str) -> Vec<usize> {
    if let Ok(number) = wanted.trim().parse::<usize>() {
        return number.checked_sub(1).filter(|place| *place < names.len()).into_iter().collect();
    }
    let wanted = words(wanted);
    let fits: Vec<Option<Fit>> = names.iter().map(|name| fit(name, &wanted)).collect();
    let best = fits.iter().flatten().min();
    (0..names.len()).filter(|&place| best.is_some() && fits[place].as_ref() == best).collect()
}

fn fit(name: &str, wanted: &[String]) -> Option<Fit> {
    if wanted.is_empty() {
        return None;
    }
    // Words are compared without the gaps between them, so that `mm1` finds "M/M/1".
    let joined = wanted.concat();
    let is_wanted = |run: &[String]| run.concat() == joined;
    let starts = |(word, start): (&String, &String)| {
        word == start || (start.starts_with(char::is_alphabetic) && word.starts_with(start))
    };
    let all = words(name);
    if is_wanted(&all) {
        Some(Fit::Whole)
    } else if halves(name).into_iter().flatten().any(|half| is_wanted(&words(half))) {
        Some(Fit::Half)
    } else if (1..all.len()).flat_map(|length| all.windows(length)).any(is_wanted) {
        Some(Fit::Words)
    } else {
        all.windows(wanted.len()).any(|run| run.iter().zip(wanted).all(starts)).then_some(Fit::Shortened)
    }
}

/// What stands before the brackets that end `name`, and what stands in them.
fn halves(name: &str) -> Option<[&str; 2]> {
    let open = name.strip_suffix(')')?;
    let is_balanced = |text: &str| text.matches('(').count() == text.matches(')').count();
    open.rmatch_indices('(')
        .map(|(at, _)| [&open[..at], &open[at + 1..]])
        .find(|[_, inner]| is_balanced(inner))
}

/// The runs of letters in `text`, in lower case, and its numbers, each with its decimals.
fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase();
    let mut rest = text.as_str();
    let mut words = Vec::new();
    while let Some(start) = rest.find(char::is_alphanumeric) {
        rest = &rest[start..];
        let is_number = rest.starts_with(char::is_numeric);
        let belongs = |c: char| if is_number { c.is_numeric() || c == '.' } else { c.is_alphabetic() };
        let (word, after) = rest.split_at(rest.find(|c| !belongs(c)).unwrap_or(rest.len()));
        words.push(word.trim_end_matches('.').to_owned());
        rest = after;
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::{STUDIES, find};

    const NAMES: [&str; 10] = [
        "Twenty stairs (Figure 20)",
        "Two stairs (Figure 2)",
        "Times to overflow (Figure 2, times)",
        "Heavy load (Table 1, load 0.8)",
        "Light load (Table 1, load 0.08)",
        "One server (M/M/1)",
        "Three scales (Figures 4 and 6)",
        "Browsing (Web (i))",
        "Faster browsing (Web (i), 150 Mbit/s)",
        "Two stairs",
    ];

    #[test]
    fn a_name_is_found_by_its_best_fit() {
        for (wanted, found) in [
            ("Figure 2", &[1][..]),
            ("figure2", &[1]),
            ("FIGURE-20.", &[0]),
            ("figure 2 times", &[2]),
            ("two stairs (figure 2)", &[1]),
            ("two stairs", &[9]),
            ("load 0.8", &[3]),
            ("mm1", &[5]),
            ("fig 4", &[6]),
            ("web (i)", &[7]),
            (" 3 ", &[2]),
            ("table 1", &[3, 4]),
            ("fig 2", &[1, 2]),
            ("load 0", &[]),
            ("figure 200", &[]),
            ("0", &[]),
            ("20", &[]),
            ("", &[]),
            ("(?)", &[]),
        ] {
            assert_eq!(places(&NAMES, wanted), found, "{wanted}");
        }
    }

    #[test]
    fn every_preset_is_found_by_its_name_and_its_number_and_keeps_its_keys() {
        for study in STUDIES {
            for (place, preset) in study.presets.iter().enumerate() {
                for wanted in [preset.name.to_owned(), (place + 1).to_string()] {
                    assert_eq!(study.preset(&wanted).unwrap().name, preset.name);
                }
                let link = study.over_preset(&Link::to(study.name), preset);
                assert_eq!(study.complete(&link), study.preset_link(preset), "{}", preset.name);
            }
        }
    }

    #[test]
    fn a_links_own_keys_win() {
        let query = "solve=buffer&link=1Mbit/s&source=a&source=b&target=0.1";
        let over = |query, link| {
            let preset = Preset { query, ..find("plan").unwrap().presets[0] };
            find("plan").unwrap().over_preset(&Link::parse(link).unwrap(), &preset).to_string()
        };
        assert_eq!(over(query, "plan?source=c&solve=link"), "plan?target=0.1&source=c&solve=link&v=1");
        assert_eq!(over("solve=link&delay=5ms", "plan?buffer=1kB"), "plan?solve=link&buffer=1kB&v=1");
    }
}
