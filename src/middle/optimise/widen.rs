//! Gives a procedure that takes the address of a parameter as many parameters as its longest call
//! has arguments, so that the address reaches them all.

use crate::ir::{External, Op, Operand, Primitive};
use crate::middle::analysis::Reach;
use crate::middle::merge::Program;
use rustc_hash::FxHashMap;

/// Adds the parameters, and answers the library's questions about their number.
/// Returns whether anything changed.
pub fn run(program: &mut Program, reach: &Reach) -> bool {
    let procedures = &mut program.module.procedures;
    let mut longest_direct = FxHashMap::default();
    let mut longest_indirect = 0;
    for (callee, arguments) in reach.live_procedures().flat_map(|id| procedures[id].calls()) {
        let longest = match callee {
            Operand::Procedure(id) => longest_direct.entry(id).or_insert(0),
            Operand::External(_) => continue,
            _ => &mut longest_indirect,
        };
        *longest = arguments.len().max(*longest);
    }
    let mut changed = false;
    for id in reach.live_procedures() {
        let direct = longest_direct.get(&id).copied().unwrap_or(0);
        let indirect = if reach.procedure_values.contains(&id) { longest_indirect } else { 0 };
        changed |= procedures[id].make_room_for_arguments(direct.max(indirect));
    }
    let question = External::Primitive(Primitive::Parameters);
    for (question, _) in program.module.externals.iter().filter(|it| *it.1 == question) {
        for id in reach.live_procedures() {
            let count = Operand::Number(procedures[id].parameters.len() as i64);
            procedures[id].replace_instructions(|op| {
                let asks =
                    matches!(*op, Op::Call { callee, .. } if callee == Operand::External(question));
                changed |= asks;
                asks.then_some(count)
            });
        }
    }
    changed
}
