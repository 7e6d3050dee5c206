//! Checking goes on past a syntax error, and blames nothing on it that is not there.
//!
//! The main test damages the valid programs of `tests/cases` one token at a time. It tries a few
//! edits of each program. Set `BCPL_EDITS` to try that many instead.

use bcpl::{CheckOptions, Diagnostic, Dialect, Format, Level, render};
use std::path::{Path, PathBuf};

const EDITS_OF_EACH_PROGRAM: usize = 4;
const INSERTIONS: &str = "( ) [ ] $( $) , ; : := = + ! -> . 1 \"s\" \" ` LET AND BE VALOF RESULTIS \
                          IF TEST ELSE DO FOR TO CASE DEFAULT SWITCHON INTO REPEAT VEC TABLE \
                          MANIFEST STATIC GLOBAL GET BREAK";
/// Follows each damaged program, and has a real error.
const LAST_PROCEDURE: &str = "\nLET last.procedure() BE never.declared()\n";

fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn programs_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).expect("a folder");
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("an entry").path()).collect();
    paths.sort();
    let all =
        paths.into_iter().flat_map(|it| if it.is_dir() { programs_in(&it) } else { vec![it] });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "b")).collect()
}

fn is_about_meaning(diagnostic: &Diagnostic) -> bool {
    let page = format!("src/frontend/bcpl/sema/explanations/{}.md", diagnostic.code.name);
    project_path(&page).exists()
}

/// Whether the parser or the lexer found an error. The checker also has one `syntax` error.
fn is_syntax_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.is_error()
        && !is_about_meaning(diagnostic)
        && !diagnostic.message.starts_with("VEC can only")
}

/// The ranges of the tokens of `text`, roughly as the compiler finds them.
fn tokens(text: &str) -> Vec<std::ops::Range<usize>> {
    const PAIRS: [&str; 12] =
        [":=", "->", "=>", "<=", ">=", "~=", "<<", ">>", "<>", "$(", "$)", ".."];
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || "._#".contains(c);
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let is_comment = rest.starts_with("//") || rest.starts_with("||");
        let length = match first {
            _ if is_comment => rest.find('\n'),
            '"' | '\'' => rest[1..].find(first).map(|end| end + 2),
            _ if PAIRS.iter().any(|pair| rest.starts_with(pair)) => Some(2),
            _ if is_in_word(first) => rest.find(|c| !is_in_word(c)),
            _ => Some(first.len_utf8()),
        };
        let end = at + length.unwrap_or(rest.len());
        found.extend((!is_comment && !first.is_whitespace()).then_some(at..end));
        at = end;
    }
    found
}

/// Deletes, repeats or inserts one token. Gives the new text, and says what was done.
fn edit(text: &str, random: &mut fastrand::Rng) -> (String, String) {
    let token = random.choice(tokens(text)).expect("a token");
    let (before, old, after) = (&text[..token.start], &text[token.clone()], &text[token.end..]);
    let insertions: Vec<_> = INSERTIONS.split_whitespace().collect();
    let new = match random.u8(0..4) {
        0 | 1 => " ".to_owned(),
        2 => format!("{old} {old}"),
        _ => format!(" {} {old}", random.choice(insertions).expect("a symbol")),
    };
    let line = before.matches('\n').count() + 1;
    (format!("{before}{new}{after}"), format!("line {line}: `{old}` became `{new}`"))
}

#[test]
fn one_wrong_token_draws_no_false_diagnostic_about_meaning() {
    let edits = std::env::var("BCPL_EDITS")
        .map_or(EDITS_OF_EACH_PROGRAM, |count| count.parse().expect("a number"));
    let (mut damaged, mut found_real_error, mut failures) = (0, 0, String::new());
    for path in &programs_in(&project_path("tests/cases")) {
        let text = String::from_utf8_lossy(&std::fs::read(path).expect("a program")).into_owned();
        let mut options = CheckOptions::default();
        options.warnings.set("unused-local", Level::Warn);
        if text.contains("--dialect tx2") {
            options.dialect = Dialect::Tx2;
        }
        let original = bcpl::check(path, &text, &options).diagnostics;
        if original.iter().any(Diagnostic::is_error) {
            continue;
        }
        // A new case must not change the edits of the others.
        let mut random = fastrand::Rng::with_seed(crc32fast::hash(text.as_bytes()).into());
        for _ in 0..edits {
            let (edited, what) = edit(&text, &mut random);
            let found = bcpl::check(path, edited + LAST_PROCEDURE, &options).diagnostics;
            // An edit that leaves the syntax right makes another program, with errors of its own.
            if !found.iter().any(is_syntax_error) {
                continue;
            }
            damaged += 1;
            for diagnostic in found.iter().filter(|it| is_about_meaning(it)) {
                if diagnostic.message.contains("`never.declared`") {
                    found_real_error += 1;
                } else if original.iter().all(|old| old.message != diagnostic.message) {
                    failures += &format!("{what}\n  {}", render(diagnostic, Format::Short, false));
                }
            }
        }
    }
    println!("{damaged} damaged programs; the real error was found in {found_real_error}");
    assert!(failures.is_empty(), "{failures}");
    assert!(damaged > 100 * edits, "only {damaged} edits made a syntax error");
    // The rest lose a GET or the name of a declaration, which might have been that name.
    assert!(found_real_error * 10 > damaged * 8, "{found_real_error} of {damaged}");
}

