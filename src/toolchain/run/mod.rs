//! Runs an executable, under an emulator if it needs one.
//!
//! The program gets this process's standard streams, to which nothing is added, and the emulator
//! does not outlive this process.

mod library;
mod mspdebug;
mod node;
mod wine;

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};

use super::check_can_link;
use super::codes::CANNOT_RUN;
use super::scratch::Scratch;
use super::tools::{self, as_argument};
use crate::base::diagnostic::Diagnostic;
use crate::target::{Board, Console, Platform, Target};

/// A shell reports death by a signal as this plus the signal's number.
const KILLED_BY_SIGNAL: i32 = 128;

/// Runs the program to its end. Gives its exit status, or 128 plus the signal that ended it.
pub fn run(
    target: &Target,
    executable: &Path,
    args: &[OsString],
    scratch: &Path,
    log: &dyn Fn(&Command),
) -> Result<i32, Diagnostic> {
    let launch = Launch::new(target, executable, args, scratch)?;
    log(&launch.command);
    launch.run(io::stdin(), &mut io::stdout())
}

/// Runs a program with no input and a limit on its processor time. Gives its status and output.
#[cfg(test)]
pub fn capture(
    target: &Target,
    executable: &Path,
    scratch: &Path,
    seconds: libc::rlim_t,
) -> Result<(i32, Vec<u8>), Diagnostic> {
    let mut launch = Launch::new(target, executable, &[], scratch)?;
    let limit = libc::rlimit { rlim_cur: seconds, rlim_max: seconds };
    let set_limit = move || {
        // SAFETY: the pointer is to a live structure of the type that the call reads.
        succeeded(unsafe { libc::setrlimit(libc::RLIMIT_CPU, &limit) })
    };
    // SAFETY: setrlimit is a bare system call, which is safe between fork and exec.
    unsafe { launch.command.pre_exec(set_limit) };
    if let Connection::Direct = launch.connection {
        launch.connection = Connection::Copied { end_of_input: None, is_greeted: false };
    }
    let mut output = Vec::new();
    Ok((launch.run(io::empty(), &mut output)?, output))
}

/// A command that is ready to run the program.
struct Launch<'a> {
    command: Command,
    connection: Connection<'a>,
    /// The signal that the command gets if this process dies first.
    death_signal: libc::c_int,
}

/// How the program's streams reach ours.
enum Connection<'a> {
    /// The program or its emulator inherits them.
    Direct,
    /// Through pipes, because QEMU would leave our own streams non-blocking, and a terminal raw.
    Copied {
        /// The byte that tells the program that its input has ended.
        end_of_input: Option<u8>,
        /// Whether the program first sends a byte, to say that its UART can take input.
        is_greeted: bool,
    },
    /// Through the debugger's prompt, a byte at a time.
    Mspdebug { executable: &'a Path },
}

impl<'a> Launch<'a> {
    fn new(
        target: &Target,
        executable: &'a Path,
        args: &[OsString],
        scratch: &Path,
    ) -> Result<Self, Diagnostic> {
        check_can_link(target)?;
        let emulator = match &target.platform {
            Platform::Board(board) if args.is_empty() => {
                return Self::for_board(target, board, executable, Scratch(scratch));
            }
            Platform::Board(_) => {
                return Err(Diagnostic::new(
                    &CANNOT_RUN,
                    "a program on a board takes no arguments",
                ));
            }
            Platform::Linux { emulator: Some(name) } => Some(tools::emulator(name)?),
            Platform::Windows => {
                wine::check_command_line(executable, args)?;
                Some(wine::command()?)
            }
            Platform::Macos => {
                let message = format!("`{}` programs do not run on this machine", target.name);
                let error = Diagnostic::new(&CANNOT_RUN, message);
                return Err(
                    error.help("make the executable with `bcpl build`, and copy it to a Mac")
                );
            }
            Platform::Wasi => Some(node::command(Scratch(scratch))?),
            Platform::Host | Platform::Linux { emulator: None } | Platform::Foreign => None,
        };
        let mut command = match emulator {
            Some(mut emulator) => {
                emulator.arg(as_argument(executable));
                emulator
            }
            None => Command::new(executable),
        };
        command.args(args);
        // Wine turns SIGINT into Ctrl-C, at which the program flushes its output and ends.
        let is_wine = target.platform == Platform::Windows;
        let death_signal = if is_wine { libc::SIGINT } else { libc::SIGKILL };
        Ok(Self { command, connection: Connection::Direct, death_signal })
    }

