//! Taking in files that are chosen, dropped or pasted. Each is read first, and enters the scenario only if it can be.

use std::collections::VecDeque;
use std::rc::Rc;

use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use stairwave::link::Link;
use stairwave::param::wording::in_form_words;
use stairwave::protocol::{Chore, Handle, Held, NO_TABLE, Reply, Wanted};
use stairwave::study::{TRACE, trace_terms};
use stairwave::trace::ONLY_FLOWS;
use stairwave::{Error, Result};
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, File};

use super::inbox::{Choice, Notice, Notices};
use super::places::{self, OWN_STUDY, Place};
use super::{Files, name_in};
use crate::browser::listed;
use crate::engine::Errand;
use crate::later::Later;
use crate::scenario::{DOOR, Gesture, Scenario};

/// Files that were given together.
struct Batch {
    files: Vec<File>,
    /// The place whose own zone they were given to.
    aim: Option<Place>,
}

#[derive(Clone, Copy)]
pub struct Intake {
    pub(super) notices: Notices,
    /// The name of the file that is being read, and the share of it that is done.
    pub(super) reading: RwSignal<Option<(String, Option<f64>)>>,
    /// The name of a file that was given at the front door, until it has been led to the study that suits it.
    pub unled: RwSignal<Option<String>>,
    later: Later,
    queue: StoredValue<VecDeque<Batch>, LocalStorage>,
    /// The ids of the files just given that cannot be read without an answer.
    questioned: StoredValue<Vec<String>>,
    errand: Errand,
    scenario: Scenario,
    files: Files,
}

impl Intake {
    /// Also takes the files that are dropped or pasted anywhere on the page from now on.
    pub fn new(scenario: Scenario, files: Files) -> Self {
        let intake = Self {
            notices: Notices::new(scenario),
            reading: RwSignal::new(None),
            unled: RwSignal::new(None),
            later: expect_context(),
            queue: StoredValue::new_local(VecDeque::new()),
            questioned: StoredValue::default(),
            errand: Errand::new(),
            scenario,
            files,
        };
        window_event_listener(ev::dragover, |event| {
            if event.data_transfer().is_some_and(|transfer| transfer.types().includes(&"Files".into(), 0)) {
                event.prevent_default();
            }
        });
        window_event_listener(ev::drop, move |event| intake.catch(&event, None));
        window_event_listener_untyped("paste", move |event| {
            let in_field = event_target::<web_sys::Element>(&event).matches("input[type=text], textarea");
            let data =
                event.unchecked_ref::<ClipboardEvent>().clipboard_data().filter(|_| in_field != Ok(true));
            let Some(data) = data else { return };
            match data.get_data("text/plain").ok().filter(|text| text.lines().nth(2).is_some()) {
                Some(rows) => intake.paste(&rows, None),
                None => intake.take(listed(data.files()), None),
            }
        });
        intake
    }

    pub fn is_busy(self) -> bool {
        self.reading.read().is_some()
    }

    /// Whether there is something to say of a file.
    pub fn has_news(self) -> bool {
        self.is_busy() || self.unled.read().is_some() || !self.notices.all().is_empty()
    }

    /// Whether the last file was refused.
    pub fn has_refused(self) -> bool {
        self.notices.all().iter().any(|notice| notice.is_refusal)
    }

    /// Takes the files of a drop, unless a zone has taken them already.
    pub fn catch(self, event: &web_sys::DragEvent, aim: Option<Place>) {
        let files = listed(event.data_transfer().and_then(|transfer| transfer.files()));
        if !files.is_empty() && !event.default_prevented() {
            event.prevent_default();
            self.take(files, aim);
        }
    }

    /// Takes `rows` as a file, under a name that neither a held file nor the link has.
    pub fn paste(self, rows: &str, aim: Option<Place>) {
        let (held, link) = (untrack(|| self.files.all()), self.scenario.link.read_untracked().to_string());
        let is_free =
            |name: &String| !link.contains(name) && held.iter().all(|entry| entry.held.name != *name);
        let name = (1..).map(|number| format!("pasted-{number}.txt")).find(is_free).unwrap_or_default();
        let file = File::new_with_str_sequence(&js_sys::Array::of1(&rows.into()), &name);
        self.take(file.into_iter().collect(), aim);
    }

