//! Series, choices, jumps and parallel clauses.

use super::emit::number;
use super::layout::tag;
use super::{Holding, Job, Lowerer, Value};
use crate::frontend::algol68::modes::{Mode, ModeId};
use crate::frontend::algol68::tree::{
    DeclarationId, Kind, Lifetime, Meaning, Node, Series, Specifier,
};
use crate::ir::{BlockId, Operand, Place, Terminator};
use std::collections::BTreeMap;

/// Where the branches of a clause meet, and leave its value.
struct Join {
    block: BlockId,
    places: Vec<Place>,
    holding: Holding,
}

impl Lowerer<'_> {
    fn join(&mut self, mode: ModeId) -> Join {
        Join {
            block: self.builder.block("end"),
            places: self.temporaries(self.cells(mode)),
            holding: Holding::Fresh,
        }
    }

    /// Elaborates one branch, and goes to the join.
    fn arrive(&mut self, join: &mut Join, branch: &Node) {
        let value = self.value(branch);
        self.write_all(&join.places, &value.cells);
        join.holding = join.holding.max(value.holding);
        self.builder.jump(join.block);
    }

    fn joined(&mut self, join: Join) -> Value {
        self.builder.enter(join.block);
        Value { cells: self.read_all(&join.places), holding: join.holding }
    }

    pub(super) fn series(&mut self, series: &Series, mode: ModeId) -> Value {
        match series.declarations.iter().any(|&id| self.is_shown(id)) {
            true => self.in_range(|this| this.range(series, mode)),
            false => self.range(series, mode),
        }
    }

    fn range(&mut self, series: &Series, mode: ModeId) -> Value {
        let (outer, mut own) = (self.frame.stamp, None);
        if let (Lifetime::Own, Some(first)) = (series.lifetime, series.declarations.first()) {
            let generates = self.summary.generating_ranges.contains(first);
            if generates || series.declarations.iter().any(|&id| self.needs_stamp(id)) {
                own = self.new_stamp();
            }
            self.frame.stamp = own;
        }
        let is_label =
            |id: &DeclarationId| self.program.declarations[id.0].meaning == Meaning::Label;
        let has_labels = series.declarations.iter().any(is_label);
        series.declarations.iter().for_each(|&id| self.declare(id, has_labels));
        if has_labels {
            // The builder saves a value at the end of its block, which a jump out of a call would
            // never reach. So no value from before the labels may share a block with such a call.
            let block = self.builder.block("labelled");
            self.builder.enter(block);
        }
        let mut value = self.steps(&series.steps, mode);
        // Rows that were borrowed may change from here on.
        let borrows = |id: &DeclarationId| self.summary.usages[id.0].borrows;
        if value.holding == Holding::Lent && series.declarations.iter().any(borrows) {
            value.holding = Holding::Live;
        }
        self.frame.stamp = outer;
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
                    let join = join.get_or_insert_with(|| self.join(mode));
                    self.arrive(join, value);
                }
                _ => drop(self.value(step)),
            }
        }
        let Some(mut join) = join else { return self.value(last) };
        self.arrive(&mut join, last);
        self.joined(join)
    }

    /// Goes to `then` if a truth value holds.
    pub(super) fn branch(&mut self, condition: &Node, then: BlockId, otherwise: BlockId) {
        match &condition.kind {
            Kind::Alien(name, operands) if &**name == "%not" => {
                self.branch(&operands[0], otherwise, then)
            }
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

    pub(super) fn choice(&mut self, node: &Node) -> Value {
        let branches = node.branches();
        let blocks: Vec<_> = branches.iter().map(|_| self.builder.block("branch")).collect();
        let (default, mut united) = (blocks[blocks.len() - 1], Vec::new());
        let mut specifiers: &[Specifier] = &[];
        match &node.kind {
            Kind::Case(index, _) => {
                let (value, cases) = (
                    self.cell(index),
                    (1..).zip(blocks[..blocks.len() - 1].iter().copied()).collect(),
                );
                self.builder.terminate(Terminator::Switch { value, cases, default });
            }
            Kind::Conformity(value, all, _) => {
                (united, specifiers) = (self.value(value).cells, all);
                // If specifiers overlap, the first wins.
                let members = all.iter().zip(&blocks).rev().flat_map(|(specifier, &block)| {
                    self.modes
                        .members(specifier.mode)
                        .into_iter()
                        .map(move |member| (tag(member), block))
                });
                let mut cases = BTreeMap::new();
                cases.extend(members);
                let cases = cases.into_iter().collect();
                self.builder.terminate(Terminator::Switch { value: united[0], cases, default });
            }
            _ => self.branch(node.children()[0], blocks[0], default),
        }
        let mut join = self.join(node.mode);
        for (index, (branch, block)) in branches.into_iter().zip(blocks).enumerate() {
            self.builder.enter(block);
            let Some(&Specifier { mode, declaration: Some(id) }) = specifiers.get(index) else {
                self.arrive(&mut join, branch);
                continue;
            };
            let start = usize::from(!matches!(self.modes[mode], Mode::Union(_)));
            self.in_range(|this| {
                this.declare(id, false);
                this.ascribe(id, &Value::shared(united[start..start + this.cells(mode)].to_vec()));
                this.arrive(&mut join, branch);
            });
        }
        self.joined(join)
    }

    pub(super) fn jump(&mut self, label: DeclarationId) {
        let (owner, block) = (self.summary.usages[label.0].owner, self.homes[&label].block);
        if owner == self.frame.routine {
            return self.builder.jump(block);
        }
        let place = self.level_place(owner);
        let (level, procedure) = (self.builder.read(place), self.procedure(Job::Routine(owner)));
        self.import("longjump", vec![level, Operand::Label(procedure, block)]);
    }

    pub(super) fn parallel(&mut self, units: &[Node]) {
        let cells = self.operand_cells(units, 0);
        let base = self.frame_cells("processes", cells.len());
        for (index, cell) in cells.into_iter().enumerate() {
            self.builder.write(Place::Cell { base, offset: number(index) }, cell);
        }
        self.import("par.run", vec![base, number(units.len())]);
    }
}
