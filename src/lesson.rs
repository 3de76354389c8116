//! Lessons: plain text with links, which the page steps through. docs/teaching.md describes the format.

use crate::error::{Error, Result, require};
use crate::link::units;
use crate::link::{Link, quoted};
use crate::report::Report;
use crate::study;

/// The longest lesson, in bytes.
pub const MAX_LENGTH: usize = 200_000;

macro_rules! lessons {
    ($($name:literal,)*) => {
        /// The lessons that come with the page, as (name, text).
        pub static LESSONS: &[(&str, &str)] = &[$(($name, include_str!(concat!("../lessons/", $name, ".txt")))),*];
    };
}

lessons! {
    "stairs",
}

/// A lesson.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lesson {
    /// Its first line.
    pub title: String,
    /// At least one.
    pub steps: Vec<Step>,
}

/// One scenario, with a question about it and the answer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Step {
    /// Its heading.
    pub title: String,
    /// The scenario that it opens.
    pub link: Link,
    /// The scenario after the change that it asks for.
    pub then: Option<Link>,
    /// Its paragraphs, each with its lead word if it has one.
    pub paragraphs: Vec<(Option<&'static str>, String)>,
}

/// The lead word from which on a step's text is hidden until asked for.
pub const WHY: &str = "Why";

impl Lesson {
    /// Reads a lesson, and checks the keys of its links. An error names its line.
    pub fn parse(text: &str) -> Result<Self> {
        require(text.len() <= MAX_LENGTH, "lesson", || format!("is over {MAX_LENGTH} bytes long"))?;
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let (mut lesson, mut continues) = (Self::default(), false);
        for (line, number) in text.lines().map(str::trim).zip(1..) {
            continues = lesson
                .take(line, continues)
                .map_err(|cause| Error::new("lesson", format!("line {number}: {cause}")))?;
        }
        require(!lesson.steps.is_empty(), "lesson", || {
            "has no step; start each with a line \"## Title\"".into()
        })?;
        match lesson.steps.iter().find(|step| step.link.study.is_empty()) {
            Some(step) => {
                Err(Error::new("lesson", format!("the step {} has no line \"Link: …\"", quoted(&step.title))))
            }
            None => Ok(lesson),
        }
    }

    /// Takes in one line, and tells whether the next may continue a paragraph.
    fn take(&mut self, line: &str, continues: bool) -> std::result::Result<bool, String> {
        if line.is_empty() {
            return Ok(false);
        }
        if let Some(title) = line.strip_prefix("##") {
            self.steps.push(Step { title: title.trim().into(), ..Step::default() });
            return Ok(false);
        }
        let Some(step) = self.steps.last_mut() else {
            if !self.title.is_empty() {
                return Err("only the title may stand before the first step, which starts with ##".into());
            }
            self.title = line.trim_start_matches('#').trim().into();
            return Ok(false);
        };
        let (word, rest) = line.split_once(':').unwrap_or_default();
        let lead =
            ["Link", "Then", "Predict", "Try", WHY].into_iter().find(|lead| lead.eq_ignore_ascii_case(word));
        match (lead, step.paragraphs.last_mut()) {
            (Some("Link"), _) => step.link = checked(rest)?,
            (Some("Then"), _) => step.then = Some(checked(rest)?),
            (Some(_), _) => step.paragraphs.push((lead, rest.trim().into())),
            (None, Some((_, text))) if continues => *text = format!("{text} {line}"),
            (None, _) => step.paragraphs.push((None, line.into())),
        }
        Ok(!matches!(lead, Some("Link" | "Then")))
    }
}

fn checked(text: &str) -> std::result::Result<Link, String> {
    let check = || {
        let link = Link::parse(text)?;
        study::find(&link.study)?.read(&link)?;
        Ok(link)
    };
    check().map_err(|error: Error| error.to_string())
}

/// `text` in pieces, each with whether it is a number from `report`. `{rho}` stands for a scalar, and
/// `{exact at 300}` for a column at a point of the sweep. One that the report lacks becomes a dash.
pub fn fill(text: &str, report: &Report) -> Vec<(String, bool)> {
    let (mut pieces, mut rest) = (Vec::new(), text);
    while let Some((before, (name, after))) =
        rest.split_once('{').and_then(|(a, b)| Some((a, b.split_once('}')?)))
    {
        pieces
            .extend([(before.into(), false), (number(name.trim(), report).unwrap_or(MISSING.into()), true)]);
        rest = after;
    }
    pieces.push((rest.into(), false));
    pieces
}

/// What stands for a number that the report lacks.
pub const MISSING: &str = "–";

fn number(name: &str, report: &Report) -> Option<String> {
    let (heading, value) = match name.split_once(" at ") {
        None => report.scalars.iter().find(|s| s.heading.name == name).map(|s| (&s.heading, s.value))?,
        Some((name, point)) => {
            let sweep = report.columns.first()?;
            let point = units::parse(point, sweep.heading.dimension).ok()?;
            let row = sweep.values.iter().position(|x| (x - point).abs() <= 1e-9 * point.abs())?;
            let column = report.columns.iter().find(|column| column.heading.name == name.trim())?;
            (&column.heading, column.values[row])
        }
    };
    (!value.is_nan()).then(|| heading.show(value, 3))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lesson_reads_the_same_however_it_was_saved() {
        let text = "# Title\n\n## One\nLink: stairwave?alpha=3\nTwo\nlines: one.\n\nNext.\nwhy: Because.\n";
        let lesson = Lesson::parse(text).unwrap();
        let paragraphs = [(None, "Two lines: one."), (None, "Next."), (Some(WHY), "Because.")];
        assert_eq!(lesson.steps[0].paragraphs, paragraphs.map(|(lead, text)| (lead, text.to_owned())));
        assert_eq!((lesson.title.as_str(), lesson.steps[0].link.get("alpha")), ("Title", Some("3")));
        for end in ["\r\n", "\r", "  \n"] {
            assert_eq!(Lesson::parse(&format!("\u{feff}{}", text.replace('\n', end))).unwrap(), lesson);
        }
    }

    #[test]
    fn an_error_names_its_line() {
        for (text, cause) in [
            ("T\n## One\nLink: stairwave?p=2", "line 3: p: is 2"),
            ("T\nMore", "line 2: only the title"),
            ("T\n## One\nText", "the step \"One\" has no line"),
            ("", "has no step"),
        ] {
            let error = Lesson::parse(text).unwrap_err();
            assert!(error.cause().starts_with(cause), "{error}");
        }
    }

    #[test]
    fn numbers_come_from_the_report() {
        let mut report = Report::new("");
        report.add_scalar("rho", "Load", 0.34086);
        report.add_column("x", "x", &[1.0, 2.0]);
        report.add_column("exact", "Exact", &[0.5, 0.25]);
        let text: String =
            fill("{rho}, {exact at 2}, {exact at 3} {", &report).into_iter().map(|p| p.0).collect();
        assert_eq!(text, "0.341, 0.25, – {");
    }
}
