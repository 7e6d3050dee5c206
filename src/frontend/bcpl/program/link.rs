//! Joins a program's sections to each other and to the library, and says what is missing.

use super::needed::Needs;
use super::{codes, early_reads, flush_byte, idle_hooks, omissions, own_headers, spare_maths};
use crate::base::cell::CellFormat;
use crate::base::diagnostic::Diagnostic;
use crate::frontend::bcpl::sema::format::{self, Piece};
use crate::frontend::bcpl::sema::{Features, START};
use crate::ir::{
    DataContents, Module, Object, Op, Operand, Place, Procedure, ProcedureId, Static, StaticKind,
    Variable,
};
use crate::middle::merge::{self, Conflict, Exported, Kind, Merger, Program, position};
use rustc_hash::FxHashSet;

/// A request to let C call a procedure.
#[derive(Clone, Debug)]
pub struct Export {
    /// A global procedure's name, matched ignoring case if not exactly.
    pub procedure: String,
    pub symbol: String,
}

pub struct LinkOptions<'a> {
    pub cell: CellFormat,
    pub kind: Kind,
    pub exports: &'a [Export],
}

pub struct Linked {
    pub program: Program,
    pub warnings: Vec<Diagnostic>,
}

pub fn link(
    mut sections: Vec<Module>,
    mut library: Module,
    options: &LinkOptions<'_>,
) -> Result<Linked, Vec<Diagnostic>> {
    let LinkOptions { cell, kind, .. } = *options;
    let mut errors = if kind == Kind::Open { Vec::new() } else { unmet_needs(&sections) };
    if kind == Kind::Executable && !defines_start(&sections) {
        errors.push(missing_start(&sections));
    }
    // Until the program is whole, any global may yet be defined by another section.
    let mut warnings = match kind {
        Kind::Open => Vec::new(),
        Kind::Executable | Kind::Library => own_headers::bind(&mut sections, &library),
    };
    let mut merger = Merger::default();
    for mut section in sections {
        // The section that has START decides whose conventions the program follows.
        if !has_start(&section) {
            section.flags.remove(Features::MODERN);
        }
        if has_float_format(&section) {
            section.flags.insert(Features::FLOATS.to_owned());
        }
        section.procedures.values_mut().for_each(|procedure| procedure.is_checked = true);
        warnings.extend(keep_library_names_apart(&merger.module, &mut section));
        merger.add_section(section);
    }
    errors.extend(merger.conflicts.iter().map(|conflict| defined_twice(&merger.module, conflict)));
    if kind != Kind::Open {
        errors.extend(unset_externals(&merger.module));
    }
    let exports = exports(&merger.module, options.exports, &mut errors);
    if !errors.is_empty() {
        return Err(errors);
    }
    spare_maths::avoid_exports(&mut library, options.exports);
    let options = merge::Options { cell, kind, exports, entry_global: START };
    let mut program = merger.finish(library, options);
    let mut needs = Needs::of(&program.module);
    warnings.extend(omissions::report(&program, &mut needs));
    warnings.extend(flush_byte::report(&program, &needs));
    if kind == Kind::Executable {
        warnings.extend(idle_hooks::report(&program));
        warnings.extend(early_reads::report(&program, &mut needs));
    }
    spare_maths::avoid_exported_remainder(&mut program);
    Ok(Linked { program, warnings })
}

/// Whether a program defines or assigns each of its own globals that it reads. If not, it may be
/// only a part, whose other sections do.
pub fn sets_all_its_globals(program: &Program) -> bool {
    let (mut read, mut set) = (FxHashSet::default(), FxHashSet::default());
    for instruction in program.module.procedures.values().flat_map(Procedure::instructions) {
        match instruction.op {
            Op::Read(Place::Variable(Variable::Global(number))) => _ = read.insert(number),
            Op::Write(Place::Variable(Variable::Global(number)), _) => _ = set.insert(number),
            _ => {}
        }
        instruction.op.for_each_operand(|operand| {
            if let Operand::Address(Object::Variable(Variable::Global(number))) = operand {
                set.insert(number);
            }
        });
    }
    let mut unassigned = read.difference(&set).map(|number| &program.module.globals[number]);
    unassigned.all(|global| global.built_in || !global.definitions.is_empty())
}

/// Whether the sections could be a whole program.
pub fn defines_start(sections: &[Module]) -> bool {
    sections.iter().any(has_start)
}

/// The names of the procedures that the sections put in globals.
pub fn global_procedures(sections: &[Module]) -> Vec<String> {
    let names_in = |section| procedures_in_globals(section).map(|(name, _)| name.to_owned());
    sections.iter().flat_map(names_in).collect()
}

fn has_start(section: &Module) -> bool {
    section.initial_value(Variable::Global(START)).is_some()
}

fn procedures_in_globals(module: &Module) -> impl Iterator<Item = (&str, ProcedureId)> {
    module.globals.values().filter_map(|global| match global.definitions.last()?.value {
        Operand::Procedure(id) => Some((module.procedures[id].name.as_str(), id)),
        _ => None,
    })
}

fn missing_start(sections: &[Module]) -> Diagnostic {
    let error = Diagnostic::new(&codes::MISSING_START, "the program does not define START");
    let namesake = sections.iter().find_map(|section| {
        let mut procedures = section.procedures.values();
        let found = procedures.find(|procedure| procedure.name.eq_ignore_ascii_case("start"))?;
        Some(position(section, found.location))
    });
    let first = sections
        .iter()
        .find_map(|section| Some(position(section, section.procedures.values().next()?.location)));
    let advice = "define `LET START() BE ...`, or compile a part of a program with `-c`";
    match (namesake, first) {
        (Some(place), _) => error
            .at(place, "this is not in the scope of a declaration of global 1")
            .help("begin the section with `GET \"LIBHDR\"`, which declares START"),
        (None, Some(place)) => error.at(place, "no section has a START").help(advice),
        (None, None) => error.help(advice),
    }
}

