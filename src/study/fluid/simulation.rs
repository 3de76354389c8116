//! Which estimator each fluid study simulates with, and at which levels.

use std::f64::consts::LN_10;

use crate::model::fluid::Queue;
use crate::simulate::Estimator;
use crate::simulate::fluid::{Ladder, Loynes, Siegmund};
use crate::study::kit::simulation::{add_points, beside_tail, choose, choose_promising};
use crate::study::kit::*;
use crate::traffic::OnOff;

/// On a long sweep, plain simulation is spent on probabilities above this power of ten.
pub(super) const PLAINLY_SEEN: f64 = -3.5;

/// Simulates one source's buffer at some of the report's levels. The `exact` curve only guides their choice.
pub(crate) fn simulate_queue(job: &mut Job, report: &mut Report, queue: &Queue, exact: &Tail) -> Result<()> {
    let x = &report.columns[0].values;
    let mut places = choose(0..x.len());
    let chosen = places.len();
    let Some(estimator) = importance_sampler(queue, x, &mut places)? else {
        let places = choose_promising(x.len(), |place| exact.ln[place] / LN_10 >= PLAINLY_SEEN);
        let source = OnOff { peak: queue.up + queue.down, periods: queue.source().clone() };
        simulate_link(job, report, vec![(source, 1)], queue.down, places);
        return Ok(());
    };
    if places.len() < chosen {
        report.warn(format!(
            "The simulation leaves out {} of its {chosen} levels: there the probability is too small for a \
             computer's numbers, or one overflow takes too many on periods to follow.",
            chosen - places.len()
        ));
    }
    if places.is_empty() {
        add_points(report, "tail", None, &[], &[]);
    } else {
        job.simulate(estimator, beside_tail("tail", places));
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
    if off.is_exponential() {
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

/// Simulates the buffer itself, at those `places` among the report's levels.
pub(crate) fn simulate_link(
    job: &mut Job,
    report: &mut Report,
    sources: Vec<(OnOff, u32)>,
    link: f64,
    places: Vec<usize>,
) {
    let x = &report.columns[0].values;
    let Some(loynes) = Loynes::new(sources, link, places.iter().map(|&place| x[place]).collect()) else {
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
    job.simulate(Box::new(loynes), Box::new(show_best));
}
