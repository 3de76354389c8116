//! One on-off source and its buffer (Choudhury and Whitt 1997, Theorems 1, 2 and 4).

pub(super) mod mux;
mod report;
mod simulation;

use self::report::{FARTHEST, LEVELS, RAREST, RATES, SOURCE, levels, tail_chart};
use self::simulation::simulate_queue;
use super::kit::*;
use crate::law::{self, Law, Shape};
use crate::model::fluid::{Content, Estimate, Queue, Source, UpperBound};
use crate::numerics::slices::greatest;
use crate::param::laws::LAWS;

/// The most exponentials that one link may sum over all its levels.
const MOST_TERMS: usize = 200_000_000;

macro_rules! table {
    (1, $rest:literal) => {
        concat!("on=pme(alpha:2)&", $rest, "&x=0,10,20,30,40,50,100,200,300,400,500,1000,2000,3000,4000,5000")
    };
    (2, $rest:literal) => {
        concat!("on=pme(alpha:4)&", $rest, "&x=0,10,20,30,40,50,100,200,300,400,500,1000,2000")
    };
}

pub(super) static STUDY: Study = Study {
    name: "fluid",
    title: "One on-off source",
    question: "How often do the bursts of one on-off source overflow its buffer?",
    source: SOURCE,
    params: &[
        Param::term("on", "On time", LAWS, "pme(alpha:2)").symbol("X"),
        Param::term("off", "Off time", LAWS, "exp()").symbol("Y"),
        Param::number("up", "Fill rate while on", RATES, "1")
            .symbol("λ")
            .help("The net rate at which the buffer fills: the source's high rate less the link's."),
        Param::number("down", "Drain rate while off", RATES, "1.25")
            .symbol("μ")
            .help("The net rate at which the buffer drains: the link's rate less the source's low rate."),
        LEVELS,
        SIMULATE,
        SEED,
        PRECISION,
        BUDGET,
    ],
    presets: &[
        Preset {
            name: "Heavy bursts (Table 1, load 0.8)",
            about: "On times of infinite variance: the overflow of a buffer x falls only as 2.25 / x.",
            query: table!(1, "off=exp()&up=1&down=1.25"),
        },
        Preset {
            name: "Long silences (Table 1, long off)",
            about: "The same load with off times 1,000 times as long: the overflow hardly moves.",
            query: table!(1, "off=exp(mean:1000)&up=1&down=0.00125"),
        },
        Preset {
            name: "Heavy bursts, light load (Table 1, load 0.3)",
            about: "At a light load the asymptote is close from the start.",
            query: table!(1, "off=exp()&up=1&down=3.3333333333333335"),
        },
        Preset {
            name: "Milder bursts (Table 2, load 0.8)",
            about: "On times of finite variance: at a buffer of 20 the asymptote is 20 times too low.",
            query: table!(2, "off=exp()&up=1&down=1.25"),
        },
        Preset {
            name: "Milder bursts, light load (Table 2, load 0.3)",
            about: "The column in which the paper misprints the asymptote at x = 20.",
            query: table!(2, "off=exp()&up=1&down=3.3333333333333335"),
        },
        Preset {
            name: "Heavy-tailed silences",
            about: "The asymptote (Theorem 2) sees only the mean off time, but the overflow feels its whole \
                    distribution. The values are not from the paper.",
            query: "on=pme(alpha:4)&off=pareto(alpha:1.5)&up=1&down=2",
        },
        Preset {
            name: "Light-tailed bursts",
            about: "The exponential upper bound of Theorem 4(a), for a mix of short and long bursts between \
                    constant pauses. The values are not from the paper.",
            query: "on=h2(scv:4,p:0.1)&off=det()&up=1&down=1.5",
        },
        Preset {
            name: "Weibull bursts",
            about: "Corollary 3: a tail between the exponential and every power. The values are not from \
                    the paper.",
            query: "on=weibull(shape:0.4)&off=exp()&up=1&down=2",
        },
    ],
};

