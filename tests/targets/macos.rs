//! Programs for macOS, in the loader of `tests/hosts/macos`. `tests/cases.rs` runs more there.

use crate::support::{Outcome, Scratch, macos_loader, run};
use crate::{HELLO, bcpl, with_program};

const MACS: [&str; 2] = ["aarch64-macos", "x86_64-macos"];

#[track_caller]
fn run_in_loader(scratch: &Scratch, target: &str, more: &str) -> Outcome {
    bcpl(scratch, format!("build program.b --target {target} {more}").trim_end()).expect_success();
    run(macos_loader(scratch).arg("program"))
}

#[test]
fn the_signature_covers_the_code() {
    let scratch = with_program(HELLO);
    for target in MACS {
        assert_eq!(run_in_loader(&scratch, target, "").expect_success().text(), "Hello, world\n");
        let mut bytes = scratch.read("program");
        let greeting = bytes.windows(5).position(|five| five == b"Hello").unwrap();
        bytes[greeting] = b'J';
        scratch.write("program", bytes);
        let outcome = run(macos_loader(&scratch).arg("program")).expect_status(126);
        assert_eq!(outcome.stderr, "loader: its signature is wrong\n");
    }
    let refusal = bcpl(&scratch, "run program.b --target aarch64-macos").expect_status(1);
    assert!(refusal.stderr.contains("copy it to a Mac"), "{refusal}");
}

#[test]
fn faults_are_reported() {
    let dive = "LET dive(n) = dive(n + 1) * 3 + dive(n + 2)";
    for (body, report) in [
        ("callco(createco(dive, 100), 1)", "stack overflow"),
        ("!(rdch() + 1_000_001) := 1", "wild address: byte 0x7a1200\n    in start at program.b:3"),
        ("writen(1 / (rdch() + 1))", "division by zero\n    in start at program.b:3"),
    ] {
        let scratch = with_program(&format!("{dive}\nLET start() BE {{ wrch('>'); {body} }}"));
        for target in MACS {
            let outcome = run_in_loader(&scratch, target, "-g").expect_status(70);
            let is_right = outcome.stderr.starts_with(&format!("bcpl: fault: {report}"));
            assert!(is_right && outcome.text() == ">", "{target}: {outcome}");
        }
    }
}

#[test]
fn c_objects_link_and_libraries_export_what_was_asked() {
    let scratch = with_program(
        "EXTERNAL { base : \"int base(void)\" }
         GLOBAL { answer: ug; hidden }
         LET answer() = base() + 2
         LET hidden() = 0
         LET start() BE stop(answer())",
    );
    scratch.write(
        "helper.c",
        "static volatile int value;
         __attribute__((constructor)) static void prepare(void) { value = 40; }
         int base(void) { return value; }",
    );
    let missing = bcpl(&scratch, "build program.b --target x86_64-macos").expect_status(1);
    assert!(missing.stderr.contains("nothing defines the symbol `base`"), "{missing}");
    let clang = std::path::Path::new(env!("BCPL_CLANG"));
    for target in MACS {
        let triple = target.replace("macos", "apple-macosx11.0.0");
        run(scratch.command(clang).args(["-target", &triple, "-c", "helper.c"])).expect_success();
        run_in_loader(&scratch, target, "helper.o").expect_status(42);
        let line =
            format!("build program.b helper.o --target {target} --emit dylib --export answer");
        bcpl(&scratch, &line).expect_success();
        let mut list = scratch.command(format!("llvm-nm-{}", env!("BCPL_LLVM_MAJOR")));
        list.args(["--extern-only", "--defined-only", "--just-symbol-name", "libprogram.dylib"]);
        assert_eq!(run(&mut list).expect_success().text(), "_answer\n_program_last_fault\n");
    }
}

#[test]
fn a_fault_ends_only_the_call_of_a_library() {
    let scratch = with_program(
        "GLOBAL { divide: ug; dive; in.coroutine }
         LET divide(n) = VALOF { writes(\"dividing: \"); RESULTIS 100 / n }
         LET dive(n) = dive(n + 1) * 3 + dive(n + 2)
         LET in.coroutine() = callco(createco(dive, 100), 1)",
    );
    let calls = "divide:0 program_last_fault in_coroutine program_last_fault \
                 divide:4 program_last_fault";
    for target in MACS {
        bcpl(&scratch, &format!("build program.b --target {target} --emit dylib")).expect_success();
        let outcome = run(macos_loader(&scratch).arg("libprogram.dylib").args(calls.split(' ')));
        assert_eq!(
            outcome.expect_success().text(),
            "dividing: 0\ndivision by zero\n0\nstack overflow\ndividing: 25\n0\n",
            "{target}"
        );
    }
}
