//! Laws side by side: their tails, their moments, and how to write them in SciPy.

pub(super) mod paths;

use super::kit::tail::floored_axis;
use super::kit::*;
use crate::law::{Law, Shape, Tail};
use crate::numerics::monotone::least_float;
use crate::numerics::slices::ascending;
use crate::param::laws::LAWS;
use crate::units::round;

pub(super) static STUDY: Study = Study {
    name: "laws",
    title: "Compare distributions",
    question: "How common are very large values in each distribution, and is its variance finite?",
    source: "Distributions",
    params: &[
        Param::term(
            "law",
            "Distribution",
            LAWS,
            "pareto(alpha:1.4)&lognormal(sigma:2)&weibull(shape:0.4)&exp()",
        )
        .repeat(8)
        .help("The distribution of a time or a size."),
        Param::list("x", "Values", Range::new(0.0, 1e300).log_slider(0.01, 1e6), AUTO)
            .help("The points of the curves, in the unit of the means.")
            .advanced(),
    ],
    presets: &[
        Preset {
            name: "Heavy and light",
            about: "Only a power tail is straight on these axes.",
            query: "law=pareto(alpha:1.4)&law=lognormal(sigma:2)&law=weibull(shape:0.4)&law=exp()",
        },
        Preset {
            name: "Power tails that end",
            about: "Lipsky and Hatem's distribution follows the power tail farther with each phase.",
            query: "law=tpt(alpha:1.4,phases:inf)&law=tpt(alpha:1.4,phases:32)&law=tpt(alpha:1.4,phases:16)\
                    &law=tpt(alpha:1.4,phases:8)&law=exp()",
        },
        Preset {
            name: "Same variance",
            about: "Four distributions with nearly the same mean and variance, and very different tails.",
            query: "law=pareto(alpha:2.533)&law=lognormal(sigma:1.3226)&law=tpt(alpha:1.4,phases:8)\
                    &law=h2(scv:4.75,p:0.0001)",
        },
    ],
};

/// The automatic sweep follows every tail down to this level.
const DEPTH: f64 = 1e-12;
/// The finding compares the values that one draw in a million exceeds.
const RARE: f64 = 1e-6;

pub(super) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let laws = values.laws("law")?;
    let names = Name::of_laws(&laws);
    let given = values.list("x");
    let floor = if given.is_some() { 0.0 } else { DEPTH };
    let x = given.unwrap_or_else(|| sweep(&laws));
    let rare: Vec<f64> = laws.iter().map(|law| quantile(law, RARE)).collect();

    let mut report = Report::new(finding(&laws, &rare, &names));
    report.add_column("x", "Value", &x);
    let (mut tails, mut shares) = (Vec::new(), Vec::new());
    job.divide(laws.len() * x.len());
    for (law, name) in laws.iter().zip(&names) {
        let (mut tail, mut share) = (tail::Tail { ln: Vec::new() }, Vec::new());
        for &value in &x {
            let ln_tail = law.ln_sf(value);
            tail.ln.push(ln_tail);
            share.push((law.residual_sf(value) + (ln_tail + value.ln() - law.mean().ln()).exp()).min(1.0));
            job.tick();
        }
        tail.note_underflow(&mut report);
        let tail = tail.values();
        name.add_column(&mut report, "tail", "Share of values above x", &tail);
        name.add_column(&mut report, "share", "Share of the total above x", &share);
        name.add_scalar(&mut report, "scv", "Variance ÷ mean²", law.scv().unwrap_or(f64::INFINITY));
        tails.push(tail);
        shares.push(share);
    }
    for (id, title, y, curves) in [
        ("tail", "Tails", "Share of values above x", &tails),
        ("share", "Share of the total", "Share of the total in values above x", &shares),
    ] {
        let mut chart =
            Chart::new(id, title, Axis::log("Value x"), floored_axis(y, floor, curves)).sweep("x");
        chart.series.extend(names.iter().zip(curves).map(|(name, curve)| name.curve(&x, curve)));
        report.charts.push(chart);
    }

    let table = |title: &str, header: &[&str], cells: fn(&Law) -> Vec<String>| {
        let rows =
            laws.iter().zip(&names).map(|(law, name)| [vec![name.legend.clone()], cells(law)].concat());
        Table::new(title, &[&["Distribution"], header].concat(), rows.collect())
    };
    report.tables.push(table(
        "Moments: the means of a value's powers",
        &["Mean", "Of its square", "Of its cube", "Of its 4th power", "Infinite from the power"],
        moments,
    ));
    report
        .tables
        .push(table("In SciPy, after: from scipy import special, stats", &["Call"], |law| vec![scipy(law)]));
    Ok(report)
}

