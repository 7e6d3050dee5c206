//! The boards that people own: their images, and what their emulated hardware does.

use crate::support::{Scratch, project_path, run};
use crate::{HELLO, bcpl, board_file, hold_error, output_on, run_on, with_program};

const BLINK: &str = "examples/boards/blink.b";
const STM32F4: &str = "qemu-system-arm -M netduinoplus2";
const FE310: &str = "qemu-system-riscv32 -M sifive_e";

/// Runs a program under one of the emulators for Node. Gives its output, and the time in
/// microseconds and the text of each event.
fn events(program: &str, board: &str, emulator: &str) -> (String, Vec<(u32, String)>) {
    let scratch = Scratch::new();
    let file = format!("version = 2\ninherits = '{board}'\nemulator = ['{emulator}', '--trace']");
    scratch.write("traced.toml", file);
    let mut command = scratch.bcpl();
    command.arg("run").arg(project_path(program)).args(["--target", "traced.toml"]);
    let outcome = run(&mut command).expect_success();
    let event = |line: &str| {
        let (time, text) = line.split_once(" us: ").unwrap_or_else(|| panic!("{line}"));
        (time.parse().unwrap(), text.to_owned())
    };
    (outcome.text(), outcome.stderr.lines().map(event).collect())
}

/// Runs a program under QEMU. Gives its output, and what QEMU logged.
pub fn qemu_log(program: &str, board: &str, qemu: &str, logging: &str) -> (String, String) {
    let scratch = Scratch::new();
    let mut build = scratch.bcpl();
    build.arg("build").arg(project_path(program));
    run(build.args(["--target", board, "--deny", "warnings", "-o", "program"])).expect_success();
    let line = format!(
        "{qemu} -nic none -display none -monitor none -serial stdio -semihosting -kernel program \
         -D log {logging}"
    );
    let (program, arguments) = line.split_once(' ').unwrap();
    let outcome = run(scratch.command(program).args(arguments.split(' '))).expect_success();
    (outcome.text(), String::from_utf8(scratch.read("log")).unwrap())
}

fn image(source: &str, board: &str, name: &str) -> Vec<u8> {
    let scratch = with_program(source);
    bcpl(&scratch, &format!("build program.b --target {board} -o {name}")).expect_success();
    scratch.read(name)
}

fn words(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
}

#[test]
fn one_blink_builds_for_every_board_with_an_led() {
    let scratch = Scratch::new();
    for board in "microbit microbit-v2 pico pico2 uno bluepill stm32f4-discovery hifive1".split(' ')
    {
        let mut build = scratch.bcpl();
        build.arg("build").arg(project_path(BLINK)).args(["--target", board, "-o", "blink.hex"]);
        assert_eq!(run(&mut build).expect_success().stderr, "", "{board}");
    }
    let scratch = with_program("LET start() BE setled(TRUE)");
    hold_error("no_led", &scratch, "build program.b --target riscv32-virt");
}

#[test]
fn the_pico_and_the_uno_blink_in_time() {
    for (board, emulator, pin) in [("pico", "rp2040js", "GP25"), ("uno", "avr8js", "PB5")] {
        let (_, mut changes) = events(BLINK, board, emulator);
        changes.retain(|(_, text)| text.starts_with("pin"));
        let levels: Vec<_> = changes.iter().map(|(_, text)| text.clone()).collect();
        let expected: Vec<_> = (1..=10).map(|n| format!("pin {pin} {}", n % 2)).collect();
        assert_eq!(levels, expected);
        let is_on_time = |pair: &[(u32, _)]| (100_000..100_600).contains(&(pair[1].0 - pair[0].0));
        assert!(changes.windows(2).all(is_on_time), "{board}: {changes:?}");
    }
}

