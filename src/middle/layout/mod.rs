//! Where each cell lives, and the other decisions that the back end carries out.
//!
//! A variable that is not exposed, or that is private, has a place of its own, which LLVM may turn
//! into a register. The rest are in the store: locals in their procedure's frame, and statics and
//! globals in pools that keep their spacing from their neighbours.

mod activations;
mod effort;
mod frame;
mod growth;
mod huge;
mod inlining;
mod loops;
mod pools;
mod sharing;
mod stacks;
mod subscripts;

pub use effort::Effort;
pub use frame::Frame;
pub use pools::Pool;
pub use sharing::Sharing;
pub use stacks::may_leave_store;
pub use subscripts::{MARGIN, Subscripts};

use crate::ir::runtime::{EntryKind, HelperCell};
use crate::ir::{BlockId, DataId, Object, Op, Operand, Place, ProcedureId, Value, Variable};
use crate::middle::analysis::{CallGraph, Facts, Owned, Procedures, Reach};
use crate::middle::merge::Program;
use crate::target::Target;
use rustc_hash::{FxHashMap, FxHashSet};

/// How non-local jumps leave the procedures that they pass through.
pub struct Unwinding {
    /// Non-zero while a jump is under way.
    pub flag: Variable,
    /// After a call of one of these, the caller tests the flag.
    pub may_jump: Procedures,
    /// Where each procedure goes if the flag is set.
    pub handlers: FxHashMap<ProcedureId, BlockId>,
}

/// Which accesses of a variable must happen exactly as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Volatility {
    /// A fault may read it at any moment.
    Writes,
    /// An interrupt handler may use it at any moment.
    All,
}

/// The decisions about one program.
pub struct Layout {
    pub frames: FxHashMap<ProcedureId, Frame>,
    pub pools: Vec<Pool>,
    /// For each member of a pool, which pool and where.
    pub pooled: FxHashMap<Variable, (usize, u64)>,
    /// Statics and globals whose value can change.
    pub varying: FxHashSet<Variable>,
    /// The strings and tables that may stay in flash.
    pub read_only: FxHashSet<DataId>,
    /// The statics and globals that need volatile access.
    pub volatile: FxHashMap<Variable, Volatility>,
    /// What interrupt handlers share with the rest of the program.
    pub sharing: Sharing,
    /// `None` if the program makes no non-local jumps.
    pub unwinding: Option<Unwinding>,
    pub efforts: FxHashMap<ProcedureId, Effort>,
    /// Inlining these would make their callers too large.
    pub no_inline: FxHashSet<ProcedureId>,
    /// These should always be inlined, if speed is wanted.
    pub always_inline: FxHashSet<ProcedureId>,
    /// The procedure values that an indirect call tests for, and then calls directly.
    pub tiny_values: Vec<ProcedureId>,
    pub recursive: FxHashSet<ProcedureId>,
    /// Recursive procedures that never return. Their tail calls must not become loops, so that the
    /// recursion overflows the stack at every optimisation level.
    pub infinitely_recursive: FxHashSet<ProcedureId>,
    /// The procedures that record their line for backtraces in a static slot, and not in a frame.
    pub static_trace_slot: FxHashSet<ProcedureId>,
    /// The latches of the counted loops whose counter LLVM may assume not to wrap; see `loops`.
    pub no_wrap_loops: FxHashSet<(ProcedureId, BlockId)>,
    /// For each block of a loop that only finishes what a bulk operation began, the loop's head.
    pub leftover_loops: FxHashMap<(ProcedureId, BlockId), BlockId>,
    /// Under `--checks`, the accesses that need no check, because a test before their loop covers
    /// them.
    pub proved_in_bounds: FxHashSet<(ProcedureId, Value)>,
}

