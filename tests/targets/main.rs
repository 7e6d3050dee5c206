//! Building for other machines, and running the result under their emulators.
//!
//! `tests/cases.rs` runs the language's cases on each target. These test what differs between
//! targets: the runtimes, linking, board files, images and hardware.

mod avr;
mod board_files;
mod board_tools;
mod faults;
mod firmware;
mod guest_reports;
mod hardware;
mod hosted;
mod interrupts;
mod large_files;
mod linking;
mod macos;
mod real_boards;
mod shared;
mod signals;
mod stack_limit;
#[path = "../support/mod.rs"]
pub mod support;
#[path = "../support/targets.rs"]
pub mod targets;
mod vendor_c;
mod wasmtime;
mod wide_cells;
mod windows;

use support::{Outcome, Scratch, project_path, run_with_input};
use targets::System;

const WASI: &str = "wasm32-wasi";
const MSP430: &str = "msp430-sim";

const HELLO: &str = "LET start() BE writes(\"Hello, world*n\")";

/// Every target that `bcpl run` can run.
fn every_target() -> Vec<&'static str> {
    targets::names(|target| target.platform.system != System::Macos)
}

fn linux_targets() -> Vec<&'static str> {
    targets::names(|target| target.platform.system == System::Linux)
}

fn boards_of_32_bits() -> Vec<&'static str> {
    targets::names(|target| target.is_board() && target.cell_bits == 32)
}

/// A folder that holds `program.b`.
fn with_program(source: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("program.b", format!("GET \"libhdr\"\n{source}\n"));
    scratch
}

/// Runs the compiler in the folder. `line` is split at its spaces.
#[track_caller]
fn bcpl(scratch: &Scratch, line: &str) -> Outcome {
    support::run(scratch.bcpl().args(line.split(' ')))
}

#[track_caller]
fn run_on(target: &str, source: &str, options: &[&str], input: &[u8]) -> Outcome {
    let scratch = with_program(source);
    let mut command = scratch.bcpl();
    run_with_input(command.args(["run", "program.b", "--target", target]).args(options), input)
}

/// What the program prints, given that it succeeds and says nothing on standard error.
#[track_caller]
fn output_on(target: &str, source: &str) -> String {
    let outcome = run_on(target, source, &[], b"");
    assert!(outcome.status.success() && outcome.stderr.is_empty(), "{target}: {outcome}");
    outcome.text()
}

/// The path of a file in `tests/boards`.
fn board_file(name: &str) -> String {
    project_path("tests/boards").join(name).display().to_string()
}

#[track_caller]
fn hold(name: &str, text: &str) {
    insta::with_settings!(
        {
            snapshot_path => project_path("snapshots"),
            prepend_module_to_snapshot => false,
            omit_expression => true,
        },
        { insta::assert_snapshot!(format!("targets__{name}"), text) }
    );
}

/// Holds the command and its error together.
#[track_caller]
fn hold_error(name: &str, scratch: &Scratch, line: &str) {
    let error = bcpl(scratch, line).expect_status(1).stderr;
    hold(name, &format!("$ bcpl {line}\n{error}"));
}

#[test]
fn every_target_has_input_output_and_an_exit_status() {
    let source = "LET start() BE
        { LET ch = rdch()
          IF ch = endstreamch DO stop(200)
          wrch(ch + 1)
        } REPEAT";
    // Longer than any UART's queue, and with every byte but the one that ends a board's input.
    let input: Vec<u8> = (0..255).filter(|&byte| byte != 4 && byte != b'\r').collect();
    let expected: Vec<u8> = input.iter().map(|byte| byte + 1).collect();
    for target in every_target() {
        let outcome = run_on(target, source, &[], &input);
        assert_eq!(outcome.status.code(), Some(200), "{target}: {outcome}");
        assert_eq!((&outcome.stdout, &*outcome.stderr), (&expected, ""), "{target}");
    }
}

