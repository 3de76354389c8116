//! Runs links in workers, one link at a time, so that the newest input wins.
//!
//! The first worker computes the formulas and keeps the state of a simulation or a map. Workers share no memory, so
//! the engine carries each round's tasks to the whole pool, and their batches back to the first. A worker that
//! lacks a file's reading waits while a reader makes it.

mod errand;
mod round;
mod worker;

use std::time::Duration;

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::protocol::{Chore, Reply, Request, Sealed};
use stairwave::{Report, Result, map, study};

pub use self::errand::Errand;
use self::round::Round;
use self::worker::{Program, Worker, has_starter};
use crate::files::Files;

/// How long an outdated job may go on, in milliseconds. Letting short jobs finish keeps the curve moving
/// during a drag; a longer one is cancelled by replacing its worker.
const PATIENCE: f64 = 250.0;
/// How long the first round waits, so that a drag moves the formulas or the coarsest map alone.
const PAUSE: f64 = 120.0;
/// Each worker holds its own copy of a trace, which limits the pool.
const MOST_WORKERS: usize = 8;

/// What became of a link.
pub enum Event {
    Progress(f64),
    /// A coarse report, while the whole one is computed.
    Sketch(Report),
    /// The report while its simulation or its map goes on, and the share of that done.
    Interim(Report, f64),
    Done(Result<Report>),
    /// A worker died on it, and has been replaced.
    Died,
    /// The code of its study could not be downloaded.
    Unfetched,
}

/// A worker, and what it is doing.
struct Seat {
    worker: Worker,
    program: Program,
    /// The worker that reads a file for it, while it waits for that.
    reader: Option<Worker>,
    /// When it was given its request, until its last reply.
    busy_since: Option<f64>,
    /// The part of the round that it was last given.
    part: usize,
    /// The edition of the files that it has.
    edition: u32,
}

#[derive(Default)]
struct State {
    seats: [Option<Seat>; MOST_WORKERS],
    /// The link in the workers.
    running: Option<String>,
    /// The link to run next.
    waiting: Option<String>,
    /// The running link, between its sketch and its whole run.
    sketched: Option<String>,
    round: Option<Round>,
    /// When the running link's rounds may start, once it has any.
    rounds_from: Option<f64>,
    stopping: bool,
}

impl State {
    fn busy_since(&self, place: usize) -> Option<f64> {
        self.seats[place].as_ref()?.busy_since
    }

    /// Drops the round, and the busy workers from `first` on.
    fn abandon(&mut self, first: usize) {
        self.round = None;
        self.seats[first..].iter_mut().for_each(|seat| drop(seat.take_if(|seat| seat.busy_since.is_some())));
    }
}

#[derive(Clone, Copy)]
pub struct Engine {
    state: StoredValue<State, LocalStorage>,
    files: Files,
    sketches: bool,
    tell: Callback<(String, Event)>,
}

impl Engine {
    /// An engine that passes each event, with its link, to `tell`.
    pub fn new(tell: impl Fn(String, Event) + Send + Sync + 'static) -> Self {
        Self {
            state: StoredValue::new_local(State::default()),
            files: expect_context(),
            sketches: false,
            tell: Callback::new(move |(link, event)| tell(link, event)),
        }
    }

    /// Has slow studies give a coarse report first. A drag then computes nothing but those.
    pub fn sketching(self) -> Self {
        Self { sketches: true, ..self }
    }

    /// Runs `link` in place of whatever was asked before.
    pub fn run(self, link: String) {
        let mut state = self.state.write_value();
        state.waiting = Some(link);
        state.abandon(1);
        drop(state);
        self.advance();
    }

    /// Stops all work.
    pub fn cancel(self) {
        let mut state = self.state.write_value();
        (state.waiting, state.running) = (None, None);
        state.abandon(0);
    }

    /// Ends the simulation or the map with what it has so far, and tells whether one was under way. That waits for the
    /// first worker's tasks, so to be asked again means that those take too long, and then it tells that none was.
    pub fn stop_rounds(self) -> bool {
        let mut state = self.state.write_value();
        let is_under_way = state.running.is_some() && state.waiting.is_none() && state.rounds_from.is_some();
        state.stopping = is_under_way && !state.stopping;
        let stopping = state.stopping;
        drop(state);
        self.advance();
        stopping
    }

