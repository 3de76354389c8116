//! One value of a parameter: its label, the control that suits its kind, and its error.

use leptos::prelude::*;
use stairwave::param::{AUTO, Kind, Param};

use super::input::{menu, slider, typed};
use super::term;
use crate::scenario::Gesture;

/// The most characters that fit a field beside its label.
const SHORT: usize = 11;

/// A place that holds a value's text: a key of the link, or an argument of a term.
#[derive(Clone)]
pub struct Slot {
    /// The `name` of its typed field.
    pub name: String,
    /// Unique in the page.
    pub id: String,
    pub text: Memo<String>,
    pub set: Callback<(String, Gesture)>,
    /// Why the study refused the value, though it reads well by itself.
    pub refusal: Signal<Option<String>>,
}

pub fn field(param: &'static Param, slot: Slot) -> AnyView {
    let Slot { text, set, refusal, .. } = slot;
    let error = Memo::new(move |_| match param.read(&text.read()) {
        Err(_) if term::has_wrong_argument(param, &text.read()) => None,
        Err(cause) => Some(cause),
        Ok(_) => refusal.get(),
    });
    let control = match param.kind {
        Kind::Number(range) => view! {
            <div class="line">{label(param, &slot.id, range.unit)} {typed(param, &slot, error, "short")}</div>
            <div hidden=move || param.default.is_empty() && text.read().is_empty()>{slider(param, range, &slot)}</div>
        }
        .into_any(),
        Kind::List(range) => {
            // While the text is wrong, the layout stays as it was.
            let single = Memo::new(move |before: Option<&bool>| match param.read(&text.read()) {
                Ok(_) => range.read(&text.read()).is_ok(),
                Err(_) => before.copied().unwrap_or(false),
            });
            let long = move || text.read().chars().count() > SHORT;
            view! {
                <div class="line list" class:long=long>
                    {label(param, &slot.id, range.unit)}
                    <button type="button" class="plain" hidden=move || param.default != AUTO || !long()
                        on:click=move |_| set.run((AUTO.into(), Gesture::Whole))>"Automatic"</button>
                    {typed(param, &slot, error, "short")}
                    <p class="hint" hidden=move || single.get()>"One value, or a sweep: 10,20,30 or lin(from,to,count) or log(from,to,count)"</p>
                </div>
                {move || grouped(&text.read()).map(|words| view! { <p class="reading">{words}</p> })}
                <div hidden=move || !single.get()>{slider(param, range, &slot)}</div>
            }
            .into_any()
        }
        Kind::Choice(options) => {
            let automatic = param.default.is_empty().then_some(("", "Not set"));
            let options = automatic.into_iter().chain(options.iter().copied()).collect();
            let choose = move |name: String| set.run((name, Gesture::Whole));
            view! { <div class="line wrap">{label(param, &slot.id, "")} {menu(&slot.id, &slot.name, options, text, choose)}</div> }
                .into_any()
        }
        Kind::Switch => {
            let flip = move |event| set.run((if event_target_checked(&event) { "1" } else { "0" }.into(), Gesture::Whole));
            view! {
                <div class="line">
                    {label(param, &slot.id, "")}
                    <input type="checkbox" role="switch" id=slot.id.clone() name=slot.name.clone()
                        prop:checked=move || *text.read() == "1" on:change=flip />
                </div>
            }
            .into_any()
        }
        Kind::Term(forms) => term::editor(param, forms, &slot, error),
        Kind::Text => view! { <div class="line">{label(param, &slot.id, "")} {typed(param, &slot, error, "short")}</div> }.into_any(),
    };
    // A term's editor has its own place for the error.
    let alert = (!matches!(param.kind, Kind::Term(_))).then(|| error_line(param, &slot.id, error));
    view! { <div class="field">{control} {alert}</div> }.into_any()
}

/// How a list was read, if it could be one number with a comma between its thousands.
fn grouped(text: &str) -> Option<String> {
    let (first, second) = text.split_once(',')?;
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let is_group = (1..=2).contains(&first.len()) && second.len() == 3 && !second.starts_with('0');
    (is_group && is_digits(first) && is_digits(second))
        .then(|| format!("Read as two values, {first} and {second}. For one, write {first}{second}."))
}

/// The error of the control `id`, while it has one.
pub fn error_line(param: &'static Param, id: &str, error: Memo<Option<String>>) -> AnyView {
    let id = format!("{id}-error");
    let line = move || {
        let text = format!("{}: {}", param.key, error.get()?);
        Some(view! { <p class="error" role="alert" id=id.clone()>{text}</p> })
    };
    line.into_any()
}

/// The parameter's words, symbol and unit, for the control `id`.
pub fn label(param: &'static Param, id: &str, unit: &'static str) -> impl IntoView + use<> {
    view! {
        <label for=id.to_owned() title=(!param.help.is_empty()).then_some(param.help)>
            {param.label}
            {(!param.symbol.is_empty()).then(|| view! { "\u{a0}" <var>{param.symbol}</var> })}
            {(!param.label.to_lowercase().contains(unit)).then(|| view! { " " <span class="unit">{unit}</span> })}
        </label>
    }
}
