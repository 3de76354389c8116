//! A link with a buffer for each class, which it serves by priority or by deficit round robin.

use std::collections::VecDeque;

use super::drain::Drain;
use super::path::{Room, Watch};
use crate::traffic::Packet;

#[derive(Default)]
struct Queue {
    packets: VecDeque<Packet>,
    bytes: f64,
    /// In round robin: the bytes that a turn adds, and those that it may still send.
    quantum: f64,
    credit: f64,
}

impl Queue {
    /// The credit that its first packet still lacks.
    fn lack(&self) -> f64 {
        self.packets.front().map_or(0.0, |packet| packet.size - self.credit)
    }
}

pub(super) struct Scheduler {
    line: Drain,
    room: Room,
    /// Its place on the path.
    place: usize,
    queues: Vec<Queue>,
    /// The classes that have packets waiting, the next to be served first.
    backlogged: VecDeque<usize>,
    takes_turns: bool,
    /// Whether the first of those has had the quantum of its present turn.
    is_in_turn: bool,
}

impl Scheduler {
    /// It serves by priority, unless there are `quanta` for the classes.
    pub(super) fn new(rate: f64, room: Room, place: usize, classes: usize, quanta: Option<&[f64]>) -> Self {
        let queue =
            |class: usize| Queue { quantum: quanta.map_or(0.0, |all| all[class]), ..Queue::default() };
        Self {
            line: Drain::new(rate),
            room,
            place,
            queues: (0..classes).map(queue).collect(),
            backlogged: VecDeque::new(),
            takes_turns: quanta.is_some(),
            is_in_turn: false,
        }
    }

    fn held(&self) -> f64 {
        self.backlogged.iter().map(|class| self.queues[*class].bytes).sum()
    }

    /// Starts to send the packets whose turn comes by `time`, and tells whether the line is idle then.
    pub(super) fn advance(&mut self, time: f64, watch: &mut impl Watch) -> bool {
        let sent = self.line.gone_by(time);
        while sent >= self.line.bytes {
            let Some(packet) = self.next() else { return true };
            watch.level(self.place, self.line.time_of(self.line.bytes), self.held());
            self.send(&packet, watch);
        }
        false
    }

    /// Takes a packet that reaches the link at `time`, and tells whether there was room for it.
    pub(super) fn admits(&mut self, time: f64, packet: &Packet, watch: &mut impl Watch) -> bool {
        if self.advance(time, watch) {
            self.line.restart(time);
            self.send(packet, watch);
            return true;
        }
        let queue = &mut self.queues[packet.class];
        if !self.room.holds(queue.bytes + packet.size, queue.packets.len() + 1) {
            return false;
        }
        if queue.packets.is_empty() {
            let is_ahead = |other: &usize| self.takes_turns || *other < packet.class;
            self.backlogged.insert(self.backlogged.partition_point(is_ahead), packet.class);
        }
        queue.packets.push_back(*packet);
        queue.bytes += packet.size;
        watch.level(self.place, time, self.held());
        true
    }

    fn send(&mut self, packet: &Packet, watch: &mut impl Watch) {
        self.line.bytes += packet.size;
        watch.delivered(packet, self.line.time_of(self.line.bytes));
    }

    /// Takes out the packet that is served next.
    fn next(&mut self) -> Option<Packet> {
        if self.takes_turns {
            self.find_turn()?;
        }
        let queue = &mut self.queues[*self.backlogged.front()?];
        let packet = queue.packets.pop_front()?;
        queue.bytes -= packet.size;
        queue.credit -= packet.size;
        if queue.packets.is_empty() {
            (queue.bytes, queue.credit, self.is_in_turn) = (0.0, 0.0, false);
            self.backlogged.pop_front();
        }
        Some(packet)
    }

    /// Passes the turn on until the first class has the credit for its first packet.
    fn find_turn(&mut self) -> Option<()> {
        for turns in 1.. {
            let queue = &mut self.queues[*self.backlogged.front()?];
            if !std::mem::replace(&mut self.is_in_turn, true) {
                queue.credit += queue.quantum;
            }
            if queue.lack() <= 0.0 {
                break;
            }
            self.backlogged.rotate_left(1);
            self.is_in_turn = false;
            if turns % self.backlogged.len() == 0 {
                self.skip_idle_rounds();
            }
        }
        Some(())
    }

    /// Gives out at once the quanta of the rounds in which no class could send. A quantum may be far below a packet.
    fn skip_idle_rounds(&mut self) {
        let rounds = |class: &usize| (self.queues[*class].lack() / self.queues[*class].quantum).ceil();
        let needed = self.backlogged.iter().map(rounds).fold(f64::INFINITY, f64::min);
        // Among very many rounds, a float cannot tell the last from the one before.
        let idle = if needed < 1e12 { (needed - 1.0).max(0.0) } else { needed };
        for class in &self.backlogged {
            let queue = &mut self.queues[*class];
            queue.credit += idle * queue.quantum;
        }
    }
}
