//! One round of a simulation or a map, cut into parts for the workers.

use stairwave::protocol::{Batch, Sealed, Task};

/// Parts for each worker. Several small ones even out tasks of unequal length.
const PARTS_EACH: usize = 4;

pub struct Round {
    tasks: Vec<Sealed<Task>>,
    /// For each part that was handed out, its batches once they are back.
    parts: Vec<Option<Vec<Sealed<Batch>>>>,
    part_length: usize,
}

impl Round {
    pub fn new(tasks: Vec<Sealed<Task>>, workers: usize) -> Self {
        Self { part_length: tasks.len().div_ceil(PARTS_EACH * workers).max(1), tasks, parts: Vec::new() }
    }

    /// The next part to hand out, with its number.
    pub fn take(&mut self) -> Option<(usize, Vec<Sealed<Task>>)> {
        let number = self.parts.len();
        let tasks = self.tasks.chunks(self.part_length).nth(number)?.to_vec();
        self.parts.push(None);
        Some((number, tasks))
    }

    pub fn give_back(&mut self, number: usize, batches: Vec<Sealed<Batch>>) {
        self.parts[number] = Some(batches);
    }

    pub fn is_complete(&self) -> bool {
        self.parts.len() * self.part_length >= self.tasks.len() && self.parts.iter().all(Option::is_some)
    }

    /// The batches, in the order of the tasks.
    pub fn into_batches(self) -> Vec<Sealed<Batch>> {
        self.parts.into_iter().flatten().flatten().collect()
    }
}
