//! The Make rules of `--dep-file`. No file name, however odd, can change what a rule means.

use rustc_hash::FxHashSet;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// A rule that makes `output` depend on each file read. Those that the user did not name also get
/// an empty rule, so that Make carries on when a header is deleted.
pub fn rules(output: &Path, files_read: &[PathBuf], named: &[PathBuf]) -> Vec<u8> {
    let mut seen = FxHashSet::default();
    let files: Vec<_> = files_read.iter().filter(|file| seen.insert(*file)).collect();
    let mut text = as_target(output);
    for file in &files {
        text.push(b' ');
        text.extend(escape(file));
    }
    text.push(b'\n');
    for file in files.into_iter().filter(|file| !named.contains(file)) {
        text.push(b'\n');
        text.extend(as_target(file));
        text.push(b'\n');
    }
    text
}

/// Only in a target does `%` make a pattern.
fn as_target(path: &Path) -> Vec<u8> {
    let escaped = escape(path);
    let mut text = escaped.split(|&byte| byte == b'%').collect::<Vec<_>>().join(&b"\\%"[..]);
    text.push(b':');
    text
}

/// Make has no reliable escape for some characters. Its wildcard `?` matches them all.
fn escape(path: &Path) -> Vec<u8> {
    let name = path.as_os_str().as_bytes();
    let mut text = Vec::new();
    for (index, &byte) in name.iter().enumerate() {
        match byte {
            b' ' | b'#' | b':' => text.extend([b'\\', byte]),
            b'$' => text.extend(b"$$"),
            b'\\' | b';' | b'=' | b'|' | b'*' | b'[' | ..0x20 | 0x7f => text.push(b'?'),
            // A home folder, a member of an archive, and a group of targets.
            b'~' if index == 0 => text.push(b'?'),
            b')' | b'&' if index + 1 == name.len() => text.push(b'?'),
            _ => text.push(byte),
        }
    }
    text
}