pub(super) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let source = Source::new(values.law("on")?, values.law("off")?);
    let queue = Queue::new(source, values.number("up"), values.number("down"))?;
    let (on, unit, given) = (queue.source().on(), queue.mean_rise(), values.list("x"));
    let largest = given.as_ref().map_or(FARTHEST * unit, |x| greatest(x));
    let content = queue.content(largest)?;
    let x = given.unwrap_or_else(|| {
        let last = content.level(RAREST * queue.p_nonempty(), 0.95 * largest);
        let is_long = matches!(on.tail(), law::Tail::Power { .. }) || on.scv().is_none_or(|scv| scv > 8.0);
        levels(unit, last, is_long)
    });
    require(x.len() <= MOST_TERMS / content.terms(), "x", || {
        format!("this on time has so many phases that at most {} levels fit", MOST_TERMS / content.terms())
    })?;
    job.divide(x.len());
    let tails: Vec<Estimate> = x.iter().map(|level| content.tail(*level)).inspect(|_| job.tick()).collect();
    let (power, bound) = (queue.asymptote(), content.upper_bound());

    let exact = Tail::of(&tails, Estimate::ln);
    let lower = Tail::of(&x, |&x| Some(queue.ln_lower(x)));
    let upper = Tail::of(&x, |&x| Some(bound?.ln_at(x).min(0.0)));
    let asymptote = Tail::of(&x, |&x| Some(power?.ln_at(x)));
    let subexponential = Tail::of(&x, |&x| queue.ln_subexponential(x));
    let markov = Tail::of(&x, |&x| Some(queue.ln_markov(x)));

    let place = exact.telling_point();
    let mut report = Report::new(finding(&queue, x[place], &tails[place], markov.log10()[place]));
    add_scalars(&mut report, &queue, bound);
    report.add_column("x", "Buffer", &x);
    add_exact(&mut report, &x, &tails);
    report.add_column("asymptote", "Asymptote (Theorem 2)", &asymptote.values());
    report.add_column("lower", "Lower bound (Theorem 1)", &lower.values());
    report.add_column("upper", "Upper bound (Theorem 4)", &upper.values());
    report.add_column("subexponential", "Subexponential asymptote", &subexponential.values());
    report.add_column("markov", "Exponential on and off times", &markov.values());
    let known = |log10: &f64| if *log10 > -1e300 { *log10 } else { f64::NAN };
    let log10: Vec<f64> = exact.log10().iter().map(known).collect();
    let digits =
        tails.iter().filter(|tail| tail.error() < 0.05).map(|tail| text::right_digits(tail.error())).min();
    report.add_column("log10_exact", "log₁₀ P(B > x)", &log10).digits(digits.unwrap_or(1));
    exact.note_underflow(&mut report);

    let approximation = if power.is_some() { &asymptote } else { &subexponential };
    let is_markov = [on, queue.source().off()].iter().all(|law| law.shape() == Shape::Exp);
    let others = [
        (approximation, "asymptote", Role::Asymptote),
        (&lower, "lower bound", Role::LowerBound),
        (&upper, "upper bound", Role::Bound),
    ];
    let series = [exact.series_if_any("exact", Role::Exact, &x)]
        .into_iter()
        .chain(others.map(|(curve, label, role)| curve.series_if_any(label, role, &x)))
        .chain([markov.series_if_any("exponential times", Role::Reference, &x).filter(|_| !is_markov)]);
    report.charts = vec![tail_chart(&x, &exact, series), ratio_chart(&x, &exact, others)];
    add_conditions(&mut report, &queue, &content, bound);
    if job.goal.is_some() {
        simulate_queue(job, &mut report, &queue, &exact)?;
    }
    Ok(report)
}

fn finding(queue: &Queue, x: f64, tail: &Estimate, log10_markov: f64) -> String {
    let load = text::number(
        queue.load(),
        text::digits_apart(queue.load(), 1.0, if queue.load() < 0.99 { 3 } else { 6 }),
    );
    let level = text::given(x, Dimension::None);
    let Some(ln) = tail.ln().filter(|_| tail.error() < 0.05) else {
        let busy = text::share(queue.p_nonempty(), 3);
        return format!("At load {load} the buffer holds something {busy} of the time.");
    };
    if ln == f64::NEG_INFINITY {
        return format!("At load {load} the buffer never exceeds {level}.");
    }
    let log10 = ln / std::f64::consts::LN_10;
    let chance =
        text::power(log10, text::right_digits(tail.error()).min(text::digits_apart(ln.exp(), 1.0, 3)));
    let contrast = match log10_markov {
        markov if (markov - log10).abs() < 0.05 => String::new(),
        markov if markov < log10.min(-50.0) - 50.0 => {
            "; exponential on and off times of the same means would give less than 10⁻¹⁰⁰".into()
        }
        markov => {
            format!("; exponential on and off times of the same means would give {}", text::power(markov, 2))
        }
    };
    format!("At load {load} the buffer exceeds {level} with probability {chance}{contrast}.")
}

fn add_scalars(report: &mut Report, queue: &Queue, bound: Option<UpperBound>) {
    let power = queue.asymptote();
    let (decay, ln_upper) = match bound {
        Some(UpperBound::Exponential { rate, ln_constant }) => (rate, ln_constant),
        Some(UpperBound::Power { ln_constant, .. }) => (f64::NAN, ln_constant),
        None => (f64::NAN, f64::NAN),
    };
    // A constant that underflows is missing rather than 0.
    let constant = |ln: f64| if ln > -708.0 { ln.exp() } else { f64::NAN };
    let ln_lower = queue.lower_asymptote().map_or(f64::NAN, |lower| lower.ln_constant);
    report.add_scalar("rho", "Load ρ", queue.load());
    report.add_scalar("p_nonempty", "Share of time with a queue", queue.p_nonempty()).share();
    report.add_scalar(
        "eta",
        "Power η with which overflow falls",
        power.map_or(f64::NAN, |power| power.exponent),
    );
    let ln_asymptote = power.map_or(f64::NAN, |power| power.ln_constant);
    report.add_scalar("constant", "Constant of the asymptote", constant(ln_asymptote));
    report.add_scalar("lower_constant", "Constant of the lower bound", constant(ln_lower));
    report.add_scalar("upper_constant", "Constant of the upper bound", constant(ln_upper));
    report.add_scalar("decay", "Exponential decay rate", decay);
}

