//! The least burst in the languages of tc, of video encoders and of nginx.

use super::*;

fn commands(report: &Report) -> Vec<&str> {
    report.commands.iter().map(|command| &*command.text).collect()
}

/// An access log with three requests in its eleventh second, and one in each of 29 others.
fn access_log(path: &str) -> String {
    let line = |second| {
        format!("192.0.2.1 - - [22/Oct/2024:14:03:{second:02} +0000] \"GET {path} HTTP/1.1\" 200 800\n")
    };
    (0..10).chain([10, 10]).chain(10..30).map(line).collect()
}

#[test]
fn packets_get_a_line_for_tc_in_plain_bits_and_bytes() {
    let report = on(rush(), "bucket?rate=8Mbit/s&burst=5kB");
    // The rate brings 900 B during the rush, so a bucket of 5 kB passes five of it.
    assert_finds(
        &report,
        "At 8 Mbit/s, the least burst that passes all 100 packets is 9.1 kB. A burst of 5 kB would refuse 5% of them.",
    );
    assert_eq!(commands(&report), ["tc qdisc add dev eth0 root tbf rate 8000000bit burst 9100 limit 9100"]);
    let odd = on(rush(), "bucket?rate=8000001bit/s&overhead=24B");
    assert_eq!(
        commands(&odd),
        ["tc qdisc add dev eth0 root tbf rate 8000008bit burst 9340 limit 9340 overhead 24"]
    );
    assert!(commands(&on(rush(), "bucket?rate=100bit/s")).is_empty());
}

#[test]
fn it_sizes_on_one_half_and_says_what_that_refuses_of_the_other() {
    let report = on(rush(), "bucket?rate=8Mbit/s");
    assert_eq!(
        (scalar(&report, "burst_first_half"), scalar(&report, "refused_second_half")),
        (1000.0, 9.0 / 54.0)
    );
    assert_eq!((scalar(&report, "burst_second_half"), scalar(&report, "refused_first_half")), (9100.0, 0.0));
    assert_finds(
        &report,
        "Sized on the first half alone, at 1 kB, it would refuse 16.7% of the second half's packets.",
    );
}

#[test]
fn frames_get_maxrate_bufsize_and_the_start_up_delay() {
    // Two frames of 50 kB in a row, and 2 Mbit/s bring 10 kB between them.
    let sizes: String = (0..200).map(|frame| if frame % 50 < 2 { "50000\n" } else { "4000\n" }).collect();
    let report = on(sizes, "bucket?source=trace(kind:amounts,unit:B,slot:40ms)&rate=2Mbit/s");
    assert_finds(
        &report,
        "At a maxrate of 2 Mbit/s, all 200 frames fit a bufsize of 720 kbit, which is a start-up delay of 360 ms.",
    );
    assert_eq!(commands(&report)[0], "-maxrate 2000k -bufsize 720k -rc_init_occupancy 720k");
    assert!(warns(&report, "taken for video frames"));
}

#[test]
fn frames_are_taken_in_the_order_of_decoding() {
    // Each large frame is decoded right after the first of its group, and displayed two small ones later.
    let group = |first: u32| [(first, 50_000), (first + 3, 50_000), (first + 1, 1000), (first + 2, 1000)];
    let frames = (0..5).flat_map(|number| {
        group(24 * number).into_iter().chain((4..24).map(move |i| (24 * number + i, 1000)))
    });
    let listed: Vec<String> = frames
        .map(|(shown, size)| format!(r#"{{"pts_time":"{:.6}","size":"{size}"}}"#, 0.04 * f64::from(shown)))
        .collect();
    let report = on(format!(r#"{{"packets":[{}]}}"#, listed.join(",")), "bucket?rate=2Mbit/s");
    assert_eq!(scalar(&report, "least_burst"), 90_000.0);
}

#[test]
fn requests_get_nginxs_limit_whose_burst_is_one_less() {
    let report = on(access_log("/"), "bucket?rate=2/s&burst=2requests");
    assert_finds(
        &report,
        "At 2 requests a second, the least burst that passes all 32 requests is 3 requests.",
    );
    assert_eq!(scalar(&report, "refused"), 1.0 / 32.0);
    assert_eq!(
        commands(&report),
        ["limit_req_zone all zone=stairwave:1m rate=2r/s;\nlimit_req zone=stairwave burst=2 nodelay;"]
    );
    assert!(commands(&on(access_log("/"), "bucket?rate=1.5r/s"))[0].contains("rate=90r/m;"));
    assert!(
        commands(&on(rush(), "bucket?as=requests&rate=10000/s"))[0].ends_with("limit_req zone=stairwave;")
    );
    assert_finds(&on(access_log("/"), "bucket?v=1"), "At 3 requests a second (about twice the mean)");
    assert_finds(&on(access_log("/"), "bucket?rate=1Mbit/s"), "is 2.4 kB");
}

#[test]
fn a_setting_is_not_offered_as_more_than_the_traffic_can_show() {
    let starved = on(rush(), "bucket?rate=400kbit/s");
    assert_finds(
        &starved,
        "below the mean of 878 kbit/s, so the burst is enough only because the traffic ends.",
    );
    assert_eq!(starved.scalar("refused_second_half"), None);
    let means = on(input("prom-rate.csv"), "bucket?rate=100Gbit/s");
    assert_finds(&means, "This is the best case");
    assert!(means.commands.is_empty() && on(access_log("/"), "bucket?rate=1Mbit/s").commands.is_empty());
    assert!(warns(&on(access_log("/"), "bucket?rate=0.001/s"), "nginx takes is 1 request a minute"));
}

#[test]
fn no_text_from_a_file_gets_into_a_command() {
    const HOSTILE: &str = "$(reboot);`x`";
    for (file, link) in [
        (rush().replace("rush", HOSTILE), "rate=8Mbit/s"),
        (access_log(HOSTILE), "rate=2/s"),
        (rush(), "as=video"),
    ] {
        let mut folder = Folder(vec![(HOSTILE, file.into())], None);
        let report = folder.run(&format!("bucket?source=trace()&{link}")).unwrap();
        let is_plain = |c: char| c.is_ascii_alphanumeric() || " _-=:/;\n".contains(c);
        assert!(!report.commands.is_empty());
        assert!(commands(&report).iter().all(|text| text.chars().all(is_plain) && !text.contains("reboot")));
    }
}
