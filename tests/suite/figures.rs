//! Figures from links, through the library and the command line.

const LINK: &str = "stairwave?alpha=2.8&p=0.3&cutoff=300&x=lin(0,600,61)";

/// The texts that the figure of `link` shows.
fn texts(link: &str) -> Vec<String> {
    let svg = stairwave::run(link).unwrap().to_svg().unwrap();
    svg.split("\n</text>").filter_map(|part| part.lines().last()).map(String::from).collect()
}

#[test]
fn a_link_chooses_its_chart_and_hides_curves() {
    let report = stairwave::run(LINK).unwrap();
    let shows = |keys: &str, label: &String| texts(&format!("{LINK}{keys}")).contains(label);
    let (first, second) = (&report.charts[0], &report.charts[1]);
    assert!(first.series.iter().all(|series| shows("", &series.label)));
    assert_eq!([0, 1, 2].map(|index| shows("&hide=0,2", &first.series[index].label)), [false, true, false]);
    assert!(!shows("", &second.series[0].label));
    assert!(shows(&format!("&chart={}", second.id), &second.series[0].label));
}

#[test]
fn a_pin_adds_its_curve_under_the_name_of_what_differs() {
    let pin = "stairwave%3Falpha%3D2.8%26p%3D0.3%26cutoff%3D100";
    assert!(texts(&format!("{LINK}&pin={pin}")).iter().any(|text| text.contains("Cutoff = 100")));
}

#[cfg(feature = "cli")]
#[test]
fn the_command_line_prints_the_figure_or_names_what_it_lacks() {
    let run = |keys: &str| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_stairwave"));
        command.args(["run", &format!("{LINK}{keys}"), "--format", "svg"]).output().unwrap()
    };
    let report = stairwave::run(LINK).unwrap();
    let figure = String::from_utf8(run("").stdout).unwrap();
    assert!(figure.contains(&format!("<desc>{}</desc>", report.link().replace('&', "&amp;"))));
    assert_eq!(Ok(figure), report.to_svg());

    for (keys, words) in [("&chart=tale", ["chart:", "use tail"]), ("&hide=0,99", ["hide:", "from 0 to"])] {
        let output = run(keys);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(words.iter().all(|word| message.contains(word)), "{message}");
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
    }
}
