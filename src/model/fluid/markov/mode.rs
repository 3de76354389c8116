//! One mode: a solution φ·exp(−z·level) of (Q + zD)φ = 0, with Q the generator and D the drifts.
//!
//! For one source, Q + z·diag(0, peak) has two eigenvectors. Scaled by √π they are at right angles: the leading
//! one is (√(1 − q), √q), where q is the chance to be on under the tilt z, and the other is (−√q, √(1 − q)). A
//! mode gives the leading one to some sources of each class and the other to the rest. So all of it has a closed
//! form but z, and each formula here is arranged not to subtract.

use super::State;
use crate::numerics::monotone::least_float;
use crate::numerics::special::ln_gamma;

/// No rate of a mode lies outside this factor of 1, for rates and times within 10³⁰ of 1.
const WIDEST: f64 = 1e200;

/// Sources that are alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Class {
    pub(super) peak: f64,
    /// The rate at which a source that is off turns on.
    pub(super) start: f64,
    /// The rate at which one that is on turns off.
    pub(super) stop: f64,
    pub(super) count: u32,
}

impl Class {
    /// The same with on and off exchanged.
    pub(super) fn mirrored(&self) -> Self {
        Self { start: self.stop, stop: self.start, ..*self }
    }

    /// The binomial law of the number that are on.
    pub(super) fn steady(&self) -> Binomial {
        let cycle = self.start + self.stop;
        Binomial { count: self.count, on: self.start / cycle, off: self.stop / cycle }
    }

    fn tilted(&self, z: f64) -> Tilted {
        let lead = z * self.peak + self.start - self.stop;
        let product = self.start * self.stop;
        let gap = lead.hypot(2.0 * product.sqrt());
        let greater = 0.5 * (gap + lead.abs());
        let (start, stop) =
            if lead > 0.0 { (greater, product / greater) } else { (product / greater, greater) };
        Tilted { start, stop, decay: stop + self.start }
    }
}

/// One source under a tilt.
#[derive(Clone, Copy)]
struct Tilted {
    /// The rates at which it then turns on and off.
    start: f64,
    stop: f64,
    /// The lesser eigenvalue, with its sign turned. The leading one is z·peak / `decay` times the class's `start`.
    decay: f64,
}

/// So many independent sources, each on or off with the given chances.
#[derive(Clone, Copy)]
pub(super) struct Binomial {
    pub(super) count: u32,
    pub(super) on: f64,
    pub(super) off: f64,
}

impl Binomial {
    /// The logarithm of the chance that `on` of them are on.
    pub(super) fn ln_at(&self, on: u32) -> f64 {
        let (on, off) = (f64::from(on), f64::from(self.count - on));
        let ln_ways = ln_gamma(on + off + 1.0) - ln_gamma(on + 1.0) - ln_gamma(off + 1.0);
        ln_ways + on * self.on.ln() + off * self.off.ln()
    }

    fn mirrored(&self) -> Self {
        Self { count: self.count, on: self.off, off: self.on }
    }
}

/// What one class gives to a mode: a unit vector over the number that are on.
#[derive(Clone)]
pub(super) struct Factor {
    /// How many sources have the leading eigenvector.
    leading: u32,
    tilted: Binomial,
    /// The squared cosine and sine between the leading eigenvector and √π, as the chances on and off.
    angle: Binomial,
}

impl Factor {
    /// The logarithm of the square of its entry for all on. That entry is positive.
    pub(super) fn ln_all_on(&self) -> f64 {
        self.tilted.ln_at(self.leading)
    }

    /// The same for all off. That entry has the factor's [sign](Self::sign).
    pub(super) fn ln_all_off(&self) -> f64 {
        self.tilted.mirrored().ln_at(self.leading)
    }

    /// The logarithm of the square of its product with √π, which has that sign too.
    pub(super) fn ln_overlap(&self) -> f64 {
        self.angle.ln_at(self.leading)
    }

    pub(super) fn sign(&self) -> f64 {
        if (self.tilted.count - self.leading).is_multiple_of(2) { 1.0 } else { -1.0 }
    }

    /// All its entries, which are a Krawtchouk function. They grow from both ends to the middle, so their
    /// recurrence is stable when run from there.
    pub(super) fn entries(&self) -> Vec<f64> {
        let Binomial { count, on, off } = self.tilted;
        let middle = (f64::from(self.leading) * on + f64::from(count - self.leading) * off).round() as u32;
        let mut entries = self.run_from_end(self.tilted, self.sign(), self.ln_all_off(), middle + 1);
        let upper = self.run_from_end(self.tilted.mirrored(), 1.0, self.ln_all_on(), count - middle);
        entries.extend(upper.into_iter().rev());
        entries
    }

