//! One value of the key `source`: a trace or a model, and its copies.

use std::sync::Arc;

use crate::param::Term;
use crate::study::kit::sources::{self, TRACE_FIRST};
use crate::study::kit::*;
use crate::trace::{Singles, Trace};
use crate::traffic::Source;

pub(crate) enum Given {
    Trace(Arc<Trace>),
    Model(Source),
}

pub(crate) struct Class {
    /// A few words that tell it from the others.
    pub(crate) label: String,
    pub(crate) copies: f64,
    pub(crate) given: Given,
}

impl Class {
    /// Each value of the key `source`, with its value of `sources`.
    pub(crate) fn all(values: &Values, job: &mut Job) -> Result<Vec<Self>> {
        let (terms, copies) = (values.terms("source"), values.numbers("sources"));
        require_one_each("sources", copies.len(), terms.len())?;
        let read = |(index, term): (usize, &&Term)| {
            let (given, label) = match sources::model(term) {
                Some(source) => (source.and_then(checked).map(Given::Model), model_label(term)),
                None => (job.trace_singly(term).map(Given::Trace), term.args.text("where").map(String::from)),
            };
            let given = given.map_err(|error| error.within("source", index))?;
            let name = if let Given::Trace(trace) = &given { &trace.name } else { "" };
            Ok(Self {
                label: label.unwrap_or(name.into()),
                copies: copies.get(index).copied().unwrap_or(1.0),
                given,
            })
        };
        terms.iter().enumerate().map(read).collect()
    }

    pub(crate) fn trace(&self) -> Option<&Trace> {
        if let Given::Trace(trace) = &self.given { Some(trace) } else { None }
    }

    pub(super) fn singles(&self) -> Option<&Singles> {
        self.trace()?.singles.as_ref()
    }

    /// What its clock shows at its time 0.
    pub(super) fn origin(&self) -> Option<f64> {
        self.singles().map(|singles| singles.origin).or(self.trace().map(|trace| trace.clock.origin))
    }

    pub(super) fn is_of_the_file_of(&self, other: &Self) -> bool {
        let id = |trace: &Trace| trace_terms::arguments(&trace.term)?.get("id").map(String::from);
        let is_same = |(own, other): (&Trace, &Trace)| {
            id(own).zip(id(other)).map_or(own.name == other.name, |(a, b)| a == b)
        };
        self.trace().zip(other.trace()).is_some_and(is_same)
    }

    /// What the clock of its file shows at the time 0, which all `classes` of that file share.
    pub(super) fn first_origin(&self, classes: &[Self]) -> Option<f64> {
        classes.iter().filter(|other| other.is_of_the_file_of(self)).filter_map(Self::origin).reduce(f64::min)
    }
}

/// Fails unless the key `key`, which is given `count` times, is there once for each of the `classes`.
pub(crate) fn require_one_each(key: &str, count: usize, classes: usize) -> Result<()> {
    if count == 0 || count == classes {
        return Ok(());
    }
    let times = |count: usize| if count == 1 { "once".into() } else { format!("{count} times") };
    let cause =
        format!("is given {}, and the traffic {}; give it once for each class", times(count), times(classes));
    Err(Error::new(key, cause).at(key, count.min(classes)))
}

/// A replay has no slots, so periods may be as short as any slot is.
fn checked(source: Source) -> Result<Source> {
    const SHORTEST_SLOT: f64 = 1e-12;
    source.check(SHORTEST_SLOT).map(|()| source)
}

fn model_label(term: &Term) -> Option<String> {
    TRACE_FIRST.iter().find(|form| form.name == term.name)?.label.split(':').next().map(String::from)
}
