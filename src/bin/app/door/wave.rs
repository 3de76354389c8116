//! The front door's live chart: a stair-wave, with one slider.

use leptos::html::Canvas;
use leptos::prelude::*;
use stairwave::chart::{self, Look, View};
use stairwave::report::{Axis, Chart};
use stairwave::study;

use crate::browser::size_of;
use crate::display::Display;
use crate::figure::paint_curves;
use crate::scenario::{Gesture, Scenario};
use crate::sideline::Sideline;

/// The slider's ends and its start, in packets.
const CUTOFFS: (u32, u32) = (60, 500);
const CUTOFF: u32 = 250;

/// The study's own chart, with its exact curve alone and with axes that need no paper to be read.
fn plain(chart: &Chart) -> Chart {
    let titled = |title: &str, axis: &Axis| Axis { title: title.into(), ..axis.clone() };
    Chart {
        x: titled("Buffer (packets)", &chart.x),
        y: titled("Chance of overflow", &chart.y),
        series: chart.series.iter().take(1).cloned().collect(),
        marks: Vec::new(),
        ..chart.clone()
    }
}

#[component]
pub fn Wave(state: RwSignal<&'static str>) -> impl IntoView {
    let (scenario, display): (Scenario, Display) = (expect_context(), expect_context());
    let cutoff = Memo::new(move |_| {
        let given = scenario.link.read().get("cutoff").and_then(|text| text.parse::<u32>().ok());
        given.map_or(CUTOFF, |cutoff| cutoff.clamp(CUTOFFS.0, CUTOFFS.1))
    });
    let link =
        move || format!("{}?alpha=2.8&p=0.3&cutoff={}&x=lin(0,900,901)", study::FIRST.name, cutoff.get());
    let worker = Sideline::new(move |_| vec![link()]);
    let result = move || worker.result(&link());
    Effect::new(move || {
        state.set(result().map_or("computing", |result| if result.is_ok() { "ready" } else { "error" }))
    });
    on_cleanup(move || _ = state.try_set("computing"));
    let shown = move || {
        let report = result().and_then(Result::ok).or_else(|| worker.stand_in())?;
        report.charts.first().map(plain)
    };
    let node = NodeRef::<Canvas>::new();
    let resized = size_of(node);
    Effect::new(move |_| {
        resized.track();
        let (canvas, chart) = (node.get()?, shown()?);
        let room = canvas.get_bounding_client_rect();
        let look =
            Look { dark: display.dark.get(), font: display.font(), ratio: window().device_pixel_ratio() };
        canvas.set_attribute("aria-label", &chart::describe(&chart, &View::default())).ok()?;
        paint_curves(&canvas, (room.width(), room.height()), &chart, &View::default(), look)
    });
    let drag =
        move |event| scenario.edit(Gesture::Dragging, |link| link.set("cutoff", event_target_value(&event)));
    let filled = move || format!("{}%", 100 * (cutoff.get() - CUTOFFS.0) / (CUTOFFS.1 - CUTOFFS.0));
    view! {
        <figure class="wave">
            <div class="plot"><canvas node_ref=node role="img" aria-label="No chart yet"></canvas></div>
            {move || result().and_then(Result::err).map(|error| view! { <p class="error" role="alert">{format!("The {} {}.", error.field(), error.cause())}</p> })}
            <label for="door-cutoff">"The longest flow is " <b>{move || format!("{} packets", cutoff.get())}</b></label>
            <input type="range" id="door-cutoff" min=CUTOFFS.0.to_string() max=CUTOFFS.1.to_string() step="5"
                prop:value=move || cutoff.get().to_string() style=("--filled", filled) on:input=drag on:change=move |_| scenario.settle() />
            <figcaption>
                "More buffer does not help evenly. Overflow becomes rarer in stairs, one for each longest flow that the buffer can hold. "
                <a href=move || format!("#/{}", link())>"Explore the stair-wave"</a>
            </figcaption>
        </figure>
    }
}
