//! From source text to a syntax tree.
//!
//! The lexer obeys GET and conditional compilation as the parser asks it for tokens. The parser
//! always returns a tree, however wrong the text, and reports what it had to skip. Neither knows
//! what a name means or how wide a cell is.

pub mod ast;
pub mod codes;
mod dump;
mod lexer;
mod parser;
pub mod token;

pub use dump::{dump_tokens, dump_tree};
pub use lexer::{Lexer, Observations, Tags, has_brace, scan_alone};
pub use parser::parse;

use crate::base::diagnostic::Diagnostic;

/// Drops the errors of grammar on each line that has an unclosed quotation. If it is the opening
/// quote that is lost, the parser has met the string's text as code before the lexer knows.
pub fn blame_unclosed_quotes(diagnostics: &mut Vec<Diagnostic>) {
    let line_of = |it: &Diagnostic| it.position().map(|place| (place.path.clone(), place.line));
    let unclosed = diagnostics.iter().filter(|it| it.code.name == codes::UNCLOSED_QUOTE.name);
    let lines: Vec<_> = unclosed.map(line_of).collect();
    let effects = [codes::SYNTAX.name, codes::STRAY_CHARACTER.name, codes::UNEQUAL_LISTS.name];
    diagnostics.retain(|it| !(effects.contains(&it.code.name) && lines.contains(&line_of(it))));
}
