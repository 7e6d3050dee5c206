//! Decides which cells a loop could keep in registers, and what its stores may write.

use super::plan::{Linear, Plan, Stretch, Term, TermId};
use crate::base::cell::BinaryOp;
use crate::ir::{
    BlockId, Instruction, Object, Op, Operand, Place, Procedure, ProcedureId, Terminator, Value,
    Variable,
};
use crate::middle::analysis::{CountedLoop, Procedures};
use crate::middle::optimise::Layout;
use rustc_hash::FxHashSet;

const MOST_INSTRUCTIONS: usize = 300;
/// Of pairs of a hoisted cell and a store, each of which costs a test before the loop.
const MOST_TESTS: usize = 48;

#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub procedure: &'a Procedure,
    pub id: ProcedureId,
    pub layout: &'a Layout,
    /// The procedures that may assign anything but their own private locals.
    pub writers: &'a Procedures,
    /// Whether each access will be checked, unless the test vets it.
    pub vets: bool,
}

/// `None` if the loop has nothing to gain, or its stores cannot be bounded.
pub fn plan(found: &CountedLoop, around: Surroundings<'_>) -> Option<Plan> {
    let mut unsure = FxHashSet::default();
    loop {
        let known = unsure.len();
        let study = Study {
            around,
            found,
            unsure: &mut unsure,
            plan: Plan::default(),
            reads: Vec::new(),
            storing_blocks: FxHashSet::default(),
        };
        let plan = study.plan()?;
        // Each read that turns out not to be sure takes with it all that was built on it.
        if unsure.len() == known {
            let tests = plan.hoisted.len() * plan.stores.len() + plan.proved_in_bounds.len();
            return (1..=MOST_TESTS).contains(&tests).then_some(plan);
        }
    }
}

struct Read {
    term: TermId,
    value: Value,
    block: BlockId,
    /// Within its block.
    follows_store: bool,
}

struct Study<'a> {
    around: Surroundings<'a>,
    found: &'a CountedLoop,
    /// Reads that the first time round might not make, so that making them early could fault.
    unsure: &'a mut FxHashSet<Value>,
    plan: Plan,
    /// Each read of a cell that may be hoisted.
    reads: Vec<Read>,
    storing_blocks: FxHashSet<BlockId>,
}

