//! `bcpl run`, and how the compiler's process ends.

use super::support::{Scratch, run_with_input};
use super::{bcpl, names_in, shell, with_hello};
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

/// Says that it has started, then waits for input that never comes.
const WAITER: &str = r#"GET "libhdr"
LET start() BE { writes("started*n"); deplete(output()); rdch() }
"#;

/// Starts the command, waits for a line on its standard output, and signals it alone. It must die
/// of that, with everything that shares that output, and leave nothing in its temporary folder.
fn assert_dies_tidily(scratch: &Scratch, command: &mut Command, signal: i32) {
    let temporary = Scratch::new();
    command.env("TMPDIR", temporary.path()).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let _held_open = child.stdin.take();
    let before = names_in(scratch.path());
    let mut output = BufReader::new(child.stdout.take().unwrap());
    let mut line = String::new();
    output.read_line(&mut line).unwrap();
    assert_eq!(line, "started\n");
    // SAFETY: `kill` touches no memory, and the child has not been waited for.
    unsafe { libc::kill(child.id() as libc::pid_t, signal) };
    assert_eq!(child.wait().unwrap().signal(), Some(signal));
    output.read_to_end(&mut Vec::new()).unwrap();
    assert!(names_in(temporary.path()).is_empty());
    assert_eq!(names_in(scratch.path()), before);
}

#[test]
fn the_program_has_the_arguments_the_input_and_the_exit_status() {
    let scratch = Scratch::new();
    let source = r#"GET "libhdr"
LET start(arguments) = VALOF { writef("%s|%c", arguments, rdch()); RESULTIS 42 }
"#;
    scratch.write("echo.b", source);
    std::fs::create_dir(scratch.join("tmp")).unwrap();
    let mut command = scratch.bcpl();
    command.env("TMPDIR", "tmp").args(["run", "echo.b", "--size", "-v", "--", "-o", "two"]);
    assert_eq!(run_with_input(&mut command, b"x").expect_status(42).text(), "-o two|x");
    assert_eq!(names_in(scratch.path()), ["echo.b", "tmp"]);
    assert!(names_in(&scratch.join("tmp")).is_empty());
}

#[test]
fn a_signal_reaches_the_running_program() {
    let scratch = Scratch::new();
    scratch.write("waiter.b", WAITER);
    for signal in [libc::SIGTERM, libc::SIGKILL] {
        assert_dies_tidily(&scratch, scratch.bcpl().args(["run", "waiter.b"]), signal);
    }
    let emulated = ["run", "waiter.b", "--target", "s390x-linux"];
    assert_dies_tidily(&scratch, scratch.bcpl().args(emulated), libc::SIGTERM);
}

#[test]
fn a_build_that_is_ended_while_linking_leaves_nothing() {
    let scratch = with_hello();
    // This linker tells the test that it has started, and lasts as long as the compiler.
    scratch.write_script(
        "tools/cc",
        "echo started > /proc/$PPID/fd/1\nwhile kill -0 $PPID 2>/dev/null; do sleep 0.1; done",
    );
    let path = format!("{}:{}", scratch.join("tools").display(), std::env::var("PATH").unwrap());
    let mut command = scratch.bcpl();
    assert_dies_tidily(
        &scratch,
        command.args(["build", "hello.b"]).env("PATH", path),
        libc::SIGTERM,
    );
}

#[test]
fn a_signal_that_was_ignored_stays_ignored_in_the_program() {
    let scratch = Scratch::new();
    let source = r#"GET "libhdr"
EXTERNAL { raise : "int raise(int)" }
MANIFEST { hang_up = 1 }
LET start() BE { raise(hang_up); writes("alive") }
"#;
    scratch.write("hang-up.b", source);
    assert_eq!(
        shell(&scratch, "trap '' HUP; $BCPL run hang-up.b").expect_success().text(),
        "alive"
    );
}

#[test]
fn the_compiler_works_under_a_cap_on_memory() {
    // The stack must not take all of the second, although it could.
    for cap in ["-v 400000", "-d 136000"] {
        let outcome = shell(&with_hello(), &format!("ulimit {cap}; $BCPL run hello.b"));
        assert_eq!(outcome.expect_success().text(), "hello\n", "{cap}");
    }
}

#[test]
fn running_out_of_memory_is_an_error_and_no_bug() {
    let scratch = Scratch::new();
    let body = "x := x + 1\n".repeat(1_000_000);
    scratch.write("large.b", format!("LET f(x) BE {{\n{body}}}\n"));
    let outcome = shell(&scratch, "ulimit -d 60000; RUST_BACKTRACE=1 $BCPL check large.b");
    assert_eq!(outcome.expect_status(1).stderr, "bcpl: error: out of memory\n");
}

#[test]
fn running_out_of_memory_within_llvm_is_an_error_too() {
    let scratch = Scratch::new();
    let body = "x := x / rdch()\n".repeat(20_000);
    scratch.write("large.b", format!("GET \"libhdr\"\nLET start(x) BE {{\n{body}}}\n"));
    let outcome = shell(&scratch, "ulimit -d 90000; $BCPL build large.b -O0 -v").expect_status(1);
    let last_lines: Vec<_> = outcome.stderr.lines().rev().take(2).collect();
    assert_eq!(last_lines[0], "bcpl: error: out of memory");
    assert!(last_lines[1].contains("analysing the program took"), "{outcome}");
    assert_eq!(names_in(scratch.path()), ["large.b"]);
}

#[test]
fn checking_a_whole_program_stops_after_joining_and_writes_nothing() {
    let scratch = with_hello();
    let outcome = bcpl(&scratch, "check hello.b -v").expect_success();
    let phases: Vec<_> = outcome.stderr.lines().filter(|line| line.contains(" took ")).collect();
    let [first, last] = phases[..] else { panic!("{outcome}") };
    assert!(first.contains("reading the source") && last.contains("joining the"), "{outcome}");
    assert_eq!(names_in(scratch.path()), ["hello.b"]);
}
