//! L(k, θ), the log moment generating function of one source's work in k slots, by the best method
//! for its laws. Work is shared among all k at one θ: that shared part is a [`Slice`].

pub(crate) mod nodes;
mod periodic;
mod spectral;
pub(crate) mod transform;
mod window;

use std::cell::Cell;

use self::spectral::{Modes, REACHES, Spectral};
use self::window::{Inversion, Window};
use super::SlottedPeriods;

/// L at one k and θ.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub(crate) value: f64,
    /// ∂L/∂θ, the mean work under the tilted law.
    pub(crate) slope: f64,
    /// How far `value` may be off, beyond rounding. The true L is never above their sum.
    pub(crate) error: f64,
    /// The same for L averaged over a ripple that is too short to be seen.
    pub(crate) smooth_error: f64,
    /// The longest step in k that follows the ripple of a nearly periodic source.
    pub(crate) step: f64,
}

impl Sample {
    /// A value with nothing but rounding error and no ripple.
    fn exact(value: f64, slope: f64) -> Self {
        Self { value, slope, error: 0.0, smooth_error: 0.0, step: f64::INFINITY }
    }

    /// Whether more work on its value would be wasted.
    pub(crate) fn is_sharp(&self) -> bool {
        self.error <= 1e-9 * self.value
    }

    /// Whether its slope is surely above or below `mark`, or else known to seven digits. The slope's relative error
    /// is about the value's absolute one, so a large L can be sharp while its slope is not.
    pub(crate) fn tells_slope_from(&self, mark: f64) -> bool {
        self.error <= 1e-7 || (self.slope - mark).abs() > 10.0 * self.error * self.slope
    }
}

/// What is known at one θ.
pub(crate) struct Slice {
    pub(crate) theta: f64,
    modes: [Option<Modes>; REACHES.len()],
    windows: Vec<Window>,
}

impl Slice {
    pub(crate) fn new(theta: f64) -> Self {
        Self { theta, modes: Default::default(), windows: Vec::new() }
    }
}

enum Method {
    Spectral(Box<[Option<Spectral>; REACHES.len()]>),
    Periodic,
    Inversion(Box<Inversion>),
}

/// Evaluates L for one source.
pub(crate) struct Cumulant<'a> {
    pub(crate) source: &'a SlottedPeriods,
    method: Method,
}

impl<'a> Cumulant<'a> {
    /// The fastest method for `source`.
    pub(crate) fn new(source: &'a SlottedPeriods) -> Self {
        if source.period().is_some() {
            Self { source, method: Method::Periodic }
        } else if Spectral::suits(source) {
            Self { source, method: Method::Spectral(Box::default()) }
        } else {
            Self::by_inversion(source)
        }
    }

    /// The method that serves every law.
    pub(crate) fn by_inversion(source: &'a SlottedPeriods) -> Self {
        Self { source, method: Method::Inversion(Box::default()) }
    }

    /// Numbers the ranges of k within which a slice's work is shared.
    pub(crate) fn band(&self, k: f64) -> usize {
        match self.method {
            Method::Inversion(_) => Inversion::band(k),
            Method::Spectral(_) => Spectral::band(k),
            Method::Periodic => 0,
        }
    }

    /// Starts on a new question, which may take some more work whatever the earlier ones took.
    pub(crate) fn allow_more_work(&mut self) {
        if let Method::Inversion(inversion) = &mut self.method {
            inversion.allow_more_work();
        }
    }

    /// Whether so much work has been done that a search should give up.
    pub(crate) fn is_overworked(&self) -> bool {
        matches!(&self.method, Method::Inversion(inversion) if inversion.is_overworked())
    }

    /// L at the whole number `k`, refined until it is sharp or the caller finds it `enough`.
    pub(crate) fn sample(&mut self, slice: &mut Slice, k: f64, enough: impl Fn(&Sample) -> bool) -> Sample {
        self.sample_until(slice, k, |sample| sample.is_sharp() || enough(sample))
    }

    /// Likewise, but the caller alone says what is `enough`.
    pub(crate) fn sample_until(
        &mut self,
        slice: &mut Slice,
        k: f64,
        enough: impl Fn(&Sample) -> bool,
    ) -> Sample {
        let theta = slice.theta;
        match &mut self.method {
            Method::Spectral(bands) => {
                let band = Spectral::band(k);
                let spectral = bands[band].get_or_insert_with(|| Spectral::new(self.source, band));
                slice.modes[band].get_or_insert_with(|| spectral.modes(theta)).at(k)
            }
            Method::Periodic => periodic::sample(self.source, k, theta),
            Method::Inversion(inversion) => {
                inversion.sample(self.source, theta, &mut slice.windows, k, enough)
            }
        }
    }

    /// Likewise, but refined twice at most, whatever work came before. So what it gives does not depend on the
    /// order of the questions, and one that is out of reach does not use up the budget of the others.
    pub(crate) fn sample_briefly(
        &mut self,
        slice: &mut Slice,
        k: f64,
        enough: impl Fn(&Sample) -> bool,
    ) -> Sample {
        if let Method::Inversion(inversion) = &mut self.method {
            inversion.forget_work();
        }
        let looks = Cell::new(0);
        self.sample(slice, k, |sample| looks.replace(looks.get() + 1) == 2 || enough(sample))
    }

    /// L at one k and θ, with nothing kept.
    pub(crate) fn at(&mut self, k: f64, theta: f64) -> Sample {
        self.allow_more_work();
        self.sample(&mut Slice::new(theta), k, |_| false)
    }
}
