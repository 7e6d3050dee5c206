//! Reads each file once, however many sections and readings GET it.

use super::{FileIndex, Found, Origin, SearchPath, Sources, read};
use rustc_hash::FxHashMap;
use std::io;
use std::path::PathBuf;

pub struct Loader<'a> {
    pub sources: Sources,
    pub main: FileIndex,
    search: SearchPath<'a>,
    by_request: FxHashMap<(usize, String), FileIndex>,
    /// Keyed by canonical path, so that a file is recognised under any name.
    on_disk: FxHashMap<PathBuf, FileIndex>,
}

pub enum LoadError {
    NotFound { folders: Vec<PathBuf> },
    Unreadable { path: PathBuf, cause: io::Error },
}

impl<'a> Loader<'a> {
    pub fn new(search: SearchPath<'a>, origin: Origin, main_bytes: &[u8]) -> Self {
        let mut sources = Sources::default();
        let main = sources.add(search.main_file.to_owned(), origin, main_bytes);
        Self { sources, main, search, by_request: Default::default(), on_disk: Default::default() }
    }

    /// The file that `GET name` means in `includer`. An empty name means the main file, whose
    /// first section old programs use as the header of the others.
    pub fn get(&mut self, name: &str, includer: FileIndex) -> Result<FileIndex, LoadError> {
        if name.is_empty() {
            return Ok(self.main);
        }
        let request = (includer.0, name.to_owned());
        if let Some(&file) = self.by_request.get(&request) {
            return Ok(file);
        }
        let includer = self.sources.file(includer);
        let file = match self.search.find(name, includer) {
            Some(Found::Disk(path)) => self.load(path)?,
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
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        if let Some(&file) = self.on_disk.get(&identity) {
            return Ok(file);
        }
        let bytes = match read(&path) {
            Ok(bytes) => bytes,
            Err(cause) => return Err(LoadError::Unreadable { path, cause }),
        };
        let file = self.sources.add(path, Origin::Included, &bytes);
        self.on_disk.insert(identity, file);
        Ok(file)
    }

    /// The main file and all that it GETs from disk.
    pub fn files_read(&self) -> Vec<PathBuf> {
        let files = self.sources.files().iter().filter(|file| file.origin != Origin::BuiltIn);
        files.map(|file| file.path.clone()).collect()
    }
}
