//! Where the language leaves a value open, gives a modern program the one that it has under
//! Cintsys, since some programs depend on that without knowing it.

use crate::ir::{Op, Operand, Place, Variable};
use crate::middle::analysis::Reach;
use crate::middle::merge::Program;
use rustc_hash::{FxHashMap, FxHashSet};

/// The header's `globword`, to which the global's number is added.
const MARKER: i32 = 0x8F8F_0000_u32.cast_signed();

/// Cintsys puts a marker in each global, and a program that tests one before it sets it finds that
/// it is not 0. A global that is updated from its own value keeps 0, which is all that its author
/// can have meant, and so does one that is never assigned.
pub fn first_values(program: &Program, reach: &Reach) -> FxHashMap<Variable, i64> {
    let module = &program.module;
    let mut updated = FxHashSet::default();
    for block in reach.live_procedures().flat_map(|id| module.procedures[id].blocks.values()) {
        let mut read = FxHashSet::default();
        for instruction in &block.instructions {
            match instruction.op {
                Op::Read(Place::Variable(global @ Variable::Global(_))) => _ = read.insert(global),
                Op::Write(Place::Variable(global), _) if read.contains(&global) => {
                    _ = updated.insert(global)
                }
                _ => {}
            }
        }
    }
    let own = module
        .globals
        .iter()
        .filter(|(_, global)| !global.built_in && global.definitions.is_empty());
    own.map(|(&number, _)| (Variable::Global(number), i64::from(MARKER) + i64::from(number)))
        .filter(|(global, _)| reach.written.contains(global) && !updated.contains(global))
        .collect()
}

/// Under Cintsys, an argument that a call leaves out is usually the one that the call before it
/// passed in that position. Library routines still get 0. Tells whether it changed anything.
pub fn pass_leftover_arguments(program: &mut Program, reach: &Reach) -> bool {
    if !program.module.flags.contains("modern") {
        return false;
    }
    let procedures = &mut program.module.procedures;
    let own_parameters =
        procedures.map(|callee| if callee.in_library { 0 } else { callee.parameters.len() });
    let mut changed = false;
    for id in reach.live_procedures() {
        for block in procedures[id].blocks.values_mut() {
            let mut previous: &[Operand] = &[];
            for instruction in &mut block.instructions {
                let Op::Call { callee, arguments } = &mut instruction.op else { continue };
                if let Operand::Procedure(callee) = *callee {
                    let given = arguments.len();
                    // An address would expose its variable, for the sake of a value that is seldom used.
                    let is_plain = |leftover: &&Operand| {
                        matches!(leftover, Operand::Number(_) | Operand::Value(_))
                    };
                    arguments.extend(
                        previous
                            .iter()
                            .take(own_parameters[callee])
                            .skip(given)
                            .take_while(is_plain),
                    );
                    changed |= arguments.len() > given;
                }
                previous = arguments;
            }
        }
    }
    changed
}