/// QEMU has no model of the STM32F4's ports, and logs what is written to them.
#[test]
fn the_discovery_and_the_hifive_blink() {
    let (_, log) = qemu_log(BLINK, "stm32f4-discovery", STM32F4, "-d unimp");
    let writes =
        log.lines().filter_map(|line| line.strip_prefix("GPIOD: unimplemented device write"));
    let writes: Vec<_> =
        writes.filter_map(|rest| rest.split_once("offset ")).map(|it| it.1).collect();
    let blinks = ["0x018, value 0x00001000)", "0x018, value 0x10000000)"].repeat(5);
    assert_eq!(writes, [vec!["0x000, value 0x01000000)"], blinks].concat());

    let (_, log) = qemu_log(BLINK, "hifive1", FE310, "-trace sifive_gpio_write");
    let writes: Vec<_> =
        log.lines().filter_map(|line| line.split_once("offset ")).map(|it| it.1).collect();
    let blinks = ["0xc value 0x0", "0xc value 0x80000"].repeat(5);
    assert!(writes.ends_with(&[vec!["0x8 value 0x80000"], blinks].concat()), "{log}");
}

#[test]
fn each_takes_ten_timer_interrupts() {
    let program = |name| format!("tests/boards/ticks/{name}.b");
    for (board, emulator, number) in [("pico", "rp2040js", 16), ("uno", "avr8js", 7)] {
        let (output, taken) = events(&program(board), board, emulator);
        assert_eq!(output, "10 ticks\n");
        assert!(taken.iter().all(|(_, text)| *text == format!("interrupt {number}")), "{taken:?}");
        let is_on_time = |pair: &[(u32, _)]| (990..1020).contains(&(pair[1].0 - pair[0].0));
        assert!(taken.len() == 10 && taken.windows(2).all(is_on_time), "{board}: {taken:?}");
    }
    let nvic = "-trace nvic_acknowledge_irq";
    for (name, board, qemu, logging, event) in [
        ("systick", "stm32f4-discovery", STM32F4, nvic, "IRQ: 15 now active"),
        ("nrf", "microbit", "qemu-system-arm -M microbit", nvic, "IRQ: 25 now active"),
        ("riscv", "hifive1", FE310, "-d int", "m_timer"),
    ] {
        // Time is counted in instructions, so that a loaded machine cannot bunch the interrupts.
        let (output, log) = qemu_log(&program(name), board, qemu, &format!("-icount 0 {logging}"));
        assert_eq!((&*output, log.matches(event).count()), ("10 ticks\n", 10), "{board}: {log}");
    }
}

