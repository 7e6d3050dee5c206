//! Keeps apart the passes of code that repeats, in a program that has partial calls.
//!
//! What a routine captures lives in one record for each call of the routine around it. That is
//! enough while no routine outlives its range, but a partial call can keep one. So a range that may
//! be entered again, by a loop or by a jump, becomes a routine itself if it defines any. Each pass
//! then has a record of its own.

use super::Checker;
use crate::frontend::algol68::modes::ModeId;
use crate::frontend::algol68::tree::{DeclarationId, Kind, Lifetime, Node};

impl Checker<'_, '_> {
    pub(super) fn separate_passes(&mut self) {
        for index in 0..self.routines.len() {
            let mut body = self.routines[index].body.take();
            self.separate_within(&mut body, false);
            self.routines[index].body = body;
        }
    }

    /// Returns whether the node defines a routine.
    fn separate_within(&mut self, node: &mut Node, follows_label: bool) -> bool {
        let is_range = match &node.kind {
            Kind::Series(series) => series.lifetime != Lifetime::Enclosing,
            Kind::Conformity(..) => true,
            _ => false,
        };
        let mut defines_routine = matches!(node.kind, Kind::RoutineText(_) | Kind::Define(_));
        let mut last_defines_routine = false;
        // The outermost range after a label takes those inside it into its own record.
        let mut child_follows_label = follows_label && !is_range;
        for child in node.children_mut() {
            child_follows_label |= matches!(child.kind, Kind::Label(_));
            last_defines_routine = self.separate_within(child, child_follows_label);
            defines_routine |= last_defines_routine;
        }
        match &mut node.kind {
            // A loop's last child is its body.
            Kind::Loop(clause) if last_defines_routine => {
                let (counter, span) = (clause.counter, clause.body.span);
                clause.counter = counter.map(|_| self.temporary(ModeId::INT, span));
                self.make_pass("loop", &mut clause.body, counter.zip(clause.counter));
            }
            kind if is_range && follows_label && defines_routine => {
                if let Kind::Series(series) = kind {
                    series.lifetime = Lifetime::Own;
                }
                self.make_pass("range", node, None);
            }
            _ => {}
        }
        defines_routine
    }

    /// Replaces a node with a call of a routine whose body it is. The routine may have one
    /// parameter, which is paired with the identifier that gives its argument.
    fn make_pass(
        &mut self,
        name: &str,
        node: &mut Node,
        parameter: Option<(DeclarationId, DeclarationId)>,
    ) {
        let span = node.span;
        let (parameters, arguments) =
            parameter.into_iter().map(|(formal, actual)| (formal, self.read(actual, span))).unzip();
        let routine = self.routine_of(name, parameters, node.take());
        *node = self.call(routine, arguments, span);
    }
}
