//! The entry points of the coverage-guided fuzzers in `tests/fuzz`. Each takes any bytes, tells
//! whether its reader accepted them, and panics only if the compiler is at fault.

use crate::base::diagnostic::{self, Diagnostic, Format};
use crate::target::Target;
use crate::{CellWidth, CheckOptions, Dialect, object};

/// Reads a source file. Its length chooses the dialect and the width, so that any file will serve
/// as a sample.
pub fn source_file(bytes: &[u8]) -> bool {
    use Dialect::{Auto, Classic, Modern, Tx2};
    let dialect = [Auto, Auto, Classic, Modern, Tx2][bytes.len() % 5];
    let cell_width = [CellWidth::Bits64, CellWidth::Bits32, CellWidth::Bits16][bytes.len() % 3];
    let options = CheckOptions { dialect, cell_width, ..CheckOptions::default() };
    let diagnostics = crate::check("input.b", bytes, &options).diagnostics;
    diagnostics.iter().for_each(render_every_way);
    !diagnostics.iter().any(Diagnostic::is_error)
}

/// Reads a board file.
pub fn board_file(bytes: &[u8]) -> bool {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let path = folder.path().join("board.toml");
    std::fs::write(&path, bytes).expect("a scratch file");
    Target::find(path.to_str().expect("a plain path")).inspect_err(render_every_way).is_ok()
}

/// Reads the body of a section object. It is given a true checksum, so that the decoder is reached.
pub fn section_object(body: &[u8]) -> bool {
    let Ok(payloads) = object::decode(&object::seal(body)) else { return false };
    // Printing follows every index, so it panics at one that the verifier let through.
    let mut sections = payloads.iter().flat_map(|contents| &contents.sections);
    sections.all(|section| !section.to_string().is_empty())
}

/// The bodies of the payloads in a file, as samples for [`section_object`].
pub fn bodies(file: &[u8]) -> Vec<Vec<u8>> {
    object::decode(file).unwrap_or_default().iter().map(object::body).collect()
}

/// Panics unless a diagnostic renders as valid JSON, and as text without control characters.
pub fn render_every_way(diagnostic: &Diagnostic) {
    let short = diagnostic::render(diagnostic, Format::Short, false);
    let human = diagnostic::render(diagnostic, Format::Human, false);
    let is_raw = |letter: char| letter.is_control() && !matches!(letter, '\n' | '\t');
    assert!(!short.contains(is_raw) && !human.contains(is_raw), "a control character: {human:?}");
    let json = diagnostic::render(diagnostic, Format::Json, false);
    serde_json::from_str::<serde_json::Value>(&json).expect("well-formed JSON");
}

#[test]
fn the_entry_points_tell_good_input_from_bad() {
    assert!(source_file(b"LET f() = 1    ") && !source_file(b"LET f() = x    "));
    assert!(board_file(b"version = 1\ninherits = \"microbit\"\n") && !board_file(b"version"));
    let body = &bodies(include_bytes!("../../cli/version-1/everything.o"))[0];
    assert!(section_object(body) && !section_object(&body[1..]));
}
