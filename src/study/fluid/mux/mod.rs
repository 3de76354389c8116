//! Several on-off sources on one link (Choudhury and Whitt 1997, Theorem 3 and Corollary 4).

use super::report::{FARTHEST, LEVELS, RAREST, RATES, SOURCE, levels, tail_chart};
use super::simulation::simulate_link;
use crate::law;
use crate::model::fluid::{Coalition, Source, fewest_to_fill};
use crate::numerics::monotone::least_float;
use crate::param::laws::LAWS;
use crate::study::kit::simulation::choose;
use crate::study::kit::*;
use crate::traffic::OnOff;

const MOST_CLASSES: usize = 64;
/// The most tails that one link may evaluate: levels times classes.
const MOST_TAILS: usize = 1_000_000;

pub(crate) static STUDY: Study = Study {
    name: "fluid-mux",
    title: "Shared link",
    question: "How long is the buffer's tail when several sources must be on together to fill it?",
    source: SOURCE,
    params: &[
        Param::term("on", "On time", LAWS, "pareto(alpha:1.4)").symbol("X").repeat(MOST_CLASSES),
        Param::term("off", "Off time", LAWS, "exp()").symbol("Y").repeat(MOST_CLASSES).beside("on"),
        Param::number("sources", "Sources", Range::new(1.0, 1e6).whole().slider(1.0, 40.0), "1")
            .help("The number of independent sources with these on and off times.")
            .repeat(MOST_CLASSES)
            .beside("on"),
        Param::number("peak", "Peak rate", RATES, "1")
            .help("The rate of one such source while it is on.")
            .repeat(MOST_CLASSES)
            .beside("on")
            .when("given", &["link"]),
        Param::choice("given", "Given", &[("up", "Rise while all are on"), ("link", "Link and peak rates")])
            .help("From the link and peak rates, the study finds how many sources must be on together."),
        Param::number("up", "Rise while all are on", RATES, "1")
            .symbol("λ")
            .help("The net rate at which the buffer fills: the sum of the peak rates less the link's.")
            .when("given", &["up"]),
        Param::number("link", "Link rate", RATES.log_slider(0.5, 50.0), "0.75").when("given", &["link"]),
        LEVELS,
        SIMULATE,
        SEED,
        PRECISION,
        BUDGET,
    ],
    presets: &[
        Preset {
            name: "Three together",
            about: "Theorem 3: the exponents of the sources add up. Our parameters.",
            query: "on=pareto(alpha:1.4,mean:9)&off=exp(mean:20)&sources=3&up=2",
        },
        Preset {
            name: "Unlike sources",
            about: "Corollary 4 for three tail indices. Our parameters.",
            query: "on=pareto(alpha:1.2)&off=exp()&on=pareto(alpha:1.5)&off=det(mean:4)&on=pme(alpha:2)&off=exp()\
                    &up=0.5",
        },
        Preset {
            name: "Fill the link",
            about: "Twenty sources, of which five must be on together. Our parameters.",
            query: "on=pareto(alpha:1.4)&off=exp(mean:9)&sources=20&peak=1&given=link&link=4.5",
        },
        Preset {
            name: "One fast source",
            about: "One source that outruns the link gives its long tail to all. Our parameters.",
            query: "on=exp()&off=exp(mean:9)&sources=20&peak=1&on=pareto(alpha:1.4)&off=exp(mean:99)&sources=1\
                    &peak=8&given=link&link=6",
        },
    ],
};

/// Sources that are alike.
struct Class {
    /// Its place in the link, from 1.
    number: usize,
    source: OnOff,
    count: u32,
}

impl Class {
    /// What each such source adds to the bound's exponent: infinite without a power tail.
    fn exponent(&self) -> f64 {
        if let law::Tail::Power { index, .. } = self.source.periods.on().tail() {
            index - 1.0
        } else {
            f64::INFINITY
        }
    }
}

