//! A released link keeps its meaning. The results in tests/released.jsonl are our own earlier ones, so this
//! pins compatibility; the reference cases check that results are right.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use stairwave::link::Link;
use stairwave::param::{Form, Kind, Param, Values};
use stairwave::study::{MAP_KEYS, STUDIES, VIEW_KEYS};

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released.jsonl");
const ADD: &str =
    "add {\"link\":\"…\"} to tests/released.jsonl and run\n    UPDATE=1 cargo test --test suite released";
const RTOL: f64 = 1e-6;

#[derive(Deserialize, Serialize)]
struct Released {
    link: String,
    /// For a link whose numbers are estimates, in place of [`RTOL`].
    #[serde(skip_serializing_if = "Option::is_none")]
    rtol: Option<f64>,
    #[serde(flatten)]
    results: Option<Results>,
}

/// The numbers of a report's JSON.
#[derive(Deserialize, Serialize)]
struct Results {
    scalars: BTreeMap<String, Option<f64>>,
    columns: BTreeMap<String, Vec<Option<f64>>>,
}

impl Results {
    fn of(link: &str) -> Self {
        let report = stairwave::run(link).and_then(|report| report.to_svg().map(|_| report));
        let json = report.unwrap_or_else(|error| panic!("{link}: {error}")).to_json();
        serde_json::from_str(&json).unwrap()
    }

    fn by_name(&self) -> BTreeMap<String, Option<f64>> {
        let cells = self.columns.iter().flat_map(|(name, values)| {
            values.iter().enumerate().map(move |(row, value)| (format!("{name}[{row}]"), *value))
        });
        self.scalars.clone().into_iter().chain(cells).collect()
    }
}

impl Released {
    /// A new name is no change, and nor is a number where there was none. `steps` is a cost, not a result.
    fn changes(&self) -> Vec<String> {
        let Some(before) = &self.results else { return vec![format!("{} has no results; {ADD}", self.link)] };
        let (now, rtol) = (Results::of(&self.link).by_name(), self.rtol.unwrap_or(RTOL));
        let change = |(name, old): (String, Option<f64>)| match (old, now.get(&name)) {
            (_, None) => Some(format!("{name} is gone")),
            (None, _) => None,
            (Some(old), Some(Some(new))) if name == "steps" || (new - old).abs() <= rtol * old.abs() => None,
            (Some(old), Some(new)) => Some(format!("{name} was {old}, and is {new:?}")),
        };
        before
            .by_name()
            .into_iter()
            .filter_map(change)
            .map(|text| format!("{}\n    {text}", self.link))
            .collect()
    }
}

fn released() -> Vec<Released> {
    std::fs::read_to_string(PATH).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn released_links_keep_their_names_and_numbers() {
    let mut all = released();
    if std::env::var_os("UPDATE").is_some() {
        all.iter_mut().for_each(|one| _ = one.results.get_or_insert_with(|| Results::of(&one.link)));
        let text: String = all.iter().map(|one| serde_json::to_string(one).unwrap() + "\n").collect();
        // The other test may be reading the file, and must not see half of it.
        let draft = format!("{PATH}.new");
        std::fs::write(&draft, text).and_then(|()| std::fs::rename(&draft, PATH)).unwrap();
    }
    let changes: Vec<String> = all.iter().flat_map(Released::changes).collect();
    assert!(changes.is_empty(), "{}", changes.join("\n"));
}

/// The names of the forms in the terms of `values`, at any depth.
fn forms_in(params: &[Param], values: &Values) -> Vec<&'static str> {
    let mut names = Vec::new();
    for param in params {
        let Kind::Term(forms) = param.kind else { continue };
        for term in values.terms(param.key) {
            names.push(term.name);
            let form = forms.iter().find(|form| form.name == term.name).unwrap();
            names.extend(forms_in(form.args, &term.args));
        }
    }
    names
}

#[test]
fn every_study_key_and_term_is_in_a_released_link() {
    let links: Vec<Link> = released().iter().map(|one| Link::parse(&one.link).unwrap()).collect();
    let (mut missing, mut forms) = (Vec::new(), Vec::new());
    for study in STUDIES {
        let own = || links.iter().filter(|link| link.study == study.name);
        let unused = study.params.iter().filter(|param| own().all(|link| link.get(param.key).is_none()));
        missing.extend(unused.map(|param| format!("{}?{}", study.name, param.key)));
        forms.extend(own().flat_map(|link| forms_in(study.params, &study.read(link).unwrap())));
    }
    let declared = STUDIES.iter().flat_map(|study| Form::all_in(study.params));
    missing.extend(declared.filter(|form| !forms.contains(&form.name)).map(Form::example));
    let unused =
        VIEW_KEYS.iter().chain(MAP_KEYS).filter(|key| links.iter().all(|link| link.get(key).is_none()));
    missing.extend(unused.map(|key| key.to_string()));
    assert!(missing.is_empty(), "no released link has {}; {ADD}", missing.join(", "));
}
