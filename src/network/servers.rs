//! Like servers that take requests in the order of their arrival, with some places to wait in.
//!
//! Times are whole nanoseconds, so a tie is one however long the log is. A departure comes before an arrival at the
//! same instant.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::delays::Delays;

pub(crate) struct Servers {
    count: usize,
    room: usize,
    /// When each server that has been needed will be free of all that it has been given.
    ends: BinaryHeap<Reverse<i64>>,
    /// When each of the waiting requests will start.
    starts: VecDeque<i64>,
    /// The rising waits that are counted against, and how many requests exceed just so many of them.
    thresholds: Vec<i64>,
    exceeding: Vec<u64>,
    waits: Delays,
    served: Served,
}

/// What became of the requests.
#[derive(Default)]
pub(crate) struct Served {
    pub(crate) admitted: u64,
    pub(crate) refused: u64,
    /// For each threshold, the requests that waited for longer.
    pub(crate) late: Vec<u64>,
    /// The sums of the waits and of the services of those that were admitted.
    pub(crate) waited: f64,
    pub(crate) worked: f64,
    pub(crate) longest_wait: i64,
    /// The 99th percentile of the waits, which may be up to 0.1% too long.
    pub(crate) wait_p99: f64,
    /// Rising waits above 0, each with the number of those that are no longer.
    pub(crate) waits: Vec<(f64, u64)>,
    pub(crate) longest_queue: usize,
    /// When the last request ended. It is `i64::MAX` if that is past the range of times.
    pub(crate) end: i64,
    /// What happened over time, if that was asked for.
    pub(crate) course: Option<Course>,
}

/// The requests of each of some like bins of time.
#[derive(Clone)]
pub(crate) struct Course {
    pub(crate) start: i64,
    pub(crate) width: i64,
    pub(crate) arrived: Vec<f64>,
    pub(crate) refused: Vec<f64>,
    /// The most that waited at once. It has the bins that have begun.
    pub(crate) queue: Vec<f64>,
}

impl Course {
    /// At most `bins` bins that cover the times `from` to `to`.
    pub(crate) fn new(from: i64, to: i64, bins: i64) -> Self {
        let width = (to - from) / bins + 1;
        let empty = vec![0.0; ((to - from) / width + 1) as usize];
        Self { start: from, width, arrived: empty.clone(), refused: empty, queue: Vec::new() }
    }

    /// Begins the bins that start by `time`, each with the requests that still wait then.
    #[inline]
    fn advance(&mut self, time: i64, starts: &VecDeque<i64>) {
        while self.queue.len() < self.arrived.len() {
            let begin = self.start + self.width * self.queue.len() as i64;
            if begin > time {
                break;
            }
            self.queue.push((starts.len() - starts.partition_point(|start| *start <= begin)) as f64);
        }
    }

    /// Takes a request of the latest bin or of none, after which `queue` wait.
    #[inline]
    fn add(&mut self, time: i64, is_admitted: bool, queue: usize) {
        let begun = self.queue.len();
        if begun > 0 && time < self.start + self.width * begun as i64 {
            self.arrived[begun - 1] += 1.0;
            self.refused[begun - 1] += f64::from(!is_admitted);
            self.queue[begun - 1] = self.queue[begun - 1].max(queue as f64);
        }
    }
}

impl Servers {
    /// `count` idle servers with `room` places, which may be infinite. The `thresholds` must not fall.
    pub(crate) fn new(count: f64, room: f64, thresholds: Vec<i64>, course: Option<Course>) -> Self {
        Self {
            count: count as usize,
            room: room as usize,
            ends: BinaryHeap::new(),
            starts: VecDeque::new(),
            exceeding: vec![0; thresholds.len() + 1],
            thresholds,
            waits: Delays::default(),
            served: Served { course, ..Served::default() },
        }
    }

    /// Takes a request that comes at `time`, which is no earlier than the last, and needs a server for `service`.
    #[inline]
    pub(crate) fn offer(&mut self, time: i64, service: i64) {
        if let Some(course) = &mut self.served.course {
            course.advance(time, &self.starts);
        }
        while self.starts.front().is_some_and(|start| *start <= time) {
            self.starts.pop_front();
        }
        let start = self.assign(time, service);
        match start {
            Some(start) => self.admit(start - time, start, service),
            None => self.served.refused += 1,
        }
        if let Some(course) = &mut self.served.course {
            course.add(time, start.is_some(), self.starts.len());
        }
    }

    /// Gives the request to the server that is free first, and tells when it starts, unless there is no place for it.
    #[inline]
    fn assign(&mut self, time: i64, service: i64) -> Option<i64> {
        let first_free = self.ends.peek().map_or(i64::MAX, |end| end.0);
        if first_free > time && self.ends.len() < self.count {
            self.ends.push(Reverse(time.saturating_add(service)));
            return Some(time);
        }
        if first_free > time && self.starts.len() >= self.room {
            return None;
        }
        let start = first_free.max(time);
        *self.ends.peek_mut()? = Reverse(start.saturating_add(service));
        Some(start)
    }

    #[inline]
    fn admit(&mut self, wait: i64, start: i64, service: i64) {
        let served = &mut self.served;
        served.admitted += 1;
        served.worked += service as f64;
        if wait > 0 {
            self.starts.push_back(start);
            served.waited += wait as f64;
            served.longest_wait = served.longest_wait.max(wait);
            served.longest_queue = served.longest_queue.max(self.starts.len());
            self.exceeding[self.thresholds.partition_point(|threshold| *threshold < wait)] += 1;
            self.waits.add(wait as f64);
        }
    }

    /// Lets all requests end.
    pub(crate) fn finish(self) -> Served {
        let mut served = self.served;
        if let Some(course) = &mut served.course {
            course.advance(i64::MAX, &self.starts);
        }
        let waiters: u64 = self.exceeding.iter().sum();
        let mut left = waiters;
        let longer = |count: &u64| {
            left -= count;
            left
        };
        served.late = self.exceeding[..self.thresholds.len()].iter().map(longer).collect();
        let rank = (99 * served.admitted).div_ceil(100).saturating_sub(served.admitted - waiters);
        served.waits = self.waits.steps();
        let step = served.waits.iter().copied().find(|(_, so_far)| *so_far >= rank);
        served.wait_p99 = step.filter(|_| rank > 0).map_or(0.0, |(wait, _)| wait);
        served.end = self.ends.iter().map(|end| end.0).max().unwrap_or(0);
        served
    }
}
