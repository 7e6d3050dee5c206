//! Keeps the optimiser from making a recursion need much more of the processor's stack.
//!
//! A function's native frame is as large at every depth as its neediest path. So cells that only
//! the last call needs must not move into the frame of a recursive procedure.

use super::Frame;
use crate::ir::{Op, Operand, Procedure, ProcedureId, ScopeId, VectorId};
use crate::middle::analysis::{CallGraph, Reach};
use crate::middle::merge::Program;
use rustc_hash::{FxHashMap, FxHashSet};

/// So few cells cost no more than the registers that a call saves.
const NEGLIGIBLE_CELLS: u64 = 6;

/// Whether a vector of a recursive procedure may move from the store to its native frame. It may if
/// it is small, or if it exists during every call that can recur.
pub fn may_leave_store(
    procedure: &Procedure,
    vector: VectorId,
    recursive: &FxHashSet<ProcedureId>,
) -> bool {
    let vector = &procedure.vectors[vector];
    let sees_vector = |scope: ScopeId| {
        let mut outwards = std::iter::successors(Some(scope), |&it| procedure.scopes[it].parent);
        outwards.any(|scope| scope == vector.scope)
    };
    vector.cells <= NEGLIGIBLE_CELLS
        || procedure.instructions().all(|instruction| match instruction.op {
            Op::Call { callee: Operand::Procedure(id), .. } if !recursive.contains(&id) => true,
            Op::Call { callee: Operand::External(_), .. } => true,
            Op::Call { .. } => sees_vector(instruction.scope),
            _ => true,
        })
}

/// Returns the procedures with vectors in their native frames that a recursive one may call. They
/// must not be inlined.
pub fn too_large_to_inline(
    program: &Program,
    reach: &Reach,
    calls: &CallGraph,
    recursive: &FxHashSet<ProcedureId>,
    frames: &FxHashMap<ProcedureId, Frame>,
) -> Vec<ProcedureId> {
    let under_recursion = calls.reached_from_any(recursive.iter().copied());
    let is_large = |id: ProcedureId| {
        frames[&id].private_vector_cells(&program.module.procedures[id]) > NEGLIGIBLE_CELLS
    };
    reach.live_procedures().filter(|&id| under_recursion.contains(id) && is_large(id)).collect()
}
