//! Transfers that arrive as a Poisson process, with sizes from a law or from a table.

use std::sync::Arc;

use rand::Rng as _;

use super::Scenario;
use crate::law::Law;
use crate::numerics::Rng;
use crate::simulate::sampler::{Sampler, exponential, uniform};
use crate::trace::Flows;
use crate::traffic::NANOSECONDS;
use crate::units::BITS_PER_BYTE;

/// The ratio between the sizes at which their tail is looked at.
const STEP: f64 = 1.2;

/// Where the sizes come from, in bytes.
pub(crate) enum Sizes {
    Law(Law),
    Table(Flows),
}

impl Sizes {
    pub(crate) fn mean(&self) -> f64 {
        match self {
            Self::Law(law) => law.mean(),
            Self::Table(table) => table.mean(),
        }
    }

    /// The mean if each size that is over `largest` is cut to that.
    pub(crate) fn mean_up_to(&self, largest: f64) -> f64 {
        match self {
            Self::Law(law) => -law.mean() * law.ln_residual_sf(largest).exp_m1(),
            Self::Table(table) => table.mean_up_to(largest),
        }
    }
}

/// The transfers of a scenario.
#[derive(Clone)]
pub(crate) struct Transfers {
    pub(crate) sizes: Arc<Sizes>,
    /// Larger sizes are cut to this, in bytes. A run can then be long enough to forget its start.
    pub(crate) largest: f64,
    /// Their mean rate over the link's.
    pub(crate) load: f64,
    /// The rate of each when it is sent without feedback, in bit/s. It may be infinite.
    pub(crate) peak: f64,
    /// The mean size after the cut, in bytes.
    pub(crate) mean: f64,
    /// About the size up to which the transfers hold all but a hundredth of the bytes, and the share that are so large.
    pub(super) reach: f64,
    large_share: f64,
}

impl Transfers {
    /// What follows from the sizes is worked out here, since each mean is a pass over the whole of a table.
    pub(crate) fn new(sizes: Arc<Sizes>, largest: f64, load: f64, peak: f64) -> Self {
        let mean = sizes.mean_up_to(largest);
        let wanted = 0.99 * mean;
        let mut steps = std::iter::successors(Some(wanted), |size| Some(STEP * size));
        let is_enough = |size: &f64| *size >= largest || sizes.mean_up_to(*size) >= wanted;
        let reach = steps.find(is_enough).unwrap_or(largest).min(largest);
        // The slope of the mean up to a size is the share of the sizes that lie over it.
        let below = reach / STEP;
        let large_share = (sizes.mean_up_to(reach) - sizes.mean_up_to(below)) / (reach - below);
        Self { sizes, largest, load, peak, mean, reach, large_share }
    }

    /// How many arrive in a second at a `link` of so many bit/s.
    pub(crate) fn per_second(&self, link: f64) -> f64 {
        self.load * link / BITS_PER_BYTE / self.mean
    }

    /// About how many of those are as large as the reach.
    pub(crate) fn large_per_second(&self, link: f64) -> f64 {
        self.per_second(link) * self.large_share
    }
}

/// One transfer. Times are nanoseconds, and its size is whole bytes or infinite.
#[derive(Clone, Copy, Default)]
pub(super) struct Transfer {
    pub(super) time: f64,
    pub(super) size: f64,
    pub(super) round_trip: f64,
}

#[derive(Clone)]
enum Draw<'a> {
    Law(Sampler),
    Table(&'a Flows),
}

/// The transfers of one run. A copy gives the same ones.
#[derive(Clone)]
pub(super) struct Arrivals<'a> {
    pub(super) next: Transfer,
    scenario: &'a Scenario,
    draw: Draw<'a>,
    largest: f64,
    mean_gap: f64,
    rng: Rng,
}

impl<'a> Arrivals<'a> {
    pub(super) fn new(scenario: &'a Scenario, transfers: &'a Transfers, rng: Rng) -> Self {
        let draw = match &*transfers.sizes {
            Sizes::Law(law) => Draw::Law(Sampler::new(law)),
            Sizes::Table(table) => Draw::Table(table),
        };
        let mean_gap = NANOSECONDS / transfers.per_second(scenario.link);
        let mut arrivals =
            Self { next: Transfer::default(), scenario, draw, largest: transfers.largest, mean_gap, rng };
        arrivals.take();
        arrivals
    }

    /// The next transfer, whose place the one after it takes.
    pub(super) fn take(&mut self) -> Transfer {
        let size = match &self.draw {
            Draw::Law(sampler) => sampler.draw(&mut self.rng),
            Draw::Table(table) => table.quantile(uniform(&mut self.rng)),
        };
        let after = Transfer {
            time: self.next.time + self.mean_gap * exponential(&mut self.rng),
            size: size.min(self.largest).round().max(1.0),
            round_trip: self.scenario.round_trip_at(self.rng.random()) * NANOSECONDS,
        };
        std::mem::replace(&mut self.next, after)
    }
}
