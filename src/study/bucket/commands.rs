//! The least bucket as other programs write it. A line is made of fixed words and whole numbers, so no text from a file
//! can get into one.

use super::Focus;
use super::question::{Point, Speech};
use crate::report::Command;
use crate::study::kit::*;
use crate::units::BITS_PER_BYTE;

/// Rates that are typed in decimals are seldom exact in binary.
const ROUNDING: f64 = 1e-12;

/// The least whole number that is not under `value`.
fn whole(value: f64) -> u64 {
    (value * (1.0 - ROUNDING)).ceil().max(1.0) as u64
}

pub(super) fn add(report: &mut Report, focus: &Focus) -> Result<()> {
    match focus.question.speech {
        Speech::Packets if focus.question.unit.is_none() && focus.question.offered.noun == "packet" => {
            tc(report, focus)
        }
        Speech::Packets => {
            report.note("There is no line for tc, whose tbf counts the bytes of single packets.")
        }
        Speech::Video => encoders(report, focus),
        Speech::Requests => nginx(report, focus)?,
    }
    Ok(())
}

fn offer(report: &mut Report, title: &str, text: String) {
    report.commands.push(Command { title: title.into(), text });
}

/// The numbers are written in bits a second and in bytes, since in tc `kb` is 1024 B and `mbps` is megabytes a second.
fn tc(report: &mut Report, focus: &Focus) {
    /// tc keeps the burst in 32 bits: once in bytes, and once as a time in ticks of 64 ns.
    const MOST_BYTES: f64 = u32::MAX as f64;
    const MOST_SECONDS: f64 = 64e-9 * MOST_BYTES;
    let least = focus.whole.least_burst;
    if least > MOST_BYTES || focus.question.time_for(least, focus.rate) > MOST_SECONDS {
        return report.warn(
            "tc takes no burst of over 4 GB, or of over 274 s at its rate, so there is no line \
             for it. Choose a higher rate.",
        );
    }
    if focus.question.offered.smooth_over.is_some_and(|row| row > focus.question.time_for(least, focus.rate))
    {
        return report.warn(
            "There is no line for tc. This bucket refills within one row of the file, so only a \
             capture can tell how large it must be.",
        );
    }
    // The kernel keeps the rate in whole bytes a second.
    let (rate, burst) = (8 * whole(focus.rate / BITS_PER_BYTE), whole(least));
    let overhead =
        if focus.overhead > 0.0 { format!(" overhead {}", whole(focus.overhead)) } else { String::new() };
    offer(
        report,
        "Linux tc",
        format!("tc qdisc add dev eth0 root tbf rate {rate}bit burst {burst} limit {burst}{overhead}"),
    );
    report.note(
        "In the tc line, put your own device for eth0. None of this traffic would wait there. Traffic beyond it \
         waits, up to the limit in bytes, and is then dropped. tbf counts each packet with its Ethernet header.",
    );
}

fn encoders(report: &mut Report, focus: &Focus) {
    let [rate, size] = [focus.rate, BITS_PER_BYTE * focus.whole.least_burst].map(|bits| whole(bits / 1000.0));
    offer(report, "ffmpeg", format!("-maxrate {rate}k -bufsize {size}k -rc_init_occupancy {size}k"));
    offer(report, "x264", format!("--vbv-maxrate {rate} --vbv-bufsize {size} --vbv-init 1"));
    report.note(
        "With these settings the frames fit as they are. With less, an encoder lowers the quality and drops nothing. \
         The last option starts the buffer full, as it is here, and the start-up delay is the time to fill it. \
         maxrate is no peak: any t seconds may hold bufsize + maxrate × t, before packet headers.",
    );
}

fn nginx(report: &mut Report, focus: &Focus) -> Result<()> {
    let per_second = whole(focus.rate);
    let (rate, least) = if (per_second as f64 - focus.rate).abs() <= ROUNDING * focus.rate {
        (format!("{per_second}r/s"), focus.whole.least_burst)
    } else {
        // nginx takes whole requests a second or a minute, and cuts the rate to whole thousandths a second.
        let per_minute = whole(60.0 * focus.rate);
        let kept = Point { rate: (per_minute * 1000 / 60) as f64 / 1000.0, burst: None, overhead: 0.0 };
        if (kept.rate / focus.rate - 1.0).abs() > 0.01 {
            report.warn(format!(
                "The nearest rate that nginx takes is {} a minute, and its line has the burst for that rate.",
                text::counted(per_minute as f64, "request")
            ));
        }
        (format!("{per_minute}r/m"), focus.question.size(kept, None)?.least_burst)
    };
    // Its burst leaves out the request at hand, and must not be written as 0.
    let burst = match whole(least) - 1 {
        0 => String::new(),
        extra => format!(" burst={extra} nodelay"),
    };
    offer(
        report,
        "nginx",
        format!("limit_req_zone all zone=stairwave:1m rate={rate};\nlimit_req zone=stairwave{burst};"),
    );
    report.note(
        "nginx's burst leaves out the request at hand, so it is one less than the least burst. The key “all” limits all \
         clients together; for a limit on each, choose one client's requests here and use $binary_remote_addr. The \
         first line belongs in the http block. nginx's clock counts whole milliseconds, so leave a margin.",
    );
    Ok(())
}
