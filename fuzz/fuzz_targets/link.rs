//! Any text is a link or is refused, and a link that is printed keeps its meaning.

#![no_main]

use libfuzzer_sys::fuzz_target;
use stairwave::link::Link;
use stairwave::param::{Form, Kind, Value};
use stairwave::study;

fuzz_target!(|text: &str| {
    let Ok(link) = Link::parse(text) else { return };
    assert_eq!(Link::parse(&link.to_string()).as_ref(), Ok(&link));

    let Ok(study) = study::find(&link.study) else { return };
    let Ok(values) = study.read(&link) else { return };
    let complete = Link::parse(&study.complete(&link).to_string());
    assert_eq!(complete.and_then(|link| study.read(&link)), Ok(values));

    // The page's form takes a term apart and writes it again.
    for param in study.params {
        let Kind::Term(forms) = param.kind else { continue };
        for text in link.all(param.key) {
            let Ok((form, args)) = Form::open(forms, text) else { continue };
            let meaning = |text: &str| match param.read(text) {
                Ok(Some(Value::Term(term))) => Some((term.name, term.args)),
                _ => None,
            };
            assert_eq!(meaning(&form.close(&args)), meaning(text));
        }
    }
});
