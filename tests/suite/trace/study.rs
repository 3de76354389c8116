//! Files that a host lends to the study `trace`.

use std::io::{self, Read};

use stairwave::link::Link;
use stairwave::study::{self, Job};
use stairwave::trace::{Files, Shelf};
use stairwave::{Report, Result};

use super::captures::Order;
use super::*;

/// One file, which comes `piece` bytes at a time and claims to have `length` bytes.
pub struct Host {
    name: &'static str,
    bytes: Vec<u8>,
    piece: usize,
    length: u64,
    /// How far the present pass is, and the bytes of all passes.
    at: usize,
    served: usize,
}

impl Host {
    pub fn new(name: &'static str, bytes: impl Into<Vec<u8>>) -> Self {
        let bytes = bytes.into();
        Self { name, length: bytes.len() as u64, bytes, piece: usize::MAX, at: 0, served: 0 }
    }

    /// The file at `path` from tests/.
    pub fn of(path: &str) -> Self {
        Self::new("given", input(path))
    }

    fn watch(&mut self, arguments: &str, progress: &mut dyn FnMut(f64)) -> Result<Report> {
        self.run_link(&format!("trace?source=trace({arguments})"), progress)
    }

    pub fn run_link(&mut self, link: &str, progress: &mut dyn FnMut(f64)) -> Result<Report> {
        study::run(&Link::parse(link)?, &mut Job::new(progress).files(self, &mut Shelf::default()))
    }

    pub fn run(&mut self, arguments: &str) -> Result<Report> {
        self.watch(arguments, &mut |_| {})
    }
}

impl Files for Host {
    fn names(&self) -> Vec<String> {
        vec![self.name.into()]
    }

    fn open(&mut self, _name: &str) -> io::Result<(Box<dyn Read + '_>, u64)> {
        let length = self.length;
        self.at = 0;
        Ok((Box::new(self), length))
    }
}

impl Read for Host {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        assert!(buffer.len() <= 1 << 20);
        let room = buffer.len().min(self.piece);
        let length = (&self.bytes[self.at..]).read(&mut buffer[..room])?;
        (self.at, self.served) = (self.at + length, self.served + length);
        Ok(length)
    }
}

/// About 6 MB of packets.
fn long_list() -> String {
    let padding = "-".repeat(100);
    (0..50_000).fold("time_us,size,note\n".into(), |text, i| {
        text + &format!("{},{},x{padding}\n", packet(i).0, packet(i).1)
    })
}

#[test]
fn the_format_comes_from_the_content_and_not_the_name() {
    let bytes: usize = (0..ROWS).map(|i| packet(i).1).sum();
    for name in ["a.pcap", "a.csv", "a.gz"] {
        let report = Host::new(name, Order::Little.pcapng(0..ROWS)).run("").unwrap();
        assert_eq!(report.scalar("count"), Some(60.0));
        assert!(is_close(
            report.scalar("mean_rate").unwrap(),
            8e6 * bytes as f64 / packet(ROWS - 1).0 as f64
        ));
    }
}

#[test]
fn a_file_may_arrive_a_byte_at_a_time() {
    let wide: Vec<u8> = clean().replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [gzip(&wide), wide] {
        let report = Host { piece: 1, length: 0, ..Host::new("a", file) }.run("").unwrap();
        assert!(is_close(report.scalar("mean_rate").unwrap(), amounts().iter().sum::<f64>() * 8.0 / 3600.0));
    }
}

#[test]
fn a_long_file_is_read_once_with_progress() {
    let (mut host, mut shares) = (Host::new("a", long_list()), Vec::new());
    assert_eq!(host.watch("", &mut |share| shares.push(share)).unwrap().scalar("count"), Some(50_000.0));
    assert!(host.served < host.bytes.len() + 1_000_000);
    assert!(shares.len() >= 10 && shares[0] < 0.5 && shares.is_sorted(), "{shares:?}");
}

#[test]
fn a_file_past_a_limit_is_refused_at_its_start() {
    let mut host = Host { length: 201_000_000_000, ..Host::new("a", clean()) };
    assert!(host.run("").unwrap_err().cause().contains("over 200 GB") && host.served == 0);
    let mut host = Host { length: 100_000_000_000, ..Host::new("a", "1000\n3000\n".repeat(1_000_000)) };
    assert!(host.run("unit:B,slot:1s").unwrap_err().cause().contains("over 1,000,000,000 records"));
    assert!(host.served < 3_000_000);
    assert!(Host { length: 100_000_000_000, ..Host::new("a", long_list()) }.run("").is_ok());
}

