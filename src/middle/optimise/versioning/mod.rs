//! Takes row pointers and exposed variables out of a loop whose stores might change them.
//!
//! In `FOR j = ... DO c!i!j := ...`, the store could hit `c!i`, so that must be read each time
//! round, and nothing vectorises. If every store's cells follow from the counter's range, a test
//! before the loop can show that they miss the cells in question. A copy of the loop then reads
//! those once; the original remains for when the test fails.
//!
//! Whatever the loop calls assigns nothing, so only its own stores can change anything. The early
//! reads cannot fault needlessly: each is of a variable, or one that the first time round is sure to
//! make at the same address.
//!
//! Under `--checks`, the same test has the library vet whole stretches, and the copy need not check
//! each access to them. A loop that would fail a check runs the original, which says where.

mod plan;
mod rewrite;
mod study;

use super::Layout;
use super::remarks::Remarks;
use crate::ir::{Op, Operand, Place, ProcedureId, Variable};
use crate::middle::analysis::{CallGraph, Reach, counted_loops};
use crate::middle::merge::{Program, names};
use rewrite::Rewrite;
use study::Surroundings;

pub fn run(
    program: &mut Program,
    reach: &Reach,
    layout: &mut Layout,
    calls: &CallGraph,
    checks: bool,
    remarks: &mut Remarks,
) {
    let writes = |&id: &ProcedureId| {
        let mut ops =
            program.module.procedures[id].instructions().map(|instruction| &instruction.op);
        ops.any(|op| match *op {
            Op::Write(Place::Variable(local @ Variable::Local(_)), _) => {
                layout.is_in_store(id, local)
            }
            Op::Call { callee, .. } => !matches!(callee, Operand::Procedure(_)),
            _ => matches!(op, Op::Write(..)),
        })
    };
    let writers = calls.leading_to(reach.live_procedures().filter(writes));
    let vet = program.library_procedure(names::CHECK_STRETCH).filter(|_| checks);
    let characters = i64::from(program.cell.characters_per_cell());
    for id in reach.live_procedures() {
        let vet = vet.filter(|_| super::checks::covers(program, id));
        let procedure = &mut program.module.procedures[id];
        for found in counted_loops(procedure, reach.labels_of(id)) {
            let surroundings =
                Surroundings { procedure, id, layout, writers: &writers, vets: vet.is_some() };
            if let Some(plan) = study::plan(&found, surroundings) {
                let message = "this loop has a faster version, chosen by a test of its addresses";
                remarks.add(procedure.blocks[found.latch].location, message);
                let vetted =
                    Rewrite { procedure, found: &found, plan: &plan, characters, vet }.apply();
                layout.proved_in_bounds.extend(vetted.into_iter().map(|access| (id, access)));
            }
        }
    }
}
