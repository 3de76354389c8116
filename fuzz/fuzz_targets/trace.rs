//! Any file is refused or gives a sound trace, and the term that spells out its reading gives the same. If it
//! has single packets, they can be replayed.
//!
//! An input is the arguments of `trace(…)`, a line end, and the file.

#![no_main]

use libfuzzer_sys::fuzz_target;
use stairwave::replay::{Buffer, Packets, Path};
use stairwave::trace::{Content, MAX_SLOTS};
use stairwave::study::trace_terms::read_bytes;

fn is_amount(value: &f64) -> bool {
    value.is_finite() && *value >= 0.0
}

fuzz_target!(|input: &[u8]| {
    let mut parts = input.splitn(2, |byte| *byte == b'\n');
    let (Some(Ok(arguments)), Some(file)) = (parts.next().map(str::from_utf8), parts.next()) else { return };
    if let Ok(packets) = Packets::read(std::io::Cursor::new(file), arguments) {
        let outcome = packets.replay(&Path::new(1e6, Buffer::Packets(3)).unwrap()).unwrap();
        assert!(outcome.dropped < packets.count() && outcome.delay(99.0).is_some() && (0.0..=1.0).contains(&outcome.byte_loss));
        assert!(is_amount(&packets.least_burst(1e6).unwrap()));
    }
    let Ok(trace) = read_bytes(file, &format!("trace({arguments})")) else { return };
    match &trace.content {
        Content::Traffic(traffic) => {
            assert!((1..=MAX_SLOTS).contains(&traffic.bytes.len()) && traffic.bytes.iter().all(is_amount));
            assert!(traffic.slot > 0.0 && is_amount(&traffic.slot) && is_amount(&traffic.mean_rate));
        }
        Content::Flows(flows) => {
            assert!(flows.sizes.iter().all(is_amount) && flows.sizes.is_sorted_by(|a, b| a < b));
            assert!(flows.cdf.is_sorted() && flows.cdf.last() == Some(&1.0));
        }
    }
    let again = read_bytes(file, &trace.term).unwrap_or_else(|error| panic!("{}: {error}", trace.term));
    let is_same = match (&trace.content, &again.content) {
        // A slot is printed to 15 digits.
        (Content::Traffic(first), Content::Traffic(second)) => {
            let is_close = |a: f64, b: f64| (a - b).abs() <= 1e-9 * a;
            is_close(first.slot, second.slot) && is_close(first.mean_rate, second.mean_rate)
        }
        (first, second) => first == second,
    };
    assert!(is_same && again.count == trace.count, "{}", trace.term);
});
