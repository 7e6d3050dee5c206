//! Runs every program in `tests/cases`, on the host and under the emulators.
//!
//! A test is named `FOLDER/CASE@host-BITS-LEVEL` or `FOLDER/CASE@TARGET`, so that a substring
//! selects a folder, a width, a level or a target: `cargo test --test cases -- @microbit`.

#[path = "support/algol68_cases.rs"]
mod algol68_cases;
#[path = "support/case.rs"]
mod case;
pub mod support;
#[path = "support/targets.rs"]
pub mod targets;

use case::Case;
use libtest_mimic::{Arguments, Failed, Trial};
use std::process::{Command, ExitCode};
use std::sync::Arc;
use support::{Outcome, Scratch};
use targets::{Capability, System, Target};

/// The folders whose cases run on every target.
const PORTABLE_FOLDERS: [&str; 6] =
    ["standard", "optimiser", "packets", "lowering", "library", "regressions"];
/// The folders whose cases run on Windows too, and there with 32-bit cells as well as its own.
const WINDOWS_FOLDERS: [&str; 3] = ["standard", "packets", "modern"];
/// The loader is slow, so it runs only the `standard` cases unless this variable is set.
const EVERY_MACOS_CASE: &str = "BCPL_EVERY_MACOS_CASE";
/// These run only the `standard` folder, to save time.
const STANDARD_ONLY_BOARDS: [&str; 4] = ["pico", "stm32f4-discovery", "hifive1", "uno"];
const HOST_WIDTHS: [u32; 3] = [32, 36, 64];
const HOST_LEVELS: [&str; 2] = ["-O0", "-O2"];
/// Where, besides the host, the 36-bit cases run.
const TX2_TARGET: &str = "aarch64-linux";
const WASI_TARGET: &str = "wasm32-wasi";

/// One way to build and run a case.
struct Configuration {
    name: String,
    options: Vec<String>,
    on_board: bool,
    /// If `bcpl run` is not to run the program, this makes the command that is given it instead.
    runner: Option<fn(&Scratch) -> Command>,
}

