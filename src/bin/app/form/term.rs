//! The editor of a term: a menu of its forms, a field for each argument, and the whole term as text.

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::param::{Form, Kind, Param};

use super::field::{Slot, field, label};
use super::input::{menu, typed};
use crate::scenario::Gesture;

fn argument_text(arg: &Param, args: &Link) -> String {
    args.get(arg.key).unwrap_or(if arg.required { "" } else { arg.default }).into()
}

/// Whether `text` is a term with an argument whose own field shows an error.
pub fn has_wrong_argument(param: &Param, text: &str) -> bool {
    let Kind::Term(forms) = param.kind else { return false };
    Form::open(forms, text)
        .is_ok_and(|(form, args)| form.args.iter().any(|arg| arg.read(&argument_text(arg, &args)).is_err()))
}

pub fn editor(
    param: &'static Param,
    forms: &'static [Form],
    slot: &Slot,
    error: Memo<Option<String>>,
) -> AnyView {
    let (text, set) = (slot.text, slot.set);
    // While the text is no term at all, the fields of the last one stay.
    let args = Memo::new(move |before: Option<&Link>| match Form::open(forms, &text.read()) {
        Ok((_, args)) => args,
        Err(_) => before.cloned().unwrap_or_default(),
    });
    let name = Memo::new(move |_| args.read().study.clone());
    let named = move |name: &str| forms.iter().find(|form| form.name == name);
    // Arguments that the forms share, such as the mean, carry over.
    let choose = move |name: String| {
        set.run((named(&name).map(|form| form.close(&args.read())).unwrap_or_default(), Gesture::Whole))
    };
    let outer = slot.clone();
    let fields = move || {
        let form = named(&name.read())?;
        let fields = form.args.iter().map(|arg| {
            let change = move |(text, gesture): (String, Gesture)| {
                let mut changed = args.get_untracked();
                changed.set(arg.key, text);
                set.run((form.close(&changed), gesture));
            };
            let slot = Slot {
                name: format!("{}.{}", outer.name, arg.key),
                id: format!("{}-{}", outer.id, arg.key),
                text: Memo::new(move |_| argument_text(arg, &args.read())),
                set: Callback::new(change),
                refusal: Signal::stored(None),
            };
            field(arg, slot)
        });
        Some(fields.collect_view())
    };
    let none = param.default.is_empty().then_some(("", "None"));
    let options = none.into_iter().chain(forms.iter().map(|form| (form.name, form.label))).collect();
    let menu_id = format!("{}-form", slot.id);
    view! {
        <div class="line wrap head">
            {label(param, &menu_id, "")} {menu(&menu_id, &format!("{}.form", slot.name), options, name, choose)}
        </div>
        <div class="arguments">
            {fields}
            <label class="unseen" for=slot.id.clone()>{param.label} " as text"</label>
            {typed(param, slot, error, "code")}
        </div>
    }
    .into_any()
}
