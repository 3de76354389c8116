//! Single packets at a link, for the page to set in motion.

use serde::{Deserialize, Serialize};

/// The same link under several kinds of traffic, side by side. Times are in seconds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Film {
    /// One for each kind of traffic.
    pub reels: Vec<Reel>,
    /// How many packets can wait.
    pub room: usize,
    /// The time that the link takes to send one.
    pub service: f64,
    /// When it ends.
    pub length: f64,
}

/// What became of each packet of one kind of traffic.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Reel {
    /// A word or two for the traffic.
    pub label: String,
    /// In the order of their arrival.
    pub packets: Vec<Passage>,
}

/// One packet's way through the link.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Passage {
    /// When it reaches the buffer.
    pub arrival: f64,
    /// When its last bit leaves the link, unless it is dropped.
    pub departure: Option<f64>,
}
