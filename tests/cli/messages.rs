//! What goes to standard error, and the options that control it.

use super::support::{Scratch, run};
use super::{UNDECLARED, bcpl, shell, with_hello};

const ESCAPE: char = '\x1b';

/// A folder whose `odd.b` draws one warning, and that warning's code.
fn with_warning() -> (Scratch, String) {
    let scratch = Scratch::new();
    scratch.write("odd.b", "GET \"LIBHDR\"\nLET START() BE WRITEN('ab')\n");
    let outcome = bcpl(&scratch, "check odd.b --message-format json").expect_success();
    let warning: serde_json::Value = serde_json::from_str(&outcome.stderr).unwrap();
    assert_eq!(warning["severity"], "warning");
    (scratch, warning["code"].as_str().unwrap().to_owned())
}

#[test]
fn a_warning_can_be_turned_off_or_into_an_error() {
    let (scratch, code) = with_warning();
    for (options, severity) in [
        ("-A CODE", None),
        ("-A warnings", None),
        ("--max-warnings 0", None),
        ("--deny CODE -A CODE", None),
        ("--deny warnings -A CODE", None),
        ("-A warnings -W CODE", Some("warning")),
        ("-A CODE --deny CODE", Some("error")),
        ("--deny warnings", Some("error")),
        ("-Werror", Some("error")),
    ] {
        let options = options.replace("CODE", &code);
        let outcome = bcpl(&scratch, &format!("check odd.b --message-format short {options}"));
        assert_eq!(outcome.stderr.split(": ").nth(1), severity, "{options}: {outcome}");
        outcome.expect_status(i32::from(severity == Some("error")));
    }
}

#[test]
fn denying_every_warning_finds_no_fault_with_the_library() {
    bcpl(&with_hello(), "build hello.b -Wall --deny warnings").expect_success();
}

#[test]
fn every_file_is_checked_though_an_earlier_one_fails() {
    let scratch = Scratch::new();
    scratch.write("first.b", UNDECLARED);
    scratch.write("second.b", UNDECLARED);
    let outcome = bcpl(&scratch, "build first.b second.b --message-format short").expect_status(1);
    let files: Vec<_> = outcome.stderr.lines().filter_map(|line| line.split(':').next()).collect();
    assert_eq!(files, ["first.b", "second.b"]);
}

#[test]
fn colour_is_for_terminals_unless_the_user_says_otherwise() {
    let scratch = Scratch::new();
    scratch.write("wrong.b", UNDECLARED);
    // `script` gives the command a terminal.
    let on_terminal = |command| format!("TERM=xterm script -qec '{command}' /dev/null >&2");
    for (script, is_coloured) in [
        ("$BCPL check wrong.b".to_owned(), false),
        ("$BCPL check wrong.b --color always".to_owned(), true),
        (on_terminal("$BCPL check wrong.b"), true),
        (on_terminal("$BCPL check wrong.b --color never"), false),
        (on_terminal("NO_COLOR=1 $BCPL check wrong.b"), false),
    ] {
        let outcome = shell(&scratch, &format!("unset NO_COLOR CLICOLOR CLICOLOR_FORCE; {script}"));
        assert_eq!(outcome.expect_status(1).stderr.contains(ESCAPE), is_coloured, "{script}");
    }
}

#[test]
fn a_long_build_shows_its_phase_on_a_terminal_and_then_erases_it() {
    // The source arrives only when the line has been seen.
    let script = "mkfifo slow.b
        TERM=xterm script -qefc '$BCPL check slow.b' transcript &
        until grep -qs 'reading the source' transcript; do sleep 0.1; done
        cat hello.b > slow.b; wait";
    let text = shell(&with_hello(), script).expect_success().text();
    assert!(text.contains("bcpl: reading the source (") && text.ends_with("\r\x1b[K"), "{text:?}");
}

#[test]
fn verbose_shows_the_dialect_the_phases_and_the_commands() {
    let outcome = bcpl(&with_hello(), "build hello.b -v").expect_success();
    for part in ["hello.b: classic", "generating code took", "linking took", "cc -no-pie"] {
        assert!(outcome.stderr.contains(part), "{part}: {outcome}");
    }
}

#[test]
fn json_says_where_the_marked_text_ends() {
    let (scratch, _) = with_warning();
    let outcome = bcpl(&scratch, "check odd.b --message-format json").expect_success();
    let warning: serde_json::Value = serde_json::from_str(&outcome.stderr).unwrap();
    let range = ["line", "column", "end_line", "end_column"].map(|field| warning[field].clone());
    assert_eq!(range, [2, 23, 2, 27]);
}

#[test]
fn with_json_every_line_is_an_object() {
    let (scratch, _) = with_warning();
    let outcome = bcpl(&scratch, "run odd.b -v --remarks --size --message-format json");
    let stderr = outcome.expect_success().stderr;
    assert!(stderr.lines().count() > 5);
    for line in stderr.lines() {
        let object: serde_json::Value = serde_json::from_str(line).expect(line);
        assert!(object["severity"].is_string() && object["message"].is_string(), "{line}");
    }
}

#[test]
fn a_linkers_warning_is_passed_on_and_keeps_to_the_format() {
    let scratch = Scratch::new();
    let source = "GET \"libhdr\"\nEXTERNAL { unsafe : \"tmpnam\" }\nLET start() BE unsafe(0)\n";
    scratch.write("risky.b", source);
    assert!(bcpl(&scratch, "build risky.b").expect_success().stderr.contains("tmpnam"));
    let stderr = bcpl(&scratch, "build risky.b --message-format json").expect_success().stderr;
    assert!(stderr.contains("tmpnam"), "{stderr}");
    for line in stderr.lines() {
        let object: serde_json::Value = serde_json::from_str(line).expect(line);
        assert_eq!(object["severity"], "warning");
    }
}

#[test]
fn the_limits_on_messages_hold_for_a_link() {
    let scratch = Scratch::new();
    let each = |text: fn(u32) -> String| (300..500).map(text).collect::<String>();
    let (globals, calls) = (each(|n| format!("g{n}: {n}\n")), each(|n| format!("g{n}()\n")));
    scratch.write(
        "unset.b",
        format!("GLOBAL {{ start: 1\n{globals}}}\nLET start() BE {{\n{calls}}}\n"),
    );
    for (option, count) in [("", 30), (" --max-warnings 2", 2)] {
        let outcome = bcpl(&scratch, &format!("build unset.b --message-format short{option}"));
        assert_eq!(outcome.expect_success().stderr.lines().count(), count);
    }

    let needs = each(|n| format!("NEEDS \"absent{n}\"\n"));
    scratch.write("needy.b", format!("{needs}GLOBAL {{ start: 1 }}\nLET start() BE RETURN\n"));
    let stderr = bcpl(&scratch, "build needy.b --message-format short").expect_status(1).stderr;
    assert_eq!(stderr.lines().count(), 101);
    assert!(stderr.ends_with("giving up after 100 errors [too-many-errors]\n"), "{stderr}");
}

#[test]
fn a_file_name_cannot_reach_the_terminal_or_a_shell() {
    let scratch = Scratch::new();
    let name = "-\x1b[2J $(touch made) 'é\".b";
    scratch.write(name, super::HELLO);
    let outcome = run(scratch.bcpl().args(["build", "-v", "-g", "-o", "program", "--", name]));
    assert!(!outcome.expect_success().stderr.contains(ESCAPE));
    assert_eq!(super::names_in(scratch.path()), [name, "program"]);
}
