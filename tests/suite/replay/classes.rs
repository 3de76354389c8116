//! Classes from one file and from several, and copies.

use super::*;

const TWO: &str = "replay?source=trace(kind:times,where:src=a)&source=trace(kind:times,where:src=b)";

#[test]
fn packets_of_one_instant_keep_the_files_order_across_classes() {
    let file = packets([(0, 1000, "b"), (0, 1000, "a"), (0, 1000, "b"), (0, 1000, "a"), (9000, 1000, "a")]);
    let report = on(file, &format!("{TWO}&link=8Mbit/s&buffer=0"));
    assert_eq!((column(&report, "loss_1"), column(&report, "loss_2")), (vec![2.0 / 3.0], vec![0.5]));
}

#[test]
fn each_file_starts_at_its_own_first_record() {
    let (early, late) = (
        packets([(0, 1000, "a"), (5000, 1000, "a")]),
        packets([(7_000_000, 1000, "b"), (7_003_000, 1000, "b")]),
    );
    let mut folder = Folder(vec![("early", early.into()), ("late", late.into())], None);
    let report =
        folder.run("replay?source=trace(file:early)&source=trace(file:late)&link=8Mbit/s&buffer=0").unwrap();
    assert_eq!((column(&report, "loss_1"), column(&report, "loss_2")), (vec![0.0], vec![0.5]));
    assert_eq!(rows(&report, "By class")[1][..3], ["2: late", "2", "1 (50%)"]);
}

#[test]
fn a_steady_class_keeps_its_own_times_and_its_pauses() {
    // The call pauses for half of the time, and its packet at 20 ms is 300 µs late, behind one of the other class.
    let call = (0..200).filter(|i| i % 100 < 50).map(|i| (20_000 * i + 300 * u64::from(i == 1), 200, "a"));
    let mut rows: Vec<_> =
        call.chain([(20_100, 1000, "b"), (57_000, 900, "b"), (63_000, 800, "b")]).collect();
    rows.sort();
    let report =
        on(packets(rows), "replay?source=trace(where:src=a)&source=trace(where:src=b)&link=8Mbit/s&buffer=0");
    assert_eq!((column(&report, "loss_1"), column(&report, "loss_2")), (vec![0.01], vec![0.0]));
}

#[test]
fn packets_that_two_classes_share_are_warned_of() {
    assert_finds(
        &on(rush(), "replay?source=trace()&source=trace()"),
        "This counts 100 packets more than once",
    );
    assert!(warns(
        &on(rush(), "replay?source=trace(where:src=rush)&source=trace()"),
        "10 packets of the file are in more than one class"
    ));
    assert!(!warns(
        &on(rush(), "replay?source=trace(where:src=rush)&source=trace(where:src!=rush)"),
        "more than one class"
    ));
}

#[test]
fn the_limits_apply_to_all_packets_to_every_class_or_to_the_first() {
    let link = "replay?source=trace(where:src=calm)&source=trace(where:src=rush)&link=8Mbit/s&buffer=5kB&target=0.05";
    assert_finds(&on(rush(), link), "Yes: ");
    assert_finds(
        &on(rush(), &format!("{link}&judge=each")),
        "drops 40% of the packets of class 2, which fares worst (4 of 10), over",
    );
    assert_finds(&on(rush(), &format!("{link}&judge=first")), "drops none of the 90 packets of class 1");
}

#[test]
fn round_robin_shares_a_full_link_by_the_quanta() {
    let file = packets((0..8000).map(|i| (100 * (i / 2), 1000, if i % 2 == 0 { "a" } else { "b" })));
    let report =
        on(file, &format!("{TWO}&link=80Mbit/s&buffer=5packets&order=drr&quantum=1000B&quantum=3000B"));
    assert_close(column(&report, "loss_1")[0], 0.75, 3e-3);
    assert_close(column(&report, "loss_2")[0], 0.25, 1e-2);
}

#[test]
fn copies_have_all_the_packets_of_the_trace_at_other_times() {
    let run = |seed| on(rush(), &format!("replay?sources=7&link=80Mbit/s&buffer=inf&seed={seed}"));
    assert_eq!((scalar(&run(1), "packets"), scalar(&run(2), "packets")), (700.0, 700.0));
    assert!(scalar(&run(1), "peak_queue") < 20_000.0, "the seven rushes coincide");
    assert_ne!(rows(&run(1), "The worst bursts"), rows(&run(2), "The worst bursts"));
}
