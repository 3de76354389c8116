//! Watching a run from a terminal.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::consts::SIGINT;
use stairwave::host::{Rounds, Watch};

const STEPS: f64 = 1000.0;

/// A progress bar, which shows once the job has proved slow. Ctrl-C ends a simulation or a map with what it has so
/// far, and a second one ends the program.
pub struct Bar {
    bar: ProgressBar,
    start: Instant,
    stop: Arc<AtomicBool>,
    threads: usize,
}

impl Bar {
    pub fn new(threads: usize) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%");
        let bar =
            ProgressBar::new(STEPS as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let bar = bar.with_message("Computing").with_finish(ProgressFinish::AndClear);
        Self { bar, start: Instant::now(), stop: Arc::default(), threads }
    }
}

impl Watch for Bar {
    fn threads(&self) -> usize {
        self.threads
    }

    fn progress(&self, done: f64) {
        if self.start.elapsed() > Duration::from_millis(500) {
            self.bar.set_position((done * STEPS) as u64);
        }
    }

    fn begin(&self, rounds: Rounds) {
        self.bar.set_message(match rounds {
            Rounds::Simulation => "Simulating; Ctrl-C stops here",
            Rounds::Map => "Mapping; Ctrl-C stops here",
        });
        // If the system refuses these, Ctrl-C ends the program as usual.
        let _ = signal_hook::flag::register_conditional_default(SIGINT, self.stop.clone())
            .and_then(|_| signal_hook::flag::register(SIGINT, self.stop.clone()));
    }

    fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}
