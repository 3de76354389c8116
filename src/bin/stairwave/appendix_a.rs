//! The baseline of `scripts/bench acceptance`. It is in the command so that both sides share a compiler.

use clap::Args;
use stairwave::law::Law;
use stairwave::model::many_sources::Source;
use stairwave::model::many_sources::baseline::Recursion;
use stairwave::{Error, Result};

/// One point of an acceptance curve, for Pareto on and geometric off times. Times are in slots, and work
/// is in what a source sends in one on slot.
#[derive(Args)]
pub struct Point {
    alpha: f64,
    mean_on: f64,
    mean_off: f64,
    capacity: f64,
    buffer: f64,
    target: f64,
    /// The shortest time to overflow that is searched
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    first: u16,
    /// The longest
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    last: u16,
}

impl Point {
    /// The sources admitted, as a line of text.
    pub fn solve(&self) -> Result<String> {
        if !(self.capacity > 0.0 && self.buffer >= 0.0 && self.target > 0.0 && self.target < 1.0) {
            return Err(Error::new("appendix-a", "needs a capacity, a buffer, and a target between 0 and 1"));
        }
        let on = Law::pareto(self.alpha)?.with_mean(self.mean_on)?;
        let source = Source::new(&on, &Law::exp().with_mean(self.mean_off)?)?;
        let (first, last) = (self.first.min(self.last).into(), self.last.into());
        let recursion = Recursion::new(&source, last);
        Ok(format!("{}\n", recursion.admitted(self.capacity, self.buffer, self.target, (first, last))))
    }
}
