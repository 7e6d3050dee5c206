//! Turns a linked program into what the back end compiles: code that has been simplified with
//! what is known of the whole program, and a [`Layout`] that says where each cell lives.
//!
//! The usual optimisations are LLVM's job. Each pass here says in its own comment why it is sound.

mod bulk;
mod checks;
mod dispatch;
mod fold;
mod inline;
mod language;
mod reciprocals;
mod records;
mod references;
mod remarks;
mod roots;
mod shadows;
mod surgery;
mod unwinding;
mod vectors;
mod versioning;
mod widen;

pub use language::Language;
pub use remarks::{Remark, Remarks};

use crate::base::Level;
use crate::base::diagnostic::Diagnostic;
use crate::ir::{Listing, Object, Operand, Procedure, ProcedureId, Terminator};
use crate::middle::analysis::{CallGraph, Demands, Facts, Neighbours, Owned, Reach};
use crate::middle::layout::Layout;
use crate::middle::merge::Program;
use crate::target::{InstructionSet, Target};
use dispatch::Dispatchers;
use rustc_hash::FxHashSet;
use std::fmt;

pub struct Options<'a> {
    pub language: &'a dyn Language,
    pub level: Level,
    pub checks: bool,
    /// The program keeps a backtrace, in which every call must still appear.
    pub backtrace: bool,
    pub expose_globals: bool,
    pub target: &'a Target,
}

impl Options<'_> {
    fn demands(&self) -> Demands {
        Demands { checks: self.checks, expose_globals: self.expose_globals }
    }
}

/// A program that is ready for the back end.
pub struct Prepared {
    pub program: Program,
    pub reach: Reach,
    pub layout: Layout,
    /// With an error among them, the program must not be compiled.
    pub diagnostics: Vec<Diagnostic>,
    pub remarks: Vec<Remark>,
}

/// The limit on rounds of simplification. Each round can make more cells constant; stopping early
/// costs only speed and size.
const MOST_ROUNDS: usize = 8;

/// Settles a program's meaning, optimises it, and lays out its cells.
pub fn prepare(mut program: Program, options: &Options<'_>) -> Prepared {
    let (level, demands) = (options.level, options.demands());
    options.language.settle(&mut program);
    let mut remarks = Remarks::default();
    let mut facts = simplify(&mut program, options, &mut remarks);
    let diagnostics = review(&program, &facts, options);
    if options.target.board().is_some_and(|board| vectors::run(&mut program, &facts, board)) {
        facts = Facts::of(&program, demands);
    }
    if widen::run(&mut program, &facts.reach) {
        facts = Facts::of(&program, demands);
    }
    if level.favours_speed()
        && !options.checks
        && options.target.hosted
        && records::run(&mut program, &facts.reach, &mut remarks)
    {
        facts = Facts::of(&program, demands);
    }
    if level.favours_speed() && references::run(&mut program, &facts, &mut remarks) {
        facts = Facts::of(&program, demands);
    }
    let collecting = roots::run(&mut program, &facts);
    if collecting.is_some() {
        facts = Facts::of(&program, demands);
    }

    let calls = CallGraph::of(&program, &facts.reach);
    let unwinding = unwinding::run(&mut program, &facts.reach, &calls);
    let mut private = private_objects(&program, &facts, level);
    private.retain(|&object| collecting.as_ref().is_none_or(|it| !it.must_see(object)));
    let mut layout = Layout::of(&program, &facts, &calls, unwinding, &private, options.target);
    remarks.explain_exposure(&program, &facts, &layout);
    if level.optimises() && !level.favours_size() {
        for (id, reason) in layout.spare_huge_procedures(&program, &facts.reach) {
            let Procedure { name, location, .. } = &program.module.procedures[id];
            remarks.add(*location, format!("LLVM does not optimise `{name}`, because {reason}"));
        }
    }
    if level.favours_speed() && layout.sharing.is_empty() {
        improve_loops(&mut program, &facts.reach, &mut layout, &calls, options, &mut remarks);
    }
    if options.checks {
        checks::run(&mut program, &facts.reach, &layout);
    }
    if level.favours_speed() && layout.sharing.is_empty() {
        layout.find_no_wrap_loops(&program, &facts.reach, &calls);
    }
    // This costs little, and a broken pass must never lead to a wrong program.
    assert_eq!(crate::ir::verify(&program.module, program.cell), Ok(()));
    let remarks = remarks.finish(&program);
    Prepared { program, reach: facts.reach, layout, diagnostics, remarks }
}

/// Runs the passes that rewrite loops, once it is known where each cell lives.
fn improve_loops(
    program: &mut Program,
    reach: &Reach,
    layout: &mut Layout,
    calls: &CallGraph,
    options: &Options<'_>,
    remarks: &mut Remarks,
) {
    let target = options.target;
    let has_slow_division =
        target.instruction_set() == InstructionSet::X86_64 && program.cell.bits == 64;
    if !options.backtrace {
        inline::run(program, reach, layout);
    }
    let original_blocks = program.module.procedures.map(|procedure| procedure.blocks.len());
    if !options.checks && target.has_vectors_and_pages() {
        bulk::run(program, reach, layout, target.pointer_bits, remarks);
    }
    versioning::run(program, reach, layout, calls, options.checks, remarks);
    if !options.checks {
        shadows::run(program, reach, layout, calls, &original_blocks, remarks);
    }
    if has_slow_division {
        reciprocals::run(program, reach, remarks);
    }
}

/// Folds until nothing changes, and gives the facts about the result.
///
/// What can run only shrinks from round to round, so a cell that one round finds constant stays so.
fn simplify(program: &mut Program, options: &Options<'_>, remarks: &mut Remarks) -> Facts {
    let (level, demands) = (options.level, options.demands());
    let mut dispatchers = Dispatchers::default();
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
        changed |= options.language.simplify(program, &facts, level, remarks);
        if !changed {
            return facts;
        }
    }
    unreachable!("the last round returns")
}

/// Asks the language what is wrong with the code that can run.
///
/// Unoptimised code keeps branches that can never be taken. What lies there must not fail a build
/// that would succeed at another level, so any findings are confirmed on a simplified copy.
fn review(program: &Program, facts: &Facts, options: &Options<'_>) -> Vec<Diagnostic> {
    let findings = options.language.review(program, facts);
    if findings.is_empty() || options.level.optimises() {
        return findings;
    }
    let mut copy = program.clone();
    let optimising = Options { level: Level::O1, ..*options };
    let facts = simplify(&mut copy, &optimising, &mut Remarks::default());
    options.language.review(&copy, &facts)
}

/// The objects whose address is taken, but goes only where it can be passed by reference.
fn private_objects(program: &Program, facts: &Facts, level: Level) -> FxHashSet<Owned<Object>> {
    if !level.optimises() {
        return FxHashSet::default();
    }
    references::private_objects(program, facts, |(callee, position)| {
        let callee = &program.module.procedures[callee];
        callee.parameters.get(position).is_some_and(|it| callee.by_reference.contains(it))
    })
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

/// Whether a procedure may be duplicated. One with label values may not, because those would still
/// lead to the original.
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
