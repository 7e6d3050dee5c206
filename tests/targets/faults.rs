//! Faults on the other targets. Each flushes the output, names itself, and exits with 70.

use crate::{MSP430, WASI, boards_of_32_bits, every_target, linux_targets, run_on};

/// Nothing can be known of `opaque`, which is 0, until the program runs.
const PRELUDE: &str = "STATIC { opaque }
    LET begin() BE { opaque := rdch() + 1; writes(\"before*n\") }";
const RECURSION: &str = "LET dive(n) = dive(n + 1) * 3 + dive(n + opaque)";

/// Gives the report. On a board it follows the output, on the console.
#[track_caller]
fn expect_fault(target: &str, options: &[&str], source: &str, fault: &str) -> String {
    let outcome = run_on(target, &format!("{PRELUDE}\n{source}"), options, b"");
    let said = outcome.text() + &outcome.stderr;
    let is_right = said.starts_with(&format!("before\nbcpl: fault: {fault}"));
    assert!(is_right && outcome.status.code() == Some(70), "{target}: {outcome}");
    said
}

#[test]
fn division_by_zero_with_a_backtrace() {
    let source = "LET share(n) = 100 / n
        LET start() BE { begin(); writen(share(opaque)) }";
    for target in every_target() {
        let said = expect_fault(target, &["-g"], source, "division by zero");
        assert!(said.contains("in share at program.b:4\n    in start at program.b:5"), "{said}");
    }
}

#[test]
fn overflow_of_the_processor_stack() {
    let source = format!("{RECURSION}\nLET start() BE {{ begin(); writen(dive(1)) }}");
    for target in every_target() {
        expect_fault(target, &[], &source, "stack overflow");
    }
    // Frames that hold a backtrace's links lie in WebAssembly's memory, on a second stack.
    for target in [WASI, "microbit"] {
        let said = expect_fault(target, &["-g"], &source, "stack overflow");
        assert!(said.contains("in dive at program.b:4"), "{said}");
    }
}

#[test]
fn overflow_of_the_vector_stack() {
    let source =
        "LET dive(outer) = VALOF { LET v = VEC 200; v!0 := outer; RESULTIS dive(v) + v!opaque }
        LET start() BE { begin(); writen(dive(1)) }";
    for target in ["s390x-linux", WASI, "microbit", MSP430] {
        expect_fault(target, &[], source, "stack overflow");
    }
}

#[test]
fn overflow_in_a_coroutine() {
    let source =
        format!("{RECURSION}\nLET start() BE {{ begin(); callco(createco(dive, 100), 1) }}");
    for target in linux_targets().into_iter().chain(boards_of_32_bits()) {
        expect_fault(target, &[], &source, "stack overflow");
    }
}

#[test]
fn wild_addresses_where_the_hardware_can_tell() {
    let write = |cell| format!("LET start() BE {{ begin(); opaque!{cell} := 1; writen(!opaque) }}");
    for target in linux_targets().into_iter().chain(["mps2-an385", "riscv32-virt"]) {
        expect_fault(target, &[], &write("5"), "wild address");
    }
    for target in [WASI, "microbit"] {
        expect_fault(target, &[], &write("#x1C000000"), "wild address");
    }
}

#[test]
fn a_fault_in_an_interrupt_handler() {
    let systick = "poke32(#xE000E014, 1000); poke32(#xE000E010, 5); sethandler(15, handler)";
    let machine_timer = "poke32(#x02004000, 0); poke32(#x02004004, 0); sethandler(7, handler)";
    let boards = [
        ("mps2-an385", systick, "#x70000000"),
        ("microbit", "sethandler(16, handler); poke32(#xE000E200, 1)", "#x70000000"),
        ("riscv32-virt", machine_timer, "16"),
    ];
    for (target, start_timer, unmapped) in boards {
        let source = format!(
            "LET handler() BE poke32({unmapped}, 1)
             LET start() BE {{ begin(); {start_timer}; waitforinterrupt() REPEAT }}"
        );
        expect_fault(target, &[], &source, "wild address");
    }
}

/// The C function is the faulting instruction alone, so that its address is known.
#[test]
fn a_boards_fault_gives_its_kind_and_its_instruction() {
    let (arm, riscv) = ("--target=thumbv6m-none-eabi", "--target=riscv32 -march=rv32imac");
    for (target, flags, instruction, argument, kind) in [
        ("mps2-an385", arm, "ldr r0, [r0]", "#x70000000", "wild address"),
        ("mps2-an385", arm, "udf 0", "0", "illegal instruction"),
        ("mps2-an385", arm, "ldm r0!, {r1, r2}", "#x20000001", "unaligned address"),
        ("pico", arm, "udf 0", "0", "wild address or illegal instruction"),
        ("hifive1", riscv, "lw a0, (a0)", "#x70000000", "wild address"),
        ("hifive1", riscv, "unimp", "0", "illegal instruction"),
    ] {
        let scratch = crate::with_program(&format!(
            "EXTERNAL {{ bad : \"bad\"; where : \"where\" }}
             LET start() BE {{ writef(\"%x8*n\", where() & -2); bad({argument}) }}"
        ));
        let c = format!(
            "__attribute__((naked)) void bad(void) {{ __asm__(\"{instruction}\"); }}
             void *where(void) {{ return bad; }}"
        );
        crate::linking::compile_c(&scratch, &c, flags, "bad.o");
        let line = format!("run program.b bad.o --target {target}");
        let said = crate::bcpl(&scratch, &line).expect_status(70).text().to_lowercase();
        let (address, report) = said.split_once('\n').unwrap();
        assert_eq!(
            report,
            format!("bcpl: fault: {kind}: instruction at 0x{address}\n"),
            "{target}"
        );
    }
}
