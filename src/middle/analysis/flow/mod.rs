//! Finds which cells each address may be used to access.
//!
//! The analysis builds a graph with a node for each value, variable, procedure result and object
//! address. An edge leads from a node to each one that it may be computed from. Every access marks
//! the nodes of its operands, and the marks spread backwards along the edges to a fixed point.
//!
//! Any integer may be an address, so the graph covers them all. It ignores the order of execution.
//! A value *escapes* if it goes where it cannot be followed: into the store, to C, or through an
//! indirect call. It may then be used to access anything.

mod build;

use super::{CellGraph, Neighbours, Node, Owned, Range, Reach};
use crate::ir::{Object, Operand, Variable};
use crate::middle::merge::Program;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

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

/// Comparing an address counts as reading its cell. If the cell had no place in the store, some
/// other object could have the same address.
const COMPARED: Accesses =
    Accesses { cells: Cells::Within(Range { low: 0, high: 0 }), writes: false };

/// The offset on an edge that copies a value unchanged.
const NO_OFFSET: Option<Range> = Some(Range { low: 0, high: 0 });

/// A node's range becomes [`Cells::Any`] once it has grown this many times. It is probably growing
/// round a loop, and the analysis must end.
const MOST_WIDENINGS: u8 = 24;

/// What is known about one node.
#[derive(Clone, Default)]
struct State {
    accesses: Accesses,
    /// How many times the range of cells has grown.
    widenings: u8,
    /// Whether it is on the work list. A parameter that many calls share has many edges, which must
    /// not be followed once for each time that it grew.
    is_pending: bool,
}

/// The graph for the whole program, with what may be accessed through each node.
pub struct Flow {
    /// An edge's label is what is added to the source that it leads to, if that is known.
    graph: CellGraph<State, Option<Range>>,
    addresses: FxHashMap<Owned<Object>, Node>,
    /// The objects whose address is used, in the order that they were met.
    pub objects: Vec<Owned<Object>>,
    /// The work list: nodes whose accesses have grown since they were last propagated.
    changed: VecDeque<Node>,
}

impl Flow {
    /// Builds and solves the graph for the code that can run.
    pub fn of(program: &Program, reach: &Reach, neighbours: &Neighbours) -> Self {
        let mut flow = Self {
            graph: CellGraph::new(&program.module, reach.live_procedures()),
            addresses: FxHashMap::default(),
            objects: Vec::new(),
            changed: VecDeque::new(),
        };
        for (&id, live) in &reach.procedures {
            build::add_procedure(&mut flow, program, neighbours, id, live);
        }
        // These procedures have callers that cannot be seen.
        for &id in reach.procedure_values.iter().chain(&reach.public) {
            flow.include(flow.graph.procedure(id).result, ESCAPES);
        }
        flow.follow_initial_values(program, reach);
        flow.propagate();
        flow
    }

    /// What may be accessed through the address of an object in [`Self::objects`].
    pub fn accesses(&self, object: Owned<Object>) -> Accesses {
        self.addresses.get(&object).map_or(Accesses::default(), |&node| self.graph[node].accesses)
    }

    /// Marks the contents of these variables as escaping, because they can be read through an
    /// address.
    pub fn mark_escaping(&mut self, variables: &[Owned<Variable>]) {
        for variable in variables {
            let node = self.graph.variable(variable.owner, variable.item);
            self.include(node, ESCAPES);
        }
        self.propagate();
    }

    /// Adds the addresses that variables and tables hold before the program starts.
    fn follow_initial_values(&mut self, program: &Program, reach: &Reach) {
        for &variable in &reach.read {
            if let Some(Operand::Address(object)) = program.module.initial_value(variable) {
                let (cell, address) =
                    (self.graph.shared_variable(variable), self.address(Owned::shared(object)));
                self.graph.connect(cell, address, NO_OFFSET);
            }
        }
        for entry in reach.data.iter().flat_map(|&id| program.module.data[id].contents.entries()) {
            if let Operand::Address(object) = *entry {
                let address = self.address(Owned::shared(object));
                self.include(address, ESCAPES);
            }
        }
    }

    /// Returns the node for an object's address, adding it if it is new.
    fn address(&mut self, object: Owned<Object>) -> Node {
        self.addresses.get(&object).copied().unwrap_or_else(|| {
            let node = self.graph.add_node();
            self.addresses.insert(object, node);
            self.objects.push(object);
            node
        })
    }

    /// Adds `more` to a node's accesses, and puts the node on the work list if they grew.
    fn include(&mut self, node: Node, more: Accesses) {
        let state = &mut self.graph[node];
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
        let has_grown = std::mem::replace(&mut state.accesses, accesses) != accesses;
        if has_grown && !std::mem::replace(&mut state.is_pending, true) {
            self.changed.push_back(node);
        }
    }

    /// Passes each changed node's accesses back to its sources, until nothing changes.
    fn propagate(&mut self) {
        while let Some(node) = self.changed.pop_front() {
            self.graph[node].is_pending = false;
            let mut edges = self.graph.edges_from(node);
            while let Some((source, offset)) = self.graph.follow(&mut edges) {
                let accesses = self.graph[node].accesses;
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

/// The cells at these offsets, or any cells if the offsets are unknown or may have wrapped.
fn within(range: Option<Range>) -> Cells {
    let cannot_wrap = |range: &Range| -WRAPPING_OFFSET < range.low && range.high < WRAPPING_OFFSET;
    range.filter(cannot_wrap).map_or(Cells::Any, Cells::Within)
}
