//! Pairs the brackets, and skims each range for its modes, operators and priorities.
//!
//! A bold word may be used before it is declared, and a phrase cannot be parsed without knowing
//! what its bold words are. So both jobs are done before parsing.

use super::token::{Kind, Name, Token};
use crate::base::diagnostic::{Diagnostic, Place, Reporter};
use crate::base::source::{Sources, Span};
use crate::frontend::algol68::codes;
use rustc_hash::FxHashMap;

/// What a declaration makes of a bold word or an operator symbol.
#[derive(Clone, Copy)]
pub enum Sort {
    Mode,
    Operator,
    Priority(u8),
}

pub struct Skimmed {
    pub name: Name,
    pub span: Span,
    pub sort: Sort,
}

/// Gives, for each opening bracket, the index of its partner. Reports the first that has none.
pub fn pair(tokens: &[Token], sources: &Sources, reporter: &mut Reporter) -> Option<Vec<usize>> {
    let place = |index: usize| Place::of(sources, tokens[index].span);
    let mut partners = vec![0; tokens.len()];
    let mut open: Vec<usize> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if token.kind.closer().is_some() {
            open.push(index);
            continue;
        }
        let is_last = token.kind == Kind::EndOfFile;
        let should_close = token.kind.is_closer() || (is_last && !open.is_empty());
        if !should_close {
            continue;
        }
        let closes =
            |&opener: &usize| tokens[opener].kind.closer().map(|it| it.0) == Some(token.kind);
        let error = match open.last() {
            Some(opener) if closes(opener) => {
                partners[*opener] = index;
                open.pop();
                continue;
            }
            Some(&opener) if is_last || open.iter().any(closes) => {
                let opener =
                    misaligned(tokens, &partners, sources, opener, index).unwrap_or(opener);
                let wanted = tokens[opener].kind.closer().map_or("", |it| it.1);
                let message = format!("this {} has no `{wanted}`", tokens[opener].describe());
                Diagnostic::new(&codes::UNMATCHED_BRACKET, message)
                    .at(place(opener), "")
                    .related(place(index), format!("one is needed before {}", token.describe()))
            }
            Some(&opener) => {
                let wanted = tokens[opener].kind.closer().map_or("", |it| it.1);
                let message = format!("expected `{wanted}`, found {}", token.describe());
                Diagnostic::new(&codes::UNMATCHED_BRACKET, message)
                    .at(place(index), "")
                    .related(place(opener), "this is still open")
            }
            None => {
                let message = format!("this {} closes nothing", token.describe());
                Diagnostic::new(&codes::UNMATCHED_BRACKET, message).at(place(index), "")
            }
        };
        reporter.report(error);
        return None;
    }
    Some(partners)
}

/// Looks between `opener` and `end` for a bracket of the same kind that has taken the closer which
/// is laid out as `opener`'s. That inner one is the one that really lacks a partner.
fn misaligned(
    tokens: &[Token],
    partners: &[usize],
    sources: &Sources,
    opener: usize,
    end: usize,
) -> Option<usize> {
    let indentation = |index: usize| {
        let offset = tokens[index].span.start;
        let (before, _) = sources.file_of(tokens[index].span).line_around(offset);
        before.len() - before.trim_start().len()
    };
    let mut inner = (opener + 1..end).filter(|&index| tokens[index].kind == tokens[opener].kind);
    inner.find(|&index| partners[index] != 0 && indentation(partners[index]) < indentation(index))
}

/// The operator that a declaration defines at `index`, and how many tokens it and its `=` take. In
/// `OP +=(...)` the scanner has joined the two.
pub fn defining_operator(tokens: &[Token], index: usize) -> Option<(Name, usize)> {
    let token = tokens.get(index).filter(|it| matches!(it.kind, Kind::Bold | Kind::Operator))?;
    if tokens.get(index + 1).is_some_and(Token::is_equals) {
        return Some((token.text.clone(), 2));
    }
    token.text.strip_suffix('=').filter(|name| !name.is_empty()).map(|name| (name.into(), 1))
}

/// One range that is being skimmed.
struct Range {
    first_token: usize,
    /// The keyword of the declaration that a comma would continue.
    declaring: Option<Kind>,
    /// It is a WHILE part, which ends at DO.
    is_while: bool,
}

/// Gives the definitions of each range, keyed by the index of the range's first token.
pub fn skim(tokens: &[Token], partners: &[usize]) -> FxHashMap<usize, Vec<Skimmed>> {
    let mut found: FxHashMap<usize, Vec<Skimmed>> = FxHashMap::default();
    let mut outer = Vec::new();
    let mut range = Range { first_token: 0, declaring: None, is_while: false };
    for (index, token) in tokens.iter().enumerate() {
        let next = Range { first_token: index + 1, declaring: None, is_while: false };
        match token.kind {
            Kind::While => {
                outer.push(std::mem::replace(&mut range, Range { is_while: true, ..next }))
            }
            Kind::Do if range.is_while => range = next,
            kind if kind.closer().is_some() => outer.push(std::mem::replace(&mut range, next)),
            kind if kind.is_closer() => range = outer.pop().unwrap_or(next),
            kind if kind.is_divider() => range = next,
            Kind::Semicolon => range.declaring = None,
            Kind::Mode | Kind::Op | Kind::Prio | Kind::Comma => {
                let mut at = index + 1;
                if token.kind != Kind::Comma {
                    range.declaring = Some(token.kind);
                }
                if token.kind == Kind::Op && tokens[at].kind == Kind::Open {
                    at = after_plan(tokens, partners, at);
                }
                if let Some(definition) = definition(tokens, at, range.declaring) {
                    found.entry(range.first_token).or_default().push(definition);
                }
            }
            _ => {}
        }
    }
    found
}

/// Finds the operator after a plan such as `(INT, INT) REF [] INT`.
fn after_plan(tokens: &[Token], partners: &[usize], mut at: usize) -> usize {
    loop {
        match tokens[at].kind {
            Kind::Open | Kind::Sub => at = partners[at] + 1,
            Kind::Bold if defining_operator(tokens, at).is_some() => {
                // In `OP (T, T) T = = ...` the bold word is the result.
                return at + usize::from(tokens.get(at + 2).is_some_and(Token::is_equals));
            }
            Kind::Bold | Kind::Plain | Kind::Long | Kind::Short | Kind::Ref | Kind::Flex => at += 1,
            Kind::Proc | Kind::Struct | Kind::Union => at += 1,
            _ => return at,
        }
    }
}

fn definition(tokens: &[Token], at: usize, declaring: Option<Kind>) -> Option<Skimmed> {
    let (name, length) = defining_operator(tokens, at)?;
    let sort = match declaring? {
        Kind::Mode if tokens[at].kind == Kind::Bold => Sort::Mode,
        Kind::Op => Sort::Operator,
        Kind::Prio => Sort::Priority(tokens[at + length].text.parse().unwrap_or(1).clamp(1, 9)),
        _ => return None,
    };
    Some(Skimmed { name, span: tokens[at].span, sort })
}