pub(crate) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let mut classes = classes(values)?;
    let link = (values.choice("given") == "link").then(|| values.number("link"));
    let (taken, up) = match link {
        None => (classes.iter().map(|class| class.count).collect(), values.number("up")),
        Some(link) => {
            // Of two classes with one peak rate, the longer tail gives the higher bound.
            classes.sort_by(|a, b| a.exponent().total_cmp(&b.exponent()));
            require_stable(&classes, link)?;
            match fewest_to_fill(&peaks(&classes), link) {
                Some(filling) => filling,
                None => return Ok(never_filled(values, &classes, link)),
            }
        }
    };
    let taking_part = || classes.iter().zip(taken.iter().copied()).filter(|(_, count)| *count > 0);
    let members: Vec<_> = taking_part().map(|(class, count)| (class.source.periods.clone(), count)).collect();
    let coalition = Coalition::new(members.clone(), up)?;
    let (power, together) = (coalition.asymptote(), f64::from(taken.iter().sum::<u32>()));
    let x = values.list("x").unwrap_or_else(|| {
        let unit = up * members.iter().map(|(source, _)| source.on().mean()).fold(f64::INFINITY, f64::min);
        let rare = coalition.ln_lower(0.0) + RAREST.ln();
        levels(unit, least_float(|x| coalition.ln_lower(x) <= rare, 0.0, FARTHEST * unit), power.is_some())
    });
    require(x.len() * classes.len() <= MOST_TAILS, "x", || {
        format!("with {} kinds of source at most {} levels fit", classes.len(), MOST_TAILS / classes.len())
    })?;
    job.divide(x.len());
    let lower =
        Tail { ln: x.iter().map(|level| coalition.ln_lower(*level)).inspect(|_| job.tick()).collect() };
    let asymptote = Tail::of(&x, |&x| Some(power?.ln_at(x)));

    let place = lower.telling_point();
    let who = match together {
        1.0 => "One source fills the buffer by itself".into(),
        _ => format!("{} sources must be on together to fill the buffer", text::count(together)),
    };
    let fall = |eta| format!(", a bound that falls as x to the power −{}", text::number(eta, 4));
    let fall = power.map_or(String::new(), |power| fall(power.exponent));
    let level = text::given(x[place], Dimension::None);
    let mut report = Report::new(match lower.ln[place] {
        f64::NEG_INFINITY => format!(
            "{who}, but no one on period lasts until it holds {level}, so the bound says nothing there."
        ),
        ln if x[place] == 0.0 => {
            format!("{who}, so it holds something with probability at least {}.", tail::chance(ln, 3))
        }
        ln => {
            format!("{who}, so it exceeds {level} with probability at least {}{fall}.", tail::chance(ln, 3))
        }
    });
    report.add_scalar("together", "Sources on together", together).count();
    report.add_scalar("eta", "Exponent η of the bound", power.map_or(f64::NAN, |power| power.exponent));
    report.add_scalar("up", "Rise λ while they are on", up);
    report.add_scalar("p_together", "Chance that they are all on", coalition.ln_lower(0.0).exp());
    report.add_column("x", "Buffer level", &x);
    report.add_column("lower", "Lower bound (Theorem 3)", &lower.values());
    report.add_column("asymptote", "Its asymptote (Corollary 4)", &asymptote.values());
    report.add_column("log10_lower", "log₁₀ of the lower bound", &lower.log10());
    lower.note_underflow(&mut report);

    let mut series = vec![
        lower.series_if_any("lower bound", Role::LowerBound, &x),
        asymptote.series_if_any("its asymptote", Role::Asymptote, &x),
    ];
    if together > 1.0 && members.len() <= 4 {
        for (class, _) in taking_part() {
            let alone = Coalition::new(vec![(class.source.periods.clone(), 1)], up)?;
            let label = if members.len() > 1 {
                format!("if source {} sufficed", class.number)
            } else {
                "if one sufficed".into()
            };
            let curve = Tail::of(&x, |&x| Some(alone.ln_lower(x))).series_if_any(&label, Role::Reference, &x);
            series.push(curve.map(|curve| curve.named("alone").of("on", class.number - 1)));
        }
    }
    report.charts.push(tail_chart(&x, &lower, series));
    if power.is_none() {
        report.note("Corollary 4 does not apply: it needs a power tail in every on time that takes part.");
    }
    match link {
        Some(link) => add_link(&mut report, &classes, link),
        None => {
            report.note("Theorem 3 needs a stable buffer. To check the load, give the link and peak rates.")
        }
    }
    report.note(
        "The bound follows one set of sources and ignores all other traffic, so the true tail can be far higher \
         and fall more slowly.",
    );
    if job.goal.is_some() {
        let link = link.unwrap_or_else(|| choose_rates(&mut classes, up, &mut report));
        let sources = classes.into_iter().map(|class| (class.source, class.count)).collect();
        simulate_link(job, &mut report, sources, link, choose(0..x.len()));
    }
    Ok(report)
}

