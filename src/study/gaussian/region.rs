//! The admissible region of two classes of sources (Choe and Shroff 1998, Example 8).

use std::f64::consts::LOG10_E;

use super::likeness::{Judge, Likeness};
use super::measure::{MEASURE, Measure};
use super::report::{Digits, SOURCE, jpeg, note_interpolation, share, voice};
use super::simulation::simulate_point;
use super::traces::Traces;
use crate::model::gaussian::{Admitted, Bounds, Multiplexer, Queue, Source};
use crate::report::Pick;
use crate::study::kit::sources::{BUFFERS, COUNTS, LINK, SLOT, SOURCES};
use crate::study::kit::*;
use crate::units::{BITS_PER_BYTE, round};

const TARGETS: Range = Range::new(0.0, 1.0).above().below().log_slider(1e-12, 0.1);

pub(crate) static STUDY: Study = Study {
    name: "region",
    title: "Two kinds of source on a link",
    question: "Which mixes of two kinds of source can this link carry?",
    source: SOURCE,
    params: &[
        MEASURE,
        Param::term("first", "First class", SOURCES, "onoff(peak:32kbit/s,on:352ms,off:650ms)"),
        Param::term("second", "Second class", SOURCES, "onoff(peak:10Mbit/s,on:2s,off:3s)"),
        LINK,
        Param::number("buffer", "Buffer", BUFFERS, "1.06MB").symbol("B"),
        Param::number("target", "Target", TARGETS, "1e-6")
            .symbol("φ")
            .help("The largest share that is tolerated: of bytes for loss, and of time for overflow."),
        SLOT,
        Param::number("mix1", "Chosen mix: first class", COUNTS, "")
            .help("The mix whose load and overflow or loss are shown. Left empty, the study chooses one.")
            .advanced(),
        Param::number("mix2", "Chosen mix: second class", COUNTS, "")
            .help("Left empty, as many as are admitted.")
            .advanced(),
        Param::list("n1", "Sources of the first class", Range::new(0.0, 1e12).unit("sources"), AUTO)
            .advanced(),
        SIMULATE.help("Simulate the overflow of the chosen mix's Gaussian queue, with a 95% interval."),
        SEED,
        PRECISION,
        BUDGET,
    ],
    presets: &[
        Preset {
            name: "Voice and video (Figure 12)",
            about: "Example 8: voice and JPEG video on OC-12, with 20,000 cells of buffer. The models of \
                    the sources are not from the paper.",
            query: concat!(
                "first=",
                voice!(),
                "&second=",
                jpeg!(),
                "&link=622.08Mbit/s&buffer=1.06MB&target=1e-6"
            ),
        },
        Preset {
            name: "Bursty video",
            about: "On-off video needs up to a third of the link as headroom. The values are not from the \
                    paper.",
            query: "first=onoff(peak:32kbit/s,on:352ms,off:650ms)&second=onoff(peak:10Mbit/s,on:2s,off:3s)",
        },
        Preset {
            name: "Lost bytes",
            about: "The mixes that lose at most a millionth of their bytes, after Kim and Shroff (2001). \
                    The values are not from the paper.",
            query: "measure=loss",
        },
        Preset {
            name: "Long memory",
            about: "Voice beside fractional Brownian video, which has no peak rate. The values are not from \
                    the paper.",
            query: "second=fbm(mean:1.5Mbit/s,sd:500kbit/s,hurst:0.8)",
        },
        Preset {
            name: "Measured video",
            about: "Voice beside the measured variances of an hour of generated video. The values are not \
                    from the paper.",
            query: "second=trace(sample:video)&link=155.52Mbit/s",
        },
        Preset {
            name: "No buffer",
            about: "The same sources on OC-3, where only their numbers smooth the traffic. The values are \
                    not from the paper.",
            query: "second=fbm(mean:1.5Mbit/s,sd:500kbit/s,hurst:0.8)&link=155.52Mbit/s&buffer=0B",
        },
    ],
};

