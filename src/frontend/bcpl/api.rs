//! What the crate offers to editors, linters and other tools.

use super::{BUILT_IN_FILES, Options};
use crate::base::cell::CellFormat;
use crate::base::diagnostic::{Diagnostic, WarningLevels};
use crate::base::files::Disk;
use crate::base::input::Input;
use crate::frontend::bcpl::dialect::Choice;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The width of a cell, which decides the values of constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CellWidth {
    /// 16 bits.
    Bits16,
    /// 32 bits.
    Bits32,
    /// 64 bits.
    #[default]
    Bits64,
}

/// How [`check`] reads source. Start from [`CheckOptions::default`], which is what `bcpl check`
/// does on a 64-bit machine.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// `--dialect`
    pub dialect: Choice,
    /// `--cell-bits`. The TX-2 dialect has 36 bits whatever this says.
    pub cell_width: CellWidth,
    /// `-I`
    pub include_dirs: Vec<PathBuf>,
    /// `--own-libhdr`
    pub own_libhdr: bool,
    /// `-D`
    pub tags: Vec<String>,
    /// `-W`, `-A` and `--deny`
    pub warnings: WarningLevels,
}

/// What [`check`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// In the order of the source.
    pub diagnostics: Vec<Diagnostic>,
    /// The source's own path, then each file on disk that it GETs.
    pub files_read: Vec<PathBuf>,
    /// The dialect that was chosen and why, in words for the user.
    pub reading: String,
}

/// Finds the errors and warnings in one source file, without generating code.
///
/// `source` is the file's contents, in any encoding that the compiler reads. `path` names it in
/// diagnostics and says where GET looks first; no file need exist there.
///
/// Source at the limit of nesting needs about 8 MiB of stack in an optimised build, so check
/// files that you do not trust on a thread that has that much.
///
/// ```
/// use bcpl::{CheckOptions, Format, check, render};
///
/// let source = "GET \"libhdr\"\nLET start() BE show()\nAND show() BE newlin()\n";
/// let report = check("example.b", source, &CheckOptions::default());
///
/// let error = &report.diagnostics[0];
/// assert_eq!(error.code.name, "undeclared-name");
/// assert_eq!(error.help.as_deref(), Some("did you mean the library's `newline`?"));
/// assert_eq!(
///     render(error, Format::Short, false),
///     "example.b:3:15: error: `newlin` is not declared [undeclared-name]\n",
/// );
/// ```
pub fn check(path: impl AsRef<Path>, source: impl AsRef<[u8]>, options: &CheckOptions) -> Report {
    let bits = match (options.dialect, options.cell_width) {
        (Choice::Tx2, _) => 36,
        (_, CellWidth::Bits16) => 16,
        (_, CellWidth::Bits32) => 32,
        (_, CellWidth::Bits64) => 64,
    };
    let cell = CellFormat { bits, big_endian: options.dialect == Choice::Tx2 };
    let options = Options {
        cell,
        dialect: options.dialect,
        include_dirs: options.include_dirs.clone(),
        own_libhdr: options.own_libhdr,
        tags: options.tags.clone(),
        built_in_tags: vec!["HOSTED".to_owned()],
        omit_dead_code: false,
        max_warnings: usize::MAX,
        warnings: options.warnings.clone(),
        built_in: BUILT_IN_FILES,
        files: Arc::new(Disk),
    };
    let output = match Input::read_from(path.as_ref(), source.as_ref()) {
        Ok(input) => super::check(&input, &options),
        Err(refusal) => {
            return Report {
                diagnostics: vec![refusal],
                files_read: Vec::new(),
                reading: String::new(),
            };
        }
    };
    Report {
        diagnostics: output.diagnostics,
        files_read: output.files_read,
        reading: output.reading,
    }
}
