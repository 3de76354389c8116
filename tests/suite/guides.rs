//! The guides in docs/guides/, which the page shows as "How it works".

use std::collections::BTreeMap;
use std::fs;

use stairwave::study::STUDIES;

/// Each file's name and text.
fn guides() -> BTreeMap<String, String> {
    let files =
        fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/guides")).unwrap().map(Result::unwrap);
    files
        .map(|file| (file.file_name().into_string().unwrap(), fs::read_to_string(file.path()).unwrap()))
        .collect()
}

#[test]
fn every_study_has_a_guide_and_every_guide_a_study() {
    let mut wanted: Vec<String> = STUDIES.iter().map(|study| format!("{}.md", study.name)).collect();
    wanted.sort();
    assert_eq!(guides().into_keys().collect::<Vec<_>>(), wanted);
}

#[test]
fn a_guide_has_a_formula_its_assumptions_and_its_source() {
    for (name, text) in guides() {
        for part in ["\n$$", "\n## Assumptions\n", "\n## Source\n"] {
            assert!(text.contains(part), "{name} lacks {part:?}");
        }
    }
}
