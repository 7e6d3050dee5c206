//! Seeded mutation fuzzing of everything that reads a user's file. No input may cause a panic, a
//! stack overflow or a hang.
//!
//! An execution depends only on its seed and the samples. Its input is in a file while it runs, and
//! that file is kept if the execution fails, even by aborting the process.

mod algol68;
pub mod guided;
mod mutate;
mod readers;

use super::catching;
use fastrand::Rng;
use std::os::unix::thread::JoinHandleExt;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// One execution takes milliseconds. This is processor time, so that a busy machine is no hang.
const DEADLINE: Duration = Duration::from_secs(30);
const MOST_FAILURES: usize = 10;

/// Something that reads files.
trait Reader: Send + 'static {
    /// What the input's file is called.
    const FILE_NAME: &str;
    /// How many seeds the ordinary tests try.
    const QUICK_COUNT: u64;

    /// Writes an input to `path` and reads it. Tells whether the reader accepted it.
    fn try_one(&self, rng: &mut Rng, path: &Path) -> bool;
}

#[test]
fn source_files() {
    fuzz(readers::Sources::new());
}

#[test]
fn whole_programs() {
    fuzz(readers::Programs(readers::Sources::new()));
}

#[test]
fn algol68_sources() {
    fuzz(algol68::Sources::new());
}

#[test]
fn board_files() {
    fuzz(readers::Boards::new());
}

#[test]
fn section_objects() {
    fuzz(readers::Objects::new());
}

/// Runs through the seeds, or as many as fit into `BCPL_FUZZ_SECONDS`.
fn fuzz<R: Reader>(reader: R) {
    let seconds = std::env::var("BCPL_FUZZ_SECONDS").ok();
    let time_allowed = seconds.map(|text| Duration::from_secs(text.parse().expect("a number")));
    let (seeds, started) = (super::seeds(R::QUICK_COUNT), Instant::now());
    let folder = tempfile::Builder::new().prefix("bcpl-fuzz-").tempdir().expect("a folder").keep();
    let path = folder.join(R::FILE_NAME);
    println!("the input is {}", path.display());

    let (sender, verdicts) = mpsc::channel();
    let worker = std::thread::Builder::new().stack_size(super::STACK_BYTES);
    let mut next = seeds.start;
    let run = move || {
        let in_time = |_: &u64| time_allowed.is_none_or(|allowed| started.elapsed() < allowed);
        seeds.take_while(in_time).try_for_each(|seed| {
            let verdict = catching(|| reader.try_one(&mut Rng::with_seed(seed), &path));
            if verdict.is_err() {
                let kept = path.with_file_name(format!("{seed}-{}", R::FILE_NAME));
                std::fs::copy(&path, kept).expect("a copy of the input");
            }
            sender.send(verdict)
        })
    };
    let worker = worker.spawn(run).expect("a thread");

    let (mut accepted, mut refused, mut failures) = (0, 0, Vec::new());
    while failures.len() < MOST_FAILURES {
        match receive(&verdicts, &worker) {
            Ok(Ok(true)) => accepted += 1,
            Ok(Ok(false)) => refused += 1,
            Ok(Err(panic)) => failures.push(format!("seed {next}: {panic}")),
            Err(RecvTimeoutError::Timeout) => panic!("seed {next} hangs"),
            Err(RecvTimeoutError::Disconnected) => break,
        }
        next += 1;
    }
    println!("{accepted} accepted, {refused} refused, in {:.0?}", started.elapsed());
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    std::fs::remove_dir_all(folder).expect("the folder's removal");
    // Otherwise the mutations are too mild or too wild to test anything.
    assert!(accepted + refused < R::QUICK_COUNT || (accepted > 0 && refused > 0));
}

/// Waits until the worker answers, ends, or passes the deadline.
fn receive<T, U>(answers: &Receiver<T>, worker: &JoinHandle<U>) -> Result<T, RecvTimeoutError> {
    let mut first_look = None;
    loop {
        match answers.recv_timeout(Duration::from_secs(1)) {
            Err(RecvTimeoutError::Timeout) => {}
            answer => return answer,
        }
        let now = processor_time(worker);
        if now.saturating_sub(*first_look.get_or_insert(now)) > DEADLINE {
            return Err(RecvTimeoutError::Timeout);
        }
    }
}

/// In whole seconds; zero once the thread has ended.
fn processor_time<T>(thread: &JoinHandle<T>) -> Duration {
    let (mut clock, mut time) = (0, libc::timespec { tv_sec: 0, tv_nsec: 0 });
    // SAFETY: the thread is not yet joined, and each pointer is to a live value of the right type.
    unsafe {
        if libc::pthread_getcpuclockid(thread.as_pthread_t(), &mut clock) == 0 {
            libc::clock_gettime(clock, &mut time);
        }
    }
    Duration::from_secs(time.tv_sec as u64)
}
