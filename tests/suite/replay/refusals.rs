//! What is refused, and at which field.

use super::*;

#[test]
fn bad_input_is_refused_at_its_field() {
    for (link, field, words) in [
        ("replay?buffer=50", "buffer", "or a count, such as 50packets"),
        ("replay?buffer=2.5packets", "buffer", "a whole number"),
        ("replay?buffer=5packets,64kB", "buffer", "in one unit"),
        ("replay?link=0", "link", "must be from"),
        ("replay?link=1Mbit/s,2Mbit/s&buffer=1kB,2kB", "buffer", "is a list, and so is link"),
        ("replay?link=lin(1Mbit/s,2Mbit/s,5000)", "link", "at most 1000"),
        ("replay?before=policer(5Mbit/s)", "before", "burst is missing"),
        ("replay?before=hop(5Mbit/s,7)", "before", "needs a unit"),
        ("replay?source=trace()&source=trace()&order=drr&quantum=1kB", "quantum", "once for each class"),
        ("replay?source=trace()&sources=2&sources=3", "sources", "once for each class"),
        ("replay?source=trace(where:src=nobody)", "source", "fits no row"),
        ("replay?source=trace(sample:flows)", "source", "flow sizes"),
        ("replay?source=fbm(100Gbit/s,0,0.5)", "length", "the limit is 10,000,000"),
        ("replay?source=onoff(1bit/s,1ns,1ns)", "length", "the limit"),
        ("replay?source=onoff(1Mbit/s,det(1s),det(1e9s))&length=1s", "source", "sends nothing"),
        ("replay?source=video(mean:1Mbit/s,sd1:2Mbit/s,time1:1s)", "source", "turns negative"),
        (
            "replay?source=trace(kind:amounts,time:none,value:length,slot:1000d)",
            "source",
            "more than 30 years",
        ),
        ("replay?closeup=timeline,2,1", "closeup", "two rising numbers"),
        ("bucket?rate=50", "rate", "or a count, such as 50/s"),
        ("bucket?rate=5Mbit/s&burst=20requests", "burst", "holds bytes"),
        ("bucket?as=requests&rate=5Mbit/s", "rate", "counts requests"),
        ("bucket?source=trace(sample:video)&as=requests", "as", "give a log of requests"),
    ] {
        let error = Folder::of(rush()).run(link).unwrap_err();
        assert!(error.field() == field && error.cause().contains(words), "{link}: {error}");
    }
}

#[test]
fn requests_with_no_size_are_asked_for_one() {
    let error =
        Folder::of(input("access-log.log")).run("replay?source=trace(value:none,unit:requests)").unwrap_err();
    assert!(error.cause().starts_with("size: is needed"), "{error}");
}

#[test]
fn past_the_hosts_limit_a_part_and_the_other_studies_still_work() {
    let mut folder = Folder(vec![("given", rush().into())], Some(95));
    let error = folder.run("replay?source=trace()").unwrap_err();
    assert!(
        error.field() == "source" && error.cause().contains("has 100 packets, and the page holds at most 95"),
        "{error}"
    );
    let both = folder.run("replay?source=trace(where:src=calm)&source=trace(where:src=rush)").unwrap_err();
    assert!(both.cause().contains("too many packets in all"), "{both}");
    assert_eq!(scalar(&folder.run("replay?source=trace(end:500ms)").unwrap(), "packets"), 50.0);
    assert!(folder.run("trace?source=trace()").is_ok());
}

#[test]
fn the_ends_of_every_range_give_a_whole_report() {
    let replays = [
        "link=0.001bit/s&buffer=inf",
        "link=1e15bit/s&buffer=0",
        "speed=1e6&delay=1e-30s&target=0",
        "speed=1e-6&overhead=1GB&target=1",
        "solve=growth&target=1&delay=inf",
        "solve=link&target=1&delay=inf",
        "before=policer(0.001bit/s,0)&solve=link",
        "percentile=1e-9&buffer=1e18B&zoom=1e9s,1e12s",
        "zoom=0.6s,0.600000000001s&yaxis=log",
        "chart=link&zoom=0,1e30bit/s",
        "chart=buffer&buffer=inf&link=1bit/s",
        "chart=delay&before=policer(1bit/s,0)",
    ];
    let buckets = [
        "rate=0.001bit/s&burst=0",
        "rate=1e15bit/s&chart=refused",
        "as=requests&rate=1e-6/s",
        "as=requests&rate=1e12/s",
    ];
    let links = replays
        .map(|keys| format!("replay?{keys}"))
        .into_iter()
        .chain(buckets.map(|keys| format!("bucket?{keys}")));
    for link in links {
        let mut folder = Folder::of(rush());
        let report =
            folder.run(&format!("{link}&source=trace()")).unwrap_or_else(|error| panic!("{link}: {error}"));
        let svg = stairwave::view::report_svg(&report, &mut |link| folder.run(link)).unwrap();
        let words = [report.finding(), &svg].into_iter().chain(report.notes());
        assert!(words.into_iter().all(|text| !text.contains("NaN") && !text.contains("Computing")), "{link}");
    }
}
