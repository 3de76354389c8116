//! Packets into slots, which start at the earliest packet.

use super::slots::{changed, require_time};
use super::tape::Tape;
use super::{
    Collector, LONGEST_SLOT, MAX_SLOTS, Reading, SECOND, counted, duration, nanoseconds, seconds,
    slot_argument,
};
use crate::error::{Result, require};
use crate::text::percent;
use crate::trace::Singles;
use crate::traffic::Traffic;

/// A slot that we choose holds this many packets on average, and gives at most this many slots.
const PACKETS_PER_SLOT: u64 = 4;
const CHOSEN_SLOTS: u64 = MAX_SLOTS as u64 / 10;

/// What the records of a file are, if each comes at one instant.
#[derive(Clone, Copy)]
pub struct Arrivals {
    /// One of them: a packet, a request or a frame.
    pub noun: &'static str,
    pub has_sizes: bool,
    /// Whether its format repeats times and writes them out of order, so that neither is worth a warning.
    pub is_unordered: bool,
    /// Whether they are frames with the times of their display.
    pub has_display_times: bool,
}

impl Arrivals {
    pub const PACKETS: Self =
        Self { noun: "packet", has_sizes: true, is_unordered: false, has_display_times: false };
}

/// One pass over the packets of a file.
pub struct Packets {
    /// In nanoseconds. Unless it is fixed, it grows tenfold whenever the slots become too many.
    slot: i64,
    is_fixed: bool,
    origin: Option<i64>,
    bytes: Vec<f64>,
    total: f64,
    count: u64,
    last: Option<i64>,
    earliest: i64,
    latest: i64,
    /// The greatest common divisor of the gaps: the clock's tick.
    tick: i64,
    repeats: u64,
    backward: u64,
    sizes: Collector,
    gaps: Collector,
    /// Where the first pass also puts each packet, if they are kept.
    pub tape: Option<Tape>,
}

/// Gives the number of packets and their traffic. `feed` passes every packet, and is called a second time
/// if the first pass shows that the slots started or were cut at the wrong place.
pub fn bin(
    reading: &mut Reading,
    arrivals: Arrivals,
    tape: Option<Tape>,
    feed: &mut dyn FnMut(&mut Packets, &mut Reading) -> Result<()>,
) -> Result<(u64, Traffic)> {
    let given = reading.options.slot.map(nanoseconds);
    let mut packets = Packets { tape, ..Packets::new(given, None) };
    let before = reading.clone();
    feed(&mut packets, reading)?;
    require(packets.count > 0, "file", || format!("has no {}s", arrivals.noun))?;
    reading.noun = Some(arrivals.noun);
    if let Some(tape) = packets.tape.take() {
        let origin = reading.dial.shows(tape.origin);
        reading.singles = Some(Singles {
            has_ties: 100 * packets.repeats > packets.count && packets.tick > 0,
            has_display_times: arrivals.has_display_times,
            ..tape.finish(packets.tick, origin)?
        });
        packets.describe(arrivals, reading);
        // Nothing looks at the slots of packets that are replayed, so one will do, even for a single instant.
        let span = seconds(packets.latest - packets.earliest).max(seconds(1));
        return Ok((packets.count, Traffic::new(span, vec![packets.total])));
    }
    require_time(packets.latest - packets.earliest, packets.count, arrivals.noun)?;
    let slots = (packets.count / PACKETS_PER_SLOT).max(16);
    let slot = given.unwrap_or_else(|| fitting_slot(packets.latest - packets.earliest, slots, packets.tick));
    if packets.origin != Some(packets.earliest) || slot % packets.slot != 0 {
        let first = (packets.count, packets.earliest, packets.latest);
        (packets, *reading) = (Packets::new(Some(slot), Some(packets.earliest)), before);
        feed(&mut packets, reading)?;
        if (packets.count, packets.earliest, packets.latest) != first {
            return Err(changed());
        }
    }
    reading.noun = Some(arrivals.noun);
    packets.widen(slot / packets.slot);
    reading.options.slot = Some(seconds(slot));
    reading.start = packets.earliest;
    let how =
        if given.is_some() { String::new() } else { format!(", chosen to suit the {}s", arrivals.noun) };
    reading.say("Time slot", format!("{}{how}", duration(seconds(slot))));
    Ok((packets.count, packets.finish(arrivals, reading)))
}

/// The shortest round slot that cuts `span` into at most so many `slots`, and does not beat against the clock's
/// `tick`. Times are in nanoseconds.
pub fn fitting_slot(span: i64, slots: u64, tick: i64) -> i64 {
    const LONGEST: i64 = LONGEST_SLOT as i64 * SECOND;
    let least = span / slots.min(CHOSEN_SLOTS) as i64;
    let round = (0..17).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i64.pow(power)));
    let slot = round.into_iter().find(|slot| *slot > least).unwrap_or(LONGEST);
    if beats(slot, tick) { ((slot + tick - 1) / tick * tick).min(LONGEST) } else { slot }
}

/// Whether slots of this length hold visibly different numbers of the clock's ticks.
fn beats(slot: i64, tick: i64) -> bool {
    slot % tick != 0 && slot / tick < 100
}

pub fn common_divisor(mut a: i64, mut b: i64) -> i64 {
    while b > 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { a }
}

