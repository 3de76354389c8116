//! Sharing: the link, its QR code, and the same scenario for a course page or the command line.

use std::fmt::Write;

use leptos::prelude::*;
use leptos::task::spawn_local;
use qrcodegen::{QrCode, QrCodeEcc};
use stairwave::link::Link;
use stairwave::study::trace_terms;

use crate::browser::copy;
use crate::lesson::Lessons;
use crate::scenario::{Scenario, is_local_file, url};

/// The blank margin that a scanner needs, in modules.
const QUIET_ZONE: i32 = 4;

pub fn content() -> AnyView {
    let mut link = expect_context::<Scenario>().complete();
    let (address, command) = (url(&link), command(&link));
    let needs = |name| view! { <p class="note warning">"The address does not carry " <b>{name}</b> ". Send the file too, or share a fitted model, which needs none."</p> };
    let needed = files_needed(&link).into_iter().map(needs).collect_view();
    let lesson = expect_context::<Lessons>().is_own().then(|| {
        view! { <p class="note warning">"The address names your lesson, but does not carry its text. Send the lesson's file too."</p> }
    });
    link.set("embed", "1");
    let frame = format!(
        r#"<iframe src="{}" title="Stairwave" width="100%" height="640" style="border:1px solid #ccc"></iframe>"#,
        url(&link).replace('&', "&amp;").replace('"', "%22")
    );
    let status = RwSignal::new(String::new());
    let to_clipboard = move |what: &'static str, text: String| {
        spawn_local(async move {
            status.try_set(match copy(&text).await {
                true => format!("The {what} is copied."),
                false => format!("The browser would not copy the {what}. Select it here and copy it."),
            });
        });
    };
    to_clipboard("address", address.clone());
    let select = |event: web_sys::FocusEvent| event_target::<web_sys::HtmlTextAreaElement>(&event).select();
    let field = |label: &'static str, what: &'static str, text: String| {
        view! {
            <div class="copyable">
                <label>{label} <textarea readonly rows="2" prop:value=text.clone()
                    on:focus=select></textarea></label>
                <button on:click=move |_| to_clipboard(what, text.clone())>"Copy " {what}</button>
            </div>
        }
    };
    view! {
        {field("Address", "address", address.clone())}
        <p role="status">{status}</p>
        {is_local_file().then(|| view! {
            <p class="note warning">"This address names a file on this computer. Others can put its part from # on after the address of their own copy."</p>
        })}
        {needed}
        {lesson}
        {qr_code(&address)}
        {field("For a course page", "HTML", frame)}
        {field("On the command line", "command", command)}
    }
    .into_any()
}

/// The name of each different file that `links` read.
fn files_of(links: &[Link]) -> Vec<String> {
    let mut files: Vec<(String, Option<String>)> = Vec::new();
    for [name, id, _] in links.iter().flat_map(trace_terms::subjects) {
        let is_listed = |(other, content): &(String, Option<String>)| {
            *content == id && (id.is_some() || Some(other) == name.as_ref())
        };
        if !files.iter().any(is_listed) {
            files.extend(name.map(|name| (name, id)));
        }
    }
    files.into_iter().map(|(name, _)| name).collect()
}

/// The files of `link` and of its pins.
pub fn files_needed(link: &Link) -> Vec<String> {
    files_of(&[link.clone()].into_iter().chain(link.all("pin").map(Link::salvage)).collect::<Vec<_>>())
}

/// The command that runs `link` in the folder of its files. Files of one name cannot lie in one folder, so each
/// after the first gets a folder for the user to correct.
fn command(link: &Link) -> String {
    let names = files_of(std::slice::from_ref(link));
    let flag = |(place, name): (usize, &String)| {
        let folder = match names[..place].iter().filter(|other| *other == name).count() {
            0 if name.starts_with('-') => "./".into(),
            0 => String::new(),
            earlier => format!("folder-{}/", earlier + 1),
        };
        format!(" --trace '{folder}{}'", name.replace('\'', r"'\''"))
    };
    format!("stairwave run '{link}'{}", names.iter().enumerate().map(flag).collect::<String>())
}

fn qr_code(address: &str) -> AnyView {
    let Ok(code) = QrCode::encode_binary(address.as_bytes(), QrCodeEcc::Low) else {
        return view! { <p class="note warning">"This address is too long for a QR code. Remove pins or shorten its lists."</p> }
            .into_any();
    };
    let mut path = String::new();
    for (x, y) in (0..code.size()).flat_map(|y| (0..code.size()).map(move |x| (x, y))) {
        if code.get_module(x, y) {
            let _ = write!(path, "M{} {}h1v1h-1z", x + QUIET_ZONE, y + QUIET_ZONE);
        }
    }
    let (side, large) = (code.size() + 2 * QUIET_ZONE, RwSignal::new(false));
    view! {
        <button class="qr" class:large=large on:click=move |_| large.update(|large| *large = !*large)>
            <svg viewBox=format!("0 0 {side} {side}") role="img" aria-label="QR code of the address" shape-rendering="crispEdges">
                <rect width=side height=side fill="#fff" />
                <path d=path fill="#000" />
            </svg>
            {move || if large.get() { "Make it small again" } else { "Fill the screen, for a projector" }}
        </button>
    }
    .into_any()
}
