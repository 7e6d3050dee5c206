//! Sorts the uses of operands by whether they could show an address to the program.

use super::range::{Range, Ranges};
use crate::ir::{Location, Op, Operand, Procedure, ProcedureId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    /// To read or write cells at these offsets from it.
    Access(Range),
    /// As this argument of a direct call.
    Argument(ProcedureId, usize),
    Other,
}

pub fn for_each_use(
    procedure: &Procedure,
    ranges: &Ranges,
    mut visit: impl FnMut(Operand, Use, Location),
) {
    for block in procedure.blocks.values() {
        for instruction in &block.instructions {
            let mut visit = |operand, how| visit(operand, how, instruction.location);
            match instruction.op {
                Op::Read(place) | Op::Write(place, _) => {
                    Op::Read(place).for_each_operand(|operand| {
                        let offsets = ranges.offsets_from(place, operand);
                        visit(operand, offsets.map_or(Use::Other, Use::Access));
                    });
                    if let Op::Write(_, value) = instruction.op {
                        visit(value, Use::Other);
                    }
                }
                Op::Call { callee: Operand::Procedure(callee), ref arguments } => {
                    for (index, &argument) in arguments.iter().enumerate() {
                        visit(argument, Use::Argument(callee, index));
                    }
                }
                ref other => other.for_each_operand(|operand| visit(operand, Use::Other)),
            }
        }
        if let Some(operand) = block.terminator.operand() {
            visit(operand, Use::Other, block.location);
        }
    }
}
