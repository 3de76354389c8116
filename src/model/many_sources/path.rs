//! The most likely path to overflow: the mean of the sources under the tilted law.

use super::loss::Overflow;
use crate::numerics::fourier::Fourier;
use crate::numerics::slices::running_sums;
use crate::traffic::cumulant::Cumulant;
use crate::traffic::cumulant::transform::Grid;

/// The longest path, in slots.
const LONGEST: f64 = 131_072.0;

/// How the sources and the queue behave, slot by slot, from an empty buffer to overflow.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub(crate) struct Path {
    /// The share of sources that are on in slots 1 to t*.
    pub on: Vec<f64>,
    /// The queue per source at the end of slots 1 to t*. It ends at b.
    pub queue: Vec<f64>,
}

pub(super) fn likely(cumulant: &mut Cumulant, capacity: f64, overflow: &Overflow) -> Option<Path> {
    let Overflow { buffer, time, theta, .. } = *overflow;
    if time.is_nan() || time > LONGEST {
        return None;
    }
    let on = if theta.is_finite() { shares_on(cumulant, time, theta) } else { vec![1.0; time as usize] };
    let queue = running_sums(on.iter().map(|share| share - capacity));
    // Nothing above makes the path end at b, so this checks all of it.
    ((queue.last()? - buffer).abs() <= 1e-4 * buffer + 1e-6).then_some(Path { on, queue })
}

/// The share on changes by the switches on less the switches off. At a switch the past and the future are
/// independent, and each is a source that starts a fresh period.
fn shares_on(cumulant: &mut Cumulant, time: f64, theta: f64) -> Vec<f64> {
    let (source, k) = (cumulant.source, time as usize);
    let (grid, fourier) = (Grid::new(source, time + 1.0, 1.0), &mut Fourier::default());
    let circle = grid.circle(fourier, source, theta, std::f64::consts::TAU);
    let from_on = grid.invert(fourier, circle.points.iter().map(|point| point.from_on));
    let from_off = grid.invert(fourier, circle.points.iter().map(|point| point.from_off));

    let whole = cumulant.at(time, theta).value;
    let shorter = if k > 1 { cumulant.at(time - 1.0, theta).value } else { 0.0 };
    let scale = (circle.damping * time - whole).exp() / source.cycle();
    let mut shares = vec![(shorter - whole).exp_m1() / (-theta).exp_m1()];
    for j in 1..k {
        shares.push(shares[j - 1] + scale * (from_off[j] * from_on[k - j] - from_on[j] * from_off[k - j]));
    }
    shares
}
