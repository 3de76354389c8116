//! Amounts and models, which are cut into packets.

use super::*;
use crate::common::run;

/// 4000 B and 0 B by turns, in 100 rows of 10 ms.
fn amounts() -> String {
    (0..100).fold("time (s),bytes\n".into(), |rows, i| {
        format!("{rows}{},{}\n", f64::from(i) / 100.0, 4000 * (1 - i % 2))
    })
}

#[test]
fn a_row_is_cut_into_packets_that_come_at_its_own_rate() {
    let even = on(amounts(), "replay?link=3.2Mbit/s&buffer=0");
    assert_eq!((scalar(&even, "packets"), scalar(&even, "dropped")), (150.0, 0.0));
    assert!(warns(
        &even,
        "each 10 ms of the file is cut into packets of 1.5 kB and one for the rest, spread evenly"
    ));
    assert_eq!(scalar(&on(amounts(), "replay?link=3.19Mbit/s&buffer=0"), "dropped"), 50.0);

    let bursty = on(amounts(), "replay?link=3.2Mbit/s&buffer=inf&pace=burst&packet=1000B");
    assert_eq!((scalar(&bursty, "packets"), scalar(&bursty, "peak_queue")), (200.0, 3000.0));
    assert!(
        on(amounts(), "replay?link=1Mbit/s&buffer=0&packet=4000B")
            .tables
            .iter()
            .all(|table| table.visits.is_empty())
    );
    assert_eq!(scalar(&on(amounts(), "replay?length=200ms"), "packets"), 30.0);
}

#[test]
fn an_on_off_source_loses_what_the_fluid_queue_does() {
    // With rates 1 up and 1 down and mean times 1 on and 2 off, the two-state fluid queue loses e / (4 − 2e) of what
    // comes to a buffer of x, where e = exp(−x / 2). A unit here is 100 kB and 0.1 s.
    let report = run(
        "replay?source=onoff(16Mbit/s,100ms,200ms)&link=8Mbit/s&buffer=200kB&length=3000s&packet=5kB&target=1&delay=inf",
    );
    let e = (-1.0_f64).exp();
    assert_close(scalar(&report, "byte_loss"), e / (4.0 - 2.0 * e), 0.08);
    assert_close(scalar(&report, "mean_rate"), 16e6 / 3.0, 0.03);
    assert!(says(&report, "Each on period is cut into packets of 5 kB"));
}

#[test]
fn each_model_sends_its_mean_rate_and_a_seed_gives_one_run() {
    for source in [
        "fbm(1Mbit/s,200kbit/s,0.6)",
        "video(mean:1Mbit/s,sd1:400kbit/s,time1:100ms,sd2:300kbit/s,time2:300ms)",
    ] {
        let rate = |seed| scalar(&run(&format!("replay?source={source}&sources=3&seed={seed}")), "mean_rate");
        assert_close(rate(1), 3e6, 0.04);
        assert!(rate(1) == rate(1) && rate(1) != rate(2));
    }
}

#[test]
fn a_model_starts_with_the_part_of_a_file_that_is_chosen() {
    let report =
        on(rush(), "replay?source=trace(start:600ms,where:src=rush)&source=fbm(12Mbit/s,0,0.5)&length=10ms");
    assert_eq!(scalar(&report, "packets"), 20.0);
    assert!(warns(&report, "Class 1 ends after 900 µs of the 10 ms that are played"));
}

#[test]
fn a_model_runs_for_as_long_as_the_trace_beside_it() {
    let report = on(amounts(), "replay?source=trace()&source=fbm(1.2Mbit/s,0,0.5)");
    assert_eq!(rows(&report, "By class").iter().map(|row| &*row[1]).collect::<Vec<_>>(), ["150", "100"]);
}
