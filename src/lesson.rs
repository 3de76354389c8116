//! Lessons: plain text with links, which the page steps through. docs/teaching.md describes the format.

use crate::error::{Error, Result, quoted, require};
use crate::link::Link;
use crate::param::fields::{self, Field};
use crate::report::{Heading, Report};
use crate::study::{self, VIEW_KEYS};
use crate::text::percent;
use crate::units;
use crate::view::pins::bare;

/// The longest lesson, in bytes.
pub const MAX_LENGTH: usize = 200_000;

macro_rules! lessons {
    ($($name:literal,)*) => {
        /// The lessons that come with the page, as (name, text).
        pub static LESSONS: &[(&str, &str)] = &[$(($name, include_str!(concat!("../lessons/", $name, ".txt")))),*];
    };
}

/// How many of the first [`LESSONS`] are the first course, which leads up to the papers.
pub const FIRST_COURSE: usize = 4;

lessons! {
    "queues",
    "trunks",
    "microburst",
    "bufferbloat",
    "stairs",
    "bursts",
    "slots",
    "crowds",
    "memory",
    "planning",
}

/// What a link knows the lesson `text` by. How the file was saved makes no difference.
pub fn id(text: &str) -> String {
    let lines = text.trim_start_matches('\u{feff}').split(['\r', '\n']).map(str::trim);
    let plain = lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
    crate::trace::content_id(&mut plain.as_bytes(), &mut |_| {}).unwrap_or_default()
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
    /// Whether the opening scenario stays on the chart, to compare against.
    pinned: bool,
    paragraphs: Vec<Paragraph>,
}

/// A paragraph's lead word, if it has one, and its text.
pub type Paragraph = (Option<&'static str>, String);

/// The lead word of a paragraph that asks for a prediction.
pub const PREDICT: &str = "Predict";
/// The lead word of the paragraph that says what to change.
pub const TRY: &str = "Try";
/// The lead word from which on a step's text is hidden until asked for.
const WHY: &str = "Why";

/// Whether two links have the same study and the same fields, however they are shown.
pub fn is_same_scenario(one: &Link, other: &Link) -> bool {
    one.study == other.study
        && study::find(&one.study).is_ok_and(|study| fields::differences(study.params, one, other).is_empty())
}

impl Step {
    /// The question and the answer, each with the link whose numbers it quotes.
    pub fn halves(&self) -> [(&[Paragraph], String); 2] {
        let why = self.paragraphs.iter().position(|(lead, _)| *lead == Some(WHY));
        let (question, answer) = self.paragraphs.split_at(why.unwrap_or(self.paragraphs.len()));
        let numbers = |link: &Link| {
            let mut link = link.clone();
            VIEW_KEYS.iter().for_each(|key| link.remove(key));
            link.to_string()
        };
        [(question, numbers(&self.link)), (answer, numbers(self.then.as_ref().unwrap_or(&self.link)))]
    }

    /// The ids of the form's fields that the step asks to change: those in which its two scenarios differ, or else
    /// the one that its paragraph "Try" names.
    pub fn controls(&self) -> Vec<String> {
        let Ok(study) = study::find(&self.link.study) else { return Vec::new() };
        if let Some(then) = self.then.as_ref().filter(|then| then.study == self.link.study) {
            return fields::differences(study.params, &self.link, then)
                .into_iter()
                .map(|field| field.id)
                .collect();
        }
        let asked = self.paragraphs.iter().filter(|(lead, _)| *lead == Some(TRY));
        let is_named = |field: &Field| asked.clone().any(|(_, text)| text.contains(field.param.label));
        let named = fields::all(study.params, &self.link).into_iter().filter(is_named);
        named
            .min_by_key(|field| std::cmp::Reverse(field.param.label.len()))
            .map(|field| field.id)
            .into_iter()
            .collect()
    }

    /// Whether `link` is one of the step's two scenarios, however it is shown.
    pub fn has(&self, link: &Link) -> bool {
        std::iter::once(&self.link).chain(&self.then).any(|own| is_same_scenario(own, link))
    }

    fn add_pin(&mut self) {
        let (study, pin) = (self.link.study.clone(), bare(&self.link).to_string());
        for link in std::iter::once(&mut self.link).chain(&mut self.then).filter(|link| link.study == study) {
            link.set("pin", pin.clone());
        }
    }
}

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
        lesson.steps.iter_mut().filter(|step| step.pinned).for_each(Step::add_pin);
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
        let leads = ["Link", "Then", "Pin", PREDICT, TRY, WHY];
        let lead = leads.into_iter().find(|lead| lead.eq_ignore_ascii_case(word.trim_end()));
        match (lead, step.paragraphs.last_mut()) {
            (Some("Link"), _) if !step.link.study.is_empty() => return Err(again("Link")),
            (Some("Then"), _) if step.then.is_some() => return Err(again("Then")),
            (Some("Link"), _) => step.link = checked(rest)?,
            (Some("Then"), _) => step.then = Some(checked(rest)?),
            (Some("Pin"), _) => step.pinned = is_yes(rest)?,
            (Some(_), _) => step.paragraphs.push((lead, rest.trim().into())),
            (None, Some((_, text))) if continues => *text = format!("{text} {line}"),
            (None, _) => step.paragraphs.push((None, line.into())),
        }
        Ok(!matches!(lead, Some("Link" | "Then" | "Pin")))
    }
}

