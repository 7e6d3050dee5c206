//! Runs Windows programs under Wine, in a prefix of the compiler's own.
//!
//! Wine prints messages while it makes a prefix, and its background processes keep whatever streams
//! they start with. So both are done first, away from the program's streams.

use std::env;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use crate::base::diagnostic::Diagnostic;
use crate::toolchain::codes::CANNOT_RUN;
use crate::toolchain::tools;

/// Names another folder for the prefix.
const PREFIX_VARIABLE: &str = "BCPL_WINEPREFIX";
/// Tells Wine's server to wait this many seconds for another program, which then starts at once.
const LINGER: &str = "-p10";
/// The parts of Wine that would offer downloads, add to the user's menus, or open a debugger.
const DISABLED_PARTS: &str = "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=d";
/// Wine says only why it cannot load a program, such as that a DLL is missing.
const MESSAGES: &str = "-all,err+module";
/// This file is written in the prefix once Wine has finished making it.
const READY_MARK: &str = "bcpl-ready";
/// Windows allows 32,767 UTF-16 units, and the last is a null.
const LONGEST_COMMAND_LINE: usize = 32_766;

/// A command that runs the executable and the arguments that are added to it.
pub fn command() -> Result<Command, Diagnostic> {
    let wine = Wine { loader: tools::wine()?, server: tools::wine_server()?, prefix: prefix()? };
    wine.start().map_err(|error| {
        let message = format!("cannot start Wine in `{}`: {error}", wine.prefix.display());
        Diagnostic::new(&CANNOT_RUN, message)
            .help(format!("delete that folder, or name another with {PREFIX_VARIABLE}"))
    })?;
    Ok(wine.command(&wine.loader))
}

/// Refuses a command line that Windows cannot hold, because Wine would exit without a word.
pub fn check_command_line(executable: &Path, args: &[OsString]) -> Result<(), Diagnostic> {
    // Wine quotes the executable's path, and puts it on a drive of its own.
    let path_length = format!("\"Z:{}\"", executable.display()).encode_utf16().count();
    let length = path_length + args.iter().map(|arg| 1 + quoted_length(arg)).sum::<usize>();
    if length <= LONGEST_COMMAND_LINE {
        return Ok(());
    }
    let message = format!(
        "the command line has {length} characters, and Windows allows {LONGEST_COMMAND_LINE}"
    );
    Err(Diagnostic::new(&CANNOT_RUN, message).help("give the program its data in a file"))
}

/// The UTF-16 units that an argument takes in a command line. A quotation mark is escaped with a
/// backslash, and so is each backslash that leads up to a quotation mark.
fn quoted_length(argument: &OsStr) -> usize {
    let text = argument.to_string_lossy();
    let final_backslashes = |text: &str| text.len() - text.trim_end_matches('\\').len();
    let escapes: usize =
        text.match_indices('"').map(|(at, _)| 1 + final_backslashes(&text[..at])).sum();
    let needs_quotes = text.is_empty() || text.contains([' ', '\t']);
    let quotes = if needs_quotes { 2 + final_backslashes(&text) } else { 0 };
    text.encode_utf16().count() + escapes + quotes
}

/// Where the prefix is, or is to be.
fn prefix() -> Result<PathBuf, Diagnostic> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let data = variable("XDG_DATA_HOME").or_else(|| Some(env::home_dir()?.join(".local/share")));
    let prefix = variable(PREFIX_VARIABLE).or(data.map(|folder| folder.join("bcpl/wine")));
    prefix.and_then(|folder| std::path::absolute(folder).ok()).ok_or_else(|| {
        Diagnostic::new(&CANNOT_RUN, "there is no home folder in which to keep Wine's files")
            .help(format!("name a folder for them with {PREFIX_VARIABLE}"))
    })
}

/// Stops Linux from placing this process's heap at random. Once in several thousand runs the heap
/// would cover the page that Windows shares with its kernel, and Wine would exit without a word.
fn fix_addresses() -> io::Result<()> {
    /// Asks for the current settings, and changes none.
    const QUERY: libc::c_ulong = 0xFFFF_FFFF;
    // SAFETY: neither call takes a pointer. A container may refuse them, which only keeps the risk.
    unsafe {
        libc::personality((libc::personality(QUERY) | libc::ADDR_NO_RANDOMIZE) as libc::c_ulong)
    };
    Ok(())
}

struct Wine {
    loader: PathBuf,
    server: PathBuf,
    prefix: PathBuf,
}

impl Wine {
    fn command(&self, program: &Path) -> Command {
        let mut command = Command::new(program);
        command.env("WINEPREFIX", &self.prefix).env("WINEDLLOVERRIDES", DISABLED_PARTS);
        // The locale tells Wine that names and arguments are UTF-8.
        command.env("WINEDEBUG", MESSAGES).env("LC_ALL", "C.UTF-8");
        for variable in ["DISPLAY", "WAYLAND_DISPLAY", "WINEARCH"] {
            command.env_remove(variable);
        }
        // SAFETY: it makes only bare system calls, which are safe between fork and exec.
        unsafe { command.pre_exec(fix_addresses) };
        command
    }

    /// Runs one of Wine's programs apart from this process's streams, folder and signals.
    fn run_apart(&self, program: &Path, arguments: &[&str]) -> io::Result<ExitStatus> {
        let mut command = self.command(program);
        command.args(arguments).current_dir(&self.prefix).process_group(0);
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status()
    }

    /// Makes the prefix and starts the background processes, unless that has been done.
    fn start(&self) -> io::Result<()> {
        fs::create_dir_all(&self.prefix)?;
        let lock = File::create(self.prefix.join("bcpl-lock"))?;
        lock.lock()?;
        // The server fails if it is already running.
        let is_new_server = self.run_apart(&self.server, &[LINGER])?.success();
        let mark = self.prefix.join(READY_MARK);
        if is_new_server || !mark.exists() {
            let status = self.run_apart(&self.loader, &["cmd", "/c", "exit"])?;
            if !status.success() {
                return Err(io::Error::other(format!("its first program ended with {status}")));
            }
            fs::write(mark, "")?;
        }
        Ok(())
    }
}
