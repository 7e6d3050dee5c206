//! Links a program with its runtime, or archives the two.
//!
//! Executables are never position-independent: a BCPL address is a byte address divided by the
//! size of a cell, so data must lie low.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::codes::{CANNOT_LINK_TARGET, LINK_FAILED};
use super::runtime::{Scratch, file_error, read};
use super::tools::{self, as_argument};
use super::{link_errors, script};
use crate::base::diagnostic::Diagnostic;
use crate::target::{Platform, Target};

/// High enough that small integers are not addresses, and low enough for old programs that take
/// any large number for something other than an address. GNU and LLD spell it differently.
const GNU_IMAGE_BASE: &str = "-Ttext-segment=0x100000";
const LLD_IMAGE_BASE: &str = "--image-base=0x100000";
/// This stack holds only frames whose address is taken; the engine has another for calls.
const WASM_STACK: &str = "stack-size=8388608";

pub struct LinkJob<'a> {
    pub target: &'a Target,
    /// The object that the back end made.
    pub program: &'a [u8],
    /// The user's C objects and archives.
    pub inputs: &'a [PathBuf],
    pub libraries: &'a [String],
    pub library_dirs: &'a [PathBuf],
    pub script: Option<&'a Path>,
    pub map: Option<&'a Path>,
    pub debug: bool,
    pub scratch: &'a Path,
    pub log: &'a dyn Log,
}

/// Hears of the tools that run.
pub trait Log {
    fn will_run(&self, command: &Command);
    /// A line from a tool that has succeeded.
    fn warn(&self, line: &str);
}

pub fn check_can_link(target: &Target) -> Result<(), Diagnostic> {
    if target.can_link() {
        return Ok(());
    }
    let message = format!("cannot make an executable or a library for `{}`", target.name);
    Err(Diagnostic::new(&CANNOT_LINK_TARGET, message).help(
        "there is no runtime for this triple: ask for `--emit llvm-ir`, `-S` or `-c`, or choose a \
         target from `bcpl targets`",
    ))
}

/// Gives the path of the executable, which is in the scratch folder.
pub fn link(job: &LinkJob) -> Result<PathBuf, Diagnostic> {
    check_can_link(job.target)?;
    let scratch = Scratch(job.scratch);
    let executable = scratch.path("program");
    let map = scratch.path("program.map");
    let mut linker = Linker::for_target(job.target)?;
    linker.command.arg("-o").arg(&executable);
    if let Some(script) = script_path(job)? {
        linker.command.arg("-T").arg(script);
    }
    if job.map.is_some() {
        linker.option(joined("-Map=", &map));
    }
    if !job.debug {
        linker.option("--strip-debug");
    }
    linker.add_inputs(job)?;
    linker.run(job.log).map_err(|failure| link_errors::translate(job, &failure))?;

    if let Some(destination) = job.map {
        let text =
            link_errors::without_scratch(&String::from_utf8_lossy(&read(&map)?), job.scratch);
        std::fs::write(destination, text)
            .map_err(|error| file_error("write", destination, &error))?;
    }
    Ok(executable)
}

/// An archive of the program and the runtime, for a C program that has its own entry point.
pub fn static_library(
    target: &Target,
    program: &[u8],
    scratch: &Path,
    log: &dyn Log,
) -> Result<Vec<u8>, Diagnostic> {
    check_can_link(target)?;
    let scratch = Scratch(scratch);
    let archive = scratch.runtime_archive(target)?;
    let mut archiver = tools::archiver()?;
    archiver.arg("rsD").arg(&archive).arg(scratch.write("program.o", program)?);
    complete(archiver.args(scratch.board_objects(target)?), log).map_err(|failure| {
        Diagnostic::new(&LINK_FAILED, format!("the archiver failed: {}", failure.trim_end()))
    })?;
    read(&archive)
}

