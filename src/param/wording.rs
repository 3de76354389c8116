//! Errors and notes in the form's words.
//!
//! They are written for links. By convention they name a key in two ways only: bare after a verb, as in "lower p",
//! where a plain word would have its article; and as `key:value`. Here those become the labels of their fields.

use super::{Form, Kind, Param, fields};
use crate::link::Link;
use crate::link::term::{split, unquote};

/// The words after which a bare key may stand.
const LEADS: &[&str] = &["raise", "lower", "move", "so is", "set", "the argument"];

/// The error `cause` of the field `id` of `link`, after the title of that field. An error about one of a term's
/// arguments starts with that argument's key, and gets its title.
pub fn at_field(params: &'static [Param], link: &Link, id: &str, cause: &str) -> String {
    let fields = fields::all(params, link);
    let title = |id: &str| fields.iter().find(|field| field.id == id).map(|field| field.title.as_str());
    let (mut id, mut cause) = (id.to_owned(), cause);
    while let Some((key, rest)) =
        cause.split_once(": ").filter(|(key, _)| title(&fields::argument_id(&id, key)).is_some())
    {
        (id, cause) = (fields::argument_id(&id, key), rest);
    }
    // A row that the link has no value for yet has no field either.
    let key = id.split('-').next();
    let label = params.iter().find(|param| Some(param.key) == key).map_or("", |param| param.label);
    let title = title(&id).unwrap_or(label);
    format!("{title}: {}", in_form_words(cause, params).replace(&format!("“{title}”"), "it"))
}

/// `text` with the labels of `params`, and of their terms' arguments, in place of keys. What stands in double
/// quotes is the user's, and stays as it is.
pub fn in_form_words(text: &str, params: &[Param]) -> String {
    let forms = Form::all_in(params);
    let args: Vec<&Param> = forms.iter().flat_map(|form| form.args).collect();
    let mut said = String::new();
    let mut follows_label = false;
    for (place, word) in words(text).into_iter().enumerate() {
        let stem = word.trim_end_matches([',', ';', '.']);
        let before = said.to_ascii_lowercase();
        let ends_with = |lead: &&str| {
            before.strip_suffix(lead).is_some_and(|start| {
                !start.ends_with(char::is_alphabetic) && !start.ends_with(" a ") && start != "a "
            })
        };
        let is_led = LEADS.iter().any(ends_with) || (follows_label && said.ends_with(" or"));
        let label = || {
            params.iter().chain(args.iter().copied()).find(|param| param.key == stem).map(|param| param.label)
        };
        let replacement = match settings(stem, &args) {
            Some(settings) => {
                reword_ending(&mut said, &[("write", "set"), ("Write", "Set"), (" as", " with")]);
                Some(settings)
            }
            None if is_led => label().map(|label| format!("“{label}”")).inspect(|_| {
                reword_ending(&mut said, &[(" the argument", "")]);
            }),
            None => None,
        };
        follows_label = replacement.is_some() || (follows_label && word == "or");
        said += if place == 0 { "" } else { " " };
        said += replacement.as_deref().unwrap_or(stem);
        said += &word[stem.len()..];
    }
    said
}

/// Splits at the spaces that are outside double quotes.
fn words(text: &str) -> Vec<&str> {
    let mut in_quotes = false;
    let parts = text.split(|c| {
        in_quotes ^= c == '"';
        c == ' ' && !in_quotes
    });
    parts.collect()
}

fn reword_ending(said: &mut String, endings: &[(&str, &str)]) {
    if let Some((old, new)) = endings.iter().find(|(old, _)| said.ends_with(old)) {
        said.replace_range(said.len() - old.len().., new);
    }
}

/// `unit:B,slot:40ms` as `“Unit: B”, “Slot: 40ms”`, if all its keys are among `args`.
fn settings(word: &str, args: &[&Param]) -> Option<String> {
    let setting = |part: &str| {
        let (key, value) = part.split_once(':').filter(|(_, value)| !value.is_empty())?;
        let arg = args.iter().find(|arg| arg.key == key)?;
        let options = if let Kind::Choice(options) = arg.kind { options } else { &[] };
        let option = options.iter().find(|(name, _)| *name == value);
        Some(format!(
            "“{}: {}”",
            arg.label,
            option.map_or_else(|| unquote(value), |(_, label)| (*label).into())
        ))
    };
    Some(split(word).ok()?.into_iter().map(setting).collect::<Option<Vec<_>>>()?.join(", "))
}
