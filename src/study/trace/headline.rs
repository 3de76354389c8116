//! What an operator asks of a trace first: its mean, its peak and when that was, and its 95th percentile.

use super::rate::Meter;
use crate::study::kit::clock::span;
use crate::study::kit::*;
use crate::trace::{Clock, Face};
use crate::traffic::Traffic;

/// Transit is billed by the 95th percentile of the means over this many seconds.
const BILLED: f64 = 300.0;
/// With fewer means than this, the highest 5% are less than one of them.
const FEWEST_MEANS: usize = 20;

pub(crate) struct Headline {
    pub(crate) mean: f64,
    pub(crate) peak: f64,
    /// The seconds from the clock's origin at which the first of the highest slots starts.
    peak_time: f64,
    /// The 95th percentile of the mean rates over `window` seconds, unless there are too few of those.
    percentile: f64,
    window: f64,
}

impl Headline {
    pub(crate) fn of(traffic: &Traffic, clock: &Clock, meter: &Meter) -> Self {
        let bytes = &traffic.bytes;
        let highest = (0..bytes.len()).rev().max_by(|&a, &b| bytes[a].total_cmp(&bytes[b])).unwrap_or(0);
        let is_billed = traffic.slot <= BILLED && traffic.length(BILLED) >= FEWEST_MEANS;
        let window = if is_billed { BILLED } else { traffic.slot };
        let mut amounts = traffic.regrouped(window).into_owned();
        let rank = (95 * amounts.len()).div_ceil(100) - 1;
        let amount = if amounts.len() < FEWEST_MEANS {
            f64::NAN
        } else {
            *amounts.select_nth_unstable_by(rank, f64::total_cmp).1
        };
        Self {
            mean: meter.rate(traffic.mean_rate / units::BITS_PER_BYTE),
            peak: meter.rate(bytes[highest] / traffic.slot),
            peak_time: clock.since_origin(highest as f64 * traffic.slot),
            percentile: meter.rate(amount / window),
            window,
        }
    }

    /// The percentile, if it is the one that is billed.
    pub(crate) fn billed(&self) -> Option<f64> {
        Some(self.percentile).filter(|rate| self.window == BILLED && !rate.is_nan())
    }

    /// What the percentile is of.
    fn means(&self) -> String {
        if self.window == BILLED {
            "five-minute means".into()
        } else {
            format!("{} means", span(self.window))
        }
    }

    pub(crate) fn add_to(&self, report: &mut Report, traffic: &Traffic, meter: &Meter) {
        meter.label(report.add_scalar("mean_rate", "Mean rate", self.mean));
        meter.label(report.add_scalar(
            "peak_rate",
            &format!("Peak rate over {}", span(traffic.slot)),
            self.peak,
        ));
        report.add_scalar("peak_to_mean", "Peak ÷ mean", self.peak / self.mean).digits(3);
        meter.label(report.add_scalar(
            "p95_rate",
            &format!("95th percentile of {}", self.means()),
            self.percentile,
        ));
        report.add_scalar("duration", "Length", traffic.duration()).of(Dimension::Time);
        report.add_scalar("slot", "Time slot", traffic.slot).of(Dimension::Time);
        report.add_scalar("peak_time", "Peak's time from the start", self.peak_time).of(Dimension::Time);
        let window = if self.percentile.is_nan() { f64::NAN } else { self.window };
        report.add_scalar("p95_window", "That percentile is of means over", window).of(Dimension::Time);
        if traffic.slot > BILLED {
            report.note("The slots are longer than five minutes, so the 95th percentile as it is billed is likely to be higher.");
        } else if self.window != BILLED {
            let least = span(BILLED * FEWEST_MEANS as f64);
            report.note(format!(
                "The 95th percentile as it is billed, of five-minute means, needs a trace of {least} or more."
            ));
        }
    }

    /// The finding's first sentences, after their subject.
    pub(crate) fn words(&self, traffic: &Traffic, clock: &Clock, meter: &Meter) -> String {
        let (mean, peak, ratio) =
            (meter.show(self.mean), meter.show(self.peak), text::number(self.peak / self.mean, 3));
        let shown = clock.origin + self.peak_time;
        let of_day = text::time_of_day(shown, traffic.slot);
        let when = match &clock.face {
            Face::Elapsed if shown == 0.0 => "at its start".into(),
            Face::Elapsed => format!("{} in", span(shown)),
            Face::TimeOfDay => format!("at {of_day}"),
            Face::Calendar(zone) => {
                format!("at {} on {}", format!("{of_day} {zone}").trim_end(), text::date(shown).0)
            }
        };
        let (length, slot) = (span(traffic.duration()), span(traffic.slot));
        let percentile = match self.percentile {
            rate if rate.is_nan() => String::new(),
            rate => format!(" The 95th percentile of its {} is {}.", self.means(), meter.show(rate)),
        };
        format!(
            "averages {mean} for {length} and peaks at {peak} over {slot}, {ratio} times the mean, {when}.{percentile}"
        )
    }
}
