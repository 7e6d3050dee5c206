//! What a program does with each global that it numbers for itself.

use super::first_access::is_assigned_first;
use crate::frontend::bcpl::sema::START;
use crate::ir::{
    Location, Module, Object, Op, Operand, Place, Procedure, ProcedureId, StaticId, Terminator,
    Variable,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// All sections count, whatever name each gives to the cell.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub is_defined: bool,
    /// Taking its address counts too.
    pub is_assigned: bool,
    pub is_given_a_procedure: bool,
    pub is_read: bool,
    /// Its value is called, at once or after being copied through variables, vectors and calls.
    pub is_called: bool,
    /// A procedure saves what it holds, or uses that and then assigns to it.
    pub old_value_is_read: bool,
    /// The program assigns to it before anything can read it, so every read finds its own value.
    pub is_assigned_first: bool,
    /// The section and the place of the first call by name.
    pub first_call: Option<(usize, Location)>,
}

impl Usage {
    pub fn is_set(self) -> bool {
        self.is_defined || self.is_assigned
    }
}

/// A variable, identified across the sections.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    Global(i32),
    Static(usize, StaticId),
    Local(usize, ProcedureId, Variable),
    /// Stands for every cell of a vector, and every result.
    Computed,
}

#[derive(Clone, Copy)]
pub enum Callee {
    /// A procedure of the program's, with its section.
    Own(usize, ProcedureId),
    /// Whatever the library has for this global, which the program never sets.
    Library(i32),
    Unknown,
}

#[derive(Default)]
pub struct Usages {
    by_number: FxHashMap<i32, Usage>,
    /// The cells that start as a procedure, each with that procedure's section.
    procedures: FxHashMap<Cell, (usize, ProcedureId)>,
    /// For each cell, the cells that are copied into it.
    sources: FxHashMap<Cell, Vec<Cell>>,
    called: Vec<Cell>,
    calls_computed_value: bool,
    /// The program takes the address of the global vector, and so may set any global unseen.
    pub vector_is_addressed: bool,
}

impl Usages {
    pub fn of(sections: &[Module]) -> Self {
        let mut usages = Self::default();
        for (section, module) in sections.iter().enumerate() {
            usages.note_definitions(section, module);
        }
        for (section, module) in sections.iter().enumerate() {
            for id in module.procedures.ids() {
                usages.note_copies(sections, section, id);
                usages.note_uses(section, module, id);
            }
        }
        let saved = usages.by_number.iter().filter(|it| it.1.is_assigned && it.1.old_value_is_read);
        for number in saved.map(|(&number, _)| number).collect::<Vec<_>>() {
            usages.usage(number).is_assigned_first = is_assigned_first(sections, &usages, number);
        }
        usages.follow_calls_back();
        usages
    }

    pub fn get(&self, number: i32) -> Usage {
        self.by_number.get(&number).copied().unwrap_or_default()
    }

    fn note_definitions(&mut self, section: usize, module: &Module) {
        for (&number, global) in module.globals.iter().filter(|(_, global)| !global.built_in) {
            self.by_number.entry(number).or_default().is_defined |= !global.definitions.is_empty();
        }
        let globals = module.globals.keys().map(|&number| Variable::Global(number));
        for variable in globals.chain(module.statics.ids().map(Variable::Static)) {
            if let Some(Operand::Procedure(id)) = module.initial_value(variable) {
                self.procedures.insert(cell(section, id, variable), (section, id));
            }
        }
    }

    /// Records which cells a procedure calls, and which it copies into others.
    fn note_copies(&mut self, sections: &[Module], section: usize, id: ProcedureId) {
        let procedure = &sections[section].procedures[id];
        let reads = reads(procedure);
        let source = |operand| match reads.get(&operand) {
            Some(&read) => Some(cell(section, id, read)),
            None => matches!(operand, Operand::Value(_)).then_some(Cell::Computed),
        };
        for block in procedure.blocks.values() {
            if let Terminator::Return(value) = block.terminator {
                self.sources.entry(Cell::Computed).or_default().extend(source(value));
            }
        }
        for instruction in procedure.instructions() {
            match instruction.op {
                Op::Write(Place::Cell { .. }, value) => {
                    self.sources.entry(Cell::Computed).or_default().extend(source(value));
                }
                Op::Write(Place::Variable(target), value) => {
                    self.sources
                        .entry(cell(section, id, target))
                        .or_default()
                        .extend(source(value));
                }
                Op::Call { callee, ref arguments } => {
                    let Some(callee) = source(callee) else { continue };
                    self.called.push(callee);
                    let Some(&(home, callee)) = self.procedures.get(&callee) else { continue };
                    let parameters = &sections[home].procedures[callee].parameters;
                    for (&parameter, &argument) in parameters.iter().zip(arguments) {
                        let parameter = cell(home, callee, Variable::Local(parameter));
                        self.sources.entry(parameter).or_default().extend(source(argument));
                    }
                }
                _ => {}
            }
        }
    }

