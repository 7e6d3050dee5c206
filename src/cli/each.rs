//! `bcpl check --each`: checks separate programs, several at once.

use super::console::Collector;
use super::process::SUFFICIENT_STACK;
use crate::driver::{Driver, Failed};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

/// Checks each file as `bcpl check FILE` would, and reports in the order of the files.
pub fn check_each(driver: Driver, files: &[PathBuf]) -> Result<(), Failed> {
    let (settings, next) = (driver.settings, &AtomicUsize::new(0));
    let (sender, receiver) = mpsc::channel();
    let work = move || {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(file) = files.get(index..=index) else { return };
            let collector = Collector::default();
            let outcome = Driver { settings, observer: &collector }.check(file);
            let _ = sender.send((index, (collector, outcome)));
        }
    };
    thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from).min(files.len());
        let start = || {
            thread::Builder::new().stack_size(SUFFICIENT_STACK).spawn_scoped(scope, work.clone())
        };
        // Under a limit on memory or processes there may be no threads to be had.
        if (0..cores).filter(|_| start().is_ok()).count() == 0 {
            work();
        }
        drop(work);
        let (mut finished, mut reported, mut outcome) = (BTreeMap::new(), 0, Ok(()));
        for (index, result) in receiver {
            finished.insert(index, result);
            while let Some((collector, verdict)) = finished.remove(&reported) {
                collector.replay(driver.observer);
                outcome = outcome.and(verdict);
                reported += 1;
            }
        }
        outcome
    })
}
