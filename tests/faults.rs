//! Every run-time fault flushes the output, names itself, and exits with 70, optimised or not.

pub mod support;

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;
use support::{Outcome, Scratch, run};

const LEVELS: [&str; 2] = ["-O0", "-O2"];
const FAULT_STATUS: i32 = 70;

/// A program whose START writes `before`, runs `commands`, and would then write `after`. The
/// global `zero` is 0, but only at run time.
fn program(definitions: &str, commands: &str) -> String {
    format!(
        "GET \"libhdr\"\nGLOBAL {{ zero: ug; unset }}\n{definitions}\n\
         LET start() BE\n{{ zero := rdch() - endstreamch\n  writes(\"before\")\n\
         {{ {commands}\n}}\n  writes(\"after\")\n}}\n"
    )
}

/// Builds `./program`.
fn build(source: &str, options: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("program.b", source);
    run(scratch.bcpl().args(["build", "program.b"]).args(options)).expect_success();
    scratch
}

/// Runs a line of shell, in which `./program` is the program.
fn shell(scratch: &Scratch, line: &str) -> Outcome {
    run(scratch.command("sh").args(["-c", line]))
}

/// Gives what the program wrote to standard error at each level.
#[track_caller]
fn expect_fault_with(options: &[&str], source: &str, fault: &str) -> [String; 2] {
    LEVELS.map(|level| {
        let scratch = build(source, &[options, &[level]].concat());
        let outcome = shell(&scratch, "exec ./program").expect_status(FAULT_STATUS);
        assert_eq!(outcome.text(), "before", "{level}");
        let first_line = outcome.stderr.lines().next().unwrap_or_default();
        assert!(first_line.starts_with("bcpl: fault: "), "{level}: {outcome}");
        assert!(first_line.contains(fault), "{level}: {outcome}");
        outcome.stderr
    })
}

#[track_caller]
fn expect_fault(definitions: &str, commands: &str, fault: &str) {
    expect_fault_with(&[], &program(definitions, commands), fault);
}

/// The number of the line that holds `marker`.
fn line_of(source: &str, marker: &str) -> usize {
    1 + source.lines().position(|line| line.contains(marker)).expect("the marker")
}

/// The frames of a backtrace that are in the program's own file.
fn own_frames(stderr: &str) -> Vec<&str> {
    stderr.lines().filter(|line| line.contains("program.b:")).map(str::trim).collect()
}

/// Under `--checks`, the program's innermost frame is at the line marked `// here`.
#[track_caller]
fn expect_check(definitions: &str, commands: &str, fault: &str) {
    let source = program(definitions, commands);
    let place = format!("program.b:{}", line_of(&source, "// here"));
    for stderr in expect_fault_with(&["--checks"], &source, fault) {
        assert!(own_frames(&stderr).first().is_some_and(|it| it.ends_with(&place)), "{stderr}");
    }
}

// The result passes through a division, so that the recursion cannot become a loop.
const RECURSES: &str = "LET dive(n) = n = -1 -> n, 7 / (dive(n + 1) | 1) + n";
const RECURSES_WITH_VECTORS: &str = "
GLOBAL { kept: ug + 2 }
LET dive(n) = VALOF
{ LET v = VEC 500
  v!0, kept := kept, v
  RESULTIS n = -1 -> 0, dive(n + 1) + v!zero
}";

#[test]
fn division_by_zero() {
    expect_fault("", "writen(7 / zero)", "division by zero");
    expect_fault("", "writen(7 REM zero)", "division by zero");
    expect_fault("", "writen(muldiv(7, 8, zero))", "division by zero");
}

#[test]
fn division_by_zero_whose_result_is_unused() {
    expect_fault("", "LET quotient = 7 / zero", "division by zero");
}

#[test]
fn overflow_of_the_processor_stack() {
    expect_fault(RECURSES, "writen(dive(zero))", "stack overflow");
}

#[test]
fn overflow_of_the_vector_stack() {
    expect_fault(RECURSES_WITH_VECTORS, "writen(dive(zero))", "stack overflow");
    expect_fault("LET use(v, n) = v!n", "aptovec(use, maxint / 2)", "stack overflow");
}

