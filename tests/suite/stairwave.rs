//! The stair-wave studies as their users see them.

use stairwave::link::Link;
use stairwave::study::{self, Job};

#[test]
fn the_first_screen_explains_the_first_drop() {
    let report = stairwave::run("stairwave").unwrap();
    assert!(report.finding().contains("from 270 to 330 makes overflow 2800 times rarer: one flow"));
    let heavy = stairwave::run("stairwave?alpha=2.5&p=0.839").unwrap();
    assert!(!heavy.finding().contains("one flow"), "{}", heavy.finding());
}

#[test]
fn values_that_do_not_exist_are_empty_and_explained() {
    let deep = stairwave::run("stairwave?alpha=4.5&p=0.1&cutoff=100&x=100,5050").unwrap();
    assert_eq!(deep.column("exact").unwrap()[1], None);
    assert_eq!(deep.column("asymptote").unwrap(), [None, None]);
    assert!(deep.notes().any(|note| note.contains("logarithm")));

    let overloaded = stairwave::run("stairwave?alpha=1.2&p=0.35&cutoff=50&x=10").unwrap();
    assert_eq!(overloaded.column("untruncated").unwrap(), [None]);
    assert_eq!(overloaded.column("asymptote").unwrap(), [None]);
    assert!(overloaded.notes().any(|note| note.contains("load would be 1.31")));

    let separated = stairwave::run("separation?p=0.53&cutoff=10,100000").unwrap();
    assert_eq!((separated.scalar("saved"), separated.column("buffer").unwrap()[1]), (None, None));
    assert!(separated.notes().any(|note| note.contains("load of 1 or more")));
}

#[test]
fn a_load_within_rounding_of_1_leaves_few_digits() {
    // ζ(3) / ζ(2) is 0.730762969401438, so with no cutoff the load is 1 − 2e-12.
    let report = stairwave::run("stairwave?alpha=2&p=0.7307629694&x=10").unwrap();
    let digits =
        |name| report.columns.iter().find(|column| column.heading.name == name).unwrap().heading.digits;
    assert_eq!(["exact", "asymptote", "untruncated"].map(digits), [6, 3, 3]);
    assert!(report.notes().any(|note| note.contains("at most 3 right digits")));
}

#[test]
fn refusals_name_the_key_and_the_cause() {
    for (link, start) in [
        ("stairwave?p=0.9", "p: load is 1.02; lower p below 0.88"),
        ("stairwave?x=2e7", "x: "),
        ("stairwave?cutoff=2.5", "cutoff: "),
        ("stair-buffer?target=log(1e-9,0.1,5001)", "target: has 5001 points"),
        ("separation?p=0.6", "p: load is 1.11"),
        (
            "truncated-sum?n=100&cutoff=1e6&x=1e6",
            "x: is 1,000,000; with 100 terms it must be at most 300,000",
        ),
    ] {
        let message = stairwave::run(link).unwrap_err().to_string();
        assert!(message.starts_with(start), "{link}: {message}");
    }
}

#[test]
fn long_jobs_report_steady_progress() {
    for link in ["stairwave?cutoff=1e6&x=2e5", "stairwave?cutoff=5&x=2e5", "truncated-sum?cutoff=2e4&x=8e4"] {
        let mut shares = Vec::new();
        study::run(&Link::parse(link).unwrap(), &mut Job::new(&mut |done| shares.push(done))).unwrap();
        assert!(
            shares.is_sorted() && shares[0] < 0.2 && shares[shares.len() - 1] > 0.8,
            "{link}: {shares:?}"
        );
    }
}
