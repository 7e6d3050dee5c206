//! Each optimisation of Algol 68 fires where it should, and not in the nearest routine where it
//! must not.
//!
//! The programs in `tests/cases/algol68/lowering` also run as cases, which checks what they print.
//! Here the comments on each routine's first line are checked against its cell IR at `-O2`:
//! `# has: TEXT #`, `# lacks: TEXT #`, and `# has 2: TEXT #` for an exact count.

pub mod support;

use std::path::{Path, PathBuf};
use support::{Scratch, bcpl, project_path, run};

fn sources() -> Vec<PathBuf> {
    let entries = std::fs::read_dir(project_path("tests/cases/algol68/lowering")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().unwrap() == "a68").collect()
}

fn emit(source: &Path, kind: &str, flags: &[&str]) -> String {
    let mut command = bcpl();
    command.arg("build").arg(source).args(["--emit", kind, "-o", "-"]).args(flags);
    run(&mut command).expect_success().text()
}

/// Whether `code` is as a comment says.
fn holds(claim: &str, code: &str) -> bool {
    let (verb, text) = claim.trim().split_once(": ").expect("a verb and a text");
    let count = code.matches(text).count();
    match verb {
        "has" => count > 0,
        "lacks" => count == 0,
        _ => verb == format!("has {count}"),
    }
}

#[test]
fn routines_are_lowered_as_their_comments_say() {
    let (mut complaints, mut claims) = (Vec::new(), 0);
    for source in sources() {
        let cell_ir = emit(&source, "cell-ir", &["-O2", "--no-library"]);
        for line in std::fs::read_to_string(&source).unwrap().lines() {
            let Some(declaration) = line.trim().strip_prefix("PROC ") else { continue };
            let heading = declaration.split('=').next().unwrap().replace(' ', "") + "(";
            let code = cell_ir.split("\nprocedure ").find(|it| it.starts_with(&heading));
            for claim in line.split('#').skip(1).step_by(2) {
                claims += 1;
                if !code.is_some_and(|code| holds(claim, code)) {
                    complaints.push(format!("{}: {heading}{claim})", source.display()));
                }
            }
        }
    }
    assert!(claims > 0 && complaints.is_empty(), "these do not hold:\n{}", complaints.join("\n"));
}

/// Unchecked code still tests what it reads ahead of a loop.
#[test]
fn loops_mean_the_same_unchecked() {
    let source = project_path("tests/cases/algol68/lowering/loop-versions.a68");
    let outcome = run(bcpl().args(["run", "--unchecked"]).arg(&source)).expect_success();
    assert_eq!(outcome.text(), std::fs::read_to_string(source.with_extension("out")).unwrap());
}

#[test]
fn a_loop_has_one_version_unless_only_speed_is_wanted() {
    let source = project_path("tests/cases/algol68/lowering/late-subscript.a68");
    for (flag, has_two) in [("-O2", true), ("-O0", false), ("-Os", false), ("-g", false)] {
        let cell_ir = emit(&source, "cell-ir", &[flag, "--no-library"]);
        assert_eq!(cell_ir.contains("\nplain."), has_two, "{flag}");
    }
}

#[test]
fn only_the_highest_level_optimises_all_of_transput() {
    let scratch = Scratch::new();
    let source = scratch.write("number.a68", "INT n; read(n)");
    for (level, is_light) in [("-O2", true), ("-O3", false)] {
        assert_eq!(emit(&source, "llvm-ir", &[level]).contains("bcpl-light"), is_light, "{level}");
    }
}
