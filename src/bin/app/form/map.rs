//! The fields of a map: its result and its two sides.

use leptos::prelude::*;
use stairwave::map::{self, RESULT, SIDES, Side, Stretch, Variable};
use stairwave::param::{AUTO, Param};
use stairwave::study::Study;

use super::field::Slot;
use super::input::typed;
use crate::outcome::Outcome;
use crate::scenario::{Gesture, Scenario};

const TITLES: [&str; 2] = ["Across", "Up"];
/// The typed parts of a [`Stretch`], in its order.
static PARTS: [Param; 3] =
    [Param::text("from", "From"), Param::text("to", "To"), Param::text("points", "Points")];
static VALUES: Param = Param::text("values", "Values");

/// The name and the label of each entry of a menu.
type Options = Vec<(String, String)>;

/// The field that each side of the map sweeps. Its own value plays no part meanwhile.
#[derive(Clone, Copy)]
pub struct Swept(Memo<[Option<String>; 2]>);

impl Swept {
    pub fn new(study: &'static Study, scenario: Scenario) -> Self {
        Self(Memo::new(move |_| [0, 1].map(|side| Some(variable(study, scenario, side)?.field.id))))
    }

    /// What to say at the field `id`, if the map sweeps it.
    pub fn side_of(self, id: &str) -> Option<&'static str> {
        let side = self.0.read().iter().position(|swept| swept.as_deref() == Some(id))?;
        Some(["Runs across the map.", "Runs up the map."][side])
    }
}

/// The number that side `side` names, if there is one.
fn variable(study: &'static Study, scenario: Scenario, side: usize) -> Option<Variable> {
    let link = scenario.link.read();
    let (name, _) = map::parts(link.get(SIDES[side])?);
    Variable::all(study, &link).into_iter().find(|variable| variable.is_called(name))
}

pub fn map_fields(study: &'static Study) -> AnyView {
    let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
    let close = move |_| outcome.edit(Gesture::Whole, map::close);
    view! {
        <div class="map" role="group" aria-label="Map">
            <div class="line head">
                <b>"Map"</b>
                <button type="button" class="plain" data-once on:click=close>"Back to curves"</button>
            </div>
            {result_field(scenario, outcome)}
            {[0, 1].map(|side| side_fields(study, scenario, outcome, side))}
        </div>
    }
    .into_any()
}

fn result_field(scenario: Scenario, outcome: Outcome) -> AnyView {
    let asked = scenario.key(RESULT);
    let shown = Memo::new(move |_| {
        let report = outcome.report.get()?;
        let heat = report.charts.first()?.heat.as_ref()?;
        Some((heat.heading.name.clone(), heat.results.clone()))
    });
    let error = error_at(outcome, RESULT);
    let chosen = Memo::new(move |_| {
        let asked =
            asked.get().map(|name| name.to_ascii_lowercase()).filter(|name| !name.is_empty() && name != AUTO);
        asked.or_else(|| Some(shown.get()?.0)).unwrap_or_else(|| AUTO.into())
    });
    // Where the results are not known, or may be those of other values, the study can choose one.
    let options = Memo::new(move |_| {
        let automatic =
            (shown.read().is_none() || error.read().is_some()).then(|| (AUTO.into(), "Automatic".into()));
        automatic.into_iter().chain(shown.get().into_iter().flat_map(|(_, results)| results)).collect()
    });
    // A target belongs to the result that it was set for.
    let choose = move |name: String| {
        outcome.edit(Gesture::Whole, |link| {
            link.remove("line");
            link.set_all(RESULT, Some(name).filter(|name| name != AUTO));
        });
    };
    view! { <div class="field">{menu(RESULT, "Result", options, chosen, Callback::new(choose))} {alert(RESULT, "Result", error)}</div> }
        .into_any()
}

