//! Programs that drive the emulated hardware, judged by QEMU's own trace of its devices.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::{Outcome, Scratch, project_path, run, run_with_input};
use crate::{bcpl, boards_of_32_bits, output_on, with_program};

const MPS2: &str = "qemu-system-arm -M mps2-an385";
const MICROBIT: &str = "qemu-system-arm -M microbit";
const VIRT: &str = "qemu-system-riscv32 -M virt -bios none";
const QUIETLY: &str = "-nic none -display none -monitor none -serial stdio -kernel program";

/// Runs an example, and gives the lines that QEMU logged.
fn trace(example: &str, target: &str, qemu: &str, events: &str, input: &[u8]) -> (Outcome, String) {
    let scratch = Scratch::new();
    let mut build = scratch.bcpl();
    build.arg("build").arg(project_path("examples/boards").join(example));
    run(build.args(["--target", target, "--deny", "warnings", "-o", "program"])).expect_success();
    let line = format!("{qemu} {QUIETLY} -semihosting -D log {events}");
    let (program, arguments) = line.split_once(' ').unwrap();
    let outcome = run_with_input(scratch.command(program).args(arguments.split(' ')), input);
    (outcome.expect_success(), String::from_utf8(scratch.read("log")).unwrap())
}

/// Each change of a micro:bit's output pins, and whether it was to high.
fn pin_changes(example: &str) -> (Outcome, Vec<(usize, bool)>) {
    let events = "-trace nrf51_gpio_update_output_irq";
    let (outcome, log) = trace(example, "microbit", MICROBIT, events, b"");
    let change = |line: &str| {
        let (pin, level) = line.split_once(" line ")?.1.split_once(" value ")?;
        Some((pin.parse().ok()?, level == "1"))
    };
    (outcome, log.lines().filter_map(change).collect())
}

#[test]
fn the_uart_example_echoes_in_capitals() {
    let events = "-trace cmsdk_apb_uart_receive -trace cmsdk_apb_uart_tx";
    let (outcome, log) = trace("uart-echo.b", "mps2-an385", MPS2, events, b"Echo 1\n\x04");
    assert_eq!(outcome.text(), "ECHO 1\n");
    let count = |event: &str| log.matches(event).count();
    assert_eq!([count("cmsdk_apb_uart_receive "), count("cmsdk_apb_uart_tx ")], [8, 7], "{log}");
}

#[test]
fn the_timer_examples_take_ten_interrupts() {
    let (outcome, log) = trace("timer.b", "mps2-an385", MPS2, "-trace nvic_acknowledge_irq", b"");
    assert_eq!(outcome.text(), "10 ticks\n");
    assert_eq!(log.matches("IRQ: 24 now active").count(), 10, "{log}");

    let (outcome, log) = trace("timer-riscv.b", "riscv32-virt", VIRT, "-d int", b"");
    assert_eq!(outcome.text(), "10 ticks\n");
    assert_eq!(log.matches("m_timer").count(), 10, "{log}");
}

#[test]
fn the_blink_example_lights_its_led_five_times() {
    let (_, changes) = pin_changes("blink.b");
    assert_eq!(changes.iter().filter(|&&change| change == (13, true)).count(), 5);
    assert!(changes.contains(&(4, false)) && !changes.contains(&(4, true)));
    assert_eq!(changes.last(), Some(&(13, false)));
}

#[test]
fn the_gpio_example_draws_a_heart() {
    // Each LED's row pin and column pin, from the board's schematic.
    const LEDS: [[(usize, usize); 5]; 5] = [
        [(13, 4), (14, 7), (13, 5), (14, 8), (13, 6)],
        [(15, 7), (15, 8), (15, 9), (15, 10), (15, 11)],
        [(14, 5), (13, 12), (14, 6), (15, 12), (14, 4)],
        [(13, 11), (13, 10), (13, 9), (13, 8), (13, 7)],
        [(15, 6), (14, 10), (15, 4), (14, 9), (15, 5)],
    ];
    let (outcome, changes) = pin_changes("gpio.b");
    assert_eq!(outcome.text(), "A is up\nB is up\n");
    let (mut high, mut picture) = ([false; 32], [['.'; 5]; 5]);
    for (pin, level) in changes {
        high[pin] = level;
        for (&(row, column), dot) in LEDS.as_flattened().iter().zip(picture.as_flattened_mut()) {
            if high[row] && !high[column] {
                *dot = '#';
            }
        }
    }
    assert_eq!(picture.map(String::from_iter), [".#.#.", "#####", "#####", ".###.", "..#.."]);
}

