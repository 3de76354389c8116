//! The forms in which a link writes a Gaussian input, and the keys that its studies share.

use super::report::Sweep;
use super::traces::{MOST_TRACES, Traces};
use crate::model::gaussian::{Covariance, Term};
use crate::study::TRACE;
use crate::study::kit::sources::{HURST, Make, Named};
use crate::study::kit::*;
use crate::units::BITS_PER_BYTE;

const VAR: Param = Param::number("var", "Variance", Range::new(0.0, 1e60).log_slider(0.01, 1e3), "10")
    .help("How far the traffic swings: this term's part of the variance of what arrives in one time slot.")
    .required();
const R: Param =
    Param::number("r", "Correlation", Range::new(-1.0, 1.0).above().below().slider(0.0, 0.999), "0.9")
        .symbol("r")
        .help("The correlation of neighbouring time slots. Memory lasts about 1 / (1 − r) slots.")
        .required();
const PERIOD: Param =
    Param::number("period", "Period", Range::new(1.0, 1e15).unit("slots").log_slider(2.0, 200.0), "").help(
        "Makes the correlation repeat with this period: at a lag l it is multiplied by cos(2πl / \
             period). Leave it empty for none.",
    );

const AR: Form = Form { name: "ar", label: "Autoregressive", args: &[VAR, R, PERIOD] };
const FGN: Form = Form { name: "fgn", label: "Fractional Gaussian noise", args: &[VAR, HURST] };
const FORMS: [(Form, Make<Term>); 3] = [(AR, Make::Model(ar)), (FGN, Make::Model(fgn)), (TRACE, Make::Trace)];

pub(super) const COV: Param = Param::term(
    "cov",
    "Covariance",
    &declared(&FORMS),
    "ar(var:100,r:0.9)&ar(var:60,r:0.98)",
)
.symbol("C(l)")
.help(
    "How far the traffic swings, and for how long. Several terms add up, each with a memory of its own. \
         A trace counts in bytes, and in its own time slots.",
)
.repeat(32);
const SPARE: Range = Range::new(1e-30, 1e30).unit("per slot").log_slider(0.1, 100.0);
pub(super) const KAPPA: Param = Param::number("kappa", "Spare capacity", SPARE, "25").symbol("κ").help(
    "What the link can send in a time slot, less what arrives on average. It has the unit of the queue \
         lengths.",
);
pub(super) const LEVELS: Param =
    Param::list("x", "Queue lengths", Range::new(0.0, 1e30), AUTO).symbol("x").advanced();
pub(super) const SWEEP: Sweep = Sweep { key: "x", unit: 1.0, blamed: "cov" };

fn ar(args: &Values) -> Result<Term> {
    match args.maybe("period") {
        Some(period) => Term::periodic(args.number("var"), args.number("r"), period),
        None => Term::ar(args.number("var"), args.number("r")),
    }
}

fn fgn(args: &Values) -> Result<Term> {
    Term::fgn(args.number("var"), args.number("hurst"))
}

/// The sum of the terms given for `cov`, and the traces among them.
pub(super) fn read(values: &Values, job: &mut Job) -> Result<(Covariance, Traces)> {
    let (mut terms, mut named, mut places) = (Vec::new(), Vec::new(), Vec::new());
    for (index, term) in values.terms("cov").into_iter().enumerate() {
        terms.push(match term.meaning(&FORMS) {
            Make::Model(make) => make(&term.args).map_err(|error| error.within("cov", index))?,
            Make::Trace => {
                require(named.len() < MOST_TRACES, "file", || {
                    format!("is one too many; give at most {MOST_TRACES} traces")
                })
                .map_err(|error| error.within("cov", index))?;
                named.push(Named::read("cov", index, term, job)?);
                places.push(index);
                // A trace's variances wait for the slot that all traces share.
                Term::ar(0.0, 0.0)?
            }
        });
    }
    let (sources, mut traces) = Traces::measure(&named, f64::NAN)?;
    for (source, place) in sources.iter().zip(places) {
        if let Some(in_bytes) = source.covariance().copies(BITS_PER_BYTE.powi(-2)).next() {
            terms[place] = in_bytes;
        }
    }
    // A term that is not a trace gives only variances, and no whole law.
    traces.classes.take_if(|classes| classes.len() < terms.len());
    let covariance = Covariance::new(terms);
    require(covariance.at(0.0) > 0.0, "cov", || {
        "has no variance, so the queue stays empty; raise var above 0, or give a trace that varies".into()
    })?;
    Ok((covariance, traces))
}
