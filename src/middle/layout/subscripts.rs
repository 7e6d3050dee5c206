//! Finds the sums of an address and a subscript that cannot wrap, where cells are narrower than
//! pointers.
//!
//! The back end would like to widen both operands before it adds them, since LLVM can then follow
//! the subscript round a loop. That gives the wrong cell only if the narrow sum wraps upwards to a
//! real address, which takes two negative operands. The store starts above [`MARGIN`] and ends that
//! far below the greatest cell, so an operand may also be slightly negative.

use crate::base::cell::{BinaryOp, CellFormat};
use crate::ir::{BlockId, Id, LocalId, Op, Operand, Place, Procedure, Table, Terminator, Variable};
use crate::middle::analysis::{Ranges, assigned_once};

/// A constant that is smaller than this is a small offset, such as a record's field.
pub const MARGIN: i64 = 1024;

/// What is known about the values of one procedure.
pub struct Subscripts {
    /// For each value, whether it is never below `-MARGIN`.
    is_safe: Vec<bool>,
    /// For each value that is another plus a small constant, those two.
    parts: Vec<Option<(Operand, i64)>>,
}

impl Subscripts {
    /// `cannot_wrap` tells whether the loop with a given latch never wraps its counter.
    pub fn of(
        procedure: &Procedure,
        cell: CellFormat,
        cannot_wrap: impl Fn(BlockId) -> bool,
    ) -> Self {
        let (ranges, count) = (Ranges::of(procedure, cell), procedure.value_count as usize);
        let mut found = Self { is_safe: vec![false; count], parts: vec![None; count] };
        let mut is_safe_local = steps_are_safe(procedure, cannot_wrap);
        let mut is_assigned = procedure.locals.map(|_| false);
        let once = assigned_once(procedure);
        for block in procedure.blocks_in_order(&[]) {
            for instruction in &procedure.blocks[block].instructions {
                let index = instruction.result.index();
                let range = ranges.get(Operand::Value(instruction.result));
                found.is_safe[index] = range.is_some_and(|range| range.low > -MARGIN);
                match instruction.op {
                    Op::Write(Place::Variable(Variable::Local(local)), value) => {
                        is_safe_local[local] &= once[local] && found.is_safe(value);
                        is_assigned[local] = true;
                    }
                    Op::Read(Place::Variable(Variable::Local(local))) => {
                        found.is_safe[index] |= is_assigned[local] && is_safe_local[local];
                    }
                    ref op => found.parts[index] = small_sum(op),
                }
            }
        }
        found
    }

    /// Whether a sum with this operand gives the same cell if the operands are widened first.
    pub fn is_safe(&self, operand: Operand) -> bool {
        match operand {
            Operand::Value(value) => self.is_safe[value.index()],
            Operand::Number(number) => number > -MARGIN,
            _ => true,
        }
    }

    /// Splits a value such as `i + 1` into an operand and a small constant.
    pub fn parts(&self, operand: Operand) -> Option<(Operand, i64)> {
        let Operand::Value(value) = operand else { return None };
        self.parts[value.index()]
    }
}

/// For each local, whether no loop's step can take it below `-MARGIN`.
fn steps_are_safe(
    procedure: &Procedure,
    cannot_wrap: impl Fn(BlockId) -> bool,
) -> Table<LocalId, bool> {
    let mut are_safe = procedure.locals.map(|_| true);
    for (latch, block) in procedure.blocks.iter() {
        if let Terminator::Step { counter, step, limit, .. } = block.terminator {
            are_safe[counter] &= match step {
                1 => cannot_wrap(latch),
                -1 => limit.number().is_some_and(|limit| limit > 1 - MARGIN),
                _ => false,
            };
        }
    }
    are_safe
}

/// Recognises a value plus or minus a small constant.
fn small_sum(op: &Op) -> Option<(Operand, i64)> {
    let (value, by) = match *op {
        Op::Binary(BinaryOp::Add, value @ Operand::Value(_), Operand::Number(by))
        | Op::Binary(BinaryOp::Add, Operand::Number(by), value @ Operand::Value(_)) => (value, by),
        Op::Binary(BinaryOp::Subtract, value @ Operand::Value(_), Operand::Number(by)) => {
            (value, by.wrapping_neg())
        }
        _ => return None,
    };
    (-MARGIN..MARGIN).contains(&by).then_some((value, by))
}
