//! The command line: what the user types, and everything that is printed.
//!
//! The exit status is 0, 1 for errors in the source or the link, or 2 for bad usage. `bcpl run`
//! exits as the program does.

mod allocator;
mod arguments;
mod console;
mod explain;
mod process;
mod progress;
mod reference;
mod settings;

pub use allocator::Allocator;

use crate::backend;
use crate::driver::{Driver, Failed};
use arguments::{Arguments, Compilation, Subcommand};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{ArgMatches, CommandFactory, FromArgMatches};
use console::Console;
use std::io::Write;
use std::path::Path;

const SUCCESS: i32 = 0;
const FAILURE: i32 = 1;

/// Why a subcommand did not do its work.
enum Refusal {
    /// The user has yet to be told this.
    Usage(String),
    Failed,
}

impl From<Failed> for Refusal {
    fn from(_: Failed) -> Self {
        Self::Failed
    }
}

/// Runs the `bcpl` command on this process's arguments, and exits.
pub fn main() -> ! {
    process::supervise(|| {
        let mut command = command();
        let matches = match command.try_get_matches_from_mut(std::env::args_os()) {
            Ok(matches) => matches,
            Err(error) => suggest_subcommand(error).exit(),
        };
        let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        let (name, matches) = matches.subcommand().expect("a subcommand is required");
        match dispatch(arguments.subcommand, matches) {
            Ok(status) => status,
            Err(Refusal::Failed) => FAILURE,
            Err(Refusal::Usage(message)) => {
                let subcommand = command.find_subcommand_mut(name).expect("it has just matched");
                let message = message.lines().map(crate::base::diagnostic::printable);
                let message = message.collect::<Vec<_>>().join("\n");
                subcommand.error(ErrorKind::ValueValidation, message).exit()
            }
        }
    })
}

fn command() -> clap::Command {
    let version = format!("{} (LLVM {})", env!("CARGO_PKG_VERSION"), backend::llvm_version());
    Arguments::command().version(&*version.leak())
}

/// Users of other compilers type `bcpl hello.b`.
fn suggest_subcommand(mut error: clap::Error) -> clap::Error {
    if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
        && Path::new(word).is_file()
    {
        let file = crate::base::diagnostic::printable(word);
        let tip = format!("try `bcpl run {file}` or `bcpl build {file}`");
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

fn dispatch(subcommand: Subcommand, matches: &ArgMatches) -> Result<i32, Refusal> {
    match subcommand {
        Subcommand::Run { compilation, size, arguments } => {
            drive(&compilation, matches, |driver| {
                settings::require_runtime(driver)?;
                Ok(driver.run(&compilation.files, &arguments, size)?)
            })
        }
        Subcommand::Build { compilation, output } => drive(&compilation, matches, |driver| {
            driver.build(&settings::request(driver, &compilation, output)?)?;
            Ok(SUCCESS)
        }),
        Subcommand::Check { compilation } => drive(&compilation, matches, |driver| {
            driver.check(&compilation.files)?;
            Ok(SUCCESS)
        }),
        Subcommand::Targets { linker_script: None } => print(reference::targets()),
        Subcommand::Targets { linker_script: Some(board) } => {
            print(reference::linker_script(&board)?)
        }
        Subcommand::Explain { code: None } => print(explain::list()),
        Subcommand::Explain { code: Some(name) } => print(explain::page(&name)?),
        Subcommand::Completions { shell } => print(reference::completions(shell, command())),
        Subcommand::Man => print(reference::man_page(command())),
        Subcommand::GdbScript => print(include_str!("../../lib/bcpl/bcpl.gdb")),
    }
}

fn drive(
    compilation: &Compilation,
    matches: &ArgMatches,
    work: impl FnOnce(Driver) -> Result<i32, Refusal>,
) -> Result<i32, Refusal> {
    let console = Console::new(&compilation.messages);
    let settings = settings::settings(compilation, matches, &console)?;
    work(Driver { settings: &settings, observer: &console })
}

/// A reader that has seen enough and closed the pipe is no failure.
fn print(text: impl AsRef<[u8]>) -> Result<i32, Refusal> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            console::write(&format!("bcpl: error: cannot write to standard output: {error}\n"));
            Err(Refusal::Failed)
        }
        _ => Ok(SUCCESS),
    }
}