    /// Records what a procedure does with the globals that its section numbers for itself.
    fn note_uses(&mut self, section: usize, module: &Module, id: ProcedureId) {
        let procedure = &module.procedures[id];
        let reads = reads(procedure);
        let own = |variable| match variable {
            Variable::Global(number) => {
                module.globals.get(&number).filter(|it| !it.built_in).and(Some(number))
            }
            Variable::Local(_) | Variable::Static(_) => None,
        };
        // The reads that come before any assignment here, and the globals so read for a call.
        let (mut early_reads, mut used_early) = (FxHashMap::default(), FxHashSet::default());
        let mut assigned = FxHashSet::default();
        for instruction in procedure.instructions() {
            match instruction.op {
                Op::Read(Place::Variable(variable)) => {
                    let Some(number) = own(variable) else { continue };
                    self.usage(number).is_read = true;
                    if !assigned.contains(&number) {
                        early_reads.insert(Operand::Value(instruction.result), number);
                    }
                }
                Op::Write(place, value) => {
                    if let Some(&saved) = early_reads.get(&value) {
                        self.usage(saved).old_value_is_read = true;
                    }
                    let Place::Variable(target) = place else { continue };
                    let Some(number) = own(target) else { continue };
                    let is_procedure = reads.get(&value).is_some_and(|&read| {
                        self.procedures.contains_key(&cell(section, id, read))
                    });
                    let usage = self.usage(number);
                    usage.is_assigned = true;
                    usage.is_given_a_procedure |= is_procedure;
                    usage.old_value_is_read |= used_early.contains(&number);
                    assigned.insert(number);
                }
                Op::Call { callee, .. } => {
                    instruction
                        .op
                        .for_each_operand(|it| used_early.extend(early_reads.get(&it).copied()));
                    if let Some(number) = reads.get(&callee).and_then(|&read| own(read)) {
                        self.usage(number)
                            .first_call
                            .get_or_insert((section, instruction.location));
                    }
                }
                _ => {}
            }
        }
        for block in procedure.blocks.values() {
            block.for_each_operand(|operand| {
                let Operand::Address(Object::Variable(variable)) = operand else { return };
                self.vector_is_addressed |= matches!(variable, Variable::Global(0..=START));
                if let Some(number) = own(variable) {
                    self.usage(number).is_assigned = true;
                }
            });
        }
    }

    /// Marks the globals whose values reach a call.
    fn follow_calls_back(&mut self) {
        self.follow_sources(|_| true);
        // One cell stands for so many that it says little, so a variable must not be judged by it.
        if self.calls_computed_value {
            self.called.extend(self.sources.remove(&Cell::Computed).into_iter().flatten());
            self.follow_sources(|usage| !usage.is_set());
        }
    }

    fn follow_sources(&mut self, counts: fn(Usage) -> bool) {
        while let Some(cell) = self.called.pop() {
            if cell == Cell::Computed {
                self.calls_computed_value = true;
                continue;
            }
            self.called.extend(self.sources.remove(&cell).into_iter().flatten());
            if let Cell::Global(number) = cell {
                let usage = self.usage(number);
                // Otherwise the call is by the built-in header's name for this number.
                usage.is_called |= usage.is_read && counts(*usage);
            }
        }
    }

    /// What a call of the value that was read from `variable` runs.
    pub fn callee(&self, section: usize, caller: ProcedureId, variable: Variable) -> Callee {
        let cell = cell(section, caller, variable);
        let is_assigned = self.sources.contains_key(&cell);
        match (self.procedures.get(&cell), cell) {
            (Some(&(section, id)), _) if !is_assigned => Callee::Own(section, id),
            (None, Cell::Global(number)) if !is_assigned && !self.get(number).is_set() => {
                Callee::Library(number)
            }
            _ => Callee::Unknown,
        }
    }

    fn usage(&mut self, number: i32) -> &mut Usage {
        self.by_number.entry(number).or_default()
    }
}

fn cell(section: usize, procedure: ProcedureId, variable: Variable) -> Cell {
    match variable {
        Variable::Global(number) => Cell::Global(number),
        Variable::Static(id) => Cell::Static(section, id),
        Variable::Local(_) => Cell::Local(section, procedure, variable),
    }
}

/// The variable that each value was read from.
pub fn reads(procedure: &Procedure) -> FxHashMap<Operand, Variable> {
    let reads = procedure.instructions().filter_map(|instruction| match instruction.op {
        Op::Read(Place::Variable(read)) => Some((Operand::Value(instruction.result), read)),
        _ => None,
    });
    reads.collect()
}
