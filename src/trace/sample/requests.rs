//! An hour of requests to a service, which come in rushes, each with its time of service.

use rand::Rng as _;
use rand_distr::{Exp1, StandardNormal};

use super::pareto;
use crate::error::{Result, require};
use crate::numerics::Rng;
use crate::trace::read::Tape;
use crate::trace::{Clock, Content, Log, Options, Storage, Trace, Work};
use crate::traffic::{NANOSECONDS, Record, Traffic};

const SECONDS: f64 = 3600.0;
const RECIPE: &str = "an hour of requests, 3 a second with rushes of Pareto length (α = 1.4), and lognormal times of \
                      service";

/// Each request's time and its time of service, in seconds.
fn requests(rng: &mut Rng) -> Vec<(f64, f64)> {
    const CALM_RATE: f64 = 3.0;
    const RUSH_RATES: std::ops::Range<f64> = 8.0..24.0;
    const MEAN_CALM: f64 = 120.0;
    const SHORTEST_RUSH: f64 = 5.0;
    const MEDIAN_SERVICE: f64 = 0.8;
    const SPREAD: f64 = 0.7;
    let (mut all, mut now, mut is_rush) = (Vec::new(), 0.0, false);
    while now < SECONDS {
        let (rate, length) = match is_rush {
            true => (rng.random_range(RUSH_RATES), pareto(SHORTEST_RUSH, rng)),
            false => (CALM_RATE, MEAN_CALM * rng.sample::<f64, _>(Exp1)),
        };
        let end = SECONDS.min(now + length);
        while now < end {
            all.push((now, MEDIAN_SERVICE * libm::exp(SPREAD * rng.sample::<f64, _>(StandardNormal))));
            now += rng.sample::<f64, _>(Exp1) / rate;
        }
        is_rush = !is_rush;
    }
    all
}

/// The sample as a log, or as the number of requests for a study that has no servers.
pub(super) fn trace(options: &Options, rng: &mut Rng) -> Result<Trace> {
    let slot = options.slot.unwrap_or(1.0);
    require((1e-3..=60.0).contains(&slot), "slot", || {
        "must be from 1ms to 60s for the generated requests".into()
    })?;
    let (requests, is_log) = (requests(rng), options.log.is_some());
    let (mut counts, mut tape) = (vec![0.0; (SECONDS / slot).ceil() as usize], Tape::new(Storage::default()));
    let nanoseconds = |seconds: f64| (seconds * NANOSECONDS).round();
    for (order, &(time, service)) in (0..).zip(&requests) {
        counts[(time / slot) as usize] += 1.0;
        let size = if is_log { nanoseconds(service) } else { 1.0 };
        tape.add(Record { time: nanoseconds(time) as i64, order, size, ..Record::default() }, false)?;
    }
    let mut singles = Some(tape.finish(1, 0.0)?).filter(|_| options.keeps_singles);
    let work = if options.duration.as_deref() == Some("none") { Work::Unknown(None) } else { Work::Time };
    Ok(Trace {
        name: "Generated requests".into(),
        generated: true,
        count: requests.len() as u64,
        content: Content::Traffic(Traffic::new(slot, counts).into()),
        counts: Some("request".into()),
        noun: Some("request".into()),
        log: singles.take_if(|_| is_log).map(|requests| Log { requests, work }),
        singles,
        clock: Clock::default(),
        understood: vec![("Origin".into(), format!("generated, not measured: {RECIPE}"))],
        warnings: Vec::new(),
        term: Options { sample: options.sample, slot: options.slot, ..Options::default() }.term(),
        offers: Vec::new(),
    })
}
