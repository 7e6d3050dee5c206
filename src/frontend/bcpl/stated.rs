//! Reads the comment by which a file states its own dialect, such as `//bcpl:dialect classic`.

use crate::frontend::bcpl::dialect::Choice;

/// A file's statement of its dialect.
pub struct Statement {
    /// `None` if it names no dialect.
    pub choice: Option<Choice>,
    /// Where its last word starts in the file's text.
    pub offset: usize,
}

/// Looks through the blank lines and line comments with which a file starts.
pub fn find(text: &str) -> Option<Statement> {
    let mut end = 0;
    for line in text.split_inclusive('\n') {
        end += line.len();
        let line = line.trim_start();
        if line.is_empty() {
            continue;
        }
        let comment = line.strip_prefix("//").or_else(|| line.strip_prefix("||"))?;
        let Some(rest) = after_word(comment, "bcpl:").and_then(|it| after_word(it, "dialect"))
        else {
            continue;
        };
        let rest = rest.trim_start_matches([' ', '\t', ':', '=']);
        let choice = match rest.split_whitespace().next().map(str::to_ascii_lowercase).as_deref() {
            Some("auto") => Some(Choice::Auto),
            Some("classic") => Some(Choice::Classic),
            Some("modern") => Some(Choice::Modern),
            Some("tx2") => Some(Choice::Tx2),
            _ => None,
        };
        return Some(Statement { choice, offset: end - rest.len() });
    }
    None
}

/// What follows `word`, if the text starts with that in either case, perhaps after spaces.
fn after_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.trim_start_matches([' ', '\t']).split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then_some(rest)
}
