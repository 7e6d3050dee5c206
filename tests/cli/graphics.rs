//! `sys(Sys_sdl, ...)`, under SDL's dummy driver, which saves each frame as a BMP file.

use super::support::{Scratch, project_path, run};
use super::{hold, names_in};
use std::process::Command;

const VARIANTS: [[&str; 2]; 2] = [["-O0", "--cell-bits=32"], ["-O2", "--cell-bits=64"]];

fn run_without_display(scratch: &Scratch, source: &str) -> Command {
    let mut command = scratch.bcpl();
    command.env("SDL_VIDEODRIVER", "dummy").env("SDL_VIDEO_DUMMY_SAVE_FRAMES", "1");
    command.env_remove("BCPL_SDL_LIBRARY").arg("run").arg(project_path(source));
    command
}

/// Each saved frame, as rows from the top, of pixels that hold 0xRRGGBB.
fn frames(scratch: &Scratch) -> Vec<Vec<Vec<u32>>> {
    let names = names_in(scratch.path()).into_iter().filter(|name| name.ends_with(".bmp"));
    let decode = |file: Vec<u8>| {
        let field = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize;
        let (start, width, pixel_bytes) = (field(10), field(18), usize::from(file[28]) / 8);
        let rows = file[start..].chunks((width * pixel_bytes).next_multiple_of(4)).rev();
        let pixel = |bytes: &[u8]| u32::from_le_bytes([bytes[0], bytes[1], bytes[2], 0]);
        rows.map(|row| row.chunks(pixel_bytes).take(width).map(pixel).collect()).collect()
    };
    names.map(|name| decode(scratch.read(name))).collect()
}

fn letter(pixel: &u32) -> char {
    match pixel {
        0 => '.',
        0xff_0000 => 'r',
        0x00_ff00 => 'g',
        0x00_00ff => 'b',
        0xff_ffff => '#',
        _ => '?',
    }
}

#[test]
fn drawing_gives_these_pixels() {
    for options in VARIANTS {
        let scratch = Scratch::new();
        let mut command = run_without_display(&scratch, "tests/cli/graphics/pixels.b");
        let outcome = run(command.args(options)).expect_status(70);
        let mut text = outcome.text() + &outcome.stderr;
        for frame in frames(&scratch) {
            text.push('\n');
            text.extend(frame.iter().flat_map(|row| row.iter().map(letter).chain(['\n'])));
        }
        insta::allow_duplicates!(hold("graphics_pixels", &text));
    }
}

#[test]
fn events_arrive_with_the_numbers_that_programs_know() {
    for options in VARIANTS {
        let scratch = Scratch::new();
        let mut command = run_without_display(&scratch, "tests/cli/graphics/events.b");
        let outcome = run(command.args(options).args(["-l", ":libSDL2-2.0.so.0"])).expect_success();
        insta::allow_duplicates!(hold("graphics_events", &outcome.text()));
    }
}

#[test]
fn the_example_draws_its_curve() {
    let scratch = Scratch::new();
    let mut command = run_without_display(&scratch, "examples/graphics/spirograph.b");
    let outcome = run(command.args(["--deny", "warnings", "--", "nowait"])).expect_success();
    assert_eq!(outcome.text(), "drew 17 turns\n");
    let frames = frames(&scratch);
    let (background, last) = (0x10_1020, &frames[16]);
    // The pen starts 278 pixels right of the centre, and never comes within 58 of it.
    assert_ne!(last[300][578], background);
    assert!(last[300][245..355].iter().all(|&pixel| pixel == background));
    assert!(last.concat().iter().filter(|&&pixel| pixel != background).count() > 15_000);
}

#[test]
fn a_missing_sdl_is_named_with_its_package() {
    let scratch = Scratch::new();
    let start = "LET start() BE { writen(sys(Sys_sdl, 0)); sys(Sys_sdl, 50) }";
    let asks = scratch.write("asks.b", format!("GET \"libhdr\"\n{start}\n"));
    for (source, status, text) in
        [(asks.to_str().unwrap(), 70, "0"), ("examples/graphics/spirograph.b", 1, "")]
    {
        let mut command = run_without_display(&scratch, source);
        let outcome = run(command.env("BCPL_SDL_LIBRARY", "absent.so")).expect_status(status);
        assert_eq!(outcome.text(), text);
        assert!(outcome.stderr.contains("libsdl2-2.0-0"), "{outcome}");
    }
}

#[test]
fn other_programs_carry_nothing_of_sdl() {
    let scratch = Scratch::new();
    scratch.write("plain.b", "GET \"libhdr\"\nLET start() BE sys(Sys_sawrch, 'x')\n");
    run(scratch.bcpl().args(["build", "-O0", "plain.b"])).expect_success();
    assert!(!scratch.read("plain").windows(4).any(|bytes| bytes == b"SDL2"));
}
