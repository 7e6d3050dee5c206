//! Numbers and strings (8.1 to 8.3).

use super::{Cursor, Scanner};
use crate::base::source::{Encoding, Span};
use crate::frontend::algol68::codes;
use crate::frontend::algol68::syntax::Stropping;
use crate::frontend::algol68::syntax::token::Kind;

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
}

pub fn starts_number(text: &str) -> bool {
    starts_with_digit(text.strip_prefix('.').unwrap_or(text))
}

/// Reads an integral, real or bits denotation. Its text has no spaces, and `e` before an exponent.
pub fn number(cursor: &mut Cursor) -> (Kind, String) {
    let digits = |cursor: &mut Cursor| cursor.take_spaced(|digit| digit.is_ascii_digit());
    let mut text = digits(cursor);
    let any_case = cursor.stropping != Stropping::Upper;
    let is_radix_mark = |mark: char| mark == 'r' || (any_case && mark == 'R');
    let after_mark = match &*text {
        "2" | "4" | "8" | "16" => cursor.rest.trim_start().strip_prefix(is_radix_mark),
        _ => cursor.rest.strip_prefix(is_radix_mark),
    };
    if let Some(rest) = after_mark {
        cursor.rest = rest;
        let is_digit = |it: char| it.is_ascii_hexdigit() && (any_case || !it.is_ascii_uppercase());
        return (Kind::Bits, format!("{text}r{}", cursor.take_spaced(is_digit)));
    }
    let mut kind = Kind::Integer;
    if let Some(fraction) = cursor.rest.trim_start().strip_prefix('.')
        && starts_with_digit(fraction.trim_start())
    {
        cursor.rest = fraction;
        text = format!("{text}.{}", digits(cursor));
        kind = Kind::Real;
    }
    // After a space, a capital would start a bold word.
    let spaced = cursor.rest.trim_start();
    let exponent = spaced.strip_prefix(['e', '\\', '⏨']).or(spaced.strip_prefix("₁₀"));
    if let Some(exponent) = exponent.or(cursor.rest.strip_prefix('E')).map(str::trim_start) {
        let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if starts_with_digit(unsigned.trim_start()) {
            cursor.rest = unsigned;
            let sign = if exponent.starts_with('-') { "-" } else { "" };
            text = format!("{text}e{sign}{}", digits(cursor));
            kind = Kind::Real;
        }
    }
    (kind, text)
}

impl Scanner<'_, '_, '_> {
    /// Reads a string denotation. Each character of the result stands for one byte.
    pub(super) fn string(&mut self, cursor: &mut Cursor) -> String {
        let start = cursor.offset();
        cursor.advance(1);
        let mut text = String::new();
        loop {
            let length = cursor.rest.find(['"', '\n']).unwrap_or(cursor.rest.len());
            text += &cursor.rest[..length];
            cursor.advance(length);
            if cursor.eat("\"\"") {
                text.push('"');
            } else if cursor.eat("\"") {
                break;
            } else if text.ends_with('\\') && cursor.eat("\n") {
                // Genie lets a backslash continue a string on the next line.
                text.pop();
                self.extension(cursor.span_from(cursor.offset() - 2), "`\\` to continue a string");
            } else {
                let (span, message) = (Span { start, end: start + 1 }, "this string is not closed");
                let error = self.error(&codes::UNCLOSED_TEXT, span, message);
                let advice = "a string ends on its own line, and a `\"` inside it is doubled";
                self.reporter.report(error.help(advice));
                self.lost_text = true;
                break;
            }
        }
        match cursor.encoding {
            Encoding::Utf8 => text.bytes().map(char::from).collect(),
            Encoding::Latin1 => text,
        }
    }
}
