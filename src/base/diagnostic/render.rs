//! The three forms in which a diagnostic is printed.

use super::{Diagnostic, Label, Place, Position, human};
use crate::base::files::{Disk, Files};
use serde::Serialize;

/// How to print a diagnostic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// With source lines and advice.
    #[default]
    Human,
    /// `FILE:LINE:COLUMN: error: text`, on one line.
    Short,
    /// One object on one line.
    Json,
}

/// The text to print, which ends in a newline. Only [`Format::Human`] uses colour.
///
/// A diagnostic from [`check`](crate::check) carries the source text that it shows. For a place
/// that was made from a bare [`Position`], the text is read from the file on disk.
pub fn render(diagnostic: &Diagnostic, format: Format, colour: bool) -> String {
    render_with(&Disk, diagnostic, format, colour)
}

/// Like [`render`], but reads any text that the diagnostic lacks from `files`.
pub fn render_with(
    files: &dyn Files,
    diagnostic: &Diagnostic,
    format: Format,
    colour: bool,
) -> String {
    match format {
        Format::Human => human::render(&diagnostic.with_text_from(files), colour),
        Format::Short => short(diagnostic),
        Format::Json => json(&diagnostic.with_text_from(files)),
    }
}

/// Replaces whatever could move a terminal's cursor or reorder its text, but keeps tabs.
pub fn printable(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let replace = |character: char| match character {
        '\t' => character,
        '\0'..' ' => char::from_u32(CONTROL_PICTURES + character as u32).unwrap_or('?'),
        _ if is_hazardous(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(replace).collect()
}

/// Whether it is a control, a line separator, or a mark that changes the direction of writing.
fn is_hazardous(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub(super) fn severity_name(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error() { "error" } else { "warning" }
}

fn short(diagnostic: &Diagnostic) -> String {
    let place = match diagnostic.position() {
        Some(Position { path, line, column }) => format!("{path}:{line}:{column}"),
        None => "bcpl".to_owned(),
    };
    let (severity, code) = (severity_name(diagnostic), diagnostic.code.name);
    let message = diagnostic.message.replace('\n', " ");
    printable(&format!("{place}: {severity}: {message} [{code}]")) + "\n"
}

#[derive(Serialize)]
struct JsonDiagnostic<'a> {
    severity: &'a str,
    code: &'a str,
    message: &'a str,
    #[serde(flatten)]
    primary: Option<JsonLabel<'a>>,
    related: Vec<JsonLabel<'a>>,
    help: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fix: Option<JsonFix<'a>>,
}

#[derive(Serialize)]
struct JsonLabel<'a> {
    #[serde(flatten)]
    place: JsonPlace<'a>,
    label: &'a str,
}

#[derive(Serialize)]
struct JsonFix<'a> {
    #[serde(flatten)]
    place: JsonPlace<'a>,
    text: &'a str,
}

#[derive(Serialize)]
struct JsonPlace<'a> {
    file: &'a str,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

impl<'a> From<&'a Label> for JsonLabel<'a> {
    fn from(label: &'a Label) -> Self {
        Self { place: (&label.place).into(), label: &label.text }
    }
}

impl<'a> From<&'a Place> for JsonPlace<'a> {
    fn from(place: &'a Place) -> Self {
        let Position { ref path, line, column } = place.position;
        let (end_line, end_column) = place.end;
        Self { file: path, line, column, end_line, end_column }
    }
}

/// One line of JSON, in which the characters that could disturb a terminal are escaped.
fn json(diagnostic: &Diagnostic) -> String {
    let object = JsonDiagnostic {
        severity: severity_name(diagnostic),
        code: diagnostic.code.name,
        message: &diagnostic.message,
        primary: diagnostic.primary.as_deref().map(JsonLabel::from),
        related: diagnostic.related.iter().map(JsonLabel::from).collect(),
        help: diagnostic.help.as_deref(),
        fix: diagnostic
            .fix
            .as_ref()
            .map(|it| JsonFix { place: (&it.place).into(), text: &it.text }),
    };
    let text = serde_json::to_string(&object).expect("strings and numbers always serialise");
    let mut line = String::with_capacity(text.len() + 1);
    for character in text.chars() {
        if is_hazardous(character) {
            line += &format!("\\u{:04x}", character as u32);
        } else {
            line.push(character);
        }
    }
    line + "\n"
}
