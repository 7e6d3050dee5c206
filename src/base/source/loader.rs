//! Reads each included file once, however often the source includes it.
//!
//! Which file a name means is the language's business, which it states as a [`Search`].

use super::{FileIndex, Origin, SourceFile, Sources};
use crate::base::files::Files;
use crate::base::input::Input;
use rustc_hash::FxHashMap;
use std::io;
use std::path::{Path, PathBuf};

/// A language's rules for finding the file that a source file asks to include.
pub trait Search {
    /// The file that `name` means when `includer` asks for it.
    fn find(&self, name: &str, includer: &SourceFile) -> Option<Found>;

    /// The folders that are searched for `includer`, in order. The current one is the empty path.
    fn folders<'a>(&'a self, includer: &'a SourceFile) -> Vec<&'a Path>;
}

/// The result of a successful [`Search`].
pub enum Found {
    /// The file that is being compiled.
    Main,
    /// A file to be read through [`Files`].
    File(PathBuf),
    /// A file that is embedded in the compiler.
    BuiltIn { name: &'static str, text: &'static str },
}

/// Holds the sources of one compilation, and adds to them on request.
pub struct Loader<'a> {
    pub sources: Sources,
    pub main: FileIndex,
    files: &'a dyn Files,
    search: &'a dyn Search,
    /// Keyed by the includer's index and the name that it asked for.
    by_request: FxHashMap<(usize, String), FileIndex>,
    /// Keyed by canonical path, so that a file is recognised under any name.
    by_path: FxHashMap<PathBuf, FileIndex>,
}

/// Why a file could not be included.
pub enum LoadError {
    NotFound { folders: Vec<PathBuf> },
    Unreadable { path: PathBuf, cause: io::Error },
}

impl<'a> Loader<'a> {
    /// Starts with `main` as the only source.
    pub fn new(main: &Input, origin: Origin, files: &'a dyn Files, search: &'a dyn Search) -> Self {
        let mut sources = Sources::default();
        let main = sources.add(main.path.clone(), origin, &main.bytes);
        let (by_request, by_path) = Default::default();
        Self { sources, main, files, search, by_request, by_path }
    }

    /// Finds the file that `name` means in `includer`, and reads it unless that has been done.
    pub fn include(&mut self, name: &str, includer: FileIndex) -> Result<FileIndex, LoadError> {
        let request = (includer.0, name.to_owned());
        if let Some(&file) = self.by_request.get(&request) {
            return Ok(file);
        }
        let includer = self.sources.file(includer);
        let file = match self.search.find(name, includer) {
            Some(Found::Main) => self.main,
            Some(Found::File(path)) => self.load(path)?,
            Some(Found::BuiltIn { name, text }) => {
                self.sources.add(name.into(), Origin::BuiltIn, text.as_bytes())
            }
            None => {
                let folders = self.search.folders(includer).into_iter().map(PathBuf::from);
                return Err(LoadError::NotFound { folders: folders.collect() });
            }
        };
        self.by_request.insert(request, file);
        Ok(file)
    }

    fn load(&mut self, path: PathBuf) -> Result<FileIndex, LoadError> {
        let canonical = self.files.canonical(&path);
        if let Some(&file) = self.by_path.get(&canonical) {
            return Ok(file);
        }
        let bytes = match self.files.read(&path) {
            Ok(bytes) => bytes,
            Err(cause) => return Err(LoadError::Unreadable { path, cause }),
        };
        let file = self.sources.add(path, Origin::Included, &bytes);
        self.by_path.insert(canonical, file);
        Ok(file)
    }

    /// The paths of the main file and of all that it has included, except built-in files.
    pub fn files_read(&self) -> Vec<PathBuf> {
        let files = self.sources.files().iter().filter(|file| file.origin != Origin::BuiltIn);
        files.map(|file| file.path.clone()).collect()
    }
}