/// The handler's own vector, arithmetic and calls must not disturb the loop that it interrupts.
#[test]
fn a_handler_shares_a_cell_with_a_busy_program() {
    let systick = "poke32(#xE000E014, 9000); poke32(#xE000E010, 5); sethandler(15, tick)";
    let nrf_timer = "poke32(#x40009540, 500); poke32(#x40009200, 1); poke32(#x40009304, 1 << 16)
        poke32(#x40009000, 1); sethandler(25, tick)";
    let machine_timer = "rearm(); sethandler(7, tick)";
    let rearm = "{ poke32(#x02004000, peek32(#x0200BFF8) + 5000); poke32(#x02004004, 0) }";
    for (target, start, rearm) in [
        ("mps2-an385", systick, "RETURN"),
        ("microbit", nrf_timer, "poke32(#x40009140, 0)"),
        ("riscv32-virt", machine_timer, rearm),
    ] {
        let source = format!(
            "GLOBAL {{ ticks : ug }}
             LET rearm() BE {rearm}
             LET bump(cell) BE !cell := muldiv(!cell + 1, 7, 7)
             LET tick() BE {{ LET copy = ticks; bump(@copy); ticks := copy; rearm() }}
             LET start() BE
             {{ LET one, other = 0, 0
                {start}
                UNTIL ticks > 10 DO LOOP
                UNTIL ticks > 30 DO {{ bump(@one); bump(@other) }}
                UNLESS one = other DO stop(1)
                maskinterrupts(TRUE)
                one := ticks
                delay(5)
                writef(\"%n %n %n\", ticks > 30, ticks = one, maskinterrupts(FALSE))
             }}"
        );
        assert_eq!(output_on(target, &source), "-1 -1 -1", "{target}");
    }
}

#[test]
fn time_counts_where_there_is_a_timer() {
    let source = "LET start() BE
        { LET before = time()
          delay(30)
          writef(\"%n %n\", time() - before >= 30, findinput(\"file\"))
        }";
    for target in boards_of_32_bits() {
        assert_eq!(output_on(target, source), "-1 0", "{target}");
    }
    assert_eq!(crate::run_on("msp430-sim", source, &[], b"").text(), "0 0");
}

/// With no debugger to take its exit, a program must come to rest in `bcpl_halt`: not lock the
/// processor, which ends QEMU, nor report the exit as a fault.
#[test]
fn an_image_halts_cleanly_with_no_debugger() {
    let ends =
        [("stop(0)", "done\n"), ("poke32(#x70000000, 1)", "done\nbcpl: fault: wild address")];
    for (target, qemu) in [("microbit", MICROBIT), ("mps2-an385", MPS2)] {
        for (end, printed) in ends {
            let scratch = with_program(&format!("LET start() BE {{ writes(\"done*n\"); {end} }}"));
            bcpl(&scratch, &format!("build program.b --target {target}")).expect_success();
            let line = format!("120 {qemu} {QUIETLY} -d exec,nochain").replace("stdio", "file:out");
            let mut command = scratch.command("timeout");
            command.args(line.split(' ')).stdin(Stdio::null()).stderr(Stdio::piped());
            let mut emulator = command.spawn().unwrap();
            let mut log = BufReader::new(emulator.stderr.take().unwrap()).lines();
            let halted = log.any(|line| line.unwrap().ends_with("bcpl_halt"));
            // SAFETY: `kill` touches no memory. `timeout` passes the signal on.
            unsafe { libc::kill(emulator.id() as libc::pid_t, libc::SIGTERM) };
            emulator.wait().unwrap();
            assert!(halted, "{target}, {end}");
            let said = String::from_utf8(scratch.read("out")).unwrap();
            let is_all = said.lines().count() == printed.lines().count();
            assert!(said.starts_with(printed) && is_all, "{target}: {said}");
        }
    }
}
