//! Several on-off sources on one link: the best that is known of their buffer, beside the bound of Choudhury and
//! Whitt (1997).

mod bound;
mod exact;
mod heavy;

use std::f64::consts::LN_10;

use super::report::{LEVELS, RAREST, RATES, SOURCE, levels, tail_chart};
use super::simulation::{PLAINLY_SEEN, simulate_link};
use crate::law;
use crate::model::fluid::{Source, fewest_to_fill, markov, total_rates};
use crate::param::laws::LAWS;
use crate::study::kit::onward::offer;
use crate::study::kit::simulation::choose_promising;
use crate::study::kit::*;
use crate::traffic::OnOff;
use bound::Bound;
use exact::Exact;
use heavy::Heavy;

const MOST_CLASSES: usize = 64;
/// The most tails that one link may evaluate: levels times classes.
const MOST_TAILS: usize = 1_000_000;

pub(crate) static STUDY: Study = Study {
    name: "fluid-mux",
    title: "A mix of on-off sources",
    question: "How often does the buffer overflow, and how much is lost, when like or unlike on-off sources \
               share a link?",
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
        Param::choice(
            "given",
            "Describe the link by",
            &[("up", "Fill rate while all are on"), ("link", "Link and peak rates")],
        )
        .help(
            "The link and peak rates also give the exact overflow and loss if all times are \
                 exponential, and the power with which overflow falls if on times have power tails.",
        ),
        Param::number("up", "Fill rate while all are on", RATES, "1")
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
            name: "Ten sources, exactly",
            about: "Ten sources with exponential times: the true overflow lies far above the paper's lower \
                    bound. The values are not from the paper.",
            query: "on=exp(mean:1)&off=exp(mean:2)&sources=10&peak=1&given=link&link=4.5",
        },
        Preset {
            name: "Two long bursts",
            about: "The same with Pareto on times: two bursts overload the link, where the bound needs \
                    five. The values are not from the paper.",
            query: "on=pareto(alpha:1.5,mean:1)&off=exp(mean:2)&sources=10&peak=1&given=link&link=4.5",
        },
        Preset {
            name: "A thousand calls",
            about: "The exact overflow and loss of 1,000 voice calls, in seconds and units of one call's \
                    peak rate. The values are not from the paper.",
            query: "on=exp(mean:0.352)&off=exp(mean:0.65)&sources=1000&peak=1&given=link&link=380",
        },
        Preset {
            name: "Calls and video",
            about: "The exact overflow and loss of two classes: short, slow bursts beside long, fast ones. \
                    The values are not from the paper.",
            query: "on=exp(mean:0.352)&off=exp(mean:0.65)&sources=30&peak=1&on=exp(mean:2)&off=exp(mean:8)&sources=4\
                    &peak=6&given=link&link=28",
        },
        Preset {
            name: "Three on together",
            about: "Theorem 3: the powers of the sources add up. The values are not from the paper.",
            query: "on=pareto(alpha:1.4,mean:9)&off=exp(mean:20)&sources=3&up=2",
        },
        Preset {
            name: "Three different tails",
            about: "Corollary 4 for three tail indices. The values are not from the paper.",
            query: "on=pareto(alpha:1.2)&off=exp()&on=pareto(alpha:1.5)&off=det(mean:4)&on=pme(alpha:2)&off=exp()\
                    &up=0.5",
        },
        Preset {
            name: "Five of twenty fill the link",
            about: "Twenty sources, of which five outrun the link, or three on top of the others' mean. The \
                    values are not from the paper.",
            query: "on=pareto(alpha:1.4)&off=exp(mean:9)&sources=20&peak=1&given=link&link=4.5",
        },
        Preset {
            name: "One fast source",
            about: "One source that outruns the link gives its long tail to all. The values are not from \
                    the paper.",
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
    if values.choice("given") == "up" {
        return given_rise(values, &classes, job);
    }
    let link = values.number("link");
    // Of two classes with one peak rate, the longer tail gives the higher bound.
    classes.sort_by(|a, b| a.exponent().total_cmp(&b.exponent()));
    require_stable(&classes, link)?;
    match fewest_to_fill(&peaks(&classes), link) {
        Some((taken, up)) => given_link(values, &classes, &Bound::new(&classes, &taken, up)?, job),
        None => Ok(never_filled(values, &classes, link)),
    }
}

