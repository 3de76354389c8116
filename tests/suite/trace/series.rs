//! Rows that each cover a stretch of time: gaps, repeats, disorder and counters.

use super::*;

/// The rows of [`clean`] with these numbers.
fn rows(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().fold("time,bytes\n".into(), |text, i| format!("{text}{},{}\n", iso(i), amount(i)))
}

/// The readings, before and after each row, of a counter that starts at `first` and wraps at `bits`.
fn counter(first: u128, bits: u32, scale: u128) -> String {
    let reading = |i| (first + scale * (0..i).map(amount).sum::<usize>() as u128) % (1 << bits);
    (0..=ROWS).fold("time,ifInOctets\n".into(), |text, i| format!("{text}{},{}\n", iso(i), reading(i)))
}

#[test]
fn a_bare_column_asks_for_one_thing_after_another() {
    let file = table("", |i| amount(i).to_string());
    assert_refused(&file, "", "kind", "kind:amounts,unit:B,slot:40ms");
    assert_refused(&file, "kind:amounts", "unit", "unit:B");
    assert_refused(&file, "kind:amounts,unit:B", "slot", "time per row");
    assert_refused(&file, "unit:KB,slot:60s", "unit", "ambiguous");
    assert_clean(&file, "kind:amounts,unit:B,slot:60s", &[]);
    assert_clean(table("", |i| (8 * amount(i)).to_string()), "unit:bit,slot:1min", &[]);
}

#[test]
fn rows_merge_into_whole_slots() {
    let sums: Vec<f64> = amounts().chunks_exact(7).map(|rows| rows.iter().sum()).collect();
    assert_slots(&read(clean(), "slot:7min"), 420.0, &sums);
    assert_refused(clean(), "slot:90s", "slot", "multiple of the 60 s");
    assert_refused(clean(), "slot:2h", "file", "less than one slot");
}

#[test]
fn a_gap_is_reported_and_a_long_one_is_asked_about() {
    let (file, mut bytes) = (rows((0..20).chain(23..ROWS)), amounts());
    bytes[20..23].fill(0.0);
    assert_slots(&read(&file, "missing:zero"), 60.0, &bytes);
    bytes.drain(20..23);
    assert_slots(&read(&file, ""), 60.0, &bytes);
    assert_warns(&read(&file, ""), &["1 gap, the longest of 4 min", "3 min with no value is left out"]);
    assert_refused(rows((0..20).chain(50..ROWS)), "", "missing", "50% of the time");
}

#[test]
fn a_missing_value_is_no_zero() {
    for mark in ["", "NaN", "null", "#N/A", "-"] {
        let trace = read(clean().replacen(&format!(",{}\n", amount(0)), &format!(",{mark}\n"), 1), "");
        assert_slots(&trace, 60.0, &amounts()[1..]);
        assert_warns(&trace, &["missing in 1 row", "left out"]);
    }
}

#[test]
fn rows_in_any_order_give_the_same_slots() {
    assert_clean(rows((0..ROWS).rev()), "", &[]);
    assert_clean(rows((0..ROWS).map(|i| i * 7 % ROWS)), "", &["out of order in 6 places"]);
    assert_clean(rows((30..ROWS).chain(0..30)), "", &["out of order in 1 place"]);
}

#[test]
fn jitter_and_repeated_times_lose_no_row() {
    let late = |i| if i == ROWS - 1 { 0 } else { i * i % 3 };
    assert_clean(table("time,bytes\n", |i| format!("{},{}", START + 60 * i + late(i), amount(i))), "", &[]);
    let stuck = table("time,bytes\n", |i| format!("{},{}", iso(i - usize::from(i >= 30)), amount(i)));
    assert_clean(stuck, "", &["repeated, or nearly, by 1 row"]);
}

#[test]
fn the_hour_that_ends_summer_time_is_kept_in_order() {
    let file =
        table("time,bytes\n", |i| format!("{},{}", iso(15 * i - if i < 30 { 0 } else { 60 }), amount(i)));
    let trace = read(file, "");
    assert_slots(&trace, 900.0, &amounts());
    assert_warns(&trace, &["summer time"]);
}

#[test]
fn an_uneven_rate_lasts_until_the_next_row() {
    let trace = read("time (s),rate (B/s)\n0,10\n1,40\n4,20\n6,5\n10,0\n", "slot:2s");
    assert_slots(&trace, 2.0, &[50.0, 80.0, 40.0, 10.0, 10.0, 0.0]);
    assert_warns(&trace, &["unevenly spaced"]);
}

#[test]
fn a_running_counter_is_noticed_with_an_offer() {
    for file in [counter(5000, 64, 1), counter(0, 32, 100_000)] {
        assert_refused(&file, "", "kind", "write kind:counter to take their differences");
        assert_warns(&read(&file, "kind:amounts"), &["Write kind:counter"]);
    }
    assert!(read(counter(0, 64, 1), "unit:bit/s").warnings.concat().contains("Write kind:counter,unit:B"));
    let lone = table("", |i| (0..i).map(amount).sum::<usize>().to_string());
    assert_refused(&lone, "", "kind", "kind:counter");
    assert_refused(&lone, "unit:B,slot:60s", "kind", "kind:counter");
    assert_slots(&read(&lone, "kind:counter,unit:B,slot:60s"), 60.0, &amounts()[..ROWS - 1]);
    assert_refused(clean(), "kind:counter", "kind", "the value falls");
}

#[test]
fn a_sawtooth_is_read_as_amounts() {
    let trace = read(table("time,bytes\n", |i| format!("{},{}", iso(i), i % 7)), "");
    assert_slots(&trace, 60.0, &(0..ROWS).map(|i| (i % 7) as f64).collect::<Vec<_>>());
}

#[test]
fn wraps_lose_no_byte() {
    for bits in [32, 64] {
        let trace = read(counter((1 << bits) - 100_000, bits, 1), "kind:counter");
        assert_slots(&trace, 60.0, &amounts());
        assert_warns(&trace, &[&format!("wraps at {bits} bits 1 time")]);
    }
    let fast = read(counter(0, 32, 200_000), "kind:counter");
    assert_slots(&fast, 60.0, &amounts().iter().map(|amount| 2e5 * amount).collect::<Vec<_>>());
    assert_warns(&fast, &["wraps at 32 bits", "Use a 64-bit counter"]);
}

#[test]
fn a_reset_makes_no_spike_and_a_missed_reading_loses_no_byte() {
    let arguments = "kind:counter,unit:B,slot:1s";
    let trace = read("9000000\n9000100\n9000400\n20\n220\n320\n", arguments);
    assert_slots(&trace, 1.0, &[100.0, 300.0, 200.0, 100.0]);
    assert_warns(&trace, &["reset 1 time", "left out"]);
    assert_slots(&read("100\n200\nNaN\n800\n850\n", arguments), 1.0, &[100.0, 300.0, 300.0, 50.0]);
}

#[test]
fn the_smallest_files_are_read_or_refused_with_a_cause() {
    assert_slots(&read("5", "unit:B,slot:1s"), 1.0, &[5.0]);
    assert_slots(&read(rows(0..2), ""), 60.0, &amounts()[..2]);
    assert_refused(rows(0..1), "", "file", "only one time");
    assert_refused(rows(0..0), "", "file", "no rows");
    assert_refused("", "", "file", "is empty");
    assert_refused("5,1,8,3,9", "unit:B,slot:1s", "file", "a line of its own");
}
