//! Gives a modern program's globals the first values that they have under Cintsys.
//!
//! The language leaves those values open. Cintsys puts a marker in each, and some programs test a
//! global before they set it, and work only because the marker is not 0. A global that is updated
//! from its own value keeps 0, which is all that its author can have meant, and so does one that
//! is never assigned.

use crate::analysis::Reach;
use crate::ir::{Op, Place, Variable};
use crate::link::Program;
use rustc_hash::{FxHashMap, FxHashSet};

/// The header's `globword`, to which the global's number is added.
const MARKER: i32 = 0x8F8F_0000_u32.cast_signed();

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
