//! The changes that the page's form makes to a link. Each leaves the link's other keys in step with it.

use crate::link::Link;
use crate::param::Param;
use crate::report::Found;
use crate::study::{Study, trace_terms};
use crate::view::hide;
use crate::view::keys::CHART_KEYS;

/// Gives value `index` of `param` the `text`. `found` is the answer that the link had before, if it is known.
pub fn set(study: &Study, link: &mut Link, param: &Param, index: usize, text: &str, found: Option<&Found>) {
    let before = link.clone();
    put(link, param, index, text.trim());
    start_at_one(study, &before, link, param, index);
    param.resets.iter().for_each(|key| link.remove(key));
    // A zoom is a part of one range. It would hide another that is typed, and may lie outside another file's.
    let is_other_range = param.is_swept(&before) || param.is_swept(link);
    if is_other_range || trace_terms::subjects(&before) != trace_terms::subjects(link) {
        link.remove("zoom");
    }
    if param.key == "solve" {
        ask_anew(study, link, found);
    }
}

/// A user's file is most likely all the traffic there is. So when one takes the place of a model or a sample,
/// a count of sources that is still the default becomes 1.
fn start_at_one(study: &Study, before: &Link, link: &mut Link, param: &Param, index: usize) {
    let trace_in = |link: &Link| trace_terms::arguments(param.texts(link).get(index)?);
    let is_own = trace_in(link).is_some_and(|args| args.get("file").is_some());
    // A link that waits for a file has chosen its count for that file.
    let was_own = trace_in(before).is_some_and(|args| args.get("sample").is_none());
    let Some(count) = study.params.iter().find(|other| other.beside == Some(param.key)) else { return };
    if is_own && !was_own && count.texts(link).get(index).is_some_and(|text| text == count.default) {
        put(link, count, index, "1");
    }
}

/// Adds a row to `param` for a user's file, with one source of it.
pub fn add_own_file(study: &Study, link: &mut Link, param: &Param) {
    let rows = Rows::of(study, link, param);
    rows.add(link);
    for member in rows.members.iter().filter(|member| member.beside.is_some()) {
        put(link, member, rows.count, if member.has_default_for_each { member.default } else { "1" });
    }
}

fn put(link: &mut Link, param: &Param, index: usize, text: &str) {
    param.replaced_by.iter().for_each(|key| link.remove(key));
    let mut texts = filled(param, link, index + 1);
    texts[index] = text.into();
    link.set_all(param.key, texts);
}

/// The texts of `param` in `link`, with the last repeated until there are at least `count`.
fn filled(param: &Param, link: &Link, count: usize) -> Vec<String> {
    let mut texts = param.texts(link);
    texts.resize(texts.len().max(count), texts.last().cloned().unwrap_or_default());
    texts
}

/// Follows a change of what is sought. The last answer becomes a given, and the charts have other axes.
fn ask_anew(study: &Study, link: &mut Link, found: Option<&Found>) {
    CHART_KEYS.iter().for_each(|key| link.remove(key));
    for param in study.params.iter().filter(|param| param.beside.is_some()) {
        let rows = Rows::of(study, link, param);
        link.set_all(param.key, filled(param, link, rows.count));
    }
    let Some(found) = found else { return };
    let is_allowed = |param: &&Param| param.key == found.key && param.read(&found.text).is_ok();
    // If no source fits, there would be no traffic left to ask about.
    let leaves_nothing = found.index == 0 && found.text == "0";
    if let Some(param) = study.params.iter().find(is_allowed).filter(|_| !leaves_nothing) {
        put(link, param, found.index, &found.text);
    }
}

/// The rows of the form that a repeated key has, with the keys that repeat in step with it.
#[derive(Clone)]
pub struct Rows {
    /// The keys that have a field in each row, the leading one first.
    pub members: Vec<&'static Param>,
    /// The number of rows.
    pub count: usize,
    /// The key that the curves of these rows are named for.
    owner: &'static str,
    /// The number of curves. It is more than that of the rows where one row serves all curves.
    curves: usize,
}

impl PartialEq for Rows {
    fn eq(&self, other: &Self) -> bool {
        let keys = |rows: &Self| rows.members.iter().map(|member| member.key).collect::<Vec<_>>();
        keys(self) == keys(other) && self.count == other.count && self.curves == other.curves
    }
}

impl Rows {
    /// The rows that hold the values of `param` in `link`.
    pub fn of(study: &Study, link: &Link, param: &Param) -> Self {
        let owner = param.beside.or(param.paired_with).unwrap_or(param.key);
        let family = || {
            let is_kin =
                |other: &&Param| [Some(other.key), other.beside, other.paired_with].contains(&Some(owner));
            study.params.iter().filter(is_kin)
        };
        let length = |param: &Param| param.texts(link).len();
        let longest = family().map(length).max().unwrap_or(0);
        // One value of a paired key serves all of the other's, and then each key has rows of its own.
        let is_apart =
            family().any(|other| other.paired_with.is_some()) && family().any(|other| length(other) < 2);
        let members: Vec<&Param> = family().filter(|other| !is_apart || other.key == param.key).collect();
        let count = members.iter().map(|member| length(member)).max().unwrap_or(0).clamp(1, param.most + 1);
        Self { members, count, owner, curves: longest }
    }

    /// Whether there is room for another row.
    pub fn can_grow(&self) -> bool {
        self.count < self.members[0].most
    }

    /// Whether [`Self::add`] gives each curve a row of its own in place of a shared one, and adds no curve.
    pub fn is_shared(&self) -> bool {
        self.curves > self.count
    }

    /// Adds a copy of the last row, or one for each curve that shared it. After a lone class that is a part of a file
    /// comes the rest of that file.
    pub fn add(&self, link: &mut Link) {
        for member in &self.members {
            link.set_all(member.key, filled(member, link, self.curves.max(self.count + 1)));
        }
        let is_second_class =
            self.count == 1 && self.members.iter().any(|member| member.has_default_for_each);
        if let Some(rest) = link.get(self.owner).filter(|_| is_second_class).and_then(trace_terms::the_rest) {
            put(link, self.members[0], 1, &rest);
        }
    }

    /// Removes row `index`, and with it the hiding of its curves.
    pub fn remove(&self, link: &mut Link, index: usize) {
        for member in &self.members {
            let mut texts = filled(member, link, self.count);
            texts.remove(index.min(texts.len() - 1));
            link.set_all(member.key, texts);
        }
        hide::follow_removal(link, self.owner, index);
    }
}
