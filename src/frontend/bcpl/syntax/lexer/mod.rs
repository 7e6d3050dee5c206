//! Turns text into the tokens that the parser reads, in two layers.
//!
//! [`scan`] cuts one file into tokens and loses nothing: white space, comments and directives are
//! tokens too. [`expand`] drives it, obeys GET and conditional compilation, and passes on only the
//! tokens that the grammar knows.

mod expand;
mod scan;
#[cfg(test)]
mod tests;

pub use expand::{Lexer, Tags};
pub use scan::has_brace;
pub use scan::scan_alone;

use crate::base::source::Span;
use crate::frontend::bcpl::dialect::YIELDING_WORDS;

/// What the program's own text shows about its dialect and its needs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Observations {
    /// It has a `{` token.
    pub brace: bool,
    /// The first of them. The lexer sets this.
    pub first_brace: Option<Span>,
    /// How many `{` it has, and how many `$(`. The lexer sets this.
    pub brackets: [usize; 2],
    /// The start of its first comment that would end elsewhere if comments did not nest.
    pub nested_comment: Option<Span>,
    /// Folding case, or not, would give different tokens.
    pub case_matters: bool,
    /// It has a reserved word that is not in capitals, or `START`.
    pub classic_spelling: bool,
    /// The index of a word in `YIELDING_WORDS` that stands where a name is declared. The parser
    /// sets this.
    pub declared_word: Option<usize>,
    /// Which dyadic operators of `YIELDING_WORDS` it declares as names. The parser sets this.
    pub declared_operators: [bool; YIELDING_WORDS.len()],
    /// It declares a name with FLT. The parser sets this.
    pub flt_tag: bool,
    /// It has the classic escape `*E`, which flushes the output.
    pub flush_character: bool,
}

impl Observations {
    /// Adds what the scanner has seen in one file.
    fn merge(&mut self, scanned: &Self) {
        self.brace |= scanned.brace;
        self.nested_comment = self.nested_comment.or(scanned.nested_comment);
        self.case_matters |= scanned.case_matters;
        self.classic_spelling |= scanned.classic_spelling;
        self.flush_character |= scanned.flush_character;
    }
}