#[test]
fn flat_and_extreme_files_say_which_estimates_cannot_be_made() {
    let values: [fn(usize) -> String; 5] = [
        |_| "0".into(),
        |_| "1250".into(),
        |i| (amount(i) / 7 % 4).to_string(),
        |i| format!("{}e-320", amount(i)),
        |i| format!("{}e26", amount(i)),
    ];
    for value in values {
        let file: String = (0..1000).map(|i| value(i) + "\n").collect();
        let report = Host::new("a", file).run("kind:amounts,unit:B,slot:10ms").unwrap();
        let words = report.notes().fold(report.finding().to_owned(), |words, note| words + note);
        assert!(words.contains("No tail index") && !words.contains("NaN"), "{words}");
    }
}

#[test]
fn only_the_links_for_the_trace_itself_need_the_file() {
    let file: String = (0..2000).map(|i| format!("{}\n", amount(i))).collect();
    let report = Host::new("eth0 (1), in.txt", file).run("unit:B,slot:10ms").unwrap();
    let (own, fitted): (Vec<_>, Vec<_>) =
        report.actions.iter().partition(|action| action.link.contains("trace("));
    let studies: Vec<_> = own.iter().filter_map(|action| action.link.split('?').next()).collect();
    assert!(studies == ["replay", "bucket", "plan"] && !fitted.is_empty());
    for error in own.iter().map(|action| stairwave::run(&action.link).unwrap_err()) {
        assert!(
            error.field() == "source" && error.cause().contains("\"eth0 (1), in.txt\" is needed"),
            "{error}"
        );
    }
}

#[test]
fn a_hurst_interval_that_misses_on_heavy_tailed_sources_is_warned_of() {
    // Pareto on times of index 1.5 give H = (3 − 1.5) / 2 (Taqqu, Willinger and Sherman 1997).
    const SLOTS: usize = 1 << 15;
    for seed in 0..5 {
        let mut dice = crate::plan::random::Dice::new(seed);
        let mut work = vec![0_u32; SLOTS];
        for _ in 0..30 {
            let mut start = 0.0;
            while start < SLOTS as f64 {
                let end = start + 3.0 * dice.uniform().powf(-1.0 / 1.5);
                work[start as usize..(end as usize).min(SLOTS)].iter_mut().for_each(|slot| *slot += 1000);
                start = end - 18.0 * dice.uniform().ln();
            }
        }
        let file: String = work.iter().map(|slot| format!("{slot}\n")).collect();
        let report = Host::new("on-off.txt", file).run("kind:amounts,slot:1s,unit:B").unwrap();
        let (low, high) = (report.scalar("hurst_low").unwrap(), report.scalar("hurst_high").unwrap());
        let is_warned = report.warnings().any(|warning| warning.starts_with("The Hurst interval"));
        assert!((low..=high).contains(&0.75) || (is_warned && report.finding().contains("though")), "{seed}");
    }
}

#[test]
fn a_heading_may_spell_its_unit_as_people_do() {
    for (unit, rate) in
        [("mbps", 5e6), ("Kbps", 5e3), ("Mbits/s", 5e6), ("Gbit/sec", 5e9), ("tbps", 5e12), ("MByte/s", 4e7)]
    {
        for (clock, duration) in [("msecs", 0.06), ("sec", 60.0), ("mins", 3600.0)] {
            let file = table(&format!("time ({clock}),rate ({unit})"), |i| format!("{i},5"));
            let report =
                Host::new("a.csv", file).run("").unwrap_or_else(|error| panic!("{unit}, {clock}: {error}"));
            crate::common::assert_close(report.scalar("mean_rate").unwrap(), rate, 1e-9);
            crate::common::assert_close(report.scalar("duration").unwrap(), duration, 0.02);
        }
    }
}

#[test]
fn a_capture_that_is_named_by_its_content_gets_no_warning_of_arguments() {
    let capture = Order::Little.pcap(1);
    let id = stairwave::trace::content_id(&mut &capture[..], &mut |_| {}).unwrap();
    let report = Host::new("a.pcap", capture).run(&format!("id:{id}")).unwrap();
    assert!(!crate::common::says(&report, "only the argument slot"));
}
