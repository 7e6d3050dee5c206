//! One line on the terminal that says what a long build is doing. A short build never shows it.

use super::console::write;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_secs(1);
const ERASE_LINE: &str = "\r\x1b[K";

/// There is one terminal, and a signal must be able to tidy it.
static LINE: Mutex<Line> = Mutex::new(Line { phase: None, is_drawn: false });

struct Line {
    phase: Option<&'static str>,
    is_drawn: bool,
}

pub struct Progress(());

impl Progress {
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
        // The build does not need the line, so it goes on without if there is no thread to spare.
        let _ = std::thread::Builder::new().spawn(tick);
        Self(())
    }

    pub fn set(&self, phase: Option<&'static str>) {
        match phase {
            Some(_) => line().phase = phase,
            None => stop(),
        }
    }

    /// Lets something else be printed. The next tick draws the line again, below it.
    pub fn out_of_the_way(&self, print: impl FnOnce()) {
        let mut line = line();
        line.erase();
        print();
    }
}

/// Takes the line away until another phase begins.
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
