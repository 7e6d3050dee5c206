//! What differs between the dialects of BCPL, in one description.

/// The dialect that the user asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Choice {
    /// Classic or modern, decided for each source file from its text.
    #[default]
    Auto,
    /// The 1979 standard, with the Cambridge and Feather additions.
    Classic,
    /// The language of Martin Richards' Cintsys.
    Modern,
    /// The language of the 1969 TX-2 manual.
    Tx2,
}
