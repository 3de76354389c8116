//! A chart as a PNG file that carries its link.

use leptos::prelude::*;
use stairwave::chart::{Caption, Look, Panel, figure_size};
use wasm_bindgen::JsCast;
use web_sys::HtmlCanvasElement;

use crate::figure::paint;

/// 3200 pixels across: over 450 to the inch at the full width of a paper's page.
const LOOK: Look = Look { dark: false, font: 15.0, ratio: 4.0 };

/// The length of the signature and the header chunk, after which other chunks may stand.
const HEADER: usize = 33;

pub fn png(Panel { chart, view }: &Panel, caption: &Caption) -> Option<Vec<u8>> {
    let canvas: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
    paint(&canvas, figure_size(chart, view), chart, view, LOOK, Some(caption))?;
    let address = canvas.to_data_url().ok()?;
    let bytes: Vec<u8> = window().atob(address.split_once(',')?.1).ok()?.chars().map(|c| c as u8).collect();
    let (header, rest) = bytes.split_at_checked(HEADER)?;
    // A link is printed in ASCII, so the plain text chunk can hold it.
    let chunk = [b"tEXtComment\0", caption.link.as_bytes()].concat();
    Some(
        [header, &(chunk.len() as u32 - 4).to_be_bytes(), &chunk, &crc32(&chunk).to_be_bytes(), rest]
            .concat(),
    )
}

/// The check of a PNG chunk, bit by bit. A library's tables would add 16 kB to the page's download.
fn crc32(bytes: &[u8]) -> u32 {
    const POLYNOMIAL: u32 = 0xedb8_8320;
    let shift = |check: u32, _| (check >> 1) ^ if check & 1 == 1 { POLYNOMIAL } else { 0 };
    !bytes.iter().fold(!0, |check, byte| (0..8).fold(check ^ u32::from(*byte), shift))
}
