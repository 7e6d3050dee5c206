//! Partial parametrisation, an extension. `f(a, )` yields a routine that takes the arguments which
//! were left out, and holds on to the others.

use super::Checker;
use crate::base::source::Span;
use crate::frontend::algol68::syntax::ast::Indexer;
use crate::frontend::algol68::tree::{DeclarationId, Kind, Node};

pub fn is_omitted(indexer: &Indexer) -> bool {
    matches!(indexer, Indexer::Trimmer { colon: false, at: None, .. })
}

/// Whether some of several arguments are left out. A lone one that is missing is surely a mistake.
pub fn is_partial(indexers: &[Indexer]) -> bool {
    indexers.len() > 1
        && indexers.iter().any(is_omitted)
        && indexers.iter().all(|it| is_omitted(it) || matches!(it, Indexer::Subscript(_)))
}

impl Checker<'_, '_> {
    /// Checks a call that lacks some of its arguments.
    ///
    /// It becomes a call of `(F f, A a) PROC (B) R: (B b) R: f(a, b)`, so that each elaboration has
    /// an environment of its own. That routine counts as the prelude's, and so has no scope check.
    pub(super) fn partial_call(&mut self, callee: Node, arguments: &[Indexer], span: Span) -> Node {
        self.extension(span, "partial parametrisation");
        let Some((modes, _)) = self.signature(callee.mode) else { return Node::error(span) };
        if modes.len() != arguments.len() {
            return self.miscounted(&callee, modes.len(), arguments.len(), span);
        }
        self.has_partial_calls = true;
        let routine = self.temporary(callee.mode, span);
        let (mut held, mut values) = (vec![routine], vec![callee]);
        let (mut awaited, mut all) = (Vec::new(), Vec::new());
        for (argument, mode) in arguments.iter().zip(modes) {
            let parameter = self.temporary(mode, span);
            all.push(self.read(parameter, span));
            match argument {
                Indexer::Subscript(unit) => {
                    let value = self.unit(unit);
                    held.push(parameter);
                    values.push(self.kept(value, mode, "this parameter"));
                }
                Indexer::Trimmer { .. } => awaited.push(parameter),
            }
        }
        let call = self.call(self.read(routine, span), all, span);
        let rest = self.routine_of("partial", awaited, call);
        let maker = self.helper("parametrise", held, rest);
        self.call(maker, values, span)
    }

    /// Makes up a routine of the prelude, and gives a node that yields it.
    fn helper(&mut self, name: &str, parameters: Vec<DeclarationId>, body: Node) -> Node {
        let (routine, mode) = self.add_prelude_routine(name, parameters, body);
        Node::new(Kind::Routine(routine), mode, self.ast.prelude.span)
    }
}
