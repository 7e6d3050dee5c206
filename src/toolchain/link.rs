//! Links a program with its runtime, or archives the two.
//!
//! This gathers the files that every link needs. The module for the target's object format turns
//! them into a linker's command line.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::codes::{CANNOT_LINK_TARGET, LINK_FAILED};
use super::runtime::{BOARD_SCRIPT, Scratch, file_error, read};
use super::tools::{self, as_argument};
use super::{coff, elf, formats, link_errors, macho, wasm};
use crate::base::diagnostic::Diagnostic;
use crate::target::{Form, Linker, LinkerKind, Target};

/// What to link, and how.
pub struct LinkJob<'a> {
    pub target: &'a Target,
    pub linkage: Linkage<'a>,
    /// The objects that the back end made.
    pub program: &'a [Vec<u8>],
    /// The user's C objects and archives.
    pub inputs: &'a [PathBuf],
    pub libraries: &'a [String],
    pub library_dirs: &'a [PathBuf],
    /// The user's linker script, in place of the generated one.
    pub script: Option<&'a Path>,
    /// Where to write the linker's map.
    pub map: Option<&'a Path>,
    /// Whether to keep debugging information.
    pub debug: bool,
    /// A temporary folder for the files that the link makes.
    pub scratch: &'a Path,
    pub log: &'a dyn Log,
}

/// What a link makes.
#[derive(Clone, Copy)]
pub enum Linkage<'a> {
    /// An executable, at a fixed address if the system allows that.
    Fixed,
    /// A position-independent executable.
    Pie,
    /// A shared library that has this file name, and exports only these symbols.
    Shared { name: &'a str, symbols: &'a [String] },
}

impl Linkage<'_> {
    pub fn of_executable(target: &Target) -> Self {
        if target.form == Form::Pie { Self::Pie } else { Self::Fixed }
    }

    /// The options of the target's description that start the linker's command line.
    fn options(self, linker: &Linker) -> Vec<&str> {
        let particular = match self {
            Self::Fixed => Some(&linker.fixed),
            Self::Pie => linker.pie.as_ref(),
            Self::Shared { .. } => linker.shared.as_ref(),
        };
        let particular = particular.expect("the command line refuses what the target lacks");
        linker.options.iter().chain(particular).map(String::as_str).collect()
    }
}

/// Receives what the user may want to know about the tools that run.
pub trait Log {
    /// Called just before a tool starts.
    fn will_run(&self, command: &Command);
    /// Called with each line of standard error from a tool that has succeeded.
    fn warn(&self, line: &str);
    /// Called with a warning about the link's inputs. Gives it back if the user has denied it.
    fn caution(&self, warning: Diagnostic) -> Result<(), Diagnostic>;
}

/// Gives an error if there is no runtime with which to link the target's code.
pub fn check_can_link(target: &Target) -> Result<(), Diagnostic> {
    linker_for(target).map(|_| ())
}

fn linker_for(target: &Target) -> Result<&'static Linker, Diagnostic> {
    target.linker.ok_or_else(|| {
        let message = format!("cannot make an executable or a library for `{}`", target.name);
        Diagnostic::new(&CANNOT_LINK_TARGET, message).help(
            "there is no runtime for this triple: ask for `--emit llvm-ir`, `-S` or `-c`, or \
             choose a target from `bcpl targets`",
        )
    })
}

/// Links an executable or a shared library in the scratch folder, and gives its path. A DLL's
/// import library is left beside it, with the extension `.lib`.
pub fn link(job: &LinkJob) -> Result<PathBuf, Diagnostic> {
    let linker = linker_for(job.target)?;
    let has_only_lld = || tools::c_compiler().is_err() && tools::lld("ld.lld").is_ok();
    if linker.kind == LinkerKind::CCompiler && has_only_lld() {
        // The code is the same, and only the C library is lost.
        let name = format!("{} without cc", job.target.name);
        return link(&LinkJob { target: &Target { name, ..Target::static_host() }, ..*job });
    }
    formats::check(job, linker.kind)?;
    let options = &job.linkage.options(linker);
    let files = LinkFiles::write(job, linker)?;
    match linker.kind {
        LinkerKind::CCompiler => elf::link_with_c_compiler(job, options, &files)?,
        LinkerKind::Elf => elf::link(job, options, &files)?,
        LinkerKind::Coff => coff::link(job, options, &files)?,
        LinkerKind::MachO => macho::link(job, options, &files)?,
        LinkerKind::Wasm => wasm::link(job, options, &files)?,
    }
    if let Some(destination) = job.map {
        let text =
            link_errors::without_scratch(&String::from_utf8_lossy(&read(&files.map)?), job.scratch);
        std::fs::write(destination, text)
            .map_err(|error| file_error("write", destination, &error))?;
    }
    Ok(files.executable)
}

/// Makes an archive of the program and the runtime, for a C program that has its own entry point.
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
    run_tool(archiver.args(scratch.board_objects(target)?), log).map_err(|failure| {
        Diagnostic::new(&LINK_FAILED, format!("the archiver failed: {}", failure.trim_end()))
    })?;
    read(&archive)
}

