//! Follows values backwards from the accesses that use them, to learn what each could touch if it
//! were an address.
//!
//! Any integer may be an address, so the flow covers all of them, through arithmetic, variables,
//! parameters and results, without regard to order. A value that goes where it cannot be followed
//! (into the store, to C, or through an indirect call) may touch anything.

use super::exposure::Owned;
use super::locals::assigned_once;
use super::neighbours::Neighbours;
use super::range::{Range, Ranges};
use super::reach::Reach;
use crate::base::cell::BinaryOp;
use crate::ir::{
    Block, Id, LocalId, Object, Op, Operand, Place, ProcedureId, Terminator, Variable,
};
use crate::middle::merge::Program;
use rustc_hash::FxHashMap;

/// The cells that may be accessed through an address, by their offsets from it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cells {
    #[default]
    None,
    Within(Range),
    Any,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Touch {
    pub cells: Cells,
    pub writes: bool,
}

const ESCAPES: Touch = Touch { cells: Cells::Any, writes: true };

/// A range that has grown this often is taken to be growing round a loop.
const WIDENINGS: u8 = 24;

type Node = usize;

#[derive(Clone, Default)]
struct State {
    touch: Touch,
    widenings: u8,
    /// The values that this one may be made from, each with the offset added to it, if known.
    sources: Vec<(Node, Option<Range>)>,
}

/// Where one procedure's nodes begin.
#[derive(Clone, Copy)]
struct Layout {
    result: Node,
    locals: Node,
    values: Node,
}

#[derive(Default)]
pub struct Flow {
    states: Vec<State>,
    procedures: FxHashMap<ProcedureId, Layout>,
    cells: FxHashMap<Variable, Node>,
    addresses: FxHashMap<Owned<Object>, Node>,
    /// The objects whose address is used, in the order that they were met.
    pub objects: Vec<Owned<Object>>,
    changed: Vec<Node>,
}

impl Flow {
    pub fn of(program: &Program, reach: &Reach, neighbours: &Neighbours) -> Self {
        let mut flow = Self::default();
        for id in reach.live_procedures() {
            let procedure = &program.module.procedures[id];
            let layout = Layout {
                result: flow.allocate(1),
                locals: flow.allocate(procedure.locals.len()),
                values: flow.allocate(procedure.value_count as usize),
            };
            flow.procedures.insert(id, layout);
        }
        for (&id, live) in &reach.procedures {
            let procedure = &program.module.procedures[id];
            let ranges = Ranges::of(procedure, program.cell);
            let layout = flow.procedures[&id];
            let mut scan = Scan { flow: &mut flow, program, neighbours, id, layout, ranges };
            procedure.blocks.iter().filter(|(block, _)| live[*block]).for_each(|b| scan.block(b.1));
        }
        for id in reach.procedure_values.iter().chain(&reach.public) {
            flow.include(flow.procedures[id].result, ESCAPES);
        }
        flow.follow_initial_values(program, reach);
        flow.settle();
        flow
    }

    /// What may be accessed through the address of an object in [`Self::objects`].
    pub fn touch(&self, object: Owned<Object>) -> Touch {
        self.addresses.get(&object).map_or(Touch::default(), |&node| self.states[node].touch)
    }

    /// Notes that what these variables hold can be read through an address.
    pub fn reveal(&mut self, variables: &[Owned<Variable>]) {
        for variable in variables {
            let node = match variable.item {
                Variable::Local(local) => self.local(variable.owner, local),
                shared => self.cell(shared),
            };
            self.include(node, ESCAPES);
        }
        self.settle();
    }

    fn follow_initial_values(&mut self, program: &Program, reach: &Reach) {
        for &variable in &reach.read {
            if let Some(Operand::Address(object)) = program.module.initial_value(variable) {
                let (cell, address) = (self.cell(variable), self.address(Owned::shared(object)));
                self.states[cell].sources.push((address, Some(Range::exactly(0))));
            }
        }
        for entry in reach.data.iter().flat_map(|&id| program.module.data[id].contents.entries()) {
            if let Operand::Address(object) = *entry {
                let address = self.address(Owned::shared(object));
                self.include(address, ESCAPES);
            }
        }
    }

    fn allocate(&mut self, count: usize) -> Node {
        let first = self.states.len();
        self.states.resize(first + count, State::default());
        first
    }

    fn local(&self, procedure: ProcedureId, local: LocalId) -> Node {
        self.procedures[&procedure].locals + local.index()
    }

    fn cell(&mut self, variable: Variable) -> Node {
        self.cells.get(&variable).copied().unwrap_or_else(|| {
            let node = self.allocate(1);
            self.cells.insert(variable, node);
            node
        })
    }

    fn address(&mut self, object: Owned<Object>) -> Node {
        self.addresses.get(&object).copied().unwrap_or_else(|| {
            let node = self.allocate(1);
            self.addresses.insert(object, node);
            self.objects.push(object);
            node
        })
    }

    fn include(&mut self, node: Node, more: Touch) {
        let state = &mut self.states[node];
        let mut cells = match (state.touch.cells, more.cells) {
            (Cells::None, cells) | (cells, Cells::None) => cells,
            (Cells::Within(old), Cells::Within(new)) => Cells::Within(old.hull(new)),
            (Cells::Any, _) | (_, Cells::Any) => Cells::Any,
        };
        if cells != state.touch.cells {
            state.widenings += 1;
            if state.widenings > WIDENINGS {
                cells = Cells::Any;
            }
        }
        let touch = Touch { cells, writes: state.touch.writes || more.writes };
        if std::mem::replace(&mut state.touch, touch) != touch {
            self.changed.push(node);
        }
    }

