//! The life of the process: a deep stack to compile on, and a tidy end after a signal or a panic.

use super::{FAILURE, console, progress};
use crate::driver::temporary;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::iterator::Signals;
use std::panic::PanicHookInfo;
use std::process::exit;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

/// The phases recurse over the source, as LLVM does over its IR. Pages cost nothing until used.
const LARGEST_STACK: usize = 256 << 20;
/// Enough for the deepest nesting that source may have.
const SUFFICIENT_STACK: usize = 16 << 20;
const SMALLEST_STACK: usize = 2 << 20;
/// Under a cap on memory, the stack takes about this fraction, and the heap has the rest.
const STACK_SHARE: usize = 16;

/// As for any Rust program.
const PANIC_STATUS: i32 = 101;

/// A signal has come, so the main thread is about to end the process.
static SIGNALLED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Runs `work` on a thread of its own and exits with its result, while this one waits for a signal.
pub fn supervise(work: fn() -> i32) -> ! {
    std::panic::set_hook(Box::new(report_panic));
    crate::backend::on_exhaustion(super::allocator::out_of_memory);
    use_one_heap();
    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ];
    let fatal: Vec<_> = fatal.into_iter().filter(|&signal| !is_ignored(signal)).collect();
    let signals = Signals::new(&fatal).inspect(|_| {
        for &signal in &fatal {
            let _ = signal_hook::flag::register(signal, Arc::clone(&SIGNALLED));
        }
    });

    let mut stack = (memory_cap() / STACK_SHARE).clamp(SUFFICIENT_STACK, LARGEST_STACK);
    let finish = move || {
        let status = std::panic::catch_unwind(work).unwrap_or(PANIC_STATUS);
        give_way_to_signal();
        exit(status)
    };
    while let Err(error) = std::thread::Builder::new().stack_size(stack).spawn(finish) {
        stack /= 2;
        if stack < SMALLEST_STACK {
            console::write(&format!("bcpl: error: cannot start a thread to compile on: {error}\n"));
            exit(FAILURE);
        }
    }

    if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().next()) {
        temporary::abandon();
        progress::stop();
        let _ = signal_hook::low_level::emulate_default_handler(signal);
        exit(FAILURE);
    }
    wait_for_ever()
}

/// Ctrl-C also ends the linker, and the failure that follows is not worth reporting.
pub fn give_way_to_signal() {
    if SIGNALLED.load(Ordering::SeqCst) {
        wait_for_ever();
    }
}

/// Until the other thread ends the process.
fn wait_for_ever() -> ! {
    loop {
        std::thread::park();
    }
}

fn report_panic(panic: &PanicHookInfo) {
    let backtrace = std::backtrace::Backtrace::capture();
    let is_captured = backtrace.status() == std::backtrace::BacktraceStatus::Captured;
    console::write(&format!(
        "bcpl: internal error: {panic}\n{}\
         This is a bug in bcpl {}, not in your program. Please report it to wherever you got the \
         compiler, with the source and the command that caused it.\n",
        if is_captured { backtrace.to_string() } else { String::new() },
        env!("CARGO_PKG_VERSION"),
    ));
}

/// `nohup` and background jobs ignore signals, and the program that we run must inherit that.
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// The lesser of what `ulimit -v` and `ulimit -d` set. A thread's stack counts against both.
fn memory_cap() -> usize {
    let [address_space, data] = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit =
            libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: the call only fills in `limit`, and leaves it alone if it fails.
        unsafe { libc::getrlimit(resource, &mut limit) };
        usize::try_from(limit.rlim_cur).unwrap_or(usize::MAX)
    });
    address_space.min(data)
}

/// glibc would give the second thread a heap of its own, which grows slowly and reserves address
/// space that a cap may not allow.
fn use_one_heap() {
    // SAFETY: this only sets a parameter of the allocator, and no other thread exists yet.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}
