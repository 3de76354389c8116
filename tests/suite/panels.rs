//! What a link shows: hidden curves, pins and zooms, and the same as CSV and JSON.

use stairwave::view::{hide, pins};

use crate::common::{assert_close, labels, link, panel, run};

const STAIRS: &str = "stairwave?alpha=2.8&p=0.3&cutoff=300&x=lin(0,900,31)";
const PIN: &str = "pin=stairwave%3Fcutoff%3D100%26x%3Dlin(0,900,31)";
/// M/M/1 at load ρ overflows n slots with probability ρⁿ.
const GEOMETRIC: &str = "buffer?queue=gim1&law=exp()&n=10&rho=lin(0.1,0.9,17)&chart=overflow";

#[test]
fn a_curve_is_hidden_by_name_or_by_place() {
    for hidden in ["asymptote", "1", "asymptote,simulated"] {
        assert_eq!(labels(&link(&format!("{STAIRS}&hide={hidden}"))), ["exact", "no cutoff"]);
    }
}

#[test]
fn a_pin_keeps_its_curve_whatever_is_hidden_later() {
    let mut shown = link(STAIRS);
    pins::add(&mut shown, &link(STAIRS));
    hide::toggle(&mut shown, "exact");
    assert_eq!(labels(&shown), ["asymptote (Theorem 2)", "no cutoff", "exact, pin 1: these values"]);

    pins::add(&mut shown, &link(STAIRS));
    hide::toggle(&mut shown, "exact");
    assert_eq!(
        labels(&shown)[3..],
        ["exact, pin 1: these values", "asymptote (Theorem 2), pin 2: these values"]
    );
}

#[test]
fn a_released_link_pins_the_first_curve_that_it_does_not_hide() {
    let mut released = link(&format!("{STAIRS}&hide=0&{PIN}"));
    let want = ["asymptote (Theorem 2)", "no cutoff", "asymptote (Theorem 2), pin 1: Cutoff = 100"];
    assert_eq!(labels(&released), want);
    hide::by_name(&mut released, &run(STAIRS).charts[0]);
    assert_eq!((released.get("hide"), labels(&released)), (Some("exact"), want.map(String::from).to_vec()));
}

#[test]
fn a_pin_holds_both_bounds_and_pins_differ_in_colour() {
    let bounds = labels(&link("multiplex?n=42000&pin=multiplex%3Fn%3D41000"));
    assert_eq!(bounds.iter().filter(|label| label.contains("pin 1")).count(), 2, "{bounds:?}");
    let shown = panel(&link(&format!("{STAIRS}&{PIN}&pin=stairwave%3Fcutoff%3D50")));
    let mut colours: Vec<usize> = shown.view.shown(&shown.chart).iter().map(|shown| shown.colour).collect();
    colours.dedup();
    assert_eq!(colours.len(), 5);
}

#[test]
fn a_zoom_computes_the_curve_and_its_pins_afresh_and_leaves_the_numbers() {
    let pin = "pin=buffer%3Fqueue%3Dgim1%26law%3Dexp()%26n%3D20%26rho%3Dlin(0.1,0.9,17)";
    let zoomed = format!("{GEOMETRIC}&zoom=0.51,0.54&{pin}");
    assert_eq!(run(&zoomed).column("rho"), run(GEOMETRIC).column("rho"));
    let json: serde_json::Value = serde_json::from_str(&panel(&link(&zoomed)).to_json("")).unwrap();
    for (curve, slots) in json["curves"].as_array().unwrap().iter().zip([10, 20]) {
        let numbers = |name: &str| serde_json::from_value::<Vec<f64>>(curve[name].clone()).unwrap();
        assert!(numbers("x").len() >= 40 && numbers("x").iter().all(|rho| (0.51..=0.54).contains(rho)));
        numbers("x").iter().zip(numbers("y")).for_each(|(rho, got)| assert_close(got, rho.powi(slots), 1e-9));
    }
    assert_eq!(json["curves"][1]["pin"], 1);
}

#[test]
fn a_zoom_past_what_the_study_allows_keeps_the_curve() {
    let wide = panel(&link(&format!("{GEOMETRIC}&zoom=0.8,2")));
    let x = &wide.chart.series[0].x;
    assert!(x.iter().filter(|rho| **rho >= 0.8).count() >= 40 && x.iter().all(|rho| *rho <= 0.9));
    assert!(run(&format!("{GEOMETRIC}&zoom=0.8,2")).to_svg().is_ok());
}

#[test]
fn a_zoom_leaves_a_few_chosen_points_as_they_are() {
    assert_eq!(panel(&link("stairwave?x=100,200,400&zoom=50,500")).chart.series[0].x, [100.0, 200.0, 400.0]);
}

#[test]
fn a_charts_csv_has_the_curves_on_show_under_the_axes_titles() {
    let csv = panel(&link(&format!("{STAIRS}&hide=asymptote&{PIN}"))).to_csv("s?v=1");
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    assert_eq!(reader.headers().unwrap().iter().take(2).collect::<Vec<_>>(), ["curve", "Buffer x (packets)"]);
    let mut curves: Vec<String> = reader.records().map(|row| row.unwrap()[0].to_owned()).collect();
    assert_eq!(curves.len(), 3 * 31);
    curves.dedup();
    assert_eq!(curves, ["exact", "no cutoff", "exact, pin 1: Cutoff = 100"]);

    let plan = panel(&link("plan?source=onoff(1Mbit/s,1s,1s)&simulate=0"));
    assert!(plan.to_csv("").starts_with("curve,Buffer (B),Link rate (bit/s),"));
    assert!(plan.to_json("").contains(r#""x":"Buffer","x_unit":"B","y":"Link rate","y_unit":"bit/s""#));
}

#[test]
fn a_charts_csv_keeps_tails_below_1e_308() {
    let csv = panel(&link("gaussian?cov=ar(1,0)&kappa=1&x=1000&hide=1,2,3")).to_csv("");
    let row = csv::Reader::from_reader(csv.as_bytes()).records().next().unwrap().unwrap();
    // For independent slots the bound is exp(−2κx / variance).
    assert_eq!(&row[2], "");
    assert_close(row[5].parse().unwrap(), -2000.0 / 10f64.ln(), 1e-9);
}

#[test]
fn a_paused_play_exports_what_it_has_drawn() {
    let rows = |keys: &str| panel(&link(&format!("paths?{keys}"))).to_csv("").lines().count() as f64;
    assert_close(rows("played=0.25"), 0.25 * rows(""), 0.02);
}

#[test]
fn a_pin_has_one_colour_in_all_panels_and_no_curve_has_it() {
    let colours = ["arrivals-light", "arrivals-heavy"].map(|chart| {
        let shown = panel(&link(&format!("paths?chart={chart}&pin=paths%3Fseed%3D2")));
        shown.view.shown(&shown.chart).iter().map(|shown| shown.colour).collect::<Vec<_>>()
    });
    assert_eq!(colours, [[0, 2], [1, 2]]);
}
