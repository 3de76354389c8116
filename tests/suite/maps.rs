//! Maps: a result of any study over two of its numbers.

use stairwave::Report;
use stairwave::map::{self, Map, Variable};
use stairwave::study::{Job, STUDIES};

use crate::common::{assert_close, column, link, panel, run, says};

/// One source with exponential times, whose off time has mean 1 and whose buffer fills at rate 1.
const MARKOV: &str = "fluid?on=exp()&off=exp()&up=1&down=2&x=3";

/// Its P(B > x), for a mean on time of `on` (Anick, Mitra and Sondhi 1982, with one source).
fn markov_tail(on: f64, down: f64, x: f64) -> f64 {
    on / (on + 1.0) * (1.0 + 1.0 / down) * (-x * (1.0 / on - 1.0 / down)).exp()
}

/// Each point's two values and its result.
fn points(report: &Report, names: [&str; 3]) -> Vec<(f64, f64, Option<f64>)> {
    let (across, up) = (column(report, names[0]), column(report, names[1]));
    let results = report.column(names[2]).unwrap();
    across.into_iter().zip(up).zip(results).map(|((across, up), result)| (across, up, result)).collect()
}

#[test]
fn every_point_has_the_value_of_the_closed_form() {
    // With x as a side, one run gives a whole line. Without it, each point has a run of its own.
    let by_lines = run(&format!("{MARKOV}&mapx=on.mean:lin(0.2,1.8,9)&mapy=x:log(0.1,100,14)"));
    let by_lines = points(&by_lines, ["on.mean", "x", "exact"]);
    assert_eq!(by_lines.len(), 9 * 14);
    by_lines.into_iter().for_each(|(on, x, tail)| assert_close(tail.unwrap(), markov_tail(on, 2.0, x), 1e-8));

    let by_points = run(&format!("{MARKOV}&mapx=on.mean:lin(0.2,1.8,6)&mapy=down:5,2,3"));
    let by_points = points(&by_points, ["on.mean", "down", "exact"]);
    assert_eq!((by_points.len(), by_points[0].1), (6 * 3, 2.0));
    by_points
        .into_iter()
        .for_each(|(on, down, tail)| assert_close(tail.unwrap(), markov_tail(on, down, 3.0), 1e-8));
}

#[test]
fn a_scalar_is_mapped_while_the_study_keeps_its_sweep() {
    let report = run("fluid?on=exp()&off=exp()&map=decay&mapx=on.mean:lin(0.2,1,5)&mapy=down:lin(2,4,5)");
    for (on, down, decay) in points(&report, ["on.mean", "down", "decay"]) {
        assert_close(decay.unwrap(), 1.0 / on - 1.0 / down, 1e-9);
    }
}

#[test]
fn one_of_several_values_of_a_key_is_swept_alone() {
    let report = run(
        "buffer?law=exp()&law=exp()&rho=0.5&target=0.01&map=overflow_2&mapx=rho:lin(0.1,0.9,5)&mapy=n:1,5,20",
    );
    points(&report, ["rho", "n", "overflow_2"])
        .into_iter()
        .for_each(|(rho, n, full)| assert_close(full.unwrap(), rho.powf(n), 1e-9));

    let report = run(
        "buffer-alpha?phases=1&rho=0.5&rho=0.8&alpha=2&map=slots&mapx=rho2:0.6,0.9&mapy=target:0.25,0.125",
    );
    let slots = column(&report, "slots");
    assert!(slots[0] == slots[1] && slots[2] == slots[3] && slots[0] > slots[2], "{slots:?}");
}

#[test]
fn points_that_the_study_refuses_are_gaps_with_a_reason_and_spoil_no_others() {
    let report = run(&format!("{MARKOV}&mapx=on.mean:lin(0.5,3.5,7)&mapy=x:0,1,2"));
    for (on, x, tail) in points(&report, ["on.mean", "x", "exact"]) {
        match tail {
            Some(tail) => assert_close(tail, markov_tail(on, 2.0, x), 1e-8),
            None => assert!(on >= 2.0, "no value at {on}"),
        }
    }
    assert!(says(&report, "12 of the 21 points"), "{:?}", report.notes().collect::<Vec<_>>());
}

#[test]
fn a_map_of_a_search_shows_what_is_sought() {
    // Erlang B: 1 erlang loses 1/2, 1/5 and 1/16 on one, two and three lines, and 2 erlangs 2/3, 2/5, 4/19 and 2/21.
    let report = run(
        "servers?solve=servers&room=0&arrivals=poisson(rate:1/s)&mapx=arrivals.rate:1/s,2/s&mapy=target:0.1,0.45",
    );
    assert_eq!(column(&report, "answer"), [3.0, 4.0, 2.0, 2.0]);
}