/// Gives the sources one peak rate and returns a stable link, such that only all together fill it, at `up`.
fn choose_rates(classes: &mut [Class], up: f64, report: &mut Report) -> f64 {
    let (mean_on, count) = total_rates(classes);
    let peak = up * (2.0 / (count - mean_on)).max(1.0);
    classes.iter_mut().for_each(|class| class.source.peak = peak);
    let link = count * peak - up;
    report.note(format!(
        "The simulation needs a link, so it takes peak rates of {} and a link rate of {}: our choice. Give the \
         link and peak rates to simulate your own.",
        text::number(peak, 4),
        text::number(link, 4)
    ));
    link
}

fn classes(values: &Values) -> Result<Vec<Class>> {
    let (on, off) = (values.laws("on")?, values.laws("off")?);
    let count = on.len();
    let mismatch = |key: &str, given: usize, or: &str| {
        Error::new(key, format!("{given} given for {count} of on; give one for each on{or}"))
    };
    if off.len() != count {
        return Err(mismatch("off", off.len(), ""));
    }
    let each = |key: &str| match values.numbers(key) {
        numbers if numbers.len() == count => Ok(numbers),
        numbers if numbers.len() == 1 => Ok(vec![numbers[0]; count]),
        numbers => Err(mismatch(key, numbers.len(), ", or one for all")),
    };
    let peaks = if values.choice("given") == "link" { each("peak")? } else { vec![1.0; count] };
    let sources = on.into_iter().zip(off).map(|(on, off)| Source::new(on, off));
    let sources = sources.zip(peaks).map(|(periods, peak)| OnOff { peak, periods });
    let class = |((source, count), number)| Class { number, source, count: count as u32 };
    Ok(sources.zip(each("sources")?).zip(1..).map(class).collect())
}

fn peaks(classes: &[Class]) -> Vec<(f64, u32)> {
    classes.iter().map(|class| (class.source.peak, class.count)).collect()
}

/// The mean and the peak rate of all sources together.
fn total_rates(classes: &[Class]) -> (f64, f64) {
    let peak = |class: &Class| class.source.peak * f64::from(class.count);
    (
        classes.iter().map(|class| peak(class) * class.source.periods.p_on()).sum(),
        classes.iter().map(peak).sum(),
    )
}

fn require_stable(classes: &[Class], link: f64) -> Result<()> {
    let mean = total_rates(classes).0;
    require(mean < link, "link", || {
        format!("load is {}; raise link above {}", text::at_least(mean / link, 4), text::at_least(mean, 4))
    })
}

/// The report for a link that carries all peak rates at once.
fn never_filled(values: &Values, classes: &[Class], link: f64) -> Report {
    let (peaks, rate) = (text::number(total_rates(classes).1, 4), text::number(link, 4));
    let finding = format!(
        "The peak rates add up to {peaks}, which fits the link of {rate}, so the buffer stays empty."
    );
    let mut report = Report::new(finding);
    let x = values.list("x").unwrap_or_else(|| vec![0.0]);
    report.add_scalar("together", "Sources on together", f64::NAN).count();
    report.add_scalar("eta", "Exponent η of the bound", f64::NAN);
    report.add_column("x", "Buffer level", &x);
    report.add_column("lower", "Lower bound (Theorem 3)", &vec![0.0; x.len()]);
    report.add_column("asymptote", "Its asymptote (Corollary 4)", &vec![f64::NAN; x.len()]);
    add_link(&mut report, classes, link);
    report
}

/// Adds the load, and the chart of how many sources it takes to fill each stable link.
fn add_link(report: &mut Report, classes: &[Class], link: f64) {
    let ((mean, peak), peaks) = (total_rates(classes), peaks(classes));
    report.add_scalar("load", "Load of the link", mean / link);
    let rates = grid::lin(mean, peak, 801);
    let fillings: Vec<_> = rates.iter().map(|&rate| fewest_to_fill(&peaks, rate)).collect();
    let stairs = |label: &str, worth: fn(&Class) -> f64| {
        let total = |taken: &[u32]| {
            let parts = classes.iter().zip(taken).filter(|pair| *pair.1 > 0);
            parts.map(|(class, &count)| worth(class) * f64::from(count)).sum()
        };
        let totals: Vec<f64> = fillings
            .iter()
            .map(|filling| filling.as_ref().map_or(f64::NAN, |(taken, _)| total(taken)))
            .collect();
        Series::new(label, Role::Exact, &rates, &totals).steps()
    };
    let up = Axis::linear("Sources, and exponent").min(0.0);
    let mut chart = Chart::new("together", "Sources needed", Axis::linear("Link rate"), up)
        .with(stairs("sources on together", |_| 1.0))
        .with(stairs("exponent η of the bound", Class::exponent).named("exponent"));
    chart.marks.push(Mark::Vertical(link, "this link".into()));
    report.charts.push(chart);
}
