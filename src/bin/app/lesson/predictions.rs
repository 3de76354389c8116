//! What a student predicts in the lessons: typed at each step, kept on this device, and handed in as one file or printout.

use leptos::ev;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};
use stairwave::lesson::LESSONS;

use crate::browser::{download, store, stored, stored_under, unstore};
use crate::dialog::{Closer, dialog_button};
use crate::tools::export::print;

/// Each prediction is stored by itself, under this and its lesson and step, so that two tabs keep each other's.
const KEY: &str = "stairwave.prediction.";
const NAME_KEY: &str = "stairwave.student";
const FORMAT: u32 = 1;
/// The most characters of one answer.
const LONGEST: &str = "2000";

/// It holds its question too, so that it can be handed in after its lesson has changed or gone.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Prediction {
    format: u32,
    /// The lesson's name in a link.
    lesson: String,
    lesson_title: String,
    /// Counted from 1.
    step: usize,
    step_title: String,
    question: String,
    answer: String,
}

impl Prediction {
    /// One with no question or answer yet.
    pub fn new(lesson: &str, lesson_title: &str, step: usize, step_title: &str) -> Self {
        Self {
            format: FORMAT,
            lesson: lesson.into(),
            lesson_title: lesson_title.into(),
            step,
            step_title: step_title.into(),
            question: String::new(),
            answer: String::new(),
        }
    }

    fn key(&self) -> String {
        format!("{KEY}{}:{}", self.lesson, self.step)
    }

    fn heading(&self) -> String {
        format!("{}, step {}: {}", self.lesson_title, self.step, self.step_title)
    }

    /// The course's order, with lessons from files last.
    fn rank(&self) -> (usize, &str, usize) {
        let place = LESSONS.iter().position(|(name, _)| *name == self.lesson);
        (place.unwrap_or(LESSONS.len()), &self.lesson, self.step)
    }
}

#[derive(Clone, Copy)]
pub struct Predictions {
    /// Notifies when storage has changed.
    changed: Trigger,
    /// Those that storage would not take. They last as long as the page.
    unstored: RwSignal<Vec<Prediction>>,
    student: RwSignal<String>,
    /// Whether the next printout is of the predictions.
    is_handed_in: RwSignal<bool>,
}

impl Predictions {
    pub fn new() -> Self {
        let predictions = Self {
            changed: Trigger::new(),
            unstored: RwSignal::default(),
            student: RwSignal::new(stored(NAME_KEY).unwrap_or_default()),
            is_handed_in: RwSignal::new(false),
        };
        window_event_listener(ev::storage, move |_| predictions.changed.notify());
        window_event_listener(ev::afterprint, move |_| predictions.is_handed_in.set(false));
        window_event_listener(ev::beforeunload, move |event| {
            if !predictions.unstored.read_untracked().is_empty() {
                event.prevent_default();
            }
        });
        predictions
    }

    fn all(self) -> Vec<Prediction> {
        self.changed.track();
        let mut all = self.unstored.get();
        for (key, text) in stored_under(KEY) {
            let is_newest = all.iter().all(|other| other.key() != key);
            all.extend(
                serde_json::from_str::<Prediction>(&text)
                    .ok()
                    .filter(|read| is_newest && read.format == FORMAT),
            );
        }
        all.sort_by(|a, b| a.rank().cmp(&b.rank()));
        all
    }

    /// Keeps `prediction`, or forgets it if its answer is empty.
    fn keep(self, prediction: Prediction) {
        let key = prediction.key();
        self.unstored.write().retain(|other| other.key() != key);
        if prediction.answer.trim().is_empty() {
            unstore(&key);
        } else if !serde_json::to_string(&prediction).is_ok_and(|text| store(&key, &text)) {
            self.unstored.write().push(prediction);
        }
        self.changed.notify();
    }

