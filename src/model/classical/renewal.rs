//! Any independent gaps and exponential service: Takács's formulas for GI/M/c, with unlimited room or with none.

use super::{Solution, Station, Waits};
use crate::error::{Result, require};
use crate::law::Transform;
use crate::numerics::monotone::least_float;
use crate::numerics::roots::find_root;
use crate::numerics::special::ln_add;

/// The gaps are followed this many times as far as those that keep the queue stable, and at most to so many means.
const MARGIN: f64 = 1e4;
const FARTHEST: f64 = 1e200;
/// Past this logarithm of the odds against an event, its chance rounds to 0.
const LN_NEVER: f64 = 750.0;
/// A falling term that is smaller than the sum by this much, in logarithms, ends it.
const LN_NEGLIGIBLE: f64 = -50.0;

/// Inside, time counts mean gaps.
pub(super) struct Renewal {
    transform: Transform,
    servers: f64,
    /// The rate of one server.
    rate: f64,
    /// The seconds of a mean gap.
    unit: f64,
}

impl Renewal {
    pub(super) fn new(station: &Station) -> Result<Self> {
        let (gap, rate) = (station.gap.with_mean(1.0)?, station.offered().recip());
        let mut reach = rate.recip();
        if station.room.is_infinite() {
            let slack = 1.0 - station.load();
            let draining = least_float(|time| gap.residual_sf(time) <= 0.25 * slack, 0.0, FARTHEST);
            require(draining < FARTHEST, "arrivals", || {
                "have so heavy a tail that the waits are past the range of numbers; raise alpha".into()
            })?;
            reach = reach.max(draining).max(slack.recip());
        }
        let transform = Transform::new(&gap, MARGIN * reach, station.servers * rate);
        Ok(Self { transform, servers: station.servers, rate, unit: station.gap.mean() })
    }

    /// The logarithm of the sum of Kⱼ·`factor`(s, T) over j, where s is the rate of j servers, T the transform of the gaps'
    /// tail at s, and Kⱼ the product of (c − i + 1)·fᵢ / (i·(1 − fᵢ)) over i ≤ j, with f = s·T.
    fn ln_sum(&self, factor: impl Fn(f64, f64) -> f64) -> f64 {
        let (mut ln_product, mut ln_sum) = (0.0, f64::NEG_INFINITY);
        for busy in (1..=self.servers as u32).map(f64::from) {
            let s = busy * self.rate;
            let of_tail = self.transform.of_tail(s);
            let ln_step =
                ((self.servers - busy + 1.0) * self.rate * of_tail).ln() - self.transform.at(s).ln();
            ln_product += ln_step;
            let ln_term = ln_product + factor(s, of_tail).ln();
            ln_sum = ln_add(ln_sum, ln_term);
            if ln_sum > LN_NEVER || (ln_step < 0.0 && ln_term < ln_sum + LN_NEGLIGIBLE) {
                break;
            }
        }
        ln_sum
    }

    /// With unlimited room.
    pub(super) fn waiting(&self) -> Result<Solution> {
        let drain = self.servers * self.rate;
        let excess = |s: f64| (drain * self.transform.of_tail(s)).ln();
        require(excess(0.0) > 0.0, "arrivals", || {
            "give a load so near to 1 that rounding decides the answer".into()
        })?;
        // At a light load the root is the end itself, but for rounding.
        let decay = find_root(excess, 0.0, drain).unwrap_or(drain);
        let ln_odds = self.ln_sum(|s, of_tail| decay * self.transform.fall(s, decay) / of_tail);
        Ok(Solution::exponential((-ln_add(0.0, ln_odds)).exp(), decay / self.unit))
    }

    /// With no room.
    pub(super) fn loss(&self) -> Solution {
        let ln_odds = self.ln_sum(|_, _| 1.0);
        Solution {
            blocking: (-ln_add(0.0, ln_odds)).exp(),
            admitted: (-ln_add(0.0, -ln_odds)).exp(),
            mean_wait: 0.0,
            waits: Waits::Exponential { chance: 0.0, rate: 1.0 },
        }
    }
}
