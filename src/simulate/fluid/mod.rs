//! Estimators of P(B > x) for fluid buffers fed by on-off sources.

mod ladder;
mod loynes;
mod siegmund;
#[cfg(test)]
mod tests;
mod tilt;

pub(crate) use ladder::Ladder;
pub(crate) use loynes::Loynes;
pub(crate) use siegmund::Siegmund;
