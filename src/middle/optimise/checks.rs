//! For `--checks`: has the library check the address before each access that the program makes,
//! or that a library routine makes for it.

use super::Layout;
use crate::base::cell::BinaryOp;
use crate::ir::runtime::Helper;
use crate::ir::{Op, Operand, Place};
use crate::middle::analysis::Reach;
use crate::middle::merge::Program;

/// Inserts a call of the library's address check before each access that needs one.
pub fn run(program: &mut Program, reach: &Reach, layout: &Layout) {
    let check = program.helper(Helper::CheckAddress).expect("the library has checks");
    let characters_per_cell = i64::from(program.cell.characters_per_cell());
    for id in reach.live_procedures() {
        if !program.module.procedures[id].is_checked {
            continue;
        }
        program.module.procedures[id].expand_instructions(|procedure, access, out| {
            if layout.proved_in_bounds.contains(&(id, access.result)) {
                return out.push(access);
            }
            let mut emit = |op| {
                let instruction = procedure.new_instruction(op, access.location, access.scope);
                let result = Operand::Value(instruction.result);
                out.push(instruction);
                result
            };
            let mut has_named_base = false;
            if let Some(place) = access.op.place() {
                Op::Read(place).for_each_operand(|operand| {
                    has_named_base |= matches!(operand, Operand::Address(_))
                });
            }
            // An object that the program names is not in the heap, and may have no address at all.
            let cell = match access.op.place().filter(|_| !has_named_base) {
                Some(Place::Cell { base, offset }) => Some((base, offset)),
                Some(Place::Byte { base, index }) => {
                    // Round the index down first, because division rounds a negative one up.
                    let aligned = emit(Op::Binary(
                        BinaryOp::And,
                        index,
                        Operand::Number(-characters_per_cell),
                    ));
                    Some((
                        base,
                        emit(Op::Binary(
                            BinaryOp::Divide,
                            aligned,
                            Operand::Number(characters_per_cell),
                        )),
                    ))
                }
                Some(Place::Variable(_)) | None => None,
            };
            if let Some((base, offset)) = cell {
                let arguments = vec![emit(Op::Binary(BinaryOp::Add, base, offset))];
                emit(Op::Call { callee: Operand::Procedure(check), arguments });
            }
            out.push(access);
        });
    }
}
