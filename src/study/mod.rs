//! Studies: each answers one question, from a link's keys to a [`Report`].
//!
//! A family of studies has a folder, whose `mod.rs` is its first study. Families share only what is in `kit`.

mod bucket;
mod buffer;
mod declaration;
mod fluid;
mod gaussian;
mod job;
mod kit;
mod laws;
mod many_sources;
mod plan;
mod preset;
mod replay;
mod servers;
mod stairwave;
mod tcp;
mod trace;

pub use declaration::{MAP_KEYS, Preset, Study, VIEW_KEYS};
pub use job::Job;
pub use kit::rounds::Simulation;
pub use kit::trace_terms::{self, TRACE};

use crate::error::{Error, Result, quoted, require};
use crate::link::Link;
use crate::param::{Values, fields};
use crate::report::Report;
use crate::text::either;

type Run = fn(&Values, &mut Job) -> Result<Report>;

/// The study that the page's bare address opens.
pub static FIRST: &Study = &stairwave::STUDY;

/// Lists the studies' modules. Each has a `static STUDY` and a `fn run`. The two are kept apart so that
/// the page, which needs only the declarations, links none of the mathematics.
macro_rules! studies {
    ($($($module:ident)::+,)*) => {
        /// Every study, in the order of the page's menu.
        pub static STUDIES: &[&Study] = &[$(&$($module)::+::STUDY),*];
        static RUNS: &[Run] = &[$($($module)::+::run),*];
    };
}

studies! {
    replay,
    bucket,
    plan,
    trace,
    tcp,
    servers,
    stairwave,
    stairwave::buffer,
    stairwave::separation,
    stairwave::sum,
    fluid,
    fluid::mux,
    many_sources,
    many_sources::acceptance,
    buffer,
    buffer::alpha,
    buffer::size,
    buffer::length,
    gaussian,
    gaussian::time_scale,
    gaussian::smoothing,
    gaussian::multiplex,
    gaussian::region,
    laws,
    laws::paths,
}

fn place(name: &str) -> Result<usize> {
    STUDIES.iter().position(|study| study.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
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

/// The link with which the page's menu opens `study`. A link that leaves keys out keeps their released defaults, so
/// the studies whose best start is another open on their first preset: loss for the planner, and the exact tail.
pub fn opening(study: &Study) -> Link {
    let starts_elsewhere = [plan::STUDY.name, fluid::mux::STUDY.name].contains(&study.name);
    let preset = study.presets.first().filter(|_| starts_elsewhere);
    preset.map_or_else(|| Link::to(study.name), |preset| study.preset_link(preset))
}

/// Computes the formulas of `link`, and sets up its simulation if it has one.
pub fn start(link: &Link, job: &mut Job) -> Result<(Report, Option<Simulation>)> {
    let place = place(&link.study)?;
    start_with(STUDIES[place], RUNS[place], link, job)
}

/// As [`start`], for [`FIRST`] alone. A program that calls only this links no other study.
pub fn start_first(link: &Link, job: &mut Job) -> Result<(Report, Option<Simulation>)> {
    require(link.study == FIRST.name, "study", || format!("must be {} here", FIRST.name))?;
    start_with(FIRST, stairwave::run, link, job)
}

fn start_with(study: &Study, run: Run, link: &Link, job: &mut Job) -> Result<(Report, Option<Simulation>)> {
    let values = study.read(link)?;
    job.read_goal(&values);
    job.link = study.complete(link);
    VIEW_KEYS.iter().for_each(|key| job.link.remove(key));
    let outcome = run(&values, job);
    let simulation = job.simulation.take();
    let mut report = outcome?;
    report.link = study.complete(link).to_string();
    report.is_sketch = job.is_sketch();
    Ok((report, simulation))
}

/// `report`, which is that of `link`, with what is to be said of how `link` is written: which keys play no part,
/// and how unusual values were read. Every program adds this last, so that the workers need not carry it.
pub fn annotated(mut report: Report, link: &Link) -> Report {
    let Ok(study) = find(&link.study) else { return report };
    for param in study.idle(link) {
        let condition = param.condition().unwrap_or_default();
        report.warn(format!("The key {} plays no part here: it {condition}.", param.key));
    }
    for field in fields::all(study.params, link) {
        if let Some(reading) = field.reading() {
            let text = reading.in_report(&field.title, field.text());
            if reading.is_doubtful() { report.warn(text) } else { report.note(text) }
        }
    }
    report
}

/// Runs `link` to its end, telling `job` how far it is.
pub fn run(link: &Link, job: &mut Job) -> Result<Report> {
    let (mut report, simulation) = start(link, job)?;
    if let Some(mut simulation) = simulation {
        simulation.finish(job);
        report = simulation.conclude(&report);
    }
    Ok(annotated(report, link))
}
