//! Plans, from the link to the report, on generated traces.

mod known;
mod plain;
mod properties;
pub mod random;
mod shares;
mod survey;

use std::io::{self, Read};

use stairwave::link::Link;
use stairwave::study::{self, Job};
use stairwave::trace::{Files, Shelf};
use stairwave::{Report, Result};

use crate::common::says;

/// With slots of 8 s, a rate in bit/s is also the bytes in a slot.
const TRACE: &str = "source=trace(kind:amounts,slot:8s,unit:B)";
const VOICE: &str = "source=onoff(peak:32kbit/s,on:352ms,off:650ms)";

struct Column(String);

impl Files for Column {
    fn names(&self) -> Vec<String> {
        vec!["mine.txt".into()]
    }

    fn open(&mut self, _name: &str) -> io::Result<(Box<dyn Read + '_>, u64)> {
        Ok((Box::new(self.0.as_bytes()), self.0.len() as u64))
    }
}

fn try_plan(query: &str, bytes: &[f64], threads: usize) -> Result<Report> {
    let (mut file, mut shelf) =
        (Column(bytes.iter().map(|slot| format!("{slot}\n")).collect()), Shelf::default());
    let link = Link::parse(&format!("plan?{query}"))?;
    study::run(&link, &mut Job::new(&mut |_| {}).threads(threads).files(&mut file, &mut shelf))
}

fn plan(query: &str, bytes: &[f64]) -> Report {
    try_plan(&format!("{TRACE}&{query}"), bytes, 1).unwrap_or_else(|error| panic!("{query}: {error}"))
}

/// Checks the answer and both ends of its range.
#[track_caller]
fn assert_answer(report: &Report, want: f64, tolerance: f64) {
    for name in ["answer", "low", "high"] {
        let got = report.scalar(name).unwrap();
        assert!((got - want).abs() <= tolerance * want, "{name} is {got}, not {want}: {}", report.finding());
    }
}

/// `length` slots of bursts with uneven heights.
fn bursts(length: u64) -> Vec<f64> {
    (0..length)
        .map(|k| (k * k % 97 + if k % 53 < k % 11 { 200 + k * k * k % 331 } else { 0 }) as f64)
        .collect()
}

/// The overflow of two copies of `bytes`, by Lindley's recursion at every offset between them.
fn overflow_of_two(bytes: &[f64], capacity: f64, buffer: f64) -> f64 {
    let (slots, mut over) = (bytes.len(), 0.0);
    for offset in 0..slots {
        let mut queue = 0.0_f64;
        for slot in 0..2 * slots {
            queue = (queue + bytes[slot % slots] + bytes[(slot + offset) % slots] - capacity).max(0.0);
            over += f64::from(slot >= slots && queue > buffer);
        }
    }
    over / (slots * slots) as f64
}

/// The least x up to `most` at which the falling `overflow` meets `target`.
fn least(most: f64, target: f64, overflow: impl Fn(f64) -> f64) -> f64 {
    let halve = |(low, high): (f64, f64), _| {
        let middle = low.midpoint(high);
        if overflow(middle) <= target { (low, middle) } else { (middle, high) }
    };
    (0..22).fold((0.0, most), halve).1
}

#[test]
fn all_four_answers_match_a_plain_queue_at_every_phase() {
    let bytes = bursts(300);
    for target in [0.3, 1e-2, 1e-4] {
        let link = least(2e3, target, |link| overflow_of_two(&bytes, link, 400.0));
        assert_answer(&plan(&format!("sources=2&buffer=400B&target={target}"), &bytes), link, 0.02);
    }
    let link = least(2e3, 1e-3, |link| overflow_of_two(&bytes, link, 2.0 * link));
    assert_answer(&plan("sources=2&delay=16s&target=1e-3", &bytes), link, 0.02);
    let buffer = least(1e5, 1e-3, |buffer| overflow_of_two(&bytes, 400.0, buffer));
    assert_answer(&plan("solve=buffer&sources=2&link=400bit/s&target=1e-3", &bytes), buffer, 0.1);
    let overflow = overflow_of_two(&bytes, 400.0, 2000.0);
    assert_answer(&plan("solve=overflow&sources=2&link=400bit/s&buffer=2kB", &bytes), overflow, 0.1);
    for (factor, sources) in [(0.8, 1.0), (1.25, 2.0)] {
        let query = format!("solve=sources&link=400bit/s&buffer=2kB&target={}", factor * overflow);
        assert_answer(&plan(&query, &bytes), sources, 0.0);
    }
}

