//! Numbers in a worker's message, as one `Float64Array`, which is copied in bulk.

use js_sys::Float64Array;
use serde::{Deserializer, Serializer};
use serde_wasm_bindgen::preserve;

pub(super) fn serialize<S: Serializer>(values: &[f64], serializer: S) -> Result<S::Ok, S::Error> {
    preserve::serialize(&Float64Array::from(values), serializer)
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
    preserve::deserialize(deserializer).map(|values: Float64Array| values.to_vec())
}
