//! Cuts source files into tokens, and obeys their pragmats.
//!
//! Format texts and clauses nest in each other and have different symbols, so the scanner keeps a
//! stack that says which of them it is in.

mod denotations;
mod pragments;
mod symbols;

use super::stropping::{Stropping, skip_interpreter_line};
use super::token::{Kind, Token, is_pragment, reserved};
use crate::base::diagnostic::{Code, Diagnostic, Place, Reporter};
use crate::base::source::{Encoding, FileIndex, Loader, Origin, Span};
use crate::frontend::algol68::codes;

const MAX_TOKENS: usize = 8_000_000;

/// The bold words that a number may follow without a space. Other bold words may end in digits.
const BEFORE_NUMBERS: [&str; 14] = [
    "FROM", "BY", "TO", "AT", "THEN", "ELSE", "IN", "OUT", "LONG", "REPR", "ABS", "BIN", "MOD",
    "OVER",
];

/// Gathers the tokens of one or more files.
pub struct Scanner<'a, 'l, 'r> {
    loader: &'a mut Loader<'l>,
    reporter: &'a mut Reporter<'r>,
    /// Genie's extensions are refused.
    strict: bool,
    tokens: Vec<Token>,
    /// The files that have been scanned. A pragmat includes each at most once.
    scanned: Vec<FileIndex>,
    /// The digits that `PR precision` asks for.
    pub precision: Option<u32>,
    /// A string or a comment ran to the end of its file or line, so tokens are missing.
    pub lost_text: bool,
}

/// A position in one file.
struct Cursor<'t> {
    file: FileIndex,
    rest: &'t str,
    /// The offset of the end of the file.
    end: u32,
    stropping: Stropping,
    encoding: Encoding,
    nest: Vec<Inside>,
}

enum Inside {
    Format,
    /// A clause within a format text, with this many brackets open.
    Clause(usize),
}

impl Cursor<'_> {
    fn offset(&self) -> u32 {
        self.end - self.rest.len() as u32
    }

    fn advance(&mut self, bytes: usize) {
        self.rest = &self.rest[bytes..];
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn span_from(&self, start: u32) -> Span {
        Span { start, end: self.offset() }
    }

    /// Takes characters that may have spaces between them, which mean nothing (9.4).
    fn take_spaced(&mut self, belongs: impl Fn(char) -> bool) -> String {
        let mut taken = String::new();
        while let Some(next) = self.rest.trim_start().chars().next().filter(|&it| belongs(it)) {
            taken.push(next.to_ascii_lowercase());
            self.rest = &self.rest.trim_start()[next.len_utf8()..];
        }
        taken
    }
}

impl<'a, 'l, 'r> Scanner<'a, 'l, 'r> {
    pub fn new(loader: &'a mut Loader<'l>, reporter: &'a mut Reporter<'r>, strict: bool) -> Self {
        let (tokens, scanned) = Default::default();
        Self { loader, reporter, strict, tokens, scanned, precision: None, lost_text: false }
    }

    /// Gives the tokens so far, with an end of file after them, and starts a new list.
    pub fn take_tokens(&mut self) -> Vec<Token> {
        let end = self.tokens.last().map_or(0, |last| last.span.end);
        self.push(Kind::EndOfFile, "", Span { start: end, end });
        std::mem::take(&mut self.tokens)
    }

    /// Adds the tokens of one file.
    pub fn scan(&mut self, file: FileIndex) {
        self.scanned.push(file);
        let source = self.loader.sources.file(file);
        let (text, encoding) = (source.text.clone(), source.encoding);
        let mut cursor = Cursor {
            file,
            rest: skip_interpreter_line(&text),
            end: source.base + text.len() as u32,
            stropping: Stropping::detect(&text).0,
            encoding,
            nest: Vec::new(),
        };
        while !self.reporter.has_stopped() {
            cursor.rest = cursor.rest.trim_start();
            let Some(first) = cursor.rest.chars().next() else { break };
            self.token(&mut cursor, first);
            if self.tokens.len() > MAX_TOKENS {
                let message = format!("the program has more than {MAX_TOKENS} symbols");
                self.reporter.stop(Diagnostic::new(&codes::PROGRAM_TOO_LARGE, message));
            }
        }
    }

