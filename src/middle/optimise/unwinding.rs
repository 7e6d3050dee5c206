//! Implements a non-local jump as a series of ordinary returns. It then needs no help from the
//! machine, and locals keep their latest values.
//!
//! The library's routine records the target, which sets a flag, and returns. After each call that
//! may lead to that routine, the back end tests the flag and, if it is set, goes to the caller's
//! *handler*, a block that this pass adds. A handler returns at once, unless its activation is the
//! target; then it goes to the label.
//!
//! A *level* is an activation that a jump can land in: that of a procedure with label values.

use crate::base::cell::{BinaryOp, Relation};
use crate::ir::runtime::{Helper, HelperCell};
use crate::ir::{BlockId, Object, Op, Operand, Place, Procedure, ScopeId, Terminator, Vector};
use crate::middle::analysis::{CallGraph, Reach};
use crate::middle::layout::Unwinding;
use crate::middle::merge::Program;
use rustc_hash::FxHashMap;

/// The size of the library's record of a level.
const RECORD_CELLS: u64 = 2;

/// The library's procedures and cells that the added code uses.
struct Support {
    enter: Operand,
    leave: Operand,
    record: Place,
    label: Place,
    stack_top: Place,
}

/// Adds a handler to each procedure that a jump may pass through or land in. Returns `None` for a
/// program that makes no such jumps.
pub fn run(program: &mut Program, reach: &Reach, calls: &CallGraph) -> Option<Unwinding> {
    let live = |helper| program.helper(helper).filter(|id| reach.procedures.contains_key(id));
    let flag = program.helper_cell(HelperCell::JumpRecord);
    let support = Support {
        enter: Operand::Procedure(live(Helper::LevelEnter)?),
        leave: Operand::Procedure(live(Helper::LevelLeave)?),
        record: Place::Variable(flag),
        label: Place::Variable(program.helper_cell(HelperCell::JumpLabel)),
        stack_top: Place::Variable(program.helper_cell(HelperCell::StackTop)),
    };
    let may_jump = calls.leading_to(live(Helper::Unwind));
    let mut handlers = FxHashMap::default();
    for id in reach.live_procedures() {
        let procedure = &mut program.module.procedures[id];
        let is_level = !reach.labels_of(id).is_empty();
        if is_level || may_jump.contains(id) {
            let pass_on = add_block(procedure, "unwind", Terminator::Return(Operand::ZERO));
            handlers.insert(
                id,
                if is_level { make_level(procedure, pass_on, &support) } else { pass_on },
            );
        }
    }
    Some(Unwinding { flag, may_jump, handlers })
}

fn add_block(procedure: &mut Procedure, name: &str, terminator: Terminator) -> BlockId {
    let mut block = procedure.blocks[BlockId::ENTRY].sibling(name, terminator);
    (block.location, block.scope) = (procedure.location, ScopeId::OUTERMOST);
    procedure.blocks.push(block)
}

/// Makes a procedure register each activation with the library. Returns a handler that lands the
/// jumps meant for that activation, and goes to `pass_on` for any other.
fn make_level(procedure: &mut Procedure, pass_on: BlockId, support: &Support) -> BlockId {
    let vector =
        Vector { name: "level".to_owned(), cells: RECORD_CELLS, scope: ScopeId::OUTERMOST };
    let record = Operand::Address(Object::Vector(procedure.vectors.push(vector)));
    let call = |callee| Op::Call { callee, arguments: vec![record] };
    for block in procedure.blocks.ids() {
        if let Terminator::Return(_) = procedure.blocks[block].terminator {
            procedure.append(block, call(support.leave));
        }
    }

    // A library routine that extends the stack does not shrink it when a jump passes through. So
    // the top of the stack is saved on entry, and restored on landing.
    let own_top = Place::local(procedure.new_temporary());
    let body = std::mem::take(&mut procedure.blocks[BlockId::ENTRY].instructions);
    procedure.append(BlockId::ENTRY, call(support.enter));
    let top = procedure.append(BlockId::ENTRY, Op::Read(support.stack_top));
    procedure.append(BlockId::ENTRY, Op::Write(own_top, top));
    let entry = &mut procedure.blocks[BlockId::ENTRY].instructions;
    entry.iter_mut().for_each(|instruction| instruction.location = procedure.location);
    entry.extend(body);

    let land = add_block(procedure, "land", Terminator::Finish);
    let top = procedure.append(land, Op::Read(own_top));
    procedure.append(land, Op::Write(support.stack_top, top));
    procedure.append(land, Op::Write(support.record, Operand::ZERO));
    let label = procedure.append(land, Op::Read(support.label));
    procedure.blocks[land].terminator = Terminator::Goto(label);

    let handler = add_block(procedure, "jumped", Terminator::Finish);
    let wanted = procedure.append(handler, Op::Read(support.record));
    let condition =
        procedure.append(handler, Op::Binary(BinaryOp::Compare(Relation::Equal), wanted, record));
    procedure.blocks[handler].terminator =
        Terminator::Branch { condition, then: land, otherwise: pass_on };
    handler
}
