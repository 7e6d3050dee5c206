//! The Make rules of `--dep-file`. No file name, however odd, can change what a rule means.

use rustc_hash::FxHashSet;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// Returns a rule that makes `output` depend on each file read. Each file that is not among those
/// `named` on the command line also gets an empty rule, so that Make carries on when a header is
/// deleted.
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

/// Returns a path as a rule's target, with its colon. `%` is escaped too, because in a target it
/// would make a pattern rule.
fn as_target(path: &Path) -> Vec<u8> {
    let escaped = escape(path);
    let mut text = escaped.split(|&byte| byte == b'%').collect::<Vec<_>>().join(&b"\\%"[..]);
    text.push(b':');
    text
}

/// Escapes a path for Make. A character that has no reliable escape is replaced by the wildcard
/// `?`, which matches it.
fn escape(path: &Path) -> Vec<u8> {
    let name = path.as_os_str().as_bytes();
    let mut text = Vec::new();
    for (index, &byte) in name.iter().enumerate() {
        match byte {
            b' ' | b'#' | b':' => text.extend([b'\\', byte]),
            b'$' => text.extend(b"$$"),
            b'\\' | b';' | b'=' | b'|' | b'*' | b'[' | ..0x20 | 0x7f => text.push(b'?'),
            // In these positions, Make would see a home folder, an archive member or a target
            // group.
            b'~' if index == 0 => text.push(b'?'),
            b')' | b'&' if index + 1 == name.len() => text.push(b'?'),
            _ => text.push(byte),
        }
    }
    text
}