fn script_path(job: &LinkJob) -> Result<Option<PathBuf>, Diagnostic> {
    if let Some(script) = job.script {
        return Ok(Some(as_argument(script)));
    }
    let generated = script::linker_script(job.target);
    generated.map(|text| Scratch(job.scratch).write("board.ld", text.as_bytes())).transpose()
}

struct Linker {
    command: Command,
    is_c_compiler: bool,
}

impl Linker {
    fn for_target(target: &Target) -> Result<Self, Diagnostic> {
        let (command, options): (_, &[&str]) = match target.platform {
            Platform::Host => (tools::c_compiler()?, &["-no-pie"]),
            Platform::Linux { .. } => (tools::lld("ld.lld")?, &["-static", LLD_IMAGE_BASE]),
            Platform::Wasi => (
                tools::lld("wasm-ld")?,
                &["--stack-first", "-z", WASM_STACK, "--export=__stack_pointer"],
            ),
            // Without pages, no header is loaded into flash.
            Platform::Board(_) | Platform::Foreign => (tools::lld("ld.lld")?, &["--nmagic"]),
        };
        let mut linker = Self { command, is_c_compiler: target.platform == Platform::Host };
        linker.command.args(options);
        linker.option("--gc-sections");
        linker.option(if linker.is_c_compiler { GNU_IMAGE_BASE } else { "--error-limit=0" });
        Ok(linker)
    }

    /// Which linker the host's C compiler uses shows only when it refuses the other's option.
    fn run(mut self, log: &dyn Log) -> Result<(), String> {
        match complete(&mut self.command, log) {
            Err(said) if self.is_c_compiler && said.contains("-Ttext-segment") => {
                let respelt =
                    |word| if word == GNU_IMAGE_BASE { LLD_IMAGE_BASE.as_ref() } else { word };
                let mut again = Command::new(self.command.get_program());
                again.args(self.command.get_args().map(respelt));
                complete(&mut again, log)
            }
            result => result,
        }
    }

    /// `-Xlinker`, because `-Wl,` would split a path at its commas.
    fn option(&mut self, option: impl AsRef<OsStr>) {
        if self.is_c_compiler {
            self.command.arg("-Xlinker");
        }
        self.command.arg(option);
    }

    fn add_inputs(&mut self, job: &LinkJob) -> Result<(), Diagnostic> {
        let (scratch, target) = (Scratch(job.scratch), job.target);
        if target.hosted {
            self.command.arg(scratch.start_object(target)?);
        }
        self.command.arg(scratch.write("program.o", job.program)?);
        self.command.args(scratch.board_objects(target)?);
        self.command.args(job.library_dirs.iter().map(|folder| joined("-L", &as_argument(folder))));
        // LLD looks back into archives that it has passed; the host's linker must be asked to.
        if self.is_c_compiler {
            self.option("--start-group");
        }
        self.command.args(job.inputs.iter().map(|input| as_argument(input)));
        // Where there is no C library, the runtime has the maths.
        let wanted = job.libraries.iter().filter(|name| self.is_c_compiler || *name != "m");
        self.command.args(wanted.map(|name| format!("-l{name}")).collect::<Vec<_>>());
        self.command.arg(scratch.runtime_archive(target)?);
        if self.is_c_compiler {
            self.option("--end-group");
            self.option("--as-needed");
            self.command.arg("-lm");
        }
        Ok(())
    }
}

fn joined(option: &str, path: &Path) -> OsString {
    [OsStr::new(option), path.as_os_str()].into_iter().collect()
}

/// Runs a tool to its end. Its warnings are passed on; the error is what it said.
fn complete(command: &mut Command, log: &dyn Log) -> Result<(), String> {
    log.will_run(command);
    // Its messages are matched in English.
    let output = command.env("LC_ALL", "C").stdin(Stdio::null()).output();
    let output = output.map_err(|error| error.to_string())?;
    let said = String::from_utf8_lossy(&output.stderr);
    if !output.status.success() {
        return Err(if said.is_empty() { output.status.to_string() } else { said.into_owned() });
    }
    said.lines().for_each(|line| log.warn(line));
    Ok(())
}
