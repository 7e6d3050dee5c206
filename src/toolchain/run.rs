//! Runs an executable, under an emulator if it needs one.
//!
//! The program gets this process's standard streams, to which nothing is added, and the emulator
//! does not outlive this process.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};

use super::codes::CANNOT_RUN;
use super::runtime::Scratch;
use super::tools::{self, as_argument};
use super::{check_can_link, mspdebug};
use crate::diagnostic::Diagnostic;
use crate::target::{Board, Console, Platform, Target};

/// As a shell reports it.
const KILLED_BY_SIGNAL: i32 = 128;
pub const CLOSED_PIPE_STATUS: i32 = KILLED_BY_SIGNAL + libc::SIGPIPE;
const NODE_STACK_BYTES: libc::rlim_t = 256 << 20;

/// Gives the program's exit status, or 128 plus the signal that ended it.
pub fn run(
    target: &Target,
    executable: &Path,
    args: &[OsString],
    scratch: &Path,
    log: &dyn Fn(&Command),
) -> Result<i32, Diagnostic> {
    check_can_link(target)?;
    let executable = as_argument(executable);
    let mut command = match &target.platform {
        Platform::Board(board) => return on_board(target, board, &executable, args, log),
        Platform::Linux { emulator: Some(name) } => tools::emulator(name)?,
        Platform::Wasi => node(Scratch(scratch))?,
        Platform::Host | Platform::Linux { emulator: None } | Platform::Foreign => {
            return wait(spawn(Command::new(&executable).args(args), log)?);
        }
    };
    wait(spawn(command.arg(executable).args(args), log)?)
}

/// Node's own stack holds the program's calls, so it is made as large as the system allows.
fn node(scratch: Scratch) -> Result<Command, Diagnostic> {
    let mut command = tools::emulator("node")?;
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the pointer is to a live structure of the type that the call fills.
    unsafe { libc::getrlimit(libc::RLIMIT_STACK, &mut limit) };
    limit.rlim_cur = limit.rlim_max.min(NODE_STACK_BYTES);
    // SAFETY: setrlimit is a bare system call, which is safe between fork and exec.
    unsafe { command.pre_exec(move || succeeded(libc::setrlimit(libc::RLIMIT_STACK, &limit))) };
    let usable_kilobytes = limit.rlim_cur / 1024 / 4 * 3;
    let runner = scratch.write("run.mjs", include_bytes!("../../runtime-c/wasi/run.mjs"))?;
    command.arg("--no-warnings").arg(format!("--stack-size={usable_kilobytes}")).arg(runner);
    Ok(command)
}

fn on_board(
    target: &Target,
    board: &Board,
    executable: &Path,
    args: &[OsString],
    log: &dyn Fn(&Command),
) -> Result<i32, Diagnostic> {
    let Some((name, words)) = board.emulator.split_first() else {
        let error = Diagnostic::new(&CANNOT_RUN, format!("`{}` has no emulator", target.name));
        return Err(error.help("give the board file an `emulator`, or build an image and flash it"));
    };
    if !args.is_empty() {
        return Err(Diagnostic::new(&CANNOT_RUN, "a program on a board takes no arguments"));
    }
    let uses_uart = matches!(board.console, Console::Uart { .. });
    let mut command = tools::emulator(name)?;
    for word in words {
        let word = word.replace("{serial}", if uses_uart { "stdio" } else { "null" });
        let parts: Vec<_> = word.split("{image}").map(OsString::from).collect();
        command.arg(parts.join(executable.as_os_str()));
    }
    let is_mspdebug = Path::new(name).ends_with("mspdebug");
    match board.console {
        Console::Uart { .. } if is_mspdebug => {
            let error = Diagnostic::new(&CANNOT_RUN, "mspdebug cannot connect to a UART");
            Err(error.help("to run it here, use a console whose `kind` is \"semihosting\""))
        }
        _ if is_mspdebug => {
            let mut debugger = spawn(piped(&mut command), log)?;
            let status = mspdebug::serve(&mut debugger, executable);
            stop(debugger);
            status.map_err(|why| Diagnostic::new(&CANNOT_RUN, format!("`{name}` failed: {why}")))
        }
        Console::Uart { end_of_input, .. } => {
            connect_uart(spawn(piped(&mut command), log)?, end_of_input)
        }
        Console::Semihosting | Console::None => wait(spawn(&mut command, log)?),
    }
}

fn piped(command: &mut Command) -> &mut Command {
    command.stdin(Stdio::piped()).stdout(Stdio::piped())
}

/// Copies both ways. QEMU would leave streams that it was given non-blocking, and a terminal raw.
fn connect_uart(mut emulator: Child, end_of_input: Option<u8>) -> Result<i32, Diagnostic> {
    if let Some(uart) = emulator.stdin.take() {
        // Not joined: it may be waiting for input that the program never wanted.
        std::thread::spawn(move || feed(uart, end_of_input));
    }
    let copied = emulator.stdout.take().map_or(Ok(()), show);
    match copied {
        Ok(()) => wait(emulator),
        Err(error) => {
            stop(emulator);
            if error.kind() == io::ErrorKind::BrokenPipe {
                return Ok(CLOSED_PIPE_STATUS);
            }
            Err(Diagnostic::new(&CANNOT_RUN, format!("cannot write the board's output: {error}")))
        }
    }
}

/// A UART has no end, so the end of input is sent as a byte.
fn feed(mut uart: ChildStdin, end_of_input: Option<u8>) -> io::Result<()> {
    // Input that cannot be read has ended.
    io::copy(&mut io::stdin(), &mut uart).ok();
    uart.write_all(end_of_input.as_slice())
}

fn show(mut uart: impl Read) -> io::Result<()> {
    let mut buffer = [0; 4096];
    loop {
        match uart.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(count) => write_now(&buffer[..count])?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

/// Unbuffered, so that a prompt appears before its answer is wanted.
pub fn write_now(bytes: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(bytes)?;
    output.flush()
}

fn spawn(command: &mut Command, log: &dyn Fn(&Command)) -> Result<Child, Diagnostic> {
    // SAFETY: prctl is a bare system call, which is safe between fork and exec.
    unsafe { command.pre_exec(|| succeeded(libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL))) };
    log(command);
    command.spawn().map_err(|error| {
        let program = command.get_program().display();
        Diagnostic::new(&CANNOT_RUN, format!("cannot start `{program}`: {error}"))
    })
}

fn succeeded(result: libc::c_int) -> io::Result<()> {
    if result == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

fn wait(mut child: Child) -> Result<i32, Diagnostic> {
    let number = |status: ExitStatus| {
        status.code().unwrap_or_else(|| KILLED_BY_SIGNAL + status.signal().unwrap_or(0))
    };
    let lost =
        |error| Diagnostic::new(&CANNOT_RUN, format!("cannot wait for the program: {error}"));
    child.wait().map(number).map_err(lost)
}

/// Either step fails only if the child has already gone.
fn stop(mut child: Child) {
    child.kill().ok();
    child.wait().ok();
}