#[test]
fn overflow_of_either_stack_in_a_coroutine() {
    for definitions in [RECURSES, RECURSES_WITH_VECTORS] {
        expect_fault(definitions, "writen(callco(createco(dive, 2000), zero))", "stack overflow");
    }
}

#[test]
fn wild_addresses() {
    expect_fault("", "writen(zero!1)", "wild address");
    expect_fault("", "zero!1 := 5", "wild address");
    expect_fault("", "zero%1 := 5", "wild address");
    expect_fault("", "(zero - 1000)!0 := 5", "wild address");
}

#[test]
fn wild_address_that_is_a_constant() {
    expect_fault("", "!0 := 5", "wild address");
    expect_fault("", "writen(!0)", "wild address");
}

#[test]
fn call_of_an_unset_global() {
    expect_fault("", "unset(1)", "call of an unset global");
    expect_fault("", "IF zero DO unset := writen\nunset(1)", "call of an unset global");
}

#[test]
fn call_of_a_number() {
    expect_fault("", "LET f = zero + 12345\nf(1)", "not a procedure");
}

#[test]
fn bad_goto() {
    expect_fault("", "GOTO zero -> out, 12345\nout: newline()", "not a label");
    let leaves = "LET leave(label) BE GOTO label";
    expect_fault(leaves, "leave(out)\nout: newline()", "not a label");
}

#[test]
fn reading_with_no_selected_input() {
    expect_fault("", "endread()\nwriten(rdch())", "no input stream is selected");
}

#[test]
fn writing_with_no_selected_output() {
    expect_fault("", "endwrite()\nwriten(1)", "no output stream is selected");
}

#[test]
fn a_fault_flushes_files_too() {
    let commands = "selectoutput(findoutput(\"log\"))\nwrites(\"kept\")\nzero!0 := 1";
    for level in LEVELS {
        let scratch = build(&program("", commands), &[level]);
        assert_eq!(shell(&scratch, "exec ./program").expect_status(FAULT_STATUS).text(), "before");
        assert_eq!(scratch.read("log"), b"kept");
    }
}

