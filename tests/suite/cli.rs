//! The command line, run as a user runs it.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;
use stairwave::link::Link;
use stairwave::study::STUDIES;

/// With exponential times, P(B > x) = 0.9·exp(−x / 5).
pub const MARKOV: &str = "fluid?on=exp()&off=exp()&up=1&down=1.25";

pub fn assert_markov_tail(tail: f64, x: f64) {
    assert!((tail / (0.9 * (-x / 5.0).exp()) - 1.0).abs() < 1e-9, "{tail} at {x}");
}

/// What a run of the command gave.
pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stairwave"));
    command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs `command` with `input` as its standard input.
pub fn feed(command: &mut Command, input: &[u8]) -> Ran {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { code: output.status.code().unwrap(), out, err }
}

/// The output of a run that must succeed in silence.
fn output(args: &[&str]) -> String {
    let ran = feed(&mut command(args), b"");
    assert_eq!((ran.code, ran.err.as_str()), (0, ""), "{args:?}");
    ran.out
}

/// A pipe that nobody reads.
pub fn closed_pipe() -> Stdio {
    std::io::pipe().unwrap().1.into()
}

#[test]
fn json_is_the_same_for_a_link_its_url_and_the_link_that_it_prints() {
    let link = format!("{MARKOV}&x=0,10");
    let text = output(&["run", &link, "--format", "json"]);
    let json: Value = serde_json::from_str(&text).unwrap();
    assert_markov_tail(json["columns"]["exact"][1].as_f64().unwrap(), 10.0);
    assert_eq!(json["scalars"]["rho"], 0.8);
    assert!(json["scalars"]["eta"].is_null() && json["notes"].is_array() && text.lines().count() == 1);

    let url = format!("https://example.org/~user/index.html?a=1#/{}&v=1", link.replace('(', "%28"));
    for same in [url.as_str(), json["link"].as_str().unwrap()] {
        assert_eq!(output(&["run", same, "--format", "json"]), text);
    }
}

#[test]
fn csv_has_a_row_for_each_point_and_carries_its_link() {
    let text = output(&["run", &format!("{MARKOV}&x=0,10,20"), "--format", "csv"]);
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let header = reader.headers().unwrap().clone();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    assert_eq!((&header[0], &header[1], &header[header.len() - 1], rows.len()), ("x", "exact", "link", 3));
    rows.iter().for_each(|row| assert_markov_tail(row[1].parse().unwrap(), row[0].parse().unwrap()));
    assert_eq!(rows[0][header.len() - 1], format!("{MARKOV}&x=0,10,20&v=1"));
}

#[test]
fn the_table_is_the_default_and_explains_its_columns() {
    let text = output(&["run", &format!("{MARKOV}&x=0,10")]);
    let starts = |words: &[&str]| text.lines().any(|line| line.split_whitespace().take(2).eq(words.to_vec()));
    assert!(starts(&["rho", "0.8"]) && starts(&["10", "0.121802"]) && starts(&["x", "Buffer"]), "{text}");
    assert!(text.ends_with(&format!("Link: {MARKOV}&x=0,10&v=1\n")));
}

#[test]
fn bad_input_gets_one_line_that_names_the_key_and_status_2() {
    for (args, start) in [
        (&["run", "stairwave?p=0.95"][..], "p: load is 1.08"),
        (&["run", "stairwave?alfa=2"], "alfa: is not a key of stairwave; use alpha"),
        (&["run", "stairwave?a%0A%1B=2"], "\"a  \": is not a key"),
        (&["run", "acceptance?link=45"], "link: \"45\" needs a unit"),
        (&["run", "stairwave?v=2"], "v: this address has format 2"),
        (&["run", "https://example.org/"], "study: the address names none"),
        (
            &["run", "stairwave", "--trace", "unused.csv"],
            "--trace: the link does not use unused.csv; this study takes no",
        ),
        (
            &["run", "gaussian", "--trace", "a.csv"],
            "--trace: the link does not use a.csv; write cov=trace(file:a.csv)",
        ),
        (&["run", "-", "--format", "csv"], "--format: must be json"),
        (&["run", "-", "--trace", "-"], "--trace: - is not a file"),
        (&["help", "stairs"], "study: \"stairs\" is not a study"),
    ] {
        let Ran { code, out, err } = feed(&mut command(args), b"");
        assert_eq!((code, out.as_str(), err.lines().count()), (2, "", 1), "{args:?}: {err}");
        assert!(err.starts_with(&format!("error: {start}")), "{err}");
    }
}

