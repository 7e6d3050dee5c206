//! Warnings about missing arguments and unset globals, which need the whole program.

use super::support::Scratch;
use super::{bcpl, hold};

fn warnings(source: &str, level: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("program.b", source);
    bcpl(&scratch, &format!("build program.b --emit llvm-bc {level}")).expect_success().stderr
}

#[test]
fn what_is_surely_read_is_reported_alike_at_every_level() {
    let source = include_str!("omissions/wrong.b");
    let report = warnings(source, "-O0");
    assert_eq!(report, warnings(source, "-O2"));
    hold("omissions", &format!("{source}\n{report}"));
}

#[test]
fn check_reports_on_a_whole_program_and_not_on_a_part() {
    let check = |source: &str| {
        let scratch = Scratch::new();
        scratch.write("program.b", source);
        bcpl(&scratch, "check program.b").expect_success().stderr
    };
    let whole = include_str!("omissions/wrong.b");
    assert_eq!(check(whole), warnings(whole, "-O0"));
    let part =
        "GET \"libhdr\"\nGLOBAL { open: ug; limit }\nLET start() BE { open(); writen(limit) }";
    assert_eq!(check(part), "");
    assert_eq!(check(&format!("NEEDS \"other\"\n{whole}")), "");
}

#[test]
fn sound_code_is_quiet() {
    assert_eq!(warnings(include_str!("omissions/sound.b"), "-O2"), "");
}
