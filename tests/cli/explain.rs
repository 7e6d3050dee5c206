//! `bcpl explain`, and the examples that it shows.

use super::support::{Outcome, Scratch};
use super::{bcpl, snapshot};

/// The programs that a page shows under this heading.
fn examples<'a>(page: &'a str, heading: &str) -> Vec<&'a str> {
    let opening = format!("{heading}:\n\n```bcpl\n");
    page.split(&opening).skip(1).filter_map(|rest| rest.split("```").next()).collect()
}

/// An example that needs options gives them in a comment. The phases that find fault with a program
/// do not need it optimised.
fn compile(source: &str, options: &str) -> Outcome {
    let scratch = Scratch::new();
    scratch.write("example.b", source);
    let flags = source.lines().find_map(|line| line.strip_prefix("// flags:")).unwrap_or_default();
    bcpl(&scratch, &format!("build example.b -O0 --message-format short {options} {flags}"))
}

#[test]
fn each_wrong_example_draws_its_diagnostic_and_each_right_one_draws_none() {
    let scratch = Scratch::new();
    let mut count = 0;
    let mut failures = Vec::new();
    for line in bcpl(&scratch, "explain").expect_success().text().lines() {
        let (code, kind) = line.split_once(' ').expect("a code and its kind");
        let options =
            if kind.ends_with("on request") { format!("-W {code}") } else { String::new() };
        let page = bcpl(&scratch, &format!("explain {code}")).expect_success().text();
        let (wrong, right) = (examples(&page, "Wrong"), examples(&page, "Right"));
        assert_eq!(wrong.is_empty(), right.is_empty(), "{page}");
        for outcome in wrong.iter().map(|source| compile(source, &options)) {
            if !outcome.stderr.contains(&format!("[{code}]")) {
                failures.push(format!("the wrong example of {code}: {outcome}"));
            }
        }
        for outcome in right.iter().map(|source| compile(source, &options)) {
            if !outcome.status.success() || !outcome.stderr.is_empty() {
                failures.push(format!("the right example of {code}: {outcome}"));
            }
        }
        count += wrong.len();
    }
    assert!(count > 0 && failures.is_empty(), "{count} examples\n{}", failures.join("\n"));
}

#[test]
fn a_page_gives_the_rule_and_how_to_control_a_warning() {
    snapshot("explain", &Scratch::new(), "explain unused-input", 0);
}
