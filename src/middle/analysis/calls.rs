//! Who may call whom. An indirect call may reach any procedure that is used as a value.

use super::reach::Reach;
use crate::ir::{BlockId, Op, Operand, ProcedureId, Terminator};
use crate::middle::merge::Program;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// A procedure, or `None` for whatever an indirect call reaches.
type Node = Option<ProcedureId>;
type Edges = FxHashMap<Node, Vec<Node>>;

pub struct CallGraph {
    nodes: Vec<Node>,
    callees: Edges,
    callers: Edges,
}

/// A set of procedures, which also tells whether an indirect call belongs with them.
pub struct Procedures(FxHashSet<Node>);

impl Procedures {
    pub fn contains(&self, procedure: ProcedureId) -> bool {
        self.0.contains(&Some(procedure))
    }

    /// Whether calling this may enter one of them.
    pub fn includes_callee(&self, callee: Operand) -> bool {
        node_of(callee).is_some_and(|node| self.0.contains(&node))
    }

    pub fn sorted(&self) -> BTreeSet<ProcedureId> {
        self.0.iter().flatten().copied().collect()
    }
}

fn node_of(callee: Operand) -> Option<Node> {
    match callee {
        Operand::Procedure(id) => Some(Some(id)),
        Operand::External(_) => None,
        _ => Some(None),
    }
}

impl CallGraph {
    pub fn of(program: &Program, reach: &Reach) -> Self {
        let nodes = reach.live_procedures().map(Some).chain([None]).collect();
        let mut graph = Self { nodes, callees: Edges::default(), callers: Edges::default() };
        for id in reach.live_procedures() {
            let calls = program.module.procedures[id].calls();
            let callees: BTreeSet<_> = calls.filter_map(|(callee, _)| node_of(callee)).collect();
            callees.into_iter().for_each(|callee| graph.connect(Some(id), callee));
        }
        reach.procedure_values.iter().for_each(|&id| graph.connect(None, Some(id)));
        graph
    }

    fn connect(&mut self, caller: Node, callee: Node) {
        self.callees.entry(caller).or_default().push(callee);
        self.callers.entry(callee).or_default().push(caller);
    }

    /// These procedures, and all that may lead to one of them.
    pub fn leading_to(&self, targets: impl IntoIterator<Item = ProcedureId>) -> Procedures {
        let mut seen = FxHashSet::default();
        targets.into_iter().for_each(|id| _ = postorder(&self.callers, Some(id), &mut seen));
        Procedures(seen)
    }

    /// This procedure, and all that it may lead to.
    pub fn reached_from(&self, root: ProcedureId) -> Procedures {
        let mut seen = FxHashSet::default();
        postorder(&self.callees, Some(root), &mut seen);
        Procedures(seen)
    }

    /// Each comes after those that it calls, except round a recursion.
    pub fn callees_first(&self) -> Vec<Node> {
        let mut seen = FxHashSet::default();
        self.nodes.iter().flat_map(|&node| postorder(&self.callees, node, &mut seen)).collect()
    }

    /// The procedures that may lead to themselves.
    pub fn recursive(&self) -> FxHashSet<ProcedureId> {
        let (finished, mut seen) = (self.callees_first(), FxHashSet::default());
        let mut recursive = FxHashSet::default();
        for &node in finished.iter().rev() {
            let component = postorder(&self.callers, node, &mut seen);
            let calls_itself = self.callees.get(&node).is_some_and(|all| all.contains(&node));
            if component.len() > 1 || calls_itself {
                recursive.extend(component.into_iter().flatten());
            }
        }
        recursive
    }

    /// Those of `candidates` whose every way to return passes a call of another such, or the end of
    /// the program.
    pub fn never_returning(
        &self,
        program: &Program,
        mut candidates: FxHashSet<ProcedureId>,
    ) -> FxHashSet<ProcedureId> {
        let mut pending: Vec<_> = candidates.iter().copied().collect();
        while let Some(id) = pending.pop() {
            if candidates.contains(&id) && can_return(program, id, &candidates) {
                candidates.remove(&id);
                pending.extend(self.callers.get(&Some(id)).into_iter().flatten().flatten());
            }
        }
        candidates
    }
}

/// The nodes that `root` leads to and that were not yet seen, each after those that it leads to.
fn postorder(edges: &Edges, root: Node, seen: &mut FxHashSet<Node>) -> Vec<Node> {
    let mut order = Vec::new();
    let mut path = if seen.insert(root) { vec![(root, 0)] } else { Vec::new() };
    while let Some((node, visited)) = path.pop() {
        let Some(&next) = edges.get(&node).and_then(|all| all.get(visited)) else {
            order.push(node);
            continue;
        };
        path.push((node, visited + 1));
        if seen.insert(next) {
            path.push((next, 0));
        }
    }
    order
}

fn can_return(program: &Program, id: ProcedureId, stuck: &FxHashSet<ProcedureId>) -> bool {
    let blocks = &program.module.procedures[id].blocks;
    let mut seen = blocks.map(|_| false);
    let mut pending = vec![BlockId::ENTRY];
    while let Some(block) = pending.pop() {
        let sticks = blocks[block].instructions.iter().any(|instruction| match instruction.op {
            Op::Call { callee: Operand::Procedure(id), .. } => stuck.contains(&id),
            Op::Call { callee: Operand::External(id), .. } => {
                program.module.externals[id].ends_program()
            }
            _ => false,
        });
        if std::mem::replace(&mut seen[block], true) || sticks {
            continue;
        }
        if let Terminator::Return(_) | Terminator::Goto(_) = blocks[block].terminator {
            return true;
        }
        pending.extend(blocks[block].terminator.successors());
    }
    false
}
