//! Names: finding them, dereferencing them, and assigning to them.

use super::emit::number;
use super::layout::{Spot, is_byte};
use super::scopes::Age;
use super::{Holding, Lowerer, Value};
use crate::base::cell::Relation;
use crate::frontend::algol68::modes::{Mode, ModeId};
use crate::frontend::algol68::tree::{Kind, Meaning, Node};
use crate::ir::{Operand, Place};

/// A name that is not NIL.
#[derive(Clone)]
pub enum Name {
    /// A variable that has no address, or a field of one.
    Registers(Vec<Place>),
    Stored(Spot),
    /// The descriptor of a fixed row.
    Row(Vec<Operand>),
}

impl Lowerer<'_> {
    /// Whether `node` gives a name by itself, which is then never NIL.
    pub(super) fn makes_name(&self, node: &Node) -> bool {
        match &node.kind {
            Kind::Identifier(id) => {
                matches!(self.program.declarations[id.0].meaning, Meaning::Variable { .. })
            }
            Kind::Select(_, whole) | Kind::Slice(whole, _) => {
                self.modes.referent(whole.mode).is_some()
            }
            Kind::Assign(_)
            | Kind::Update(_)
            | Kind::Append(_)
            | Kind::Generator { .. }
            | Kind::Fix(_) => true,
            _ => false,
        }
    }

    /// Elaborates a unit whose name is about to be used, and faults if it is NIL.
    pub(super) fn name(&mut self, node: &Node) -> Name {
        let referent = self.referent(node.mode);
        if !self.makes_name(node) {
            let cells = self.value(node).cells;
            let exists = self.compare(cells[0], Relation::NotEqual, Operand::ZERO);
            self.at(node.span, |this| this.require(exists, "nil", &[]));
            return self.name_from(cells, referent);
        }
        self.at(node.span, |this| match &node.kind {
            Kind::Identifier(id) => this.variable(*id),
            Kind::Select(index, whole) => this.select_name(*index, whole),
            Kind::Slice(whole, indexers) => {
                let known = this.frame.assumptions.rows.get(&std::ptr::from_ref(&**whole));
                let known = known.map(|row| Name::Row(row.cells.clone()));
                let name = known.unwrap_or_else(|| this.name(whole));
                let (mode, indexes) = (this.referent(whole.mode), this.indexes(indexers));
                let cells = this.load(&name, mode);
                let row = this.index(&this.descriptor(mode, &cells), &indexes);
                match row.dimensions.is_empty() {
                    true => this.settled(Name::Stored(row.first), referent),
                    false => Name::Row(this.descriptor_cells(&row)),
                }
            }
            Kind::Assign(sides) => this.assignation(sides),
            Kind::Update(sides) => {
                let name = this.name(&sides[0]);
                this.frame.updating.push(name.clone());
                let value = this.value(&sides[1]);
                this.frame.updating.pop();
                this.assign(&name, referent, value);
                name
            }
            Kind::Append(sides) => this.append(&sides[0], &sides[1]),
            Kind::Generator { heap, bounds } => this.generator(referent, bounds, *heap),
            Kind::Fix(flexible) => {
                let name = this.name(flexible);
                Name::Row(this.load(&name, this.referent(flexible.mode)))
            }
            _ => unreachable!("no other node makes a name"),
        })
    }

    pub(super) fn name_from(&self, cells: Vec<Operand>, referent: ModeId) -> Name {
        match cells[..] {
            _ if self.is_fixed_row(referent) => Name::Row(cells),
            [base, index] => Name::Stored(Spot { base, index }),
            _ => Name::Stored(Spot::at(cells[0])),
        }
    }

    /// A name as a value.
    pub(super) fn name_cells(&mut self, name: Name, referent: ModeId) -> Vec<Operand> {
        match name {
            Name::Row(cells) => cells,
            Name::Stored(spot) => self.address_cells(spot, referent),
            Name::Registers(_) => unreachable!("the summary gives this variable an address"),
        }
    }

    /// Turns the place where a fixed row's descriptor is kept into the name for that row.
    pub(super) fn settled(&mut self, name: Name, referent: ModeId) -> Name {
        if self.is_fixed_row(referent) { Name::Row(self.load(&name, referent)) } else { name }
    }

    fn select_name(&mut self, index: usize, whole: &Node) -> Name {
        let (name, mode) = (self.name(whole), self.referent(whole.mode));
        if self.modes.row_parts(mode).is_some() {
            let cells = self.load(&name, mode);
            return Name::Row(self.select_column(index, mode, &cells));
        }
        let (field, cells) = self.fields(mode).swap_remove(index);
        let name = self.field_name(&name, field, cells);
        self.settled(name, field)
    }

    fn field_name(
        &mut self,
        structure: &Name,
        field: ModeId,
        cells: std::ops::Range<usize>,
    ) -> Name {
        match structure {
            Name::Registers(places) => Name::Registers(places[cells].to_vec()),
            Name::Stored(spot) => Name::Stored(self.field_spot(*spot, field, cells.start)),
            Name::Row(_) => unreachable!("a structure is not a row"),
        }
    }

    pub(super) fn field_spot(&mut self, structure: Spot, field: ModeId, offset: usize) -> Spot {
        let index = self.add(structure.index, number(offset));
        if is_byte(field) {
            Spot::at(self.add(structure.base, index))
        } else {
            Spot { index, ..structure }
        }
    }

    /// The places of a variable's cells, each with whether it is a BOOL that is kept as a byte.
    fn slots(&mut self, name: &Name, mode: ModeId) -> Vec<(Place, bool)> {
        match (name, &self.modes[mode]) {
            (Name::Registers(places), _) => places.iter().map(|&place| (place, false)).collect(),
            (&Name::Stored(Spot { base, index }), Mode::Bool | Mode::Char) => {
                vec![(Place::Byte { base, index }, mode == ModeId::BOOL)]
            }
            (Name::Stored(_), Mode::Struct(_)) => {
                let fields = self.fields(mode);
                let slots = |(field, cells)| {
                    let name = self.field_name(name, field, cells);
                    self.slots(&name, field)
                };
                fields.into_iter().flat_map(slots).collect()
            }
            (&Name::Stored(Spot { base, index }), _) => {
                let cells = 0..self.cells(mode);
                cells
                    .map(|it| (Place::Cell { base, offset: self.add(index, number(it)) }, false))
                    .collect()
            }
            (Name::Row(_), _) => Vec::new(),
        }
    }

    /// Reads a variable's own cells, which for a row are only its descriptor.
    pub(super) fn load(&mut self, name: &Name, mode: ModeId) -> Vec<Operand> {
        if let Name::Row(cells) = name {
            return cells.clone();
        }
        if let Name::Stored(_) = name {
            self.act_on_trial();
        }
        let slots = self.slots(name, mode);
        let read = |(place, is_truth)| {
            let cell = self.builder.read(place);
            if is_truth { self.unary("odd", cell) } else { cell }
        };
        slots.into_iter().map(read).collect()
    }

    /// Writes a variable's own cells.
    pub(super) fn overwrite(&mut self, name: &Name, mode: ModeId, cells: &[Operand]) {
        for ((place, _), &cell) in self.slots(name, mode).into_iter().zip(cells) {
            self.builder.write(place, cell);
        }
    }

    /// The value of a variable. Its rows are not copied yet.
    pub(super) fn dereference(&mut self, name: &Name, mode: ModeId) -> Value {
        Value { cells: self.load_value(name, mode), holding: Holding::Live }
    }

    fn assignation(&mut self, [destination, source]: &[Node; 2]) -> Name {
        let referent = self.referent(destination.mode);
        if let Kind::Generator { heap: true, .. } = destination.kind
            && !self.modes.has_rows(referent)
        {
            // Nothing can tell that the source came first, and it may allocate a great deal.
            let value = self.value(source);
            let name = self.name(destination);
            self.check_scope(&value.cells, referent, Operand::ZERO);
            self.assign(&name, referent, value);
            return name;
        }
        if let Some(added) = self.appended(destination, source) {
            return self.append(destination, added);
        }
        let (name, value) = (self.name(destination), self.value(source));
        self.check_assignation_scope(destination, &name, source, &value);
        self.assign(&name, referent, value);
        name
    }

    /// Makes a variable hold a value (5.2.1.2). A fixed row keeps its elements' names, and a
    /// flexible one gets new elements.
    pub(super) fn assign(&mut self, name: &Name, mode: ModeId, value: Value) {
        match self.modes[mode] {
            _ if !self.modes.has_rows(mode) => self.overwrite(name, mode, &value.cells),
            Mode::Row { .. } => {
                let destination = self.load(name, mode);
                self.assign_row(mode, destination, value);
            }
            Mode::Flex(_) => {
                let mut cells = self.held(value, mode, Holding::Fresh).cells;
                if self.needs_ghost(mode) {
                    let old = self.load(name, mode);
                    cells = self.fitted(mode, &old, &cells);
                }
                self.overwrite(name, mode, &cells);
            }
            _ => {
                // Assigning one field might change a later field of the source.
                let value = self.held(value, mode, Holding::Lent);
                for (field, cells) in self.fields(mode) {
                    let name = self.field_name(name, field, cells.clone());
                    self.assign(
                        &name,
                        field,
                        Value { cells: value.cells[cells].to_vec(), ..value },
                    );
                }
            }
        }
    }

    fn generator(&mut self, referent: ModeId, bounds: &[Node], heap: bool) -> Name {
        let bounds = self.operand_cells(bounds, 0);
        let age = match self.frame.stamp {
            _ if heap => Age::Oldest,
            Some(stamp) => Age::Stamped(stamp),
            None => Age::Unknown,
        };
        let cells = self.generate(referent, &mut bounds.iter(), age);
        if self.is_fixed_row(referent) {
            return Name::Row(cells);
        }
        let address =
            self.allocate(number(self.cells(referent)), self.holds_addresses(referent), age);
        let name = Name::Stored(Spot::at(address));
        if cells.iter().any(|&cell| cell != Operand::ZERO) {
            self.overwrite(&name, referent, &cells);
        }
        name
    }
}
