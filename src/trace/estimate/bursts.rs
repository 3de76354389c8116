//! A series as an on-off source: on while it is above its mean.

use super::scales::mean;

/// The runs above and below the mean.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bursts {
    /// The lengths of the runs above the mean, in order, without those that an end of the series cuts.
    pub(crate) lengths: Vec<f64>,
    /// The share of the slots that are above the mean.
    pub(crate) share: f64,
    /// The mean value in those slots.
    pub(crate) high: f64,
    /// The mean value in the others.
    pub(crate) low: f64,
}

impl Bursts {
    /// `None` if there is no whole burst.
    pub(crate) fn of(values: &[f64]) -> Option<Self> {
        let (centre, total) = (mean(values), values.len() as f64);
        let (mut lengths, mut end, mut slots, mut sum) = (Vec::new(), 0, 0.0, 0.0);
        for run in values.chunk_by(|a, b| (*a > centre) == (*b > centre)) {
            end += run.len();
            if run[0] > centre {
                slots += run.len() as f64;
                sum += run.iter().sum::<f64>();
                if end > run.len() && end < values.len() {
                    lengths.push(run.len() as f64);
                }
            }
        }
        let low = ((centre * total - sum) / (total - slots)).max(0.0);
        (!lengths.is_empty()).then_some(Self { lengths, share: slots / total, high: sum / slots, low })
    }
}
