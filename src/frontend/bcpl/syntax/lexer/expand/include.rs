//! The GET directive.

use super::Lexer;
use super::conditional::OpenConditional;
use crate::base::diagnostic::Diagnostic;
use crate::base::input::unreadable;
use crate::base::source::{FileIndex, LoadError, Origin, Sources, Span, decode};
use crate::frontend::bcpl::dialect::{Dialect, Notation, is_header};
use crate::frontend::bcpl::syntax::codes;
use crate::frontend::bcpl::syntax::lexer::scan::Scanner;
use crate::frontend::bcpl::syntax::token::Token;
use bumpalo::Bump;

const MAX_DEPTH: usize = 64;
/// These two bound the work that a few small files can ask for by getting each other.
const MAX_GETS: usize = 100_000;
const MAX_INCLUDED_BYTES: usize = 256 << 20;

/// A file that is being read, or is waiting for one that it GETs.
pub struct OpenFile<'a> {
    pub index: FileIndex,
    pub scanner: Scanner<'a>,
    /// The `$<tag` directives of this file that are not yet closed, outermost first.
    pub open_conditionals: Vec<OpenConditional>,
}

impl<'a> OpenFile<'a> {
    pub fn new(arena: &'a Bump, sources: &Sources, index: FileIndex, dialect: &Dialect) -> Self {
        let scanner = Scanner::new(arena, sources.file(index), dialect);
        Self { index, scanner, open_conditionals: Vec::new() }
    }
}

/// What the GETs so far have done.
#[derive(Default)]
pub struct Inclusions<'a> {
    /// The files that are waiting, with the main file first.
    includers: Vec<OpenFile<'a>>,
    gets: usize,
    bytes: usize,
    /// Names that have been reported, since each section repeats its GETs.
    missing: Vec<String>,
    /// A GET of LIBHDR has found the program's own.
    has_own_header: bool,
}

impl<'a> Lexer<'a, '_, '_> {
    /// Obeys `GET "name"`, whose first token has been read.
    pub(super) fn get(&mut self, get: Token<'a>) {
        let operand = self.next_in_file();
        let Some(name) = operand.string() else { return self.get_without_name(get, operand) };
        let (name, _) = decode(name);
        // A damaged string has been reported, and its text is not the name that was meant.
        if operand.damaged || self.inclusions.missing.contains(&name) {
            return;
        }
        match self.loader.include(&name, self.file.index) {
            Ok(file) => {
                let is_own = self.sources().file(file).origin != Origin::BuiltIn;
                self.inclusions.has_own_header |= is_own && is_header(&name);
                self.include(file, get.span.to(operand.span));
            }
            Err(error) => {
                self.report(self.load_problem(&name, operand.span, error));
                self.inclusions.missing.push(name);
            }
        }
    }

    /// Reports a GET that is followed by `operand` in place of a string.
    fn get_without_name(&mut self, get: Token<'a>, operand: Token<'a>) {
        let is_standard = self.file.scanner.dialect().notation == Notation::Standard;
        let advice = if is_standard && self.sources().text(operand.span).starts_with('\'') {
            "use double quotes, or compile with `--dialect tx2` if this is TX-2 source"
        } else if is_standard {
            "write `GET \"libhdr\"`, for example"
        } else {
            "write `GET 'libhdr'`, for example"
        };
        let message = "expected a string after GET";
        self.report(self.problem(&codes::SYNTAX, get.span, message).help(advice));
        self.abandon_directive(operand);
    }

    /// Words the error for a file that could not be found or read.
    fn load_problem(&self, name: &str, span: Span, error: LoadError) -> Diagnostic {
        match error {
            LoadError::NotFound { folders } => {
                let folders =
                    folders.iter().map(|folder| match folder.to_string_lossy().as_ref() {
                        "" => "the current folder".to_owned(),
                        path => format!("`{path}`"),
                    });
                let folders = folders.collect::<Vec<_>>().join(", ");
                self.problem(&codes::MISSING_FILE, span, format!("cannot find the file `{name}`"))
                    .help(format!("looked in {folders}; `-I` adds a folder"))
            }
            LoadError::Unreadable { path, cause } => {
                unreadable(&path, &cause).at(self.place(span), "")
            }
        }
    }

    /// Goes on reading in `file`, unless the GET at `span` goes beyond a limit.
    fn include(&mut self, file: FileIndex, span: Span) {
        self.inclusions.gets += 1;
        self.inclusions.bytes += self.sources().file(file).text.len();
        if self.inclusions.includers.len() >= MAX_DEPTH {
            let name = self.sources().file(file).name();
            let message = if self.inclusions.includers.iter().any(|other| other.index == file) {
                format!(
                    "`{name}` GETs itself, directly or through other files, in an endless cycle"
                )
            } else {
                format!("GET is nested more than {MAX_DEPTH} deep")
            };
            self.reporter.stop(self.problem(&codes::GET_TOO_DEEP, span, message));
        } else if self.inclusions.gets > MAX_GETS {
            self.refuse_size(span, format!("the source has more than {MAX_GETS} GETs"));
        } else if self.inclusions.bytes > MAX_INCLUDED_BYTES {
            let limit = MAX_INCLUDED_BYTES >> 20;
            self.refuse_size(span, format!("the source GETs more than {limit} MiB of text"));
        } else {
            let (from, path) = (self.sources().position(span), self.sources().file(file).name());
            self.reporter.note_inclusion(path, &from);
            let included = OpenFile::new(self.arena, self.sources(), file, &self.dialect);
            let includer = self.switch_to(included);
            self.inclusions.includers.push(includer);
        }
    }

    /// Makes `file` the current file, and gives back the one that was.
    fn switch_to(&mut self, mut file: OpenFile<'a>) -> OpenFile<'a> {
        file.scanner.escape_e_is_letter = self.inclusions.has_own_header && !self.own_libhdr;
        std::mem::replace(&mut self.file, file)
    }

    /// Whether the current file is one that a GET asked for.
    pub fn is_including(&self) -> bool {
        !self.inclusions.includers.is_empty()
    }

    /// Goes back to the file that asked for the current one.
    pub fn end_inclusion(&mut self) {
        self.check_conditionals_closed();
        if let Some(includer) = self.inclusions.includers.pop() {
            self.switch_to(includer);
        }
    }
}
