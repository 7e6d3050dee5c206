//! Source files as people save them, where GET finds them, and the limits on their size.

pub mod support;

use support::{Outcome, Scratch, run};

const PROGRAM: &str = "// Café\nGET \"libhdr\"\nLET start() BE\n{ LET n = 1\n  !@n := 2\n  \
                       writef(\"%n one *\n         *line*n\", n)\n}\n";

fn bcpl(scratch: &Scratch, arguments: &[&str]) -> Outcome {
    run(scratch.bcpl().args(arguments).args(["--message-format", "short"]))
}

fn check(source: impl AsRef<[u8]>) -> Outcome {
    let scratch = Scratch::new();
    scratch.write("main.b", source);
    bcpl(&scratch, &["check", "main.b"])
}

fn output(scratch: &Scratch, arguments: &[&str]) -> Vec<u8> {
    bcpl(scratch, &[&["run", "-O0"], arguments].concat()).expect_success().stdout
}

#[track_caller]
fn assert_refused(source: impl AsRef<[u8]>, code: &str) {
    let outcome = check(source).expect_status(1);
    assert_eq!(outcome.stderr.lines().count(), 1, "{outcome}");
    assert!(outcome.stderr.contains(&format!("[{code}]")), "{outcome}");
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).expect("Latin-1")).collect()
}

