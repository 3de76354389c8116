//! `stairwave._native`: the library's runner, on a thread that Ctrl-C can leave. The package's public names are in
//! Python, beside this crate.

use std::panic::resume_unwind;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use stairwave::host::{self, File, Item, Layout, Runner, Setting, Watch};
use stairwave::{Error, Report};

pyo3::import_exception!(stairwave._error, StairwaveError);

/// How long a signal may wait to be seen.
const PATIENCE: Duration = Duration::from_millis(50);

/// The stack of a main thread on Linux, which the command line runs on.
const STACK: usize = 8 << 20;

fn raised(error: Error) -> PyErr {
    StairwaveError::new_err((error.field().to_owned(), error.cause().to_owned(), error.index()))
}

/// The Python thread that waits for some work.
struct Caller {
    threads: usize,
    has_left: AtomicBool,
}

impl Watch for Caller {
    fn threads(&self) -> usize {
        self.threads
    }

    fn progress(&self, _done: f64) {
        // Formulas and readers have no way to stop, and nobody wants their result. Unlike a panic, this prints nothing.
        if self.has_left.load(Ordering::Relaxed) {
            resume_unwind(Box::new(()));
        }
    }
}

/// Does `work` on another thread, and waits for it without the GIL. If a signal's handler raises an exception, as
/// Ctrl-C's does, that is returned at once, and the work ends when it next tells its progress.
fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(&dyn Watch) -> stairwave::Result<T> + Send + 'static,
) -> PyResult<T> {
    let caller = Arc::new(Caller { threads, has_left: AtomicBool::new(false) });
    let watch = caller.clone();
    let (sender, receiver) = channel();
    thread::Builder::new().name("stairwave".into()).stack_size(STACK).spawn(move || {
        let _ = sender.send(work(&*watch));
    })?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Ok(outcome) => return outcome.map_err(raised),
                Err(RecvTimeoutError::Disconnected) => return Err(raised(host::fault())),
                Err(RecvTimeoutError::Timeout) => {}
            }
            // An interpreter that is shutting down cannot be attached to, and has no more signals to handle.
            if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
                caller.has_left.store(true, Ordering::Relaxed);
                return Err(error);
            }
        }
    })
}

/// A file as Python gives it.
#[derive(FromPyObject)]
enum GivenFile {
    /// Its name, its content, and the two terms of its [`Layout`].
    Table(String, PyBackedBytes, String, String),
    Path(PathBuf),
}

impl From<GivenFile> for File {
    fn from(file: GivenFile) -> Self {
        match file {
            GivenFile::Table(name, bytes, as_traffic, as_log) => {
                Self::Bytes { name, bytes: Arc::new(bytes), layout: Some(Layout { as_traffic, as_log }) }
            }
            GivenFile::Path(path) => Self::Path(path),
        }
    }
}

/// An [`Item`] as Python gives it.
#[derive(FromPyObject)]
enum GivenItem {
    Text(String),
    File(usize),
}

impl From<GivenItem> for Item {
    fn from(item: GivenItem) -> Self {
        match item {
            GivenItem::Text(text) => Self::Text(text),
            GivenItem::File(place) => Self::File(place),
        }
    }
}

/// A report, with the readings that its chart may need for further runs.
#[pyclass(frozen, module = "stairwave._native")]
struct Run {
    report: Arc<Report>,
    runner: Mutex<Runner>,
    threads: usize,
}

#[pymethods]
impl Run {
    #[new]
    fn new(
        py: Python<'_>,
        link: String,
        preset: Option<String>,
        keys: Vec<(String, Vec<GivenItem>)>,
        files: Vec<GivenFile>,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        let threads = threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
        let files: Vec<File> = files.into_iter().map(File::from).collect();
        let setting =
            |(key, items): (_, Vec<_>)| Setting { key, items: items.into_iter().map(Item::from).collect() };
        let settings: Vec<Setting> = keys.into_iter().map(setting).collect();
        interruptibly(py, threads, move |watch| {
            let mut runner = Runner::new(&files, "trace");
            let link = runner.link(&link, preset.as_deref(), &settings)?;
            let report = Arc::new(runner.run(&link, watch)?);
            Ok(Self { report, runner: Mutex::new(runner), threads })
        })
    }

    fn json(&self, py: Python<'_>) -> String {
        py.detach(|| self.report.to_json())
    }

    fn svg(&self, py: Python<'_>) -> PyResult<String> {
        let mut runner = self.runner.lock().unwrap_or_else(PoisonError::into_inner).share();
        let report = self.report.clone();
        interruptibly(py, self.threads, move |watch| runner.svg(&report, watch))
    }
}

#[pyfunction]
fn catalogue() -> String {
    host::catalogue()
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Run>()?;
    module.add_function(wrap_pyfunction!(catalogue, module)?)
}
