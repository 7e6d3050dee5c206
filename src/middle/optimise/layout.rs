//! Where each cell lives, and the other decisions that the back end carries out.
//!
//! A variable that no address reaches, or that is private (see `references`), has a place of its
//! own, which LLVM may turn into a register. The rest are in the store: locals in their procedure's
//! frame, and statics and globals in pools that keep their neighbours' spacing.

use super::effort::{self, Effort};
use super::frame::Frame;
use super::unwinding::Unwinding;
use super::{Options, activations, cintsys, growth, references};
use crate::ir::{
    BlockId, DataId, External, Object, Op, Operand, Place, Primitive, ProcedureId, Value, Variable,
};
use crate::middle::analysis::{
    CallGraph, Cells, EntryKind, Facts, Owned, Reach, assigned_once, counted_loops,
};
use crate::middle::merge::{Program, names};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// A hosted program that reaches unknown globals gets at least the vector that Cintsys gives.
const HOSTED_VECTOR_CELLS: i64 = 2000;

/// Statics or globals that lie side by side in the store.
pub struct Pool {
    pub name: String,
    pub cells: u64,
    /// Each with its offset, in order.
    pub members: Vec<(Variable, u64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Volatility {
    /// A fault may read it at any moment.
    Writes,
    /// An interrupt handler may use it at any moment.
    All,
}

pub struct Layout {
    pub frames: FxHashMap<ProcedureId, Frame>,
    pub pools: Vec<Pool>,
    /// For each member of a pool, which pool and where.
    pub pooled: FxHashMap<Variable, (usize, u64)>,
    /// Statics and globals whose value can change.
    pub varying: FxHashSet<Variable>,
    /// The globals that start with something other than 0 although nothing sets them.
    pub markers: FxHashMap<Variable, i64>,
    pub read_only: FxHashSet<DataId>,
    pub volatile: FxHashMap<Variable, Volatility>,
    pub store_is_volatile: bool,
    pub unwinding: Option<Unwinding>,
    pub efforts: FxHashMap<ProcedureId, Effort>,
    /// Inlining these would make their callers too large.
    pub no_inline: FxHashSet<ProcedureId>,
    pub recursive: FxHashSet<ProcedureId>,
    /// Recursive procedures that never return. Their calls must use up the stack, not loop.
    pub infinitely_recursive: FxHashSet<ProcedureId>,
    /// The procedures whose calls a backtrace need not record one by one.
    pub static_trace_slot: FxHashSet<ProcedureId>,
    /// The latches of counted loops that have one exit, leave their counter alone and have no effect
    /// outside the program. Such a loop can only hang once its counter wraps, so LLVM may be told
    /// that it does not wrap.
    pub no_wrap_loops: FxHashSet<(ProcedureId, BlockId)>,
    /// Under `--checks`, the accesses that a test before their loop has shown to be sound.
    pub proved_in_bounds: FxHashSet<(ProcedureId, Value)>,
}

impl Layout {
    pub fn of(
        program: &Program,
        facts: &Facts,
        calls: &CallGraph,
        unwinding: Option<Unwinding>,
        options: &Options<'_>,
    ) -> Self {
        let procedures = &program.module.procedures;
        let mut private = FxHashSet::default();
        if options.level.optimises() {
            private = references::private_objects(program, facts, |(callee, position)| {
                let callee = &procedures[callee];
                callee.parameters.get(position).is_some_and(|p| callee.by_reference.contains(p))
            });
        }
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
        let pools = pools(program, facts, in_store, options.target.hosted);
        let members = pools.iter().enumerate().flat_map(|(index, pool)| {
            pool.members.iter().map(move |&(variable, offset)| (variable, (index, offset)))
        });
        let unwritten =
            |id: &DataId| options.target.has_flash && !facts.exposure.may_be_written(*id);
        let recursive = calls.recursive();
        let as_cintsys = program.module.flags.contains("modern")
            && options.target.hosted
            && program.cell.bits >= i32::BITS;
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
            store_is_volatile: false,
            unwinding,
            no_inline: growth::no_inline(program, &facts.reach, calls),
            efforts: effort::assess(program, &facts.reach, calls),
            markers: if as_cintsys {
                cintsys::first_values(program, &facts.reach)
            } else {
                FxHashMap::default()
            },
            infinitely_recursive: calls.never_returning(program, recursive.clone()),
            static_trace_slot: activations::with_static_trace_slot(
                program,
                &facts.reach,
                calls,
                &recursive,
            ),
            recursive,
            no_wrap_loops: FxHashSet::default(),
            proved_in_bounds: FxHashSet::default(),
        };
        layout.find_volatile_cells(program, &facts.reach, calls);
        layout
    }

    pub fn is_in_store(&self, procedure: ProcedureId, variable: Variable) -> bool {
        match variable {
            Variable::Local(local) => self.frames[&procedure].locals.contains_key(&local),
            shared => self.pooled.contains_key(&shared),
        }
    }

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
        for place in ops_under(EntryKind::Interrupt).filter_map(Op::place) {
            if let Place::Variable(cell @ (Variable::Static(_) | Variable::Global(_))) = place {
                self.volatile.insert(cell, Volatility::All);
            }
        }
        if reach.entry(EntryKind::Interrupt).is_some() {
            self.store_is_volatile = true;
            let top = program.library_static(names::STACK_TOP).map(Variable::Static);
            self.volatile.extend(top.map(|cell| (cell, Volatility::All)));
        }
    }

