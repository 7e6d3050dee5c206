//! How handlers are entered, and the cells that they share with the program or with a device.

use crate::real_boards::qemu_log;
use crate::{bcpl, output_on, run_on, with_program};

const SYSTICK: &str = "poke32(#xE000E014, 9000); poke32(#xE000E010, 5)";
/// Makes interrupt line 0 of a Cortex-M pending.
const RAISE: &str = "{ poke32(#xE000E200, 1); memorybarrier() }";

/// The optimised LLVM IR of a program's own procedures, on a Cortex-M3.
pub fn llvm_ir(source: &str, options: &str) -> String {
    let line = format!("build program.b --target mps2-an385 --emit llvm-ir -o - {options}");
    bcpl(&with_program(source), line.trim_end()).expect_success().text()
}

/// The body of one function in LLVM IR.
fn function<'a>(ir: &'a str, name: &str) -> &'a str {
    let defines = |text: &&str| text.lines().next().unwrap().contains(&format!("@{name}("));
    let found = ir.split("\ndefine ").skip(1).find(defines).unwrap_or_else(|| panic!("{ir}"));
    found.split("\n}").next().unwrap()
}

/// The handler's first act is a write to a device, which QEMU logs among the instructions.
#[test]
fn a_handler_that_is_set_once_starts_within_five_instructions() {
    let logging =
        "-singlestep -d exec,nochain -trace nvic_acknowledge_irq -trace mps2_fpgaio_write";
    let program = "tests/boards/ticks/at-once.b";
    let (_, log) = qemu_log(program, "mps2-an385", "qemu-system-arm -M mps2-an385", logging);
    let (_, taken) = log.split_once("now active").unwrap();
    let (before_write, _) = taken.split_once("mps2_fpgaio_write").unwrap();
    let instructions = before_write.matches("Trace ").count();
    assert!((1..=5).contains(&instructions), "{before_write}");
}

