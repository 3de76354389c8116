//! Measured variances in the studies of Gaussian queues (Choe and Shroff 1998, Examples 6 and 7).

use std::cell::RefCell;
use std::sync::{Arc, Weak};

use super::likeness::{Case, Likeness};
use crate::error::{Result, require};
use crate::model::gaussian::{Bounds, Queue, Source};
use crate::model::plan::Class;
use crate::param::{Form, Term, Value, Values};
use crate::report::Report;
use crate::study::source_classes::{BITS_PER_BYTE, FBM, ONOFF, SLOT, VIDEO};
use crate::study::trace_terms::TRACE;
use crate::study::{Job, slots};
use crate::text;
use crate::trace::Trace;
use crate::units::Dimension;

/// The classes of sources, with traces.
pub(crate) const CLASSES: &[Form] = &[ONOFF, FBM, VIDEO, TRACE];

/// The most traces in a link, which bounds the memory.
const MOST_TRACES: usize = 4;
/// Time scales above this share of a trace's length are measured badly.
const TRUSTED_SHARE: f64 = 0.1;

/// A trace, a length of slot, and what plays the one in the other: by its variances, and by its whole law.
type Measured = (Weak<Trace>, f64, Source, Option<Class>);

thread_local! {
    /// The sources of the latest traces. Measuring one takes far longer than the bounds, and a slider leaves it alone.
    static MEASURED: RefCell<Vec<Measured>> = const { RefCell::new(Vec::new()) };
}

/// The source that plays `trace` in slots of `slot` seconds, in bits, and its class. Errors name the argument.
fn measure(trace: &Arc<Trace>, slot: f64) -> Result<(Source, Option<Class>)> {
    MEASURED.with_borrow_mut(|known| {
        known.retain(|(trace, ..)| trace.strong_count() > 0);
        let is_it = |(other, length, ..): &&Measured| other.as_ptr() == Arc::as_ptr(trace) && *length == slot;
        if let Some((.., source, class)) = known.iter().find(is_it) {
            return Ok((source.clone(), class.clone()));
        }
        let bytes = slots::recut(trace.traffic()?, slot)?;
        let bits: Vec<f64> = bytes.iter().map(|bytes| bytes * BITS_PER_BYTE).collect();
        let source = Source::measured(&bits, slot).map_err(|error| error.at("file", 0))?;
        known.truncate(MOST_TRACES - 1);
        let class = Class::trace(&bytes).ok();
        known.insert(0, (Arc::downgrade(trace), slot, source.clone(), class.clone()));
        Ok((source, class))
    })
}

/// The traces that a link's terms name.
#[derive(Default)]
pub(crate) struct Traces {
    all: Vec<Arc<Trace>>,
    /// The length of slot that they share, in seconds.
    slot: Option<f64>,
    /// For each value that was read, its whole law if that is known.
    laws: Vec<Option<Class>>,
    /// The key `slot`, if it was given in vain.
    unused_slot: Option<f64>,
}

impl Traces {
    /// Reads the traces among the values of `keys`. Gives for each value its source in bits, if it is a trace.
    pub(crate) fn read(
        &mut self,
        values: &Values,
        keys: &[&str],
        job: &mut Job,
    ) -> Result<Vec<Option<Source>>> {
        let mut given = Vec::new();
        for key in keys {
            for (index, term) in values.terms(key).into_iter().enumerate() {
                let trace = (term.name == TRACE.name).then(|| self.take(term, job)).transpose();
                given.push((key, index, trace.map_err(|error| error.within(key, index))?));
            }
        }
        let traffic: Vec<_> = self.all.iter().filter_map(|trace| trace.traffic().ok()).collect();
        self.slot = slots::shared(&traffic);
        let source = |(key, index, trace): (&&str, usize, Option<Arc<Trace>>)| {
            let source = trace.zip(self.slot).map(|(trace, slot)| measure(&trace, slot));
            source.transpose().map_err(|error| error.within(key, index))
        };
        let measured = given.into_iter().map(source).collect::<Result<Vec<_>>>()?;
        self.laws = measured.iter().map(|measured| measured.as_ref()?.1.clone()).collect();
        Ok(measured.into_iter().map(|measured| Some(measured?.0)).collect())
    }

