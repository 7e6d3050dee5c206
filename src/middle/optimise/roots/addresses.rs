//! Finds the cells that may hold the address of a collected object.
//!
//! Such an address comes from the store, from one of the library's statics, or through an indirect
//! call. It spreads by copying, by adding or subtracting an offset, and by bitwise operations. The
//! result of any other operation is taken to be a number.

use crate::base::cell::BinaryOp;
use crate::ir::{LocalId, Op, Operand, Place, ProcedureId, Terminator, Value, Variable};
use crate::middle::analysis::{CellGraph, Facts, Node, Owned};
use crate::middle::merge::Program;

pub struct Addresses {
    /// Each edge leads from a node to one that its contents may pass to. A node's state says
    /// whether an address may reach it.
    graph: CellGraph<bool, ()>,
    /// Stands for every source that cannot be followed.
    unknown: Node,
}

impl Addresses {
    pub fn of(program: &Program, facts: &Facts) -> Self {
        let (module, reach) = (&program.module, &facts.reach);
        // A block that cannot run may call a procedure that is not live, so they all have nodes.
        let mut graph = CellGraph::new(module, module.procedures.ids());
        let mut addresses = Self { unknown: graph.add_node(), graph };
        for id in reach.live_procedures() {
            let (procedure, nodes) = (&module.procedures[id], addresses.graph.procedure(id));
            for block in procedure.blocks.values() {
                for instruction in &block.instructions {
                    let result = nodes.value(instruction.result);
                    addresses.add_op(program, facts, id, &instruction.op, result);
                }
                if let Terminator::Return(value) = block.terminator {
                    addresses.pass(id, value, nodes.result);
                }
            }
            if reach.procedure_values.contains(&id) {
                for &parameter in &procedure.parameters {
                    addresses.connect(addresses.unknown, nodes.local(parameter));
                }
            }
        }
        addresses.spread();
        addresses
    }

    pub fn may_be(&self, owner: ProcedureId, value: Value) -> bool {
        self.graph[self.graph.procedure(owner).value(value)]
    }

    pub fn may_be_in_local(&self, owner: ProcedureId, local: LocalId) -> bool {
        self.graph[self.graph.procedure(owner).local(local)]
    }

    /// Whether an address may be assigned, by name, to a static or global.
    pub fn may_be_in(&self, variable: Variable) -> bool {
        self.graph.find_shared_variable(variable).is_some_and(|node| self.graph[node])
    }

    /// Marks every node that can be reached from an unknown source.
    fn spread(&mut self) {
        let mut pending = vec![self.unknown];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut self.graph[node], true) {
                let mut edges = self.graph.edges_from(node);
                while let Some((to, ())) = self.graph.follow(&mut edges) {
                    pending.push(to);
                }
            }
        }
    }

    fn connect(&mut self, from: Node, to: Node) {
        self.graph.connect(from, to, ());
    }

    /// Records that an operand of the procedure `owner` may pass to a node.
    fn pass(&mut self, owner: ProcedureId, operand: Operand, to: Node) {
        if let Operand::Value(value) = operand {
            self.connect(self.graph.procedure(owner).value(value), to);
        }
    }

    fn add_op(&mut self, program: &Program, facts: &Facts, id: ProcedureId, op: &Op, result: Node) {
        match *op {
            Op::Read(Place::Variable(variable)) => {
                let is_unknown = facts.exposure.is_exposed(Owned::variable(id, variable))
                    || matches!(variable, Variable::Static(it) if program.is_library_static(it));
                let source =
                    if is_unknown { self.unknown } else { self.graph.variable(id, variable) };
                self.connect(source, result);
            }
            Op::Write(Place::Variable(variable), value) => {
                let variable = self.graph.variable(id, variable);
                self.pass(id, value, variable);
            }
            Op::Read(Place::Cell { .. }) => self.connect(self.unknown, result),
            Op::Binary(BinaryOp::Subtract, left, _) => self.pass(id, left, result),
            Op::Binary(BinaryOp::Add | BinaryOp::And | BinaryOp::Or | BinaryOp::Xor, ..) => {
                op.for_each_operand(|operand| self.pass(id, operand, result));
            }
            Op::Call { callee: Operand::Procedure(callee), ref arguments } => {
                let nodes = self.graph.procedure(callee);
                let parameters = &program.module.procedures[callee].parameters;
                for (&argument, &parameter) in arguments.iter().zip(parameters) {
                    self.pass(id, argument, nodes.local(parameter));
                }
                self.connect(nodes.result, result);
            }
            Op::Call { callee: Operand::External(_), .. } => {}
            Op::Call { .. } => self.connect(self.unknown, result),
            Op::Read(Place::Byte { .. }) | Op::Write(..) | Op::Unary(..) | Op::Binary(..) => {}
        }
    }
}
