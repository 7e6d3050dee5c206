//! What the integration tests share: the compiler, scratch folders, and running with a deadline.
//!
//! Declare it as `pub mod support;`, so that the parts a test does not use are not dead code.

mod process;

pub use process::Outcome;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// Far longer than anything takes on a loaded machine: it only turns a hang into a failure.
const DEADLINE: Duration = Duration::from_secs(120);

/// No cache can be made here, so tests share nothing with the user or with one another.
const NO_CACHE: &str = "/dev/null";

/// The compiler under test.
pub fn bcpl() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bcpl"));
    command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command.env("XDG_CACHE_HOME", NO_CACHE);
    command
}

/// A path in the repository.
pub fn project_path(relative: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// The loader that runs a macOS executable, working in a folder. The program is its argument.
pub fn macos_loader(scratch: &Scratch) -> Command {
    let mut command = scratch.command(project_path("ci/python"));
    command.arg(project_path("tests/hosts/macos/loader.py"));
    command
}

/// Runs a WASI module under wasmtime, working in a folder. The module is its argument. `settings`
/// are the folders to open, each as `FOLDER::NAME`, and the variables, each as `NAME=VALUE`.
pub fn wasmtime(scratch: &Scratch, settings: &str) -> Command {
    let mut command = scratch.command(project_path("ci/python"));
    command.arg(project_path("tests/hosts/wasmtime_runner.py")).arg(settings);
    command
}

/// An empty folder that is removed when this is dropped.
pub struct Scratch(tempfile::TempDir);

impl Default for Scratch {
    fn default() -> Self {
        Self(tempfile::tempdir().expect("a scratch folder"))
    }
}

impl Scratch {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn join(&self, name: impl AsRef<Path>) -> PathBuf {
        self.path().join(name)
    }

    /// Writes a file, making any folders that its name mentions.
    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.join(name);
        std::fs::create_dir_all(path.parent().expect("a folder")).expect("a new folder");
        std::fs::write(&path, contents).expect("a scratch file");
        path
    }

    /// Writes a shell script that can be run, such as a stand-in for a tool.
    pub fn write_script(&self, name: impl AsRef<Path>, commands: &str) -> PathBuf {
        let path = self.write(name, format!("#!/bin/sh\n{commands}\n"));
        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o755)).expect("a new mode");
        path
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        let path = self.join(name);
        std::fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
    }

    /// The compiler, working in this folder.
    pub fn bcpl(&self) -> Command {
        let mut command = bcpl();
        command.current_dir(self.path());
        command
    }

    /// Any other program, working in this folder.
    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.path()).env("XDG_CACHE_HOME", NO_CACHE);
        command
    }
}

impl Outcome {
    #[track_caller]
    pub fn expect_status(self, status: i32) -> Self {
        assert_eq!(self.status.code(), Some(status), "{self}");
        self
    }

    #[track_caller]
    pub fn expect_success(self) -> Self {
        self.expect_status(0)
    }
}

/// Runs a command with no input. See [`run_with_input`].
#[track_caller]
pub fn run(command: &mut Command) -> Outcome {
    run_with_input(command, b"")
}

/// Runs a command to its end. If it cannot start or it hangs, the test fails.
#[track_caller]
pub fn run_with_input(command: &mut Command, input: &[u8]) -> Outcome {
    match process::run_within(command, input, DEADLINE) {
        Ok(outcome) => outcome,
        Err(why) => panic!("{command:?}: {why}"),
    }
}
