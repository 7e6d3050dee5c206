//! Programs that are large in one way: in a frame, a procedure, or the sections that they need.

use super::bcpl;
use super::support::Scratch;
use std::time::{Duration, SystemTime};

fn with_program(source: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("program.b", format!("GET \"libhdr\"\n{source}\n"));
    scratch
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

/// The frame is several times the size of a coroutine's guard, and the next stack lies beyond that.
#[test]
fn a_large_frame_cannot_jump_over_the_guard() {
    let locals = |count| lines(count, |n| format!("LET v{n} = ?"));
    let (some, locals) = (locals(2000), locals(30_000));
    let scratch = with_program(&format!(
        "LET large(x) BE {{ {locals} }}
         LET fits() BE {{ {some} writes(\"fits\") }}
         LET start() BE {{ LET first = createco(large, 10); FOR i = 1 TO 9 DO createco(large, 10)
                           fits(); callco(first, 0) }}"
    ));
    for target in ["host", "armv7-linux", "riscv64-linux"] {
        let outcome = bcpl(&scratch, &format!("run program.b -O0 --target {target}"));
        assert_eq!(outcome.text(), "fits", "{target}: {outcome}");
        assert!(outcome.stderr.contains("stack overflow"), "{target}: {outcome}");
    }
}

#[test]
fn only_a_huge_procedure_is_left_unoptimised() {
    let remarks = |body: String| {
        let scratch =
            with_program(&format!("LET start() BE {{ LET x = readn()\n{body} writen(x) }}"));
        bcpl(&scratch, "build program.b --emit llvm-bc --remarks").expect_success().stderr
    };
    let chain = lines(2500, |n| format!("IF x & {} DO x := x * 3 + {n}", 1 << (n % 9)));
    assert!(remarks(chain).contains("LLVM does not optimise `start`, because a path has"));
    let cases = lines(400, |n| format!("CASE {n}: IF x > {n} DO x := x * 3 - {n}; ENDCASE"));
    let interpreter = format!("FOR i = 1 TO x SWITCHON rdch() INTO {{ {cases} }}");
    assert!(!remarks(interpreter).contains("does not optimise"));
}

#[test]
fn a_large_record_stays_out_of_a_recursive_frame() {
    let is_moved = |call: &str| {
        let scratch = with_program(&format!(
            "LET sum(n) BE TEST n > 0 THEN {{ {call}(n - 1); newline() }} ELSE
             {{ LET record = getvec(15); FOR i = 0 TO 15 DO record!i := readn(); writen(record!3) }}
             LET start() BE sum(readn())"
        ));
        let remarks = bcpl(&scratch, "build program.b --emit cell-ir --remarks").expect_success();
        remarks.stderr.contains("stay out of the store")
    };
    assert_eq!(["writen", "sum"].map(is_moved), [true, false]);
}

#[test]
fn references_that_rotate_do_not_multiply_the_callee() {
    let rest = (1..40).map(|n| format!("a{n}")).collect::<Vec<_>>().join(", ");
    let vectors = lines(40, |n| format!("LET a{n} = VEC 0"));
    let scratch = with_program(&format!(
        "LET f(d, h, a0, {rest}) BE IF d > 0 DO
         {{ !a0 := d; f(d - 1, h, {rest}, a0); IF d = 3 DO f(d - 1, h, {rest}, h) }}
         LET start() BE {{ {vectors} f(randno(1) + 4, getvec(0), a0, {rest}); writen(!a0 + !a4) }}"
    ));
    assert_eq!(bcpl(&scratch, "run program.b").expect_success().text(), "6");
}

#[test]
fn needs_warns_of_an_object_that_is_older_than_its_source() {
    let scratch = with_program("NEEDS \"greeting\"\nLET start() BE RETURN");
    let source = scratch.write("words.b", "SECTION \"greeting\"\nLET greet() = 0\n");
    bcpl(&scratch, "build -c words.b -o other.o").expect_success();
    let build = || bcpl(&scratch, "build program.b -L . -O0").expect_success().stderr;
    assert_eq!(build(), "");
    let later = SystemTime::now() + Duration::from_secs(5);
    std::fs::File::open(source).unwrap().set_modified(later).unwrap();
    assert!(build().contains("`other.o` is older than its source `words.b`"));
}