    /// The box for the answer to `blank`, whose `question` may still be waiting for its numbers.
    pub fn field(self, blank: Prediction, question: impl Fn() -> String + 'static) -> AnyView {
        let key = blank.key();
        let kept =
            Memo::new(move |_| self.all().into_iter().find(|other| other.key() == key).map(|own| own.answer));
        let node = NodeRef::<leptos::html::Textarea>::new();
        // What is typed is never rewritten, not even while it is only spaces.
        Effect::new(move || {
            let kept = kept.get().unwrap_or_default();
            node.get()
                .filter(|node| node.value().trim() != kept.trim())
                .into_iter()
                .for_each(|node| node.set_value(&kept));
        });
        let input = move |event| {
            self.keep(Prediction {
                question: question(),
                answer: event_target_value(&event),
                ..blank.clone()
            })
        };
        view! {
            <textarea class="prediction" node_ref=node rows="2" maxlength=LONGEST aria-label="Your prediction"
                placeholder="Type your prediction. It is kept on this device." on:input=input></textarea>
            <p class="note warning" hidden=move || self.unstored.read().is_empty()>
                "This browser's storage is full or blocked, so hand your predictions in before you leave the page."
            </p>
        }
        .into_any()
    }

    fn title(self) -> String {
        match self.student.read().trim() {
            "" => "Predictions".into(),
            name => format!("Predictions of {name}"),
        }
    }

    fn list(self) -> AnyView {
        let entry = |prediction: Prediction| {
            view! { <li><h3>{prediction.heading()}</h3><p class="quiet">{prediction.question}</p><p class="answer">{prediction.answer}</p></li> }
        };
        view! { <ul class="predictions">{self.all().into_iter().map(entry).collect_view()}</ul> }.into_any()
    }

    fn as_text(self) -> String {
        let entry = |own: &Prediction| {
            format!("\n{}\nQuestion: {}\nPrediction: {}\n", own.heading(), own.question, own.answer.trim())
        };
        format!("{}\n{}", self.title(), self.all().iter().map(entry).collect::<String>())
    }

    /// What is printed in place of the page, while they are handed in on paper.
    pub fn on_paper(self) -> Option<AnyView> {
        self.is_handed_in
            .get()
            .then(|| view! { <div class="paper"><h1>{self.title()}</h1>{self.list()}</div> }.into_any())
    }

    /// The button that hands them in.
    pub fn hand_in(self, class: &'static str) -> AnyView {
        dialog_button("Hand in…", class, "Your predictions", move |closer| self.sheet(closer))
    }

    fn sheet(self, closer: Closer) -> AnyView {
        let is_empty = move || self.all().is_empty();
        let name = move |event| {
            self.student.set(event_target_value(&event));
            store(NAME_KEY, &self.student.read());
        };
        let save =
            move |_| _ = download("predictions.txt", "text/plain;charset=utf-8", self.as_text().as_bytes());
        let to_paper = move |_| {
            self.is_handed_in.set(true);
            print(closer);
        };
        // On a shared computer the next student starts afresh. Until the dialog closes, that can be undone.
        let cleared = RwSignal::new(Vec::new());
        let clear = move |_| {
            cleared.set(self.all());
            cleared.get().into_iter().for_each(|own| self.keep(Prediction { answer: String::new(), ..own }));
        };
        let bring_back =
            move |_| std::mem::take(&mut *cleared.write()).into_iter().for_each(|own| self.keep(own));
        view! {
            <div class="copyable"><label>"Your name" <input type="text" maxlength="100" prop:value=self.student on:input=name /></label></div>
            <div class="actions">
                <button class="primary" disabled=is_empty on:click=save>"Save as one file"</button>
                <button disabled=is_empty on:click=to_paper>"Print"</button>
                <button class="plain" data-once hidden=is_empty on:click=clear>"Clear them all"</button>
                <button class="plain" data-once hidden=move || cleared.read().is_empty() on:click=bring_back>"Bring them back"</button>
            </div>
            <p class="quiet" hidden=move || !is_empty()>"There are none yet. Each step of a lesson has a box for one."</p>
            {move || self.list()}
        }
        .into_any()
    }
}
