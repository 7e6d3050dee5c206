//! What a build writes, where, and what it leaves alone.

use super::support::{Scratch, run, run_with_input};
use super::{HELLO, UNDECLARED, bcpl, names_in, shell, snapshot, with_hello};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::time::{Duration, SystemTime};

fn contains(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

#[test]
fn each_kind_of_output_has_a_default_name_and_can_go_to_standard_output() {
    let kinds: [(&str, &str, &[u8]); 11] = [
        ("", "hello", b"\x7fELF"),
        ("-c", "hello.o", b"\x7fELF"),
        ("--emit obj", "hello.o", b"BCPL sections"),
        ("-S", "hello.s", b"bcpl_main:"),
        ("--emit asm", "hello.s", b"bcpl_main:"),
        ("--emit llvm-ir", "hello.ll", b"target triple"),
        ("--emit llvm-bc", "hello.bc", b"BC\xc0\xde"),
        ("--emit cell-ir", "hello.cell-ir", b"start"),
        ("--emit ast", "hello.ast", b"start"),
        ("--emit tokens", "hello.tokens", b"start"),
        ("--emit names", "hello.names", b"start"),
    ];
    for (option, name, mark) in kinds {
        let scratch = Scratch::new();
        scratch.write("source/hello.b", HELLO);
        let printed =
            bcpl(&scratch, &format!("build source/hello.b {option} -o -")).expect_success();
        assert_eq!(names_in(scratch.path()), ["source"], "{option}");
        let quiet = bcpl(&scratch, &format!("build source/hello.b {option}")).expect_success();
        assert!(quiet.stdout.is_empty() && quiet.stderr.is_empty(), "{quiet}");
        assert_eq!(names_in(scratch.path()), [name, "source"]);
        assert!(contains(&scratch.read(name), mark), "{option}");
        assert!(scratch.read(name) == printed.stdout, "{option}");
    }
}

#[test]
fn a_listing_needs_no_start_and_can_leave_the_library_out() {
    let scratch = Scratch::new();
    let source = "GET \"libhdr\"\nGLOBAL { show: ug }\nLET show(n) BE { writen(n); newline() }\n";
    scratch.write("part.b", source);
    for kind in ["llvm-ir", "asm", "cell-ir"] {
        let listing = |more| {
            bcpl(&scratch, &format!("build part.b --emit {kind} -O1 -o - {more}"))
                .expect_success()
                .text()
        };
        let (whole, own) = (listing(""), listing("--no-library"));
        assert!(own.contains("show") && own.len() < whole.len(), "{kind}: {own}");
    }
}

#[test]
fn a_suffix_chooses_an_image_only_for_a_board() {
    let scratch = with_hello();
    let sizes = bcpl(&scratch, "build hello.b --target microbit -o board.hex --size");
    assert!(sizes.expect_success().text().starts_with("flash: "));
    let piped = bcpl(&scratch, "build hello.b --target microbit -o - --size").expect_success();
    assert!(piped.stderr.starts_with("flash: ") && !contains(&piped.stdout, b"flash: "));
    assert!(scratch.read("board.hex").starts_with(b":"));
    bcpl(&scratch, "build hello.b -o host.hex").expect_success();
    assert_eq!(run(&mut scratch.command(scratch.join("host.hex"))).text(), "hello\n");
}

#[test]
fn another_triple_gives_an_object_but_no_executable() {
    let scratch = with_hello();
    let target = "--target arm64-apple-macosx11.0.0";
    bcpl(&scratch, &format!("build hello.b {target}")).expect_status(1);
    bcpl(&scratch, &format!("build hello.b -c {target}")).expect_success();
    assert_eq!(names_in(scratch.path()), ["hello.b", "hello.o"]);
    let object = scratch.read("hello.o");
    assert!(object.starts_with(b"\xcf\xfa\xed\xfe") && contains(&object, b"_bcpl_main"));
}

#[test]
fn source_can_come_from_standard_input() {
    let scratch = Scratch::new();
    let ran = run_with_input(scratch.bcpl().args(["run", "-"]), HELLO.as_bytes());
    assert_eq!(ran.expect_success().text(), "hello\n");
    run_with_input(scratch.bcpl().args(["build", "-"]), HELLO.as_bytes()).expect_success();
    assert_eq!(names_in(scratch.path()), ["stdin"]);
    let checked = run_with_input(
        scratch.bcpl().args(["check", "-", "--message-format", "short"]),
        UNDECLARED.as_bytes(),
    );
    assert!(checked.expect_status(1).stderr.starts_with("<stdin>:2:23: error"));
}

#[test]
fn no_output_overwrites_an_input() {
    let scratch = Scratch::new();
    let main = format!("GET \"own.h\"\n{HELLO}");
    let files = [("main.b", &*main), ("own.h", "MANIFEST { one = 1 }\n"), ("bare", HELLO)];
    for (name, text) in files {
        scratch.write(name, text);
    }
    symlink("main.b", scratch.join("soft")).unwrap();
    std::fs::hard_link(scratch.join("main.b"), scratch.join("hard")).unwrap();
    let before = names_in(scratch.path());
    for arguments in [
        "bare",
        "main.b -o ./main.b",
        "main.b -o own.h",
        "main.b -o soft",
        "main.b -o hard",
        "main.b --emit ast -o own.h",
        "main.b --emit tokens -o main.b",
        "main.b --dep-file own.h",
        "main.b --map main.b",
        "main.b -o twice --dep-file ./twice",
        "-c main.b ./main.b",
    ] {
        let outcome = bcpl(&scratch, &format!("build {arguments}")).expect_status(1);
        assert!(outcome.stderr.contains("output-clash"), "{arguments}: {outcome}");
    }
    shell(&scratch, "$BCPL build - -o bare < bare").expect_status(1);
    assert_eq!(names_in(scratch.path()), before);
    for (name, text) in files {
        assert_eq!(scratch.read(name), text.as_bytes());
    }
    snapshot("output_clash", &scratch, "build main.b -o own.h", 1);
}

#[test]
fn a_failed_build_leaves_the_old_outputs_and_nothing_else() {
    let scratch = with_hello();
    scratch.write("wrong.b", UNDECLARED);
    scratch.write("program", "old");
    std::fs::create_dir(scratch.join("tmp")).unwrap();
    for failure in [
        "$BCPL build wrong.b -o program --dep-file new.d",
        "$BCPL build hello.b -l nothing_of_the_kind -o program --dep-file new.d",
        "$BCPL build hello.b -o program --dep-file missing/new.d",
        "$BCPL build -c hello.b wrong.b",
        "$BCPL build hello.b -S -o missing/",
        "ulimit -c 0; ulimit -f 1; $BCPL build hello.b -S -o program",
    ] {
        let outcome = shell(&scratch, &format!("export TMPDIR=tmp; {failure}"));
        assert!(!outcome.status.success(), "{failure}");
        assert_eq!(names_in(scratch.path()), ["hello.b", "program", "tmp", "wrong.b"], "{failure}");
        assert!(names_in(&scratch.join("tmp")).is_empty(), "{failure}");
        assert_eq!(scratch.read("program"), b"old");
    }
}

#[test]
fn special_files_and_links_are_written_through() {
    let scratch = with_hello();
    let script = "mkfifo pipe; cat pipe > copy & $BCPL build hello.b -S -o pipe; wait
                  echo old > real; ln -s real link; $BCPL build hello.b -S -o link
                  $BCPL build hello.b -S";
    shell(&scratch, script).expect_success();
    assert!(std::fs::metadata(scratch.join("pipe")).unwrap().file_type().is_fifo());
    assert!(scratch.join("link").is_symlink());
    assert_eq!(scratch.read("copy"), scratch.read("hello.s"));
    assert_eq!(scratch.read("real"), scratch.read("hello.s"));
}

#[test]
fn outputs_honour_the_umask() {
    let scratch = with_hello();
    shell(&scratch, "umask 027; $BCPL build hello.b --dep-file hello.d").expect_success();
    let mode = |name| std::fs::metadata(scratch.join(name)).unwrap().permissions().mode() & 0o777;
    assert_eq!((mode("hello"), mode("hello.d")), (0o750, 0o640));
}

#[test]
fn files_that_cannot_be_used_are_named() {
    let scratch = with_hello();
    snapshot("unreadable_input", &scratch, "build helo.b", 1);
    snapshot("unwritable_output", &scratch, "build hello.b -o missing/hello", 1);
    bcpl(&scratch, "build hello.b").expect_success();
    snapshot("executable_as_input", &scratch, "run hello", 1);
    let outcome = shell(&scratch, "TMPDIR=missing $BCPL run hello.b").expect_status(1);
    super::hold("scratch_folder", &outcome.stderr);
    let full = shell(&scratch, "$BCPL build hello.b -S -o - > /dev/full").expect_status(1);
    assert!(full.stderr.contains("no space left"), "{full}");
}

#[test]
fn the_same_input_gives_the_same_bytes_in_any_folder() {
    let (here, there) = (with_hello(), with_hello());
    for options in ["", "-O0", "-c", "--emit llvm-ir", "--target microbit", "--target wasm32-wasi"]
    {
        let [first, second] = [&here, &there].map(|scratch| {
            bcpl(scratch, &format!("build hello.b {options} -o -")).expect_success().stdout
        });
        assert!(first == second, "{options}");
    }
    let by_name = bcpl(&here, "build hello.b -o - --map first.map").stdout;
    let by_path = run(here.bcpl().arg("build").arg(there.join("hello.b")).args(["-o", "-"])).stdout;
    assert!(by_name == by_path);
    bcpl(&here, "build hello.b --map second.map").expect_success();
    assert!(here.read("first.map") == here.read("second.map"));
}

#[test]
fn make_follows_the_dependency_file_whatever_the_names() {
    let scratch = Scratch::new();
    scratch.write("main.b", format!("GET \"own.h\"\n{HELLO}"));
    scratch.write("Makefile", "program:\n\t@echo stale\ninclude program.d\n");
    let make =
        || run(scratch.command("make").args(["--silent", "program"])).expect_success().text();
    for folder in ["plain", "a b", "#1 $(x) 100%", "c:d;e=f|g", "[*]\\ \"q\" 'r'", "line\nbreak\t"]
    {
        let header = scratch.write(format!("{folder}/own.h"), "MANIFEST { one = 1 }\n");
        let build =
            ["build", "main.b", "-S", "-o", "program", "--dep-file", "program.d", "-I", folder];
        run(scratch.bcpl().args(build)).expect_success();
        assert_eq!(make(), "", "{folder}");
        let later = SystemTime::now() + Duration::from_secs(60);
        std::fs::File::open(&header).unwrap().set_modified(later).unwrap();
        assert_eq!(make(), "stale\n", "{folder}");
        std::fs::remove_file(&header).unwrap();
        assert_eq!(make(), "stale\n", "{folder}");
    }
}
