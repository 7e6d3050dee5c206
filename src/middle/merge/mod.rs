//! Joins sections and the library into one program, still in cell IR.
//!
//! Sections meet in the global vector and in shared statics. The library meets them only in the
//! vector, and only on its own terms (see [`library`]).

mod codes;
mod library;
mod merger;

pub use codes::CODES;
pub use library::names;

use crate::base::cell::CellFormat;
use crate::base::diagnostic::{Diagnostic, Position};
use crate::ir::{Location, Module, Operand, ProcedureId, StaticId, Variable};
use rustc_hash::FxHashMap;

/// The global that the library calls to run the program.
pub const START: i32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Executable,
    /// Entered only through its exports.
    Library,
    /// Perhaps only a part of a program: without START, it keeps whatever it puts in globals.
    Open,
}

/// A request to let C call a procedure.
#[derive(Clone, Debug)]
pub struct Export {
    /// A global procedure's name, matched ignoring case if not exactly.
    pub procedure: String,
    pub symbol: String,
}

#[derive(Clone, Debug)]
pub struct Exported {
    pub symbol: String,
    pub procedure: ProcedureId,
    pub parameters: Vec<String>,
}

pub struct Options<'a> {
    pub cell: CellFormat,
    pub kind: Kind,
    pub exports: &'a [Export],
}

#[derive(Clone, Debug)]
pub struct Program {
    /// The sections in order, then the library.
    pub module: Module,
    pub cell: CellFormat,
    pub kind: Kind,
    pub exports: Vec<Exported>,
    /// Each section's static variables, which lie side by side.
    pub static_runs: Vec<Vec<StaticId>>,
    /// The globals through which the library lets a program replace its routines.
    pub hooks: Vec<i32>,
    pub warnings: Vec<Diagnostic>,
    library_procedures: FxHashMap<String, ProcedureId>,
    library_statics: FxHashMap<String, StaticId>,
}

impl Program {
    pub fn library_procedure(&self, name: &str) -> Option<ProcedureId> {
        self.library_procedures.get(name).copied()
    }

    pub fn library_static(&self, name: &str) -> Option<StaticId> {
        self.library_statics.get(name).copied()
    }

    /// Whether running the program means calling its START.
    pub fn starts(&self) -> bool {
        self.kind != Kind::Library && self.module.initial_value(Variable::Global(START)).is_some()
    }

    pub fn position(&self, location: Location) -> Position {
        position(&self.module, location)
    }
}

pub fn link(
    sections: Vec<Module>,
    library: Module,
    options: &Options<'_>,
) -> Result<Program, Vec<Diagnostic>> {
    let mut errors = unmet_needs(&sections);
    if options.kind == Kind::Open {
        errors.clear();
    } else if options.kind == Kind::Executable && !defines_start(&sections) {
        errors.push(missing_start(&sections));
    }
    let modern =
        sections.iter().any(|section| section.flags.contains("modern") && has_start(section));
    let mut merger = merger::Merger::default();
    for section in sections {
        merger.add_section(section, &mut errors);
    }
    if options.kind != Kind::Open {
        merger.report_unset_shared_cells(&mut errors);
    }
    merger.module.flags.retain(|flag| flag != "modern" || modern);
    let exports = exports(&merger.module, options.exports, &mut errors);
    let program = library::add(merger, library, exports, options);
    if errors.is_empty() { Ok(program) } else { Err(errors) }
}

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

fn position(module: &Module, Location { file, line, column }: Location) -> Position {
    Position { path: module.files[file].clone(), line, column }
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
