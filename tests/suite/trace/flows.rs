//! Tables of flow sizes.

use stairwave::trace::{Content, Flows};

use super::*;

#[track_caller]
fn flows(file: &str, arguments: &str) -> Flows {
    match read(file, arguments).content {
        Content::Flows(flows) => flows,
        Content::Traffic(_) => panic!("{file} is read as traffic"),
    }
}

#[test]
fn the_layouts_of_simulators_give_the_same_law() {
    for file in [
        "100 0.5\n1000 0.9\n20000 1\n",
        "2450\n100 0.5\n1000 0.9\n20000 1.0\n",
        "0 0\n100 50\n1000 90\n20000 100\n",
        "100 1 0.5\n1000 1 0.9\n20000 1 1\n",
        "0.5\t100\n0.9\t1000\n1\t20000\n",
        "100,0.2\n100,0.5\n1000,0.9\n20000,1\n",
        "size (kB);share\n0,1;50%\n1;90%\n20;100%\n",
        "size,pdf,cdf\n100,0.5,0.5\n1000,0.4,0.9\n20000,0.1,1\n",
    ] {
        let flows = flows(file, "");
        assert_eq!(flows.sizes, [100.0, 1000.0, 20_000.0], "{file}");
        assert!(is_close(flows.mean(), 2450.0), "{file}");
    }
    assert!(is_close(flows("1 0.5\n2 0.75\n3 1\n", "kind:cdf,unit:packets,size:1000B").mean(), 1750.0));
}

#[test]
fn row_numbers_counts_and_masses_are_not_the_sizes() {
    for file in [
        "0,100,0.5\n1,1000,0.9\n2,20000,1\n",
        ",size,cdf\n0,100,0.5\n1,1000,0.9\n2,20000,1\n",
        ",x,cdf\n0,100,0.5\n1,1000,0.9\n2,20000,1\n",
        "flows,x,cdf\n50,100,0.5\n40,1000,0.9\n10,20000,1\n",
        "pdf,x,cdf\n0.5,100,0.5\n0.4,1000,0.9\n0.1,20000,1\n",
        "total,bytes,cdf\n50,100,0.5\n90,1000,0.9\n100,20000,1\n",
        "7 100 0.5\n7 1000 0.9\n7 20000 1\n",
    ] {
        for arguments in ["", "kind:cdf"] {
            assert_eq!(flows(file, arguments).sizes, [100.0, 1000.0, 20_000.0], "{file} {arguments}");
        }
    }
    for file in
        ["1 1 0.5\n2 1 0.75\n3 1 1\n", "1 0.1 0.1\n2 0.4 0.5\n3 0.5 1\n", "1 50 0.5\n2 30 0.8\n3 20 1\n"]
    {
        assert_eq!(flows(file, "kind:cdf").sizes, [1.0, 2.0, 3.0], "{file}");
    }
    assert_eq!(flows(",x,cdf\n0,0.25,0.5\n1,0.5,0.9\n2,0.75,1\n", "unit:kB").sizes, [250.0, 500.0, 750.0]);
    let open = "a,b,cdf\n50,100,0.5\n90,1000,0.9\n100,20000,1\n";
    assert_refused(open, "", "value", "value:1 for \"a\" or value:2 for \"b\"");
    assert_eq!(flows(open, "value:b").sizes, [100.0, 1000.0, 20_000.0]);
}

#[test]
fn sizes_that_add_up_to_their_shares_are_still_sizes() {
    for arguments in ["", "kind:cdf"] {
        assert_eq!(flows("size (MB),cdf\n0.25,0.25\n0.75,1\n", arguments).sizes, [250e3, 750e3]);
        assert_eq!(flows("size (MB),cdf\n1,1\n", arguments).sizes, [1e6]);
        assert_eq!(flows("size (kB),cdf\n0,0\n100,100\n", arguments).sizes, [100e3]);
        assert_eq!(flows("x,pdf,cdf\n1,10%,10%\n5,40%,50%\n9,50%,100%\n", arguments).sizes, [1.0, 5.0, 9.0]);
    }
    let open = "flows,size (MB),cdf\n3,0.25,0.25\n9,0.75,1\n";
    assert_refused(open, "", "value", "value:1 for \"flows\" or value:2 for \"size (MB)\"");
    assert_eq!(flows(open, "value:2").sizes, [250e3, 750e3]);
    assert_refused("pdf,cdf\n0.1,0.1\n0.4,0.5\n0.5,1\n", "kind:cdf", "kind", "needs a column of sizes");
}

#[test]
fn a_table_longer_than_the_first_look_is_recognised() {
    let file: String = (1..=5000).map(|i| format!("{} {}\n", 10 * i, f64::from(i) / 5000.0)).collect();
    assert!(is_close(flows(&file, "").mean(), 25_005.0));
}

#[test]
fn a_table_that_is_no_cdf_is_refused() {
    assert_refused("100 0.5\n1000 0.7\n20000 0.9\n", "", "file", "ends at 0.9");
    assert_refused("100 0.5\n1000 0.1\n20000 0\n", "", "file", "line 2; a CDF must rise");
    assert_refused("size,cdf\n100,0.5\n1000,0.4\n20000,1\n", "", "file", "line 3; a CDF must rise");
    assert_refused("100\n200\n", "kind:cdf", "kind", "needs a column");
    assert_warns(&read("9999\n100 0.5\n1000 1\n", "unit:B"), &["gives the mean as 9.999 kB"]);
}

#[test]
fn numbered_packets_that_end_at_100_seconds_are_no_cdf() {
    let trace = read("1 0.5 60\n2 7.25 1500\n3 42.5 80\n4 100.0 900\n", "slot:200s");
    assert_slots(&trace, 200.0, &[2540.0]);
    assert!(read("1 0.5 60\n2 7.25 1500\n3 42.5 80\n4 100.0 900\n", "").traffic().is_ok());
    assert_refused(table("", |i| format!("{i} {}", i + 41)), "unit:B,clock:s", "kind", "counter");
}
