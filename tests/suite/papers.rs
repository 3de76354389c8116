//! The links in docs/papers.md.

use stairwave::link::Link;
use stairwave::study::{self, STUDIES};

/// The page's code spans that hold a query or name a study.
fn links() -> Vec<Link> {
    let spans = include_str!("../../docs/papers.md").split('`').skip(1).step_by(2);
    let links = spans.filter(|span| span.contains('?') || study::find(span).is_ok());
    links.map(|span| Link::parse(span).unwrap_or_else(|error| panic!("{span}: {error}"))).collect()
}

#[test]
fn every_link_is_accepted_by_its_study() {
    for link in links() {
        if let Err(error) = study::find(&link.study).and_then(|study| study.read(&link)) {
            panic!("{link}: {error}");
        }
    }
}

#[test]
fn every_study_of_a_paper_has_a_link() {
    let links = links();
    let of_papers: Vec<_> = STUDIES.iter().filter(|study| study.source.ends_with(')')).collect();
    assert!(!of_papers.is_empty());
    for study in of_papers {
        assert!(links.iter().any(|link| link.study == study.name), "{}", study.name);
    }
}
