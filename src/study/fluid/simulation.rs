//! Which estimator each fluid study simulates with, and at which levels.

use std::f64::consts::LN_10;

use crate::error::Result;
use crate::law::Shape;
use crate::model::fluid::Queue;
use crate::param::Values;
use crate::report::Report;
use crate::simulate::Estimator;
use crate::simulate::fluid::{Ladder, Loynes, Siegmund};
use crate::study::Job;
use crate::study::kit::simulation::{add_points, beside_tail, choose, choose_promising};
use crate::study::kit::tail::Tail;
use crate::text;
use crate::traffic::OnOff;

/// On a long sweep, plain simulation is spent on probabilities above this power of ten.
const PLAINLY_SEEN: f64 = -3.5;

/// Simulates one source's buffer at some of the levels `x`. The `exact` curve only guides their choice.
pub(crate) fn simulate_queue(
    queue: &Queue,
    (x, exact): (&[f64], &Tail),
    values: &Values,
    job: &mut Job,
    report: &mut Report,
) -> Result<()> {
    let mut places = choose(0..x.len());
    let chosen = places.len();
    let Some(estimator) = importance_sampler(queue, x, &mut places)? else {
        let places = choose_promising(x.len(), |place| exact.ln[place] / LN_10 >= PLAINLY_SEEN);
        let (up, down) = (values.number("up"), values.number("down"));
        let source = OnOff { peak: up + down, periods: queue.source().clone() };
        simulate_link(vec![(source, 1)], down, (x, places), values, job, report);
        return Ok(());
    };
    if places.len() < chosen {
        report.warn(format!(
            "The simulation leaves out {} of its {chosen} levels: there the probability underflows, or one \
             overflow takes too many on periods to follow.",
            chosen - places.len()
        ));
    }
    if places.is_empty() {
        add_points(report, "tail", None, &[], &[]);
    } else {
        job.simulate(values, estimator, beside_tail("tail", places));
    }
    Ok(())
}

/// An estimator for rare overflows, if one suits the laws. Then `places` keeps the levels that it can reach.
fn importance_sampler(
    queue: &Queue,
    x: &[f64],
    places: &mut Vec<usize>,
) -> Result<Option<Box<dyn Estimator>>> {
    let (on, off) = (queue.source().on().with_mean(1.0)?, queue.source().off());
    let level = |place: &usize| x[*place] / queue.mean_rise();
    if is_exponential(off.shape()) {
        let mut ladder = Ladder::new(on, queue.load(), queue.p_nonempty());
        places.retain(|place| ladder.try_add(level(place)));
        return Ok(Some(Box::new(ladder)));
    }
    let Some(mut siegmund) = Siegmund::new(&on, &off.with_mean(1.0 / queue.load())?, queue.p_nonempty())
    else {
        return Ok(None);
    };
    places.retain(|place| siegmund.try_add(level(place)));
    Ok(Some(Box::new(siegmund)))
}

fn is_exponential(shape: Shape) -> bool {
    matches!(
        shape,
        Shape::Exp
            | Shape::Erlang { k: 1 }
            | Shape::Weibull { shape: 1.0 }
            | Shape::Tpt { phases: Some(1), .. }
    )
}

/// Simulates the buffer itself, at those `places` among the levels `x`.
pub(crate) fn simulate_link(
    classes: Vec<(OnOff, u32)>,
    link: f64,
    (x, places): (&[f64], Vec<usize>),
    values: &Values,
    job: &mut Job,
    report: &mut Report,
) {
    let Some(loynes) = Loynes::new(classes, link, places.iter().map(|&place| x[place]).collect()) else {
        add_points(report, "tail", None, &[], &[]);
        return report.warn(format!(
            "This is not simulated: that takes at most {} sources, with mean times and net rates within a \
             factor of about 10⁹ of each other.",
            text::count(Loynes::MOST_SOURCES)
        ));
    };
    report.note(
        "This is plain simulation, which cannot see rare overflows. Its intervals are widened for backlogs \
         older than its runs, which long tails make common.",
    );
    let levels = places.len();
    let show = beside_tail("tail", places);
    let show_best = move |report: &mut Report, all: &[_]| show(report, &Loynes::best(all, levels));
    job.simulate(values, Box::new(loynes), Box::new(show_best));
}
