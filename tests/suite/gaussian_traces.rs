//! Measured variances in the Gaussian studies.

use stairwave::model::gaussian::{Covariance, Multiplexer, Source, Term};
use stairwave::run;

#[test]
fn a_square_wave_overflows_over_one_of_its_halves() {
    // From a random start, 4 slots of this loop sum to 0, 2, 4, 6, 8, 6, 4 or 2, which have the variance 6.
    let wave = [2.0, 2.0, 2.0, 2.0, 0.0, 0.0, 0.0, 0.0];
    let covariance = Covariance::new([Term::measured(&wave).unwrap()]);
    assert!((covariance.at(1.0) - 0.5).abs() < 1e-14 && (covariance.at(12.0) + 1.0).abs() < 1e-14);
    let source = Source::measured(&wave, 1.0).unwrap();
    let queue = Multiplexer::new(25.0, 1.0).unwrap().queue(&[(&source, 24.0)]).unwrap().unwrap();
    let bounds = queue.bounds(56.0).unwrap();
    assert!(bounds.time() == 4.0 && (bounds.z() - 5.0).abs() < 1e-13);
    assert_eq!(Multiplexer::new(250.0, 0.1).unwrap().queue(&[(&source, 24.0)]).unwrap_err().field(), "slot");
    assert!(covariance.at(0.5).is_nan() && covariance.variance(-1.0).is_nan());
    assert!(Source::measured(&[0.0; 4], 1.0).is_err() && Term::measured(&[1.0, f64::NAN]).is_err());
}

#[test]
fn the_three_studies_agree_on_a_trace() {
    let (video, link) = ("trace(sample:video)", "link=2Mbit/s&buffer=50kB");
    let multiplex = run(&format!("multiplex?source={video}&n=1&{link}")).unwrap();
    let region = run(&format!("region?second={video}&mix1=0&mix2=1&n1=0&{link}")).unwrap();
    // Its slots last 40 ms, so 200 bit/s is a byte in each.
    let kappa = (2e6 - multiplex.scalar("mean_rate").unwrap()) / 200.0;
    let queue = run(&format!("gaussian?cov={video}&kappa={kappa}&x=50000")).unwrap();
    let want = queue.column("mva").unwrap()[0].unwrap();
    for got in [multiplex.column("mva").unwrap()[0], region.scalar("mva")] {
        assert!((got.unwrap() / want - 1.0).abs() < 1e-9, "{got:?} for {want}");
    }
    assert_eq!(["s", "d", "c1"].map(|name| queue.scalar(name)), [None; 3]);
}

#[test]
fn a_time_scale_near_the_length_of_the_trace_is_warned_of() {
    let warns = |link: &str| run(link).unwrap().notes().any(|note| note.contains("longer trace"));
    assert!(warns("gaussian?cov=trace(sample:video)&kappa=10&x=1e7"));
    assert!(!warns("gaussian?cov=trace(sample:video)&kappa=3000&x=1e4"));
    assert!(warns("region?second=trace(sample:video)&buffer=10GB&n1=0"));
}

#[test]
fn refusals_name_the_key_and_the_cause() {
    for (link, start) in [
        ("gaussian?cov=trace()", "cov: file: is missing"),
        ("gaussian?cov=trace(sample:flows)", "cov: file: is a table of flow sizes"),
        ("smoothing?cov=trace(sample:video)", "cov: the smoother needs"),
    ] {
        let message = run(link).unwrap_err().to_string();
        assert!(message.starts_with(start), "{link}: {message}");
    }
}
