//! Charts of a trace's correlations, with the models fitted to them.

use super::memory::{Correlations, show};
use super::rate::scale_axis;
use crate::study::kit::*;
use crate::trace::estimate::{Interval, Level, Octave, Window, is_hurst};
use crate::trace::fit::seen_in_trace;

impl Correlations {
    /// The charts that the trace has enough points for.
    pub(crate) fn charts(&self) -> impl Iterator<Item = Chart> {
        [self.variance_chart(), self.correlation_chart(), self.wavelet_chart(), self.hurst_chart()]
            .into_iter()
            .flatten()
    }

    fn times(&self, slots: impl Iterator<Item = usize>) -> Vec<f64> {
        slots.map(|slots| slots as f64 * self.slot).collect()
    }

    /// The label of the fitted noise, and a mark where it starts to hold.
    fn fitted(&self, chart: &mut Chart, level: Level) -> String {
        if level.slots > 1 {
            chart.marks.push(Mark::Vertical(level.slots as f64 * self.slot, "fit starts".into()));
        }
        format!("fractional noise, H = {}", show(level.whittle.hurst).0)
    }

    fn variance_chart(&self) -> Option<Chart> {
        let first = self.windows[0].variance;
        if self.windows.len() < 3 || first == 0.0 {
            return None;
        }
        let x = self.times(self.windows.iter().map(|window| window.slots));
        let measured: Vec<f64> =
            self.windows.iter().map(|window| above_rounding(window.variance, first)).collect();
        let model = |label: &str, role, variance: &dyn Fn(f64) -> f64| {
            let seen = |window: &Window| seen_in_trace(variance, window.slots as f64, self.length as f64);
            Series::new(label, role, &x, &self.windows.iter().map(seen).collect::<Vec<_>>())
        };
        let mut chart =
            Chart::new("variance", "Variance", scale_axis(), Axis::log("Variance of the rate ÷ mean²"));
        chart.series.push(Series::new("measured", Role::Measured, &x, &measured));
        if let Some(level) = self.fgn() {
            let (label, power) = (self.fitted(&mut chart, level), 2.0 * level.whittle.hurst.value - 2.0);
            let noise = model(&label, Role::Exact, &|n| level.slot_variance() * n.powf(power));
            chart.series.push(noise.named("fitted").colour(1));
        }
        if let Some(fit) = &self.autoregressive {
            let terms = model("fitted correlations", Role::Asymptote, &|n| fit.variance(n));
            chart.series.push(terms.named("autoregressive terms").colour(2));
        }
        Some(chart.with(model("independent slots", Role::Reference, &|n| first / n).colour(3)))
    }

    fn correlation_chart(&self) -> Option<Chart> {
        let (longest, cycle) = (self.correlation.len() / 8, self.period.map_or(1, |slots| slots / self.lag));
        // Far out, a point is the mean of a stretch of lags, in whole multiples of `unit`.
        let series = |label: &str, unit: usize, end: usize| {
            let (mut lags, mut means, mut start) = (Vec::new(), Vec::new(), 1);
            while start <= end {
                let stretch = &self.correlation[start..][..(start / 100).max(1).next_multiple_of(unit)];
                lags.push((start as f64 + 0.5 * (stretch.len() - 1) as f64) * self.lag as f64 * self.slot);
                means.push(stretch.iter().sum::<f64>() / stretch.len() as f64);
                start += stretch.len();
            }
            Series::new(label, Role::Exact, &lags, &means)
        };
        let y = match self.lag {
            1 => "Autocorrelation".into(),
            slots => format!("Autocorrelation of {} averages", self.span(slots)),
        };
        let mut chart = Chart::new(
            "correlation",
            "Correlation",
            Axis::log("Time apart").of(Dimension::Time),
            Axis::linear(&y),
        );
        chart.marks.push(Mark::Horizontal(0.0, String::new()));
        chart.marks.extend(self.period.map(|slots| Mark::Vertical(slots as f64 * self.slot, "cycle".into())));
        chart.series = if cycle > 1 && longest > 8 * cycle {
            vec![series("each lag", 1, 4 * cycle), series("mean over a cycle", cycle, longest)]
        } else {
            vec![series("measured", 1, longest)]
        };
        (longest >= 3).then_some(chart)
    }

    fn wavelet_chart(&self) -> Option<Chart> {
        if self.octaves.len() < 3 {
            return None;
        }
        let x = self.times(self.octaves.iter().map(|octave| octave.slots));
        let each = |value: &dyn Fn(&Octave) -> f64| -> Vec<f64> {
            self.octaves
                .iter()
                .map(|octave| above_rounding(value(octave), self.windows[0].variance))
                .collect()
        };
        let measured = Series::new("measured", Role::Measured, &x, &each(&|octave| octave.energy))
            .band(&each(&|octave| octave.interval().0), &each(&|octave| octave.interval().1));
        let mut chart = Chart::new(
            "wavelet",
            "Wavelets",
            scale_axis(),
            Axis::log("Strength of the swings (wavelet energy ÷ mean²)"),
        )
        .with(measured);
        if let Some(level) = self.fgn() {
            let energy = |octave: &Octave| Octave::of_fgn(level.whittle.hurst.value, octave.slots as f64);
            let label = self.fitted(&mut chart, level);
            chart.series.push(
                Series::new(label, Role::Exact, &x, &each(&|octave| level.slot_variance() * energy(octave)))
                    .named("fitted"),
            );
        }
        Some(chart)
    }

    /// Whittle's estimate against the time scale that it starts from.
    fn hurst_chart(&self) -> Option<Chart> {
        let levels = &self.memory.as_ref().ok()?.levels;
        let x = Axis::log("Shortest time scale used").of(Dimension::Time);
        let mut chart = Chart::new(
            "hurst",
            "Hurst",
            x,
            Axis::linear("Hurst parameter, from the spectrum").min(0.0).max(1.0),
        );
        chart.marks.push(Mark::Horizontal(0.5, "no memory".into()));
        for (colour, (label, fits)) in
            [("model fits", true), ("model rejected", false)].into_iter().enumerate()
        {
            let shown =
                || levels.iter().filter(|level| level.fits() == fits && is_hurst(level.whittle.hurst.value));
            let each = |end: fn(Interval) -> f64| -> Vec<f64> {
                shown().map(|level| end(level.whittle.hurst).clamp(0.0, 1.0)).collect()
            };
            let x = self.times(shown().map(|level| level.slots));
            let series = Series::new(label, Role::Measured, &x, &each(|h| h.value)).colour(colour);
            if !x.is_empty() {
                chart.series.push(if fits {
                    series.band(&each(|h| h.low), &each(|h| h.high))
                } else {
                    series
                });
            }
        }
        (levels.len() > 1 && !chart.series.is_empty()).then_some(chart)
    }
}

/// `variance`, or a gap where it is only the rounding of a series of variance `whole`.
fn above_rounding(variance: f64, whole: f64) -> f64 {
    if variance > 1e-18 * whole { variance } else { f64::NAN }
}
