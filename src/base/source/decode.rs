//! Turns a file, however it was saved, into text whose lines end in a line feed.

/// How to turn the characters of a string constant back into bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Also for a UTF-16 file, since a string constant holds bytes.
    Utf8,
    /// Any file that is not Unicode. Each byte is one character, so strings keep their bytes.
    Latin1,
}

const CONTROL_Z: char = '\u{1a}';

/// Decodes UTF-8, UTF-16 or Latin-1. It drops a byte-order mark and the Control-Z padding of old
/// systems, and turns every kind of line end into a line feed.
pub fn decode(bytes: &[u8]) -> (String, Encoding) {
    let (mut text, encoding) = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        // Without a byte-order mark, UTF-16 shows in the zero halves of its first characters.
        [1..=0xff, 0, 1..=0xff, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=0xff, 0, 1..=0xff, ..] => utf16(bytes, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => eight_bit(rest),
        _ => eight_bit(bytes),
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    let padding = text.trim_end_matches([CONTROL_Z, '\0', '\n']).len();
    if let Some(end) = text[padding..].find(CONTROL_Z) {
        text.truncate(padding + end);
    }
    (text, encoding)
}

/// Decodes UTF-8 if the bytes are valid as that, and otherwise Latin-1.
fn eight_bit(bytes: &[u8]) -> (String, Encoding) {
    match std::str::from_utf8(bytes) {
        Ok(text) => (text.to_owned(), Encoding::Utf8),
        Err(_) => (bytes.iter().copied().map(char::from).collect(), Encoding::Latin1),
    }
}

/// Decodes UTF-16, in the byte order that `unit` reads.
fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, Encoding) {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    let text = char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER));
    (text.collect(), Encoding::Utf8)
}