    fn settle(&mut self) {
        while let Some(node) = self.changed.pop() {
            for index in 0..self.states[node].sources.len() {
                let (source, offset) = self.states[node].sources[index];
                let touch = self.states[node].touch;
                let cells = match touch.cells {
                    Cells::Within(range) => within(offset.and_then(|offset| range.plus(offset))),
                    other => other,
                };
                self.include(source, Touch { cells, ..touch });
            }
        }
    }
}

fn within(range: Option<Range>) -> Cells {
    range.map_or(Cells::Any, Cells::Within)
}

/// Adds one procedure's part to the flow.
struct Scan<'a> {
    flow: &'a mut Flow,
    program: &'a Program,
    neighbours: &'a Neighbours,
    id: ProcedureId,
    layout: Layout,
    ranges: Ranges,
}

const UNCHANGED: Option<Range> = Some(Range { low: 0, high: 0 });

impl Scan<'_> {
    fn block(&mut self, block: &Block) {
        for instruction in &block.instructions {
            self.op(self.layout.values + instruction.result.index(), &instruction.op);
        }
        match block.terminator {
            Terminator::Return(value) => self.feed(value, self.layout.result, UNCHANGED),
            Terminator::Step { counter, limit, .. } => self.step(counter, limit),
            ref other => other.operand().into_iter().for_each(|used| _ = self.node(used)),
        }
    }

    fn step(&mut self, counter: LocalId, limit: Operand) {
        let node = self.variable(Variable::Local(counter));
        if let Some((first, distance)) = self.span_of_variables(counter, limit) {
            self.node(limit);
            self.feed(first, node, Some(Range::exactly(0).hull(Range::exactly(distance))));
        } else {
            self.flow.states[node].sources.push((node, None));
            // The counter runs up to the limit, and so to whatever that is the address of.
            self.feed(limit, node, None);
        }
    }

    /// For `FOR p = @first TO @last`, the first address and the distance to the last.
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

    fn op(&mut self, result: Node, op: &Op) {
        match *op {
            Op::Read(Place::Variable(variable)) => {
                let variable = self.variable(variable);
                self.flow.states[result].sources.push((variable, UNCHANGED));
            }
            Op::Write(Place::Variable(variable), value) => {
                let variable = self.variable(variable);
                self.feed(value, variable, UNCHANGED);
            }
            Op::Read(place) => self.access(place, false),
            Op::Write(place, value) => {
                self.access(place, true);
                self.touch(value, ESCAPES);
            }
            Op::Binary(BinaryOp::Add, left, right) => {
                self.feed(left, result, self.ranges.get(right));
                self.feed(right, result, self.ranges.get(left));
            }
            Op::Binary(BinaryOp::Subtract, left, right) => {
                self.feed(left, result, self.ranges.get(right).and_then(Range::negated));
                self.feed(right, result, None);
            }
            Op::Binary(BinaryOp::Compare(_), ..) => op.for_each_operand(|used| _ = self.node(used)),
            Op::Unary(..) | Op::Binary(..) => {
                op.for_each_operand(|from| self.feed(from, result, None))
            }
            Op::Call { callee, ref arguments } => self.call(result, callee, arguments),
        }
    }

    fn access(&mut self, place: Place, writes: bool) {
        Op::Read(place).for_each_operand(|operand| {
            let cells = within(self.ranges.offsets_from(place, operand));
            self.touch(operand, Touch { cells, writes });
        });
    }

    fn call(&mut self, result: Node, callee: Operand, arguments: &[Operand]) {
        let mut parameters: &[LocalId] = &[];
        if let Operand::Procedure(id) = callee {
            parameters = &self.program.module.procedures[id].parameters;
            let returned = self.flow.procedures[&id].result;
            self.flow.states[result].sources.push((returned, UNCHANGED));
            for (&argument, &parameter) in arguments.iter().zip(parameters) {
                self.feed(argument, self.flow.local(id, parameter), UNCHANGED);
            }
        }
        self.node(callee);
        arguments.iter().skip(parameters.len()).for_each(|&unseen| self.touch(unseen, ESCAPES));
    }

    fn feed(&mut self, source: Operand, destination: Node, offset: Option<Range>) {
        if let Some(source) = self.node(source) {
            self.flow.states[destination].sources.push((source, offset));
        }
    }

    fn touch(&mut self, address: Operand, touch: Touch) {
        if let Some(node) = self.node(address) {
            self.flow.include(node, touch);
        }
    }

    fn variable(&mut self, variable: Variable) -> Node {
        match variable {
            Variable::Local(local) => self.layout.locals + local.index(),
            shared => self.flow.cell(shared),
        }
    }

    fn node(&mut self, operand: Operand) -> Option<Node> {
        match operand {
            Operand::Value(value) => Some(self.layout.values + value.index()),
            Operand::Address(Object::Referent(parameter)) => {
                Some(self.variable(Variable::Local(parameter)))
            }
            Operand::Address(object) => Some(self.flow.address(Owned::object(self.id, object))),
            Operand::Number(_)
            | Operand::Procedure(_)
            | Operand::External(_)
            | Operand::Label(..) => None,
        }
    }
}
