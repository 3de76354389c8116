//! The files that a user gives, on a disk or in memory.

use std::fs;
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::scratch::{TemporaryFile, nameless_file};
use crate::trace::{Files, Storage, content_id};

/// The path that stands for standard input.
const STDIN: &str = "-";

/// The most packets of a recording in WebAssembly, which has only its 4 GB of memory to keep them in.
const MOST_WITHOUT_A_DISK: u64 = 20_000_000;

/// One file of the user's.
#[derive(Clone)]
pub enum File {
    /// On a disk, or a pipe; `-` is standard input.
    Path(PathBuf),
    /// In memory.
    Bytes {
        /// What a link calls it.
        name: String,
        /// Its content.
        bytes: Arc<dyn AsRef<[u8]> + Send + Sync>,
        /// How to read it, if it was written from arrays.
        layout: Option<Layout>,
    },
}

/// The arguments that leave nothing of a table to be guessed, each as a term `trace(…)`.
#[derive(Clone)]
pub struct Layout {
    /// For a key that takes traffic.
    pub as_traffic: String,
    /// For a key that takes a log of requests.
    pub as_log: String,
}

impl File {
    fn path(&self) -> Option<&PathBuf> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }

    /// A file goes by the last part of its path, as in the page, unless another path among `all` shares that.
    fn name(&self, all: &[Self]) -> String {
        match self {
            Self::Bytes { name, .. } => name.trim().into(),
            Self::Path(path) => {
                let mut paths = all.iter().filter_map(Self::path);
                let is_alone = paths.all(|other| other == path || other.file_name() != path.file_name());
                path.file_name().filter(|_| is_alone).unwrap_or(path.as_os_str()).to_string_lossy().into()
            }
        }
    }
}

/// The files of a run, each under a name of its own.
pub(super) struct Held(Vec<Given>);

struct Given {
    name: String,
    file: File,
    opened: Arc<AtomicBool>,
    /// Its content's id, once a link has asked for that.
    id: Option<String>,
    pipe: Option<Pipe>,
}

impl Held {
    /// A path that is given twice counts once. A name that is taken gets a number, as in `packets-2`.
    pub fn new(files: &[File]) -> Self {
        let mut held: Vec<Given> = Vec::new();
        for file in files {
            if file.path().is_some() && held.iter().any(|given| given.file.path() == file.path()) {
                continue;
            }
            let own = file.name(files);
            let (mut name, mut number) = (own.clone(), 1);
            while held.iter().any(|given| given.name == name) {
                number += 1;
                name = format!("{own}-{number}");
            }
            held.push(Given { name, file: file.clone(), opened: Arc::default(), id: None, pipe: None });
        }
        Self(held)
    }

    /// The same files, for another thread.
    pub fn share(&self) -> Self {
        let share = |Given { name, file, opened, id, .. }: &Given| Given {
            name: name.clone(),
            file: file.clone(),
            opened: opened.clone(),
            id: id.clone(),
            pipe: None,
        };
        Self(self.0.iter().map(share).collect())
    }

    /// The layout of the file called `name`, or of the only file if no name is given.
    pub fn layout(&self, name: Option<&str>) -> Option<&Layout> {
        let is_meant = |given: &&Given| name.map_or(self.0.len() == 1, |name| given.name == name);
        match &self.0.iter().find(is_meant)?.file {
            File::Bytes { layout, .. } => layout.as_ref(),
            File::Path(_) => None,
        }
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

impl Files for Held {
    fn names(&self) -> Vec<String> {
        self.0.iter().map(|given| given.name.clone()).collect()
    }

    fn open(&mut self, name: &str) -> io::Result<(Box<dyn Read + '_>, u64)> {
        let given = self.called(name)?;
        given.opened.store(true, Ordering::Relaxed);
        given.open()
    }

    fn storage(&mut self) -> Storage {
        if cfg!(target_arch = "wasm32") {
            return Storage { scratch: None, most: Some(MOST_WITHOUT_A_DISK) };
        }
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
        let path = match &self.file {
            File::Path(path) => path,
            File::Bytes { bytes, .. } => {
                let bytes = (**bytes).as_ref();
                return Ok((Box::new(bytes), bytes.len() as u64));
            }
        };
        let pipe = match self.pipe.take() {
            Some(pipe) => pipe,
            None if path.as_os_str() == STDIN => Pipe::new(Box::new(io::stdin()))?,
            None => {
                let file = fs::File::open(path)?;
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
    copy: fs::File,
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
