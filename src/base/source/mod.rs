//! Source files: their text, where GET finds them, and spans that survive inclusion.
//!
//! Every file of a compilation has its own range of one space of offsets, so a [`Span`] names
//! text in any of them. Nothing here knows BCPL's syntax.

mod decode;
mod file;
mod loader;
mod search;

pub use decode::{Encoding, decode};
pub use file::{FileIndex, Origin, SourceFile, Sources, Span, read, read_from};
pub use loader::{LoadError, Loader};
use search::Found;
pub use search::{SearchPath, is_header};

/// A place in a file, as a user would name it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Position {
    /// As the user or a GET named it.
    pub path: String,
    /// From 1.
    pub line: u32,
    /// In characters, from 1.
    pub column: u32,
}
