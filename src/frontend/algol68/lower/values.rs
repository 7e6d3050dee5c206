//! Elaborates a node for its value.

use super::emit::{ONE, number};
use super::layout::{is_byte, tag};
use super::names::Name;
use super::{Holding, Lowerer, Value};
use crate::frontend::algol68::modes::{Mode, ModeId};
use crate::frontend::algol68::summary::{Parts, parts_read};
use crate::frontend::algol68::tree::{Indexer, Kind, Node};
use crate::ir::Operand;
use std::ptr::from_ref;

impl Lowerer<'_> {
    pub(super) fn value(&mut self, node: &Node) -> Value {
        if self.makes_name(node) {
            let name = self.name(node);
            return Value {
                cells: self.name_cells(name, self.referent(node.mode)),
                holding: Holding::Fresh,
            };
        }
        let mut value = self.at(node.span, |this| this.elaborate(node));
        // A stride that is known here is then known to whatever receives the row.
        if self.modes.row_parts(node.mode).is_some() {
            value.cells = self.descriptor_cells(&self.descriptor(node.mode, &value.cells));
        }
        if self.frame.results.contains(&from_ref(node)) {
            self.at(node.span, |this| this.as_result(node, value))
        } else if self.modes.has_rows(node.mode) {
            value
        } else {
            Value { holding: Holding::Fresh, ..value }
        }
    }

    /// The value of a node that has one cell.
    pub(super) fn cell(&mut self, node: &Node) -> Operand {
        self.value(node).cells[0]
    }

    fn elaborate(&mut self, node: &Node) -> Value {
        let mode = node.mode;
        let cells = match &node.kind {
            Kind::Skip | Kind::Nil => self.blank(mode),
            Kind::Cells(cells) => cells.iter().copied().map(Operand::Number).collect(),
            Kind::Number(text) => self.denotation(text, mode),
            Kind::Text(text) => self.text(text),
            Kind::Table(numbers) => {
                let address = self.table(numbers.iter().copied().map(Operand::Number).collect());
                vec![address, ONE, number(numbers.len()), ONE]
            }
            Kind::Identifier(id) => return self.identifier(*id),
            Kind::Series(series) => return self.series(series, mode),
            Kind::Display(units) => return self.display(mode, units),
            Kind::If(_) | Kind::Case(..) | Kind::Conformity(..) => return self.choice(node),
            Kind::Current => {
                let name = self.frame.updating[self.frame.updating.len() - 1].clone();
                return self.dereference(&name, mode);
            }
            Kind::Is(sides) => vec![self.identity_relation(sides)],
            Kind::RoutineText(id) | Kind::Routine(id) => self.routine_value(*id).to_vec(),
            Kind::Call(callee, arguments) => return self.call(callee, arguments, mode),
            Kind::Alien(name, operands)
                if self.frame.assumptions.sums.contains(&from_ref(node)) =>
            {
                let (left, right) = (self.cell(&operands[0]), self.cell(&operands[1]));
                vec![if &**name == "%+" {
                    self.add(left, right)
                } else {
                    self.subtract(left, right)
                }]
            }
            Kind::Alien(name, arguments) => return self.alien(name, arguments, mode),
            Kind::Select(index, whole) => return self.select(*index, whole),
            Kind::Slice(whole, indexers) => return self.slice(whole, indexers),
            Kind::Dereference(name) => {
                let found = self.name(name);
                return self.dereference(&found, self.referent(name.mode));
            }
            Kind::Unite(member) => self.unite(mode, member),
            Kind::Row(inner) => return self.rowed(mode, inner),
            Kind::Retype(inner) if mode != ModeId::VOID => return self.value(inner),
            _ => {
                self.perform(node);
                self.blank(mode)
            }
        };
        Value::shared(cells)
    }

    /// Elaborates a node that gives no value.
    fn perform(&mut self, node: &Node) {
        match &node.kind {
            Kind::Retype(voided) if self.makes_name(voided) => drop(self.name(voided)),
            Kind::Retype(voided) => drop(self.value(voided)),
            Kind::Jump(label) => self.jump(*label),
            Kind::Stop => drop(self.import("stop", vec![Operand::ZERO])),
            Kind::Parallel(units) => self.parallel(units),
            Kind::Loop(clause) => self.loop_clause(clause),
            Kind::Label(id) => self.builder.enter(self.homes[id].block),
            Kind::Ascribe(id, source) => {
                let value = self.value(source);
                let borrows = self.summary.usages[id.0].borrows;
                let needed = if borrows { Holding::Live } else { Holding::Lent };
                let value = self.held(value, source.mode, needed);
                self.ascribe(*id, &value);
            }
            Kind::Variables { bounds, variables } => {
                let bounds = self.operand_cells(bounds, 0);
                for (id, initial) in variables {
                    let declaration = &self.program.declarations[id.0];
                    self.at(declaration.span, |this| {
                        let name = this.create_variable(*id, &bounds);
                        let Some(source) = initial else { return };
                        let value = this.value(source);
                        let variable =
                            Node::new(Kind::Identifier(*id), declaration.mode, declaration.span);
                        this.check_assignation_scope(&variable, &name, source, &value);
                        this.assign(&name, this.referent(declaration.mode), value);
                    });
                }
            }
            Kind::Define(_) => {}
            _ => unreachable!("every other node is translated for its value"),
        }
    }

    /// Elaborates nodes from left to right. A variable's row is copied if a later one of them may
    /// assign its elements, or if they are among those that are assigned `afterwards`.
    pub(super) fn operands(&mut self, nodes: &[Node], afterwards: Parts) -> Vec<Value> {
        // What may be assigned after each node. It is seldom needed.
        let mut later: Vec<Parts> = Vec::new();
        let mut values = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            let value = self.value(node);
            if value.holding == Holding::Live && later.is_empty() {
                later = vec![afterwards; nodes.len()];
                for next in (index + 1..nodes.len()).rev() {
                    later[next - 1] = later[next] | self.summary.writes(self.program, &nodes[next]);
                }
            }
            values.push(self.protected(value, node.mode, later.get(index).copied().unwrap_or(0)));
        }
        values
    }

    fn protected(&mut self, value: Value, mode: ModeId, written: Parts) -> Value {
        let is_at_risk =
            value.holding == Holding::Live && written & parts_read(self.modes, mode) != 0;
        if is_at_risk { self.held(value, mode, Holding::Lent) } else { value }
    }

    pub(super) fn operand_cells(&mut self, nodes: &[Node], afterwards: Parts) -> Vec<Operand> {
        self.operands(nodes, afterwards).into_iter().flat_map(|value| value.cells).collect()
    }

    fn display(&mut self, mode: ModeId, units: &[Node]) -> Value {
        let parts = self.operands(units, 0);
        if self.modes.row_parts(mode).is_some() {
            return self.row_display(mode, units, &parts);
        }
        concatenated(parts)
    }

    fn select(&mut self, index: usize, whole: &Node) -> Value {
        let value = self.value(whole);
        match self.fields(whole.mode).get(index) {
            Some((field, cells)) => {
                self.require_set(&value.cells[cells.clone()], *field);
                value.part(value.cells[cells.clone()].to_vec())
            }
            None => value.part(self.select_column(index, whole.mode, &value.cells)),
        }
    }

    fn slice(&mut self, whole: &Node, indexers: &[Indexer]) -> Value {
        let known = self.frame.assumptions.rows.get(&from_ref(whole)).cloned();
        let mut value = known.unwrap_or_else(|| self.value(whole));
        if value.holding == Holding::Live {
            let nodes = indexers.iter().flat_map(Indexer::nodes);
            let written = nodes.fold(0, |all, node| all | self.summary.writes(self.program, node));
            value = self.protected(value, whole.mode, written);
        }
        let indexes = self.indexes(indexers);
        let row = self.index(&self.descriptor(whole.mode, &value.cells), &indexes);
        value.part(match row.dimensions.is_empty() {
            true => self.load_value(&Name::Stored(row.first), row.element),
            false => self.descriptor_cells(&row),
        })
    }

    /// The rows in a union are never copied again, so they must be ones that never change.
    fn unite(&mut self, union: ModeId, member: &Node) -> Vec<Operand> {
        let value = self.value(member);
        let mut cells = self.held(value, member.mode, Holding::Shared).cells;
        if !matches!(self.modes[member.mode], Mode::Union(_)) {
            cells.insert(0, Operand::Number(tag(member.mode)));
        }
        cells.resize(self.cells(union), Operand::ZERO);
        cells
    }

    fn identity_relation(&mut self, sides: &[Node; 2]) -> Operand {
        let [left, right] = sides.each_ref().map(|side| self.value(side).cells);
        let is_nil = |cells: &[Operand]| cells[0] == Operand::ZERO;
        let referent = self.referent(sides[0].mode);
        if is_nil(&left) || is_nil(&right) || !(is_byte(referent) || self.is_fixed_row(referent)) {
            return self.all_equal([(left[0], right[0])]);
        }
        // One byte may be reached from several addresses, by different offsets.
        let (mut left, mut right) = (left, right);
        if is_byte(self.modes.row_parts(referent).map_or(referent, |(_, element)| element)) {
            for cells in [&mut left, &mut right] {
                let bytes = self.multiply(cells[0], number(self.bytes_per_cell()));
                (cells[0], cells[1]) = (self.add(bytes, cells[1]), Operand::ZERO);
            }
        }
        self.all_equal(left.into_iter().zip(right))
    }
}

/// The value whose cells are those of all the `parts`.
pub(super) fn concatenated(parts: Vec<Value>) -> Value {
    let holding = parts.iter().map(|part| part.holding).max().unwrap_or(Holding::Fresh);
    Value { cells: parts.into_iter().flat_map(|part| part.cells).collect(), holding }
}
