//! The three ways to mark bold words, and how a file shows which one it uses.

use super::token::{is_pragment, reserved};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stropping {
    /// `BEGIN`
    Upper,
    /// `'BEGIN'`
    Quote,
    /// `.BEGIN`
    Point,
}

impl Stropping {
    /// Lets the first reserved word outside strings, comments and pragmats decide. Also gives that
    /// word as it was written.
    pub fn detect(text: &str) -> (Self, Option<&str>) {
        let mut rest = skip_interpreter_line(text);
        while let Some(first) = rest.chars().next() {
            let after = &rest[first.len_utf8()..];
            let (stropping, word) = match first {
                '"' | '#' | '¢' => {
                    rest = after.split_once(first).map_or("", |(_, beyond)| beyond);
                    continue;
                }
                '\'' => (Self::Quote, after),
                '.' => (Self::Point, after),
                'A'..='Z' => (Self::Upper, rest),
                _ => {
                    rest = after;
                    continue;
                }
            };
            let length = stropping.word_length(word);
            let bold = word[..length].to_ascii_uppercase();
            let (written, beyond) = rest.split_at(rest.len() - word.len() + length);
            if stropping == Self::Upper && is_pragment(&bold) {
                rest = stropping.split_at_word(beyond, &bold).map_or("", |(_, beyond)| beyond);
                continue;
            }
            if reserved(&bold).is_some() || is_pragment(&bold) {
                return (stropping, Some(written));
            }
            rest = beyond;
        }
        (Self::Upper, None)
    }

    /// Reads the bold word that starts `text`. Gives its letters, and its length with its marks.
    pub fn bold_word(self, text: &str) -> Option<(&str, usize)> {
        let word = match self {
            Self::Upper => text,
            Self::Quote => text.strip_prefix('\'')?,
            Self::Point => text.strip_prefix('.')?,
        };
        let length = self.word_length(word);
        if length == 0 || !word.as_bytes()[0].is_ascii_alphabetic() {
            return None;
        }
        let is_closed = self == Self::Quote && word[length..].starts_with('\'');
        Some((&word[..length], text.len() - word.len() + length + usize::from(is_closed)))
    }

    /// Gives what comes before and after the first bold `word` in `text`.
    pub fn split_at_word<'t>(self, text: &'t str, word: &str) -> Option<(&'t str, &'t str)> {
        let mut at = 0;
        loop {
            at += match self.bold_word(&text[at..]) {
                Some((found, length)) if found.eq_ignore_ascii_case(word) => {
                    return Some((&text[..at], &text[at + length..]));
                }
                // A closing quote may also be the one that opens the word that is sought.
                Some((_, length)) if self == Self::Upper => length,
                _ => text[at..].chars().next()?.len_utf8(),
            };
        }
    }

    fn word_length(self, text: &str) -> usize {
        let belongs = |byte: &u8| {
            (byte.is_ascii_alphanumeric() || *byte == b'_')
                && !(self == Self::Upper && byte.is_ascii_lowercase())
        };
        text.bytes().take_while(belongs).count()
    }

    /// Whether a character may stand in a tag, after its first letter.
    pub fn continues_tag(self, character: char) -> bool {
        let is_letter = match self {
            Self::Upper => character.is_ascii_lowercase(),
            Self::Quote | Self::Point => character.is_ascii_alphabetic(),
        };
        is_letter || character.is_ascii_digit() || character == '_'
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Upper => "upper",
            Self::Quote => "quote",
            Self::Point => "point",
        }
    }
}

/// Drops a first line such as `#!/usr/bin/a68g`, whether or not a second `#` ends it.
pub fn skip_interpreter_line(text: &str) -> &str {
    let line = text.split('\n').next().unwrap_or(text);
    let names_program = line.strip_prefix("#!").is_some_and(|it| it.trim_start().starts_with('/'));
    if names_program && line.matches('#').count() == 1 { &text[line.len()..] } else { text }
}
