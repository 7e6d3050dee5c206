//! Takes row pointers and exposed variables out of a loop whose stores might change them.
//!
//! In `FOR j = ... DO c!i!j := ...`, the store could hit `c!i`, so that must be read each time
//! round, and nothing vectorises. If every store's cells follow from the counter's range, a test
//! before the loop can show that they miss the cells in question. A copy of the loop then reads
//! those once; the original remains for when the test fails.
//!
//! The loop has no calls, so only its own stores can change anything. The early reads cannot fault
//! needlessly: each is of a variable, or is one that the first time round would make anyway.

use super::Layout;
use super::remarks::Remarks;
use crate::analysis::{CountedLoop, Reach, counted_loops};
use crate::cell::{BinaryOp, Relation};
use crate::ir::{
    BlockId, Object, Op, Operand, Place, Procedure, ProcedureId, Terminator, Value, Variable,
};
use crate::link::Program;
use rustc_hash::FxHashMap;

const MOST_INSTRUCTIONS: usize = 300;
/// Of pairs of a hoisted cell and a store, each of which costs a test before the loop.
const MOST_TESTS: usize = 48;

pub fn run(program: &mut Program, reach: &Reach, layout: &Layout, remarks: &mut Remarks) {
    let characters = i64::from(program.cell.characters_per_cell());
    for id in reach.live_procedures() {
        let procedure = &mut program.module.procedures[id];
        for found in counted_loops(procedure, reach.labels_of(id)) {
            let study = Study { procedure, id, layout, found: &found, plan: Plan::default() };
            if let Some(plan) = study.plan() {
                let message = "this loop has a faster version, for when its stores miss the cells that it keeps reading";
                remarks.add(procedure.blocks[found.latch].location, message);
                Rewrite { procedure, found: &found, plan: &plan, characters }.apply();
            }
        }
    }
}

/// An index into [`Plan::terms`].
type TermId = usize;

/// A value that is the same each time round, if no store hits a hoisted cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Term {
    Constant(Operand),
    Variable(Variable),
    Cell(TermId, TermId),
    Binary(BinaryOp, TermId, TermId),
}

/// A term, perhaps plus the counter.
#[derive(Clone, Copy)]
struct Linear {
    term: TermId,
    counts: bool,
}

/// What one store may write: the cells, or the characters, at `index` from `base`.
#[derive(Clone, Copy)]
struct Stretch {
    base: TermId,
    index: Linear,
    of_characters: bool,
}

#[derive(Default)]
struct Plan {
    /// Each follows its operands.
    terms: Vec<Term>,
    values: FxHashMap<Value, Linear>,
    /// The terms that are read from the store, each with its address.
    hoisted: Vec<(TermId, TermId)>,
    stores: Vec<Stretch>,
    /// Whether a hoisted term is a row pointer or a variable, which is what makes it pay.
    pays: bool,
}

impl Plan {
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

    fn hoist(&mut self, term: Term, address: Term) -> TermId {
        let (term, address) = (self.term(term), self.term(address));
        if !self.is_hoisted(term) {
            self.hoisted.push((term, address));
        }
        term
    }
}