fn side_fields(study: &'static Study, scenario: Scenario, outcome: Outcome, side: usize) -> AnyView {
    let key = SIDES[side];
    let text = scenario.key(key);
    let options = Memo::new(move |_| {
        let all = Variable::all(study, &scenario.link.read());
        all.into_iter().map(|variable| (variable.name, variable.field.title)).collect()
    });
    let chosen = Memo::new(move |_| match variable(study, scenario, side) {
        Some(variable) => variable.name,
        None => map::parts(&text.get().unwrap_or_default()).0.into(),
    });
    let choose = move |name: String| {
        let report = outcome.current();
        let result = report
            .as_ref()
            .and_then(|report| Some(report.charts.first()?.heat.as_ref()?.heading.name.as_str()));
        outcome.edit(Gesture::Whole, |link| map::choose(study, link, side, &name, result));
    };
    // A side that names no list has the usual one.
    let list = Memo::new(move |_| {
        let link = scenario.link.read();
        match map::parts(link.get(key).unwrap_or_default()).1 {
            "" => {
                Side::read(key, &link, &Variable::all(study, &link)).map(|side| side.list).unwrap_or_default()
            }
            list => list.into(),
        }
    });
    let stretch = Memo::new(move |_| Stretch::of(&list.read()));
    let set_list =
        move |list: String, gesture| outcome.edit(gesture, |link| map::set_list(link, side, &list));
    let change = move |gesture, change: &dyn Fn(&mut Stretch)| {
        if let Some(mut stretch) = stretch.get_untracked() {
            change(&mut stretch);
            set_list(stretch.to_string(), gesture);
        }
    };
    let error = error_at(outcome, key);
    let input = move |param: &'static Param, text: Memo<String>, set: Callback<(String, Gesture)>| {
        let id = format!("{key}-{}", param.key);
        let slot =
            Slot { name: id.clone(), id: id.clone(), text, set, refusal: Signal::stored(None), place: None };
        let is_wrong = Memo::new(|_| None);
        view! { <div><label for=id>{param.label}</label>{typed(param, &slot, is_wrong, "")}</div> }.into_any()
    };
    let part = move |place: usize| {
        let text =
            Memo::new(move |_| stretch.get().map(|stretch| stretch.parts[place].clone()).unwrap_or_default());
        let set = move |(text, gesture): (String, Gesture)| {
            change(gesture, &|stretch| stretch.parts[place].clone_from(&text))
        };
        input(&PARTS[place], text, Callback::new(set))
    };
    let is_stretch = Memo::new(move |_| stretch.read().is_some());
    let points = move || {
        if !is_stretch.get() {
            return input(&VALUES, list, Callback::new(move |(list, gesture)| set_list(list, gesture)));
        }
        let id = format!("{key}-log");
        let flip =
            move |event| change(Gesture::Whole, &|stretch| stretch.is_log = event_target_checked(&event));
        view! {
            {[0, 1, 2].map(part)}
            <div>
                <label for=id.clone() title="Space the points evenly in their logarithms">"log"</label>
                <input type="checkbox" id=id.clone() name=id.clone() on:change=flip
                    prop:checked=move || stretch.get().is_some_and(|stretch| stretch.is_log) />
            </div>
        }
        .into_any()
    };
    view! {
        <div class="field" role="group" aria-label=TITLES[side]>
            {menu(key, TITLES[side], options, chosen, Callback::new(choose))}
            <div class="stretch" class:listed=move || !is_stretch.get()>{points}</div>
            {alert(key, TITLES[side], error)}
        </div>
    }
    .into_any()
}

fn error_at(outcome: Outcome, key: &'static str) -> Memo<Option<String>> {
    Memo::new(move |_| outcome.error().filter(|error| error.field() == key).map(|error| error.cause().into()))
}

fn alert(key: &'static str, title: &'static str, error: Memo<Option<String>>) -> AnyView {
    let line = move || {
        error.get().map(|cause| view! { <p class="error" role="alert" id=format!("{key}-error")>{format!("{title}: {cause}")}</p> })
    };
    line.into_any()
}

/// A menu whose `options` change. It shows what is `chosen` even if that is not among them.
fn menu(
    key: &'static str,
    title: &'static str,
    options: Memo<Options>,
    chosen: Memo<String>,
    choose: Callback<String>,
) -> AnyView {
    let options = move || {
        let (mut options, chosen) = (options.get(), chosen.get());
        if options.iter().all(|(name, _)| *name != chosen) {
            options.push((chosen.clone(), if chosen.is_empty() { "Choose…".into() } else { chosen.clone() }));
        }
        let option = |(name, label): (String, String)| {
            view! { <option prop:selected=name == chosen value=name.clone()>{label}</option> }.into_any()
        };
        options.into_iter().map(option).collect_view()
    };
    view! {
        <div class="line">
            <label for=key>{title}</label>
            <select id=key name=key on:change=move |event| choose.run(event_target_value(&event))>{options}</select>
        </div>
    }
    .into_any()
}
