//! Prints the driver's diagnostics, remarks and progress on standard error.

use super::arguments::Messages;
use super::process;
use super::progress::Progress;
use crate::base::diagnostic::{self, Diagnostic, Format, Position, printable};
use crate::driver::Observer;
use crate::middle::optimise::Remark;
use clap::ColorChoice;
use std::cell::{Cell, RefCell};
use std::ffi::OsStr;
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

/// The driver's observer for a terminal or a log.
#[derive(Default)]
pub struct Console {
    format: Format,
    colour: bool,
    verbose: bool,
    progress: Option<Progress>,
    /// The phase under way, and when it began.
    phase: Cell<Option<(&'static str, Instant)>>,
    /// The code of the first error, for which `bcpl explain` is suggested at the end.
    first_code: Cell<Option<&'static str>>,
}

impl Console {
    pub fn new(messages: &Messages) -> Self {
        let stderr = std::io::stderr();
        let colour = match messages.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                anstream::AutoStream::choice(&stderr) != anstream::ColorChoice::Never
            }
        };
        let (format, verbose) = (messages.message_format, messages.verbose);
        let can_redraw =
            stderr.is_terminal() && std::env::var_os("TERM").is_some_and(|term| term != "dumb");
        let progress = (can_redraw && format == Format::Human && !verbose).then(Progress::start);
        Self {
            format,
            colour,
            verbose,
            progress,
            phase: Cell::default(),
            first_code: Cell::default(),
        }
    }

    /// A console with no colour and no progress line.
    pub fn plain(format: Format) -> Self {
        let mut console = Self::default();
        console.format = format;
        console
    }

    /// Prints text without mixing it with the progress line.
    fn show(&self, text: &str) {
        match &self.progress {
            Some(progress) => progress.suspend(|| write(text)),
            None => write(text),
        }
    }

    /// Prints a message that is not a diagnostic. In the JSON format it is an object, like every
    /// other line.
    pub fn line(&self, severity: &str, position: Option<&Position>, message: &str) {
        let message = printable(message);
        let text = match (self.format, position) {
            (Format::Json, None) => {
                serde_json::json!({ "severity": severity, "message": message }).to_string()
            }
            (Format::Json, Some(Position { path, line, column })) => serde_json::json!({
                "severity": severity, "message": message,
                "file": printable(path), "line": line, "column": column,
            })
            .to_string(),
            (_, None) => format!("bcpl: {message}"),
            (_, Some(Position { path, line, column })) => {
                format!("{}:{line}:{column}: {severity}: {message}", printable(path))
            }
        };
        self.show(&(text + "\n"));
    }

    /// Prints a message only under `--verbose`.
    fn note(&self, message: &str) {
        if self.verbose {
            self.line("note", None, message);
        }
    }
}

impl Observer for Console {
    fn diagnostic(&self, diagnostic: &Diagnostic) {
        process::wait_if_signalled();
        if diagnostic.is_error() && self.first_code.get().is_none() {
            self.first_code.set(Some(diagnostic.code.name));
        }
        self.show(&diagnostic::render(diagnostic, self.format, self.colour));
    }

    fn remark(&self, remark: &Remark) {
        self.line("remark", Some(&remark.position), &remark.message);
    }

    fn phase(&self, name: Option<&'static str>) {
        process::wait_if_signalled();
        if let Some((ended, since)) = self.phase.replace(name.map(|name| (name, Instant::now()))) {
            self.note(&format!("{ended} took {:.1} ms", since.elapsed().as_secs_f64() * 1e3));
        }
        if let Some(progress) = &self.progress {
            progress.set(name);
        }
    }

    fn decision(&self, file: &Path, text: &str) {
        self.note(&format!("{}: {text}", file.display()));
    }

    fn command(&self, command: &Command) {
        let words = [command.get_program()].into_iter().chain(command.get_args());
        self.note(&format!("running {}", words.map(quote).collect::<Vec<_>>().join(" ")));
    }

    fn tool_warning(&self, line: &str) {
        match self.format {
            Format::Json => self.line("warning", None, line),
            Format::Human | Format::Short => self.show(&(printable(line) + "\n")),
        }
    }

    fn sizes(&self, table: &str) {
        match self.format {
            Format::Json => table.lines().for_each(|line| self.line("note", None, line)),
            Format::Human | Format::Short => self.show(table),
        }
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.phase(None);
        if let (Format::Human, Some(code)) = (self.format, self.first_code.get()) {
            write(&format!("For the rule behind an error, run `bcpl explain {code}`.\n"));
        }
    }
}

/// An observer that prints nothing, and keeps what a check says for later.
#[derive(Default)]
pub struct Collector {
    decisions: RefCell<Vec<(PathBuf, String)>>,
    diagnostics: RefCell<Vec<Diagnostic>>,
}

impl Observer for Collector {
    fn diagnostic(&self, diagnostic: &Diagnostic) {
        self.diagnostics.borrow_mut().push(diagnostic.clone());
    }

    fn decision(&self, file: &Path, text: &str) {
        self.decisions.borrow_mut().push((file.to_owned(), text.to_owned()));
    }
}

impl Collector {
    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.diagnostics.into_inner()
    }

    /// Tells `observer` all that was said.
    pub fn replay(self, observer: &dyn Observer) {
        self.decisions.borrow().iter().for_each(|(file, text)| observer.decision(file, text));
        self.into_diagnostics().iter().for_each(|diagnostic| observer.diagnostic(diagnostic));
    }
}

/// Writes to standard error. A failure is ignored, because there is nowhere to report it.
pub fn write(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

/// Quotes a word as a shell would need it. This is only for display: commands run without a shell.
fn quote(word: &OsStr) -> String {
    let word = word.to_string_lossy();
    let is_plain = |character: char| character.is_alphanumeric() || "+,-./:=@_".contains(character);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
