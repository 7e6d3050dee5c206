//! Turns spans into the IR's locations, and lists the files that they are in.

use crate::base::source::{SourceFile, Sources, Span};
use crate::ir::{FileId, Location, Table};

pub struct Locator<'s> {
    sources: &'s Sources,
    /// By the file's index among the sources.
    ids: Vec<Option<FileId>>,
    files: Table<FileId, String>,
    /// The last answer, since the next is usually on the same line or the one after.
    last: Option<(&'s SourceFile, Location)>,
}

impl<'s> Locator<'s> {
    pub fn new(sources: &'s Sources) -> Self {
        Self {
            sources,
            ids: vec![None; sources.files().len()],
            files: Table::default(),
            last: None,
        }
    }

    pub fn locate(&mut self, span: Span) -> Location {
        let (source, near) =
            self.last.filter(|(source, _)| source.contains(span.start)).unwrap_or_else(|| {
                let index = self.sources.index_of(span);
                let source = self.sources.file(index);
                let file = *self.ids[index.0].get_or_insert_with(|| self.files.push(source.name()));
                (source, Location { file, ..Location::default() })
            });
        let (line, column) = source.line_and_column(span.start, near.line);
        let location = Location { line, column, ..near };
        self.last = Some((source, location));
        location
    }

    pub fn into_files(self) -> Table<FileId, String> {
        self.files
    }
}
