//! Finds the procedures that a backtrace can describe without a record of each call.
//!
//! If a procedure never has two activations at once, one static cell can hold its line. If only
//! the program's own code calls it, and by name, the caller's line says when that cell counts.

use crate::ir::runtime::EntryKind;
use crate::ir::{ExternalId, Operand, ProcedureId};
use crate::middle::analysis::{CallGraph, Reach};
use crate::middle::merge::Program;
use rustc_hash::FxHashSet;

pub fn with_static_trace_slot(
    program: &Program,
    reach: &Reach,
    calls: &CallGraph,
    recursive: &FxHashSet<ProcedureId>,
) -> FxHashSet<ProcedureId> {
    if reach.entry(EntryKind::Interrupt).is_some() {
        return FxHashSet::default();
    }
    let module = &program.module;
    // The call graph does not show what runs during a call of C, or while a coroutine waits.
    let calls_back = |id: ExternalId| reach.may_run_during(module.externals[id].name());
    let may_suspend = |callee: Operand| match callee {
        Operand::Procedure(_) => false,
        Operand::External(id) => calls_back(id),
        _ => reach.external_values.iter().any(|&id| calls_back(id)),
    };
    let callees = |id: ProcedureId| module.procedures[id].calls().map(|(callee, _)| callee);
    let suspended =
        calls.leading_to(reach.live_procedures().filter(|&id| callees(id).any(may_suspend)));

    let (library, own): (Vec<_>, Vec<_>) =
        reach.live_procedures().partition(|&id| module.procedures[id].in_library);
    let called_by_library: FxHashSet<_> = library.into_iter().flat_map(callees).collect();
    let needs_no_frame = |id: &ProcedureId| {
        !(recursive.contains(id)
            || suspended.contains(*id)
            || reach.procedure_values.contains(id)
            || reach.public.contains(id)
            || called_by_library.contains(&Operand::Procedure(*id)))
    };
    own.into_iter().filter(needs_no_frame).collect()
}
