//! Limits on the work of the studies of Lipsky and Hatem (1996), in units of about 10 ns.

use crate::numerics::slices::{nearest, sorted_by};
use crate::study::kit::*;

/// The most work in one run.
const MOST: f64 = 8e8;
/// The work that a sweep of our own choosing aims to stay under.
const BRISK: f64 = 1e7;
/// A sweep of our own with more work than this is first drawn from fewer points, but from at least so many.
const INSTANT: f64 = 5e5;
const FEWEST_SKETCHED: usize = 12;
/// The points whose work stands for a whole sweep's.
const SAMPLES: usize = 12;

/// The points given for `key`, or else as many of `usual` as keep the run brisk, with the one nearest `keep`
/// among them. `work` is the work at one point.
pub(crate) fn sweep(
    values: &Values,
    job: &mut Job,
    key: &str,
    usual: Vec<f64>,
    keep: f64,
    work: &dyn Fn(f64) -> Result<f64>,
) -> Result<Vec<f64>> {
    let given = values.list(key);
    let is_ours = given.is_none();
    let mut points = given.unwrap_or(usual);
    let each = mean_work(&points, work)?;
    if is_ours {
        let all = each * points.len() as f64;
        let stride = (all / BRISK).min(4.0).max(2.0 * all / MOST).ceil().max(1.0) as usize;
        let first = nearest(points.iter().copied(), keep) % stride;
        points = points.into_iter().skip(first).step_by(stride).collect();
    }
    limit(key, points.len(), 0.0, each)?;
    let stride = ((each * points.len() as f64 / INSTANT) as usize).min(points.len() / FEWEST_SKETCHED);
    if job.skimps(is_ours && stride > 1) {
        let (kept, last) = (nearest(points.iter().copied(), keep), points.len() - 1);
        let is_sketched =
            |place: usize| place == 0 || place == last || place.abs_diff(kept).is_multiple_of(stride);
        points = (0..=last).filter(|place| is_sketched(*place)).map(|place| points[place]).collect();
    }
    Ok(points)
}

/// The mean of `work` over `points`. It tries both extremes, so a point out of range fails here.
fn mean_work(points: &[f64], work: &dyn Fn(f64) -> Result<f64>) -> Result<f64> {
    let sorted = sorted_by(points, |point| *point);
    let count = SAMPLES.min(sorted.len());
    let sample = |i: usize| work(sorted[i * (sorted.len() - 1) / (count - 1).max(1)]);
    Ok((0..count).map(sample).sum::<Result<f64>>()? / count as f64)
}

/// Refuses a sweep of `key` that would take more than seconds, given the `shared` work and that of `each` point.
pub(crate) fn limit(key: &str, points: usize, shared: f64, each: f64) -> Result<()> {
    if shared + each * points as f64 <= MOST {
        return Ok(());
    }
    let most = ((MOST - shared) / each).floor();
    require(most >= 1.0, key, || {
        "even one point needs too many phases; use fewer curves or a smaller buffer".into()
    })?;
    let (points, most) = (text::count(points as f64), text::count(most));
    Err(Error::new(
        key,
        format!("{points} points would take too long with these distributions; use at most {most}"),
    ))
}
