//! What a file leaves open, put to the user as a question.

use leptos::prelude::*;
use leptos::task::spawn_local;
use stairwave::param::wording::in_form_words;
use stairwave::param::{Kind, Param};
use stairwave::study::TRACE;
use stairwave::study::trace_terms::{answered, arguments, as_read_by};
use stairwave::trace::Answer;

use super::field::Slot;
use crate::browser::bytes;
use crate::files::Files;
use crate::outcome::Outcome;
use crate::scenario::Gesture;

/// How much of the file stands under the question: lines, and the bytes searched for them.
const GLIMPSE: (usize, i32) = (4, 600);

/// The argument of a trace that the error `cause` asks for, if it asks.
pub fn asked(cause: &str) -> Option<&'static Param> {
    let (key, _) = cause.split_once(": is needed")?;
    TRACE.args.iter().find(|arg| arg.key == key)
}

/// The question, and why it is asked. The form has fields and buttons, so the link's spelling is left out.
fn words(cause: &str, has_buttons: bool) -> Option<(String, String)> {
    let arg = asked(cause)?;
    let question = match arg.key {
        "kind" => "What does each row hold?".into(),
        "unit" => "What is the unit?".into(),
        "slot" => "How much time does a row cover?".into(),
        "size" => "How large is each one?".into(),
        "where" => "Which series?".into(),
        "value" => "Which column holds the traffic?".into(),
        "time" => "Which column is the clock?".into(),
        "clock" => "What do the times count?".into(),
        "duration" => "What do the durations count?".into(),
        "missing" => "What happened where there is no value?".into(),
        "separator" => "One number, or two?".into(),
        "decimal" => "How are decimals written?".into(),
        "dates" => "Which comes first in a date?".into(),
        "sheet" => "Which sheet?".into(),
        _ => format!("{}?", arg.label),
    };
    let why = cause.split_once(": ")?.1;
    let why = if has_buttons { before_advice(why).into() } else { why.replace(&format!("{}:", arg.key), "") };
    let why = in_form_words(&why, &[Param::term("", "", &[TRACE], "")]);
    let why = why.strip_prefix("is needed, since ").map_or_else(|| format!("this {why}"), String::from);
    let (first, rest) = why.split_at_checked(1).unwrap_or(("", &why));
    Some((question, format!("{}{rest}.", first.to_ascii_uppercase())))
}

/// Whether the buttons of the question `cause` have all its answers, so that no field is needed.
pub fn is_closed(cause: &str) -> bool {
    asked(cause).is_some_and(|arg| !["unit", "slot", "size"].contains(&arg.key))
}

/// `why` up to its first semicolon that is not in the user's own quoted words.
fn before_advice(why: &str) -> &str {
    let end = why.match_indices("; ").find(|(at, _)| why[..*at].matches('"').count().is_multiple_of(2));
    end.map_or(why, |(at, _)| &why[..at])
}

/// The choices that `cause` suggests, such as `kind:counter`, for an error that brings no answers of its own.
fn suggested(cause: &str) -> Vec<Answer> {
    let words: Vec<&str> = cause.split([' ', ',', ';', '.']).collect();
    let all = TRACE.args.iter().flat_map(|arg| {
        let options = if let Kind::Choice(options) = arg.kind { options } else { &[] };
        options.iter().map(move |(name, label)| (arg, *name, *label))
    });
    let answer = |(arg, name, label): (&Param, &str, &str)| {
        let is_asked = asked(cause).is_some_and(|asked| asked.key == arg.key);
        let label =
            if is_asked { label.into() } else { format!("{}: {}", arg.label, label.to_ascii_lowercase()) };
        Answer { label, settings: vec![(arg.key.into(), name.into())] }
    };
    all.filter(|(arg, name, _)| words.contains(&format!("{}:{name}", arg.key).as_str())).map(answer).collect()
}

/// The question that the `error` of the trace in `slot` asks, and a button for each answer.
pub fn question(slot: &Slot, error: Memo<Option<String>>) -> AnyView {
    let param = slot.place.map(|place| place.param);
    let (files, outcome): (Files, Outcome) = (expect_context(), expect_context());
    let (text, set) = (slot.text, slot.set);
    let button = move |answer: Answer| {
        let label = answer.label.clone();
        let choose = move |_| {
            let args = answered(arguments(&text.get_untracked()).unwrap_or_default(), &answer);
            set.run((TRACE.close(&args), Gesture::Whole));
        };
        view! { <button type="button" on:click=choose>{label}</button> }
    };
    let show = move || {
        let cause = error.get()?;
        let own =
            outcome.error().filter(|error| error.cause() == cause).map(|error| error.answers().to_vec());
        let answers = own.filter(|own| !own.is_empty()).unwrap_or_else(|| suggested(&cause));
        let words = words(&cause, !answers.is_empty());
        let offers =
            view! { <div class="actions offers">{answers.into_iter().map(button).collect_view()}</div> };
        let Some((question, why)) = words else { return Some(offers.into_any()) };
        // Columns are shown as a table beside the form.
        let preview = || files.preview(&as_read_by(param?, &arguments(&text.read())?), param?.keeps_singles);
        let has_columns = untrack(preview).is_some_and(|preview| preview.heads.len() > 1);
        let file =
            untrack(|| Some(files.find(&arguments(&text.read())?)?.held.file)).filter(|_| !has_columns);
        let glimpse = RwSignal::new(None);
        spawn_local(async move { _ = glimpse.try_set(first_lines(file).await) });
        let view = view! {
            <div class="question">
                <p role="alert"><b>{question}</b> " " {why}</p>
                {move || glimpse.get().map(|lines| view! { <pre>{lines}</pre> })}
                {offers}
            </div>
        };
        Some(view.into_any())
    };
    show.into_any()
}

/// The start of `file`, if it is plain text.
async fn first_lines(file: Option<web_sys::File>) -> Option<String> {
    let start = bytes(&file?.slice_with_i32_and_i32(0, GLIMPSE.1).ok()?).await?;
    let text = String::from_utf8_lossy(&start);
    let lines: Vec<&str> = text.split(['\r', '\n']).filter(|line| !line.is_empty()).take(GLIMPSE.0).collect();
    (!text.contains('\0')).then(|| lines.join("\n"))
}
