//! Runs commands, and measures what they and their children cost.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

const OUTPUT: &str = "standard-output";

pub struct Job {
    program: String,
    arguments: Vec<String>,
    input: Option<PathBuf>,
}

pub struct Cost {
    /// User and system time.
    pub seconds: f64,
    /// From its start to its end.
    pub elapsed: f64,
    /// Peak resident memory.
    pub kilobytes: f64,
    /// A checksum, because a child's peak memory starts from this process's own.
    pub output: u32,
}

impl Job {
    pub fn new(program: &str, arguments: &[&str]) -> Self {
        let arguments = arguments.iter().map(|&argument| argument.to_owned()).collect();
        Self { program: program.to_owned(), arguments, input: None }
    }

    pub fn reading(self, input: PathBuf) -> Self {
        Self { input: Some(input), ..self }
    }

    /// Panics unless the command succeeds.
    pub fn run(&self) -> Cost {
        let input = self.input.as_ref().map(|path| File::open(path).expect("the input"));
        let start = Instant::now();
        let process = Command::new(&self.program)
            .args(&self.arguments)
            .env("XDG_CACHE_HOME", std::path::absolute("cache").expect("the scratch folder"))
            .stdin(input.map_or_else(Stdio::null, Stdio::from))
            .stdout(File::create(OUTPUT).expect("a scratch file"))
            .spawn()
            .map(|child| child.id())
            .unwrap_or_else(|error| panic!("{}: {error}", self.program));
        let mut status = 0;
        // SAFETY: all zeros is a valid `rusage`, and `wait4` writes only to what it is given.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            assert!(libc::wait4(process as i32, &mut status, 0, &mut usage) > 0);
            usage
        };
        assert_eq!(status, 0, "{} {:?} failed", self.program, self.arguments);
        let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
        Cost {
            seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
            elapsed: start.elapsed().as_secs_f64(),
            kilobytes: usage.ru_maxrss as f64,
            output: checksum_of_output(),
        }
    }
}

fn checksum_of_output() -> u32 {
    let (mut file, mut hasher) =
        (File::open(OUTPUT).expect("the output"), crc32fast::Hasher::new());
    let mut buffer = [0; 1 << 16];
    while let count @ 1.. = file.read(&mut buffer).expect("the output") {
        hasher.update(&buffer[..count]);
    }
    hasher.finalize()
}

/// Runs the jobs turn about, and gives the quickest run of each.
pub fn race(jobs: &[Job], runs: usize) -> Vec<Cost> {
    let mut best: Vec<Cost> = jobs.iter().map(Job::run).collect();
    for _ in 1..runs {
        for (job, best) in jobs.iter().zip(&mut best) {
            let cost = job.run();
            if cost.seconds < best.seconds {
                *best = cost;
            }
        }
    }
    best
}
