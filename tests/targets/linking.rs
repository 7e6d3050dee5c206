//! Links, libraries, and what is said when they fail.

use std::path::Path;

use crate::support::{Scratch, run};
use crate::{HELLO, MSP430, WASI, bcpl, hold, hold_error, with_program};

const CALLS_C: &str = "EXTERNAL { triple : \"int triple(int)\" }
LET start() BE writen(triple(14))";

pub fn compile_c(scratch: &Scratch, source: &str, options: &str, object: &str) {
    scratch.write("source.c", source);
    let mut clang = scratch.command(env!("BCPL_CLANG"));
    clang.args(options.split(' ')).args(["-c", "source.c", "-o"]).arg(scratch.join(object));
    run(&mut clang).expect_success();
}

#[test]
fn c_objects_link_on_every_kind_of_target() {
    let scratch = with_program(CALLS_C);
    for (target, triple) in [
        ("s390x-linux", "s390x-linux-gnu"),
        (WASI, "wasm32-wasip1"),
        ("microbit", "thumbv6m-none-eabi"),
        (MSP430, "msp430-none-elf"),
    ] {
        let source = "static volatile int factor = 3; int triple(int n) { return factor * n; }";
        compile_c(&scratch, source, &format!("--target={triple}"), "triple.o");
        let line = format!("run program.b triple.o -l m --target {target}");
        assert_eq!(bcpl(&scratch, &line).expect_success().text(), "42", "{target}");
    }
}

/// Each of these means something to a shell, a C compiler, a linker, mspdebug or QEMU.
#[test]
fn odd_paths_stay_paths() {
    let scratch = with_program(CALLS_C);
    let temporary = scratch.join("a b,c\"d'e$f;é\\g");
    std::fs::create_dir(&temporary).unwrap();
    for (target, options) in [("host", "-O1"), ("microbit", "--target=thumbv6m-none-eabi")] {
        compile_c(&scratch, "int triple(int n) { return 3 * n; }", options, "@x,y z.o");
        let mut command = scratch.bcpl();
        command.env("TMPDIR", &temporary).args(["run", "program.b", "@x,y z.o", "-L=-o,"]);
        assert_eq!(run(command.args(["--target", target])).expect_success().text(), "42");
    }
    let scratch = with_program(HELLO);
    for target in [WASI, MSP430, "aarch64-linux"] {
        let mut command = scratch.bcpl();
        command.env("TMPDIR", &temporary).args(["run", "program.b", "--target", target]);
        assert_eq!(run(&mut command).expect_success().text(), "Hello, world\n", "{target}");
    }
}

#[test]
fn executables_libraries_and_maps_are_the_same_from_any_folder() {
    for target in ["host", "riscv64-linux", WASI, "microbit"] {
        let [first, second] = [(); 2].map(|()| {
            let scratch =
                with_program("GLOBAL { twice : ug }\nLET twice(n) = 2 * n\nLET start() = twice(0)");
            bcpl(&scratch, &format!("build program.b --target {target} -o out --map map"))
                .expect_success();
            let library = format!("build program.b --target {target} --emit staticlib -o lib.a");
            bcpl(&scratch, &library).expect_success();
            ["out", "map", "lib.a"].map(|name| scratch.read(name))
        });
        assert!(first == second, "{target}");
    }
}

#[test]
fn a_library_with_narrow_cells_refuses_a_program_that_is_out_of_reach() {
    let scratch = with_program("GLOBAL { greet : ug }\nLET greet() BE writes(\"hello\")");
    compile_c(&scratch, "int greet(void); int main(void) { greet(); }", "-fPIE", "main.o");
    let link_and_run = |bits: u32, option: &str| {
        let line = format!("build program.b --cell-bits {bits} --emit staticlib -o lib.a");
        bcpl(&scratch, &line).expect_success();
        run(scratch.command("cc").args([option, "main.o", "lib.a", "-lm"])).expect_success();
        run(&mut scratch.command(scratch.join("a.out")))
    };
    assert_eq!(link_and_run(64, "-pie").expect_success().text(), "hello");
    assert_eq!(link_and_run(32, "-no-pie").expect_success().text(), "hello");
    hold("cells_out_of_reach", &link_and_run(32, "-pie").expect_status(70).stderr);
}

