//! Replaces whatever is known at link time by its value, so that calls become direct, dead code
//! falls away, and fewer addresses are left to expose anything.
//!
//! - A static or global that nothing assigns, and no address reaches, always holds its first value.
//! - A local with one assignment, which no address reaches, holds that value or, before it, an
//!   arbitrary one, which may as well be the same.
//! - An access at a constant offset from a variable's address is an access of the neighbour that
//!   lies there, and the difference between two neighbours' addresses is a constant.
//!
//! Unoptimised, a program's own variables are left for a debugger to see and set.

use crate::base::Level;
use crate::base::cell::{BinaryOp, Relation, truth};
use crate::ir::{
    Block, BlockId, LocalId, Object, Op, Operand, Place, Procedure, ProcedureId, Table, Terminator,
    Variable,
};
use crate::middle::analysis::{Facts, Neighbours, Owned, Range, assigned_once, assignments};
use crate::middle::merge::Program;

pub struct Folder<'a> {
    pub facts: &'a Facts,
    pub neighbours: &'a Neighbours,
    pub level: Level,
}

impl Folder<'_> {
    /// Tells whether it changed anything.
    pub fn fold(&self, program: &mut Program, id: ProcedureId) -> bool {
        let mut procedure = std::mem::take(&mut program.module.procedures[id]);
        let mut pass = Pass {
            folder: self,
            program,
            thorough: self.level.optimises() || procedure.in_library,
            outline: Procedure {
                parameters: procedure.parameters.clone(),
                runs: procedure.runs.clone(),
                ..Procedure::default()
            },
            assigned_once: self.constant_candidates(id, &procedure),
            known: procedure.locals.map(|_| None),
            changed: false,
        };
        // A read can come before its write in the order of blocks, so learn what there is first.
        procedure.instructions().for_each(|instruction| pass.learn(&instruction.op));
        procedure.replace_instructions(|op| {
            let replacement = pass.op(op);
            pass.changed |= replacement.is_some();
            replacement
        });
        for block in procedure.blocks.values_mut() {
            pass.test_of_unset_global(block);
            if let Some(target) = sole_successor(&block.terminator, id) {
                block.terminator = Terminator::Jump(target);
                pass.changed = true;
            }
        }
        let changed = pass.changed;
        program.module.procedures[id] = procedure;
        changed
    }

    fn constant_candidates(&self, id: ProcedureId, procedure: &Procedure) -> Table<LocalId, bool> {
        let mut once = if self.facts.reach.procedures.contains_key(&id) {
            let aliased =
                |local| self.facts.exposure.is_aliased(Owned::variable(id, Variable::Local(local)));
            assignments(procedure)
                .iter()
                .map(|(local, &count)| count == 1 && !aliased(local))
                .collect()
        } else {
            // A copy that is newer than the facts.
            assigned_once(procedure)
        };
        for block in procedure.blocks.values() {
            if let Terminator::Step { counter, .. } = block.terminator {
                once[counter] = false;
            }
        }
        once
    }
}

fn sole_successor(terminator: &Terminator, procedure: ProcedureId) -> Option<BlockId> {
    match *terminator {
        Terminator::Branch { condition, then, otherwise } => match condition {
            Operand::Value(_) | Operand::Address(_) => None,
            Operand::Number(0) => Some(otherwise),
            _ => Some(then),
        },
        Terminator::Switch { value: Operand::Number(number), ref cases, default } => {
            Some(cases.iter().find(|case| case.0 == number).map_or(default, |case| case.1))
        }
        Terminator::Goto(Operand::Label(owner, block)) if owner == procedure => Some(block),
        _ => None,
    }
}

struct Pass<'a> {
    folder: &'a Folder<'a>,
    program: &'a Program,
    thorough: bool,
    /// The procedure's runs of locals, apart from the code that is being edited.
    outline: Procedure,
    assigned_once: Table<LocalId, bool>,
    known: Table<LocalId, Option<Operand>>,
    changed: bool,
}

