//! Memory must follow live data, and not the total that a program allocates.

use crate::support::{self, Scratch};

const MOST_KILOBYTES: u64 = 50 * 1024;

/// Allocates ten gigabytes in small and large objects, and keeps the latest megabyte of them.
const PROGRAM: &str = r#"
MODE NODE = STRUCT (REF NODE next, [1:6] INT load);
[0:63] REF [] INT rows; [0:63] REF NODE lists;
FOR turn TO 625000
DO rows[turn MOD 64] := HEAP [1:1500 + turn MOD 500] INT;
   REF NODE list := NIL;
   TO 32 DO REF NODE node = HEAP NODE; next OF node := list; list := node OD;
   lists[turn MOD 64] := list
OD;
FILE status; open(status, "/proc/self/status", stand in channel);
STRING line;
WHILE get(status, (line, newline)); (line + 6 * " ")[:6] /= "VmHWM:" DO SKIP OD;
print(line[7:])
"#;

#[test]
fn ten_gigabytes_with_one_megabyte_live_stay_under_fifty() {
    let scratch = Scratch::new();
    let source = scratch.write("churn.a68", PROGRAM);
    let report = support::run(scratch.bcpl().arg("run").arg(source)).expect_success().text();
    let peak = report.split_whitespace().next().and_then(|word| word.parse::<u64>().ok());
    assert!(peak.is_some_and(|kilobytes| kilobytes < MOST_KILOBYTES), "the peak was {report}");
}
