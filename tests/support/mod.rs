//! What the integration tests share: the compiler, scratch folders, and running with a deadline.
//!
//! Declare it as `pub mod support;`, so that the parts a test does not use are not dead code.

use std::io::{Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::mpsc;
use std::time::Duration;

/// Far longer than anything takes on a loaded machine: it only turns a hang into a failure.
const DEADLINE: Duration = Duration::from_secs(120);

/// The compiler under test.
pub fn bcpl() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bcpl"));
    command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command
}

/// A path in the repository.
pub fn project_path(relative: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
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
        command.current_dir(self.path());
        command
    }
}

/// How a command ended, and what it wrote.
pub struct Outcome {
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Outcome {
    /// Standard output as text.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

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

impl std::fmt::Display for Outcome {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (status, stdout, stderr) = (self.status, self.text(), &self.stderr);
        write!(out, "{status}\n--- stdout\n{stdout}\n--- stderr\n{stderr}")
    }
}

/// Runs a command with no input. See [`run_with_input`].
#[track_caller]
pub fn run(command: &mut Command) -> Outcome {
    run_with_input(command, b"")
}

/// Runs a command to its end. If it cannot start or it hangs, the test fails, and whatever the
/// command started ends with it.
#[track_caller]
pub fn run_with_input(command: &mut Command, input: &[u8]) -> Outcome {
    // Files, unlike pipes, need no thread to drain them and cannot be held open by a stray child.
    let [mut stdout, mut stderr] = [(); 2].map(|()| tempfile::tempfile().expect("a scratch file"));
    let (stdin, mut feed) = std::io::pipe().expect("a pipe");
    command.stdin(stdin).process_group(0);
    command.stdout(stdout.try_clone().expect("a handle"));
    command.stderr(stderr.try_clone().expect("a handle"));
    let mut child = match command.spawn() {
        Ok(child) => child,
        Err(error) => panic!("cannot start {command:?}: {error}"),
    };
    let group = child.id() as libc::pid_t;

    let input = input.to_vec();
    // A program need not read all its input, so a failed write is no error.
    std::thread::spawn(move || feed.write_all(&input));
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(child.wait()));
    let Ok(status) = receiver.recv_timeout(DEADLINE) else {
        // SAFETY: `kill` touches no memory, and the group is the one made above.
        unsafe { libc::kill(-group, libc::SIGKILL) };
        panic!("{command:?} did not end within {DEADLINE:?}");
    };
    Outcome {
        status: status.expect("an exit status"),
        stdout: contents(&mut stdout),
        stderr: String::from_utf8_lossy(&contents(&mut stderr)).into_owned(),
    }
}

fn contents(file: &mut std::fs::File) -> Vec<u8> {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).expect("captured output");
    bytes
}
