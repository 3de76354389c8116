//! The two inf-sup problems, as one: the least over k of the greatest over θ of an objective in L.

/// The objective for a buffer and a capacity, both in units of one slot at the peak rate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub(super) buffer: f64,
    pub(super) capacity: f64,
    pub(super) unknown: Unknown,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Unknown {
    /// The decay rate: θ·level − L. Mandjes and Boots (1).
    Rate,
    /// The number of sources: (θ·level − decay) / (L + θ·floor·k). Mandjes and Boots (7).
    Sources { decay: f64, floor: f64 },
}

impl Goal {
    /// The work in k slots that overflows the buffer.
    pub(super) fn level(&self, k: f64) -> f64 {
        self.buffer + self.capacity * k
    }

    /// The objective, given L.
    pub(super) fn value(&self, k: f64, theta: f64, cumulant: f64) -> f64 {
        match self.unknown {
            Unknown::Rate => theta * self.level(k) - cumulant,
            Unknown::Sources { decay, floor } => {
                (theta * self.level(k) - decay).max(0.0)
                    / (cumulant + theta * floor * k).max(f64::MIN_POSITIVE)
            }
        }
    }

    /// The ∂L/∂θ below which an objective of this `value` still rises with θ.
    pub(super) fn balance(&self, k: f64, value: f64) -> f64 {
        match self.unknown {
            Unknown::Rate => self.level(k),
            Unknown::Sources { floor, .. } => self.level(k) / value - floor * k,
        }
    }

    /// The objective's limit as θ → ∞, for a source that does at most `most` work with probability
    /// exp(−`cost`), if that limit is its supremum.
    pub(super) fn at_infinity(&self, k: f64, most: f64, cost: impl FnOnce() -> f64) -> Option<f64> {
        let level = self.level(k);
        match self.unknown {
            Unknown::Rate if level > most * (1.0 + ROUNDING) => Some(f64::INFINITY),
            Unknown::Rate => (level >= most * (1.0 - ROUNDING)).then(cost),
            Unknown::Sources { decay, floor } => {
                let peak = most + floor * k;
                (decay * peak >= level * cost()).then_some(level / peak)
            }
        }
    }
}

/// A level this close to the most work counts as equal to it.
pub(super) const ROUNDING: f64 = 4.0 * f64::EPSILON;
