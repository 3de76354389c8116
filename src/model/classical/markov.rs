//! Poisson arrivals and exponential service: M/M/c/K, with Erlang's formulas B and C as its two ends.
//!
//! The weights of the states are kept as logarithms, and each sum of them has a closed form.

use super::{Solution, Station, Waits, outlasts};
use crate::numerics::special::{ln_1m_exp, ln_add, ln_gamma_q, ln_poisson, upper_gamma_fraction};

#[derive(Clone, Copy)]
pub(crate) struct Markov {
    offered: f64,
    servers: f64,
    room: f64,
    load: f64,
    /// The rate at which services end while all servers are busy.
    drain: f64,
    /// The queue whose weight is 1: the longest in overload, and else the empty one.
    anchor: f64,
    /// The logarithm of the weight of the states that admit an arrival.
    ln_open: f64,
}

impl Markov {
    /// `station` must be stable.
    pub(super) fn new(station: &Station) -> Self {
        let Station { servers, room, .. } = *station;
        let (offered, load) = (station.offered(), station.load());
        let anchor = if load > 1.0 { room } else { 0.0 };
        let drain = servers / station.service.mean();
        let chain = Self { offered, servers, room, load, drain, anchor, ln_open: 0.0 };
        // The states with a free server, over the first that has none.
        let ln_free = if offered >= servers + 1.0 {
            (servers * upper_gamma_fraction(servers, offered)).ln()
        } else {
            ln_gamma_q(servers, offered) - ln_poisson(servers, offered)
        };
        Self { ln_open: ln_add(ln_free + chain.ln_weight(0.0), chain.ln_weight_from(0.0)), ..chain }
    }

    /// Of the state in which all servers are busy and `queue` wait.
    fn ln_weight(&self, queue: f64) -> f64 {
        (queue - self.anchor) * self.load.ln()
    }

    /// Of the states in which at least `queue` wait and a place is left.
    fn ln_weight_from(&self, queue: f64) -> f64 {
        let (count, fall) = (self.room - queue, -self.load.ln().abs());
        let largest = self.ln_weight(if self.load > 1.0 { self.room - 1.0 } else { queue });
        largest + if fall == 0.0 { count.ln() } else { ln_1m_exp(count * fall) - ln_1m_exp(fall) }
    }

    fn ln_total(&self) -> f64 {
        ln_add(self.ln_open, self.ln_weight(self.room))
    }

    pub(super) fn solution(self) -> Solution {
        let chance = self.waiting(0.0);
        Solution {
            blocking: (self.ln_weight(self.room) - self.ln_total()).exp(),
            admitted: (self.ln_open - self.ln_total()).exp(),
            mean_wait: if chance > 0.0 { chance * (1.0 + self.mean_ahead()) / self.drain } else { 0.0 },
            waits: Waits::Markov(self),
        }
    }

    /// The mean queue that one who has to wait finds: that of a geometric law, which the room cuts off.
    fn mean_ahead(&self) -> f64 {
        /// Nearer to the load 1 than this, the two terms cancel.
        const NEARLY_EVEN: f64 = 1e-3;
        let (room, rise) = (self.room, self.load.ln());
        if room.is_infinite() {
            self.load / (1.0 - self.load)
        } else if (room * rise).abs() < NEARLY_EVEN {
            (room - 1.0) / 2.0 + rise * (room * room - 1.0) / 12.0
        } else {
            1.0 / (-rise).exp_m1() - room / (-room * rise).exp_m1()
        }
    }

    pub(super) fn waiting(&self, time: f64) -> f64 {
        let ln_tail = |queue: f64| self.ln_weight_from(queue) - self.ln_open;
        if self.room == 0.0 {
            0.0
        } else if self.room.is_infinite() {
            (ln_tail(0.0) - self.drain * (1.0 - self.load) * time).exp()
        } else {
            outlasts(self.drain * time, self.room - 1.0, ln_tail)
        }
    }

    /// The share of the time for which `number` are present, waiting or in service.
    pub(crate) fn share_with(&self, number: f64) -> f64 {
        let queue = number - self.servers;
        let ln_weight = match queue {
            _ if queue > self.room => return 0.0,
            0.0.. => self.ln_weight(queue),
            _ => {
                self.ln_weight(0.0) + ln_poisson(number, self.offered)
                    - ln_poisson(self.servers, self.offered)
            }
        };
        (ln_weight - self.ln_total()).exp()
    }

    /// The least and the greatest number present that are not far rarer than the likeliest.
    pub(crate) fn bulk(&self) -> (f64, f64) {
        const DEVIATIONS: f64 = 4.0;
        const LN_RARE: f64 = 6.0;
        let reach = LN_RARE / self.load.ln().abs();
        let spread = DEVIATIONS * self.offered.min(self.servers).sqrt();
        let full = self.servers + self.room;
        if self.load > 1.0 && reach < self.room {
            return ((full - reach.max(DEVIATIONS)).max(0.0).floor(), full);
        }
        let has_queue = self.offered + spread > self.servers;
        let most = if has_queue { self.servers + reach } else { self.offered + spread };
        ((self.offered.min(self.servers) - spread).max(0.0).floor(), (most + 1.0).ceil().min(full))
    }
}
