//! The library's runner for WebAssembly. The module's public names are in `index.js`, beside this crate.

use std::sync::Arc;

use stairwave::host::{self, File, Runner};
use stairwave::{Error, Report};
use wasm_bindgen::prelude::*;

/// What is thrown for bad input: the field, the cause and the index.
fn thrown(error: Error) -> JsValue {
    let parts: Vec<JsValue> = vec![error.field().into(), error.cause().into(), error.index().into()];
    parts.into()
}

/// The files of one run.
#[wasm_bindgen]
#[derive(Default)]
pub struct Request(Vec<File>);

#[wasm_bindgen]
impl Request {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the file `name`.
    pub fn give(&mut self, name: String, bytes: Vec<u8>) {
        self.0.push(File::Bytes { name, bytes: Arc::new(bytes), layout: None });
    }

    /// The report of `link`, as JSON.
    pub fn json(self, link: &str, preset: Option<String>) -> Result<String, JsValue> {
        self.run(link, preset).map(|(_, report)| report.to_json()).map_err(thrown)
    }

    /// The chart of `link`.
    pub fn svg(self, link: &str, preset: Option<String>) -> Result<String, JsValue> {
        self.run(link, preset).and_then(|(mut runner, report)| runner.svg(&report, &|| 1)).map_err(thrown)
    }

    fn run(self, link: &str, preset: Option<String>) -> stairwave::Result<(Runner, Report)> {
        let mut runner = Runner::new(&self.0, "files");
        let link = runner.link(link, preset.as_deref(), &[])?;
        let report = runner.run(&link, &|| 1)?;
        Ok((runner, report))
    }
}

/// The studies, as JSON.
#[wasm_bindgen]
pub fn catalogue() -> String {
    host::catalogue()
}
