//! Where identifiers keep their cells.
//!
//! | The identifier is | Its cells are |
//! |---|---|
//! | Used only by the routine that declares it, its owner | Locals |
//! | Captured from the main routine | Statics |
//! | Captured from another routine | In the owner's record; see [`super::records`] |
//!
//! A captured constant is in the owner's locals as well. A variable whose name is never needed as a
//! value is said to be in registers, and the cells of its identifier are its value. Any other
//! variable is in the store, and the cells of its identifier are its name.

use super::Lowerer;
use super::emit::cell_at;
use super::holding::{Holding, Value};
use crate::frontend::algol68::tree::{DeclarationId, Meaning, Node, RoutineId};
use crate::ir::{BlockId, Object, Operand, Place, StaticKind};
use rustc_hash::FxHashMap;

/// What is known of one identifier or label.
#[derive(Default)]
pub struct Home {
    /// The cells as the owner has them. A captured variable in registers has only shared ones.
    own: Vec<Place>,
    shared: Shared,
    /// The cells that were constants when the identifier was given its value.
    known: Vec<Option<Operand>>,
    /// Its rows may be a variable's.
    is_lent: bool,
    /// It may be used though its declaration has not been elaborated.
    pub may_be_blank: bool,
    /// It is a variable whose elements are in its owner's frame.
    pub is_in_frame: bool,
    /// For a label, where it is.
    pub block: BlockId,
    /// For a local variable, its range's stamp, if that has one.
    pub stamp: Option<Operand>,
    /// The same stamp as other routines have it, if their assignations need it.
    shared_stamp: Shared,
}

/// The cells as other routines have them.
#[derive(Clone, Default)]
enum Shared {
    #[default]
    Not,
    Statics(Vec<Place>),
    Record(std::ops::Range<usize>),
}

