//! Programs for Windows, under Wine.

use std::path::Path;
use std::process::Command;

use crate::support::{Outcome, Scratch, project_path, run};
use crate::{HELLO, bcpl, output_on, run_on, with_program};

const WINDOWS: &str = "x86_64-windows";
const MINGW_HEADERS: &str = "/usr/share/mingw-w64/include";

const ECHO: &str = "LET start() BE FOR i = 1 TO opsys(os.argcount) DO
    writef(\"[%s]\", opsys(os.argument, i, getvec(255)))";
/// Words that a command line must quote or escape.
const AWKWARD: [&str; 7] = ["two words", "", "say \"hi\"", "end \\", "a\\\\\"b", "c:\\x\\", "%OS%"];

fn bracketed(words: &[&str]) -> String {
    words.iter().map(|word| format!("[{word}]")).collect()
}

#[track_caller]
fn compile_c(scratch: &Scratch, triple: &str, source: &str) {
    scratch.write("helper.c", source);
    let mut clang = scratch.command(env!("BCPL_CLANG"));
    run(clang.args(["-target", triple, "-O1", "-c", "helper.c"])).expect_success();
}

#[test]
fn an_executable_is_named_as_windows_expects_and_is_reproducible() {
    let scratch = with_program(HELLO);
    bcpl(&scratch, "build program.b --target x86_64-windows").expect_success();
    bcpl(&scratch, "build -c program.b --target x86_64-windows").expect_success();
    bcpl(&scratch, "build program.o --target x86_64-windows -o again.exe").expect_success();
    let bytes = scratch.read("program.exe");
    assert!(bytes.starts_with(b"MZ") && bytes == scratch.read("again.exe"));
}

#[test]
fn arguments_variables_and_files_in_any_script() {
    let scratch = with_program(&format!(
        "{}
         LET start() BE
         {{ LET name = opsys(os.environment, \"FILE\", getvec(255))
            LET stream = findoutput(name)
            echo()
            selectoutput(stream); writes(\"one\"); endwrite()
            selectoutput(findappend(name)); writes(\"two*n\"); endwrite()
            renamefile(name, opsys(os.argument, 1, getvec(255)))
            selectoutput(findoutput(\"**\"))
            writef(\" %n %n\", findinput(name), result2)
         }}",
        ECHO.replace("start", "echo")
    ));
    let words = [&["данные-文件-🙂.txt"], &AWKWARD[..]].concat();
    let mut command = scratch.bcpl();
    command.env("FILE", "αρχείο").args(["run", "program.b", "--target", WINDOWS, "--"]);
    let outcome = run(command.args(&words)).expect_success();
    assert_eq!((outcome.text(), &*outcome.stderr), (bracketed(&words) + " 0 2", ""));
    assert_eq!(scratch.read(words[0]), b"onetwo\n");
}

#[test]
fn commands_get_their_words_unchanged_and_the_shell_is_cmd() {
    let scratch = with_program(
        "LET start() BE
         { LET words, count = getvec(20), opsys(os.argcount)
           FOR i = 1 TO count DO words!(i - 1) := opsys(os.argument, i, getvec(255))
           writef(\" %n\", opsys(os.run, words, count))
           words!0 := \"absent\"; writef(\" %n\", opsys(os.run, words, 1))
           words!0 := \"./batch.bat\"; writef(\" %n\", opsys(os.run, words, 1))
           writef(\" %n\", sys(Sys_shellcom, \"echo a>made&& exit 3\"))
         }",
    );
    scratch.write("batch.bat", "exit 0");
    scratch.write("echo.b", format!("GET \"libhdr\"\n{ECHO}"));
    bcpl(&scratch, "build echo.b --target x86_64-windows").expect_success();
    let mut command = scratch.bcpl();
    command.args(["run", "program.b", "--target", WINDOWS, "--", "./echo"]).args(AWKWARD);
    assert_eq!(run(&mut command).expect_success().text(), bracketed(&AWKWARD) + " 0 -1 -1 3");
    assert_eq!(scratch.read("made"), b"a\r\n");
}

/// Runs the program on a terminal, which Wine shows it as a console, and types when it says `ready`.
fn on_a_console(source: &str, typed: &str) -> (Scratch, Outcome) {
    let scratch = with_program(source);
    let mut command = scratch.command(project_path("ci/python"));
    command.arg(project_path("tests/hosts/terminal.py")).args(["ready", typed]);
    command.arg(env!("CARGO_BIN_EXE_bcpl")).args(["run", "program.b", "--target", WINDOWS]);
    let outcome = run(&mut command);
    (scratch, outcome)
}

#[test]
fn the_console_reads_and_writes_any_script() {
    // Each byte is written alone, so the runtime must put characters together again.
    let source = "LET start() BE
        { LET line, length = getvec(100), 0
          writes(\"ready*n\")
          { line!length := binrdch(); length := length + 1 } REPEATUNTIL line!(length - 1) = '*n'
          writef(\"<%n:\", length)
          FOR i = 0 TO length - 2 DO { binwrch(line!i); deplete(cos) }
          writes(\">*n\")
        }";
    let text = on_a_console(source, "жé\r").1.expect_success().text();
    assert!(text.contains("<5:жé>"), "{text:?}");
}

#[test]
fn control_c_flushes_the_output() {
    let source = "LET start() BE
        { LET console = output()
          selectoutput(findoutput(\"log\")); writes(\"kept\")
          selectoutput(console); writes(\"ready*n\")
          delay(10) REPEAT
        }";
    let (scratch, outcome) = on_a_console(source, "\x03");
    assert!(!outcome.status.success());
    // The program may still be flushing, after `bcpl run` has gone.
    let is_saved = |_| {
        std::thread::sleep(std::time::Duration::from_millis(50));
        scratch.read("log") == b"kept"
    };
    assert!((0..600).any(is_saved));
}

#[test]
fn the_store_is_large_and_can_be_read_into_untouched() {
    let source = "LET start() BE
        { LET v = getvec(200_000_000)
          LET far = v + 100_000_000
          v!200_000_000 := 7
          writef(\"%n %n \", v!200_000_000, v!50_000_000)
          writef(\"%n %c\", read(0, far, 0, 9), far%2)
        }";
    let source =
        format!("EXTERNAL {{ read : \"word bcpl_read(word, pointer, word, word)\" }}\n{source}");
    for width in ["--cell-bits=32", "--cell-bits=64"] {
        assert_eq!(run_on(WINDOWS, &source, &[width], b"abc").text(), "7 0 3 c", "{width}");
    }
}

#[test]
fn coroutines_are_many_and_their_overflow_is_reported() {
    let crowd = "LET count(step) BE cowait(step) REPEAT
        LET start() BE
        { LET all, sum = getvec(1000), 0
          FOR round = 1 TO 2 DO
          { FOR i = 1 TO 1000 DO { all!i := createco(count, 300); callco(all!i, i) }
            FOR i = 1 TO 1000 DO { sum := sum + callco(all!i, 0); deleteco(all!i) }
          }
          writen(sum)
        }";
    assert_eq!(output_on(WINDOWS, crowd), "1001000");
    let dive = "LET dive(n) = dive(n + 1) * 3 + dive(n + rdch())
        LET start() BE { writes(\"before\"); callco(createco(dive, 100), 1) }";
    let outcome = run_on(WINDOWS, dive, &[], b"").expect_status(70);
    assert_eq!((&*outcome.text(), &*outcome.stderr), ("before", "bcpl: fault: stack overflow\n"));
}

#[test]
fn a_wild_address_is_reported_with_a_backtrace() {
    let source = "LET poke(cell) BE !cell := 1\nLET start() BE poke(rdch() + 6)";
    let said = run_on(WINDOWS, source, &["-g"], b"").expect_status(70).stderr;
    assert!(said.starts_with("bcpl: fault: wild address: byte 0x28"), "{said}");
    assert!(said.contains("\n    in poke at"), "{said}");
}

#[test]
fn c_objects_of_either_abi_link_with_constructors_and_the_c_library() {
    let source = "int puts(const char *);
        static int base;
        __attribute__((constructor)) static void prepare(void) { base = puts(\"C\") >= 0 ? 40 : 0; }
        double scale(double x, int n) {
            volatile char large[50000];
            large[n] = 2;
            return base + x * large[n];
        }";
    for triple in ["x86_64-pc-windows-gnu", "x86_64-pc-windows-msvc"] {
        let scratch = with_program(
            "EXTERNAL { scale : \"double scale(double, int)\" }
             LET start() BE stop(FIX scale(1.0, 3))",
        );
        compile_c(&scratch, triple, source);
        let outcome = bcpl(&scratch, "run program.b helper.o --target x86_64-windows");
        assert_eq!(outcome.expect_status(42).text(), "C\r\n", "{triple}");
        let missing = bcpl(&scratch, "build program.b --target x86_64-windows").expect_status(1);
        assert!(missing.stderr.contains("nothing defines the symbol `scale`"), "{missing}");
    }
}

#[test]
fn c_that_uses_the_real_headers_needs_no_other_library() {
    let scratch = with_program("EXTERNAL { tour : \"int tour(int)\" }\nLET start() = tour(2)");
    // MinGW's headers call different functions for the older C library and for the newer.
    for library in ["-D__MSVCRT_VERSION__=0x700", "-D_UCRT"] {
        let mut clang = scratch.command(env!("BCPL_CLANG"));
        clang.args(["--target=x86_64-pc-windows-gnu", "-isystem", MINGW_HEADERS, library, "-c"]);
        run(clang.arg(project_path("tests/hosts/standard_c.c"))).expect_success();
        let outcome = bcpl(&scratch, "run program.b standard_c.o --target x86_64-windows");
        assert_eq!(
            outcome.expect_status(42).text().replace('\r', ""),
            "11 [2 trunc] L 1\nbclp!lp\n2 12345678901 5.000000e-01 1000\n4 1 0.909 3\n1\n\
             1970-01-03 1\ngoodbye\n",
            "{library}"
        );
    }
}

#[test]
fn a_c_object_may_have_its_own_function_of_the_printf_family() {
    let scratch = with_program(
        "EXTERNAL { print : \"int printf(pointer, ..., int)\"; own : \"int sprintf(void)\" }
         LET start() BE print(tocstring(\"%d\", getvec(9)), own())",
    );
    compile_c(&scratch, "x86_64-pc-windows-gnu", "int sprintf(void) { return 7; }");
    let outcome = bcpl(&scratch, "run program.b helper.o --target x86_64-windows");
    assert_eq!(outcome.expect_success().text(), "7");
}

#[test]
fn an_object_for_another_system_is_refused() {
    let scratch = with_program("EXTERNAL { same : \"same\" }\nLET start() = same(0)");
    for (triple, target, system) in [
        ("x86_64-pc-windows-gnu", "host", "Windows"),
        ("x86_64-linux-gnu", WINDOWS, "an ELF system"),
        ("x86_64-linux-gnu", "x86_64-macos", "an ELF system"),
        ("x86_64-apple-macosx11.0.0", "aarch64-macos", "macOS on x86-64"),
    ] {
        compile_c(&scratch, triple, "long long same(long long n) { return n; }");
        let mut archiver = scratch.command(format!("llvm-ar-{}", env!("BCPL_LLVM_MAJOR")));
        run(archiver.args(["r", "helper.a", "helper.o"])).expect_success();
        for file in ["helper.o", "helper.a"] {
            let line = format!("build program.b {file} --target {target} --message-format short");
            let said = bcpl(&scratch, &line).expect_status(1).stderr;
            assert!(said.contains(&format!("`{file}` was compiled for {system},")), "{said}");
        }
    }
}

#[test]
fn output_is_saved_when_c_exits() {
    let source = "EXTERNAL { leave : \"void exit(int)\" }\nLET start() BE { wrch('a'); leave(5) }";
    assert_eq!(run_on(WINDOWS, source, &[], b"").expect_status(5).text(), "a");
}

/// Any wrong constant, layout or prototype in `kernel32.h` would change the code.
#[test]
fn the_runtime_compiles_alike_with_the_real_headers() {
    let object = |source: &Path, options: &[&str]| {
        let mut clang = Command::new(env!("BCPL_CLANG"));
        clang.current_dir(project_path("runtime-c")).arg(source).args(options);
        clang.args("--target=x86_64-pc-windows-gnu -ffreestanding -nostdlibinc".split(' '));
        let flags =
            "-I. -O1 -mno-incremental-linker-compatible -fno-strict-aliasing -Wall -Werror -c -o -";
        run(clang.args(flags.split(' '))).expect_success().stdout
    };
    let mut count = 0;
    for folder in ["runtime-c/os/windows", "runtime-c/os/windows/entry"] {
        for entry in std::fs::read_dir(project_path(folder)).unwrap() {
            let path = entry.unwrap().path();
            if path.extension().is_some_and(|extension| extension == "c") {
                let real = object(&path, &["-DBCPL_SYSTEM_HEADERS", "-isystem", MINGW_HEADERS]);
                assert!(object(&path, &[]) == real, "{}", path.display());
                count += 1;
            }
        }
    }
    assert!(count > 10);
}

/// The longest line that is accepted must reach the program whole, since Wine gives no reason.
#[test]
fn a_command_line_that_is_too_long_is_refused() {
    let scratch = with_program("LET start() BE writen(opsys(os.argcount))");
    let padded = |length: usize| {
        let mut command = scratch.bcpl();
        command.args(["run", "program.b", "--target", WINDOWS, "--", "🙂"]).args(AWKWARD);
        run(command.arg("x".repeat(length)))
    };
    let refusal = padded(40_000).expect_status(1).stderr;
    let length: usize = refusal.split(' ').find_map(|word| word.parse().ok()).expect("a length");
    let longest = 40_000 - (length - 32_766);
    assert_eq!(padded(longest).expect_success().text(), "9");
    assert!(padded(longest + 1).expect_status(1).stderr.contains("[cannot-run]"));
}

/// A stand-in for Wine shows its own settings. `setarch` gives those that are wanted, or fails in a
/// container that forbids them.
#[test]
fn wine_starts_with_its_heap_at_a_fixed_address() {
    let scratch = with_program(HELLO);
    let wine = scratch.write_script("wine64", "cat /proc/self/personality");
    std::fs::copy(&wine, scratch.join("wineserver")).unwrap();
    let path = format!("{}:{}", scratch.path().display(), std::env::var("PATH").unwrap());
    let mut command = scratch.bcpl();
    command.env("PATH", path).env("BCPL_WINEPREFIX", scratch.join("prefix"));
    let shown = run(command.args(["run", "program.b", "--target", WINDOWS])).expect_success();
    let wanted = run(scratch.command("sh").args(["-c", "setarch -R ./wine64 || ./wine64"]));
    assert_eq!(shown.text(), wanted.expect_success().text());
}
