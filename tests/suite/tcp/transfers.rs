//! Transfers that arrive at random, with feedback and without.

use super::*;

const RANDOM: &str = "tcp?senders=random";

/// The share of the time at `bytes` in the curve `name` of the tail, with its interval.
fn tail_at(report: &Report, name: &str, bytes: f64) -> [f64; 3] {
    let series = curve(report, "tail", name);
    let (place, (low, high)) =
        (series.x.iter().position(|x| *x == bytes).unwrap(), series.band.as_ref().unwrap());
    [series.y[place], low[place], high[place]]
}

#[test]
fn a_transfer_on_an_idle_link_takes_the_rounds_of_its_slow_start() {
    // A packet takes 1 ms. The windows are of 10, 20 and 40 packets, and the last round's are sent back to back.
    for (size, milliseconds) in
        [("1500B", 100.0), ("750B", 99.5), ("15kB", 109.0), ("30kB", 209.0), ("105kB", 339.0)]
    {
        let keys = format!("sizes=det(mean:{size})&load=0.001&link=12Mbit/s&rtt=100ms&spread=0&runs=2");
        let report = run(&format!("{RANDOM}&{keys}"));
        assert_close(scalar(&report, "completion_mean"), 1e-3 * milliseconds, 3e-3);
        assert_eq!(scalar(&report, "loss"), 0.0);
    }
}

/// Exponential sizes of the mean m that come all at once are the work of M/M/1: P(Q ≥ x) = ρ exp(−(1 − ρ) x / m).
#[test]
fn without_feedback_the_queue_is_that_of_m_m_1() {
    let falls = |bytes: f64| (-0.4 * bytes / 6000.0).exp();
    for peak in ["inf", "1000Gbit/s"] {
        let keys = format!("sizes=6kB&load=0.6&link=12Mbit/s&buffer=24kB&duration=60s&runs=4&peak={peak}");
        let report = run(&format!("{RANDOM}&{keys}"));
        for bytes in [1500.0, 12e3, 24e3] {
            assert_close(tail_at(&report, "without-feedback", bytes)[0], 0.6 * falls(bytes), 0.06);
        }
        // The loss of a dam that takes in as much as fits.
        assert_close(scalar(&report, "open_loss"), 0.4 * falls(24e3) / (1.0 - 0.6 * falls(24e3)), 0.06);
        assert_close(scalar(&report, "goodput"), 0.6 * 12e6, 0.02);
    }
}

/// P(Q > x) in M/G/1 at each multiple of `step`, for sizes with the tail `exceeds`. It solves the renewal equation of
/// Pollaczek and Khinchine, with the residual size rounded to the nearest step.
fn m_g_1(load: f64, exceeds: impl Fn(f64) -> f64, step: f64, count: usize) -> Vec<f64> {
    let weights: Vec<f64> = (0..count)
        .map(|k| if k == 0 { 0.5 * exceeds(0.25 * step) } else { exceeds(k as f64 * step) })
        .collect();
    let total: f64 = weights.iter().sum();
    let (mut tail, mut beyond) = (Vec::<f64>::new(), total);
    for k in 0..count {
        beyond -= weights[k];
        let carried: f64 = (1..=k).map(|j| weights[j] * tail[k - j]).sum();
        tail.push(load * (beyond + carried) / (total - load * weights[0]));
    }
    tail
}

#[test]
fn feedback_moves_a_heavy_tail_from_the_queue_to_the_senders() {
    let report =
        run(&format!("{RANDOM}&sizes=pareto(1.4,30kB)&largest=3MB&link=12Mbit/s&buffer=60kB&peak=inf"));
    assert_eq!(curve(&report, "tail", "queue").x.last(), Some(&60e3));
    let exact = m_g_1(0.7, |bytes| (1.0 + bytes / 12e3).powf(-1.4), 1500.0, 2000);
    for packets in [64, 512, 1024] {
        let [value, low, high] = tail_at(&report, "without-feedback", 1500.0 * packets as f64);
        assert!(
            (exact[packets] - value).abs() < high - low && high < 1.6 * low,
            "{value} for {}",
            exact[packets]
        );
    }
    // No discipline holds less than the queue that never idles while there is work.
    let [open, undelivered] =
        ["without-feedback", "undelivered"].map(|name| tail_at(&report, name, 768e3)[0]);
    assert!(open > 0.1 && undelivered > open, "{open} and {undelivered}");
    // The cut takes (1 + 3 MB / 12 kB)^−0.4 of the bytes, and the load is kept.
    assert!(says(&report, "This takes 11% of the bytes"));
    assert_close(scalar(&report, "goodput"), 0.7 * 12e6, 0.05);
}

#[test]
fn sizes_come_from_a_table_and_times_are_given_by_size() {
    let mut folder = Folder::of("size (B),cdf\n2000,0.9\n200000,1\n");
    let opened = folder.run("trace?source=trace()").unwrap();
    let report =
        folder.run(&format!("{}&load=0.3&runs=4", action(&opened, "Send these flows with TCP"))).unwrap();
    assert_eq!(curve(&report, "completion", "mean").x, [2000.0, 200_000.0]);
    let rows = &report.tables.iter().find(|table| table.title.starts_with("Completion")).unwrap().rows;
    assert_eq!([&rows[0][0], &rows[1][0]], ["1 kB to 3 kB", "100 kB to 300 kB"]);
    let [small, large] = [0, 1].map(|row| rows[row][1].replace(',', "").parse::<f64>().unwrap());
    assert_close(large / (small + large), 0.1, 0.1);
    assert_close(scalar(&report, "goodput"), 0.3 * 50e6, 0.08);
}

#[test]
fn runs_that_cannot_cover_the_transfers_say_so() {
    let report = run(&format!("{RANDOM}&sizes=det(mean:10MB)&load=0.9&warmup=0s&duration=3s"));
    assert!(warns(&report, "had not finished") && warns(&report, "The runs are short for these transfers"));
    assert!(report.finding().contains("had not finished") && !report.finding().contains("99%"));
    let empty = run(&format!("{RANDOM}&sizes=1GB&load=0.001&warmup=0s&duration=1ms"));
    assert!(
        empty.finding().contains("no transfer has finished") && empty.scalar("completion_mean").is_none()
    );
}
