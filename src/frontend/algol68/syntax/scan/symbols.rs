//! Punctuation and operator symbols (9.4).

use super::Cursor;
use crate::frontend::algol68::syntax::Stropping;
use crate::frontend::algol68::syntax::token::Kind;

/// Longer symbols come before their prefixes.
const PUNCTUATION: [(&str, Kind); 20] = [
    (":=:", Kind::Is),
    (":/=:", Kind::Isnt),
    (":≠:", Kind::Isnt),
    (":~=:", Kind::Isnt),
    (":=", Kind::Becomes),
    (":", Kind::Colon),
    ("..", Kind::Colon),
    ("|:", Kind::BarColon),
    ("|", Kind::Bar),
    ("(", Kind::Open),
    (")", Kind::Close),
    ("[", Kind::Sub),
    ("]", Kind::Bus),
    (",", Kind::Comma),
    (";", Kind::Semicolon),
    ("@", Kind::At),
    ("$", Kind::FormatOpen),
    ("°", Kind::Nil),
    ("∘", Kind::Nil),
    ("○", Kind::Nil),
];

/// The keypunches that needed quote stropping had no bar either.
const OLD_BARS: [(&str, Kind); 2] = [("!:", Kind::BarColon), ("!", Kind::Bar)];

/// The symbols that may start a monadic operator.
const MONADS: &str = "+-%^&~!?÷↑↓¬∧∨≠≤≥⌊⌈⎩⎧□⎕⊥";
/// The symbols that may come second in an operator, and so cannot start a monadic one.
const NOMADS: &str = "<>/=*×";

/// Reads a symbol outside a format text.
pub fn symbol(cursor: &mut Cursor) -> Option<(Kind, String)> {
    let bars = if cursor.stropping == Stropping::Quote { &OLD_BARS[..] } else { &[] };
    let mut punctuation = PUNCTUATION.iter().chain(bars);
    if let Some(&(text, kind)) = punctuation.find(|(text, _)| cursor.rest.starts_with(text)) {
        cursor.advance(text.len());
        return Some((kind, text.to_owned()));
    }
    if !cursor.rest.starts_with("=:=") && cursor.eat("=:") {
        return Some((Kind::Operator, "=:".to_owned()));
    }
    let whole = cursor.rest;
    let after_first = whole.strip_prefix(|it| MONADS.contains(it) || NOMADS.contains(it))?;
    let assigning = |text: &str| (text.starts_with(":=") || text.starts_with("=:")).then_some(2);
    cursor.rest = after_first;
    if assigning(cursor.rest).is_none() || cursor.rest.starts_with("=:=") {
        cursor.rest = after_first.strip_prefix(|it| NOMADS.contains(it)).unwrap_or(after_first);
    }
    cursor.advance(assigning(cursor.rest).unwrap_or(0));
    Some((Kind::Operator, whole[..whole.len() - cursor.rest.len()].to_owned()))
}

/// Reads a symbol of a format text, which starts with `first`.
pub fn format_symbol(cursor: &mut Cursor, first: char) -> Option<(Kind, String)> {
    let kind = match first {
        '0'..='9' => return Some((Kind::Integer, cursor.take_spaced(|it| it.is_ascii_digit()))),
        '$' => Kind::FormatClose,
        '(' => Kind::Open,
        ')' => Kind::Close,
        ',' => Kind::Comma,
        'a'..='z' | 'A'..='Z' | '+' | '-' | '.' | '%' | '/' => Kind::Frame,
        _ => return None,
    };
    cursor.advance(1);
    Some((kind, first.to_ascii_lowercase().to_string()))
}
