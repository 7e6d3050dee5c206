//! Gives manifests the values that `-D NAME=VALUE` asks for.

use super::Checker;
use crate::base::cell::UnaryOp;
use crate::frontend::bcpl::sema::codes;
use crate::frontend::bcpl::sema::definition::Definition;
use crate::frontend::bcpl::syntax::ast::{NewName, Word};

impl<'a> Checker<'a, '_, '_> {
    /// The value that the last `-D` for this name gives it.
    pub(super) fn defined_value(&self, word: &Word) -> Option<i64> {
        let folds_case = self.settings.dialect.folds_case;
        let mut definitions =
            self.settings.definitions.iter().filter_map(|text| Definition::parse(text).ok());
        let found = definitions.rfind(|Definition { name, .. }| {
            *name == word.text || folds_case && name.eq_ignore_ascii_case(word.text)
        })?;
        Some(self.cell.wrap(found.value as i64))
    }

    /// The value that replaces the source's own for a manifest that is being declared. Only the
    /// outermost manifests can be set, since the others are private to their blocks.
    pub(super) fn replacement_value(&mut self, new: NewName<'a>) -> Option<i64> {
        let value = self.defined_value(new.name.word).filter(|_| self.nesting == 1)?;
        if self.in_built_in_file {
            let message = format!("`-D` cannot set the library's `{}`", new.name.word.text);
            let problem = self.problem(&codes::DUPLICATE_NAME, new.name.span, message);
            self.report(problem.help("choose another name"));
            return None;
        }
        if new.floating { self.cell.unary(UnaryOp::Float, value) } else { Some(value) }
    }
}
