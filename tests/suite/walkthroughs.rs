//! The commands in docs/walkthroughs.md and the README run, and print what the comments under them quote.

use crate::cli::{command, feed};

/// Runs each `stairwave` command of `page`, and gives how many quotations it checked.
fn check(page: &str) -> usize {
    let (mut printed, mut checked) = (String::new(), 0);
    for line in page.split("```sh\n").skip(1).flat_map(|block| block.split("```").next().unwrap().lines()) {
        if let Some(quoted) = line.strip_prefix("# ") {
            assert!(printed.contains(quoted), "{quoted:?} is not in {printed}");
            checked += 1;
        } else if let Some(words) = line.strip_prefix("stairwave ") {
            // Every other part is in quotes.
            let parts = words.split('\'').zip([false, true].into_iter().cycle());
            let args: Vec<&str> = parts
                .flat_map(
                    |(part, is_quoted)| {
                        if is_quoted { vec![part] } else { part.split_whitespace().collect() }
                    },
                )
                .collect();
            let ran =
                feed(command(&args).current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/inputs")), b"");
            assert_eq!((ran.code, ran.err.as_str()), (0, ""), "{line}");
            printed = ran.out;
        }
    }
    checked
}

#[test]
fn each_users_walk_through_prints_what_it_says() {
    let users: Vec<&str> = include_str!("../../docs/walkthroughs.md").split("\n## ").skip(1).collect();
    assert_eq!(users.len(), 5);
    users.into_iter().for_each(|user| assert!(check(user) >= 2, "{user}"));
}

#[test]
fn the_readme_prints_what_it_says() {
    assert!(check(include_str!("../../README.md")) > 0);
}
