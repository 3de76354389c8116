//! `stairwave run -`.

use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::cli::{MARKOV, Ran, assert_markov_tail, closed_pipe, command, feed};

fn batch(input: &[u8], threads: &str) -> (Ran, Vec<Value>) {
    let ran = feed(&mut command(&["run", "-", "--threads", threads]), input);
    let lines = ran.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    (ran, lines)
}

#[test]
fn answers_keep_the_order_of_their_lines_behind_a_slow_one() {
    let links = (0..400).map(|x| format!("{MARKOV}&x={x}\n"));
    let input = String::from("stairwave?x=3e5\n") + &links.collect::<String>();
    let (ran, lines) = batch(input.as_bytes(), "4");
    assert_eq!((ran.code, ran.err.as_str(), lines.len()), (0, "", 401));
    assert_eq!(lines[0]["columns"]["x"], json!([3e5]));
    for (x, line) in lines[1..].iter().enumerate() {
        assert_markov_tail(line["columns"]["exact"][0].as_f64().unwrap(), x as f64);
    }
}

#[test]
fn a_bad_line_takes_its_place_and_loses_no_other() {
    let (good, huge) = (format!("{MARKOV}&x=1"), format!("fluid?x={}", "é".repeat(3_000_000)));
    let input = [good.as_bytes(), b"fluid?up=0", b"", b"fluid?x=\xff\x00", huge.as_bytes(), good.as_bytes()];
    let (ran, lines) = batch(&input.join(&b'\n'), "2");
    assert_eq!((ran.code, lines.len(), ran.err.lines().count()), (2, 5, 3));
    assert!(lines[0] == lines[4] && lines[0]["columns"]["x"] == json!([1.0]));
    assert_eq!(lines[1]["link"], "fluid?up=0");
    let refused = [(2, "up", "is 0"), (4, "link", "not UTF-8"), (5, "link", "longer than the limit")];
    for ((line, message), (number, field, cause)) in lines[1..].iter().zip(ran.err.lines()).zip(refused) {
        assert!(line["line"] == number && line["field"] == field, "{line}");
        let error = line["error"].as_str().unwrap();
        assert!(error.contains(cause) && message == format!("error: line {number}: {error}"), "{message}");
    }
    assert!(ran.out.len() < 20_000);
}

#[test]
fn a_list_saved_on_windows_reads_like_a_plain_one() {
    let plain = batch(format!("{MARKOV}&x=1\n{MARKOV}&x=2\n").as_bytes(), "1").1;
    let (ran, lines) = batch(format!("\u{feff}{MARKOV}&x=1\r\n \r\n  {MARKOV}&x=2").as_bytes(), "1");
    assert_eq!((ran.code, lines.len(), lines), (0, 2, plain));
}

#[test]
fn no_input_gives_no_output() {
    let (ran, lines) = batch(b"", "2");
    assert_eq!((ran.code, lines.len()), (0, 0));
}

#[test]
fn each_answer_comes_before_the_input_ends() {
    let mut child = command(&["run", "-"]).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for x in [1, 2] {
        writeln!(child.stdin.as_ref().unwrap(), "{MARKOV}&x={x}").unwrap();
        assert!(answers.next().unwrap().unwrap().contains(&format!("&x={x}&")));
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_output_ends_the_batch_while_its_input_is_open() {
    let mut child = command(&["run", "-"]).stdout(closed_pipe()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    writeln!(input, "{MARKOV}").unwrap();
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_standard_error_loses_no_line() {
    let ran = feed(command(&["run", "-"]).stderr(closed_pipe()), format!("stairs\n{MARKOV}\n").as_bytes());
    assert_eq!((ran.code, ran.out.lines().count()), (2, 2));
}

#[test]
fn every_line_reads_the_trace() {
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/batch.txt");
    std::fs::write(path, "100\n300\n".repeat(50)).unwrap();
    let links = ["1s", "2s"].map(|slot| format!("trace?source=trace(kind:amounts,unit:B,slot:{slot})\n"));
    let ran = feed(&mut command(&["run", "-", "--trace", path]), links.concat().as_bytes());
    let rate = |line| serde_json::from_str::<Value>(line).unwrap()["scalars"]["mean_rate"].clone();
    assert_eq!(ran.out.lines().map(rate).collect::<Vec<_>>(), [1600.0, 800.0], "{}", ran.err);
}

#[test]
fn a_trace_that_no_line_uses_is_named() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/LICENSE");
    let ran = feed(&mut command(&["run", "-", "--trace", file]), b"gaussian?x=10\n");
    assert_eq!((ran.code, ran.out.lines().count()), (2, 1));
    assert!(ran.err.contains("no line uses LICENSE"), "{}", ran.err);
}
