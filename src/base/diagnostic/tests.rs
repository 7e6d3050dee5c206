use super::render::render_with;
use super::{Diagnostic, Format, Place, Position, TOO_MANY_ERRORS};
use crate::base::files::Overlay;
use crate::base::source::{Origin, Sources, Span};

fn error_at(place: impl Into<Place>) -> Diagnostic {
    Diagnostic::new(&TOO_MANY_ERRORS, "wrong").at(place, "here")
}

fn json_range(files: &Overlay, diagnostic: &Diagnostic) -> [u64; 4] {
    let json = render_with(files, diagnostic, Format::Json, false);
    let object: serde_json::Value = serde_json::from_str(&json).unwrap();
    ["line", "column", "end_line", "end_column"].map(|field| object[field].as_u64().unwrap())
}

#[test]
fn a_span_ends_just_after_its_last_character() {
    let mut sources = Sources::default();
    sources.add("first".into(), Origin::Main, "é naïve\nsecond".as_bytes());
    sources.add("next".into(), Origin::Included, b"more");
    let range = |start, end| {
        json_range(&Overlay::default(), &error_at(Place::of(&sources, Span { start, end })))
    };
    assert_eq!(range(3, 9), [1, 3, 1, 8], "columns count characters");
    assert_eq!(range(3, 16), [1, 3, 2, 7], "over two lines, to the end of the file");
    assert_eq!(range(16, 16), [2, 7, 2, 7], "empty");
    assert_eq!(range(3, 19), [1, 3, 1, 8], "into a later file");
    assert_eq!(range(18, 2), [1, 2, 1, 5], "into an earlier file");
}

#[test]
fn a_bare_position_takes_its_text_from_the_given_files() {
    let error = error_at(Position { path: "unsaved/main".to_owned(), line: 2, column: 3 });
    let mut files = Overlay::default();
    assert_eq!(json_range(&files, &error), [2, 3, 2, 3]);

    files.insert("unsaved/main", "first\n  second(third)\n");
    assert_eq!(json_range(&files, &error), [2, 3, 2, 9]);
    assert!(render_with(&files, &error, Format::Human, false).contains("second(third)"));
}
