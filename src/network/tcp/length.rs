//! How long a run must be to forget its start and to measure the steady state, and how much work that is.

use super::transfers::Transfers;
use super::{PACKET, Queue, Scenario, Senders, codel};
use crate::traffic::NANOSECONDS;
use crate::units::BITS_PER_BYTE;

/// A run that is chosen for the user has at most so many packets, unless it must have more to mean anything.
const AFFORDABLE: f64 = 4e6;
/// It measures at least so many, which cost next to nothing.
const CHEAP: f64 = 5e4;
/// The fewest teeth of a window that a measurement must cover.
pub(crate) const TEETH_NEEDED: f64 = 4.0;
/// About the packets a second that a flow sends however many are dropped: one for each shortest timeout.
const STUBBORN: f64 = 5.0;

/// The parts of a run, in seconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Length {
    pub(crate) warm_up: f64,
    pub(crate) measured: f64,
    /// The longest wait for the drop at which a measurement begins or ends, or for the last transfers to finish.
    pub(crate) patience: f64,
}

impl Length {
    /// The seconds of the warm-up and the measurement together.
    pub(crate) fn whole(self) -> f64 {
        self.warm_up + self.measured
    }
}

/// The seconds of the warm-up and of the measurement.
type Parts = [f64; 2];

fn longest(parts: &[Parts]) -> Parts {
    [0, 1].map(|part| parts.iter().map(|parts| parts[part]).fold(0.0, f64::max))
}

impl Scenario {
    /// About the packets that wait when the windows are at their largest.
    pub(crate) fn standing_queue(&self) -> f64 {
        let accepted = codel::TARGET / NANOSECONDS / self.packet_time();
        match self.queue {
            Queue::DropTail => self.room_in_packets(),
            Queue::CoDel => self.room_in_packets().min(2.0 * accepted + self.flows().unwrap_or(1) as f64),
            Queue::Policer { .. } => 0.0,
        }
    }

    /// The seconds of a round trip with that queue.
    fn full_round_trip(&self) -> f64 {
        self.round_trip + self.standing_queue() * self.packet_time()
    }

    /// About the largest window of an endless flow that has its fair share, in packets.
    pub(crate) fn fair_window(&self) -> f64 {
        let flows = self.flows().unwrap_or(1) as f64;
        // A window that gains a packet in each round trip runs this far past its share before a bucket is empty.
        let on_credit = match self.queue {
            Queue::Policer { .. } => (2.0 * self.room_in_packets() / flows).sqrt(),
            _ => 0.0,
        };
        (self.product() + self.standing_queue()) * (1.0 - self.other_load()) / flows + on_credit
    }

    /// About the seconds from one cut of such a window to the next.
    pub(crate) fn tooth(&self) -> f64 {
        // A bucket empties no faster than its line runs ahead of its rate.
        let emptying = match self.queue {
            Queue::Policer { line } => self.room.bytes(PACKET) * BITS_PER_BYTE / (line - self.link),
            _ => 0.0,
        };
        self.algorithm.tooth(self.fair_window(), self.full_round_trip()).max(self.full_round_trip())
            + emptying
    }

    /// About how many packets come to the bottleneck in a second.
    pub(crate) fn packets_per_second(&self) -> f64 {
        let own = match &self.senders {
            Senders::Endless(flows) => {
                (1.0 - self.other_load()) / self.packet_time() + STUBBORN * *flows as f64
            }
            Senders::Random(transfers) => transfers.per_second(self.link) * (transfers.mean / PACKET + 1.0),
        };
        own + self.other.as_ref().map_or(0.0, |other| other.packets_per_second())
    }

    /// The seconds that CoDel needs to reach the rate of drops that holds the windows at their fair size. It adds 1 to
    /// its count with each drop, so its rate rises evenly. The loss is Mathis's, 3 / (2 w²) for a window w.
    fn codel_ramp(&self) -> f64 {
        const HIGHEST_LOSS: f64 = 0.15;
        let loss = (1.5 / self.fair_window().powi(2)).min(HIGHEST_LOSS);
        let interval = codel::INTERVAL / NANOSECONDS;
        if self.queue == Queue::CoDel { 2.0 * interval * interval * loss / self.packet_time() } else { 0.0 }
    }

    /// The least that will do for endless flows, and what is ample. The fixed times are for timeouts and for CoDel.
    fn parts_for_endless(&self) -> [Parts; 2] {
        let (tooth, trip, ramp) = (self.tooth(), self.full_round_trip(), self.codel_ramp());
        let seconds = if self.queue == Queue::CoDel { [5.0, 20.0] } else { [2.0, 5.0] };
        [
            longest(&[
                [2.0 * tooth, TEETH_NEEDED * tooth],
                [30.0 * trip, 60.0 * trip],
                [0.5 + 1.5 * ramp, 1.5],
            ]),
            longest(&[
                [5.0 * tooth, 12.0 * tooth],
                [100.0 * trip, 200.0 * trip],
                seconds,
                [3.0 * ramp, ramp],
            ]),
        ]
    }

    /// The seconds in which a queue of `transfers` forgets its past: those for the spare rate to clear one of the
    /// largest, or the relaxation time of a queue of usual ones near full load.
    pub(crate) fn memory(&self, transfers: &Transfers) -> f64 {
        let spare = 1.0 - self.other_load() - transfers.load;
        let bytes = (transfers.reach / spare).max(2.0 * transfers.load * transfers.mean / (spare * spare));
        bytes * BITS_PER_BYTE / self.link
    }

    /// The least that will do for `transfers`, and what is ample.
    fn parts_for_transfers(&self, transfers: &Transfers) -> [Parts; 2] {
        const AMPLE_COUNT: f64 = 1e4;
        const AMPLE_LARGE: f64 = 4.0;
        let (memory, trip) = (self.memory(transfers), self.round_trip);
        let counted = AMPLE_COUNT / transfers.per_second(self.link);
        [
            longest(&[[30.0 * trip, 60.0 * trip], [0.5, 1.5], [0.003 * counted, 0.03 * counted]]),
            longest(&[
                [100.0 * trip, 200.0 * trip],
                [2.0, 5.0],
                [2.0 * memory, 10.0 * memory],
                [0.0, counted],
                [0.0, AMPLE_LARGE / transfers.large_per_second(self.link)],
            ]),
        ]
    }

    /// The length of a run, with the seconds of its warm-up and of its measurement if the user has given them.
    pub(crate) fn length(&self, warm_up: Option<f64>, measured: Option<f64>) -> Length {
        let [least, ample] = match &self.senders {
            Senders::Endless(_) => self.parts_for_endless(),
            Senders::Random(transfers) => self.parts_for_transfers(transfers),
        };
        let (rate, period) =
            (self.packets_per_second(), self.other.as_ref().map_or(0.0, |other| other.period()));
        let ample = longest(&[ample, [0.0, CHEAP / rate], [0.0, period]]);
        // A short warm-up biases every run, and a short measurement only widens the interval, so that gives way first.
        let afforded = AFFORDABLE / rate;
        let warming = ample[0].min(afforded / 3.0);
        let chosen = longest(&[least, [warming, ample[1].min(afforded - warming)]]);
        let (warm_up, measured) = (warm_up.unwrap_or(chosen[0]), measured.unwrap_or(chosen[1]));
        let patience =
            if self.flows().is_some() { (2.0 * self.tooth()).min(measured / 2.0) } else { measured };
        Length { warm_up, measured, patience }
    }

    /// About the packets of one run of `length`.
    pub(crate) fn work(&self, length: Length) -> f64 {
        length.whole() * self.packets_per_second()
    }
}
