//! Finds which cells each address may be used to access.
//!
//! The analysis builds a graph with a node for each value, variable, procedure result and object
//! address. An edge leads from a node to each one that it may be computed from. Every access marks
//! the nodes of its operands, and the marks spread backwards along the edges to a fixed point.
//!
//! Any integer may be an address, so the graph covers them all. It ignores the order of execution.
//! A value *escapes* if it goes where it cannot be followed: into the store, to C, or through an
//! indirect call. It may then be used to access anything.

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

/// What the program may do through an address.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Accesses {
    pub cells: Cells,
    pub writes: bool,
}

/// What may be done through an address that cannot be followed.
const ESCAPES: Accesses = Accesses { cells: Cells::Any, writes: true };

/// A node's range becomes [`Cells::Any`] once it has grown this many times. It is probably growing
/// round a loop, and the analysis must end.
const MOST_WIDENINGS: u8 = 24;

/// An index into [`Flow::states`].
type Node = usize;

/// What is known about one node.
#[derive(Clone, Default)]
struct State {
    accesses: Accesses,
    /// How many times the range of cells has grown.
    widenings: u8,
    /// The latest of the edges to the values that this one may be made from.
    last_edge: Option<u32>,
}

/// Leads to a value that a node may be made from. All edges are in one list, because most nodes
/// have only one or two, and a list for each would take most of the analysis's time.
#[derive(Clone, Copy)]
struct Edge {
    source: Node,
    /// What is added to the source, if that is known.
    offset: Option<Range>,
    /// The same node's edge before this one.
    previous: Option<u32>,
}

/// The node of a procedure's result, and the first nodes of its locals and of its values.
#[derive(Clone, Copy)]
struct ProcedureNodes {
    result: Node,
    locals: Node,
    values: Node,
}

/// The graph for the whole program, with what may be accessed through each node.
#[derive(Default)]
pub struct Flow {
    states: Vec<State>,
    edges: Vec<Edge>,
    procedures: FxHashMap<ProcedureId, ProcedureNodes>,
    /// The nodes for the contents of statics and globals.
    shared_variables: FxHashMap<Variable, Node>,
    addresses: FxHashMap<Owned<Object>, Node>,
    /// The objects whose address is used, in the order that they were met.
    pub objects: Vec<Owned<Object>>,
    /// The work list: nodes whose accesses have grown since they were last propagated.
    changed: Vec<Node>,
}

impl Flow {
    /// Builds and solves the graph for the code that can run.
    pub fn of(program: &Program, reach: &Reach, neighbours: &Neighbours) -> Self {
        let mut flow = Self::default();
        for id in reach.live_procedures() {
            let procedure = &program.module.procedures[id];
            let nodes = ProcedureNodes {
                result: flow.allocate(1),
                locals: flow.allocate(procedure.locals.len()),
                values: flow.allocate(procedure.value_count as usize),
            };
            flow.procedures.insert(id, nodes);
        }
        flow.edges.reserve(flow.states.len());
        for (&id, live) in &reach.procedures {
            let procedure = &program.module.procedures[id];
            let ranges = Ranges::of(procedure, program.cell);
            let nodes = flow.procedures[&id];
            let mut builder =
                GraphBuilder { flow: &mut flow, program, neighbours, id, nodes, ranges };
            for (_, block) in procedure.blocks.iter().filter(|&(block, _)| live[block]) {
                builder.block(block);
            }
        }
        // These procedures have callers that cannot be seen.
        for id in reach.procedure_values.iter().chain(&reach.public) {
            flow.include(flow.procedures[id].result, ESCAPES);
        }
        flow.follow_initial_values(program, reach);
        flow.propagate();
        flow
    }

    /// What may be accessed through the address of an object in [`Self::objects`].
    pub fn accesses(&self, object: Owned<Object>) -> Accesses {
        self.addresses.get(&object).map_or(Accesses::default(), |&node| self.states[node].accesses)
    }

    /// Marks the contents of these variables as escaping, because they can be read through an
    /// address.
    pub fn mark_escaping(&mut self, variables: &[Owned<Variable>]) {
        for variable in variables {
            let node = match variable.item {
                Variable::Local(local) => self.local(variable.owner, local),
                shared => self.shared_variable(shared),
            };
            self.include(node, ESCAPES);
        }
        self.propagate();
    }

