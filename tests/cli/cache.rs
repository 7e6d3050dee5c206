//! The build cache, and executables that are compiled in several pieces.

use crate::support::{Outcome, Scratch, run, run_with_input};
use std::path::PathBuf;
use std::process::Command;

const PROGRAM: &str = "GET \"libhdr\"\nGET \"answer.h\"\nLET start() BE writen(answer)\n";
const PROGRAM_HIT: &str = "has the compiled program";
const LINK_HIT: &str = "has the executable";

fn project() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("main.b", PROGRAM);
    scratch.write("second/answer.h", "MANIFEST { answer = 1 }\n");
    scratch
}

/// The compiler, with a cache of its own in the scratch folder.
fn cached(scratch: &Scratch, arguments: &[&str]) -> Command {
    let mut command = scratch.bcpl();
    command.env("XDG_CACHE_HOME", scratch.join("cache")).args(arguments);
    command
}

fn run_main(scratch: &Scratch, options: &[&str]) -> Outcome {
    let arguments = ["run", "main.b", "-Ifirst", "-Isecond", "-v"];
    run(cached(scratch, &arguments).args(options)).expect_success()
}

fn entries(scratch: &Scratch) -> Vec<PathBuf> {
    let shards = std::fs::read_dir(scratch.join("cache/bcpl")).into_iter().flatten();
    let files = shards.flat_map(|shard| std::fs::read_dir(shard.unwrap().path()).unwrap());
    files.map(|file| file.unwrap().path()).collect()
}

#[test]
fn a_hit_gives_the_same_files_and_warnings() {
    let scratch = project();
    scratch.write(
        "main.b",
        "GET \"libhdr\"\nGLOBAL { unset: ug }\nLET start() BE IF rdch() = 1 DO unset()\n",
    );
    let build = |option: &str| {
        let arguments = ["build", "main.b", "--dep-file", "main.d", option];
        let outcome = run(&mut cached(&scratch, &arguments)).expect_success();
        let files = ["main", "main.d"].map(|name| scratch.read(name));
        std::fs::remove_file(scratch.join("main.d")).unwrap();
        (outcome.stderr, files)
    };
    let uncached = build("--no-cache");
    assert!(uncached.0.contains("unset") && entries(&scratch).is_empty(), "{}", uncached.0);
    assert!(build("-O2") == uncached && build("-O2") == uncached);
    let (said, _) = build("-v");
    let (again, _) = build("-v");
    assert!(again.contains(PROGRAM_HIT) && again.contains(LINK_HIT), "{said}{again}");
}

#[test]
fn a_changed_header_or_option_is_noticed_and_so_is_a_header_that_appears() {
    let scratch = project();
    assert_eq!(run_main(&scratch, &[]).stdout, b"1");
    assert!(run_main(&scratch, &[]).stderr.contains(LINK_HIT));
    let kept = entries(&scratch).len();
    scratch.write("second/answer.h", "MANIFEST { answer = 2 }\n");
    assert_eq!(run_main(&scratch, &[]).stdout, b"2");
    // The library's object has served again, so only the program and its executable are new.
    assert_eq!(entries(&scratch).len(), kept + 2);
    scratch.write("first/answer.h", "MANIFEST { answer = 3 }\n");
    assert_eq!(run_main(&scratch, &[]).stdout, b"3");
    assert!(!run_main(&scratch, &["--checks"]).stderr.contains(PROGRAM_HIT));
}

#[test]
fn a_changed_c_library_is_linked_afresh() {
    let scratch = Scratch::new();
    scratch.write("main.b", "GET \"libhdr\"\nEXTERNAL { f : \"f\" }\nLET start() BE writen(f())\n");
    for number in ["4", "5"] {
        scratch.write("f.c", format!("long f(void) {{ return {number}; }}\n"));
        run(scratch.command("sh").args(["-c", "cc -c f.c && ar rcs libf.a f.o"])).expect_success();
        for options in [&["-L.", "-lf"][..], &["f.o"]] {
            assert_eq!(run_main(&scratch, options).text(), number);
        }
    }
}

