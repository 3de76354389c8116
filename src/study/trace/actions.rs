//! Links that carry a trace's fitted models into the other studies.

use super::memory::Correlations;
use super::rate::per_second;
use super::tails::{Subject, Tails};
use crate::link::term::Call;
use crate::study::kit::clock::span;
use crate::study::kit::onward::{offer, offer_replays};
use crate::study::kit::*;
use crate::trace::estimate::{Bursts, Level};
use crate::trace::fit::Fitted;
use crate::trace::{Content, Trace};
use crate::units::round;

/// The bytes that a flow sends in a slot, unless it would then last under two slots on average.
const PACKET: f64 = 1500.0;

fn number(value: f64) -> String {
    units::print(value, Dimension::None, 4)
}

fn rate(value: f64) -> String {
    units::print(value, Dimension::Rate, 4)
}

fn time(value: f64) -> String {
    units::print(value, Dimension::Time, 9)
}

/// The term of `fit`, with a mean where it matters.
fn law(fit: &Fitted, mean: Option<f64>) -> String {
    let args = fit.args.iter().map(|&(key, value)| (key.into(), units::print(value, Dimension::None, 6)));
    let args = args.chain(mean.map(|mean| ("mean".into(), number(mean)))).collect();
    Call { name: fit.name.into(), args }.to_string()
}

/// Adds the actions of traffic over time.
pub(crate) fn add_traffic_actions(
    report: &mut Report,
    trace: &Trace,
    correlations: &Correlations,
    tails: &Tails,
) {
    if let Content::Traffic(traffic) = &trace.content
        && traffic.mean_rate > 0.0
    {
        offer_replays(report, trace, traffic);
    }
    // The other models are of bytes, which counts of requests do not have.
    let Ok(traffic) = trace.traffic() else { return offer_queues(report, tails) };
    let mean = units::BITS_PER_BYTE * per_second(traffic);
    if mean == 0.0 {
        return;
    }
    offer_plan(report, "Plan a link for 10 such sources", trace.term.clone(), traffic.slot, &[]);
    if let Some(level) = correlations.fgn() {
        offer_classes(report, level, mean, traffic.slot);
    }
    offer_gaussian(report, correlations, mean * traffic.slot / 8.0);
    if let Some((bursts, lengths)) = &tails.bursts {
        offer_on_off(report, bursts, lengths, traffic.slot);
    }
    offer_queues(report, tails);
}

/// The queues whose sizes or gaps have the laws of those of the trace.
fn offer_queues(report: &mut Report, tails: &Tails) {
    if let Some(sizes) = tails.sizes.as_ref().filter(|sizes| sizes.law.mean > 0.0) {
        let (label, term) = match sizes.best() {
            Some(fit) => ("Buffer for these sizes", law(fit, None)),
            None => ("Buffer for sizes of about this variance", law_of_variance(sizes.law.scv())),
        };
        offer(report, label, "buffer", &[("queue", "mg1".into()), ("law", term)]);
    }
    if let Some(fit) = tails.gaps.as_ref().and_then(Subject::best) {
        let pairs = [("queue", "gim1".into()), ("law", law(fit, None))];
        offer(report, "Buffer for these gaps, if independent", "buffer", &pairs);
    }
}

/// Adds the other ways to read the file.
pub(crate) fn add_offers(report: &mut Report, trace: &Trace) {
    trace
        .offers
        .iter()
        .for_each(|other| offer(report, &other.label, "trace", &[("source", other.term.clone())]));
}

/// A light-tailed law whose variance over its mean squared is `scv`, or the next above it.
fn law_of_variance(scv: f64) -> String {
    match scv {
        ..=0.001 => "det()".into(),
        ..=0.5 => format!("erlang(k:{})", scv.recip().floor()),
        ..=1.01 => "exp()".into(),
        // Each of the two exponentials brings half the mean.
        _ => format!("h2(scv:{},p:{})", number(scv), number(0.5 - 0.5 * ((scv - 1.0) / (scv + 1.0)).sqrt())),
    }
}

/// Ten sources, and a delay of a few slots, which the trace can resolve.
fn offer_plan(report: &mut Report, label: &str, source: String, slot: f64, more: &[(&str, String)]) {
    let delay = time(round((5.0 * slot).max(1e-6), 2));
    let pairs = [("solve", "link".into()), ("source", source), ("sources", "10".into()), ("delay", delay)];
    let target = [("measure", "loss".into()), ("target", "1e-4".into())];
    offer(report, label, "plan", &[&pairs[..], &target, more].concat());
}

fn offer_classes(report: &mut Report, level: Level, mean: f64, slot: f64) {
    let (sd, hurst) = (mean * level.slot_variance().sqrt(), level.whittle.hurst.value);
    let class = |hurst: f64| format!("fbm(mean:{},sd:{},hurst:{hurst:.3})", rate(mean), rate(sd));
    offer_plan(report, "Plan with the fitted Hurst model", class(hurst), slot, &[("slot", time(slot))]);
    let link = round(100.0 * mean, 1);
    let pairs = [
        ("first", class(hurst)),
        ("second", class(0.5)),
        ("link", rate(link)),
        ("buffer", units::print(5.0 * slot * link / 8.0, Dimension::Size, 2)),
        ("slot", time(slot)),
    ];
    offer(report, "Mix it with traffic that has no memory", "region", &pairs);
}

