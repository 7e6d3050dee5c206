//! Strings the phases together, from the files named on the command line to the files written.
//!
//! The driver prints nothing but an output that is sent to standard output: everything else goes
//! to an [`Observer`]. It writes no file until the whole build has succeeded, and never one that
//! it has read.

mod algol68;
mod build;
mod c_header;
mod cache;
mod check;
mod codes;
mod dependencies;
mod exports;
mod firmware;
mod inputs;
mod libraries;
mod llvm_input;
mod needs;
mod outputs;
mod phases;
mod run;
pub mod temporary;
#[cfg(any(test, fuzzing))]
#[cfg_attr(fuzzing, allow(dead_code, reason = "the fuzzers use only a part"))]
pub mod testing;
mod unsaved;

pub use algol68::Algol68Settings;
pub use build::{Emit, Request};
pub use cache::default_folder as default_cache_folder;
pub use codes::CODES;
pub use exports::parse_export;
pub use firmware::write_register_header;

use crate::base::cell::CellFormat;
use crate::base::diagnostic::{Diagnostic, Reporter, WarningLevels};
use crate::frontend::bcpl::dialect;
use crate::frontend::bcpl::program::Export;
use crate::middle::optimise::Remark;
use crate::object::CodeOptions;
use crate::target::Target;
use std::path::{Path, PathBuf};
use std::process::Command;

/// How many warnings a section may give, unless the user says otherwise.
pub const DEFAULT_MAX_WARNINGS: usize = 30;

/// Names standard input among the inputs, and standard output among the outputs.
const STANDARD_STREAM: &str = "-";

/// How to compile, whatever is wanted in the end. The cache's keys cover the `Debug` form.
#[derive(Debug, Clone)]
pub struct Settings {
    pub target: Target,
    pub cell: CellFormat,
    pub cpu: Option<String>,
    pub code: CodeOptions,
    pub remarks: bool,
    pub dialect: dialect::Choice,
    pub algol68: Algol68Settings,
    pub include_dirs: Vec<PathBuf>,
    pub own_libhdr: bool,
    pub allow_null_reads: bool,
    pub tags: Vec<String>,
    pub omit_dead_code: bool,
    pub max_warnings: usize,
    pub warnings: WarningLevels,
    pub exports: Vec<Export>,
    pub libraries: Vec<String>,
    pub library_dirs: Vec<PathBuf>,
    pub script: Option<PathBuf>,
    /// The folder of the build cache, if one is to be used.
    pub cache: Option<PathBuf>,
}

impl Settings {
    pub fn new(target: Target, cell: CellFormat) -> Self {
        Self {
            target,
            cell,
            cpu: None,
            code: CodeOptions::default(),
            remarks: false,
            dialect: dialect::Choice::Auto,
            algol68: Algol68Settings::default(),
            include_dirs: Vec::new(),
            own_libhdr: false,
            allow_null_reads: false,
            tags: Vec::new(),
            omit_dead_code: false,
            max_warnings: DEFAULT_MAX_WARNINGS,
            warnings: WarningLevels::default(),
            exports: Vec::new(),
            libraries: Vec::new(),
            library_dirs: Vec::new(),
            script: None,
            cache: None,
        }
    }
}

/// Hears what the driver has to say. Only diagnostics must be heeded.
pub trait Observer {
    fn diagnostic(&self, diagnostic: &Diagnostic);
    fn remark(&self, _remark: &Remark) {}
    /// A phase starts, which ends the one before. `None` when no other follows.
    fn phase(&self, _name: Option<&'static str>) {}
    /// A decision that the user may ask to see, such as the dialect of a file.
    fn decision(&self, _file: &Path, _text: &str) {}
    /// Another program is about to run.
    fn command(&self, _command: &Command) {}
    /// A line from a linker or an archiver that has succeeded.
    fn tool_warning(&self, _line: &str) {}
    /// The table of sizes, when standard output is needed for something else.
    fn sizes(&self, _table: &str) {}
}

/// The build cannot go on, and the observer has been told why.
#[derive(Debug)]
pub struct Failed;

#[derive(Clone, Copy)]
pub struct Driver<'a> {
    pub settings: &'a Settings,
    pub observer: &'a dyn Observer,
}

impl Driver<'_> {
    /// Passes on diagnostics whose warning levels are settled, and fails if one is an error.
    fn report(self, diagnostics: &[Diagnostic]) -> Result<(), Failed> {
        diagnostics.iter().for_each(|diagnostic| self.observer.diagnostic(diagnostic));
        if diagnostics.iter().any(Diagnostic::is_error) { Err(Failed) } else { Ok(()) }
    }

    /// Reports what a phase found that knows nothing of the user's warning levels, nor of the
    /// limits on how many are shown.
    fn judge(self, diagnostics: Vec<Diagnostic>) -> Result<(), Failed> {
        let mut reporter = Reporter::new(&self.settings.warnings, self.settings.max_warnings);
        diagnostics.into_iter().for_each(|diagnostic| reporter.report(diagnostic));
        self.report(&reporter.finish())
    }

    fn fail(self, error: Diagnostic) -> Failed {
        self.observer.diagnostic(&error);
        Failed
    }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == STANDARD_STREAM
}

/// An I/O error as a clause, without its number.
fn describe(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}