    /// How like Gaussian traffic the values that were read are, in each of `cases`.
    pub(crate) fn likeness(&self, cases: &[Case]) -> Vec<Likeness> {
        let classes: Option<Vec<Class>> = self.laws.iter().cloned().collect();
        Likeness::of_each(classes.as_deref(), self.slot.unwrap_or(f64::NAN), cases)
    }

    /// The same for `copies` of the sum of the values, in a queue that counts bytes.
    pub(crate) fn likeness_of_sum(&self, copies: f64, queue: &Queue, level: f64, bounds: Bounds) -> Likeness {
        let case =
            Case { counts: vec![copies; self.laws.len()], spare: queue.kappa(), buffer: level, bounds };
        self.likeness(&[case])[0]
    }

    fn take(&mut self, term: &Term, job: &mut Job) -> Result<Arc<Trace>> {
        require(self.all.len() < MOST_TRACES, "file", || {
            format!("is one too many; give at most {MOST_TRACES} traces")
        })?;
        let trace = job.trace(term)?;
        trace.traffic()?;
        self.all.push(Arc::clone(&trace));
        Ok(trace)
    }

    /// Says how the traces were used, and warns if any of `bounds` rests on too long a part of one.
    pub(crate) fn add_notes<'a>(&self, report: &mut Report, bounds: impl IntoIterator<Item = &'a Bounds>) {
        let finite = bounds.into_iter().filter(|bounds| bounds.z().is_finite());
        let longest = finite.map(Bounds::time).fold(0.0, f64::max);
        if let Some((given, slot)) = self.unused_slot.zip(self.slot) {
            let [given, slot] = [given, slot].map(|slot| text::given(slot, Dimension::Time));
            report.warn(format!("The slot of {given} plays no part here: a trace sets it, to {slot}."));
        }
        for trace in &self.all {
            let (Ok(traffic), Some(slot)) = (trace.traffic(), self.slot) else { continue };
            let time = |slots: f64| text::quantity(slots * slot, Dimension::Time, 3);
            let (name, length) = (&trace.name, traffic.duration() / slot);
            slots::note(report, name, traffic, slot);
            report.note(format!(
                "{name}: the variances are those of the looped trace, in {} of {}, which bring {} \
                 bytes on average.",
                text::counted(length, "slot"),
                time(1.0),
                text::number(traffic.bytes.iter().sum::<f64>() / length, 5),
            ));
            trace.warnings.iter().for_each(|warning| report.warn(format!("{name}: {warning}")));
            if longest > TRUSTED_SHARE * length {
                report.warn(format!(
                    "{name} lasts {}, and the dominant time scale reaches {}. Above {} its variances are too \
                     low, so real traffic may overflow far more often. Use a longer trace; with this one, trust only \
                     the results for smaller buffers.",
                    time(length),
                    time(longest),
                    time(TRUSTED_SHARE * length),
                ));
            }
        }
    }

    /// The classes given for `keys`, and the length of their slots: the traces', or else the key `slot`.
    pub(crate) fn classes(
        &mut self,
        values: &Values,
        keys: &[&str],
        job: &mut Job,
    ) -> Result<(Vec<Source>, f64)> {
        let measured = self.read(values, keys, job)?;
        let given = values.number("slot");
        let slot = *self.slot.get_or_insert(given);
        // Every link that the page writes has the default, so only another value is the user's.
        let is_default = SLOT.read(SLOT.default) == Ok(Some(Value::Number(given)));
        self.unused_slot = (!is_default && (given / slot - 1.0).abs() > 1e-9).then_some(given);
        for (law, key) in
            self.laws.iter_mut().zip(keys).filter(|(_, key)| values.term(key).name != TRACE.name)
        {
            *law = values.term(key).class(slot).ok();
        }
        let class = |(key, measured): (&&str, Option<Source>)| match measured {
            Some(source) => Ok(source),
            None => values.term(key).gaussian_source(slot).map_err(|error| error.within(key, 0)),
        };
        Ok((keys.iter().zip(measured).map(class).collect::<Result<_>>()?, slot))
    }
}
