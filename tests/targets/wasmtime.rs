//! WASI modules under a second host, which opens only the folders that it is told to.

use crate::support::{Outcome, Scratch, run, wasmtime};
use crate::{bcpl, with_program};

#[track_caller]
fn built(source: &str) -> Scratch {
    let scratch = with_program(source);
    bcpl(&scratch, "build program.b --target wasm32-wasi").expect_success();
    scratch
}

#[track_caller]
fn under_wasmtime(scratch: &Scratch, settings: &str) -> Outcome {
    run(wasmtime(scratch, settings).arg("program"))
}

#[test]
fn paths_open_under_each_kind_of_preopened_folder() {
    let scratch = built(
        "LET try(name) BE
         { LET stream = findinput(name)
           TEST stream THEN { selectinput(stream); wrch(rdch()); endread() } ELSE wrch('-')
         }
         LET start() BE
         { try(\"a\"); try(\"./a\"); try(\"sub/a\"); try(\"./sub//a\"); try(\"sub/../a\")
           try(\"/a\"); try(\"/sub/a\"); try(\"subway/a\")
         }",
    );
    scratch.write("top/a", "T");
    scratch.write("top/sub/a", "S");
    scratch.write("other/a", "O");
    for (settings, found) in [
        ("", "--------"),
        ("top::.", "TTSST---"),
        ("top::./", "TTSST---"),
        ("top::/", "TTSSTTS-"),
        ("other::sub", "--OO----"),
        ("other::./sub/", "--OO----"),
        ("other::/sub", "--OO--O-"),
        ("top::. other::sub", "TTOOT---"),
        ("top::/ PWD=/sub", "SS---TS-"),
        ("top::/ PWD=/the/host/only", "TTSSTTS-"),
    ] {
        assert_eq!(under_wasmtime(&scratch, settings).expect_success().text(), found, "{settings}");
    }
}

#[test]
fn files_are_written_appended_to_renamed_and_deleted() {
    let scratch = built(
        "LET start() BE
         { selectoutput(findoutput(\"a\")); writes(\"one\"); endwrite()
           selectoutput(findappend(\"a\")); writes(\"two\"); endwrite()
           stop(renamefile(\"a\", \"b\") & deletefile(\"old\") -> 0, 1)
         }",
    );
    scratch.write("top/old", "");
    under_wasmtime(&scratch, "top::/").expect_success();
    assert_eq!(scratch.read("top/b"), b"onetwo");
    assert!(!scratch.join("top/old").exists());
}

/// The loop ends only if the clock moves.
#[test]
fn the_processor_clock_advances_and_a_high_status_is_still_a_failure() {
    let scratch = built(
        "LET start() BE
         { LET before = sys(Sys_cputime)
           UNTIL sys(Sys_cputime) > before LOOP
           writes(\"moved\")
           stop(200)
         }",
    );
    let outcome = under_wasmtime(&scratch, "").expect_status(125);
    assert_eq!((&*outcome.text(), &*outcome.stderr), ("moved", ""));
}
