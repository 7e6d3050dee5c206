//! An optimising BCPL compiler built on LLVM.
//!
//! The product is the `bcpl` command. Tools that want its diagnostics call [`check`].

#![warn(missing_docs)]
#![cfg_attr(not(test), warn(clippy::unwrap_used))]

mod analysis;
mod backend;
mod cell;
mod cli;
mod diagnostic;
mod dialect;
mod driver;
mod frontend;
mod ir;
mod link;
mod optimise;
#[cfg(test)]
mod oracle;
mod section_object;
mod sema;
mod source;
mod syntax;
mod target;
mod toolchain;

#[doc(hidden)]
pub use cli::{Allocator, main};
pub use diagnostic::{
    Code, Diagnostic, Format, Label, Level, Place, Position, Severity, WarningLevels, render,
};
pub use dialect::Choice as Dialect;
pub use frontend::api::{CellWidth, CheckOptions, Report, check};
