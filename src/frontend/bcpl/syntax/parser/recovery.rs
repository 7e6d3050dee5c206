//! Reporting syntax errors, and finding a place to go on from.
//!
//! This is panic-mode recovery. After an error the parser reports nothing more until it reaches a
//! synchronising token, which is one that can start a command or declaration or end a block.

use super::Parser;
use super::damage::Extent;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::frontend::bcpl::syntax::codes;
use crate::frontend::bcpl::syntax::token::{Kind, Token};

impl<'a> Parser<'a, '_, '_> {
    /// Takes a token from the lexer, and notes any error in a directive on the way to it.
    pub(super) fn read_token(&mut self) -> Token<'a> {
        let errors = self.lexer.reporter.errors();
        let token = self.lexer.next_token();
        if self.lexer.reporter.errors() > errors + usize::from(token.damaged) {
            self.damage.note_failed_directive();
            self.note_error();
        }
        token
    }

    /// Reports an error that leaves the parser unsure where it is, and starts recovery.
    pub(super) fn fail(&mut self, diagnostic: Diagnostic) {
        // This may be a label without its name.
        if self.at(self.label_end().0) {
            self.damage.lose_local_name();
        }
        self.report(diagnostic);
        self.recovering = true;
    }

    /// Reports on text that was understood, unless an earlier mistake may be the cause.
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        if diagnostic.code.name == codes::MISMATCHED_BRACKET.name {
            self.damage.note_error(self.token.span, Extent::Section);
        } else if diagnostic.code.severity == Severity::Error {
            self.note_error();
        }
        if !(self.recovering || self.follows_lexical_error || self.token.damaged) {
            self.lexer.report(diagnostic);
        }
    }

    /// Notes for the checker that there is an error at the current token.
    pub(super) fn note_error(&mut self) {
        let is_in_block = self.depth > 0 && !self.open_sections.is_empty();
        let extent = if is_in_block { Extent::Unit } else { Extent::Section };
        self.damage.note_error(self.token.span, extent);
    }

    /// Whether the parser is outside every procedure's body.
    pub(super) fn is_at_outer_level(&self) -> bool {
        self.depth == 0 && self.open_sections.is_empty()
    }

    /// Tells the damage log that a command, declaration or list item starts at the current token.
    pub(super) fn begin_item(&mut self) {
        if self.token.starts_line {
            self.damage.begin_line(self.previous, self.token.span);
        }
    }

    /// Tells the damage log that a list or a definition starts at the current token.
    pub(super) fn begin_unit(&mut self) {
        if !self.is_at_outer_level() {
            return;
        }
        let span = self.token.span;
        self.damage.begin_line(self.previous, span);
        if self.token.built_in {
            self.damage.begin_built_in_unit();
        } else {
            let (_, column) = self.lexer.sources().file_of(span).line_and_column(span.start, 0);
            self.damage.begin_unit(span, column);
        }
    }

    /// After an error, skips to a synchronising token and ends the recovery.
    pub(super) fn recover(&mut self) {
        self.skip_to_synchronising_token();
        self.recovering &= self.at(Kind::End);
        self.follows_lexical_error = false;
    }

    /// Does nothing unless the parser is recovering.
    pub(super) fn skip_to_synchronising_token(&mut self) {
        while self.recovering && !self.at_synchronising_token() {
            self.note_error();
            self.bump();
        }
    }

    pub(super) fn at_synchronising_token(&self) -> bool {
        match self.token.kind {
            Kind::End | Kind::Semicolon | Kind::OpenSection | Kind::CloseSection => true,
            Kind::Let | Kind::List(_) => true,
            Kind::Dot | Kind::And => self.token.starts_line,
            kind => self.token.starts_line && kind.starts_command(),
        }
    }
}
