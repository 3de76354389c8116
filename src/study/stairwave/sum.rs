//! Sums of truncated heavy-tailed terms against their asymptote: Jelenković (1999), Theorem 1.

use super::{
    ALPHA, CUTOFF, SOURCE, add_with_log, drops, or_nan, probabilities, relative_error, whole_levels,
};
use crate::model::stairwave::{MAX_TERMS, MAX_X, TruncatedSum};
use crate::numerics::slices::nearest;
use crate::study::kit::*;

pub(crate) static STUDY: Study = Study {
    name: "truncated-sum",
    title: "What makes a sum large",
    question: "How likely is a large total of a few heavy-tailed sizes, if each has an upper limit?",
    source: SOURCE,
    params: &[
        Param {
            label: "Exponent of the sizes",
            ..ALPHA
                .help("A term equals i with a chance in proportion to 1 / i^α, for i from 1 to the cutoff.")
        },
        CUTOFF.help("The largest value of a term."),
        Param::number("n", "Terms", Range::new(1.0, MAX_TERMS as f64).whole().slider(1.0, 30.0), "5")
            .symbol("n")
            .help("How many independent terms are added."),
        Param::list("x", "Totals", Range::new(0.0, MAX_X as f64).unit("packets"), AUTO)
            .help("The totals whose chance is computed. Left automatic, they cover at most four stairs.")
            .advanced(),
    ],
    presets: &[
        Preset {
            name: "A few large terms",
            about: "Theorem 1: each further multiple of the cutoff takes one more large term. The values \
                    are not from the paper.",
            query: "alpha=2.8&cutoff=1000&n=5",
        },
        Preset {
            name: "Too many terms",
            about: "The small terms add up, and the asymptote falls short. The values are not from the paper.",
            query: "alpha=2.8&cutoff=300&n=40",
        },
        Preset {
            name: "The shape of the stairs",
            about: "Equations 3 to 5: the shape h of the first three stairs, at Example 1's exponent.",
            query: "alpha=2.8&cutoff=300&n=3&chart=shape",
        },
    ],
};

/// Compares the two at the point nearest to the middle of the second stair.
fn finding(n: f64, cutoff: f64, x: &[f64], ln_exact: &[f64], ln_asymptote: &[f64]) -> String {
    let middle = cutoff * (n.min(2.0) - 0.5);
    let i = nearest(x.iter().copied(), middle);
    let chance = |ln: f64| tail::chance(ln, 3);
    let exact =
        format!("The sum reaches {} with probability {}.", text::number(x[i], 9), chance(ln_exact[i]));
    // Where the sum is all but certain to get there, the asymptote is no probability.
    if ln_asymptote[i].is_nan() || ln_asymptote[i] > 0.0 || x[i] <= n {
        return exact;
    }
    let large = (x[i] / cutoff).ceil();
    let (terms, chance) = (text::counted(n, "term"), chance(ln_asymptote[i]));
    format!("{exact} The asymptote, in which {large} of {terms} must be large, gives {chance}.")
}

pub(crate) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (cutoff, n) = (values.number("cutoff"), values.number("n"));
    let sum = TruncatedSum::new(values.number("alpha"), cutoff as u32, n as u32)?;
    let last = (n.min(4.0) * cutoff).min(sum.reach()).min(MAX_X.into());
    let x = values.list("x").unwrap_or_else(|| whole_levels(last));
    let exact = Tail { ln: sum.ln_tail_reporting(&x, &mut |done| job.progress(done))? };
    let asymptote = Tail { ln: or_nan(sum.ln_asymptote(&x)?) };
    let shape = Tail { ln: or_nan(sum.ln_shape(&x)?) };
    let error = relative_error(&asymptote.ln, &exact.ln);

    let mut report = Report::new(finding(n, cutoff, &x, &exact.ln, &asymptote.ln));
    report.add_column("x", "Total", &x).unit("packets");
    add_with_log(&mut report, "exact", "Chance of reaching the total", &exact);
    add_with_log(&mut report, "asymptote", "Asymptote (Theorem 1)", &asymptote);
    report.add_column("error", "Relative error", &error);
    add_with_log(&mut report, "shape", "Shape h", &shape);
    report.note(
        "The asymptote (Theorem 1) is a limit for a large cutoff B. It leaves out the multiples of B, and \
         is poor near them.",
    );
    // The theorem's constant K in n ≤ K·log B is free, so this is only a sign.
    if n > 3.0 * cutoff.ln() {
        report.warn("Theorem 1 lets the number of terms grow only as log B; here it is more than 3·ln B.");
    }

    let chart = |id, title, y| Chart {
        marks: drops(cutoff, &x, Mark::Vertical),
        ..Chart::new(id, title, Axis::fitting("Total x (packets)", &x), Axis::log(y)).sweep("x")
    };
    let errors = Series::new("Relative error", Role::Exact, &x, &error);
    let shape = shape.series("shape h (equation 3)", Role::Exact, &x).named("equation");
    report.charts = vec![
        chart("tail", "Tail", "Chance of reaching the total")
            .with(probabilities("exact", Role::Exact, &x, &exact).named("exact convolution"))
            .with(probabilities("asymptote (Theorem 1)", Role::Asymptote, &x, &asymptote)),
        chart("error", "Asymptote's error", "Relative error of the asymptote").with(errors),
        chart("shape", "Shape of the stairs", "h at x = (k + δ)·B").with(shape),
    ];
    Ok(report)
}
