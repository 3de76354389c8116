//! Loss and lateness against plain queues and closed forms, and what their reports say. The exact chains of Markov
//! sources are among the reference cases.

use stairwave::Report;
use stairwave::law::Law;

use super::plain::{Arrivals, Measure};
use super::random::{Dice, OnOff, SLOT};
use super::{TRACE, VOICE, assert_answer, bursts, least, plan, try_plan};
use crate::common::{assert_close, column, run, says};

const SHARES: [Measure; 2] = [Measure::Loss, Measure::Late];

/// The share of `arrivals` that `measure` counts on a link that sends `capacity` bytes in a slot.
fn share(arrivals: &Arrivals, measure: Measure, capacity: f64, buffer: f64) -> f64 {
    arrivals.shares(measure, [capacity * 8.0 / SLOT], buffer)[0]
}

/// Checks all four answers for `count` copies of `bytes`, which make `arrivals`, at a link and a buffer.
#[track_caller]
fn assert_four(bytes: &[f64], count: f64, arrivals: &Arrivals, measure: Measure, link: f64, tolerance: f64) {
    let (key, buffer) = (measure.key(), 500.0);
    let target = share(arrivals, measure, link, buffer);
    let ask = |query: String| plan(&format!("{key}&{query}"), bytes);
    let (sources, room) = (format!("sources={count}"), format!("buffer={buffer}B"));
    assert_answer(&ask(format!("solve=overflow&{sources}&link={link}bit/s&{room}")), target, tolerance);
    assert_answer(&ask(format!("{sources}&{room}&target={target}")), link, 0.2 * tolerance);
    assert_answer(
        &ask(format!("solve=buffer&{sources}&link={link}bit/s&target={target}")),
        buffer,
        tolerance,
    );
    for (factor, most) in [(0.8, count - 1.0), (1.25, count)] {
        assert_answer(
            &ask(format!("solve=sources&link={link}bit/s&{room}&target={}", factor * target)),
            most,
            0.0,
        );
    }
}

#[test]
fn one_copy_of_a_trace_is_exact_at_any_load() {
    let bytes = bursts(300);
    let arrivals = Arrivals::of_trace(&bytes, 1, 1, &mut Dice::new(1));
    // The mean is 82 bytes in a slot.
    for (measure, link) in [(Measure::Loss, 70.0), (Measure::Loss, 200.0), (Measure::Late, 200.0)] {
        assert_four(&bytes, 1.0, &arrivals, measure, link, 1e-6);
    }
    let report = plan("measure=loss&sources=1&delay=16s&target=0.01", &bytes);
    assert_answer(&report, least(1e3, 0.01, |link| share(&arrivals, Measure::Loss, link, 2.0 * link)), 1e-5);
    assert!(report.finding().contains("(exact if the trace repeats)"), "{}", report.finding());
}

#[test]
fn two_copies_match_a_plain_queue_at_every_phase() {
    let bytes = bursts(300);
    let arrivals = Arrivals::of_two(&bytes);
    for (measure, link) in [(Measure::Loss, 140.0), (Measure::Loss, 600.0), (Measure::Late, 600.0)] {
        assert_four(&bytes, 2.0, &arrivals, measure, link, 0.12);
    }
}

/// Checks the loss at each of `links` in bit/s, and the lateness at the last, against a plain run of `arrivals`.
#[track_caller]
fn assert_plain(traffic: &str, bytes: &[f64], arrivals: &Arrivals, links: [f64; 2], buffer: f64) {
    for (measure, link) in [(Measure::Loss, links[0]), (Measure::Loss, links[1]), (Measure::Late, links[1])] {
        let key = measure.key();
        let query = format!("{traffic}&{key}&solve=overflow&link={link}bit/s&buffer={buffer}B");
        let (report, [plain]) =
            (try_plan(&query, bytes, 1).unwrap(), arrivals.shares(measure, [link], buffer));
        let is_near = (report.scalar("answer").unwrap() / plain - 1.0).abs() < 0.15;
        assert!(is_near && report.finding().contains("by simulation"), "{}, not {plain}", report.finding());
    }
}

