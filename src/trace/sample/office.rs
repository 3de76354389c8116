//! A minute of a small office's uplink, packet by packet. The addresses are those kept for documentation (RFC 5737).

use rand::Rng as _;
use rand_distr::Exp1;

use super::pareto;
use crate::numerics::Rng;

pub(super) const SECONDS: f64 = 60.0;
const FULL: f64 = 1514.0;
/// The seconds between full frames at 100 Mbit/s, which is the speed of the office's own network.
const BACK_TO_BACK: f64 = 123e-6;

pub(super) const RECIPE: &str = "a minute of an office's uplink, with two calls, a video call, uploads of Pareto size (α = 1.4) and a backup";

/// A packet's time in seconds, its size, and the last number of its sender's address.
pub(super) type Sent = (f64, f64, u8);

/// In no order.
pub(super) fn packets(rng: &mut Rng) -> Vec<Sent> {
    let mut all = Vec::new();
    let mut send = |start: f64, bytes: f64, gap: f64, sender: u8| {
        let count = (bytes / FULL).ceil();
        let packet =
            |place: f64| (start + gap * place, (bytes - FULL * place).round().clamp(66.0, FULL), sender);
        all.extend((0..count as u32).map(f64::from).map(packet).filter(|packet| packet.0 < SECONDS));
    };
    for (caller, first) in [(21, 0.0), (22, 0.007)] {
        for frame in 0..3000 {
            send(first + 0.02 * f64::from(frame) + 4e-4 * rng.random::<f64>(), 214.0, 0.0, caller);
        }
    }
    for frame in 0..1800 {
        let bytes = if frame % 90 == 0 { 24_000.0 } else { 5000.0 } * rng.random_range(0.7..1.3);
        send(0.011 + f64::from(frame) / 30.0, bytes, 5e-4, 30);
    }
    let mut now = 0.0;
    while now < SECONDS {
        now += 0.06 * rng.sample::<f64, _>(Exp1);
        let gap = BACK_TO_BACK * rng.random_range(1.0..12.0);
        send(now, pareto(2500.0, rng).min(150_000.0), gap, rng.random_range(101..113));
    }
    for (start, bytes) in [(14.2, 190_000.0), (41.6, 330_000.0), (44.1, 120_000.0)] {
        send(start, bytes, BACK_TO_BACK, 77);
    }
    all
}
