//! Numbers in a worker's message, as one run of bytes, which is copied in bulk.

use serde::{Deserializer, Serializer};

pub(super) fn serialize<S: Serializer>(values: &[f64], serializer: S) -> Result<S::Ok, S::Error> {
    let bytes: Vec<[u8; 8]> = values.iter().map(|value| value.to_le_bytes()).collect();
    serializer.serialize_bytes(bytes.as_flattened())
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
    let bytes: &[u8] = serde_bytes::deserialize(deserializer)?;
    Ok(bytes.as_chunks().0.iter().map(|value| f64::from_le_bytes(*value)).collect())
}
