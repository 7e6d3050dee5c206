//! Appends modules to one another, renumbering what they declare.

use super::{START, codes, position};
use crate::base::diagnostic::Diagnostic;
use crate::ir::{
    DataContents, DataId, ExternalId, FileId, Global, Id, Location, Module, Object, Operand, Place,
    Procedure, ProcedureId, Static, StaticId, StaticKind, Table, Variable,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

#[derive(Default)]
pub struct Merger {
    pub module: Module,
    pub static_runs: Vec<Vec<StaticId>>,
    pub warnings: Vec<Diagnostic>,
    shared: FxHashMap<String, StaticId>,
}

/// Where one module's declarations have gone.
#[derive(Default)]
struct Renumbering {
    files: usize,
    procedures: usize,
    data: usize,
    statics: Table<StaticId, StaticId>,
    externals: Table<ExternalId, ExternalId>,
}

impl Merger {
    pub fn add_section(&mut self, mut section: Module, errors: &mut Vec<Diagnostic>) {
        self.keep_library_names_apart(&mut section);
        self.module.flags.append(&mut section.flags);
        for (number, global) in self.add_all_but_globals(section, errors) {
            let mut earlier = match self.module.globals.entry(number) {
                Entry::Occupied(earlier) => earlier,
                Entry::Vacant(vacant) => {
                    vacant.insert(global);
                    continue;
                }
            };
            let Some(second) = global.definitions.last().map(|last| last.location) else {
                continue;
            };
            let name = global.name.clone();
            let displaced = earlier.insert(global);
            if let Some(first) = displaced.definitions.last() {
                let what = match number {
                    0.. if !displaced.name.eq_ignore_ascii_case(&name) => {
                        format!("global {number}, as both `{}` and `{name}`,", displaced.name)
                    }
                    0.. => format!("global {number}, `{name}`,"),
                    _ => format!("the global `{name}`"),
                };
                errors.push(self.defined_twice(&what, first.location, second));
            }
        }
    }

    /// The header has more names than most programs' authors knew of, so two sections that each
    /// define one, such as `random`, are taken to mean a procedure of their own.
    fn keep_library_names_apart(&mut self, section: &mut Module) {
        for number in
            section.globals.keys().copied().filter(|&number| number != START).collect::<Vec<_>>()
        {
            let library_definition = |module: &Module| {
                module
                    .globals
                    .get(&number)
                    .filter(|global| global.built_in)?
                    .definitions
                    .last()
                    .copied()
            };
            let Some((first, own)) =
                library_definition(&self.module).zip(library_definition(section))
            else {
                continue;
            };
            let name =
                section.globals.remove(&number).map(|global| global.name).unwrap_or_default();
            self.warnings.push(
                Diagnostic::new(
                    &codes::LIBRARY_NAME_DEFINED_TWICE,
                    format!("two sections define the library's `{name}`"),
                )
                .at(position(section, own.location), "only this section uses this one")
                .related(
                    position(&self.module, first.location),
                    "every other section uses this one",
                )
                .help("rename one of them"),
            );
            let cell = Static {
                name,
                location: own.location,
                kind: StaticKind::Name,
                initial: Some(own.value),
            };
            let private = Variable::Static(section.statics.push(cell));
            for procedure in section.procedures.values_mut() {
                procedure.for_each_variable_mut(|named| {
                    if *named == Variable::Global(number) {
                        *named = private;
                    }
                });
            }
        }
    }

    /// Gives back the module's globals, renumbered.
    pub fn add_all_but_globals(
        &mut self,
        module: Module,
        errors: &mut Vec<Diagnostic>,
    ) -> BTreeMap<i32, Global> {
        let mut renumbering = Renumbering {
            files: self.module.files.len(),
            procedures: self.module.procedures.len(),
            data: self.module.data.len(),
            ..Renumbering::default()
        };
        for path in module.files.into_values() {
            self.module.files.push(path);
        }
        for external in module.externals.into_values() {
            let known = self.module.externals.iter().find(|known| *known.1 == external);
            let known = known.map(|(id, _)| id);
            renumbering
                .externals
                .push(known.unwrap_or_else(|| self.module.externals.push(external)));
        }
        let mut run = Vec::new();
        for mut cell in module.statics.into_values() {
            renumbering.location(&mut cell.location);
            cell.initial.iter_mut().for_each(|initial| renumbering.operand(initial));
            let kind = cell.kind;
            let id = self.add_static(cell, errors);
            run.extend((kind == StaticKind::Variable).then_some(id));
            renumbering.statics.push(id);
        }
        self.static_runs.push(run);
        for mut data in module.data.into_values() {
            renumbering.location(&mut data.location);
            if let DataContents::Table(entries) = &mut data.contents {
                entries.iter_mut().for_each(|entry| renumbering.operand(entry));
            }
            self.module.data.push(data);
        }
        for mut procedure in module.procedures.into_values() {
            renumbering.procedure(&mut procedure);
            self.module.procedures.push(procedure);
        }
        let mut globals = module.globals;
        for global in globals.values_mut() {
            renumbering.location(&mut global.location);
            for definition in &mut global.definitions {
                renumbering.location(&mut definition.location);
                renumbering.operand(&mut definition.value);
            }
        }
        globals
    }

    fn add_static(&mut self, cell: Static, errors: &mut Vec<Diagnostic>) -> StaticId {
        if cell.kind != StaticKind::Shared {
            return self.module.statics.push(cell);
        }
        let Some(&id) = self.shared.get(&cell.name) else {
            let name = cell.name.clone();
            let id = self.module.statics.push(cell);
            self.shared.insert(name, id);
            return id;
        };
        let earlier = &self.module.statics[id];
        if earlier.initial.is_none() && cell.initial.is_some() {
            self.module.statics[id] = cell;
        } else if cell.initial.is_some() {
            let what = format!("the external `{}`", cell.name);
            errors.push(self.defined_twice(&what, earlier.location, cell.location));
        }
        id
    }

    pub fn report_unset_shared_cells(&self, errors: &mut Vec<Diagnostic>) {
        if self.shared.is_empty() {
            return;
        }
        let mut used = FxHashSet::default();
        for instruction in self.module.procedures.values().flat_map(Procedure::instructions) {
            if let Some(Place::Variable(Variable::Static(id))) = instruction.op.place() {
                let cell = &self.module.statics[id];
                if cell.kind == StaticKind::Shared && cell.initial.is_none() && used.insert(id) {
                    let message = format!("no segment defines the external `{}`", cell.name);
                    errors.push(
                        Diagnostic::new(&codes::UNSET_EXTERNAL, message)
                            .at(position(&self.module, instruction.location), "used here")
                            .related(position(&self.module, cell.location), "declared here")
                            .help("name the segment that defines it on the command line"),
                    );
                }
            }
        }
    }

    fn defined_twice(&self, what: &str, first: Location, second: Location) -> Diagnostic {
        Diagnostic::new(&codes::DEFINED_TWICE, format!("{what} is initialised by two sections"))
            .at(position(&self.module, second), "initialised again here")
            .related(position(&self.module, first), "first initialised here")
            .help("remove one definition, or give each a cell of its own")
    }
}

impl Renumbering {
    fn location(&self, location: &mut Location) {
        location.file = FileId::new(location.file.index() + self.files);
    }

    fn variable(&self, variable: &mut Variable) {
        if let Variable::Static(id) = variable {
            *id = self.statics[*id];
        }
    }

    fn operand(&self, operand: &mut Operand) {
        match operand {
            Operand::Address(Object::Data(id)) => *id = DataId::new(id.index() + self.data),
            Operand::Procedure(id) | Operand::Label(id, _) => {
                *id = ProcedureId::new(id.index() + self.procedures);
            }
            Operand::External(id) => *id = self.externals[*id],
            Operand::Number(_)
            | Operand::Value(_)
            | Operand::Address(Object::Variable(_) | Object::Vector(_) | Object::Referent(_)) => {}
        }
    }

    fn procedure(&self, procedure: &mut Procedure) {
        self.location(&mut procedure.location);
        procedure.locals.values_mut().for_each(|local| self.location(&mut local.location));
        procedure.scopes.values_mut().for_each(|scope| self.location(&mut scope.location));
        for block in procedure.blocks.values_mut() {
            self.location(&mut block.location);
            block.for_each_operand_mut(|operand| self.operand(operand));
            block
                .instructions
                .iter_mut()
                .for_each(|instruction| self.location(&mut instruction.location));
        }
        procedure.for_each_variable_mut(|variable| self.variable(variable));
    }
}
