//! The files of one compilation, and the way from an offset to a line and column.

use super::{Encoding, Position, decode};
use std::path::PathBuf;
use std::rc::Rc;

/// A range of offsets. Its start decides which file it is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this one to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// A file's place in [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileIndex(pub usize);

/// How a file came to be part of the compilation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Named by the user.
    Main,
    /// Named by another source file.
    Included,
    /// Embedded in the compiler.
    BuiltIn,
}

/// The decoded text of one file.
pub struct SourceFile {
    pub path: PathBuf,
    pub origin: Origin,
    pub text: Rc<str>,
    pub encoding: Encoding,
    /// The offset of its first character.
    pub base: u32,
    /// The offset in `text` at which each line starts.
    line_starts: Vec<u32>,
    /// The bytes of `text` that do not start a character, which columns do not count.
    continuation_bytes: Vec<u32>,
}

impl SourceFile {
    /// Its path, as diagnostics show it.
    pub fn name(&self) -> String {
        self.path.to_string_lossy().into_owned()
    }

    /// Whether `offset` is in this file or at its end.
    pub fn contains(&self, offset: u32) -> bool {
        offset.checked_sub(self.base).is_some_and(|local| local as usize <= self.text.len())
    }

    /// The line and column of `offset`, both from 1. `near` is a guess at the line, which saves a
    /// search when it is that line or the one before.
    pub fn line_and_column(&self, offset: u32, near: u32) -> (u32, u32) {
        let local = offset - self.base;
        let is_line = |line: usize| {
            let start = self.line_starts.get(line.wrapping_sub(1));
            start.is_some_and(|&start| start <= local)
                && self.line_starts.get(line).is_none_or(|&next| local < next)
        };
        let line = [near as usize, near as usize + 1]
            .into_iter()
            .find(|&line| is_line(line))
            .unwrap_or_else(|| self.line_starts.partition_point(|&start| start <= local));
        let characters_before =
            |end: u32| end - self.continuation_bytes.partition_point(|&byte| byte < end) as u32;
        (line as u32, characters_before(local) - characters_before(self.line_starts[line - 1]) + 1)
    }

    /// The line that holds `offset`, cut in two there.
    pub fn line_around(&self, offset: u32) -> (&str, &str) {
        let line = self.line_and_column(offset, 0).0 as usize;
        let start = self.line_starts[line - 1] as usize;
        let end = self.line_starts.get(line).map_or(self.text.len(), |&next| next as usize - 1);
        self.text[start..end].split_at((offset - self.base) as usize - start)
    }
}

/// All the files of one compilation.
#[derive(Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

impl Sources {
    /// Decodes a file and gives it the next free range of offsets.
    pub fn add(&mut self, path: PathBuf, origin: Origin, bytes: &[u8]) -> FileIndex {
        let (text, encoding) = decode(bytes);
        let after_newlines = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(after_newlines).collect();
        let mut continuation_bytes = Vec::new();
        if !text.is_ascii() {
            let inside = (0..text.len()).filter(|&at| !text.is_char_boundary(at));
            continuation_bytes.extend(inside.map(|at| at as u32));
        }
        // The gap gives the end of each file an offset of its own.
        let base = self.files.last().map_or(0, |last| last.base + last.text.len() as u32 + 1);
        let text = text.into();
        let file =
            SourceFile { path, origin, text, encoding, base, line_starts, continuation_bytes };
        self.files.push(file);
        FileIndex(self.files.len() - 1)
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn file(&self, index: FileIndex) -> &SourceFile {
        &self.files[index.0]
    }

    /// The file in which `span` starts.
    pub fn index_of(&self, span: Span) -> FileIndex {
        FileIndex(self.files.partition_point(|file| file.base <= span.start) - 1)
    }

    pub fn file_of(&self, span: Span) -> &SourceFile {
        self.file(self.index_of(span))
    }

    pub fn is_built_in(&self, span: Span) -> bool {
        self.file_of(span).origin == Origin::BuiltIn
    }

    /// The text of `span`, or nothing if it runs from one file into another.
    pub fn text(&self, span: Span) -> &str {
        let file = self.file_of(span);
        let local = |offset: u32| offset.saturating_sub(file.base) as usize;
        file.text.get(local(span.start)..local(span.end)).unwrap_or_default()
    }

    /// Where `span` starts.
    pub fn position(&self, span: Span) -> Position {
        let file = self.file_of(span);
        let (line, column) = file.line_and_column(span.start, 0);
        Position { path: file.name(), line, column }
    }
}
