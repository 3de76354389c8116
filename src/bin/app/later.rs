//! The part of the page that no first chart needs: dialogs, lessons, guides, and the taking in of files.
//!
//! The build moves all that is reached only through [`PARTS`] into a file of its own. That is fetched once the first
//! chart is drawn, or sooner if something waits for it. So code elsewhere must not name these functions itself.

use std::pin::Pin;

use leptos::prelude::*;
use leptos::task::spawn_local;
use stairwave::study::{Study, catalogue};
use wasm_split_helpers::{SplitLoaderError, wasm_split};

use crate::dialog::Closer;
use crate::{display, explain, figure, files, form, guide, lesson, offline, table, tools};

/// What fills a dialog of the menu. The callback closes both.
pub type MenuDialog = fn(Callback<()>) -> AnyView;

pub struct Parts {
    /// Sets up the state that the other parts share.
    start: fn(),
    pub brief: fn(Closer) -> AnyView,
    pub saved: fn(Closer) -> AnyView,
    pub export: fn(Closer) -> AnyView,
    pub share: fn(Closer) -> AnyView,
    pub on_paper: fn() -> AnyView,
    pub lesson_list: MenuDialog,
    pub file_list: MenuDialog,
    pub glossary: MenuDialog,
    pub display: MenuDialog,
    pub offline: MenuDialog,
    pub lesson: fn() -> AnyView,
    pub guide: fn(&'static Study) -> AnyView,
    pub table: fn() -> AnyView,
    pub map_fields: fn(&'static Study) -> AnyView,
    pub question: fn(&form::Slot, Memo<Option<String>>) -> AnyView,
    pub previews: fn(RwSignal<bool>) -> AnyView,
    pub inbox: fn(Memo<bool>) -> AnyView,
    pub search: fn(&str) -> Vec<catalogue::Hit>,
    pub take_files: fn(files::Intake) -> Pin<Box<dyn Future<Output = ()>>>,
    pub figure: figure::Extras,
}

static PARTS: Parts = Parts {
    start: || {
        provide_context(tools::Saved::new());
        lesson::start();
        files::lead_onward();
    },
    brief: tools::brief::content,
    saved: tools::saved::content,
    export: tools::export::content,
    share: |_| tools::share::content(),
    on_paper: tools::brief::on_paper,
    lesson_list: |leave| expect_context::<lesson::Lessons>().list(leave),
    file_list: files::list,
    glossary: |_| explain::glossary(),
    display: |_| expect_context::<display::Display>().settings(),
    offline: |_| offline::Offline::new().content(),
    lesson: lesson::panel,
    guide: guide::content,
    table: table::every_point,
    map_fields: form::map_fields,
    question: form::question,
    previews: files::previews,
    inbox: files::inbox,
    search: catalogue::search,
    take_files: |intake| Box::pin(intake.take_queue()),
    figure: figure::EXTRAS,
};

#[wasm_split(later, fallible)]
fn fetch() -> Result<&'static Parts, SplitLoaderError> {
    Ok(&PARTS)
}

#[derive(Clone, Copy)]
enum Fetch {
    Unneeded,
    /// Something that is on show waits for it.
    Awaited,
    Here(&'static Parts),
    Failed,
}

#[derive(Clone, Copy)]
pub struct Later {
    state: RwSignal<Fetch>,
    /// The page's own, under which the parts start.
    owner: StoredValue<Owner>,
}

impl Later {
    /// Also fetches the parts when www/boot.js says that the first chart is drawn.
    pub fn new() -> Self {
        let owner = StoredValue::new(Owner::current().unwrap_or_default());
        let later = Self { state: RwSignal::new(Fetch::Unneeded), owner };
        window_event_listener_untyped("stairwave-idle", move |_| {
            spawn_local(async move { _ = later.fetched().await })
        });
        later
    }

    /// The parts, if they are here.
    pub fn parts(self) -> Option<&'static Parts> {
        if let Fetch::Here(parts) = self.state.get() { Some(parts) } else { None }
    }

    pub fn is_awaited(self) -> bool {
        matches!(self.state.get(), Fetch::Awaited)
    }

    /// The parts, unless they cannot be downloaded.
    pub async fn fetched(self) -> Option<&'static Parts> {
        let parts = fetch().await.ok();
        match (self.state.get_untracked(), parts) {
            (Fetch::Here(_), _) | (Fetch::Unneeded, None) => {}
            (_, Some(parts)) => {
                self.owner.get_value().with(|| untrack(parts.start));
                self.state.set(Fetch::Here(parts));
            }
            (_, None) => self.state.set(Fetch::Failed),
        }
        parts
    }

    fn wait(self) {
        if matches!(self.state.get_untracked(), Fetch::Unneeded | Fetch::Failed) {
            self.state.set(Fetch::Awaited);
            spawn_local(async move { _ = self.fetched().await });
        }
    }
}

type Make = Box<dyn Fn(&'static Parts) -> AnyView + Send + Sync>;

/// What `make` gives, once the parts are here.
pub fn view(make: impl Fn(&'static Parts) -> AnyView + Send + Sync + 'static) -> AnyView {
    once_here(Box::new(make))
}

/// The same, but only while it `is_needed`.
pub fn view_while(
    is_needed: impl Fn() -> bool + Send + Sync + 'static,
    make: impl Fn(&'static Parts) -> AnyView + Copy + Send + Sync + 'static,
) -> AnyView {
    while_needed(Box::new(is_needed), Box::new(move || view(make)))
}

fn while_needed(
    is_needed: Box<dyn Fn() -> bool + Send + Sync>,
    show: Box<dyn Fn() -> AnyView + Send + Sync>,
) -> AnyView {
    let is_needed = Memo::new(move |_| is_needed());
    (move || is_needed.get().then(&show)).into_any()
}

fn once_here(make: Make) -> AnyView {
    let later: Later = expect_context();
    later.wait();
    let show = move || match later.state.get() {
        Fetch::Here(parts) => Some(untrack(|| make(parts))),
        Fetch::Failed => Some(
            view! {
                <div class="trouble">
                    <p role="alert">"This part of the page could not be downloaded. Check the network."</p>
                    <button type="button" on:click=move |_| later.wait()>"Try again"</button>
                </div>
            }
            .into_any(),
        ),
        Fetch::Unneeded | Fetch::Awaited => None,
    };
    show.into_any()
}
