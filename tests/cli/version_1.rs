//! Objects of format version 1, as the first release wrote them.
//!
//! The fixtures were made from the source beside them. Never make them again: they stand for the
//! objects that users already have.

use super::support::{Scratch, project_path, run};
use super::{bcpl, hold};

const WORDS: &str = " 7 7 5 8\n4 words, 27 letters, longest 8\n";

/// The suffix of each pair of objects of the word counter, and the options that it needs.
const VARIANTS: [(&str, &str); 6] = [
    ("64", "--target x86_64-linux"),
    ("32", "--target x86_64-linux --cell-bits 32"),
    ("16", "--target msp430-sim"),
    ("microbit", "--target microbit"),
    ("s390x", "--target s390x-linux"),
    ("checked", "--target x86_64-linux"),
];

/// A folder with a copy of every fixture.
fn with_fixtures() -> Scratch {
    let scratch = Scratch::new();
    for entry in std::fs::read_dir(project_path("tests/cli/version-1")).unwrap() {
        let entry = entry.unwrap();
        scratch.write(entry.file_name(), std::fs::read(entry.path()).unwrap());
    }
    scratch
}

#[test]
fn every_part_of_the_ir_is_still_read() {
    let scratch = with_fixtures();
    for (name, dialect) in [("everything", "auto"), ("tx2", "tx2")] {
        let arguments = format!("run {name}.o --target x86_64-linux --dialect {dialect}");
        let outcome = bcpl(&scratch, &arguments).expect_success();
        assert_eq!(outcome.stdout, scratch.read(format!("{name}.out")));
    }
}

#[test]
fn old_objects_link_alone_and_with_new_ones() {
    let scratch = with_fixtures();
    for (suffix, options) in VARIANTS {
        bcpl(&scratch, &format!("build -c words-main.b words-count.b {options}")).expect_success();
        let old = format!("-{suffix}");
        for (main, count) in [(&*old, &*old), (&old, ""), ("", &old)] {
            let arguments = format!("run words-main{main}.o words-count{count}.o {options}");
            let outcome = bcpl(&scratch, &arguments).expect_success();
            assert_eq!((&*outcome.text(), &*outcome.stderr), (WORDS, ""), "{arguments}");
        }
    }
}

#[test]
fn an_old_object_still_asks_for_checks_and_backtraces() {
    let outcome =
        run(with_fixtures().bcpl().args(["run", "overrun.o", "--target", "x86_64-linux"]));
    let stderr = outcome.expect_status(70).stderr;
    assert!(stderr.contains("fill") && stderr.contains("overrun.b:4"), "{stderr}");
}

/// Objects record the numbers of the header's globals and the values of its manifests. A line may
/// be added to this snapshot, but none may change or go.
#[test]
fn the_numbers_in_the_header_never_change() {
    let header = std::fs::read_to_string(project_path("lib/bcpl/libhdr.h")).unwrap();
    let code: Vec<_> = header.lines().map(|line| line.split("//").next().unwrap()).collect();
    let (mut globals, mut manifests) = (Vec::new(), Vec::new());
    let mut number = (String::new(), 0);
    for list in code.join("\n").split('}') {
        let Some((keyword, items)) = list.split_once('{') else { continue };
        for item in items.split([';', '\n']).map(str::trim).filter(|item| !item.is_empty()) {
            let name = item.split([':', '=', ' ']).next().unwrap().to_owned();
            match keyword.trim() {
                "GLOBAL" => {
                    // A global without a number follows the one before it.
                    number = item.split_once(':').map_or((number.0, number.1 + 1), |(_, given)| {
                        (given.trim().to_owned(), 0)
                    });
                    globals.push(format!("{name}:{}+{}", number.0, number.1).replace("+0", ""));
                }
                "MANIFEST" => manifests.push(name),
                other => panic!("the header has a list of the unknown kind {other:?}"),
            }
        }
    }
    let writes = manifests.iter().map(|name| format!("writef(\"{name}=%n*n\", {name})\n"));
    let scratch = Scratch::new();
    let program = format!("GET \"libhdr\"\nLET start() BE {{\n{}}}\n", writes.collect::<String>());
    scratch.write("values.b", program);
    let values = bcpl(&scratch, "run values.b -O0 --cell-bits 32").expect_success().text();
    let mut lines: Vec<_> = globals.iter().map(String::as_str).chain(values.lines()).collect();
    lines.sort_unstable();
    hold("header_numbers", &lines.join("\n"));
}
