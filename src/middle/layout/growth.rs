//! Bounds how large inlining can make one function.
//!
//! LLVM inlines a procedure that has one caller whatever its size, so a large program could become
//! one function, which takes far more than proportional time to optimise.

use crate::ir::{Operand, ProcedureId};
use crate::middle::analysis::{CallGraph, Reach};
use crate::middle::merge::Program;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most cell IR instructions that inlining may put in one function: a few hundred lines' worth.
const LARGEST_FUNCTION: usize = 3000;
/// A procedure of at most this many instructions may always be inlined, which may even shrink its
/// caller.
const SMALL_PROCEDURE: usize = 100;

/// Returns the procedures that must not be inlined. It estimates each function's size from the
/// bottom up, assuming that every callee with one call is inlined.
pub fn no_inline(program: &Program, reach: &Reach, calls: &CallGraph) -> FxHashSet<ProcedureId> {
    let procedures = &program.module.procedures;
    let callees = |id: ProcedureId| {
        procedures[id].calls().filter_map(|(callee, _)| match callee {
            Operand::Procedure(callee) if !procedures[callee].in_library => Some(callee),
            _ => None,
        })
    };
    let mut call_counts = procedures.map(|_| 0);
    reach.live_procedures().flat_map(callees).for_each(|callee| call_counts[callee] += 1);
    let mut sizes = FxHashMap::default();
    let mut not_inlined = FxHashSet::default();
    for id in calls.callees_first().into_iter().flatten() {
        let mut size = procedures[id].instructions().count();
        for callee in callees(id).filter(|&callee| call_counts[callee] == 1) {
            let added = sizes.get(&callee).copied().unwrap_or(0);
            if added > SMALL_PROCEDURE && size + added > LARGEST_FUNCTION {
                not_inlined.insert(callee);
            } else {
                size += added;
            }
        }
        sizes.insert(id, size);
    }
    not_inlined
}
