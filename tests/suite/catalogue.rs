//! The menu's questions, and its search.

use stairwave::study::STUDIES;
use stairwave::study::catalogue::{TOPICS, search};

fn found(query: &str) -> Vec<&'static str> {
    search(query).iter().map(|hit| hit.study.name).collect()
}

#[test]
fn each_study_stands_under_one_question_with_a_title_of_its_own() {
    let mut listed: Vec<_> =
        TOPICS.iter().flat_map(|topic| topic.studies()).map(|study| study.name).collect();
    let mut all: Vec<_> = STUDIES.iter().map(|study| study.name).collect();
    listed.sort_unstable();
    all.sort_unstable();
    assert_eq!(listed, all);
    for study in STUDIES {
        assert_eq!(STUDIES.iter().filter(|other| other.title == study.title).count(), 1, "{}", study.title);
        assert!(found(study.title).contains(&study.name), "{}", study.title);
    }
}

#[test]
fn the_words_that_people_know_find_their_study_first() {
    for (query, name) in [
        ("M/M/1", "servers"),
        ("mm1", "servers"),
        ("  erlang B ", "servers"),
        ("Erlang", "servers"),
        ("policers", "bucket"),
        ("token bucket", "bucket"),
        ("Hurst", "trace"),
        ("Jelenkovic", "stairwave"),
        ("JELENKOVIĆ", "stairwave"),
        ("whitt", "fluid"),
        ("Mandjes", "loss-curve"),
        ("bufferbloat", "tcp"),
        ("Little’s law", "packets"),
        ("choe figure 12", "region"),
    ] {
        assert_eq!(found(query).first(), Some(&name), "{query}");
    }
}

#[test]
fn a_search_lists_the_presets_that_it_names_and_nothing_for_nonsense() {
    let hits = search("lipsky figure 1");
    let figures: Vec<_> =
        hits.iter().flat_map(|hit| &hit.presets).map(|preset| preset.name_and_figure().1).collect();
    assert_eq!(figures, [Some("Figure 1")]);
    for nonsense in ["zzz", "erlang zzz", "日本語", "///", ""] {
        assert!(found(nonsense).is_empty(), "{nonsense}");
    }
}