impl Pass<'_> {
    fn learn(&mut self, op: &Op) {
        if let Op::Write(Place::Variable(Variable::Local(local)), value) = *op
            && self.thorough
            && self.assigned_once[local]
            && !matches!(value, Operand::Value(_))
        {
            self.known[local] = Some(value);
        }
    }

    fn op(&mut self, op: &mut Op) -> Option<Operand> {
        if let Some(place) = op.place_mut()
            && let Some(variable) = self.named_cell(*place)
        {
            *place = Place::Variable(variable);
            self.changed = true;
            // This procedure's counts of assignments, and the facts, did not see this name.
            return None;
        }
        let cell = self.program.cell;
        match *op {
            Op::Read(Place::Variable(Variable::Local(local))) => self.known[local],
            Op::Read(Place::Variable(variable)) => {
                let value = self.folder.facts.constant(self.program, variable)?;
                let is_code = !matches!(value, Operand::Number(_) | Operand::Address(_));
                (self.thorough || is_code).then_some(value)
            }
            Op::Write(Place::Variable(Variable::Local(local)), value) => {
                // Once every read has been replaced, a number stays for the debugger's sake.
                let spent = self.known[local].is_some() && value.number().is_none();
                self.changed |= self.known[local].is_none() && {
                    self.learn(op);
                    self.known[local].is_some()
                };
                spent.then_some(Operand::ZERO)
            }
            Op::Unary(op, operand) => cell.unary(op, operand.number()?).map(Operand::Number),
            Op::Binary(op, Operand::Number(left), Operand::Number(right)) => {
                cell.binary(op, left, right).map(Operand::Number)
            }
            Op::Binary(op, left, right) => self.symbolic(op, left, right),
            Op::Read(_) | Op::Write(..) | Op::Call { .. } => None,
        }
    }

    /// Other reads of such a global are kept, so that a call of it can be reported by name.
    fn test_of_unset_global(&self, block: &mut Block) {
        if let Terminator::Branch { condition, otherwise, .. } = block.terminator
            && let Some(global @ Variable::Global(_)) =
                block.source_of(condition, block.instructions.len())
            && self.thorough
            && self.folder.facts.is_unset(self.program, global)
            && self.program.module.unset_value(global) == 0
        {
            block.terminator =
                Terminator::Branch { condition: Operand::ZERO, then: otherwise, otherwise };
        }
    }

    fn named_cell(&self, place: Place) -> Option<Variable> {
        let Place::Cell { base, offset } = place else { return None };
        let (variable, offset) =
            address_and_number(base, offset).or_else(|| address_and_number(offset, base))?;
        self.folder
            .neighbours
            .around(self.program, &self.outline, variable, Some(Range::exactly(offset)))
            .pop()
    }

    fn symbolic(&self, op: BinaryOp, left: Operand, right: Operand) -> Option<Operand> {
        match (op, left, right) {
            (BinaryOp::Subtract, _, Operand::Address(Object::Variable(from))) => {
                let Operand::Address(Object::Variable(to)) = left else { return None };
                let distance = self.folder.neighbours.distance(&self.outline, from, to)?;
                Some(Operand::Number(self.program.cell.wrap(distance)))
            }
            (BinaryOp::Compare(relation @ (Relation::Equal | Relation::NotEqual)), ..) => {
                let is_code =
                    |operand| matches!(operand, Operand::Procedure(_) | Operand::Label(..));
                let comparable = |a, b| is_code(a) && (is_code(b) || b == Operand::ZERO);
                (comparable(left, right) || comparable(right, left)).then(|| {
                    Operand::Number(truth((left == right) == (relation == Relation::Equal)))
                })
            }
            _ => None,
        }
    }
}

fn address_and_number(address: Operand, number: Operand) -> Option<(Variable, i64)> {
    let Operand::Address(Object::Variable(variable)) = address else { return None };
    Some((variable, number.number()?))
}