#[test]
fn a_map_shows_the_best_estimate_and_not_the_papers_bound() {
    let shared = "fluid-mux?on=exp()&off=exp(mean:2)&sources=10&given=link&mapx=x:1,2&mapy=link:4.5,5.5";
    // Anick, Mitra and Sondhi's value at x = 1 on the slower link.
    assert_close(column(&run(shared), "exact")[0], 0.1275, 1e-3);
}

#[test]
fn a_line_through_overload_has_no_gaps_at_the_points_of_the_first_look() {
    let report = run("servers?map=waiting&wait=0s&mapx=servers:lin(4,12,9)&mapy=factor:1,1.1");
    assert!(
        points(&report, ["servers", "factor", "waiting"])
            .iter()
            .all(|(servers, _, share)| *servers > 8.0 || *share == Some(1.0))
    );
}

#[test]
fn a_map_warns_only_if_its_points_would_be_simulated() {
    let warns = |text: &str| run(text).warnings().any(|warning| warning.contains("runs no simulation"));
    let sides = "mapx=servers:10,12&mapy=wait:0s,1s";
    assert!(!warns(&format!("servers?{sides}")));
    assert!(warns(&format!("servers?service=det(1s)&{sides}")));
    assert!(!warns(&format!("servers?service=det(1s)&simulate=0&{sides}")));
}

#[test]
fn a_seed_that_chooses_the_traffic_is_kept_by_maps_and_pins() {
    let scenario = "replay?source=onoff(2Mbit/s,50ms,100ms)&length=5s&seed=7";
    let mapped = run(&format!("{scenario}&map=dropped&mapx=buffer:10kB,20kB&mapy=link:1Mbit/s,1.5Mbit/s"));
    let plain =
        |scenario: &str| column(&run(&format!("{scenario}&buffer=10kB,20kB&link=1Mbit/s")), "dropped");
    assert_eq!(column(&mapped, "dropped")[..2], plain(scenario));
    assert_ne!(plain(scenario), plain(&scenario.replace("seed=7", "seed=1")));

    let kept = |text: &str| stairwave::view::pins::bare(&link(text)).get("seed").is_some();
    assert_eq!(
        ["paths?seed=7", scenario, "plan?seed=7", "fluid?simulate=1&seed=7"].map(kept),
        [true, true, false, false]
    );
}

#[test]
fn a_wrong_map_is_refused_at_its_key() {
    for (keys, field, cause) in [
        ("mapx=x", "mapy", "is missing"),
        ("map=exact", "mapx", "is missing"),
        ("mapx=x&mapy=nothing", "mapy", "on.mean"),
        ("mapx=x&mapy=X", "mapy", "the same"),
        ("mapx=x&mapy=down&mapy=up", "mapy", "2 times"),
        ("mapx=x:lin(0,1,102)&mapy=down", "mapx", "at most 101"),
        ("mapx=x:lin(1,1,5)&mapy=down", "mapx", "only one value"),
        ("mapx=x:lin(-1,1,5)&mapy=down", "mapx", "-1"),
        ("mapx=x:log(0,1,5)&mapy=down", "mapx", "above 0"),
        ("mapx=x:1s,2s&mapy=down", "mapx", "1s"),
        ("mapx=x:1,2&mapy=down:2,3&map=nothing", "map", "exact"),
        ("mapx=up:1,2&mapy=down:3,4&map=exact&x=1,2", "x", "sweep"),
    ] {
        let error = stairwave::run(&format!("fluid?on=exp()&off=exp()&{keys}")).map(|_| ()).unwrap_err();
        assert!(error.field() == field && error.cause().replace('−', "-").contains(cause), "{keys}: {error}");
    }
}

#[test]
fn a_map_fills_in_from_coarse_to_fine_and_keeps_its_points() {
    let mut quiet = |_| {};
    let job = &mut Job::new(&mut quiet);
    let mut map =
        Map::start(&link(&format!("{MARKOV}&mapx=on.mean:lin(0.2,1.8,17)&mapy=down:lin(2,4,17)")), job)
            .unwrap();
    let mut sizes = vec![column(&map.interim(), "exact").len()];
    assert!(map.conclude().warnings().any(|warning| warning.contains("stopped early")));
    while let patches @ [_, ..] = &map.round()[..] {
        let filled = patches.iter().map(|patch| patch.fill(map.layout(), job)).collect();
        map.merge(filled);
        let so_far = points(&map.interim(), ["on.mean", "down", "exact"]);
        so_far
            .iter()
            .for_each(|(on, down, tail)| assert_close(tail.unwrap(), markov_tail(*on, *down, 3.0), 1e-8));
        sizes.push(so_far.len());
    }
    sizes.dedup();
    assert_eq!(sizes, [9, 25, 81, 289]);
    assert_eq!(map.conclude().warnings().count(), 0);
}