impl Study<'_> {
    fn plan(mut self) -> Option<Plan> {
        let (procedure, found) = (self.around.procedure, self.found);
        let counter = Variable::Local(found.counter);
        let is_innermost = found.blocks.iter().all(|&block| {
            block == found.latch
                || !matches!(procedure.blocks[block].terminator, Terminator::Step { .. })
        });
        if found.step != 1
            || !is_innermost
            || found.ops(procedure).count() > MOST_INSTRUCTIONS
            || found.assigns(procedure, counter)
            || self.in_store(counter)
            || found.limit.is_ok_and(|limit| self.in_store(Variable::Local(limit)))
        {
            return None;
        }
        for &block in &found.blocks {
            for instruction in &procedure.blocks[block].instructions {
                self.instruction(block, instruction)?;
            }
        }
        for &Read { term, value, .. } in &self.reads {
            if !self.is_always_read(term) {
                self.unsure.insert(value);
            }
        }
        self.plan.keep_only_what_is_wanted();
        Some(self.plan)
    }

    /// `None` if it rules the loop out.
    fn instruction(&mut self, block: BlockId, instruction: &Instruction) -> Option<()> {
        if let Some(place @ (Place::Cell { .. } | Place::Byte { .. })) = instruction.op.place()
            && self.around.vets
        {
            let stretch = self.stretch(place);
            self.plan.proved_in_bounds.extend(stretch.map(|stretch| (instruction.result, stretch)));
        }
        match instruction.op {
            Op::Call { callee: callee @ Operand::Procedure(_), .. }
                if !self.around.writers.includes_callee(callee) => {}
            Op::Call { .. } => return None,
            Op::Write(Place::Variable(variable), _) if !self.in_store(variable) => {}
            Op::Write(place, _) => {
                let stretch = self.stretch(place)?;
                self.plan.stores.push(stretch);
                self.storing_blocks.insert(block);
            }
            _ if self.unsure.contains(&instruction.result) => {}
            ref op => {
                let Some(linear) = self.value(op) else { return Some(()) };
                self.plan.values.insert(instruction.result, linear);
                if let Term::Cell(..) = self.plan.terms[linear.term] {
                    let (term, value) = (linear.term, instruction.result);
                    self.plan.locations.entry(term).or_insert(instruction.location);
                    let follows_store = self.storing_blocks.contains(&block);
                    self.reads.push(Read { term, value, block, follows_store });
                }
            }
        }

        Some(())
    }

    /// Whether every way round the loop, or out of it, passes a read of the term. If a store could
    /// change where that reads, it must come before any store.
    fn is_always_read(&self, term: TermId) -> bool {
        let moves = self.plan.address_is_from_store(term);
        let readers =
            self.reads.iter().filter(|read| read.term == term && !(moves && read.follows_store));
        let mut passed: FxHashSet<_> = readers.map(|read| read.block).collect();
        let mut pending = vec![self.found.head];
        while let Some(block) = pending.pop() {
            if !passed.insert(block) {
                continue;
            }
            let is_too_late =
                block == self.found.latch || moves && self.storing_blocks.contains(&block);
            if is_too_late || !self.found.blocks.contains(&block) {
                return false;
            }
            pending.extend(self.around.procedure.blocks[block].terminator.successors());
        }
        true
    }

    fn in_store(&self, variable: Variable) -> bool {
        self.around.layout.is_in_store(self.around.id, variable)
    }

    /// Whether the operand is the address of something that may lie outside the store.
    fn is_private(&self, operand: Operand) -> bool {
        match operand {
            Operand::Address(Object::Vector(id)) => {
                !self.around.layout.frames[&self.around.id].vectors.contains_key(&id)
            }
            Operand::Address(Object::Variable(variable)) => !self.in_store(variable),
            Operand::Address(Object::Referent(_)) => true,
            _ => false,
        }
    }

    fn value(&mut self, op: &Op) -> Option<Linear> {
        let mut private = false;
        op.for_each_operand(|operand| private |= self.is_private(operand));
        let fixed = |term| Some(Linear { term, counts: false });
        match *op {
            _ if private => None,
            Op::Read(Place::Variable(variable)) => self.variable(variable),
            Op::Read(Place::Cell { base, offset }) => {
                let Some((base, offset)) = self.plan.fixed(base).zip(self.plan.fixed(offset))
                else {
                    self.plan.want([base, offset]);
                    return None;
                };
                fixed(
                    self.plan
                        .hoist(Term::Cell(base, offset), Term::Binary(BinaryOp::Add, base, offset)),
                )
            }
            Op::Read(Place::Byte { base, index }) => {
                self.plan.want([base, index]);
                None
            }
            Op::Binary(op, left, right) => {
                let (left, right) = (self.plan.linear(left)?, self.plan.linear(right)?);
                let counts = match (op, left.counts, right.counts) {
                    (BinaryOp::Divide | BinaryOp::Remainder, ..) => return None,
                    (_, false, false) => false,
                    (BinaryOp::Add | BinaryOp::Subtract, true, false)
                    | (BinaryOp::Add, false, true) => true,
                    _ => return None,
                };
                Some(Linear {
                    term: self.plan.term(Term::Binary(op, left.term, right.term)),
                    counts,
                })
            }
            _ => None,
        }
    }

    fn variable(&mut self, variable: Variable) -> Option<Linear> {
        if variable == Variable::Local(self.found.counter) {
            return Some(Linear {
                term: self.plan.term(Term::Constant(Operand::ZERO)),
                counts: true,
            });
        }
        let term = Term::Variable(variable);
        let term = if self.found.assigns(self.around.procedure, variable) {
            return None;
        } else if self.in_store(variable) {
            let term = self.plan.hoist(term, address_of(variable));
            self.plan.wanted.push(term);
            term
        } else {
            self.plan.term(term)
        };
        Some(Linear { term, counts: false })
    }

    /// `None` if the cells that it may touch cannot be bounded.
    fn stretch(&mut self, place: Place) -> Option<Stretch> {
        let (base, index, of_characters) = match place {
            Place::Variable(variable) => {
                (Operand::Address(Object::Variable(variable)), Operand::ZERO, false)
            }
            Place::Cell { base, offset } if self.plan.fixed(base).is_none() => {
                (offset, base, false)
            }
            Place::Cell { base, offset } => (base, offset, false),
            Place::Byte { base, index } => (base, index, true),
        };
        if self.is_private(base) || self.is_private(index) {
            return None;
        }
        self.plan.want([base, index]);
        Some(Stretch {
            base: self.plan.fixed(base)?,
            index: self.plan.linear(index)?,
            of_characters,
        })
    }
}

fn address_of(variable: Variable) -> Term {
    Term::Constant(Operand::Address(Object::Variable(variable)))
}
