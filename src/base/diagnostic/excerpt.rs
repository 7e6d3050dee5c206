//! The text that a diagnostic points at: where it starts and ends, and the line that shows it.

use super::Position;
use crate::base::files::Files;
use crate::base::source::{self, Sources, Span};
use std::path::Path;

/// How many characters to show on each side of the place, so that a huge line costs little.
const REACH: usize = 120;

/// A position, with the text there if that was at hand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// Where the marked text starts.
    pub position: Position,
    /// The line and column just after the marked text. Without the text, it is the start.
    pub(crate) end: (u32, u32),
    pub(super) excerpt: Option<Excerpt>,
    pub(super) built_in: bool,
}

/// One source line, cut in three around the marked text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt {
    pub before: String,
    pub marked: String,
    pub after: String,
}

impl From<Position> for Place {
    fn from(position: Position) -> Self {
        Self { end: (position.line, position.column), position, excerpt: None, built_in: false }
    }
}

impl Place {
    /// The place of `span`. Its excerpt marks as much as is on the first line.
    pub(crate) fn of(sources: &Sources, span: Span) -> Self {
        let file = sources.file_of(span);
        let (before, rest) = file.line_around(span.start);
        // A span that runs into another file is cut off at the end of its first line.
        let is_in_one_file = span.start <= span.end && file.contains(span.end);
        let end = if is_in_one_file { span.end } else { span.start + rest.len() as u32 };
        let excerpt = Excerpt::new(before, rest, span.end.saturating_sub(span.start) as usize);
        let (position, built_in) = (sources.position(span), sources.is_built_in(span));
        let end = file.line_and_column(end, position.line);
        Self { position, end, excerpt: Some(excerpt), built_in }
    }

    /// The place of the word that starts at `offset`, or else of the one character there.
    pub(crate) fn of_word(sources: &Sources, offset: u32) -> Self {
        let start = Span { start: offset, end: offset };
        let (_, rest) = sources.file_of(start).line_around(offset);
        Self::of(sources, Span { end: offset + word_length(rest) as u32, ..start })
    }

    /// Makes a bare position mark the word there, by reading its file. The phases after the front
    /// end have only such positions. The place stays as it is if the file cannot be read.
    pub(super) fn find_text(&mut self, files: &dyn Files) {
        if self.excerpt.is_none()
            && let Some(line) = read_line(files, &self.position)
        {
            let Position { line: number, column, .. } = self.position;
            let (before, rest) = line.split_at(bytes_in(&line, column.saturating_sub(1) as usize));
            let word = &rest[..word_length(rest)];
            self.end = (number, column + word.chars().count() as u32);
            self.excerpt = Some(Excerpt::new(before, rest, word.len()));
        }
    }
}

/// Reads the line that `position` is on.
fn read_line(files: &dyn Files, position: &Position) -> Option<String> {
    // Reading a pipe or a terminal again could wait for ever.
    let path = Some(Path::new(&position.path)).filter(|path| files.is_file(path))?;
    let (text, _) = source::decode(&files.read(path).ok()?);
    text.split('\n').nth(position.line.checked_sub(1)? as usize).map(str::to_owned)
}

/// The length in bytes of the word that starts `text`, or else of its first character.
fn word_length(text: &str) -> usize {
    let end = text.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '.'));
    end.unwrap_or(text.len()).max(bytes_in(text, 1))
}

impl Excerpt {
    /// Marks the first `marked_bytes` of `rest`, and shortens a long line at both ends.
    fn new(before: &str, rest: &str, marked_bytes: usize) -> Self {
        let before = match before.char_indices().nth_back(REACH) {
            Some((cut, _)) => format!("…{}", &before[cut..]),
            None => before.to_owned(),
        };
        let shown = &rest[..bytes_in(rest, REACH)];
        let (marked, after) = shown.split_at_checked(marked_bytes).unwrap_or((shown, ""));
        let ellipsis = if shown.len() < rest.len() { "…" } else { "" };
        Self { before, marked: marked.to_owned(), after: format!("{after}{ellipsis}") }
    }
}

/// The length of the first `characters` characters of `text`.
fn bytes_in(text: &str, characters: usize) -> usize {
    text.char_indices().nth(characters).map_or(text.len(), |(at, _)| at)
}
