//! The ways from a node to those below it.

use super::{DeclarationId, Indexer, Kind, Node};
use crate::frontend::algol68::modes::ModeId;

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
        use Kind::*;
        match &self.kind {
            Skip | Nil | Cells(_) | Number(_) | Text(_) | Table(_) | Identifier(_) | Jump(_)
            | Stop | Current | RoutineText(_) | Routine(_) | Define(_) | Label(_) => Vec::new(),
            Series(series) => series.steps.iter().collect(),
            Display(nodes)
            | Parallel(nodes)
            | LibraryCall(_, nodes)
            | Operation(_, nodes)
            | Generator { bounds: nodes, .. } => nodes.iter().collect(),
            If(parts) => parts.iter().collect(),
            Case(first, rest) | Conformity(first, _, rest) | Call(first, rest) => {
                [&**first].into_iter().chain(rest).collect()
            }
            Loop(it) => [&it.from, &it.by].into_iter().chain(&it.to).chain([&it.body]).collect(),
            Assign(sides) | Update(sides) | Append(sides) | Is(sides) => sides.iter().collect(),
            Slice(row, indexers) => {
                [&**row].into_iter().chain(indexers.iter().flat_map(Indexer::nodes)).collect()
            }
            Select(_, node)
            | Dereference(node)
            | Input(node)
            | Unite(node)
            | Row(node)
            | Fix(node)
            | Retype(node)
            | Ascribe(_, node)
            | Exit(node) => vec![node],
            Variables { bounds, variables } => {
                bounds.iter().chain(variables.iter().flat_map(|variable| &variable.1)).collect()
            }
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        use Kind::*;
        match &mut self.kind {
            Skip | Nil | Cells(_) | Number(_) | Text(_) | Table(_) | Identifier(_) | Jump(_)
            | Stop | Current | RoutineText(_) | Routine(_) | Define(_) | Label(_) => Vec::new(),
            Series(series) => series.steps.iter_mut().collect(),
            Display(nodes)
            | Parallel(nodes)
            | LibraryCall(_, nodes)
            | Operation(_, nodes)
            | Generator { bounds: nodes, .. } => nodes.iter_mut().collect(),
            If(parts) => parts.iter_mut().collect(),
            Case(first, rest) | Conformity(first, _, rest) | Call(first, rest) => {
                [&mut **first].into_iter().chain(rest).collect()
            }
            Loop(it) => [&mut it.from, &mut it.by]
                .into_iter()
                .chain(&mut it.to)
                .chain([&mut it.body])
                .collect(),
            Assign(sides) | Update(sides) | Append(sides) | Is(sides) => sides.iter_mut().collect(),
            Slice(row, indexers) => [&mut **row]
                .into_iter()
                .chain(indexers.iter_mut().flat_map(Indexer::nodes_mut))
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
                .iter_mut()
                .chain(variables.iter_mut().flat_map(|variable| &mut variable.1))
                .collect(),
        }
    }
}

impl Indexer {
    pub fn nodes(&self) -> Vec<&Node> {
        match self {
            Self::Subscript(node) => vec![node],
            Self::Trimmer(it) => it.lower.iter().chain(&it.upper).chain(&it.at).collect(),
        }
    }

    fn nodes_mut(&mut self) -> Vec<&mut Node> {
        match self {
            Self::Subscript(node) => vec![node],
            Self::Trimmer(it) => {
                [&mut it.lower, &mut it.upper, &mut it.at].into_iter().flatten().collect()
            }
        }
    }
}
