//! Finds the identity declarations that need not copy a variable's rows.
//!
//! `STRING word = words[i]` should copy the characters. If nothing in the rest of its range may
//! assign such an element, the identifier can use the variable's own.

use super::{Parts, Summary, parts_read};
use crate::frontend::algol68::tree::{Kind, Node, Program};

impl Summary {
    /// Marks those declarations within `node`, and returns what it may assign.
    pub(super) fn find_borrowers(&mut self, program: &Program, node: &Node) -> Parts {
        let Kind::Series(series) = &node.kind else {
            let (own, parts) = (self.own_writes(program, node), node.children().into_iter());
            return parts.fold(own, |all, part| all | self.find_borrowers(program, part));
        };
        let first_label = series.steps.iter().position(|it| matches!(it.kind, Kind::Label(_)));
        let mut later = 0;
        for (index, step) in series.steps.iter().enumerate().rev() {
            if let Kind::Ascribe(id, source) = &step.kind
                && matches!(source.kind, Kind::Dereference(_))
                && program.modes.has_rows(source.mode)
                && later & parts_read(&program.modes, source.mode) == 0
                && first_label.is_none_or(|label| index < label)
                && series.declarations.contains(id)
            {
                let usage = &mut self.usages[id.0];
                usage.borrows = !usage.is_captured && !usage.is_used_early;
            }
            later |= self.find_borrowers(program, step);
        }
        later
    }
}
