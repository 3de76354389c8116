//! The long checks behind the accuracy tables in docs/methods/plan.md. They print, and do not run in CI:
//!
//!     cargo test --release --test suite plan::survey -- --ignored --nocapture
//!
//! `MEASURE` is `overflow`, `loss` or `late`. `PLANS` and `COMPARED` set the numbers of plans, and `FIRST_SEED`
//! where their seeds start. `TRACES` lists files, parted by colons, with the bytes of one slot on each line.

use stairwave::Report;

use super::plain::{Arrivals, Measure};
use super::random::{Dice, Plan, SLOT};
use super::{properties, try_plan};
use crate::common::run;

/// The slots of each of the two plain runs of a case.
const SLOTS: usize = 1 << 24;
/// A case counts only if its two plain runs agree this well on the link.
const AGREEMENT: f64 = 0.02;
const CASES_PER_TRACE: u64 = 12;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
}

fn measure() -> Measure {
    let name = std::env::var("MEASURE").unwrap_or("overflow".into());
    Measure::ALL.into_iter().find(|measure| measure.key() == format!("measure={name}")).expect("a measure")
}

#[test]
#[ignore = "takes many minutes"]
fn many_random_plans_obey_what_every_queue_obeys() {
    let (first, count) = (setting("FIRST_SEED", 1000), setting("PLANS", 1000));
    let plan = |seed| Plan { measure: measure(), ..Plan::any(&mut Dice::new(seed)) };
    let fault = |seed| properties::check(&plan(seed)).err().map(|fault| (seed, fault));
    let faults =
        (first..first + count).filter_map(fault).inspect(|(seed, fault)| println!("{seed}: {fault}"));
    let faults = faults.count();
    println!("{faults} of {count} plans have a fault");
    assert_eq!(faults, 0);
}

/// The errors of one kind of answer, as shares of the plain link.
#[derive(Default)]
struct Errors {
    each: Vec<(f64, String)>,
    /// How many ranges miss the plain link by more than the plain runs may differ.
    missed: usize,
}

impl Errors {
    fn add(&mut self, report: &Report, plain: f64) -> f64 {
        let [answer, low, high] =
            ["answer", "low", "high"].map(|name| report.scalar(name).unwrap() / plain - 1.0);
        self.missed += usize::from(low > AGREEMENT || high < -AGREEMENT);
        self.each.push((answer, report.link().into()));
        answer
    }

    fn print(&mut self, title: &str) {
        self.each.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (Some(least), Some(most)) = (self.each.first(), self.each.last()) else { return };
        let mut sizes: Vec<f64> = self.each.iter().map(|(error, _)| 100.0 * error.abs()).collect();
        sizes.sort_by(f64::total_cmp);
        let (count, median) = (sizes.len(), sizes[sizes.len() / 2]);
        println!("{title}: {count} cases, median error {median:.1}%, range missed in {}", self.missed);
        for (error, link) in [least, most] {
            println!("  {:+.1}%  {link}", 100.0 * error);
        }
    }
}

/// The link by two plain runs, if they agree.
fn plain_link(runs: &[Arrivals; 2], buffer: f64, target: f64, mean: f64, most: f64) -> Option<f64> {
    let [first, second] = runs.each_ref().map(|run| run.link(measure(), buffer, target, mean, most));
    ((first / second).ln().abs() <= AGREEMENT).then_some(first.midpoint(second))
}

