//! Reports calls of globals that nothing can ever set.

use super::codes::{UNAVAILABLE_ROUTINE, UNSET_GLOBAL};
use super::own_headers::declared_number;
use crate::base::diagnostic::Diagnostic;
use crate::frontend::bcpl::sema::{START, absent_feature};
use crate::ir::{Location, Op, Operand, ProcedureId, Variable};
use crate::middle::analysis::Facts;
use crate::middle::merge::{Kind, Program};
use rustc_hash::FxHashSet;

/// Gives a warning for each such global of the program's, and an error for each of the library's.
///
/// A routine such as `sys` may be able to do what the target cannot, so the library's calls count
/// only in a copy that was made for the very operation.
pub fn report(program: &Program, facts: &Facts, target: &str) -> Vec<Diagnostic> {
    let module = &program.module;

    let mut reported = FxHashSet::default();
    let mut diagnostics = Vec::new();
    let counts = |&id: &ProcedureId| {
        !module.procedures[id].in_library || module.procedures[id].is_specialised
    };
    for id in facts.reach.live_procedures().filter(counts) {
        for block in module.procedures[id].blocks.values() {
            for (index, instruction) in block.instructions.iter().enumerate() {
                let Op::Call { callee, .. } = instruction.op else { continue };
                let Some(Variable::Global(number)) = block.source_of(callee, index) else {
                    continue;
                };
                if !facts.is_unset(program, Variable::Global(number)) || !reported.insert(number) {
                    continue;
                }
                let global = &module.globals[&number];
                let place = program.position(blame(program, facts, id, instruction.location));
                let feature = absent_feature(&global.name);
                if global.built_in && number != START {
                    let mut message = format!("`{}` is not available on {target}", global.name);
                    message.extend(feature.map(|feature| format!(": it belongs to {feature}")));
                    diagnostics.push(
                        Diagnostic::new(&UNAVAILABLE_ROUTINE, message)
                            .at(place, "needed here")
                            .help("`bcpl explain unavailable-routine` says what each target lacks"),
                    );
                } else if program.kind != Kind::Open {
                    let number = declared_number(number).unwrap_or(number);
                    let message =
                        format!("global {number}, `{}`, is called but never set", global.name);
                    let advice = match feature {
                        Some(feature) => format!("this name belongs to {feature}, absent here"),
                        None => "is the section that defines it among the inputs?".to_owned(),
                    };
                    diagnostics.push(
                        Diagnostic::new(&UNSET_GLOBAL, message)
                            .at(place, "this call would fault")
                            .related(program.position(global.location), "declared here")
                            .help(advice),
                    );
                }
            }
        }
    }
    diagnostics
}

/// A call in the program's own code that leads to this place.
fn blame(program: &Program, facts: &Facts, procedure: ProcedureId, location: Location) -> Location {
    let procedures = &program.module.procedures;
    let mut chain = vec![(procedure, location)];
    let mut index = 0;
    while let Some(&(wanted, location)) = chain.get(index) {
        if !procedures[wanted].in_library {
            return location;
        }
        for caller in facts.reach.live_procedures() {
            let call = procedures[caller].instructions().find(|instruction| {
                matches!(instruction.op, Op::Call { callee, .. } if callee == Operand::Procedure(wanted))
            });
            if let Some(call) = call.filter(|_| chain.iter().all(|link| link.0 != caller)) {
                chain.push((caller, call.location));
            }
        }
        index += 1;
    }
    location
}