    /// Adds the addresses that variables and tables hold before the program starts.
    fn follow_initial_values(&mut self, program: &Program, reach: &Reach) {
        for &variable in &reach.read {
            if let Some(Operand::Address(object)) = program.module.initial_value(variable) {
                let (cell, address) =
                    (self.shared_variable(variable), self.address(Owned::shared(object)));
                self.connect(cell, address, NO_OFFSET);
            }
        }
        for entry in reach.data.iter().flat_map(|&id| program.module.data[id].contents.entries()) {
            if let Operand::Address(object) = *entry {
                let address = self.address(Owned::shared(object));
                self.include(address, ESCAPES);
            }
        }
    }

    /// Adds `count` nodes, and returns the first.
    fn allocate(&mut self, count: usize) -> Node {
        let first = self.states.len();
        self.states.resize(first + count, State::default());
        first
    }

    /// Records that `node` may be `source` plus `offset`. `None` is an unknown offset.
    fn connect(&mut self, node: Node, source: Node, offset: Option<Range>) {
        let previous = self.states[node].last_edge.replace(self.edges.len() as u32);
        self.edges.push(Edge { source, offset, previous });
    }

    fn local(&self, procedure: ProcedureId, local: LocalId) -> Node {
        self.procedures[&procedure].locals + local.index()
    }

    /// Returns the node for the contents of a static or global, adding it if it is new.
    fn shared_variable(&mut self, variable: Variable) -> Node {
        self.shared_variables.get(&variable).copied().unwrap_or_else(|| {
            let node = self.allocate(1);
            self.shared_variables.insert(variable, node);
            node
        })
    }

    /// Returns the node for an object's address, adding it if it is new.
    fn address(&mut self, object: Owned<Object>) -> Node {
        self.addresses.get(&object).copied().unwrap_or_else(|| {
            let node = self.allocate(1);
            self.addresses.insert(object, node);
            self.objects.push(object);
            node
        })
    }

    /// Adds `more` to a node's accesses, and puts the node on the work list if they grew.
    fn include(&mut self, node: Node, more: Accesses) {
        let state = &mut self.states[node];
        let mut cells = match (state.accesses.cells, more.cells) {
            (Cells::None, cells) | (cells, Cells::None) => cells,
            (Cells::Within(old), Cells::Within(new)) => Cells::Within(old.hull(new)),
            (Cells::Any, _) | (_, Cells::Any) => Cells::Any,
        };
        if cells != state.accesses.cells {
            state.widenings += 1;
            if state.widenings > MOST_WIDENINGS {
                cells = Cells::Any;
            }
        }
        let accesses = Accesses { cells, writes: state.accesses.writes || more.writes };
        if std::mem::replace(&mut state.accesses, accesses) != accesses {
            self.changed.push(node);
        }
    }

    /// Passes each changed node's accesses back to its sources, until nothing changes.
    fn propagate(&mut self) {
        while let Some(node) = self.changed.pop() {
            let mut next = self.states[node].last_edge;
            while let Some(index) = next {
                let Edge { source, offset, previous } = self.edges[index as usize];
                next = previous;
                let accesses = self.states[node].accesses;
                let cells = match accesses.cells {
                    Cells::Within(range) => within(offset.and_then(|offset| range.plus(offset))),
                    other => other,
                };
                self.include(source, Accesses { cells, ..accesses });
            }
        }
    }
}

/// A sum of offsets that is this large may have wrapped, in the narrowest cell, to a small one.
const WRAPPING_OFFSET: i64 = 1 << 15;

fn within(range: Option<Range>) -> Cells {
    let cannot_wrap = |range: &Range| -WRAPPING_OFFSET < range.low && range.high < WRAPPING_OFFSET;
    range.filter(cannot_wrap).map_or(Cells::Any, Cells::Within)
}

/// Adds one procedure's edges and accesses to the graph.
struct GraphBuilder<'a> {
    flow: &'a mut Flow,
    program: &'a Program,
    neighbours: &'a Neighbours,
    id: ProcedureId,
    nodes: ProcedureNodes,
    ranges: Ranges,
}

