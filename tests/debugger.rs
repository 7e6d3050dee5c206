//! Drives gdb over a program built with `-g`, on the host and on a Cortex-M under QEMU.

pub mod support;

use support::{Scratch, run};

const PROGRAM: &str = r#"GET "libhdr"
GLOBAL { total: ug; greeting }
STATIC { calls = 40; step.size = 2 }

LET weigh(items, last) = VALOF
{ LET sum = 0
  calls := calls + step.size
  FOR i = 0 TO last DO
    sum := sum + items!i
  RESULTIS sum
}

LET start() BE
{ LET v = VEC 3
  LET first, second = 5, -6
  LET pair = @first
  total, greeting := 1000, "hello"
  FOR i = 0 TO 3 DO v!i := (i + 1) * 11
  total := total + weigh(v, 3)
  step.size := pair!1
  writef("%s %n*n", greeting, total)
}
"#;

/// Each command, and what gdb must say in answer.
const SESSION: [(&str, &str); 24] = [
    ("break weigh", "program.b, line 6"),
    ("break program.b:19", "program.b, line 19"),
    ("continue", "total := total + weigh(v, 3)"),
    ("print first", "= 5"),
    ("print second", "= -6"),
    ("print total", "= 1000"),
    ("bcpl-vector v 3", "= {11, 22, 33, 44}"),
    ("bcpl-vector pair 1", "= {5, -6}"),
    ("bcpl-string greeting", "= \"hello\""),
    ("step", "last=3) at program.b:6"),
    ("print last", "= 3"),
    ("print calls", "= 40"),
    ("print 'step.size'", "= 2"),
    ("backtrace", "in start () at program.b:19"),
    ("next", "calls := calls + step.size"),
    ("next", "FOR i = 0 TO last DO"),
    ("print calls", "= 42"),
    ("break 9 if i == 2", "line 9"),
    ("continue", "sum := sum + items!i"),
    ("print sum", "= 33"),
    ("set variable sum = 100", ""),
    ("finish", "= 177"),
    ("until 21", "writef("),
    ("print total", "= 1177"),
];

/// Separates the answers in gdb's output.
const MARK: &str = "@@@";

fn build(options: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("program.b", PROGRAM);
    let build = ["build", "program.b", "-g", "-o", "program"];
    run(scratch.bcpl().args(build).args(options)).expect_success();
    scratch.write("bcpl.gdb", run(scratch.bcpl().arg("gdb-script")).expect_success().stdout);
    scratch
}

/// `connect` leaves the program stopped before START.
fn converse(scratch: &Scratch, connect: &str, session: &[(&str, &str)]) {
    let mut gdb = scratch.command("gdb-multiarch");
    gdb.args(["-nx", "-batch", "-iex", "set debuginfod enabled off", "-x", "bcpl.gdb", "program"]);
    gdb.args(["-ex", connect]);
    for (command, _) in session {
        gdb.args(["-ex", &format!("echo {MARK}"), "-ex", command]);
    }
    let outcome = run(gdb.args(["-ex", "kill"]));
    let transcript = outcome.text();
    let answers: Vec<_> = transcript.split(MARK).skip(1).collect();
    assert_eq!(answers.len(), session.len(), "{outcome}");
    for ((command, expected), answer) in session.iter().zip(answers) {
        let is_whole = |(at, _)| !answer[at + expected.len()..].starts_with(char::is_numeric);
        assert!(answer.match_indices(expected).any(is_whole), "`{command}`: {answer}\n{outcome}");
    }
}

#[test]
fn on_the_host() {
    converse(&build(&["-O0"]), "starti", &SESSION);
}

#[test]
fn on_the_host_with_narrow_cells() {
    converse(&build(&["-O0", "--cell-bits=32"]), "starti", &SESSION);
}

#[test]
fn on_a_cortex_m() {
    let connect = "target remote | exec qemu-system-arm -machine mps2-an385 -nic none -monitor none \
                   -display none -serial null -semihosting -kernel program -S -gdb stdio";
    converse(&build(&["-O0", "--target=mps2-an385"]), connect, &SESSION);
}

#[test]
fn optimised_code_keeps_its_lines() {
    let session =
        [("break program.b:21", "program.b"), ("continue", "writef("), ("backtrace", "start ()")];
    converse(&build(&["-O2"]), "starti", &session);
}
