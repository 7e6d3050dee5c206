//! Shows the user what the driver has to say, on standard error.

use super::arguments::Messages;
use super::process;
use super::progress::Progress;
use crate::base::diagnostic::{self, Diagnostic, Format, Position, printable};
use crate::driver::Observer;
use crate::middle::optimise::Remark;
use clap::ColorChoice;
use std::cell::Cell;
use std::ffi::OsStr;
use std::io::{IsTerminal, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

#[derive(Default)]
pub struct Console {
    format: Format,
    colour: bool,
    verbose: bool,
    progress: Option<Progress>,
    /// The phase under way, and when it began.
    phase: Cell<Option<(&'static str, Instant)>>,
    /// The first code shown that has an explanation to offer.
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

    fn show(&self, text: &str) {
        match &self.progress {
            Some(progress) => progress.out_of_the_way(|| write(text)),
            None => write(text),
        }
    }

    /// A line that is no diagnostic. Under JSON it is an object, as every line there is.
    fn line(&self, severity: &str, position: Option<&Position>, message: &str) {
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

    fn note(&self, message: &str) {
        if self.verbose {
            self.line("note", None, message);
        }
    }
}

impl Observer for Console {
    fn diagnostic(&self, diagnostic: &Diagnostic) {
        process::give_way_to_signal();
        if diagnostic.is_error() && self.first_code.get().is_none() {
            self.first_code.set(Some(diagnostic.code.name));
        }
        self.show(&diagnostic::render(diagnostic, self.format, self.colour));
    }

    fn remark(&self, remark: &Remark) {
        self.line("remark", Some(&remark.position), &remark.message);
    }

    fn phase(&self, name: Option<&'static str>) {
        process::give_way_to_signal();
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

/// If standard error cannot be written, there is nowhere to say so.
pub fn write(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

/// As a shell would need it. This is only for show: commands run without a shell.
fn quote(word: &OsStr) -> String {
    let word = word.to_string_lossy();
    let is_plain = |character: char| character.is_alphanumeric() || "+,-./:=@_".contains(character);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
