//! The lessons that come with the page: their links run, their sliders reach, and their words are true.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use stairwave::Report;
use stairwave::lesson::{LESSONS, Lesson, MISSING, Step, fill, quantity};
use stairwave::link::Link;
use stairwave::param::{Form, Kind, Param};
use stairwave::study;

/// A step, and its reports before and after the change.
struct Run {
    step: Step,
    reports: [Report; 2],
}

/// Every step, by its place as in a link: `stairs:1`.
static RUNS: LazyLock<BTreeMap<String, Run>> = LazyLock::new(|| {
    let mut runs = BTreeMap::new();
    for (name, text) in LESSONS {
        let lesson = Lesson::parse(text).unwrap_or_else(|error| panic!("{name}: {error}"));
        for (step, number) in lesson.steps.into_iter().zip(1..) {
            let run = |link: String| stairwave::run(&link).unwrap_or_else(|error| panic!("{link}: {error}"));
            let reports = step.halves().map(|(_, link)| run(link));
            runs.insert(format!("{name}:{number}"), Run { step, reports });
        }
    }
    runs
});

fn links(step: &Step) -> [&Link; 2] {
    [&step.link, step.then.as_ref().expect("every step asks for a change")]
}

#[test]
fn every_step_has_its_parts_its_chart_and_its_numbers() {
    for (place, Run { step, reports }) in RUNS.iter() {
        let leads: Vec<&str> = step.halves().iter().flat_map(|half| half.0).filter_map(|p| p.0).collect();
        assert_eq!(leads, ["Predict", "Try", "Why"], "{place}");
        for (((paragraphs, _), report), link) in step.halves().into_iter().zip(reports).zip(links(step)) {
            stairwave::view::keys::chosen(report, link).unwrap_or_else(|error| panic!("{place}: {error}"));
            for (_, text) in paragraphs {
                assert!(fill(text, report).iter().all(|(piece, _)| piece != MISSING), "{place}: {text}");
            }
        }
    }
}

/// The numbers in `text`, such as `0.8` and `1e-6`.
fn numbers(text: &str) -> impl Iterator<Item = f64> {
    let words = text.split(|c: char| !(c.is_ascii_digit() || "e.-".contains(c)));
    words.filter_map(|word| word.trim_end_matches(['.', 'e', '-']).parse().ok())
}

#[test]
fn a_typed_number_is_one_that_the_step_sets_or_reads_off() {
    for (place, Run { step, .. }) in RUNS.iter() {
        let texts: Vec<&str> = step.halves().iter().flat_map(|half| half.0).map(|p| p.1.as_str()).collect();
        let text = texts.join(" ");
        let typed = text.split(['{', '}']).step_by(2).flat_map(numbers);
        let points = text.split(['{', '}']).skip(1).step_by(2).filter_map(|name| name.split_once(" at "));
        let values = links(step).into_iter().flat_map(|link| &link.pairs).map(|(_, value)| value.as_str());
        let given: Vec<f64> = values.chain(points.map(|(_, point)| point)).flat_map(numbers).collect();
        for number in typed {
            assert!(given.contains(&number), "{place}: {number}");
        }
    }
}

/// Each control whose value differs between the two links, with its new text.
fn changes(params: &'static [Param], [before, after]: [&Link; 2]) -> Vec<(&'static Param, String)> {
    let mut found = Vec::new();
    for param in params {
        let (old, new) = (param.texts(before), param.texts(after));
        assert_eq!(old.len(), new.len(), "{}", param.key);
        for (old, new) in old.into_iter().zip(new).filter(|(old, new)| old != new) {
            if let Kind::Term(forms) = param.kind {
                let [(form, old), (_, new)] = [&old, &new].map(|text| Form::open(forms, text).unwrap());
                assert_eq!(old.study, new.study);
                found.extend(changes(form.args, [&old, &new]));
            } else {
                found.push((param, new));
            }
        }
    }
    found
}

#[test]
fn a_step_names_the_one_control_that_makes_its_change() {
    for (place, Run { step, .. }) in RUNS.iter() {
        let changes = changes(study::find(&step.link.study).unwrap().params, links(step));
        let [(param, text)] = &changes[..] else { panic!("{place} makes {} changes", changes.len()) };
        let (_, asked) = step.halves()[0].0.iter().find(|(lead, _)| *lead == Some("Try")).unwrap();
        assert!(asked.contains(param.label), "{place} does not name {}", param.label);
        if let Kind::Number(range) | Kind::List(range) = param.kind {
            assert!(numbers(asked).eq(numbers(text)), "{place} does not ask for {text}");
            let range = range.for_text(text);
            let stops = |i| range.read(&range.text_at(f64::from(i) / 1000.0)) == range.read(text);
            assert!((0..=1000).any(stops), "{place}: the slider misses {text}");
        }
    }
}

