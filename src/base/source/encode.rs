//! Saves changed text in the form that its file had, which undoes [`decode()`].

use super::decode;

const BYTE_ORDER_MARK: &str = "\u{feff}";
const LINE_ENDS: [&str; 3] = ["\r\n", "\r", "\n"];

type Encoder = fn(&str) -> Vec<u8>;

/// UTF-8, Latin-1, and UTF-16 in each byte order.
const ENCODERS: [Encoder; 4] = [
    |text| text.into(),
    |text| text.chars().map(|character| character as u8).collect(),
    |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
];

/// Encodes `text` as `original` is encoded, with the same byte-order mark and padding, and the same
/// end to each line. The two must have as many lines. `None` if the result would not decode to
/// `text`, or if `original` holds bytes that decoding loses.
pub fn encode_like(original: &[u8], text: &str) -> Option<Vec<u8>> {
    let (old_text, _) = decode(original);
    let mut candidates = ENCODERS.iter().filter_map(|&it| replace(original, &old_text, text, it));
    candidates.find(|bytes| decode(bytes).0 == text)
}

/// Replaces each line of `original`, if `encode` gives exactly its bytes from `old_text`.
fn replace(original: &[u8], old_text: &str, text: &str, encode: Encoder) -> Option<Vec<u8>> {
    // A file may have UTF-8's mark and still be Latin-1.
    let marks = [BYTE_ORDER_MARK.into(), encode(BYTE_ORDER_MARK)];
    let is_mark = |mark: &Vec<u8>| mark.len() > 1 && original.starts_with(mark);
    let mut bytes = marks.into_iter().find(is_mark).unwrap_or_default();
    let mut rest = &original[bytes.len()..];
    let line_ends = LINE_ENDS.map(encode);
    for (number, (old, new)) in old_text.split('\n').zip(text.split('\n')).enumerate() {
        if number > 0 {
            let end = line_ends.iter().find(|end| rest.starts_with(end))?;
            rest = &rest[end.len()..];
            // A blank line that is emptied would otherwise join a lone CR to the next line's LF.
            if bytes.ends_with(&line_ends[1]) && *end == line_ends[2] {
                bytes.extend(&line_ends[1]);
            }
            bytes.extend(end);
        }
        rest = rest.strip_prefix(encode(old).as_slice())?;
        bytes.extend(encode(new));
    }
    Some([&bytes, rest].concat())
}
