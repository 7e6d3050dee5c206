//! Work on the whole program, in cell IR. It knows neither a source language nor LLVM.

pub mod analysis;
pub mod merge;
pub mod optimise;