impl Layout {
    /// Lays out a program. `private` holds the objects whose address is taken, but which need not
    /// be in the store.
    pub fn of(
        program: &Program,
        facts: &Facts,
        calls: &CallGraph,
        unwinding: Option<Unwinding>,
        private: &FxHashSet<Owned<Object>>,
        target: &Target,
    ) -> Self {
        let procedures = &program.module.procedures;
        let exposed = |owner, variable| {
            facts.exposure.is_aliased(Owned::variable(owner, variable))
                && !private.contains(&Owned::object(owner, Object::Variable(variable)))
        };
        let frame = |id: ProcedureId| {
            let is_private = |vector| private.contains(&Owned::object(id, Object::Vector(vector)));
            (
                id,
                Frame::of(&procedures[id], |local| exposed(id, Variable::Local(local)), is_private),
            )
        };
        let shared = facts.exposure.aliased_statics_and_globals();
        let in_store = shared.filter(|&cell| exposed(ProcedureId::default(), cell)).collect();
        let pools = pools::gather(program, facts, in_store, target.hosted);
        let members = pools.iter().enumerate().flat_map(|(index, pool)| {
            pool.members.iter().map(move |&(variable, offset)| (variable, (index, offset)))
        });
        let unwritten = |id: &DataId| target.has_flash && !facts.exposure.may_be_written(*id);
        let recursive = calls.recursive();
        let efforts = effort::assess(program, &facts.reach, calls);
        let mut layout = Self {
            frames: facts.reach.live_procedures().map(frame).collect(),
            pooled: members.collect(),
            pools,
            varying: facts
                .reach
                .read
                .iter()
                .chain(&facts.reach.written)
                .copied()
                .filter(|&cell| facts.varies(cell))
                .collect(),
            read_only: facts.reach.data.iter().copied().filter(unwritten).collect(),
            volatile: FxHashMap::default(),
            sharing: Sharing::of(program, facts, calls, target),
            unwinding,
            no_inline: growth::no_inline(program, &facts.reach, calls),
            always_inline: inlining::around_switches(program, &facts.reach, &efforts),
            tiny_values: inlining::tiny_values(program, &facts.reach),
            efforts,
            infinitely_recursive: calls.never_returning(program, recursive.clone()),
            static_trace_slot: activations::with_static_trace_slot(
                program,
                &facts.reach,
                calls,
                &recursive,
            ),
            recursive,
            no_wrap_loops: FxHashSet::default(),
            leftover_loops: FxHashMap::default(),
            proved_in_bounds: FxHashSet::default(),
        };
        let (reach, recursive) = (&facts.reach, &layout.recursive);
        let large = stacks::too_large_to_inline(program, reach, calls, recursive, &layout.frames);
        layout.no_inline.extend(large);
        layout.find_volatile_cells(program, &facts.reach, calls);
        layout
    }

    pub fn is_in_store(&self, procedure: ProcedureId, variable: Variable) -> bool {
        match variable {
            Variable::Local(local) => self.frames[&procedure].locals.contains_key(&local),
            shared => self.pooled.contains_key(&shared),
        }
    }

    /// Whether an operand of a procedure is the address of something that may be outside the store.
    pub fn is_private(&self, procedure: ProcedureId, operand: Operand) -> bool {
        match operand {
            Operand::Address(Object::Vector(id)) => {
                !self.frames[&procedure].vectors.contains_key(&id)
            }
            Operand::Address(Object::Variable(variable)) => !self.is_in_store(procedure, variable),
            Operand::Address(Object::Referent(_)) => true,
            _ => false,
        }
    }

    /// Finds the cells that a fault report or an interrupt handler may use at any moment.
    fn find_volatile_cells(&mut self, program: &Program, reach: &Reach, calls: &CallGraph) {
        let ops_under = |kind| {
            let procedures = reach.entry(kind).map(|entry| calls.reached_from(entry).sorted());
            let procedures = procedures.into_iter().flatten();
            procedures.flat_map(|id| program.module.procedures[id].instructions()).map(|i| &i.op)
        };
        for op in ops_under(EntryKind::Flush) {
            if let Op::Read(Place::Variable(cell @ (Variable::Static(_) | Variable::Global(_)))) =
                *op
            {
                self.volatile.insert(cell, Volatility::Writes);
            }
        }
        self.volatile.extend(self.sharing.variables.iter().map(|&cell| (cell, Volatility::All)));
        // The back end's own accesses of these two are in no instruction.
        let stack =
            [HelperCell::StackTop, HelperCell::StackLimit].map(|it| program.helper_cell(it));
        let handlers_have_frames =
            self.sharing.interrupting.iter().any(|id| self.frames[id].cells > 0)
                || self.sharing.variables.contains(&stack[0]);
        if handlers_have_frames {
            self.volatile.extend(stack.map(|cell| (cell, Volatility::All)));
        }
    }

    /// Gives up optimising each huge procedure. Returns them, each with a phrase that says why.
    pub fn spare_huge_procedures(
        &mut self,
        program: &Program,
        reach: &Reach,
    ) -> Vec<(ProcedureId, String)> {
        let reason = |id| Some((id, huge::reason(&program.module.procedures[id])?));
        let huge: Vec<_> = reach.live_procedures().filter_map(reason).collect();
        self.efforts.extend(huge.iter().map(|&(id, _)| (id, Effort::None)));
        huge
    }

    /// Fills in `no_wrap_loops`, once no pass will add or copy a loop.
    pub fn find_no_wrap_loops(&mut self, program: &Program, reach: &Reach, calls: &CallGraph) {
        self.no_wrap_loops = loops::without_wrap(program, reach, calls);
    }
}
