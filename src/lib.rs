//! An optimising BCPL compiler built on LLVM.

mod cell;
mod ir;
