//! Warns of a global that is surely read before anything has set it.
//!
//! It follows the program from START, into the calls that are sure to be made, and keeps the set of
//! globals that may have been assigned so far. Whatever may or may not run only adds to that set.

use super::codes::READ_BEFORE_SET;
use super::needed::Needs;
use crate::base::diagnostic::Diagnostic;
use crate::frontend::bcpl::sema::START;
use crate::ir::{
    Block, BlockId, Object, Op, Operand, Place, Procedure, ProcedureId, Terminator, Variable,
};
use crate::middle::merge::Program;
use rustc_hash::FxHashSet;

/// How many calls deep the program is followed.
const DEEPEST: usize = 50;
/// The library may set any global below this.
const FIRST_FREE_GLOBAL: i32 = 100;

pub fn report(program: &Program, needs: &mut Needs<'_>) -> Vec<Diagnostic> {
    let module = &program.module;
    let Some(Operand::Procedure(start)) = module.initial_value(Variable::Global(START)) else {
        return Vec::new();
    };
    let mut walk = Walk {
        program,
        needs,
        lowest_addressed: lowest_addressed_global(program),
        maybe_set: FxHashSet::default(),
        has_run: FxHashSet::from_iter([start]),
        warnings: Vec::new(),
    };
    // The library and C may call these at any time.
    program.hooks.iter().for_each(|&hook| walk.may_call(Variable::Global(hook)));
    program.exports.iter().for_each(|export| walk.may_run(export.procedure));
    walk.procedure(start, 0);
    walk.warnings
}

/// An address may reach its own global and any above it.
fn lowest_addressed_global(program: &Program) -> i32 {
    let own = program.module.procedures.values().filter(|procedure| !procedure.in_library);
    let mut lowest = i32::MAX;
    for block in own.flat_map(|procedure| procedure.blocks.values()) {
        block.for_each_operand(|operand| {
            if let Operand::Address(Object::Variable(Variable::Global(number @ 0..))) = operand {
                lowest = lowest.min(number);
            }
        });
    }
    lowest
}

struct Walk<'a, 'n> {
    program: &'a Program,
    needs: &'a mut Needs<'n>,
    lowest_addressed: i32,
    /// It also holds the globals that have been reported.
    maybe_set: FxHashSet<i32>,
    /// The procedures whose assignments are in `maybe_set`, or are being added to it.
    has_run: FxHashSet<ProcedureId>,
    warnings: Vec<Diagnostic>,
}

impl Walk<'_, '_> {
    /// Follows a procedure's first call.
    ///
    /// The blocks come before their successors, except round a loop. So a block is sure to run
    /// next if no earlier one can jump past it or return.
    fn procedure(&mut self, id: ProcedureId, depth: usize) {
        let procedure = &self.program.module.procedures[id];
        let order = procedure.blocks_in_order(&[]);
        let mut rank = procedure.blocks.map(|_| usize::MAX);
        order.iter().enumerate().for_each(|(place, &block)| rank[block] = place);
        let repeats = may_repeat(procedure, &order, |block| rank[block], depth > 0);
        let mut furthest = 0;
        for (place, &block) in order.iter().enumerate() {
            let block = &procedure.blocks[block];
            match furthest <= place {
                true => self.sure_block(block, depth),
                false => block.instructions.iter().for_each(|it| self.may_obey(&it.op)),
            }
            // A block that is passed over now may be run later, once more has been set. That cannot
            // happen if the branch is only taken once.
            if repeats[place] {
                let targets = first_successors(&block.terminator).into_iter().map(|it| rank[it]);
                furthest = furthest.max(targets.max().unwrap_or(usize::MAX));
            }
        }
        procedure.instructions().for_each(|instruction| self.may_obey(&instruction.op));
    }