/// Two classes on a link with a buffer, in bits, and a target for a measure.
struct Problem {
    link: Multiplexer,
    first: Source,
    second: Source,
    buffer: f64,
    measure: Measure,
    target: f64,
}

/// The most sources of one class beside so many of the other. `None` if those alone are too many.
#[derive(Clone, Copy)]
struct Edge {
    /// By the measure that was asked for.
    most: Option<f64>,
    /// By the paper's rules, which take the target as one for overflow.
    rules: Admitted,
}

/// One mix, beside what each rule admits with as many of the first class.
struct Chosen {
    n1: f64,
    n2: f64,
    load: f64,
    measure: Measure,
    /// `None` if the load is 1 or more.
    bounds: Option<Bounds>,
    /// NaN if the load is 1 or more.
    ln_loss: f64,
    meets_target: bool,
    edge: Edge,
}

impl Problem {
    /// The edges for the second of `classes` at `counts` of the first. A search that is too long is refused at `field`.
    fn edges_of(
        &self,
        classes: [&Source; 2],
        counts: &[f64],
        field: &str,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Vec<Edge>> {
        let Self { link, buffer, target, .. } = *self;
        let part = if self.measure == Measure::Loss { 2.0 / 3.0 } else { 1.0 };
        let rules =
            link.region_reporting(classes, buffer, target, counts, field, &mut |done| progress(part * done))?;
        let most = match self.measure {
            Measure::Overflow => rules.iter().map(|rules| rules.mva).collect(),
            Measure::Loss => {
                let mut rest = |done| progress(part + (1.0 - part) * done);
                link.region_by_loss(classes, buffer, target, counts, field, &mut rest)?
            }
        };
        Ok(most.into_iter().zip(rules).map(|(most, rules)| Edge { most, rules }).collect())
    }

    fn edges(&self, n1: &[f64], progress: &mut dyn FnMut(f64)) -> Result<Vec<Edge>> {
        self.edges_of([&self.first, &self.second], n1, "n1", progress)
    }

    /// The most sources of the first class alone.
    fn corner(&self) -> Result<Edge> {
        // A refusal should name the classes in their own order.
        self.edges(&[], &mut |_| {})?;
        Ok(self.edges_of([&self.second, &self.first], &[0.0], "buffer", &mut |_| {})?[0])
    }

    fn mix(&self, n1: f64, n2: Option<f64>) -> Result<Chosen> {
        let edge = self.edges(&[n1], &mut |_| {})?[0];
        let n2 = n2.or(if edge.rules.peak > edge.most { edge.rules.peak } else { edge.most }).unwrap_or(0.0);
        let mix = [(&self.first, n1), (&self.second, n2)];
        let bounds = self.bounds(n1, n2)?;
        let ln_loss = bounds.map_or(f64::NAN, |bounds| self.link.ln_loss(&mix, &bounds));
        let is_diluted = self.measure == Measure::Loss && ln_loss <= self.target.ln();
        let meets_target = edge.most >= Some(n2) || is_diluted;
        Ok(Chosen {
            n1,
            n2,
            load: self.link.load(&mix),
            measure: self.measure,
            bounds,
            ln_loss,
            meets_target,
            edge,
        })
    }

    /// `None` if the load is 1 or more.
    fn queue(&self, n1: f64, n2: f64) -> Result<Option<Queue>> {
        self.link.queue(&[(&self.first, n1), (&self.second, n2)])
    }

    /// How like Gaussian traffic a mix is, if its queue is finite and its peaks do not fit the link.
    fn likeness(&self, judge: &mut Judge, n1: f64, n2: f64, edge: &Edge) -> Option<Likeness> {
        let queue = self.queue(n1, n2).ok()?.filter(|_| edge.rules.peak < Some(n2))?;
        Some(judge.likeness(&[n1, n2], &queue, (self.buffer, queue.bounds(self.buffer).ok()?)))
    }

    fn bounds(&self, n1: f64, n2: f64) -> Result<Option<Bounds>> {
        self.queue(n1, n2)?.map(|queue| queue.bounds_for(self.buffer, "buffer")).transpose()
    }
}

impl Chosen {
    fn fits_peaks(&self) -> bool {
        self.edge.rules.peak >= Some(self.n2)
    }

