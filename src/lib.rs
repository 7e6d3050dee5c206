//! An optimising BCPL compiler built on LLVM.
//!
//! The product is the `bcpl` command. Tools that want its diagnostics call [`check`].

#![warn(missing_docs)]
#![allow(unexpected_cfgs, reason = "cargo-fuzz sets `fuzzing`")]
#![cfg_attr(not(test), warn(clippy::unwrap_used))]

mod backend;
mod base;
mod cli;
#[cfg(test)]
#[path = "../tests/contract/mod.rs"]
mod contract;
mod driver;
mod frontend;
#[cfg(fuzzing)]
#[path = "../tests/oracle/fuzz/guided.rs"]
pub mod guided;
mod ide;
mod ir;
mod lsp;
mod middle;
mod object;
#[cfg(test)]
#[path = "../tests/oracle/mod.rs"]
mod oracle;
mod target;
mod toolchain;

pub use base::diagnostic::{
    Code, Diagnostic, Format, Label, Level, Place, Position, Severity, WarningLevels, render,
};
#[doc(hidden)]
pub use cli::{Allocator, main};
pub use frontend::bcpl::api::{CellWidth, CheckOptions, Report, check};
pub use frontend::bcpl::dialect::Choice as Dialect;