    pub fn take(self, files: Vec<File>, aim: Option<Place>) {
        let Some(name) = files.first().map(File::name) else { return };
        self.queue.write_value().push_back(Batch { files, aim });
        if self.reading.read_untracked().is_some() {
            return;
        }
        self.notices.clear();
        self.questioned.write_value().clear();
        self.reading.set(Some((name, None)));
        spawn_local(async move {
            match self.later.fetched().await {
                Some(parts) => (parts.take_files)(self).await,
                None => {
                    self.queue.write_value().clear();
                    let text = "No file was read, since the code for that could not be downloaded. Check the network.";
                    self.notices.add(Notice { text: text.into(), is_refusal: true, choices: Vec::new() });
                }
            }
            self.reading.set(None);
        });
    }

    /// Reads the files that have been given, and those that are given meanwhile.
    pub async fn take_queue(self) {
        while let Some(batch) = self.queue.try_update_value(VecDeque::pop_front).flatten() {
            self.take_batch(batch).await;
        }
    }

    /// Stops reading, and leaves the scenario as it is.
    pub fn cancel(self) {
        self.queue.write_value().clear();
        self.errand.cancel();
        self.unled.set(None);
    }

    /// Gives `None` if it is cancelled.
    async fn take_batch(self, Batch { files, mut aim }: Batch) -> Option<()> {
        let (is_alone, mut is_first) = (files.len() == 1, true);
        let mut began = self.scenario.link.get_untracked();
        for file in files {
            let name = file.name().trim().to_owned();
            let held = match self.ask(&name, Chore::Identify(Handle(file.clone()))).await? {
                Ok(id) => Held { id, name, file },
                Err(error) => {
                    self.refuse(&name, &error, None);
                    continue;
                }
            };
            let (awaited, mut place) = untrack(|| {
                let awaited =
                    Place::all(&began).into_iter().find(|place| place.awaits(&began, self.files, &held));
                let awaited = awaited.filter(|_| !(is_alone && aim.is_some()));
                let unasked =
                    || if is_first { Place::obvious(&began, self.files) } else { Place::another(&began) };
                (awaited, awaited.or(aim).or_else(unasked))
            });
            let mut examined = self.examine(&began, place, &held).await?;
            if examined.as_ref().is_err_and(|error| error.cause() == ONLY_FLOWS)
                && let Some(for_sizes) = Place::for_flow_sizes(&began)
            {
                place = Some(for_sizes);
                examined = self.examine(&began, place, &held).await?;
            }
            match examined {
                Err(error) if error.field() == "file" => {
                    self.refuse(&held.name, &error, self.second_chance(&error, held.clone(), place));
                    continue;
                }
                // An error at another argument is a question about the file, which the form asks.
                Err(_) => self.questioned.write_value().push(held.id.clone()),
                Ok(_) => {}
            }
            if awaited.is_none() {
                aim = None;
            }
            // The scenario may have changed while the file was read.
            let now = self.scenario.link.get_untracked();
            let is_unchanged = |place: &Place| {
                now.study == began.study && place.param.texts(&now) == place.param.texts(&began)
            };
            let place = place.filter(is_unchanged);
            if is_alone && began.study == DOOR && place.is_some() {
                self.unled.set(Some(held.name.clone()));
            }
            self.admit(&held, place).await;
            (began, is_first) = (self.scenario.link.get_untracked(), false);
        }
        Some(())
    }

    /// Has `held` read as it would be at `place` of `link`.
    async fn examine(self, link: &Link, place: Option<Place>, held: &Held) -> Option<Result<String>> {
        let args = untrack(|| self.arguments(link, place, held));
        let needs_traffic = place.map_or(link.study != OWN_STUDY, Place::needs_traffic);
        let keeps_singles = place.is_some_and(|place| place.param.keeps_singles);
        let term =
            place.map_or_else(|| TRACE.close(&args), |place| trace_terms::as_read_by(place.param, &args));
        let wanted = Wanted { held: held.clone(), term, keeps_singles };
        self.ask(&held.name, Chore::Examine { wanted, needs_traffic }).await
    }

    /// The file's id, from the reader's answer to `chore`.
    async fn ask(self, name: &str, chore: Chore) -> Option<Result<String>> {
        let name = name.to_owned();
        self.reading.set(Some((name.clone(), None)));
        let hear = move |reply| match reply {
            Reply::Progress(done) => self.reading.set(Some((name.clone(), Some(done)))),
            Reply::Read(reading) => self.files.shelve(reading),
            _ => {}
        };
        self.errand.run(chore, hear).await
    }

    /// How to read `held` at `place`: as the link says if it asks for this file, or else as it was last read.
    fn arguments(self, link: &Link, place: Option<Place>, held: &Held) -> Link {
        let asked = place
            .filter(|place| place.awaits(link, self.files, held))
            .and_then(|place| place.arguments(link));
        let asked = asked.filter(|args| !args.pairs.is_empty());
        let mut args = asked.or_else(|| Some(self.files.with_id(&held.id)?.arguments())).unwrap_or_default();
        name_in(&mut args, held);
        args
    }

