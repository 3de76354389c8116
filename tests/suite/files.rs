//! Several files in one link: told apart by their content, and combined whatever their slots.

use std::io::{self, Read};

use stairwave::study::{self, Job};
use stairwave::trace::{Files, Shelf, content_id};
use stairwave::{Report, Result};

use crate::common::{assert_close, link, says};

struct Given(Vec<(&'static str, String)>);

impl Files for Given {
    fn names(&self) -> Vec<String> {
        self.0.iter().map(|(name, _)| name.to_string()).collect()
    }

    fn open(&mut self, name: &str) -> io::Result<(Box<dyn Read + '_>, u64)> {
        let text = &self.0.iter().find(|(other, _)| *other == name).unwrap().1;
        Ok((Box::new(text.as_bytes()), text.len() as u64))
    }
}

fn run_with(text: &str, files: &[(&'static str, &[f64])]) -> Result<Report> {
    let mut files = Given(files.iter().map(|(name, amounts)| (*name, column(amounts))).collect());
    study::run(&link(text), &mut Job::new(&mut |_| {}).files(&mut files, &mut Shelf::default()))
}

fn column(amounts: &[f64]) -> String {
    amounts.iter().map(|amount| format!("{amount}\n")).collect()
}

#[test]
fn an_id_is_the_start_of_the_published_hash() {
    // XXH64 with the seed 0 gives ef46db3751d8e999 for no bytes, and 44bc2cf5ad770999 for "abc".
    for (content, id) in [("", "ef46db3751d8"), ("abc", "44bc2cf5ad77")] {
        assert_eq!(content_id(&mut content.as_bytes(), &mut |_| {}).unwrap(), id);
    }
}

#[test]
fn an_id_finds_its_file_under_any_name_and_no_other() {
    let (light, heavy) = ([100.0, 300.0].repeat(30), [500.0, 700.0].repeat(30));
    let id = content_id(&mut column(&light).as_bytes(), &mut |_| {}).unwrap();
    let text = format!("trace?source=trace(kind:amounts,unit:B,slot:8s,file:a.txt,id:{id})");
    let report = run_with(&text, &[("a.txt", &heavy), ("renamed.txt", &light)]).unwrap();
    assert_eq!(report.scalar("mean_rate"), Some(200.0));
    let error = run_with(&text, &[("a.txt", &heavy)]).unwrap_err().to_string();
    assert!(
        error.starts_with("source: file: \"a.txt\" has another content") && error.contains(&id),
        "{error}"
    );
}

/// Frames with a large one in every `group`, in scenes of uneven weight.
fn frames(count: usize, group: usize) -> Vec<f64> {
    let scene = |i: usize| 1.0 + ((i / 97) * 7919 % 13) as f64 / 6.0;
    (0..count).map(|i| (scene(i) * if i % group == 0 { 12_000.0 } else { 2400.0 }).round()).collect()
}

/// Each amount in `parts` equal ones.
fn spread(amounts: &[f64], parts: usize) -> Vec<f64> {
    amounts.iter().flat_map(|amount| vec![amount / parts as f64; parts]).collect()
}

#[test]
fn video_at_25_frames_a_second_is_planned_beside_video_at_30() {
    let (pal, ntsc) = (frames(5000, 12), frames(6000, 15));
    let plan = |slots: [&str; 2], files: [&[f64]; 2]| {
        let [a, b] = [("a", slots[0]), ("b", slots[1])].map(|(file, slot)| {
            format!("source=trace(kind:amounts,unit:B,slot:{slot},file:{file})&sources=10")
        });
        let text = format!("plan?{a}&{b}&buffer=200kB&target=1e-3&simulate=0");
        run_with(&text, &[("a", files[0]), ("b", files[1])]).unwrap()
    };
    let mixed = plan(["40ms", "33.3333333333ms"], [&pal, &ntsc]);
    assert!(says(&mixed, "a: its slots of 40 ms are regrouped into slots of 33.33 ms"));
    let mean = 10.0 * 8.0 * pal.iter().chain(&ntsc).sum::<f64>() / 200.0;
    assert_close(mixed.column("mean_rate").unwrap()[0].unwrap(), mean, 1e-3);

    // In slots of 1/150 s both are whole, and nothing is cut.
    let whole = plan(["6.66666666667ms"; 2], [&spread(&pal, 6), &spread(&ntsc, 5)]);
    assert_close(mixed.scalar("high").unwrap(), whole.scalar("high").unwrap(), 0.01);
}

#[test]
fn the_gaussian_studies_combine_unlike_slots_too() {
    let (pal, ntsc) = (frames(5000, 12), frames(6000, 15));
    let files = [("a", &pal[..]), ("b", &ntsc[..])];
    let [a, b] = ["slot:40ms,file:a", "slot:33.3333333333ms,file:b"]
        .map(|rest| format!("trace(kind:amounts,unit:B,{rest})"));
    let region =
        run_with(&format!("region?first={a}&second={b}&link=100Mbit/s&mix1=10&mix2=20"), &files).unwrap();
    let rate = |frames: &[f64]| 8.0 * frames.iter().sum::<f64>() / 200.0;
    assert_close(region.scalar("load").unwrap(), (10.0 * rate(&pal) + 20.0 * rate(&ntsc)) / 100e6, 1e-3);
    assert!(says(
        &run_with(&format!("gaussian?cov={a}&cov={b}&kappa=5000"), &files).unwrap(),
        "are regrouped into"
    ));
}

#[test]
fn a_plan_says_beside_its_answer_when_a_coarse_trace_hides_the_bursts_of_a_fine_one() {
    let (video, counter) = (frames(50_000, 12), [3e6, 5e6].repeat(2000));
    let finding = |rest: &str| {
        let text = format!(
            "plan?source=trace(kind:amounts,unit:B,slot:40ms,file:video)&sources=10&source=trace(kind:amounts,unit:B,\
             file:counter,{rest}&sources=1&target=1e-4&simulate=0"
        );
        run_with(&text, &[("video", &video), ("counter", &counter)]).unwrap().finding().to_owned()
    };
    // Two weeks in a million slots.
    assert!(finding("slot:5min)&buffer=20kB").contains("slots of 1.2 s hide the shorter bursts of video."));
    assert!(
        !finding("slot:5min)&buffer=100MB").contains("hide")
            && !finding("slot:100ms)&buffer=20kB").contains("hide")
    );
}
