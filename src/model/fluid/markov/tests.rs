use super::*;
use crate::numerics::assert_close;
use crate::traffic::Periods;

fn chain(on: f64, off: f64, count: u32, link: f64) -> Chain {
    let source = OnOff { peak: 1.0, periods: Periods::exponential(on, off).unwrap() };
    Chain::new(&[(source, count)], link).unwrap()
}

fn assert_agree(first: &Expansion, second: &Expansion, tolerance: f64) {
    for folds in [0.0, 1e-4, 0.1, 3.0, 500.0] {
        let x = folds / first.decay();
        for (one, other) in [(first.tail(x), second.tail(x)), (first.loss(x), second.loss(x))] {
            assert_close((one.ln - other.ln).exp(), 1.0, tolerance.min(one.error + other.error));
        }
    }
}

#[test]
fn the_closed_forms_agree_with_the_linear_system() {
    for (on, off, count, link) in [
        (1.0, 4.0, 1, 0.4),
        (1.0, 2.0, 10, 4.0),
        (1.0, 2.0, 10, 4.000001),
        (1.0, 2.0, 10, 3.999999),
        (5.0, 1.0, 40, 39.5),
        (1.0, 1e3, 60, 0.1),
        (1.0, 9.0, 100, 48.5),
        (1.0, 4.0, 200, 40.004),
        (0.352, 0.65, 1000, 380.0),
    ] {
        let chain = chain(on, off, count, link);
        assert_agree(&alike::expand(&chain), &unlike::expand(&chain), 1e-8);
    }
}

/// Split classes have modes of equal rates, and several states with no drift.
#[test]
fn a_class_that_is_split_in_three_gives_the_same() {
    for link in [4.0, 5.5, 11.2] {
        let whole = chain(1.0, 3.0, 12, link);
        let classes = [6, 4, 2].map(|count| Class { count, ..whole.classes[0] }).to_vec();
        assert_agree(&alike::expand(&whole), &unlike::expand(&Chain { classes, ..whole }), 1e-11);
    }
}