    fn admitted(&self) -> bool {
        self.fits_peaks() || self.meets_target
    }

    fn describe(&self, likeness: Likeness) -> String {
        let (n1, n2, load) = (text::count(self.n1), text::count(self.n2), text::share(self.load, 3));
        let verdict = if self.admitted() { "admitted" } else { "not admitted" };
        let outcome = match (&self.bounds, self.measure) {
            _ if self.fits_peaks() => "no queue forms".into(),
            (Some(bounds), Measure::Overflow) => format!("overflow {}", likeness.probability(bounds)),
            (Some(_), Measure::Loss) => {
                format!("loss {}{}", share(self.ln_loss), self.measure.premise(likeness))
            }
            (None, _) => self.overload(),
        };
        format!("{n1} + {n2} sources: load {load}, {outcome}; {verdict}")
    }

    /// What a load of 1 or more comes to.
    fn overload(&self) -> String {
        let least = 1.0 - self.load.recip();
        match self.measure {
            Measure::Overflow => "the queue grows without limit".into(),
            Measure::Loss if least < 1e-12 => "the Gaussian formula does not apply".into(),
            Measure::Loss => format!(
                "any buffer loses at least {} of the bytes",
                text::share(units::round_down(least, 2), 2)
            ),
        }
    }

    fn finding(&self, likeness: Likeness) -> String {
        let (first, n2, load) =
            (text::counted(self.n1, "source"), text::count(self.n2), text::share(self.load, 3));
        let loads = format!("{first} of the first class and {n2} of the second load the link to {load}");
        let beside = if self.n1 == 0.0 {
            "The link".into()
        } else {
            format!("Beside {first} of the first class the link")
        };
        match &self.bounds {
            _ if self.n2 == 0.0 && self.edge.most == Some(0.0) && self.edge.rules.peak <= Some(0.0) => {
                format!("{beside} admits no source of the second class.")
            }
            _ if self.fits_peaks() && self.edge.most != Some(self.n2) => {
                format!("{loads}. Their peak rates fit it, so no queue forms.")
            }
            None => format!("{loads}, so {}.", self.overload()),
            Some(bounds) if self.edge.most != Some(self.n2) => format!(
                "{loads} and {} {}, which {} the target.{}",
                if self.measure == Measure::Loss { "lose" } else { "overflow" },
                self.measure.amount(likeness, bounds, self.ln_loss),
                if self.admitted() { "meets" } else { "misses" },
                self.measure.caveat(likeness)
            ),
            Some(_) => {
                let [peak, mean] = [self.edge.rules.peak, self.edge.rules.mean]
                    .map(|most| most.filter(|most| *most > 0.0).map_or("none".into(), text::count));
                format!(
                    "{beside} admits {n2} of the second{}{}, at a load of {load}{}; reserving peak rates \
                     would admit {peak}, and reserving mean rates {mean}.{}",
                    if self.n1 == 0.0 { " class" } else { "" },
                    if self.measure == Measure::Loss { " within the loss target" } else { "" },
                    self.measure.premise(likeness),
                    self.measure.caveat(likeness)
                )
            }
        }
    }
}

pub(crate) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (classes, traces) = Traces::of_keys(values, &["first", "second"], job)?;
    let slot = traces.slot;
    let problem = Problem {
        link: Multiplexer::new(values.number("link"), slot)?,
        first: classes[0].clone(),
        second: classes[1].clone(),
        buffer: values.number("buffer") * BITS_PER_BYTE,
        measure: Measure::read(values),
        target: values.number("target"),
    };
    let corner = problem.corner()?;
    let n1: Vec<f64> =
        values.list("n1").unwrap_or_else(|| counts(&corner)).iter().map(|n| n.round()).collect();
    let edges = problem.edges(&n1, &mut |done| job.progress(done))?;
    // Start where every rule admits some of both classes.
    let most =
        corner.rules.peak.filter(|most| *most > 0.0).unwrap_or(f64::INFINITY).min(corner.most.unwrap_or(0.0));
    let half = round((most / 2.0).floor(), 2);
    let mix = problem.mix(values.maybe("mix1").unwrap_or(half), values.maybe("mix2"))?;

