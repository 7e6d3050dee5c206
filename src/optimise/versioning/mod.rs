//! Takes row pointers and exposed variables out of a loop whose stores might change them.
//!
//! In `FOR j = ... DO c!i!j := ...`, the store could hit `c!i`, so that must be read each time
//! round, and nothing vectorises. If every store's cells follow from the counter's range, a test
//! before the loop can show that they miss the cells in question. A copy of the loop then reads
//! those once; the original remains for when the test fails.
//!
//! Whatever the loop calls assigns nothing, so only its own stores can change anything. The early
//! reads cannot fault needlessly: each is of a variable, or one that the first time round is sure to
//! make at the same address.

mod plan;

use super::Layout;
use super::remarks::Remarks;
use crate::analysis::{CallGraph, CountedLoop, Reach, counted_loops};
use crate::cell::{BinaryOp, Relation};
use crate::ir::{BlockId, Op, Operand, Place, Procedure, ProcedureId, Terminator, Variable};
use crate::link::Program;
use plan::{Plan, Term, TermId};
use rustc_hash::FxHashMap;

pub fn run(
    program: &mut Program,
    reach: &Reach,
    layout: &Layout,
    calls: &CallGraph,
    remarks: &mut Remarks,
) {
    let writes = |&id: &ProcedureId| {
        let mut ops =
            program.module.procedures[id].instructions().map(|instruction| &instruction.op);
        ops.any(|op| match *op {
            Op::Write(Place::Variable(local @ Variable::Local(_)), _) => {
                layout.is_in_store(id, local)
            }
            Op::Call { callee, .. } => !matches!(callee, Operand::Procedure(_)),
            _ => matches!(op, Op::Write(..)),
        })
    };
    let writers = calls.leading_to(reach.live_procedures().filter(writes));
    let characters = i64::from(program.cell.characters_per_cell());
    for id in reach.live_procedures() {
        let procedure = &mut program.module.procedures[id];
        for found in counted_loops(procedure, reach.labels_of(id)) {
            if let Some(plan) = Plan::of(procedure, id, layout, &found, &writers) {
                let message = "this loop has a faster version, for when its stores miss the cells that it keeps reading";
                remarks.add(procedure.blocks[found.latch].location, message);
                Rewrite { procedure, found: &found, plan: &plan, characters }.apply();
            }
        }
    }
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
