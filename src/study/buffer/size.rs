//! Overflow against the size of the buffer, and the backup buffer behind it (Lipsky and Hatem 1996, section 2).

use super::accuracy::Accuracy;
use super::parts::{self, LARGEST, LAW, ONE_LOAD, QUEUE, SIZES, SOURCE, TARGET, TARGETS, share};
use crate::model::buffer::{Buffer, LEAST_TARGET, SteadyState};
use crate::study::kit::tail::floored_axis;
use crate::study::kit::*;

pub(crate) static STUDY: Study = Study {
    name: "buffer-size",
    title: "What more buffer buys",
    question: "How much rarer does overflow get with a larger buffer, or with a backup buffer behind it?",
    source: SOURCE,
    params: &[
        QUEUE,
        LAW,
        ONE_LOAD,
        TARGET,
        Param::number("backup", "Backup target", TARGETS, "1e-6")
            .help("The share of all arrivals that may find the backup buffer full as well.")
            .when("queue", &["gim1", "mg1"]),
        Param::list("n", "Buffer", SIZES, AUTO)
            .symbol("N")
            .help("The packets that it holds, the one being sent included.")
            .advanced(),
        SIMULATE,
        SEED,
        PRECISION,
        BUDGET,
    ],
    presets: &[
        Preset {
            name: "Cheap backup",
            about: "In GI/M/1 each further buffer of the first one's size gains the same factor. The load \
                    is not from the paper.",
            query: "queue=gim1&law=tpt(alpha:1.4,phases:inf)&law=exp()&rho=0.8",
        },
        Preset {
            name: "Costly backup",
            about: "In M/G/1 overflow falls only like a power of the buffer, until the tail ends. The \
                    values are not from the paper.",
            query: "queue=mg1&law=tpt(alpha:1.4,phases:inf)&law=tpt(alpha:1.4,phases:32)\
                    &law=tpt(alpha:1.4,phases:16)&law=exp()&rho=0.8&backup=1e-4",
        },
        Preset {
            name: "Overload",
            about: "Above load 1, loss levels off at 1 − 1/ρ however large the buffer. The values are not \
                    from the paper.",
            query: "queue=mg1n&law=tpt(alpha:1.4,phases:16)&law=exp()&rho=1.005",
        },
    ],
};

/// The sizes of backup buffer in the table, as multiples of the primary.
const MULTIPLES: [f64; 5] = [0.0, 1.0, 2.0, 4.0, 9.0];

