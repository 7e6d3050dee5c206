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
mod token;

pub use dump::{dump_tokens, dump_tree};
pub use lexer::{Lexer, Observations, Tags, has_brace};
pub use parser::parse;