/// `count` sources that send 1000 bytes in each on slot.
fn sources(count: f64, on: Law, on_mean: f64, off_mean: f64) -> OnOff {
    let [on, off] = [(on, on_mean), (Law::exp(), off_mean)].map(|(law, mean)| law.with_mean(mean).unwrap());
    OnOff { count, peak: 8e5, on, off }
}

#[test]
fn heavy_tails_beside_constant_bursts_match_a_plain_run() {
    let classes = [sources(6.0, Law::pareto(2.5).unwrap(), 5.0, 15.0), sources(3.0, Law::det(), 8.0, 16.0)];
    let traffic = classes.each_ref().map(|class| format!("source={}&sources={}", class.term(), class.count));
    let arrivals = Arrivals::of_on_off(&classes, 1 << 20, &mut Dice::new(1));
    assert_plain(&traffic.join("&"), &[], &arrivals, [1.9e6, 3.2e6], 5e3);
}

#[test]
fn layered_video_beside_a_trace_matches_a_plain_run() {
    // A layer with a deviation of 500 bytes in a slot is an on-off source of twice that, less its mean.
    let bytes: Vec<f64> = bursts(256).iter().map(|slot| 5.0 * slot).collect();
    let layers = Arrivals::of_on_off(&[sources(4.0, Law::exp(), 6.0, 6.0)], 1 << 20, &mut Dice::new(2));
    let traffic = "source=video(600kbit/s,400kbit/s,60ms)&sources=4&source=trace(kind:amounts,slot:10ms,unit:B)&sources=1";
    assert_plain(traffic, &bytes, &layers.beside(&[1000.0]).beside(&bytes), [2.6e6, 3.8e6], 4e3);
}

#[test]
fn fractional_noise_matches_a_plain_run() {
    let arrivals = Arrivals::of_noise(4000.0, 800.0, 0.65, 1 << 19, &mut Dice::new(3));
    assert_plain("source=fbm(800kbit/s,320kbit/s,0.65)&sources=4", &[], &arrivals, [3.1e6, 3.6e6], 1500.0);
}

fn formulas(query: &str) -> Report {
    run(&format!("plan?measure=loss&simulate=0&{query}"))
}

#[test]
fn the_papers_formulas_stand_beside_the_loss() {
    let report = formulas(
        "solve=overflow&source=onoff(800kbit/s,50ms,200ms)&sources=100&link=24Mbit/s&buffer=0B,10kB,30kB,60kB,100kB",
    );
    // The loss of the exact chain, and each formula over it by direct sums over the chain's windows.
    let exact = [6.0308e-4, 4.2612e-5, 1.32e-6, 1.421e-8, 4.7894e-11];
    for (name, ratios, tolerance) in [
        ("likhanov_mazumdar", [1.49, 1.70, 1.92, 1.81, 1.63], 0.08),
        ("kim_shroff", [0.66, 0.25, 0.12, 0.04, 0.01], 0.3),
    ] {
        for ((got, exact), ratio) in column(&report, name).into_iter().zip(exact).zip(ratios) {
            assert_close(got / exact, ratio, tolerance);
        }
    }
    let [answer, low, high] = ["answer", "low", "high"].map(|name| column(&report, name));
    assert_close(answer[0], exact[0], 1e-4);
    assert!((1..5).all(|row| (low[row]..high[row]).contains(&exact[row])), "{low:?} to {high:?}");
}

#[test]
fn constant_traffic_loses_just_what_the_link_lacks() {
    for (query, want) in [
        ("solve=overflow&sources=10&link=750bit/s", 0.25),
        ("solve=overflow&sources=10&link=1000bit/s", 0.0),
        ("sources=10&target=0.1", 900.0),
        ("solve=sources&link=900bit/s&target=0.2", 11.0),
        ("solve=buffer&sources=10&link=900bit/s&target=0.2", 0.0),
    ] {
        assert_answer(&plan(&format!("measure=loss&{query}"), &[100.0; 60]), want, 1e-8);
    }
}

