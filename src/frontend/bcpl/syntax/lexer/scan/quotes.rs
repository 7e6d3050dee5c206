//! String and character constants, and their escapes.

use super::trivia::look_alike;
use super::{Problem, Scanner};
use crate::base::source::Encoding;
use crate::frontend::bcpl::dialect::Notation;
use crate::frontend::bcpl::syntax::ast::Literal;
use crate::frontend::bcpl::syntax::codes;

/// A string stores its length in its first character, which has 8 bits, or 9 on the TX-2.
const MAX_STRING: usize = 255;
const MAX_TX2_STRING: usize = 511;
/// What classic `*E` stands for. The library's WRCH flushes the stream when given it.
const FLUSH: u8 = 255;
const ESCAPE: u8 = 27;

/// What one step through a quotation yields.
#[derive(Clone, Copy)]
enum Piece {
    Byte(u8),
    /// UTF-8 in a string, and the code point in a character constant.
    CodePoint(u32),
    /// A row and a column, as four decimal digits: two bytes in a string.
    Gb2312(u32),
    /// A gap between lines, or a mistake that has been reported.
    Nothing,
}

impl<'a> Scanner<'a> {
    /// Reads a string constant, from the opening quote to the same quote again.
    pub(super) fn string(&mut self) -> Literal<'a> {
        let start = self.cursor.at;
        let quote = self.cursor.byte(0);
        self.open_quotation();
        let mut bytes = bumpalo::collections::Vec::new_in(self.arena);
        while !self.cursor.eat(quote) {
            match self.piece() {
                Some(Piece::Byte(byte)) => bytes.push(byte),
                Some(Piece::CodePoint(code)) => bytes.extend(utf8(code)),
                Some(Piece::Gb2312(code)) => bytes.extend(gb2312(code)),
                Some(Piece::Nothing) => {}
                None => {
                    let advice = "to continue a string, end the line with `*` and begin the next \
                                  with `*`; a `*` in a string is written `**`";
                    self.unclosed(start, "string", advice);
                    return Literal::String(&[]);
                }
            }
        }
        let limit = match self.cursor.dialect.notation {
            Notation::Standard => MAX_STRING,
            Notation::Tx2 => MAX_TX2_STRING,
        };
        if bytes.len() > limit {
            let message =
                format!("this string has {} characters; the limit is {limit}", bytes.len());
            let span = self.cursor.span_from(start);
            let advice = "divide it into several strings";
            self.report(Problem::new(&codes::STRING_TOO_LONG, span, message).help(advice));
        }
        Literal::String(bytes.into_bump_slice())
    }

    /// Reads a character constant. Several characters are packed into one number, with a warning.
    pub(super) fn character(&mut self) -> Literal<'a> {
        let start = self.cursor.at;
        self.open_quotation();
        if self.cursor.byte(1) != b'\'' && self.cursor.eat(b'\'') {
            let span = self.cursor.span_from(start);
            let problem = Problem::new(&codes::SYNTAX, span, "this character constant is empty");
            self.report(problem.help("a quote is written `'*''`"));
            return Literal::Undefined;
        }
        // The Unix compiler whose programs bring their own LIBHDR has no code for flushing, and
        // its `'*E'` is the letter. Strings keep the code, so prompts still appear.
        let is_letter = self.escape_e_is_letter
            && self.cursor.dialect.escape_e_flushes
            && self.cursor.rest().starts_with("*E'");
        self.cursor.at += usize::from(is_letter);
        let (mut value, mut count) = (0u64, 0);
        loop {
            let Some(piece) = self.piece() else {
                self.unclosed(start, "character constant", "an asterisk is written `'**'`");
                return Literal::Undefined;
            };
            if let Some(code) = piece.code() {
                value = value << u8::BITS | code;
                count += 1;
            }
            if self.cursor.eat(b'\'') {
                break;
            }
        }
        if is_letter {
            let message = "`'*E'` is read as the letter E here; `--own-libhdr` makes it flush";
            let advice = "the program has its own LIBHDR; if the letter is meant, write `'E'`";
            let span = self.cursor.span_from(start);
            self.report(Problem::new(&codes::ESCAPE_IS_LETTER, span, message).help(advice));
        }
        if count > 1 {
            let message = format!("this character constant has {count} characters");
            let advice = "they are packed into one cell; a string needs double quotes";
            let span = self.cursor.span_from(start);
            self.report(Problem::new(&codes::LONG_CHARACTER, span, message).help(advice));
        }
        Literal::Number { value, overflowed: count > size_of::<u64>() }
    }

    /// Reads the character that follows the TX-2's `Σ`.
    pub(super) fn sigma_character(&mut self) -> Literal<'a> {
        // The manual prints `Σ a`. A constant space is never followed by a name or a number.
        let is_spaced = self.cursor.byte(0) == b' '
            && self.cursor.byte(1).is_ascii_alphanumeric()
            && !self.cursor.byte(2).is_ascii_alphanumeric();
        self.cursor.at += usize::from(is_spaced);
        let start = self.cursor.at;
        let piece = self.piece();
        if piece.is_none() {
            let span = self.cursor.span_from(start);
            let problem = Problem::new(&codes::SYNTAX, span, "expected a character after `Σ`");
            self.report(problem.help("a newline is written `Σ*n`"));
        }
        Literal::Number { value: piece.and_then(Piece::code).unwrap_or(0), overflowed: false }
    }

    /// Steps over the opening quote. Each quotation starts in UTF-8.
    fn open_quotation(&mut self) {
        self.cursor.at += 1;
        self.in_gb2312 = false;
    }

    /// Reads one character or escape of a quotation. `None` at the end of the line.
    fn piece(&mut self) -> Option<Piece> {
        if self.cursor.byte(0) == b'\n' {
            return None;
        }
        Some(match self.cursor.next_character()? {
            '*' => self.escape(),
            other if other.is_ascii() || self.cursor.encoding == Encoding::Latin1 => {
                Piece::Byte(other as u8)
            }
            other => Piece::CodePoint(other.into()),
        })
    }

    /// Reads the escape that follows `*`.
    fn escape(&mut self) -> Piece {
        let start = self.cursor.at - 1;
        let letter = self.cursor.byte(0).to_ascii_uppercase();
        if letter.is_ascii_whitespace() || self.cursor.rest().starts_with("//") {
            return self.gap(start);
        }
        if !letter.is_ascii_digit() {
            self.cursor.next_character();
        }
        let byte = |code: u32| Piece::Byte(code as u8);
        let piece = match letter {
            b'*' | b'\'' | b'"' => Some(Piece::Byte(letter)),
            b'V' => Some(Piece::Byte(0x0b)),
            b'N' | b'L' => Some(Piece::Byte(b'\n')),
            b'S' => Some(Piece::Byte(b' ')),
            b'T' => Some(Piece::Byte(b'\t')),
            b'C' => Some(Piece::Byte(b'\r')),
            b'B' => Some(Piece::Byte(0x08)),
            b'P' => Some(Piece::Byte(0x0c)),
            b'E' if self.cursor.dialect.escape_e_flushes => {
                self.observations.flush_character = true;
                Some(Piece::Byte(FLUSH))
            }
            b'E' => Some(Piece::Byte(ESCAPE)),
            b'X' => self.escape_digits(16, 2).map(byte),
            b'O' | b'0'..=b'7' => self.escape_digits(8, 3).map(byte),
            b'#' => self.wide_escape(),
            _ => None,
        };
        piece.unwrap_or_else(|| {
            let message = format!("`{}` is not an escape", self.cursor.text_from(start));
            self.bad_escape(start, message)
        })
    }

    /// What follows `*#`: a character beyond ASCII, or `u` or `g` to choose how those are coded.
    fn wide_escape(&mut self) -> Option<Piece> {
        let letter = self.cursor.byte(0).to_ascii_uppercase();
        if letter == b'U' || letter == b'G' {
            self.cursor.at += 1;
            self.in_gb2312 = letter == b'G';
            return Some(Piece::Nothing);
        }
        if self.in_gb2312 {
            let code = self.escape_digits(10, 4)?;
            return Some(if code < 0x80 { Piece::Byte(code as u8) } else { Piece::Gb2312(code) });
        }
        let count = if self.cursor.eat(b'#') { 8 } else { 4 };
        self.escape_digits(16, count).filter(|&code| code <= i32::MAX as u32).map(Piece::CodePoint)
    }

    /// Reads `*`, white space and comments, and `*` again, which let a string span lines.
    fn gap(&mut self, start: usize) -> Piece {
        loop {
            self.cursor.skip_while(|byte| byte.is_ascii_whitespace());
            if !self.cursor.rest().starts_with("//") {
                break;
            }
            self.cursor.skip_to_line_end();
        }
        if self.cursor.eat(b'*') {
            return Piece::Nothing;
        }
        self.bad_escape(start, "a gap that starts with `*` must end with `*`".to_owned())
    }

    /// Reads at least one digit and at most `count`, with `_` allowed between them.
    fn escape_digits(&mut self, radix: u32, count: usize) -> Option<u32> {
        let mut value = None;
        for _ in 0..count {
            let separator = usize::from(value.is_some() && self.cursor.byte(0) == b'_');
            let Some(digit) = char::from(self.cursor.byte(separator)).to_digit(radix) else {
                break;
            };
            self.cursor.at += separator + 1;
            value = Some(value.unwrap_or(0) * radix + digit);
        }
        value
    }

    fn bad_escape(&mut self, start: usize, message: String) -> Piece {
        let advice = "write `**` for an asterisk; the usual escapes are \
                      `*N`, `*T`, `*S`, `*\"`, `*'` and `*Xhh`";
        let span = self.cursor.span_from(start);
        self.report(Problem::new(&codes::BAD_ESCAPE, span, message).help(advice));
        Piece::Nothing
    }

    /// Reports a quotation that reaches the end of its line. If it holds a typographic quote, the
    /// advice is about that instead.
    fn unclosed(&mut self, start: usize, what: &str, advice: &str) {
        let mut look_alikes = self.cursor.text_from(start).chars().filter_map(look_alike);
        let advice = match look_alikes.find(|(_, plain)| matches!(*plain, "\"" | "'")) {
            Some((name, plain)) => format!("{name} cannot close it; replace that with `{plain}`"),
            None => advice.to_owned(),
        };
        let message = format!("this {what} is not closed on its line");
        let span = self.cursor.span_from(start);
        self.report(Problem::new(&codes::UNCLOSED_QUOTE, span, message).help(advice));
    }
}

impl Piece {
    /// Its value in a character constant.
    fn code(self) -> Option<u64> {
        match self {
            Self::Byte(byte) => Some(byte.into()),
            Self::CodePoint(code) | Self::Gb2312(code) => Some(code.into()),
            Self::Nothing => None,
        }
    }
}

/// The two bytes of a GB 2312 character: the column and then the row, as in Cintsys.
fn gb2312(code: u32) -> [u8; 2] {
    [code % 100, code / 100].map(|part| (part + 0xa0) as u8)
}

/// Encodes any 31-bit code in UTF-8 as first defined, as Cintsys's escapes do.
fn utf8(code: u32) -> impl Iterator<Item = u8> {
    let following = [0x80, 0x800, 0x1_0000, 0x20_0000, 0x400_0000].partition_point(|&n| n <= code);
    let marker = if following == 0 { 0 } else { 0xff << (7 - following) };
    let first = marker | (code >> (6 * following)) as u8;
    let rest = (0..following).rev().map(move |place| 0x80 | (code >> (6 * place)) as u8 & 0x3f);
    std::iter::once(first).chain(rest)
}
