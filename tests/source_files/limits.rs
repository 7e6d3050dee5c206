//! The limits on a source file: each holds up to its figure, and refuses beyond it.

use super::support::{self, Outcome, Scratch, run};
use super::{bcpl, check, output};

type Source = fn(usize) -> String;

const SIXTEEN_BITS: [&str; 2] = ["--target", "msp430-sim"];

#[track_caller]
fn expect_refusal(outcome: Outcome, code: &str) {
    let outcome = outcome.expect_status(1);
    assert_eq!(outcome.stderr.lines().count(), 1, "{outcome}");
    assert!(outcome.stderr.contains(&format!("[{code}]")), "{outcome}");
}

#[track_caller]
fn assert_refused(source: impl AsRef<[u8]>, code: &str) {
    expect_refusal(check(source), code);
}

#[track_caller]
fn assert_limit(options: &[&str], source: impl Fn(usize) -> String, limit: usize, code: &str) {
    let scratch = Scratch::new();
    scratch.write("empty.h", "");
    let check = |size| {
        scratch.write("main.b", source(size));
        bcpl(&scratch, &[&["check", "main.b"], options].concat())
    };
    check(limit).expect_success();
    expect_refusal(check(limit + 1), code);
}

#[test]
fn a_huge_line_is_shown_only_in_part() {
    let scratch = Scratch::new();
    let padding = "1 + ".repeat(10_000);
    scratch.write("main.b", format!("LET f() = {padding}missing + {padding}1"));
    let report = run(scratch.bcpl().args(["check", "main.b"])).expect_status(1).stderr;
    assert!(report.contains("main.b:1:40011") && report.len() < 1500, "{report}");
}

#[test]
fn long_lists_and_chains_have_no_limit() {
    const COUNT: usize = 5000;
    let numbered = |item: fn(usize) -> String| (0..COUNT).map(item).collect::<String>();
    let source = format!(
        "GET \"libhdr\"\n\
         LET sum(x) = {}0\n\
         LET all(x) = {}TRUE -> 1, 0\n\
         LET choice(x) = {}0\n\
         LET test(x) = VALOF {}RESULTIS 0\n\
         LET case(x) = VALOF SWITCHON x INTO {{ {}RESULTIS 7; DEFAULT: RESULTIS 0 }}\n\
         LET start() BE writef(\"%n %n %n %n %n\",\n\
         sum(2), all(1), choice(4999), test(4998), case(9))",
        "x + ".repeat(COUNT),
        "x & ".repeat(COUNT),
        numbered(|n| format!("x = {n} -> {n},\n")),
        numbered(|n| format!("TEST x = {n} RESULTIS {n} ELSE\n")),
        numbered(|n| format!("CASE {n}:\n")),
    );
    let scratch = Scratch::new();
    scratch.write("main.b", source);
    assert_eq!(output(&scratch, &["main.b"]), b"10000 1 4999 4998 7");
}

#[test]
fn nesting_works_up_to_its_limit_and_is_refused_beyond() {
    let shapes = [
        ("LET f(x) = ", "(", "x", ")", 2499),
        ("LET f(x) = ", "-", "x", "", 2499),
        ("LET f(x) = ", "", "x", "!x", 2498),
        ("LET f(x) = ", "f(", "x", ")", 1249),
        ("LET f(x) = ", "x + (", "x", ")", 833),
        ("LET f(x) = ", "VALOF RESULTIS ", "x", "", 1249),
        ("LET f(x) BE ", "{ LET y = x; ", "f(x)", "}", 2496),
        ("LET f(x) BE ", "IF x DO ", "f(x)", "", 2496),
        ("LET f(x) BE ", "", "f(x)", " REPEAT", 2496),
        ("LET f(x) BE ", "{ LET g() BE ", "SKIP", "}", 2498),
        ("LET f : ", "[", "x", "]", 2499),
    ];
    for (head, open, middle, close, limit) in shapes {
        let tail = if open == "[" { " => x" } else { "" };
        let source = |n| format!("{head}{}{middle}{}{tail}", open.repeat(n), close.repeat(n));
        assert_limit(&[], source, limit, "nesting-too-deep");
        assert_refused(source(50_000), "nesting-too-deep");
    }
    let tall_in_two_ways = format!("){}", "!x".repeat(100)).repeat(100);
    assert_refused(
        format!("LET f(x) = {}x{tall_in_two_ways}", "(".repeat(100)),
        "nesting-too-deep",
    );
    assert_refused(format!("$$a := {}", "~".repeat(50_000)), "nesting-too-deep");
}

