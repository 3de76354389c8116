//! The forms in which a link writes a law. The sets differ only in what the mean measures.

use super::{Form, Param, Range};
use crate::units::Dimension;

const ALPHA: Param =
    Param::number("alpha", "Tail index", Range::new(1.0, 50.0).above().slider(1.05, 4.0), "1.4")
        .symbol("α")
        .help("The tail falls like x to the power −α. The variance is infinite for α up to 2.")
        .required();
const K: Param = Param::number("k", "Stages", Range::new(1.0, 1000.0).whole().slider(1.0, 20.0), "2")
    .symbol("k")
    .help("The number of exponential stages that are added.")
    .required();
const SCV: Param =
    Param::number("scv", "Variance ÷ mean²", Range::new(1.0, 1e12).above().log_slider(1.1, 1e3), "4")
        .symbol("C²")
        .help("The squared coefficient of variation.")
        .required();
const P: Param = Param::number(
    "p",
    "Chance of the longer",
    Range::new(0.0, 1.0).above().below().log_slider(1e-6, 0.5),
    "0.001",
)
.symbol("p")
.help("The probability of the exponential with the longer mean.")
.required();
const THETA: Param = Param::number("theta", "Weight ratio", Range::new(0.01, 0.95).slider(0.05, 0.95), "0.5")
    .symbol("θ")
    .help("Each phase is θ times as likely as the one before.");
const PHASES: Param =
    Param::number("phases", "Phases", Range::new(1.0, 200.0).whole().or_infinite().slider(1.0, 64.0), "16")
        .help("The power tail ends after this many phases; inf keeps all of it.")
        .required();
const SHAPE: Param = Param::number("shape", "Shape", Range::new(0.1, 20.0).slider(0.2, 2.0), "0.4")
    .help("Below 1 the tail is heavier than an exponential's.")
    .required();
const SIGMA: Param =
    Param::number("sigma", "Spread of the logarithm", Range::new(0.01, 5.0).slider(0.1, 3.0), "1")
        .symbol("σ")
        .help("The standard deviation of log X.")
        .required();

const MEANS: Range = Range::new(1e-30, 1e30);

macro_rules! laws {
    ($range:expr, $default:expr) => {{
        const MEAN: Param = Param::number("mean", "Mean", $range, $default);
        &[
            Form { name: "exp", label: "Exponential", args: &[MEAN] },
            Form { name: "det", label: "Constant", args: &[MEAN] },
            Form { name: "erlang", label: "Erlang", args: &[K, MEAN] },
            Form { name: "h2", label: "Two exponentials", args: &[SCV, P, MEAN] },
            Form { name: "tpt", label: "Truncated power tail", args: &[ALPHA, THETA, PHASES, MEAN] },
            Form { name: "pme", label: "Pareto mixture of exponentials", args: &[ALPHA, MEAN] },
            Form { name: "pareto", label: "Pareto", args: &[ALPHA, MEAN] },
            Form { name: "weibull", label: "Weibull", args: &[SHAPE, MEAN] },
            Form { name: "lognormal", label: "Lognormal", args: &[SIGMA, MEAN] },
        ]
    }};
}

/// Laws whose mean is a plain number.
pub const LAWS: &[Form] = laws!(MEANS.log_slider(0.01, 100.0), "1");
/// Laws whose mean is a number of slots.
pub const LAWS_IN_SLOTS: &[Form] = laws!(MEANS.unit("slots").log_slider(1.1, 1000.0), "1");
/// Laws whose mean is a time.
pub const LAWS_IN_TIME: &[Form] = laws!(MEANS.of(Dimension::Time).log_slider(1e-3, 100.0), "1s");