    /// Reads the symbol, comment or pragmat that starts with `first`.
    fn token(&mut self, cursor: &mut Cursor, first: char) {
        let start = cursor.offset();
        let in_format = matches!(cursor.nest.last(), Some(Inside::Format));
        let bold = cursor.stropping.bold_word(cursor.rest);
        let follows_number = self.tokens.last().is_some_and(|it| {
            it.span.end == start && matches!(it.kind, Kind::Integer | Kind::Real)
        });
        let bold = bold.map(|(word, length)| {
            // In `3I4` and `TO10` the digits are the next operand.
            let letters = word.trim_end_matches(|it: char| it.is_ascii_digit());
            let is_cut = (follows_number || BEFORE_NUMBERS.contains(&letters))
                && cursor.stropping == Stropping::Upper;
            if is_cut {
                (letters.to_owned(), letters.len())
            } else {
                (word.to_ascii_uppercase(), length)
            }
        });
        let (kind, text) = match (first, bold) {
            ('#' | '¢', _) => return self.brief_comment(cursor, first),
            (_, Some((word, length))) if is_pragment(&word) => {
                cursor.advance(length);
                return self.pragment(cursor, &word, start);
            }
            ('"', _) => (Kind::Text, self.string(cursor)),
            (_, Some((word, length))) if !in_format || self.opens_dynamic_clause(&word) => {
                cursor.advance(length);
                (reserved(&word).unwrap_or(Kind::Bold), word)
            }
            _ if in_format => match symbols::format_symbol(cursor, first) {
                Some(symbol) => symbol,
                None => return self.stray(cursor, first, "a format text"),
            },
            _ if denotations::starts_number(cursor.rest) => denotations::number(cursor),
            _ if first.is_ascii_alphabetic() => (Kind::Tag, self.tag(cursor)),
            _ => match symbols::symbol(cursor) {
                Some(symbol) => symbol,
                None => return self.stray(cursor, first, "Algol 68"),
            },
        };
        self.track_nesting(cursor, kind);
        self.push(kind, &text, cursor.span_from(start));
    }

    fn tag(&mut self, cursor: &mut Cursor) -> String {
        let (start, stropping) = (cursor.offset(), cursor.stropping);
        let tag = cursor.take_spaced(|character| stropping.continues_tag(character));
        if tag.contains('_') {
            self.extension(cursor.span_from(start), "an underscore in a tag");
        }
        tag
    }

    /// Whether the last token is a frame that takes a clause.
    fn follows_dynamic_frame(&self) -> bool {
        let last = self.tokens.last();
        last.is_some_and(|it| it.kind == Kind::Frame && matches!(&*it.text, "n" | "f" | "g" | "h"))
    }

    fn opens_dynamic_clause(&self, word: &str) -> bool {
        matches!(word, "BEGIN" | "IF" | "CASE") && self.follows_dynamic_frame()
    }

    /// Notes where format texts, and the clauses inside them, start and end.
    fn track_nesting(&self, cursor: &mut Cursor, kind: Kind) {
        match (cursor.nest.last_mut(), kind) {
            (_, Kind::FormatOpen) => cursor.nest.push(Inside::Format),
            (_, Kind::FormatClose) => drop(cursor.nest.pop()),
            (Some(Inside::Format), _)
                if kind.closer().is_some() && self.follows_dynamic_frame() =>
            {
                cursor.nest.push(Inside::Clause(1));
            }
            (Some(Inside::Clause(open)), _) if kind.closer().is_some() => *open += 1,
            (Some(Inside::Clause(1)), _) if kind.is_closer() => drop(cursor.nest.pop()),
            (Some(Inside::Clause(open)), _) if kind.is_closer() => *open -= 1,
            _ => {}
        }
    }

    fn push(&mut self, kind: Kind, text: &str, span: Span) {
        self.tokens.push(Token { kind, text: text.into(), span });
    }

    fn stray(&mut self, cursor: &mut Cursor, character: char, place: &str) {
        let start = cursor.offset();
        cursor.advance(character.len_utf8());
        let message = format!("`{}` is not a symbol of {place}", character.escape_debug());
        let error = self.error(&codes::BAD_SYMBOL, cursor.span_from(start), message);
        self.reporter.report(match character {
            '\'' | '“' | '”' => error.help("characters and strings stand between two `\"`"),
            '{' | '}' => {
                error.help("a comment stands between two `#`, and a clause in `(` and `)`")
            }
            _ => error,
        });
    }

    fn extension(&mut self, span: Span, what: &str) {
        let sources = &self.loader.sources;
        if self.strict && sources.file_of(span).origin != Origin::BuiltIn {
            self.reporter.report(codes::extension(Place::of(sources, span), what));
        }
    }

    fn error(&self, code: &'static Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, message).at(Place::of(&self.loader.sources, span), "")
    }
}
