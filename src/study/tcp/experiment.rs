//! Which runs to make for a question, and whether they are within the limits.

use std::sync::Arc;

use super::measures::{self, Measure};
use super::question::{Case, Question};
use super::search::{self, Tried};
use crate::model::sawtooth::buffer_for_many;
use crate::network::tcp::Length;
use crate::numerics::Rng;
use crate::numerics::slices::sorted_by;
use crate::simulate::Batch;
use crate::simulate::repeats::{Experiment, Results};
use crate::study::kit::clock::span;
use crate::study::kit::*;

/// The most packets of one run, and of all together.
const MOST_IN_A_RUN: f64 = 1e8;
const MOST_IN_ALL: f64 = 4e9;
/// What one packet costs in the steps of other simulations.
pub(super) const STEPS_PER_PACKET: f64 = 5.0;

/// A case with its own room, or with so many packets that a search tries.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub(super) case: usize,
    pub(super) packets: Option<f64>,
}

impl Setting {
    const CASE_SHIFT: u32 = 25;

    pub(super) fn number(self) -> u32 {
        (self.case as u32) << Self::CASE_SHIFT | self.packets.map_or(0, |packets| packets as u32 + 1)
    }

    fn of(number: u32) -> Self {
        let packets = (number % (1 << Self::CASE_SHIFT)).checked_sub(1).map(f64::from);
        Self { case: (number >> Self::CASE_SHIFT) as usize, packets }
    }

    pub(super) fn applied(self, question: &Question) -> Case {
        let case = &question.cases[self.case];
        self.packets.map_or_else(|| case.clone(), |packets| case.with(packets))
    }
}

/// What the `results` have of the search for case `case`.
pub(super) fn tried<'a>(question: &'a Question, case: usize, results: &Results) -> Tried<'a> {
    let own = results.settings().map(Setting::of).filter(|setting| setting.case == case);
    let sizes: Vec<_> = own
        .filter_map(|setting| Some((setting.packets?, Measure::Utilisation.of(results.at(setting.number())))))
        .collect();
    Tried { case: &question.cases[case], sizes: sorted_by(&sizes, |(size, _)| *size) }
}

/// The settings that the search for case `case` wants now. It takes a step only when all before have all their runs.
pub(super) fn searching(question: &Question, case: usize, results: &Results) -> Vec<Setting> {
    let tried = tried(question, case, results);
    let curve = if question.swept.is_none() { search::curve(tried.case) } else { Vec::new() };
    let setting = |packets: f64| Setting { case, packets: Some(packets) };
    let begun = grid::whole(curve.into_iter().chain(tried.sizes.iter().map(|(size, _)| *size)));
    let open: Vec<Setting> =
        begun.into_iter().map(setting).filter(|setting| !results.is_done(setting.number())).collect();
    if open.is_empty() { tried.next().map(setting).into_iter().collect() } else { open }
}

/// The next step of the search for case `case` while that has only first runs, if it has no curve. Such a search says
/// nothing until it has come near its answer, and one run for each step gets there soonest.
pub(super) fn roughly_searching(question: &Question, case: usize, results: &Results) -> Option<Setting> {
    let tried = tried(question, case, results);
    let setting = |packets: f64| Setting { case, packets: Some(packets) };
    let is_rough = tried.sizes.iter().all(|(size, _)| results.at(setting(*size).number()).len() == 1);
    tried.next().filter(|_| is_rough).map(setting)
}

/// The runs of a question, each for a `share` of its proper length.
pub(super) struct Runs {
    question: Arc<Question>,
    share: f64,
}

impl Runs {
    pub(super) fn new(question: &Arc<Question>, share: f64) -> Self {
        Self { question: Arc::clone(question), share }
    }

    /// About the packets of one run at each setting of `case`.
    fn work_for(&self, case: &Case) -> f64 {
        let at_guess = || case.with(search::guess(case)).work();
        match (self.question.seeks, &self.question.swept) {
            (false, _) => case.work(),
            (true, Some(_)) => search::TRIES_ALONE * at_guess(),
            (true, None) => {
                let of_curve: f64 = search::curve(case).into_iter().map(|size| case.with(size).work()).sum();
                of_curve + search::TRIES_BESIDE_CURVE * at_guess()
            }
        }
    }

