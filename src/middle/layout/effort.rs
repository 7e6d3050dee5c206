//! How much optimisation each library procedure deserves. It is compiled anew with every program,
//! and for a small one, polishing code that runs once would be most of the build.

use crate::ir::runtime::{EntryKind, Helper};
use crate::ir::{Operand, ProcedureId, Terminator};
use crate::middle::analysis::{CallGraph, Reach};
use crate::middle::merge::Program;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

const CALLED_BY_COMPILED_CODE: [Helper; 4] =
    [Helper::ExportEnter, Helper::ExportLeave, Helper::CheckAddress, Helper::CheckRange];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    Full,
    /// Optimise it, but keep it small.
    Compact,
    /// The same, and never inline it.
    CompactAlone,
    /// It runs only at the start, at the end, or on a slow path's slow path.
    None,
}

pub fn assess(
    program: &Program,
    reach: &Reach,
    calls: &CallGraph,
) -> FxHashMap<ProcedureId, Effort> {
    let procedures = &program.module.procedures;
    let library = reach.live_procedures().filter(|&id| procedures[id].in_library);
    let final_acts = calls.never_returning(program, library.collect());
    let called_often = [EntryKind::Coroutine, EntryKind::Interrupt].map(|kind| reach.entry(kind));
    let support = CALLED_BY_COMPILED_CODE.map(|helper| program.helper(helper));

    let roots = (reach.live_procedures().filter(|&id| !procedures[id].in_library))
        .chain(reach.procedure_values.iter().copied())
        .chain(called_often.into_iter().chain(support).flatten());

    let mut efforts: FxHashMap<_, _> =
        reach.live_procedures().map(|id| (id, Effort::None)).collect();
    let mut pending: VecDeque<_> = roots.map(|id| (id, Effort::Full)).collect();
    while let Some((id, effort)) = pending.pop_front() {
        let Some(known) = efforts.get_mut(&id).filter(|known| effort < **known) else { continue };
        *known = effort;
        for (callee, _) in procedures[id].calls() {
            if let Operand::Procedure(callee) = callee
                && !final_acts.contains(&callee)
            {
                pending.push_back((
                    callee,
                    match (procedures[callee].is_cold, effort) {
                        (false, same) => same,
                        (true, Effort::Full) => Effort::Compact,
                        (true, _) => Effort::None,
                    },
                ));
            }
        }
    }
    // A copy of its loop at each call would be unrolled and vectorised again, for little gain.
    for (&id, effort) in &mut efforts {
        let counts =
            procedures[id].blocks.values().any(|b| matches!(b.terminator, Terminator::Step { .. }));
        if procedures[id].in_library && counts {
            *effort = Effort::CompactAlone.max(*effort);
        }
    }
    efforts
}
