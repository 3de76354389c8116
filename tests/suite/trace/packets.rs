//! Packets as text: gaps, times, and times with sizes.

use super::*;

#[test]
fn gaps_start_at_zero_and_times_at_the_first_packet() {
    let gaps = read("0.004\n0.006\n0\n0.0195\n0.0005\n", "kind:gaps,unit:s,size:100B,slot:10ms");
    assert_slots(&gaps, 0.01, &[100.0, 200.0, 100.0, 100.0]);
    assert!(is_close(gaps.traffic().unwrap().mean_rate, 4000.0 / 0.03));
    let times = read("504\n510\n510\n529\n530\n", "kind:times,unit:ms,size:100B,slot:10ms");
    assert_slots(&times, 0.01, &[300.0, 0.0, 200.0]);
    assert!(times.warnings.concat().contains("repeated by 1 packet"));
}

#[test]
fn a_lone_column_of_times_asks_for_its_unit_and_the_size() {
    let file = table("", |i| packet(i).0.to_string());
    assert_refused(&file, "", "kind", "kind:times");
    assert_refused(&file, "kind:times", "unit", "unit:us");
    assert_refused(&file, "kind:times,unit:us", "size", "no sizes");
    assert_eq!(read(&file, "unit:us,size:1B").traffic().unwrap().bytes.iter().sum::<f64>(), 60.0);
}

#[test]
fn times_and_sizes_are_read_in_any_unit_and_order() {
    let row = |i| format!("{},{}", packet(i).0, packet(i).1);
    assert_packets(table("time_us,size\n", row), "", &[]);
    assert_packets(table("time_us,size\n", |i| row(ROWS - 1 - i)), "", &[]);
    assert_packets(
        table("time_us,size\n", |i| row((i * 7 + 3) % ROWS)),
        "kind:times",
        &["out of order in 6 places"],
    );
    assert_refused(table("time,size\n", row), "", "clock", "clock:us");
    assert_packets(table("time,size\n", row), "clock:us", &[]);
    assert_packets(
        table("bits,t (s)\n", |i| format!("{},{}", 8 * packet(i).1, seconds(i))),
        "kind:times",
        &[],
    );
    let dated = |i| format!("2009-02-13T23:31:3{}Z,{}", seconds(i), packet(i).1);
    assert_packets(table("time,bytes\n", dated), "", &[]);
}

#[test]
fn likely_units_are_taken_with_a_warning() {
    for (separator, mark) in [(" ", "."), (",", "."), (" ", ",")] {
        let row = |i| format!("{}{separator}{}", seconds(i).replace('.', mark), packet(i).1);
        assert_packets(table("", row), "", &["taken as seconds", "taken as bytes"]);
        let numbered = table("", |i| format!("{i}{separator}{}", row(i)));
        assert_packets(numbered, "", &["taken as seconds", "taken as bytes"]);
    }
    let whole = table("time_us,bytes\n", |i| format!("{},{}", packet(i).0, packet(i).1));
    assert_packets(whole, "", &["taken as packets"]);
    assert_refused(
        table("hour,bytes\n", |i| format!("{},{}", i % 24, amount(i))),
        "",
        "kind",
        "times repeat",
    );
}

#[test]
fn a_million_short_gaps_add_up_without_rounding() {
    let trace = read_bytes("1.4\n".repeat(1_000_000).as_bytes(), "trace(kind:gaps,unit:ns,size:7B)").unwrap();
    assert!(is_close(trace.traffic().unwrap().mean_rate, 40e9));
}

#[test]
fn a_pause_and_a_coarse_clock_are_reported() {
    let paused = table("time_ms\n", |i| (10 * i + if i < 30 { 0 } else { 9000 }).to_string());
    assert_warns(&read(&paused, "size:1B,slot:10ms"), &["One gap of 9.01 s"]);
    assert_warns(&read(&paused, "size:1B,slot:15ms"), &["One gap", "multiples of 10 ms"]);
}

#[test]
fn sizes_and_gaps_are_kept_for_their_tails() {
    let trace = read("time_ms,size\n0,100\n1,1500\n9,60\n11,340\n", "");
    let traffic = trace.traffic().unwrap();
    assert_eq!(traffic.sizes.as_ref().unwrap().largest, [1500.0, 340.0, 100.0, 60.0]);
    assert_eq!(traffic.gaps.as_ref().unwrap().largest, [0.008, 0.002, 0.001]);
}