#[test]
fn get_nests_64_deep() {
    let scratch = Scratch::new();
    for level in 0..65 {
        scratch.write(format!("{level}.b"), format!("GET \"{}.b\"", level + 1));
    }
    scratch.write("65.b", "LET f() = 1");
    bcpl(&scratch, &["check", "1.b"]).expect_success();
    assert!(bcpl(&scratch, &["check", "0.b"]).expect_status(1).stderr.contains("64 deep"));
    assert_refused("GET \"main.b\"\nGET \"main.b\"\n", "get-too-deep");
}

#[test]
fn a_file_may_obey_100_000_gets() {
    assert_limit(&[], |n| "GET \"empty.h\"\n".repeat(n), 100_000, "source-too-large");
}

#[test]
fn conditional_compilation_nests_1000_deep() {
    let source: Source = |n| format!("{}LET f() = 1\n{}", "$<t\n".repeat(n), "$>t\n".repeat(n));
    assert_limit(&["-D", "t"], source, 1000, "nesting-too-deep");
}

#[test]
fn the_deepest_nesting_compiles_and_runs() {
    let scratch = Scratch::new();
    let calls = format!("{}0{}", "next(".repeat(1249), ")".repeat(1249));
    let negations = "-".repeat(2499);
    let source = format!(
        "GET \"libhdr\"\n\
         LET next(x) = x + 1\n\
         LET count() = {calls}\n\
         LET negate(x) = {negations}x\n\
         LET start() BE writen(negate(count()))\n"
    );
    scratch.write("main.b", source);
    assert_eq!(output(&scratch, &["main.b"]), b"-1249");
}

#[test]
fn sizes_are_refused_just_beyond_their_limits() {
    let vector: Source = |n| format!("LET f() BE {{ LET v = VEC {n} }}");
    assert_limit(&[], vector, 268_435_455, "out-of-range");
    assert_limit(&[], |n| format!("GLOBAL {{ g : {n} }}"), 65_535, "out-of-range");
    assert_limit(&[], |n| format!("LET f() = \"{}\"", "s".repeat(n)), 255, "string-too-long");
    let tx2 = ["--dialect", "tx2"];
    assert_limit(&tx2, |n| format!("LET f() = '{}'", "s".repeat(n)), 511, "string-too-long");
    assert_limit(&SIXTEEN_BITS, vector, 32_767, "out-of-range");
}

#[test]
fn each_part_of_a_field_is_refused_just_beyond_its_limit() {
    let parts: [(Source, usize, usize); 3] = [
        (|n| format!("MANIFEST {{ field = SLCT {n}:0:0 }}"), 255, 16),
        (|n| format!("MANIFEST {{ field = SLCT 1:{n}:0 }}"), 255, 15),
        (|n| format!("MANIFEST {{ field = SLCT 1:0:{n} }}"), 65_535, 255),
    ];
    for (source, limit, narrow_limit) in parts {
        assert_limit(&[], source, limit, "out-of-range");
        assert_limit(&SIXTEEN_BITS, source, narrow_limit, "out-of-range");
    }
}

#[test]
fn files_that_are_not_source_are_refused_at_once() {
    let scratch = Scratch::new();
    let huge = std::fs::File::create(scratch.join("huge.b")).expect("a file");
    huge.set_len((64 << 20) + 1).expect("a sparse file");
    scratch.write("main.b", "GET \"huge.b\"");
    for name in ["huge.b", "main.b", "/dev/zero"] {
        let outcome = bcpl(&scratch, &["check", name]).expect_status(1);
        assert!(outcome.stderr.contains("at most 64 MiB"), "{outcome}");
    }
    assert_refused("/* never closed", "unclosed-comment");
    assert_refused([0; 5000], "stray-character");
    check("").expect_success();
}

#[test]
fn too_many_symbols_are_refused_under_a_cap_on_memory() {
    let scratch = Scratch::new();
    scratch.write("main.b", format!("LET f(x) BE {{ {} }}", "x:=x+1\n".repeat(1_600_000)));
    let script = "ulimit -v 600000 && exec \"$0\" check main.b";
    let outcome =
        run(scratch.command("sh").args(["-c", script]).arg(support::bcpl().get_program()));
    assert!(outcome.expect_status(1).stderr.contains("more than 8000000 symbols"));
}
