//! Drives gdb over a program built with `-g`, on the host and on boards under QEMU.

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

#[cfg(feature = "llvm22")]
const ALGOL68: &str = r#"MODE POINT = STRUCT (REAL x, y, STRING name, BOOL seen, CHAR mark);
REAL total := 1.5; INT calls := 0; CHAR letter := "q"; STRING greeting := "hello";
[-1:1] INT v; v[@1] := (1, 2, 3);
[2, 3] REAL m := ((1, 2, 3), (4, 5, 6));
POINT p := (1, 2.5, "origin", TRUE, "m");
[] STRING words = ("ab", "cde");
UNION (REAL, STRING) u := 2.5;
PROC weigh = ([] INT items, REAL scale, REF POINT near) REAL:
BEGIN
   REAL sum := 0; [] REAL column = m[, 2];
   PROC accrue = (INT k) VOID:
      sum +:= k * scale;
   FOR i FROM LWB items TO UPB items DO accrue(items[i]) OD;
   FOR i FROM 10 TO 11 DO
      calls +:= i
   OD;
   sum
END;
total +:= weigh(v, 0.5, p);
print(total)
"#;

#[cfg(feature = "llvm22")]
const ALGOL68_SESSION: [(&str, &str); 25] = [
    ("break weigh", "line 10"),
    ("break accrue", "line 12"),
    ("break program.a68:15", "line 15"),
    ("continue", "scale=0.5"),
    ("print items", "= {1, 2, 3}"),
    ("print items[-1]", "= 1"),
    ("print near", r#"= {x = 1, y = 2.5, name = "origin", seen = TRUE, mark = 109 'm'}"#),
    ("print greeting", r#"= "hello""#),
    ("print m", "= {{1, 2, 3}, {4, 5, 6}}"),
    ("algol68-string words[2]", r#"= "cde""#),
    ("print u.mode", "= REAL"),
    ("print u.REAL", "= 2.5"),
    ("continue", "accrue (k=1)"),
    ("continue", "accrue (k=2)"),
    ("print sum", "= 0.5"),
    ("clear accrue", ""),
    ("continue", "calls +:= i"),
    ("print i", "= 10"),
    ("print column", "= {2, 5}"),
    ("set variable sum = 100.25", ""),
    ("clear program.a68:15", ""),
    ("until 20", "program.a68:19"),
    ("until 20", "print(total)"),
    ("print total", "= 101.75"),
    ("print letter", "= 113 'q'"),
];

/// Separates the answers in gdb's output.
const MARK: &str = "@@@";

fn build(options: &[&str]) -> Scratch {
    build_file("program.b", PROGRAM, options)
}

fn build_file(name: &str, text: &str, options: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(name, text);
    let build = ["build", name, "-g", "-o", "program"];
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

const CORTEX_M: &str = "target remote | exec qemu-system-arm -machine mps2-an385 -nic none \
                        -monitor none -display none -serial null -semihosting -kernel program -S \
                        -gdb stdio";

#[test]
fn on_a_cortex_m() {
    converse(&build(&["-O0", "--target=mps2-an385"]), CORTEX_M, &SESSION);
}

#[test]
fn a_breakpoint_sees_the_arguments_of_a_procedure_with_a_frame_in_the_store() {
    let program = "GET \"libhdr\"
LET show(n) BE
{ writes(@n)
}
LET start() BE show(77)";
    let session = [("break show", "line 3"), ("continue", "show (n=77)")];
    converse(&build_file("program.b", program, &["-O0"]), "starti", &session);
}

/// LLVM 19 cannot describe rows.
#[cfg(feature = "llvm22")]
#[test]
fn algol68_values_are_shown_by_name() {
    for (option, connect) in [
        ("--cell-bits=64", "starti"),
        ("--cell-bits=32", "starti"),
        ("--target=mps2-an385", CORTEX_M),
    ] {
        converse(&build_file("program.a68", ALGOL68, &["-O0", option]), connect, &ALGOL68_SESSION);
    }
}

#[test]
fn optimised_code_keeps_its_lines() {
    let session =
        [("break program.b:21", "program.b"), ("continue", "writef("), ("backtrace", "start ()")];
    converse(&build(&["-O2"]), "starti", &session);
}

/// The statics of these variables have no names, and the optimised program is linked in pieces.
#[test]
fn optimised_algol68_with_captured_variables_links() {
    let source = "TO 2 DO FILE f; REF FILE r; PROC keep = VOID: (f := stand out; r := f); keep OD;
                  print(\"done\")";
    let scratch = build_file("program.a68", source, &["-O2"]);
    assert_eq!(run(&mut scratch.command(scratch.join("program"))).expect_success().text(), "done");
}

const RISC_V: &str = "target remote | exec qemu-system-riscv32 -machine virt -bios none -nic none \
                      -monitor none -display none -serial null -kernel program -S -gdb stdio";

/// Runs the program to its fault, and finds each of these frames in the backtrace.
fn expect_frames(scratch: &Scratch, connect: &str, frames: &[&str]) {
    let backtraces = frames.iter().map(|&frame| ("backtrace 12", frame));
    let session: Vec<_> = [("continue", "Breakpoint")].into_iter().chain(backtraces).collect();
    converse(scratch, connect, &session);
}

#[test]
fn a_fault_stops_the_program_with_its_calls() {
    let division = "GET \"libhdr\"
LET share(total, n) = total / n
LET start() BE writen(share(10, 0))";
    let check = "GET \"libhdr\"
LET clear(v, i) BE v!i := 0
LET start() BE clear(getvec(9), 10)";
    let subscript = "[3] INT v;
PROC pick = (INT i) INT: v[i];
print(pick(4))";
    let start = "start () at program.b:3";
    let programs = [
        ("program.b", division, None, ["share (total=10, n=0) at program.b:2", start]),
        ("program.b", check, Some("--checks"), ["i=10) at program.b:2", start]),
        ("program.a68", subscript, None, ["pick (i=4) at program.a68:2", "() at program.a68:3"]),
    ];
    let without_c = format!("{}-linux", std::env::consts::ARCH);
    for (target, connect) in [
        ("host", "starti"),
        (&without_c, "starti"),
        ("mps2-an385", CORTEX_M),
        ("riscv32-virt", RISC_V),
    ] {
        for (name, text, option, frames) in programs {
            let mut options = vec!["-O0", "--target", target];
            options.extend(option);
            expect_frames(&build_file(name, text, &options), connect, &frames);
        }
    }
}

#[test]
fn a_fault_that_a_board_raises_stops_the_program_with_its_calls() {
    let program = "GET \"libhdr\"
LET touch(v) BE !v := 1
LET start() BE touch(#x3C000000)";
    let frames = ["touch (v=1006632960) at program.b:2", "start () at program.b:3"];
    for (target, connect) in [("mps2-an385", CORTEX_M), ("riscv32-virt", RISC_V)] {
        let scratch = build_file("program.b", program, &["-O0", "--target", target]);
        expect_frames(&scratch, connect, &frames);
    }
}