    /// Fills in `{image}` and `{serial}` in the board's emulator command, and chooses the
    /// connection that suits its console.
    fn for_board(
        target: &Target,
        board: &Board,
        executable: &'a Path,
        scratch: Scratch,
    ) -> Result<Self, Diagnostic> {
        let name = &target.name;
        let Some((program, words)) = board.emulator.split_first() else {
            let error = Diagnostic::new(&CANNOT_RUN, format!("`{name}` has no emulator"));
            return Err(error.help("give the board file an `emulator`, or build an image to flash"));
        };
        let is_mspdebug = Path::new(program).ends_with("mspdebug");
        let (connection, serial) = match board.console {
            Console::Uart { .. } if is_mspdebug => {
                let error = Diagnostic::new(&CANNOT_RUN, "mspdebug cannot connect to a UART");
                return Err(error.help("to run it here, make the console's `kind` \"semihosting\""));
            }
            Console::Uart { end_of_input, .. } => {
                (Connection::Copied { end_of_input, is_greeted: board.greets_emulator() }, "stdio")
            }
            _ if is_mspdebug => (Connection::Mspdebug { executable }, "null"),
            Console::Semihosting | Console::None => (Connection::Direct, "null"),
        };
        let mut command = match library::Library::named(program) {
            Some(library) => library.command(target, board, executable, scratch)?,
            None => tools::emulator(program)?,
        };
        let image = as_argument(executable);
        let values = [("{image}", image.as_os_str()), ("{serial}", serial.as_ref())];
        command.args(words.iter().map(|word| tools::fill_in(word, &values)));
        Ok(Self { command, connection, death_signal: libc::SIGKILL })
    }

    /// Runs the command, and gives its status. A direct connection uses neither `input` nor
    /// `output`.
    fn run(
        mut self,
        mut input: impl Read + Send + 'static,
        output: &mut dyn Write,
    ) -> Result<i32, Diagnostic> {
        if !matches!(self.connection, Connection::Direct) {
            self.command.stdin(Stdio::piped()).stdout(Stdio::piped());
        }
        let failure = |verb: &str, command: &Command, error| {
            let program = command.get_program().display();
            Diagnostic::new(&CANNOT_RUN, format!("cannot {verb} `{program}`: {error}"))
        };
        let mut child = spawn(&mut self.command, self.death_signal)
            .map_err(|error| failure("start", &self.command, error))?;
        let status = match self.connection {
            Connection::Direct => wait(&mut child),
            Connection::Copied { end_of_input, is_greeted } => {
                if let Some(pipe) = child.stdout.as_mut().filter(|_| is_greeted) {
                    // An emulator that has failed sends nothing, and its status says so.
                    pipe.read_exact(&mut [0]).ok();
                }
                if let Some(pipe) = child.stdin.take() {
                    // Not joined: it may be waiting for input that the program never wanted.
                    std::thread::spawn(move || feed(input, pipe, end_of_input));
                }
                let shown = child.stdout.take().map_or(Ok(()), |pipe| show(pipe, output));
                shown.and_then(|()| wait(&mut child))
            }
            Connection::Mspdebug { executable } => {
                mspdebug::serve(&mut child, executable, &mut input, output)
            }
        };
        // Either step fails only if the child has already gone.
        child.kill().and_then(|()| child.wait()).ok();
        status.or_else(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Ok(KILLED_BY_SIGNAL + libc::SIGPIPE),
            _ => Err(failure("go on with", &self.command, error)),
        })
    }
}

/// Copies input to the emulator. A UART cannot signal an end, so that is sent as a byte.
fn feed(mut input: impl Read, mut pipe: ChildStdin, end_of_input: Option<u8>) -> io::Result<()> {
    // Input that cannot be read has ended.
    io::copy(&mut input, &mut pipe).ok();
    pipe.write_all(end_of_input.as_slice())
}

/// Copies the emulator's output. It flushes as it goes, so that a prompt appears before its answer
/// is wanted.
fn show(mut pipe: impl Read, output: &mut dyn Write) -> io::Result<()> {
    let mut buffer = [0; 4096];
    loop {
        match pipe.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(count) => output.write_all(&buffer[..count]).and_then(|()| output.flush())?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

/// Starts a process to which the kernel will send `signal` if this one dies.
fn spawn(command: &mut Command, signal: libc::c_int) -> io::Result<Child> {
    // SAFETY: prctl is a bare system call, which is safe between fork and exec.
    unsafe { command.pre_exec(move || succeeded(libc::prctl(libc::PR_SET_PDEATHSIG, signal))) };
    command.spawn()
}

fn succeeded(result: libc::c_int) -> io::Result<()> {
    if result == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

fn wait(child: &mut Child) -> io::Result<i32> {
    let number = |status: ExitStatus| {
        status.code().unwrap_or_else(|| KILLED_BY_SIGNAL + status.signal().unwrap_or(0))
    };
    child.wait().map(number)
}
