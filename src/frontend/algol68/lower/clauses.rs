//! Series, choices, jumps and parallel clauses.

use super::emit::{cell_at, number};
use super::holding::{Holding, Value};
use super::layout::tag;
use super::library::Helper;
use super::{Job, Lowerer};
use crate::frontend::algol68::modes::{Mode, ModeId};
use crate::frontend::algol68::operations::Operation;
use crate::frontend::algol68::summary::{LocalRange, NO_PARTS};
use crate::frontend::algol68::tree::{DeclarationId, Kind, Lifetime, Node, Series, Specifier};
use crate::ir::{BlockId, Operand, Place, Terminator};
use std::collections::BTreeMap;

/// Where the branches of a clause meet, and leave its value.
struct Join {
    block: BlockId,
    places: Vec<Place>,
    holding: Holding,
}

impl Lowerer<'_> {
    fn new_join(&mut self, mode: ModeId) -> Join {
        Join {
            block: self.builder.block("end"),
            places: self.temporaries(self.cell_count(mode)),
            holding: Holding::Fresh,
        }
    }

    /// Elaborates one branch, and goes to the join.
    fn branch_to_join(&mut self, join: &mut Join, branch: &Node) {
        let value = self.value(branch);
        self.write_all(&join.places, &value.cells);
        join.holding = join.holding.max(value.holding);
        self.builder.jump(join.block);
    }

    fn enter_join(&mut self, join: Join) -> Value {
        self.builder.enter(join.block);
        Value { cells: self.read_all(&join.places), holding: join.holding }
    }

    pub(super) fn series(&mut self, series: &Series, mode: ModeId) -> Value {
        match series.declarations.iter().any(|&id| self.is_shown(id)) {
            true => self.in_debug_scope(|this| this.local_range(series, mode)),
            false => self.local_range(series, mode),
        }
    }

    /// Elaborates a series: gives its range a stamp and its identifiers their cells, runs its
    /// steps, and checks the scope of what it yields.
    fn local_range(&mut self, series: &Series, mode: ModeId) -> Value {
        let (outer, mut own) = (self.context.stamp, None);
        if let (Lifetime::Own, Some(&first)) = (series.lifetime, series.declarations.first()) {
            let generates = self.summary.generating_ranges.contains(&LocalRange::Series(first));
            if generates || series.declarations.iter().any(|&id| self.needs_stamp(id)) {
                own = self.new_stamp();
            }
            self.context.stamp = own;
        }
        let has_labels = series.declarations.iter().any(|&id| self.program.is_label(id));
        for &id in &series.declarations {
            if has_labels { self.declare_among_labels(id) } else { self.declare(id) }
        }
        if has_labels {
            // The builder saves a value at the end of its block, which a jump out of a call would
            // never reach. So no value from before the labels may share a block with such a call.
            let block = self.builder.block("labelled");
            self.builder.enter(block);
        }
        let mut value = self.steps(&series.steps, mode);
        // Rows that were borrowed may change from here on.
        let borrows = |&id: &DeclarationId| self.usage(id).borrows;
        if value.holding == Holding::Lent && series.declarations.iter().any(borrows) {
            value.holding = Holding::Live;
        }
        self.context.stamp = outer;
        let last = series.steps[series.steps.len() - 1].span;
        self.at(last, |this| this.check_yield(&value.cells, mode, own));
        value
    }

    fn steps(&mut self, steps: &[Node], mode: ModeId) -> Value {
        let (last, others) = steps.split_last().expect("a series has a last unit");
        let mut join = None;
        for step in others {
            match &step.kind {
                Kind::Exit(value) => {
                    let join = join.get_or_insert_with(|| self.new_join(mode));
                    self.branch_to_join(join, value);
                }
                _ => drop(self.value(step)),
            }
        }
        let Some(mut join) = join else { return self.value(last) };
        self.branch_to_join(&mut join, last);
        self.enter_join(join)
    }

    /// Goes to `then` if a truth value holds.
    pub(super) fn branch(&mut self, condition: &Node, then: BlockId, otherwise: BlockId) {
        match &condition.kind {
            Kind::Operation(Operation::Not, operands) => self.branch(&operands[0], otherwise, then),
            Kind::If(parts) => {
                let blocks = ["then", "else"].map(|name| self.builder.block(name));
                self.branch(&parts[0], blocks[0], blocks[1]);
                for (block, part) in blocks.into_iter().zip(&parts[1..]) {
                    self.builder.enter(block);
                    self.branch(part, then, otherwise);
                }
            }
            _ => match self.cell(condition) {
                Operand::Number(known) => {
                    self.builder.jump(if known == 0 { otherwise } else { then })
                }
                condition => {
                    self.builder.terminate(Terminator::Branch { condition, then, otherwise })
                }
            },
        }
    }

    /// A conditional, case or conformity clause. Its last branch is taken if no other is.
    pub(super) fn choice(&mut self, node: &Node) -> Value {
        let branches = node.branches();
        let blocks: Vec<_> = branches.iter().map(|_| self.builder.block("branch")).collect();
        let (&default, others) = blocks.split_last().expect("a choice has an OUT part");
        let (mut united, mut specifiers) = (Vec::new(), &[][..]);
        match &node.kind {
            Kind::Case(index, _) => {
                let (value, cases) =
                    (self.cell(index), (1..).zip(others.iter().copied()).collect());
                self.builder.terminate(Terminator::Switch { value, cases, default });
            }
            Kind::Conformity(value, all, _) => {
                (united, specifiers) = (self.value(value).cells, all);
                let cases = self.cases_by_tag(specifiers, others);
                self.builder.terminate(Terminator::Switch { value: united[0], cases, default });
            }
            _ => self.branch(node.children()[0], others[0], default),
        }
        let mut join = self.new_join(node.mode);
        for (index, (branch, block)) in branches.into_iter().zip(blocks).enumerate() {
            self.builder.enter(block);
            let Some(&Specifier { mode, declaration: Some(id) }) = specifiers.get(index) else {
                self.branch_to_join(&mut join, branch);
                continue;
            };
            // A specifier that is itself a union keeps the tag.
            let start = usize::from(!matches!(self.modes[mode], Mode::Union(_)));
            let member = Value::shared(united[start..start + self.cell_count(mode)].to_vec());
            self.in_debug_scope(|this| {
                this.declare(id);
                this.ascribe(id, &member);
                this.branch_to_join(&mut join, branch);
            });
        }
        self.enter_join(join)
    }

    /// The block for each member of a union. If specifiers overlap, the first wins.
    fn cases_by_tag(&self, specifiers: &[Specifier], blocks: &[BlockId]) -> Vec<(i64, BlockId)> {
        let mut cases = BTreeMap::new();
        for (specifier, &block) in specifiers.iter().zip(blocks) {
            for member in self.modes.members(specifier.mode) {
                cases.entry(tag(member)).or_insert(block);
            }
        }
        cases.into_iter().collect()
    }

    /// A jump to another routine's label abandons the calls in between.
    pub(super) fn jump(&mut self, label: DeclarationId) {
        let (owner, block) = (self.usage(label).owner, self.homes[&label].block);
        if owner == self.context.routine {
            return self.builder.jump(block);
        }
        let place = self.level_place(owner);
        let (level, procedure) = (self.builder.read(place), self.procedure(Job::Routine(owner)));
        self.call_helper(Helper::LongJump, vec![level, Operand::Label(procedure, block)]);
    }

    pub(super) fn parallel(&mut self, units: &[Node]) {
        let cells = self.operand_cells(units, NO_PARTS);
        let base = self.frame_cells("processes", cells.len());
        for (index, cell) in cells.into_iter().enumerate() {
            self.builder.write(cell_at(base, index), cell);
        }
        self.call_helper(Helper::RunProcesses, vec![base, number(units.len())]);
    }
}
