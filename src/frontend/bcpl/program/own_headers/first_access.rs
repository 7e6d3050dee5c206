//! Whether a program always assigns to a global before it reads it.
//!
//! The search follows control from START, and stops each path at the first assignment.

use super::usage::{Callee, Usages, reads};
use crate::frontend::bcpl::sema::START;
use crate::ir::{BlockId, Module, Op, Operand, Place, ProcedureId, Terminator, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

/// The library's routines that go on elsewhere than after the call, or run a procedure.
const TRANSFERS: [&str; 6] = ["longjump", "aptovec", "callco", "resumeco", "initco", "cowait"];

/// A procedure, with its section.
type Home = (usize, ProcedureId);
/// A block, and the number of an instruction in it.
type Point = (Home, BlockId, usize);

/// Gives false wherever it cannot tell, as at a call of an unknown procedure.
pub fn is_assigned_first(sections: &[Module], usages: &Usages, number: i32) -> bool {
    let Callee::Own(section, start) =
        usages.callee(0, ProcedureId::default(), Variable::Global(START))
    else {
        return false;
    };
    let global = Place::Variable(Variable::Global(number));
    let mut pending: Vec<Point> = vec![((section, start), BlockId::ENTRY, 0)];
    let mut seen = FxHashSet::default();
    // The procedures that may return without assigning, and the points that wait to learn that.
    let mut returning = FxHashSet::default();
    let mut waiting: FxHashMap<Home, Vec<Point>> = FxHashMap::default();
    let mut reads_of = FxHashMap::default();
    'paths: while let Some(point @ (home @ (section, id), block_id, first)) = pending.pop() {
        if !seen.insert(point) {
            continue;
        }
        let procedure = &sections[section].procedures[id];
        let reads = reads_of.entry(home).or_insert_with(|| reads(procedure));
        let target = |callee: Operand| {
            reads.get(&callee).map_or(Callee::Unknown, |&read| usages.callee(section, id, read))
        };
        let block = &procedure.blocks[block_id];
        for (index, instruction) in block.instructions.iter().enumerate().skip(first) {
            match instruction.op {
                Op::Write(place, _) if place == global => continue 'paths,
                Op::Read(place) if place == global => return false,
                Op::Call { callee, .. } => match target(callee) {
                    Callee::Own(section, id) if !returning.contains(&(section, id)) => {
                        waiting.entry((section, id)).or_default().push((home, block_id, index + 1));
                        pending.push(((section, id), BlockId::ENTRY, 0));
                        continue 'paths;
                    }
                    Callee::Own(..) => {}
                    Callee::Library(routine) if !transfers(&sections[section], routine) => {}
                    Callee::Library(_) | Callee::Unknown => return false,
                },
                _ => {}
            }
        }
        match block.terminator {
            Terminator::Return(_) => {
                returning.insert(home);
                pending.extend(waiting.remove(&home).into_iter().flatten());
            }
            Terminator::Goto(_) => pending.extend(procedure.blocks.ids().map(|it| (home, it, 0))),
            ref other => pending.extend(other.successors().into_iter().map(|it| (home, it, 0))),
        }
    }
    true
}

fn transfers(section: &Module, routine: i32) -> bool {
    TRANSFERS.iter().any(|name| section.globals[&routine].name.eq_ignore_ascii_case(name))
}
