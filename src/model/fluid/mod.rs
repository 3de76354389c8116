//! Fluid buffers fed by on-off sources, after Choudhury and Whitt (1997).
//!
//! A [`Queue`] has one source with independent periods, and its [`Content`] is known exactly. For
//! several sources a [`Coalition`] gives a lower bound. Equation numbers are the paper's.
//!
//! ```
//! use stairwave::law::Law;
//! use stairwave::model::fluid::{Queue, Source};
//!
//! // The first column of Table 1, at the level 100.
//! let queue = Queue::new(Source::new(Law::pme(2.0)?, Law::exp()), 1.0, 1.25)?;
//! let exact = queue.content(100.0)?.tail(100.0).value().expect("within the method's reach");
//! assert!((exact - 0.0278).abs() < 5e-5);
//! assert!(queue.ln_lower(100.0) < exact.ln());
//! # Ok::<(), stairwave::Error>(())
//! ```

mod coalition;
mod content;
mod kernel;
mod lindley;
pub(crate) mod markov;
mod mesh;
mod queue;
mod reduced_load;
mod spectrum;
mod transform;

pub(crate) use coalition::fewest_to_fill;
pub use coalition::{Coalition, PowerLaw};
pub use content::{Content, Estimate, UpperBound};
pub use queue::Queue;
pub(crate) use reduced_load::{Bursts, Fall, ReducedLoad};

use crate::traffic::OnOff;
pub use crate::traffic::Periods as Source;

/// An input within this share of the link's rate equals it, as 3 × 0.1 equals 0.3.
const TIE: f64 = 1e-12;

/// The mean and the peak rate of so many of each of `sources` together.
pub(crate) fn total_rates(sources: &[(OnOff, u32)]) -> (f64, f64) {
    let peak = |(source, count): &(OnOff, u32)| source.peak * f64::from(*count);
    (sources.iter().map(|class| peak(class) * class.0.periods.p_on()).sum(), sources.iter().map(peak).sum())
}
