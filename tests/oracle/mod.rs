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

use std::ops::Range;

/// As much as the command line gives the compiler. The interpreter recurses too.
const STACK_BYTES: usize = 256 << 20;

/// The range in `BCPL_SEEDS`, written `FIRST..END`, or else the first `count` seeds.
fn seeds(count: u64) -> Range<u64> {
    let Ok(text) = std::env::var("BCPL_SEEDS") else { return 0..count };
    let (first, end) = text.split_once("..").expect("BCPL_SEEDS is FIRST..END");
    let [first, end] = [first, end].map(|number| number.parse().expect("a seed is a number"));
    assert!(first < end, "BCPL_SEEDS holds no seed");
    first..end
}

fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        thread.expect("a thread").join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Gives the message of a panic as an error.
fn catching<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(|panic| {
        let fixed = panic.downcast_ref::<&str>().copied();
        let message = fixed.or_else(|| panic.downcast_ref::<String>().map(String::as_str));
        format!("panic: {}", message.unwrap_or_default())
    })
}
