//! The files of `--trace`.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use stairwave::trace::{Files, Storage, content_id};

use crate::scratch::{TemporaryFile, nameless_file};

/// The path that stands for standard input.
const STDIN: &str = "-";

pub struct Paths(Vec<Given>);

struct Given {
    name: String,
    path: PathBuf,
    opened: Arc<AtomicBool>,
    /// Its content's id, once a link has asked for that.
    id: Option<String>,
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
                    id: None,
                    pipe: None,
                }
            });
        Self(given.collect())
    }

    /// The same files, for another thread.
    pub fn share(&self) -> Self {
        let share = |Given { name, path, opened, id, .. }: &Given| Given {
            name: name.clone(),
            path: path.clone(),
            opened: opened.clone(),
            id: id.clone(),
            pipe: None,
        };
        Self(self.0.iter().map(share).collect())
    }

    /// Whether one of those that have been opened can be read only once, and so not by a [share](Self::share).
    pub fn has_pipe(&self) -> bool {
        self.0.iter().any(|given| given.pipe.is_some())
    }

    fn called(&mut self, name: &str) -> io::Result<&mut Given> {
        Ok(self.0.iter_mut().find(|given| given.name == name).ok_or(io::ErrorKind::NotFound)?)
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
        let given = self.called(name)?;
        given.opened.store(true, Ordering::Relaxed);
        given.open()
    }

    fn storage(&mut self) -> Storage {
        Storage { scratch: Some(Arc::new(TemporaryFile::default())), most: None }
    }

    /// Hashing a file does not count as using it.
    fn id(&mut self, name: &str) -> io::Result<String> {
        let given = self.called(name)?;
        let id = match given.id.take() {
            Some(id) => id,
            None => content_id(&mut given.open()?.0, &mut |_| {})?,
        };
        Ok(given.id.insert(id).clone())
    }
}

impl Given {
    fn open(&mut self) -> io::Result<(Box<dyn Read + '_>, u64)> {
        let pipe = match self.pipe.take() {
            Some(pipe) => pipe,
            None if self.path.as_os_str() == STDIN => Pipe::new(Box::new(io::stdin()))?,
            None => {
                let file = File::open(&self.path)?;
                let about = file.metadata()?;
                if about.is_file() {
                    return Ok((Box::new(file), about.len()));
                }
                Pipe::new(Box::new(file))?
            }
        };
        let pipe = self.pipe.insert(pipe);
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
        Ok(Self { stream, copy: nameless_file()? })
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
