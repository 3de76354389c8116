//! Help on the studies, from their declarations.

use stairwave::param::{Form, Kind, Param};
use stairwave::study::{STUDIES, Study};

use crate::table::align;

/// The list of studies.
pub fn studies() -> String {
    let rows = STUDIES.iter().map(|study| vec![format!("  {}", study.name), study.question.into()]);
    format!(
        "Studies:\n{}\n\nExamples:\n  stairwave help stairwave\n  \
         stairwave run 'stairwave?alpha=2.8&p=0.3&cutoff=300&x=100,400'",
        align(rows.collect(), false)
    )
}

/// One study's keys, the terms that they take, and its presets.
pub fn study(study: &Study) -> String {
    let mut text = format!("{}: {}\n{}\n\nKeys:\n", study.name, study.question, study.source);
    text.extend(study.params.iter().map(|param| describe(param, "  ")));
    let mut forms = Vec::new();
    collect_forms(study.params, &mut forms);
    if !forms.is_empty() {
        text += "\nTerms:\n";
    }
    for form in forms {
        text += &format!("  {}  {}\n", form.example(), form.label);
        text.extend(
            form.args.iter().map(|arg| format!("      {}: {}; {}\n", arg.key, arg.label, arg.takes())),
        );
    }
    text += "\nA list is 10,20,30 or lin(from,to,count) or log(from,to,count).\n\nPresets:\n";
    for preset in study.presets {
        text += &format!("  {}: {}\n      '{}'\n", preset.name, preset.about, study.preset_link(preset));
    }
    text
}

fn describe(param: &Param, indent: &str) -> String {
    let name = [param.label, param.symbol].join(" ");
    let default = match param.default {
        "" => "optional".into(),
        default => format!("default {}", default.replace('&', " and ")),
    };
    let when =
        param.when.map(|(key, values)| format!("; for {key}={}", values.join(" or "))).unwrap_or_default();
    let about = format!("{}. {}", name.trim_end(), param.help);
    format!("{indent}{}  {}\n{indent}    {}; {default}{when}\n", param.key, about.trim_end(), param.takes())
}

fn collect_forms(params: &[Param], forms: &mut Vec<&'static Form>) {
    for param in params {
        let Kind::Term(options) = param.kind else { continue };
        for form in options {
            if forms.iter().all(|known| known.name != form.name) {
                forms.push(form);
                collect_forms(form.args, forms);
            }
        }
    }
}
