//! Loops.
//!
//! An innermost loop may be translated twice. Before it come the descriptors that it cannot change,
//! and tests of its subscripts at both ends of the counter's range. If they all pass, a version runs
//! that neither reads those descriptors nor checks those subscripts, nor its tallies. Otherwise the plain version
//! runs, which faults in the right place if it faults at all. So what comes before has no effect
//! but to choose: there a failed check goes to the plain version, and does so before any read of
//! the store that it protects.

use super::emit::{ONE, number};
use super::{Checks, Lowerer, Value};
use crate::base::cell::{BinaryOp, Relation, UnaryOp};
use crate::frontend::algol68::modes::ModeId;
use crate::frontend::algol68::summary::{Dependence, Invariants, LARGEST_STEP, SteadySlice, Tally};
use crate::frontend::algol68::tree::{DeclarationId, Loop, Node};
use crate::ir::{BlockId, Check, External, Operand, Primitive, Terminator};
use rustc_hash::{FxHashMap, FxHashSet};

const TRUE: Operand = Operand::Number(-1);

#[derive(Clone, Copy)]
struct Range {
    from: Operand,
    by: Operand,
    to: Option<Operand>,
}

/// The state of the tests before a loop.
pub struct Trial {
    /// The loop's plain version.
    plain: BlockId,
    /// Whether all the tests have passed that have not yet been acted on.
    passes: Operand,
    /// The counter and the integers that the body declares, at one end of the range.
    pub integers: FxHashMap<DeclarationId, Operand>,
}

/// What the fast version of a loop may assume.
#[derive(Default)]
pub struct Assumptions {
    /// The descriptors of the rows that it slices.
    pub rows: FxHashMap<*const Node, Value>,
    /// These can neither overflow nor be out of bounds.
    pub subscripts: FxHashSet<*const Node>,
    /// These additions and subtractions cannot overflow.
    pub sums: FxHashSet<*const Node>,
}

