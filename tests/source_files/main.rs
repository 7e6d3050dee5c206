//! Source files as people save them, and where GET finds them.

mod limits;
#[path = "../support/mod.rs"]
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
fn source_text_cannot_break_the_llvm_ir() {
    let scratch = Scratch::new();
    let name = "a\"\n}; \\0A\u{1b}.b";
    let source = "SECTION \"*\"*n}\"\nGET \"libhdr\"\n\
                  LET start() BE writes(\"*\"*n} ; \\22 *x1b\")\n";
    scratch.write(name, source);
    let assembler = format!("llvm-as-{}", env!("BCPL_LLVM_MAJOR"));
    for level in ["-O0", "-O2"] {
        let arguments = ["build", name, level, "-g", "--emit", "llvm-ir", "-o", "out.ll"];
        bcpl(&scratch, &arguments).expect_success();
        assert!(!scratch.read("out.ll").contains(&0x1b));
        run(scratch.command(&assembler).arg("out.ll")).expect_success();
    }
    assert_eq!(output(&scratch, &["-g", name]), b"\"\n} ; \\22 \x1b");
}