/// What the lessons say in words: (step, numerator, denominator, least and greatest ratio). A quantity is
/// from before the change, or after it if it starts with `then`. A number stands for itself.
const CLAIMS: &[(&str, &str, &str, f64, f64)] = &[
    ("queues:1", "then bursty_dropped", "200", 0.1, 0.5),
    ("queues:1", "bursty_dropped", "then bursty_dropped", 0.0, 0.1),
    ("queues:1", "then smooth_dropped", "1", 0.0, 0.0),
    ("queues:2", "then bursty_dropped", "bursty_dropped", 0.0, 0.3),
    ("queues:2", "then bursty_wait", "bursty_wait", 2.0, 10.0),
    ("queues:3", "then bursty_dropped", "200", 0.05, 1.0),
    ("queues:4", "then mean_wait", "mean_wait", 8.999, 9.001),
    ("trunks:1", "then blocking", "blocking", 0.1, 0.3),
    ("trunks:2", "then answer", "answer", 5.0, 7.0),
    ("trunks:3", "then blocking", "blocking", 0.9999, 1.0001),
    ("trunks:4", "then mean_wait", "mean_wait", 0.09, 0.11),
    ("trunks:4", "offered", "48", 0.9999, 1.0001),
    ("microburst:1", "then loss", "loss", 0.7, 1.0),
    ("microburst:2", "then dropped", "1", 0.0, 0.0),
    ("microburst:2", "then passes", "1", 0.0, 0.0),
    ("microburst:3", "then dropped", "1", 0.0, 0.0),
    ("microburst:3", "then delay_max", "1", 0.0, 0.01),
    ("microburst:4", "then dropped", "1", 0.0, 0.0),
    ("microburst:4", "then delay_max", "1", 0.2, 0.3),
    ("bufferbloat:1", "then utilisation", "1", 0.9995, 1.0001),
    ("bufferbloat:1", "bdp", "50", 0.9999, 1.0001),
    ("bufferbloat:2", "then utilisation", "utilisation", 1.05, 1.2),
    ("bufferbloat:2", "then loss", "loss", 10.0, 1e3),
    ("bufferbloat:3", "then goodput", "goodput", 0.99, 1.005),
    ("bufferbloat:3", "then other_delay_mean", "other_delay_mean", 8.0, 15.0),
    ("bufferbloat:4", "then utilisation", "utilisation", 0.98, 1.0),
    ("bufferbloat:4", "then other_delay_mean", "other_delay_mean", 0.0, 0.05),
    ("stairs:1", "exact at 270", "exact at 330", 1.0, 1.5),
    ("stairs:1", "then exact at 270", "then exact at 330", 1e3, 1e4),
    ("stairs:2", "exact at 270", "then exact at 270", 2e3, 1e4),
    ("stairs:2", "exact at 330", "then exact at 330", 1.0, 30.0),
    ("stairs:3", "then exact at 270", "then exact at 330", 1.0, 5.0),
    ("stairs:4", "untruncated at 1e-9", "buffer at 1e-9", 1.0, 1e3),
    ("stairs:4", "then untruncated at 1e-9", "then buffer at 1e-9", 1e12, 1e20),
    ("stairs:5", "then threshold", "threshold", 0.0, 0.9),
    ("stairs:5", "then buffer", "buffer", 0.0, 0.9),
    ("bursts:1", "then rho", "rho", 0.999, 1.001),
    ("bursts:1", "then exact at 100", "exact at 100", 200.0, 1e3),
    ("bursts:2", "exact at 1000", "then exact at 1000", 1.0, 3.16),
    ("bursts:2", "lower at 1000", "then lower at 1000", 0.999, 1.001),
    ("bursts:3", "then exact at 1000", "exact at 1000", 0.95, 1.05),
    ("bursts:3", "then asymptote at 1000", "asymptote at 1000", 0.999, 1.001),
    ("bursts:4", "exact at 20", "asymptote at 20", 1.0, 1.4),
    ("bursts:4", "then exact at 20", "then asymptote at 20", 19.0, 22.0),
    ("bursts:5", "then load", "load", 1.0, 1.05),
    ("bursts:5", "then together", "1", 1.0, 1.0),
    ("slots:1", "then slots", "1e6", 2.0, 20.0),
    ("slots:2", "slots at 0.8", "slots_2 at 0.8", 10.0, 1e3),
    ("slots:2", "then slots at 0.8", "then slots_2 at 0.8", 0.9, 1.1),
    ("slots:2", "then slots at 0.999", "slots at 0.999", 0.1, 1.0),
    ("slots:3", "then backup_slots", "backup_slots", 4.9, 5.1),
    ("slots:4", "then slots", "slots", 2e3, 1e4),
    // Pollaczek and Khinchine give 4 for the light side.
    ("slots:5", "then mean_buffer_light", "4", 0.95, 1.05),
    ("slots:5", "then mean_buffer_heavy", "mean_buffer_heavy", 3.0, 1e6),
    ("crowds:1", "then utilisation at 0ms", "utilisation at 0ms", 1.5, 2.0),
    ("crowds:2", "then sources at 10ms", "sources at 10ms", 0.99, 1.0),
    ("crowds:2", "then sources at 0ms", "sources at 0ms", 0.99999, 1.00001),
    ("crowds:3", "then overflow at 40", "overflow at 40", 1e20, 1e25),
    ("crowds:3", "then time at 40", "5", 200.0, 1e3),
    // Straight: the slope is the same at both ends. The previous step's overflow is 6.2e-6.
    ("crowds:4", "then theta at 40", "then theta at 10", 0.95, 1.05),
    ("crowds:4", "6.2e-6", "then overflow at 40", 1e29, 1e30),
    ("crowds:3", "6.2e-6", "then overflow at 40", 0.95, 1.05),
    ("crowds:5", "overflow at 40", "then overflow at 5", 1e9, 1e10),
    ("memory:1", "then mva at 1000", "mva at 1000", 1e5, 1e6),
    ("memory:1", "then lower at 1000", "lower at 1000", 1e5, 1e6),
    ("memory:2", "then effective_bandwidth at 2000", "then mva at 2000", 1e4, 3e4),
    ("memory:3", "log10_mva at 20", "log10_mva at 10", 1.999, 2.001),
    ("memory:3", "then mva at 10", "then mva at 20", 1.0, 2.0),
    ("memory:4", "mva at 500", "then mva at 500", 1e3, 3e3),
    ("memory:4", "then effective_bandwidth at 500", "effective_bandwidth at 500", 0.999, 1.001),
    ("memory:4", "mva_smoothed at 500", "then mva_smoothed at 500", 1e10, 1e40),
    ("memory:5", "then mva at 500kB", "mva at 500kB", 1e13, 3e13),
    ("planning:1", "duration", "3600", 1.0, 1.0),
    ("planning:2", "then answer", "answer", 1.0, 80.0),
    ("planning:2", "then peak_rate", "then answer", 5.0, 7.0),
    ("planning:3", "then answer", "answer", 1.0, 1.1),
    ("planning:4", "then answer", "low", 1.0, 1e3),
    ("planning:4", "high", "then answer", 1.0, 1e3),
    ("planning:4", "then answer", "poisson", 1e10, 1e20),
    ("planning:5", "then answer", "answer", 0.86, 0.89),
    ("planning:5", "then answer", "then mean_rate", 1.0, 1.001),
];