/// Each coroutine keeps integers and floating-point numbers in registers across its switches.
#[test]
fn a_coroutine_switch_keeps_every_register() {
    let source = "
        LET mix(seed) = VALOF
        { LET a, b, c, d, e, f, g, h = seed, 1, 2, 3, 4, 5, 6, 7
          LET FLT v, FLT w, FLT x, FLT y, FLT z = FLOAT seed, 1.0, 2.0, 3.0, 4.0
          FOR turn = 1 TO 9 DO
          { a := a + cowait(0); b := b + a; c := c + b; d := d + c
            e := e XOR d; f := f + e; g := g XOR f; h := h + g
            v := v + 1.0; w := w + v; x := x + w; y := y + x; z := z + y
          }
          RESULTIS a + b + c + d + e + f + g + h + FIX (v + w + x + y + z)
        }
        LET start() BE
        { LET first, second, one, other = createco(mix, 150), createco(mix, 150), 0, 0
          FOR turn = 1 TO 10 DO one, other := callco(first, turn), callco(second, 100 - turn)
          writef(\"%n %n\", one, other)
        }";
    let expected = output_on("host", source);
    let variants = [board_file("cortex-m4f.toml"), board_file("rv32i.toml")];
    for target in linux_targets()
        .into_iter()
        .chain(boards_of_32_bits())
        .chain(variants.iter().map(|path| &**path))
    {
        assert_eq!(output_on(target, source), expected, "{target}");
    }
}

#[test]
fn wider_cells_work_on_narrower_processors() {
    // Reading the empty input keeps the compiler from working out the answers.
    let source = "LET start() BE FOR n = 7 + rdch() - endstreamch TO 8 DO
        writef(\"%n %n %n*n\", maxint / n, muldiv(maxint, n, 9), FIX (FLOAT n #/ 0.25))";
    let wide = "1317624576693539401 7173733806442603405 28\n\
                1152921504606846975 8198552921648689606 32\n";
    for target in ["i686-linux", "armv7-linux", WASI, "microbit", "riscv32-virt"] {
        assert_eq!(run_on(target, source, &["--cell-bits=64"], b"").text(), wide, "{target}");
    }
    let narrow = "306783378 1670265058 28\n268435455 1908874352 32\n";
    for target in ["s390x-linux", "riscv64-linux", MSP430] {
        assert_eq!(run_on(target, source, &["--cell-bits=32"], b"").text(), narrow, "{target}");
    }
}

#[test]
fn no_order_holds_of_a_nan_where_floats_are_in_software() {
    let source = "LET show(a, b) BE
            writef(\" %n%n%n%n%n%n\", -(a #< b), -(a #<= b), -(a #= b), -(a #~= b), -(a #>= b), -(a #> b))
        LET start() BE
        { LET zero = FLOAT (rdch() - endstreamch)
          LET nan = zero #/ zero
          show(nan, 1.0); show(1.0, nan); show(zero, 1.0); show(1.0, zero); show(zero, #- zero)
        }";
    for target in [MSP430, "microbit", "riscv32-virt"] {
        for level in ["-O0", "-O2"] {
            let output = run_on(target, source, &["--cell-bits=32", level], b"").text();
            assert_eq!(output, " 000100 000100 110100 000111 011010", "{target} {level}");
        }
    }
}

#[test]
fn other_triples_give_code_but_no_executable() {
    let scratch = with_program(HELLO);
    let triples: [(&str, &[u8]); 4] = [
        ("avr-none", b"\x7fELF"),
        ("arm64-apple-macosx11.0.0", b"\xcf\xfa\xed\xfe"),
        ("x86_64-w64-windows-gnu", b"\x64\x86"),
        ("powerpc64-unknown-linux-gnu", b"\x7fELF\x02\x02"),
    ];
    for (triple, magic) in triples {
        let emit = |kind: &str| {
            let line = format!("build program.b --target {triple} --emit {kind} -o -");
            bcpl(&scratch, &line).expect_success()
        };
        assert!(emit("llvm-ir").text().contains("target triple"), "{triple}");
        assert!(emit("asm").text().contains("bcpl_main"), "{triple}");
        assert!(emit("obj").stdout.starts_with(magic), "{triple}");
    }
    let error = bcpl(&scratch, "build program.b --target avr-none");
    assert!(!error.status.success() && !scratch.join("program").exists());
    hold("cannot_link_target", &error.stderr);
}
