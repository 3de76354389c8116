//! What every queue obeys, on seeded random plans by the formulas.

use stairwave::Report;

use super::plain::Measure;
use super::random::{Dice, OnOff, Plan, SLOT};
use crate::common::run;

/// What a search or an interpolation may leave between two answers that should be equal.
const SLACK: f64 = 1e-6;

fn solve(link: &str) -> Result<Report, String> {
    stairwave::run(&format!("{link}&simulate=0")).map_err(|error| format!("{link}: {error}"))
}

fn answer(report: &Report) -> f64 {
    report.scalar("answer").unwrap()
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

/// The link never rises along `sweep`, and lies between the mean rate and the bufferless answer or the peak.
fn check_sweep(plan: &Plan, sweep: &str) -> Result<(), String> {
    let report = solve(&format!("{}&{sweep}", plan.traffic()))?;
    for name in ["answer", "low", "high"] {
        let links = report.column(name).unwrap();
        let links: Vec<f64> = links.into_iter().map(|link| link.unwrap_or(f64::NAN)).collect();
        require(links.windows(2).all(|pair| pair[1] <= pair[0] * (1.0 + SLACK)), || {
            format!("{}: {name} rises or has a gap: {links:?}", report.link())
        })?;
        // A link may drop the share of the mean that its target of loss allows.
        let least =
            plan.mean_rate() * if plan.measure == Measure::Loss { 1.0 - 20.0 * plan.target } else { 1.0 };
        let ceiling = if plan.measure == Measure::Overflow { "bufferless" } else { "peak_rate" };
        let unbounded = if plan.measure == Measure::Overflow { 0.0 } else { f64::INFINITY };
        for (link, most) in links.iter().zip(report.column(ceiling).unwrap()) {
            let allowed = least * (1.0 - SLACK)..=most.unwrap_or(unbounded) * (1.0 + SLACK);
            require(allowed.contains(link), || {
                format!("{}: {name} {link} is not in {allowed:?}", report.link())
            })?;
        }
    }
    Ok(())
}

/// The link that is found, typed back as it is stated, carries the sources, with the buffer, at the target.
/// One that is 1% slower does none of these.
fn check_inverses(plan: &Plan) -> Result<(), String> {
    let report = solve(&plan.link())?;
    let (traffic, stated) = (plan.traffic(), &report.found.as_ref().unwrap().text);
    let (buffer, target, count) = (plan.buffer, plan.target, plan.classes.last().unwrap().count);
    let slower = format!("{}bit/s", 0.99 * answer(&report));
    let is_stable = 0.99 * answer(&report) > 1.001 * plan.mean_rate();
    for (link, is_enough) in [(stated, true), (&slower, false)].into_iter().take(1 + usize::from(is_stable)) {
        for (query, sign, given) in [
            (format!("solve=buffer&target={target}"), 1.0, buffer),
            (format!("solve=overflow&buffer={buffer}B"), 1.0, target),
            (format!("solve=sources&buffer={buffer}B&target={target}"), -1.0, count),
        ] {
            let back = format!("{traffic}&link={link}&{query}");
            let found = match solve(&back) {
                Ok(report) => answer(&report),
                // A link can be too slow for any answer within reach.
                Err(_) if !is_enough => continue,
                Err(fault) => return Err(fault),
            };
            require((sign * (found - given) <= SLACK * given) == is_enough, || {
                format!("{back}: {found}, against {given} at a link of {}", answer(&report))
            })?;
        }
    }
    Ok(())
}

/// Everything that `plan` must obey.
pub fn check(plan: &Plan) -> Result<(), String> {
    let (buffer, target) = (plan.buffer, plan.target);
    let scaled = |value: f64, factors: &[f64], unit: &str| {
        factors.iter().map(|factor| format!("{}{unit}", value * factor)).collect::<Vec<_>>().join(",")
    };
    let buffers = scaled(buffer, &[0.0, 0.1, 0.9, 1.0, 3.0, 30.0], "B");
    check_sweep(plan, &format!("target={target}&buffer={buffers}"))?;
    check_sweep(plan, &format!("buffer={buffer}B&target={}", scaled(target, &[0.01, 0.8, 1.0, 20.0], "")))?;
    check_inverses(plan)
}

/// The survey checks a thousand more.
fn check_seeds(seeds: std::ops::Range<u64>) {
    for seed in seeds {
        check(&Plan::any(&mut Dice::new(seed))).unwrap_or_else(|fault| panic!("seed {seed}: {fault}"));
    }
}

#[test]
fn random_plans_obey_what_every_queue_obeys() {
    check_seeds(0..12);
}

#[test]
fn more_random_plans_obey_what_every_queue_obeys() {
    check_seeds(12..24);
}

#[test]
fn random_plans_for_shares_of_bytes_obey_it_too() {
    for (seed, measure) in [(2, Measure::Loss), (3, Measure::Loss), (11, Measure::Loss), (5, Measure::Late)] {
        let plan = Plan { measure, ..Plan::any(&mut Dice::new(seed)) };
        check(&plan).unwrap_or_else(|fault| panic!("seed {seed}: {fault}"));
    }
}

#[test]
fn one_source_overflows_as_its_fluid_queue_does() {
    for seed in 0..16 {
        let mut dice = Dice::new(seed);
        let mut plan = Plan::frequent(&mut dice);
        plan.classes = vec![OnOff { count: 1.0, ..plan.classes.remove(0) }];
        let (source, mean) = (&plan.classes[0], plan.mean_rate());
        let link = mean + dice.between(0.1, 0.9) * (source.peak - mean);
        let [up, down] = [source.peak - link, link].map(|rate| rate * SLOT / 8.0);
        let fluid =
            format!("fluid?on={}&off={}&up={up}&down={down}&x={}", source.on, source.off, plan.buffer);
        let Some(want) = run(&fluid).column("exact").unwrap()[0].filter(|tail| *tail > 1e-30) else {
            continue;
        };
        let query = format!("{}&solve=overflow&link={link}bit/s&buffer={}B", plan.traffic(), plan.buffer);
        let got = answer(&solve(&query).unwrap());
        assert!((got.ln() / want.ln() - 1.0).abs() < 0.01, "{query}: {got}, but {fluid}: {want}");
    }
}

#[test]
fn the_many_sources_method_is_that_of_the_loss_curve() {
    for seed in 0..25 {
        let mut dice = Dice::new(seed);
        let mut plan = Plan::frequent(&mut dice);
        plan.classes.truncate(1);
        let report = solve(&plan.link()).unwrap();
        let (source, link) = (&plan.classes[0], report.column("many_sources").unwrap()[0].unwrap());
        let [c, b] =
            [link / source.peak, plan.buffer / (source.peak * SLOT / 8.0)].map(|all| all / source.count);
        let query = format!("loss-curve?on={}&off={}&n={}&c={c}&b={b}", source.on, source.off, source.count);
        // Where all sources must be on together the exponent jumps, and no link gives just the target.
        if link < 0.8 * source.count * source.peak && source.count >= 5.0 {
            let overflow = run(&query).column("overflow").unwrap()[0].unwrap();
            assert!(
                (overflow.ln() / plan.target.ln() - 1.0).abs() < 0.03,
                "{query}: {overflow}, not {}",
                plan.target
            );
        }
    }
}

#[test]
fn the_maximum_variance_method_is_that_of_multiplex() {
    for seed in 0..25 {
        let mut plan = Plan::frequent(&mut Dice::new(seed));
        plan.classes.truncate(1);
        let report = solve(&plan.link()).unwrap();
        let link = report.column("maximum_variance").unwrap()[0].unwrap();
        let source = &plan.classes[0];
        let query = format!(
            "multiplex?source={}&n={}&link={link}bit/s&buffer={}B",
            source.term(),
            source.count,
            plan.buffer
        );
        if link > 1.0001 * plan.mean_rate() {
            let overflow = run(&query).column("mva").unwrap()[0].unwrap();
            assert!(
                (overflow.ln() / plan.target.ln() - 1.0).abs() < 0.05,
                "{query}: {overflow}, not {}",
                plan.target
            );
        }
    }
}
