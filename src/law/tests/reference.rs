//! The values that `scripts/law-reference.py` computes with mpmath.

use std::collections::BTreeMap;

use super::{law, slotted};

#[test]
fn laws_match_mpmath() {
    let mut worst = BTreeMap::new();
    for line in include_str!("reference.txt").lines() {
        let [text, quantity, argument, want] = line.split(" | ").collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let (x, want): (f64, f64) = (argument.parse().unwrap(), want.parse().unwrap());
        let in_slots = text.split_once(" @ ").map(|(text, mean)| slotted(text, mean.parse().unwrap()));
        let got = match (&in_slots, quantity) {
            (None, "ln_sf") => law(text).ln_sf(x),
            (None, "ln_residual_sf") => law(text).ln_residual_sf(x),
            (None, "moment") => law(text).moment(x as u32).unwrap_or(f64::INFINITY),
            (Some(law), "scaled_mean") => law.scaled().mean(),
            (Some(law), "ln_pmf") => law.ln_pmf(x),
            (Some(law), "ln_residual_sf") => law.ln_residual_sf(x),
            _ => panic!("{line}"),
        };
        // A logarithm's error is relative to itself only beyond 1; below that it is the value's relative error.
        let size = if quantity.starts_with("ln_") { want.abs().max(1.0) } else { want };
        let error = if got == want { 0.0 } else { (got - want).abs() / size };
        assert!(error < 1e-12, "{line}: got {got:e}");
        let entry =
            worst.entry((if in_slots.is_some() { "slotted" } else { "law" }, quantity)).or_insert(0.0);
        *entry = error.max(*entry);
    }
    for ((kind, quantity), error) in worst {
        println!("{kind} {quantity}: worst error {error:.0e}");
    }
}