    fn sure_block(&mut self, block: &Block, depth: usize) {
        for (index, instruction) in block.instructions.iter().enumerate() {
            // A call reads its callee last.
            let is_callee = block.instructions.get(index + 1).is_some_and(|next| {
                matches!(next.op, Op::Call { callee, .. } if callee == Operand::Value(instruction.result))
            });
            match instruction.op {
                Op::Read(Place::Variable(cell)) if is_callee => match self.needs.named.get(&cell) {
                    Some(&id) if depth < DEEPEST && self.is_own(id) && self.has_run.insert(id) => {
                        self.procedure(id, depth + 1);
                    }
                    _ => self.may_call(cell),
                },
                Op::Read(Place::Variable(Variable::Global(number)))
                    if self.is_unset(number) && self.needs.result(block, index) =>
                {
                    let global = &self.program.module.globals[&number];
                    let message = format!("the global `{}` is read before it is set", global.name);
                    self.warnings.push(
                        Diagnostic::new(&READ_BEFORE_SET, message)
                            .at(self.program.position(instruction.location), "")
                            .related(self.program.position(global.location), "declared here")
                            .help("assign to it first; BCPL gives a global no initial value"),
                    );
                    self.maybe_set.insert(number);
                }
                ref op => self.may_obey(op),
            }
        }
    }

    fn is_own(&self, id: ProcedureId) -> bool {
        !self.program.module.procedures[id].in_library
    }

    fn is_unset(&self, number: i32) -> bool {
        let global = &self.program.module.globals[&number];
        (FIRST_FREE_GLOBAL..self.lowest_addressed).contains(&number)
            && global.definitions.is_empty()
            && !self.maybe_set.contains(&number)
    }

    fn may_obey(&mut self, op: &Op) {
        match *op {
            Op::Write(Place::Variable(Variable::Global(number)), _) => {
                self.maybe_set.insert(number);
            }
            Op::Read(Place::Variable(cell)) => self.may_call(cell),
            _ => {}
        }
    }

    /// Once a procedure's cell has been read, it may be called at any time.
    fn may_call(&mut self, cell: Variable) {
        if let Some(Operand::Procedure(id)) = self.program.module.initial_value(cell) {
            self.may_run(id);
        }
    }

    fn may_run(&mut self, id: ProcedureId) {
        let (module, mut pending) = (&self.program.module, vec![id]);
        while let Some(id) = pending.pop() {
            if !self.is_own(id) || !self.has_run.insert(id) {
                continue;
            }
            for instruction in module.procedures[id].instructions() {
                match instruction.op {
                    Op::Read(Place::Variable(cell)) => match module.initial_value(cell) {
                        Some(Operand::Procedure(callee)) => pending.push(callee),
                        _ => continue,
                    },
                    ref op => self.may_obey(op),
                }
            }
        }
    }
}

/// For each block in `order`, whether it may run more than once in the whole program's run.
fn may_repeat(
    procedure: &Procedure,
    order: &[BlockId],
    rank: impl Fn(BlockId) -> usize,
    may_be_called_again: bool,
) -> Vec<bool> {
    let has_goto = procedure.blocks.values().any(|it| matches!(it.terminator, Terminator::Goto(_)));
    let mut repeats = vec![true; order.len()];
    if may_be_called_again || has_goto {
        return repeats;
    }
    let mut earliest_target = usize::MAX;
    for (place, &block) in order.iter().enumerate().rev() {
        let targets = procedure.blocks[block].terminator.successors().into_iter().map(&rank);
        earliest_target = targets.fold(earliest_target, usize::min);
        repeats[place] = earliest_target <= place;
    }
    repeats
}

/// The blocks that a terminator may go to, leaving out the one that a constant rules out.
fn first_successors(terminator: &Terminator) -> Vec<BlockId> {
    match *terminator {
        Terminator::Branch { condition: Operand::Number(truth), then, otherwise } => {
            vec![if truth == 0 { otherwise } else { then }]
        }
        _ => terminator.successors(),
    }
}
