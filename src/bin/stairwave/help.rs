//! Help on the studies, from their declarations.

use stairwave::param::{Form, Param};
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
    text.extend(study.params.iter().map(describe));
    let forms = Form::all_in(study.params);
    if !forms.is_empty() {
        text += "\nTerms:\n";
    }
    for form in forms {
        text += &format!("  {}  {}\n", form.example(), form.label);
        let line = |arg: &Param| format!("      {}: {}; {}\n", arg.key, arg.label, arg.usage());
        text.extend(form.args.iter().map(line));
    }
    text += "\nA list is 10,20,30 or lin(from,to,count) or log(from,to,count).\n\
             To map a result over two numbers, add mapx=KEY:LIST&mapy=KEY:LIST&map=RESULT.\n\nPresets:\n";
    for (preset, number) in study.presets.iter().zip(1..) {
        let link = study.preset_link(preset);
        text += &format!("  {number}. {}: {}\n      '{link}'\n", preset.name, preset.about);
    }
    text + &format!(
        "\nRun one by its number, its name or a part of that. Keys in the link override the preset's:\n  \
         stairwave run {} --preset 1\n",
        study.name
    )
}

fn describe(param: &Param) -> String {
    let name = [param.label, param.symbol].join(" ");
    let about = format!("{}. {}", name.trim_end(), param.help);
    format!("  {}  {}\n      {}\n", param.key, about.trim_end(), param.usage())
}