#[test]
fn a_full_disk_is_reported() {
    let to_file = "selectoutput(findoutput(\"/dev/full\"))";
    let attempts = [
        (String::new(), "exec ./program >/dev/full"),
        ("FOR i = 1 TO 100000 DO writen(i)".to_owned(), "exec ./program >/dev/full"),
        (to_file.to_owned(), "exec ./program"),
        (format!("{to_file}; wrch('x'); endwrite(); stop(0)"), "exec ./program"),
    ];
    for (commands, line) in attempts {
        for level in LEVELS {
            let outcome = shell(&build(&program("", &commands), &[level]), line);
            assert!(outcome.stderr.contains("no space left on device"), "{commands}: {outcome}");
            outcome.expect_status(FAULT_STATUS);
        }
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    // Far more than a pipe holds, and yet an end if the closing goes unnoticed.
    let source = program("", "FOR i = 1 TO 10000000 DO writen(i)");
    for level in LEVELS {
        let scratch = build(&source, &[level]);
        let mut command = scratch.command(scratch.join("program"));
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().expect("the program");
        child.stdout.take().expect("a pipe").read_exact(&mut [0; 6]).expect("some output");
        let ended = child.wait_with_output().expect("an end");
        assert_eq!(ended.status.signal(), Some(libc::SIGPIPE), "{level}");
        assert_eq!(ended.stderr, b"", "{level}");
    }
}

#[test]
fn under_a_memory_limit_a_program_starts_and_getvec_gives_zero() {
    let commands = "
        LET count, last = 0, 0
        { LET v = getvec(100000)
          UNLESS v BREAK
          v!0, v!100000 := 1, 2
          count, last := count + 1, v
        } REPEAT
        freevec(last)
        writef(\" %n %n %n \", 10 < count < 200, getvec(100000) ~= 0, getvec(maxint))";
    for options in [["-O0", "--cell-bits=64"], ["-O2", "--cell-bits=64"], ["-O2", "--cell-bits=32"]]
    {
        let scratch = build(&program("", commands), &options);
        let outcome = shell(&scratch, "ulimit -v 65536 && exec ./program").expect_success();
        assert_eq!(outcome.text(), "before -1 -1 0 after", "{options:?}");
    }
}

#[test]
fn checks_catch_access_outside_a_heap_vector() {
    let two_vectors = "LET u, v, w = getvec(9), getvec(9), getvec(9)\nv!0, v!9 := 1, 2\n";
    for access in ["v!10 := 3", "writen(v!(zero - 1))", "v%(10 * bytesperword) := 3"] {
        expect_check("", &format!("{two_vectors}{access} // here"), "is outside any vector");
    }
}

#[test]
fn checks_catch_access_after_freevec() {
    let commands = "LET v = getvec(9)\nv!3 := 1\nfreevec(v)\nwriten(v!3) // here";
    expect_check("", commands, "is in a vector that was freed");
}

#[test]
fn checks_catch_a_subscript_far_below_the_first_vector() {
    expect_check("", "LET v = getvec(9)\nv!(zero - 1000) := 1 // here", "is outside any vector");
}

#[test]
fn checks_catch_what_the_library_does_for_the_program() {
    let overruns = [
        "putbyte(v, 2 * bytesperword, 1)",
        "writen(getbyte(v, -1))",
        "clear_words(v, 3)",
        "copy_words(v, (TABLE 0, 0, 0), 3)",
        "unpackstring(\"ab\", v)",
        "copystring(\"more than sixteen letters\", v)",
    ];
    for call in overruns {
        expect_check("", &format!("LET v = getvec(1)\n{call} // here"), "is outside any vector");
    }
    for call in ["writes(v)", "writef(v)", "writef(\"%s\", v)", "findinput(v)"] {
        let commands =
            format!("LET v = getvec(1)\ncopystring(\"text\", v); freevec(v)\n{call} // here");
        expect_check("", &commands, "is in a vector that was freed");
    }
}

#[test]
fn checks_catch_a_double_freevec() {
    expect_check("", "LET v = getvec(9)\nfreevec(v)\nfreevec(v) // here", "was already freed");
}

#[test]
fn checks_catch_a_bad_freevec() {
    for vector in ["getvec(9) + 1", "VEC 9"] {
        let commands = format!("LET v = {vector}\nfreevec(v) // here");
        expect_check("", &commands, "is not a vector from GETVEC");
    }
}

#[test]
fn checks_catch_a_longjump_to_a_dead_level() {
    // The second activation lies just where the first did.
    let definitions = "
        STATIC { old.level; old.label }
        LET visit(again) BE
        { IF again DO longjump(old.level, old.label) // here
          old.level, old.label := level(), out
        out:
          RETURN
        }";
    expect_check(definitions, "visit(FALSE)\nvisit(TRUE)", "no longer active");
}

/// The frames of the procedures whose lines are marked `// NAME` or `// NAME.TAG`.
fn marked_frames(source: &str, markers: &[&str]) -> Vec<String> {
    let frame = |marker: &&str| {
        let name = marker.split('.').next().unwrap_or_default();
        format!("in {name} at program.b:{}", line_of(source, &format!("// {marker}")))
    };
    markers.iter().map(frame).collect()
}

#[test]
fn a_backtrace_names_procedures_files_and_lines() {
    let definitions = "
        LET inner(n) = VALOF
        { LET m = n + 1
          RESULTIS FAULT // inner
        }
        LET outer(n) BE
        { writen(inner(n)) // outer
          newline()
        }";
    for (option, expression, fault) in [
        ("-g", "m / zero", "division by zero"),
        ("-g", "zero!m", "wild address"),
        ("--checks", "m / zero", "division by zero"),
    ] {
        let source = program(&definitions.replace("FAULT", expression), "outer(1) // start");
        let expected = marked_frames(&source, &["inner", "outer", "start"]);
        for stderr in expect_fault_with(&[option], &source, fault) {
            assert_eq!(own_frames(&stderr), expected, "{option}");
        }
    }
}

/// Expects a division by zero, with these marked frames.
#[track_caller]
fn expect_backtrace(definitions: &str, commands: &str, markers: &[&str]) {
    let source = program(definitions, commands);
    for stderr in expect_fault_with(&["-g"], &source, "division by zero") {
        assert_eq!(own_frames(&stderr), marked_frames(&source, markers));
    }
}

#[test]
fn a_backtrace_forgets_a_call_that_has_returned() {
    let definitions = "LET tenth(n) = 10 / n";
    expect_backtrace(
        definitions,
        "zero := tenth(zero + 11); writen(1 / zero) // start",
        &["start"],
    );
}

#[test]
fn a_backtrace_has_the_lines_of_the_latest_call() {
    let definitions = "
        LET share(a, b) = VALOF
        { LET first = 10 / a // share
          RESULTIS first / b
        }
        LET left(n) = share(n, 1) // left
        LET right(n) = share(n, 2)";
    let commands = "LET sum = left(zero + 1) + right(zero + 2)\nwriten(left(zero) + sum) // start";
    expect_backtrace(definitions, commands, &["share", "left", "start"]);
}

#[test]
fn a_backtrace_tells_the_activations_of_a_recursion_apart() {
    let definitions = "
        LET tenth(n) = 10 / n // tenth
        LET walk(n) BE IF n >= 0 DO
        { walk(-1)
          IF n = 2 DO walk(1) // walk.two
          IF n = 1 DO walk(0) // walk.one
          writen(tenth(n)) // walk.last
        }
        LET begin() BE walk(zero + 2) // begin";
    let markers = ["tenth", "walk.last", "walk.one", "walk.two", "begin", "start"];
    expect_backtrace(definitions, "begin() // start", &markers);
}

#[test]
fn a_backtrace_has_each_activation_of_a_procedure_on_one_line() {
    let definitions = "
        LET apply(f, n) = f(n) // apply
        LET down(n) = VALOF
        { IF n = 0 RESULTIS 1 / n // down.last
          RESULTIS apply(down, n - 1) + 1 // down.again
        }";
    let markers = ["down.last", "apply", "down.again", "apply", "down.again", "apply", "start"];
    expect_backtrace(definitions, "writen(apply(down, zero + 2)) // start", &markers);
}

#[test]
fn a_backtrace_is_of_the_coroutine_that_faults() {
    // Both coroutines are in `pause`, at different lines.
    let definitions = "
        LET tenth(n) = 10 / n // tenth
        LET pause(early) BE
        { IF early DO writen(tenth(cowait(0))) // pause
          cowait(0)
        }
        LET body(early) BE pause(early) // body";
    let commands = "LET one, other = createco(body, 500), createco(body, 500)
        callco(one, TRUE); callco(other, FALSE); callco(one, zero)";
    expect_backtrace(definitions, commands, &["tenth", "pause", "body"]);
}

#[test]
fn the_backtrace_of_a_long_chain_leaves_out_its_middle() {
    let links = (1..40).map(|n| format!("LET p{n}(n) = p{}(n) + 1\n", n - 1));
    let definitions = "LET p0(n) = 10 / n\n".to_owned() + &links.collect::<String>();
    let source = program(&definitions, "writen(p39(zero))");
    let expected = (0..24).chain(33..40).map(|n| format!("p{n}")).chain(["start".to_owned()]);
    for stderr in expect_fault_with(&["-g"], &source, "division by zero") {
        let names = own_frames(&stderr).into_iter().filter_map(|frame| frame.split(' ').nth(1));
        assert!(names.eq(expected.clone()) && stderr.contains("... 9 more ..."), "{stderr}");
    }
}

#[test]
fn a_backtrace_forgets_the_frames_that_longjump_left() {
    let definitions = "LET leave(p, l) BE longjump(p, l)";
    let commands = "leave(level(), out)\nout: writen(1 / zero) // start";
    expect_backtrace(definitions, commands, &["start"]);
}

#[test]
fn the_backtrace_of_a_stack_overflow_is_short() {
    let source = program(RECURSES, "writen(dive(zero))");
    for stderr in expect_fault_with(&["-g"], &source, "stack overflow") {
        let frames = own_frames(&stderr);
        assert!(frames.len() < 50 && frames[0].starts_with("in dive at"), "{stderr}");
        assert!(frames[frames.len() - 1].starts_with("in start at"), "{stderr}");
    }
}
