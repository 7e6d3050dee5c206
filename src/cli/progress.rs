//! One line on the terminal that says what a long build is doing. A short build never shows it.

use super::console::write;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How often the line is redrawn, and how long a build runs before it first appears.
const TICK: Duration = Duration::from_secs(1);
const ERASE_LINE: &str = "\r\x1b[K";

/// The line's state. It is global so that the thread that handles signals can erase the line.
static LINE: Mutex<Line> = Mutex::new(Line { phase: None, is_drawn: false });

struct Line {
    phase: Option<&'static str>,
    is_drawn: bool,
}

/// A handle to the progress line, which a background thread draws.
pub struct Progress(());

impl Progress {
    /// Starts the thread that draws the line.
    pub fn start() -> Self {
        let started = Instant::now();
        let tick = move || {
            loop {
                std::thread::sleep(TICK);
                let mut line = line();
                if let Some(phase) = line.phase {
                    write(&format!(
                        "{ERASE_LINE}bcpl: {phase} ({} s)",
                        started.elapsed().as_secs()
                    ));
                    line.is_drawn = true;
                }
            }
        };
        // If the thread cannot be started, the build goes on without a progress line.
        let _ = std::thread::Builder::new().spawn(tick);
        Self(())
    }

    /// Sets the phase to show. `None` erases the line.
    pub fn set(&self, phase: Option<&'static str>) {
        match phase {
            Some(_) => line().phase = phase,
            None => stop(),
        }
    }

    /// Erases the line while `print` runs. The next tick draws it again, below what was printed.
    pub fn suspend(&self, print: impl FnOnce()) {
        let mut line = line();
        line.erase();
        print();
    }
}

/// Erases the line until another phase begins.
pub fn stop() {
    let mut line = line();
    line.phase = None;
    line.erase();
}

impl Line {
    fn erase(&mut self) {
        if std::mem::take(&mut self.is_drawn) {
            write(ERASE_LINE);
        }
    }
}

fn line() -> MutexGuard<'static, Line> {
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}
