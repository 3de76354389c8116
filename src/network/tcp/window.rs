//! The congestion window: how Reno and Cubic grow it, and how they cut it.

/// No cut but that of a timeout leaves fewer packets (RFC 5681, equation 4).
const LEAST_AFTER_CUT: f64 = 2.0;
/// Cubic's C, in packets per second cubed (RFC 9438, section 5.1).
const CUBIC_SCALE: f64 = 0.4;
/// The most that Cubic's window is multiplied by in one round trip (RFC 9438, section 4.2).
const FASTEST_GROWTH: f64 = 1.5;

/// A rule of congestion control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Algorithm {
    Reno,
    Cubic,
}

impl Algorithm {
    /// The share of its window that a flow keeps when it meets loss: β.
    pub(crate) fn kept(self) -> f64 {
        match self {
            Self::Reno => 0.5,
            Self::Cubic => 0.7,
        }
    }

    /// The packets that a window gains in each round trip while it grows in a straight line. Cubic's α gives it
    /// Reno's mean window at the same loss (RFC 9438, section 4.3).
    fn gain(self) -> f64 {
        3.0 * (1.0 - self.kept()) / (1.0 + self.kept())
    }

    /// About the seconds from one cut of a window of `size` packets to the next, with a round trip of so many seconds.
    pub(super) fn tooth(self, size: f64, round_trip: f64) -> f64 {
        let lost = (1.0 - self.kept()) * size;
        let straight = lost / self.gain() * round_trip;
        match self {
            Self::Reno => straight,
            // After fast convergence the curve runs past its plateau, which takes about half as long again.
            Self::Cubic => straight.min(1.5 * libm::cbrt(lost / CUBIC_SCALE)),
        }
    }
}

/// Cubic's curve since the last cut (RFC 9438, section 4.2).
#[derive(Clone, Copy)]
struct Curve {
    /// The second at which it is flat: its start and K.
    flat_at: f64,
    /// The window that Reno would have: W_est.
    like_reno: f64,
}

/// Sizes are in packets, of which Reno's are whole. Times are in seconds.
#[derive(Clone)]
pub(super) struct Window {
    algorithm: Algorithm,
    pub(super) size: f64,
    /// Slow start doubles the window in each round trip up to here.
    threshold: f64,
    /// Reno's count of the ACKs towards its next packet.
    acks: f64,
    /// Cubic's window before the last cut, and the one at which its curve is flat: cwnd_prior and W_max.
    before_cut: f64,
    plateau: f64,
    curve: Option<Curve>,
}

impl Window {
    pub(super) fn new(algorithm: Algorithm, size: f64, threshold: f64) -> Self {
        Self { algorithm, size, threshold, acks: 0.0, before_cut: 0.0, plateau: 0.0, curve: None }
    }

    /// Takes an ACK of new data at `time`.
    #[inline]
    pub(super) fn grow(&mut self, time: f64, round_trip: f64) {
        match self.algorithm {
            _ if self.size < self.threshold => self.size += 1.0,
            Algorithm::Reno => {
                self.acks += 1.0;
                if self.acks >= self.size {
                    self.acks = 0.0;
                    self.size += 1.0;
                }
            }
            Algorithm::Cubic => self.follow_curve(time, round_trip),
        }
    }

    /// RFC 9438, sections 4.2 to 4.5.
    #[inline]
    fn follow_curve(&mut self, time: f64, round_trip: f64) {
        let curve = self.curve.get_or_insert_with(|| {
            self.plateau = self.plateau.max(self.size);
            let flat_at = time + libm::cbrt((self.plateau - self.size) / CUBIC_SCALE);
            Curve { flat_at, like_reno: self.size }
        });
        let per_ack = self.size.recip();
        let gain = if curve.like_reno < self.before_cut { Algorithm::Cubic.gain() } else { 1.0 };
        curve.like_reno += gain * per_ack;
        let cubic = |from_flat: f64| self.plateau + CUBIC_SCALE * from_flat * from_flat * from_flat;
        if cubic(time - curve.flat_at) < curve.like_reno {
            self.size = if curve.like_reno > self.size { curve.like_reno } else { self.size };
        } else {
            let target =
                cubic(time + round_trip - curve.flat_at).clamp(self.size, FASTEST_GROWTH * self.size);
            self.size += (target - self.size) * per_ack;
        }
    }

    /// Answers a loss that later ACKs have shown.
    pub(super) fn cut(&mut self) {
        let kept = self.algorithm.kept();
        // Fast convergence: a flow that is cut short of its last plateau leaves room for others (RFC 9438, 4.7).
        self.plateau = if self.size < self.plateau { self.size * (1.0 + kept) / 2.0 } else { self.size };
        self.before_cut = self.size;
        let left =
            if self.algorithm == Algorithm::Reno { (kept * self.size).floor() } else { kept * self.size };
        self.threshold = left.max(LEAST_AFTER_CUT);
        self.size = self.threshold;
        self.acks = 0.0;
        self.curve = None;
    }

    /// Answers a timeout. One that `repeats` for the same packet leaves the threshold (RFC 5681, section 3.1).
    pub(super) fn collapse(&mut self, repeats: bool) {
        if !repeats {
            self.cut();
        }
        // The next curve is flat where it starts (RFC 9438, section 4.8).
        self.plateau = 0.0;
        self.curve = None;
        self.size = 1.0;
    }
}
