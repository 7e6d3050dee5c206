//! The GET directive.

use super::Lexer;
use super::cursor::Cursor;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{FileIndex, LoadError, Origin, Span, decode, is_header};
use crate::frontend::bcpl::dialect::Notation;
use crate::frontend::bcpl::syntax::codes;
use crate::frontend::bcpl::syntax::token::{Kind, Token};

const MAX_DEPTH: usize = 64;
/// These two bound the work that a few small files can ask for by getting each other.
const MAX_GETS: usize = 100_000;
const MAX_INCLUDED_BYTES: usize = 256 << 20;

#[derive(Default)]
pub struct Inclusions {
    includers: Vec<Cursor>,
    gets: usize,
    bytes: usize,
    /// Names that have been reported, since each section repeats its GETs.
    missing: Vec<String>,
    /// A GET of LIBHDR has found the program's own.
    pub has_own_header: bool,
}

impl<'a> Lexer<'a, '_, '_> {
    pub(super) fn get(&mut self, get: Token<'a>) {
        let operand = self.scan();
        let Some(name) = operand.string() else { return self.get_without_name(get, operand) };
        let (name, _) = decode(name);
        if self.inclusions.missing.contains(&name) {
            return;
        }
        match self.loader.get(&name, self.cursor.file) {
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

    fn get_without_name(&mut self, get: Token<'a>, operand: Token<'a>) {
        let is_standard = self.cursor.dialect.notation == Notation::Standard;
        let advice = if is_standard && self.sources().text(operand.span).starts_with('\'') {
            "use double quotes, or compile with `--dialect tx2` if this is TX-2 source"
        } else if is_standard {
            "write `GET \"libhdr\"`, for example"
        } else {
            "write `GET 'libhdr'`, for example"
        };
        let message = "expected a string after GET";
        self.report(self.problem(&codes::SYNTAX, get.span, message).help(advice));
        if operand.starts_line || operand.kind == Kind::End {
            self.pushed_back = Some(operand);
        } else {
            self.cursor.skip_to_line_end();
        }
    }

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
                let message = format!("cannot read `{}`: {cause}", path.display());
                self.problem(&codes::UNREADABLE_FILE, span, message)
            }
        }
    }

    fn include(&mut self, file: FileIndex, span: Span) {
        let cursor = Cursor::new(self.sources(), file, &self.dialect);
        self.inclusions.gets += 1;
        self.inclusions.bytes += cursor.text.len();
        if self.inclusions.includers.len() >= MAX_DEPTH {
            let name = self.sources().file(file).name();
            let message = if self.inclusions.includers.iter().any(|other| other.file == file) {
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
            self.inclusions.includers.push(std::mem::replace(&mut self.cursor, cursor));
        }
    }

    pub(in crate::frontend::bcpl::syntax) fn is_including(&self) -> bool {
        !self.inclusions.includers.is_empty()
    }

    /// Goes back to the file that asked for the current one.
    pub(in crate::frontend::bcpl::syntax) fn end_inclusion(&mut self) {
        self.check_conditionals_closed();
        if let Some(includer) = self.inclusions.includers.pop() {
            self.cursor = includer;
        }
    }
}
