//! Generated traces, for trying the studies without a file. Their parameters are ours.

mod office;
mod requests;

use rand::{Rng as _, SeedableRng};
use rand_distr::{Exp1, StandardNormal};

use super::read::{Collector, Tape};
use super::{Clock, Content, Flows, MAX_SLOTS, Options, Storage, Trace};
use crate::error::{Result, require};
use crate::numerics::Rng;
use crate::numerics::slices::sorted_by;
use crate::traffic::{NANOSECONDS, Record, Traffic};
use crate::units::{self, Dimension};

const FRAME: f64 = 0.04;
const LAN_SECONDS: f64 = 600.0;

/// The sample called `sample`. Of the other options, only `slot` applies.
pub(crate) fn generate(sample: &'static str, options: &Options) -> Result<Trace> {
    for (key, choice) in [("where", &options.conditions), ("start", &options.start), ("end", &options.end)] {
        require(choice.is_none(), key, || {
            "chooses a part of a file, and not of a sample; leave it out".into()
        })?;
    }
    let rng = &mut Rng::seed_from_u64(5);
    if sample == "requests" {
        return requests::trace(options, rng);
    }
    let has_packets = matches!(sample, "lan" | "office");
    let mut tape = (has_packets && options.keeps_singles).then(|| Tape::new(Storage::default()));
    let (name, recipe, (count, content)) = match sample {
        "video" => (
            "Generated video",
            "an hour at 25 frames a second and 12 to a group, in scenes of Pareto length (α = 1.4)",
            video(options.slot.unwrap_or(FRAME), rng)?,
        ),
        "lan" => (
            "Generated LAN packets",
            "ten minutes of packets from 16 on-off sources with Pareto on and off times (α = 1.4)",
            lan(Slots::new(options.slot, LAN_SECONDS, tape.as_mut())?, rng)?,
        ),
        "office" => (
            "Generated office packets",
            office::RECIPE,
            office(Slots::new(options.slot, office::SECONDS, tape.as_mut())?, rng)?,
        ),
        _ => ("Generated flow sizes", "a Pareto distribution (α = 1.2) from 1 kB to 10 GB", flows()),
    };
    Ok(Trace {
        name: name.into(),
        generated: true,
        count,
        content,
        counts: None,
        noun: match sample {
            "video" => options.slot.is_none_or(|slot| slot == FRAME).then(|| "frame".into()),
            _ => has_packets.then(|| "packet".into()),
        },
        singles: tape.map(|tape| tape.finish(1, 0.0)).transpose()?,
        log: None,
        clock: Clock::default(),
        understood: vec![("Origin".into(), format!("generated, not measured: {recipe}"))],
        warnings: Vec::new(),
        term: Options { sample: Some(sample), slot: options.slot, ..Options::default() }.term(),
        offers: Vec::new(),
    })
}

/// A Pareto variable with α = 1.4, whose sums have the Hurst parameter 0.8.
fn pareto(least: f64, rng: &mut Rng) -> f64 {
    least * libm::exp(rng.sample::<f64, _>(Exp1) / 1.4)
}

fn video(slot: f64, rng: &mut Rng) -> Result<(u64, Content)> {
    const FRAMES: usize = 90_000;
    /// The relative sizes of the I, B and P frames of a group.
    const GROUP: [f64; 12] = [2.2, 0.75, 0.75, 1.25, 0.75, 0.75, 1.25, 0.75, 0.75, 1.25, 0.75, 0.75];
    let merged = (slot / FRAME).round();
    require((1.0..=1500.0).contains(&merged) && (slot / FRAME - merged).abs() < 1e-9, "slot", || {
        "must be a multiple of 40ms, the time per frame of the generated video, and at most 60s".into()
    })?;
    let (mut left, mut scene, mut motion) = (0.0, 0.0, 0.0);
    let frames = (0..FRAMES).map(|frame| {
        if left <= 0.0 {
            (left, scene) = (pareto(25.0, rng), 0.35 * rng.sample::<f64, _>(StandardNormal));
        }
        left -= 1.0;
        motion = 0.9 * motion + 0.07 * rng.sample::<f64, _>(StandardNormal);
        (3600.0 * GROUP[frame % GROUP.len()] * libm::exp(scene + motion)).round()
    });
    let frames: Vec<f64> = frames.collect();
    let bytes = frames.chunks_exact(merged as usize).map(|frames| frames.iter().sum()).collect();
    Ok((FRAMES as u64, Content::Traffic(Traffic::new(slot, bytes).into())))
}

