//! The sign that packets were captured behind a bottleneck: much of the traffic runs at one rate, and none is faster.

use std::ops::ControlFlow;

use crate::error::Result;
use crate::traffic::{NANOSECONDS, Recording};
use crate::units::BITS_PER_BYTE;

/// Rates are taken over trains of so many packets. Short ones show short bursts, and long ones average out the jitter
/// of time stamps.
const TRAINS: [u32; 2] = [4, 64];
/// A train lasts for at least this many ticks of the clock.
const TICKS: f64 = 50.0;
/// The ratio of one bin's rates to those of the one before.
const STEP: f64 = 1.01;
/// The bins reach from 1 bit/s to 10¹³.
const BINS: usize = 3000;
/// Rates within this many bins of a rate are at that rate.
const BAND: usize = 3;
/// At least the first share of the bytes runs at a ceiling, and at most the second above it.
const AT_LEAST: f64 = 0.25;
const ABOVE: f64 = 0.02;
/// Fewer trains than this show nothing.
const FEWEST: u64 = 20;
/// The packets that are looked at, from the start.
const MOST_PACKETS: usize = 500_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ceiling {
    /// In bit/s.
    pub(crate) rate: f64,
    /// The share of the bytes that runs at it.
    pub(crate) share: f64,
}

impl Ceiling {
    /// That of `recording`, whose clock ticks every `tick` nanoseconds, if it has one.
    pub(crate) fn of(recording: &Recording, tick: f64) -> Result<Option<Self>> {
        for length in TRAINS {
            if let Some(ceiling) = Self::in_trains(recording, length, TICKS * tick)? {
                return Ok(Some(ceiling));
            }
        }
        Ok(None)
    }

    fn in_trains(recording: &Recording, length: u32, least_time: f64) -> Result<Option<Self>> {
        let (mut bins, mut trains, mut seen) = (vec![0.0; BINS], 0, 0);
        let (mut start, mut count, mut bytes) = (None, 0, 0.0);
        recording.play(Recording::ALWAYS, &mut |packets| {
            // A packet is stamped when its last bit has come, so a train starts after the packet before it.
            for packet in &*packets {
                let Some(since) = start.map(|start| packet.time - start) else {
                    start = Some(packet.time);
                    continue;
                };
                (count, bytes) = (count + 1, bytes + packet.size);
                if count >= length && since >= least_time.max(1.0) {
                    let rate = BITS_PER_BYTE * NANOSECONDS * bytes / since;
                    bins[((rate.ln() / STEP.ln()).round() as usize).min(BINS - 1)] += bytes;
                    (start, count, bytes, trains) = (Some(packet.time), 0, 0.0, trains + 1);
                }
            }
            seen += packets.len();
            if seen < MOST_PACKETS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        let total: f64 = bins.iter().sum();
        let (mut above, mut best) = (0.0, None::<Self>);
        for (first, band) in bins.windows(2 * BAND + 1).enumerate().rev() {
            let bytes: f64 = band.iter().sum();
            if above <= ABOVE * total && bytes / total >= best.map_or(AT_LEAST, |best| best.share) {
                let fullest = (0..band.len()).max_by(|a, b| band[*a].total_cmp(&band[*b])).unwrap_or(BAND);
                best = Some(Self { rate: STEP.powi((first + fullest) as i32), share: bytes / total });
            }
            above += band[2 * BAND];
        }
        Ok(best.filter(|_| trains >= FEWEST))
    }
}
