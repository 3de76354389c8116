//! The cases in tests/reference/: values from the papers' tables and from independent high-precision code.

use std::collections::BTreeMap;

use serde::Deserialize;

/// In these columns `null` is the expected answer; elsewhere it is a value that is not known.
const NULL_IS_AN_ANSWER: [&str; 3] = ["slots", "n2_mva", "n2_lower"];

#[derive(Deserialize)]
struct Case {
    link: String,
    rtol: f64,
    #[serde(default)]
    atol: f64,
    #[serde(default)]
    columns: BTreeMap<String, Vec<Option<f64>>>,
    #[serde(default)]
    scalars: BTreeMap<String, Option<f64>>,
}

impl Case {
    fn misses(&self) -> Vec<String> {
        let report = match stairwave::run(&self.link) {
            Ok(report) => report,
            Err(error) => return vec![format!("{}\n    {error}", self.link)],
        };
        let mut pairs: Vec<_> =
            self.scalars.iter().map(|(name, want)| (name, 0, *want, report.scalar(name))).collect();
        for (name, wanted) in &self.columns {
            let column = report.column(name).unwrap_or_default();
            assert_eq!(column.len(), wanted.len(), "the length of {name} in {}", self.link);
            pairs.extend(wanted.iter().zip(column).enumerate().map(|(i, (want, got))| (name, i, *want, got)));
        }
        pairs.retain(|(name, _, want, got)| match want {
            None => got.is_some() && NULL_IS_AN_ANSWER.contains(&name.as_str()),
            Some(want) => !got.is_some_and(|got| (got - want).abs() <= self.rtol * want.abs() + self.atol),
        });
        pairs
            .iter()
            .map(|(name, i, want, got)| format!("{}\n    {name}[{i}] is {got:?}, not {want:?}", self.link))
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
    acceptance,
    loss_curve,
    buffer,
    buffer_chains,
    gaussian,
    gaussian_corners,
    gaussian_simulated,
    region,
}
