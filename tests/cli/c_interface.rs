//! C calling BCPL and BCPL calling C, and the examples that have Makefiles.

use super::support::{self, Outcome, Scratch, project_path, run};
use super::{bcpl, names_in, shell, snapshot};

const STRICT_C: &str = "-O2 -Wall -Wextra -Werror";

/// A copy of an example's sources.
fn example(name: &str) -> Scratch {
    let scratch = Scratch::new();
    let folder = project_path("examples").join(name);
    for file in names_in(&folder) {
        scratch.write(&file, std::fs::read(folder.join(&file)).unwrap());
    }
    make(&scratch, &["clean"]);
    scratch
}

#[track_caller]
fn make(scratch: &Scratch, arguments: &[&str]) -> Outcome {
    let mut command = scratch.command("make");
    command.env("BCPL", support::bcpl().get_program()).env("CFLAGS", STRICT_C);
    run(command.args(arguments)).expect_success()
}

#[test]
fn the_example_that_calls_c() {
    let scratch = example("calling-c");
    assert_eq!(make(&scratch, &[]).stderr, "");
    let printed = shell(&scratch, "echo 9 2 7 4 8 | ./statistics").expect_success().text();
    assert_eq!(printed, "5 numbers, in no order\nMedian: 7\nCube root of the sum: 3.107\n");
}

#[test]
fn the_example_that_c_calls() {
    for options in [&[][..], &["BCPLFLAGS=--cell-bits 32", "LDFLAGS=-no-pie"]] {
        let scratch = example("called-from-c");
        assert_eq!(make(&scratch, options).stderr, "");
        assert_eq!(
            shell(&scratch, "./demo").expect_success().text(),
            "78498 primes up to a million\nThe largest factor is 1979, in 11 x 179 x 1979\n"
        );
    }
}

#[test]
fn the_basic_interpreter_builds_by_parts_and_runs_on_a_board() {
    const PRIMES: &str = "Tiny BASIC\n2 3 5 7 11 13 17 19 23 29 31 37 41 43 47 DONE\n";
    let scratch = example("basic");
    make(&scratch, &["basic", "basic.hex", "BCPLFLAGS=--deny warnings"]);
    assert_eq!(shell(&scratch, "./basic < primes.bas").expect_success().text(), PRIMES);
    assert_eq!(shell(&scratch, "make -s emulate < primes.bas").expect_success().text(), PRIMES);

    scratch.write("edits.bas", "20 PRINT 1/0\n10 PRINT -(2+3)*4;\n30 X\n30\nLIST\nRUN\nGOTO 5\n");
    assert_eq!(
        shell(&scratch, "./basic < edits.bas").expect_success().text(),
        "Tiny BASIC\n10 PRINT -(2+3)*4;\n20 PRINT 1/0\n-20? division by zero in line 20\n? no line 5\n"
    );

    let compilations =
        |changed| make(&scratch, &["-n", "-W", changed]).text().matches(" -c ").count();
    assert_eq!((compilations("lines.b"), compilations("basic.h")), (1, 3));
}

const SUMS: &str = r#"GET "libhdr"
GLOBAL { add.up: ug; double; answer }
LET add.up(first, int) = first + int
LET double(n) = 2 * n
LET answer() = 42
"#;

#[test]
fn exports_can_be_chosen_and_renamed() {
    let scratch = Scratch::new();
    scratch.write("sums.b", SUMS);
    snapshot("bad_export", &scratch, "build --emit staticlib sums.b", 1);
    let exports = "--export add.up --export double=twice --export answer";
    bcpl(&scratch, &format!("build --emit staticlib sums.b {exports}")).expect_success();
    super::hold("c_header", &String::from_utf8(scratch.read("libsums.h")).unwrap());
    scratch.write(
        "main.c",
        "#include \"libsums.h\"\nint main(void) { return (int)add_up(twice(4), answer()); }\n",
    );
    shell(&scratch, &format!("cc {STRICT_C} main.c libsums.a -lm && ./a.out")).expect_status(50);
}

#[test]
fn only_a_name_that_the_runtime_uses_is_refused() {
    let scratch = Scratch::new();
    scratch.write("sums.b", SUMS);
    let build =
        |symbol, more| bcpl(&scratch, &format!("build sums.b -O0 --export answer={symbol} {more}"));
    for symbol in ["bcmp", "__io_putchar"] {
        build(symbol, "--emit staticlib").expect_success();
    }
    build("_start", "-c --target thumbv8m.base-none-eabi").expect_success();
    for symbol in ["memcpy", "__divsi3", "__aeabi_idiv", "__fixdfsi", "_start"] {
        let outcome = build(symbol, "--emit staticlib");
        assert!(outcome.stderr.contains("is a name that the runtime"), "{outcome}");
    }
}

#[test]
fn only_a_generated_header_is_replaced() {
    let scratch = Scratch::new();
    scratch.write("sums.b", SUMS);
    scratch.write("sums.h", "mine");
    let build =
        |more| bcpl(&scratch, &format!("build --emit staticlib sums.b --export answer {more}"));
    assert!(build("-o sums.a").expect_status(1).stderr.contains("--header"));
    build("-o sums.a --header api.h").expect_success();
    build("").expect_success();
    build("").expect_success();
    assert_eq!(
        names_in(scratch.path()),
        ["api.h", "libsums.a", "libsums.h", "sums.a", "sums.b", "sums.h"]
    );
    assert_eq!(scratch.read("sums.h"), b"mine");
}

#[test]
fn c_in_an_object_or_a_library_can_call_back() {
    let scratch = Scratch::new();
    let source = r#"GET "libhdr"
GLOBAL { visit: ug }
EXTERNAL { each : "void each(int)" }
LET visit(n) BE writef("<%n>", n)
LET start() BE { wrch('['); each(3); wrch(']') }
"#;
    scratch.write("main.b", source);
    scratch.write("each.c", "long visit(long);\nvoid each(int n) { while (n) visit(n--); }\n");
    shell(&scratch, "cc -c each.c && mkdir lib && ar rcs lib/libeach.a each.o").expect_success();
    for inputs in ["each.o", "lib/libeach.a", "-L lib -l each"] {
        let outcome = bcpl(&scratch, &format!("run main.b {inputs} --export visit"));
        assert_eq!(outcome.expect_success().text(), "[<3><2><1>]");
    }
    snapshot("c_source_as_input", &scratch, "build main.b each.c", 1);
    let missing = bcpl(&scratch, "build main.b").expect_status(1);
    assert!(missing.stderr.contains("each"), "{missing}");
    bcpl(&scratch, "build main.b -L lib -l each --export visit -o lib/libeach.a").expect_status(1);
    snapshot("unused_input", &scratch, "build -S main.b each.o", 0);
}
