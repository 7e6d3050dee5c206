//! All that the core asks of a source language.

use super::Remarks;
use crate::base::Level;
use crate::base::diagnostic::Diagnostic;
use crate::middle::analysis::Facts;
use crate::middle::merge::Program;

/// A language's own rules about a whole program. [`super::prepare`] calls these in order.
pub trait Language {
    /// Fixes whatever the sections left open about the program's meaning. It runs before any
    /// optimisation and cannot see the level, so no level can change the meaning.
    fn settle(&self, program: &mut Program);

    /// Makes rewrites that keep that meaning, and tells whether any applied. It runs after each
    /// round of constant folding.
    fn simplify(
        &self,
        program: &mut Program,
        facts: &Facts,
        level: Level,
        remarks: &mut Remarks,
    ) -> bool;

    /// Reports the mistakes that show only once dead code has gone.
    fn review(&self, program: &Program, facts: &Facts) -> Vec<Diagnostic>;
}