#[test]
fn the_comparisons_in_words_hold() {
    for &(place, numerator, denominator, least, greatest) in CLAIMS {
        let [before, after] = &RUNS[place].reports;
        let value = |name: &str| {
            let (name, report) = name.strip_prefix("then ").map_or((name, before), |name| (name, after));
            name.parse()
                .unwrap_or_else(|_| quantity(name, report).unwrap_or_else(|| panic!("{place}: {name}")).1)
        };
        let ratio = value(numerator) / value(denominator);
        assert!((least..=greatest).contains(&ratio), "{place}: {numerator} over {denominator} is {ratio}");
    }
    for place in RUNS.keys() {
        assert!(CLAIMS.iter().any(|claim| claim.0 == place), "nothing checks the words of {place}");
    }
}

#[test]
fn the_lesson_on_planning_meets_the_verdicts_that_it_describes() {
    assert_eq!(
        RUNS["planning:1"].reports.each_ref().map(|report| report.scalar("hurst").is_some()),
        [false, true]
    );
    let warns =
        |report: &Report| report.notes.iter().any(|note| note.warning && note.text.contains("too short"));
    assert_eq!(RUNS["planning:5"].reports.each_ref().map(warns), [false, true]);
}

#[test]
fn the_example_in_the_manual_is_a_whole_lesson() {
    let example = include_str!("../../docs/teaching.md").split("```text").nth(1).unwrap();
    let lesson = Lesson::parse(example.split("```").next().unwrap()).unwrap();
    for (paragraphs, link) in lesson.steps.iter().flat_map(Step::halves) {
        let report = stairwave::run(&link).unwrap();
        assert!(
            paragraphs.iter().flat_map(|(_, text)| fill(text, &report)).all(|(piece, _)| piece != MISSING)
        );
    }
}
