//! Studies: each answers one question, from a link's keys to a [`Report`].
//!
//! A family of studies has a folder, whose `mod.rs` is its first study. Families share only what is in `kit`.

mod bucket;
mod buffer;
pub mod catalogue;
mod declaration;
mod fluid;
mod gaussian;
mod job;
mod kit;
mod laws;
mod many_sources;
mod packets;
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

use crate::error::{Error, Result, quoted};
use crate::link::Link;
use crate::param::{Values, fields};
use crate::report::Report;
use crate::text::either;

type Run = fn(&Values, &mut Job) -> Result<Report>;

/// The study that the front door shows, and that a link with keys but no study opens.
pub static FIRST: &Study = &stairwave::STUDY;

/// The studies of one folder. A program that runs only these links no other's mathematics.
pub struct Family(&'static [(&'static Study, Run)]);

/// Lists the families, each with its studies' modules. Each of those has a `static STUDY` and a `fn run`. The two
/// are kept apart so that the page, which needs only the declarations, links none of the mathematics.
macro_rules! studies {
    ($($family:ident: $($($module:ident)::+),+;)*) => {
        /// Every study, family by family.
        pub static STUDIES: &[&Study] = &[$($(&$($module)::+::STUDY),+),*];
        static ALL: Family = Family(&[$($((&$($module)::+::STUDY, $($module)::+::run)),+),*]);

        /// Each family by itself, under the name of its folder.
        impl Family {
            $(
                /// The studies in the folder of this name.
                pub const $family: Self = Self(&[$((&$($module)::+::STUDY, $($module)::+::run)),+]);
            )*
        }
    };
}

studies! {
    REPLAY: replay, bucket;
    PLAN: plan;
    TRACE: trace;
    TCP: tcp;
    SERVERS: servers;
    STAIRWAVE: stairwave, stairwave::buffer, stairwave::separation, stairwave::sum;
    FLUID: fluid, fluid::mux;
    MANY_SOURCES: many_sources, many_sources::acceptance;
    BUFFER: buffer, buffer::alpha, buffer::size, buffer::length;
    GAUSSIAN: gaussian, gaussian::time_scale, gaussian::smoothing, gaussian::multiplex, gaussian::region;
    LAWS: laws, laws::paths;
    PACKETS: packets;
}

impl Family {
    /// The names of its studies.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.0.iter().map(|(study, _)| study.name)
    }

    /// As [`start`], for a link to one of its own studies.
    pub fn start(&self, link: &Link, job: &mut Job) -> Result<(Report, Option<Simulation>)> {
        let found = self.0.iter().find(|(study, _)| study.name.eq_ignore_ascii_case(&link.study));
        let (study, run) = found.ok_or_else(|| unknown(&link.study, self.names()))?;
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
}

fn unknown(name: &str, known: impl Iterator<Item = &'static str>) -> Error {
    let known = either(known);
    match name {
        "" => Error::new("study", format!("the address names none; start it with {known}")),
        _ => Error::new("study", format!("{} is not a study; use {known}", quoted(name))),
    }
}

/// The study called `name`.
pub fn find(name: &str) -> Result<&'static Study> {
    let found = STUDIES.iter().find(|study| study.name.eq_ignore_ascii_case(name));
    found.copied().ok_or_else(|| unknown(name, STUDIES.iter().map(|study| study.name)))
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
    ALL.start(link, job)
}

/// `report`, which is that of `link`, with what is to be said of how `link` is written: which keys play no part,
/// and how unusual values were read. It loses the next steps that their studies would refuse.
/// Every program adds this last, so that the workers need not carry it.
pub fn annotated(mut report: Report, link: &Link) -> Report {
    let Ok(study) = find(&link.study) else { return report };
    report.actions.retain(|action| {
        let onward = Link::salvage(&action.link);
        find(&onward.study).and_then(|study| study.read(&onward)).is_ok()
    });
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
