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

/// The first call has ten arguments, since the padding counts, and the second needs offsets that
/// one instruction cannot hold.
#[test]
fn an_argument_survives_while_others_go_on_the_stack() {
    let many: Vec<_> = (1..=45).map(|number| number.to_string()).collect();
    let source = format!(
        "STATIC {{ total = 0; offset = 0 }}
         LET add(value) BE total := total + value
         LET add.all(count) BE {{ LET a, b, c = 1, 1, 1; FOR i = 1 TO count DO add((@count)!i) }}
         LET add.many(count) BE FOR i = 1 TO count DO add((@count)!i)
         LET start() BE
         {{ offset := offset - 111
            add.all(6, 1, 1, 1, 1, offset, 1)
            add.many(45, {})
            writen(total)
         }}",
        many.join(", ")
    );
    for level in ["-O0", "-O1", "-O2", "-Os"] {
        assert_eq!(run_on("uno", &source, &[level], b"").expect_success().text(), "929", "{level}");
    }
}

/// Whether Z holds a value depends on the register allocator, so no call may borrow it at all.
#[test]
fn no_call_moves_the_stack_pointer() {
    let calls = [
        ("\"f\"", "f(1, 2, 3, 4, 5, 6, 7, 8, 9, 10)", 16),
        ("\"f\"", "f(1, 2, 3, 4, 5)", 32),
        ("\"int f(int, ...)\"", "f(1, 2)", 16),
    ];
    for (declaration, call, bits) in calls {
        let scratch =
            with_program(&format!("EXTERNAL {{ f : {declaration} }}\nLET start() BE {{ {call} }}"));
        let line = format!("build program.b --target uno --cell-bits {bits} --emit asm -o out.s");
        bcpl(&scratch, &line).expect_success();
        let assembly = String::from_utf8(scratch.read("out.s")).unwrap();
        assert!(assembly.contains("call\tf\n") && !assembly.contains("in\tr30, 61"), "{call}");
    }
}