#[test]
fn a_rare_spike_misleads_the_formulas_but_not_the_answer() {
    let mut bytes = bursts(300);
    bytes[7] = 1e5;
    let link = least(1e5, 0.1, |link| overflow_of_two(&bytes, link, 500.0));
    let report = plan("sources=2&buffer=500B&target=0.1", &bytes);
    assert!(report.column("many_sources_refined").unwrap()[0].unwrap() > 3.0 * link);
    assert_answer(&report, link, 0.03);
}

/// P(more than `level` of `count` sources are on), each with the chance `duty`.
fn binomial_tail(count: u32, duty: f64, level: u32) -> f64 {
    let mut term = (1.0 - duty).powf(count.into());
    let terms = (1..=count).map(|on| {
        term *= f64::from(count - on + 1) / f64::from(on) * duty / (1.0 - duty);
        term
    });
    terms.skip(level as usize).fold(0.0, |sum, term| sum + term)
}

#[test]
fn tiny_targets_match_the_binomial_tail() {
    // What a burst leaves in the queue is gone in the next slot, so one slot decides.
    let bytes: Vec<f64> = (0..50).map(|slot| if slot == 0 { 1000.0 } else { 0.0 }).collect();
    let level = (1..).find(|level| binomial_tail(100, 0.02, *level) <= 1e-12).unwrap();
    assert_answer(&plan("sources=100&buffer=0B&target=1e-12", &bytes), 1000.0 * f64::from(level), 0.02);
    let report = plan("solve=overflow&sources=100&buffer=0B&link=18kbit/s", &bytes);
    assert_answer(&report, binomial_tail(100, 0.02, 18), 0.1);
    let most = (13..).find(|count| binomial_tail(count + 1, 0.02, 12) > 1e-9).unwrap();
    assert_answer(&plan("solve=sources&buffer=0B&link=12kbit/s&target=1e-9", &bytes), most.into(), 0.02);
}

#[test]
fn the_range_of_a_link_covers_the_truth() {
    let bytes = bursts(300);
    let link = least(2e3, 0.01, |link| overflow_of_two(&bytes, link, 1500.0));
    let misses = |seed: &u32| {
        let report = plan(&format!("sources=2&buffer=1500B&target=0.01&budget=1e6&seed={seed}"), &bytes);
        assert!(report.finding().contains("by simulation"));
        !(report.scalar("low").unwrap()..=report.scalar("high").unwrap()).contains(&link)
    };
    assert!((1..=20).filter(misses).count() <= 3);
}

#[test]
fn a_seed_gives_the_same_digits_on_any_number_of_threads() {
    let query = format!("solve=sources&{TRACE}&link=2kbit/s&buffer=1kB&precision=0.05");
    let run = |seed: u32, threads| {
        let report = try_plan(&format!("{query}&seed={seed}"), &bursts(300), threads).unwrap();
        ["answer", "low", "high", "steps"].map(|name| report.scalar(name).unwrap())
    };
    let alone = run(1, 1);
    assert_eq!(alone, run(1, 3));
    assert_ne!(alone, run(2, 1));
}

#[test]
fn constant_traffic_and_huge_buffers_have_exact_answers() {
    for (query, bytes, want) in [
        ("sources=7&buffer=0B", vec![100.0; 60], 700.0),
        ("solve=sources&link=750bit/s", vec![100.0; 60], 7.0),
        ("solve=buffer&sources=7&link=700bit/s", vec![100.0; 60], 0.0),
        ("solve=overflow&sources=7&link=2100bit/s&buffer=0B", [100.0, 300.0].repeat(30), 0.0),
        ("sources=7&buffer=1GB", [100.0, 300.0].repeat(30), 1400.0),
        ("solve=sources&link=150bit/s", [100.0, 300.0].repeat(30), 0.0),
    ] {
        let report = plan(query, &bytes);
        assert!(report.finding().contains("(exact if the trace repeats)"), "{}", report.finding());
        assert_answer(&report, want, 1e-12);
    }
}