#[test]
#[ignore = "takes many minutes"]
fn random_plans_agree_with_a_plain_simulation() {
    let (mut formulas, mut refined, mut left_out) = (Errors::default(), Errors::default(), 0);
    for seed in setting("FIRST_SEED", 1000).. {
        if formulas.each.len() as u64 == setting("COMPARED", 100) {
            break;
        }
        let mut dice = Dice::new(seed);
        let plan = Plan { measure: measure(), ..Plan::frequent(&mut dice) };
        let runs = [(); 2].map(|()| Arrivals::of_on_off(&plan.classes, SLOTS, &mut dice));
        let peak = plan.classes.iter().map(|class| class.count * class.peak).sum();
        let Some(plain) = plain_link(&runs, plan.buffer, plan.target, plan.mean_rate(), peak) else {
            left_out += 1;
            continue;
        };
        let reports =
            [0, 1].map(|simulate| stairwave::run(&format!("{}&simulate={simulate}", plan.link())).unwrap());
        let errors =
            [formulas.add(&reports[0], plain), refined.add(&reports[1], plain)].map(|error| 100.0 * error);
        println!("{seed}: {:+.1}% {:+.1}%  {}  {}", errors[0], errors[1], plan.link(), reports[0].finding());
    }
    formulas.print("by the formulas");
    refined.print("refined");
    println!("{left_out} plans were left out, since their plain runs disagreed");
    assert!(refined.missed * 10 <= refined.each.len());
}

#[test]
#[ignore = "needs files of traces"]
fn traces_agree_with_a_plain_simulation() {
    for path in std::env::var("TRACES").unwrap_or_default().split(':').filter(|path| !path.is_empty()) {
        let text = std::fs::read_to_string(path).unwrap();
        let bytes: Vec<f64> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
        let (mean, peak) =
            (bytes.iter().sum::<f64>() / bytes.len() as f64, bytes.iter().copied().fold(0.0, f64::max));
        let (mut formulas, mut refined) = (Errors::default(), Errors::default());
        for seed in 0..CASES_PER_TRACE {
            let mut dice = Dice::new(setting("FIRST_SEED", 1000) + seed);
            let (count, target) = (dice.between(2.0, 100.0).round(), dice.between(1e-4, 0.3));
            let buffer = (dice.between(0.01, 100.0) * count * mean).round();
            let draws = SLOTS / bytes.len();
            let runs = [(); 2].map(|()| Arrivals::of_trace(&bytes, count as usize, draws, &mut dice));
            let [mean, peak] = [mean, peak].map(|work| count * work * 8.0 / SLOT);
            let Some(plain) = plain_link(&runs, buffer, target, mean, peak) else { continue };
            let query = format!(
                "{}&source=trace(kind:amounts,slot:{SLOT}s,unit:B)&sources={count}&buffer={buffer}B&target={target}",
                measure().key()
            );
            formulas.add(&try_plan(&format!("{query}&simulate=0"), &bytes, 1).unwrap(), plain);
            refined.add(&try_plan(&query, &bytes, 1).unwrap(), plain);
        }
        formulas.print(&format!("{path}, by the formulas"));
        refined.print(&format!("{path}, refined"));
        assert!(refined.missed * 4 <= refined.each.len());
    }
}

#[test]
#[ignore = "takes minutes"]
fn ranges_of_loss_cover_the_exact_chains() {
    const SEEDS: usize = 150;
    // The exact values are those of tests/reference/loss.jsonl and loss-chains.jsonl.
    let ten = "source=onoff(800kbit/s,40ms,120ms)&sources=10";
    let sixteen = "source=onoff(800kbit/s,30ms,90ms)&sources=16";
    for (query, exact) in [
        (format!("solve=overflow&{ten}&link=4Mbit/s&buffer=48kB"), 1.4614e-11),
        (format!("solve=overflow&{ten}&link=4Mbit/s&buffer=2kB"), 0.0026133),
        (format!("solve=overflow&{sixteen}&link=3.2Mbit/s&buffer=40kB"), 0.026993),
        (format!("{ten}&buffer=25kB&target=1.5058e-7"), 4e6),
    ] {
        let covers = |seed: &usize| {
            let report = run(&format!("plan?measure=loss&{query}&precision=0.02&seed={seed}"));
            (report.scalar("low").unwrap()..=report.scalar("high").unwrap()).contains(&exact)
        };
        let covered = (1..=SEEDS).filter(covers).count();
        println!("{covered} of {SEEDS}  {query}");
        assert!(covered * 10 >= SEEDS * 9);
    }
}