    // Some mixes along the edge speak for all.
    let some = n1.iter().zip(&edges).step_by(n1.len() / 8 + 1);
    let mut judge = Judge::new(&traces, BITS_PER_BYTE);
    let own = problem.likeness(&mut judge, mix.n1, mix.n2, &mix.edge).unwrap_or(Likeness::GAUSSIAN);
    let along = some.clone().filter_map(|(&n1, edge)| problem.likeness(&mut judge, n1, edge.most?, edge));
    // Where other mixes are only safer than the edge says, nobody is misled.
    let others: Vec<Likeness> = along.filter(|likeness| likeness.is_hopeful()).collect();

    let mut report = Report::new(mix.finding(own));
    let queue = problem.queue(mix.n1, mix.n2)?;
    let digits = queue.as_ref().map(|queue| Digits::of(queue, &[problem.buffer], mix.bounds.as_slice()));
    add_mix(&mut report, &mix, digits, slot);
    let [mut region, load] = add_edges(&mut report, &problem, &n1, &edges);
    region.marks.push(Mark::Point(mix.n1, mix.n2, format!("load {}", text::percent(mix.load, 3))));
    region.pick = Some(Pick { x_key: "mix1".into(), y_key: "mix2".into(), text: mix.describe(own) });
    report.charts = vec![region.sweep("n1"), load.sweep("n1")];
    problem.measure.caution(&mut report, &[&[own], &others[..]].concat());
    caution_on_peaks(&mut report, &edges);
    note_interpolation(&mut report, &classes);
    let along = some.filter_map(|(&n1, edge)| problem.bounds(n1, edge.most?).ok()?);
    traces.add_notes(&mut report, &along.chain(mix.bounds).collect::<Vec<_>>());
    if !mix.fits_peaks() && (mix.bounds.is_some() || problem.measure == Measure::Loss) {
        let (mix, rate) = ([("first", mix.n1), ("second", mix.n2)], values.number("link"));
        problem.measure.offer_plan(&mut report, job, &traces, &mix, rate, values.number("buffer"));
    }
    problem.measure.caution_on_simulation(&mut report, job);
    simulate_point(job, &mut report, queue.as_ref().zip(mix.bounds.as_ref()), problem.buffer);
    Ok(report)
}

