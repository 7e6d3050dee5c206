//! The one way in which a front end, or the renderer of diagnostics, reaches the file system.
//!
//! The compiler reads the [`Disk`]. A caller that has unsaved text lays it over the disk instead,
//! and nothing else needs to know.

mod overlay;

pub use overlay::Overlay;

use std::ffi::OsString;
use std::fmt::Debug;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const MAX_FILE_BYTES: usize = 64 << 20;

/// A file system that holds source files. The empty path is the current folder.
pub trait Files: Debug + Send + Sync {
    /// Reads a whole file, unless it is larger than a source file may be.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// Whether `path` is an ordinary file, as opposed to a folder, a pipe or a device.
    fn is_file(&self, path: &Path) -> bool;

    /// Whether anything at all is at `path`.
    fn exists(&self, path: &Path) -> bool;

    /// The names in a folder, in any order. A folder that cannot be listed has none.
    fn list(&self, folder: &Path) -> Vec<OsString>;

    /// The one path that stands for all the ways of naming a file.
    fn canonical(&self, path: &Path) -> PathBuf;
}

/// The real file system.
#[derive(Debug)]
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let file = std::fs::File::open(path)?;
        if file.metadata()?.len() > MAX_FILE_BYTES as u64 {
            return Err(too_large());
        }
        read_stream(file)
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn exists(&self, path: &Path) -> bool {
        Path::new(".").join(path).exists()
    }

    fn list(&self, folder: &Path) -> Vec<OsString> {
        let entries = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten();
        entries.flatten().map(|entry| entry.file_name()).collect()
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

/// Reads a stream, giving up as soon as it proves longer than a source file may be.
pub fn read_stream(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

fn too_large() -> io::Error {
    let message = format!("a source file may hold at most {} MiB", MAX_FILE_BYTES >> 20);
    io::Error::new(io::ErrorKind::FileTooLarge, message)
}
