//! What lowering needs to know about the whole program before it starts: what each routine
//! captures, which names and environments outlive their frames, and which elements may be assigned.

mod borrowing;
mod closure;
mod early_uses;
mod effects;
mod invariants;
mod results;
mod strides;
mod survey;
mod tallies;

pub use effects::{ANY_DESCRIPTOR, NO_PARTS, Parts, parts_read};
pub use invariants::{Dependence, Invariants, SteadySlice};
pub use tallies::{LARGEST_STEP, Tally};

use super::modes::{Mode, ModeId, Modes};
use super::tree::{DeclarationId, Program, RoutineId};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Summary {
    /// One for each declaration.
    pub usages: Vec<Usage>,
    pub routines: Vec<RoutineSummary>,
    /// What a call of an unknown routine may assign.
    unknown_writes: Parts,
    /// The ranges in which a LOC generator's name may be kept.
    pub generating_ranges: FxHashSet<LocalRange>,
    /// The modes, without their rows, that a kept local name may refer to.
    local_referents: FxHashSet<ModeId>,
    /// Whether a routine that needs an environment may be kept.
    keeps_environments: bool,
    /// The kinds of element that some row has gaps between.
    spaced: FxHashSet<strides::Element>,
}

/// A range that the names from LOC generators belong to (5.2.3.2).
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LocalRange {
    /// The series whose first declaration this is.
    Series(DeclarationId),
    Call(RoutineId),
}

/// How the program uses one declaration.
#[derive(Clone, Default)]
pub struct Usage {
    /// The routine that declares it.
    pub owner: RoutineId,
    /// How many ranges enclose it. It is 0 for those that last as long as the program.
    pub depth: usize,
    /// A routine other than its owner uses it.
    pub is_captured: bool,
    /// It may be used before its declaration is elaborated.
    pub is_used_early: bool,
    /// It is a variable whose name is needed as a value.
    pub is_addressed: bool,
    /// The name or routine that it stands for may be stored or yielded.
    pub escapes: bool,
    /// A routine other than its owner assigns it, or a field of it, by its identifier.
    is_assigned_elsewhere: bool,
    /// The name for an element of one of its flexible rows is needed as a value.
    pub lends_elements: bool,
    /// It stands for the rows of a variable, which do not change until its range ends.
    pub borrows: bool,
}

#[derive(Clone, Default)]
pub struct RoutineSummary {
    /// How many routines enclose it.
    level: usize,
    /// The innermost routine whose record it needs. Nothing needs the main routine's, since what is
    /// captured there is static.
    pub environment: Option<RoutineId>,
    /// The depth of the newest outer range that it uses, which is its scope (7.2.2).
    pub newest_range: usize,
    /// Its own declarations that other routines use.
    pub captured: Vec<DeclarationId>,
    /// A routine that needs its record may be stored or yielded.
    pub record_escapes: bool,
    /// What a call may assign, among the things that existed before it.
    pub writes: Parts,
    /// Nothing else has the rows of its result.
    pub yields_fresh_rows: bool,
}

impl Summary {
    pub fn of(program: &Program) -> Self {
        let mut summary = closure::close(program, survey::survey(program));
        for routine in &program.routines {
            summary.find_borrowers(program, &routine.body);
        }
        summary
    }

    /// Whether a value of this mode may hold something that is newer than the program's outermost
    /// range. Only such values need scope checks.
    pub fn has_scope(&self, modes: &Modes, mode: ModeId) -> bool {
        match &modes[mode] {
            Mode::Ref(referent) => self.local_referents.contains(&without_rows(modes, *referent)),
            Mode::Proc(..) => self.keeps_environments,
            Mode::Row { element: inner, .. } | Mode::Flex(inner) => self.has_scope(modes, *inner),
            Mode::Struct(fields) => fields.iter().any(|field| self.has_scope(modes, field.1)),
            Mode::Union(members) => members.iter().any(|&member| self.has_scope(modes, member)),
            _ => false,
        }
    }

    /// Notes that a local name for this mode is kept, and so may be a name for any part of it.
    fn keep_local(&mut self, modes: &Modes, referent: ModeId) {
        let mode = without_rows(modes, referent);
        if let (true, Mode::Struct(fields)) = (self.local_referents.insert(mode), &modes[mode]) {
            fields.iter().for_each(|field| self.keep_local(modes, field.1));
        }
    }
}

fn without_rows(modes: &Modes, mut mode: ModeId) -> ModeId {
    while let Some((_, element)) = modes.row_parts(mode) {
        mode = element;
    }
    mode
}