/// Covariances in bytes and slots, for a trace of `mean` bytes to a slot.
fn offer_gaussian(report: &mut Report, correlations: &Correlations, mean: f64) {
    let measured = correlations.windows[0].variance;
    // A load of 80%, or more if the queue would then stay empty.
    let spare = measured.sqrt().min(0.25);
    let kappa = ("kappa", number(spare * mean));
    let (var, before) = (|relative: f64| number(relative * mean * mean), report.actions.len());
    if let Some(level) = correlations.fgn() {
        let cov = format!("fgn(var:{},hurst:{:.3})", var(level.slot_variance()), level.whittle.hurst.value);
        offer(report, "Overflow with the fitted Hurst model", "gaussian", &[("cov", cov), kappa.clone()]);
        let ratio = level.slot_variance() / measured;
        if !(0.67..1.5).contains(&ratio) {
            report.note(format!(
                "Carried down to one time slot, the fitted Hurst model has {} times the measured variance, \
                 so it misjudges buffers that fill in less than {}.",
                text::number(ratio, 2),
                correlations.span(level.slots)
            ));
        }
    }
    if let Some(fit) = &correlations.autoregressive {
        let r = |r| units::print(r, Dimension::None, 12);
        let terms = fit.terms.iter().map(|term| ("cov", format!("ar(var:{},r:{})", var(term.0), r(term.1))));
        let pairs: Vec<_> = terms.chain([kappa]).collect();
        offer(report, "Overflow with the fitted correlations", "gaussian", &pairs);
    }
    if report.actions.len() > before {
        let load = text::share(1.0 / (1.0 + spare), 3);
        report.note(format!(
            "The overflow of a fitted model opens with one source at a load of {load}, in bytes and time slots."
        ));
    }
}

/// The source that alternates between the mean rates above and below the trace's mean, on a link halfway
/// between its mean and its high rate.
fn offer_on_off(report: &mut Report, bursts: &Bursts, lengths: &Subject, slot: f64) {
    let Some(fit) = lengths.best() else { return };
    let (on, block) = (lengths.law.mean, lengths.unit);
    let off = (on * (1.0 - bursts.share) / bursts.share).max(1.0);
    let capacity = 0.5 * (1.0 + on / (on + off));
    let swing = (bursts.high - bursts.low) / slot;
    let exp = |mean: f64| format!("exp(mean:{})", number(mean));
    let fluid = [
        ("on", law(fit, Some(on * block))),
        ("off", exp(off * block)),
        ("up", number((1.0 - capacity) * swing)),
        ("down", number(capacity * swing)),
    ];
    offer(report, "One source with these bursts", "fluid", &fluid);
    let many = [("on", law(fit, Some(on))), ("off", exp(off)), ("c", number(capacity))];
    offer(report, "Many sources with these bursts", "loss-curve", &many);
    offer_laws(report, "Compare the bursts' distributions", lengths, on * block);
    report.note(format!(
        "A burst is a run of {} averages above the mean rate. The on-off models take bursts as independent and \
         silences as exponential, so they lose any longer memory. One source is given in bytes and seconds.",
        span(block)
    ));
}

/// The three best laws.
fn offer_laws(report: &mut Report, label: &str, subject: &Subject, mean: f64) {
    let laws: Vec<_> = subject.fits.iter().take(3).map(|fit| ("law", law(fit, Some(mean)))).collect();
    offer(report, label, "laws", &laws);
}

/// Adds the actions of a table of flow sizes. Its nearest law is offered even if none fits well.
pub(crate) fn add_flow_actions(report: &mut Report, trace: &Trace, sizes: &Subject) {
    if let Some(args) = trace_terms::arguments(&trace.term) {
        let pairs = [("senders", "random".into()), ("sizes", trace_terms::FLOW_SIZES.close(&args))];
        offer(report, "Send these flows with TCP", "tcp", &pairs);
    }
    let Some(fit) = sizes.fits.first() else { return };
    let mean = sizes.law.mean;
    offer(report, "Buffer for these flows", "buffer", &[("queue", "mg1".into()), ("law", law(fit, None))]);
    // A source that is on a third of the time, on a link of half its peak rate.
    let source =
        |mean: f64| [("on", law(fit, Some(mean))), ("off", format!("exp(mean:{})", number(2.0 * mean)))];
    let rates = [("up", "0.5".into()), ("down", "0.5".into())];
    offer(report, "One source of these flows", "fluid", &[source(mean), rates].concat());
    let packets = source((mean / PACKET).max(2.0));
    let pairs = [&packets[..], &[("c", "0.5".into())]].concat();
    offer(report, "Many sources of these flows", "loss-curve", &pairs);
    offer_laws(report, "Compare the fitted distributions", sizes, mean);
    report.note(format!(
        "The table has no times, so the on-off models assume some: a source is on a third of the time, and \
         has half its peak rate. One source counts bytes; many count packets of {}.",
        text::quantity(PACKET.min(0.5 * mean), Dimension::Size, 4)
    ));
}
