//! One value of a parameter: its label, the control that suits its kind, and its error.

use leptos::prelude::*;
use stairwave::param::{AUTO, Kind, Param, fields, wording};

use super::input::{menu, slider, typed};
use super::map::Swept;
use super::term;
use crate::explain::explained_label;
use crate::files::Place;
use crate::lesson::Teaching;
use crate::scenario::{Gesture, Scenario};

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
    /// Where a file would go, if this is the value of a key.
    pub place: Option<Place>,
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
            <div class="line">{label(param, &slot.id, range.unit, None)} {typed(param, &slot, error, "short")}</div>
            {reading_line(param, text)}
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
                    {label(param, &slot.id, range.unit, None)}
                    <button type="button" class="plain" hidden=move || param.default != AUTO || !long()
                        on:click=move |_| set.run((AUTO.into(), Gesture::Whole))>"Automatic"</button>
                    {typed(param, &slot, error, "short")}
                    <p class="hint" hidden=move || single.get()>"One value, or a sweep: 10,20,30 or lin(from,to,count) or log(from,to,count)"</p>
                </div>
                {reading_line(param, text)}
                <div hidden=move || !single.get()>{slider(param, range, &slot)}</div>
            }
            .into_any()
        }
        Kind::Choice(options) => {
            let automatic = param.default.is_empty().then_some(("", "Not set"));
            let options = automatic.into_iter().chain(options.iter().copied()).collect();
            let choose = move |name: String| set.run((name, Gesture::Whole));
            view! { <div class="line wrap">{label(param, &slot.id, "", None)} {menu(&slot.id, &slot.name, options, text, choose)}</div> }
                .into_any()
        }
        Kind::Switch => {
            let flip = move |event| set.run((if event_target_checked(&event) { "1" } else { "0" }.into(), Gesture::Whole));
            view! {
                <div class="line">
                    {label(param, &slot.id, "", None)}
                    <input type="checkbox" role="switch" id=slot.id.clone() name=slot.name.clone()
                        prop:checked=move || *text.read() == "1" on:change=flip />
                </div>
            }
            .into_any()
        }
        Kind::Term(forms) => term::editor(param, forms, &slot, error),
        Kind::Text => view! { <div class="line">{label(param, &slot.id, "", None)} {typed(param, &slot, error, "short")}</div> }.into_any(),
    };
    // A term's editor has its own place for the error.
    let alert = (!matches!(param.kind, Kind::Term(_))).then(|| error_line(&slot.id, error));
    let (teaching, id): (Teaching, _) = (expect_context(), slot.id.clone());
    let is_wanted = move || teaching.asks_for(&id);
    let is_unset =
        move || text.read().is_empty() || (matches!(param.kind, Kind::Switch) && *text.read() == "0");
    let (swept, id): (Swept, _) = (expect_context(), slot.id.clone());
    let side = Memo::new(move |_| swept.side_of(&id).filter(|_| error.read().is_none()));
    let note = move || side.get().map(|side| view! { <p class="reading">{side}</p> });
    view! { <div class="field" class:wanted=is_wanted class:unset=is_unset class:swept=move || side.read().is_some()>{control} {note} {alert}</div> }
        .into_any()
}

/// How the `text` of `param` is understood, while that is worth saying.
pub fn reading_line(param: &'static Param, text: Memo<String>) -> AnyView {
    let line = move || {
        param.reading(&text.read()).map(|reading| view! { <p class=if reading.is_doubtful() { "reading doubtful" } else { "reading" }>{reading.at_field()}</p> })
    };
    line.into_any()
}

/// The error of the control `id`, while it has one, in the form's words.
pub fn error_line(id: &str, error: Memo<Option<String>>) -> AnyView {
    let (scenario, id): (Scenario, _) = (expect_context(), id.to_owned());
    let line = move || {
        let (cause, study) = (error.get()?, scenario.study()?);
        let link = scenario.link.read();
        // The fields of a term stay while its text is half typed, but then their values are not the link's.
        if fields::is_argument(&id) && fields::all(study.params, &link).iter().all(|field| field.id != id) {
            return None;
        }
        let text = wording::at_field(study.params, &link, &id, &cause);
        Some(view! { <p class="error" role="alert" id=format!("{id}-error")>{text}</p> })
    };
    line.into_any()
}

/// The parameter's words, its symbol or its `number` among several, and its unit, for the control `id`.
pub fn label(
    param: &'static Param,
    id: &str,
    unit: &'static str,
    number: Option<usize>,
) -> impl IntoView + use<> {
    view! {
        <label for=id.to_owned() title=(!param.help.is_empty()).then_some(param.help)>
            {explained_label(param.label)} {number.map(|number| format!("\u{a0}{number}"))}
            {(!param.symbol.is_empty() && number.is_none()).then(|| view! { "\u{a0}" <var>{param.symbol}</var> })}
            {(!param.label.to_ascii_lowercase().contains(unit)).then(|| view! { " " <span class="unit">{unit}</span> })}
        </label>
    }
}
