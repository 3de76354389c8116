//! The copies of files that the browser keeps on the device, through www/kept-files.js.

use stairwave::protocol::Held;
use wasm_bindgen::prelude::*;
use web_sys::File;

use super::{Entry, Keeping};

/// The largest file to keep, in bytes. A larger one would take long to copy, and much of a small disk.
const MOST_BYTES: f64 = 500e6;

#[wasm_bindgen(js_namespace = stairwaveFiles)]
extern "C" {
    #[wasm_bindgen(js_name = watch)]
    fn watch_list(listener: &JsValue);

    #[wasm_bindgen(js_name = keep, catch)]
    async fn keep_copy(id: &str, name: &str, file: &File) -> Result<JsValue, JsValue>;

    pub fn remember(id: &str, term: &str);

    pub fn forget(id: &str);
}

/// Gives `listener` the kept files: at once, and whenever another tab changes them.
pub fn watch(listener: impl Fn(Vec<Entry>) + 'static) {
    let read = move |list: JsValue| listener(serde_wasm_bindgen::from_value(list).unwrap_or_default());
    watch_list(&Closure::<dyn Fn(JsValue)>::new(read).into_js_value());
}

/// Keeps a copy of `held`, and gives the copy.
pub async fn keep(held: &Held) -> Result<File, Keeping> {
    if held.file.size() > MOST_BYTES {
        return Err(Keeping::TooLarge);
    }
    let why = |cause: JsValue| if cause == "full" { Keeping::Full } else { Keeping::Blocked };
    keep_copy(&held.id, &held.name, &held.file).await.map(JsCast::unchecked_into).map_err(why)
}
