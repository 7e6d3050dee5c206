//! `--emit names`, which lists each declaration with its scope and its uses.

pub mod support;

use support::{Scratch, project_path, run};

const HEADER: &str = "GLOBAL { total: ug; add }\nMANIFEST { Size = 3; Next; FLT Half = 0.5 }\n";

const PROGRAM: &str = r#"GET "libhdr"
STATIC { calls }
GET "own.h"
EXTERNAL { labs: "labs" }

LET add(n, FLT x) BE total +:= labs(n)
AND first : [Size, item] => item
          : ?            => NIL

LET start() = VALOF
{ LET v, total = VEC Size, 0
  FOR total = total TO Next DO
  { add(@total, Half)
    IF calls GOTO done
  }
done:
  RESULTIS first(v)
}
.
GET "libhdr"
GET "own.h"
LET again() BE add(total)
"#;

#[test]
fn every_kind_of_declaration_and_use_is_listed() {
    let scratch = Scratch::new();
    scratch.write("own.h", HEADER);
    scratch.write("example.b", PROGRAM);
    let outcome = run(scratch.bcpl().args(["build", "example.b", "-o", "-", "--emit", "names"]));
    let listing = outcome.expect_success().text();
    insta::with_settings!(
        {
            snapshot_path => project_path("snapshots"),
            prepend_module_to_snapshot => false,
            omit_expression => true,
        },
        { insta::assert_snapshot!("names", format!("{HEADER}\n{PROGRAM}\n{listing}")) }
    );
}
