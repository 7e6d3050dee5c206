//! Finds the file that a GET names.
//!
//! The folders are tried in order: the including file's, the `-I` folders, the main file's, and
//! the current one. A name is tried as written, then with `.h`, and only then ignoring case.
//! The built-in header yields only to a LIBHDR beside the main file, because another system's
//! header numbers the library differently.

use super::{Origin, SourceFile};
use std::path::{Component, Path, PathBuf};

const HEADER: &str = "libhdr";

pub struct SearchPath<'a> {
    pub main_file: &'a Path,
    pub include_dirs: &'a [PathBuf],
    /// Names and texts.
    pub built_in: &'static [(&'static str, &'static str)],
}

#[derive(Clone)]
pub enum Found {
    Disk(PathBuf),
    BuiltIn { name: &'static str, text: &'static str },
}

impl SearchPath<'_> {
    pub fn find(&self, name: &str, includer: &SourceFile) -> Option<Found> {
        let spellings = [name.to_owned(), format!("{name}.h")];
        if includer.origin == Origin::BuiltIn {
            return self.find_built_in(&spellings);
        }
        if is_header(name) {
            return find_on_disk(&[folder_of(self.main_file)], &spellings)
                .or_else(|| self.find_built_in(&spellings));
        }
        let mut spellings = Vec::from(spellings);
        if name.contains(':') {
            // Cintsys takes `:` for `/`.
            spellings.extend(spellings.clone().iter().map(|name| name.replace(':', "/")));
        }
        find_on_disk(&self.folders(includer), &spellings).or_else(|| {
            // `g/libhdr.h` and TRIPOS's `:g.libhdr` name the header of the system in use.
            let stem = name.strip_suffix(".h").unwrap_or(name);
            let last = stem.rsplit(['/', ':', '.']).next().filter(|last| is_header(last))?;
            self.find_built_in(&[format!("{last}.h")])
        })
    }

    /// Where a GET in `includer` looks. The current folder is the empty path.
    pub fn folders<'a>(&'a self, includer: &'a SourceFile) -> Vec<&'a Path> {
        let mut folders = vec![folder_of(&includer.path)];
        let others = self.include_dirs.iter().map(PathBuf::as_path);
        for folder in others.chain([folder_of(self.main_file), Path::new("")]) {
            if !folders.contains(&folder) {
                folders.push(folder);
            }
        }
        folders
    }

    fn find_built_in(&self, spellings: &[String]) -> Option<Found> {
        let is_named = |name: &str| spellings.iter().any(|s| s.eq_ignore_ascii_case(name));
        let &(name, text) = self.built_in.iter().find(|file| is_named(file.0))?;
        Some(Found::BuiltIn { name, text })
    }
}

pub fn is_header(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    name.strip_suffix(".h").unwrap_or(&name) == HEADER
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

fn find_on_disk(folders: &[&Path], spellings: &[String]) -> Option<Found> {
    let candidates =
        || folders.iter().flat_map(|&folder| spellings.iter().map(move |name| (folder, name)));
    let exact = candidates().map(|(folder, name)| folder.join(name)).find(|path| path.is_file());
    let path = exact.or_else(|| {
        candidates()
            .filter_map(|(folder, name)| join_ignoring_case(folder, Path::new(name)))
            .find(|path| path.is_file())
    });
    path.map(Found::Disk)
}

fn join_ignoring_case(folder: &Path, name: &Path) -> Option<PathBuf> {
    let mut path = folder.to_owned();
    for component in name.components() {
        match component {
            Component::Normal(wanted) if !path.join(wanted).exists() => {
                let entries = std::fs::read_dir(Path::new(".").join(&path)).ok()?;
                let names = entries.flatten().map(|entry| entry.file_name());
                // The least, so that the choice does not depend on the order of the listing.
                path.push(names.filter(|name| name.eq_ignore_ascii_case(wanted)).min()?);
            }
            other => path.push(other),
        }
    }
    Some(path)
}
