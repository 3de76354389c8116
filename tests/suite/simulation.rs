//! Simulated Gaussian, fluid and stair-wave queues, as the studies show them.

use stairwave::link::Link;
use stairwave::run;
use stairwave::study::{self, Job};

#[test]
fn a_seed_gives_the_same_digits_on_any_number_of_threads() {
    for link in [
        "gaussian?x=0,500",
        "smoothing?x=100",
        "stairwave?x=10,100",
        "fluid?x=10,1e9",
        "fluid?on=erlang(2)&off=det()&x=1,30",
        "fluid-mux?on=exp()&sources=2&x=0.5",
    ] {
        let [one, three, other] = [(1, 5), (3, 5), (1, 6)].map(|(threads, seed)| {
            let link = Link::parse(&format!("{link}&simulate=1&precision=0.2&seed={seed}")).unwrap();
            let report = study::run(&link, &mut Job::new(&mut |_| {}).threads(threads)).unwrap();
            ["simulated", "simulated_low", "simulated_high"].map(|name| report.column(name).unwrap())
        });
        assert!(one.iter().flatten().all(Option::is_some));
        assert_eq!(one, three);
        assert_ne!(one, other);
    }
}

/// Each case has the levels at which its tail is near 1e-3 and near 1e-12.
#[test]
fn an_error_of_5_percent_at_1e_minus_12_takes_under_100_times_the_work_at_1e_minus_3() {
    for (keys, levels) in [
        ("gaussian?cov=ar(200,0.95)&kappa=5.26", [4400.0, 20_000.0]),
        (
            "gaussian?cov=ar(104,0.99)&cov=ar(64.14,0.999)&cov=ar(31.86,0.9999)&kappa=33.33",
            [2500.0, 110_000.0],
        ),
        ("gaussian?cov=ar(10,0.9,24)&cov=ar(0.1,0.99)&kappa=1", [110.0, 600.0]),
        ("gaussian?cov=fgn(1,0.8)&kappa=0.5", [680.0, 27_000.0]),
        ("fluid?on=pme(2)&down=1.25", [2300.0, 2.27e12]),
        ("fluid?on=pme(4)&down=1.25", [42.9, 22_800.0]),
        ("fluid?on=weibull(0.4)&down=2", [132.0, 1920.0]),
        ("fluid?on=h2(4,0.1)&off=det()&down=1.5", [53.0, 225.0]),
    ] {
        let [common, rare] = [(levels[0], 1e-3), (levels[1], 1e-12)].map(|(x, tail)| {
            // A 95% interval reaches 1.96 standard errors to each side.
            let report = run(&format!("{keys}&x={x}&simulate=1&precision=0.098")).unwrap();
            let [value, low, high] = ["simulated", "simulated_low", "simulated_high"]
                .map(|name| report.column(name).unwrap()[0].unwrap());
            assert!((0.3..3.0).contains(&(value / tail)) && high - low <= 0.196 * value, "{}", report.link());
            report.scalar("steps").unwrap()
        });
        assert!(rare <= 100.0 * common, "{keys}: {rare} steps against {common}");
    }
}

#[test]
fn a_mix_and_a_multiplex_have_the_reference_tail_of_their_covariance() {
    // 200 sources, each of variance 1 and r = 0.95, with κ = 25 and x = 1000 bits: a reference case.
    let (class, link) = ("onoff(2bit/s,40s,40s)", "link=225bit/s&slot=1s&buffer=125B&simulate=1");
    let mix = run(&format!("region?first={class}&second={class}&mix1=150&mix2=50&n1=0&{link}")).unwrap();
    let multiplex = run(&format!("multiplex?source={class}&n=200&{link}")).unwrap();
    for simulated in [mix.scalar("simulated"), multiplex.column("simulated").unwrap()[0]] {
        assert!((simulated.unwrap() / 1.766e-5 - 1.0).abs() < 0.08, "{simulated:?}");
    }
    assert!(mix.finding().contains("Simulated"));
}

#[test]
fn what_cannot_be_simulated_is_said_and_left_empty() {
    for (link, words) in [
        ("gaussian?cov=fgn(1,0.99)&kappa=0.1&x=10", "too many slots"),
        ("gaussian?cov=ar(1,0.5)&kappa=1&x=1e9", "below about"),
        ("stairwave?cutoff=1&x=0", "nothing to simulate"),
        ("stairwave?alpha=8&x=100&budget=1e6", "seen no overflow"),
    ] {
        let report = run(&format!("{link}&simulate=1")).unwrap();
        assert_eq!(report.column("simulated").unwrap(), [None], "{link}");
        assert!(report.notes().any(|note| note.contains(words)), "{link}");
    }
    let overloaded = run("region?mix1=1e6&mix2=0&n1=0&simulate=1").unwrap();
    assert!(
        overloaded.scalar("simulated").is_none()
            && overloaded.notes().any(|note| note.contains("nothing to"))
    );

    let partly =
        run("gaussian?cov=ar(1,0.5)&kappa=1&kappa=9&kappa=2&x=1e9,5&simulate=1&precision=0.3").unwrap();
    for (simulated, lower) in [("simulated", "lower"), ("simulated_3", "lower_3")] {
        let (simulated, lower) = (partly.column(simulated).unwrap(), partly.column(lower).unwrap());
        assert!(simulated[0].is_none() && (1.0..10.0).contains(&(simulated[1].unwrap() / lower[1].unwrap())));
    }
}
