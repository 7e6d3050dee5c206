//! Bounds on the values in one procedure: from constants, masks, bytes and counted loops.

use super::locals::assigned_once;
use crate::base::cell::{BinaryOp, CellFormat};
use crate::ir::{Id, LocalId, Op, Operand, Place, Procedure, Table, Terminator, Variable};

/// The integers from `low` to `high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub fn exactly(number: i64) -> Self {
        Self { low: number, high: number }
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        Some(Self {
            low: self.low.checked_add(other.low)?,
            high: self.high.checked_add(other.high)?,
        })
    }

    pub fn negated(self) -> Option<Self> {
        Some(Self { low: self.high.checked_neg()?, high: self.low.checked_neg()? })
    }

    fn times(self, other: Self) -> Option<Self> {
        let scaled = |by: i64| {
            Some(
                Self::exactly(self.low.checked_mul(by)?)
                    .hull(Self::exactly(self.high.checked_mul(by)?)),
            )
        };
        Some(scaled(other.low)?.hull(scaled(other.high)?))
    }

    /// The cells that hold these characters of a vector.
    pub fn characters_to_cells(self, cell: CellFormat) -> Self {
        let count = i64::from(cell.characters_per_cell());
        Self { low: self.low.div_euclid(count), high: self.high.div_euclid(count) }
    }

    /// Whether these are all subscripts of a vector of that many cells.
    pub fn fits(self, cells: u64) -> bool {
        self.low >= 0 && (self.high as u64) < cells
    }
}

pub struct Ranges {
    cell: CellFormat,
    values: Vec<Option<Range>>,
}

impl Ranges {
    pub fn of(procedure: &Procedure, cell: CellFormat) -> Self {
        let mut ranges = Self { cell, values: vec![None; procedure.value_count as usize] };
        let once = assigned_once(procedure);
        let mut steps = procedure.locals.map(|_| Vec::new());
        for block in procedure.blocks.values() {
            if let Terminator::Step { counter, step, limit, .. } = block.terminator {
                steps[counter].push((
                    step,
                    limit,
                    block.source_of(limit, block.instructions.len()),
                ));
            }
        }
        // A local with one assignment has that range wherever reading it means anything.
        let mut assigned: Table<LocalId, Option<Range>> = procedure.locals.map(|_| None);
        let fixed = |local: LocalId, assigned: &Table<LocalId, Option<Range>>| {
            assigned[local].filter(|_| once[local])
        };
        for block in procedure.blocks_in_order(&[]) {
            for instruction in &procedure.blocks[block].instructions {
                ranges.values[instruction.result.index()] = match instruction.op {
                    Op::Write(Place::Variable(Variable::Local(local)), value) => {
                        assigned[local] = ranges.get(value);
                        None
                    }
                    Op::Read(Place::Variable(Variable::Local(local))) => {
                        steps[local].iter().fold(fixed(local, &assigned), |first, stepped| {
                            let limit = match *stepped {
                                (_, _, Some(Variable::Local(id))) if steps[id].is_empty() => {
                                    fixed(id, &assigned)
                                }
                                (_, limit, _) => limit.number().map(Range::exactly),
                            };
                            ranges.counter(first?, stepped.0, limit?)
                        })
                    }
                    Op::Read(Place::Byte { .. }) => {
                        Some(Range { low: 0, high: (1 << cell.bits_per_character()) - 1 })
                    }
                    Op::Binary(op, left, right) => ranges.binary(op, left, right),
                    Op::Read(_) | Op::Write(..) | Op::Unary(..) | Op::Call { .. } => None,
                };
            }
        }
        ranges
    }

    pub fn get(&self, operand: Operand) -> Option<Range> {
        match operand {
            Operand::Number(number) => Some(Range::exactly(number)),
            Operand::Value(value) => self.values[value.index()],
            _ => None,
        }
    }

    /// The offsets that a place touches from `address`, if that is just one of its operands.
    pub fn offsets_from(&self, place: Place, address: Operand) -> Option<Range> {
        match place {
            Place::Cell { base, offset: other } | Place::Cell { base: other, offset: base }
                if base == address =>
            {
                self.get(other)
            }
            Place::Byte { base, index } if base == address => {
                Some(self.get(index)?.characters_to_cells(self.cell))
            }
            _ => None,
        }
    }

    fn counter(&self, first: Range, step: i64, limit: Range) -> Option<Range> {
        let passed = first.hull(limit);
        self.unwrapped(passed.plus(Range::exactly(step))?)?;
        Some(match step {
            0.. => Range { low: first.low, high: passed.high },
            _ => Range { low: passed.low, high: first.high },
        })
    }

    fn binary(&self, op: BinaryOp, left: Operand, right: Operand) -> Option<Range> {
        let (left, right) = (self.get(left), self.get(right));
        let natural = |range: Option<Range>| range.filter(|range| range.low >= 0);
        let from_zero = |high| Range { low: 0, high };
        self.unwrapped(match op {
            BinaryOp::Add => left?.plus(right?)?,
            BinaryOp::Subtract => left?.plus(right?.negated()?)?,
            BinaryOp::Multiply => left?.times(right?)?,
            BinaryOp::And => {
                from_zero([left, right].into_iter().filter_map(natural).map(|r| r.high).min()?)
            }
            BinaryOp::Remainder => {
                let high = (natural(right)?.high - 1).max(0);
                Range { low: if natural(left).is_some() { 0 } else { -high }, high }
            }
            BinaryOp::Divide => from_zero(natural(left)?.high / natural(right)?.low.max(1)),
            BinaryOp::ShiftRight => from_zero(natural(left)?.high >> natural(right)?.low.min(63)),
            BinaryOp::Compare(_) | BinaryOp::FloatCompare(_) => Range { low: -1, high: 0 },
            _ => return None,
        })
    }

    fn unwrapped(&self, range: Range) -> Option<Range> {
        (self.cell.min() <= range.low && range.high <= self.cell.max()).then_some(range)
    }
}
