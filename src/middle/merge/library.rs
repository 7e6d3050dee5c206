//! Joins the library to a program so that neither can break the other.
//!
//! The library calls its own routines directly, whatever the program puts in their globals, except
//! where it asks for the global with the `%global` primitive. A program's definition of a library
//! global wins; if the library keeps a variable there, the library gets another cell.

use super::merger::Merger;
use super::{Exported, Options, Program};
use crate::base::cell::truth;
use crate::ir::{
    DataContents, External, Global, Module, Op, Operand, Place, Primitive, Static, StaticId,
    StaticKind, Terminator, Variable,
};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The names in the library that the compiler relies on.
pub mod names {
    pub const MAIN: &str = "main.entry";
    pub const FLUSH: &str = "flush.entry";
    pub const COROUTINE: &str = "coroutine.entry";
    pub const INTERRUPT: &str = "interrupt.entry";
    pub const EXPORT_ENTER: &str = "export.enter";
    pub const EXPORT_LEAVE: &str = "export.leave";
    pub const STACK_TOP: &str = "stack.top";
    pub const STACK_LIMIT: &str = "stack.limit";
    pub const LEVEL: &str = "level";
    pub const LONGJUMP: &str = "longjump";
    pub const LEVEL_ENTER: &str = "level.enter";
    pub const LEVEL_LEAVE: &str = "level.leave";
    pub const JUMP_RECORD: &str = "jump.record";
    pub const JUMP_LABEL: &str = "jump.label";
    pub const CHECK_ADDRESS: &str = "check.address";
    pub const CHECK_STRETCH: &str = "check.stretch";
    pub const STOP: &str = "stop";
    pub const WRITEF: &str = "writef";
    /// The routines that do the work of WRITEF's items.
    pub const WRITERS: [&str; 10] = [
        "wrch", "writes", "writen", "writed", "writeu", "writez", "writet", "writehex", "writeoct",
        "writebin",
    ];
    /// The parts that use the program's vectors on its behalf, which `--checks` covers. The others
    /// use only the library's own memory, some of which the program must not touch.
    pub const CHECKED_PARTS: [&str; 16] = [
        "vectors.b",
        "strings.b",
        "c_interface.b",
        "positions.b",
        "opening.b",
        "blocks.b",
        "numerals.b",
        "float_io.b",
        "float_cells.b",
        "float_vectors.b",
        "writef.b",
        "items.b",
        "rdargs.b",
        "clock.b",
        "services.b",
        "sys.b",
    ];
    /// Ends the name of a procedure that is seldom called.
    pub const COLD_SUFFIX: &str = ".slowly";
}

pub fn add(
    mut merger: Merger,
    library: Module,
    exports: Vec<Exported>,
    options: &Options<'_>,
) -> Program {
    if has_float_format(&merger.module) {
        merger.module.flags.insert("floats".to_owned());
    }
    let first_procedure = merger.module.procedures.len();
    let first_static = merger.module.statics.len();
    // The library shares no statics, which are all that could raise an error here.
    let globals = merger.add_all_but_globals(library, &mut Vec::new());
    let Merger { module, static_runs, warnings, .. } = merger;
    let procedures = module.procedures.iter().skip(first_procedure);
    let statics = module.statics.iter().skip(first_static);
    let mut program = Program {
        library_procedures: procedures.map(|(id, p)| (p.name.clone(), id)).collect(),
        library_statics: statics.map(|(id, cell)| (cell.name.clone(), id)).collect(),
        module,
        cell: options.cell,
        kind: options.kind,
        exports,
        static_runs,
        hooks: Vec::new(),
        warnings,
    };
    let bindings = add_globals(&mut program.module, globals);
    bind(&mut program, first_procedure, &bindings);
    stop_at_finish(&mut program);
    program
}

/// What the library means when it names a global.
enum Binding {
    Routine(Operand),
    PrivateCell(StaticId),
}

fn add_globals(module: &mut Module, globals: BTreeMap<i32, Global>) -> FxHashMap<i32, Binding> {
    let mut bindings = FxHashMap::default();
    for (number, global) in globals {
        let claimed = module.initial_value(Variable::Global(number)).is_some();
        if let Some(definition) = global.definitions.last() {
            bindings.insert(number, Binding::Routine(definition.value));
        } else if claimed && number != super::START {
            let (name, location) = (global.name.clone(), global.location);
            let cell = Static { name, location, kind: StaticKind::Name, initial: None };
            bindings.insert(number, Binding::PrivateCell(module.statics.push(cell)));
        }
        if !claimed {
            let definitions = global.definitions.clone();
            module.globals.entry(number).or_insert(global).definitions = definitions;
        }
    }
    bindings
}

fn bind(program: &mut Program, first_procedure: usize, bindings: &FxHashMap<i32, Binding>) {
    let Module { procedures, statics, externals, flags, globals, .. } = &mut program.module;
    let hooks = &mut program.hooks;
    for procedure in procedures.values_mut().skip(first_procedure) {
        procedure.in_library = true;
        procedure.replace_instructions(|op| {
            if let Some(Place::Variable(Variable::Global(number))) = op.place() {
                match (bindings.get(&number)?, op) {
                    (Binding::Routine(routine), Op::Read(_)) => return Some(*routine),
                    (Binding::Routine(_), _) => {}
                    (Binding::PrivateCell(id), op) => {
                        *op.place_mut()? = Place::Variable(Variable::Static(*id));
                    }
                }
                return None;
            }
            match op {
                Op::Read(Place::Variable(Variable::Static(id))) => {
                    statics[*id].initial.filter(|_| statics[*id].kind == StaticKind::Name)
                }
                Op::Call { callee: Operand::External(id), arguments } => match &externals[*id] {
                    External::Flag(flag) => Some(Operand::Number(truth(flags.contains(flag)))),
                    External::Primitive(Primitive::Global) => {
                        let number = i32::try_from(arguments.first()?.number()?).ok()?;
                        globals.get(&number)?;
                        if let Some(Binding::Routine(_)) = bindings.get(&number) {
                            hooks.push(number);
                        }
                        *op = Op::Read(Place::Variable(Variable::Global(number)));
                        None
                    }
                    _ => None,
                },
                _ => None,
            }
        });
    }
    hooks.sort_unstable();
    hooks.dedup();
}

/// From here on, control never arrives at a `Finish`.
fn stop_at_finish(program: &mut Program) {
    let stop = program.library_procedure(names::STOP).expect("the library defines STOP");
    for procedure in program.module.procedures.values_mut() {
        for block in procedure.blocks.ids() {
            if procedure.blocks[block].terminator == Terminator::Finish {
                let arguments = vec![Operand::ZERO];
                procedure.append(block, Op::Call { callee: Operand::Procedure(stop), arguments });
            }
        }
    }
}

/// Whether a string has an item such as `%8.3f` or `%11e`.
fn has_float_format(module: &Module) -> bool {
    let is = |code: u16, set: &[u8]| u8::try_from(code).is_ok_and(|byte| set.contains(&byte));
    module.data.values().any(|data| {
        let DataContents::String(text) = &data.contents else { return false };
        text.split(|&code| is(code, b"%")).skip(1).any(|item| {
            let digits = item.iter().take_while(|&&code| is(code, b"0123456789.")).count();
            let letters: &[u8] = if digits == 0 { b"eEgG" } else { b"eEfFgG" };
            item.get(digits).is_some_and(|&letter| is(letter, letters))
        })
    })
}