impl Packets {
    fn new(slot: Option<i64>, origin: Option<i64>) -> Self {
        Self {
            slot: slot.unwrap_or(1),
            is_fixed: slot.is_some(),
            origin,
            bytes: Vec::new(),
            total: 0.0,
            count: 0,
            last: None,
            earliest: i64::MAX,
            latest: i64::MIN,
            tick: 0,
            repeats: 0,
            backward: 0,
            sizes: Collector::new(),
            gaps: Collector::new(),
            tape: None,
        }
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// Starts the clock at zero, before the first packet.
    pub fn start_at_zero(&mut self) {
        self.origin.get_or_insert(0);
        (self.last, self.earliest) = (Some(0), 0);
    }

    /// Takes a packet of `size` bytes at `time`, in nanoseconds.
    pub fn add(&mut self, time: i64, size: f64) -> Result<()> {
        self.count += 1;
        self.total += size;
        self.sizes.add(size);
        (self.earliest, self.latest) = (self.earliest.min(time), self.latest.max(time));
        if let Some(last) = self.last.replace(time) {
            self.repeats += u64::from(time == last);
            self.backward += u64::from(time < last);
            let gap = (time - last).abs();
            self.gaps.add(seconds(gap));
            self.tick = common_divisor(gap, self.tick);
        }
        let since = time - *self.origin.get_or_insert(time);
        if since >= 0 && self.tape.is_none() {
            let mut place = since / self.slot;
            if place >= self.bytes.len() as i64 {
                place = self.make_room(since)?;
            }
            self.bytes[place as usize] += size;
        }
        Ok(())
    }

    /// Adds slots up to the time `since` the origin, and gives the place of the last.
    fn make_room(&mut self, since: i64) -> Result<i64> {
        let most =
            if self.is_fixed { MAX_SLOTS as u64 } else { (4096 + 8 * self.count).min(MAX_SLOTS as u64) };
        while (since / self.slot) as u64 >= most {
            require(!self.is_fixed, "slot", || {
                format!(
                    "of {} gives over {} within {}; make it longer, or leave it out",
                    duration(seconds(self.slot)),
                    counted(most, "slot"),
                    duration(seconds(since))
                )
            })?;
            self.widen(10);
        }
        let place = since / self.slot;
        self.bytes.resize(self.bytes.len().max(place as usize + 1), 0.0);
        Ok(place)
    }

    fn widen(&mut self, times: i64) {
        self.slot *= times;
        self.bytes =
            self.bytes.chunks(times.min(MAX_SLOTS as i64) as usize).map(|run| run.iter().sum()).collect();
    }

    /// The places at which the times go against the file's main direction.
    fn disorder(&self) -> u64 {
        self.backward.min(self.count - 1 - (self.repeats + self.backward).min(self.count - 1))
    }

    /// Says how many they are, and in which order.
    fn describe(&self, Arrivals { noun, is_unordered, .. }: Arrivals, reading: &mut Reading) {
        let span = seconds(self.latest - self.earliest);
        reading.say("Length", format!("{} over {}", counted(self.count, noun), duration(span)));
        if self.disorder() > 0 && !is_unordered {
            let places = counted(self.disorder(), "place");
            reading.warn(format!(
                "The times are out of order in {places}. Each {noun} is counted at its own time."
            ));
        }
        if self.backward > self.disorder() {
            reading.say("Order", "newest first");
        }
    }

    fn finish(self, arrivals: Arrivals, reading: &mut Reading) -> Traffic {
        let Arrivals { noun, has_sizes, is_unordered, .. } = arrivals;
        let (slot, span) = (seconds(self.slot), seconds(self.latest - self.earliest));
        if beats(self.slot, self.tick) {
            let tick = seconds(self.tick);
            reading.warn(format!(
                "All times are multiples of {}, so slots of {} show bursts that may not be there. Write {} or a multiple.",
                duration(tick),
                duration(slot),
                slot_argument(tick)
            ));
        }
        if self.repeats > 0 && !is_unordered {
            let repeats = counted(self.repeats, noun);
            reading.warn(format!("The time of the {noun} before is repeated by {repeats}. All are counted."));
        }
        self.describe(arrivals, reading);
        let unordered = self.disorder();
        // Out of order, neighbours in the file are not neighbours in time.
        let gaps = self.gaps.finish().filter(|_| unordered <= self.count / 100);
        let silence = gaps.as_ref().map(|gaps| (gaps.largest[0], gaps.mean));
        if let Some((longest, _)) =
            silence.filter(|(longest, mean)| *longest > (0.05 * span).max(20.0 * mean))
        {
            reading.warn(format!(
                "One gap of {}, {} of the trace, has no {noun}s. It counts as idle time, though the recording may have paused.",
                duration(longest),
                percent(longest / span, 2)
            ));
        }
        let unfilled = 1.0 - span / (slot * self.bytes.len() as f64);
        if unfilled > 0.02 {
            let share = percent(unfilled, 2);
            reading.warn(format!(
                "The last slot is not full, so the slots' mean rate is {share} below the {noun}s'."
            ));
        }
        let sizes = self.sizes.finish().filter(|_| has_sizes);
        Traffic { slot, bytes: self.bytes, mean_rate: 8.0 * self.total / span, sizes, gaps }
    }
}