/// Adds the `edges` at `n1` as columns, and gives the charts of the region and of the load along its edge.
fn add_edges(report: &mut Report, problem: &Problem, n1: &[f64], edges: &[Edge]) -> [Chart; 2] {
    let edge = |rule: fn(&Edge) -> Option<f64>| -> Vec<f64> {
        edges.iter().map(|edge| rule(edge).unwrap_or(f64::NAN)).collect()
    };
    let [most, mva, lower] = [edge(|e| e.most), edge(|e| e.rules.mva), edge(|e| e.rules.lower)];
    let [peak, mean] = [edge(|e| e.rules.peak), edge(|e| e.rules.mean)];
    let loads = |n2: &[f64]| -> Vec<f64> {
        let load = |(&n1, &n2)| problem.link.load(&[(&problem.first, n1), (&problem.second, n2)]);
        n1.iter().zip(n2).map(load).collect()
    };
    report.add_column("n1", "First class", n1).count();
    let by_mva = match problem.measure {
        Measure::Overflow => "Second class, by maximum variance",
        Measure::Loss => {
            report.add_column("n2_loss", "Second class, by loss", &most).count();
            report.add_column("load_loss", "Load, by loss", &loads(&most));
            "By overflow: maximum variance"
        }
    };
    report.add_column("n2_mva", by_mva, &mva).count();
    report.add_column("n2_lower", "By the lower bound", &lower).count();
    report.add_column("n2_peak", "By peak rate", &peak).count();
    report.add_column("n2_mean", "By mean rate", &mean).count();
    report.add_column("load_mva", "Load, by maximum variance", &loads(&mva));
    report.add_column("load_lower", "Load, by the lower bound", &loads(&lower));

    let (own, own_role, (other, other_role, other_edge)) = match problem.measure {
        Measure::Overflow => {
            ("by maximum variance", Role::Bound, ("by the lower bound", Role::LowerBound, &lower))
        }
        Measure::Loss => ("by loss", Role::Asymptote, ("by overflow", Role::Bound, &mva)),
    };
    let across = Axis::linear("Sources of the first class");
    let mut region = Chart::new(
        "region",
        "Mixes that fit",
        across.clone(),
        Axis::linear("Sources of the second class").min(0.0),
    )
    .with(Series::new(format!("admitted, {own}"), Role::Region, n1, &most))
    .with(Series::new(other, other_role, n1, other_edge))
    .with(Series::new("by mean rate", Role::Reference, n1, &mean));
    let mut load = Chart::new("load", "Load when full", across, Axis::linear("Load").max(1.0))
        .with(Series::new(own, own_role, n1, &loads(&most)))
        .with(Series::new(other, other_role, n1, &loads(other_edge)));
    if problem.first.peak().is_some() && problem.second.peak().is_some() {
        region.series.push(Series::new("by peak rate", Role::Reference, n1, &peak));
        load.series.push(Series::new("by peak rate", Role::Reference, n1, &loads(&peak)).colour(3));
    } else {
        report
            .note("Fractional Brownian traffic has no peak rate, so reserving peak rates admits none of it.");
    }
    [region, load]
}

/// Whole numbers up to the most that are stable, with the point at which each rule meets the axis.
fn counts(Edge { most, rules }: &Edge) -> Vec<f64> {
    let meetings = [*most, rules.mva, rules.lower, rules.peak].into_iter().flatten();
    grid::whole(grid::lin(0.0, rules.mean.unwrap_or(0.0).max(1.0), 81).into_iter().chain(meetings))
}

fn add_mix(report: &mut Report, mix: &Chosen, digits: Option<Digits>, slot: f64) {
    let [chance, logarithm, time] =
        digits.map_or([1; 3], |digits| [digits.chance, digits.logarithm, digits.time]);
    let of = |value: fn(&Bounds) -> f64| mix.bounds.as_ref().map_or(f64::NAN, value);
    report.add_scalar("mix1", "Chosen mix: first class", mix.n1).count();
    report.add_scalar("mix2", "Chosen mix: second class", mix.n2).count();
    report.add_scalar("admitted", "Admitted", mix.admitted().into()).flag();
    report.add_scalar("load", "Load", mix.load).share();
    if mix.measure == Measure::Loss {
        report.add_scalar("loss", "Share of bytes lost", mix.ln_loss.exp()).share().digits(chance);
        report.add_scalar("log10_loss", "log₁₀ loss", mix.ln_loss * LOG10_E).digits(logarithm);
    }
    report.add_scalar("lower", "Overflow, lower bound", of(Bounds::lower)).digits(chance);
    report.add_scalar("mva", "Overflow, maximum variance", of(Bounds::mva)).digits(chance);
    report.add_scalar("log10_mva", "log₁₀ of that", of(Bounds::ln_mva) * LOG10_E).digits(logarithm);
    let seconds = of(Bounds::time) * slot;
    report.add_scalar("time", "Dominant time scale", seconds).of(Dimension::Time).digits(time);
}

fn caution_on_peaks(report: &mut Report, edges: &[Edge]) {
    if edges.iter().any(|edge| edge.rules.peak > edge.most) {
        report.warn(
            "In places, reserving peak rates admits more than the Gaussian model, which ignores peaks. \
             Those mixes never overflow.",
        );
    }
}
