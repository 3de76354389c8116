//! A trace's correlations: Hurst estimates and fitted covariances, in words and tables.

use crate::numerics::variance::autocovariance;
use crate::study::kit::clock::span;
use crate::study::kit::*;
use crate::trace::estimate::{
    FEWEST_BLOCKS, Interval, Level, Memory, NoMemory, Octave, Window, block_means, is_hurst, period,
    skewness, windows,
};
use crate::trace::fit::Autoregressive;
use crate::traffic::Traffic;

/// Longer traces are averaged down to this before their autocorrelation is taken.
const MOST_LAGS: usize = 1 << 18;
/// A sum of `ar` terms that misses a variance by more than this is not used.
const WORST_ERROR: f64 = 0.6;

/// The second-order description of a trace. Variances are those of the rate over its mean.
pub(crate) struct Correlations {
    pub(crate) slot: f64,
    pub(crate) length: usize,
    pub(crate) windows: Vec<Window>,
    pub(crate) memory: std::result::Result<Memory, NoMemory>,
    pub(crate) autoregressive: Option<Autoregressive>,
    pub(crate) octaves: Vec<Octave>,
    /// The autocorrelation, and the slots in each of its lags.
    pub(crate) correlation: Vec<f64>,
    pub(crate) lag: usize,
    /// In slots.
    pub(crate) period: Option<usize>,
    /// Of the rate at the time scale of the estimates.
    skewness: f64,
}

impl Correlations {
    /// Estimates from blocks of `from` slots, or from blocks of the study's choice.
    pub(crate) fn of(traffic: &Traffic, from: Option<usize>) -> Self {
        let (bytes, length) = (&traffic.bytes, traffic.bytes.len());
        let mean = bytes.iter().sum::<f64>() / length as f64;
        let is_constant = bytes.iter().all(|value| (value - bytes[0]).abs() <= 1e-10 * mean);
        let relative: Vec<f64> =
            bytes.iter().map(|value| if is_constant { 1.0 } else { value / mean }).collect();

        let lag = length.div_ceil(MOST_LAGS);
        let correlation = autocorrelation(&block_means(&relative, lag));
        // Averaging would show a short cycle as a longer one, so the first slots are searched as they are.
        let short = if lag > 1 { period(&autocorrelation(&relative[..MOST_LAGS])) } else { None };
        let memory = Memory::of(&relative, from);
        let windows = windows(&relative);
        Self {
            slot: traffic.slot,
            length,
            autoregressive: Autoregressive::fit(&windows, length).filter(|fit| fit.error <= WORST_ERROR),
            windows,
            octaves: if is_constant { Vec::new() } else { Octave::all(&relative) },
            period: short.or_else(|| period(&correlation).map(|lags| lags * lag)),
            correlation,
            lag,
            skewness: memory
                .as_ref()
                .map_or(0.0, |memory| skewness(&block_means(&relative, memory.chosen.slots))),
            memory,
        }
    }

    /// The fit of fractional Gaussian noise, if it passes its test.
    pub(crate) fn fgn(&self) -> Option<Level> {
        self.memory.as_ref().ok().map(|memory| memory.chosen).filter(Level::fits)
    }

    /// The slots over which to average before looking for bursts: a cycle, if many fit in the trace.
    pub(crate) fn burst_block(&self) -> usize {
        self.period.filter(|slots| self.length / slots >= 1000).unwrap_or(1)
    }

    pub(crate) fn span(&self, slots: usize) -> String {
        span(slots as f64 * self.slot)
    }

