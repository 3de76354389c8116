//! Λ(t, θ) = ln E exp(θ·excess in t slots) of one part of one source, at fixed windows and tilts.

use std::collections::BTreeMap;

use crate::traffic::cumulant::{Cumulant, Sample, Slice};
use crate::traffic::{Looped, Part, SlottedOnOff, Spread};

pub(super) const TILTS_PER_OCTAVE: f64 = 4.0;
/// An on-off source tilted by this much per on slot is on whenever it can be.
const SATURATED: f64 = 60.0;
/// Once the tilt gains this many times what it costs to be on for a whole window, no other path counts.
const ALWAYS_ON: f64 = 1000.0;
/// A Λ under this share of the tilted mean is lost in rounding when that mean is taken away.
const LEAST_SHARE: f64 = 1e-7;
/// An error that is small beside this does not matter, however small Λ is.
const FAINT: f64 = 1e-3;
/// A buffer feels a period for this many of the times in which that fills it. Rare bursts that are far larger than
/// the buffer are then lost whole.
const FILLS: f64 = 2.0;

enum Kind<'a> {
    Trace(&'a Looped, BTreeMap<usize, Spread>),
    OnOff(&'a SlottedOnOff, Cumulant<'a>, BTreeMap<i32, Slice>),
    Fractional { sd: f64, hurst: f64 },
}

/// One part of one class, with what is known of it in each window.
pub(super) struct Entry<'a> {
    pub(super) class: usize,
    kind: Kind<'a>,
    known: Vec<BTreeMap<i32, [f64; 2]>>,
}

/// The tilt at `place`, if that at place 0 is `unit`.
pub(super) fn tilt(unit: f64, place: i32) -> f64 {
    unit * (f64::from(place) / TILTS_PER_OCTAVE).exp2()
}

impl<'a> Entry<'a> {
    pub(super) fn new(class: usize, part: &'a Part, windows: usize) -> Self {
        let kind = match part {
            Part::Trace(looped) => Kind::Trace(looped, BTreeMap::new()),
            Part::OnOff(part) => Kind::OnOff(part, Cumulant::new(&part.periods), BTreeMap::new()),
            &Part::Fractional { sd, hurst } => Kind::Fractional { sd, hurst },
        };
        Self { class, kind, known: vec![BTreeMap::new(); windows] }
    }

    pub(super) fn variance(&mut self, window: usize, slots: f64) -> f64 {
        match &mut self.kind {
            Kind::Trace(looped, spreads) => {
                spreads.entry(window).or_insert_with(|| looped.spread(slots)).variance
            }
            Kind::OnOff(part, ..) => part.variance(slots),
            Kind::Fractional { sd, hurst } => (*sd * slots.powf(*hurst)).powi(2),
        }
    }

    /// The variance that a finite `buffer` feels. A period that has filled or emptied it by itself loses no faster
    /// by lasting longer, so an on-off source is taken to have no memory beyond that time.
    pub(super) fn variance_felt(&mut self, window: usize, slots: f64, buffer: f64) -> f64 {
        match self.kind {
            Kind::OnOff(part, ..) => {
                let duty = part.periods.duty();
                let has_long_pauses = part.periods.off.law.scaled().scv().is_none_or(|scv| scv > 1.0);
                let pace = part.height * if has_long_pauses { duty.min(1.0 - duty) } else { 1.0 - duty };
                let memory = (FILLS * buffer / pace).clamp(1.0, slots);
                part.variance(slots).min(part.variance(memory) * slots / memory)
            }
            // A loop's bounded variance is nothing beside a model's in so long a window.
            Kind::Trace(..) if window >= self.known.len() => 0.0,
            Kind::Trace(..) | Kind::Fractional { .. } => self.variance(window, slots),
        }
    }

    /// Λ and its derivative. Where they cannot be computed, the derivative is NaN and the value is only a lower bound.
    pub(super) fn cumulant(&mut self, window: usize, slots: f64, unit: f64, place: i32) -> [f64; 2] {
        if let Some(known) = self.known[window].get(&place) {
            return *known;
        }
        let (theta, variance) = (tilt(unit, place), self.variance(window, slots));
        let gaussian = [0.5 * theta * theta * variance, theta * variance];
        let found = match &mut self.kind {
            Kind::Trace(_, spreads) => spreads[&window].cumulant(theta),
            Kind::Fractional { .. } => gaussian,
            Kind::OnOff(part, ..) if theta * part.height * slots < 1e-4 => gaussian,
            Kind::OnOff(part, cumulant, slices) => {
                let last = ((SATURATED / (part.height * unit)).log2() * TILTS_PER_OCTAVE).floor() as i32;
                let place = place.min(last);
                let slice =
                    slices.entry(place).or_insert_with(|| Slice::new(tilt(unit, place) * part.height));
                match on_off_cumulant(part, cumulant, slice, slots, gaussian[0]) {
                    Computed::Sharp([value, slope]) => [value + slope * (theta - tilt(unit, place)), slope],
                    Computed::Gaussian => gaussian,
                    Computed::Lost { least } => [least, f64::NAN],
                }
            }
        };
        self.known[window].insert(place, found);
        found
    }
}

/// What became of the computation of an on-off source's Λ.
enum Computed {
    /// Λ and its derivative.
    Sharp([f64; 2]),
    /// Taking away the mean has left too few digits, and those that are left are a Gaussian's.
    Gaussian,
    /// Only this is known: Λ is no less.
    Lost { least: f64 },
}

/// Λ of one on-off source over `slots` slots, at the tilt of `slice`. A Gaussian's would be `gaussian`.
fn on_off_cumulant(
    part: &SlottedOnOff,
    cumulant: &mut Cumulant,
    slice: &mut Slice,
    slots: f64,
    gaussian: f64,
) -> Computed {
    let (theta, mean) = (slice.theta, part.periods.duty() * slots);
    let (top, ln_all_on) = (theta * (slots - mean), part.periods.ln_all_on(slots));
    if top >= -ALWAYS_ON * ln_all_on && !part.is_markov {
        return Computed::Sharp([top + ln_all_on, (slots - mean) * part.height]);
    }
    let judge = |sample: &Sample, tolerance: f64| {
        let (value, error) = (sample.value - theta * mean, sample.smooth_error);
        let rounding = LEAST_SHARE * theta * mean;
        let is_faint = gaussian < rounding && value < 2.0 * rounding;
        // The search goes by the exponent θ·L′ − L, and L′ has the same relative error as exp(L).
        let rate = theta * sample.slope - sample.value;
        if !is_faint && error * (1.0 + theta * sample.slope.abs()) < tolerance * rate.min(value) {
            Computed::Sharp([value, (sample.slope - mean) * part.height])
        } else if error <= tolerance * FAINT
            && (is_faint || (value - gaussian).abs() <= 3.0 * error + rounding)
        {
            Computed::Gaussian
        } else {
            Computed::Lost { least: (value - error).max(top + ln_all_on).max(0.0) }
        }
    };
    // The ripple of a nearly periodic source is left out, since windows are not tried one by one.
    let sample =
        cumulant.sample_briefly(slice, slots, |sample| !matches!(judge(sample, 1e-3), Computed::Lost { .. }));
    judge(&sample, 0.02)
}
