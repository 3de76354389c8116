//! The form, built from a study's declarations.

mod field;
mod input;
mod question;
mod term;
mod trace;

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::param::Param;
use stairwave::study::Study;

use self::field::{Slot, field};
pub use self::question::asked;
pub use self::trace::{catch_files, files_in};
use crate::outcome::Outcome;
use crate::scenario::{Gesture, Scenario};

#[component]
pub fn Form(study: &'static Study) -> impl IntoView {
    let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
    let keys = move |advanced: bool| {
        let params =
            study.params.iter().filter(move |param| param.advanced == advanced && param.beside.is_none());
        params.map(|param| view! { <Key study param /> }).collect_view()
    };
    let advanced = || study.params.iter().filter(|param| param.advanced);
    // It opens for a value that a link brought or that is wrong, and only the user closes it.
    let open = Memo::new(move |before: Option<&bool>| {
        let (link, error) = (scenario.complete(), outcome.error());
        let notable = |param: &Param| {
            link.get(param.key).is_some() || error.as_ref().is_some_and(|e| e.field() == param.key)
        };
        before == Some(&true) || advanced().any(notable)
    });
    let unused =
        move || !open.get() && !advanced().any(|param| param.applies(study.params, &scenario.link.read()));
    view! {
        <form class="form" aria-label="Parameters" novalidate on:submit=|event| event.prevent_default()>
            {keys(false)}
            <details class="more" open=open hidden=unused><summary>"More"</summary>{keys(true)}</details>
        </form>
    }
}

/// Every value of one key, each with the keys that go beside it.
#[component]
fn Key(study: &'static Study, param: &'static Param) -> impl IntoView {
    let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
    let group = move || {
        study.params.iter().filter(move |other| other.key == param.key || other.beside == Some(param.key))
    };
    // A key that does not apply is still shown while it is wrong, so that it can be mended.
    let shown = move |param: &'static Param| {
        param.applies(study.params, &scenario.link.read())
            || outcome.error().is_some_and(|error| error.field() == param.key)
    };
    let count = Memo::new(move |_| {
        let given = group().map(|param| param.texts(&scenario.link.read()).len()).max().unwrap_or(0);
        if group().any(shown) { given.clamp(1, param.most + 1) } else { 0 }
    });
    let change_all = move |change: &dyn Fn(&Param, &mut Vec<String>)| {
        scenario.edit(Gesture::Whole, |link| {
            group().for_each(|param| change_texts(link, param, |texts| change(param, texts)))
        });
    };
    // Keys that repeat together describe one source.
    let noun = move || if group().count() > 1 { "source".into() } else { param.label.to_lowercase() };
    let add = move |_| {
        change_all(&|param, texts| texts.push(texts.last().cloned().unwrap_or_else(|| first_default(param))))
    };
    let row = move |index: usize| {
        let remove =
            move |_| change_all(&|_, texts| drop((index < texts.len()).then(|| texts.remove(index))));
        let fields = group().map(|member| {
            let is_sought = move || {
                index + 1 == count.get()
                    && !member.last_applies(study.params, &scenario.link.read())
                    && outcome.error().is_none_or(|error| error.field() != member.key)
            };
            let visible = Memo::new(move |_| shown(member) && !is_sought());
            let replaced = move || member.is_replaced(&scenario.link.read());
            move || {
                let field = visible.get().then(|| field(member, slot(scenario, outcome, member, index)))?;
                Some(view! { <div class:replaced=replaced>{field}</div> })
            }
        });
        view! {
            <div class="row" class:several=move || count.get().gt(&1)>
                {fields.collect_view()}
                <button type="button" class="remove" hidden=move || count.get() == 1 on:click=remove
                    aria-label=format!("Remove {} {}", noun(), index + 1) title="Remove">"×"</button>
            </div>
        }
    };
    view! {
        <For each=move || 0..count.get() key=|index| *index children=row />
        <button type="button" class="add" hidden=move || !(1..param.most).contains(&count.get()) on:click=add>
            {format!("+ Add {}", noun())}
        </button>
    }
}

fn first_default(param: &Param) -> String {
    param.defaults().next().unwrap_or_default().into()
}

fn change_texts(link: &mut Link, param: &Param, change: impl FnOnce(&mut Vec<String>)) {
    let mut texts = param.texts(link);
    change(&mut texts);
    link.set_all(param.key, texts);
}

/// Value `index` of the key `param` in the scenario.
fn slot(scenario: Scenario, outcome: Outcome, param: &'static Param, index: usize) -> Slot {
    let texts = Memo::new(move |_| param.texts(&scenario.link.read()));
    let set = move |(text, gesture): (String, Gesture)| {
        scenario.edit(gesture, |link| {
            param.replaced_by.iter().for_each(|key| link.remove(key));
            change_texts(link, param, |texts| {
                texts.resize(texts.len().max(index + 1), first_default(param));
                texts[index] = text;
            });
        });
    };
    let refusal = move || {
        let last = texts.read().len().clamp(1, param.most + 1) - 1;
        let error =
            outcome.error().filter(|error| error.field() == param.key && error.index().min(last) == index)?;
        Some(error.cause().to_owned())
    };
    Slot {
        name: param.key.into(),
        id: format!("{}-{index}", param.key),
        text: Memo::new(move |_| texts.read().get(index).cloned().unwrap_or_default()),
        set: Callback::new(set),
        refusal: Signal::derive(refusal),
    }
}
