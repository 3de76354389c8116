//! Logs of requests.

use stairwave::link::Link;
use stairwave::study::{self, trace_terms};
use stairwave::trace::Shelf;

use super::*;
use crate::replay::{Folder, input};

/// Five requests, which come at 0, 1, 1, 2 and 6 s, and need 2, 3, 1, 1 and 1 s. At one server they wait 0, 1, 4, 4
/// and 1 s, and the last ends at 8 s.
const FIVE: &str = "time_s,service_s\n0,2\n1,3\n1,1\n2,1\n6,1\n";

#[track_caller]
fn on(file: impl AsRef<[u8]>, arguments: &str, keys: &str) -> Report {
    let link = format!("servers?arrivals=trace({arguments})&{keys}");
    Folder::of(file).run(&link).unwrap_or_else(|error| panic!("{link}: {error}"))
}

#[test]
fn a_log_is_played_as_on_paper() {
    let report = on(FIVE, "duration:service_s", "servers=1&wait=4s,0s,1s");
    assert_eq!(column(&report, "waiting"), [0.0, 0.8, 0.4]);
    for (name, value) in [("mean_wait", 2.0), ("wait_max", 4.0), ("wait_p99", 4.0), ("peak_queue", 2.0)] {
        assert_eq!(scalar(&report, name), value, "{name}");
    }
    for (name, value) in [("mean_queue", 10.0 / 8.0), ("mean_present", 18.0 / 8.0), ("utilisation", 1.0)] {
        assert_close(scalar(&report, name), value, 1e-12);
    }
    // The one at 2 s finds the place that the departure at 2 s has freed.
    let rooms = on(FIVE, "duration:service_s", "servers=1&room=0,1,2");
    assert_eq!(column(&rooms, "blocking"), [0.4, 0.2, 0.0]);
}

#[test]
fn the_service_may_be_a_time_an_end_a_count_or_a_law() {
    let line = |at: u32, took: &str| {
        format!(
            "192.0.2.1 - - [22/Oct/2024:14:03:0{at} +0000] \"GET / HTTP/1.1\" 200 828 \"-\" \"curl 8\" {took}\n"
        )
    };
    let access: String =
        [(0, "2.0"), (1, "3.0"), (1, "1.0"), (2, "1.0"), (6, "1.0")].map(|(a, b)| line(a, b)).concat();
    for (file, arguments, keys) in [
        ("time_s,took_ms\n0,2000\n1,3000\n1,1000\n2,1000\n6,1000\n", "duration:took_ms", ""),
        ("time_s,service_s\n0,4\n1,6\n1,2\n2,2\n6,2\n", "duration:service_s", "factor=0.5"),
        ("time_s,service_s\n0,2\n3,3\n3,1\n6,1\n18,1\n", "duration:service_s", "speed=3"),
        ("time_s,service_s\n6,1\n1,3\n0,2\n2,1\n1,1\n", "duration:service_s", ""),
        ("time_s,service_s\n2,2\n4,3\n2,1\n3,1\n7,1\n", "duration:service_s,log:completions", ""),
        ("start_s,end_s\n0,2\n1,4\n1,2\n2,3\n6,7\n", "duration:end_s", ""),
        ("time_s,tokens\n0,100\n1,150\n1,50\n2,50\n6,50\n", "duration:tokens", "factor=0.02"),
        ("time_s,OUTPUTTOKENS\n0,2\n1,3\n1,1\n2,1\n6,1\n", "duration:OutputTokens", "factor=1"),
        ("time_s,took_ms\n0,2000\n1,3000\n1,1000\n2,1000\n6,1000\n", "value:took_ms", ""),
        ("time_s,in,out\n0,1,1\n1,1,2\n1,0,1\n2,1,0\n6,1,0\n", "value:in%2Bout", "factor=1"),
        (&access, "duration:\"request_time in s\"", ""),
    ] {
        let report = on(file, arguments, &format!("servers=1&wait=1s&{keys}"));
        assert_eq!([scalar(&report, "mean_wait"), scalar(&report, "waiting")], [2.0, 0.4], "{arguments}");
    }
    // With 2 s each they wait 0, 1, 3, 4 and 2 s.
    let constant = on(FIVE, "", "servers=1&service=det(2s)");
    assert_eq!(scalar(&constant, "wait_max"), 4.0);
    assert!(says(&constant, "may tell the work") && constant.actions[0].link.contains("duration:service_s"));
}

#[test]
fn drawn_services_follow_the_law_and_the_seed() {
    let file: String = (0..40_000).fold("time_s\n".into(), |text, k| format!("{text}{}\n", 2 * k));
    let [one, again, other] =
        [1, 1, 2].map(|seed| scalar(&on(&file, "", &format!("servers=1&seed={seed}")), "delayed"));
    assert!(one == again && one != other);
    // In D/M/1 at the load 1/2, the chance to wait solves σ = exp(−2(1 − σ)).
    assert_close(one, 0.203_188, 0.04);
}

