//! Source files: their text, their loading, and spans that survive inclusion.
//!
//! Every file of a compilation has its own range of one space of offsets, so a [`Span`] names
//! text in any of them. Nothing here knows a language.

mod decode;
mod encode;
mod file;
mod loader;

pub use decode::{Encoding, decode};
pub use encode::encode_like;
pub use file::{FileIndex, Origin, SourceFile, Sources, Span};
pub use loader::{Found, LoadError, Loader, Search};

/// A place in a file, as a user would name it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Position {
    /// As the user, or the file that included it, named it.
    pub path: String,
    /// From 1.
    pub line: u32,
    /// In characters, from 1.
    pub column: u32,
}
