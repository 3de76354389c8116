//! The queues that have a formula.

use proptest::prelude::*;
use stairwave::law::Law;

use super::*;
use crate::common::{between, law_up_to_mean};

#[test]
fn erlangs_formulas_hold_up_to_100000_servers() {
    for (count, offered) in [(1, 0.3), (7, 6.9), (500, 420.0), (100_000, 99_900.0), (100_000, 95_000.0)] {
        let keys = format!("arrivals={offered}/s&servers={count}&wait=0s");
        assert_close(scalar(&servers(&keys), "waiting"), erlang_c(count, offered), 1e-8);
        assert_close(scalar(&servers(&format!("{keys}&room=0")), "blocking"), erlang_b(count, offered), 1e-8);
    }
    for offered in [1e5, 1.001e5, 3e5, 1e9] {
        let report = servers(&format!("arrivals={offered}/s&servers=100000&room=0"));
        assert_close(scalar(&report, "blocking"), erlang_b(100_000, offered), 1e-9);
    }
}

#[test]
fn a_finite_room_agrees_with_the_sum_over_its_states_at_any_load() {
    for (count, room) in [(1, 1), (3, 40), (60, 7)] {
        for load in [0.2, 0.999_999, 1.0, 1.000_01, 1.3, 50.0] {
            let offered = load * count as f64;
            let mut weights = vec![1.0];
            (1..=count + room).for_each(|n| weights.push(weights[n - 1] * offered / n.min(count) as f64));
            let total: f64 = weights.iter().sum();
            let mean = |of: &dyn Fn(usize) -> usize| {
                weights.iter().enumerate().map(|(n, weight)| of(n) as f64 * weight / total).sum::<f64>()
            };
            let report = servers(&format!("arrivals={offered}/s&servers={count}&room={room}"));
            assert_close(scalar(&report, "blocking"), weights[count + room] / total, 1e-9);
            // These come from the waits by Little's law, and here from the states.
            assert_close(scalar(&report, "mean_queue"), mean(&|n| n.saturating_sub(count)), 1e-9);
            assert_close(scalar(&report, "mean_present"), mean(&|n| n), 1e-9);
            assert_close(scalar(&report, "utilisation") * count as f64, mean(&|n| n.min(count)), 1e-9);
        }
    }
}

/// P(W > t) solves G(t) = ρ·R(t) − ρ·∫ G(t − x) dR(x), where R is the tail of the residual service.
#[test]
fn the_wait_at_one_server_solves_its_integral_equation_for_every_law() {
    const STEPS: usize = 1500;
    const LOAD: f64 = 0.7;
    for (term, law) in [
        ("det()", Law::det()),
        ("erlang(30)", Law::erlang(30).unwrap()),
        ("tpt(1.4,phases:inf)", Law::tpt(1.4, 0.5, None).unwrap()),
        ("pme(1.8)", Law::pme(1.8).unwrap()),
        ("pareto(1.5)", Law::pareto(1.5).unwrap()),
        ("weibull(0.6)", Law::weibull(0.6).unwrap()),
        ("weibull(3)", Law::weibull(3.0).unwrap()),
        ("lognormal(0.3)", Law::lognormal(0.3).unwrap()),
        ("lognormal(1.5)", Law::lognormal(1.5).unwrap()),
    ] {
        let residual: Vec<f64> =
            (0..=STEPS).map(|k| law.residual_sf(6.0 * k as f64 / STEPS as f64)).collect();
        let weight = |k: usize| 0.5 * LOAD * (residual[k - 1] - residual[k]);
        let mut tail = vec![LOAD];
        for n in 1..=STEPS {
            let earlier: f64 = (2..=n).map(|k| weight(k) * (tail[n - k] + tail[n - k + 1])).sum();
            tail.push((LOAD * residual[n] + earlier + weight(1) * tail[n - 1]) / (1.0 - weight(1)));
        }
        let report = servers(&format!("arrivals={LOAD}/s&service={term}&servers=1&wait=0s,0.6s,1.5s,6s"));
        for (got, place) in column(&report, "waiting").into_iter().zip([0, STEPS / 10, STEPS / 4, STEPS]) {
            assert_close(got, tail[place], 1e-4);
        }
    }
}

#[test]
fn takacs_formula_becomes_erlangs_as_the_gaps_become_exponential() {
    for (count, offered) in [(1, 0.9), (12, 8.0), (100_000, 99_500.0)] {
        let keys = format!("arrivals=weibull(1.0000001)&rate={offered}/s&servers={count}&wait=0s");
        let report = servers(&keys);
        assert!(says(&report, "Takács"));
        assert_close(scalar(&report, "waiting"), erlang_c(count, offered), 1e-5);
        assert_close(scalar(&servers(&format!("{keys}&room=0")), "blocking"), erlang_b(count, offered), 1e-5);
    }
}

