//! Errors in the form's words.

use stairwave::param::wording::{at_field, in_form_words};
use stairwave::study;
use stairwave::study::trace_terms::read_bytes;

fn worded(study: &str, text: &str) -> String {
    in_form_words(text, study::find(study).unwrap().params)
}

#[test]
fn a_key_in_an_error_becomes_its_label() {
    for (link, words) in [
        ("stairwave?alpha=1.5&p=0.99", "lower “Chance of a new flow” below"),
        ("fluid?down=0.5", "raise “Fall while off” above 1 or lower “Rise while on” below 0.5"),
        ("fluid?on=h2(scv:4,p:0.9)", "lower “Chance of the longer” or “Variance ÷ mean²”"),
        ("fluid-mux?given=link&link=0.1", "raise “Link rate” above"),
        ("loss-curve?on=15", "raise “Capacity per source” above"),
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
        ("fluid?off=h2(4,0.9)", "off-0", "Chance of the longer: must be below"),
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
