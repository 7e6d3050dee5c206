//! A signal that asks a program to end loses none of its output.

use super::{bcpl, with_program};
use crate::support::Scratch;
use std::io::Read;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Stdio};

/// Starts a program, and waits for the line that it writes to standard error.
fn started(scratch: &Scratch) -> Child {
    bcpl(scratch, "build program.b").expect_success();
    let mut command = scratch.command(scratch.join("program"));
    // A program leaves alone a signal that it inherits as ignored, as under `nohup`.
    // SAFETY: `signal` may be called between `fork` and `exec`.
    unsafe {
        command.pre_exec(|| {
            libc::signal(libc::SIGHUP, libc::SIG_DFL);
            libc::signal(libc::SIGTERM, libc::SIG_DFL);
            Ok(())
        })
    };
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

fn send(child: &Child, signal: i32) {
    // SAFETY: `kill` touches no memory, and the process is this test's own child.
    assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, signal) }, 0);
}

#[test]
fn buffered_output_is_saved_and_the_signal_ends_the_program() {
    let source = r#"LET start() BE
        { selectoutput(findoutput("log")); writes("kept"); errwrch('*n'); { } REPEAT }"#;
    let scratch = with_program(source);
    for signal in [libc::SIGHUP, libc::SIGTERM] {
        let mut child = started(&scratch);
        send(&child, signal);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(scratch.read("log"), b"kept");
    }
}

const COUNTS: &str =
    r#"LET start() BE { errwrch('*n'); FOR n = 0 TO maxint - 1 DO writef("%n*n", n) }"#;

#[test]
fn a_write_that_is_interrupted_is_neither_cut_nor_repeated() {
    let scratch = with_program(COUNTS);
    let mut child = started(&scratch);
    let mut output = vec![0; 100_001];
    child.stdout.as_mut().unwrap().read_exact(&mut output).unwrap();
    send(&child, libc::SIGTERM);
    child.stdout.as_mut().unwrap().read_to_end(&mut output).unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGTERM));
    let expected = (0..).flat_map(|n: u32| format!("{n}\n").into_bytes());
    assert!(expected.take(output.len()).eq(output));
}

#[test]
fn a_reader_that_has_stopped_does_not_keep_the_program_alive() {
    let scratch = with_program(COUNTS);
    let mut child = started(&scratch);
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(100));
    send(&child, libc::SIGTERM);
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGTERM));
}
