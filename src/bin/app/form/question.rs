//! What a file leaves open, put to the user as a question.

use leptos::prelude::*;
use leptos::task::spawn_local;
use stairwave::param::wording::in_form_words;
use stairwave::param::{Kind, Param};
use stairwave::study::TRACE;
use stairwave::study::trace_terms::arguments;

use super::field::Slot;
use crate::browser::bytes;
use crate::files::Files;
use crate::scenario::Gesture;

/// How much of the file stands under the question: lines, and the bytes searched for them.
const GLIMPSE: (usize, i32) = (4, 600);

/// The argument of a trace that the error `cause` asks for, if it asks.
pub fn asked(cause: &str) -> Option<&'static Param> {
    let (key, _) = cause.split_once(": is needed")?;
    TRACE.args.iter().find(|arg| arg.key == key)
}

/// The question, and why it is asked. The form has fields and buttons, so the link's spelling is left out.
fn words(cause: &str) -> Option<(String, String)> {
    let arg = asked(cause)?;
    let question = match arg.key {
        "kind" => "What does each row hold?".into(),
        "unit" => "What is the unit?".into(),
        "slot" => "How much time does a row cover?".into(),
        "size" => "How large is a packet?".into(),
        _ => format!("{}?", arg.label),
    };
    let why = cause.split_once(": ")?.1;
    let why = match arg.kind {
        Kind::Choice(_) if !choices(cause).is_empty() => why.split("; ").next()?.into(),
        _ => why.replace(&format!("{}:", arg.key), ""),
    };
    Some((question, format!("This {}.", in_form_words(&why, &[Param::term("", "", &[TRACE], "")]))))
}

/// The choices that `cause` suggests, such as `kind:counter`: the argument, the name and the label.
fn choices(cause: &str) -> Vec<(&'static Param, &'static str, &'static str)> {
    let words: Vec<&str> = cause.split([' ', ',', ';', '.']).collect();
    let all = TRACE.args.iter().flat_map(|arg| {
        let options = if let Kind::Choice(options) = arg.kind { options } else { &[] };
        options.iter().map(move |(name, label)| (arg, *name, *label))
    });
    all.filter(|(arg, name, _)| words.contains(&format!("{}:{name}", arg.key).as_str())).collect()
}

/// The question that the `error` of the trace in `slot` asks, and a button for each choice that it suggests.
pub fn question(slot: &Slot, error: Memo<Option<String>>) -> AnyView {
    let (files, text, set): (Files, _, _) = (expect_context(), slot.text, slot.set);
    let offers = move |cause: &str| {
        let button = |(arg, name, label): (&'static Param, &'static str, &'static str)| {
            let choose = move |_| {
                let mut args = arguments(&text.get_untracked()).unwrap_or_default();
                args.set(arg.key, name);
                set.run((TRACE.close(&args), Gesture::Whole));
            };
            let is_asked = asked(cause).is_some_and(|asked| asked.key == arg.key);
            let label = if is_asked {
                label.into()
            } else {
                format!("{}: {}", arg.label, label.to_ascii_lowercase())
            };
            view! { <button type="button" on:click=choose>{label}</button> }
        };
        view! { <div class="actions offers">{choices(cause).into_iter().map(button).collect_view()}</div> }
    };
    let show = move || {
        let cause = error.get()?;
        let Some((question, why)) = words(&cause) else { return Some(offers(&cause).into_any()) };
        let glimpse = RwSignal::new(None);
        let file = untrack(|| Some(files.find(&arguments(&text.read())?)?.held.file));
        spawn_local(async move { _ = glimpse.try_set(first_lines(file).await) });
        let view = view! {
            <div class="question">
                <p role="alert"><b>{question}</b> " " {why}</p>
                {move || glimpse.get().map(|lines| view! { <pre>{lines}</pre> })}
                {offers(&cause)}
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
