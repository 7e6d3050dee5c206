//! Decides which cells a loop could keep in registers, and what its stores may write.

use crate::analysis::{CountedLoop, Procedures};
use crate::cell::BinaryOp;
use crate::ir::{
    BlockId, Object, Op, Operand, Place, Procedure, ProcedureId, Terminator, Value, Variable,
};
use crate::optimise::Layout;
use rustc_hash::{FxHashMap, FxHashSet};

const MOST_INSTRUCTIONS: usize = 300;
/// Of pairs of a hoisted cell and a store, each of which costs a test before the loop.
const MOST_TESTS: usize = 48;

/// An index into [`Plan::terms`].
pub type TermId = usize;

/// A value that is the same each time round, if no store hits a hoisted cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Term {
    Constant(Operand),
    Variable(Variable),
    Cell(TermId, TermId),
    Binary(BinaryOp, TermId, TermId),
}

/// A term, perhaps plus the counter.
#[derive(Clone, Copy)]
pub struct Linear {
    pub term: TermId,
    pub counts: bool,
}

/// What one store may write: the cells, or the characters, at `index` from `base`.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub base: TermId,
    pub index: Linear,
    pub of_characters: bool,
}

#[derive(Default)]
pub struct Plan {
    /// Each follows its operands.
    pub terms: Vec<Term>,
    pub values: FxHashMap<Value, Linear>,
    /// The terms that are read from the store, each with its address.
    pub hoisted: Vec<(TermId, TermId)>,
    pub stores: Vec<Stretch>,
    /// The terms that are worth hoisting: variables, and the parts of addresses that change.
    wanted: Vec<TermId>,
}

impl Plan {
    /// `None` if the loop has nothing to gain, or its stores cannot be bounded.
    pub fn of(
        procedure: &Procedure,
        id: ProcedureId,
        layout: &Layout,
        found: &CountedLoop,
        writers: &Procedures,
    ) -> Option<Self> {
        let mut unsure = FxHashSet::default();
        loop {
            let known = unsure.len();
            let study = Study {
                procedure,
                id,
                layout,
                found,
                writers,
                unsure: &mut unsure,
                plan: Self::default(),
                reads: Vec::new(),
                storing_blocks: FxHashSet::default(),
            };
            let plan = study.plan()?;
            // Each read that turns out not to be sure takes with it all that was built on it.
            if unsure.len() == known {
                let tests = plan.hoisted.len() * plan.stores.len();
                return (1..=MOST_TESTS).contains(&tests).then_some(plan);
            }
        }
    }

    fn term(&mut self, term: Term) -> TermId {
        self.terms.iter().position(|&known| known == term).unwrap_or_else(|| {
            self.terms.push(term);
            self.terms.len() - 1
        })
    }

    fn linear(&mut self, operand: Operand) -> Option<Linear> {
        match operand {
            Operand::Value(value) => self.values.get(&value).copied(),
            constant => Some(Linear { term: self.term(Term::Constant(constant)), counts: false }),
        }
    }

    fn fixed(&mut self, operand: Operand) -> Option<TermId> {
        self.linear(operand).filter(|linear| !linear.counts).map(|linear| linear.term)
    }

    fn is_hoisted(&self, term: TermId) -> bool {
        self.hoisted.iter().any(|hoisted| hoisted.0 == term)
    }

    /// Other cells may as well be read each time, and testing them would only fail more often.
    fn keep_only_what_is_wanted(&mut self) {
        let mut needed = vec![false; self.terms.len()];
        self.wanted.iter().for_each(|&term| needed[term] = true);
        for (id, term) in self.terms.iter().enumerate().rev() {
            if let Term::Cell(left, right) | Term::Binary(_, left, right) = *term
                && needed[id]
            {
                (needed[left], needed[right]) = (true, true);
            }
        }
        self.hoisted.retain(|hoisted| needed[hoisted.0]);
    }

    fn want(&mut self, operands: [Operand; 2]) {
        for operand in operands {
            let term = self.linear(operand).map(|linear| linear.term);
            self.wanted.extend(term);
        }
    }

    fn address_is_from_store(&self, cell: TermId) -> bool {
        let mut from_store: Vec<bool> = Vec::new();
        let built_on_store = |term: Term, from_store: &[bool]| matches!(term, Term::Cell(left, right) | Term::Binary(_, left, right) if from_store[left] || from_store[right]);
        for (id, &term) in self.terms[..cell].iter().enumerate() {
            from_store.push(self.is_hoisted(id) || built_on_store(term, &from_store));
        }
        built_on_store(self.terms[cell], &from_store)
    }

    fn hoist(&mut self, term: Term, address: Term) -> TermId {
        let (term, address) = (self.term(term), self.term(address));
        if !self.is_hoisted(term) {
            self.hoisted.push((term, address));
        }
        term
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
    procedure: &'a Procedure,
    id: ProcedureId,
    layout: &'a Layout,
    found: &'a CountedLoop,
    /// The procedures that may assign anything but their own private locals.
    writers: &'a Procedures,
    /// Reads that the first time round might not make, so that making them early could fault.
    unsure: &'a mut FxHashSet<Value>,
    plan: Plan,
    /// Each read of a cell that may be hoisted.
    reads: Vec<Read>,
    storing_blocks: FxHashSet<BlockId>,
}

impl Study<'_> {
    fn plan(mut self) -> Option<Plan> {
        let Self { procedure, found, .. } = self;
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
                match instruction.op {
                    Op::Call { callee: callee @ Operand::Procedure(_), .. }
                        if !self.writers.includes_callee(callee) => {}
                    Op::Call { .. } => return None,
                    Op::Write(Place::Variable(variable), _) if !self.in_store(variable) => {}
                    Op::Write(place, _) => {
                        self.store(place)?;
                        self.storing_blocks.insert(block);
                    }
                    _ if self.unsure.contains(&instruction.result) => {}
                    ref op => {
                        let Some(linear) = self.value(op) else { continue };
                        self.plan.values.insert(instruction.result, linear);
                        if let Term::Cell(..) = self.plan.terms[linear.term] {
                            let (term, value) = (linear.term, instruction.result);
                            let follows_store = self.storing_blocks.contains(&block);
                            self.reads.push(Read { term, value, block, follows_store });
                        }
                    }
                }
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
            pending.extend(self.procedure.blocks[block].terminator.successors());
        }
        true
    }

    fn in_store(&self, variable: Variable) -> bool {
        self.layout.is_in_store(self.id, variable)
    }

    /// Whether the operand is the address of something that may lie outside the store.
    fn is_private(&self, operand: Operand) -> bool {
        match operand {
            Operand::Address(Object::Vector(id)) => {
                !self.layout.frames[&self.id].vectors.contains_key(&id)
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
        let term = if self.found.assigns(self.procedure, variable) {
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

    /// `None` if the cells that it may write cannot be bounded.
    fn store(&mut self, place: Place) -> Option<()> {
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
        let stretch = Stretch {
            base: self.plan.fixed(base)?,
            index: self.plan.linear(index)?,
            of_characters,
        };
        self.plan.stores.push(stretch);
        Some(())
    }
}

fn address_of(variable: Variable) -> Term {
    Term::Constant(Operand::Address(Object::Variable(variable)))
}