/// The report if only the rise while all are on is known, which leaves nothing but the bound.
fn given_rise(values: &Values, classes: &[Class], job: &mut Job) -> Result<Report> {
    let up = values.number("up");
    let bound = Bound::new(classes, &classes.iter().map(|class| class.count).collect::<Vec<_>>(), up)?;
    let x = given_levels(values, classes)?.unwrap_or_else(|| bound.levels());
    job.divide(x.len());
    let lower = bound.lower(&x, job);
    let place = lower.telling_point();
    let mut report = Report::new(bound.finding(x[place], lower.ln[place]));
    report.add_column("x", "Buffer", &x);
    bound.add_to(&mut report, &x, &lower);
    let series = bound.series(&x, &lower).into_iter().chain(bound.series_alone(&x)?);
    report.charts.push(tail_chart(&x, &lower, series));
    bound.add_conditions(&mut report);
    report.note(
        "Theorem 3 needs a stable buffer. Give the link and peak rates to check the load, and to get the \
         exact overflow for exponential times, or the power with which it falls for power tails.",
    );
    if job.goal.is_some() {
        let mut sources = sources(classes);
        let link = choose_rates(&mut sources, up, &mut report);
        simulate_link(job, &mut report, sources, link, choose_promising(x.len(), |_| true));
    }
    Ok(report)
}

/// The report for a stable link that the sources can overload.
fn given_link(values: &Values, classes: &[Class], bound: &Bound, job: &mut Job) -> Result<Report> {
    let (link, sources, given) = (values.number("link"), sources(classes), given_levels(values, classes)?);
    let solved = markov::solve(&sources, link);
    let heavy = Heavy::new(&sources, link);
    let x = given.unwrap_or_else(|| {
        let by_exact = solved.as_ref().ok().and_then(|expansion| expansion.level(RAREST));
        let by_exact = by_exact.map(|last| levels(last, last, false));
        by_exact.or_else(|| heavy.as_ref()?.levels(&sources)).unwrap_or_else(|| bound.levels())
    });
    let is_slow = solved.as_ref().is_ok_and(|expansion| exact::is_slow(expansion, &x));
    let x = if is_slow { job.sketch(x) } else { x };
    job.divide(x.len() * if solved.is_ok() { 3 } else { 1 });
    let lower = bound.lower(&x, job);
    let exact = solved.as_ref().ok().map(|expansion| Exact::new(expansion, &x, job));
    let bursts = heavy.as_ref().map(|heavy| heavy.curve(&sources, &x));

    let is_drawn = |curve: &&Tail| curve.ln.iter().any(|ln| ln.is_finite());
    let tail = exact.as_ref().map(|exact| &exact.tail.values);
    let best = tail.or(bursts.as_ref()).filter(is_drawn).unwrap_or(&lower);
    let place = best.telling_point();
    let count = sources.iter().map(|(_, count)| f64::from(*count)).sum();
    let lead = exact.as_ref().and_then(|exact| exact.lead(place, x[place]));
    let mut report = Report::new(match lead.or_else(|| Some(heavy.as_ref()?.lead(count))) {
        Some(lead) => format!("{lead} {}", bound.aside(x[place], lower.ln[place])),
        None => bound.finding(x[place], lower.ln[place]),
    });
    report.add_column("x", "Buffer", &x);
    bound.add_to(&mut report, &x, &lower);
    let mut series = Vec::new();
    if let Some(exact) = &exact {
        exact.add_to(&mut report);
        series.extend(exact.series(&x));
    }
    if let (Some(heavy), Some(bursts)) = (&heavy, &bursts) {
        heavy.add_to(&mut report, bursts);
        series.push(bursts.series_if_any("long bursts", Role::Asymptote, &x));
    }
    if let Err(obstacle) = solved {
        exact::explain(&mut report, obstacle);
        offer_single_source(&mut report, &sources, link);
    }
    let is_only_bound = series.iter().all(Option::is_none);
    series.extend(bound.series(&x, &lower));
    if is_only_bound {
        series.extend(bound.series_alone(&x)?);
    }
    let loss = exact.as_ref().map(|exact| &exact.loss.values).filter(is_drawn);
    report.charts.push(link_chart(&x, best, loss, series));
    add_link(&mut report, classes, link, heavy.as_ref());
    bound.add_conditions(&mut report);
    if job.goal.is_some() {
        if exact.is_some() {
            report.note("The simulation estimates the overflow, not the loss.");
        }
        let is_seen = |place: usize| tail.is_none_or(|tail| tail.ln[place] / LN_10 >= PLAINLY_SEEN);
        simulate_link(job, &mut report, sources, link, choose_promising(x.len(), is_seen));
    }
    Ok(report)
}

