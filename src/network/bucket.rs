//! The token bucket: a policer, and the least burst that would pass everything.

use std::ops::{ControlFlow, RangeInclusive};

use super::drain::Drain;
use crate::error::Result;
use crate::traffic::{Packet, Recording};

/// Passes a packet if it has the tokens for it, and otherwise drops it. It starts full.
pub(super) struct Policer {
    /// The tokens that are missing from the bucket.
    pub(super) spent: Drain,
    pub(super) burst: f64,
}

impl Policer {
    pub(super) fn new(rate: f64, burst: f64) -> Self {
        Self { spent: Drain::new(rate), burst }
    }

    #[inline]
    pub(super) fn passes(&mut self, time: f64, size: f64) -> bool {
        let passes = self.spent.level_at(time) + size <= self.burst;
        if passes {
            self.spent.bytes += size;
        }
        passes
    }
}

/// A rate in bit/s, and the burst in bytes of a policer at that rate, if there is one.
#[derive(Clone, Copy)]
pub(crate) struct Contract {
    pub(crate) rate: f64,
    pub(crate) burst: Option<f64>,
}

/// What some packets ask of a token bucket.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sizing {
    pub(crate) packets: u64,
    /// The fewest whole bytes of burst that pass every packet.
    pub(crate) least_burst: f64,
    /// The time of the packet that needs them all.
    pub(crate) fullest_at: f64,
    /// The packets that the contract's policer drops.
    pub(crate) refused: u64,
}

impl Sizing {
    pub(crate) fn refused_share(&self) -> f64 {
        self.refused as f64 / self.packets as f64
    }
}

impl Contract {
    /// Holds the packets of the time `within` to the contract. Each takes `cost` of its size in tokens.
    pub(crate) fn size(
        self,
        recording: &Recording,
        within: RangeInclusive<i64>,
        cost: impl Fn(f64) -> f64,
    ) -> Result<Sizing> {
        let mut sizing = Sizing::default();
        let mut unlimited = Drain::new(self.rate);
        let mut policer = self.burst.map(|burst| Policer::new(self.rate, burst));
        recording.play(within, &mut |packets| {
            sizing.packets += packets.len() as u64;
            for &Packet { time, size, .. } in &*packets {
                let size = cost(size);
                let needed = unlimited.level_at(time) + size;
                unlimited.bytes += size;
                if needed > sizing.least_burst {
                    (sizing.least_burst, sizing.fullest_at) = (needed, time);
                }
                sizing.refused +=
                    u64::from(policer.as_mut().is_some_and(|policer| !policer.passes(time, size)));
            }
            ControlFlow::Continue(())
        })?;
        Ok(Sizing { least_burst: sizing.least_burst.ceil(), ..sizing })
    }
}
