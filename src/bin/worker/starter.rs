//! What the starters share. A starter is a small worker with one family of studies, which draws a visit's first chart
//! while the worker with every study is still to be fetched.

mod blob;
mod post;
mod rounds;
mod serve;
mod store;

use wasm_bindgen::prelude::wasm_bindgen;

/// Whether it takes files and makes maps. As a constant, this keeps the code for both out of the first download.
const IS_WHOLE: bool = false;

/// Answers the page's requests from now on.
pub fn run() {
    serve::serve(|link, job| super::FAMILY.start(link, job));
}

/// The names of its studies, with a space between them. The build asks, and lists them in the page.
#[wasm_bindgen]
pub fn studies() -> String {
    super::FAMILY.names().collect::<Vec<_>>().join(" ")
}