#[test]
fn constant_periods_lose_what_a_burst_brings_over_the_buffer() {
    // A burst has 125 kB. At 600 kbit/s it leaves 50 kB to be held, and at the mean rate 62.5 kB.
    let source = "solve=overflow&source=onoff(1Mbit/s,det(1s),det(1s))&sources=1";
    for (link, buffer, want) in
        [(600, 30, 0.16), (600, 60, 0.0), (500, 30, 0.26), (500, 70, 0.0), (400, 70, 0.2)]
    {
        assert_answer(&formulas(&format!("{source}&link={link}kbit/s&buffer={buffer}kB")), want, 1e-9);
    }
}

#[test]
fn a_huge_buffer_at_a_load_of_one_loses_as_brownian_motion_does() {
    // That is σ²/2B. With a correlation of 0.98 between slots, each source adds 1250²/4 · 1.98/0.02 B² to σ².
    let variance = 100.0 * 1250.0_f64.powi(2) / 4.0 * 99.0;
    for buffer in [1e8, 1e12] {
        let report =
            formulas(&format!("solve=overflow&source=onoff(1Mbit/s,1s,1s)&link=50Mbit/s&buffer={buffer}B"));
        assert_close(report.scalar("answer").unwrap(), variance / (2.0 * buffer) / 62500.0, 0.05);
    }
}

#[test]
fn traffic_that_cannot_bear_a_question_of_loss_is_warned_of() {
    assert!(plan("measure=loss&sources=7&buffer=1GB", &bursts(60)).finding().contains("too short"));
    let says_negative = |count: u32| {
        says(&formulas(&format!("source=fbm(1Mbit/s,2Mbit/s,0.7)&sources={count}")), "rate is below 0")
    };
    assert!(says_negative(1) && !says_negative(100));
}

#[test]
fn a_report_speaks_of_its_own_measure() {
    for (measure, words) in SHARES.into_iter().zip([["lose", "loss"], ["wait", "wait"]]) {
        for solve in ["link", "buffer&link=1.6Mbit/s", "sources&link=1.6Mbit/s", "overflow&link=1.6Mbit/s"] {
            let room = if solve.starts_with("buffer") { "" } else { "&delay=50ms" };
            let report = run(&format!("plan?{}&{VOICE}&simulate=0&solve={solve}{room}", measure.key()));
            let finding = report.finding();
            assert!(
                finding.contains("of the bytes") && words.iter().any(|word| finding.contains(word)),
                "{finding}"
            );
            let mut texts = report.notes().chain([finding]);
            assert_eq!(texts.find(|text| text.to_lowercase().contains("overflow")), None);
        }
    }
}

#[test]
fn an_overloaded_link_says_what_no_buffer_can_save() {
    let query = "solve=overflow&sources=2&link=300bit/s&buffer=10kB";
    let report = plan(&format!("measure=loss&{query}"), &[100.0, 300.0].repeat(30));
    assert_answer(&report, 0.25, 1e-9);
    assert!(says(&report, "at least 0.25 of the bytes are lost with any buffer"));
    let report =
        plan("measure=late&solve=overflow&sources=2&link=300bit/s,600bit/s", &[100.0, 300.0].repeat(30));
    assert_eq!(report.column("answer").unwrap(), [None, Some(0.0)]);
}

#[test]
fn refusals_of_a_share_name_the_key_and_the_cause() {
    for (query, start) in [
        ("measure=drops", "measure: "),
        (
            "measure=loss&solve=buffer&sources=2&link=300bit/s&target=0.2",
            "link: the load is 1.333, so at least 0.25",
        ),
        ("measure=late&solve=buffer&sources=2&link=300bit/s", "link: the load is 1.333, so the queue grows"),
        (&format!("measure=loss&solve=sources&sources=9&{TRACE}&link=1kbit/s"), "link: the load is 1.8"),
        ("measure=late&solve=overflow&sources=2&link=400bit/s", "link: the load is 1,"),
        ("measure=loss&target=0.6", "target: "),
        ("measure=loss&sources=0", "sources: is 0"),
        ("measure=late&delay=-1s", "delay: "),
    ] {
        let message =
            try_plan(&format!("{TRACE}&{query}"), &[100.0, 300.0].repeat(30), 1).unwrap_err().to_string();
        assert!(message.starts_with(start), "{query}: {message}");
    }
}
