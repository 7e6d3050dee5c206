//! Each optimisation fires where it should, and not in the nearest program where it must not.
//!
//! The programs in `tests/cases/lowering` also run as cases, which checks what they print. Here
//! their comments are checked: `// remark: A; B` lists all of the compiler's own remarks on that
//! line, and `// cell-ir has: TEXT`, `// llvm lacks: TEXT` and so on describe the code at `-O2`.

pub mod support;

use std::path::Path;
use support::{Scratch, bcpl, project_path, run};

/// What tells the compiler's own remarks from LLVM's.
const OWN_REMARKS: [&str; 8] = [
    "stays in memory",
    "by reference",
    "faster version",
    "expanded",
    "elements at a time",
    "in registers",
    "the fields of",
    "reciprocal",
];

fn emit(source: &Path, kind: &str, flags: &[&str]) -> (String, String) {
    let mut command = bcpl();
    command.arg("build").arg(source).args(["--emit", kind, "-o", "-"]).args(flags);
    let outcome = run(&mut command).expect_success();
    (outcome.text(), outcome.stderr)
}

/// Leaves out the path, which may hold the very word that is looked for.
fn remarks_at(line: usize, remarks: &str) -> Vec<&str> {
    let place = format!(".b:{line}:");
    remarks.lines().filter_map(|remark| Some(remark.split_once(&place)?.1)).collect()
}

#[test]
fn lowering_cases_are_optimised_as_their_comments_say() {
    let entries = std::fs::read_dir(project_path("tests/cases/lowering")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let sources: Vec<_> = paths.filter(|path| path.extension().unwrap() == "b").collect();
    assert!(!sources.is_empty());
    let mut complaints = Vec::new();
    for source in sources {
        let (llvm, remarks) = emit(&source, "llvm-ir", &["-O2", "--no-library", "--remarks"]);
        let (cell_ir, _) = emit(&source, "cell-ir", &["-O2", "--no-library"]);
        for (line, text) in (1..).zip(std::fs::read_to_string(&source).unwrap().lines()) {
            let mut complain =
                |what| complaints.push(format!("{}:{line}: {what}", source.display()));
            for (form, code) in [("cell-ir", &cell_ir), ("llvm", &llvm)] {
                for (verb, wanted) in [("has", true), ("lacks", false)] {
                    let needle = text.strip_prefix(&format!("// {form} {verb}: "));
                    if needle.is_some_and(|needle| code.contains(needle) != wanted) {
                        complain("this does not hold".to_owned());
                    }
                }
            }
            let mut own = remarks_at(line, &remarks);
            own.retain(|remark| OWN_REMARKS.iter().any(|kind| remark.contains(kind)));
            let listed = text.split_once("// remark: ").map(|(_, list)| list.split("; "));
            let listed: Vec<_> = listed.into_iter().flatten().collect();
            let all_made = listed.iter().all(|wanted| own.iter().any(|made| made.contains(wanted)));
            if !all_made || own.len() != listed.len() {
                complain(format!("the remarks are {own:#?}"));
            }
        }
    }
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

const MATRIX: &str = r#"GET "LIBHDR"
LET START() BE
$( LET n = READN()
   LET a, b = READN(), READN()
   FOR i = 0 TO n DO
      FOR j = 0 TO n DO a!i!j := a!i!j + b!i!j
   WRITEN(a)
$)
"#;

#[test]
fn a_loop_over_rows_vectorises_at_both_widths() {
    let scratch = Scratch::new();
    let source = scratch.write("matrix.b", MATRIX);
    for bits in ["32", "64"] {
        let (_, remarks) = emit(&source, "llvm-ir", &["--cell-bits", bits, "--remarks"]);
        let inner = remarks_at(6, &remarks);
        assert!(inner.iter().any(|remark| remark.contains("vectorized loop")), "{bits}: {remarks}");
    }
}

#[test]
fn only_data_that_is_never_written_stays_in_flash() {
    let scratch = Scratch::new();
    let program = "GET \"LIBHDR\"\nLET START() BE\n$( LET kept = \"kept\"\n   LET changed = \"changed\"\n   changed%1 := RDCH()\n   WRITES(kept); WRITES(changed)\n$)\n";
    let (llvm, _) = emit(&scratch.write("flash.b", program), "llvm-ir", &["--target", "microbit"]);
    let definition =
        |text| llvm.lines().find(|line| line.starts_with('@') && line.contains(text)).unwrap();
    assert!(definition("kept").contains(" constant "), "{llvm}");
    assert!(definition("changed").contains(" global "), "{llvm}");
}

#[test]
fn expose_globals_lets_an_address_reach_a_procedure_cell() {
    let scratch = Scratch::new();
    let program = "GET \"LIBHDR\"\nGLOBAL $( x : 100; f : 101 $)\nLET f() = 1\nLET g() = 2\nLET START() BE $( (@x)!READN() := g; WRITEN(f()) $)\n";
    scratch.write("reach.b", program);
    let mut command = scratch.bcpl();
    let outcome =
        support::run_with_input(command.args(["run", "reach.b", "--expose-globals"]), b"1\n");
    assert_eq!(outcome.expect_success().stdout, b"2");
}

const READABLE: &str = r#"GET "LIBHDR"
GLOBAL $( count : FIRSTFREEGLOBAL $)

LET total(v, n) = VALOF
$( LET sum = 0
   FOR i = 0 TO n DO
      IF v!i > 0 DO sum, count := sum + v!i, count + 1
   RESULTIS sum
$)

LET START() BE WRITEF("%N*N", total((TABLE 3, -1, 4), READN()))
"#;

fn snapshot(name: &str, kind: &str, flags: &[&str]) {
    let scratch = Scratch::new();
    scratch.write("total.b", READABLE);
    let mut command = scratch.bcpl();
    command.args([
        "build",
        "total.b",
        "--target",
        "aarch64-linux",
        "--no-library",
        "--emit",
        kind,
        "-o",
        "-",
    ]);
    let code = run(command.args(flags)).expect_success().text();
    // These lines belong to a version of LLVM, or to the library.
    let own = |line: &&str| {
        !["target ", "attributes ", "declare ", "; Function", "@lib."]
            .iter()
            .any(|start| line.starts_with(start))
    };
    let code = code.lines().filter(own).collect::<Vec<_>>().join("\n");
    insta::with_settings!({ snapshot_path => project_path("snapshots"), prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, format!("{READABLE}\n{}", code.trim_end()));
    });
}

#[test]
fn the_cell_ir_reads_well() {
    snapshot("cell-ir", "cell-ir", &["-O0"]);
}

#[test]
fn the_llvm_ir_reads_well() {
    snapshot("llvm-ir", "llvm-ir", &["-O0"]);
}

#[test]
fn inlining_stops_before_a_function_grows_too_large() {
    let scratch = Scratch::new();
    let functions_left = |count: usize| {
        let body = "x := x * 3 + v!(x & 7); v!(x & 3) := x\n".repeat(30);
        let define = |n| format!("LET part{n}(v, x) BE $( {body} $)\n");
        let parts: String = (0..count).map(define).collect();
        let calls: String = (0..count).map(|n| format!("part{n}(v, {n})\n")).collect();
        let program =
            format!("GET \"LIBHDR\"\n{parts}LET START() BE $( LET v = READN()\n{calls} $)\n");
        let (llvm, _) = emit(&scratch.write("parts.b", program), "llvm-ir", &["--no-library"]);
        llvm.lines().filter(|line| line.starts_with("define") && line.contains("@part")).count()
    };
    assert_eq!(functions_left(3), 0);
    assert!(functions_left(12) > 0);
}
