//! Warns of a procedure that another system would have called, but that nothing calls here.

use super::codes::IDLE_HOOK;
use crate::base::diagnostic::Diagnostic;
use crate::ir::{Location, Object, Op, Operand, Place, Procedure, StaticKind, Variable};
use crate::middle::merge::Program;
use rustc_hash::{FxHashMap, FxHashSet};

/// The procedures that a system calls if the program has them, each with that system.
const SYSTEM_HOOKS: [(&str, &str); 3] =
    [("clihook", "Cintsys"), ("tidyup", "TRIPOS"), ("userpostmortem", "the IBM 370 library")];

/// The routines that Cintsys's library calls through their globals, and this one does not.
const LIBRARY_HOOKS: &str = "binrdch binwrch sardch sawrch errwrch deplete codewrch writet writeu \
                             writez writebin writeflt writee getvec freevec abort";

/// Finds the hooks that the program defines or assigns, and makes no other use of.
pub fn report(program: &Program) -> Vec<Diagnostic> {
    let module = &program.module;
    let globals = module.globals.iter().map(|(&number, global)| {
        let is_own =
            |value| matches!(value, Operand::Procedure(id) if !module.procedures[id].in_library);
        let definition = global.definitions.last().filter(|it| is_own(it.value));
        (Variable::Global(number), &global.name, definition.map(|it| it.location))
    });
    let statics = module
        .statics
        .iter()
        .filter(|(id, cell)| cell.kind == StaticKind::Name && !program.is_library_static(*id));
    let statics = statics.map(|(id, it)| (Variable::Static(id), &it.name, Some(it.location)));
    let hooks: Vec<_> = globals
        .chain(statics)
        .filter_map(|(cell, name, defined)| Some((cell, name, defined, caller_of(name, cell)?)))
        .collect();

    let own = module.procedures.values().filter(|procedure| !procedure.in_library);
    let (used, assigned) = uses(own);
    let idle = hooks.into_iter().filter(|(cell, ..)| !used.contains(cell));
    idle.filter_map(|(cell, name, defined, system)| {
        let place = program.position(defined.or(assigned.get(&cell).copied())?);
        let message = format!("`{name}` is never called here, though {system} would call it");
        let advice = "call it from the program itself, or remove it";
        Some(Diagnostic::new(&IDLE_HOOK, message).at(place, "").help(advice))
    })
    .collect()
}

/// The system that would call a procedure of this name.
fn caller_of(name: &str, cell: Variable) -> Option<&'static str> {
    let is_it = |hook: &str| hook.eq_ignore_ascii_case(name);
    let replaces_routine =
        matches!(cell, Variable::Global(_)) && LIBRARY_HOOKS.split(' ').any(is_it);
    let system = SYSTEM_HOOKS.iter().find(|hook| is_it(hook.0)).map(|hook| hook.1);
    system.or(replaces_routine.then_some("Cintsys's library"))
}

/// The statics and globals that are read or have their address taken, and where each is first
/// assigned.
fn uses<'a>(
    procedures: impl Iterator<Item = &'a Procedure>,
) -> (FxHashSet<Variable>, FxHashMap<Variable, Location>) {
    let (mut used, mut assigned) = (FxHashSet::default(), FxHashMap::default());
    for block in procedures.flat_map(|procedure| procedure.blocks.values()) {
        for instruction in &block.instructions {
            match instruction.op {
                Op::Read(Place::Variable(cell)) => _ = used.insert(cell),
                Op::Write(Place::Variable(cell), _) => {
                    assigned.entry(cell).or_insert(instruction.location);
                }
                _ => {}
            }
        }
        block.for_each_operand(|operand| {
            if let Operand::Address(Object::Variable(cell)) = operand {
                used.insert(cell);
            }
        });
    }
    (used, assigned)
}
