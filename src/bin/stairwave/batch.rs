//! `stairwave run -`: a link on each line in, a line of JSON for each out, in order.

use std::io::{self, BufRead, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};

use stairwave::host::{self, Runner, Watch};
use stairwave::link::MAX_LENGTH;
use stairwave::{Error, Result};

use crate::terminal::complain;

/// How many lines for each thread may be done ahead of one that is slow. It bounds the memory.
const AHEAD: usize = 64;
/// The most characters of a refused line that are printed back.
const ECHOED: usize = 2000;

/// A line of the input that is not blank.
struct Line {
    number: usize,
    text: Vec<u8>,
}

/// A line, and its report as JSON.
type Answer = (Line, Result<String>);

/// The input, and the queue in which each line takes its turn to be printed.
struct Input {
    lines_read: usize,
    /// `None` once the input has ended or the output has closed.
    turns: Option<SyncSender<Receiver<Answer>>>,
    failure: Option<io::Error>,
}

impl Input {
    /// The next line, with the place for its answer.
    fn next(&mut self) -> Option<(Line, SyncSender<Answer>)> {
        let turns = self.turns.take()?;
        let mut text = Vec::new();
        while text.is_empty() {
            text = read_line(&mut io::stdin().lock()).map_err(|error| self.failure = Some(error)).ok()??;
            self.lines_read += 1;
        }
        let (place, turn) = sync_channel(1);
        turns.send(turn).ok()?;
        self.turns = Some(turns);
        Some((Line { number: self.lines_read, text }, place))
    }
}

/// A line without its byte-order mark and white space. Of one past the limit, only enough is kept to be refused.
fn read_line(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    const MARK: &[u8] = "\u{feff}".as_bytes();
    const KEPT: usize = MARK.len() + MAX_LENGTH + "\r\n".len();
    let mut bytes = Vec::new();
    if input.by_ref().take(KEPT as u64).read_until(b'\n', &mut bytes)? == 0 {
        return Ok(None);
    }
    if bytes.len() == KEPT && !bytes.ends_with(b"\n") {
        input.skip_until(b'\n')?;
        return Ok(Some(bytes));
    }
    Ok(Some(bytes.strip_prefix(MARK).unwrap_or(&bytes).trim_ascii().into()))
}

impl Line {
    fn answer(&self, runner: &mut Runner, preset: Option<&str>, watch: &dyn Watch) -> Result<String> {
        let text = match str::from_utf8(&self.text) {
            Ok(text) => text,
            // A long line may have been cut inside a character, and its length is the fault to name.
            Err(_) if self.text.len() > MAX_LENGTH => &String::from_utf8_lossy(&self.text),
            Err(_) => return Err(Error::new("link", "is not UTF-8 text; save the list of links as UTF-8")),
        };
        let json = || Ok(runner.run_among_others(&runner.link(text, preset, &[])?, watch)?.to_json());
        catch_unwind(AssertUnwindSafe(json)).unwrap_or_else(|_| Err(host::fault()))
    }

    fn refusal(&self, error: &Error) -> String {
        let link: String = String::from_utf8_lossy(&self.text).chars().take(ECHOED).collect();
        let (line, field) = (self.number, error.field());
        serde_json::json!({ "link": link, "line": line, "field": field, "error": error.to_string() })
            .to_string()
    }
}

/// Runs every line, and tells whether all were good.
pub fn run(runner: &Runner, preset: Option<&str>, threads: usize) -> io::Result<bool> {
    let (turns, queue) = sync_channel(AHEAD * threads);
    let input = Arc::new(Mutex::new(Input { lines_read: 0, turns: Some(turns), failure: None }));
    let busy = Arc::new(AtomicUsize::new(0));
    // The threads are not joined: if the output closes, one of them may be waiting for input.
    for _ in 0..threads {
        let (input, busy) = (input.clone(), busy.clone());
        let mut runner = runner.share();
        let preset = preset.map(String::from);
        std::thread::Builder::new().spawn(move || {
            let next = || input.lock().ok()?.next();
            // A simulation also gets the cores that no other line is using.
            let share = || threads / busy.load(Ordering::Relaxed);
            while let Some((line, place)) = next() {
                busy.fetch_add(1, Ordering::Relaxed);
                let json = line.answer(&mut runner, preset.as_deref(), &share);
                busy.fetch_sub(1, Ordering::Relaxed);
                let _ = place.send((line, json));
            }
        })?;
    }
    let mut all_good = true;
    for (line, json) in queue.iter().flat_map(|turn| turn.recv()) {
        all_good &= json.is_ok();
        let json = json.unwrap_or_else(|error| {
            complain(format_args!("line {}: {error}", line.number));
            line.refusal(&error)
        });
        io::stdout().write_all((json + "\n").as_bytes())?;
    }
    if let Some(name) = runner.unused().filter(|_| all_good) {
        complain(Error::new("--trace", format!("no line uses {name}; name it in a trace(…)")));
        all_good = false;
    }
    input.lock().ok().and_then(|mut input| input.failure.take()).map_or(Ok(all_good), Err)
}
