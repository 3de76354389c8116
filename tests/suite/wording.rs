//! Errors in the form's words.

use stairwave::param::wording::in_form_words;
use stairwave::study;
use stairwave::trace::read_bytes;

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
        ("gaussian?cov=ar(0,0.5)", "set “Variance” above 0"),
        ("plan?sources=1,2&buffer=1B,2B", "so is “Buffer”;"),
        ("plan?solve=buffer&link=1Mbit/s", "raise the link above the mean rate"),
    ] {
        let error = stairwave::run(link).unwrap_err();
        let said = worded(link.split('?').next().unwrap(), error.cause());
        assert!(said.contains(words), "{link}: {said}");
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
        "was read as trace(kind:gaps,unit:s)",
    ] {
        assert_eq!(worded("trace", text), text);
        assert_eq!(worded("stairwave", text), text);
    }
}