#[test]
fn the_servers_and_the_room_found_are_the_least_that_a_scan_finds() {
    let run = |keys: &str| on(input("requests.csv"), "duration:service_s", keys);
    for (sought, keys, scan, name) in [
        ("servers", "wait=1s", "servers=lin(1,60,60)", "missed"),
        ("servers", "room=3&wait=100ms", "servers=lin(1,60,60)", "missed"),
        ("room", "servers=14", "room=lin(0,200,201)", "blocking"),
    ] {
        let scan = run(&format!("{keys}&{scan}"));
        let least = |target: f64| {
            column(&scan, sought)[column(&scan, name).iter().position(|share| *share <= target).unwrap()]
        };
        let found = run(&format!("solve={sought}&{keys}&target=0.2,0.01,0"));
        assert_eq!(column(&found, "answer"), [0.2, 0.01, 0.0].map(least), "{keys}");
    }
}

#[test]
fn the_poisson_formula_has_the_logs_means() {
    // Four gaps in 6 s, and a mean service of 1.6 s.
    let report = on(FIVE, "duration:service_s", "servers=2&wait=0s");
    assert_close(scalar(&report, "poisson_waiting"), erlang_c(2, 1.6 * 4.0 / 6.0), 1e-12);
}

#[test]
fn a_log_that_cannot_be_played_is_refused() {
    for (file, arguments, field, cause) in [
        ("time_s,tokens\n0,5\n1,7\n3,2\n", "duration:tokens", "factor", "is needed"),
        ("time_s,service_s\n0,0\n1,0\n3,0\n", "duration:service_s", "arrivals", "has 0"),
        ("time_s,service_s\n4,1\n4,2\n", "duration:service_s", "arrivals", "instant"),
        ("time_s,service_s\n0,1\n1,-2\n3,1\n", "duration:service_s", "arrivals", "line 3"),
        ("time_s,service_s,id\n0,,a\n1,,b\n3,,c\n", "duration:service_s", "arrivals", "empty in every row"),
        ("0.5\n0.1\n0.7\n", "", "arrivals", "kind:gaps"),
        (FIVE, "duration:latency", "arrivals", "latency"),
        (FIVE, "log:completions", "arrivals", "how long"),
        ("time_s,requests\n0,50\n60,70\n120,20\n", "", "arrivals", "totals"),
    ] {
        let Err(error) = Folder::of(file).run(&format!("servers?arrivals=trace({arguments})")) else {
            panic!("{file}")
        };
        assert!(error.field() == field && error.cause().contains(cause), "{file}: {error}");
    }
}

#[test]
fn the_charts_of_a_log_are_drawn_afresh_for_a_zoom() {
    let keys = "servers?arrivals=trace(sample:requests)&servers=12&room=20&wait=1s";
    let report = crate::common::run(keys);
    let sizes = crate::common::panel(&crate::common::link(&format!("{keys}&chart=size"))).chart;
    let place = sizes.series[0].x.iter().position(|servers| *servers == 12.0).unwrap();
    assert_eq!(sizes.series[0].y[place], scalar(&report, "missed"));
    let refused = &report.charts.iter().find(|chart| chart.id == "refused").unwrap().series[0].y;
    assert_close(
        refused[1..].iter().sum::<f64>() + refused[0] - refused[refused.len() - 1],
        scalar(&report, "blocking") * scalar(&report, "requests"),
        1e-12,
    );
    let zoomed =
        crate::common::panel(&crate::common::link(&format!("{keys}&chart=timeline&zoom=100s,110s"))).chart;
    assert!(zoomed.series[0].x[1] - zoomed.series[0].x[0] < 0.02);
}

/// The page reads a dropped file ahead of the study, and finds its preview again, by this term.
#[test]
fn the_page_reads_a_dropped_log_as_the_study_will() {
    let arrivals = &study::find("servers").unwrap().params[1];
    let remembered = trace_terms::arguments("trace(file:a.csv,slot:1s,duration:service_s)").unwrap();
    let mut link = Link::to("servers");
    link.set("arrivals", trace_terms::written_for(arrivals, &remembered));
    let own = study::find("servers").unwrap().read(&link).unwrap().term("arrivals").trace_options();
    let ahead =
        trace_terms::checked(&trace_terms::as_read_by(arrivals, &remembered)).unwrap().trace_options();
    assert_eq!(Shelf::key("id", &own), Shelf::key("id", &ahead));
    assert_eq!(trace_terms::checked(&own.term()).unwrap().trace_options().log, Some("arrivals"));
}
