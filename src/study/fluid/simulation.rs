//! Which estimator each fluid study simulates with, and at which levels.

use super::report::Curve;
use crate::error::Result;
use crate::law::Shape;
use crate::model::fluid::Queue;
use crate::param::Values;
use crate::report::Report;
use crate::simulate::fluid::{Ladder, Loynes, Sources};
use crate::study::Job;
use crate::study::simulation::{beside_tail, choose};
use crate::text;

/// On a long sweep, plain simulation is spent on probabilities above this power of ten.
const PLAINLY_SEEN: f64 = -3.5;

/// Simulates one source's buffer at some of the levels `x`. The `exact` curve only guides their choice.
pub(crate) fn simulate_queue(
    queue: &Queue,
    (x, exact): (&[f64], &Curve),
    values: &Values,
    job: &mut Job,
    report: &mut Report,
) -> Result<()> {
    let (on, off) = (queue.source().on(), queue.source().off());
    let mut places = choose(0..x.len());
    if !is_exponential(off.shape()) {
        let seen = choose((0..x.len()).filter(|&place| exact.0[place] >= PLAINLY_SEEN));
        if places.len() < x.len() && !seen.is_empty() {
            places = seen;
        }
        let (up, down) = (values.number("up"), values.number("down"));
        let source = Sources { on: on.clone(), off: off.clone(), count: 1, peak: up + down };
        simulate_link(vec![source], down, (x, places), values, job, report);
        return Ok(());
    }
    let mut ladder = Ladder::new(on.with_mean(1.0)?, queue.load(), queue.p_nonempty());
    let chosen = places.len();
    places.retain(|&place| ladder.try_add(x[place] / queue.mean_rise()));
    if places.len() < chosen {
        report.warn(format!(
            "The simulation leaves out {} of its {chosen} levels: there the probability underflows, or one \
             overflow takes too many on periods to follow.",
            chosen - places.len()
        ));
    }
    if !places.is_empty() {
        job.simulate(values, Box::new(ladder), beside_tail("tail", places));
    }
    Ok(())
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
    classes: Vec<Sources>,
    link: f64,
    (x, places): (&[f64], Vec<usize>),
    values: &Values,
    job: &mut Job,
    report: &mut Report,
) {
    let Some(loynes) = Loynes::new(classes, link, places.iter().map(|&place| x[place]).collect()) else {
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