pub(crate) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (queue, rho, target) = (parts::queue(values), values.number("rho"), values.number("target"));
    let backup = (!queue.is_finite()).then(|| values.number("backup"));
    let laws = values.laws("law")?;
    let names = Name::of_laws(&laws);
    let buffers: Vec<Buffer> = laws.iter().map(|law| Buffer::new(queue, law)).collect();
    let mut states = buffers.iter().map(|buffer| buffer.at_load(rho)).collect::<Result<Vec<_>>>()?;

    // The level that the automatic sweep goes down to.
    let least_loss = states[0].least_loss();
    let depth = match backup {
        Some(backup) => (0.1 * backup.min(target)).max(LEAST_TARGET),
        None if least_loss > 0.0 => least_loss + 0.01 * least_loss.min(1.0 - least_loss),
        None => (1e-4 * target).max(LEAST_TARGET),
    };
    let given = values.list("n");
    let largest = given.iter().flatten().copied().fold(1.0, f64::max);
    let work =
        |answers| states.iter().map(|state| state.work(largest, depth.min(target), answers)).sum::<f64>();
    super::work::limit("n", given.as_ref().map_or(1, Vec::len), work(0), work(1) - work(0))?;
    let n = given.map_or_else(|| parts::counts_down_to(&mut states, 1.0, depth), Ok)?;

    let mut accuracy = Accuracy::default();
    let (mut curves, mut primary, mut total) = (Vec::new(), Vec::new(), Vec::new());
    job.divide(states.len() * n.len());
    for state in &mut states {
        // The farthest first, so that the tail is followed only once.
        state.overflow(largest)?;
        let mut curve = Vec::new();
        for &size in &n {
            curve.push(accuracy.ask(state, |state| state.overflow(size))?);
            job.tick();
        }
        curves.push(curve);
        primary.push(accuracy.slots(state, target)?);
        total.push(backup.map_or(Ok(f64::NAN), |backup| accuracy.slots(state, backup.min(target)))?);
    }

    let mut finding = parts::finding(queue, rho, target, &primary, &names, &accuracy)?;
    if let Some(backup) = backup.filter(|_| total[0] > primary[0]) {
        let whose = if names.len() > 1 { format!("for {}, ", names[0].legend) } else { String::new() };
        let more = parts::amount(total[0] - primary[0], &accuracy);
        finding.pop();
        finding += &format!("; {whose}a backup of {more} more cuts it to {}.", share(backup));
    }
    let mut report = Report::new(finding);
    accuracy.style(report.add_column("n", "Buffer", &n), &n);

    let title = parts::event_title(queue);
    let floor = if values.list("n").is_some() { 0.0 } else { 0.1 * depth.min(target) };
    let y = floored_axis(&format!("{title}, as a share of arrivals"), floor, &curves);
    let mut chart =
        Chart::new(super::simulation::CHART, title, Axis::fitting("Buffer N (packets)", &n), y).sweep("n");
    chart.marks.push(Mark::Horizontal(target, "target".into()));
    chart.marks.extend(backup.map(|backup| Mark::Horizontal(backup, "backup target".into())));
    for (i, name) in names.iter().enumerate() {
        accuracy.style(name.add_scalar(&mut report, "slots", "Buffer for the target", primary[i]), &primary);
        if backup.is_some() {
            let heading =
                name.add_scalar(&mut report, "backup_slots", "Backup buffer", total[i] - primary[i]);
            accuracy.style(heading, &total);
        }
        name.add_column(&mut report, "overflow", title, &curves[i]).digits(accuracy.digits());
        chart.series.push(name.curve(&n, &curves[i]));
        if let Some(asymptote) = parts::asymptote(&states[i], &n, false) {
            name.add_column(&mut report, "asymptote", "Asymptote", &asymptote);
            chart.series.push(parts::asymptote_of(name, &n, &asymptote));
        }
    }
    if backup.is_some() {
        report.tables.push(backup_table(&mut states, &primary, &names, &mut accuracy)?);
    }
    accuracy.explain(&mut report);
    report.charts.push(chart);
    let points: Vec<_> = n.iter().map(|&size| (rho, size)).collect();
    super::simulation::request(job, &mut report, queue, &laws, &points, &curves[0]);
    Ok(report)
}

/// The share of all arrivals that overflow backups of several sizes behind each `primary` buffer.
fn backup_table(
    states: &mut [SteadyState],
    primary: &[f64],
    names: &[Name],
    accuracy: &mut Accuracy,
) -> Result<Table> {
    let heading = |multiple: &f64| {
        if *multiple == 0.0 { "No backup".into() } else { format!("{multiple} × the buffer") }
    };
    let mut rows = Vec::new();
    for ((state, &slots), name) in states.iter_mut().zip(primary).zip(names) {
        let mut row = vec![name.legend.clone()];
        for size in MULTIPLES.map(|multiple| slots * (1.0 + multiple)) {
            let overflow =
                if size <= LARGEST { accuracy.ask(state, |state| state.overflow(size))? } else { f64::NAN };
            row.push(text::number(overflow, accuracy.digits().min(3)));
        }
        rows.push(row);
    }
    let header = ["Distribution".into()].into_iter().chain(MULTIPLES.iter().map(heading)).collect();
    Ok(Table {
        title: "Share of arrivals that overflow the backup too".into(),
        header,
        rows,
        visits: Vec::new(),
    })
}
