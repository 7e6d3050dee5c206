//! Separate compilation: objects from `-c`, and NEEDS.

use super::support::Scratch;
use super::{bcpl, names_in, shell, snapshot};

const HEADER: &str = "GET \"libhdr\"\nGLOBAL { cube: ug; square; calls }\n";
const MAIN: &str = r#"SECTION "main"
NEEDS "CUBES"
GET "powers.h"
LET start() BE { calls := 0; writen(cube(7)); writef(" %n*n", calls) }
"#;
const CUBES: &str = r#"SECTION "cubes"
NEEDS "squares"
GET "powers.h"
LET cube(n) = n * square(n)
"#;
const SQUARES: &str = r#"SECTION "Squares"
GET "powers.h"
LET square(n) = VALOF { calls := calls + 1; RESULTIS n * n }
"#;
const ANSWER: &str = "343 1\n";

const START_MARKER: &[u8] = b"\x89BCPL sections\0\xfe";

fn with_sources() -> Scratch {
    let scratch = Scratch::new();
    let files =
        [("powers.h", HEADER), ("main.b", MAIN), ("cubes.b", CUBES), ("squares.b", SQUARES)];
    for (name, text) in files {
        scratch.write(name, text);
    }
    scratch
}

fn with_objects(options: &str) -> Scratch {
    let scratch = with_sources();
    let outcome = bcpl(&scratch, &format!("build -c main.b cubes.b squares.b {options}"));
    assert_eq!(outcome.expect_success().stderr, "");
    scratch
}

#[track_caller]
fn assert_runs(scratch: &Scratch, arguments: &str) {
    let outcome = bcpl(scratch, &format!("run {arguments}")).expect_success();
    assert_eq!((&*outcome.text(), &*outcome.stderr), (ANSWER, ""), "{arguments}");
}

/// Where the payload's version starts. The length, the checksum and the body follow it.
fn frame_start(object: &[u8]) -> usize {
    memchr::memmem::find(object, START_MARKER).expect("a payload") + START_MARKER.len()
}

#[test]
fn objects_link_to_the_very_program_that_one_step_builds() {
    for options in ["", "--cell-bits 32", "--target microbit", "--target wasm32-wasi"] {
        let scratch = with_objects(options);
        let build = |files| {
            bcpl(&scratch, &format!("build {files} {options} -o -")).expect_success().stdout
        };
        let one_step = build("main.b cubes.b squares.b");
        assert!(build("main.o cubes.o squares.o") == one_step, "{options}");
        assert!(build("main.o cubes.b squares.o") == one_step, "{options}");
        assert_runs(&scratch, &format!("main.o cubes.o squares.o {options}"));
    }
}

#[test]
fn objects_pass_their_code_options_to_the_link() {
    let options = "-O1 -g --checks";
    let scratch = with_objects(options);
    let build = |arguments: &str| {
        bcpl(&scratch, &format!("build -o - {arguments}")).expect_success().stdout
    };
    let (objects, sources) = ("main.o cubes.o squares.o", "main.b cubes.b squares.b");
    assert!(build(objects) == build(&format!("{sources} {options}")));
    assert!(build(&format!("{objects} -O0")) == build(&format!("{sources} {options} -O0")));
    assert!(build(objects) != build(sources));
}

#[test]
fn one_object_or_archive_can_hold_several_sections() {
    let scratch = with_objects("");
    bcpl(&scratch, "build -c cubes.b squares.o -o both.o").expect_success();
    assert_runs(&scratch, "main.o both.o");
    shell(&scratch, "ar rcs libpowers.a cubes.o squares.o").expect_success();
    assert_runs(&scratch, "main.o libpowers.a");
    bcpl(&scratch, "build -S main.o libpowers.a --deny warnings").expect_success();
}

#[test]
fn needs_are_found_on_the_library_path_in_any_form() {
    for arrangement in [
        "cp cubes.b squares.b powers.h lib",
        "cp cubes.o lib/Cubes.o; cp squares.o lib",
        "cp cubes.b lib/third.b; cp powers.h lib; cp squares.o lib/second.o",
        "ar rcs lib/libpowers.a main.o cubes.o squares.o",
        "cp cubes.b squares.b powers.h lib; $BCPL build -c --cell-bits 32 cubes.b -o lib/cubes.o",
    ] {
        let scratch = with_objects("");
        scratch.write("lib/broken.b", "LET (");
        scratch.write("lib/broken.o", "");
        shell(&scratch, arrangement).expect_success();
        assert_runs(&scratch, "main.b -L missing -L lib");
    }
}