#[test]
fn a_handler_can_be_replaced_removed_and_numbered_at_run_time() {
    for number in ["16", "(rdch() + 17)"] {
        let source = format!(
            "LET one(n) BE writef(\"one %n \", n)
             LET other(n) BE writef(\"other %n \", n)
             LET raise() BE {RAISE}
             LET start() BE
             {{ sethandler({number}, one); raise()
                writef(\"%n \", sethandler(16, other) = one); raise()
                sethandler(16, 0); raise()
             }}"
        );
        assert_eq!(output_on("mps2-an385", &source), "one 16 -1 other 16 ");
    }
}

#[test]
fn a_handler_with_its_own_vector_keeps_result2_and_the_programs_vectors() {
    let source = format!(
        "LET fill(v, n) BE FOR i = 0 TO 9 + rdch() DO v!i := n
         LET handler(n) BE {{ LET v = VEC 9; fill(v, n); result2 := v!8; writef(\"%n \", result2) }}
         LET start() BE
         {{ LET v = VEC 9
            fill(v, 7); sethandler(16, handler); result2 := 5
            {RAISE}
            writef(\"%n %n \", result2, v!8)
            sethandler(16, 0); {RAISE}
            writef(\"%n\", sethandler(17, handler))
         }}"
    );
    for level in ["-O0", "-Os", "-O2"] {
        assert_eq!(run_on("mps2-an385", &source, &[level], b"").text(), "16 5 7 0", "{level}");
    }
}

#[test]
fn the_processors_own_exceptions_can_have_handlers() {
    let (nmi, pend_sv) = ("poke32(#xE000ED04, 1 << 31)", "poke32(#xE000ED04, 1 << 28)");
    for (board, offset) in [("mps2-an385", "0"), ("mps2-an385", "rdch() + 1"), ("microbit", "0")] {
        let source = format!(
            "LET say(n) BE writef(\"%n \", n)
             LET start() BE
             {{ sethandler(2 + {offset}, say); sethandler(14, say)
                {nmi}; memorybarrier(); {pend_sv}; memorybarrier(); writes(\"back\")
             }}"
        );
        assert_eq!(output_on(board, &source), "2 14 back", "{board}");
    }
    let bus_fault = "LET caught(n) BE stop(n)
        LET start() BE { sethandler(5, caught); peek32(#x70000000) }";
    run_on("mps2-an385", bus_fault, &[], b"").expect_status(5);
    let unhandled =
        format!("LET start() BE {{ sethandler(17, start); poke32(#xE000E100, 1); {RAISE} }}");
    let said = run_on("mps2-an385", &unhandled, &[], b"").expect_status(70).text();
    assert_eq!(said, "bcpl: fault: interrupt 16 has no handler\n");
}

/// A boot loader that, like many, leaves VTOR at its own table and interrupts masked.
#[test]
fn vectors_are_found_behind_a_boot_loader() {
    let scratch = with_program(&format!(
        "LET handler() BE writes(\"handled\")\nLET start() BE {{ sethandler(16, handler); {RAISE} }}"
    ));
    // The vectors; then cpsid i, ldr r0, =0x2004, ldr r0, [r0], and bx r0.
    let loader = [0x2000_1000_u32, 9, 0x4801_B672, 0x4700_6800, 0x2004];
    scratch.write("loader.bin", loader.map(u32::to_le_bytes).concat());
    let emulator = "qemu-system-arm -M mps2-an385 -nic none -display none -monitor none -serial \
                    stdio -semihosting -kernel loader.bin -device loader,file={image}";
    let emulator: Vec<_> = emulator.split(' ').collect();
    let settings = format!("flash = {{ origin = 0x2000, size = '1M' }}\nemulator = {emulator:?}");
    scratch.write("board.toml", format!("version = 1\ninherits = 'mps2-an385'\n{settings}"));
    assert_eq!(
        bcpl(&scratch, "run program.b --target board.toml").expect_success().text(),
        "handled"
    );
}

#[test]
fn a_wait_for_any_kind_of_shared_cell_ends() {
    for (declaration, prepare, cell) in [
        ("GLOBAL { g : ug }", "g := 0", "g"),
        ("GLOBAL { g : ug }", "g := getvec(3); g!2 := 0", "g!2"),
        ("GLOBAL { g : ug }", "g := getvec(3); g!1 := getvec(3); g!1%2 := 0", "g!1%2"),
        ("GLOBAL { g : ug }", "LET v = VEC 3; g, v!2 := v, 0", "g!2"),
        ("GLOBAL { g : ug }", "LET local = 0; g := @local", "!g"),
        ("STATIC { a; b }\nLET at(p, i) = p + i", "b := 0", "!at(@a, rdch() + 2)"),
        ("LET t() = TABLE 0, 0", "t()!0 := 1", "t()!1"),
    ] {
        let watched = match cell {
            "!g" => "local",
            "g!2" if prepare.contains("VEC") => "v!2",
            _ if declaration.contains("STATIC") => "b",
            _ => cell,
        };
        let source = format!(
            "{declaration}
             LET tick() BE {cell} := {cell} + 1
             LET start() BE
             {{ {prepare}; {SYSTICK}; sethandler(15, tick)
                UNTIL {watched} > 3 LOOP
                writes(\"woke\")
             }}"
        );
        assert_eq!(run_on("mps2-an385", &source, &["-O2"], b"").text(), "woke", "{source}");
    }
}

#[test]
fn only_shared_cells_are_volatile() {
    let source = "GLOBAL { ring : ug; work; total }
        STATIC { head; seen }
        LET tick() BE { seen := seen + 1; ring!(head & 7) := seen; head := head + 1 }
        LET start() BE
        { ring, work := getvec(7), getvec(99)
          sethandler(15, tick)
          FOR i = 0 TO 99 DO work!i, total := i, total + work!(99 - i)
          writen(total + ring!head)
        }";
    let ir = llvm_ir(source, "");
    let accesses = function(&ir, "start").lines().filter(|line| line.contains(" volatile "));
    // `ring` is written and read. Then `head` is read, and a cell of the ring.
    assert_eq!(accesses.count(), 4, "{ir}");
    assert!(!ir.lines().any(|line| line.contains("volatile") && line.contains("@seen")), "{ir}");
}

/// A read of half the old value and half the new would make the two bytes differ.
#[test]
fn an_avr_never_sees_half_of_a_shared_cell() {
    for (number, bits) in [("7", "16"), ("rdch() + 8", "16"), ("7", "32")] {
        let source = format!(
            "STATIC {{ pattern; ticks }}
             LET tick() BE pattern, ticks := ~pattern, ticks + 1
             LET start() BE
             {{ sethandler({number}, tick)
                poke8(#xB3, 100); poke8(#xB0, 2); poke8(#xB1, 2); poke8(#x70, 2)
                UNTIL ticks > 500 DO {{ LET seen = pattern; UNLESS seen = 0 | seen = -1 DO stop(1) }}
                writes(\"whole\")
             }}"
        );
        assert_eq!(run_on("uno", &source, &["--cell-bits", bits], b"").text(), "whole", "{number}");
    }
}

/// The RP2040's DMA channel 0 copies a word into a vector that the program has already read.
#[test]
fn what_a_device_writes_is_seen_after_a_peek() {
    let source = "MANIFEST { dma = #x50000000; busy = 1 << 24 }
        LET start() BE
        { LET source, copy = (TABLE 0), (TABLE 1)
          LET before = copy!0
          source!0 := 42
          poke32(dma, caddress(source)); poke32(dma + 4, caddress(copy)); poke32(dma + 8, 1)
          poke32(dma + 12, #x3F << 15 | 9)
          UNTIL (peek32(dma + 12) & busy) = 0 LOOP
          writef(\"%n %n\", before, copy!0)
        }";
    assert_eq!(run_on("pico", source, &["-O2"], b"").text(), "1 42");
    for between in ["UNTIL peek32(#x40026400) LOOP", "poke32(#x40026400, 1)", "memorybarrier()"] {
        let source = format!(
            "LET start() BE
             {{ LET buffer = TABLE 0, 0
                poke32(#x4002641C, caddress(buffer))
                {{ LET before = buffer!0; {between}; poke32(#x40026404, buffer!0 - before) }}
             }}"
        );
        let ir = llvm_ir(&source, "");
        assert_eq!(function(&ir, "start").matches("load i32").count(), 2, "{ir}");
    }
}

/// Only the handler touches the DMA controller, so the program's loop has no peek or poke in it.
#[test]
fn what_a_device_writes_is_seen_after_a_handlers_flag() {
    let source = "MANIFEST { dma = #x50000000; microseconds = #x40054028 }
        STATIC { is.full }
        LET sample() BE
        { poke32(dma, microseconds); poke32(dma + 8, 1); poke32(dma + 12, #x3F << 15 | 9)
          WHILE peek32(dma + 12) >> 24 & 1 LOOP
          is.full := TRUE
        }
        LET start() BE
        { LET buffer = VEC 3
          LET last, changes = 0, 0
          poke32(dma + 4, caddress(buffer))
          poke32(#xE000E014, 5000); poke32(#xE000E010, 5); sethandler(15, sample)
          FOR i = 1 TO 20 DO
          { is.full := FALSE
            UNTIL is.full LOOP
            UNLESS buffer!0 = last DO changes := changes + 1
            last := buffer!0
          }
          writen(changes)
        }";
    assert_eq!(run_on("pico", source, &["-O2"], b"").text(), "20");
}

#[test]
fn an_interrupt_is_reported_in_a_program_with_no_handlers() {
    for (board, enable, number) in [
        ("mps2-an385", "poke32(#xE000E014, 1000); poke32(#xE000E010, 7)", 15),
        ("pico", "poke32(#xE000E100, 1 << 20); poke32(#xE000E200, 1 << 20)", 36),
        ("uno", "poke8(#xB1, 1); poke8(#x70, 1)", 9),
    ] {
        let source = format!("LET start() BE {{ {enable}; waitforinterrupt() REPEAT }}");
        let said = run_on(board, &source, &[], b"").expect_status(70).text();
        assert_eq!(said, format!("bcpl: fault: interrupt {number} has no handler\n"), "{board}");
    }
}

/// LLVM's quick register allocator cannot compile the library's entry for these.
#[test]
fn an_avr_has_handlers_without_optimisation() {
    let source = "STATIC { total }
        LET sum(v, n) = n < 0 -> 0, v!n + sum(v, n - 1)
        LET tick(n) BE { LET v = VEC 2; v!0, v!1, v!2 := n, n, n; total := sum(v, 2); poke8(#x70, 0) }
        LET start() BE
        { sethandler(rdch() + 10, tick); poke8(#xB1, 1); poke8(#x70, 1)
          UNTIL total LOOP
          writen(total)
        }";
    assert_eq!(run_on("uno", source, &["-O0"], b"").expect_success().text(), "27");
}