fn main() -> ExitCode {
    let mut trials = Vec::new();
    for case in Case::find_all(&support::project_path("tests/cases")).into_iter().map(Arc::new) {
        let configurations: Vec<_> = if case.folder() == "algol68" {
            algol68_cases::configurations(&case)
        } else {
            let usual = on_host(&case).chain(on_targets(&case));
            usual.chain(narrow_on_windows(&case)).chain(under_wasmtime(&case)).collect()
        };
        if configurations.is_empty() {
            trials
                .push(Trial::test(&case.name, || Err("its directives let it run nowhere".into())));
        }
        for configuration in configurations {
            let (name, case) = (format!("{}@{}", case.name, configuration.name), case.clone());
            trials.push(Trial::test(name, move || check(&case, &configuration)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// The configurations in which a case runs on the host: each width that suits it, at two levels.
fn on_host(case: &Case) -> impl Iterator<Item = Configuration> {
    HOST_WIDTHS.into_iter().filter(|&bits| case.holds_at(bits)).flat_map(|bits| {
        HOST_LEVELS.map(|level| {
            let mut options = vec![level.to_owned()];
            // The TX-2 dialect brings its own width.
            if bits != 36 {
                options.push(format!("--cell-bits={bits}"));
            }
            Configuration {
                name: format!("host-{bits}{level}"),
                options,
                on_board: false,
                runner: None,
            }
        })
    })
}

/// The configurations in which a case runs on targets other than the host.
fn on_targets(case: &Case) -> impl Iterator<Item = Configuration> {
    let runs_on = move |target: &&Target| {
        if case.holds_at(36) {
            return target.name == TX2_TARGET;
        }
        let is_left_out =
            case.folder() != "standard" && std::env::var_os(EVERY_MACOS_CASE).is_none();
        if target.platform.system == System::Macos && is_left_out {
            return false;
        }
        if STANDARD_ONLY_BOARDS.contains(&target.name) && case.folder() != "standard" {
            return false;
        }
        let host_lacks_its_width = !HOST_WIDTHS.iter().any(|&bits| case.holds_at(bits));
        let wanted = if case.uses_coroutines {
            target.platform.has(Capability::Coroutines)
        } else {
            host_lacks_its_width
                || PORTABLE_FOLDERS.contains(&case.folder())
                || is_windows_case(case, target)
        };
        wanted && case.holds_at(target.cell_bits) && meets_needs(case, target)
    };
    // A code generator's faults often show only where the optimiser has not been first.
    let levels: &[_] = if case.folder() == "regressions" { &[None, Some("-O0")] } else { &[None] };
    targets::all().iter().filter(runs_on).flat_map(move |target| {
        let name = target.name;
        levels.iter().map(move |level| Configuration {
            name: format!("{name}{}", level.unwrap_or_default()),
            options: [format!("--target={name}")]
                .into_iter()
                .chain(level.map(String::from))
                .collect(),
            on_board: target.is_board(),
            runner: (target.platform.system == System::Macos).then_some(support::macos_loader),
        })
    })
}

fn is_windows_case(case: &Case, target: &Target) -> bool {
    target.platform.system == System::Windows && WINDOWS_FOLDERS.contains(&case.folder())
}

/// The configurations in which a case runs on Windows with 32-bit cells.
fn narrow_on_windows(case: &Case) -> impl Iterator<Item = Configuration> {
    let runs_on = move |target: &&Target| {
        is_windows_case(case, target) && case.holds_at(32) && meets_needs(case, target)
    };
    targets::all().iter().filter(runs_on).map(|target| Configuration {
        name: format!("{}-32", target.name),
        options: vec![format!("--target={}", target.name), "--cell-bits=32".to_owned()],
        on_board: false,
        runner: None,
    })
}

/// The configuration in which a `standard` case runs under a second host of WASI.
fn under_wasmtime(case: &Case) -> impl Iterator<Item = Configuration> {
    let wasi = on_targets(case).filter(|it| it.name == WASI_TARGET && case.folder() == "standard");
    wasi.map(|under_node| Configuration {
        name: "wasmtime".to_owned(),
        runner: Some(|scratch| support::wasmtime(scratch, ".::.")),
        ..under_node
    })
}

/// Whether the target has all that the case's `needs` and `args` directives ask for.
fn meets_needs(case: &Case, target: &Target) -> bool {
    let hosted = target.platform.has(Capability::Files);
    let meets = |need: &String| match need.as_str() {
        "files" | "clock" | "hosted" => hosted,
        // The cases run Unix's commands, which Windows lacks.
        "commands" => matches!(target.platform.system, System::Linux | System::Macos),
        "libc" => target.platform.has(Capability::CLibrary),
        "host" => false,
        "time" => true,
        other => panic!("{}: unknown need `{other}`", case.name),
    };
    case.directive("needs").iter().all(meets) && (hosted || case.directive("args").is_empty())
}

fn check(case: &Case, configuration: &Configuration) -> Result<(), Failed> {
    let must_fail = !case.directive("error").is_empty();
    let scratch = Scratch::new();
    let mut command = scratch.bcpl();
    command
        .arg(if must_fail || configuration.runner.is_some() { "build" } else { "run" })
        .args(case.sources());
    command.args(case.directive("flags")).args(&configuration.options);
    command.arg("--message-format=short");
    if configuration.runner.is_some() {
        command.args(["-o", "program"]);
    } else if !case.directive("args").is_empty() {
        command.arg("--").args(case.directive("args"));
    }
    let mut outcome = support::run_with_input(&mut command, &case.sibling("in"));
    if let Some(runner) = configuration.runner.filter(|_| outcome.status.success()) {
        let mut runner = runner(&scratch);
        runner.arg("program").args(case.directive("args"));
        let ran = support::run_with_input(&mut runner, &case.sibling("in"));
        outcome = Outcome { stderr: outcome.stderr + &ran.stderr, ..ran };
    }

    let verdict = check_diagnostics(case, &outcome)
        .and_then(|()| check_status(&outcome, if must_fail { 1 } else { case.exit_status() }))
        .and_then(|()| check_output(case, configuration.on_board, &outcome));
    verdict.map_err(|why| format!("{why}\n{command:?}\n{}", outcome.stderr).into())
}

/// Checks that each line which the case marks as an error or a warning is reported as one.
fn check_diagnostics(case: &Case, outcome: &Outcome) -> Result<(), String> {
    let file = case.source.file_name().unwrap_or_default().display();
    for severity in ["error", "warning"] {
        for line in case.directive(severity) {
            let place = format!("{file}:{line}:");
            let mut reports = outcome.stderr.lines().filter_map(|text| text.split_once(&place));
            let is_wanted = |after: &str| {
                after.split_once(": ").is_some_and(|(_column, text)| text.starts_with(severity))
            };
            if !reports.any(|(_, after)| is_wanted(after)) {
                return Err(format!("no {severity} at line {line}"));
            }
        }
    }
    Ok(())
}

fn check_status(outcome: &Outcome, expected: i32) -> Result<(), String> {
    if outcome.status.code() == Some(expected) {
        return Ok(());
    }
    let last_line = outcome.text().lines().last().unwrap_or_default().to_owned();
    Err(format!("{}, expected {expected}; the output ends {last_line:?}", outcome.status))
}

fn check_output(case: &Case, on_board: bool, outcome: &Outcome) -> Result<(), String> {
    let (expected, messages) = (case.sibling("out"), case.directive("stderr"));
    let (mut output, mut errors) = (outcome.stdout.as_slice(), outcome.stderr.as_bytes());
    // A board has one console, on which the messages follow the output.
    if on_board && !messages.is_empty() {
        (output, errors) = output.split_at(expected.len().min(output.len()));
    }
    if output != expected {
        return Err(first_difference(output, &expected));
    }
    let errors = String::from_utf8_lossy(errors);
    match messages.iter().find(|message| !errors.contains(*message)) {
        Some(message) => Err(format!("standard error lacks {message:?}")),
        None => Ok(()),
    }
}

fn first_difference(output: &[u8], expected: &[u8]) -> String {
    let same = output.iter().zip(expected).take_while(|(left, right)| left == right).count();
    let index = output[..same].iter().filter(|&&byte| byte == b'\n').count();
    let [got, wanted] = [output, expected].map(|text| {
        let line = text.split_inclusive(|&byte| byte == b'\n').nth(index);
        line.unwrap_or_default().escape_ascii().to_string()
    });
    format!("output line {} is \"{got}\", expected \"{wanted}\"", index + 1)
}
