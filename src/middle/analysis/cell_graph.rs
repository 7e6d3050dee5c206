//! A graph with a node for everything that holds a cell: each value, variable and procedure result.
//!
//! The analyses that follow cells round the whole program build on it. A procedure's nodes are
//! consecutive, so that a large program's analysis does not wander through memory as it would in a
//! hash table.

use crate::ir::{Id, LocalId, Module, ProcedureId, Value, Variable};
use rustc_hash::FxHashMap;
use std::ops::{Index, IndexMut};

pub type Node = usize;

/// The nodes of one procedure.
#[derive(Clone, Copy)]
pub struct ProcedureNodes {
    pub result: Node,
    first_local: Node,
    first_value: Node,
}

impl ProcedureNodes {
    pub fn local(self, local: LocalId) -> Node {
        self.first_local + local.index()
    }

    pub fn value(self, value: Value) -> Node {
        self.first_value + value.index()
    }
}

/// Each node has a `State`, which indexing gives, and each edge has a `Label`.
pub struct CellGraph<State, Label> {
    nodes: Vec<(State, Edges)>,
    /// All edges share one list, because most nodes have only one or two, and allocating a list for
    /// each would take most of an analysis's time.
    edges: Vec<Edge<Label>>,
    procedures: FxHashMap<ProcedureId, ProcedureNodes>,
    /// The nodes for the contents of statics and globals.
    shared_variables: FxHashMap<Variable, Node>,
}

struct Edge<Label> {
    to: Node,
    label: Label,
    /// The edges that left the same node before this one was added.
    earlier: Edges,
}

/// Some of the edges that leave one node. It borrows nothing, so that states can change while the
/// edges are followed.
#[derive(Clone, Copy, Default)]
pub struct Edges {
    latest: Option<u32>,
}

impl<State: Clone + Default, Label: Copy> CellGraph<State, Label> {
    /// Makes a graph with the nodes of these procedures, and no edges.
    pub fn new(module: &Module, procedures: impl Iterator<Item = ProcedureId>) -> Self {
        let mut count = 0;
        let number = |id: ProcedureId| {
            let procedure = &module.procedures[id];
            let (result, first_local) = (count, count + 1);
            let first_value = first_local + procedure.locals.len();
            count = first_value + procedure.value_count as usize;
            (id, ProcedureNodes { result, first_local, first_value })
        };
        Self {
            procedures: procedures.map(number).collect(),
            nodes: vec![Default::default(); count],
            edges: Vec::with_capacity(count),
            shared_variables: FxHashMap::default(),
        }
    }

    pub fn add_node(&mut self) -> Node {
        self.nodes.push(Default::default());
        self.nodes.len() - 1
    }

    /// The procedure must be one of those that the graph was made with.
    pub fn procedure(&self, id: ProcedureId) -> ProcedureNodes {
        self.procedures[&id]
    }

    /// Returns the node for a variable that the procedure `owner` names, adding it if it is new.
    pub fn variable(&mut self, owner: ProcedureId, variable: Variable) -> Node {
        match variable {
            Variable::Local(local) => self.procedure(owner).local(local),
            shared => self.shared_variable(shared),
        }
    }

    /// Returns the node for a static or global, adding it if it is new.
    pub fn shared_variable(&mut self, variable: Variable) -> Node {
        self.find_shared_variable(variable).unwrap_or_else(|| {
            let node = self.add_node();
            self.shared_variables.insert(variable, node);
            node
        })
    }

    pub fn find_shared_variable(&self, variable: Variable) -> Option<Node> {
        self.shared_variables.get(&variable).copied()
    }

    pub fn connect(&mut self, from: Node, to: Node, label: Label) {
        let edges = Edges { latest: Some(self.edges.len() as u32) };
        let earlier = std::mem::replace(&mut self.nodes[from].1, edges);
        self.edges.push(Edge { to, label, earlier });
    }

    pub fn edges_from(&self, node: Node) -> Edges {
        self.nodes[node].1
    }

    /// Takes one edge from `edges`, and returns where it leads and its label.
    pub fn follow(&self, edges: &mut Edges) -> Option<(Node, Label)> {
        let edge = &self.edges[edges.latest? as usize];
        *edges = edge.earlier;
        Some((edge.to, edge.label))
    }
}

impl<State, Label> Index<Node> for CellGraph<State, Label> {
    type Output = State;

    fn index(&self, node: Node) -> &State {
        &self.nodes[node].0
    }
}

impl<State, Label> IndexMut<Node> for CellGraph<State, Label> {
    fn index_mut(&mut self, node: Node) -> &mut State {
        &mut self.nodes[node].0
    }
}
