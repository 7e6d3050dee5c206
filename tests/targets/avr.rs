//! Ways round the faults of LLVM's code generator for the AVR.

use crate::support::project_path;
use crate::{bcpl, run_on, with_program};

#[test]
fn a_product_survives_in_a_large_frame() {
    let source = std::fs::read_to_string(project_path("tests/boards/large-frame.b")).unwrap();
    for level in ["-O0", "-O2", "-O3", "-Os"] {
        let outcome = run_on("uno", &source, &[level], b"").expect_success();
        assert_eq!(outcome.text(), "0001ab      1 \n-23257", "{level}");
    }
}

/// Whether MUL goes wrong depends on the register allocator, so no program may have one at all.
#[test]
fn the_runtime_does_all_the_multiplying() {
    let scratch = with_program("LET start() BE writen(rdch() * rdch() + rdch() REM 82)");
    for options in ["-O0", "-O2", "-O2 --cell-bits 32", "-O2 --cpu atmega328p"] {
        let line = format!("build program.b --target uno --emit asm -o program.s {options}");
        bcpl(&scratch, &line).expect_success();
        let assembly = String::from_utf8(scratch.read("program.s")).unwrap();
        assert!(assembly.contains("call\t__mul") && !assembly.contains("\tmul"), "{options}");
    }
}
