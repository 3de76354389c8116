//! The forms in which a link writes a [`Source`], and the keys of the link that carries it.

use std::sync::Arc;

use super::*;
use crate::param::Term;
use crate::param::laws::LAWS_IN_TIME;
use crate::study::TRACE;
use crate::trace::Trace;
use crate::traffic::{Layer, OnOff, Periods, Source};

const RATES: Range = Range::new(1e-3, 1e18).of(Dimension::Rate).log_slider(1e4, 1e8);
const DEVIATIONS: Range = Range::new(0.0, 1e18).of(Dimension::Rate).log_slider(1e4, 1e7);
const STAYS: Range = Range::new(1e-12, 1e12).of(Dimension::Time).log_slider(0.01, 100.0);
const SLOTS: Range = Range::new(1e-12, 1e6).of(Dimension::Time).or_frames().log_slider(1e-3, 0.1);

const PEAK: Param =
    Param::number("peak", "Peak rate", RATES, "32kbit/s").help("The rate while on.").required();
const ON: Param = Param::term("on", "On time", LAWS_IN_TIME, "352ms")
    .help("A distribution, or just a mean time, which gives an exponential distribution.")
    .required();
const OFF: Param = Param::term("off", "Off time", LAWS_IN_TIME, "650ms")
    .help("A distribution, or just a mean time, which gives an exponential distribution.")
    .required();
const MEAN: Param = Param::number("mean", "Mean rate", RATES, "1.5Mbit/s").required();
const SD: Param = Param::number("sd", "Standard deviation", DEVIATIONS, "500kbit/s")
    .help("The standard deviation of the rate over one time slot.")
    .required();
pub(crate) const HURST: Param =
    Param::number("hurst", "Hurst parameter", Range::new(0.0, 1.0).above().below().slider(0.5, 0.95), "0.8")
        .symbol("H")
        .help(
            "At 0.5 each time slot is independent of the others. Above that the memory is long, and the \
             nearer 1, the more slowly bursts average out.",
        )
        .required();

const fn swing(key: &'static str, label: &'static str, default: &'static str) -> Param {
    Param::number(key, label, DEVIATIONS, default)
        .help("How far this layer moves the rate above or below the mean.")
}

const fn stay(key: &'static str, label: &'static str, default: &'static str) -> Param {
    Param::number(key, label, STAYS, default).help("The mean time that this layer stays high, and stays low.")
}

/// Where the meaning of a term comes from.
pub(crate) enum Make<T> {
    /// This function of its arguments.
    Model(fn(&Values) -> Result<T>),
    /// The file or the sample that it names.
    Trace,
}

const ONOFF: Form = Form { name: "onoff", label: "On-off source", args: &[PEAK, ON, OFF] };
const FBM: Form = Form { name: "fbm", label: "Fractional Brownian traffic", args: &[MEAN, SD, HURST] };
const VIDEO: Form = Form {
    name: "video",
    label: "Video with fast and slow swings",
    args: &[
        MEAN,
        swing("sd1", "Swing of layer 1", "300kbit/s").required(),
        stay("time1", "Time of layer 1", "200ms").required(),
        swing("sd2", "Swing of layer 2", "0bit/s"),
        stay("time2", "Time of layer 2", "4s"),
        swing("sd3", "Swing of layer 3", "0bit/s"),
        stay("time3", "Time of layer 3", "80s"),
    ],
};

const FORMS: [(Form, Make<Source>); 4] = [
    (ONOFF, Make::Model(on_off)),
    (FBM, Make::Model(fbm)),
    (VIDEO, Make::Model(video)),
    (TRACE, Make::Trace),
];

/// The forms of a source.
pub(crate) const SOURCES: &[Form] = &declared(&FORMS);
/// The same, for a study that starts from the user's traffic.
pub(crate) const TRACE_FIRST: &[Form] = &{
    let [on_off, fbm, video, trace] = declared(&FORMS);
    [trace, on_off, fbm, video]
};

fn on_off(args: &Values) -> Result<Source> {
    Ok(Source::OnOff(OnOff {
        peak: args.number("peak"),
        periods: Periods::new(args.law("on")?, args.law("off")?),
    }))
}

fn fbm(args: &Values) -> Result<Source> {
    Ok(Source::Fractional { mean: args.number("mean"), sd: args.number("sd"), hurst: args.number("hurst") })
}

fn video(args: &Values) -> Result<Source> {
    let layer = |number| Layer {
        sd: args.number(&format!("sd{number}")),
        time: args.number(&format!("time{number}")),
    };
    Ok(Source::Layered { mean: args.number("mean"), layers: (1..=3).map(layer).collect() })
}

pub(crate) const LINK_RATES: Range = RATES.log_slider(1e6, 1e10);
pub(crate) const LINK: Param =
    Param::number("link", "Link rate", RATES.log_slider(1e7, 1e10), "622.08Mbit/s")
        .symbol("μ")
        .help("No overhead is taken off, so count headers in the sources' rates.");
pub(crate) const SLOT: Param = Param::number("slot", "Time slot", SLOTS, "10ms")
    .help("The model's step of time. Bursts shorter than this are not seen.")
    .advanced();
pub(crate) const BUFFERS: Range = Range::new(0.0, 1e29).of(Dimension::Size).log_slider(1e3, 1e9);
pub(crate) const COUNTS: Range = Range::new(0.0, 1e12).whole().unit("sources").log_slider(1.0, 1e5);

/// The source of `term`, unless that is a trace.
pub(crate) fn model(term: &Term) -> Option<Result<Source>> {
    match term.meaning(&FORMS) {
        Make::Model(make) => Some(make(&term.args)),
        Make::Trace => None,
    }
}

/// A source, with the place where the link names it.
pub(crate) struct Named {
    key: &'static str,
    index: usize,
    pub(crate) source: Source,
    /// What was read, if the source is a trace.
    pub(crate) trace: Option<Arc<Trace>>,
}

impl Named {
    /// Each value of `key`.
    pub(crate) fn all(values: &Values, key: &'static str, job: &mut Job) -> Result<Vec<Self>> {
        let terms = values.terms(key).into_iter().enumerate();
        terms.map(|(index, term)| Self::read(key, index, term, job)).collect()
    }

    /// `term`, which is value `index` of `key`.
    pub(crate) fn read(key: &'static str, index: usize, term: &Term, job: &mut Job) -> Result<Self> {
        let read = match model(term) {
            Some(source) => source.map(|source| (source, None)),
            None => job
                .trace(term)
                .and_then(|trace| Ok((Source::Measured(trace.traffic()?.clone()), Some(trace)))),
        };
        let (source, trace) = read.map_err(|error| error.within(key, index))?;
        Ok(Self { key, index, source, trace })
    }

    /// What a model can `derive` from the source. An error is at its argument, which for a trace is the file.
    pub(crate) fn view<T>(&self, derive: impl FnOnce(&Source) -> Result<T>) -> Result<T> {
        let at_argument = |error: Error| if self.trace.is_some() { error.at("file", 0) } else { error };
        derive(&self.source).map_err(|error| at_argument(error).within(self.key, self.index))
    }
}
