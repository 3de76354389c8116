//! The files of `--trace`.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use stairwave::trace::Files;

/// The path that stands for standard input.
const STDIN: &str = "-";

pub struct Paths(Vec<Given>);

struct Given {
    name: String,
    path: PathBuf,
    opened: Arc<AtomicBool>,
    pipe: Option<Pipe>,
}

impl Paths {
    /// A file goes by the last part of its path, as in the page, unless two files share that.
    pub fn new(paths: &[PathBuf]) -> Self {
        let given =
            paths.iter().enumerate().filter(|(i, path)| !paths[..*i].contains(path)).map(|(_, path)| {
                let is_alone =
                    paths.iter().all(|other| other == path || other.file_name() != path.file_name());
                let name = path.file_name().filter(|_| is_alone).unwrap_or(path.as_os_str());
                Given {
                    name: name.to_string_lossy().into(),
                    path: path.clone(),
                    opened: Arc::default(),
                    pipe: None,
                }
            });
        Self(given.collect())
    }

    /// The same files, for another thread.
    pub fn share(&self) -> Self {
        let share = |Given { name, path, opened, .. }: &Given| Given {
            name: name.clone(),
            path: path.clone(),
            opened: opened.clone(),
            pipe: None,
        };
        Self(self.0.iter().map(share).collect())
    }

    /// A file that no thread has opened. A result could be taken for that file's.
    pub fn unused(&self) -> Option<&str> {
        self.0.iter().find(|given| !given.opened.load(Ordering::Relaxed)).map(|given| given.name.as_str())
    }
}

impl Files for Paths {
    fn names(&self) -> Vec<String> {
        self.0.iter().map(|given| given.name.clone()).collect()
    }

    fn open(&mut self, name: &str) -> io::Result<(Box<dyn Read + '_>, u64)> {
        let given = self.0.iter_mut().find(|given| given.name == name).ok_or(io::ErrorKind::NotFound)?;
        given.opened.store(true, Ordering::Relaxed);
        let pipe = match given.pipe.take() {
            Some(pipe) => pipe,
            None if given.path.as_os_str() == STDIN => Pipe::new(Box::new(io::stdin()))?,
            None => {
                let file = File::open(&given.path)?;
                let about = file.metadata()?;
                if about.is_file() {
                    return Ok((Box::new(file), about.len()));
                }
                Pipe::new(Box::new(file))?
            }
        };
        let pipe = given.pipe.insert(pipe);
        pipe.copy.rewind()?;
        Ok((Box::new(pipe), 0))
    }
}

/// A stream that can be read only once, with a copy of what has been read in a nameless temporary file.
struct Pipe {
    stream: Box<dyn Read + Send>,
    copy: File,
}

impl Pipe {
    fn new(stream: Box<dyn Read + Send>) -> io::Result<Self> {
        let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let path = std::env::temp_dir().join(format!("stairwave-{}-{now}", std::process::id()));
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let copy = options.read(true).write(true).create_new(true).open(&path)?;
        fs::remove_file(&path)?;
        Ok(Self { stream, copy })
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut length = self.copy.read(buffer)?;
        if length == 0 {
            length = self.stream.read(buffer)?;
            self.copy.write_all(&buffer[..length])?;
        }
        Ok(length)
    }
}