    /// Refuses work past the limits.
    pub(super) fn check(&self) -> Result<()> {
        let question = &*self.question;
        for case in &question.cases {
            check_run(
                question,
                &if question.seeks { case.with(search::ends(case).1) } else { case.clone() },
            )?;
        }
        let of_one = self.steps_of_all() / STEPS_PER_PACKET;
        let cause = || {
            format!(
                "would make about {} packets in all, and the limit is {}",
                text::number(units::round_up(of_one * question.runs as f64, 2), 2),
                text::number(MOST_IN_ALL, 1)
            )
        };
        require(
            of_one <= MOST_IN_ALL,
            question.swept.as_ref().map_or("link", |swept| swept.param.key),
            || format!("{}; give fewer points, a slower link or a shorter duration", cause()),
        )?;
        require(of_one * question.runs as f64 <= MOST_IN_ALL, "runs", || {
            format!("{}; give at most {}, or ask for fewer points", cause(), (MOST_IN_ALL / of_one).floor())
        })
    }
}

/// Refuses a `case` whose one run is past the limit.
pub(super) fn check_run(question: &Question, case: &Case) -> Result<()> {
    let (scenario, length) = (&case.scenario, case.length());
    if case.work() <= MOST_IN_A_RUN {
        return Ok(());
    }
    let made = format!(
        "{}, which is about {} packets, and the limit is {}",
        span(length.whole()),
        text::number(units::round_up(case.work(), 2), 2),
        text::number(MOST_IN_A_RUN, 1)
    );
    let is_warm_up_longer = length.warm_up > length.measured;
    let (key, given) = if is_warm_up_longer { ("warmup", case.warm_up) } else { ("duration", case.duration) };
    if given.is_some() {
        let most = span(units::round_down(MOST_IN_A_RUN / scenario.packets_per_second(), 2));
        return Err(Error::new(
            key,
            format!("makes a run of {made}; keep the run, with its warm-up, to {most}"),
        ));
    }
    let is_deep = !question.seeks && scenario.standing_queue() > 2.0 * scenario.product();
    let (key, remedy) = match scenario.flows() {
        None => ("link", "lower it, or give smaller sizes"),
        Some(_) if is_deep => (question.room_key, "lower it, or raise flows"),
        Some(_) => ("link", "lower it, lower rtt, or raise flows"),
    };
    let rule = match scenario.flows().filter(|_| question.seeks && !case.is_policed()) {
        Some(flows) => {
            let packets = units::round_up(buffer_for_many(scenario.product(), flows as f64), 2).ceil();
            format!(". The rule of thumb gives a buffer of {}", text::counted(packets, "packet"))
        }
        None => String::new(),
    };
    Err(Error::new(
        key,
        format!("needs a run of {made}. A shorter one would not reach the steady state; {remedy}{rule}"),
    ))
}

impl Experiment for Runs {
    fn wanted(&self, results: &Results) -> Vec<u32> {
        let of_case = |case: usize| {
            if self.question.seeks {
                searching(&self.question, case, results)
            } else {
                vec![Setting { case, packets: None }]
            }
        };
        (0..self.question.cases.len()).flat_map(of_case).map(Setting::number).collect()
    }

    fn scouted(&self, results: &Results) -> Vec<u32> {
        let question = &*self.question;
        if question.seeks && question.swept.is_some() {
            let steps =
                (0..question.cases.len()).filter_map(|case| roughly_searching(question, case, results));
            return steps.map(Setting::number).collect();
        }
        let mut first = self.wanted(&Results::none());
        first.retain(|setting| results.at(*setting).is_empty());
        first
    }

    fn steps(&self, setting: u32) -> f64 {
        STEPS_PER_PACKET * Setting::of(setting).applied(&self.question).work()
    }

    fn steps_of_all(&self) -> f64 {
        STEPS_PER_PACKET * self.question.cases.iter().map(|case| self.work_for(case)).sum::<f64>()
    }

    fn run(&self, setting: u32, rng: &mut Rng) -> Batch {
        let case = Setting::of(setting).applied(&self.question);
        let Length { warm_up, measured, patience } = case.length();
        let length = Length { warm_up: self.share * warm_up, measured: self.share * measured, patience };
        // A run that cannot fetch its packets has no samples, and the report says so.
        let Ok(readings) = case.scenario.measure(length, rng) else {
            return Batch { samples: Vec::new(), steps: 0.0 };
        };
        Batch {
            samples: measures::samples(&case.scenario, &readings),
            steps: STEPS_PER_PACKET * readings.work,
        }
    }
}
