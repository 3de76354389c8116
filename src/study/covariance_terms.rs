//! The forms in which a link writes a Gaussian input, and the keys that its studies share.

use super::Job;
use super::gaussian::traces::Traces;
use super::source_classes::BITS_PER_BYTE;
use super::trace_terms::TRACE;
use crate::error::{Result, require};
use crate::model::gaussian::{self, Covariance, Source};
use crate::param::{AUTO, Form, Param, Range, Term, Values};

const VAR: Param = Param::number("var", "Variance", Range::new(0.0, 1e60).log_slider(0.01, 1e3), "10")
    .help("This term's part of the variance of one slot's input.")
    .required();
const R: Param =
    Param::number("r", "Correlation", Range::new(-1.0, 1.0).above().below().slider(0.0, 0.999), "0.9")
        .symbol("r")
        .help("The correlation of neighbouring slots. Memory lasts about 1 / (1 − r) slots.")
        .required();
const PERIOD: Param =
    Param::number("period", "Period", Range::new(1.0, 1e15).unit("slots").log_slider(2.0, 200.0), "")
        .help("Multiplies the term by cos(2πl / period). Leave it empty for none.");
pub(super) const HURST: Param =
    Param::number("hurst", "Hurst parameter", Range::new(0.0, 1.0).above().below().slider(0.5, 0.95), "0.8")
        .symbol("H")
        .help("0.5 is independent slots. Above it memory is long: correlations have an infinite sum.")
        .required();

const TERMS: &[Form] = &[
    Form { name: "ar", label: "Autoregressive", args: &[VAR, R, PERIOD] },
    Form { name: "fgn", label: "Fractional Gaussian noise", args: &[VAR, HURST] },
    TRACE,
];

pub(super) const COV: Param = Param::term("cov", "Covariance", TERMS, "ar(var:100,r:0.9)&ar(var:60,r:0.98)")
    .symbol("C(l)")
    .help("A term of the input's autocovariance. Terms add. A trace counts work in bytes, and time in its own slots.")
    .repeat(32);
pub(super) const KAPPA: Param = Param::number(
    "kappa",
    "Spare capacity",
    Range::new(1e-30, 1e30).unit("per slot").log_slider(0.1, 100.0),
    "25",
)
.symbol("κ")
.help("The service rate less the mean input, in the same unit of work as x.");
pub(super) const LEVELS: Param = Param::list("x", "Queue lengths", Range::new(0.0, 1e30), AUTO).symbol("x");

impl Term {
    /// Its part of a covariance. `measured` is its source if it is a trace.
    fn covariance_term(&self, measured: Option<Source>) -> Result<gaussian::Term> {
        if let Some(source) = measured {
            let in_bytes = source.covariance().copies(BITS_PER_BYTE.powi(-2)).next();
            return in_bytes.map_or_else(|| gaussian::Term::ar(0.0, 0.0), Ok);
        }
        let arg = |key| self.args.number(key);
        match (self.name, self.args.maybe("period")) {
            ("fgn", _) => gaussian::Term::fgn(arg("var"), arg("hurst")),
            (_, Some(period)) => gaussian::Term::periodic(arg("var"), arg("r"), period),
            (_, None) => gaussian::Term::ar(arg("var"), arg("r")),
        }
    }
}

impl Values {
    /// The sum of the terms given for `cov`, and the traces among them.
    pub(super) fn covariance(&self, job: &mut Job) -> Result<(Covariance, Traces)> {
        let mut traces = Traces::default();
        let terms = self.terms("cov").into_iter().zip(traces.read(self, &["cov"], job)?).enumerate();
        let terms = terms.map(|(index, (term, measured))| {
            term.covariance_term(measured).map_err(|error| error.within("cov", index))
        });
        let covariance = Covariance::new(terms.collect::<Result<Vec<_>>>()?);
        require(covariance.at(0.0) > 0.0, "cov", || {
            "has no variance, so the queue stays empty; raise var above 0, or give a trace that varies".into()
        })?;
        Ok((covariance, traces))
    }
}
