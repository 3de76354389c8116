//! Values as people type them, and links as programs pass them on.

use stairwave::link::Link;
use stairwave::units::{Dimension, parse};

use crate::common::{column, run, says};

#[test]
fn common_spellings_have_their_values() {
    let rates = [
        ("10mbps", 1e7),
        ("100mbit", 1e8),
        ("10Kbps", 1e4),
        ("10 Mbits/s", 1e7),
        ("1 Gbit/sec", 1e9),
        ("2.5GBIT/S", 2.5e9),
        ("10G", 1e10),
        ("5 megabits per second", 5e6),
        ("3MBps", 2.4e7),
        ("1 MiB/s", 8_388_608.0),
    ];
    let times = [
        ("5msec", 0.005),
        ("2 sec", 2.0),
        ("2 Seconds", 2.0),
        ("7MS", 0.007),
        ("3 hrs", 10_800.0),
        ("2×10⁻³ s", 0.002),
    ];
    let sizes = [
        ("1500 bytes", 1500.0),
        ("2 megabytes", 2e6),
        ("64kib", f64::NAN),
        ("8 Mbit", 1e6),
        ("1\u{a0}kB", 1e3),
    ];
    let numbers = [
        ("80%", 0.8),
        ("0.1 %", 0.001),
        ("10^-6", 1e-6),
        ("10^(-6)", 1e-6),
        ("10**-6", 1e-6),
        ("10⁻⁶", 1e-6),
        ("1×10⁻⁶", 1e-6),
        ("2.5 x 10^3", 2500.0),
        ("3.21×10¹²", 3.21e12),
        ("1e−6", 1e-6),
        ("–0.5", -0.5),
    ];
    for (dimension, cases) in [
        (Dimension::Rate, &rates[..]),
        (Dimension::Time, &times),
        (Dimension::Size, &sizes),
        (Dimension::None, &numbers),
    ] {
        for &(text, value) in cases {
            assert_eq!(parse(text, dimension).ok(), Some(value).filter(|value| !value.is_nan()), "{text}");
        }
    }
}

#[test]
fn a_link_as_typed_gives_the_same_numbers_and_says_how_it_was_read() {
    let plain = run("plan?solve=buffer&source=onoff(2Mbit/s,erlang(2,400ms),2s)&sources=20&link=10Mbit/s\
                     &target=1e-2,1e-6&slot=40ms&simulate=0");
    let typed =
        run("PLAN?Solve=Buffer&SOURCE=OnOff(Peak:2 mbit,Erlang(2,400msec),2 sec)&sources=20&Link=10mbps\
                     &target=1%,10^(-6)&slot=25 fps&simulate=False");
    assert_eq!(column(&typed, "answer"), column(&plain, "answer"));
    for words in [
        "\"10mbps\" is taken as 10 Mbit/s.",
        "\"25 fps\" is taken as 40 ms.",
        "taken as 0.01 and 10⁻⁶.",
        "taken as 400 ms.",
    ] {
        assert!(says(&typed, words), "{words}");
    }
    assert!(!says(&plain, "taken as"));
    assert_eq!(typed.warnings().count(), plain.warnings().count());
    assert_eq!(column(&run("stairwave?x=LIN(0,10,3)"), "x"), [0.0, 5.0, 10.0]);
    assert_eq!(column(&run("stairwave?x=Auto"), "x"), column(&run("stairwave"), "x"));
    assert!(says(&run("stairwave?x=5&simulate=true&budget=1e5"), "The simulation"));
}

#[test]
fn a_spelling_that_does_not_suit_its_key_is_refused() {
    for (link, start) in [
        ("plan?sources=100%", "sources: is a percentage"),
        ("plan?delay=25fps", "delay: \"25fps\" is not a time"),
        ("plan?slot=0fps", "slot: is inf"),
        ("plan?buffer=10mb", "buffer: \"10mb\" is ambiguous"),
        (
            "plan?buffer=2,500B",
            "buffer: \"2,500B\" has a comma, which parts the values of a list. For one, write 2500B",
        ),
        (
            "plan?buffer=1,5MB",
            "buffer: \"1,5MB\" has a comma, which parts the values of a list. For one, write 1.5MB",
        ),
    ] {
        let error = stairwave::run(link).unwrap_err().to_string();
        assert!(error.starts_with(start), "{link}: {error}");
    }
}

#[test]
fn a_comma_that_could_be_a_numbers_own_is_warned_of() {
    for (link, key, points, one) in [
        ("acceptance?delay=0,5s", "delay", vec![0.0, 5.0], Some("0.5s")),
        ("stairwave?x=2,500", "x", vec![2.0, 500.0], Some("2500")),
        ("stairwave?x=1,234,567", "x", vec![1.0, 234.0, 567.0], Some("1234567")),
        ("stairwave?x=100,400", "x", vec![100.0, 400.0], None),
        ("stairwave?x=10,100", "x", vec![10.0, 100.0], None),
        ("stairwave?x=10,20,30", "x", vec![10.0, 20.0, 30.0], None),
    ] {
        let report = run(link);
        assert_eq!(column(&report, key), points);
        let advice = report.warnings().find_map(|warning| warning.split("it is written ").nth(1));
        assert_eq!(advice.map(|advice| advice.trim_end_matches('.')), one, "{link}");
    }
}

#[test]
fn a_link_survives_what_programs_do_to_it() {
    let bare = Link::parse("fluid?on=pme(alpha:2)&x=10").unwrap();
    for text in [
        "https://example.org/?utm_source=mail&fbclid=x#/fluid?on=pme(alpha:2)&x=10&v=1",
        "https://example.org/#/fluid?on=pme(alpha:2)&x=10&v=1&utm_source=mail&UTM_Medium=a&gclid=b",
        "https://example.org/#/fluid?on=pme(alpha:2)&x=10&v=1?utm_source=mail&utm_medium=a",
        "https://example.org/#/fluid?on=pme(alpha:2)&x=10&v=1:~:text=At%20load,buffer&text=b",
        "https://example.org/#/fluid?on=pme(alpha:2)&x=10#:~:text=load",
        "https://example.org/%23/fluid?on=pme(alpha:2)&x=10&v=1",
        "https://example.org/?fbclid=x%23/fluid%3Fon=pme(alpha:2)&x=10",
        "https://example.org/#/fluid%3fon=pme(alpha:2)&x=10",
        "https://example.org/%23%2Ffluid%3Fon%3Dpme%28alpha%3A2%29%26x%3D10%26v%3D1",
        "%23/fluid?on=pme(alpha:2)&x=10",
    ] {
        assert_eq!(Link::parse(text).unwrap(), bare, "{text}");
    }
    let mut odd = Link::to("trace");
    odd.set("source", "trace(file:a:~:text=b #2?utm_x=1 %3A~%3Atext.csv)");
    assert_eq!(Link::parse(&odd.to_string()).unwrap(), odd);
}