/// Takes generated packets in the order of their times.
struct Slots<'a> {
    slot: f64,
    bytes: Vec<f64>,
    sizes: Collector,
    gaps: Collector,
    last: f64,
    count: u64,
    tape: Option<&'a mut Tape>,
}

impl<'a> Slots<'a> {
    fn new(slot: Option<f64>, seconds: f64, tape: Option<&'a mut Tape>) -> Result<Self> {
        let (slot, least) = (slot.unwrap_or(0.01), seconds / MAX_SLOTS as f64);
        require((least..=10.0).contains(&slot), "slot", || {
            format!(
                "must be from {} to 10s for the generated packets",
                units::print(least, Dimension::Time, 3)
            )
        })?;
        let bytes = vec![0.0; (seconds / slot + 1e-6) as usize];
        Ok(Self { slot, bytes, sizes: Collector::new(), gaps: Collector::new(), last: 0.0, count: 0, tape })
    }

    /// Whether a slot holds `time`.
    fn holds(&self, time: f64) -> bool {
        time >= 0.0 && ((time / self.slot) as usize) < self.bytes.len()
    }

    fn add(&mut self, time: f64, size: f64, sender: &str) -> Result<()> {
        self.bytes[(time / self.slot) as usize] += size;
        self.sizes.add(size);
        self.gaps.add(time - self.last);
        (self.last, self.count) = (time, self.count + 1);
        let Some(tape) = &mut self.tape else { return Ok(()) };
        let sender = tape.sender(sender.as_bytes(), || sender.into());
        tape.add(
            Record { time: (time * NANOSECONDS).round() as i64, order: self.count, size, sender, class: 0 },
            false,
        )
    }

    fn finish(self) -> (u64, Content) {
        let traffic = Traffic::new(self.slot, self.bytes);
        let traffic = Traffic { sizes: self.sizes.finish(), gaps: self.gaps.finish(), ..traffic };
        (self.count, Content::Traffic(traffic.into()))
    }
}

fn office(mut slots: Slots, rng: &mut Rng) -> Result<(u64, Content)> {
    for (time, size, sender) in sorted_by(&office::packets(rng), |packet| packet.0) {
        if slots.holds(time) {
            slots.add(time, size, &format!("192.0.2.{sender}"))?;
        }
    }
    Ok(slots.finish())
}

fn lan(mut slots: Slots, rng: &mut Rng) -> Result<(u64, Content)> {
    const SOURCES: usize = 16;
    const PACKETS_PER_SECOND: f64 = 150.0;
    // Each source's state, and when it next changes. The minute before zero lets them fall out of step.
    let mut sources = [(false, -60.0_f64); SOURCES];
    let mut now = -60.0;
    while now < LAN_SECONDS {
        let rate = PACKETS_PER_SECOND * sources.iter().filter(|source| source.0).count() as f64;
        let next = (0..SOURCES).fold(0, |best, i| if sources[i].1 < sources[best].1 { i } else { best });
        loop {
            now += (rng.sample::<f64, _>(Exp1) + f64::MIN_POSITIVE) / rate;
            if now >= sources[next].1.min(LAN_SECONDS) {
                break;
            }
            if !slots.holds(now) {
                continue;
            }
            let size = match rng.random::<f64>() {
                ..0.45 => 64.0,
                0.7.. => 1518.0,
                share => (64.0 + 1454.0 * (share - 0.45) / 0.25).round(),
            };
            slots.add(now, size, "")?;
        }
        let (on, change) = sources[next];
        now = change;
        sources[next] = (!on, now + pareto(if on { 0.12 } else { 0.02 }, rng));
    }
    Ok(slots.finish())
}

fn flows() -> (u64, Content) {
    let sizes: Vec<f64> = (0..=140).map(|i| libm::exp10(3.0 + f64::from(i) / 20.0).round()).collect();
    let below = |size: f64| 1.0 - libm::pow(size / 1e3, -1.2);
    let cdf = sizes.iter().map(|&size| below(size) / below(1e10)).collect();
    (sizes.len() as u64, Content::Flows(Flows::steps(sizes, cdf)))
}