    /// The sentence of the finding that is about memory.
    pub(crate) fn verdict(&self) -> String {
        let Ok(memory) = &self.memory else { return "Its Hurst parameter cannot be estimated.".into() };
        let Some(hurst) = memory.hurst() else {
            return "No one Hurst parameter describes it, since the model behind that number, fractional \
                 Gaussian noise, does not fit it."
                .into();
        };
        let kind = match hurst {
            Interval { low, .. } if low > 0.5 => "it has long memory",
            Interval { high, .. } if high < 0.5 => "it is smoother than independent traffic",
            _ => "it shows no long memory",
        };
        let (value, range) = show(hurst);
        let doubt = match (memory.agrees(), memory.levels[0].fits()) {
            (false, _) => ", though the methods disagree",
            (true, false) => ", though the true value can lie outside that interval",
            (true, true) => "",
        };
        format!(
            "From {} up {kind}, with a Hurst parameter of {value} ({range}){doubt}.",
            self.span(memory.chosen.slots)
        )
    }

    pub(crate) fn add_to(&self, report: &mut Report) {
        self.add_scalars(report);
        match &self.memory {
            Ok(memory) => {
                report.tables.push(self.table(memory));
                self.add_notes(report, memory);
            }
            Err(cause) => report.warn(format!("No Hurst estimate can be made: {}.", self.excuse(*cause))),
        }
        if let Some(period) = self.period {
            report.note(format!(
                "The traffic has a cycle of {} ({} slots), which no fitted model holds.",
                self.span(period),
                text::count(period as f64)
            ));
        }
        match &self.autoregressive {
            Some(fit) => report.note(format!(
                "{} the variance to within {} at every time scale up to {}.",
                match fit.terms.len() {
                    1 => "The fitted correlations, one autoregressive term, give".into(),
                    count => format!("The fitted correlations, a sum of {count} autoregressive terms, give"),
                },
                text::percent(fit.error.max(1e-4), 2),
                self.span(self.windows[self.windows.len() - 1].slots)
            )),
            None if self.memory.is_ok() => report.note(
                "No correlations could be fitted: no sum of autoregressive terms follows its variances.",
            ),
            None => {}
        }
        report.charts.extend(self.charts());
    }

    fn excuse(&self, cause: NoMemory) -> String {
        match cause {
            NoMemory::Short => format!("it needs {FEWEST_BLOCKS} slots, and the trace has {}", self.length),
            NoMemory::Regular if self.windows[0].variance == 0.0 => "the rate is constant".into(),
            NoMemory::Regular => "the rate repeats exactly".into(),
            NoMemory::Sparse => "the rate changes fewer than 20 times".into(),
        }
    }

    fn add_scalars(&self, report: &mut Report) {
        let memory = self.memory.as_ref().ok();
        let hurst = memory.and_then(Memory::hurst);
        let inside = |value: Option<f64>| value.filter(|value| is_hurst(*value)).unwrap_or(f64::NAN);
        report.add_scalar("hurst", "Hurst parameter", inside(hurst.map(|h| h.value))).digits(3);
        report.add_scalar("hurst_low", "Its lower 95% limit", inside(hurst.map(|h| h.low))).digits(3);
        report.add_scalar("hurst_high", "Its upper 95% limit", inside(hurst.map(|h| h.high))).digits(3);
        let from = self.fgn().map_or(f64::NAN, |level| level.slots as f64 * self.slot);
        report.add_scalar("hurst_from", "It holds for time scales from", from).of(Dimension::Time);
    }

    fn table(&self, memory: &Memory) -> Table {
        let row = |(method, estimate): (&str, Option<Interval>)| {
            let (value, range) = match estimate {
                Some(estimate) if is_hurst(estimate.value) && memory.chosen.fits() => show(estimate),
                Some(estimate) if is_hurst(estimate.value) => {
                    (format!("{:.2}", estimate.value), "none: the model does not fit".into())
                }
                Some(Interval { value: 0.5.., .. }) => {
                    ("–".into(), "none: too persistent for the model".into())
                }
                Some(_) => ("–".into(), "none: too smooth for the model".into()),
                None => ("–".into(), "none: the rate is constant at some time scale".into()),
            };
            vec![method.into(), value, range]
        };
        let whittle = Some(memory.chosen.whittle.hurst);
        let methods = [
            ("Spectrum (Whittle)", whittle),
            ("Wavelet", memory.wavelet),
            ("Variance by time scale", memory.variance_time),
        ];
        let title = format!("Hurst parameter, from {} up", self.span(memory.chosen.slots));
        Table::new(title, &["Method", "Hurst parameter", "95% interval"], methods.map(row).to_vec())
    }