/// The least x with P(X > x) ≤ `level`.
fn quantile(law: &Law, level: f64) -> f64 {
    least_float(|x| law.ln_sf(x) <= level.ln(), 0.0, f64::MAX)
}

fn sweep(laws: &[Law]) -> Vec<f64> {
    let first = laws.iter().map(|law| 0.01 * law.mean()).fold(f64::INFINITY, f64::min);
    let last = laws.iter().map(|law| 1.5 * quantile(law, DEPTH)).fold(200.0 * first, f64::max);
    grid::log(round(first, 1), round(last, 2), 241)
}

fn finding(laws: &[Law], rare: &[f64], names: &[Name]) -> String {
    let says = |i: usize| format!("{} ({})", text::number(rare[i], 3), names[i].legend);
    let is_constant = |i: usize| laws[i].scv() == Some(0.0);
    match ascending(rare)[..] {
        [only] if is_constant(only) => format!("Every value is {}.", says(only)),
        [least, .., most] if is_constant(least) && is_constant(most) => {
            format!("Every value is {}, against {}.", says(most), says(least))
        }
        [random, .., constant] | [constant, .., random] if is_constant(constant) => {
            let (random, constant) = (says(random), says(constant));
            format!("One value in a million exceeds {random}; the other distribution is always {constant}.")
        }
        [least, .., most] => {
            format!("One value in a million exceeds {}, against {}.", says(most), says(least))
        }
        _ => format!("One value in a million exceeds {}.", says(0)),
    }
}

fn moments(law: &Law) -> Vec<String> {
    let moment = |order| match law.moment(order) {
        None => "∞".into(),
        Some(f64::INFINITY) => "finite, above 10³⁰⁸".into(),
        Some(moment) => text::number(moment, 4),
    };
    let first_infinite = match law.tail() {
        Tail::Power { index, .. } => text::number(index, 15),
        _ => "never".into(),
    };
    (1..=4).map(moment).chain([first_infinite]).collect()
}

/// A Python expression for `law`. `{:?}` writes a float as Python reads it.
fn scipy(law: &Law) -> String {
    const EXPONENTIAL: &str = "stats.make_distribution(stats.expon)()";
    let mean = law.mean();
    let scale = |standard_mean: f64| round(mean / standard_mean, 12);
    match law.shape() {
        Shape::Exp => format!("stats.expon(scale={mean:?})"),
        Shape::Det => format!("stats.rv_discrete(values=([{mean:?}], [1]))"),
        Shape::Erlang { k } => format!("stats.erlang({k}, scale={:?})", scale(k.into())),
        Shape::Pareto { alpha } => format!("stats.lomax({alpha:?}, scale={:?})", scale(1.0 / (alpha - 1.0))),
        Shape::Weibull { shape } => {
            format!("stats.weibull_min({shape:?}, scale={:?})", scale(libm::tgamma(1.0 + 1.0 / shape)))
        }
        Shape::Lognormal { sigma } => {
            format!("stats.lognorm({sigma:?}, scale={:?})", scale((0.5 * sigma * sigma).exp()))
        }
        Shape::Pme { alpha } => format!(
            "lambda x: special.hyp1f1({alpha:?}, {alpha:?} + 1, -x / {:?})  # the tail only",
            scale(alpha / (alpha - 1.0)),
        ),
        Shape::H2 { p, .. } => {
            let mixture = law.mixture(mean).expect("two exponentials are a mixture");
            let [long, short] = [0, mixture.rates().len() - 1].map(|i| round(1.0 / mixture.rates()[i], 12));
            format!(
                "stats.Mixture([{EXPONENTIAL} * m for m in ({long:?}, {short:?})], weights=[{p:?}, 1 - {p:?}])"
            )
        }
        Shape::Tpt { alpha, theta, phases } => {
            let count = phases.map_or(f64::INFINITY, f64::from);
            let sum = |power: f64| (power * count * theta.ln()).exp_m1() / (power * theta.ln()).exp_m1();
            // A mixture must be finite, and its means must fit in a float.
            let kept = count.min((if phases.is_some() { -200.0 } else { -30.0 } / theta.log10()).ceil());
            format!(
                "stats.Mixture([{EXPONENTIAL} * ({:?} * {theta:?}**(-i / {alpha:?})) for i in range({kept})], \
                 weights=[{:?} * {theta:?}**i for i in range({kept})]){}",
                scale(sum((alpha - 1.0) / alpha) / sum(1.0)),
                1.0 / sum(1.0),
                if kept < count { format!("  # the first {kept} phases") } else { String::new() },
            )
        }
    }
}