    /// Gives out whatever work can start now.
    fn advance(self) {
        let Some(mut state) = self.state.try_write_value() else { return };
        let now = js_sys::Date::now();
        let wait_until = |time: f64| {
            if time > now {
                set_timeout(
                    move || self.advance(),
                    Duration::from_millis((time - now).min(PATIENCE) as u64 + 1),
                );
            }
            time > now
        };
        let (first_busy_since, sketched) = (state.busy_since(0), state.sketched.take());
        if let Some(link) = state.waiting.clone() {
            if !first_busy_since.is_some_and(|since| wait_until(since + PATIENCE)) {
                state.abandon(0);
                (state.running, state.rounds_from, state.stopping) = (state.waiting.take(), None, false);
                self.send(
                    &mut state,
                    0,
                    if self.sketches { Request::Sketch(link) } else { Request::Run(link) },
                );
            }
        } else if let Some(link) = sketched {
            self.send(&mut state, 0, Request::Run(link));
        } else if state.stopping {
            if first_busy_since.is_none() && state.round.is_some() {
                state.abandon(1);
                self.send(&mut state, 0, Request::Stop);
            }
        } else if let Some(round) = state.round.take_if(|round| round.is_complete()) {
            self.send(&mut state, 0, Request::Merge(round.into_batches()));
        } else if !state.rounds_from.is_some_and(wait_until) {
            self.hand_out(&mut state);
        }
    }

    fn hand_out(self, state: &mut State) -> Option<()> {
        for place in 0..pool_size() {
            if state.busy_since(place).is_none() {
                let (link, (part, tasks)) = (state.running.clone()?, state.round.as_mut()?.take()?);
                self.send(state, place, Request::Work(link, tasks)).part = part;
            }
        }
        Some(())
    }

    fn send(self, state: &mut State, place: usize, request: Request) -> &mut Seat {
        let link = Link::salvage(state.running.as_deref().unwrap_or_default());
        let can_start = has_starter(&link.study)
            && !map::is_asked(&link)
            && !untrack(|| self.files.may_be_read_by(&link));
        let program = if can_start { Program::Starter } else { Program::Studies };
        // The first worker holds the state of the rounds, so it gives way only between links.
        let is_bound = place == 0 && !matches!(request, Request::Sketch(_) | Request::Run(_));
        state.seats[place].take_if(|seat| seat.program != program && !can_start && !is_bound);
        let seat = state.seats[place].get_or_insert_with(|| {
            let worker = Worker::start(program, move |reply| self.hear(place, reply));
            Seat { worker, program, reader: None, busy_since: None, part: 0, edition: 0 }
        });
        if let Some(stock) = self.files.since(&mut seat.edition) {
            seat.worker.send(&Request::Stock(stock));
        }
        seat.worker.send(&request);
        seat.busy_since = Some(js_sys::Date::now());
        seat
    }

    fn hear(self, place: usize, reply: Option<Reply>) {
        let Some(mut guard) = self.state.try_write_value() else { return };
        let state = &mut *guard;
        let (link, Some(seat)) = (state.running.clone(), &mut state.seats[place]) else { return };
        if matches!(reply, Some(Reply::Sketched(_) | Reply::Round(..) | Reply::Worked(_) | Reply::Done(_))) {
            seat.busy_since = None;
        }
        let annotated = |report: Sealed<Report>| {
            study::annotated(report.open(), &Link::salvage(link.as_deref().unwrap_or_default()))
        };
        let event = match reply {
            Some(Reply::Progress(done)) => state.rounds_from.is_none().then_some(Event::Progress(done)),
            Some(Reply::Unread(wanted)) => {
                let reader = Worker::start(Program::Reader, move |reply| self.hear(place, reply));
                return seat.reader.insert(reader).send(&Chore::Read(wanted));
            }
            Some(Reply::Read(reading)) => {
                if seat.reader.take().is_some() {
                    seat.worker.send(&Request::Resume(reading.clone()));
                }
                return self.files.shelve(reading);
            }
            Some(Reply::Sketched(report)) => {
                state.sketched = link.clone();
                Some(Event::Sketch(annotated(report)))
            }
            Some(Reply::Worked(batches)) => {
                if let Some(round) = &mut state.round {
                    round.give_back(seat.part, batches);
                }
                None
            }
            Some(Reply::Round(report, done, tasks)) => {
                state.rounds_from.get_or_insert(js_sys::Date::now() + PAUSE);
                state.round = Some(Round::new(tasks, pool_size()));
                Some(Event::Interim(annotated(report), done))
            }
            Some(Reply::Done(result)) => {
                // The user has come back to this link meanwhile, and a second run would show its sketch again.
                state.waiting.take_if(|waiting| !state.stopping && Some(&*waiting) == link.as_ref());
                Some(Event::Done(result.map(annotated)))
            }
            Some(Reply::Examined(_)) => None,
            lost @ (None | Some(Reply::Unfetched)) => {
                state.seats[place] = None;
                Some(if lost.is_some() { Event::Unfetched } else { Event::Died })
            }
        };
        if matches!(event, Some(Event::Done(_) | Event::Died | Event::Unfetched)) {
            state.running = None;
            state.abandon(0);
        }
        drop(guard);
        self.advance();
        if let Some(told) = link.zip(event) {
            self.tell.run(told);
        }
    }
}

fn pool_size() -> usize {
    (window().navigator().hardware_concurrency() as usize).clamp(1, MOST_WORKERS)
}
