//! Adds one procedure's edges and accesses to the graph.

use super::{Accesses, COMPARED, ESCAPES, Flow, NO_OFFSET, within};
use crate::base::cell::BinaryOp;
use crate::ir::{
    Block, BlockId, LocalId, Object, Op, Operand, Place, ProcedureId, Table, Terminator,
};
use crate::middle::analysis::cell_graph::{Node, ProcedureNodes};
use crate::middle::analysis::{Neighbours, Owned, Range, Ranges, assigned_once};
use crate::middle::merge::Program;

/// Adds those blocks of the procedure `id` that are `live`. Its nodes must have been allocated.
pub fn add_procedure(
    flow: &mut Flow,
    program: &Program,
    neighbours: &Neighbours,
    id: ProcedureId,
    live: &Table<BlockId, bool>,
) {
    let procedure = &program.module.procedures[id];
    let (nodes, ranges) = (flow.graph.procedure(id), Ranges::of(procedure, program.cell));
    let mut builder = GraphBuilder { flow, program, neighbours, id, nodes, ranges };
    for (_, block) in procedure.blocks.iter().filter(|&(block, _)| live[block]) {
        builder.block(block);
    }
}

struct GraphBuilder<'a> {
    flow: &'a mut Flow,
    program: &'a Program,
    neighbours: &'a Neighbours,
    id: ProcedureId,
    nodes: ProcedureNodes,
    ranges: Ranges,
}

impl GraphBuilder<'_> {
    fn block(&mut self, block: &Block) {
        for instruction in &block.instructions {
            self.op(self.nodes.value(instruction.result), &instruction.op);
        }
        match block.terminator {
            Terminator::Return(value) => self.add_source(value, self.nodes.result, NO_OFFSET),
            Terminator::Step { counter, limit, .. } => self.step(counter, limit),
            Terminator::Branch { condition: value, .. } | Terminator::Switch { value, .. } => {
                self.mark(value, COMPARED);
            }
            ref other => other.operand().into_iter().for_each(|used| self.note_use(used)),
        }
    }

    /// Adds the edges for the step of a counted loop.
    fn step(&mut self, counter: LocalId, limit: Operand) {
        let node = self.nodes.local(counter);
        if let Some((first, distance)) = self.span_of_variables(counter, limit) {
            self.note_use(limit);
            self.add_source(first, node, Some(Range::exactly(0).hull(Range::exactly(distance))));
        } else {
            // The counter is computed from its own earlier value, at an unknown offset.
            self.flow.graph.connect(node, node, None);
            // If the limit is an address, the counter reaches that object too.
            self.add_source(limit, node, None);
        }
    }

    /// Recognises a loop that counts from one variable's address to a neighbour's. Returns the
    /// first address, and the distance to the last.
    fn span_of_variables(&self, counter: LocalId, limit: Operand) -> Option<(Operand, i64)> {
        let Operand::Address(Object::Variable(last)) = limit else { return None };
        let procedure = &self.program.module.procedures[self.id];
        let first = procedure.instructions().find_map(|instruction| match instruction.op {
            Op::Write(place, Operand::Address(Object::Variable(first)))
                if place == Place::local(counter) =>
            {
                Some(first)
            }
            _ => None,
        })?;
        let distance = self.neighbours.distance(procedure, first, last)?;
        assigned_once(procedure)[counter]
            .then_some((Operand::Address(Object::Variable(first)), distance))
    }

    /// Adds the edges and accesses of one operation, whose own node is `result`.
    fn op(&mut self, result: Node, op: &Op) {
        match *op {
            Op::Read(Place::Variable(variable)) => {
                let variable = self.flow.graph.variable(self.id, variable);
                self.flow.graph.connect(result, variable, NO_OFFSET);
            }
            Op::Write(Place::Variable(variable), value) => {
                let variable = self.flow.graph.variable(self.id, variable);
                self.add_source(value, variable, NO_OFFSET);
            }
            Op::Read(place) => self.access(place, false),
            Op::Write(place, value) => {
                self.access(place, true);
                self.mark(value, ESCAPES);
            }
            Op::Binary(BinaryOp::Add, left, right) => {
                self.add_source(left, result, self.ranges.get(right));
                self.add_source(right, result, self.ranges.get(left));
            }
            Op::Binary(BinaryOp::Subtract, left, right) => {
                self.add_source(left, result, self.ranges.get(right).and_then(Range::negated));
                self.add_source(right, result, None);
            }
            Op::Binary(BinaryOp::Compare(_), ..) => {
                op.for_each_operand(|used| self.mark(used, COMPARED))
            }
            Op::Unary(..) | Op::Binary(..) => {
                op.for_each_operand(|from| self.add_source(from, result, None))
            }
            Op::Call { callee, ref arguments } => self.call(result, callee, arguments),
        }
    }

    /// Marks each operand of a read or write with the offsets that are accessed from it.
    fn access(&mut self, place: Place, writes: bool) {
        for operand in place.operands() {
            let cells = within(self.ranges.offsets_from(place, operand));
            self.mark(operand, Accesses { cells, writes });
        }
    }

    /// Connects a direct call's arguments and result to the callee. Any other argument escapes.
    fn call(&mut self, result: Node, callee: Operand, arguments: &[Operand]) {
        let mut parameters: &[LocalId] = &[];
        if let Operand::Procedure(id) = callee {
            parameters = &self.program.module.procedures[id].parameters;
            let callee_nodes = self.flow.graph.procedure(id);
            self.flow.graph.connect(result, callee_nodes.result, NO_OFFSET);
            for (&argument, &parameter) in arguments.iter().zip(parameters) {
                self.add_source(argument, callee_nodes.local(parameter), NO_OFFSET);
            }
        }
        self.note_use(callee);
        arguments.iter().skip(parameters.len()).for_each(|&argument| self.mark(argument, ESCAPES));
    }

    /// Records that `destination` may be `source` plus `offset`. `None` is an unknown offset.
    fn add_source(&mut self, source: Operand, destination: Node, offset: Option<Range>) {
        if let Some(source) = self.node(source) {
            self.flow.graph.connect(destination, source, offset);
        }
    }

    /// Records that `address` is used for these accesses.
    fn mark(&mut self, address: Operand, accesses: Accesses) {
        if let Some(node) = self.node(address) {
            self.flow.include(node, accesses);
        }
    }

    /// Makes sure that an object is listed in [`Flow::objects`] if the operand is its address.
    fn note_use(&mut self, operand: Operand) {
        self.node(operand);
    }

    /// Returns an operand's node, or `None` for a constant that is no object's address.
    fn node(&mut self, operand: Operand) -> Option<Node> {
        match operand {
            Operand::Value(value) => Some(self.nodes.value(value)),
            Operand::Address(Object::Referent(parameter)) => Some(self.nodes.local(parameter)),
            Operand::Address(object) => Some(self.flow.address(Owned::object(self.id, object))),
            Operand::Number(_)
            | Operand::Procedure(_)
            | Operand::External(_)
            | Operand::Label(..) => None,
        }
    }
}
