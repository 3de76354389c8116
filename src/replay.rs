//! Reading packets from a file, and sending them through a link with a finite buffer.
//!
//! This is the engine of the studies `replay` and `bucket`, typed in and out. Rates are in bit/s, sizes in bytes and
//! delays in seconds. A packet that finds the link idle is sent at once, and the packet being sent takes no room.
//!
//! ```
//! use std::io::Cursor;
//! use stairwave::replay::{Buffer, Packets, Path};
//!
//! // Any file will do that the page reads, such as `std::fs::File::open("office.pcap")?`.
//! let file = Cursor::new("time_s,length\n0.000,1000\n0.000,1000\n0.000,1000\n0.007,1000\n");
//! let packets = Packets::read(file, "kind:times")?;
//!
//! // At 8 Mbit/s each takes 1 ms. One is sent, one waits, and the third is dropped.
//! let outcome = packets.replay(&Path::new(8e6, Buffer::Packets(1))?)?;
//! assert_eq!((outcome.dropped, outcome.loss), (1, 0.25));
//! assert_eq!(outcome.delay(99.0), Some(0.002));
//! assert_eq!(packets.least_burst(8e6)?, 3000.0);
//! # Ok::<(), stairwave::Error>(())
//! ```

use std::io::{self, Read, Seek};
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::network::{self, Contract, Fate, Limits, Stage, Tally};
use crate::study::trace_terms;
use crate::trace::{self, Files, Options};
use crate::traffic::{Recording, check_rate};

/// The single packets of a file, in memory at about six bytes each.
#[derive(Clone, Debug)]
pub struct Packets(Arc<Recording>);

impl Packets {
    /// Reads a capture or a table of packets from its start. `arguments` are those of a link's `trace(…)`, such as
    /// `where:"port=443"` or `kind:gaps,unit:s,size:500B`, and may be empty.
    ///
    /// # Errors
    /// At the argument that the file needs, or at `file` if it is damaged or has amounts and not single packets.
    pub fn read(file: impl Read + Seek, arguments: &str) -> Result<Self> {
        struct Only<F>(F);

        impl<F: Read + Seek> Files for Only<F> {
            fn names(&self) -> Vec<String> {
                vec!["file".into()]
            }

            fn open(&mut self, _name: &str) -> io::Result<(Box<dyn Read + '_>, u64)> {
                self.0.rewind()?;
                Ok((Box::new(&mut self.0), 0))
            }
        }

        let term =
            trace_terms::checked(&format!("trace({arguments})")).map_err(|error| error.at("arguments", 0))?;
        let options = Options { keeps_singles: true, ..term.trace_options() };
        let trace = trace::read(&mut Only(file), "file", &options, &mut |_| {}).0?;
        trace.traffic()?;
        let none = || {
            Error::new("file", "has amounts, and not single packets; if each row is one, write kind:times")
        };
        trace.singles.and_then(|singles| singles.recording).map(Self).ok_or_else(none)
    }

    /// How many they are, which is at least 1.
    pub fn count(&self) -> u64 {
        self.0.amount().packets
    }

    /// Sends them along `path`, until its queues are empty.
    ///
    /// # Errors
    /// Only if they cannot be fetched from where they are kept.
    pub fn replay(&self, path: &Path) -> Result<Outcome> {
        let mut tally = Tally::new(&path.0, &self.0, Limits::NONE);
        path.0.run(&self.0, &mut tally, &mut |_| {})?;
        let fate = tally.fate(None, None);
        Ok(Outcome {
            dropped: fate.counts.dropped,
            loss: fate.loss(),
            byte_loss: fate.byte_loss,
            mean_delay: Some(fate.mean_delay).filter(|delay| !delay.is_nan()),
            peak_queue: tally.peak_queue(),
            fate,
        })
    }

    /// The fewest whole bytes of burst with which a token bucket at `rate` passes them all.
    ///
    /// # Errors
    /// At `rate`, unless it is from 0.001 to 1e18.
    pub fn least_burst(&self, rate: f64) -> Result<f64> {
        check_rate(rate, "rate")?;
        Ok(Contract { rate, burst: None }.size(&self.0, Recording::ALWAYS, |size| size)?.least_burst)
    }
}

/// The room for waiting packets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Buffer {
    /// So many bytes of them.
    Bytes(u64),
    /// So many of them, whatever their sizes.
    Packets(u64),
}

impl Buffer {
    fn inner(self) -> network::Buffer {
        match self {
            Self::Bytes(bytes) => network::Buffer::Bytes(bytes as f64),
            Self::Packets(packets) => network::Buffer::Packets(packets as f64),
        }
    }
}

/// A link that serves first come first served, and the stages ahead of it in the order in which they are added.
///
/// Each function fails at `rate`, unless that is from 0.001 to 1e18.
#[derive(Clone, Debug, PartialEq)]
pub struct Path(network::Path);

impl Path {
    /// A link alone.
    pub fn new(rate: f64, buffer: Buffer) -> Result<Self> {
        check_rate(rate, "rate").map(|()| Self(network::Path::new(rate, buffer.inner())))
    }

    /// With a token bucket that drops the packets for which it has no tokens.
    pub fn policer(self, rate: f64, burst: u64) -> Result<Self> {
        self.with(Stage::Policer { rate, burst: burst as f64 })
    }

    /// With a token bucket that holds them until it has.
    pub fn shaper(self, rate: f64, burst: u64, buffer: Buffer) -> Result<Self> {
        self.with(Stage::Shaper { rate, burst: burst as f64, buffer: buffer.inner() })
    }

    /// With an earlier link.
    pub fn hop(self, rate: f64, buffer: Buffer) -> Result<Self> {
        self.with(Stage::Hop { rate, buffer: buffer.inner() })
    }

    fn with(mut self, stage: Stage) -> Result<Self> {
        check_rate(stage.rate(), "rate")?;
        self.0.before.push(stage);
        Ok(self)
    }
}

/// What became of the packets. Drops include those of the stages.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The number of packets that were dropped.
    pub dropped: u64,
    /// Their share of the packets.
    pub loss: f64,
    /// Their share of the bytes.
    pub byte_loss: f64,
    /// From a packet's time stamp to its last bit on the link, if any was delivered.
    pub mean_delay: Option<f64>,
    /// The most bytes that waited at the link.
    pub peak_queue: f64,
    fate: Fate,
}

impl Outcome {
    /// The delay that `percentile` percent of the delivered packets do not exceed. It may be up to 0.1% too long.
    /// There is none if no packet was delivered, or if `percentile` is not from 0 to 100.
    pub fn delay(&self, percentile: f64) -> Option<f64> {
        Some(self.fate.delay(percentile))
            .filter(|delay| !delay.is_nan() && (0.0..=100.0).contains(&percentile))
    }
}