/// In GI/M/1 the chance to wait is the σ with σ = E exp(−(1 − σ)·gap).
#[test]
fn the_chance_to_wait_at_one_exponential_server_is_the_root_of_the_gaps_transform() {
    for (term, law) in [
        ("erlang(3,2s)", Law::erlang(3)),
        ("pareto(1.3,2s)", Law::pareto(1.3)),
        ("weibull(0.4,2s)", Law::weibull(0.4)),
        ("lognormal(2,2s)", Law::lognormal(2.0)),
    ] {
        let sigma = scalar(&servers(&format!("arrivals={term}&servers=1")), "delayed");
        let law = law.unwrap().with_mean(2.0).unwrap();
        let times = (-3000..1500).map(|k| (0.01 * f64::from(k)).exp());
        let of_tail: f64 = times.map(|t| 0.01 * t * (-(1.0 - sigma) * t).exp() * law.sf(t)).sum();
        assert_close(of_tail, 1.0, 1e-8);
    }
}

#[test]
fn the_servers_and_the_room_found_are_the_least_that_meet_the_target() {
    for (offered, target) in [(0.01, 0.2), (48.0, 0.2), (48.0, 1e-9), (3000.0, 0.01)] {
        let keys = format!("solve=servers&arrivals={offered}/s&target={target}");
        let least =
            |share: &dyn Fn(u32) -> f64| f64::from((1..).find(|count| share(*count) <= target).unwrap());
        assert_eq!(scalar(&servers(&format!("{keys}&room=0")), "answer"), least(&|c| erlang_b(c, offered)));
        let late = |c| erlang_c(c, offered) * (-0.1 * (f64::from(c) - offered).max(0.0)).exp();
        assert_eq!(scalar(&servers(&format!("{keys}&wait=100ms")), "answer"), least(&late));
    }
    // One server at the load 1 turns away 1 / (room + 2).
    let rooms = servers("solve=room&arrivals=1s&servers=1&target=0.5,0.3,0.01,1e-5");
    assert_eq!(column(&rooms, "answer"), [0.0, 2.0, 98.0, 99_998.0]);
    let bursts = servers("solve=servers&arrivals=h2(10,0.05,125ms)&target=0.05");
    let count = scalar(&bursts, "answer");
    let around = servers(&format!("arrivals=h2(10,0.05,125ms)&servers={},{count}", count - 1.0));
    assert!(matches!(column(&around, "waiting")[..], [more, less] if more > 0.05 && less <= 0.05));
    assert_eq!(scalar(&bursts, "poisson_answer"), 14.0);
    assert!(erlang_c(14, 8.0) <= 0.05 && erlang_c(13, 8.0) > 0.05);
}

#[test]
fn a_rate_is_a_gap_and_any_list_turns_the_scalars_into_columns() {
    for keys in [
        "arrivals=480/min",
        "arrivals=poisson(8 req/s)",
        "arrivals=1s&rate=28800/h",
        "arrivals=250ms&speed=2",
    ] {
        assert_close(scalar(&servers(keys), "delayed"), erlang_c(10, 8.0), 1e-12);
    }
    for list in ["rate=4/s,8/s,12/s", "speed=0.5,1,1.5", "factor=0.5,1,1.5"] {
        let report = servers(list);
        let expected = [erlang_c(10, 4.0), erlang_c(10, 8.0), 1.0];
        column(&report, "waiting")
            .into_iter()
            .zip(expected)
            .for_each(|(got, want)| assert_close(got, want, 1e-12));
        assert!(matches!(report.column("mean_wait").unwrap()[..], [Some(_), Some(_), None]));
        assert!(report.scalar("mean_wait").is_none() && says(&report, "grows without end"));
    }
    let rooms = column(&servers("room=0,5,inf"), "blocking");
    assert_close(rooms[0], erlang_b(10, 8.0), 1e-12);
    assert_eq!(rooms[2], 0.0);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(40))]

    #[test]
    fn any_law_gives_a_falling_tail_or_is_refused(
        law in law_up_to_mean(0.05),
        is_service: bool,
        load in between(1e-3, 0.999),
        count in between(1.0, 1e5),
    ) {
        let count = count.round();
        let query = if is_service {
            format!("arrivals={load}/s&service={law}mean:1s)&servers=1")
        } else {
            format!("arrivals={law}mean:1s)&service={}s&servers={count}", load * count)
        };
        match stairwave::run(&format!("servers?{query}")) {
            Ok(report) => {
                let tail: Vec<f64> = report.column("waiting").unwrap().into_iter().flatten().collect();
                prop_assert!(tail[0] <= 1.0 && tail.windows(2).all(|pair| pair[1] <= pair[0] * 1.001), "{query}");
                prop_assert!(!report.finding().contains('—') && report.to_svg().is_ok(), "{query}");
            }
            Err(error) => prop_assert!(["arrivals", "service"].contains(&error.field()), "{query}: {error}"),
        }
    }
}