/// The same text, saved in each of the ways that editors save it.
fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let crlf = text.replace('\n', "\r\n");
    vec![
        ("CRLF", crlf.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16(&format!("\u{feff}{crlf}"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
        ("unmarked UTF-16", utf16(text, u16::to_le_bytes)),
        ("Latin-1", latin1(text)),
        ("form feeds", text.replace("}\n", "}\u{c}\n\u{c}").into()),
        ("Ctrl-Z", format!("{crlf}\u{1a}\u{1a}").into()),
        ("no final newline", text.trim_end().into()),
    ]
}

#[test]
fn every_way_of_saving_a_file_gives_the_same_code_and_the_same_positions() {
    let scratch = Scratch::new();
    let code = |bytes: &[u8]| {
        scratch.write("main.b", bytes);
        let arguments = ["build", "main.b", "--emit", "cell-ir", "--no-library", "-o", "-"];
        bcpl(&scratch, &arguments).expect_success().text()
    };
    let clean = code(PROGRAM.as_bytes());
    assert!(clean.contains("one line"), "{clean}");
    for (name, bytes) in savings(PROGRAM) {
        assert_eq!(code(&bytes), clean, "{name}");
    }
    for (name, bytes) in savings(&PROGRAM.replace("!@n := 2", "/* é */ m := 2")) {
        assert!(check(bytes).stderr.starts_with("main.b:5:11: error"), "{name}");
    }
}

#[test]
fn strings_keep_their_bytes_and_utf16_gives_utf8() {
    let text = "GET \"libhdr\"\nLET start() BE writef(\"é%n\", 'é')\n";
    let cases: [(Vec<u8>, &[u8]); 3] = [
        (text.into(), "é233".as_bytes()),
        (utf16(text, u16::to_be_bytes), "é233".as_bytes()),
        (latin1(text), b"\xe9233"),
    ];
    for (bytes, expected) in cases {
        let scratch = Scratch::new();
        scratch.write("main.b", bytes);
        assert_eq!(output(&scratch, &["main.b"]), expected);
    }
}

#[test]
fn get_searches_in_order_and_ignores_case_last() {
    let scratch = Scratch::new();
    let main = "GET \"LIBHDR\"\nGET \"near\"\nGET \"exact\"\nGET \"SUB/CAFé\"\n\
                LET START() BE WRITEF(\"%N %N %N %N\", A, B, C, D)\n";
    scratch.write("my programs/main.b", main);
    let headers = [
        ("my programs/near.h", "MANIFEST $( A = 1 $)"),
        ("others/near", "MANIFEST $( A = 0 $)"),
        ("my programs/EXACT", "MANIFEST $( B = 0 $)"),
        ("others/exact", "MANIFEST $( B = 2 $)"),
        ("others/sub/café", "GET \"beside\"\nMANIFEST $( C = 3 $)"),
        ("others/sub/beside", "MANIFEST $( D = 4 $)"),
        ("others/libhdr.h", "another system's header"),
    ];
    for (path, text) in headers {
        scratch.write(path, text);
    }
    assert_eq!(output(&scratch, &["my programs/main.b", "-I", "others"]), b"1 2 3 4");
}

#[test]
fn a_header_beside_the_program_is_its_own() {
    let scratch = Scratch::new();
    scratch.write("LIBHDR", "GLOBAL $( START : 1; SAY : 76 $)");
    scratch.write("main.b", "GET \"libhdr\"\nLET START() BE SAY(\"%C*E\", '*E')\n");
    assert_eq!(output(&scratch, &["main.b"]), b"E");
}

#[test]
fn a_brace_in_an_included_file_makes_the_program_modern() {
    let scratch = Scratch::new();
    scratch.write("sizes.h", "MANIFEST { escape = '*e' }");
    scratch.write("main.b", "GET \"libhdr\"\nGET \"sizes\"\nLET start() BE writen(escape)\n");
    assert_eq!(output(&scratch, &["main.b"]), b"27");
}

#[test]
fn source_text_cannot_reach_the_terminal_or_break_the_json() {
    let scratch = Scratch::new();
    let name = "a\u{1b}[2J\"\n.b";
    scratch.write(name, "GET \"*x1b[31m*n\u{9b}\u{202e}\" \u{1b} // \u{7}\u{202e}\n");
    for format in ["human", "short", "json"] {
        let outcome = run(scratch.bcpl().args(["check", name, "--message-format", format]));
        let report = outcome.expect_status(1).stderr;
        let is_hazard = |c: char| c.is_control() && c != '\n' || c == '\u{202e}';
        assert!(report.contains("missing-file") && !report.contains(is_hazard), "{report:?}");
        for line in report.lines().filter(|_| format == "json") {
            let object: serde_json::Value = serde_json::from_str(line).expect("JSON");
            assert_eq!(object["file"], name);
        }
    }
}

#[test]
fn a_huge_line_is_shown_only_in_part() {
    let scratch = Scratch::new();
    let padding = "1 + ".repeat(10_000);
    scratch.write("main.b", format!("LET f() = {padding}missing + {padding}1"));
    let report = run(scratch.bcpl().args(["check", "main.b"])).expect_status(1).stderr;
    assert!(report.contains("main.b:1:40011") && report.len() < 1500, "{report}");
}

#[test]
fn long_lists_and_chains_have_no_limit() {
    const COUNT: usize = 5000;
    let numbered = |item: fn(usize) -> String| (0..COUNT).map(item).collect::<String>();
    let source = format!(
        "GET \"libhdr\"\n\
         LET sum(x) = {}0\n\
         LET all(x) = {}TRUE -> 1, 0\n\
         LET choice(x) = {}0\n\
         LET test(x) = VALOF {}RESULTIS 0\n\
         LET case(x) = VALOF SWITCHON x INTO {{ {}RESULTIS 7; DEFAULT: RESULTIS 0 }}\n\
         LET start() BE writef(\"%n %n %n %n %n\",\n\
         sum(2), all(1), choice(4999), test(4998), case(9))",
        "x + ".repeat(COUNT),
        "x & ".repeat(COUNT),
        numbered(|n| format!("x = {n} -> {n},\n")),
        numbered(|n| format!("TEST x = {n} RESULTIS {n} ELSE\n")),
        numbered(|n| format!("CASE {n}:\n")),
    );
    let scratch = Scratch::new();
    scratch.write("main.b", source);
    assert_eq!(output(&scratch, &["main.b"]), b"10000 1 4999 4998 7");
}

#[test]
fn nesting_works_up_to_its_limit_and_is_refused_beyond() {
    let shapes = [
        ("LET f(x) = ", "(", "x", ")"),
        ("LET f(x) = ", "-", "x", ""),
        ("LET f(x) = ", "", "x", "!x"),
        ("LET f(x) = ", "f(", "x", ")"),
        ("LET f(x) = ", "VALOF RESULTIS ", "x", ""),
        ("LET f(x) BE ", "{ LET y = x; ", "f(x)", "}"),
        ("LET f(x) BE ", "IF x DO ", "f(x)", ""),
        ("LET f(x) BE ", "", "f(x)", " REPEAT"),
        ("LET f(x) BE ", "{ LET g() BE ", "SKIP", "}"),
        ("LET f : ", "[", "x", "]"),
    ];
    for (head, open, middle, close) in shapes {
        let tail = if open == "[" { " => x" } else { "" };
        let source = |n| format!("{head}{}{middle}{}{tail}", open.repeat(n), close.repeat(n));
        check(source(1200)).expect_success();
        assert_refused(source(50_000), "nesting-too-deep");
    }
    let tall_in_two_ways = format!("){}", "!x".repeat(100)).repeat(100);
    assert_refused(
        format!("LET f(x) = {}x{tall_in_two_ways}", "(".repeat(100)),
        "nesting-too-deep",
    );
    assert_refused(format!("$$a := {}", "~".repeat(50_000)), "nesting-too-deep");
}

#[test]
fn get_nests_64_deep() {
    let scratch = Scratch::new();
    for level in 0..65 {
        scratch.write(format!("{level}.b"), format!("GET \"{}.b\"", level + 1));
    }
    scratch.write("65.b", "LET f() = 1");
    bcpl(&scratch, &["check", "1.b"]).expect_success();
    assert!(bcpl(&scratch, &["check", "0.b"]).expect_status(1).stderr.contains("64 deep"));
    assert_refused("GET \"main.b\"\nGET \"main.b\"\n", "get-too-deep");
}

#[test]
fn sizes_are_refused_just_beyond_their_limits() {
    type Source = fn(usize) -> String;
    let limits: [(Source, usize, &str); 3] = [
        (|n| format!("GLOBAL {{ g : {n} }}"), 65_535, "out-of-range"),
        (|n| format!("LET f() BE {{ LET v = VEC {n} }}"), 268_435_455, "out-of-range"),
        (|n| format!("LET f() = \"{}\"", "s".repeat(n)), 255, "string-too-long"),
    ];
    for (source, limit, code) in limits {
        check(source(limit)).expect_success();
        assert_refused(source(limit + 1), code);
    }
}

#[test]
fn files_that_are_not_source_are_refused_at_once() {
    let scratch = Scratch::new();
    let huge = std::fs::File::create(scratch.join("huge.b")).expect("a file");
    huge.set_len((64 << 20) + 1).expect("a sparse file");
    scratch.write("main.b", "GET \"huge.b\"");
    for name in ["huge.b", "main.b", "/dev/zero"] {
        let outcome = bcpl(&scratch, &["check", name]).expect_status(1);
        assert!(outcome.stderr.contains("at most 64 MiB"), "{outcome}");
    }
    assert_refused("/* never closed", "unclosed-comment");
    assert_refused([0; 5000], "stray-character");
    check("").expect_success();
}

#[test]
fn too_many_symbols_are_refused_under_a_cap_on_memory() {
    let scratch = Scratch::new();
    scratch.write("main.b", format!("LET f(x) BE {{ {} }}", "x:=x+1\n".repeat(1_600_000)));
    let script = "ulimit -v 600000 && exec \"$0\" check main.b";
    let outcome =
        run(scratch.command("sh").args(["-c", script]).arg(support::bcpl().get_program()));
    assert!(outcome.expect_status(1).stderr.contains("more than 8000000 symbols"));
}
