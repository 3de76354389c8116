//! The packets of several classes, and of copies of each, in one recording.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rand::{Rng as _, SeedableRng};

use super::cut::{Cut, Pace, Stretch};
use crate::error::Result;
use crate::numerics::Rng;
use crate::traffic::{NANOSECONDS, Record, Recorder, Recording, Storage};

/// A packet's order holds its place in its file in these low bits, and the number of the file or the copy above them.
const PLACE_BITS: u32 = 40;

/// Gives the stretches of a model for so many seconds, drawn anew for each seed.
type Draw<'a> = Box<dyn Fn(f64, u64) -> Result<Vec<Stretch>> + 'a>;

/// Where the packets of one class come from.
pub(crate) enum Supply<'a> {
    Recorded(Arc<Recording>),
    /// Measured stretches, in order.
    Measured(Vec<Stretch>, Cut),
    Drawn(Draw<'a>, Cut),
}

/// One class.
pub(crate) struct Feed<'a> {
    pub(crate) supply: Supply<'a>,
    /// The first copy of what was measured plays as it is. Each other starts at a random place, and wraps round.
    pub(crate) copies: u32,
    /// The same for classes that are parts of one file, whose packets of one instant then keep the file's order.
    pub(crate) file: usize,
}

pub(crate) struct Mixed {
    pub(crate) recording: Arc<Recording>,
    /// The packets of a file that are in more than one class.
    pub(crate) shared: u64,
}

impl Supply<'_> {
    /// The times that it covers in nanoseconds, if it was measured.
    pub(crate) fn span(&self) -> Option<RangeInclusive<i64>> {
        let nanoseconds = |seconds: f64| (seconds * NANOSECONDS).round() as i64;
        match self {
            Self::Recorded(recording) => Some(recording.span()),
            Self::Measured(all, _) => {
                let last = all.last()?;
                Some(nanoseconds(all.first()?.from)..=nanoseconds(last.from).max(nanoseconds(last.to) - 1))
            }
            Self::Drawn(..) => None,
        }
    }
}

impl Feed<'_> {
    /// About how many packets are cut or copied from what was measured, up to the time `end`.
    pub(crate) fn made_until(&self, end: i64) -> f64 {
        let Some((first, last)) = self.supply.span().map(RangeInclusive::into_inner) else { return 0.0 };
        let copied = f64::from(self.copies - 1)
            * ((end - first + 1) as f64 / (last - first + 1) as f64).clamp(0.0, 1.0);
        match &self.supply {
            Supply::Recorded(recording) => copied * recording.amount().packets as f64,
            Supply::Measured(stretches, cut) => {
                let reached = |stretch: &Stretch| match (end as f64 / NANOSECONDS - stretch.from, cut.pace) {
                    (..0.0, _) => 0.0,
                    (since, Pace::Even) => (since / (stretch.to - stretch.from)).min(1.0),
                    (_, Pace::AtOnce) => 1.0,
                };
                stretches.iter().map(|stretch| cut.count(stretch) * (reached(stretch) + copied)).sum()
            }
            Supply::Drawn(..) => 0.0,
        }
    }

    /// Gives `take` the measured packets of the time `within`.
    fn list(&self, within: RangeInclusive<i64>, take: &mut dyn FnMut(Record) -> Result<()>) -> Result<()> {
        match &self.supply {
            Supply::Recorded(recording) => recording.list(within, take),
            Supply::Measured(stretches, cut) => cut_up(stretches, *cut, within, take),
            Supply::Drawn(..) => Ok(()),
        }
    }

    /// Gives `take` the packets of one copy in `time`.
    fn play(
        &self,
        copy: u32,
        time: RangeInclusive<i64>,
        rng: &mut Rng,
        take: &mut dyn FnMut(Record) -> Result<()>,
    ) -> Result<()> {
        let (begin, end) = time.into_inner();
        if let Supply::Drawn(draw, cut) = &self.supply {
            let stretches = draw((end - begin + 1) as f64 / NANOSECONDS, rng.random())?;
            return cut_up(&stretches, *cut, 0..=end - begin, &mut |record| {
                take(Record { time: record.time + begin, ..record })
            });
        }
        let Some((first, last)) = self.supply.span().map(RangeInclusive::into_inner) else { return Ok(()) };
        let start = if copy == 0 { first } else { rng.random_range(first..=last.max(first)) };
        for (from, to, shift) in [(start, last, first - start), (first, start - 1, last + 1 - start)] {
            let within = from..=to.min(end.saturating_sub(shift));
            self.list(within, &mut |record| take(Record { time: record.time + shift, ..record }))?;
        }
        Ok(())
    }
}