#[test]
fn the_map_button_of_every_study_gives_a_map_that_agrees_with_plain_runs() {
    let mut mapped = 0;
    for study in STUDIES {
        let mut scenario = stairwave::view::pins::bare(&study.complete(&link(study.name)));
        if Variable::all(study, &scenario).len() < 2 {
            continue;
        }
        let plain = run(&scenario.to_string());
        map::open(study, &mut scenario, &plain);
        for side in map::SIDES {
            let (start, _) = scenario.get(side).unwrap().rsplit_once(',').unwrap();
            scenario.set(side, format!("{start},3)"));
        }
        let report = run(&scenario.to_string());
        let heat = report.charts[0].heat.as_ref().unwrap();
        let place = heat
            .values
            .iter()
            .rposition(|value| value.is_finite())
            .unwrap_or_else(|| panic!("{scenario} is empty"));
        map::visit(&mut scenario, [heat.x[place % heat.x.len()], heat.y[place / heat.x.len()]]);
        let (point, name) = (run(&scenario.to_string()), &heat.heading.name);
        let wanted = point
            .column(name)
            .filter(|column| column.len() == 1)
            .map_or_else(|| point.scalar(name), |column| column[0]);
        assert_close(heat.values[place], wanted.unwrap(), 1e-3);
        mapped += 1;
    }
    assert!(mapped >= STUDIES.len() - 1, "only {mapped} studies have a map");
}

#[test]
fn choosing_a_side_leaves_a_link_that_works() {
    let study = stairwave::study::find("fluid").unwrap();
    let mut scenario = link("fluid?on=exp()&off=exp()&mapx=x:1,2,4&mapy=down:2,3");
    map::choose(study, &mut scenario, 0, "down", Some("exact"));
    assert_eq!((scenario.get("mapx"), scenario.get("mapy")), (Some("down:2,3"), Some("x:1,2,4")));

    // The buffer level leaves the map, and needs one value.
    map::choose(study, &mut scenario, 1, "on.mean", Some("exact"));
    map::set_list(&mut scenario, 1, "0.5,1");
    for (down, on, tail) in points(&run(&scenario.to_string()), ["down", "on.mean", "exact"]) {
        assert_close(tail.unwrap(), markov_tail(on, down, 2.0), 1e-8);
    }
    scenario.set("line", "0.1");
    map::close(&mut scenario);
    assert_eq!(scenario.to_string(), "fluid?on=exp()&off=exp()&x=2&v=1");
}

#[test]
fn the_chart_exports_its_points_and_its_figure() {
    let text = format!("{MARKOV}&mapx=x:lin(0,30,4)&mapy=on.mean:1,3&line=1e-3");
    let shown = panel(&link(&text));
    let json: serde_json::Value = serde_json::from_str(&shown.to_json("link")).unwrap();
    assert_eq!((&json["map"]["name"], &json["map"]["y"][1]), (&"exact".into(), &3.0.into()));
    assert_close(json["map"]["values"][0][2].as_f64().unwrap(), markov_tail(1.0, 2.0, 20.0), 1e-8);
    assert!(json["map"]["values"][1][2].is_null());

    let csv = shown.to_csv("link");
    let rows: Vec<Vec<&str>> = csv.lines().skip(1).map(|row| row.split(',').collect()).collect();
    assert_eq!((rows.len(), rows[0][3], &rows[6][..]), (8, "link", &["20", "3", "", ""][..]));
    assert_close(rows[1][2].parse().unwrap(), markov_tail(1.0, 2.0, 10.0), 1e-8);

    assert!(run(&text).to_svg().unwrap().contains("Overflow P(B"));
    assert_eq!(run(&format!("{text}&zoom=1,2")).to_svg().unwrap_err().field(), "zoom");
}

#[cfg(feature = "cli")]
#[test]
fn the_command_maps_a_file_alike_on_any_threads_and_from_a_pipe() {
    use crate::cli::{command, feed};
    // Ten packets of 1,000 bytes at once, each second. The first is sent at once, and takes no room.
    let rows: String = (0..200).map(|packet| format!("{},1000\n", packet / 10)).collect();
    let file = format!("time_s,bytes\n{rows}");
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("bursts-to-map.csv");
    std::fs::write(&path, &file).unwrap();
    let link =
        "replay?source=trace()&map=dropped&mapx=buffer:lin(1kB,9kB,9)&mapy=link:lin(1Mbit/s,5Mbit/s,5)";
    for (trace, threads) in [(path.to_str().unwrap(), "1"), (path.to_str().unwrap(), "3"), ("-", "3")] {
        let ran = feed(
            &mut command(&["run", link, "--format", "json", "--trace", trace, "--threads", threads]),
            file.as_bytes(),
        );
        let json: serde_json::Value =
            serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("{}", ran.err));
        let dropped: Vec<f64> = serde_json::from_value(json["columns"]["dropped"].clone()).unwrap();
        assert_eq!(dropped, (0..45).map(|place| 20.0 * f64::from(8 - place % 9)).collect::<Vec<_>>());
    }
}
