//! The ways from a node to those below it.

use super::{DeclarationId, Indexer, Kind, Node};
use crate::frontend::algol68::modes::ModeId;

/// Lists a node's children, shared or mutable. Rust has no generics over the two kinds of borrow,
/// and a macro keeps both lists in one order.
macro_rules! children {
    ($node:expr, $iter:ident $(, $mutable:tt)?) => {{
        use Kind::*;
        match &$($mutable)? $node.kind {
            Skip | Nil | Cells(_) | Number(_) | Text(_) | Table(_) | Identifier(_) | Jump(_)
            | Stop | Current | RoutineText(_) | Routine(_) | Define(_) | Label(_) => Vec::new(),
            Series(series) => series.steps.$iter().collect(),
            Display(nodes)
            | Parallel(nodes)
            | LibraryCall(_, nodes)
            | Operation(_, nodes)
            | Generator { bounds: nodes, .. } => nodes.$iter().collect(),
            If(parts) => parts.$iter().collect(),
            Case(first, rest) | Conformity(first, _, rest) | Call(first, rest) => {
                [&$($mutable)? **first].into_iter().chain(rest).collect()
            }
            Loop(it) => [&$($mutable)? it.from, &$($mutable)? it.by]
                .into_iter()
                .chain(it.to.$iter())
                .chain([&$($mutable)? it.body])
                .collect(),
            Assign(sides) | Update(sides) | Append(sides) | Is(sides) => sides.$iter().collect(),
            Slice(row, indexers) => [&$($mutable)? **row]
                .into_iter()
                .chain(indexers.$iter().flat_map(|it| indexer_nodes!(it $(, $mutable)?)))
                .collect(),
            Select(_, node)
            | Dereference(node)
            | Input(node)
            | Unite(node)
            | Row(node)
            | Fix(node)
            | Retype(node)
            | Ascribe(_, node)
            | Exit(node) => vec![node],
            Variables { bounds, variables } => bounds
                .$iter()
                .chain(variables.$iter().flat_map(|variable| variable.1.$iter()))
                .collect(),
        }
    }};
}

/// Lists the nodes of a subscript or a trimmer, shared or mutable.
macro_rules! indexer_nodes {
    ($indexer:expr $(, $mutable:tt)?) => {
        match $indexer {
            Indexer::Subscript(node) => vec![node],
            Indexer::Trimmer(it) => {
                [&$($mutable)? it.lower, &$($mutable)? it.upper, &$($mutable)? it.at]
                    .into_iter()
                    .flatten()
                    .collect()
            }
        }
    };
}

impl Node {
    /// The nodes that may give a series or a choice its value. Other nodes have none.
    pub fn branches(&self) -> Vec<&Self> {
        match &self.kind {
            Kind::Series(series) => {
                let exits = series.steps.iter().filter(|step| matches!(step.kind, Kind::Exit(_)));
                exits.chain(series.steps.last()).collect()
            }
            Kind::Exit(value) => vec![value],
            Kind::If(parts) => parts[1..].iter().collect(),
            Kind::Case(_, branches) | Kind::Conformity(_, _, branches) => branches.iter().collect(),
            _ => Vec::new(),
        }
    }

    pub fn branches_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.kind {
            Kind::Series(series) => {
                let last = series.steps.len().wrapping_sub(1);
                let yields = |(index, step): &(usize, &mut Self)| {
                    *index == last || matches!(step.kind, Kind::Exit(_))
                };
                series.steps.iter_mut().enumerate().filter(yields).map(|(_, step)| step).collect()
            }
            Kind::Exit(value) => vec![value],
            Kind::If(parts) => parts[1..].iter_mut().collect(),
            Kind::Case(_, branches) | Kind::Conformity(_, _, branches) => {
                branches.iter_mut().collect()
            }
            _ => Vec::new(),
        }
    }

    /// The units that may give it its value, however deep in series and choices they lie.
    pub fn leaves(&self) -> Vec<&Self> {
        self.leaves_within(|_| true)
    }

    /// The units that a coercion applies to. A clause that has its mode already is coerced whole.
    pub fn leaves_to_coerce(&self) -> Vec<&Self> {
        self.leaves_within(|node| node.mode == ModeId::PENDING)
    }

    fn leaves_within(&self, is_entered: fn(&Self) -> bool) -> Vec<&Self> {
        let (mut leaves, mut waiting) = (Vec::new(), vec![self]);
        while let Some(node) = waiting.pop() {
            let branches = if is_entered(node) { node.branches() } else { Vec::new() };
            if branches.is_empty() {
                leaves.push(node);
            }
            waiting.extend(branches.into_iter().rev());
        }
        leaves
    }

    /// Each use of an identifier within it, except in the bodies of routines.
    pub fn identifiers(&self) -> Vec<DeclarationId> {
        let (mut identifiers, mut waiting) = (Vec::new(), vec![self]);
        while let Some(node) = waiting.pop() {
            if let Kind::Identifier(id) = node.kind {
                identifiers.push(id);
            }
            waiting.extend(node.children());
        }
        identifiers
    }

    /// The nodes directly below it, in the order of elaboration. A routine's body is not one.
    pub fn children(&self) -> Vec<&Self> {
        children!(self, iter)
    }

    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        children!(self, iter_mut, mut)
    }
}

impl Indexer {
    pub fn nodes(&self) -> Vec<&Node> {
        indexer_nodes!(self)
    }
}
