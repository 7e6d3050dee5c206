//! Turns text into tokens, one at a time, obeying GET and conditional compilation on the way.
//!
//! Whatever it cannot read, it reports and steps over. Once the reporter has stopped, every token
//! is the end.

mod conditional;
mod cursor;
mod include;
mod layout;
mod numbers;
mod quotes;
mod symbols;
mod words;

pub use conditional::Tags;
pub use layout::has_brace;

use super::codes;
use super::token::{Directive, Kind, Token, Value};
use crate::base::diagnostic::{Code, Diagnostic, Place, Reporter};
use crate::base::source::{Loader, Sources, Span};
use crate::frontend::bcpl::dialect::Dialect;
use bumpalo::Bump;
use conditional::TagValues;
use cursor::Cursor;
use include::Inclusions;
use words::Words;

/// About 800,000 lines of ordinary code.
const MAX_TOKENS: usize = 8_000_000;

/// What the program's own text shows about its dialect and its needs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Observations {
    pub brace: bool,
    pub nested_comment: bool,
    /// Folding case, or not, would give different tokens.
    pub case_matters: bool,
    /// It has a reserved word that is not in capitals, or `START`.
    pub classic_spelling: bool,
    /// The index of a word in `YIELDING_WORDS` that stands where a name is declared.
    pub declared_word: Option<usize>,
    pub flt_tag: bool,
    pub flush_character: bool,
}

pub struct Lexer<'a, 'b, 'l> {
    pub(super) arena: &'a Bump,
    pub(super) reporter: Reporter<'l>,
    pub(super) observations: Observations,
    pub(super) dialect: Dialect,
    loader: &'b mut Loader<'l>,
    words: Words<'a>,
    cursor: Cursor,
    inclusions: Inclusions,
    tags: TagValues<'l>,
    /// Read while looking for the end of a directive.
    pushed_back: Option<Token<'a>>,
    tokens: usize,
    /// The current quotation has had the escape `*#g`.
    in_gb2312: bool,
}

impl<'a, 'b, 'l> Lexer<'a, 'b, 'l> {
    pub fn new(
        arena: &'a Bump,
        loader: &'b mut Loader<'l>,
        dialect: Dialect,
        tags: Tags<'l>,
        reporter: Reporter<'l>,
    ) -> Self {
        Self {
            arena,
            reporter,
            observations: Observations::default(),
            dialect,
            cursor: Cursor::new(&loader.sources, loader.main, &dialect),
            loader,
            words: Words::new(arena, dialect),
            inclusions: Inclusions::default(),
            tags: TagValues::new(tags),
            pushed_back: None,
            tokens: 0,
            in_gb2312: false,
        }
    }

    pub(super) fn next_token(&mut self) -> Token<'a> {
        // A directive does not hide the line end before it.
        let mut starts_line = false;
        loop {
            let mut token = self.scan();
            starts_line |= token.starts_line;
            match token.kind {
                _ if self.reporter.has_stopped() => return Token { kind: Kind::End, ..token },
                Kind::Directive(Directive::Get) => self.get(token),
                Kind::Directive(Directive::Tag) => self.set_tag(token),
                Kind::Directive(Directive::Open(sense)) => self.open_conditional(token, sense),
                Kind::Directive(Directive::Close) => self.close_conditional(token),
                Kind::End if self.is_including() => self.end_inclusion(),
                Kind::End => {
                    self.check_conditionals_closed();
                    return token;
                }
                _ => {
                    token.starts_line = starts_line;
                    return token;
                }
            }
        }
    }

    /// Reads to the end without a parser, for which a dot that starts a line is the best sign of
    /// the end of a section.
    pub(super) fn for_each_token(&mut self, mut visit: impl FnMut(&Sources, Token<'a>)) {
        loop {
            let token = self.next_token();
            match token.kind {
                Kind::End => return,
                Kind::Dot if token.starts_line && self.is_including() => self.end_inclusion(),
                Kind::Dot if token.starts_line => self.reset_tags(),
                _ => {}
            }
            visit(self.sources(), token);
        }
    }

    /// The refusal of a file that has too many symbols, found without the memory for their tree.
    pub fn refusal_for_size(mut self) -> Option<Diagnostic> {
        if self.cursor.text.len() > MAX_TOKENS {
            self.for_each_token(|_, _| {});
        }
        self.reporter.last_error().filter(|_| self.tokens > MAX_TOKENS).cloned()
    }

    /// The next token of the current file, which may be a directive.
    fn scan(&mut self) -> Token<'a> {
        if let Some(token) = self.pushed_back.take() {
            return token;
        }
        let mut starts_line = self.cursor.at == 0;
        let errors = self.reporter.errors();
        loop {
            starts_line |= self.skip_layout();
            let start = self.cursor.at;
            let mut token = Token {
                kind: Kind::End,
                value: Value::None,
                span: Span::default(),
                starts_line,
                floating: false,
                built_in: self.cursor.built_in,
                damaged: false,
            };
            let is_token = self.cursor.is_at_end() || self.symbol(&mut token);
            token.span = self.cursor.span_from(start);
            token.damaged = self.reporter.errors() > errors;
            self.tokens += 1;
            if self.tokens > MAX_TOKENS {
                let message = format!("the source has more than {MAX_TOKENS} symbols");
                self.refuse_size(token.span, message);
            }
            if is_token || self.reporter.has_stopped() {
                return token;
            }
        }
    }

    fn refuse_size(&mut self, span: Span, message: String) {
        let advice = "divide the program into several files";
        self.reporter.stop(self.problem(&codes::SOURCE_TOO_LARGE, span, message).help(advice));
    }

    pub(super) fn sources(&self) -> &Sources {
        &self.loader.sources
    }

    pub(super) fn word_count(&self) -> usize {
        self.words.count()
    }

    pub(super) fn place(&self, span: Span) -> Place {
        Place::of(self.sources(), span)
    }

    pub(super) fn problem(
        &self,
        code: &'static Code,
        span: Span,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::new(code, message).at(self.place(span), "")
    }

    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        self.reporter.report(diagnostic);
    }
}
