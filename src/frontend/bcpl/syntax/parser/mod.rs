//! A recursive-descent parser that always returns a tree.
//!
//! After an error it says nothing more until it has found its footing again, at the next command
//! or declaration. Recursion is bounded by [`MAX_NESTING`], here and so in every later phase.

mod blocks;
mod commands;
mod declarations;
mod expressions;
mod habits;
mod operators;
mod patterns;

use super::ast::{Name, Program, Section, Word};
use super::codes;
use super::lexer::{Lexer, Observations};
use super::token::{Kind, Token};
use crate::base::diagnostic::{Code, Diagnostic, Reporter};
use crate::base::source::Span;
use crate::frontend::bcpl::dialect::{Dialect, Notation, YIELDING_WORDS};
use bumpalo::Bump;

const MAX_NESTING: usize = 2500;

type List<'a, T> = bumpalo::collections::Vec<'a, T>;

/// Stands where a name is missing.
static NO_WORD: Word = Word { text: "", index: 0, folded_index: 0 };

pub fn parse<'a, 'l>(mut lexer: Lexer<'a, '_, 'l>) -> (Program<'a>, Observations, Reporter<'l>) {
    let token = lexer.next_token();
    let mut parser = Parser {
        arena: lexer.arena,
        passed_damage: false,
        lexer,
        token,
        lookahead: None,
        previous: token.span,
        recovering: false,
        depth: 0,
        deepest: 0,
        open_sections: Vec::new(),
        abandons_sections: false,
        closed_sections: Vec::new(),
        in_match_item: false,
    };
    let sections = parser.sections();
    let word_count = parser.lexer.word_count();
    (Program { sections, word_count }, parser.lexer.observations, parser.lexer.reporter)
}

struct Parser<'a, 'b, 'l> {
    arena: &'a Bump,
    lexer: Lexer<'a, 'b, 'l>,
    token: Token<'a>,
    lookahead: Option<Token<'a>>,
    previous: Span,
    /// An error has been reported, and the parser has not found its footing since.
    recovering: bool,
    /// The lexer has complained about this command or declaration.
    passed_damage: bool,
    depth: usize,
    /// The depth of the deepest node parsed at the current level.
    deepest: usize,
    open_sections: Vec<Token<'a>>,
    /// A missing bracket has been reported, and every open section is to end here.
    abandons_sections: bool,
    /// The sections closed so far in the current outermost one, by their brackets.
    closed_sections: Vec<(Span, Span)>,
    /// In the body of a match item, and outside any brackets of that body.
    in_match_item: bool,
}