/// The line and the code of each diagnostic about meaning, in a program that has a syntax error.
fn about_meaning(source: &str) -> Vec<(u32, &'static str)> {
    let found = bcpl::check("example.b", source, &CheckOptions::default()).diagnostics;
    assert!(found.iter().any(is_syntax_error), "{source}");
    let found = found.iter().filter(|it| is_about_meaning(it));
    found.map(|it| (it.position().expect("a position").line, it.code.name)).collect()
}

#[test]
fn other_procedures_are_checked_in_full() {
    let broken = [
        "LET f(a) = a +",
        "LET f(a,) = a",
        "LET f(a) BE { LET x = ; x := a }",
        "LET f(a) BE { IF a DO { a := 1 }",
        "LET f(a) BE { a := 1 } }",
        "LET f(a) BE a := \"text",
        "LET f(a) = a#()",
    ];
    for (first, keyword) in broken.iter().flat_map(|first| [(first, "LET"), (first, "AND")]) {
        let source = format!("{first}\n{keyword} g() BE {{ f(missing)\n BREAK }}\n");
        let expected = [(2, "undeclared-name"), (3, "misplaced-jump")];
        assert_eq!(about_meaning(&source), expected, "{source}");
    }
}

#[test]
fn a_damaged_procedure_still_has_its_undeclared_names_reported() {
    let source = "LET f() BE {\n LET a, b 1, 2\n a := b\n a := missing\n}\n";
    assert_eq!(about_meaning(source), [(4, "undeclared-name")]);
}

#[test]
fn the_locals_of_a_damaged_procedure_stay_inside_it() {
    let source = "LET f() BE {\n LET a = 1\n a := *\n}\nLET g() = a\n";
    assert_eq!(about_meaning(source), [(5, "undeclared-name")]);
}

#[test]
fn the_names_of_a_damaged_list_are_excused_throughout_the_section() {
    let source = "MANIFEST { a = 1 + * b = 2; c }\nLET f() = TABLE a, b, c, missing\n";
    assert_eq!(about_meaning(source), [(2, "undeclared-name")]);
}

#[test]
fn a_failed_get_excuses_names_but_nothing_else() {
    let section = "GET \"no-such-file\"\nLET f() = VALOF { stop(limit)\n LOOP }\n";
    let expected = [(3, "misplaced-jump"), (7, "misplaced-jump")];
    assert_eq!(about_meaning(&format!("{section}.\n{section}")), expected);
}

#[test]
fn a_lost_bracket_does_not_strand_cases_labels_or_results() {
    let source = "LET f(x) = VALOF {\n GOTO out\n SWITCHON x INTO\n  CASE 1: ENDCASE\n  \
                  DEFAULT: x := 2\n }\n out: RESULTIS x\n}\n";
    assert_eq!(about_meaning(source), []);
}

#[test]
fn a_syntax_error_does_not_make_case_matter() {
    let source = "GET \"libhdr\"\nLET f() = 1 +\nLET g(Count) BE { WRITEN(count) }\n";
    assert_eq!(about_meaning(source), []);
}

/// The line and the code of every diagnostic.
fn everything(source: &str) -> Vec<(u32, &'static str)> {
    let found = bcpl::check("example.b", source, &CheckOptions::default()).diagnostics;
    found.iter().map(|it| (it.position().expect("a position").line, it.code.name)).collect()
}

#[test]
fn a_list_without_its_closing_bracket_ends_at_the_next_declaration() {
    let rest = "LET f() BE\n{ LET x = a\n  b := x + missing\n}\n";
    for next in ["", "MANIFEST { c = 1 }"] {
        let source = format!("GLOBAL {{ a: 200; b\n{next}\n{rest}");
        assert_eq!(everything(&source), [(1, "mismatched-bracket"), (5, "undeclared-name")]);
    }
}

#[test]
fn a_get_with_an_unclosed_name_reads_no_file() {
    let source = "GET \"libhdr\nLET f() BE newline()\nLET g() BE BREAK\n";
    assert_eq!(everything(source), [(1, "unclosed-quote"), (3, "misplaced-jump")]);
}

#[test]
fn a_name_that_has_run_into_its_parameter_is_excused() {
    assert_eq!(about_meaning("LET f() = add(1, 2)\nAND addx, y) = 3\nLET g() = add(1, 2)\n"), []);
}

#[test]
fn a_lost_opening_bracket_before_a_declaration_is_one_error() {
    for body in [
        "  LET a = 1\n  LET b = a\n  IF a DO { b := 2 }\n  f(b)\n}",
        "  LET a = 1\n  f(a)",
        "{ IF f DO\n    LET a = 1\n    f(a)\n  }\n}",
        "{ IF f DO\n    LET a = 1\n  f(a)\n}",
    ] {
        let found = everything(&format!("LET f() BE\n{body}\nLET g() BE {{ absent() }}\n"));
        let codes: Vec<_> = found.iter().map(|it| it.1).collect();
        assert_eq!(codes, ["syntax", "undeclared-name"], "{body}");
    }
}

#[test]
fn a_lost_opening_quote_is_one_error() {
    for call in ["f(two words*n\")", "f(%n, %s: $5\", 1)", "f(word\")"] {
        let found = everything(&format!("LET f() BE\n{{ {call}\n  f()\n}}\n"));
        assert_eq!(found, [(2, "unclosed-quote")], "{call}");
    }
}
