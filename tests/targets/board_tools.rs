//! `bcpl flash`, `bcpl svd`, `--size` and `--silent-faults`.

use crate::support::{Scratch, project_path, run};
use crate::{HELLO, MSP430, bcpl, hold, hold_error, run_on, with_program};

/// A program that prints nothing.
const BLINK: &str = "LET start() BE
    { poke32(#x50000518, #x2010)
      { poke32(#x50000508, #x2000); FOR i = 1 TO 100000 DO peek32(#x50000510)
        poke32(#x5000050C, #x2000); FOR i = 1 TO 100000 DO peek32(#x50000510)
      } REPEAT
    }";

#[test]
fn flash_copies_the_boards_kind_of_image_to_its_drive() {
    let scratch = with_program(HELLO);
    scratch.write("drive/INFO.TXT", "");
    for (board, format) in [("pico", "uf2"), ("microbit", "hex"), ("stm32f4-discovery", "bin")] {
        let said =
            bcpl(&scratch, &format!("flash program.b --target {board} --drive drive")).text();
        bcpl(&scratch, &format!("build program.b --target {board} -o a.{format}")).expect_success();
        let image = scratch.read(format!("a.{format}"));
        assert!(scratch.read(format!("drive/program.{format}")) == image, "{board}");
        assert_eq!(said, format!("Copied {} bytes to drive/program.{format}\n", image.len()));
    }
    scratch.write(
        "mine.toml",
        "version = 2\ninherits = 'pico'\nflashing = { drive = './drive', format = 'elf' }",
    );
    bcpl(&scratch, "flash program.b --target mine.toml").expect_success();
    assert!(scratch.read("drive/program.elf").starts_with(b"\x7fELF"));
}

#[test]
fn flash_runs_the_boards_command() {
    let scratch = with_program(HELLO);
    let script = "#!/bin/sh\nfor last; do :; done\nfile=${last#flash:w:}\ncp \"${file%:i}\" got.hex\n\
                  echo \"$7 $8\"\nexit \"$STATUS\"\n";
    run(scratch.command("chmod").arg("+x").arg(scratch.write("bin/avrdude", script)))
        .expect_success();
    let path = format!("{}:{}", scratch.join("bin").display(), std::env::var("PATH").unwrap());
    let flash = |status: &str, more: &[&str]| {
        let mut command = scratch.bcpl();
        command.env("PATH", &path).env("STATUS", status);
        run(command.args(["flash", "program.b", "--target", "uno"]).args(more))
    };
    assert!(flash("0", &[]).expect_success().text().starts_with("-P /dev/ttyACM0\n"));
    assert!(flash("0", &["--port", "a {image}"]).text().starts_with("-P a {image}\n"));
    bcpl(&scratch, "build program.b --target uno -o a.hex").expect_success();
    assert!(scratch.read("got.hex") == scratch.read("a.hex"));
    assert!(flash("3", &[]).expect_status(1).stderr.contains("failed, with exit status: 3"));
}

#[test]
fn flash_says_what_it_lacks() {
    let scratch = with_program(HELLO);
    let with =
        |table| format!("version = 2\ninherits = 'pico'\nflashing = {{ format = 'hex', {table} }}");
    scratch.write("unplugged.toml", with("drive = 'NO-SUCH-LABEL'"));
    scratch.write("no-tool.toml", with("command = ['no-such-tool']"));
    scratch.write("no-port.toml", with("command = ['true', '{port}']"));
    let mut report = String::new();
    for options in [
        "host",
        "mps2-an385",
        "unplugged.toml",
        "no-tool.toml",
        "no-port.toml",
        "pico --drive absent",
    ] {
        let line = format!("flash program.b --target {options}");
        report += &format!("$ bcpl {line}\n{}", bcpl(&scratch, &line).expect_status(1).stderr);
    }
    hold("cannot_flash", &report);
}

#[test]
fn a_header_from_an_svd_file_drives_the_chip() {
    let scratch = with_program(
        "GET \"chip.h\"
         LET tick(n) BE writef(\" %n\", n)
         LET start() BE
         { LET value = 0
           FPGA.LED.USER1 OF @value := FPGA.LED.USER1.On
           poke32(FPGA.LED, value)
           writef(\"%n %x8\", peek32(FPGA.LED), TIMER1.CHANNEL1_COUNT)
           sethandler(irq.TIMER1, tick); poke32(#xE000E200, 1 << line.TIMER1); memorybarrier()
         }",
    );
    let svd = project_path("tests/boards/chip.svd");
    run(scratch.bcpl().arg("svd").arg(svd).args(["-o", "chip.h"])).expect_success();
    hold("svd_header", &String::from_utf8(scratch.read("chip.h")).unwrap());
    let outcome = bcpl(&scratch, "run program.b --target mps2-an385 --deny warnings");
    assert_eq!(outcome.expect_success().text(), "2 40001030 25");
}

#[test]
fn a_bad_svd_file_is_refused_and_leaves_the_old_header() {
    let good = std::fs::read_to_string(project_path("tests/boards/chip.svd")).unwrap();
    let scratch = Scratch::new();
    scratch.write("chip.h", "old");
    for (old, new, reason) in [
        ("</device>", "", "root node"),
        ("<baseAddress>0x40028000</baseAddress>", "", "baseAddress"),
        ("derivedFrom=\"TIMER0\"", "derivedFrom=\"TIMER1\"", "derives from itself"),
        ("derivedFrom=\"TIMER0\"", "derivedFrom=\"ABSENT\"", "ABSENT"),
        ("<dim>2</dim>", "<dim>4000000000</dim>", "more than"),
    ] {
        scratch.write("bad.svd", good.replace(old, new));
        let said = bcpl(&scratch, "svd bad.svd -o chip.h").expect_status(1).stderr;
        assert!(said.contains(reason) && scratch.read("chip.h") == b"old", "{said}");
    }
    hold_error("bad_svd_file", &scratch, "svd absent.svd");
}

#[test]
fn silent_faults_leave_a_small_image() {
    let scratch = with_program(BLINK);
    bcpl(&scratch, "build program.b --target mps2-an385 --silent-faults -o a.bin").expect_success();
    let bytes = scratch.read("a.bin").len();
    assert!(bytes <= 256, "{bytes} bytes");
    bcpl(&scratch, "build program.b --silent-faults").expect_status(2);
}

#[test]
fn a_silent_fault_stops_the_program_and_says_nothing() {
    let recursion = "LET dive(n) = dive(n + 1) * 3 + dive(n)";
    let faults =
        ["writen(1 / (rdch() + 1))", "dive(1)", "selectoutput(1)", "poke32(#x70000000, 1)"];
    for (board, count) in [("mps2-an385", 4), ("hifive1", 4), ("uno", 3)] {
        for fault in &faults[..count] {
            let source = format!("{recursion}\nLET start() BE {{ wrch('a'); {fault}; wrch('b') }}");
            let outcome = run_on(board, &source, &["--silent-faults", "-g"], b"");
            assert_eq!(
                (&*outcome.text(), outcome.status.code()),
                ("a", Some(70)),
                "{board}: {fault}"
            );
        }
    }
}

/// The rest of the line that starts with `label`.
fn line<'a>(report: &'a str, label: &str) -> &'a str {
    report.lines().find_map(|line| line.strip_prefix(label)).unwrap_or_else(|| panic!("{report}"))
}

/// The program paints its stack, goes to its deepest through a value, and counts the bytes that
/// have changed. The figure must cover those, without much to spare.
#[test]
fn the_deepest_stack_is_what_a_run_uses() {
    let source = |ram: u32| {
        format!(
            "STATIC {{ next }}
             LET shallow(n) = n
             LET deep(n) = VALOF
             {{ LET v = VEC 15
                FOR i = 0 TO 15 DO v!i := rdch()
                RESULTIS muldiv(v!(n & 15), n, 3) + v!(rdch() & 15)
             }}
             LET start() BE
             {{ LET low = #x{ram:X}
                FOR i = 0 TO 959 DO poke8(low + i, #x5A)
                next := rdch() < 0 -> deep, shallow
                next(next(5))
                WHILE peek8(low) = #x5A DO low := low + 1
                writen(#x{ram:X} + 1024 - low)
             }}"
        )
    };
    for (board, ram) in [
        ("mps2-an385", 0x2000_0000),
        ("microbit", 0x2000_0000),
        ("hifive1", 0x8000_0000),
        (MSP430, 0x200),
        ("uno", 0x100),
    ] {
        let scratch = with_program(&source(ram));
        scratch.write("board.toml", format!("version = 1\ninherits = '{board}'\nstack = 1024"));
        let outcome = bcpl(&scratch, "run program.b --target board.toml --size").expect_success();
        let deepest = line(&outcome.stderr, "deepest stack: ");
        let figure: u32 = deepest.split(' ').next().unwrap().parse().expect(deepest);
        let used: u32 = outcome.text().parse().unwrap();
        assert!((used..used + 48).contains(&figure), "{board} used {used}: {outcome}");
    }
}

#[test]
fn size_names_recursion_handlers_and_the_largest_procedure() {
    let scratch = with_program(
        "STATIC { ticks }
         LET tick() BE ticks := ticks + 1
         LET tree(n) = n < 2 -> ticks, tree(n - 1) * tree(n - 2)
         LET start() BE { sethandler(7, tick); sethandler(11, tick); writen(tree(rdch())) }",
    );
    for board in ["pico", "hifive1", "uno"] {
        let report = bcpl(&scratch, &format!("build program.b --target {board} --size")).text();
        assert_eq!(line(&report, "deepest stack: "), "unknown: tree may be recursive");
        assert!(line(&report, "deepest interrupt: ").contains(" bytes: "), "{report}");
        let (_, largest) = report.split_once("largest procedures, in bytes:\n").unwrap();
        let sizes: Vec<u32> = largest.lines().map(|it| it[..7].trim().parse().unwrap()).collect();
        assert!(sizes.len() == 10 && sizes.is_sorted_by(|a, b| a >= b), "{report}");
    }
}