/// A `PATH` on which there is only this one program, which runs `script`.
fn path_with(scratch: &Scratch, name: &str, script: &str) -> std::path::PathBuf {
    let file = scratch.write(Path::new("bin").join(name), format!("#!/bin/sh\n{script}\n"));
    run(scratch.command("chmod").arg("+x").arg(file)).expect_success();
    scratch.join("bin")
}

#[test]
fn the_host_can_link_through_lld() {
    let scratch = with_program(HELLO);
    let clang = env!("BCPL_CLANG");
    let path = path_with(&scratch, "cc", &format!("exec '{clang}' -fuse-ld=lld \"$@\""));
    let outcome = run(scratch.bcpl().env("PATH", path).args(["run", "program.b"]));
    assert_eq!(outcome.expect_success().text(), "Hello, world\n");
}

#[test]
fn the_host_links_without_cc_and_explains_a_cc_without_its_library() {
    let scratch = with_program(HELLO);
    let (search, major) = (std::env::var("PATH").unwrap(), env!("BCPL_LLVM_MAJOR"));
    let attempt = |tool: &str, command: &str| {
        let path = path_with(&scratch, tool, &format!("PATH='{search}' exec {command} \"$@\""));
        run(scratch.bcpl().env("PATH", path).args(["run", "program.b"]))
    };
    let without_cc = attempt("ld.lld", &format!("ld.lld-{major}"));
    assert_eq!(without_cc.expect_success().text(), "Hello, world\n");
    let window = "GET \"libhdr\"\nLET start() BE sys(Sys_sdl, rdch())";
    scratch.write("program.b", window);
    let said = attempt("ld.lld", &format!("ld.lld-{major}")).expect_status(1).stderr;
    assert!(said.contains("graphics need `cc`"), "{said}");
    // When gcc cannot find a start-up file, it gives the linker the bare name.
    let said = attempt("cc", "cc -nostartfiles -Xlinker crti.o").expect_status(1).stderr;
    assert!(said.contains("install the package `libc6-dev`"), "{said}");
}

#[test]
fn a_missing_tool_is_named_with_its_package() {
    let scratch = with_program(HELLO);
    let major = env!("BCPL_LLVM_MAJOR");
    let attempt = |path: &Path, target: &str| {
        let mut command = scratch.bcpl();
        command.env("PATH", path).args(["run", "program.b", "--target", target]);
        let error = run(&mut command).expect_status(1).stderr;
        format!("{target}:\n{}", error.replace(&format!("-{major}"), "-N"))
    };
    let mut errors = attempt(scratch.path(), "host") + &attempt(scratch.path(), "microbit");
    let search = std::env::var("PATH").unwrap();
    for linker in ["ld.lld", "wasm-ld"] {
        path_with(&scratch, linker, &format!("PATH='{search}' exec {linker}-{major} \"$@\""));
    }
    for target in ["s390x-linux", WASI, "microbit", "riscv32-virt", MSP430] {
        errors += &attempt(&scratch.join("bin"), target);
    }
    hold("missing_tool", &errors);
}

#[test]
fn failed_links_are_explained() {
    let scratch = with_program(CALLS_C);
    hold_error("undefined_symbol", &scratch, "build program.b");
    hold_error(
        "undefined_symbol_without_c_library",
        &scratch,
        "build program.b --target wasm32-wasi",
    );
    hold_error("missing_library", &scratch, "build program.b -l absent");
    hold_error(
        "missing_library_on_a_board",
        &scratch,
        "build program.b -l absent --target microbit",
    );
    compile_c(&scratch, "int triple(int n) { return 3 * n; }", "--target=riscv32", "other.o");
    hold_error("link_failed", &scratch, "build program.b other.o --target microbit");
}

/// The handler supplies the input only after it has interrupted the wait for it several times.
#[test]
fn a_read_that_signals_interrupt_is_made_again() {
    let scratch = with_program(
        "EXTERNAL { pester : \"void pester(void)\" }
         LET start() BE { pester(); writen(readn()) }",
    );
    let source = r#"
        #include <signal.h>
        #include <unistd.h>
        static int ends[2], ticks;
        static void tick(int signal) { if (++ticks == 20) write(ends[1], "42\n", 3); }
        void pester(void) {
            pipe(ends), dup2(ends[0], 0);
            sigaction(SIGALRM, &(struct sigaction){.sa_handler = tick}, 0);
            ualarm(1000, 1000);
        }"#;
    compile_c(&scratch, source, "-O0", "pester.o");
    assert_eq!(bcpl(&scratch, "run program.b pester.o").expect_success().text(), "42");
}
