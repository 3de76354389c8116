//! Measured variances in the studies of Gaussian queues (Choe and Shroff 1998, Examples 6 and 7).

use std::cell::RefCell;
use std::sync::{Arc, Weak};

use crate::error::{Result, require};
use crate::link::units::{self, Dimension};
use crate::model::gaussian::{Bounds, Source};
use crate::param::{Form, Term, Values};
use crate::report::Report;
use crate::study::Job;
use crate::study::source_classes::{BITS_PER_BYTE, FBM, ONOFF, VIDEO};
use crate::study::trace_terms::TRACE;
use crate::text;
use crate::trace::Trace;

/// The classes of sources, with traces.
pub(crate) const CLASSES: &[Form] = &[ONOFF, FBM, VIDEO, TRACE];

/// The most traces in a link, which bounds the memory.
const MOST_TRACES: usize = 4;
/// Time scales above this share of a trace's length are measured badly.
const TRUSTED_SHARE: f64 = 0.1;

thread_local! {
    /// The sources of the latest traces. Measuring one takes far longer than the bounds, and a slider leaves it alone.
    static MEASURED: RefCell<Vec<(Weak<Trace>, Source)>> = const { RefCell::new(Vec::new()) };
}

/// The source that plays `trace`, in bits.
fn measure(trace: &Arc<Trace>) -> Result<Source> {
    MEASURED.with_borrow_mut(|known| {
        known.retain(|(trace, _)| trace.strong_count() > 0);
        if let Some((_, source)) = known.iter().find(|(other, _)| other.as_ptr() == Arc::as_ptr(trace)) {
            return Ok(source.clone());
        }
        let traffic = trace.traffic()?;
        let bits: Vec<f64> = traffic.bytes.iter().map(|bytes| bytes * BITS_PER_BYTE).collect();
        let source = Source::measured(&bits, traffic.slot).map_err(|error| error.at("file", 0))?;
        known.truncate(MOST_TRACES - 1);
        known.insert(0, (Arc::downgrade(trace), source.clone()));
        Ok(source)
    })
}

/// The traces that a link's terms have named so far. They share one length of slot.
#[derive(Default)]
pub(crate) struct Traces(Vec<Arc<Trace>>);

impl Traces {
    /// The source of `term`, in bits, if it is a trace. Errors name the argument.
    pub(crate) fn read(&mut self, term: &Term, job: &mut Job) -> Result<Option<Source>> {
        if term.name != TRACE.name {
            return Ok(None);
        }
        require(self.0.len() < MOST_TRACES, "file", || {
            format!("is one too many; give at most {MOST_TRACES} traces")
        })?;
        let trace = job.trace(term)?;
        let own = trace.traffic()?.slot;
        let shared = self.slot().unwrap_or(own);
        require((own / shared - 1.0).abs() < 1e-6, "slot", || {
            let [own, shared] = [own, shared].map(|slot| units::print(slot, Dimension::Time, 9));
            format!("is {own}, but the trace before has {shared}; give both the same slot")
        })?;
        self.0.push(trace);
        measure(&self.0[self.0.len() - 1]).map(Some)
    }

    fn slot(&self) -> Option<f64> {
        Some(self.0.first()?.traffic().ok()?.slot)
    }

    /// Says how the traces were used, and warns if any of `bounds` rests on too long a part of one.
    pub(crate) fn add_notes<'a>(&self, report: &mut Report, bounds: impl IntoIterator<Item = &'a Bounds>) {
        let finite = bounds.into_iter().filter(|bounds| bounds.z().is_finite());
        let longest = finite.map(Bounds::time).fold(0.0, f64::max);
        for trace in &self.0 {
            let Ok(traffic) = trace.traffic() else { continue };
            let time = |slots: f64| text::quantity(slots * traffic.slot, Dimension::Time, 3);
            let (name, length) = (&trace.name, traffic.bytes.len() as f64);
            report.note(format!(
                "{name}: the variances are those of the looped trace, in its own {} slots of {}, which bring {} \
                 bytes on average.",
                text::count(length),
                time(1.0),
                text::number(traffic.bytes.iter().sum::<f64>() / length, 5),
            ));
            trace.warnings.iter().for_each(|warning| report.warn(format!("{name}: {warning}")));
            if longest > TRUSTED_SHARE * length {
                report.warn(format!(
                    "{name} lasts {}, and the dominant time scale reaches {}. Above {} its variances are too \
                     low, so real traffic may overflow far more often. Use a longer trace or a smaller buffer.",
                    time(length),
                    time(longest),
                    time(TRUSTED_SHARE * length),
                ));
            }
        }
    }

    /// The classes given for `keys`, and the length of their slots: a trace's own, or else the key `slot`.
    pub(crate) fn classes(
        &mut self,
        values: &Values,
        keys: &[&str],
        job: &mut Job,
    ) -> Result<(Vec<Source>, f64)> {
        let measured =
            keys.iter().map(|key| self.read(values.term(key), job).map_err(|error| error.within(key, 0)));
        let measured = measured.collect::<Result<Vec<_>>>()?;
        let slot = self.slot().unwrap_or(values.number("slot"));
        let class = |(key, measured): (&&str, Option<Source>)| match measured {
            Some(source) => Ok(source),
            None => values.term(key).gaussian_source(slot).map_err(|error| error.within(key, 0)),
        };
        Ok((keys.iter().zip(measured).map(class).collect::<Result<_>>()?, slot))
    }
}
