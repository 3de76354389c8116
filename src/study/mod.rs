//! Studies: each answers one question, from a link's keys to a [`Report`].

mod acceptance;
mod buffer;
mod buffer_accuracy;
mod buffer_alpha;
mod buffer_length;
mod buffer_parts;
mod buffer_simulation;
mod buffer_size;
mod buffer_work;
mod covariance_terms;
mod declaration;
mod fluid;
mod fluid_mux;
mod fluid_report;
mod fluid_simulation;
mod gaussian;
mod gaussian_report;
mod gaussian_simulation;
mod gaussian_traces;
mod job;
mod law_terms;
mod laws;
mod loss_curve;
mod multiplex;
mod paths;
mod plan;
mod region;
mod simulation;
mod smoothing;
mod source_classes;
mod stairwave;
mod stairwave_buffer;
mod stairwave_separation;
mod stairwave_sum;
mod time_scale;
mod trace;
mod trace_actions;
mod trace_memory;
mod trace_memory_charts;
mod trace_rate;
mod trace_tails;
mod trace_terms;
#[cfg(test)]
mod trace_tests;

pub use declaration::{Preset, Study, VIEW_KEYS};
pub use job::Job;
pub use simulation::Simulation;
pub use trace_terms::TRACE;
pub(crate) use trace_terms::trace_options;

use crate::error::{Error, Result};
use crate::link::{Link, quoted};
use crate::param::Values;
use crate::report::Report;
use crate::text::either;

/// Lists the studies' modules. Each has a `static STUDY` and a `fn run`. The two are kept apart so that
/// the page, which needs only the declarations, links none of the mathematics.
macro_rules! studies {
    ($($module:ident,)*) => {
        /// Every study, in the order of the page's menu. The first is the page's first screen.
        pub static STUDIES: &[&Study] = &[$(&$module::STUDY),*];
        static RUNS: &[fn(&Values, &mut Job) -> Result<Report>] = &[$($module::run),*];
    };
}

studies! {
    // One line for each study.
    stairwave,
    stairwave_buffer,
    stairwave_separation,
    stairwave_sum,
    fluid,
    fluid_mux,
    loss_curve,
    acceptance,
    buffer,
    buffer_alpha,
    buffer_size,
    buffer_length,
    gaussian,
    time_scale,
    smoothing,
    multiplex,
    region,
    trace,
    laws,
    paths,
    plan,
}

fn place(name: &str) -> Result<usize> {
    STUDIES.iter().position(|study| study.name == name).ok_or_else(|| {
        let known = either(STUDIES.iter().map(|study| study.name));
        match name {
            "" => Error::new("study", format!("the link names none; start it with {known}")),
            _ => Error::new("study", format!("{} is not a study; use {known}", quoted(name))),
        }
    })
}

/// The study called `name`.
pub fn find(name: &str) -> Result<&'static Study> {
    Ok(STUDIES[place(name)?])
}

/// Computes the formulas of `link`, and sets up its simulation if it has one.
pub fn start(link: &Link, job: &mut Job) -> Result<(Report, Option<Simulation>)> {
    let place = place(&link.study)?;
    let study = STUDIES[place];
    let outcome = RUNS[place](&study.read(link)?, job);
    let simulation = job.simulation.take();
    let mut report = outcome?;
    report.link = study.complete(link).to_string();
    Ok((report, simulation))
}

/// Runs `link` to its end, telling `job` how far it is.
pub fn run(link: &Link, job: &mut Job) -> Result<Report> {
    let (report, simulation) = start(link, job)?;
    let Some(mut simulation) = simulation else { return Ok(report) };
    simulation.finish(job);
    Ok(simulation.conclude(&report))
}
