//! The precompiled runtimes, which the build script makes of `runtime-c`.

use std::path::{Path, PathBuf};

use super::codes::LINK_FAILED;
use super::elf::board_object;
use super::tools::as_argument;
use crate::base::diagnostic::Diagnostic;
use crate::target::{Console, Target};

/// A runtime's name, a file's name, and the file.
static FILES: &[(&str, &str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/runtime_files.rs"));

/// A folder in which the inputs of a tool are put.
#[derive(Clone, Copy)]
pub struct Scratch<'a>(pub &'a Path);

impl Scratch<'_> {
    /// The path of a file in the folder, safe to give to a tool.
    pub fn path(self, name: &str) -> PathBuf {
        as_argument(&self.0.join(name))
    }

    /// Writes a file in the folder, and gives its path.
    pub fn write(self, name: &str, bytes: &[u8]) -> Result<PathBuf, Diagnostic> {
        let path = self.path(name);
        std::fs::write(&path, bytes).map_err(|error| file_error("write", &path, &error))?;
        Ok(path)
    }

    /// Writes the runtime's archive. It lacks a hosted program's entry point and a board's console,
    /// which are separate objects.
    pub fn runtime_archive(self, target: &Target) -> Result<PathBuf, Diagnostic> {
        self.runtime_file(target, "runtime.a")
    }

    /// Writes the object that holds a hosted program's entry point.
    pub fn start_object(self, target: &Target) -> Result<PathBuf, Diagnostic> {
        self.runtime_file(target, "start.o")
    }

    /// Writes a board's console driver and the object that describes the board. Other targets have
    /// neither.
    pub fn board_objects(self, target: &Target) -> Result<Vec<PathBuf>, Diagnostic> {
        let Some(board) = target.board() else { return Ok(Vec::new()) };
        let console = match board.console {
            Console::Uart { .. } => "uart.o",
            Console::Semihosting => "semihosting.o",
            Console::None => "none.o",
        };
        let description = self.write("board.o", &board_object::build(board))?;
        Ok(vec![self.runtime_file(target, console)?, description])
    }

    /// Writes one of the embedded files of the target's runtime.
    pub fn runtime_file(self, target: &Target, name: &str) -> Result<PathBuf, Diagnostic> {
        let file = FILES.iter().find(|file| file.0 == target.runtime && file.1 == name);
        self.write(name, file.expect("the build script makes every target's runtime").2)
    }
}

pub fn read(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    std::fs::read(path).map_err(|error| file_error("read", path, &error))
}

pub fn file_error(verb: &str, path: &Path, error: &std::io::Error) -> Diagnostic {
    Diagnostic::new(&LINK_FAILED, format!("cannot {verb} `{}`: {error}", path.display()))
}
