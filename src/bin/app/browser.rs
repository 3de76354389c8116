//! Small services of the browser: storage, downloads, the clipboard, events and scrolling.

use std::time::Duration;

use leptos::html::ElementType;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, BlobPropertyBag, Element, File, FileList, HtmlAnchorElement, HtmlInputElement, ResizeObserver,
    ScrollLogicalPosition, Storage, Url,
};

/// The page's storage, unless the browser blocks it.
pub fn storage() -> Option<Storage> {
    window().local_storage().ok()?
}

pub fn stored(key: &str) -> Option<String> {
    storage()?.get_item(key).ok()?
}

/// The keys in storage that start with `prefix`, each with its value.
pub fn stored_under(prefix: &str) -> Vec<(String, String)> {
    let Some(storage) = storage() else { return Vec::new() };
    let keys = (0..storage.length().unwrap_or(0)).filter_map(|place| storage.key(place).ok()?);
    keys.filter(|key| key.starts_with(prefix))
        .filter_map(|key| stored(&key).map(|text| (key, text)))
        .collect()
}

pub fn unstore(key: &str) {
    _ = storage().map(|storage| storage.remove_item(key));
}

/// Whether `value` was stored. Storage may be blocked or full.
pub fn store(key: &str, value: &str) -> bool {
    storage().is_some_and(|storage| storage.set_item(key, value).is_ok())
}

/// Offers `bytes` as the file `name`.
pub fn download(name: &str, media_type: &str, bytes: &[u8]) -> Option<()> {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    let parts = js_sys::Array::of1(&js_sys::Uint8Array::from(bytes));
    let blob = Blob::new_with_u8_array_sequence_and_options(&parts, &options).ok()?;
    let address = Url::create_object_url_with_blob(&blob).ok()?;
    let anchor: HtmlAnchorElement = document().create_element("a").ok()?.unchecked_into();
    anchor.set_href(&address);
    anchor.set_download(name);
    anchor.click();
    set_timeout(move || _ = Url::revoke_object_url(&address), Duration::from_secs(60));
    Some(())
}

/// Whether `text` reached the clipboard, which pages served over plain HTTP do not have.
pub async fn copy(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(text)).await.is_ok()
}

/// Whether the media query holds, now and as it changes. Call it once for the page's life.
pub fn media(query: &str) -> Signal<bool> {
    let Ok(Some(query)) = window().match_media(query) else { return Signal::stored(false) };
    let (holds, asked) = (RwSignal::new(query.matches()), query.clone());
    let handler = Closure::<dyn Fn()>::new(move || holds.set(asked.matches()));
    query.set_onchange(Some(handler.into_js_value().unchecked_ref()));
    holds.into()
}

/// The bytes of `blob`.
pub async fn bytes(blob: &Blob) -> Option<Vec<u8>> {
    Some(js_sys::Uint8Array::new(&JsFuture::from(blob.array_buffer()).await.ok()?).to_vec())
}

/// The text of `file`, which is in UTF-8 or, with a byte-order mark, UTF-16.
pub async fn text(file: &File, most_bytes: usize) -> Result<String, String> {
    if file.size() > most_bytes as f64 {
        return Err(format!("is over {most_bytes} bytes long"));
    }
    let bytes = bytes(file).await.ok_or("could not be read")?;
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16(&bytes[2..].chunks_exact(2).map(|b| unit([b[0], b[1]])).collect::<Vec<_>>()).ok()
    };
    let text = match bytes[..] {
        [0xff, 0xfe, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] => wide(u16::from_be_bytes),
        _ => std::str::from_utf8(&bytes).ok().map(|text| text.trim_start_matches('\u{feff}').into()),
    };
    text.ok_or("is not text in UTF-8; save it in that encoding".into())
}

/// The files of a picker, a drop or a paste.
pub fn listed(files: Option<FileList>) -> Vec<File> {
    files.iter().flat_map(|files| (0..files.length()).filter_map(|place| files.get(place))).collect()
}

