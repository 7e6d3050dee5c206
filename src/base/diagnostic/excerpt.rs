//! The piece of a source line that a diagnostic shows.

use super::Position;
use crate::base::source::{self, Sources, Span};
use std::path::Path;

/// How many characters to show on each side of the place, so that a huge line costs little.
const REACH: usize = 120;

/// A position, with the text there if that was at hand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// Where the marked text starts.
    pub position: Position,
    pub(super) excerpt: Option<Excerpt>,
    pub(super) built_in: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt {
    pub before: String,
    pub marked: String,
    pub after: String,
}

impl From<Position> for Place {
    fn from(position: Position) -> Self {
        Self { position, excerpt: None, built_in: false }
    }
}

impl Place {
    /// Marks as much of `span` as is on its first line.
    pub(crate) fn of(sources: &Sources, span: Span) -> Self {
        let (before, rest) = sources.file_of(span).line_around(span.start);
        let excerpt = Excerpt::new(before, rest, span.end.saturating_sub(span.start) as usize);
        let (position, built_in) = (sources.position(span), sources.is_built_in(span));
        Self { position, excerpt: Some(excerpt), built_in }
    }

    /// For a bare position, reads the file and marks the word there.
    pub(super) fn excerpt(&self) -> Option<Excerpt> {
        self.excerpt.clone().or_else(|| {
            let Position { path, line, column } = &self.position;
            // Reading a pipe or a terminal again could wait for ever.
            let path = Some(Path::new(path)).filter(|path| path.is_file())?;
            let (text, _) = source::decode(&source::read(path).ok()?);
            let line = text.split('\n').nth(line.checked_sub(1)? as usize)?;
            let (before, rest) = line.split_at(bytes_in(line, column.saturating_sub(1) as usize));
            let word = rest.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '.'));
            Some(Excerpt::new(before, rest, word.unwrap_or(rest.len()).max(bytes_in(rest, 1))))
        })
    }
}

impl Excerpt {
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