#[test]
fn a_needed_file_is_a_dependency_and_its_errors_are_reported() {
    let scratch = with_sources();
    bcpl(&scratch, "build main.b -L . --dep-file main.d").expect_success();
    let rules = String::from_utf8(scratch.read("main.d")).unwrap();
    assert_eq!(rules.lines().next(), Some("main: main.b powers.h cubes.b squares.b"));
    scratch.write("squares.b", SQUARES.replace("n * n", "n * m"));
    let outcome = bcpl(&scratch, "build main.b -L . --message-format short").expect_status(1);
    assert!(outcome.stderr.contains("squares.b:3:"), "{outcome}");
}

#[test]
fn link_errors_name_their_places_after_the_source_is_gone() {
    let scratch = with_objects("");
    shell(&scratch, "rm *.b; cp squares.o again.o").expect_success();
    for (files, place, name) in [
        ("main.o cubes.o", "cubes.b:2:", "squares"),
        ("main.o cubes.o squares.o again.o", "squares.b:3:", "square"),
    ] {
        for subcommand in ["build", "check"] {
            let outcome = bcpl(&scratch, &format!("{subcommand} {files} --message-format short"));
            let stderr = outcome.expect_status(1).stderr;
            assert!(stderr.starts_with(place) && stderr.contains(name), "{stderr}");
        }
    }
    let stderr = bcpl(&scratch, "build cubes.o squares.o").expect_status(1).stderr;
    assert!(stderr.contains("START"), "{stderr}");
}

#[test]
fn each_object_has_a_rule_in_the_dependency_file() {
    let scratch = with_sources();
    bcpl(&scratch, "build -c main.b cubes.b --dep-file all.d").expect_success();
    let rules = String::from_utf8(scratch.read("all.d")).unwrap();
    let rules: Vec<_> = rules.lines().filter(|line| line.contains(".o:")).collect();
    assert_eq!(rules, ["main.o: main.b powers.h", "cubes.o: cubes.b powers.h"]);
}

#[test]
fn an_object_for_another_width_or_target_is_refused() {
    let scratch = with_objects("--target x86_64-linux --cell-bits 32");
    snapshot("object_of_another_width", &scratch, "build main.o --target x86_64-linux", 1);
    snapshot("object_of_another_target", &scratch, "build main.o --target microbit", 1);
}

#[test]
fn damage_is_reported_as_damage() {
    let scratch = with_objects("");
    let object = scratch.read("cubes.o");
    let start = frame_start(&object);
    let flipped = |at: usize| {
        let mut bytes = object.clone();
        bytes[at] ^= 0x10;
        bytes
    };
    // The marker, the version, the length, the checksum and the body.
    let flips = [start - 3, start, start + 4, start + 11, start + 12, start + 40].map(flipped);
    let cuts =
        [0, 3, 40, start + 2, start + 40, object.len() - 1].map(|end| object[..end].to_vec());
    for (index, bytes) in flips.into_iter().chain(cuts).enumerate() {
        scratch.write("cubes.o", bytes);
        let outcome = bcpl(&scratch, "build main.o cubes.o squares.o").expect_status(1);
        assert!(outcome.stderr.contains("`cubes.o` is damaged"), "{index}: {outcome}");
    }
    assert!(!names_in(scratch.path()).contains(&"main".to_owned()));
    scratch.write("cubes.o", flipped(start + 40));
    snapshot("damaged_object", &scratch, "build main.o cubes.o squares.o", 1);
}

#[test]
fn a_later_format_is_told_from_damage() {
    let scratch = with_objects("");
    let mut object = scratch.read("cubes.o");
    let start = frame_start(&object);
    let version = 9000_u32.to_le_bytes();
    let length = u64::from_le_bytes(object[start + 4..][..8].try_into().unwrap()) as usize;
    let checksum = crc32fast::hash(&[&version, &object[start + 16..][..length]].concat());
    object[start..][..4].copy_from_slice(&version);
    object[start + 12..][..4].copy_from_slice(&checksum.to_le_bytes());
    scratch.write("cubes.o", object);
    snapshot("newer_object", &scratch, "build main.o cubes.o squares.o", 1);
}
