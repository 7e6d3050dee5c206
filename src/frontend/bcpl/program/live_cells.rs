//! The library's variables that are more than cells: assigning to `cis` or `cos` selects a stream,
//! and reading `rootnode` brings its clock up to date.
//!
//! The program's accesses by name become calls, so the library's fast paths need never look at
//! these cells.

use crate::ir::{Op, Operand, Place, Variable};
use crate::middle::merge::Program;

/// The header's numbers for them.
const CIS: i32 = -40;
const COS: i32 = -39;
const ROOTNODE: i32 = -161;

pub fn call_accessors(program: &mut Program) {
    // A program may have a procedure of its own with such a name, as for a cosine.
    let accessor = |number, name| {
        let is_defined = program.module.initial_value(Variable::Global(number)).is_some();
        program.library_procedure(name).filter(|_| !is_defined).map(Operand::Procedure)
    };
    let (cis, cos) = (accessor(CIS, "assign.cis"), accessor(COS, "assign.cos"));
    let rootnode = accessor(ROOTNODE, "current.rootnode");
    let own = program.module.procedures.values_mut().filter(|procedure| !procedure.in_library);
    for instruction in own.flat_map(|procedure| procedure.instructions_mut()) {
        let (callee, argument) = match instruction.op {
            Op::Write(Place::Variable(Variable::Global(CIS)), stream) => (cis, Some(stream)),
            Op::Write(Place::Variable(Variable::Global(COS)), stream) => (cos, Some(stream)),
            Op::Read(Place::Variable(Variable::Global(ROOTNODE))) => (rootnode, None),
            _ => continue,
        };
        if let Some(callee) = callee {
            instruction.op = Op::Call { callee, arguments: argument.into_iter().collect() };
        }
    }
}
