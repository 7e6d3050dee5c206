//! `bcpl.toml`, `bcpl new`, `check --each`, `-D NAME=VALUE` and `#!`.

use super::support::{Scratch, run};
use super::{HELLO, UNDECLARED, bcpl, hold, names_in, shell, with_hello};

const MAIN: &str = "GET \"libhdr\"\nGET \"shared\"\nLET start() BE show()\n";
const SHOW: &str = "\
GET \"libhdr\"
GET \"shared\"
MANIFEST { size = 1; after }
LET show() BE writef(\"%n %n %n %n*n\", size, after, bitsperword, origin)
";

fn project(options: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(
        "bcpl.toml",
        format!("version = 1\nfiles = [\"src/main.b\", \"src/show.b\"]\n{options}"),
    );
    scratch.write("src/main.b", MAIN);
    scratch.write("src/show.b", SHOW);
    scratch.write("headers/shared.h", "GLOBAL { show: 300 }\nMANIFEST { origin = 1 }\n");
    scratch.write("other/shared.h", "GLOBAL { show: 300 }\nMANIFEST { origin = 2 }\n");
    scratch
}

#[test]
fn a_project_gives_the_files_and_options_and_flags_override_it() {
    let scratch = project(
        "include = [\"headers\"]\ndefine = [\"size=5\"]\ncell-bits = 32\noptimise = 0\n\
         output = \"shown\"\nchecks = false\n",
    );
    assert_eq!(bcpl(&scratch, "run").expect_success().text(), "5 6 32 1\n");
    assert_eq!(shell(&scratch, "cd src && $BCPL run -- x").expect_success().text(), "5 6 32 1\n");
    let overridden = bcpl(&scratch, "run -D size=7 --cell-bits 64 -I other").expect_success();
    assert_eq!(overridden.text(), "7 8 64 2\n");
    for command in ["check", "fmt --check", "build", "build --emit llvm-ir"] {
        bcpl(&scratch, command).expect_success();
    }
    assert_eq!(
        names_in(scratch.path()),
        ["bcpl.toml", "headers", "main.ll", "other", "shown", "src"]
    );
    // Files on the command line are a program of their own.
    assert!(bcpl(&scratch, "check src/main.b").expect_status(1).stderr.contains("missing-file"));
}

#[test]
fn a_mistake_in_a_project_is_reported_at_its_line() {
    let mut messages = String::new();
    let mut try_out = |scratch: Scratch, text: &str| {
        let outcome = bcpl(&scratch, "check --message-format short").expect_status(1);
        messages += &format!("{text}\n{}\n", outcome.stderr);
    };
    for options in [
        "cell_bits = 32",
        "cell-bits = 12",
        "cell-bits = 32\ndialect = \"tx2\"",
        "target = \"microbot\"",
        "target = \"absent.toml\"",
        "optimise = \"fast\"",
        "checks = \"yes\"",
        "include = \"headers\"",
        "define = [\n  \"A\",\n  \"b=c\",\n]",
        "allow = [\"nothing\"]",
        "[dialect]",
        "debug = ",
    ] {
        try_out(project(options), options);
    }
    for text in [
        "",
        "version = 2\nnew = 1",
        "version = 1",
        "version = 1\nfiles = []",
        "version = 1\nfiles = [\"a.b\"]",
    ] {
        let scratch = Scratch::new();
        scratch.write("bcpl.toml", text);
        try_out(scratch, text);
    }
    hold("project_mistakes", &messages);
}

#[test]
fn a_new_project_runs_on_the_host_or_on_a_board() {
    let scratch = Scratch::new();
    for (name, options) in [("first", ""), ("second", "--target microbit")] {
        bcpl(&scratch, &format!("new {name} {options}")).expect_success();
        let outcome = shell(&scratch, &format!("cd {name} && $BCPL fmt --check && $BCPL run"));
        assert_eq!(outcome.expect_success().text(), "Hello, world!\n");
    }
    assert!(scratch.read("second/bcpl.toml").ends_with(b"target = \"microbit\"\n"));
    scratch.write("third/third.b", "mine");
    assert!(bcpl(&scratch, "new third").expect_status(1).stderr.contains("already has"));
    assert_eq!(names_in(&scratch.join("third")), ["third.b"]);
    bcpl(&scratch, "new fourth --target microbot").expect_status(2);
    assert!(!scratch.join("fourth").exists());
}

#[test]
fn separate_programs_are_checked_together_and_reported_in_order() {
    let scratch = with_hello();
    let names: Vec<_> = (10..40).map(|number| format!("p{number}.b")).collect();
    for (index, name) in names.iter().enumerate() {
        scratch.write(name, if index % 3 == 0 { UNDECLARED } else { HELLO });
    }
    bcpl(&scratch, "check --each hello.b p11.b").expect_success();
    let command = format!("check --each --message-format short {}", names.join(" "));
    let stderr = bcpl(&scratch, &command).expect_status(1).stderr;
    let reported: Vec<_> = stderr.lines().map(|line| line.split(':').next().unwrap()).collect();
    assert_eq!(reported, names.iter().step_by(3).collect::<Vec<_>>());
}

#[test]
fn a_manifest_is_set_from_the_command_line() {
    let scratch = Scratch::new();
    scratch.write(
        "m.b",
        "GET \"libhdr\"\nMANIFEST { n = 1; N = 2; FLT x = 0.5 }\n\
         LET inner() = VALOF { MANIFEST { n = 3 }; RESULTIS n }\n\
         LET start() BE writef(\"%n %n %n %n %n\", n, N, inner(), FIX x, extra)\n",
    );
    let outcome = bcpl(&scratch, "run m.b -O0 -D n=9 -D n=-#x10 -D x=4 -D extra=TRUE");
    assert_eq!(outcome.expect_success().text(), "-16 2 3 4 -1");
    scratch.write("old.b", "GET \"LIBHDR\"\nLET START() BE WRITEN(SIZE)\n");
    assert_eq!(bcpl(&scratch, "run old.b -O0 -D size=0x20").expect_success().text(), "32");
    assert!(
        bcpl(&scratch, "check m.b -D extra=1 -D ug=5")
            .expect_status(1)
            .stderr
            .contains("cannot set")
    );
    let too_wide = bcpl(&scratch, "check m.b --cell-bits 32 -D extra=4294967296").expect_status(2);
    assert!(too_wide.stderr.contains("does not fit"), "{too_wide}");
}

#[test]
fn a_file_can_be_a_script() {
    let scratch = Scratch::new();
    let compiler = super::support::bcpl().get_program().display().to_string();
    scratch.write("script", format!("#!{compiler} run\n{HELLO}"));
    run(scratch.command("chmod").args(["+x", "script"])).expect_success();
    assert_eq!(
        shell(&scratch, "$BCPL fmt --check script && ./script").expect_success().text(),
        "hello\n"
    );
    scratch.write("late.b", format!("{HELLO}#!bcpl\n"));
    bcpl(&scratch, "check late.b").expect_status(1);
}

#[test]
fn the_project_file_is_an_input_of_the_build() {
    let scratch = project("include = [\"headers\"]\nemit = \"cell-ir\"\n");
    assert!(bcpl(&scratch, "build -o bcpl.toml").expect_status(1).stderr.contains("output-clash"));
    bcpl(&scratch, "build -o listing --dep-file rules").expect_success();
    assert!(String::from_utf8_lossy(&scratch.read("rules")).contains(" bcpl.toml\n"));
}
