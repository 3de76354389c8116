//! The form, built from a study's declarations.

mod echo;
mod field;
mod input;
mod map;
mod question;
mod term;
mod trace;

use leptos::prelude::*;
use stairwave::edit::{self, Rows};
use stairwave::link::Link;
use stairwave::param::{AUTO, Kind, Param, fields};
use stairwave::study::Study;

pub use self::echo::Echo;
pub use self::field::Slot;
use self::field::field;
use self::map::Swept;
pub use self::map::map_fields;
pub use self::question::{asked, question};
use crate::browser::size_of;
use crate::files::Place;
use crate::later;
use crate::lesson::Teaching;
use crate::outcome::Outcome;
use crate::scenario::{Gesture, Scenario};

#[component]
pub fn Form(study: &'static Study) -> impl IntoView {
    let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
    provide_context(Swept::new(study, scenario));
    let keys = move |advanced: bool| {
        let params = study
            .params
            .iter()
            .filter(move |param| param.advanced == advanced && param.beside.is_none() && !param.hidden);
        params.map(|param| view! { <Key study param /> }).collect_view()
    };
    let advanced = || study.params.iter().filter(|param| param.advanced);
    // The points at which a preset is drawn are no part of its story.
    let presets: Vec<Link> = study.presets.iter().map(|preset| study.preset_link(preset)).collect();
    let is_presets_sweep = move |param: &Param, text: &str| {
        param.default == AUTO && presets.iter().any(|preset| preset.get(param.key) == Some(text))
    };
    // It opens for any other value that a link brought, or one that is wrong, and only the user closes it.
    let open = Memo::new(move |before: Option<&bool>| {
        let (link, error) = (scenario.complete(), outcome.error());
        let notable = |param: &Param| {
            link.get(param.key).is_some_and(|text| !is_presets_sweep(param, text))
                || error.as_ref().is_some_and(|e| e.field() == param.key)
        };
        before == Some(&true) || advanced().any(notable)
    });
    let unused =
        move || !open.get() && !advanced().any(|param| param.applies(study.params, &scenario.link.read()));
    // A lesson's words take room from the form as they change, and its control must stay in view.
    let (node, teaching): (_, Teaching) = (NodeRef::<leptos::html::Form>::new(), expect_context());
    let resized = size_of(node);
    Effect::new(move || {
        resized.track();
        teaching.keep_control_in_view();
    });
    // Where a file is all that a study needs, its zone comes before the charts.
    let leads = study.params.iter().any(|param| matches!(param.kind, Kind::Term([_])));
    view! {
        <form class="form" class:leads=leads node_ref=node aria-label="Parameters" novalidate on:submit=|event| event.prevent_default()>
            {later::view_while(move || stairwave::map::is_asked(&scenario.link.read()), move |parts| (parts.map_fields)(study))}
            {keys(false)}
            <details class="more" open=open hidden=unused><summary>"More"</summary>{keys(true)}</details>
        </form>
    }
}

/// Every value of one key, each with the keys that repeat in step with it.
#[component]
fn Key(study: &'static Study, param: &'static Param) -> impl IntoView {
    let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
    let rows = Memo::new(move |_| Rows::of(study, &scenario.link.read(), param));
    let is_idle = move |param: &Param| {
        let report = outcome.report.get().filter(|_| outcome.error().is_none());
        report.is_some_and(|report| report.idle.iter().any(|key| key == param.key))
    };
    // A key that does not apply is still shown while it is wrong, so that it can be mended.
    let shown = move |param: &'static Param| {
        (param.applies(study.params, &scenario.link.read()) && !is_idle(param))
            || outcome.error().is_some_and(|error| error.field() == param.key)
    };
    let count = Memo::new(move |_| {
        let rows = rows.get();
        let is_here = rows.members[0].key == param.key && rows.members.iter().copied().any(shown);
        if is_here { rows.count } else { 0 }
    });
    // What a row is called, with `number` after each of its nouns. Keys that always repeat together are one source.
    let noun = move |number: &str| match &rows.read().members[..] {
        [_, second, ..] if second.has_default_for_each => format!("class{number}"),
        [_, second, ..] if second.beside.is_some() => format!("source{number}"),
        all => all
            .iter()
            .map(|member| member.label.to_ascii_lowercase() + number)
            .collect::<Vec<_>>()
            .join(" and "),
    };
    let row = move |index: usize| {
        let is_kin =
            |other: &&Param| [Some(other.key), other.beside, other.paired_with].contains(&Some(param.key));
        let fields = study.params.iter().filter(is_kin).map(|member| {
            let is_sought = move || {
                index + 1 == count.get()
                    && !member.last_applies(study.params, &scenario.link.read())
                    && outcome.error().is_none_or(|error| error.field() != member.key)
            };
            let is_member = move || rows.read().members.iter().any(|other| other.key == member.key);
            let visible = Memo::new(move |_| is_member() && shown(member) && !is_sought());
            let replaced = move || member.is_replaced(&scenario.link.read());
            move || {
                let place = Place { study, param: member, index };
                let field = visible.get().then(|| field(member, slot(scenario, outcome, place)))?;
                Some(view! { <div class:replaced=replaced>{field}</div> })
            }
        });
        let remove = move |_| outcome.edit(Gesture::Whole, |link| rows.get().remove(link, index));
        view! {
            <div class="row" class:several=move || count.get().gt(&1) class:joint=move || rows.read().members.len().gt(&1)>
                {fields.collect_view()}
                <button type="button" class="remove" data-once hidden=move || count.get() == 1 on:click=remove
                    aria-label=move || format!("Remove {}", noun(&format!(" {}", index + 1))) title="Remove">"×"</button>
            </div>
        }
    };
    // An optional key's first value is given in its empty row.
    let is_unset = move || param.texts(&scenario.link.read()).iter().all(String::is_empty);
    let add = move |_| outcome.edit(Gesture::Whole, |link| rows.get().add(link));
    view! {
        <For each=move || 0..count.get() key=|index| *index children=row />
        <button type="button" class="add" hidden=move || count.get() == 0 || !rows.read().can_grow() || is_unset() on:click=add>
            {move || format!("+ Add {}{}", noun(""), if rows.read().is_shared() { " for each curve" } else { "" })}
        </button>
    }
}

/// One value of a key in the scenario.
fn slot(scenario: Scenario, outcome: Outcome, place: Place) -> Slot {
    let Place { study, param, index } = place;
    let texts = Memo::new(move |_| param.texts(&scenario.link.read()));
    let set = move |(text, gesture): (String, Gesture)| {
        let found = outcome.current().and_then(|report| report.found.clone());
        outcome.edit(gesture, |link| edit::set(study, link, param, index, &text, found.as_ref()));
    };
    let refusal = move || {
        let last = texts.read().len().clamp(1, param.most + 1) - 1;
        let error =
            outcome.error().filter(|error| error.field() == param.key && error.index().min(last) == index)?;
        Some(error.cause().to_owned())
    };
    Slot {
        name: param.key.into(),
        id: fields::id(param.key, index),
        text: Memo::new(move |_| texts.read().get(index).cloned().unwrap_or_default()),
        set: Callback::new(set),
        refusal: Signal::derive(refusal),
        place: Some(place),
    }
}