fn unmet_needs(sections: &[Module]) -> Vec<Diagnostic> {
    let present = |wanted: &str| {
        let mut names = sections.iter().filter_map(|section| section.name.as_deref());
        names.any(|name| name.eq_ignore_ascii_case(wanted))
    };
    let mut errors = Vec::new();
    for section in sections {
        for need in section.needs.iter().filter(|need| !present(&need.section)) {
            let message = format!("no section is named {:?}", need.section);
            errors.push(
                Diagnostic::new(&codes::UNMET_NEEDS, message)
                    .at(position(section, need.location), "needed here")
                    .help("name its file on the command line, or its folder with `-L`"),
            );
        }
    }
    errors
}

/// Finds the procedures that C is to call.
fn exports(module: &Module, wanted: &[Export], errors: &mut Vec<Diagnostic>) -> Vec<Exported> {
    let mut exported = Vec::new();
    for Export { procedure: name, symbol } in wanted {
        let found = procedures_in_globals(module)
            .find(|candidate| candidate.0 == name)
            .or_else(|| procedures_in_globals(module).find(|c| c.0.eq_ignore_ascii_case(name)));
        let Some((_, id)) = found else {
            errors.push(
                Diagnostic::new(&codes::UNKNOWN_EXPORT, format!("cannot export `{name}`"))
                    .help("only a procedure that is declared GLOBAL can be exported"),
            );
            continue;
        };
        let procedure = &module.procedures[id];
        let parameters = procedure.parameters.iter().map(|&p| procedure.locals[p].name.clone());
        let (symbol, parameters) = (symbol.clone(), parameters.collect());
        exported.push(Exported { symbol, procedure: id, parameters });
    }
    exported
}

/// Whether any string, read as a format, has an item such as `%8.3f`.
fn has_float_format(section: &Module) -> bool {
    section.data.values().any(|data| {
        let DataContents::String(text) = &data.contents else { return false };
        let pieces = format::parse(text.iter().copied());
        pieces.iter().any(|piece| matches!(piece, Piece::Item(item) if item.is_floating()))
    })
}

/// Gives a section a private cell for each library routine that both it and an earlier section
/// define. The header has more names than most programs' authors knew of, so two sections that
/// each define one, such as `random`, are taken to mean a procedure of their own.
fn keep_library_names_apart(earlier: &Module, section: &mut Module) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let numbers: Vec<_> = section.globals.keys().copied().filter(|&it| it != START).collect();
    for number in numbers {
        let definition = |module: &Module| {
            module
                .globals
                .get(&number)
                .filter(|global| global.built_in)?
                .definitions
                .last()
                .copied()
        };
        let Some((first, own)) = definition(earlier).zip(definition(section)) else { continue };
        let name = section.globals.remove(&number).map(|global| global.name).unwrap_or_default();
        let message = format!("two sections define the library's `{name}`");
        warnings.push(
            Diagnostic::new(&codes::LIBRARY_NAME_DEFINED_TWICE, message)
                .at(position(section, own.location), "only this section uses this one")
                .related(position(earlier, first.location), "every other section uses this one")
                .help("rename one of them"),
        );
        let (location, initial) = (own.location, Some(own.value));
        let private =
            section.statics.push(Static { name, location, kind: StaticKind::Name, initial });
        for procedure in section.procedures.values_mut() {
            procedure.for_each_variable_mut(|named| {
                if *named == Variable::Global(number) {
                    *named = Variable::Static(private);
                }
            });
        }
    }
    warnings
}

fn defined_twice(module: &Module, conflict: &Conflict) -> Diagnostic {
    let Conflict { cell, first: (earlier_name, first), second: (name, second) } = conflict;
    let what = match cell {
        Variable::Global(number @ 0..) if !earlier_name.eq_ignore_ascii_case(name) => {
            format!("global {number}, as both `{earlier_name}` and `{name}`,")
        }
        Variable::Global(number @ 0..) => format!("global {number}, `{name}`,"),
        Variable::Global(_) => format!("the global `{name}`"),
        Variable::Static(_) | Variable::Local(_) => format!("the external `{name}`"),
    };
    Diagnostic::new(&codes::DEFINED_TWICE, format!("{what} is initialised by two sections"))
        .at(position(module, *second), "initialised again here")
        .related(position(module, *first), "first initialised here")
        .help("remove one definition, or give each a cell of its own")
}

/// An error for each of TX-2's externals that is used, but that no segment initialises.
fn unset_externals(module: &Module) -> Vec<Diagnostic> {
    let (mut errors, mut reported) = (Vec::new(), FxHashSet::default());
    for instruction in module.procedures.values().flat_map(Procedure::instructions) {
        let Some(Place::Variable(Variable::Static(id))) = instruction.op.place() else { continue };
        let cell = &module.statics[id];
        if cell.kind == StaticKind::Shared && cell.initial.is_none() && reported.insert(id) {
            let message = format!("no segment defines the external `{}`", cell.name);
            errors.push(
                Diagnostic::new(&codes::UNSET_EXTERNAL, message)
                    .at(position(module, instruction.location), "used here")
                    .related(position(module, cell.location), "declared here")
                    .help("name the segment that defines it on the command line"),
            );
        }
    }
    errors
}