/// The chart of `series`. Its range follows the `best` tail and the `loss`, which can leave the bound far below.
fn link_chart(x: &[f64], best: &Tail, loss: Option<&Tail>, series: Vec<Option<Series>>) -> Chart {
    let both =
        Tail { ln: [Some(best), loss].into_iter().flatten().flat_map(|tail| tail.ln.clone()).collect() };
    let mut chart = tail_chart(x, &both, series);
    if loss.is_some() {
        chart.y.title = "Overflow P(B > x), and share lost".into();
    }
    let log10_floor = chart.y.min.map_or(f64::NEG_INFINITY, f64::log10);
    for series in chart.series.iter_mut().filter(|series| series.y.iter().all(|log10| *log10 < log10_floor)) {
        series.label += " (below the chart)";
    }
    chart
}

/// The levels that the link gives, if it gives any.
fn given_levels(values: &Values, classes: &[Class]) -> Result<Option<Vec<f64>>> {
    let (x, most) = (values.list("x"), MOST_TAILS / classes.len());
    require(x.as_ref().is_none_or(|x| x.len() <= most), "x", || {
        format!("with {} kinds of source at most {most} levels fit", classes.len())
    })?;
    Ok(x)
}

/// Offers the study `fluid` if there is just one source, since that is exact for any laws.
fn offer_single_source(report: &mut Report, sources: &[(OnOff, u32)], link: f64) {
    let [(OnOff { peak, periods }, 1)] = sources else { return };
    let rate = |rate: f64| units::print(rate, Dimension::None, 12);
    let (on, off) = (periods.on().to_string(), periods.off().to_string());
    let pairs = [("on", on), ("off", off), ("up", rate(peak - link)), ("down", rate(link))];
    offer(report, "Solve this one source exactly", "fluid", &pairs);
}

/// Gives the sources one peak rate and returns a stable link, such that only all together fill it, at `up`.
fn choose_rates(sources: &mut [(OnOff, u32)], up: f64, report: &mut Report) -> f64 {
    let (mean_on, count) = total_rates(sources);
    let peak = up * (2.0 / (count - mean_on)).max(1.0);
    sources.iter_mut().for_each(|(source, _)| source.peak = peak);
    let link = count * peak - up;
    report.note(format!(
        "The simulation needs a link, so it assumes peak rates of {} and a link rate of {}. Give the link \
         and peak rates to simulate your own.",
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

fn sources(classes: &[Class]) -> Vec<(OnOff, u32)> {
    classes.iter().map(|class| (class.source.clone(), class.count)).collect()
}

fn require_stable(classes: &[Class], link: f64) -> Result<()> {
    let mean = total_rates(&sources(classes)).0;
    require(mean < link, "link", || {
        format!("load is {}; raise link above {}", text::at_least(mean / link, 4), text::at_least(mean, 4))
    })
}

/// The report for a link that carries all peak rates at once.
fn never_filled(values: &Values, classes: &[Class], link: f64) -> Report {
    let (peaks, rate) = (text::number(total_rates(&sources(classes)).1, 4), text::number(link, 4));
    let finding = format!(
        "The peak rates add up to {peaks}, which fits the link of {rate}, so the buffer stays empty."
    );
    let mut report = Report::new(finding);
    let x = values.list("x").unwrap_or_else(|| vec![0.0]);
    report.add_scalar("together", "Sources on together", f64::NAN).count();
    report.add_scalar("eta", "Power η with which the bound falls", f64::NAN);
    report.add_column("x", "Buffer", &x);
    report.add_column("lower", "Lower bound (Theorem 3)", &vec![0.0; x.len()]);
    report.add_column("asymptote", "Its asymptote (Corollary 4)", &vec![f64::NAN; x.len()]);
    for (name, label) in exact::COLUMNS {
        report.add_column(name, label, &vec![0.0; x.len()]);
    }
    add_link(&mut report, classes, link, Heavy::new(&sources(classes), link).as_ref());
    report
}

/// Adds the load, and the chart of how many sources it takes to fill each stable link.
fn add_link(report: &mut Report, classes: &[Class], link: f64, heavy: Option<&Heavy>) {
    let ((mean, peak), peaks) = (total_rates(&sources(classes)), peaks(classes));
    report.add_scalar("load", "Load of the link", mean / link).share();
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
    let up = Axis::linear("Sources, and power").min(0.0);
    let mut chart = Chart::new("together", "Sources needed", Axis::linear("Link rate"), up)
        .with(stairs("sources on together", |_| 1.0))
        .with(stairs("power η of the bound", Class::exponent).named("exponent"))
        .with_all(heavy.and_then(|heavy| heavy.stairs(&rates)));
    chart.marks.push(Mark::Vertical(link, "this link".into()));
    report.charts.push(chart);
}
