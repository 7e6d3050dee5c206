//! Work on the whole program, in cell IR. It knows neither a source language nor LLVM.
//!
//! [`merge`] makes the program, [`analysis`] finds facts about it, and [`layout`] says where its
//! cells live. [`optimise`] rewrites it, and calls on the last two as it goes.

pub mod analysis;
pub mod layout;
pub mod merge;
pub mod optimise;
