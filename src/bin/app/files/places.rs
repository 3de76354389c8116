//! The places of a scenario that a file can go to, and the choice among them.

use stairwave::edit;
use stairwave::link::Link;
use stairwave::param::{Param, fields};
use stairwave::protocol::Held;
use stairwave::study::{self, Study, TRACE, trace_terms};

use super::{Files, name_in};

/// The study that shows a file by itself.
pub const OWN_STUDY: &str = "trace";

/// A value of a key that takes traces. It may be the one after the last.
#[derive(Clone, Copy)]
pub struct Place {
    pub study: &'static Study,
    pub param: &'static Param,
    pub index: usize,
}

impl Place {
    /// Every place that `link` has. An optional key has one even while it is empty.
    pub fn all(link: &Link) -> Vec<Self> {
        let Ok(study) = study::find(&link.study) else { return Vec::new() };
        let params = study.params.iter().filter(|param| trace_terms::is_taken_by(param));
        let of_param = |param: &'static Param| {
            (0..param.texts(link).len().max(1)).map(move |index| Self { study, param, index })
        };
        params.flat_map(of_param).collect()
    }

    /// Those that take traffic or a log, and not a table of flow sizes.
    pub fn for_traffic(link: &Link) -> Vec<Self> {
        Self::all(link).into_iter().filter(|place| !trace_terms::is_flow_sizes(place.param)).collect()
    }

    /// The one that takes such a table, if the study has one.
    pub fn for_flow_sizes(link: &Link) -> Option<Self> {
        Self::all(link).into_iter().find(|place| trace_terms::is_flow_sizes(place.param))
    }

    /// Whether a file here must hold bytes over time.
    pub fn needs_traffic(self) -> bool {
        self.study.name != OWN_STUDY
            && !trace_terms::is_log(self.param)
            && !trace_terms::is_flow_sizes(self.param)
    }

    /// The place of the study that shows a file by itself.
    pub fn own() -> Option<Self> {
        Self::all(&Link::to(OWN_STUDY)).pop()
    }

    /// A new place after the last of `link`, if there is room for one.
    pub fn another(link: &Link) -> Option<Self> {
        Self::all(link)
            .pop()
            .map(|last| Self { index: last.index + 1, ..last })
            .filter(|new| new.index < new.param.most)
    }

    /// The arguments of the trace that stands here in `link`, if one does.
    pub fn arguments(self, link: &Link) -> Option<Link> {
        trace_terms::arguments(
            self.param.texts(link).get(self.index).filter(|_| link.study == self.study.name)?,
        )
    }

    /// What a button says that puts a file here.
    pub fn offer(self, link: &Link) -> String {
        let id = fields::id(self.param.key, self.index);
        let Some(field) = fields::all(self.study.params, link).into_iter().find(|field| field.id == id)
        else {
            return format!("Add as another {}", self.param.label.to_ascii_lowercase());
        };
        match self.arguments(link).as_ref().and_then(|args| args.get("file")) {
            Some(name) => format!("{}, in place of {name}", field.title),
            None => format!("As {}", field.title),
        }
    }

    /// Whether the trace here asks for `held`, or for any file.
    pub fn awaits(self, link: &Link, files: Files, held: &Held) -> bool {
        self.arguments(link).is_some_and(|args| match (args.get("id"), args.get("file")) {
            (Some(id), _) => id == held.id,
            (None, Some(name)) => {
                name == held.name && files.find(&args).is_none_or(|entry| entry.held.id == held.id)
            }
            (None, None) => args.get("sample").is_none(),
        })
    }

    /// The place for a file that was given to the page as a whole, if there can be no doubt: the only trace of
    /// `link`, unless that would put aside another file that could have stayed beside it.
    pub fn obvious(link: &Link, files: Files) -> Option<Self> {
        let all = Self::for_traffic(link);
        let is_waiting = |place: &Self| trace_terms::is_log(place.param) || place.param.default.is_empty();
        let traces: Vec<(Self, Link)> =
            all.iter().filter_map(|place| Some((*place, place.arguments(link)?))).collect();
        match &traces[..] {
            [] => all.iter().copied().find(is_waiting).or_else(Self::own),
            [(only, args)] if files.find(args).is_none() => Some(*only),
            [(only, _)] if all.len() == 1 && Self::another(link).is_none() => Some(*only),
            _ => None,
        }
    }

    /// Puts the trace with the arguments `args` here in `link`, which becomes a link to this place's study.
    pub fn fill(self, link: &mut Link, args: &Link) {
        if link.study != self.study.name {
            let embed = link.get("embed").map(String::from);
            *link = Link::to(self.study.name);
            link.set_all("embed", embed);
        }
        if let Some((ruler, [value, ..])) =
            self.param.when.filter(|_| !self.param.applies(self.study.params, link))
        {
            let ruler = self.study.params.iter().find(|param| param.key == ruler);
            ruler.into_iter().for_each(|ruler| edit::set(self.study, link, ruler, 0, value, None));
        }
        if self.index >= self.param.texts(link).len() && self.param.most > 1 {
            edit::add_own_file(self.study, link, self.param);
        }
        edit::set(
            self.study,
            link,
            self.param,
            self.index,
            &trace_terms::written_for(self.param, args),
            None,
        );
    }
}

/// Has each trace of `link` that knows its file by name alone say its content, so that a namesake cannot take over.
pub fn identify(link: &mut Link, files: Files) {
    for (_, text) in &mut link.pairs {
        let Some(mut args) = trace_terms::arguments(text).filter(|args| args.get("id").is_none()) else {
            continue;
        };
        if let Some(entry) = files.find(&args) {
            name_in(&mut args, &entry.held);
            *text = TRACE.close(&args);
        }
    }
}