fn cut_up(
    stretches: &[Stretch],
    cut: Cut,
    within: RangeInclusive<i64>,
    take: &mut dyn FnMut(Record) -> Result<()>,
) -> Result<()> {
    let (from, to) = (*within.start() as f64 / NANOSECONDS, *within.end() as f64 / NANOSECONDS);
    let first = stretches.partition_point(|stretch| stretch.to + 1e-9 < from);
    let reached = stretches[first..].iter().take_while(|stretch| stretch.from - 1e-9 <= to);
    let packets =
        reached.flat_map(|stretch| cut.packets(*stretch).take_while(|(time, _)| time <= within.end()));
    (0..)
        .zip(packets.filter(|(time, _)| time >= within.start()))
        .try_for_each(|(order, (time, size))| take(Record { time, order, size, ..Record::default() }))
}

/// The packets of `feeds` in `time`, which starts with the first that was measured. There is no result if there are
/// none, or if `storage` cannot hold them.
pub(crate) fn mix(
    feeds: &[Feed],
    time: RangeInclusive<i64>,
    seed: u64,
    storage: Storage,
    progress: &mut dyn FnMut(f64),
) -> Result<Option<Mixed>> {
    if let [Feed { supply: Supply::Recorded(recording), copies: 1, .. }] = feeds
        && recording.span().end() <= time.end()
    {
        return Ok(Some(Mixed { recording: Arc::clone(recording), shared: 0 }));
    }
    let mut recorder = Recorder::new(storage, feeds.len());
    let mut senders = vec![String::new()];
    let mut streams = feeds.len() as u64;
    for (class, feed) in (0..).zip(feeds) {
        let first_sender = senders.len() as u32;
        if let Supply::Recorded(recording) = &feed.supply {
            senders.extend_from_slice(&recording.senders);
        }
        let has_senders = senders.len() as u32 > first_sender;
        // Each class has a generator of its own, so that a change to one leaves the others as they are.
        let rng = &mut Rng::seed_from_u64(seed << 8 | u64::from(class));
        for copy in 0..feed.copies {
            streams += 1;
            let is_of_file = copy == 0 && matches!(feed.supply, Supply::Recorded(_));
            let stream = if is_of_file { feed.file as u64 } else { streams };
            feed.play(copy, time.clone(), rng, &mut |record| {
                let sender = if has_senders { first_sender + record.sender } else { 0 };
                recorder.add(Record { order: stream << PLACE_BITS | record.order, sender, class, ..record })
            })?;
            progress((f64::from(class) + f64::from(copy + 1) / f64::from(feed.copies)) / feeds.len() as f64);
        }
    }
    let Some(recording) = recorder.finish(0, senders)? else { return Ok(None) };
    let mut shared = 0;
    if (1..feeds.len()).any(|place| feeds[..place].iter().any(|other| other.file == feeds[place].file)) {
        let (mut last, mut was_shared) = (None, false);
        recording.list(Recording::ALWAYS, &mut |record| {
            let is_shared = last.replace((record.time, record.order)) == Some((record.time, record.order));
            shared += u64::from(is_shared && !was_shared);
            was_shared = is_shared;
            Ok(())
        })?;
    }
    Ok(Some(Mixed { recording: Arc::new(recording), shared }))
}
