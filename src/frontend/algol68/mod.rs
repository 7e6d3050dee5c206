//! The Algol 68 front end: from the Revised Report's language to cell IR.
//!
//! The phases are [`syntax`], [`modes`], [`check`], [`summary`] and [`lower`]. The prelude is Algol
//! 68 too, and is read as the range around the program. Nothing here prints, or knows of BCPL.

mod check;
mod codes;
mod lower;
mod modes;
mod operations;
mod prelude;
mod summary;
mod syntax;
mod tree;

pub use check::{Entry, EntryKind, Index};
pub use codes::{CODES, WHOLE_PROGRAM};
pub use lower::Checks;

use crate::base::Level;
use crate::base::cell::CellFormat;
use crate::base::diagnostic::{Diagnostic, Reporter, WarningLevels};
use crate::base::files::Files;
use crate::base::input::Input;
use crate::base::source::{Found, Loader, Origin, Search, SourceFile, Sources};
use crate::ir;
use crate::middle::analysis::Facts;
use crate::middle::merge;
use crate::middle::optimise::{Language, Remarks};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use syntax::token::Kind;
use syntax::{Scanner, Stropping};

const EXTENSION: &str = "a68";

#[derive(Clone)]
pub struct Options {
    pub cell: CellFormat,
    /// The Revised Report alone, with none of Genie's ways.
    pub strict: bool,
    pub checks: Checks,
    /// All of transput is optimised like the rest, which makes a build much slower.
    pub optimises_transput: bool,
    /// Speed is worth more code, even code that would confuse a debugger.
    pub favours_speed: bool,
    /// A debugger is to see the identifiers.
    pub debug: bool,
    pub include_dirs: Vec<PathBuf>,
    pub max_warnings: usize,
    pub warnings: WarningLevels,
    /// The names and texts of the embedded files. Those in Algol 68 are the prelude.
    pub built_in: &'static [(&'static str, &'static str)],
    pub files: Arc<dyn Files>,
}

/// How far to go, and what to make.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Tokens,
    Ast,
    /// Only the diagnostics and the index.
    Check,
    Names,
    Module,
    /// Like `Check`, but also for the parts of the prelude that the program does not use.
    #[cfg(test)]
    WholePrelude,
}

impl Goal {
    fn includes_whole_prelude(self) -> bool {
        match self {
            #[cfg(test)]
            Self::WholePrelude => true,
            _ => false,
        }
    }
}

/// What came of one source file. Whatever its text, as much is filled in as can be.
#[derive(Default)]
pub struct Analysis {
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Sources,
    pub files_read: Vec<PathBuf>,
    /// How the file was read, and why.
    pub reading: String,
    pub index: Index,
    /// The text that the goal asks for, if it asks for one.
    pub listing: String,
    /// The program, if that is the goal and there are no errors.
    pub module: Option<ir::Module>,
}

/// Whether a file's name says that it is Algol 68.
pub fn is_algol68(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

/// Whether this front end made a module, or the program that it is part of.
pub fn is_source_of(module: &ir::Module) -> bool {
    module.flags.contains(lower::LANGUAGE_FLAG)
}

/// Runs the phases that `goal` needs on one source file.
pub fn analyse(input: &Input, options: &Options, goal: Goal) -> Analysis {
    let mut loader = Loader::new(input, Origin::Main, &*options.files, options);
    let mut reporter = Reporter::new(&options.warnings, options.max_warnings);
    let mut analysis = Analysis { reading: reading(&loader, options), ..Analysis::default() };
    run_phases(&mut loader, &mut reporter, options, goal, &mut analysis);
    let diagnostics = reporter.finish();
    let module = analysis.module.filter(|_| !diagnostics.iter().any(Diagnostic::is_error));
    let files_read = loader.files_read();
    let mut analysis =
        Analysis { diagnostics, module, files_read, sources: loader.sources, ..analysis };
    if goal == Goal::Names {
        analysis.listing = analysis.index.listing(&analysis.sources);
    }
    analysis
}

fn run_phases(
    loader: &mut Loader,
    reporter: &mut Reporter,
    options: &Options,
    goal: Goal,
    analysis: &mut Analysis,
) {
    let (main, cell, strict) = (loader.main, options.cell, options.strict);
    let parts = prelude::load(options.built_in, &mut loader.sources);

    let mut scanner = Scanner::new(loader, reporter, strict);
    parts.into_iter().for_each(|part| scanner.scan(part));
    let prelude = scanner.take_tokens();
    scanner.scan(main);
    let tokens = scanner.take_tokens();
    let Scanner { precision, lost_text, .. } = scanner;
    let sources = &loader.sources;
    if goal == Goal::Tokens {
        analysis.listing = syntax::list_tokens(&tokens, sources);
        return;
    }
    // After a lost quote or comment mark, any further error would be false. The phases still run,
    // so that an editor can look names up.
    if lost_text {
        reporter.mute();
    }
    let ast = syntax::parse(&prelude, &tokens, sources, reporter, strict);
    if goal == Goal::Ast {
        analysis.listing = syntax::dump(&ast);
        return;
    }
    if ast.program.phrases.is_empty() {
        return;
    }
    let names_standard_output =
        tokens.iter().any(|it| it.kind == Kind::Tag && &*it.text == "standout");
    drop(tokens);
    let checking = check::Options {
        cell,
        strict,
        precision,
        names_standard_output,
        whole_prelude: goal.includes_whole_prelude(),
    };
    let (program, index) = check::check(&ast, sources, reporter, checking);
    analysis.index = index;
    if goal == Goal::Module && reporter.errors() == 0 {
        let &Options { checks, optimises_transput, favours_speed, debug, .. } = options;
        let lowering = lower::Options {
            cell,
            checks,
            strict,
            precision,
            optimises_transput,
            favours_speed,
            debug,
        };
        analysis.module = Some(lower::lower(&program, sources, lowering));
    }
}

/// Says how the main file is read, for `-v`.
fn reading(loader: &Loader, options: &Options) -> String {
    let (stropping, evidence) = Stropping::detect(&loader.sources.file(loader.main).text);
    let language = if options.strict { "the Revised Report's Algol 68" } else { "Algol 68" };
    let reason = evidence
        .map_or(String::new(), |word| format!(", because its first reserved word is {word}"));
    format!("read as {language} in {} stropping{reason}", stropping.name())
}

/// A pragmat's file is sought beside the file that names it, in the `-I` folders, and then in the
/// current folder.
impl Search for Options {
    fn find(&self, name: &str, includer: &SourceFile) -> Option<Found> {
        let mut paths = self.folders(includer).into_iter().map(|folder| folder.join(name));
        paths.find(|path| self.files.is_file(path)).map(Found::File)
    }

    fn folders<'a>(&'a self, includer: &'a SourceFile) -> Vec<&'a Path> {
        let others = self.include_dirs.iter().map(PathBuf::as_path);
        includer.path.parent().into_iter().chain(others).chain([Path::new("")]).collect()
    }
}

/// A program is checked whole before it is lowered, so nothing is left for the link to decide.
pub struct Algol68;

impl Language for Algol68 {
    fn settle(&self, _: &mut merge::Program) {}

    fn simplify(&self, _: &mut merge::Program, _: &Facts, _: Level, _: &mut Remarks) -> bool {
        false
    }

    fn review(&self, _: &merge::Program, _: &Facts) -> Vec<Diagnostic> {
        Vec::new()
    }
}
