//! The forms in which a link writes a law. The sets differ only in what the mean measures.

use super::{Form, Param, Range, Term, Values, declared};
use crate::error::Result;
use crate::law::Law;
use crate::units::Dimension;

const ALPHA: Param =
    Param::number("alpha", "Tail index", Range::new(1.0, 50.0).above().slider(1.05, 4.0), "1.4")
        .symbol("α")
        .help(
            "The lower it is, the more common very large values are. The share above x falls as 1 / x^α, \
             and the variance is infinite for α up to 2.",
        )
        .required();
const K: Param = Param::number("k", "Stages", Range::new(1.0, 1000.0).whole().slider(1.0, 20.0), "2")
    .symbol("k")
    .help("A value is the sum of this many exponential stages. The more stages, the less it varies.")
    .required();
const SCV: Param =
    Param::number("scv", "Variance ÷ mean²", Range::new(1.0, 1e12).above().log_slider(1.1, 1e3), "4")
        .symbol("C²")
        .help(
            "How much the values vary: 1 is as much as an exponential. It is the squared coefficient of \
             variation.",
        )
        .required();
const P: Param = Param::number(
    "p",
    "Chance of a long one",
    Range::new(0.0, 1.0).above().below().log_slider(1e-6, 0.5),
    "0.001",
)
.symbol("p")
.help("The chance that a value comes from the exponential with the longer mean.")
.required();
pub(crate) const THETA: Param =
    Param::number("theta", "Weight ratio", Range::new(0.01, 0.95).slider(0.05, 0.95), "0.5")
        .symbol("θ")
        .help(
            "The distribution mixes ever longer exponentials, its phases. Each is this many times as likely \
             as the one before.",
        );
const PHASES: Param =
    Param::number("phases", "Phases", Range::new(1.0, 200.0).whole().or_infinite().slider(1.0, 64.0), "16")
        .help("How far the power tail reaches: it ends after this many phases. Write inf to keep all of it.")
        .required();
const SHAPE: Param = Param::number("shape", "Shape", Range::new(0.1, 20.0).slider(0.2, 2.0), "0.4")
    .help("Below 1 the tail is heavier than an exponential's.")
    .required();
const SIGMA: Param =
    Param::number("sigma", "Spread of the logarithm", Range::new(0.01, 5.0).slider(0.1, 3.0), "1")
        .symbol("σ")
        .help(
            "The standard deviation of a value's natural logarithm. The larger it is, the heavier the tail.",
        )
        .required();

const MEANS: Range = Range::new(1e-30, 1e30);

/// Makes a law, with the mean 1, from the arguments of its form.
type Make = fn(&Values) -> Result<Law>;

macro_rules! laws {
    ($range:expr, $default:expr) => {{
        const MEAN: Param = Param::number("mean", "Mean", $range, $default);
        const LAWS: [(Form, Make); 9] = [
            (Form { name: "exp", label: "Exponential", args: &[MEAN] }, |_| Ok(Law::exp())),
            (Form { name: "det", label: "Constant", args: &[MEAN] }, |_| Ok(Law::det())),
            (Form { name: "erlang", label: "Erlang", args: &[K, MEAN] }, |args| {
                Law::erlang(args.number("k") as u32)
            }),
            (Form { name: "h2", label: "Two exponentials", args: &[SCV, P, MEAN] }, |args| {
                Law::h2(args.number("scv"), args.number("p"))
            }),
            (
                Form { name: "tpt", label: "Truncated power tail", args: &[ALPHA, THETA, PHASES, MEAN] },
                |args| {
                    let phases = args.number("phases");
                    Law::tpt(
                        args.number("alpha"),
                        args.number("theta"),
                        phases.is_finite().then_some(phases as u32),
                    )
                },
            ),
            (Form { name: "pme", label: "Pareto mixture of exponentials", args: &[ALPHA, MEAN] }, |args| {
                Law::pme(args.number("alpha"))
            }),
            (Form { name: "pareto", label: "Pareto", args: &[ALPHA, MEAN] }, |args| {
                Law::pareto(args.number("alpha"))
            }),
            (Form { name: "weibull", label: "Weibull", args: &[SHAPE, MEAN] }, |args| {
                Law::weibull(args.number("shape"))
            }),
            (Form { name: "lognormal", label: "Lognormal", args: &[SIGMA, MEAN] }, |args| {
                Law::lognormal(args.number("sigma"))
            }),
        ];
        LAWS
    }};
}

const PLAIN: [(Form, Make); 9] = laws!(MEANS.log_slider(0.01, 100.0), "1");

/// Laws whose mean is a plain number.
pub const LAWS: &[Form] = &declared(&PLAIN);
/// Laws whose mean is a number of slots.
pub const LAWS_IN_SLOTS: &[Form] = &declared(&laws!(MEANS.unit("slots").log_slider(1.1, 1000.0), "1"));
/// Laws whose mean is a time.
pub const LAWS_IN_TIME: &[Form] = &declared(&laws!(MEANS.of(Dimension::Time).log_slider(1e-3, 100.0), "1s"));
/// Laws whose mean is a size.
pub(crate) const LAWS_IN_BYTES: &[Form] =
    &declared(&laws!(MEANS.of(Dimension::Size).log_slider(1e3, 1e7), "100kB"));

impl Values {
    /// Every law given for `key`.
    pub(crate) fn laws(&self, key: &str) -> Result<Vec<Law>> {
        let law = |term: &Term| term.meaning(&PLAIN)(&term.args)?.with_mean(term.args.number("mean"));
        let terms = self.terms(key).into_iter().enumerate();
        terms.map(|(index, term)| law(term).map_err(|error| error.within(key, index))).collect()
    }

    /// The law of a key with a default.
    pub(crate) fn law(&self, key: &str) -> Result<Law> {
        Ok(self.laws(key)?.swap_remove(0))
    }
}