    pub fn find_no_wrap_loops(&mut self, program: &Program, reach: &Reach, calls: &CallGraph) {
        let module = &program.module;
        let leaves_program = |callee: Operand| match callee {
            Operand::Procedure(id) => Some(id) == program.library_procedure(names::LONGJUMP),
            Operand::External(id) => module.externals[id] != External::Primitive(Primitive::MulDiv),
            _ => true,
        };
        let noisy =
            calls.leading_to(reach.live_procedures().filter(|&id| {
                module.procedures[id].calls().any(|(callee, _)| leaves_program(callee))
            }));
        let is_noisy = |op: &Op| matches!(*op, Op::Call { callee, .. } if leaves_program(callee) || noisy.includes_callee(callee));
        for id in reach.live_procedures() {
            let procedure = &module.procedures[id];
            let once = assigned_once(procedure);
            for found in counted_loops(procedure, reach.labels_of(id)) {
                let is_steady =
                    once[found.counter] && found.limit.ok().is_none_or(|limit| once[limit]);
                if is_steady && found.has_one_exit(procedure) && !found.ops(procedure).any(is_noisy)
                {
                    self.no_wrap_loops.insert((id, found.latch));
                }
            }
        }
    }
}

fn pools(
    program: &Program,
    facts: &Facts,
    mut cells: BTreeSet<Variable>,
    hosted: bool,
) -> Vec<Pool> {
    let mut pools = Vec::new();
    let numbered = cells.split_off(&Variable::Global(0)).into_iter();
    let globals: Vec<_> = numbered
        .filter_map(
            |cell| if let Variable::Global(n) = cell { Some((cell, i64::from(n))) } else { None },
        )
        .collect();
    if let (Some(&(_, first)), Some(&(_, last))) = (globals.first(), globals.last()) {
        let (first, last) = extent_of_globals(facts, first, last, hosted);
        let members = globals.iter().map(|&(cell, n)| (cell, (n - first) as u64)).collect();
        pools.push(Pool {
            name: "global.vector".to_owned(),
            cells: (last - first + 1) as u64,
            members,
        });
    }
    for run in &program.static_runs {
        let placed = run.iter().map(|&id| Variable::Static(id)).zip(0..);
        let members: Vec<_> = placed.filter(|(cell, _)| cells.remove(cell)).collect();
        if let Some(&(_, last)) = members.last() {
            pools.push(Pool { name: "statics".to_owned(), cells: last + 1, members });
        }
    }
    let alone = |cell| Pool { name: "cell".to_owned(), cells: 1, members: vec![(cell, 0)] };
    pools.extend(cells.into_iter().map(alone));
    pools
}

/// The vector also has the cells that no name declares but an address may reach.
fn extent_of_globals(facts: &Facts, mut first: i64, mut last: i64, hosted: bool) -> (i64, i64) {
    let beyond = if hosted { last.max(HOSTED_VECTOR_CELLS) } else { last };
    for &object in facts.exposure.addressed() {
        let Object::Variable(Variable::Global(number @ 0..)) = object.item else { continue };
        let (low, high) = match facts.exposure.cells_reached_from(object) {
            Cells::None => continue,
            Cells::Within(offsets) => {
                let from = |offset: i64| offset.saturating_add(number.into());
                (from(offsets.low).max(0), from(offsets.high).min(beyond + HOSTED_VECTOR_CELLS))
            }
            Cells::Any => (if hosted { 0 } else { first }, beyond),
        };
        (first, last) = (first.min(low), last.max(high));
    }
    (first, last)
}
