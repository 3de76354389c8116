//! `stairwave run -`: a link on each line in, a line of JSON for each out, in order.

use std::io::{self, BufRead, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use stairwave::link::MAX_LENGTH;
use stairwave::{Error, Report, Result};

use crate::runner::Runner;

/// How many lines for each thread may be done ahead of one that is slow. It bounds the memory.
const AHEAD: usize = 64;

/// A line's number and text, and what it gave.
type Answer = (usize, String, Result<Report>);

/// The input, and the queue in which each line takes its turn to be printed.
struct Lines {
    number: usize,
    turns: Option<SyncSender<Receiver<Answer>>>,
    failure: Option<io::Error>,
}

impl Lines {
    /// The next line that is not blank, with the place for its answer.
    fn next(&mut self) -> Option<(usize, String, SyncSender<Answer>)> {
        loop {
            let turns = self.turns.take()?;
            let line =
                read_line(&mut io::stdin().lock()).map_err(|error| self.failure = Some(error)).ok()??;
            self.number += 1;
            let (place, turn) = sync_channel(1);
            if !line.is_empty() {
                turns.send(turn).ok()?;
            }
            self.turns = Some(turns);
            if !line.is_empty() {
                return Some((self.number, line, place));
            }
        }
    }
}

/// A line without its ends. Of one past the limit, only enough is kept to be refused.
fn read_line(input: &mut impl BufRead) -> io::Result<Option<String>> {
    let mut bytes = Vec::new();
    if input.by_ref().take(MAX_LENGTH as u64 + 3).read_until(b'\n', &mut bytes)? == 0 {
        return Ok(None);
    }
    if bytes.len() > MAX_LENGTH + 2 && !bytes.ends_with(b"\n") {
        input.skip_until(b'\n')?;
        return Ok(Some(String::from_utf8_lossy(&bytes).into()));
    }
    Ok(Some(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').trim().into()))
}

/// Runs every line, and tells whether all were good.
pub fn run(traces: &[PathBuf], threads: usize) -> io::Result<bool> {
    let (turns, queue) = sync_channel(AHEAD * threads);
    let lines = std::sync::Arc::new(Mutex::new(Lines { number: 0, turns: Some(turns), failure: None }));
    // The threads are not joined: if the output closes, one of them may be waiting for input.
    for _ in 0..threads {
        let (lines, traces) = (lines.clone(), traces.to_vec());
        std::thread::spawn(move || {
            let mut runner = Runner::new(&traces, threads);
            let next = || lines.lock().ok()?.next();
            while let Some((number, line, place)) = next() {
                let result = catch_unwind(AssertUnwindSafe(|| runner.quietly(&line)));
                let fault = |_| Err(Error::new("link", "met a fault in Stairwave; please report it"));
                let _ = place.send((number, line, result.unwrap_or_else(fault)));
            }
        });
    }
    let mut all_good = true;
    for (number, line, result) in queue.iter().flat_map(|turn| turn.recv()) {
        all_good &= result.is_ok();
        let json = result.map_or_else(|error| refusal(number, &line, &error), |report| report.to_json());
        writeln!(io::stdout(), "{json}")?;
    }
    lines.lock().ok().and_then(|mut lines| lines.failure.take()).map_or(Ok(all_good), Err)
}

fn refusal(number: usize, line: &str, error: &Error) -> String {
    eprintln!("error: line {number}: {error}");
    let link: String = line.chars().take(2000).collect();
    serde_json::json!({ "link": link, "line": number, "field": error.field(), "error": error.to_string() })
        .to_string()
}