/// The files that a linker reads and writes, apart from the user's objects and libraries.
pub struct LinkFiles {
    /// The entry point, the program and the board's objects, in the order in which they are linked.
    pub objects: Vec<PathBuf>,
    /// The archive of the runtime.
    pub runtime: PathBuf,
    /// The user's linker script, or else the one generated for a board.
    script: Option<PathBuf>,
    pub executable: PathBuf,
    pub map: PathBuf,
}

impl LinkFiles {
    /// Writes the linker's inputs to the scratch folder, and chooses names for its outputs.
    fn write(job: &LinkJob, linker: &Linker) -> Result<Self, Diagnostic> {
        let (scratch, target) = (Scratch(job.scratch), job.target);
        let mut objects = Vec::new();
        // A board's entry point is in the runtime's archive, where its linker script finds it.
        let is_shared = matches!(job.linkage, Linkage::Shared { .. });
        if !target.is_board() && !is_shared {
            objects.push(scratch.start_object(target)?);
        }
        for (index, object) in job.program.iter().enumerate() {
            let name =
                if index == 0 { "program.o".to_owned() } else { format!("program.{index}.o") };
            objects.push(scratch.write(&name, object)?);
        }
        objects.extend(scratch.board_objects(target)?);
        let generated = target.is_board().then(|| scratch.path(BOARD_SCRIPT));
        let script = job.script.map(as_argument).or(generated);
        let executable = match job.linkage {
            Linkage::Shared { name, .. } => library_path(scratch, name, &linker.shared_suffix)?,
            _ => scratch.path(&format!("program{}", linker.executable_suffix)),
        };
        Ok(Self {
            objects,
            runtime: scratch.runtime_archive(target)?,
            script,
            executable,
            map: scratch.path("program.map"),
        })
    }

    /// Where a DLL's import library goes.
    pub fn import_library(&self) -> PathBuf {
        self.executable.with_extension("lib")
    }

    /// `-o` for the executable, and `-T` for the linker script if there is one.
    pub fn output_options(&self) -> Vec<&OsStr> {
        let mut options = vec!["-o".as_ref(), self.executable.as_os_str()];
        if let Some(script) = &self.script {
            options.extend(["-T".as_ref(), script.as_os_str()]);
        }
        options
    }
}

/// Where the linker writes a shared library. A DLL records that file's name, and programs that are
/// linked with it ask for the same, so it is the user's own. A folder keeps it from the other files.
fn library_path(scratch: Scratch, name: &str, suffix: &str) -> Result<PathBuf, Diagnostic> {
    let folder = scratch.path("library");
    std::fs::create_dir_all(&folder).map_err(|error| file_error("write", &folder, &error))?;
    // LLD would add an extension of its own to a bare name.
    Ok(folder.join(if name.contains('.') { name.to_owned() } else { format!("{name}{suffix}") }))
}

/// Pieces of a command line, spelt as GNU ld and the linkers that imitate it expect.
impl LinkJob<'_> {
    /// The options that write a map and drop debugging information, if the job asks for those.
    pub(super) fn debug_and_map_options(&self, files: &LinkFiles) -> Vec<OsString> {
        let map = self.map.map(|_| joined("-Map=", &files.map));
        map.into_iter().chain((!self.debug).then(|| "--strip-debug".into())).collect()
    }

    /// `-L` for each folder of libraries.
    pub(super) fn folder_options(&self) -> impl Iterator<Item = OsString> {
        self.library_dirs.iter().map(|folder| joined("-L", &as_argument(folder)))
    }

    /// The user's objects and archives, then `-l` for each library.
    pub(super) fn inputs_and_libraries(&self) -> impl Iterator<Item = OsString> {
        let inputs = self.inputs.iter().map(|input| as_argument(input).into_os_string());
        inputs.chain(self.libraries.iter().map(|name| format!("-l{name}").into()))
    }

    /// The same without `-lm`. Where there is no C library, the runtime has the maths.
    pub(super) fn inputs_without_c_library(&self) -> impl Iterator<Item = OsString> {
        self.inputs_and_libraries().filter(|argument| argument != "-lm")
    }
}

fn joined(option: &str, path: &Path) -> OsString {
    [OsStr::new(option), path.as_os_str()].into_iter().collect()
}

/// Runs a tool to its end. Its warnings are passed on; the error is what it said.
pub fn run_tool(command: &mut Command, log: &dyn Log) -> Result<(), String> {
    log.will_run(command);
    // `link_errors` recognises the tool's messages only in English.
    command.env("LC_ALL", "C");
    // An empty pipe serves as its input, because a bare chroot has no /dev/null.
    let output = command.stdin(Stdio::piped()).output();
    let output = output.map_err(|error| error.to_string())?;
    let said = String::from_utf8_lossy(&output.stderr);
    if !output.status.success() {
        return Err(if said.is_empty() { output.status.to_string() } else { said.into_owned() });
    }
    said.lines().for_each(|line| log.warn(line));
    Ok(())
}
