//! C as vendors write it for their chips: named handlers, special sections and float conventions.

use crate::linking::compile_c;
use crate::support::{Outcome, Scratch};
use crate::{MSP430, bcpl, board_file, hold_error, with_program};

const SOFT: &str = "--target=thumbv7m-none-eabi -Os";
const HARD: &str = "--target=thumbv7em-none-eabihf -mfpu=fpv4-sp-d16 -Os";
const RISC_V: &str = "--target=riscv32-none-elf -march=rv32imac -Os";
const AVR: &str = "--target=avr -mmcu=atmega328p -Os";
const SYSTICK: &str = "poke32(#xE000E014, 25000); poke32(#xE000E010, 7)";

fn with_c(source: &str, c: &str, flags: &str) -> Scratch {
    let scratch = with_program(source);
    compile_c(&scratch, c, flags, "vendor.o");
    scratch
}

fn run_with(scratch: &Scratch, options: &str) -> Outcome {
    bcpl(scratch, &format!("run program.b vendor.o --target {options}"))
}

/// A program that starts an interrupt in this way, and then waits for `tick` to be called.
fn waiting(start: &str) -> String {
    format!(
        "EXTERNAL {{ isr : \"void vendor_isr(void)\" }}
         GLOBAL {{ tick : ug }}
         STATIC {{ ticks = 0 }}
         LET tick() BE ticks := ticks + 1
         LET start() BE {{ {start}; UNTIL ticks > 0 LOOP; writes(\"woke\") }}"
    )
}

#[test]
fn a_handler_in_c_can_wake_the_program_through_an_export() {
    let raise_tim2 = "poke32(#xE000E100, 1 << 28); poke32(#xE000E200, 1 << 28)";
    for (name, start) in [
        ("vendor_isr", format!("sethandler(15, isr); {SYSTICK}")),
        ("SysTick_Handler", SYSTICK.to_owned()),
        ("SysTick_Handler", format!("sethandler(rdch() + 20, tick); {SYSTICK}")),
        ("TIM2_IRQHandler", raise_tim2.to_owned()),
    ] {
        let c = format!("int tick(void); void {name}(void) {{ tick(); }}");
        let outcome =
            run_with(&with_c(&waiting(&start), &c, SOFT), "stm32f4-discovery --export tick");
        assert_eq!((&*outcome.text(), &*outcome.stderr), ("woke", ""), "{name}: {start}");
    }
    let scratch = with_program(&waiting(SYSTICK));
    let outcome = bcpl(&scratch, "run program.b --target mps2-an385 --export tick=SysTick_Handler");
    assert_eq!(outcome.text(), "woke");

    let c = "int tick(void); __attribute__((signal)) void __vector_9(void) { tick(); }";
    let scratch = with_c(&waiting("poke8(#xB1, 1); poke8(#x70, 1)"), c, AVR);
    assert_eq!(run_with(&scratch, "uno --export tick").text(), "woke");
}

#[test]
fn a_vector_that_c_keeps_for_its_handler_is_shared() {
    let source = format!(
        "EXTERNAL {{ receive : \"void receive(pointer)\" }}
         LET start() BE {{ LET v = VEC 1; v!0 := 0; receive(v); {SYSTICK}; UNTIL v!0 LOOP; writen(v!0) }}"
    );
    let c =
        "static int *to; void receive(int *v) { to = v; } void SysTick_Handler(void) { *to = 9; }";
    assert_eq!(run_with(&with_c(&source, c, SOFT), "mps2-an385").text(), "9");
}

#[test]
fn a_handler_that_has_no_line_is_reported() {
    for (board, flags, name) in [
        ("mps2-an385", SOFT, "TIM2_IRQHandler"),
        ("mps2-an385", SOFT, "Systick_Handler"),
        ("bluepill", SOFT, "TIM2_IRQhandler"),
        ("hifive1", RISC_V, "TIM2_IRQHandler"),
        ("uno", AVR, "__vector_26"),
    ] {
        let scratch = with_c("LET start() BE RETURN", &format!("void {name}(void) {{}}"), flags);
        let line = format!("build program.b vendor.o --target {board}");
        let said = bcpl(&scratch, &line).expect_success().stderr;
        assert!(said.contains(&format!("`{name}` will never run")), "{said}");
    }
}

#[test]
fn the_links_warnings_can_be_allowed_or_denied() {
    let source = "EXTERNAL { get : \"int get(void)\" }\nLET start() BE writen(get())";
    let c = r#"__attribute__((section(".fast"))) int get(void) { return other(); }
        void Systick_Handler(void) {}"#;
    let scratch = with_c(source, &format!("int other(void); {c}"), SOFT);
    compile_c(&scratch, "int other(void) { return 1; }", HARD, "other.o");
    let line = "build program.b vendor.o other.o --target stm32f4-discovery";
    for code in ["unused-handler", "section-in-flash", "mixed-float-conventions"] {
        let said = bcpl(&scratch, &format!("{line} --deny {code}")).expect_status(1).stderr;
        assert!(said.contains(&format!("error[{code}]")), "{said}");
    }
    assert_eq!(bcpl(&scratch, &format!("{line} --allow warnings")).expect_success().stderr, "");
}

#[test]
fn constructors_run_first_in_order_of_priority() {
    let source = "EXTERNAL { trail : \"int trail(void)\" }\nLET start() BE writen(trail())";
    let c = "static volatile int digits = 9;
        __attribute__((constructor)) static void last(void) { digits = digits * 10 + 3; }
        __attribute__((constructor(300))) static void second(void) { digits = digits * 10 + 2; }
        __attribute__((constructor(200))) static void first(void) { digits = digits * 10 + 1; }
        int trail(void) { return digits; }";
    let msp430 = "--target=msp430 -Os";
    for (board, flags) in
        [("mps2-an385", SOFT), ("hifive1", RISC_V), ("uno", AVR), (MSP430, msp430)]
    {
        let outcome = run_with(&with_c(source, c, flags), board);
        assert_eq!((&*outcome.text(), &*outcome.stderr), ("9123", ""), "{board}");
    }
}

/// The object is clang's, with the mark that GCC leaves on its own.
#[test]
fn an_object_from_avr_gcc_needs_that_compilers_arithmetic() {
    let source =
        "EXTERNAL { share : \"int share(int, int)\" }\nLET start() BE wrch(#x30 + share(42, 6))";
    let c = "int share(int a, int b) { return a / b; }";
    assert_eq!(run_with(&with_c(source, c, AVR), "uno").text(), "7");
    let scratch =
        with_c(source, &format!("__asm__(\".ident \\\"GCC: (GNU) 7.3.0\\\"\"); {c}"), AVR);
    hold_error("avr_gcc_object", &scratch, "build program.b vendor.o --target uno");
    compile_c(&scratch, "long __divmodhi4(void) { return 9; }", AVR, "libgcc.o");
    assert_eq!(run_with(&scratch, "uno libgcc.o").text(), "9");
}

#[test]
fn floats_cannot_pass_between_the_two_conventions() {
    let source =
        "EXTERNAL { half : \"float half(float)\" }\nLET start() BE writef(\"%4.2f\", half(9.0))";
    let c = "float half(float x) { return x / 2; }";
    assert_eq!(run_with(&with_c(source, c, HARD), "stm32f4-discovery").text(), " 4.50");
    let line = |board| format!("build program.b vendor.o --target {board}");
    hold_error("soft_float_object", &with_c(source, c, SOFT), &line("stm32f4-discovery"));
    hold_error("hard_float_object", &with_c(source, c, HARD), &line("mps2-an385"));

    let source = "EXTERNAL { root : \"int root(int)\" }\nLET start() BE writen(root(49))";
    let scratch = with_c(source, "double sqrt(double); int root(int n) { return sqrt(n); }", SOFT);
    let said = bcpl(&scratch, &line("stm32f4-discovery")).expect_status(1).stderr;
    assert!(said.contains("`sqrt`"), "{said}");
    assert_eq!(run_with(&scratch, "mps2-an385").text(), "7");
}

/// The program resets the chip once, which clears its own statics but not the count.
#[test]
fn noinit_is_left_alone_and_ramfunc_runs_from_ram() {
    let source = "EXTERNAL { where : \"int where(void)\"; boots : \"int count_boots(void)\" }
        LET start() BE
        { LET count = boots()
          writef(\"%n %x2 \", count, where() >> 24)
          IF count = 1 DO { poke32(#xE000ED0C, #x05FA0004); waitforinterrupt() REPEAT }
        }";
    let c = r#"__attribute__((section(".noinit"))) int boots;
        __attribute__((section(".RamFunc"))) int where(void) { return (int)where; }
        int count_boots(void) { return ++boots; }"#;
    let scratch = with_c(source, c, SOFT);
    let emulator = "qemu-system-arm -M stm32vldiscovery -display none -serial stdio -semihosting";
    let board = board_file("version-1-discovery.toml");
    bcpl(&scratch, &format!("build program.b vendor.o --target {board} -o a.bin")).expect_success();
    let (qemu, options) = emulator.split_once(' ').unwrap();
    let outcome = crate::support::run(
        scratch.command(qemu).args(options.split(' ')).args(["-kernel", "a.bin"]),
    );
    assert_eq!(outcome.text(), "1 20 2 20 ");
}

#[test]
fn another_section_goes_where_the_board_file_says_or_is_named() {
    let source = "EXTERNAL { seed : \"int get(void)\"; where : \"int where(void)\" }
        LET start() BE writef(\"%n %x8\", seed(), where())";
    let c = |qualifier| {
        format!(
            "__attribute__((section(\".ccmram\"))) {qualifier} int seed = 1234;
             int get(void) {{ return seed; }} int where(void) {{ return (int)&seed; }}"
        )
    };
    let scratch = with_c(source, &c("volatile"), SOFT);
    hold_error("unplaced_section", &scratch, "build program.b vendor.o --target mps2-an385");
    let region = "{ name = 'fast', origin = 0x21000000, size = '1K', sections = ['.ccmram'] }";
    scratch
        .write("board.toml", format!("version = 2\ninherits = 'mps2-an385'\nregions = [{region}]"));
    let outcome = run_with(&scratch, "board.toml --size");
    assert_eq!(outcome.text(), "1234 21000000");
    assert!(outcome.stderr.contains("fast: 4 of 1024 bytes"), "{outcome}");

    let outcome = run_with(&with_c(source, &c("const"), SOFT), "mps2-an385").expect_success();
    assert!(
        outcome.stderr.contains("section `.ccmram` of `vendor.o`, so it is in flash"),
        "{outcome}"
    );
}
