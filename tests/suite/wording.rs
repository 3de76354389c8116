//! The words that users read: titles, presets, the glossary, tiles, and errors in the form's words.

use std::collections::BTreeSet;

use stairwave::param::Form;
use stairwave::param::wording::{at_field, in_form_words};
use stairwave::study::trace_terms::read_bytes;
use stairwave::study::{self, STUDIES};

use crate::common::run;

fn worded(study: &str, text: &str) -> String {
    in_form_words(text, study::find(study).unwrap().params)
}

#[test]
fn a_key_in_an_error_becomes_its_label() {
    for (link, words) in [
        ("stairwave?alpha=1.5&p=0.99", "lower “Chance of a new flow” below"),
        ("fluid?down=0.5", "raise “Drain rate while off” above 1 or lower “Fill rate while on” below 0.5"),
        ("fluid?on=h2(scv:4,p:0.9)", "lower “Chance of a long one” or “Variance ÷ mean²”"),
        ("fluid-mux?given=link&link=0.1", "raise “Link rate” above"),
        ("loss-curve?on=15", "raise “Link rate per source” above"),
        ("multiplex?n=1e6", "lower “Sources” to"),
        ("gaussian?cov=ar(0,0.5)", "raise “Variance” above 0"),
        ("plan?sources=1,2&buffer=1B,2B", "so is “Buffer”;"),
        ("plan?solve=buffer&link=1Mbit/s", "raise the link above the mean rate"),
    ] {
        let error = stairwave::run(link).unwrap_err();
        let said = worded(link.split('?').next().unwrap(), error.cause());
        assert!(said.contains(words), "{link}: {said}");
    }
}

#[test]
fn an_error_starts_with_the_title_of_its_field() {
    for (text, id, start) in [
        ("stairwave?alpha=1.5&p=0.99", "p-0", "Chance of a new flow: load is 2.4714; lower it below"),
        ("loss-curve?on=2&on=0.5", "on-1", "Mean (On time 2): must be at least 1 slot"),
        ("trace?source=trace(sample:video,slot:1ms)", "source-0", "Time per row or bin: must be a multiple"),
        ("fluid?off=h2(4,0.9)", "off-0", "Chance of a long one: must be below"),
    ] {
        let (link, error) = (crate::common::link(text), stairwave::run(text).unwrap_err());
        let said = at_field(study::find(&link.study).unwrap().params, &link, id, error.cause());
        let words = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
        assert!(words(&said).starts_with(&words(start)), "{text}: {said}");
    }
}

#[test]
fn a_readers_advice_names_fields_and_choices() {
    let rising: String = (0..99).map(|i| format!("{},{}\n", 1_700_000_000 + 60 * i, 1000 + i * i)).collect();
    let error = read_bytes(format!("time,bytes\n{rising}").as_bytes(), "trace()").unwrap_err();
    let said = worded("trace", error.cause());
    assert!(said.contains("; set “Each row holds: A running counter” to take"), "{said}");
    assert_eq!(worded("plan", "or set the argument decimal."), "or set “Decimal mark”.");
    assert_eq!(
        worded("plan", "Write value:\"a, b\" or size:1500B,unit:B"),
        "Set “Value column: a, b” or “Packet size: 1500B”, “Unit: B”"
    );
}

#[test]
fn the_users_text_and_plain_words_stay() {
    for text in [
        "\"lower p kind:times\" is not a number",
        "at 12:30, follower p",
        "A lower cutoff, or a lower p",
        "give a file of traffic",
        "was read as trace(kind:gaps,unit:s)",
    ] {
        assert_eq!(worded("trace", text), text);
        assert_eq!(worded("stairwave", text), text);
    }
}

#[test]
fn titles_are_short_and_presets_are_named_for_what_they_show() {
    let mut titles = BTreeSet::new();
    let is_reference = |text: &str| ["Figure", "Table", "Example"].iter().any(|word| text.starts_with(word));
    for study in STUDIES {
        assert!(study.title.chars().count() <= 32 && titles.insert(study.title), "{}", study.title);
        let mut names = BTreeSet::new();
        for preset in study.presets {
            let (name, bracket) = preset.name.split_once(" (").unzip();
            let name = name.unwrap_or(preset.name);
            assert!(!is_reference(name) && names.insert(name), "{}", preset.name);
            assert!(bracket.is_none_or(|rest| is_reference(rest) && rest.ends_with(')')), "{}", preset.name);
        }
    }
}

#[test]
fn no_form_or_preset_uses_a_word_that_newcomers_did_not_understand() {
    for study in STUDIES {
        let args = Form::all_in(study.params).into_iter().flat_map(|form| form.args);
        let fields = study.params.iter().chain(args).flat_map(|param| [param.label, param.help]);
        let presets = study.presets.iter().flat_map(|preset| [preset.name, preset.about]);
        for text in fields.chain(presets).chain([study.title, study.question]) {
            let plain = text.to_lowercase().replace("little's law", "").replace("power law", "");
            let mut words = plain.split(|c: char| !c.is_alphabetic());
            assert!(!words.any(|word| ["law", "laws", "ours", "looped", "fgn"].contains(&word)), "{text}");
        }
    }
}

#[test]
fn the_glossary_has_one_plain_entry_to_a_line_in_alphabetical_order() {
    let (mut firsts, mut spellings) = (Vec::new(), BTreeSet::new());
    for line in include_str!("../../docs/glossary.md").lines().skip(4) {
        let (terms, meaning) =
            line.strip_prefix("- **").and_then(|rest| rest.split_once("**: ")).expect(line);
        assert!(meaning.ends_with('.') && !meaning.contains(['*', '`', '[', '$']), "{line}");
        firsts.extend(terms.split("**, **").next().map(str::to_lowercase));
        assert!(terms.split("**, **").all(|term| spellings.insert(term.to_lowercase())), "{line}");
    }
    assert!(firsts.is_sorted(), "{firsts:?}");
}

#[test]
fn a_tile_gives_a_share_as_a_percentage_and_a_buffer_in_packets() {
    for (link, name, shown) in [
        ("servers?arrivals=0.8/s&servers=1", "delayed", "80%"),
        ("servers?arrivals=0.8/s&servers=1", "mean_present", "4"),
        ("stairwave?x=1", "rho", "34.09%"),
        // The least N with 0.8^N ≤ 0.01.
        ("buffer-size?law=exp()", "slots", "21 packets"),
    ] {
        let report = run(link);
        let scalar = report.scalars.iter().find(|scalar| scalar.heading.name == name).unwrap();
        assert_eq!(scalar.heading.with_unit(scalar.value, 4), shown, "{name} of {link}");
    }
}

#[test]
fn json_keeps_the_released_unit_of_a_buffer_in_packets() {
    for (link, name) in [
        ("buffer?law=exp()&rho=0.5", "slots"),
        ("buffer?law=exp()&rho=0.5", "scaled"),
        ("buffer-size?law=exp()&n=5", "n"),
        ("buffer?law=exp()&mapx=rho:0.2,0.4&mapy=n:5,10&map=slots", "n"),
        ("buffer?law=exp()&mapx=rho:0.2,0.4&mapy=n:5,10&map=slots", "slots"),
    ] {
        let json: serde_json::Value = serde_json::from_str(&run(link).to_json()).unwrap();
        assert_eq!(json["units"][name], "slots", "{name} of {link}");
    }
}
