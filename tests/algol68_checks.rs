//! What `--checks` adds for Algol 68.

pub mod support;

use support::{Scratch, run};

/// Reads a number, and then makes that one of its mistakes. The last choice makes none.
const UNSET_VARIABLES: &str = "\
MODE NODE = STRUCT (INT key, BOOL seen, REF NODE next, LONG LONG INT size);
INT i; REAL x; BOOL b; CHAR c; LONG REAL y; COMPL z; REF INT r; UNION (INT, REAL) u;
[2] BOOL flags; [2] INT v; v[1] := 1; NODE n; key OF n := 1; REF NODE h = HEAP NODE;
PROC second = ([] INT row) INT: row[2];
CASE read int IN
   print(i + 1),
   print(x),
   (b | SKIP),
   print(c),
   print(y),
   print(ABS z),
   print(REF INT (r) IS NIL),
   (u | (INT): SKIP),
   print(flags[1]),
   print(v),
   print(seen OF h),
   print(size OF NODE (n)),
   (NODE copy := n; [] INT part = v; i := -max int; c := REPR 210; flags[2] := FALSE;
    print((key OF copy + part[1] = 2, i < 0, ABS c = 210, flags[2])))
OUT second(v)
ESAC";

#[test]
fn variables_that_have_no_value() {
    for options in [["-O0", "--cell-bits=32"], ["-O2", "--cell-bits=64"]] {
        let scratch = Scratch::new();
        scratch.write("unset.a68", UNSET_VARIABLES);
        let build = ["build", "unset.a68", "--checks", "-o", "program"];
        run(scratch.bcpl().args(build).args(options)).expect_success();
        let choose =
            |choice| run(scratch.command("sh").args(["-c", &format!("echo {choice} | ./program")]));
        for (choice, line) in (1..=12).map(|choice| (choice, choice + 5)).chain([(0, 4)]) {
            let stderr = choose(choice).expect_status(70).stderr;
            let expected = format!("has not been given a value\n    at unset.a68:{line}\n");
            assert!(stderr.contains(&expected), "{options:?} {choice}: {stderr}");
            let outermost = if choice == 0 { 20 } else { line };
            assert!(
                stderr.ends_with(&format!("in program at unset.a68:{outermost}\n")),
                "{stderr}"
            );
        }
        assert_eq!(choose(13).expect_success().text(), "TTTF");
    }
}
