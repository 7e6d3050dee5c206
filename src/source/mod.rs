//! Source files: their text, where GET finds them, and spans that survive inclusion.
//!
//! Every file of a compilation has its own range of one space of offsets, so a [`Span`] names
//! text in any of them. Nothing here knows BCPL's syntax.

mod decode;
mod file;
mod loader;
mod search;

pub use decode::{Encoding, decode};
pub use file::{FileIndex, MAX_FILE_BYTES, Origin, SourceFile, Sources, Span, read, read_from};
pub use loader::{LoadError, Loader};
use search::Found;
pub use search::{SearchPath, is_header};

/// A place in a file, as a user would name it. Lines and columns count characters from 1.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub path: String,
    pub line: u32,
    pub column: u32,
}
