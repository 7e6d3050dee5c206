//! Adds the test before a loop, and the copy that it guards.

use super::plan::{Plan, Term, TermId};
use crate::base::cell::{BinaryOp, Relation};
use crate::ir::{Block, BlockId, Op, Operand, Place, Procedure, ProcedureId, Terminator, Value};
use crate::middle::analysis::CountedLoop;
use rustc_hash::FxHashMap;

pub struct Rewrite<'a> {
    pub procedure: &'a mut Procedure,
    pub found: &'a CountedLoop,
    pub plan: &'a Plan,
    pub characters: i64,
    /// The library's test of a whole stretch, under `--checks`.
    pub vet: Option<ProcedureId>,
}

impl Rewrite<'_> {
    /// Gives the accesses in the copy that need no check.
    pub fn apply(mut self) -> Vec<Value> {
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
        let condition = self.condition(test, &terms);
        let mut keepers = FxHashMap::default();
        for &(term, _) in &self.plan.hoisted {
            let keeper = Place::local(self.procedure.new_temporary());
            self.procedure.append(test, Op::Write(keeper, terms[term]));
            keepers.insert(term, keeper);
        }
        let mut vetted = Vec::new();
        let then = self.copy_loop(&keepers, &mut vetted);
        self.procedure.blocks[test].terminator =
            Terminator::Branch { condition, then, otherwise: head };
        vetted
    }

    fn evaluate_terms(&mut self, block: BlockId) -> Vec<Operand> {
        let mut values: Vec<Operand> = Vec::new();
        for (id, &term) in self.plan.terms.iter().enumerate() {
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
            // A fault in an early read belongs to the line that asked for it.
            let Block { location, scope, .. } = self.procedure.blocks[block];
            let location = self.plan.locations.get(&id).copied().unwrap_or(location);
            let instruction = self.procedure.new_instruction(op, location, scope);
            values.push(Operand::Value(instruction.result));
            self.procedure.blocks[block].instructions.push(instruction);
        }
        values
    }

    /// Each test also fails if its sums wrap, so that nothing is assumed about them.
    fn condition(&mut self, block: BlockId, terms: &[Operand]) -> Operand {
        use BinaryOp::{Add, And, Compare, Divide, Or, Subtract};
        use Relation::{Greater, GreaterOrEqual, Less};
        let first = self.procedure.append(block, Op::Read(Place::local(self.found.counter)));
        let last = match self.found.limit {
            Ok(local) => self.procedure.append(block, Op::Read(Place::local(local))),
            Err(constant) => constant,
        };
        let mut emit = |op| self.procedure.append(block, op);
        let mut ascending =
            vec![[first, last], [Operand::ZERO, emit(Op::Binary(Subtract, last, first))]];
        let mut tests = Vec::new();
        let vetted = self.plan.proved_in_bounds.iter().map(|(_, stretch)| (stretch, self.vet));
        for (stretch, vet) in self.plan.stores.iter().map(|store| (store, None)).chain(vetted) {
            let (base, mut ends) = (terms[stretch.base], [terms[stretch.index.term]; 2]);
            if stretch.index.counts {
                ends =
                    [(ends[0], first), (ends[1], last)].map(|(a, b)| emit(Op::Binary(Add, a, b)));
                ascending.push(ends);
            }
            if stretch.of_characters {
                ascending.push([Operand::ZERO, ends[0]]);
                ends = ends
                    .map(|index| emit(Op::Binary(Divide, index, Operand::Number(self.characters))));
            }
            if let Some(vet) = vet {
                tests.push(emit(Op::Call {
                    callee: Operand::Procedure(vet),
                    arguments: vec![base, ends[0], ends[1]],
                }));
                continue;
            }
            let [low, high] = ends.map(|offset| emit(Op::Binary(Add, base, offset)));
            ascending.push([low, high]);
            for &(_, address) in &self.plan.hoisted {
                let below = emit(Op::Binary(Compare(Less), terms[address], low));
                let above = emit(Op::Binary(Compare(Greater), terms[address], high));
                tests.push(emit(Op::Binary(Or, below, above)));
            }
        }
        tests.extend(
            ascending
                .into_iter()
                .map(|[low, high]| emit(Op::Binary(Compare(GreaterOrEqual), high, low))),
        );
        tests
            .into_iter()
            .reduce(|all, test| emit(Op::Binary(And, all, test)))
            .unwrap_or(Operand::ZERO)
    }

    /// Gives the copy's head.
    fn copy_loop(
        &mut self,
        keepers: &FxHashMap<TermId, Place>,
        vetted: &mut Vec<Value>,
    ) -> BlockId {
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
                if self.plan.proved_in_bounds.iter().any(|access| access.0 == instruction.result) {
                    vetted.push(fresh);
                }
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
