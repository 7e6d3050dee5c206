//! Chooses procedures to inline where LLVM cannot see the gain.

use super::Effort;
use crate::ir::{External, Op, Operand, Primitive, Procedure, ProcedureId, Terminator};
use crate::middle::analysis::Reach;
use crate::middle::merge::Program;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most instructions in a procedure that is inlined for its switches, with those inside it.
const LARGEST_SWITCHER: usize = 400;
/// How many levels of calls above a switch are inlined.
const DEEPEST_SWITCH: usize = 4;
/// The most instructions in a procedure that is tested for at each indirect call.
const LARGEST_TINY: usize = 12;
/// With more tiny procedures than this, testing for each would cost more than it saved.
const MOST_TINY: usize = 3;

/// Returns the small procedures that lead straight to a switch between coroutines. The processor
/// predicts returns from a stack of its own, so it mispredicts every return that follows a switch.
pub fn around_switches(
    program: &Program,
    reach: &Reach,
    efforts: &FxHashMap<ProcedureId, Effort>,
) -> FxHashSet<ProcedureId> {
    let module = &program.module;
    let switch = External::Primitive(Primitive::SwitchStacks);
    let mut sizes: FxHashMap<ProcedureId, usize> = FxHashMap::default();
    if !reach.externals.iter().any(|&id| module.externals[id] == switch) {
        return FxHashSet::default();
    }
    for _ in 0..DEEPEST_SWITCH {
        let size_with_switches = |id: ProcedureId| {
            let procedure = &module.procedures[id];
            let inlined = procedure.calls().filter_map(|(callee, _)| match callee {
                Operand::External(callee) => (module.externals[callee] == switch).then_some(0),
                Operand::Procedure(callee) => sizes.get(&callee).copied(),
                _ => None,
            });
            let size = inlined.reduce(|sum, size| sum + size)? + procedure.instructions().count();
            let is_recursive =
                procedure.calls().any(|(callee, _)| callee == Operand::Procedure(id));
            let may_be_inlined = efforts[&id] == Effort::Full && !procedure.is_entry;
            (may_be_inlined && !is_recursive && size <= LARGEST_SWITCHER).then_some((id, size))
        };
        sizes = reach.live_procedures().filter_map(size_with_switches).collect();
    }
    sizes.into_keys().collect()
}

/// Returns the program's procedure values whose work costs less than a call: those that have few
/// instructions, and neither call nor loop. It returns none if there are many.
pub fn tiny_values(program: &Program, reach: &Reach) -> Vec<ProcedureId> {
    let is_tiny = |procedure: &Procedure| {
        let mut terminators = procedure.blocks.values().map(|block| &block.terminator);
        !procedure.in_library
            && procedure.instructions().count() <= LARGEST_TINY
            && !procedure.instructions().any(|it| matches!(it.op, Op::Call { .. }))
            && !terminators.any(|it| matches!(it, Terminator::Step { .. } | Terminator::Goto(_)))
    };
    let values = reach.procedure_values.iter().copied();
    let tiny: Vec<_> = values.filter(|&id| is_tiny(&program.module.procedures[id])).collect();
    if tiny.len() <= MOST_TINY { tiny } else { Vec::new() }
}
