//! The forms in which a link writes a class of sources, and the keys of the link that carries them.

use super::covariance_terms::HURST;
use crate::error::Result;
use crate::model::gaussian::Source;
use crate::model::plan::Class;
use crate::param::laws::LAWS_IN_TIME;
use crate::param::{Form, Param, Range, Term};
use crate::units::Dimension;

const RATES: Range = Range::new(1e-3, 1e18).of(Dimension::Rate).log_slider(1e4, 1e8);
const DEVIATIONS: Range = Range::new(0.0, 1e18).of(Dimension::Rate).log_slider(1e4, 1e7);
const STAYS: Range = Range::new(1e-12, 1e12).of(Dimension::Time).log_slider(0.01, 100.0);

const PEAK: Param =
    Param::number("peak", "Peak rate", RATES, "32kbit/s").help("The rate while on.").required();
const ON: Param = Param::term("on", "On time", LAWS_IN_TIME, "352ms")
    .help("A law, or a time, which is the mean of an exponential law.")
    .required();
const OFF: Param = Param::term("off", "Off time", LAWS_IN_TIME, "650ms")
    .help("A law, or a time, which is the mean of an exponential law.")
    .required();
const MEAN: Param = Param::number("mean", "Mean rate", RATES, "1.5Mbit/s").required();
const SD: Param = Param::number("sd", "Deviation of the rate", DEVIATIONS, "500kbit/s")
    .help("The standard deviation of the rate over one slot.")
    .required();

const fn swing(key: &'static str, label: &'static str, default: &'static str) -> Param {
    Param::number(key, label, DEVIATIONS, default)
        .help("How far this layer moves the rate above or below the mean.")
}

const fn stay(key: &'static str, label: &'static str, default: &'static str) -> Param {
    Param::number(key, label, STAYS, default).help("The mean time that this layer stays high, and stays low.")
}

pub(super) const ONOFF: Form = Form { name: "onoff", label: "On-off source", args: &[PEAK, ON, OFF] };
pub(super) const FBM: Form =
    Form { name: "fbm", label: "Fractional Brownian traffic", args: &[MEAN, SD, HURST] };
pub(super) const VIDEO: Form = Form {
    name: "video",
    label: "Video: a sum of Markov sources",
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

/// Our stand-in for the paper's voice source: one 53-byte cell per 10 ms while talking.
macro_rules! voice {
    () => {
        "onoff(peak:42.4kbit/s,on:340ms,off:660ms)"
    };
}

/// Our stand-in for the paper's JPEG video source.
macro_rules! jpeg {
    () => {
        "video(mean:7.3Mbit/s,sd1:900kbit/s,time1:200ms,sd2:1.1Mbit/s,time2:4s,sd3:800kbit/s,time3:80s)"
    };
}
pub(super) use {jpeg, voice};

pub(super) const LINK_RATES: Range = RATES.log_slider(1e6, 1e10);
pub(super) const LINK: Param =
    Param::number("link", "Link rate", RATES.log_slider(1e7, 1e10), "622.08Mbit/s")
        .symbol("μ")
        .help("No overhead is taken off, so count headers in the sources' rates.");
pub(super) const SLOT: Param = Param::number(
    "slot",
    "Slot",
    Range::new(1e-12, 1e6).of(Dimension::Time).or_frames().log_slider(1e-3, 0.1),
    "10ms",
)
.help("The model's step of time. Bursts shorter than this are not seen.");
pub(super) const BUFFERS: Range = Range::new(0.0, 1e29).of(Dimension::Size).log_slider(1e3, 1e9);
pub(super) const COUNTS: Range = Range::new(0.0, 1e12).whole().unit("sources").log_slider(1.0, 1e5);

/// The models count bits, and links bytes.
pub(super) const BITS_PER_BYTE: f64 = 8.0;

impl Term {
    /// The source that this term writes, in slots of `slot` seconds. Errors name the argument.
    pub(super) fn gaussian_source(&self, slot: f64) -> Result<Source> {
        let arg = |key| self.args.number(key);
        match self.name {
            "fbm" => Source::fbm(arg("mean"), arg("sd"), arg("hurst"), slot),
            "video" => Source::layered(arg("mean"), &self.layers(), slot),
            _ => Source::alternating(arg("peak"), &self.args.law("on")?, &self.args.law("off")?, slot),
        }
    }

    /// The same with its whole law, and not only two moments.
    pub(super) fn class(&self, slot: f64) -> Result<Class> {
        let arg = |key| self.args.number(key);
        match self.name {
            "fbm" => Class::fbm(arg("mean"), arg("sd"), arg("hurst"), slot),
            "video" => Class::layered(arg("mean"), &self.layers(), slot),
            _ => Class::on_off(arg("peak"), &self.args.law("on")?, &self.args.law("off")?, slot),
        }
    }

    fn layers(&self) -> [(f64, f64); 3] {
        let layers = [("sd1", "time1"), ("sd2", "time2"), ("sd3", "time3")];
        layers.map(|(sd, time)| (self.args.number(sd), self.args.number(time)))
    }
}
