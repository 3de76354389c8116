//! The admissible region of two classes of sources (Choe and Shroff 1998, Example 8).

use std::f64::consts::LOG10_E;

use super::likeness::{Judge, Likeness, caution_on_sources};
use super::report::{Digits, SOURCE, jpeg, note_interpolation, voice};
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
    title: "Admissible region",
    question: "Which mixes of two kinds of source can this link carry?",
    source: SOURCE,
    params: &[
        Param::term("first", "First class", SOURCES, "onoff(peak:32kbit/s,on:352ms,off:650ms)"),
        Param::term("second", "Second class", SOURCES, "onoff(peak:10Mbit/s,on:2s,off:3s)"),
        LINK,
        Param::number("buffer", "Buffer", BUFFERS, "1.06MB").symbol("B"),
        Param::number("target", "Overflow target", TARGETS, "1e-6")
            .symbol("φ")
            .help("The largest P(Q > buffer) that is tolerated."),
        SLOT,
        Param::number("mix1", "Mix: first class", COUNTS, "")
            .help("The mix whose overflow and load are shown. Left empty, the study chooses one."),
        Param::number("mix2", "Mix: second class", COUNTS, "").help("Left empty, as many as are admitted."),
        Param::list("n1", "Sources of the first class", Range::new(0.0, 1e12).unit("sources"), AUTO),
        SIMULATE.help("Simulate the Gaussian queue of the chosen mix, with a 95% interval."),
        SEED,
        PRECISION,
        BUDGET,
    ],
    presets: &[
        Preset {
            name: "Figure 12",
            about: "Example 8: voice and JPEG video on OC-12, with 20,000 cells of buffer. The sources are ours.",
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
            about: "On-off video needs up to a third of the link as headroom. The parameters are ours.",
            query: "first=onoff(peak:32kbit/s,on:352ms,off:650ms)&second=onoff(peak:10Mbit/s,on:2s,off:3s)",
        },
        Preset {
            name: "Long memory",
            about: "Voice beside fractional Brownian video, which has no peak rate. The parameters are ours.",
            query: "second=fbm(mean:1.5Mbit/s,sd:500kbit/s,hurst:0.8)",
        },
        Preset {
            name: "Measured video",
            about: "Voice beside the measured variances of an hour of generated video. The parameters are ours.",
            query: "second=trace(sample:video)&link=155.52Mbit/s",
        },
        Preset {
            name: "No buffer",
            about: "The same sources on OC-3, where only their numbers smooth the traffic. The parameters are ours.",
            query: "second=fbm(mean:1.5Mbit/s,sd:500kbit/s,hurst:0.8)&link=155.52Mbit/s&buffer=0B",
        },
    ],
};

/// Two classes on a link with a buffer, in bits, and a target.
struct Problem {
    link: Multiplexer,
    first: Source,
    second: Source,
    buffer: f64,
    target: f64,
}

/// One mix, beside what each rule admits with as many of the first class.
struct Chosen {
    n1: f64,
    n2: f64,
    load: f64,
    /// `None` if the load is 1 or more.
    bounds: Option<Bounds>,
    edge: Admitted,
}

impl Problem {
    fn edges(&self, n1: &[f64], progress: &mut dyn FnMut(f64)) -> Result<Vec<Admitted>> {
        self.link.region_reporting([&self.first, &self.second], self.buffer, self.target, n1, "n1", progress)
    }

    /// The most sources of the first class alone.
    fn corner(&self) -> Result<Admitted> {
        // A refusal should name the classes in their own order.
        self.edges(&[], &mut |_| {})?;
        let swapped = [&self.second, &self.first];
        Ok(self.link.region_reporting(swapped, self.buffer, self.target, &[0.0], "buffer", &mut |_| {})?[0])
    }

    fn mix(&self, n1: f64, n2: Option<f64>) -> Result<Chosen> {
        let edge = self.edges(&[n1], &mut |_| {})?[0];
        let n2 = n2.or(if edge.peak > edge.mva { edge.peak } else { edge.mva }).unwrap_or(0.0);
        let load = self.link.load(&[(&self.first, n1), (&self.second, n2)]);
        Ok(Chosen { n1, n2, load, bounds: self.bounds(n1, n2)?, edge })
    }

    /// `None` if the load is 1 or more.
    fn queue(&self, n1: f64, n2: f64) -> Result<Option<Queue>> {
        self.link.queue(&[(&self.first, n1), (&self.second, n2)])
    }

