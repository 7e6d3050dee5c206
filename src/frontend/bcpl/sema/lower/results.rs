//! What a routine yields, though the language does not say.
//!
//! Other compilers leave the result of a routine's last call where the caller looks for one, and
//! programs rely on that.

use crate::ir::{BlockId, Op, Operand, Procedure, Table, Terminator};

/// Makes a routine return the result of each call after which it does nothing but return.
pub fn pass_on_last_call(routine: &mut Procedure) {
    let ends = blocks_that_end(routine);
    for (id, block) in routine.blocks.iter_mut() {
        let last = block.instructions.last().filter(|last| matches!(last.op, Op::Call { .. }));
        if let Some(call) = last.filter(|_| ends[id]) {
            block.terminator = Terminator::Return(Operand::Value(call.result));
        }
    }
}

/// For each block, whether its terminator returns, at once or by way of empty blocks.
fn blocks_that_end(routine: &Procedure) -> Table<BlockId, bool> {
    let mut jumps_to = routine.blocks.map(|_| Vec::new());
    let mut pending = Vec::new();
    for (id, block) in routine.blocks.iter() {
        match block.terminator {
            Terminator::Jump(target) => jumps_to[target].push(id),
            Terminator::Return(_) => pending.push(id),
            _ => {}
        }
    }
    let mut ends = routine.blocks.map(|_| false);
    while let Some(id) = pending.pop() {
        ends[id] = true;
        if routine.blocks[id].instructions.is_empty() {
            pending.append(&mut jumps_to[id]);
        }
    }
    ends
}
