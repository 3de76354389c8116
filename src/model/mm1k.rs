//! The M/M/1/K queue, which is what a calculator that assumes Poisson arrivals works out.

use crate::numerics::special::ln_gamma_q;

/// The formulas are 0 / 0 at a load of 1, so the logarithm of the load is kept this far from 0.
const NEAREST: f64 = 1e-7;
/// More places than this are taken as so many.
const MOST_PLACES: f64 = 1e7;

#[derive(Clone, Copy)]
pub(crate) struct Queue {
    ln_load: f64,
    /// K: the places to wait in, and the one of the packet that is being sent. The formulas also take a fraction,
    /// as a buffer in bytes gives.
    places: f64,
}

impl Queue {
    pub(crate) fn new(load: f64, waiting_places: f64) -> Self {
        let ln_load = load.ln();
        Self {
            ln_load: ln_load.abs().max(NEAREST).copysign(ln_load),
            places: (waiting_places + 1.0).min(MOST_PLACES),
        }
    }

    /// The share of arrivals that find it full: (1 − ρ) ρᴷ / (1 − ρᴷ⁺¹).
    pub(crate) fn loss(self) -> f64 {
        let falling = -self.ln_load.abs();
        falling.exp_m1() / ((self.places + 1.0) * falling).exp_m1()
            * (self.places * self.ln_load.min(0.0)).exp()
    }

    /// The share of admitted packets that stay for longer than `time` mean times of service. One that finds n others
    /// stays for n + 1 exponential times, and the sum over n is two incomplete gamma functions.
    pub(crate) fn delay_tail(self, time: f64) -> f64 {
        if time <= 0.0 {
            return 1.0;
        }
        let (load, ln_full) = (self.ln_load.exp(), self.places * self.ln_load);
        let unlimited = time * (load - 1.0) + ln_gamma_q(self.places, load * time);
        let cut_off = ln_full + ln_gamma_q(self.places, time);
        let scale = ln_full.max(0.0);
        (((unlimited - scale).exp() - (cut_off - scale).exp()) / ((-scale).exp() - (ln_full - scale).exp()))
            .clamp(0.0, 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_places_give_the_sums_written_out() {
        for load in [0.3, 1.0, 4.0] {
            let queue = Queue::new(load, 1.0);
            assert!((queue.loss() / (load * load / (1.0 + load + load * load)) - 1.0).abs() < 1e-6);
            for time in [0.5_f64, 3.0, 12.0] {
                let tail = (-time).exp() * (1.0 + load * (1.0 + time)) / (1.0 + load);
                assert!((queue.delay_tail(time) / tail - 1.0).abs() < 1e-5, "{load} {time}");
            }
        }
    }

    #[test]
    fn an_unlimited_buffer_gives_the_exponential_tail_and_loses_only_the_overload() {
        assert!((Queue::new(0.8, f64::INFINITY).delay_tail(10.0) - (-2.0_f64).exp()).abs() < 1e-12);
        assert_eq!(Queue::new(0.8, f64::INFINITY).loss(), 0.0);
        assert!((Queue::new(2.0, f64::INFINITY).loss() - 0.5).abs() < 1e-12);
    }
}
