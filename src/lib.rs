//! An optimising BCPL compiler built on LLVM.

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
pub use cli::main;
