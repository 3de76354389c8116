//! The editor of a term: a menu of its forms, a field for each argument, and the whole term as text.

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::param::fields::{argument_id, argument_text};
use stairwave::param::{Form, Kind, Param};
use stairwave::study::TRACE;
use wasm_bindgen::JsCast;

use super::field::{Slot, error_line, field, label, reading_line};
use super::input::{menu, typed};
use super::question::{asked, is_closed};
use super::trace;
use crate::files::{Entry, Files};
use crate::later;
use crate::scenario::{Gesture, Scenario};

/// Whether the argument `arg` has a field of its own. A trace's file is given in its zone.
fn has_field(arg: &Param) -> bool {
    !arg.hidden && arg.key != "file"
}

/// Whether the argument `arg` of a trace chooses a part of its file.
fn chooses(arg: &Param) -> bool {
    ["where", "start", "end"].contains(&arg.key)
}

/// Whether the error `cause` is about the argument `arg` of a trace, or suggests it.
fn is_named(arg: &Param, cause: Option<&str>) -> bool {
    let names = |cause: &str| {
        cause.contains(&format!("{}:", arg.key)) || cause.contains(&format!("argument {}", arg.key))
    };
    has_field(arg) && cause.is_some_and(names)
}

/// Whether `text` is a term with an argument whose own field shows an error.
pub fn has_wrong_argument(param: &Param, text: &str) -> bool {
    let Kind::Term(forms) = param.kind else { return false };
    Form::open(forms, text).is_ok_and(|(form, args)| {
        form.args.iter().any(|arg| has_field(arg) && arg.read(argument_text(arg, &args)).is_err())
    })
}

/// What the error `cause` of a term says of its argument `arg`.
fn about(arg: &Param, cause: &str) -> Option<String> {
    cause.strip_prefix(arg.key)?.strip_prefix(": ").map(String::from)
}

