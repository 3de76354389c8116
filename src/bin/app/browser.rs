//! Small services of the browser: storage, downloads, the clipboard and media queries.

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, BlobPropertyBag, File, HtmlAnchorElement, HtmlInputElement, Storage, Url};

/// The page's storage, unless the browser blocks it.
pub fn storage() -> Option<Storage> {
    window().local_storage().ok()?
}

pub fn stored(key: &str) -> Option<String> {
    storage()?.get_item(key).ok()?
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

/// A button that opens the file picker.
pub fn file_button(label: &'static str, take: impl Fn(File) + 'static) -> AnyView {
    let change = move |event| {
        let input: HtmlInputElement = event_target(&event);
        let file = input.files().and_then(|files| files.get(0));
        // Emptied, so that choosing the same file again is a change too.
        input.set_value("");
        file.into_iter().for_each(&take);
    };
    view! { <label class="button file">{label} <input type="file" class="unseen" on:change=change /></label> }
        .into_any()
}

/// Scrolls as little as shows `element`.
pub fn bring_into_view(element: &web_sys::Element) {
    let options = web_sys::ScrollIntoViewOptions::new();
    options.set_block(web_sys::ScrollLogicalPosition::Nearest);
    element.scroll_into_view_with_scroll_into_view_options(&options);
}
