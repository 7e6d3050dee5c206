//! Renders a diagnostic for people, through miette.
//!
//! miette wants one source text for each report. A diagnostic may point into several files, so
//! [`Listing`] lays the lines that it shows end to end and remembers where each came from.

use super::render::{printable, severity_name};
use super::{Diagnostic, Label, Position};
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, MietteError,
    MietteSpanContents, SourceCode, SourceSpan, SpanContents,
};
use std::ops::Range;

/// Draws the message, the source lines with their labels, and the advice. A label whose text is not
/// at hand becomes a line of the message.
pub(super) fn render(diagnostic: &Diagnostic, colour: bool) -> String {
    let mut listing = Listing::default();
    let mut message = printable_lines(&diagnostic.message);
    let mut labels = Vec::new();
    for label in diagnostic.primary.as_deref().into_iter().chain(&diagnostic.related) {
        let text = Some(printable(&label.text)).filter(|text| !text.is_empty());
        match listing.add(label) {
            Some(span) if labels.is_empty() => {
                labels.push(LabeledSpan::new_primary_with_span(text, span));
            }
            Some(span) => labels.push(LabeledSpan::new_with_span(text, span)),
            None => {
                let Position { path, line, column } = &label.place.position;
                let text = text.map_or(String::new(), |text| format!(": {text}"));
                message += &format!("\nat {}:{line}:{column}{text}", printable(path));
            }
        }
    }
    let severity =
        if diagnostic.is_error() { miette::Severity::Error } else { miette::Severity::Warning };
    let mut report = MietteDiagnostic::new(message)
        .with_code(format!("{}[{}]", severity_name(diagnostic), diagnostic.code.name))
        .with_severity(severity)
        .with_labels(labels);
    report.help = diagnostic.help.as_deref().map(printable_lines);
    let report = miette::Report::new(report).with_source_code(listing);

    let theme = if colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    let handler =
        GraphicalReportHandler::new_themed(theme).with_links(false).with_wrap_lines(false);
    let mut text = String::new();
    handler.render_report(&mut text, report.as_ref()).expect("each label lies within its line");
    let lines = text.lines().map(str::trim_end).filter(|line| !line.is_empty());
    lines.flat_map(|line| [line, "\n"]).chain(["\n"]).collect()
}

/// Like [`printable`], but keeps line breaks.
fn printable_lines(text: &str) -> String {
    text.lines().map(printable).collect::<Vec<_>>().join("\n")
}

/// The source lines that one diagnostic shows, end to end.
#[derive(Default)]
struct Listing {
    text: String,
    lines: Vec<Line>,
}

struct Line {
    /// Of the first label on it.
    position: Position,
    /// Where it lies in the listing, with its newline.
    range: Range<usize>,
}

impl Listing {
    /// Adds the label's line, unless it is there already, and gives the label's place in it.
    fn add(&mut self, label: &Label) -> Option<SourceSpan> {
        let excerpt = label.place.excerpt.clone()?;
        let position = &label.place.position;
        let position = Position { path: printable(&position.path), ..position.clone() };
        let [before, marked, after] =
            [excerpt.before, excerpt.marked, excerpt.after].map(|part| printable(&part));
        // The space gives a label at the end of the line something to mark.
        let text = format!("{before}{marked}{after} \n");
        let same = self.lines.iter().find(|line| {
            (&line.position.path, line.position.line) == (&position.path, position.line)
                && self.text[line.range.clone()] == text
        });
        let start = same.map_or(self.text.len(), |line| line.range.start);
        if same.is_none() {
            // The second newline keeps miette from counting a label in the line before.
            self.text += &format!("{text}\n");
            self.lines.push(Line { position, range: start..start + text.len() });
        }
        Some((start + before.len(), marked.len().max(usize::from(after.is_empty()))).into())
    }
}

impl SourceCode for Listing {
    /// Refuses a span across lines, which makes miette show them apart.
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _lines_before: usize,
        _lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let holds_span = |line: &&Line| {
            line.range.start <= span.offset() && span.offset() + span.len() <= line.range.end
        };
        let Line { position, range } =
            self.lines.iter().find(holds_span).ok_or(MietteError::OutOfBounds)?;
        Ok(Box::new(MietteSpanContents::new_named(
            position.path.clone(),
            self.text[range.clone()].as_bytes(),
            range.clone().into(),
            position.line.saturating_sub(1) as usize,
            position.column.saturating_sub(1) as usize,
            1,
        )))
    }
}
