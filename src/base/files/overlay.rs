//! Files held in memory, laid over the disk.

use super::{Disk, Files, read_stream};
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Component, Path, PathBuf};

/// The disk, with some files replaced or added. Their folders need not exist on disk either.
#[derive(Clone, Debug, Default)]
pub struct Overlay {
    /// Keyed by canonical path.
    in_memory: BTreeMap<PathBuf, Vec<u8>>,
}

impl Overlay {
    /// Makes `bytes` the contents of the file at `path`, under any of its names.
    pub fn insert(&mut self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) {
        self.in_memory.insert(self.canonical(path.as_ref()), bytes.into());
    }

    /// The names that the files in memory add to `folder`: their own, or those of subfolders.
    fn names_in(&self, folder: &Path) -> impl Iterator<Item = &OsStr> {
        let folder = self.canonical(folder);
        self.in_memory.keys().filter_map(move |path| path.strip_prefix(&folder).ok()?.iter().next())
    }
}

impl Files for Overlay {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let path = self.canonical(path);
        match self.in_memory.get(&path) {
            Some(bytes) => read_stream(bytes.as_slice()),
            None => Disk.read(&path),
        }
    }

    fn is_file(&self, path: &Path) -> bool {
        let path = self.canonical(path);
        self.in_memory.contains_key(&path) || Disk.is_file(&path)
    }

    fn exists(&self, path: &Path) -> bool {
        let path = self.canonical(path);
        self.in_memory.keys().any(|file| file.starts_with(&path)) || Disk.exists(&path)
    }

    fn list(&self, folder: &Path) -> Vec<OsString> {
        let mut names = BTreeSet::from_iter(Disk.list(&self.canonical(folder)));
        names.extend(self.names_in(folder).map(OsStr::to_owned));
        names.into_iter().collect()
    }

    /// Resolves one part of the path at a time, because the later parts may not be on disk.
    fn canonical(&self, path: &Path) -> PathBuf {
        let mut resolved = Disk.canonical(Path::new("."));
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => _ = resolved.pop(),
                other => resolved = Disk.canonical(&resolved.join(other)),
            }
        }
        resolved
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_in_memory_hides_the_one_on_disk_under_every_name() {
        let scratch = tempfile::tempdir().unwrap();
        let path = |name| scratch.path().join(name);
        std::fs::write(path("edited"), "saved").unwrap();
        std::fs::write(path("other"), "untouched").unwrap();
        std::os::unix::fs::symlink("edited", path("link")).unwrap();
        let mut files = Overlay::default();
        files.insert(path("edited"), "unsaved");
        files.insert(path("new/file"), "new");

        for name in ["edited", "./edited", "link", "new/../edited"] {
            assert_eq!(files.read(&path(name)).unwrap(), b"unsaved", "{name}");
        }
        assert_eq!(files.read(&path("new/../other")).unwrap(), b"untouched");
        assert_eq!(files.list(scratch.path()), ["edited", "link", "new", "other"]);
        assert!(files.exists(&path("new")) && !files.is_file(&path("new")));
        assert!(files.is_file(&path("new/file")) && !files.exists(&path("absent")));
    }
}
