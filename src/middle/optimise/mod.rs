//! Turns a linked program into what the back end compiles: code that has been simplified with
//! what only a BCPL compiler can know, and a [`Layout`] that says where each cell lives.
//!
//! The usual optimisations are LLVM's job. Each pass here says in its own comment why it is sound.

mod activations;
mod checks;
mod cintsys;
mod dispatch;
mod effort;
mod fold;
mod formats;
mod frame;
mod growth;
mod layout;
mod references;
mod remarks;
mod unset;
mod unwinding;
mod versioning;
mod widen;

pub use effort::{Effort, is_slow_path};
pub use frame::Frame;
pub use layout::{Layout, Volatility};
pub use remarks::Remark;
pub use unset::CODES;

use crate::base::Level;
use crate::base::diagnostic::Diagnostic;
use crate::ir::{Listing, Operand, Procedure, ProcedureId, Terminator};
use crate::middle::analysis::{CallGraph, Demands, Facts, Neighbours, Reach};
use crate::middle::merge::Program;
use crate::target::Target;
use dispatch::Dispatchers;
use remarks::Remarks;
use std::fmt;

pub struct Options<'a> {
    pub level: Level,
    pub checks: bool,
    pub expose_globals: bool,
    pub target: &'a Target,
}

pub struct Prepared {
    pub program: Program,
    pub reach: Reach,
    pub layout: Layout,
    /// With an error among them, the program must not be compiled.
    pub diagnostics: Vec<Diagnostic>,
    pub remarks: Vec<Remark>,
}

/// Each round of folding can make more cells constant. Stopping early costs only speed and size.
const MOST_ROUNDS: usize = 8;

pub fn prepare(mut program: Program, options: &Options<'_>) -> Prepared {
    let level = options.level;
    let demands = Demands { checks: options.checks, expose_globals: options.expose_globals };
    let mut remarks = Remarks::default();
    let mut dispatchers = Dispatchers::default();
    let mut facts = simplify(&mut program, demands, level, &mut dispatchers, &mut remarks);
    let mut diagnostics = std::mem::take(&mut program.warnings);
    diagnostics.extend(unset::report(&program, &facts, &dispatchers, options.target));
    let padded = cintsys::pass_leftover_arguments(&mut program, &facts.reach);
    if widen::run(&mut program, &facts.reach) || padded {
        facts = Facts::of(&program, demands);
    }
    if level.favours_speed() && references::run(&mut program, &facts, &mut remarks) {
        facts = Facts::of(&program, demands);
    }

    let calls = CallGraph::of(&program, &facts.reach);
    let unwinding = unwinding::run(&mut program, &facts.reach, &calls);
    let mut layout = Layout::of(&program, &facts, &calls, unwinding, options);
    remarks.explain_exposure(&program, &facts, &layout);
    if level.favours_speed() && !layout.store_is_volatile {
        versioning::run(
            &mut program,
            &facts.reach,
            &mut layout,
            &calls,
            options.checks,
            &mut remarks,
        );
    }
    if options.checks {
        checks::run(&mut program, &facts.reach, &layout);
    }
    if level.favours_speed() && !layout.store_is_volatile {
        layout.find_no_wrap_loops(&program, &facts.reach, &calls);
    }
    debug_assert_eq!(crate::ir::verify(&program.module, program.cell), Ok(()));
    let remarks = remarks.finish(&program);
    Prepared { program, reach: facts.reach, layout, diagnostics, remarks }
}

/// Folds until nothing changes, and gives the facts about the result.
///
/// What can run only shrinks from round to round, so a cell that one round finds constant stays so.
fn simplify(
    program: &mut Program,
    demands: Demands,
    level: Level,
    dispatchers: &mut Dispatchers,
    remarks: &mut Remarks,
) -> Facts {
    let neighbours = Neighbours::of(program);

    for round in 1.. {
        let facts = Facts::of(program, demands);
        let mut changed = clear_dead_blocks(program, &facts.reach);
        if round == MOST_ROUNDS {
            return facts;
        }
        let folder = fold::Folder { facts: &facts, neighbours: &neighbours, level };
        for id in facts.reach.live_procedures() {
            changed |= folder.fold(program, id);
        }
        changed |= dispatchers.specialise(program, &folder);
        if level.optimises() {
            changed |= formats::expand(program, &facts, level, remarks);
        }
        if !changed {
            return facts;
        }
    }
    unreachable!("the last round returns")
}

/// Empties the blocks that cannot run, so that no pass has to look past them.
fn clear_dead_blocks(program: &mut Program, reach: &Reach) -> bool {
    let mut changed = false;
    for (&id, live) in &reach.procedures {
        for (block, dead) in program.module.procedures[id].blocks.iter_mut() {
            if !live[block] {
                changed |= !dead.instructions.is_empty();
                dead.instructions.clear();
                dead.terminator = Terminator::Finish;
            }
        }
    }
    changed
}

/// A copy of a procedure would not be the one that its label values name.
fn can_be_copied(id: ProcedureId, procedure: &Procedure, reach: &Reach) -> bool {
    let mut has_labels = !reach.labels_of(id).is_empty();
    for block in procedure.blocks.values() {
        block.for_each_operand(|operand| has_labels |= matches!(operand, Operand::Label(..)));
    }
    !has_labels
}

impl Prepared {
    /// The procedures that can run: the program's in source order, then the library's.
    pub fn procedures(&self) -> Vec<ProcedureId> {
        let mut all: Vec<_> = self.reach.live_procedures().collect();
        all.sort_by_key(|&id| {
            let procedure = &self.program.module.procedures[id];
            (procedure.in_library, procedure.location.file, procedure.location.line)
        });
        all
    }

    fn listing(&self, with_library: bool) -> Listing<'_> {
        let module = &self.program.module;
        let mut procedures = self.procedures();
        procedures.retain(|&id| with_library || !module.procedures[id].in_library);
        Listing { module, procedures }
    }
}

/// The alternate form leaves the library out.
impl fmt::Display for Prepared {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.listing(!out.alternate()).fmt(out)
    }
}
