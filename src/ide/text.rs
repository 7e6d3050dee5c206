//! Places in text as editors count them: lines from 0, and columns in UTF-16 code units.

use crate::base::source::SourceFile;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Range {
    pub start: Point,
    pub end: Point,
}

/// A replacement of some text.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edit {
    pub range: Range,
    pub text: String,
}

/// The length of `text` in UTF-16 code units.
pub fn width(text: &str) -> u32 {
    (if text.is_ascii() { text.len() } else { text.encode_utf16().count() }) as u32
}

/// Whether a character can be part of a BCPL name.
pub fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '.' || character == '_'
}

impl Point {
    /// The place of one of a file's offsets.
    pub fn at(file: &SourceFile, offset: u32) -> Self {
        let line = file.line_and_column(offset, 0).0 - 1;
        Self { line, column: width(file.line_around(offset).0) }
    }

    /// The byte at which this place is in `text`, whose lines may have any kind of end. A place
    /// beyond the end of its line or of the text is moved back to that end.
    pub fn index_in(self, text: &str) -> usize {
        let line_length = |rest: &str| memchr::memchr2(b'\n', b'\r', rest.as_bytes());
        let mut start = 0;
        for _ in 0..self.line {
            let Some(length) = line_length(&text[start..]) else { return text.len() };
            start += length;
            start += if text[start..].starts_with("\r\n") { 2 } else { 1 };
        }
        let line = &text[start..];
        let line = &line[..line_length(line).unwrap_or(line.len())];
        let mut column = 0;
        let mut starts = line.char_indices();
        let found = starts.find(|(_, character)| {
            column += character.len_utf16() as u32;
            column > self.column
        });
        start + found.map_or(line.len(), |(index, _)| index)
    }

    /// The offset of this place in a file.
    pub fn offset_in(self, file: &SourceFile) -> u32 {
        file.base + self.index_in(&file.text) as u32
    }
}

impl Edit {
    pub fn apply(&self, text: &mut String) {
        let (start, end) = (self.range.start.index_in(text), self.range.end.index_in(text));
        text.replace_range(start.min(end)..end.max(start), &self.text);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_counts_utf16_units_and_any_line_end() {
        let text = "a\r\n\u{1f600}\u{e9}b\rc\nd";
        let rest = |line, column| &text[Point { line, column }.index_in(text)..];
        assert_eq!(rest(1, 3), "b\rc\nd");
        assert_eq!(rest(1, 1), &text[3..], "a place inside a character is its start");
        assert_eq!([rest(0, 9), rest(2, 0), rest(3, 0), rest(4, 0)], [&text[1..], "c\nd", "d", ""]);
    }
}
