//! The terms of docs/glossary.md, and finding them in a text so that the page can explain them where they stand.

use std::sync::LazyLock;

/// One item of the glossary.
#[derive(Debug, PartialEq)]
pub struct Term {
    /// Its name, and then the other ways in which it is written.
    pub spellings: Vec<&'static str>,
    /// What it means, in a sentence or two.
    pub meaning: &'static str,
}

/// Every term, from the lines of the form `- **Name**, **other spelling**: Meaning.`
pub static TERMS: LazyLock<Vec<Term>> = LazyLock::new(|| {
    let term = |line: &'static str| {
        let (spellings, meaning) = line.strip_prefix("- **")?.split_once("**: ")?;
        Some(Term { spellings: spellings.split("**, **").collect(), meaning })
    };
    include_str!("../docs/glossary.md").lines().filter_map(term).collect()
});

/// The length of `spelling` at the start of `text`, if it stands there as whole words, perhaps in the plural.
fn length_at_start(text: &str, spelling: &str) -> Option<usize> {
    let (start, rest) = text.split_at_checked(spelling.len())?;
    if !start.eq_ignore_ascii_case(spelling) {
        return None;
    }
    let after = rest.strip_prefix('s').unwrap_or(rest);
    (!after.starts_with(char::is_alphanumeric)).then_some(text.len() - after.len())
}

/// `text` in pieces. The first mention of each term is a piece of its own, with the term's place in [`TERMS`].
pub fn marked(text: &str) -> Vec<(&str, Option<usize>)> {
    let (mut pieces, mut done, mut is_in_word) = (Vec::new(), 0, false);
    // The end of the last term, which may have been left unmarked as a repeat.
    let mut passed = 0;
    for (at, letter) in text.char_indices() {
        // A hyphen or a point binds, so that neither "non-Poisson" nor a file's name is taken apart.
        let starts_word =
            !std::mem::replace(&mut is_in_word, letter.is_alphanumeric() || "-._".contains(letter));
        if !starts_word || at < passed {
            continue;
        }
        let lengths = TERMS.iter().enumerate().flat_map(|(place, term)| {
            term.spellings
                .iter()
                .filter_map(move |spelling| Some((length_at_start(&text[at..], spelling)?, place)))
        });
        let Some((length, place)) = lengths.max() else { continue };
        passed = at + length;
        if pieces.iter().all(|(_, term)| *term != Some(place)) {
            pieces.extend([(&text[done..at], None), (&text[at..passed], Some(place))]);
            done = passed;
        }
    }
    pieces.push((&text[done..], None));
    pieces.retain(|(piece, _)| !piece.is_empty());
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_of_the_list_is_read_and_no_spelling_stands_twice() {
        let items = include_str!("../docs/glossary.md").lines().filter(|line| line.starts_with('-'));
        assert_eq!(TERMS.len(), items.count());
        let mut spellings: Vec<_> =
            TERMS.iter().flat_map(|term| &term.spellings).map(|s| s.to_lowercase()).collect();
        spellings.sort();
        assert!(spellings.windows(2).all(|pair| pair[0] != pair[1]), "{spellings:?}");
    }

    #[test]
    fn a_term_is_marked_once_and_only_as_whole_words() {
        let text = "Ć: two asymptotes, an Asymptote, asymptotecs, x-codel, the dominant time scale and CoDel";
        let pieces = marked(text);
        assert_eq!(pieces.iter().map(|(piece, _)| *piece).collect::<String>(), text);
        let terms = pieces.iter().filter_map(|(piece, term)| Some((*piece, TERMS[(*term)?].spellings[0])));
        assert_eq!(
            terms.collect::<Vec<_>>(),
            [("asymptotes", "Asymptote"), ("dominant time scale", "Dominant time scale"), ("CoDel", "CoDel")]
        );
    }
}
