//! An optimising BCPL compiler built on LLVM.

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

pub use cli::main;
