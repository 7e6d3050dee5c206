//! The lexer's place in one file.

use super::conditional::OpenConditional;
use crate::base::source::{Encoding, FileIndex, Origin, Sources, Span};
use crate::frontend::bcpl::dialect::Dialect;
use std::rc::Rc;

pub struct Cursor {
    pub file: FileIndex,
    pub text: Rc<str>,
    /// Always at the start of a character.
    pub at: usize,
    pub encoding: Encoding,
    pub built_in: bool,
    pub dialect: Dialect,
    pub open_conditionals: Vec<OpenConditional>,
    base: u32,
}

impl Cursor {
    pub fn new(sources: &Sources, index: FileIndex, dialect: &Dialect) -> Self {
        let file = sources.file(index);
        let built_in = file.origin == Origin::BuiltIn;
        Self {
            file: index,
            text: Rc::clone(&file.text),
            at: 0,
            encoding: file.encoding,
            built_in,
            dialect: *dialect.unless_built_in(built_in),
            open_conditionals: Vec::new(),
            base: file.base,
        }
    }

    pub fn is_at_end(&self) -> bool {
        self.at >= self.text.len()
    }

    /// Zero beyond the end.
    pub fn byte(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.at + ahead).copied().unwrap_or(0)
    }

    pub fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    pub fn next_character(&mut self) -> Option<char> {
        let character = self.rest().chars().next()?;
        self.at += character.len_utf8();
        Some(character)
    }

    /// `wanted` must be ASCII.
    pub fn eat(&mut self, wanted: u8) -> bool {
        let found = self.byte(0) == wanted;
        self.at += usize::from(found);
        found
    }

    /// `accepts` must refuse every byte that is not ASCII, or accept them all.
    pub fn skip_while(&mut self, accepts: impl Fn(u8) -> bool) {
        let rest = &self.text.as_bytes()[self.at..];
        self.at += rest.iter().position(|&byte| !accepts(byte)).unwrap_or(rest.len());
    }

    pub fn skip_to_line_end(&mut self) {
        let rest = self.rest().as_bytes();
        self.at += memchr::memchr(b'\n', rest).unwrap_or(rest.len());
    }

    pub fn text_from(&self, start: usize) -> &str {
        &self.text[start..self.at]
    }

    pub fn span(&self, start: usize, end: usize) -> Span {
        Span { start: self.base + start as u32, end: self.base + end as u32 }
    }

    pub fn span_from(&self, start: usize) -> Span {
        self.span(start, self.at)
    }
}

pub fn is_tag_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'.' || byte == b'_'
}
