//! Closed forms for TCP at a drop-tail buffer: the sawtooth of one flow, and the rules of thumb.
//!
//! Amounts are in packets. `product` is the bandwidth-delay product P, and `buffer` is B.

/// One Reno flow, whose window climbs by a packet in each round trip to W = P + B + 1, loses one packet, and halves.
#[derive(Clone, Copy)]
pub(crate) struct Sawtooth {
    pub(crate) product: f64,
    pub(crate) buffer: f64,
}

impl Sawtooth {
    fn top(self) -> f64 {
        self.product + self.buffer + 1.0
    }

    /// The packets of one tooth: the sum of the windows from W/2 to W.
    fn packets(self) -> f64 {
        3.0 * self.top().powi(2) / 8.0
    }

    /// The share of the time that the link is busy. It idles only while the window is under P.
    pub(crate) fn utilisation(self) -> f64 {
        let ratio = (self.buffer / self.product).min(1.0);
        3.0 * (1.0 + ratio).powi(2) / (4.0 * (1.0 + ratio + ratio * ratio))
    }

    /// The share of the packets that is dropped.
    pub(crate) fn loss(self) -> f64 {
        self.packets().recip().min(1.0)
    }

    /// The mean wait, in packet times. Each packet of a window w waits for the w − P that the path does not hold.
    pub(crate) fn wait(self) -> f64 {
        let (top, from) = (self.top(), self.product.max(self.top() / 2.0));
        let waits = (top.powi(3) - from.powi(3)) / 3.0 - self.product * (top.powi(2) - from.powi(2)) / 2.0;
        waits / self.packets()
    }
}

/// The least buffer with which one flow never leaves the link idle, if a cut leaves it the share `kept` of its window.
/// For Reno that is the product itself (Villamizar and Song 1994).
pub(crate) fn buffer_for_one(product: f64, kept: f64) -> f64 {
    product * (1.0 - kept) / kept
}

/// The buffer for so many `flows` whose teeth are out of step (Appenzeller, Keslassy and McKeown 2004).
pub(crate) fn buffer_for_many(product: f64, flows: f64) -> f64 {
    product / flows.sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;

    /// Walks through one tooth, a round trip at a time.
    #[test]
    fn the_forms_are_the_sums_over_one_tooth() {
        for (product, buffer) in [(20_000, 1), (20_000, 4_999), (20_000, 19_999), (10_000, 49_999)] {
            let top = product + buffer + 1;
            let windows = || (top / 2..top).map(|window| f64::from(window) + 0.5);
            let (product, packets) = (f64::from(product), windows().sum::<f64>());
            let time: f64 = windows().map(|window| window.max(product)).sum();
            let waits: f64 = windows().map(|window| window * (window - product).max(0.0)).sum();
            let sawtooth = Sawtooth { product, buffer: buffer.into() };
            assert_close(sawtooth.utilisation(), packets / time, 1e-4);
            assert_close(sawtooth.loss(), 1.0 / packets, 1e-9);
            assert_close(sawtooth.wait(), waits / packets, 1e-4);
        }
    }
}
