//! The sources that share a link.

use std::sync::Arc;

use super::{Class, Part};

/// So many independent sources of each class. All classes have the same slot.
#[derive(Clone, Debug)]
pub(crate) struct Mix {
    pub(crate) classes: Arc<[Class]>,
    pub(crate) counts: Vec<f64>,
}

impl Mix {
    /// The classes that have any sources, each with its count.
    pub(crate) fn present(&self) -> impl Iterator<Item = (&Class, f64)> {
        self.classes.iter().zip(self.counts.iter().copied()).filter(|(_, count)| *count > 0.0)
    }

    /// All that varies in it, each part with its number of sources.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (&Part, f64)> {
        self.present().flat_map(|(class, count)| class.parts.iter().map(move |part| (part, count)))
    }

    /// The place of the class that varies, if the others are absent or constant.
    pub(crate) fn only_varying(&self) -> Option<usize> {
        let varies = |place: &usize| self.counts[*place] > 0.0 && !self.classes[*place].parts.is_empty();
        let mut varying = (0..self.counts.len()).filter(varies);
        varying.next().filter(|_| varying.next().is_none())
    }

    /// The mean bytes per slot.
    pub(crate) fn mean(&self) -> f64 {
        self.classes.iter().zip(&self.counts).map(|(class, count)| class.mean * count).sum()
    }

    /// The most bytes that it can send in one slot.
    pub(crate) fn peak(&self) -> f64 {
        self.present().map(|(class, count)| class.peak * count).sum()
    }

    /// The slots after which the slowest of its parts repeats, or infinity if any is random.
    pub(crate) fn longest_loop(&self) -> f64 {
        let length = |(part, _): (&Part, f64)| match part {
            Part::Trace(looped) => looped.slots() as f64,
            Part::OnOff(part) => part.periods.period().unwrap_or(f64::INFINITY),
            Part::Fractional { .. } => f64::INFINITY,
        };
        self.parts().map(length).fold(1.0, f64::max)
    }

    /// One source of the class `place`, and no other.
    pub(crate) fn one_of(&self, place: usize) -> Self {
        Self {
            counts: (0..self.counts.len()).map(|class| f64::from(class == place)).collect(),
            ..self.clone()
        }
    }
}
