//! One sender's record of its packets: what to send next, what is lost (RFC 6675), and when to time out (RFC 6298).

use std::collections::VecDeque;

use super::window::Window;
use crate::traffic::NANOSECONDS;

/// A packet counts as lost once so many later ones have arrived.
const LATER_ONES: usize = 3;
/// The least that a timeout adds to the smoothed round trip, as in Linux, and the longest timeout.
const LEAST_MARGIN: f64 = 0.2 * NANOSECONDS;
const LONGEST_TIMEOUT: f64 = 60.0 * NANOSECONDS;

/// What a sender knows of a packet that it has sent.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Known {
    OnItsWay,
    Lost,
    SentAgain,
    Arrived,
}

/// A mending of losses lasts until all that was sent before it began has arrived.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Open,
    FastRecovery { until: u32 },
    AfterTimeout { until: u32 },
}

/// Packets are numbered from 0, and times are nanoseconds.
pub(super) struct Sender {
    pub(super) window: Window,
    /// How many packets it has to send in all.
    pub(super) packets: u32,
    /// When it times out, which is never while nothing is unacknowledged.
    pub(super) deadline: f64,
    /// The first packet that has not arrived, and what is known of it and of each that was sent after it.
    first: u32,
    board: VecDeque<Known>,
    /// How many packets are taken to be in the network, how many wait to be sent again, and how many were lost and
    /// have not arrived since.
    in_flight: u32,
    lost: u32,
    holes: u32,
    /// The highest packets that have arrived out of order, falling.
    highest: [u32; LATER_ONES],
    /// The searches for packets that are lost, and for those to send again, have come this far.
    judged: u32,
    resent: u32,
    phase: Phase,
    /// Whether the next packet that is lost goes out whatever the window says.
    owes_fast_retransmit: bool,
    smoothed_trip: f64,
    deviation: f64,
    /// What the timeout is multiplied by. It doubles with each in a row.
    backoff: f64,
}

impl Sender {
    /// A sender whose handshake has taken `round_trip`.
    pub(super) fn new(window: Window, packets: u32, round_trip: f64) -> Self {
        Self {
            window,
            packets,
            deadline: f64::INFINITY,
            first: 0,
            board: VecDeque::new(),
            in_flight: 0,
            lost: 0,
            holes: 0,
            highest: [0; LATER_ONES],
            judged: 0,
            resent: 0,
            phase: Phase::Open,
            owes_fast_retransmit: false,
            smoothed_trip: round_trip,
            deviation: round_trip / 2.0,
            backoff: 1.0,
        }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.first == self.packets
    }

    /// The first packet that has never been sent.
    #[inline]
    fn end(&self) -> u32 {
        self.first + self.board.len() as u32
    }

    #[inline]
    fn restart_timer(&mut self, time: f64) {
        let margin = if 4.0 * self.deviation > LEAST_MARGIN { 4.0 * self.deviation } else { LEAST_MARGIN };
        let timeout = self.smoothed_trip + margin;
        // The cap is on the doubling alone, so a round trip of over a minute does not time out for ever.
        let backed_off = if self.backoff > 1.0 {
            (self.backoff * timeout).min(LONGEST_TIMEOUT).max(timeout)
        } else {
            timeout
        };
        self.deadline = if self.board.is_empty() { f64::INFINITY } else { time + backed_off };
    }

    /// The number of the packet that goes out at `time`, if one may.
    #[inline]
    pub(super) fn send(&mut self, time: f64) -> Option<u32> {
        let has_room = f64::from(self.in_flight + 1) <= self.window.size;
        let number = if self.lost > 0 && (has_room || self.owes_fast_retransmit) {
            self.take_lost()
        } else if has_room && self.end() < self.packets {
            self.board.push_back(Known::OnItsWay);
            self.end() - 1
        } else {
            return None;
        };
        self.in_flight += 1;
        if number == self.first {
            self.restart_timer(time);
        }
        Some(number)
    }

    fn take_lost(&mut self) -> u32 {
        let mut place = self.resent.saturating_sub(self.first) as usize;
        while self.board[place] != Known::Lost {
            place += 1;
        }
        self.board[place] = Known::SentAgain;
        self.lost -= 1;
        self.owes_fast_retransmit = false;
        self.resent = self.first + place as u32;
        self.resent
    }

    /// Takes at `time` the ACK of the packet `number`, which was sent at `sent`. Tells whether that is news.
    #[inline]
    pub(super) fn acknowledge(&mut self, time: f64, number: u32, sent: f64) -> bool {
        let error = time - sent - self.smoothed_trip;
        self.deviation += (error.abs() - self.deviation) / 4.0;
        self.smoothed_trip += error / 8.0;

        let Some(place) = number.checked_sub(self.first) else { return false };
        match std::mem::replace(&mut self.board[place as usize], Known::Arrived) {
            Known::Arrived => return false,
            Known::OnItsWay => self.in_flight -= 1,
            Known::Lost => (self.lost, self.holes) = (self.lost - 1, self.holes - 1),
            Known::SentAgain => (self.in_flight, self.holes) = (self.in_flight - 1, self.holes - 1),
        }
        if place == 0 {
            self.advance(time);
        } else {
            self.find_losses(number);
        }
        if self.holes > 0 && self.phase == Phase::Open {
            self.window.cut();
            self.phase = Phase::FastRecovery { until: self.end() };
            self.owes_fast_retransmit = self.lost > 0;
        }
        true
    }

    /// Moves on from the first packet, which has arrived.
    #[inline]
    fn advance(&mut self, time: f64) {
        while self.board.front() == Some(&Known::Arrived) {
            self.board.pop_front();
            self.first += 1;
        }
        self.backoff = 1.0;
        self.restart_timer(time);
        if !matches!(self.phase, Phase::FastRecovery { .. }) {
            self.window.grow(time * NANOSECONDS.recip(), self.smoothed_trip * NANOSECONDS.recip());
        }
        if let Phase::FastRecovery { until } | Phase::AfterTimeout { until } = self.phase
            && self.first >= until
        {
            self.phase = Phase::Open;
        }
    }

    /// Marks the packets that are lost now that `number` has arrived out of order. One that was sent again is left to
    /// the timeout.
    fn find_losses(&mut self, number: u32) {
        let mut carried = number;
        for high in &mut self.highest {
            (*high, carried) = (carried.max(*high), carried.min(*high));
        }
        let passed = self.highest[LATER_ONES - 1];
        for number in self.judged.max(self.first)..passed {
            let known = &mut self.board[(number - self.first) as usize];
            if *known == Known::OnItsWay {
                *known = Known::Lost;
                self.in_flight -= 1;
                self.lost += 1;
                self.holes += 1;
            }
        }
        self.judged = passed;
    }

    /// Gives up on all that has not arrived, and starts again from one packet.
    pub(super) fn time_out(&mut self) {
        self.window.collapse(self.backoff > 1.0);
        self.backoff = (2.0 * self.backoff).min(LONGEST_TIMEOUT / LEAST_MARGIN);
        self.lost = 0;
        for known in self.board.iter_mut().filter(|known| **known != Known::Arrived) {
            *known = Known::Lost;
            self.lost += 1;
        }
        self.holes = self.lost;
        self.in_flight = 0;
        self.resent = self.first;
        self.phase = Phase::AfterTimeout { until: self.end() };
    }
}
