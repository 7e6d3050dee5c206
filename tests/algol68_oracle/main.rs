//! Holds compiled Algol 68 to an independent model, on seeded programs. See `docs/testing.md`.
//!
//! The generator makes each phrase's text together with its meaning, as a Rust closure over a
//! [`model::Machine`]. Neither uses any part of the compiler.

mod clauses;
mod generator;
mod memory;
mod model;
#[path = "../support/mod.rs"]
pub mod support;
mod units;

use std::ops::Range;
use std::sync::Mutex;
use support::Scratch;

/// The range in `BCPL_SEEDS`, written `FIRST..END`, or else `usual`.
fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var("BCPL_SEEDS") else { return usual };
    let (first, end) = text.split_once("..").expect("BCPL_SEEDS is FIRST..END");
    first.parse().expect("a seed")..end.parse().expect("a seed")
}

/// Runs a seed's program with each set of options, and says how it first disagrees with the model.
/// Such a program is kept.
fn disagreement(seed: u64, configurations: &[&[&str]]) -> Option<String> {
    let (text, expected) = generator::program(seed);
    let scratch = Scratch::new();
    let source = scratch.write(format!("seed-{seed}.a68"), text);
    scratch.write("expected.out", &expected);
    let failure = configurations.iter().find_map(|options| {
        let outcome = support::run(scratch.bcpl().arg("run").args(*options).arg(&source));
        let agrees = outcome.status.success() && outcome.text() == expected;
        (!agrees).then(|| format!("{} {options:?}: {}", source.display(), outcome.stderr))
    })?;
    std::mem::forget(scratch);
    Some(failure)
}

/// Tries the seeds on every core.
fn compare(seeds: impl Iterator<Item = u64> + Send, configurations: &[&[&str]]) {
    let seeds = Mutex::new(seeds.peekable());
    assert!(seeds.lock().unwrap().peek().is_some(), "there are no seeds");
    let failures = Mutex::new(Vec::new());
    let work = || {
        for seed in std::iter::from_fn(|| seeds.lock().unwrap().next()) {
            let failure = disagreement(seed, configurations);
            failures.lock().unwrap().extend(failure);
        }
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| (0..cores).for_each(|_| drop(scope.spawn(work))));
    let failures = failures.into_inner().unwrap();
    assert!(failures.is_empty(), "{} disagree:\n{}", failures.len(), failures.join("\n"));
}

#[test]
fn the_levels_agree() {
    compare(seeds(0..2), &[&["-O0"], &["-O2"], &["-O2", "--collect-always"]]);
}

/// Unchecked code differs little, so a quarter of the seeds will do.
#[test]
fn unchecked_code_agrees() {
    compare(seeds(2..4).step_by(4), &[&["-O2", "--unchecked"]]);
}

#[test]
fn a_big_endian_target_agrees() {
    compare(seeds(4..6), &[&["--target=s390x-linux", "--collect-always"]]);
}

#[test]
fn narrow_cells_agree() {
    compare(seeds(6..8), &[&["-O0", "--cell-bits=32", "--collect-always"]]);
}

#[test]
fn a_seed_decides_its_program() {
    assert_eq!(generator::program(1), generator::program(1));
    assert_ne!(generator::program(1), generator::program(2));
}