pub fn editor(
    param: &'static Param,
    forms: &'static [Form],
    slot: &Slot,
    error: Memo<Option<String>>,
) -> AnyView {
    let (text, set) = (slot.text, slot.set);
    // While the text is no term at all, the fields of the last one stay, unless it may be empty and is.
    let args = Memo::new(move |before: Option<&Link>| match Form::open(forms, &text.read()) {
        Ok((_, args)) => args,
        Err(_) if param.default.is_empty() && text.read().trim().is_empty() => Link::default(),
        Err(_) => before.cloned().unwrap_or_default(),
    });
    let name = Memo::new(move |_| args.read().study.clone());
    let named = move |name: &str| forms.iter().find(|form| form.name == name);
    // Arguments that the forms share, such as the mean, carry over.
    // A trace starts with the file that was used last, and names it.
    let files: Files = expect_context();
    let choose = move |name: String| {
        let last_file = || files.all().first().map(Entry::arguments).unwrap_or_default();
        let args = if name == TRACE.name { last_file() } else { args.get() };
        set.run((named(&name).map(|form| form.close(&args)).unwrap_or_default(), Gesture::Whole))
    };
    // An error about one argument stands at that argument's field. A trace's are folded away, so its stay here.
    let own = Memo::new(move |_| {
        let form = named(&name.read()).filter(|form| form.name != TRACE.name);
        error
            .get()
            .filter(|cause| form.is_none_or(|form| form.args.iter().all(|arg| about(arg, cause).is_none())))
    });
    // A question about a file is no fault of the user's.
    let fault = Memo::new(move |_| own.get().filter(|cause| asked(cause).is_none()));
    let (outer, kept) = (slot.clone(), StoredValue::new(slot.clone()));
    let fields = move || {
        let form = named(&name.read())?;
        let is_trace = form.name == TRACE.name;
        let one = |arg: &'static Param| {
            let change = move |(text, gesture): (String, Gesture)| {
                let mut changed = args.get_untracked();
                if is_trace && arg.key == "sample" {
                    changed.pairs.clear();
                }
                changed.set(arg.key, text.trim());
                set.run((form.close(&changed), gesture));
            };
            let slot = Slot {
                name: format!("{}.{}", outer.name, arg.key),
                id: argument_id(&outer.id, arg.key),
                text: Memo::new(move |_| argument_text(arg, &args.read()).to_owned()),
                set: Callback::new(change),
                refusal: Signal::derive(move || about(arg, &error.get().filter(|_| !is_trace)?)),
                place: None,
            };
            let is_asked =
                move || error.read().as_deref().and_then(asked).is_some_and(|asked| asked.key == arg.key);
            view! { <div class:asked=is_asked>{field(arg, slot)}</div> }
        };
        let those = |keep: fn(&&Param) -> bool| {
            form.args.iter().filter(|arg| has_field(arg)).filter(keep).map(one).collect_view()
        };
        if !is_trace {
            return Some(those(|_| true).into_any());
        }
        // A fold opens when one of its fields is needed, and only the user closes it.
        let fold = move |is_needed: fn(&Param, &Link, Option<&str>) -> bool| {
            Memo::new(move |before: Option<&bool>| {
                let (args, cause) = (args.read(), error.get().filter(|cause| !is_closed(cause)));
                let is_wrong = |arg: &Param| has_field(arg) && arg.read(argument_text(arg, &args)).is_err();
                let cause_of =
                    |arg: &Param| if is_wrong(arg) { Some(format!("{}:", arg.key)) } else { cause.clone() };
                before == Some(&true)
                    || form.args.iter().any(|arg| is_needed(arg, &args, cause_of(arg).as_deref()))
            })
        };
        let open = fold(|arg, _, cause| !chooses(arg) && is_named(arg, cause));
        let open_further =
            fold(|arg, args, cause| arg.advanced && (args.get(arg.key).is_some() || is_named(arg, cause)));
        let open_part =
            fold(|arg, args, cause| chooses(arg) && (args.get(arg.key).is_some() || is_named(arg, cause)));
        let view = view! {
            {trace::zone(&outer)}
            {error_line(&outer.id, fault)}
            {later::view_while(move || error.read().is_some(), move |parts| (parts.question)(&kept.get_value(), error))}
            <details open=open>
                <summary>"How to read it"</summary>
                {those(|arg| !arg.advanced && !chooses(arg) && arg.key != "sample")}
                <details open=open_further><summary>"Columns and spelling"</summary>{those(|arg| arg.advanced)}</details>
            </details>
            <details open=open_part><summary>"Choose a part of it"</summary>{those(|arg| chooses(arg))}</details>
            {those(|arg| arg.key == "sample")}
        };
        Some(view.into_any())
    };
    let none = param.default.is_empty().then_some(("", "None"));
    let options: Vec<_> = none.into_iter().chain(forms.iter().map(|form| (form.name, form.label))).collect();
    let is_fixed = options.len() == 1;
    let (id, menu_id) = (slot.id.clone(), format!("{}-form", slot.id));
    // Errors call one of several by its number.
    let (scenario, index): (Scenario, _) = (expect_context(), slot.place.map_or(0, |place| place.index));
    let is_numbered = Memo::new(move |_| param.most > 1 && param.texts(&scenario.link.read()).len() > 1);
    let own_id = menu_id.clone();
    let heading = move || label(param, &own_id, "", is_numbered.get().then_some(index + 1));
    // The term as the address spells it is folded away until it is asked for, or is wrong as a whole.
    let was_entered = RwSignal::new(false);
    let is_spelled_out =
        move || was_entered.get() || (!text.read().is_empty() && Form::open(forms, &text.read()).is_err());
    let spell_out = move |event: web_sys::MouseEvent| {
        let input = event_target::<web_sys::Element>(&event).next_element_sibling();
        _ = input.map(|input| input.unchecked_into::<web_sys::HtmlElement>().focus());
    };
    view! {
        <div class="line wrap head" hidden=move || is_fixed && named(&name.read()).is_some()>
            {heading} {menu(&menu_id, &format!("{}.form", slot.name), options, name, choose)}
        </div>
        <div class="arguments">
            {fields}
            <div class="syntax" class:folded=move || !is_spelled_out() on:focusin=move |event| {
                if event_target::<web_sys::Element>(&event).has_attribute("name") { was_entered.set(true) }
            }>
                <label class="unseen" for=slot.id.clone()>{param.label} " as text"</label>
                <button type="button" class="plain" tabindex="-1" on:click=spell_out>"Edit as text"</button>
                {typed(param, slot, fault, "code")}
            </div>
            {move || (*name.read() != TRACE.name).then(|| error_line(&id, own))}
            {reading_line(param, text)}
        </div>
    }
    .into_any()
}