/// A button that opens the file picker, for one file or for `several`.
pub fn file_button(label: &'static str, several: bool, take: impl Fn(Vec<File>) + 'static) -> AnyView {
    let change = move |event| {
        let input: HtmlInputElement = event_target(&event);
        let files = listed(input.files());
        // Emptied, so that choosing the same file again is a change too.
        input.set_value("");
        take(files);
    };
    view! { <label class="button file">{label} <input type="file" class="unseen" multiple=several on:change=change /><span class="ring"></span></label> }
        .into_any()
}

/// Hears each event `name` before its target does, for the page's life. That includes those that do not bubble.
pub fn capture<E: JsCast + 'static>(name: &str, hear: impl Fn(E) + 'static) {
    let hear: Box<dyn Fn(JsValue)> = Box::new(move |event| hear(event.unchecked_into()));
    let handler = Closure::wrap(hear).into_js_value();
    _ = window().add_event_listener_with_callback_and_bool(name, handler.unchecked_ref(), true);
}

/// A button with the attribute `data-once` removes itself, and another control moves into its place. This keeps the
/// rest of a double click, or the repeats of a held key, from reaching that one.
pub fn guard_single_actions() {
    let follows_one = StoredValue::new(false);
    capture("click", move |event: web_sys::MouseEvent| {
        if event.detail() > 1 && follows_one.get_value() {
            event.stop_propagation();
            event.prevent_default();
        } else {
            follows_one.set_value(event_target::<Element>(&event).has_attribute("data-once"));
        }
    });
    capture("keydown", move |event: web_sys::KeyboardEvent| {
        if !event.repeat() {
            follows_one.set_value(false);
        } else if follows_one.get_value() {
            event.prevent_default();
        }
    });
}

/// Every element that `selector` finds in the page.
pub fn elements(selector: &str) -> Vec<Element> {
    let all = document().query_selector_all(selector).ok();
    all.iter()
        .flat_map(|all| (0..all.length()).filter_map(|place| all.get(place)))
        .map(JsCast::unchecked_into)
        .collect()
}

/// Scrolls to show `element`, and opens any folded part of the form that holds it.
pub fn bring_into_view(element: &Element, position: ScrollLogicalPosition) {
    while let Ok(Some(folded)) = element.closest("details:not([open])") {
        _ = folded.set_attribute("open", "");
    }
    let options = web_sys::ScrollIntoViewOptions::new();
    options.set_block(position);
    element.scroll_into_view_with_scroll_into_view_options(&options);
}

/// Scrolls the row that `strip` finds sideways, as little as shows the item that `item` finds in it.
pub fn show_in_strip(strip: &'static str, item: &'static str) {
    /// How much of the next item shows too, in CSS pixels.
    const GLIMPSE: f64 = 32.0;
    let show = move || {
        let strip = document().query_selector(strip).ok()??;
        let item = strip.query_selector(item).ok()??.get_bounding_client_rect();
        let room = strip.get_bounding_client_rect();
        let by = (item.right() + GLIMPSE - room.right()).max(0.0).min(item.left() - GLIMPSE - room.left());
        strip.scroll_by_with_x_and_y(by, 0.0);
        Some(())
    };
    request_animation_frame(move || _ = show());
}

/// Notifies whenever the element of `node` changes its size, or the window its pixel ratio.
pub fn size_of<E>(node: NodeRef<E>) -> Trigger
where
    E: ElementType + 'static,
    E::Output: JsCast + Clone + 'static,
{
    let resized = Trigger::new();
    let handler = Closure::<dyn Fn()>::new(move || resized.notify()).into_js_value();
    let observer = StoredValue::new_local(ResizeObserver::new(handler.unchecked_ref()).ok());
    node.on_load(move |element| {
        observer.read_value().iter().for_each(|observer| observer.observe(element.unchecked_ref()))
    });
    let zoomed = window_event_listener(leptos::ev::resize, move |_| resized.notify());
    on_cleanup(move || {
        zoomed.remove();
        observer.try_with_value(|observer| observer.iter().for_each(ResizeObserver::disconnect));
    });
    resized
}