    fn add_notes(&self, report: &mut Report, memory: &Memory) {
        let (chosen, finest) = (memory.chosen, memory.levels[0]);
        let (from, test) = (self.span(chosen.slots), p_value(chosen.whittle.p_value));
        if chosen.fits() {
            let finer = match finest.slots {
                _ if !finest.fits() => format!(" From {} up it fails.", self.span(finest.slots)),
                1 => String::new(),
                _ => " Shorter time scales are not tested.".into(),
            };
            report.note(format!(
                "From {from} up, fractional Gaussian noise passes a test of its spectrum ({test}, {} blocks).{finer} \
                 The trace says little about time scales above {}.",
                text::count((self.length / chosen.slots) as f64),
                self.span(self.length / 8)
            ));
        } else {
            let cause = match chosen.whittle.hurst.value {
                value if is_hurst(value) => format!("its spectrum has another shape ({test})"),
                0.5.. => {
                    "the rate wanders more than the model allows, as a trend or a slow cycle makes it".into()
                }
                _ => "the rate is smoother than the model allows, as a shaper makes it".into(),
            };
            let coarser = match memory.settled() {
                Some(level) => format!("It fits from {} up.", self.span(level.slots)),
                None => "No coarser time scale gives a steady fit.".into(),
            };
            report.warn(format!("Fractional Gaussian noise does not fit from {from} up: {cause}. {coarser}"));
        }
        if chosen.fits() && !finest.fits() {
            report.warn(
                "The Hurst interval allows for chance alone, and holds if the traffic is fractional Gaussian noise. \
                 This traffic only comes near that at long time scales. For such traffic, as for on-off sources with \
                 heavy tails, the estimate is often too high by 0.05 to 0.2, and the interval misses.",
            );
        } else if chosen.fits() {
            report.note("The Hurst interval allows for chance alone, and holds if the traffic is fractional Gaussian noise.");
        }
        if !memory.agrees() {
            report.warn(
                "The Hurst estimates disagree by more than chance allows. Each weighs the time scales in its own \
                 way, so the traffic follows no single power law there.",
            );
        }
        if chosen.fits() && chosen.whittle.hurst.high >= 0.99 {
            report.warn(
                "The Hurst parameter may be at the model's upper limit, where a trend cannot be told \
                     from long memory.",
            );
        }
        if chosen.fits() && self.skewness > 1.0 {
            report.note(format!(
                "The rate over {from} is far from Gaussian (skewness {}), so a Gaussian model understates the \
                 overflow of a few such sources. Plan with the trace itself.",
                text::number(self.skewness, 2)
            ));
        }
    }
}

/// The looped autocorrelation of values whose mean is about 1; empty if they differ only by rounding.
fn autocorrelation(values: &[f64]) -> Vec<f64> {
    let covariance = autocovariance(values);
    if covariance[0] > 1e-22 { covariance.iter().map(|c| c / covariance[0]).collect() } else { Vec::new() }
}

/// A Hurst estimate and its interval, to the digits that it has. An end past the model's range is left open.
pub(crate) fn show(hurst: Interval) -> (String, String) {
    let places = if hurst.high - hurst.low < 0.04 { 3 } else { 2 };
    let Interval { value, low, high } = hurst;
    let range = match (is_hurst(low), is_hurst(high)) {
        (true, true) => format!("{low:.places$} to {high:.places$}"),
        (true, false) => format!("at least {low:.places$}"),
        (false, true) => format!("at most {high:.places$}"),
        (false, false) => "any value".into(),
    };
    (format!("{value:.places$}"), range)
}

fn p_value(p: f64) -> String {
    if p < 1e-4 { "p < 0.0001".into() } else { format!("p = {}", text::number(p, 2)) }
}