#[test]
fn a_file_is_the_other_traffic_of_tcp_unless_the_link_has_another_place_for_it() {
    let run = |keys: &str, file: &str| {
        let link = format!("tcp?link=20Mbit/s&buffer=64kB&runs=1&duration=5s&{keys}");
        feed(&mut command(&["run", &link, "--trace", "-"]), file.as_bytes())
    };
    let table = "size (B),cdf\n2000,0.9\n200000,1\n";
    let sized = run("senders=random&sizes=trace()", table);
    assert!(sized.out.contains("100 kB to 300 kB") && !sized.out.contains("other_loss"), "{}", sized.err);
    assert!(run("flows=2", "time (s),length\n0,1000\n0.01,1000\n").out.contains("averages 800 kbit/s"));
    assert!(run("senders=random", table).err.contains("give it as their sizes"));
}

/// The JSON of a run that must succeed.
fn json(args: &[&str]) -> Value {
    serde_json::from_str(&output(&[&["run", "--format", "json"], args].concat())).unwrap()
}

#[test]
fn a_preset_is_named_by_a_part_or_a_number_and_the_link_overrides_it() {
    let rho = |link, preset| json(&[link, "--preset", preset])["scalars"]["rho"].as_f64().unwrap();
    // Jelenković (1999), Examples 1 and 2. The load is in proportion to p.
    assert!((rho("stairwave?x=0", "figure-2") - 0.34086).abs() < 1e-5);
    assert!((rho("stairwave?x=0", "Figure 4") - 0.94).abs() < 1e-4);
    assert!((rho("stairwave?x=0&p=0.44", "Figure 4") - 0.47).abs() < 1e-4);

    let presets = stairwave::study::find("stairwave").unwrap().presets;
    let number =
        (1 + presets.iter().position(|preset| preset.name.contains("Figure 4")).unwrap()).to_string();
    assert!((rho("stairwave?x=0", &number) - 0.94).abs() < 1e-4);
    let help = output(&["help", "stairwave"]);
    assert!(help.contains(&format!("  {number}. ")) && help.contains("stairwave run stairwave --preset 1"));

    let batch = feed(&mut command(&["run", "-", "--preset", "figure 4"]), b"stairwave?x=0&p=0.44\n");
    let line: Value = serde_json::from_str(&batch.out).unwrap();
    assert!((line["scalars"]["rho"].as_f64().unwrap() - 0.47).abs() < 1e-4);
}

#[test]
fn a_wrong_or_ambiguous_preset_lists_the_choices() {
    let presets = stairwave::study::find("stairwave").unwrap().presets;
    for (wanted, start, part) in [("Figure 20", "is not a preset", ""), ("figure", "fits several", "Figure")]
    {
        let Ran { code, out, err } = feed(&mut command(&["run", "stairwave", "--preset", wanted]), b"");
        assert_eq!((code, out.as_str(), err.lines().count()), (2, "", 1), "{err}");
        assert!(err.starts_with(&format!("error: preset: \"{wanted}\" {start}")), "{err}");
        for (preset, number) in presets.iter().zip(1..) {
            assert_eq!(
                err.contains(&format!("{number} \"{}\"", preset.name)),
                preset.name.contains(part),
                "{err}"
            );
        }
    }
}

#[test]
fn a_file_takes_the_place_of_a_presets_sample() {
    let presets = stairwave::study::find("replay").unwrap().presets;
    let beside_a_model = |query: &str| query.contains("source=onoff") && query.contains("sample:");
    let preset = presets.iter().find(|preset| beside_a_model(preset.query)).unwrap();
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/inputs/three-classes.csv");
    let report = json(&["replay", "--preset", preset.name, "--trace", file]);
    let link = Link::parse(report["link"].as_str().unwrap()).unwrap();
    let sources: Vec<&str> = link.all("source").collect();
    assert!(matches!(sources[..], [model, "trace(file:three-classes.csv)"] if model.starts_with("onoff")));
}

