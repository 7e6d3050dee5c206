//! What the library and the link need to know about a section's source.

use std::collections::BTreeSet;

/// These travel in the IR as a module's flags. Objects store the words, and the library tests them
/// with `%flag`, so they never change.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    /// It follows Cintsys's conventions, such as START's result being the exit status.
    pub modern: bool,
    /// It has a floating-point constant or operator.
    pub floats: bool,
    /// It has the character that flushes a stream.
    pub flush_character: bool,
}

impl Features {
    pub const MODERN: &str = "modern";
    pub const FLOATS: &str = "floats";
    pub const FLUSH_CHARACTER: &str = "flush-character";

    pub fn flags(self) -> BTreeSet<String> {
        let flags = [
            (Self::MODERN, self.modern),
            (Self::FLOATS, self.floats),
            (Self::FLUSH_CHARACTER, self.flush_character),
        ];
        flags.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| flag.to_owned()).collect()
    }
}
