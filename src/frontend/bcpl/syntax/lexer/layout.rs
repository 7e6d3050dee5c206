//! What lies between tokens: spaces, comments, and characters that belong to no token.

use super::Lexer;
use crate::frontend::bcpl::dialect::Notation;
use crate::frontend::bcpl::syntax::codes;

const VERTICAL_TAB: u8 = 0x0b;
const FORM_FEED: u8 = 0x0c;

impl Lexer<'_, '_, '_> {
    /// Says whether it passed the end of a line.
    pub(super) fn skip_layout(&mut self) -> bool {
        let mut passed_line_end = false;
        loop {
            self.cursor.skip_while(|byte| byte == b' ' || byte == b'\t');
            match self.cursor.byte(0) {
                b'\n' | VERTICAL_TAB | FORM_FEED => {
                    self.cursor.at += 1;
                    passed_line_end = true;
                }
                b'/' | b'|' if self.skip_comment() => {}
                _ => return passed_line_end,
            }
        }
    }

    fn skip_comment(&mut self) -> bool {
        let is_standard = self.cursor.dialect.notation == Notation::Standard;
        match [self.cursor.byte(0), self.cursor.byte(1)] {
            [b'/', b'/'] => self.cursor.skip_to_line_end(),
            [b'|', b'|'] if is_standard => self.cursor.skip_to_line_end(),
            [delimiter, b'*'] if is_standard => self.skip_bracketed_comment(delimiter),
            _ => return false,
        }
        true
    }

    /// `/* ... */`, or the older `|* ... *|`.
    fn skip_bracketed_comment(&mut self, delimiter: u8) {
        let start = self.cursor.at;
        let text = self.cursor.rest().as_bytes();
        let Some(mut length) = flat_comment_length(text, delimiter) else {
            let span = self.cursor.span(start, start + 2);
            let advice = format!("end it with `*{}`", char::from(delimiter));
            let problem = self.problem(&codes::UNCLOSED_COMMENT, span, "this comment never ends");
            self.cursor.at = self.cursor.text.len();
            return self.reporter.stop(problem.help(advice));
        };
        if delimiter == b'/' && self.cursor.dialect.nests_comments {
            match nested_comment_length(text) {
                Some(nested) => {
                    self.observations.nested_comment |= nested != length;
                    length = nested;
                }
                None => self.cursor.dialect.nests_comments = false,
            }
        }
        self.cursor.at += length;
    }

    /// Reports the character at `start`, which begins no token, and steps over it.
    pub(super) fn stray_character(&mut self, start: usize) {
        self.cursor.at = start;
        let Some(character) = self.cursor.next_character() else { return };
        // Joining files leaves byte-order marks between them.
        if character == '\u{feff}' {
            return;
        }
        let span = self.cursor.span_from(start);
        let code = format!("U+{:04X}", u32::from(character));
        let problem = |message: String| self.problem(&codes::STRAY_CHARACTER, span, message);
        let is_standard = self.cursor.dialect.notation == Notation::Standard;
        if character == '\0' {
            let message = "this file holds a zero byte, so it is probably not BCPL source";
            return self.reporter.stop(problem(message.to_owned()));
        }
        let diagnostic = if let Some((name, plain)) = look_alike(character) {
            let advice = match plain {
                "" => "delete it".to_owned(),
                " " => "replace it with an ordinary space".to_owned(),
                _ => format!("replace it with `{plain}`"),
            };
            problem(format!("{name} ({code}) may stand only in a string or a comment")).help(advice)
        } else if character.is_control() {
            problem(format!("stray control character {code}"))
        } else if is_standard && "→Σ∧∨".contains(character) {
            problem(format!("stray `{character}`"))
                .help("this is a symbol of the TX-2 dialect; compile with `--dialect tx2`")
        } else if character.is_alphabetic() {
            problem(format!("stray `{character}` ({code})")).help("names hold only ASCII letters")
        } else {
            problem(format!("stray `{character}`"))
        };
        self.report(diagnostic);
    }
}

fn flat_comment_length(text: &[u8], delimiter: u8) -> Option<usize> {
    memchr::memmem::find(&text[2..], &[b'*', delimiter]).map(|end| end + 4)
}

fn nested_comment_length(text: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        let pair = text.get(at..at + 2)?;
        let change = if pair == b"/*" { 1 } else { -i32::from(pair == b"*/") };
        depth += change;
        at += if change == 0 { 1 } else { 2 };
    }
    Some(at)
}

/// The first place outside strings and comments where the text is as wanted. This reads less
/// carefully than the lexer, and never complains.
pub fn find_in_code(text: &[u8], is_wanted: impl Fn(&[u8]) -> bool) -> Option<usize> {
    let mut at = 0;
    while let Some(rest) = text.get(at..).filter(|rest| !rest.is_empty()) {
        at += match *rest {
            _ if is_wanted(rest) => return Some(at),
            [b'/', b'/', ..] | [b'|', b'|', ..] => memchr::memchr(b'\n', rest)?,
            [b'/', b'*', ..] => flat_comment_length(rest, b'/')?,
            [quote @ (b'"' | b'\''), ..] => quotation_length(rest, quote),
            _ => 1,
        };
    }
    None
}

fn quotation_length(text: &[u8], quote: u8) -> usize {
    let mut at = 1;
    while text.get(at).is_some_and(|&byte| byte != quote && byte != b'\n') {
        at += if text[at] == b'*' { 2 } else { 1 };
    }
    at + 1
}

/// A quick guess at whether the lexer will find a `{` token in this text.
pub fn has_brace(text: &str) -> bool {
    text.contains('{') && find_in_code(text.as_bytes(), |rest| rest[0] == b'{').is_some()
}

/// The name of a character that word processors and web pages put in place of a plain one, and
/// that plain one. The C1 controls are those characters in Windows-1252.
pub fn look_alike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '“' | '”' | '„' | '«' | '»' | '\u{93}' | '\u{94}' => {
            ("a typographic double quote", "\"")
        }
        '‘' | '’' | '‚' | '´' | '′' | '\u{91}' | '\u{92}' => {
            ("a typographic single quote", "'")
        }
        '\u{a0}' | '\u{202f}' | '\u{2007}' => ("a non-breaking space", " "),
        '\u{2000}'..='\u{200a}' | '\u{3000}' => ("a typographic space", " "),
        '\u{200b}'..='\u{200f}' | '\u{2060}' => ("an invisible zero-width character", ""),
        '\u{ad}' => ("a soft hyphen", ""),
        '‐'..='―' | '\u{96}' | '\u{97}' => ("a typographic dash", "-"),
        '−' => ("a typographic minus sign", "-"),
        '×' => ("a multiplication sign", "*"),
        '≤' => ("a less-than-or-equal sign", "<="),
        '≥' => ("a greater-than-or-equal sign", ">="),
        '≠' => ("a not-equal sign", "~="),
        _ => return None,
    })
}