#[test]
fn a_trillion_sources_keep_the_formulas_and_need_little_more_than_their_mean() {
    let report = plan("sources=1e12&buffer=0B", &[100.0, 300.0].repeat(30));
    // The deviation is 100·10⁶, and the normal tail is 10⁻⁶ at 4.753.
    let spare = report.scalar("answer").unwrap() - 2e14;
    assert!((spare / 4.753e8 - 1.0).abs() < 0.05 && says(&report, "Nothing is simulated"), "{spare}");
}

#[test]
fn a_sweep_keeps_its_order_and_leaves_an_overloaded_point_empty() {
    let report = plan(
        "solve=buffer&sources=1&target=1e-3&link=250bit/s,150bit/s,220bit/s",
        &[100.0, 300.0].repeat(30),
    );
    assert_eq!(report.column("answer").unwrap(), [Some(50.0), None, Some(80.0)]);
    assert!(says(&report, "no answer at link = 150 bit/s"));
}

#[test]
fn finer_slots_are_added_up() {
    // Pairs of slots bring 400 and 800 bytes in 16 s.
    let report = plan("sources=1&buffer=0B&target=1e-3&slot=16s", &[100.0, 300.0, 500.0, 300.0].repeat(30));
    assert_answer(&report, 400.0, 1e-8);
    let mix = "source=trace(sample:video)&sources=1&source=trace(sample:lan)&sources=1&simulate=0";
    assert!(says(&try_plan(mix, &[], 1).unwrap(), "slots of 10 ms are added up into slots of 40 ms"));
}

#[test]
fn a_trace_that_cannot_bear_the_question_is_warned_of() {
    for (query, is_short, is_coarse) in [
        ("sources=30&buffer=5kB&target=1e-3", false, false),
        ("sources=30&buffer=100B&target=1e-3", false, true),
        ("sources=30&buffer=10MB&target=1e-3", true, false),
        ("sources=1&buffer=1kB&target=1e-9", true, false),
    ] {
        let report = plan(&format!("{query}&simulate=0"), &bursts(5000));
        assert_eq!(
            [says(&report, "too short"), says(&report, "too coarse")],
            [is_short, is_coarse],
            "{query}"
        );
    }
}

#[test]
fn heavy_tails_matter_only_with_a_large_buffer() {
    let heavy = "source=onoff(peak:32kbit/s,on:pareto(alpha:1.4,mean:352ms),off:650ms)&simulate=0";
    let note =
        |buffer: &str, words| says(&try_plan(&format!("{heavy}&buffer={buffer}"), &[], 1).unwrap(), words);
    assert!(note("0B", "tails are hardly matters") && note("1MB", "tails are matters"));
}

#[test]
fn refusals_name_the_key_and_the_cause() {
    let steady = [100.0, 300.0].repeat(30);
    for (query, start) in [
        ("solve=overflow&sources=2&link=300bit/s", "link: the load is 1.333"),
        ("solve=buffer&sources=2&link=400bit/s", "link: the load is 1,"),
        ("sources=0", "sources: is 0"),
        ("sources=1,2&buffer=1B,2B", "sources: is a list, and so is buffer"),
        ("buffer=lin(1B,2B,201)", "buffer: has 201 points"),
        ("slot=12s", "slot: a trace has slots of 8s"),
        ("slot=80s", "source: file: is shorter than 50"),
        (&format!("{VOICE}&sources=1"), "sources: needs one count for each source: 2, not 1"),
        (&format!("{VOICE}&sources=1&sources=1"), "source: on: must last at least one slot"),
        (&format!("solve=sources&sources=9&{TRACE}&link=1kbit/s"), "link: the load is 1.8"),
    ] {
        let message = try_plan(&format!("{TRACE}&{query}"), &steady, 1).unwrap_err().to_string();
        assert!(message.starts_with(start), "{query}: {message}");
    }
    assert!(try_plan(TRACE, &[0.0; 60], 1).unwrap_err().to_string().contains("holds no traffic"));
}

#[test]
fn the_finding_says_when_the_trace_is_too_short() {
    assert!(plan("sources=7&buffer=1GB", &bursts(60)).finding().contains("too short"));
}

#[test]
fn a_key_that_plays_no_part_is_named() {
    let report = plan("link=1Mbit/s&sources=2&budget=1e5", &bursts(60));
    assert!(says(&report, "link plays no part here: it applies with solve=buffer, sources or overflow"));
    let report = plan("buffer=1MB&delay=5s&sources=2&simulate=0", &bursts(60));
    assert!(report.warnings().any(|warning| warning.ends_with("unless delay is given.")));
}
