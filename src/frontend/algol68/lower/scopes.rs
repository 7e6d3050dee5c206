//! Scope checks (2.1.1.3).
//!
//! A local name or an environment that may be kept is on the heap, so nothing ever dangles. It is
//! stamped with a serial number that its range took on entry. A value may not be assigned to an
//! older name, nor be yielded by the range that stamped it. Where an age is unknown the check
//! passes, since a false fault is worse than a missed one.

use super::Lowerer;
use super::checks::{Checks, Fault};
use super::emit::ONE;
use super::holding::Value;
use super::layout::{Contents, tag};
use super::library::Helper;
use super::names::Name;
use crate::base::cell::Relation;
use crate::frontend::algol68::modes::{Mode, ModeId};
use crate::frontend::algol68::prelude;
use crate::frontend::algol68::tree::{DeclarationId, Kind, Meaning, Node};
use crate::ir::{Operand, StaticKind};

/// How old an object on the heap is.
#[derive(Clone, Copy)]
pub enum Age {
    /// It lasts as long as the program. It needs no stamp, since that of any other object is 0.
    Oldest,
    Stamped(Operand),
    /// Its stamp is the greatest integer, so that anything may be assigned to it.
    Unknown,
}

impl Lowerer<'_> {
    /// Whether values of this mode need scope checks, in a program that has them.
    pub(super) fn has_scope(&self, mode: ModeId) -> bool {
        self.options.checks >= Checks::Usual && self.summary.has_scope(self.modes, mode)
    }

    /// The stamp that an object of this age needs, if any.
    pub(super) fn stamp_for(&self, age: Age, contents: Contents) -> Option<Operand> {
        match age {
            Age::Stamped(stamp) => Some(stamp),
            Age::Unknown
                if contents == Contents::Addresses && self.options.checks >= Checks::Usual =>
            {
                Some(self.unknown_stamp())
            }
            Age::Unknown | Age::Oldest => None,
        }
    }

    pub(super) fn unknown_stamp(&self) -> Operand {
        Operand::Number(self.options.cell.max())
    }

    /// Whether a declaration is of a local variable that may be kept, or may hold what is.
    pub(super) fn needs_stamp(&self, id: DeclarationId) -> bool {
        let usage = self.usage(id);
        (self.is_local(id) && usage.is_addressed && usage.escapes) || self.may_hold_scope(id)
    }

    /// Whether inner routines need the stamp of a captured variable, to check what they assign.
    pub(super) fn shares_stamp(&self, id: DeclarationId) -> bool {
        self.is_checked() && self.usage(id).depth > 0 && self.may_hold_scope(id)
    }

    fn is_local(&self, id: DeclarationId) -> bool {
        self.declaration(id).meaning == Meaning::Variable { heap: false }
    }

    /// Whether a declaration is of a local variable whose assignations need scope checks.
    fn may_hold_scope(&self, id: DeclarationId) -> bool {
        self.is_local(id) && self.has_scope(self.referent(self.declaration(id).mode))
    }

    /// The depth of the newest range that the name which an identifier stands for may belong to.
    fn scope_depth(&self, id: DeclarationId) -> usize {
        match self.declaration(id).meaning {
            Meaning::Variable { heap: true } => 0,
            _ => self.usage(id).depth,
        }
    }

    /// Takes the next serial number, if this code is checked. With narrow cells the numbers may
    /// run out, and from then on every age is unknown.
    pub(super) fn new_stamp(&mut self) -> Option<Operand> {
        self.is_checked().then(|| {
            let place = self.named_static("ranges.entered", StaticKind::Name);
            let last = self.builder.read(place);
            let has_more = self.compare(last, Relation::Less, self.unknown_stamp());
            // TRUE is -1, so this adds one while there are more.
            let stamp = self.subtract(last, has_more);
            self.builder.write(place, stamp);
            stamp
        })
    }

    /// Checks the value that leaves a range.
    pub(super) fn check_yield(&mut self, cells: &[Operand], mode: ModeId, stamp: Option<Operand>) {
        if let Some(stamp) = stamp.filter(|_| self.has_scope(mode)) {
            let newest = self.subtract(stamp, ONE);
            self.check_scope(cells, mode, newest);
        }
    }

    /// Faults if `value`, which `source` has yielded, is newer than the `name` that `destination`
    /// has.
    pub(super) fn check_assignation_scope(
        &mut self,
        destination: &Node,
        name: &Name,
        source: &Node,
        value: &Value,
    ) {
        let root = self.program.root_variable(destination).map(|(id, _)| id);
        let depth = root.map(|id| self.scope_depth(id));
        // A routine that uses only the main routine's ranges has no record to stamp.
        if let (Kind::Routine(id) | Kind::RoutineText(id), Some(depth)) = (&source.kind, depth)
            && self.summary.routines[id.0].newest_range > depth
        {
            self.require(Operand::ZERO, Fault::Scope, &[]);
        }
        if !self.is_checked() || !self.has_scope(source.mode) {
            return;
        }
        let newest = match (root, name) {
            _ if depth == Some(0) => Some(Operand::ZERO),
            (Some(id), _) => self.range_stamp(id),
            (None, Name::Stored(spot)) => Some(self.call_helper(Helper::ScopeOf, vec![spot.base])),
            (None, Name::Row(cells)) => Some(self.call_helper(Helper::ScopeOf, vec![cells[0]])),
            (None, Name::Registers(_)) => None,
        };
        newest.into_iter().for_each(|newest| self.check_scope(&value.cells, source.mode, newest));
    }

    /// Faults if a call gives `associate` a variable that is newer than the file. Files need not
    /// have stamps, so only what is plain from the text is caught.
    pub(super) fn check_association_scope(&mut self, callee: &Node, arguments: &[Node]) {
        let (&Kind::Routine(id), [file, text]) = (&callee.kind, arguments) else { return };
        if !prelude::is_associate(self.sources, &self.program.routines[id.0]) {
            return;
        }
        let mut file = self.whole_name(file);
        // A name is no newer than the variable that holds it.
        while let Kind::Dereference(holder) = &file.kind {
            file = self.whole_name(holder);
        }
        if let Some((file, text)) = file.as_identifier().zip(self.whole_name(text).as_identifier())
            && self.is_local(text)
            && self.scope_depth(text) > self.scope_depth(file)
        {
            self.require(Operand::ZERO, Fault::Scope, &[]);
        }
    }

    /// The name that this one is a part or another form of, and so has the scope of.
    fn whole_name<'n>(&self, mut name: &'n Node) -> &'n Node {
        while let Kind::Slice(whole, _)
        | Kind::Select(_, whole)
        | Kind::Row(whole)
        | Kind::Fix(whole)
        | Kind::Retype(whole) = &name.kind
            && self.modes.is_name(whole.mode)
        {
            name = whole;
        }
        name
    }

    /// Faults if anything in a value has a stamp above `newest`.
    pub(super) fn check_scope(&mut self, cells: &[Operand], mode: ModeId, newest: Operand) {
        if !self.is_checked() || !self.has_scope(mode) {
            return;
        }
        match &self.modes[mode] {
            &Mode::Ref(referent) if self.modes.is_fixed_row(referent) => {
                // The address of a flat row may lie beyond its object, and so in a newer one.
                let is_filled = self.is_filled(&self.descriptor(referent, cells));
                self.if_else(is_filled, |this| this.check_age(cells[0], newest), |_| {});
            }
            Mode::Ref(_) => self.check_age(cells[0], newest),
            Mode::Proc(..) => self.check_age(cells[1], newest),
            Mode::Struct(_) => {
                for (field, range) in self.fields(mode) {
                    self.check_scope(&cells[range], field, newest);
                }
            }
            Mode::Union(members) => {
                for &member in members.iter() {
                    if self.has_scope(member) {
                        let holds =
                            self.compare(cells[0], Relation::Equal, Operand::Number(tag(member)));
                        let own = &cells[1..=self.cell_count(member)];
                        self.if_else(holds, |this| this.check_scope(own, member, newest), |_| {});
                    }
                }
            }
            _ => {
                let row = self.descriptor(mode, cells);
                self.for_each_element(&[&row], &mut |this, spots| {
                    let cells = this.load(&Name::Stored(spots[0]), row.element);
                    this.check_scope(&cells, row.element, newest);
                });
            }
        }
    }

    /// A constant address is static, and so is never too new.
    fn check_age(&mut self, address: Operand, newest: Operand) {
        if matches!(address, Operand::Value(_)) {
            let stamp = self.call_helper(Helper::ScopeOf, vec![address]);
            let is_old = self.is_at_most(stamp, newest);
            let is_unknown = self.compare(stamp, Relation::Equal, self.unknown_stamp());
            let passes = self.or(is_old, is_unknown);
            self.require(passes, Fault::Scope, &[]);
        }
    }
}