#[test]
fn another_linker_is_noticed() {
    let scratch = project();
    let path = format!("{}:{}", scratch.join("bin").display(), std::env::var("PATH").unwrap());
    let build = || run(cached(&scratch, &["build", "main.b", "-Isecond"]).env("PATH", &path));
    build().expect_success();
    scratch.write_script("bin/cc", "echo refused >&2; exit 1");
    build().expect_status(1);
}

#[test]
fn damaged_entries_and_an_unusable_folder_cost_only_time() {
    let scratch = project();
    run_main(&scratch, &[]);
    for damage in [|it: &mut Vec<u8>| it[40] ^= 1, |it: &mut Vec<u8>| it.truncate(9)] {
        for entry in entries(&scratch) {
            let mut bytes = std::fs::read(&entry).unwrap();
            damage(&mut bytes);
            std::fs::write(entry, bytes).unwrap();
        }
        let outcome = run_main(&scratch, &[]);
        assert!(outcome.stdout == b"1" && !outcome.stderr.contains("earlier build"), "{outcome}");
    }
    std::fs::remove_dir_all(scratch.join("cache")).unwrap();
    scratch.write("cache", "not a folder");
    assert_eq!(run_main(&scratch, &[]).stdout, b"1");
}

#[test]
fn parallel_builds_share_a_cache() {
    let scratch = project();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(run_main(&scratch, &[]).stdout, b"1"));
        }
    });
    assert!(run_main(&scratch, &[]).stderr.contains(LINK_HIT));
}

/// Each procedure writes one table through the address of another, which every part must allow for.
#[test]
fn a_large_program_has_the_same_bytes_on_one_core_as_on_all() {
    let scratch = Scratch::new();
    let step = "x := x * 3 + v!(x & 1); v!(x & 1) := x & 255\n".repeat(40);
    let define = |n| {
        format!(
            "LET part{n}(x) = VALOF {{ LET v, w = (TABLE 1, 2), (TABLE 3, 4)\n{step}\
             w!1 := 5; v!(w - v + rdch() + 2) := {n}; RESULTIS w!1 + (x & 1024) * 1000 }}\n"
        )
    };
    let count = 64;
    let parts: String = (0..count).map(define).collect();
    let calls: String =
        (0..count).map(|n| format!("sum := sum + part{n}(rdch()) MOD 1000\n")).collect();
    let start = format!("LET start() BE {{ LET sum = 0\n{calls}writen(sum) }}\n");
    scratch.write("large.b", format!("GET \"libhdr\"\n{parts}{start}"));
    let all = run(scratch.bcpl().args(["build", "large.b", "-o", "all", "-v"])).expect_success();
    assert!(all.stderr.contains("program.2.o"), "{all}");
    let compiler = scratch.bcpl();
    let mut one = scratch.command("taskset");
    one.args(["-c", "0"]).arg(compiler.get_program());
    run(one.args(["build", "large.b", "-o", "one", "--no-cache"])).expect_success();
    assert!(scratch.read("all") == scratch.read("one"));
    let sum = run(&mut scratch.command(scratch.join("all"))).expect_success().text();
    assert_eq!(sum, (count * (count - 1) / 2).to_string());
}

#[test]
fn both_versions_of_a_vectorised_loop_give_the_same_bits() {
    let scratch = Scratch::new();
    let program = "GET \"libhdr\"
        LET start() BE
        { LET n = readn()
          LET v, w, sum = getvec(n), getvec(n), 0
          FOR i = 0 TO n DO v!i, w!i := FLOAT i #/ 7.0, FLOAT i #/ 3.0
          FOR i = 0 TO n DO v!i := v!i #* w!i #+ 0.1
          FOR i = 0 TO n DO sum := sum + v!i
          writen(sum)
        }";
    scratch.write("main.b", program);
    let build = |options: &[&str]| {
        run(scratch.bcpl().args(["build", "main.b", "--target=x86_64-linux"]).args(options))
            .expect_success();
        scratch.read("main").windows(10).any(|name| name == b"start-avx2")
    };
    let output_on = |processor| {
        let mut emulator = scratch.command("qemu-x86_64");
        run_with_input(emulator.args(["-cpu", processor, "main"]), b"1000").expect_success().stdout
    };
    assert!(!build(&["--cpu=x86-64"]));
    let expected = output_on("qemu64");
    assert!(build(&[]));
    assert_eq!([output_on("qemu64"), output_on("max")], [expected.clone(), expected]);
}
