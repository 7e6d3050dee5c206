//! Gives a procedure that takes the address of a parameter as many parameters as its longest call
//! has arguments, so that the address reaches them all.

use crate::ir::{Object, Operand, Procedure, Variable};
use crate::middle::analysis::Reach;
use crate::middle::merge::Program;
use rustc_hash::FxHashMap;

/// Tells whether it changed anything.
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
        let (procedure, wanted) = (&mut procedures[id], direct.max(indirect));
        if wanted > procedure.parameters.len() && addresses_a_parameter(procedure) {
            while procedure.parameters.len() < wanted {
                let surplus = procedure.new_temporary();
                procedure.parameters.push(surplus);
            }
            changed = true;
        }
    }
    changed
}

fn addresses_a_parameter(procedure: &Procedure) -> bool {
    let mut found = false;
    for block in procedure.blocks.values() {
        block.for_each_operand(|operand| {
            if let Operand::Address(Object::Variable(Variable::Local(local))) = operand {
                found |= procedure.parameters.contains(&local);
            }
        });
    }
    found
}
