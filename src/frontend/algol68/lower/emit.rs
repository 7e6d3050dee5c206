//! Small pieces of cell IR that the rest of lowering is made of.

use super::{Checks, Lowerer};
use crate::base::cell::{BinaryOp, Relation};
use crate::ir::{Check, External, Operand, Place, Static, StaticKind, Terminator, Variable};

pub const ONE: Operand = Operand::Number(1);

/// The library has statics for the cells of a result up to this one.
const LAST_SHARED_RESULT: usize = 8;

pub fn number(count: usize) -> Operand {
    Operand::Number(count as i64)
}

impl Lowerer<'_> {
    pub(super) fn add(&mut self, left: Operand, right: Operand) -> Operand {
        match (left, right) {
            (Operand::ZERO, other) | (other, Operand::ZERO) => other,
            _ => self.builder.binary(BinaryOp::Add, left, right),
        }
    }

    pub(super) fn subtract(&mut self, left: Operand, right: Operand) -> Operand {
        if right == Operand::ZERO {
            left
        } else {
            self.builder.binary(BinaryOp::Subtract, left, right)
        }
    }

    pub(super) fn multiply(&mut self, left: Operand, right: Operand) -> Operand {
        match (left, right) {
            (ONE, other) | (other, ONE) => other,
            _ => self.builder.binary(BinaryOp::Multiply, left, right),
        }
    }

    pub(super) fn and(&mut self, left: Operand, right: Operand) -> Operand {
        self.builder.binary(BinaryOp::And, left, right)
    }

    pub(super) fn or(&mut self, left: Operand, right: Operand) -> Operand {
        self.builder.binary(BinaryOp::Or, left, right)
    }

    pub(super) fn compare(&mut self, left: Operand, relation: Relation, right: Operand) -> Operand {
        self.builder.binary(BinaryOp::Compare(relation), left, right)
    }

    /// Whether each of `pairs` has equal cells.
    pub(super) fn all_equal(
        &mut self,
        pairs: impl IntoIterator<Item = (Operand, Operand)>,
    ) -> Operand {
        let tests: Vec<_> = pairs
            .into_iter()
            .map(|(left, right)| self.compare(left, Relation::Equal, right))
            .collect();
        tests.into_iter().reduce(|all, test| self.and(all, test)).unwrap_or(Operand::Number(-1))
    }

    pub(super) fn external(&mut self, external: External, arguments: Vec<Operand>) -> Operand {
        let table = &mut self.module.externals;
        let id = *self.externals.entry(external).or_insert_with_key(|key| table.push(key.clone()));
        self.builder.call(Operand::External(id), arguments)
    }

    /// Calls a routine of the library.
    pub(super) fn import(&mut self, name: &str, arguments: Vec<Operand>) -> Operand {
        self.external(External::Import(name.to_owned()), arguments)
    }

    pub(super) fn is_checked(&self) -> bool {
        self.frame.checks >= Checks::Usual
    }

    pub(super) fn check(&mut self, test: Check, fault: &str, arguments: Vec<Operand>) -> Operand {
        if self.frame.trial.is_some() {
            return self.try_check(test, &arguments);
        }
        self.external(External::Check { test, report: format!("fault.{fault}") }, arguments)
    }

    /// Faults unless `condition` holds, if this code is checked.
    pub(super) fn require(&mut self, condition: Operand, fault: &str, details: &[Operand]) {
        if self.is_checked() && condition.number().is_none_or(|known| known == 0) {
            self.check(Check::Holds, fault, [&[condition], details].concat());
        }
    }

    /// Gives `value - lower`, and faults unless the value is within the bounds.
    pub(super) fn within(
        &mut self,
        value: Operand,
        lower: Operand,
        upper: Operand,
        fault: &str,
    ) -> Operand {
        let is_known_within = match [value, lower, upper].map(Operand::number) {
            [Some(value), Some(lower), Some(upper)] => (lower..=upper).contains(&value),
            _ => false,
        };
        if self.is_checked() && !is_known_within {
            return self.check(Check::Within, fault, vec![value, lower, upper]);
        }
        self.subtract(value, lower)
    }

    pub(super) fn new_static(&mut self, name: &str, kind: StaticKind) -> Place {
        let cell =
            Static { name: name.to_owned(), location: self.builder.location, kind, initial: None };
        Place::Variable(Variable::Static(self.module.statics.push(cell)))
    }

    pub(super) fn named_static(&mut self, name: &str, kind: StaticKind) -> Place {
        if !self.statics.contains_key(name) {
            let place = self.new_static(name, kind);
            self.statics.insert(name.to_owned(), place);
        }
        self.statics[name]
    }

    /// Where the nth cell of a result travels, counting from 1. The first is returned.
    fn result_place(&mut self, nth: usize) -> Place {
        let kind = if nth <= LAST_SHARED_RESULT { StaticKind::Shared } else { StaticKind::Name };
        self.named_static(&format!("result.{nth}"), kind)
    }

    /// Gathers the `count` cells of a result, just after a call that returned `first`.
    pub(super) fn results(&mut self, first: Operand, count: usize) -> Vec<Operand> {
        let places: Vec<_> = (2..=count).map(|nth| self.result_place(nth)).collect();
        [first].into_iter().chain(self.read_all(&places)).take(count).collect()
    }

    pub(super) fn yield_cells(&mut self, cells: &[Operand]) {
        for (index, &cell) in cells.iter().enumerate().skip(1) {
            let place = self.result_place(index + 1);
            self.builder.write(place, cell);
        }
        self.builder.terminate(Terminator::Return(cells.first().copied().unwrap_or(Operand::ZERO)));
    }

    pub(super) fn temporaries(&mut self, count: usize) -> Vec<Place> {
        (0..count).map(|_| Place::local(self.builder.temporary())).collect()
    }

    pub(super) fn parameters(&mut self, name: &str, count: usize) -> Vec<Operand> {
        let places: Vec<_> =
            (0..count).map(|_| Place::local(self.builder.parameter(name))).collect();
        self.read_all(&places)
    }

    pub(super) fn read_all(&mut self, places: &[Place]) -> Vec<Operand> {
        places.iter().map(|&place| self.builder.read(place)).collect()
    }

    pub(super) fn write_all(&mut self, places: &[Place], cells: &[Operand]) {
        places.iter().zip(cells).for_each(|(&place, &cell)| self.builder.write(place, cell));
    }

    pub(super) fn either(
        &mut self,
        condition: Operand,
        yes: impl FnOnce(&mut Self),
        no: impl FnOnce(&mut Self),
    ) {
        match condition {
            Operand::ZERO => return no(self),
            Operand::Number(_) => return yes(self),
            _ => {}
        }
        let [then, otherwise, end] = ["then", "else", "end"].map(|name| self.builder.block(name));
        self.builder.terminate(Terminator::Branch { condition, then, otherwise });
        self.builder.enter(then);
        yes(self);
        self.builder.jump(end);
        self.builder.enter(otherwise);
        no(self);
        self.builder.enter(end);
    }

    /// Runs `body` for each number from 0 up to, but not including, `count`.
    pub(super) fn repeat(&mut self, count: Operand, body: impl FnOnce(&mut Self, Operand)) {
        let counter = Place::local(self.builder.temporary());
        let [test, then, otherwise] =
            ["repeat", "body", "end"].map(|name| self.builder.block(name));
        self.builder.write(counter, Operand::ZERO);
        self.builder.enter(test);
        let index = self.builder.read(counter);
        let condition = self.compare(index, Relation::Less, count);
        self.builder.terminate(Terminator::Branch { condition, then, otherwise });
        self.builder.enter(then);
        body(self, index);
        let next = self.add(index, ONE);
        self.builder.write(counter, next);
        self.builder.jump(test);
        self.builder.enter(otherwise);
    }
}