    /// The first `length` entries from the end at which none of `law` is on.
    fn run_from_end(&self, law: Binomial, sign: f64, ln_square: f64, length: u32) -> Vec<f64> {
        let (count, leading) = (f64::from(law.count), f64::from(self.leading));
        let coupling = |j: f64| (law.on * law.off).sqrt() * (j * (count + 1.0 - j)).sqrt();
        let (mut before, mut now, mut ln_scale) = (0.0, sign, 0.5 * ln_square);
        let entry = |j: u32| {
            let (j, entry) = (f64::from(j), now * ln_scale.exp());
            let diagonal = (j - leading) * law.on + (count - j - leading) * law.off;
            let next = -(diagonal * now + coupling(j) * before) / coupling(j + 1.0);
            let size = next.abs().max(now.abs());
            (before, now) = (now / size, next / size);
            ln_scale += size.ln();
            entry
        };
        (0..length).map(entry).collect()
    }
}

/// A mode, as the product of a unit vector for each class.
#[derive(Clone)]
pub(super) struct Mode {
    /// z.
    pub(super) rate: f64,
    /// The relative error of z that comes from rounding its state's drift.
    pub(super) rate_error: f64,
    /// The logarithm of the mean drift under its squared entries, which is positive.
    pub(super) ln_drift: f64,
    pub(super) factors: Vec<Factor>,
    /// How many times the rounding of z is magnified in its entries.
    pub(super) sensitivity: f64,
}

impl Mode {
    /// The mode of a rising `state`: the sources that are on in it have the leading eigenvector. The `link` exceeds
    /// the mean input by `spare`.
    pub(super) fn new(classes: &[Class], state: &State, link: f64, spare: f64) -> Self {
        let rate = find_rate(classes, state, link, spare);
        let (mut drift, mut sensitivity, mut factors) = (0.0, 0.0, Vec::new());
        for (class, &leading) in classes.iter().zip(&state.on) {
            let (Tilted { start, stop, decay }, steady) = (class.tilted(rate), class.steady());
            let gap = start + stop;
            let tilted = Binomial { count: class.count, on: start / gap, off: stop / gap };
            let pull = rate * class.peak / decay;
            drift += f64::from(leading) * class.peak * (tilted.off * pull) * (class.start / decay)
                + f64::from(class.count - leading) * (decay / rate + class.peak * tilted.off);
            sensitivity += f64::from(class.count) * (rate * class.peak + class.start + class.stop) / gap;
            let cosine = (steady.off * tilted.off).sqrt() + (steady.on * tilted.on).sqrt();
            let sine = steady.on.sqrt() * tilted.off.sqrt() * pull;
            let angle = Binomial { count: class.count, on: cosine * cosine, off: sine * sine };
            factors.push(Factor { leading, tilted, angle });
        }
        Self {
            rate,
            rate_error: f64::EPSILON * link / state.drift,
            ln_drift: drift.ln(),
            factors,
            sensitivity,
        }
    }
}

/// The z > 0 at which the sources' eigenvalues add up to z·`link`. Their sum over z rises with z. It is measured
/// from the nearest of 0, the mean input and the state's input, so that no digit is lost to a difference.
fn find_rate(classes: &[Class], state: &State, link: f64, spare: f64) -> f64 {
    let is_all_on = classes.iter().zip(&state.on).all(|(class, on)| class.count == *on);
    let is_reached = |z: f64| {
        let (mut above_zero, mut above_mean, mut below_input) = (0.0, 0.0, 0.0);
        for (class, &on) in classes.iter().zip(&state.on) {
            let Tilted { stop, decay, .. } = class.tilted(z);
            let (input, others) = (f64::from(on) * class.peak, f64::from(class.count - on) * decay / z);
            let bandwidth = input * (class.start / decay);
            above_zero += bandwidth - others;
            above_mean += bandwidth * (z * class.peak * (stop / decay) / (class.start + class.stop));
            below_input += input * (stop / decay) + others;
        }
        if is_all_on && spare < state.drift {
            above_mean >= spare
        } else if link < state.drift {
            above_zero >= link
        } else {
            below_input <= state.drift
        }
    };
    least_float(is_reached, WIDEST.recip(), WIDEST)
}
