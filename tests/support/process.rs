//! Runs a command with a deadline and captures what it writes.

use std::io::{Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus};
use std::sync::mpsc;
use std::time::Duration;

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
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (status, stdout, stderr) = (self.status, self.text(), &self.stderr);
        write!(out, "{status}\n--- stdout\n{stdout}\n--- stderr\n{stderr}")
    }
}

/// Runs a command to its end. One that outlasts `deadline` is killed, with whatever it started.
pub fn run_within(
    command: &mut Command,
    input: &[u8],
    deadline: Duration,
) -> Result<Outcome, String> {
    // Files, unlike pipes, need no thread to drain them and cannot be held open by a stray child.
    let [mut stdout, mut stderr] = [(); 2].map(|()| tempfile::tempfile().expect("a scratch file"));
    let (stdin, mut feed) = std::io::pipe().expect("a pipe");
    command.stdin(stdin).process_group(0);
    command.stdout(stdout.try_clone().expect("a handle"));
    command.stderr(stderr.try_clone().expect("a handle"));
    let mut child = command.spawn().map_err(|error| format!("cannot start: {error}"))?;
    let group = child.id() as libc::pid_t;

    let input = input.to_vec();
    // A program need not read all its input, so a failed write is no error.
    std::thread::spawn(move || feed.write_all(&input));
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(child.wait()));
    let Ok(status) = receiver.recv_timeout(deadline) else {
        // SAFETY: `kill` touches no memory, and the group is the one made above.
        unsafe { libc::kill(-group, libc::SIGKILL) };
        return Err(format!("did not end within {deadline:?}"));
    };
    Ok(Outcome {
        status: status.expect("an exit status"),
        stdout: contents(&mut stdout),
        stderr: String::from_utf8_lossy(&contents(&mut stderr)).into_owned(),
    })
}

fn contents(file: &mut std::fs::File) -> Vec<u8> {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).expect("captured output");
    bytes
}
