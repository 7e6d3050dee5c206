//! A file that is handed to a front end, before anything has been made of it.

use super::diagnostic::{Code, Diagnostic, Severity};
use super::files::{Files, read_stream};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub const UNREADABLE_FILE: Code = Code {
    name: "unreadable-file",
    severity: Severity::Error,
    explanation: include_str!("explanations/unreadable-file.md"),
};

/// The contents of a main source file, in any encoding.
pub struct Input {
    /// Names it in diagnostics, and says where to look for the files that it includes.
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

impl Input {
    /// Reads the file at `path`.
    pub fn read(files: &dyn Files, path: &Path) -> Result<Self, Diagnostic> {
        Self::from_result(path, files.read(path))
    }

    /// Reads a stream, which diagnostics will call `path`.
    pub fn read_from(path: &Path, stream: impl Read) -> Result<Self, Diagnostic> {
        Self::from_result(path, read_stream(stream))
    }

    fn from_result(path: &Path, bytes: io::Result<Vec<u8>>) -> Result<Self, Diagnostic> {
        let bytes = bytes.map_err(|cause| unreadable(path, &cause))?;
        Ok(Self { path: path.to_owned(), bytes })
    }
}

/// The error for a source file that cannot be read.
pub fn unreadable(path: &Path, cause: &io::Error) -> Diagnostic {
    Diagnostic::new(&UNREADABLE_FILE, format!("cannot read `{}`: {cause}", path.display()))
}
