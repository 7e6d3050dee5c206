//! Operations on descriptors, which allocate nothing, and row displays.

use super::emit::{ONE, number};
use super::layout::{Dimension, Row, Spot, is_byte};
use super::names::Name;
use super::scopes::Age;
use super::{Checks, Holding, Lowerer, Value};
use crate::base::cell::Relation;
use crate::frontend::algol68::modes::ModeId;
use crate::frontend::algol68::tree::{Indexer, Node};
use crate::ir::Operand;
use std::ptr::from_ref;

/// An indexer that has been elaborated.
pub enum Index {
    Subscript(Operand),
    /// A subscript that is known to be within the bounds.
    Tested(Operand),
    Trimmer([Option<Operand>; 3]),
}

impl Lowerer<'_> {
    /// How many elements a dimension has. A flat one has none, whatever its bounds.
    pub(super) fn extent(&mut self, Dimension { lower, upper, .. }: Dimension) -> Operand {
        let (difference, is_filled) =
            (self.subtract(upper, lower), self.compare(lower, Relation::LessOrEqual, upper));
        let count = self.add(difference, ONE);
        self.and(count, is_filled)
    }

    pub(super) fn indexes(&mut self, indexers: &[Indexer]) -> Vec<Index> {
        let index = |indexer: &Indexer| match indexer {
            Indexer::Subscript(node)
                if self.frame.assumptions.subscripts.contains(&from_ref(node)) =>
            {
                let checks = std::mem::replace(&mut self.frame.checks, Checks::None);
                let subscript = self.cell(node);
                self.frame.checks = checks;
                Index::Tested(subscript)
            }
            Indexer::Subscript(node) => Index::Subscript(self.cell(node)),
            Indexer::Trimmer(parts) => {
                Index::Trimmer(parts.each_ref().map(|it| it.as_ref().map(|it| self.cell(it))))
            }
        };
        indexers.iter().map(index).collect()
    }

    /// Slices a row (5.3.2.2). If only subscripts are given, the result has no dimensions.
    pub(super) fn index(&mut self, row: &Row, indexes: &[Index]) -> Row {
        let mut slice = Row { dimensions: Vec::new(), ..*row };
        for (&dimension, index) in row.dimensions.iter().zip(indexes) {
            let skipped = match *index {
                Index::Subscript(subscript) => {
                    self.within(subscript, dimension.lower, dimension.upper, "subscript")
                }
                Index::Tested(subscript) => self.subtract(subscript, dimension.lower),
                Index::Trimmer([from, to, at]) => {
                    slice.dimensions.push(self.trim(dimension, from, to, at));
                    from.map_or(Operand::ZERO, |from| self.subtract(from, dimension.lower))
                }
            };
            let distance = self.multiply(skipped, dimension.stride);
            slice.first.index = self.add(slice.first.index, distance);
        }
        slice
    }

    fn trim(
        &mut self,
        old: Dimension,
        from: Option<Operand>,
        to: Option<Operand>,
        at: Option<Operand>,
    ) -> Dimension {
        let (lower, upper) = (from.unwrap_or(old.lower), to.unwrap_or(old.upper));
        if self.is_checked() && from.or(to).is_some() {
            let [starts, ends] = [(old.lower, lower), (upper, old.upper)]
                .map(|it| self.compare(it.0, Relation::LessOrEqual, it.1));
            let is_within = self.and(starts, ends);
            self.require(is_within, "trim", &[lower, upper, old.lower, old.upper]);
        }
        let Some(at) = at else { return Dimension { lower, upper, ..old } };
        let difference = self.subtract(upper, lower);
        let moved = self.add(difference, at);
        if self.is_checked() {
            // The new upper bound has overflowed just if the row has become flat, or ceased to be.
            let [was_flat, is_flat] =
                [(upper, lower), (moved, at)].map(|it| self.compare(it.0, Relation::Less, it.1));
            let fits = self.compare(was_flat, Relation::Equal, is_flat);
            self.require(fits, "overflow", &[]);
        }
        Dimension { lower: at, upper: moved, ..old }
    }

    /// The descriptor for one field of every structure in a row.
    pub(super) fn select_column(
        &mut self,
        index: usize,
        mode: ModeId,
        cells: &[Operand],
    ) -> Vec<Operand> {
        let mut row = self.descriptor(mode, cells);
        let (field, cells) = self.fields(row.element).swap_remove(index);
        (row.first, row.element) = (self.field_spot(row.first, field, cells.start), field);
        if is_byte(field) {
            for dimension in &mut row.dimensions {
                dimension.stride = self.multiply(dimension.stride, number(self.bytes_per_cell()));
            }
        }
        self.descriptor_cells(&row)
    }

    /// Runs `body` with the corresponding elements of rows that have the extents of the first.
    pub(super) fn for_each_element(
        &mut self,
        rows: &[&Row],
        body: &mut dyn FnMut(&mut Self, &[Spot]),
    ) {
        let Some(&outermost) = rows[0].dimensions.first() else {
            return body(self, &rows.iter().map(|row| row.first).collect::<Vec<_>>());
        };
        let count = self.extent(outermost);
        self.repeat(count, |this, index| {
            let inner: Vec<_> = rows.iter().map(|row| this.nth(row, index)).collect();
            this.for_each_element(&inner.iter().collect::<Vec<_>>(), body);
        });
    }

    /// The part of a row whose first subscript is `index` above the lower bound.
    fn nth(&mut self, row: &Row, index: Operand) -> Row {
        let distance = self.multiply(index, row.dimensions[0].stride);
        let first = Spot { index: self.add(row.first.index, distance), ..row.first };
        Row { first, dimensions: row.dimensions[1..].to_vec(), element: row.element }
    }

    /// Faults unless two rows have the same bounds.
    pub(super) fn require_same_bounds(&mut self, one: &Row, other: &Row, fault: &str) {
        for (one, other) in one.dimensions.iter().zip(&other.dimensions) {
            if self.is_checked() {
                let are_same = self.all_equal([(one.lower, other.lower), (one.upper, other.upper)]);
                self.require(are_same, fault, &[one.lower, one.upper, other.lower, other.upper]);
            }
        }
    }

    /// Makes a row of `parts`, which are its elements or, with several dimensions, its rows.
    pub(super) fn row_display(&mut self, mode: ModeId, nodes: &[Node], parts: &[Value]) -> Value {
        let (dimensions, element) = self.shape(mode);
        let Some(first) = parts.first() else { return Value::shared(self.blank(mode)) };
        let (mut bounds, count) = (vec![(ONE, number(parts.len()))], number(parts.len()));
        let cells: Vec<_> = parts.iter().flat_map(|part| part.cells.iter().copied()).collect();
        if dimensions == 1 && cells.iter().all(|cell| cell.number().is_some()) {
            if element == ModeId::CHAR {
                let text: Vec<u8> =
                    cells.iter().filter_map(|cell| Some(cell.number()? as u8)).collect();
                return Value::shared(self.text(&text));
            }
            if self.fields(element).is_empty() && element != ModeId::BOOL {
                return Value::shared(vec![
                    self.table(cells),
                    ONE,
                    count,
                    number(self.cells(element)),
                ]);
            }
        }
        let model = (dimensions > 1).then(|| self.descriptor(nodes[0].mode, &first.cells));
        bounds.extend(model.iter().flat_map(|it| &it.dimensions).map(|it| (it.lower, it.upper)));
        let row = self.allocate_row(&bounds, element, Age::Unknown);
        for (index, part) in parts.iter().enumerate() {
            let destination = self.nth(&row, number(index));
            if model.is_some() {
                let source = self.descriptor(nodes[0].mode, &part.cells);
                self.require_same_bounds(&destination, &source, "rows");
                self.move_elements(&destination, &source);
            } else {
                self.overwrite(&Name::Stored(destination.first), element, &part.cells);
            }
        }
        let inner =
            parts.iter().map(|part| part.holding).max().filter(|_| self.modes.has_rows(element));
        Value { cells: self.descriptor_cells(&row), holding: inner.unwrap_or(Holding::Fresh) }
    }

    /// Rowing (6.6): gives a value or a name a first dimension whose bounds are both 1.
    pub(super) fn rowed(&mut self, mode: ModeId, node: &Node) -> Value {
        let value = self.value(node);
        let referent = self.modes.referent(mode);
        let (dimensions, element) = self.shape(referent.unwrap_or(mode));
        if referent.is_none() && dimensions == 1 {
            let is_varying = |cell: Operand| cell.number().is_none();
            if self.options.favours_speed && element == ModeId::CHAR && is_varying(value.cells[0]) {
                return Value::shared(self.text_of(value.cells[0]));
            }
            return self.row_display(mode, std::slice::from_ref(node), &[value]);
        }
        let mut cells = value.cells.clone();
        if dimensions == 1 && self.is_fixed_row(element) {
            // The element must be a descriptor in the store, unless the name is NIL.
            let address = self.allocate(number(cells.len()), true, Age::Unknown);
            self.overwrite(&Name::Stored(Spot::at(address)), element, &cells);
            let place = self.temporaries(1)[0];
            self.either(
                cells[0],
                |this| this.builder.write(place, address),
                |this| this.builder.write(place, Operand::ZERO),
            );
            cells = vec![self.builder.read(place)];
        }
        let at = 1 + usize::from(is_byte(element));
        cells.splice(at..at, [ONE, ONE, number(self.cells(element))]);
        value.part(cells)
    }

    /// LWB, UPB or ELEMS. Without a dimension's number, the first is meant, or for ELEMS all.
    pub(super) fn bound(&mut self, name: &str, row: &Row, dimension: Option<Operand>) -> Operand {
        let answer = |this: &mut Self, dimension: Dimension| match name {
            "%lwb" => dimension.lower,
            "%upb" => dimension.upper,
            _ => this.extent(dimension),
        };
        let answers: Vec<_> = row.dimensions.iter().map(|&it| answer(self, it)).collect();
        let Some(dimension) = dimension else {
            let counted = answers.into_iter().take(if name == "%elems" { usize::MAX } else { 1 });
            return counted.fold(ONE, |product, it| self.multiply(product, it));
        };
        let index = self.within(dimension, ONE, number(answers.len()), "dimension");
        if let Some(&known) = index.number().and_then(|index| answers.get(index as usize)) {
            return known;
        }
        answers.into_iter().enumerate().fold(Operand::ZERO, |chosen, (position, answer)| {
            let is_meant = self.compare(index, Relation::Equal, number(position));
            let masked = self.and(is_meant, answer);
            self.or(chosen, masked)
        })
    }
}
