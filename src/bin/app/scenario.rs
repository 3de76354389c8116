//! The scenario on the page. It is always read from an address: the browser's, or the one that an edit gives.

use leptos::ev;
use leptos::prelude::*;
use stairwave::Error;
use stairwave::link::Link;
use stairwave::param::Param;
use stairwave::study::{self, Study};

pub use crate::history::Gesture;
use crate::history::History;

/// What stands for the front door in an address, in place of a study. The bare address opens it too.
pub const DOOR: &str = "start";

const EMBED: Param = Param::switch("embed", "");

#[derive(Clone, Copy)]
pub struct Scenario {
    /// The link as the user has it, right or wrong.
    pub link: ReadSignal<Link>,
    /// Why the address could not be read at all.
    pub unreadable: RwSignal<Option<Error>>,
    /// Rises when the scenario is replaced as a whole, by a link or by Back, and not when it is edited.
    pub visit: RwSignal<u32>,
    /// Whether a slider or a chart is being dragged, by the pointer or by a key that is down.
    pub is_dragged: Memo<bool>,
    dragging: RwSignal<bool>,
    set_link: WriteSignal<Link>,
    name: Memo<String>,
    embedded: Memo<bool>,
    history: History,
}

impl Scenario {
    /// Reads the address, and follows it from then on.
    pub fn from_address() -> Self {
        let (link, set_link) = signal(Link::default());
        let dragging = RwSignal::new(false);
        let scenario = Self {
            link,
            unreadable: RwSignal::new(None),
            visit: RwSignal::new(0),
            is_dragged: Memo::new(move |_| dragging.get()),
            dragging,
            set_link,
            name: Memo::new(move |_| link.read().study.clone()),
            embedded: Memo::new(move |_| {
                link.read().get("embed").is_some_and(|text| EMBED.standard(text) == "1")
            }),
            history: History::new(),
        };
        let arrive = move || {
            scenario.history.leave();
            dragging.set(false);
            scenario.read(&address());
            *scenario.visit.write() += 1;
        };
        arrive();
        window_event_listener(ev::popstate, move |_| arrive());
        scenario
    }

    /// The study that the link names, if there is one.
    pub fn study(self) -> Option<&'static Study> {
        study::find(&self.name.read()).ok()
    }

    pub fn is_at_door(self) -> bool {
        *self.name.read() == DOOR
    }

    pub fn is_embedded(self) -> bool {
        self.embedded.get()
    }

    /// The value of `key` in the link.
    pub fn key(self, key: &'static str) -> Memo<Option<String>> {
        Memo::new(move |_| self.link.read().get(key).map(String::from))
    }

    /// The link with its defaults written out.
    pub fn complete(self) -> Link {
        completed(&self.link.read())
    }

    /// Changes the address, and then reads it as a fresh load would.
    pub fn edit(self, gesture: Gesture, change: impl FnOnce(&mut Link)) {
        let mut link = self.link.get_untracked();
        untrack(|| change(&mut link));
        let fragment = fragment(&completed(&link));
        self.dragging.set(gesture == Gesture::Dragging);
        self.read(&fragment);
        self.history.record(fragment, gesture);
    }

    /// Goes to `link`, as following [`Self::href`] would.
    pub fn open(self, link: Link) {
        self.edit(Gesture::Whole, |current| *current = self.framed(link));
        *self.visit.write() += 1;
    }

    /// The `href` that opens `link` in this page.
    pub fn href(self, link: Link) -> String {
        fragment(&self.framed(link))
    }

    /// An embedded page stays one, wherever its buttons lead.
    fn framed(self, mut link: Link) -> Link {
        link.set_all("embed", self.is_embedded().then(|| "1".into()));
        link
    }

    /// Ends the gesture, so that the next change is a new step for Back and Forward.
    pub fn settle(self) {
        self.dragging.set(false);
        self.history.settle();
    }

    fn read(self, fragment: &str) {
        let read = Link::parse(fragment);
        self.unreadable.set(read.as_ref().err().cloned());
        let mut link = read.unwrap_or_else(|_| Link::salvage(fragment));
        if link.study.is_empty() {
            let is_bare = link.pairs.is_empty() && self.unreadable.read_untracked().is_none();
            link.study = if is_bare { DOOR } else { study::FIRST.name }.into();
        }
        self.set_link.set(link);
    }
}

/// The part of the browser's address that holds the link. That is all of it if a mail program has escaped its #.
fn address() -> String {
    let hash = location().hash().unwrap_or_default();
    let is_escaped = hash.is_empty() && location().search().is_ok_and(|search| search.contains("%23"));
    if is_escaped { location().href().unwrap_or_default() } else { hash }
}

fn completed(link: &Link) -> Link {
    study::find(&link.study).map_or_else(|_| link.clone(), |study| study.complete(link))
}

fn fragment(link: &Link) -> String {
    format!("#/{link}")
}

/// The whole URL that opens `link`.
pub fn url(link: &Link) -> String {
    let address = location().href().unwrap_or_default();
    format!("{}{}", address.split('#').next().unwrap_or_default(), fragment(link))
}

/// Whether the page was opened from a file, and not from a server.
pub fn is_local_file() -> bool {
    location().protocol().is_ok_and(|protocol| protocol == "file:")
}