#[test]
fn a_wrong_option_gets_status_2() {
    for args in [&[][..], &["run"], &["run", "laws", "--format", "xml"], &["run", "laws", "--threads", "0"]] {
        let ran = feed(&mut command(args), b"");
        assert_eq!((ran.code, ran.out.is_empty(), ran.err.is_empty()), (2, true, false), "{args:?}");
    }
}

#[test]
fn help_lists_every_study_key_and_preset() {
    let index = output(&["help"]);
    for study in STUDIES {
        assert!(index.contains(&format!("\n  {} ", study.name)));
        let help = output(&["help", study.name]);
        assert!(study.params.iter().all(|param| help.contains(&format!("\n  {}  ", param.key))), "{help}");
        let quoted = help.lines().filter_map(|line| line.trim().strip_prefix('\'')?.strip_suffix('\''));
        let links = quoted.map(|link| Link::parse(link).unwrap());
        assert!(links.eq(study.presets.iter().map(|preset| study.preset_link(preset))), "{help}");
    }
    assert!(output(&["help", "run"]).contains(" run [OPTIONS] <LINK>"));
}

#[test]
fn a_closed_pipe_is_no_fault() {
    for args in [&["run", MARKOV][..], &["help", "fluid"]] {
        let ran = feed(command(args).stdout(closed_pipe()), b"");
        assert_eq!((ran.code, ran.err.as_str()), (0, ""));
    }
    assert_eq!(feed(command(&["run", "stairs"]).stderr(closed_pipe()), b"").code, 2);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_gets_status_1() {
    let full = std::fs::File::create("/dev/full").unwrap();
    let ran = feed(command(&["run", MARKOV]).stdout(full), b"");
    assert!(ran.code == 1 && ran.err.contains("write the output"), "{}", ran.err);
}

#[test]
fn the_digits_of_a_simulation_do_not_depend_on_the_threads() {
    let link = format!("{MARKOV}&x=5,50&simulate=1&seed=7&precision=0.2");
    let run = |threads| output(&["run", &link, "--format", "json", "--threads", threads]);
    assert!(run("1").contains("\"simulated\":[0."));
    assert_eq!(run("1"), run("5"));
    assert_eq!(run("1"), feed(&mut command(&["run", "-", "--threads", "3"]), link.as_bytes()).out);
}

/// Otherwise the benchmark would compare the times of different problems.
#[test]
fn appendix_a_solves_the_same_problem_as_the_study() {
    let link =
        "acceptance?on=pareto(1.5,5s)&off=exp(10s)&peak=8bit/s&packet=1B&link=800bit/s&target=1e-4&delay=1s";
    let report = stairwave::run(link).unwrap();
    let [sources, k] = ["sources", "time"].map(|name| report.column(name).unwrap()[0].unwrap());
    let difference = |first: &str, last: &str| {
        let baseline = output(&["appendix-a", "1.5", "5", "10", "100", "100", "1e-4", first, last]);
        (baseline.trim().parse::<f64>().unwrap() / sources - 1.0).abs()
    };
    assert!(difference(&k.to_string(), &k.to_string()) < 1e-8);
    // Its search may stop at a neighbour of k*.
    assert!(difference("1", "400") < 1e-4);
}

#[cfg(unix)]
#[test]
fn the_name_of_a_file_stays_text_in_every_format() {
    const NAME: &str = "=1+1,\"<script>&\u{1b}[2J#.csv";
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(NAME);
    let rows: String = (0..400).map(|i| format!("{i},{}\n", 1 + i * i % 997)).collect();
    std::fs::write(&path, format!("Time (s),@<b>bytes\n{rows}")).unwrap();
    let run = |format| output(&["run", "trace", "--trace", path.to_str().unwrap(), "--format", format]);

    let table = run("table");
    assert!(table.contains("=1+1,\"<script>& [2J#.csv") && !table.contains('\u{1b}'), "{table}");

    let csv = run("csv");
    let rows: Vec<_> = csv::Reader::from_reader(csv.as_bytes()).records().map(Result::unwrap).collect();
    assert!(rows.iter().flatten().all(|cell| !cell.starts_with(['=', '+', '@'])), "{csv}");
    let link = &rows[0][rows[0].len() - 1];
    assert_eq!(output(&["run", link, "--trace", path.to_str().unwrap(), "--format", "csv"]), csv);

    let svg = run("svg");
    assert!(svg.starts_with("<svg") && !svg.contains("<script") && !svg.contains("<b>"), "{svg}");
}