/// The offset on an edge that copies a value unchanged.
const NO_OFFSET: Option<Range> = Some(Range { low: 0, high: 0 });

impl GraphBuilder<'_> {
    fn block(&mut self, block: &Block) {
        for instruction in &block.instructions {
            self.op(self.nodes.values + instruction.result.index(), &instruction.op);
        }
        match block.terminator {
            Terminator::Return(value) => self.add_source(value, self.nodes.result, NO_OFFSET),
            Terminator::Step { counter, limit, .. } => self.step(counter, limit),
            ref other => other.operand().into_iter().for_each(|used| self.note_use(used)),
        }
    }

    /// Adds the edges for the step of a counted loop.
    fn step(&mut self, counter: LocalId, limit: Operand) {
        let node = self.variable(Variable::Local(counter));
        if let Some((first, distance)) = self.span_of_variables(counter, limit) {
            self.note_use(limit);
            self.add_source(first, node, Some(Range::exactly(0).hull(Range::exactly(distance))));
        } else {
            // The counter is computed from its own earlier value, at an unknown offset.
            self.flow.connect(node, node, None);
            // If the limit is an address, the counter reaches that object too.
            self.add_source(limit, node, None);
        }
    }

    /// Recognises `FOR p = @first TO @last`, and returns the first address and the distance to the
    /// last.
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
                let variable = self.variable(variable);
                self.flow.connect(result, variable, NO_OFFSET);
            }
            Op::Write(Place::Variable(variable), value) => {
                let variable = self.variable(variable);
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
            Op::Binary(BinaryOp::Compare(_), ..) => op.for_each_operand(|used| self.note_use(used)),
            Op::Unary(..) | Op::Binary(..) => {
                op.for_each_operand(|from| self.add_source(from, result, None))
            }
            Op::Call { callee, ref arguments } => self.call(result, callee, arguments),
        }
    }

    /// Marks each operand of a read or write with the offsets that are accessed from it.
    fn access(&mut self, place: Place, writes: bool) {
        Op::Read(place).for_each_operand(|operand| {
            let cells = within(self.ranges.offsets_from(place, operand));
            self.mark(operand, Accesses { cells, writes });
        });
    }

    /// Connects a direct call's arguments and result to the callee. Any other argument escapes.
    fn call(&mut self, result: Node, callee: Operand, arguments: &[Operand]) {
        let mut parameters: &[LocalId] = &[];
        if let Operand::Procedure(id) = callee {
            parameters = &self.program.module.procedures[id].parameters;
            let returned = self.flow.procedures[&id].result;
            self.flow.connect(result, returned, NO_OFFSET);
            for (&argument, &parameter) in arguments.iter().zip(parameters) {
                self.add_source(argument, self.flow.local(id, parameter), NO_OFFSET);
            }
        }
        self.note_use(callee);
        arguments.iter().skip(parameters.len()).for_each(|&argument| self.mark(argument, ESCAPES));
    }

    /// Records that `destination` may be `source` plus `offset`. `None` is an unknown offset.
    fn add_source(&mut self, source: Operand, destination: Node, offset: Option<Range>) {
        if let Some(source) = self.node(source) {
            self.flow.connect(destination, source, offset);
        }
    }

    /// Records that `address` is used for these accesses.
    fn mark(&mut self, address: Operand, accesses: Accesses) {
        if let Some(node) = self.node(address) {
            self.flow.include(node, accesses);
        }
    }

    fn variable(&mut self, variable: Variable) -> Node {
        match variable {
            Variable::Local(local) => self.nodes.locals + local.index(),
            shared => self.flow.shared_variable(shared),
        }
    }

    /// Makes sure that an object is listed in [`Flow::objects`] if the operand is its address.
    fn note_use(&mut self, operand: Operand) {
        self.node(operand);
    }

    /// Returns an operand's node, or `None` for a constant that is no object's address.
    fn node(&mut self, operand: Operand) -> Option<Node> {
        match operand {
            Operand::Value(value) => Some(self.nodes.values + value.index()),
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
