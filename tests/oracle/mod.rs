//! The hunt for wrong code and for crashes. `docs/testing.md` describes it.
//!
//! [`generator`] makes a program's [`tree`], [`model`] works out its output, and [`compare`] holds
//! the [`interpreter`] and the compiled code to that. The first three use no part of the compiler.
//! [`fuzz`] feeds damaged input to everything that reads a file.

mod compare;
mod conventions;
mod fuzz;
mod generator;
mod interpreter;
mod model;
mod print;
mod reduce;
mod tree;
mod walk;

use fuzz::guided::{STACK_BYTES, with_large_stack};
use std::ops::Range;

/// The range in `BCPL_SEEDS`, written `FIRST..END`, or else the first `count` seeds.
fn seeds(count: u64) -> Range<u64> {
    let Ok(text) = std::env::var("BCPL_SEEDS") else { return 0..count };
    let (first, end) = text.split_once("..").expect("BCPL_SEEDS is FIRST..END");
    let [first, end] = [first, end].map(|number| number.parse().expect("a seed is a number"));
    assert!(first < end, "BCPL_SEEDS holds no seed");
    first..end
}

/// Gives the message of a panic as an error.
fn catching<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(|panic| {
        let fixed = panic.downcast_ref::<&str>().copied();
        let message = fixed.or_else(|| panic.downcast_ref::<String>().map(String::as_str));
        format!("panic: {}", message.unwrap_or_default())
    })
}
