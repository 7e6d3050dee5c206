//! Where identifiers keep their cells.
//!
//! Cells are locals of the routine that declares them. Those that other routines use are statics
//! if the main routine declares them, and otherwise lie in a record that each activation has. A
//! variable whose name is never needed as a value is kept in this way too; any other is in the
//! store, and its identifier keeps its name.

use super::emit::number;
use super::layout::Spot;
use super::names::Name;
use super::scopes::Age;
use super::{Holding, Lowerer, Value};
use crate::frontend::algol68::tree::{DeclarationId, Kind, Meaning, Node, RoutineId};
use crate::ir::{BlockId, Check, DataContents, Object, Operand, Place, StaticKind};
use rustc_hash::FxHashMap;

/// A record starts with the record of its routine's environment, and the level for jumps.
const LINK: usize = 0;
const LEVEL: usize = 1;
const HEADER: usize = 2;

#[derive(Default)]
pub struct Home {
    /// The cells as the owner has them. A captured variable has none.
    own: Vec<Place>,
    shared: Shared,
    /// The cells that were constants when the identifier was given its value.
    known: Vec<Option<Operand>>,
    /// Its rows may be a variable's.
    is_lent: bool,
    /// It may be used though its declaration has not been elaborated.
    may_be_blank: bool,
    /// It is a variable whose elements are in its owner's frame.
    pub is_in_frame: bool,
    /// For a label, where it is.
    pub block: BlockId,
    /// For a local variable, its range's stamp, if that has one.
    pub stamp: Option<Operand>,
}

/// The cells as other routines have them.
#[derive(Clone, Default)]
enum Shared {
    #[default]
    Not,
    Statics(Vec<Place>),
    Record(std::ops::Range<usize>),
}

fn slot(record: Operand, index: usize) -> Place {
    Place::Cell { base: record, offset: number(index) }
}

