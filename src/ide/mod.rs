//! What an editor asks about a program, and the formatter. Answers are plain data: nothing here
//! knows a protocol, or writes a file.

mod codes;
mod format;

pub use codes::{CANNOT_FORMAT, CODES};
pub use format::format;
