//! Roots, quadrature, series and transforms, where no library offers them in few enough bytes.

pub(crate) mod fourier;
pub(crate) mod grid;
pub(crate) mod monotone;
pub(crate) mod quadrature;
pub(crate) mod roots;
pub(crate) mod secular;
pub(crate) mod slices;
pub(crate) mod special;
pub(crate) mod variance;

/// The generator of all random numbers.
pub(crate) type Rng = rand_xoshiro::Xoshiro256PlusPlus;

/// Panics unless `got` is within the relative `tolerance` of `want`.
#[cfg(test)]
#[track_caller]
pub(crate) fn assert_close(got: f64, want: f64, tolerance: f64) {
    assert!(got == want || (got / want - 1.0).abs() <= tolerance, "got {got:e}, want {want:e}");
}