/// A millisecond is 15.6 of the Uno's ticks. Its timer 2 measures each delay in units of 8 us.
#[test]
fn a_short_delay_is_never_short_and_never_long() {
    let source = "LET start() BE FOR phase = 0 TO 15 DO
        { poke8(#xB1, 5); poke8(#xB2, 0)
          UNTIL peek8(#xB2) > phase LOOP
          poke8(#xB2, 0); delay(1)
          wrch(125 <= peek8(#xB2) <= 165 -> '.', '!')
        }";
    assert_eq!(output_on("uno", source), ".".repeat(16));
}

/// The Uno's counter wraps after 4.2 seconds, and the program sleeps through that.
#[test]
fn the_uno_keeps_time_without_being_asked() {
    let source = "LET start() BE { FOR half = 1 TO 5 DO waitforinterrupt(); writen(time() / 100) }";
    assert_eq!(output_on("uno", source), "104");
}

#[test]
fn the_pico_starts_with_its_second_stage_and_crc() {
    let flash = image(HELLO, "pico", "a.bin");
    let crc = flash[..252].iter().fold(u32::MAX, |crc, &byte| {
        let step = |crc: u32, _| crc << 1 ^ if crc >> 31 == 1 { 0x04C1_1DB7 } else { 0 };
        (0..8).fold(crc ^ u32::from(byte) << 24, step)
    });
    let flash_words = words(&flash);
    assert_eq!(flash_words[63], crc);
    // The serial interface, its two settings, the vector table and VTOR
    for constant in [0x1800_0000, 0x001F_0300, 0x0300_0218, 0x1000_0100, 0xE000_ED08] {
        assert!(flash_words[..63].contains(&constant), "{constant:#x}");
    }
    assert!((0x2000_0001..=0x2004_2000).contains(&flash_words[64]), "the stack pointer");
    assert_eq!(flash_words[65] & 0xFFFF_0001, 0x1000_0001, "reset");

    let scratch = with_program(HELLO);
    scratch.write("bare.toml", "version = 2\ninherits = 'pico'\nboot = {}");
    let refusal = bcpl(&scratch, "run program.b --target bare.toml").expect_status(1);
    assert!(refusal.stderr.contains("the boot ROM would reject this image"), "{refusal}");
}

#[test]
fn the_pico_2_has_its_image_definition_after_the_vectors() {
    const BLOCK: [u32; 5] = [0xFFFF_DED3, 0x1021_0142, 0x0000_01FF, 0, 0xAB12_3579];
    for (source, vectors) in [(HELLO, 4), ("LET start() BE sethandler(16, start)", 16 + 52)] {
        let flash = words(&image(source, "pico2", "a.bin"));
        assert!((0x2000_0001..=0x2008_2000).contains(&flash[0]), "the stack pointer");
        assert!(flash[1..vectors].iter().all(|vector| vector & 0xFFFF_0001 == 0x1000_0001));
        assert_eq!(flash[vectors..][..5], BLOCK);
    }
}

/// The first micro:bit's chip has no family in the UF2 format's list.
#[test]
fn each_uf2_block_names_its_chip() {
    for (board, flags, family, origin) in [
        ("pico", 0x2000, 0xE48B_FF56, 0x1000_0000),
        ("pico2", 0x2000, 0xE48B_FF59, 0x1000_0000),
        ("microbit-v2", 0x2000, 0x621E_937A, 0),
        ("microbit", 0, 0, 0),
    ] {
        for (number, block) in (0..).zip(words(&image(HELLO, board, "a.uf2")).chunks(128)) {
            assert_eq!(
                [block[2], block[3], block[7]],
                [flags, origin + 256 * number, family],
                "{board}"
            );
        }
    }
}

#[test]
fn a_boot_header_comes_before_aligned_vectors() {
    let handles = "LET start() BE sethandler(16, start)";
    for source in [handles, HELLO] {
        let scratch = with_program(source);
        scratch.write("board.toml", "version = 2\ninherits = 'bluepill'\nboot.header = [7, 8]");
        bcpl(&scratch, "build program.b --target board.toml -o a.bin").expect_success();
        let flash = words(&scratch.read("a.bin"));
        assert_eq!((&flash[..3], flash[64] >> 16), (&[7, 8, u32::MAX][..], 0x2000));
    }

    let scratch = with_program(handles);
    scratch.write("board.toml", "version = 2\ninherits = 'bluepill'\nflash.origin = 0x08000080");
    hold_error("unaligned_vectors", &scratch, "build program.b --target board.toml");
}

#[test]
fn a_status_that_shares_the_data_register_loses_no_byte() {
    let source = "LET start() BE
        { LET ch = sys(Sys_pollsardch)
          IF ch = endstreamch BREAK
          UNLESS ch = pollingch DO writef(\"[%c%c]\", ch, rdch())
        } REPEAT";
    for board in [&board_file("version-1-sifive.toml"), "hifive1"] {
        assert_eq!(run_on(board, source, &[], b"abcdef").text(), "[ab][cd][ef]", "{board}");
    }
}

/// Each of these boards' first stack is too small for the recursion.
#[test]
fn the_stacks_take_what_the_heap_cannot_use() {
    let program = |prologue| {
        format!(
            "LET dive(n, v) = VALOF {{ LET w = VEC 3; w!(n & 3) := v; RESULTIS n -> dive(n - 1, w) + 1, 0 }}
             LET start() BE {{ {prologue}; writen(dive(250 + rdch(), 0)) }}"
        )
    };
    for board in ["microbit", "hifive1"] {
        assert_eq!(output_on(board, &program("newline()")), "\n249");
        assert!(run_on(board, &program("getvec(1)"), &[], b"").text().contains("stack overflow"));
    }
    let scratch = with_program(&program("newline()"));
    scratch.write(
        "fixed.toml",
        "version = 1\ninherits = 'microbit'\nstack = 1024\nvector-stack = 512",
    );
    let report = bcpl(&scratch, "build program.b --target fixed.toml --size").text();
    assert!(report.contains("stack 1024, vector stack 512;"), "{report}");
}

#[test]
fn an_msp430_keeps_code_off_its_signatures() {
    let script = bcpl(&Scratch::new(), "targets --linker-script msp430-sim").text();
    assert!(script.contains(&format!("ORIGIN = 0x6000, LENGTH = {}", 0xFF80 - 0x6000)), "{script}");
}

/// Copying the table takes longer than the watchdog allows.
#[test]
fn an_msp430_stops_its_watchdog_before_it_copies_data() {
    let table = vec!["1"; 3000].join(",\n");
    let scratch = with_program(&format!(
        "LET start() BE {{ LET t = TABLE {table}; t!(rdch() + 1) := 2; writen(t!2999) }}"
    ));
    let search = std::env::var("PATH").unwrap();
    let wrapper = scratch.write(
        "bin/mspdebug",
        format!("#!/bin/sh\nPATH='{search}' exec mspdebug -q -C watchdog.rc sim\n"),
    );
    run(scratch.command("chmod").arg("+x").arg(wrapper)).expect_success();
    scratch.write("watchdog.rc", "simio add wdt w\n");
    let setup = "setup = [{ address = 0x0120, value = 0x5A80 }]\nemulator = ['bin/mspdebug']";
    scratch.write("board.toml", format!("version = 1\ninherits = 'msp430-sim'\n{setup}"));
    assert_eq!(bcpl(&scratch, "run program.b --target board.toml").expect_success().text(), "1");
}

#[test]
fn a_missing_timer_or_systick_is_reported() {
    let short = ["--message-format=short"];
    let board = board_file("version-1-discovery.toml");
    let said = run_on(&board, "LET start() BE { delay(5000); writen(time()) }", &short, b"").stderr;
    assert!(said.contains("has no timer, so `delay` returns at once"), "{said}");
    assert!(said.contains("has no timer, so `time` is always 0"), "{said}");
    let said = run_on("microbit", "LET start() BE sethandler(15, start)", &short, b"").stderr;
    assert!(said.contains("never runs handler 15: the chip has no SysTick"), "{said}");
}

#[test]
fn a_missing_emulator_says_how_to_get_it() {
    let scratch = with_program(HELLO);
    let search = std::env::var("PATH").unwrap();
    let linker = format!("PATH='{search}' exec ld.lld-{} \"$@\"", env!("BCPL_LLVM_MAJOR"));
    for (name, script) in [("ld.lld", &*linker), ("node", "exit 1")] {
        let file = scratch.write(format!("bin/{name}"), format!("#!/bin/sh\n{script}\n"));
        run(scratch.command("chmod").arg("+x").arg(file)).expect_success();
    }
    for (board, package) in [("pico", "rp2040js@1.4.3"), ("uno", "avr8js@0.21.1")] {
        let mut command = scratch.bcpl();
        command.env("PATH", scratch.join("bin")).env_remove("NODE_PATH");
        let said =
            run(command.args(["run", "program.b", "--target", board])).expect_status(1).stderr;
        assert!(said.contains(&format!("npm install --global {package}")), "{said}");
        assert!(std::fs::read_to_string(project_path("ci/install")).unwrap().contains(package));
    }
}