    /// Holds `held`, and puts it at `place` or asks where to put it.
    async fn admit(self, held: &Held, place: Option<Place>) {
        untrack(|| match place {
            Some(place) => self.put(held, place),
            None => self.ask_for_place(held),
        });
        self.files.keep(held).await;
    }

    fn put(self, held: &Held, place: Place) {
        let link = self.scenario.link.get_untracked();
        let (before, args) = (place.arguments(&link), self.arguments(&link, Some(place), held));
        let was_missing = before.as_ref().is_some_and(|args| self.files.find(args).is_none());
        self.edit(|link| {
            places::identify(link, self.files);
            place.fill(link, &args);
        });
        if self.files.with_id(&held.id).is_none_or(|entry| entry.held.name != held.name) {
            self.files.hold(held);
        }
        // Settings that the address asked for are worth a word, and so are those that may answer a question.
        let is_missed = |args: &Link| {
            args.get("file").is_some() && (was_missing || self.questioned.read_value().contains(&held.id))
        };
        let Some(mut earlier) = before.filter(is_missed) else { return };
        let has_settings = earlier.pairs.iter().any(|(key, _)| !trace_terms::SUBJECT.contains(&key.as_str()));
        let other = match earlier.get("file") {
            Some(name) if name != held.name => name.to_owned(),
            _ => "the other file of that name".into(),
        };
        name_in(&mut earlier, held);
        if has_settings && TRACE.close(&earlier) != TRACE.close(&args) {
            let reuse =
                choice("Read it with those settings", move || self.edit(|link| place.fill(link, &earlier)));
            let text = format!("{} is read without the settings of {other}.", held.name);
            self.notices.add(Notice { text, is_refusal: false, choices: vec![reuse] });
        }
    }

    fn ask_for_place(self, held: &Held) {
        if trace_terms::all_in(&self.scenario.link.read()).any(|args| args.get("id").is_none()) {
            self.edit(|link| places::identify(link, self.files));
        }
        self.files.hold(held);
        let link = self.scenario.link.get_untracked();
        let offer = |label: String, place: Place| {
            let held = held.clone();
            choice(&label, move || self.put(&held, place))
        };
        let mut choices: Vec<Choice> =
            Place::for_traffic(&link).into_iter().map(|place| offer(place.offer(&link), place)).collect();
        if let Some(new) = Place::another(&link) {
            let held = held.clone();
            // Another file may have been added by then.
            let add = move || {
                Place::another(&self.scenario.link.get()).into_iter().for_each(|new| self.put(&held, new))
            };
            choices.insert(0, choice(&new.offer(&link), add));
        }
        let own = Place::own().filter(|_| link.study != OWN_STUDY);
        choices.extend(own.map(|place| offer(format!("Open in {}", place.study.title), place)));
        let text = format!("{} is read, and not in use yet. Where should it go?", held.name);
        self.notices.add(Notice { text, is_refusal: false, choices });
    }

    /// The way on for a refused file that another study, or a setting, could read.
    fn second_chance(self, error: &Error, held: Held, place: Option<Place>) -> Option<Choice> {
        let own = Place::own()?;
        let (label, place) = if error.cause() == ONLY_FLOWS {
            (format!("Open in {}", own.study.title), Some(own))
        } else if error.cause() == NO_TABLE || in_form_words(error.cause(), own.study.params) != error.cause()
        {
            ("Use it, and set how to read it".into(), place)
        } else {
            return None;
        };
        Some(choice(&label, move || {
            let held = held.clone();
            spawn_local(async move { self.admit(&held, place).await });
        }))
    }

    fn refuse(self, name: &str, error: &Error, choice: Option<Choice>) {
        let cause = in_form_words(error.cause(), Place::own().map_or(&[], |own| own.study.params));
        let cause = cause.strip_prefix(&format!("\"{name}\" ")).unwrap_or(&cause);
        let text = match untrack(|| self.scenario.is_at_door()) {
            true => format!("{name} {cause}."),
            false => format!("{name} {cause}. The scenario is as it was."),
        };
        self.notices.add(Notice { text, is_refusal: true, choices: choice.into_iter().collect() });
    }

    /// Changes the scenario, and keeps the notices about the other files.
    fn edit(self, change: impl FnOnce(&mut Link)) {
        self.scenario.edit(Gesture::Whole, change);
        self.notices.renew();
    }
}

pub(super) fn choice(label: &str, choose: impl Fn() + 'static) -> Choice {
    Choice { label: label.into(), choose: Rc::new(choose) }
}