impl Lowerer<'_> {
    /// Whether an identifier's cells are a variable's value, not a name for it.
    pub(super) fn is_in_registers(&self, id: DeclarationId) -> bool {
        self.program.is_variable(id)
            && !self.usage(id).is_addressed
            && !self.modes.is_fixed_row(self.referent(self.declaration(id).mode))
            && !self.is_shown_in_store(id)
    }

    /// The cells that an identifier holds before it is given a value.
    fn blank_home(&mut self, id: DeclarationId) -> Vec<Operand> {
        let declaration = self.declaration(id);
        match declaration.meaning {
            Meaning::Label | Meaning::Routine(_) | Meaning::Alien(_) => Vec::new(),
            _ if self.is_in_registers(id) => self.blank(self.referent(declaration.mode)),
            _ => self.blank(declaration.mode),
        }
    }

    /// Gives a captured identifier the cells of its owner's record from `start`. Returns their end.
    pub(super) fn put_in_record(&mut self, id: DeclarationId, start: usize) -> usize {
        let end = start + self.blank_home(id).len();
        let shares_stamp = self.shares_stamp(id);
        let home = self.homes.entry(id).or_default();
        home.shared = Shared::Record(start..end);
        if !shares_stamp {
            return end;
        }
        home.shared_stamp = Shared::Record(end..end + 1);
        end + 1
    }

    /// Gives an identifier its cells, on entry to its range.
    pub(super) fn declare(&mut self, id: DeclarationId) {
        self.make_home(id, self.usage(id).is_used_early);
    }

    /// The same, in a range where a jump may pass over its declaration.
    pub(super) fn declare_among_labels(&mut self, id: DeclarationId) {
        self.make_home(id, true);
    }

    fn make_home(&mut self, id: DeclarationId, may_be_blank: bool) {
        let (declaration, usage) = (self.declaration(id), self.usage(id));
        let blank = self.blank_home(id);
        let names = self.cell_names(id, blank.len());
        let mut home = self.homes.remove(&id).unwrap_or_default();
        (home.is_lent, home.stamp, home.may_be_blank) = (true, self.context.stamp, may_be_blank);
        self.at(declaration.span, |this| {
            if usage.is_captured && usage.owner == RoutineId::MAIN {
                let statics = names.iter().map(|name| this.new_static(name, StaticKind::Name));
                home.shared = Shared::Statics(statics.collect());
                if this.shares_stamp(id) {
                    let stamp = this.new_static("stamp", StaticKind::Name);
                    home.shared_stamp = Shared::Statics(vec![stamp]);
                }
            }
            if this.is_shown(id) && this.is_in_registers(id) && blank.len() == 1 {
                home.own = vec![this.shown_variable(id)];
            } else if !(usage.is_captured && this.is_in_registers(id)) {
                home.own =
                    names.iter().map(|name| Place::local(this.builder.local(name))).collect();
            }
        });
        if self.program.is_label(id) {
            home.block = self.builder.block(&declaration.name);
        }
        self.homes.insert(id, home);
        if let Some(place) = self.shared_stamp(id) {
            let stamp = self.context.stamp.unwrap_or(self.unknown_stamp());
            self.builder.write(place, stamp);
        }
        if self.is_shown_in_store(id) {
            // It must be usable before its declaration, as it would be in registers.
            let referent = self.referent(declaration.mode);
            self.place_variable(id, !usage.escapes);
            let (name, blank) = (self.variable(id), self.blank(referent));
            self.overwrite(&name, referent, &blank);
        } else if may_be_blank {
            self.fill_home(id, &blank);
        }
    }

    /// What the IR calls each cell of an identifier. For a debugger they have no names, because it
    /// is meant to see only the window that [`Self::show`] opens.
    fn cell_names(&self, id: DeclarationId, count: usize) -> Vec<String> {
        let name = if self.options.debug { "" } else { &*self.declaration(id).name };
        if count == 1 || name.is_empty() {
            return vec![name.to_owned(); count];
        }
        (0..count).map(|index| format!("{name}.{index}")).collect()
    }

    /// The stamp of a local variable's range, if the current routine can reach one.
    pub(super) fn range_stamp(&mut self, id: DeclarationId) -> Option<Operand> {
        if self.usage(id).owner == self.context.routine {
            return self.homes[&id].stamp;
        }
        self.shared_stamp(id).map(|place| self.builder.read(place))
    }

    fn shared_stamp(&mut self, id: DeclarationId) -> Option<Place> {
        self.reach(id, self.homes[&id].shared_stamp.clone()).pop()
    }

    fn shared_places(&mut self, id: DeclarationId) -> Vec<Place> {
        self.reach(id, self.homes[&id].shared.clone())
    }

    /// The places of cells that an identifier's owner shares, as the current routine reaches them.
    fn reach(&mut self, id: DeclarationId, shared: Shared) -> Vec<Place> {
        match shared {
            Shared::Not => Vec::new(),
            Shared::Statics(places) => places,
            Shared::Record(slots) => {
                let record = self.record_of(self.usage(id).owner);
                slots.map(|index| cell_at(record, index)).collect()
            }
        }
    }

    /// The cells of an identifier, as the current routine reaches them.
    pub(super) fn places(&mut self, id: DeclarationId) -> Vec<Place> {
        let own = &self.homes[&id].own;
        let is_owner = self.usage(id).owner == self.context.routine;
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
        // Constant bounds, say, must not be joined to an address that is still blank. The name of a
        // variable is safe, since `variable` tests that address.
        if home.may_be_blank && !self.program.is_variable(id) && home.known.contains(&None) {
            home.known.clear();
        }
        home.is_lent = value.holding >= Holding::Lent;
    }

    /// The value of an identifier that is not a variable in registers.
    pub(super) fn identifier(&mut self, id: DeclarationId) -> Value {
        if let Some(cell) = self.value_in_guard(id) {
            return Value::shared(vec![cell]);
        }
        let holding = if self.homes[&id].is_lent { Holding::Lent } else { Holding::Shared };
        if let Some(cells) =
            self.context.preloaded.as_ref().and_then(|preloaded| preloaded.get(&id))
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

    /// Reads the outer routines' constants that `body` uses. They cannot change while this routine
    /// runs, but LLVM does not know that.
    pub(super) fn preload(&mut self, body: &Node) -> FxHashMap<DeclarationId, Vec<Operand>> {
        let mut preloaded = FxHashMap::default();
        for id in body.identifiers() {
            if self.usage(id).owner != self.context.routine && !self.is_in_registers(id) {
                preloaded.entry(id).or_insert_with(|| self.identifier(id).cells);
            }
        }
        preloaded
    }
}
