//! Sizing buffers and links under bursty traffic.
//!
//! [`run`] takes the same links as the page and the command line, and gives a [`Report`]. The modules
//! [`law`] and [`model`] hold the mathematics, typed in and out, and [`replay`] sends a file's packets through a link.
//!
//! Items hidden from this documentation serve the package's own programs, and may change in any release.

#[doc(hidden)]
pub mod chart;
#[doc(hidden)]
pub mod edit;
mod error;
#[doc(hidden)]
pub mod glossary;
#[doc(hidden)]
pub mod host;
pub mod law;
#[doc(hidden)]
pub mod lesson;
#[doc(hidden)]
pub mod link;
#[doc(hidden)]
pub mod map;
pub mod model;
mod network;
mod numerics;
mod parallel;
#[doc(hidden)]
pub mod param;
mod plan;
#[cfg(feature = "web")]
#[doc(hidden)]
pub mod protocol;
pub mod replay;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod simulate;
#[doc(hidden)]
pub mod study;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod trace;
mod traffic;
#[doc(hidden)]
pub mod units;
#[doc(hidden)]
pub mod view;

#[doc(hidden)]
pub use error::quoted;
pub use error::{Error, Result};
#[doc(inline)]
pub use report::Report;

/// Runs a bare link or a whole URL, on one thread. It reads no files, so a `trace(…)` must name a sample.
///
/// ```
/// let report = stairwave::run("stairwave?alpha=2.8&p=0.3&cutoff=300&x=100,400")?;
/// assert!((report.scalar("rho").unwrap() - 0.34086).abs() < 1e-5);
/// assert_eq!(report.column("exact").unwrap().len(), 2);
/// # Ok::<(), stairwave::Error>(())
/// ```
///
/// # Errors
/// At the key whose value cannot be used.
pub fn run(link: &str) -> Result<Report> {
    let link = link::Link::parse(link)?;
    let run = if map::is_asked(&link) { map::run } else { study::run };
    run(&link, &mut study::Job::new(&mut |_| {}))
}

impl Report {
    /// A chart as an SVG figure: the one that the link's key `chart` names, or else the first.
    ///
    /// ```
    /// let figure = stairwave::run("stairwave?cutoff=100&hide=1&line=1e-6")?.to_svg()?;
    /// assert!(figure.starts_with("<svg"));
    /// # Ok::<(), stairwave::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a key that says how to show the chart, such as `chart`, `hide` or `pin`, cannot be used.
    pub fn to_svg(&self) -> Result<String> {
        view::report_svg(self, &mut run)
    }
}
