//! Sources by their variances, measured ones among them (Choe and Shroff 1998, Examples 6 and 7).

use std::cell::RefCell;
use std::sync::{Arc, Weak};

use crate::model::gaussian::{Bounds, Source};
use crate::param::Value;
use crate::study::kit::sources::{Named, SLOT};
use crate::study::kit::*;
use crate::trace::Trace;
use crate::traffic::Class;

/// The most traces in a link, which bounds the memory.
pub(super) const MOST_TRACES: usize = 4;
/// Time scales above this share of a trace's length are measured badly.
const TRUSTED_SHARE: f64 = 0.1;

/// A source by its variances, and by its whole law if that can be had.
type Views = (Source, Option<Class>);

thread_local! {
    /// The views of the latest traces, by the length of slot. Measuring one takes far longer than the bounds, and a
    /// slider leaves it alone.
    static MEASURED: RefCell<Vec<(Weak<Trace>, f64, Views)>> = const { RefCell::new(Vec::new()) };
}

fn views(named: &Named, slot: f64) -> Result<Views> {
    let derive = || named.view(|source| Ok((Source::of(source, slot)?, Class::new(source, slot).ok())));
    let Some(trace) = &named.trace else { return derive() };
    MEASURED.with_borrow_mut(|known| {
        known.retain(|(trace, ..)| trace.strong_count() > 0);
        match known.iter().find(|(other, length, _)| other.as_ptr() == Arc::as_ptr(trace) && *length == slot)
        {
            Some((.., views)) => Ok(views.clone()),
            None => derive().inspect(|views| {
                known.truncate(MOST_TRACES - 1);
                known.insert(0, (Arc::downgrade(trace), slot, views.clone()));
            }),
        }
    })
}

/// The traces among a link's sources, and what else is known of the sources beyond their variances.
pub(crate) struct Traces {
    all: Vec<Arc<Trace>>,
    /// The length of slot that the sources share, in seconds.
    pub(crate) slot: f64,
    /// The whole law of each source, if all are known.
    pub(crate) classes: Option<Arc<[Class]>>,
    /// The key `slot`, if it was given in vain.
    unused_slot: Option<f64>,
}

impl Traces {
    /// The variances of the `named` sources, in the slots of the traces among them or else in those of `fallback`.
    pub(crate) fn measure(named: &[Named], fallback: f64) -> Result<(Vec<Source>, Self)> {
        let slot = slots::choose(named, None, fallback)?;
        let (sources, classes): (_, Vec<_>) =
            named.iter().map(|named| views(named, slot)).collect::<Result<_>>()?;
        let all = named.iter().filter_map(|named| named.trace.clone()).collect();
        Ok((sources, Self { all, slot, classes: classes.into_iter().collect(), unused_slot: None }))
    }

    /// The same for the source of each of `keys`, with the key `slot` to fall back on.
    pub(crate) fn of_keys(
        values: &Values,
        keys: &[&'static str],
        job: &mut Job,
    ) -> Result<(Vec<Source>, Self)> {
        let named =
            keys.iter().map(|key| Named::read(key, 0, values.term(key), job)).collect::<Result<Vec<_>>>()?;
        let given = values.number("slot");
        let (sources, mut traces) = Self::measure(&named, given)?;
        // Every link that the page writes has the default, so only another value is the user's.
        let is_default = SLOT.read(SLOT.default) == Ok(Some(Value::Number(given)));
        traces.unused_slot = (!is_default && (given / traces.slot - 1.0).abs() > 1e-9).then_some(given);
        Ok((sources, traces))
    }

    /// The slot, unless a trace sets it.
    pub(crate) fn own_slot(&self) -> Option<f64> {
        self.all.is_empty().then_some(self.slot)
    }

    /// Says how the traces were used, and warns if any of `bounds` rests on too long a part of one.
    pub(crate) fn add_notes<'a>(&self, report: &mut Report, bounds: impl IntoIterator<Item = &'a Bounds>) {
        let finite = bounds.into_iter().filter(|bounds| bounds.z().is_finite());
        let longest = finite.map(Bounds::time).fold(0.0, f64::max);
        let slot = self.slot;
        if let Some(given) = self.unused_slot {
            let [given, slot] = [given, slot].map(|slot| text::given(slot, Dimension::Time));
            report.warn(format!("The time slot of {given} plays no part here: a trace sets it, to {slot}."));
        }
        for trace in &self.all {
            let Ok(traffic) = trace.traffic() else { continue };
            let time = |slots: f64| text::quantity(slots * slot, Dimension::Time, 3);
            let (name, length) = (&trace.name, traffic.duration() / slot);
            slots::note(report, name, traffic, slot);
            report.note(format!(
                "{name}: the variances are those of the trace played over and over, in {} of {}, which \
                 bring {} bytes on average.",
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
}
