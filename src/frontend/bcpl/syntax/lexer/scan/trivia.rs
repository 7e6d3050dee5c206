//! The text that the grammar ignores: white space, comments and stray characters.

use super::{Problem, Scanner};
use crate::base::source::Span;
use crate::frontend::bcpl::dialect::Notation;
use crate::frontend::bcpl::syntax::codes;
use crate::frontend::bcpl::syntax::token::Trivia;

const VERTICAL_TAB: u8 = 0x0b;
const FORM_FEED: u8 = 0x0c;

impl Scanner<'_> {
    /// Reads the run of spaces, the line break or the comment that starts here, if one does.
    #[inline(always)]
    pub(super) fn space_or_comment(&mut self) -> Option<Trivia> {
        match self.cursor.byte(0) {
            b' ' | b'\t' => {
                self.cursor.skip_while(|byte| byte == b' ' || byte == b'\t');
                Some(Trivia::Space)
            }
            b'\n' | VERTICAL_TAB | FORM_FEED => {
                self.cursor.at += 1;
                Some(Trivia::LineBreak)
            }
            b'/' | b'|' if self.skip_comment() => Some(Trivia::Comment),
            // The line that makes a file a script is for the system.
            b'#' if self.is_at_start() && self.cursor.byte(1) == b'!' => {
                self.cursor.skip_to_line_end();
                Some(Trivia::Comment)
            }
            _ => None,
        }
    }

    /// Steps over the comment that starts here, and says whether one does.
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

    /// Steps over `/* ... */`, or the older `|* ... *|`. If nesting would leave the comment open,
    /// comments do not nest in the rest of the file.
    fn skip_bracketed_comment(&mut self, delimiter: u8) {
        let start = self.cursor.at;
        let text = self.cursor.rest().as_bytes();
        let Some(mut length) = flat_comment_length(text, delimiter) else {
            let span = self.cursor.span(start, start + 2);
            let advice = format!("end it with `*{}`", char::from(delimiter));
            let problem = Problem::new(&codes::UNCLOSED_COMMENT, span, "this comment never ends");
            self.cursor.at = self.cursor.text.len();
            return self.report(problem.help(advice).fatal());
        };
        if delimiter == b'/' && self.cursor.dialect.nests_comments {
            match nested_comment_length(text) {
                Some(nested) => {
                    if nested != length && !self.cursor.built_in {
                        let opening = self.cursor.span(start, start + 2);
                        self.observations.nested_comment.get_or_insert(opening);
                    }
                    length = nested;
                }
                None => self.cursor.dialect.nests_comments = false,
            }
        }
        self.cursor.at += length;
    }

    /// Reports the character at `start`, which begins no symbol, and steps over it.
    pub(super) fn stray_character(&mut self, start: usize) {
        self.cursor.at = start;
        let Some(character) = self.cursor.next_character() else { return };
        // Joining files leaves byte-order marks between them.
        if character == '\u{feff}' {
            return;
        }
        let span = self.cursor.span_from(start);
        let code = format!("U+{:04X}", u32::from(character));
        let problem = |message: String| Problem::new(&codes::STRAY_CHARACTER, span, message);
        let is_standard = self.cursor.dialect.notation == Notation::Standard;
        if character == '\0' {
            let message = "this file holds a zero byte, so it is probably not BCPL source";
            return self.report(problem(message.to_owned()).fatal());
        }
        let diagnostic = if let Some((name, plain)) = look_alike(character) {
            let advice = match plain {
                "" => "delete it".to_owned(),
                " " => "replace it with an ordinary space".to_owned(),
                _ => format!("replace it with `{plain}`"),
            };
            let message = format!("{name} ({code}) may stand only in a string or a comment");
            Problem { fix: self.plain_spelling(start, plain), ..problem(message).help(advice) }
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

    /// The edit that makes the look-alike just read, at `start`, into `plain`. A quote is changed
    /// only together with its partner, since one alone would open a string.
    fn plain_spelling(&self, start: usize, plain: &str) -> Option<(Span, String)> {
        const LONGEST_STRING: usize = 256;
        if !matches!(plain, "\"" | "'") {
            return Some((self.cursor.span_from(start), plain.to_owned()));
        }
        let rest = self.cursor.rest();
        let mut line = rest.char_indices().take(LONGEST_STRING).take_while(|it| it.1 != '\n');
        let (length, partner) = line.find(|it| look_alike(it.1).is_some_and(|it| it.1 == plain))?;
        // The next quote after a closing one opens another string.
        let is_opening =
            |quote: &str| quote.starts_with(['“', '„', '«', '‘', '‚', '\u{91}', '\u{93}']);
        let span = self.cursor.span(start, self.cursor.at + length + partner.len_utf8());
        is_opening(self.cursor.text_from(start))
            .then(|| (span, format!("{plain}{}{plain}", &rest[..length])))
    }
}

/// The length of the comment that starts `text`, if comments do not nest. `None` if it never ends.
pub fn flat_comment_length(text: &[u8], delimiter: u8) -> Option<usize> {
    memchr::memmem::find(&text[2..], &[b'*', delimiter]).map(|end| end + 4)
}

/// The length of the comment that starts `text`, if comments nest. `None` if it never ends.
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
