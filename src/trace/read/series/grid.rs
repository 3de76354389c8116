//! Slots that are filled from left to right, and merge in pairs when they become too many.

use crate::trace::MAX_SLOTS;

/// Lengths are in steps, the usual time from row to row.
pub struct Grid {
    /// The length of a slot.
    pub width: f64,
    /// The length that is filled.
    pub length: f64,
    pub total: f64,
    slots: Vec<f64>,
}

impl Grid {
    pub fn new(width: f64) -> Self {
        Self { width, length: 0.0, total: 0.0, slots: Vec::new() }
    }

    /// Spreads `amount` evenly over the next `length`.
    pub fn add(&mut self, length: f64, amount: f64) {
        let (start, end) = (self.length, self.length + length);
        while end > self.width * MAX_SLOTS as f64 {
            self.width *= 2.0;
            self.slots = self.slots.chunks(2).map(|pair| pair.iter().sum()).collect();
        }
        (self.length, self.total) = (end, self.total + amount);
        let first = (start / self.width) as usize;
        let is_within = end <= (first + 1) as f64 * self.width;
        let last = if is_within { first } else { (end / self.width) as usize };
        if self.slots.len() <= last {
            self.slots.resize(last + 1, 0.0);
        }
        if is_within {
            self.slots[first] += amount;
            return;
        }
        for place in first..=last {
            let overlap = end.min((place + 1) as f64 * self.width) - start.max(place as f64 * self.width);
            self.slots[place] += amount * overlap.max(0.0) / length;
        }
    }

    /// The slots that are full.
    pub fn into_slots(mut self) -> Vec<f64> {
        self.slots.truncate((self.length / self.width + 1e-6) as usize);
        self.slots
    }
}