struct Study<'a> {
    procedure: &'a Procedure,
    id: ProcedureId,
    layout: &'a Layout,
    found: &'a CountedLoop,
    plan: Plan,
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
        let rest = found.blocks.iter().filter(|&&block| block != found.head);
        for &block in std::iter::once(&found.head).chain(rest) {
            for instruction in &procedure.blocks[block].instructions {
                match instruction.op {
                    Op::Call { .. } => return None,
                    Op::Write(place, _) => self.store(place)?,
                    ref op => {
                        let linear = self.value(op, block == found.head);
                        self.plan.values.extend(linear.map(|linear| (instruction.result, linear)));
                    }
                }
            }
        }
        let tests = self.plan.hoisted.len() * self.plan.stores.len();
        (self.plan.pays && (1..=MOST_TESTS).contains(&tests)).then_some(self.plan)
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

    fn value(&mut self, op: &Op, always_runs: bool) -> Option<Linear> {
        let mut private = false;
        op.for_each_operand(|operand| private |= self.is_private(operand));
        let fixed = |term| Some(Linear { term, counts: false });
        match *op {
            _ if private => None,
            Op::Read(Place::Variable(variable)) => self.variable(variable),
            Op::Read(Place::Cell { base, offset }) => {
                self.note_row_pointer(base, offset);
                let (base, offset) = (self.plan.fixed(base)?, self.plan.fixed(offset)?);
                let term = Term::Cell(base, offset);
                (always_runs || self.plan.terms.contains(&term)).then_some(())?;
                fixed(self.plan.hoist(term, Term::Binary(BinaryOp::Add, base, offset)))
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
            self.plan.pays = true;
            self.plan.hoist(term, address_of(variable))
        } else {
            self.plan.term(term)
        };
        Some(Linear { term, counts: false })
    }

    fn note_row_pointer(&mut self, base: Operand, offset: Operand) {
        for (pointer, index) in [(base, offset), (offset, base)] {
            if let Operand::Value(pointer) = pointer
                && let Some(pointer) = self.plan.values.get(&pointer).copied()
                && !self.is_private(index)
            {
                self.plan.pays |=
                    self.plan.is_hoisted(pointer.term) && self.plan.fixed(index).is_none();
            }
        }
    }

    /// `None` if the cells that it may write cannot be bounded.
    fn store(&mut self, place: Place) -> Option<()> {
        let (base, index, of_characters) = match place {
            Place::Variable(variable) if !self.in_store(variable) => return Some(()),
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
        self.note_row_pointer(base, index);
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

struct Rewrite<'a> {
    procedure: &'a mut Procedure,
    found: &'a CountedLoop,
    plan: &'a Plan,
    characters: i64,
}

impl Rewrite<'_> {
    fn apply(mut self) {
        let head = self.found.head;
        let test = self.procedure.blocks[head].sibling("for.test", Terminator::Finish);
        let test = self.procedure.blocks.push(test);
        for (id, block) in self.procedure.blocks.iter_mut() {
            if !self.found.blocks.contains(&id) {
                block
                    .terminator
                    .successors_mut()
                    .into_iter()
                    .filter(|to| **to == head)
                    .for_each(|to| *to = test);
            }
        }
        let terms = self.evaluate_terms(test);
        let condition = self.stores_miss(test, &terms);
        let mut keepers = FxHashMap::default();
        for &(term, _) in &self.plan.hoisted {
            let keeper = Place::local(self.procedure.new_temporary());
            self.procedure.append(test, Op::Write(keeper, terms[term]));
            keepers.insert(term, keeper);
        }
        let then = self.copy_loop(&keepers);
        self.procedure.blocks[test].terminator =
            Terminator::Branch { condition, then, otherwise: head };
    }

    fn evaluate_terms(&mut self, block: BlockId) -> Vec<Operand> {
        let mut values: Vec<Operand> = Vec::new();
        for &term in &self.plan.terms {
            let op = match term {
                Term::Constant(constant) => {
                    values.push(constant);
                    continue;
                }
                Term::Variable(variable) => Op::Read(Place::Variable(variable)),
                Term::Cell(base, offset) => {
                    Op::Read(Place::Cell { base: values[base], offset: values[offset] })
                }
                Term::Binary(op, left, right) => Op::Binary(op, values[left], values[right]),
            };
            values.push(self.procedure.append(block, op));
        }
        values
    }

    /// Each test also fails if its sums wrap, so that nothing is assumed about them.
    fn stores_miss(&mut self, block: BlockId, terms: &[Operand]) -> Operand {
        use BinaryOp::{Add, And, Compare, Divide, Or, Subtract};
        use Relation::{Greater, GreaterOrEqual, Less};
        let first = self.procedure.append(block, Op::Read(Place::local(self.found.counter)));
        let last = match self.found.limit {
            Ok(local) => self.procedure.append(block, Op::Read(Place::local(local))),
            Err(constant) => constant,
        };
        let mut emit = |op, left, right| self.procedure.append(block, Op::Binary(op, left, right));
        let rounds = emit(Subtract, last, first);
        let mut tests = vec![
            emit(Compare(GreaterOrEqual), last, first),
            emit(Compare(GreaterOrEqual), rounds, Operand::ZERO),
        ];
        for store in &self.plan.stores {
            let mut ends = [terms[store.index.term]; 2];
            if store.index.counts {
                ends = [emit(Add, ends[0], first), emit(Add, ends[1], last)];
                tests.push(emit(Compare(GreaterOrEqual), ends[1], ends[0]));
            }
            if store.of_characters {
                tests.push(emit(Compare(GreaterOrEqual), ends[0], Operand::ZERO));
                ends = ends.map(|index| emit(Divide, index, Operand::Number(self.characters)));
            }
            let [low, high] = ends.map(|offset| emit(Add, terms[store.base], offset));
            tests.push(emit(Compare(GreaterOrEqual), high, low));
            for &(_, address) in &self.plan.hoisted {
                let below = emit(Compare(Less), terms[address], low);
                let above = emit(Compare(Greater), terms[address], high);
                tests.push(emit(Or, below, above));
            }
        }
        tests.into_iter().reduce(|all, test| emit(And, all, test)).unwrap_or(Operand::ZERO)
    }

    /// Gives the copy's head.
    fn copy_loop(&mut self, keepers: &FxHashMap<TermId, Place>) -> BlockId {
        let mut copies = FxHashMap::default();
        for &original in &self.found.blocks {
            let mut block = self.procedure.blocks[original].clone();
            block.name += ".fast";
            let mut renamed = FxHashMap::default();
            for instruction in &mut block.instructions {
                let linear = self.plan.values.get(&instruction.result);
                if let Some(&keeper) = linear.and_then(|linear| keepers.get(&linear.term)) {
                    instruction.op = Op::Read(keeper);
                }
                let fresh = self.procedure.new_value();
                renamed.insert(std::mem::replace(&mut instruction.result, fresh), fresh);
            }
            block.for_each_operand_mut(|operand| {
                if let Operand::Value(value) = operand {
                    *value = renamed[value];
                }
            });
            copies.insert(original, self.procedure.blocks.push(block));
        }
        for &copy in copies.values() {
            for successor in self.procedure.blocks[copy].terminator.successors_mut() {
                *successor = copies.get(successor).copied().unwrap_or(*successor);
            }
        }
        copies[&self.found.head]
    }
}