impl<'a> Parser<'a, '_, '_> {
    /// `section {. section}`
    fn sections(&mut self) -> Vec<Section<'a>> {
        let mut sections = Vec::new();
        loop {
            let declarations = self.outer_declarations();
            let is_last = !self.at(Kind::Dot);
            if !declarations.is_empty() || is_last && sections.is_empty() {
                sections.push(Section { declarations });
            }
            if is_last {
                return sections;
            }
            self.lexer.reset_tags();
            self.lexer.reporter.enter_section(sections.len());
            self.bump();
        }
    }

    /// The dialect of the file that the current token is in.
    fn dialect(&self) -> &Dialect {
        self.lexer.dialect.unless_built_in(self.token.built_in)
    }

    fn at(&self, kind: Kind) -> bool {
        self.token.kind == kind
    }

    /// The token after the current one, which must not be a dot: what follows a dot depends on
    /// what the dot ends.
    fn peek(&mut self) -> Token<'a> {
        *self.lookahead.get_or_insert_with(|| self.lexer.next_token())
    }

    fn bump(&mut self) -> Token<'a> {
        let next = self.lookahead.take().unwrap_or_else(|| self.lexer.next_token());
        self.previous = self.token.span;
        self.passed_damage |= self.token.damaged;
        std::mem::replace(&mut self.token, next)
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    fn expect(&mut self, kind: Kind, what: &str) -> bool {
        let found = self.eat(kind);
        if !found {
            self.fail(self.expected(what));
        }
        found
    }

    /// The `=` of a definition.
    fn equals(&self) -> Kind {
        match self.dialect().notation {
            Notation::Standard => Kind::EQUALS,
            Notation::Tx2 => Kind::Assign,
        }
    }

    fn name(&mut self) -> Name<'a> {
        if matches!(self.token.kind, Kind::Name(_)) {
            let token = self.bump();
            return Name { word: token.word().unwrap_or(&NO_WORD), span: token.span };
        }
        self.reject_as_name();
        Name { word: &NO_WORD, span: self.token.span }
    }

    fn reject_as_name(&mut self) {
        let problem = self.expected("a name");
        let is_bracket = matches!(self.token.kind, Kind::OpenSection | Kind::CloseSection);
        let Some(word) = self.token.word().filter(|_| !is_bracket) else {
            return self.fail(problem);
        };
        let yielding = YIELDING_WORDS.iter().position(|it| it.eq_ignore_ascii_case(word.text));
        if yielding.is_some() && !self.token.built_in {
            self.lexer.observations.declared_word = yielding;
        }
        let advice = format!("`{}` is a reserved word", word.text);
        self.fail(if self.token.starts_line { problem } else { problem.help(advice) });
    }

    /// `item {, item}`
    fn comma_list<T>(&mut self, mut item: impl FnMut(&mut Self) -> T) -> &'a [T] {
        let first = item(self);
        if !self.at(Kind::Comma) {
            return std::slice::from_ref(self.arena.alloc(first));
        }
        let mut items = self.list();
        items.push(first);
        while self.eat(Kind::Comma) {
            items.push(item(self));
        }
        items.into_bump_slice()
    }

    fn list<T>(&self) -> List<'a, T> {
        List::new_in(self.arena)
    }

    /// Parses one level further in.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        let deepest_outside = std::mem::replace(&mut self.deepest, self.depth);
        self.depth += 1;
        self.deepen();
        let parsed = parse(self);
        self.depth -= 1;
        self.deepest = self.deepest.max(deepest_outside);
        parsed
    }

    /// Notes that all that was parsed at this level now lies one node deeper in the tree. If that
    /// is too deep, the text ends here.
    fn deepen(&mut self) {
        self.deepest += 1;
        if self.deepest > MAX_NESTING {
            let message = format!("this is nested more than {MAX_NESTING} deep");
            let problem = self.problem(&codes::NESTING_TOO_DEEP, self.token.span, message);
            self.lexer.reporter.stop(problem.help("move the inner part into a procedure"));
            (self.token.kind, self.lookahead, self.recovering) = (Kind::End, None, true);
        }
    }

    /// From `start` to the last token taken.
    fn span_from(&self, start: Span) -> Span {
        start.to(self.previous)
    }

    fn problem(&self, code: &'static Code, span: Span, message: impl Into<String>) -> Diagnostic {
        self.lexer.problem(code, span, message)
    }

    fn expected(&self, what: &str) -> Diagnostic {
        if self.token.starts_line && matches!(self.token.kind, Kind::Dyadic(_) | Kind::Arrow) {
            return self.operator_starts_line(self.token.span);
        }
        let found = match self.token.kind {
            Kind::End => "the end of the file".to_owned(),
            _ if self.token.string().is_some() => "a string".to_owned(),
            _ => format!("`{}`", self.excerpt(self.token.span)),
        };
        let message = format!("expected {what}, found {found}");
        let problem = if self.token.starts_line || self.at(Kind::End) {
            // What is missing usually belongs on the line before.
            let place = self.lexer.place(Span { start: self.previous.end, ..self.previous });
            Diagnostic::new(&codes::SYNTAX, message).at(place, format!("expected {what}"))
        } else {
            self.problem(&codes::SYNTAX, self.token.span, message)
        };
        self.with_operator_advice(problem, self.previous)
    }

    /// For a token that should begin a command or declaration, and so is itself the mistake.
    fn unexpected(&mut self, what: &str) -> Diagnostic {
        if !matches!(self.token.kind, Kind::Dyadic(_) | Kind::Arrow) {
            self.token.starts_line = false;
        }
        self.expected(what)
    }

    fn operator_starts_line(&self, operator: Span) -> Diagnostic {
        let message = format!("`{}` cannot continue the line before", self.excerpt(operator));
        self.problem(&codes::OPERATOR_STARTS_LINE, operator, message)
            .help("a line end finishes an expression, so put the operator before it")
    }

    /// The start of a token's text.
    fn excerpt(&self, span: Span) -> String {
        self.lexer.sources().text(span).chars().take(40).collect()
    }

    /// Reports an error that leaves the parser unsure where it is.
    fn fail(&mut self, diagnostic: Diagnostic) {
        self.report(diagnostic);
        self.recovering = true;
    }

    /// Reports on text that was understood, unless an earlier mistake may be the cause.
    fn report(&mut self, diagnostic: Diagnostic) {
        if !(self.recovering || self.passed_damage || self.token.damaged) {
            self.lexer.report(diagnostic);
        }
    }

    /// After an error, skips to a token that can start the next command or declaration.
    fn recover(&mut self) {
        if self.recovering {
            while !self.is_at_footing() {
                self.bump();
            }
            self.recovering = self.at(Kind::End);
        }
        self.passed_damage = false;
    }

    fn is_at_footing(&self) -> bool {
        match self.token.kind {
            Kind::End | Kind::Semicolon | Kind::OpenSection | Kind::CloseSection => true,
            Kind::Let | Kind::List(_) => true,
            Kind::Dot | Kind::And => self.token.starts_line,
            kind => self.token.starts_line && kind.starts_command(),
        }
    }
}
