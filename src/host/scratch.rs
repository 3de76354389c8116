//! Temporary files, which have no name and so go when the program does.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::trace::Scratch;

pub fn nameless_file() -> io::Result<File> {
    static MADE: AtomicU64 = AtomicU64::new(0);
    let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
    let name = format!("stairwave-{}-{now}-{}", std::process::id(), MADE.fetch_add(1, Ordering::Relaxed));
    let path = std::env::temp_dir().join(name);
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let file = options.read(true).write(true).create_new(true).open(&path)?;
    fs::remove_file(&path)?;
    Ok(file)
}

/// Holds the packets that are too many for the memory. Its file is made when the first of them come.
#[derive(Debug, Default)]
pub struct TemporaryFile(Mutex<Option<File>>);

impl TemporaryFile {
    fn with<T>(&self, work: impl FnOnce(&mut File) -> io::Result<T>) -> io::Result<T> {
        let mut made = self.0.lock().map_err(|_| io::Error::other("another thread failed"))?;
        let file = made.take().map_or_else(nameless_file, Ok)?;
        work(made.insert(file))
    }
}

impl Scratch for TemporaryFile {
    fn store(&self, bytes: &[u8]) -> io::Result<u64> {
        self.with(|file| file.seek(SeekFrom::End(0)).and_then(|place| file.write_all(bytes).map(|()| place)))
    }

    fn fetch(&self, place: u64, bytes: &mut [u8]) -> io::Result<()> {
        self.with(|file| file.seek(SeekFrom::Start(place)).and_then(|_| file.read_exact(bytes)))
    }
}