impl Lowerer<'_> {
    pub(super) fn loop_clause(&mut self, clause: &Loop) {
        let (from, by) = (self.cell(&clause.from), self.cell(&clause.by));
        let range = Range { from, by, to: clause.to.as_ref().map(|to| self.cell(to)) };
        let is_outermost = self.frame.preloaded.is_none();
        if is_outermost {
            self.frame.preloaded = Some(self.preload(&clause.body));
        }
        let [start, end] = ["start", "end"].map(|name| self.builder.block(name));
        if let Some(to) = range.to {
            let condition = self.is_past(from, by, to);
            self.builder.terminate(Terminator::Branch { condition, then: end, otherwise: start });
        }
        self.builder.enter(start);
        let invariants = (self.options.favours_speed && self.frame.checks < Checks::Thorough)
            .then(|| Invariants::of(self.program, self.summary, clause));
        if let Some(invariants) = invariants.flatten().filter(|it| self.gains_by(it)) {
            let plain = self.builder.block("plain");
            self.frame.assumptions = self.try_ahead(clause, range, &invariants, plain);
            self.iterate(clause, range, end);
            self.frame.assumptions = Assumptions::default();
            self.builder.enter(plain);
        }
        self.in_range(|this| this.iterate(clause, range, end));
        self.builder.enter(end);
        if is_outermost {
            self.frame.preloaded = None;
        }
    }

    /// Runs the body at least once, and goes to `end`.
    fn iterate(&mut self, clause: &Loop, Range { from, by, to }: Range, end: BlockId) {
        let places = self.temporaries(2);
        let (counter, room) = (places[0], places[1]);
        let [body, next] = ["loop", "next"].map(|name| self.builder.block(name));
        self.builder.write(counter, from);
        if let Some(to) = to.filter(|_| !matches!(by.number(), Some(1 | -1))) {
            let distance = self.distance(from, by, to);
            self.builder.write(room, distance);
        }
        self.builder.enter(body);
        let count = self.builder.read(counter);
        if let Some(id) = clause.counter {
            self.declare(id, false);
            self.ascribe(id, &Value::shared(vec![count]));
        }
        match clause.body.mode {
            ModeId::BOOL => self.branch(&clause.body, next, end),
            _ => drop(self.value(&clause.body)),
        }
        self.builder.enter(next);
        let stepped = match to {
            None if clause.counter.is_some() => self.arithmetic(Check::Add, count, by),
            _ => self.add(count, by),
        };
        self.builder.write(counter, stepped);
        // No test can overflow, so a loop may end at `max int`.
        let condition = match (to, by.number()) {
            (None, _) => return self.builder.jump(body),
            (Some(to), Some(1)) => self.compare(count, Relation::GreaterOrEqual, to),
            (Some(to), Some(-1)) => self.compare(count, Relation::LessOrEqual, to),
            _ => {
                let (before, step) =
                    (self.builder.read(room), self.builder.unary(UnaryOp::Abs, by));
                let after = self.subtract(before, step);
                self.builder.write(room, after);
                self.below(before, step)
            }
        };
        self.builder.terminate(Terminator::Branch { condition, then: end, otherwise: body });
    }

    fn below(&mut self, left: Operand, right: Operand) -> Operand {
        self.external(External::Primitive(Primitive::Below), vec![left, right])
    }

    /// How far the limit is in the direction of the step, as an unsigned number.
    fn distance(&mut self, from: Operand, by: Operand, to: Operand) -> Operand {
        let (rise, falls) =
            (self.subtract(to, from), self.compare(by, Relation::Less, Operand::ZERO));
        let flipped = self.builder.binary(BinaryOp::Xor, rise, falls);
        self.subtract(flipped, falls)
    }

    /// A step of 0 never passes the limit.
    fn is_past(&mut self, count: Operand, by: Operand, to: Operand) -> Operand {
        let directions = [Relation::Greater, Relation::Less].map(|relation| {
            match self.compare(by, relation, Operand::ZERO) {
                Operand::ZERO => Operand::ZERO,
                is_heading => {
                    let is_beyond = self.compare(count, relation, to);
                    self.and(is_heading, is_beyond)
                }
            }
        });
        self.or(directions[0], directions[1])
    }

    /// Whether a second version would spare a loop some work that LLVM cannot move out of it.
    fn gains_by(&self, invariants: &Invariants) -> bool {
        let has_moving_subscript =
            |slice: &SteadySlice| slice.subscripts.iter().any(|it| it.2 == Dependence::Linear);
        let gains =
            |it: &SteadySlice| it.is_loaded || self.is_checked() && has_moving_subscript(it);
        invariants.slices.iter().any(gains)
    }

    /// Reads the descriptors and tests the subscripts. Goes to `plain` unless all is well.
    fn try_ahead(
        &mut self,
        clause: &Loop,
        range: Range,
        invariants: &Invariants,
        plain: BlockId,
    ) -> Assumptions {
        let is_checked = self.is_checked();
        // The body might not read a descriptor at all, so even unchecked code must take care.
        let checks = std::mem::replace(&mut self.frame.checks, Checks::Usual);
        self.frame.trial = Some(Trial { plain, passes: TRUE, integers: FxHashMap::default() });
        let mut assumptions = Assumptions::default();
        for count in [range.from].into_iter().chain(range.to.filter(|_| is_checked)) {
            clause.counter.into_iter().for_each(|id| self.suppose(id, count));
            for &(id, source) in &invariants.definitions {
                let value = self.cell(source);
                self.suppose(id, value);
            }
            for slice in invariants.slices.iter().filter(|it| is_checked || it.is_loaded) {
                let whole = slice.whole;
                let row = assumptions.rows.entry(whole).or_insert_with(|| self.steady_row(whole));
                let mode = self.modes.referent(whole.mode).unwrap_or(whole.mode);
                let dimensions = self.descriptor(mode, &row.cells).dimensions;
                for &(dimension, unit, _) in slice.subscripts.iter().filter(|_| is_checked) {
                    let (value, bounds) = (self.cell(unit), dimensions[dimension]);
                    self.within(value, bounds.lower, bounds.upper, "subscript");
                    assumptions.subscripts.insert(unit);
                }
            }
        }
        if let Some(to) =
            range.to.filter(|_| is_checked && range.by.number().is_some_and(|by| by != 0))
        {
            let distance = self.distance(range.from, range.by, to);
            for tally in &invariants.tallies {
                self.try_tally(tally, distance);
                assumptions.sums.extend(tally.sums.iter().copied().map(std::ptr::from_ref));
            }
        }
        self.act_on_trial();
        (self.frame.trial, self.frame.checks) = (None, checks);
        assumptions
    }

    /// Half of the integers' range is allowed for the tally's first value, and half for its steps.
    /// The loop makes at most one pass more than its counter's `distance`.
    fn try_tally(&mut self, tally: &Tally, distance: Operand) {
        let half = self.options.cell.max() / 2;
        let name = self.variable(tally.variable);
        let first = self.load(&name, ModeId::INT)[0];
        self.try_check(Check::Within, &[first, Operand::Number(-half), Operand::Number(half)]);
        let passes = half / (LARGEST_STEP * tally.sums.len()) as i64;
        let is_short = self.below(distance, Operand::Number(passes));
        self.try_check(Check::Holds, &[is_short]);
    }

    fn suppose(&mut self, id: DeclarationId, value: Operand) {
        if let Some(trial) = &mut self.frame.trial {
            trial.integers.insert(id, value);
        }
    }

    fn steady_row(&mut self, whole: &Node) -> Value {
        let Some(mode) = self.modes.referent(whole.mode) else { return self.value(whole) };
        let name = self.name(whole);
        Value::shared(self.load(&name, mode))
    }

    /// If these are the tests before a loop, goes to its plain version unless all have passed.
    pub(super) fn act_on_trial(&mut self) {
        let Some(trial) = self.frame.trial.as_mut().filter(|it| it.passes != TRUE) else { return };
        let (condition, otherwise) = (std::mem::replace(&mut trial.passes, TRUE), trial.plain);
        let then = self.builder.block("passed");
        self.builder.terminate(Terminator::Branch { condition, then, otherwise });
        self.builder.enter(then);
    }

    /// Does what a check does, but only notes its failure. A product fails if it might overflow.
    pub(super) fn try_check(&mut self, test: Check, arguments: &[Operand]) -> Operand {
        let operand = |index| arguments.get(index).copied().unwrap_or(Operand::ZERO);
        let [first, second, third] = [0, 1, 2].map(operand);
        let (result, passes) = match test {
            Check::Holds => (Operand::ZERO, self.compare(first, Relation::NotEqual, Operand::ZERO)),
            Check::Within => {
                let [starts, ends] = [(second, first), (first, third)]
                    .map(|it| self.compare(it.0, Relation::LessOrEqual, it.1));
                (self.subtract(first, second), self.and(starts, ends))
            }
            Check::Add | Check::Subtract => {
                let (result, falling) = match test {
                    Check::Add => (self.add(first, second), Relation::Less),
                    _ => (self.subtract(first, second), Relation::Greater),
                };
                let should_fall = self.compare(second, falling, Operand::ZERO);
                let has_fallen = self.compare(result, Relation::Less, first);
                (result, self.compare(should_fall, Relation::Equal, has_fallen))
            }
            Check::Multiply => {
                let half = number(self.options.cell.bits as usize / 2 - 1);
                let limit = self.builder.binary(BinaryOp::ShiftLeft, ONE, half);
                let [left, right] = [first, second].map(|it| self.builder.unary(UnaryOp::Abs, it));
                let sizes = self.or(left, right);
                (self.multiply(first, second), self.below(sizes, limit))
            }
        };
        let before = self.frame.trial.as_ref().map_or(TRUE, |trial| trial.passes);
        let all = self.and(before, passes);
        self.frame.trial.iter_mut().for_each(|trial| trial.passes = all);
        result
    }
}