impl Lowerer<'_> {
    /// Whether an identifier's cells are a variable's value, not a name for it.
    pub(super) fn is_in_registers(&self, id: DeclarationId) -> bool {
        let declaration = &self.program.declarations[id.0];
        matches!(declaration.meaning, Meaning::Variable { .. })
            && !self.summary.usages[id.0].is_addressed
            && !self.is_fixed_row(self.referent(declaration.mode))
            && !self.is_shown_in_store(id)
    }

    fn blank_home(&mut self, id: DeclarationId) -> Vec<Operand> {
        let declaration = &self.program.declarations[id.0];
        match declaration.meaning {
            Meaning::Label | Meaning::Routine(_) | Meaning::Alien(_) => Vec::new(),
            _ if self.is_in_registers(id) => self.blank(self.referent(declaration.mode)),
            _ => self.blank(declaration.mode),
        }
    }

    /// Lays out and makes the current routine's record, if other routines use any of its cells.
    pub(super) fn open_record(&mut self, stamp: Option<Operand>) {
        let summary = &self.summary.routines[self.frame.routine.0];
        let is_label =
            |id: &DeclarationId| self.program.declarations[id.0].meaning == Meaning::Label;
        let takes_jumps = summary.captured.iter().any(is_label);
        if self.frame.routine != RoutineId::MAIN && !summary.captured.is_empty() {
            let mut size = HEADER;
            for &id in &summary.captured {
                let start = size;
                size += self.blank_home(id).len();
                self.homes.entry(id).or_default().shared = Shared::Record(start..size);
            }
            self.frame.record = match summary.record_escapes {
                true => self.allocate(number(size), true, stamp.map_or(Age::Oldest, Age::Stamped)),
                false => self.frame_cells("record", size),
            };
            if summary.environment.is_some() {
                self.builder.write(slot(self.frame.record, LINK), self.frame.environment);
            }
        }
        if takes_jumps {
            let (place, level) =
                (self.level_place(self.frame.routine), self.import("level", Vec::new()));
            self.builder.write(place, level);
        }
    }

    /// The record of the current routine, or of one that encloses it.
    pub(super) fn record_of(&mut self, owner: RoutineId) -> Operand {
        if owner == self.frame.routine {
            return self.frame.record;
        }
        let mut record = self.frame.environment;
        let mut routine = self.summary.routines[self.frame.routine.0].environment;
        while let Some(inner) = routine.filter(|&routine| routine != owner) {
            record = self.builder.read(slot(record, LINK));
            routine = self.summary.routines[inner.0].environment;
        }
        record
    }

    /// Where a routine keeps the level by which a jump can return to it.
    pub(super) fn level_place(&mut self, owner: RoutineId) -> Place {
        match owner {
            RoutineId::MAIN => self.named_static("main.level", StaticKind::Name),
            _ => slot(self.record_of(owner), LEVEL),
        }
    }

    /// Gives an identifier its cells. They are cleared if it `may_be_skipped`, or may otherwise be
    /// used before it has a value.
    pub(super) fn declare(&mut self, id: DeclarationId, may_be_skipped: bool) {
        let (declaration, usage) = (&self.program.declarations[id.0], &self.summary.usages[id.0]);
        let blank = self.blank_home(id);
        let debug = self.options.debug;
        let name = |index| match (blank.len(), &*declaration.name) {
            // Only the cell that a debugger is meant to see bears the name.
            _ if debug => String::new(),
            (1, name) | (_, name @ "") => name.to_owned(),
            (_, name) => format!("{name}.{index}"),
        };
        let mut home = self.homes.remove(&id).unwrap_or_default();
        (home.is_lent, home.stamp) = (true, self.frame.stamp);
        home.may_be_blank = may_be_skipped || usage.is_used_early;
        self.at(declaration.span, |this| {
            if usage.is_captured && usage.owner == RoutineId::MAIN {
                home.shared = Shared::Statics(
                    (0..blank.len())
                        .map(|it| this.new_static(&name(it), StaticKind::Name))
                        .collect(),
                );
            }
            if this.is_shown(id) && this.is_in_registers(id) && blank.len() == 1 {
                home.own = vec![this.shown_variable(id)];
            } else if !(usage.is_captured && this.is_in_registers(id)) {
                home.own = (0..blank.len())
                    .map(|it| Place::local(this.builder.local(&name(it))))
                    .collect();
            }
        });
        if declaration.meaning == Meaning::Label {
            home.block = self.builder.block(&declaration.name);
        }
        self.homes.insert(id, home);
        if self.is_shown_in_store(id) {
            // It must be usable before its declaration, as it would be in registers.
            let referent = self.referent(declaration.mode);
            self.place_variable(id, !usage.escapes);
            let (name, blank) = (self.variable(id), self.blank(referent));
            self.overwrite(&name, referent, &blank);
        } else if self.homes[&id].may_be_blank {
            self.fill_home(id, &blank);
        }
    }

    fn shared_places(&mut self, id: DeclarationId) -> Vec<Place> {
        match self.homes[&id].shared.clone() {
            Shared::Not => Vec::new(),
            Shared::Statics(places) => places,
            Shared::Record(slots) => {
                let record = self.record_of(self.summary.usages[id.0].owner);
                slots.map(|index| slot(record, index)).collect()
            }
        }
    }

    fn places(&mut self, id: DeclarationId) -> Vec<Place> {
        let own = &self.homes[&id].own;
        let is_owner = self.summary.usages[id.0].owner == self.frame.routine;
        if is_owner && !own.is_empty() { own.clone() } else { self.shared_places(id) }
    }

    fn fill_home(&mut self, id: DeclarationId, cells: &[Operand]) {
        for places in [self.homes[&id].own.clone(), self.shared_places(id)] {
            self.write_all(&places, cells);
        }
    }

    /// Gives an identifier the value that it will keep.
    pub(super) fn ascribe(&mut self, id: DeclarationId, value: &Value) {
        self.ascribe_unseen(id, value);
        self.show(id, &value.cells);
    }

    /// The same, for an identifier that a debugger sees already.
    pub(super) fn ascribe_unseen(&mut self, id: DeclarationId, value: &Value) {
        self.fill_home(id, &value.cells);
        let is_constant = |cell: &Operand| {
            matches!(
                cell,
                Operand::Number(_) | Operand::Address(Object::Data(_)) | Operand::Procedure(_)
            )
        };
        let home = self.homes.entry(id).or_default();
        home.known = value.cells.iter().map(|&cell| Some(cell).filter(is_constant)).collect();
        home.is_lent = value.holding >= Holding::Lent;
    }

    /// The value of an identifier that is not a variable in registers.
    pub(super) fn identifier(&mut self, id: DeclarationId) -> Value {
        if let Some(&cell) = self.frame.trial.as_ref().and_then(|trial| trial.integers.get(&id)) {
            return Value::shared(vec![cell]);
        }
        let holding = if self.homes[&id].is_lent { Holding::Lent } else { Holding::Shared };
        if let Some(cells) = self.frame.preloaded.as_ref().and_then(|preloaded| preloaded.get(&id))
        {
            return Value { cells: cells.clone(), holding };
        }
        let places = self.places(id).into_iter().enumerate();
        let known = &self.homes[&id].known;
        let cell = |(index, place)| {
            known.get(index).copied().flatten().unwrap_or_else(|| self.builder.read(place))
        };
        Value { cells: places.map(cell).collect(), holding }
    }

    pub(super) fn variable(&mut self, id: DeclarationId) -> Name {
        if self.is_in_registers(id) {
            return Name::Registers(self.places(id));
        }
        let cells = self.identifier(id).cells;
        let is_tested = self.is_checked() || self.frame.trial.is_some();
        if is_tested && self.homes[&id].may_be_blank && matches!(cells[0], Operand::Value(_)) {
            self.check(Check::Holds, "undeclared", vec![cells[0]]);
        }
        self.name_from(cells, self.referent(self.program.declarations[id.0].mode))
    }

    /// Reads the outer routines' constants that `body` uses. They cannot change while this routine
    /// runs, but LLVM does not know that.
    pub(super) fn preload(&mut self, body: &Node) -> FxHashMap<DeclarationId, Vec<Operand>> {
        let (mut preloaded, mut waiting) = (FxHashMap::default(), vec![body]);
        while let Some(node) = waiting.pop() {
            if let Kind::Identifier(id) = node.kind
                && self.summary.usages[id.0].owner != self.frame.routine
                && !self.is_in_registers(id)
            {
                preloaded.entry(id).or_insert_with(|| self.identifier(id).cells);
            }
            waiting.extend(node.children());
        }
        preloaded
    }

    fn age_of(&self, id: DeclarationId) -> Age {
        let is_heap = self.program.declarations[id.0].meaning == Meaning::Variable { heap: true };
        match self.homes[&id].stamp {
            _ if is_heap || self.summary.usages[id.0].depth == 0 => Age::Oldest,
            Some(stamp) if self.needs_stamp(id) => Age::Stamped(stamp),
            _ => Age::Unknown,
        }
    }

    /// Finds a place in the store for a variable that is not a fixed row.
    fn place_variable(&mut self, id: DeclarationId, is_confined: bool) {
        let declaration = &self.program.declarations[id.0];
        let referent = self.referent(declaration.mode);
        let (size, is_heap) =
            (self.cells(referent), declaration.meaning == Meaning::Variable { heap: true });
        let address = match self.summary.usages[id.0].depth {
            0 if !is_heap => self.data(DataContents::Zeros { cells: size as u64 }),
            _ if is_confined => self.frame_cells(&declaration.name, size),
            _ => self.allocate(number(size), self.holds_addresses(referent), self.age_of(id)),
        };
        let cells = self.address_cells(Spot::at(address), referent);
        self.ascribe(id, &Value::shared(cells));
    }

    /// Makes a declared variable, whose rows have these bounds.
    pub(super) fn create_variable(&mut self, id: DeclarationId, bounds: &[Operand]) -> Name {
        let (declaration, usage) = (&self.program.declarations[id.0], &self.summary.usages[id.0]);
        let (referent, age) = (self.referent(declaration.mode), self.age_of(id));
        let is_confined = !(usage.is_addressed && (usage.escapes || self.has_scope(referent)));
        if self.is_fixed_row(referent) {
            let small = self.row_in_frame(
                &declaration.name,
                referent,
                bounds,
                is_confined && usage.depth > 0,
            );
            self.homes.entry(id).or_default().is_in_frame = small.is_some();
            let cells = small.unwrap_or_else(|| self.generate(referent, &mut bounds.iter(), age));
            self.ascribe(id, &Value::shared(cells));
            return self.variable(id);
        }
        if usage.is_addressed {
            self.place_variable(id, is_confined);
        }
        let (cells, name) = (self.generate(referent, &mut bounds.iter(), age), self.variable(id));
        self.overwrite(&name, referent, &cells);
        name
    }
}
