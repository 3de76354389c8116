//! docs/studies.md, written from the studies' declarations.

use stairwave::link::Link;
use stairwave::param::{Form, Param};
use stairwave::report::Heading;
use stairwave::study::{STUDIES, Study};

const REGENERATE: &str = "UPDATE=1 cargo test --test suite declarations_page";

#[test]
fn the_page_of_studies_is_current() {
    let (path, page) = (concat!(env!("CARGO_MANIFEST_DIR"), "/docs/studies.md"), page());
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(path, &page).unwrap();
    }
    let kept = std::fs::read_to_string(path).unwrap();
    assert!(kept.lines().eq(page.lines()), "docs/studies.md is stale; regenerate it with\n    {REGENERATE}");
}

fn page() -> String {
    let index = STUDIES
        .iter()
        .map(|study| vec![format!("[`{0}`](#{0})", study.name), study.question.into(), study.source.into()]);
    let params: Vec<Param> = STUDIES.iter().flat_map(|study| study.params).copied().collect();
    let mut parts = vec![
        "# Studies and their keys".into(),
        format!("<!-- Generated from src/study/ by `{REGENERATE}`. -->"),
        "A key that is left out takes its default. [Links](links.md) gives the syntax of values, and \
         `stairwave help STUDY` prints each preset's link. The results listed are those of the study's default link."
            .into(),
        table(&["study", "question", "from"], index),
    ];
    parts.extend(STUDIES.iter().flat_map(|study| section(study)));
    parts.push("## Terms".into());
    parts.push(
        "Arguments may be given in this order without their keys. A law's `mean` has the unit that its key asks for."
            .into(),
    );
    for form in Form::all_in(&params) {
        let args = form.args.iter().map(|arg| match arg.key {
            "mean" if stairwave::param::laws::LAWS.iter().any(|law| law.name == form.name) => {
                ["`mean`", "Mean.", "see the key", "`1` or `1s`"].map(String::from).into()
            }
            _ => key_row(arg),
        });
        parts.push(format!("### {}: `{}`", form.label, form.name));
        parts.push(table(&["argument", "meaning", "takes", "default"], args));
    }
    parts.join("\n\n") + "\n"
}

fn section(study: &Study) -> Vec<String> {
    let mut link = Link::to(study.name);
    if study.params.iter().any(|param| param.key == "simulate") {
        link.set("simulate", "0");
    }
    let report = stairwave::run(&link.to_string()).unwrap();
    let columns = report.columns.iter().map(|column| ("column", &column.heading));
    let scalars = report.scalars.iter().map(|scalar| ("scalar", &scalar.heading));
    let results = columns.chain(scalars).filter(|(_, heading)| !is_of_a_later_curve(heading));
    let charts: Vec<String> = report.charts.iter().map(|chart| format!("`{}`", chart.id)).collect();
    let presets: Vec<&str> = study.presets.iter().map(|preset| preset.name).collect();
    vec![
        format!("## {}", study.name),
        format!("{} [How it works](guides/{}.md).", study.question, study.name),
        table(&["key", "meaning", "takes", "default"], study.params.iter().map(key_row)),
        table(&["result", "kind", "meaning", "unit"], results.map(result_row)),
        format!("Charts: {}.", charts.join(", ")),
        format!("Presets: {}.", presets.join(" · ")),
    ]
}

/// Whether its name ends like `sources_2`.
fn is_of_a_later_curve(heading: &Heading) -> bool {
    heading.name.rsplit_once('_').is_some_and(|(_, end)| end.parse::<u32>().is_ok())
}

fn key_row(param: &Param) -> Vec<String> {
    let name = [param.label, param.symbol].join(" ");
    let takes: Vec<String> = [param.takes()].into_iter().chain(param.condition()).collect();
    let default = match param.default {
        _ if param.required => "required".into(),
        "" => "optional".into(),
        _ => param.defaults().map(|text| format!("`{text}`")).collect::<Vec<_>>().join(", "),
    };
    let meaning = format!("{}. {}", name.trim_end(), param.help);
    vec![format!("`{}`", param.key), meaning.trim_end().into(), takes.join("; "), default]
}

fn result_row((kind, heading): (&str, &Heading)) -> Vec<String> {
    let unit = [heading.dimension.base(), &heading.unit].concat();
    vec![format!("`{}`", heading.name), kind.into(), heading.label.clone(), unit]
}

fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let line = |cells: Vec<String>| {
        format!("| {} |", cells.iter().map(|cell| cell.replace('|', "\\|")).collect::<Vec<_>>().join(" | "))
    };
    let top = [format!("| {} |", header.join(" | ")), format!("|{}", "---|".repeat(header.len()))];
    top.into_iter().chain(rows.map(line)).collect::<Vec<_>>().join("\n")
}