/// Adds the exact tail, each value cut to the digits that it has if those are fewer than six.
fn add_exact(report: &mut Report, x: &[f64], tails: &[Estimate]) {
    let shown = |tail: &Estimate| match (tail.value(), text::right_digits(tail.error())) {
        (Some(value), digits @ ..6) if value > 0.0 => crate::units::round(value, digits),
        (value, _) => value.unwrap_or(f64::NAN),
    };
    let values: Vec<f64> = tails.iter().map(shown).collect();
    let errors: Vec<f64> =
        (0..x.len()).map(|i| if values[i] > 0.0 { tails[i].error() } else { f64::NAN }).collect();
    let with_rounding =
        |i: usize| errors[i] + tails[i].value().map_or(0.0, |full| (values[i] / full - 1.0).abs());
    let shown_errors: Vec<f64> = (0..x.len()).map(with_rounding).collect();
    report.add_column("exact", "Overflow P(B > x)", &values);
    report.add_column("error", "Its relative error, estimated", &shown_errors).digits(1);

    let first = |holds: &dyn Fn(usize) -> bool| {
        (0..x.len()).filter(|&i| holds(i)).map(|i| x[i]).reduce(f64::min).map(|level| text::number(level, 3))
    };
    if let Some(level) = first(&|i| errors[i] > 5e-7) {
        let fewest = text::right_digits(greatest(&errors));
        report.warn(format!(
            "Some exact values from a buffer of {level} on have fewer than 6 right digits, the worst only \
             {fewest}. Each is rounded to the digits that it has."
        ));
    }
    if let Some(level) = first(&|i| values[i].is_nan()) {
        report.warn(format!(
            "Some exact values from a buffer of {level} on are left out, because the method cannot give \
             even one digit there. The bounds still hold."
        ));
    }
}

/// Each other curve divided by the exact one.
fn ratio_chart(x: &[f64], exact: &Tail, others: [(&Tail, &str, Role); 3]) -> Chart {
    let up = Axis::log("Ratio to the exact overflow").min(1e-3).max(1e3);
    let mut chart = Chart::new("ratio", "How close", Axis::fitting("Buffer x", x), up).sweep("x");
    for (place, (curve, label, role)) in others.into_iter().enumerate() {
        let ratio = Tail { ln: curve.ln.iter().zip(&exact.ln).map(|(other, exact)| other - exact).collect() };
        chart
            .series
            .extend(ratio.series_if_any(label, role, x).map(|series| Series::colour(series, place + 1)));
    }
    chart.marks.push(Mark::Horizontal(1.0, "exact".into()));
    chart
}

/// Says which part of Theorem 4 applies, or why none does.
fn add_conditions(report: &mut Report, queue: &Queue, content: &Content, bound: Option<UpperBound>) {
    let (on, off) = (queue.source().on(), queue.source().off());
    let is_constant = |law: &Law| law.shape() == Shape::Det;
    let reason = match (bound, on.tail()) {
        (Some(UpperBound::Exponential { rate, .. }), _) => format!(
            "Theorem 4(a) applies: overflow lies below an exponential whose decay rate is {}, the root of \
             the paper's condition (30).",
            text::number(rate, 4)
        ),
        (Some(UpperBound::Power { exponent, .. }), _) => format!(
            "Theorem 4(b) applies: overflow lies below a multiple of the buffer size to the power −{}, and \
             the upper bound shows the least such multiple.",
            text::number(exponent, 4)
        ),
        (None, _) if is_constant(on) && is_constant(off) => format!(
            "Theorem 4 does not apply: both times are constant, and the paper's condition (30) has no root. \
             The queue is a sawtooth up to {}, and overflow is the share of time that it spends above the \
             buffer.",
            text::at_least(queue.mean_rise(), 6)
        ),
        (None, law::Tail::Light { .. } | law::Tail::Power { .. }) => {
            return report.warn(
                "Theorem 4 applies, but its bound is beyond the method's reach for these distributions.",
            );
        }
        (None, _) => {
            "Theorem 4 gives no upper bound: the on time has neither a light tail, for (a), nor a power \
             tail, for (b). By Corollary 3 the queue has a heavy tail too."
                .into()
        }
    };
    report.note(reason);
    if is_constant(on) != is_constant(off) {
        report.note(
            "The paper asks that neither time be constant. The results hold all the same, since what one on \
             and off period adds to the queue is not confined to multiples of one step.",
        );
    }
    let Some(power) = queue.asymptote() else { return };
    let level = content.level(1e-3 * queue.p_nonempty(), 1e3 * queue.mean_rise());
    let shortfall = content.tail(level).ln().map_or(0.0, |ln| ln - power.ln_at(level));
    if shortfall > 2.0_f64.ln() {
        report.note(format!(
            "The asymptote is no safe guide to a buffer's size: at a buffer of {} it is {} times too low.",
            text::number(level, 3),
            text::number(shortfall.exp(), 2)
        ));
    }
}
