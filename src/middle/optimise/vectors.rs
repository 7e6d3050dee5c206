//! Gives an interrupt a vector of its own, if it can only ever have one handler.
//!
//! The library's general entry looks the handler up, moves to another stack in the store, and saves
//! every cell that any handler might disturb. If each call that sets a handler names its interrupt
//! by a constant, the handlers of each are known. One that is alone gets an entry that calls it
//! directly, and saves only those of the general entry's cells that it can write.

use crate::ir::runtime::{EntryKind, Helper};
use crate::ir::{
    Object, Op, Operand, Place, Procedure, ProcedureBuilder, ProcedureId, Value, Variable,
};
use crate::middle::analysis::{CallGraph, Facts, Owned};
use crate::middle::merge::Program;
use crate::target::Board;
use std::collections::{BTreeMap, BTreeSet};

/// One call that sets or removes a handler.
struct Setting {
    caller: ProcedureId,
    result: Value,
    handler: Operand,
}

/// Adds the entries to `program.vectors`. Returns whether anything changed.
pub fn run(program: &mut Program, facts: &Facts, board: &Board) -> bool {
    // A library's vectors belong to the C program that links it.
    let Some(settings) = settings(program, facts).filter(|_| program.starts()) else {
        return false;
    };
    let calls = CallGraph::of(program, &facts.reach);
    for (number, settings) in settings {
        let Ok(number) = u32::try_from(number) else { continue };
        let Some(handler) = sole_handler(&settings, board.can_disable(number)) else { continue };
        let code = code_of(program, &calls, handler);
        if !board.has_own_vector(number) || needs_general_entry(program, facts, &code) {
            continue;
        }
        let entry = entry(program, number, handler, &disturbed_cells(program, facts, &code));
        let entry = program.module.procedures.push(entry);
        program.vectors.push((number, entry));
        // The old handler is the result of a call, and only the library's table remembers it.
        if !settings.iter().any(|setting| uses_result(program, setting)) {
            settings.iter().for_each(|setting| only_switch(program, setting));
        }
    }
    !program.vectors.is_empty()
}

/// The calls for each interrupt, or `None` if some call's interrupt is not known.
fn settings(program: &Program, facts: &Facts) -> Option<BTreeMap<i64, Vec<Setting>>> {
    let set = program.helper(Helper::SetHandler)?;
    if facts.reach.procedure_values.contains(&set) || !facts.reach.procedures.contains_key(&set) {
        return None;
    }
    let mut settings: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for caller in facts.reach.live_procedures() {
        for instruction in program.module.procedures[caller].instructions() {
            if let Op::Call { callee, arguments } = &instruction.op
                && *callee == Operand::Procedure(set)
            {
                let handler = arguments.get(1).copied().unwrap_or(Operand::ZERO);
                let setting = Setting { caller, result: instruction.result, handler };
                settings.entry(arguments.first()?.number()?).or_default().push(setting);
            }
        }
    }
    Some(settings)
}

/// The one procedure or C function that the calls set. Removing it needs no table, so long as the
/// processor can then shut the interrupt out.
fn sole_handler(settings: &[Setting], can_disable: bool) -> Option<Operand> {
    let handlers = settings.iter().map(|setting| setting.handler);
    let mut handlers = handlers.filter(|&handler| handler != Operand::ZERO || !can_disable);
    let first =
        handlers.next().filter(|it| matches!(it, Operand::Procedure(_) | Operand::External(_)))?;
    handlers.all(|other| other == first).then_some(first)
}

/// The procedures that a handler may run. Through C, it may reach any export.
fn code_of(program: &Program, calls: &CallGraph, handler: Operand) -> BTreeSet<ProcedureId> {
    let mut code = match handler {
        Operand::Procedure(id) => calls.reached_from(id).sorted(),
        _ => BTreeSet::new(),
    };
    let calls_c = |id: &ProcedureId| {
        let procedure = &program.module.procedures[*id];
        !procedure.in_library && procedure.calls().any(|it| !matches!(it.0, Operand::Procedure(_)))
    };
    if code.is_empty() || code.iter().any(calls_c) {
        code.extend(
            program.exports.iter().flat_map(|it| calls.reached_from(it.procedure).sorted()),
        );
    }
    code
}

/// Whether the code must be kept from the program's levels, or off a coroutine's small stack.
fn needs_general_entry(program: &Program, facts: &Facts, code: &BTreeSet<ProcedureId>) -> bool {
    let runs = |helper| program.helper(helper).is_some_and(|id| code.contains(&id));
    let has_frame = |id: &ProcedureId| {
        let mut found = false;
        for block in program.module.procedures[*id].blocks.values() {
            block.for_each_operand(|operand| {
                let Operand::Address(object) = operand else { return };
                found |= matches!(object, Object::Vector(_) | Object::Variable(Variable::Local(_)));
            });
        }
        found
    };
    runs(Helper::Level)
        || runs(Helper::LongJump)
        || facts.reach.entry(EntryKind::Coroutine).is_some() && code.iter().any(has_frame)
}

/// The statics and globals that a procedure assigns by name.
fn assigned(procedure: &Procedure) -> impl Iterator<Item = Variable> {
    procedure.instructions().filter_map(|instruction| match instruction.op {
        Op::Write(Place::Variable(cell @ (Variable::Static(_) | Variable::Global(_))), _) => {
            Some(cell)
        }
        _ => None,
    })
}

/// Those of the cells that the general entry restores which this code may write.
fn disturbed_cells(
    program: &Program,
    facts: &Facts,
    code: &BTreeSet<ProcedureId>,
) -> Vec<Variable> {
    let procedures = &program.module.procedures;
    let general = program.helper(Helper::Interrupt).expect("the library can set a handler");
    let written: BTreeSet<_> = code.iter().flat_map(|&id| assigned(&procedures[id])).collect();
    let restored: BTreeSet<_> = assigned(&procedures[general]).collect();
    let may_write =
        |cell: &Variable| written.contains(cell) || facts.exposure.is_aliased(Owned::shared(*cell));
    restored.into_iter().filter(may_write).collect()
}

/// Makes the procedure that calls the handler, and then restores these cells.
fn entry(program: &Program, number: u32, handler: Operand, saved: &[Variable]) -> Procedure {
    let general = program.helper(Helper::Interrupt).expect("the library can set a handler");
    let location = program.module.procedures[general].location;
    let mut builder = ProcedureBuilder::new(&format!("interrupt.{number}"), location, program.cell);
    let values: Vec<_> = saved.iter().map(|&cell| builder.read(Place::Variable(cell))).collect();
    builder.call(handler, vec![Operand::Number(number.into())]);
    for (&cell, value) in saved.iter().zip(values) {
        builder.write(Place::Variable(cell), value);
    }
    Procedure { in_library: true, ..builder.finish() }
}

fn uses_result(program: &Program, setting: &Setting) -> bool {
    let mut is_used = false;
    for block in program.module.procedures[setting.caller].blocks.values() {
        block.for_each_operand(|operand| is_used |= operand == Operand::Value(setting.result));
    }
    is_used
}

/// Makes the call only enable or disable its interrupt.
fn only_switch(program: &mut Program, setting: &Setting) {
    let switch = program.helper(Helper::SwitchInterrupt).expect("the library can set a handler");
    for instruction in program.module.procedures[setting.caller].instructions_mut() {
        if let Op::Call { callee, arguments } = &mut instruction.op
            && instruction.result == setting.result
        {
            *callee = Operand::Procedure(switch);
            *arguments =
                vec![arguments[0], Operand::Number((setting.handler != Operand::ZERO).into())];
        }
    }
}
