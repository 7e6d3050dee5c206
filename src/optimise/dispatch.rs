//! Copies a library procedure that switches on an argument, for each constant that it is given, so
//! that `sys(Sys_flt, fl_sqrt, x)` links one operation and not all of them.
//!
//! The parameter is never assigned and no address reaches it, so in the copy it is that constant.

use super::can_be_copied;
use super::fold::Folder;
use crate::analysis::assigned_once;
use crate::ir::{LocalId, Op, Operand, Place, Procedure, ProcedureId, Terminator, Variable};
use crate::link::Program;
use rustc_hash::FxHashMap;

/// Arguments by position.
type Constants = Vec<(usize, i64)>;

#[derive(Default)]
pub struct Dispatchers {
    /// The positions of the parameters that each procedure switches on, itself or in a callee.
    selectors: FxHashMap<ProcedureId, Vec<usize>>,
    copies: FxHashMap<(ProcedureId, Constants), ProcedureId>,
}

impl Dispatchers {
    pub fn made(&self, procedure: ProcedureId) -> bool {
        self.copies.values().any(|&copy| copy == procedure)
    }

    /// Tells whether it changed anything.
    pub fn specialise(&mut self, program: &mut Program, folder: &Folder<'_>) -> bool {
        let mut changed = false;
        let mut pending: Vec<_> = folder.facts.reach.live_procedures().collect();
        while let Some(caller) = pending.pop() {
            for block in program.module.procedures[caller]
                .blocks_in_order(folder.facts.reach.labels_of(caller))
            {
                for index in 0..program.module.procedures[caller].blocks[block].instructions.len() {
                    let op =
                        &program.module.procedures[caller].blocks[block].instructions[index].op;
                    let Some(key) = self.constant_selectors(program, folder, op) else { continue };
                    let copy =
                        *self.copies.entry(key).or_insert_with_key(|(original, constants)| {
                            let copy = copy_with(program, *original, constants);
                            while folder.fold(program, copy) {}
                            pending.push(copy);
                            copy
                        });
                    let call =
                        &mut program.module.procedures[caller].blocks[block].instructions[index];
                    if let Op::Call { callee, .. } = &mut call.op {
                        *callee = Operand::Procedure(copy);
                    }
                    changed = true;
                }
            }
        }
        changed
    }

    fn constant_selectors(
        &mut self,
        program: &Program,
        folder: &Folder<'_>,
        op: &Op,
    ) -> Option<(ProcedureId, Constants)> {
        let Op::Call { callee: Operand::Procedure(callee), ref arguments } = *op else {
            return None;
        };
        let procedure = &program.module.procedures[callee];
        if !procedure.in_library {
            return None;
        }
        // A later argument selects only within the operation that an earlier one has chosen.
        let selectors = self.selectors(program, callee).into_iter();
        let constants: Constants =
            selectors.map_while(|index| Some((index, arguments.get(index)?.number()?))).collect();
        let worthwhile =
            !constants.is_empty() && can_be_copied(callee, procedure, &folder.facts.reach);
        worthwhile.then_some((callee, constants))
    }

    fn selectors(&mut self, program: &Program, id: ProcedureId) -> Vec<usize> {
        if let Some(known) = self.selectors.get(&id) {
            return known.clone();
        }
        // A recursive call finds this, and so the search ends.
        self.selectors.insert(id, Vec::new());
        let procedure = &program.module.procedures[id];
        let mut switched: Vec<Option<Variable>> = Vec::new();
        for block in procedure.blocks.values() {
            if let Terminator::Switch { value, .. } = block.terminator {
                switched.push(block.source_of(value, block.instructions.len()));
            }
            for (position, instruction) in block.instructions.iter().enumerate() {
                if let Op::Call { callee: Operand::Procedure(callee), arguments } = &instruction.op
                {
                    let passed = self.selectors(program, *callee).into_iter();
                    switched
                        .extend(passed.map(|at| block.source_of(*arguments.get(at)?, position)));
                }
            }
        }
        let once = assigned_once(procedure);
        let selects = |parameter: LocalId| {
            once[parameter] && switched.contains(&Some(Variable::Local(parameter)))
        };
        let positions = 0..procedure.parameters.len();
        let selectors: Vec<_> = positions.filter(|&at| selects(procedure.parameters[at])).collect();
        self.selectors.insert(id, selectors.clone());
        selectors
    }
}

fn copy_with(program: &mut Program, original: ProcedureId, constants: &Constants) -> ProcedureId {
    let mut copy: Procedure = program.module.procedures[original].clone();
    for &(position, number) in constants {
        let read = Op::Read(Place::local(copy.parameters[position]));
        copy.replace_instructions(|op| (*op == read).then_some(Operand::Number(number)));
        copy.name = format!("{}.{number}", copy.name);
    }
    program.module.procedures.push(copy)
}