    /// How like Gaussian traffic a mix is, if its queue is finite and its peaks do not fit the link.
    fn likeness(&self, judge: &mut Judge, n1: f64, n2: f64, edge: &Admitted) -> Option<Likeness> {
        let queue = self.queue(n1, n2).ok()?.filter(|_| edge.peak < Some(n2))?;
        Some(judge.likeness(&[n1, n2], &queue, (self.buffer, queue.bounds(self.buffer).ok()?)))
    }

    fn bounds(&self, n1: f64, n2: f64) -> Result<Option<Bounds>> {
        self.queue(n1, n2)?.map(|queue| queue.bounds_for(self.buffer, "buffer")).transpose()
    }
}

impl Chosen {
    fn fits_peaks(&self) -> bool {
        self.edge.peak >= Some(self.n2)
    }

    fn admitted(&self) -> bool {
        self.fits_peaks() || self.edge.mva >= Some(self.n2)
    }

    fn describe(&self, likeness: Likeness) -> String {
        let (n1, n2, load) = (text::count(self.n1), text::count(self.n2), text::share(self.load, 3));
        let verdict = if self.admitted() { "admitted" } else { "not admitted" };
        let overflow = match &self.bounds {
            _ if self.fits_peaks() => "no queue forms".into(),
            Some(bounds) => format!("overflow {}", likeness.probability(bounds)),
            None => "the queue grows without limit".into(),
        };
        format!("{n1} + {n2} sources: load {load}, {overflow}; {verdict}")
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
            _ if self.n2 == 0.0 && self.edge.mva == Some(0.0) && self.edge.peak <= Some(0.0) => {
                format!("{beside} admits no source of the second class.")
            }
            _ if self.fits_peaks() && self.edge.mva != Some(self.n2) => {
                format!("{loads}. Their peak rates fit it, so no queue forms.")
            }
            None => format!("{loads}, so the queue grows without limit."),
            Some(bounds) if self.edge.mva != Some(self.n2) => format!(
                "{loads} and overflow with probability {}, which {} the target.{}",
                likeness.probability(bounds),
                if self.admitted() { "meets" } else { "misses" },
                likeness.caveat()
            ),
            Some(_) => {
                let [peak, mean] = [self.edge.peak, self.edge.mean]
                    .map(|most| most.filter(|most| *most > 0.0).map_or("none".into(), text::count));
                format!(
                    "{beside} admits {n2} of the second{}, at a load of {load}{}; peak-rate allocation would admit \
                     {peak} and mean-rate allocation {mean}.{}",
                    if self.n1 == 0.0 { " class" } else { "" },
                    if likeness.is_far() { ", if the traffic were Gaussian" } else { "" },
                    likeness.caveat()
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
        target: values.number("target"),
    };
    let corner = problem.corner()?;
    let n1: Vec<f64> =
        values.list("n1").unwrap_or_else(|| counts(&corner)).iter().map(|n| n.round()).collect();
    let edges = problem.edges(&n1, &mut |done| job.progress(done))?;
    // Start where every rule admits some of both classes.
    let most = corner.peak.filter(|most| *most > 0.0).unwrap_or(f64::INFINITY).min(corner.mva.unwrap_or(0.0));
    let half = round((most / 2.0).floor(), 2);
    let mix = problem.mix(values.maybe("mix1").unwrap_or(half), values.maybe("mix2"))?;

    // Some mixes along the edge speak for all.
    let some = n1.iter().zip(&edges).step_by(n1.len() / 8 + 1);
    let mut judge = Judge::new(&traces, BITS_PER_BYTE);
    let own = problem.likeness(&mut judge, mix.n1, mix.n2, &mix.edge).unwrap_or(Likeness::GAUSSIAN);
    let along = some.clone().filter_map(|(&n1, edge)| problem.likeness(&mut judge, n1, edge.mva?, edge));
    // Where other mixes are only safer than the edge says, nobody is misled.
    let others: Vec<Likeness> = along.filter(|likeness| likeness.is_hopeful()).collect();

    let mut report = Report::new(mix.finding(own));
    let queue = problem.queue(mix.n1, mix.n2)?;
    let digits = queue.as_ref().map(|queue| Digits::of(queue, &[problem.buffer], mix.bounds.as_slice()));
    add_mix(&mut report, &mix, digits, slot);
    let edge = |rule: fn(&Admitted) -> Option<f64>| -> Vec<f64> {
        edges.iter().map(|edge| rule(edge).unwrap_or(f64::NAN)).collect()
    };
    let [mva, lower, peak, mean] = [edge(|e| e.mva), edge(|e| e.lower), edge(|e| e.peak), edge(|e| e.mean)];
    let loads = |n2: &[f64]| -> Vec<f64> {
        let load = |(&n1, &n2)| problem.link.load(&[(&problem.first, n1), (&problem.second, n2)]);
        n1.iter().zip(n2).map(load).collect()
    };
    report.add_column("n1", "First class", &n1).count();
    report.add_column("n2_mva", "Second class, by maximum variance", &mva).count();
    report.add_column("n2_lower", "By the lower bound", &lower).count();
    report.add_column("n2_peak", "By peak rate", &peak).count();
    report.add_column("n2_mean", "By mean rate", &mean).count();
    report.add_column("load_mva", "Load, by maximum variance", &loads(&mva));
    report.add_column("load_lower", "Load, by the lower bound", &loads(&lower));

    let across = Axis::linear("Sources of the first class");
    let mut region =
        Chart::new("region", "Region", across.clone(), Axis::linear("Sources of the second class").min(0.0))
            .with(Series::new("admitted, by maximum variance", Role::Region, &n1, &mva))
            .with(Series::new("by the lower bound", Role::LowerBound, &n1, &lower))
            .with(Series::new("by mean rate", Role::Reference, &n1, &mean));
    let mut load = Chart::new("load", "Load at the edge", across, Axis::linear("Load").max(1.0))
        .with(Series::new("by maximum variance", Role::Bound, &n1, &loads(&mva)))
        .with(Series::new("by the lower bound", Role::LowerBound, &n1, &loads(&lower)));
    if problem.first.peak().is_some() && problem.second.peak().is_some() {
        region.series.push(Series::new("by peak rate", Role::Reference, &n1, &peak));
        load.series.push(Series::new("by peak rate", Role::Reference, &n1, &loads(&peak)).colour(3));
    } else {
        report
            .note("Fractional Brownian traffic has no peak rate, so peak-rate allocation admits none of it.");
    }
    region.marks.push(Mark::Point(mix.n1, mix.n2, format!("load {}", text::percent(mix.load, 3))));
    region.pick = Some(Pick { x_key: "mix1".into(), y_key: "mix2".into(), text: mix.describe(own) });
    report.charts = vec![region.sweep("n1"), load.sweep("n1")];
    caution_on_sources(&mut report, &[&[own], &others[..]].concat());
    caution_on_peaks(&mut report, &edges);
    note_interpolation(&mut report, &classes);
    let along = some.filter_map(|(&n1, edge)| problem.bounds(n1, edge.mva?).ok()?);
    traces.add_notes(&mut report, &along.chain(mix.bounds).collect::<Vec<_>>());
    simulate_point(job, &mut report, queue.as_ref().zip(mix.bounds.as_ref()), problem.buffer);
    Ok(report)
}

/// Whole numbers up to the most that are stable, with the point at which each rule meets the axis.
fn counts(corner: &Admitted) -> Vec<f64> {
    let meetings = [corner.mva, corner.lower, corner.peak].into_iter().flatten();
    grid::whole(grid::lin(0.0, corner.mean.unwrap_or(0.0).max(1.0), 81).into_iter().chain(meetings))
}

fn add_mix(report: &mut Report, mix: &Chosen, digits: Option<Digits>, slot: f64) {
    let [chance, logarithm, time] =
        digits.map_or([1; 3], |digits| [digits.chance, digits.logarithm, digits.time]);
    let of = |value: fn(&Bounds) -> f64| mix.bounds.as_ref().map_or(f64::NAN, value);
    report.add_scalar("mix1", "Mix: first class", mix.n1).count();
    report.add_scalar("mix2", "Mix: second class", mix.n2).count();
    report.add_scalar("admitted", "Admitted", mix.admitted().into()).flag();
    report.add_scalar("load", "Load", mix.load);
    report.add_scalar("lower", "Overflow, lower bound", of(Bounds::lower)).digits(chance);
    report.add_scalar("mva", "Overflow, maximum variance", of(Bounds::mva)).digits(chance);
    report.add_scalar("log10_mva", "log₁₀ of that", of(Bounds::ln_mva) * LOG10_E).digits(logarithm);
    let seconds = of(Bounds::time) * slot;
    report.add_scalar("time", "Dominant time scale", seconds).of(Dimension::Time).digits(time);
}

fn caution_on_peaks(report: &mut Report, edges: &[Admitted]) {
    if edges.iter().any(|edge| edge.peak > edge.mva) {
        report.warn(
            "In places peak-rate allocation admits more than the Gaussian model, which ignores peaks. \
             Those mixes never overflow.",
        );
    }
}