fn again(lead: &str) -> String {
    format!("this step already has a line \"{lead}: …\"; start the next step with ##")
}

fn is_yes(text: &str) -> std::result::Result<bool, String> {
    match text.trim().to_ascii_lowercase().as_str() {
        "yes" => Ok(true),
        "no" => Ok(false),
        _ => Err(format!("Pin is {}; it must be yes or no", quoted(text.trim()))),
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

/// `text` in pieces, each with whether it is a number from `report`. A number is a [`quantity`] in
/// braces, perhaps followed by `as %`. One that the report lacks becomes a dash.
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
/// The most significant digits of a number in the text.
const DIGITS: usize = 3;

fn number(name: &str, report: &Report) -> Option<String> {
    match name.strip_suffix(" as %") {
        Some(name) => {
            quantity(name, report).map(|(heading, share)| percent(share, heading.digits.min(DIGITS)))
        }
        None => quantity(name, report).map(|(heading, value)| heading.show(value, DIGITS)),
    }
}

/// What `name` stands for: `rho` is a scalar or a column of one row, and `exact at 300` is a column at a
/// point of the sweep.
pub fn quantity<'a>(name: &str, report: &'a Report) -> Option<(&'a Heading, f64)> {
    let column = |name: &str| report.columns.iter().find(|column| column.heading.name == name.trim());
    let found = match name.split_once(" at ") {
        None => match report.scalars.iter().find(|scalar| scalar.heading.name == name.trim()) {
            Some(scalar) => (&scalar.heading, scalar.value),
            None => column(name).filter(|c| c.values.len() == 1).map(|c| (&c.heading, c.values[0]))?,
        },
        Some((name, point)) => {
            let sweep = report.columns.first()?;
            let point = units::parse(point, sweep.heading.dimension).ok()?;
            let row = sweep.values.iter().position(|x| (x - point).abs() <= 1e-9 * point.abs())?;
            column(name).map(|column| (&column.heading, column.values[row]))?
        }
    };
    (!found.1.is_nan()).then_some(found)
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
    fn a_lesson_is_known_by_its_words() {
        let text = "T\n## One\nLink: laws\n";
        assert_eq!(id(text), id("\u{feff}T  \r\n## One\r\nLink: laws"));
        assert_ne!(id(text), id(&text.replace("One", "Two")));
    }

    #[test]
    fn a_step_knows_the_control_that_it_asks_to_move() {
        for (lines, ids) in [
            (
                "Link: fluid?off=pareto(4)\nThen: fluid?off=pareto(alpha:1.5,mean:1)&hide=1",
                &["off-0-alpha"][..],
            ),
            ("Link: buffer-size\nTry: Move Backup target down.", &["backup-0"]),
            ("Link: buffer-size\nLoad matters.", &[]),
        ] {
            assert_eq!(Lesson::parse(&format!("T\n## One\n{lines}")).unwrap().steps[0].controls(), ids);
        }
    }

    #[test]
    fn an_error_names_its_line() {
        for (text, cause) in [
            ("T\n## One\nLink: stairwave?p=2", "line 3: p: is 2"),
            ("T\nMore", "line 2: only the title"),
            ("T\n## One\nText", "the step \"One\" has no line"),
            ("T\n## One\nLink: fluid\n# Two\nLink: laws", "line 5: this step already has a line \"Link"),
            ("T\n## One\nPin: maybe", "line 3: Pin is \"maybe\""),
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
        let filled = |text, report: &Report| fill(text, report).into_iter().map(|p| p.0).collect::<String>();
        assert_eq!(filled("{rho}, {exact at 2}, {exact at 3}, {exact} {", &report), "0.341, 0.25, –, – {");
        assert_eq!(filled("{rho as %}, {exact at 1 as %}", &report), "34.1%, 50%");
        report.columns.iter_mut().for_each(|column| column.values.truncate(1));
        assert_eq!(filled("{exact}", &report), "0.5");
    }

    #[test]
    fn a_step_pins_its_opening_and_quotes_its_links_as_they_compute() {
        let text = "T\n## One\nLink: plan?simulate=0&chart=time\nPin: yes\nA\nThen: plan?seed=2\nWhy: B\n\nC";
        let step = &Lesson::parse(text).unwrap().steps[0];
        for link in [&step.link, step.then.as_ref().unwrap()] {
            assert_eq!(link.get("pin"), Some(bare(&step.link).to_string().as_str()));
        }
        let halves = step.halves().map(|(paragraphs, link)| (paragraphs.len(), link));
        assert_eq!(halves, [(1, "plan?simulate=0&v=1".into()), (2, "plan?seed=2&v=1".into())]);
    }
}
