//! The cases in tests/reference/: values from the papers' tables, from independent high-precision code, and of the
//! traffic behind the files in tests/inputs/.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::trace::study::Host;

/// In these columns `null` is the expected answer; elsewhere it is a value that is not known.
const NULL_IS_AN_ANSWER: [&str; 3] = ["slots", "n2_mva", "n2_lower"];

#[derive(Deserialize)]
struct Case {
    link: String,
    /// The file that it reads, from tests/.
    trace: Option<String>,
    /// The arguments that it may ask for in place of an answer.
    #[serde(default)]
    may_ask: Vec<String>,
    /// Words of which a warning must have one, with `|` between them.
    warns: Option<String>,
    rtol: f64,
    #[serde(default)]
    atol: f64,
    /// The relative and the absolute tolerance of the names that have their own.
    #[serde(default)]
    within: BTreeMap<String, (f64, f64)>,
    #[serde(default)]
    columns: BTreeMap<String, Vec<Option<f64>>>,
    #[serde(default)]
    scalars: BTreeMap<String, Option<f64>>,
}

impl Case {
    /// A bare `trace` stands for the file that is given, as it does on the command line.
    fn link_to_a_file(&self) -> String {
        if self.link == "trace" { "trace?source=trace()".into() } else { self.link.clone() }
    }

    fn misses(&self) -> Vec<String> {
        let name = format!("{} {}", self.link, self.trace.as_deref().unwrap_or_default());
        let result = match &self.trace {
            Some(path) => Host::of(path).run_link(&self.link_to_a_file(), &mut |_| {}),
            None => stairwave::run(&self.link),
        };
        let report = match result {
            Ok(report) => report,
            Err(error)
                if self.may_ask.iter().any(|key| error.cause().starts_with(&format!("{key}: is needed"))) =>
            {
                return Vec::new();
            }
            Err(error) => return vec![format!("{name}\n    {error}")],
        };
        let is_warned = |words: &str| report.warnings().any(|warning| warning.contains(words));
        if let Some(words) = self.warns.as_ref().filter(|words| !words.split('|').any(is_warned)) {
            return vec![format!("{name}\n    no warning has {words}")];
        }
        let mut pairs: Vec<_> =
            self.scalars.iter().map(|(name, want)| (name, 0, *want, report.scalar(name))).collect();
        for (name, wanted) in &self.columns {
            let column = report.column(name).unwrap_or_default();
            assert_eq!(column.len(), wanted.len(), "the length of {name} in {}", self.link);
            pairs.extend(wanted.iter().zip(column).enumerate().map(|(i, (want, got))| (name, i, *want, got)));
        }
        pairs.retain(|(name, _, want, got)| match want {
            None => got.is_some() && NULL_IS_AN_ANSWER.contains(&name.as_str()),
            Some(want) => {
                let (rtol, atol) = self.within.get(*name).copied().unwrap_or((self.rtol, self.atol));
                !got.is_some_and(|got| (got - want).abs() <= rtol * want.abs() + atol)
            }
        });
        pairs
            .iter()
            .map(|(key, i, want, got)| format!("{name}\n    {key}[{i}] is {got:?}, not {want:?}"))
            .collect()
    }
}

fn check(name: &str) {
    let text =
        std::fs::read_to_string(format!("{}/tests/reference/{name}.jsonl", env!("CARGO_MANIFEST_DIR")))
            .unwrap();
    let cases: Vec<Case> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let misses: Vec<String> = cases.iter().flat_map(Case::misses).collect();
    assert!(!cases.is_empty() && misses.is_empty(), "{}", misses.join("\n"));
}

macro_rules! files {
    ($($test:ident,)*) => {$(
        #[test]
        fn $test() {
            check(&stringify!($test).replace('_', "-"));
        }
    )*};
}

files! {
    // One line for each file, with _ for its -.
    stairwave,
    stairwave_corners,
    fluid,
    markov_fluid,
    markov_fluid_corners,
    acceptance,
    acceptance_corners,
    loss_curve,
    loss,
    loss_chains,
    buffer,
    buffer_chains,
    gaussian,
    gaussian_corners,
    gaussian_simulated,
    region,
    inputs,
    tools,
    replay,
    bucket,
    servers,
    tcp,
    tcp_mixed,
}
