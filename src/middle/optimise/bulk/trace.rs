//! Follows each way round a loop, and writes what it does as expressions in the values that the
//! variables had when the iteration began.

use crate::base::cell::{BinaryOp, Relation, UnaryOp};
use crate::ir::{
    BlockId, Element, LocalId, Location, Module, Object, Op, Operand, Place, ProcedureId,
    Terminator, Value, Variable,
};
use crate::middle::analysis::Loop;
use crate::middle::layout::Layout;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// The most ways round a loop. Each adds an alternative to the tests.
const MOST_TRACES: usize = 8;
/// The most instructions to follow in one loop, on all its ways and in its callees.
const MOST_INSTRUCTIONS: usize = 400;
/// The largest expression, counting a shared part each time that it is used.
const LARGEST_TERM: usize = 40;
/// How deeply calls are followed.
const DEEPEST_CALL: usize = 3;

/// An expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Constant(Operand),
    /// A variable's value when the iteration began.
    Start(Variable),
    Read(Box<Access>),
    Unary(UnaryOp, Box<Term>),
    Binary(BinaryOp, Box<[Term; 2]>),
}

/// A character or a cell in the store.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Access {
    pub element: Element,
    pub base: Term,
    pub index: Term,
}

/// A comparison that held.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    pub relation: Relation,
    pub left: Term,
    pub right: Term,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Read(Access),
    Store(Access, Term),
    Condition(Condition),
}

/// One way round a loop.
#[derive(Clone, Default)]
pub struct Trace {
    pub events: Vec<Event>,
    /// The last value of each variable that is assigned.
    pub assigned: BTreeMap<Variable, Term>,
    /// The variables that are read before they are assigned.
    pub inherited: BTreeSet<Variable>,
    /// The block that steps the counter, if the loop is a counted one.
    pub latch: Option<BlockId>,
    /// The loop's first access to the store.
    pub location: Option<Location>,
}

impl Term {
    pub fn number(number: i64) -> Self {
        Self::Constant(Operand::Number(number))
    }

    pub fn binary(op: BinaryOp, left: Self, right: Self) -> Self {
        Self::Binary(op, Box::new([left, right]))
    }

    /// Calls `visit` on the term and on every part of it.
    pub fn for_each_part(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match self {
            Self::Constant(_) | Self::Start(_) => {}
            Self::Read(access) => {
                access.base.for_each_part(visit);
                access.index.for_each_part(visit);
            }
            Self::Unary(_, operand) => operand.for_each_part(visit),
            Self::Binary(_, operands) => operands.iter().for_each(|it| it.for_each_part(visit)),
        }
    }
}

/// Returns every way round the loop, or `None` if one of them does something that is not modelled.
pub fn follow(
    module: &Module,
    layout: &Layout,
    id: ProcedureId,
    found: &Loop,
) -> Option<Vec<Trace>> {
    let mut follower =
        Follower { module, layout, id, found, traces: Vec::new(), budget: MOST_INSTRUCTIONS };
    found.is_innermost.then_some(())?;
    follower.block(found.head, Trace::default())?;
    Some(follower.traces)
}

struct Follower<'a> {
    module: &'a Module,
    layout: &'a Layout,
    id: ProcedureId,
    found: &'a Loop,
    traces: Vec<Trace>,
    budget: usize,
}

/// The activation whose code is being followed.
struct Activation {
    id: ProcedureId,
    values: FxHashMap<Value, Term>,
    /// A callee's locals. The loop's own are in the trace.
    locals: FxHashMap<LocalId, Term>,
    depth: usize,
}

impl Follower<'_> {
    /// Follows a block of the loop, and all the ways on from it.
    fn block(&mut self, id: BlockId, mut trace: Trace) -> Option<()> {
        let (values, locals) = Default::default();
        let mut own = Activation { id: self.id, values, locals, depth: 0 };
        self.instructions(&mut own, id, &mut trace)?;
        match self.module.procedures[self.id].blocks[id].terminator {
            Terminator::Jump(next) => self.edge(next, trace),
            Terminator::Branch { condition, then, otherwise } => {
                let holds = match self.term(&own, condition)? {
                    Term::Binary(BinaryOp::Compare(relation), operands) => {
                        let [left, right] = *operands;
                        Condition { relation, left, right }
                    }
                    left => {
                        Condition { relation: Relation::NotEqual, left, right: Term::number(0) }
                    }
                };
                let fails = Condition { relation: negated(holds.relation), ..holds.clone() };
                for (next, condition) in [(then, holds), (otherwise, fails)] {
                    let mut trace = trace.clone();
                    trace.events.push(Event::Condition(condition));
                    self.edge(next, trace)?;
                }
                Some(())
            }
            Terminator::Step { counter, step, limit, body, exit } => {
                let counter = Variable::Local(counter);
                let is_plain = body == self.found.head
                    && !self.found.blocks.contains(&exit)
                    && !trace.assigned.contains_key(&counter);
                is_plain.then_some(())?;
                // The body runs for each value up to the limit, and the step is made afterwards.
                let relation =
                    if step < 0 { Relation::GreaterOrEqual } else { Relation::LessOrEqual };
                let (left, right) = (Term::Start(counter), self.term(&own, limit)?);
                let next = Term::binary(BinaryOp::Add, left.clone(), Term::number(step));
                trace.events.push(Event::Condition(Condition { relation, left, right }));
                self.assign(&mut own, &mut trace, counter, next)?;
                trace.latch = Some(id);
                self.edge(body, trace)
            }
            _ => None,
        }
    }

    /// Goes on to `next`. A way that leaves the loop is of no interest.
    fn edge(&mut self, next: BlockId, trace: Trace) -> Option<()> {
        if next == self.found.head {
            self.traces.push(trace);
            return (self.traces.len() <= MOST_TRACES).then_some(());
        }
        if self.found.blocks.contains(&next) { self.block(next, trace) } else { Some(()) }
    }

    fn instructions(&mut self, at: &mut Activation, id: BlockId, trace: &mut Trace) -> Option<()> {
        let instructions = &self.module.procedures[at.id].blocks[id].instructions;
        self.budget = self.budget.checked_sub(instructions.len() + 1)?;
        for instruction in instructions {
            let events = trace.events.len();
            let result = self.op(at, &instruction.op, trace)?;
            let mut size = 0;
            result.for_each_part(&mut |_| size += 1);
            (size <= LARGEST_TERM).then_some(())?;
            at.values.insert(instruction.result, result);
            if at.depth == 0 && trace.events.len() > events {
                trace.location.get_or_insert(instruction.location);
            }
        }
        Some(())
    }

    /// Records an operation's effects, and returns its result.
    fn op(&mut self, at: &mut Activation, op: &Op, trace: &mut Trace) -> Option<Term> {
        match *op {
            Op::Read(Place::Variable(Variable::Local(local))) if at.depth > 0 => {
                at.locals.get(&local).cloned()
            }
            Op::Read(Place::Variable(variable)) => {
                Some(trace.assigned.get(&variable).cloned().unwrap_or_else(|| {
                    trace.inherited.insert(variable);
                    Term::Start(variable)
                }))
            }
            Op::Read(place) => read(trace, self.access(at, place)?),
            Op::Write(place, value) => {
                let value = self.term(at, value)?;
                match place {
                    Place::Variable(variable) => self.assign(at, trace, variable, value)?,
                    _ => trace.events.push(Event::Store(self.access(at, place)?, value)),
                }
                Some(Term::number(0))
            }
            Op::Unary(op, operand) => Some(Term::Unary(op, Box::new(self.term(at, operand)?))),
            Op::Binary(BinaryOp::Divide | BinaryOp::Remainder, _, divisor)
                if divisor.number().is_none_or(|known| known == 0) =>
            {
                None
            }
            Op::Binary(op, left, right) => {
                Some(Term::binary(op, self.term(at, left)?, self.term(at, right)?))
            }
            Op::Call { callee: Operand::Procedure(callee), ref arguments } => {
                let arguments = arguments.iter().map(|&argument| self.term(at, argument));
                self.call(callee, arguments.collect::<Option<_>>()?, at.depth + 1, trace)
            }
            Op::Call { .. } => None,
        }
    }

    /// Follows a call of a procedure that has no branches and keeps nothing in the store.
    fn call(
        &mut self,
        id: ProcedureId,
        arguments: Vec<Term>,
        depth: usize,
        trace: &mut Trace,
    ) -> Option<Term> {
        let procedure = &self.module.procedures[id];
        (depth <= DEEPEST_CALL && self.layout.frames.get(&id)?.cells == 0).then_some(())?;
        let padded = arguments.into_iter().chain(std::iter::repeat(Term::number(0)));
        let locals = procedure.parameters.iter().copied().zip(padded).collect();
        let mut callee = Activation { id, values: FxHashMap::default(), locals, depth };
        let mut block = BlockId::ENTRY;
        loop {
            self.instructions(&mut callee, block, trace)?;
            match procedure.blocks[block].terminator {
                Terminator::Jump(next) => block = next,
                Terminator::Return(result) => return self.term(&callee, result),
                _ => return None,
            }
        }
    }

    fn assign(
        &self,
        at: &mut Activation,
        trace: &mut Trace,
        variable: Variable,
        value: Term,
    ) -> Option<()> {
        if self.layout.is_in_store(at.id, variable) || self.layout.volatile.contains_key(&variable)
        {
            return None;
        }
        match variable {
            Variable::Local(local) if at.depth > 0 => at.locals.insert(local, value),
            _ => trace.assigned.insert(variable, value),
        };
        Some(())
    }

    fn access(&self, at: &Activation, place: Place) -> Option<Access> {
        let (element, base, index) = match place {
            Place::Cell { base, offset } => (Element::Cell, base, offset),
            Place::Byte { base, index } => (Element::Character, base, index),
            Place::Variable(_) => return None,
        };
        Some(Access { element, base: self.term(at, base)?, index: self.term(at, index)? })
    }

    /// Returns an operand's term. An object outside the store has no address, and so gives `None`.
    fn term(&self, at: &Activation, operand: Operand) -> Option<Term> {
        match operand {
            Operand::Value(value) => at.values.get(&value).cloned(),
            _ if self.layout.is_private(at.id, operand) => None,
            // A callee's own vectors mean nothing in the caller.
            Operand::Address(Object::Vector(_)) if at.depth > 0 => None,
            constant => Some(Term::Constant(constant)),
        }
    }
}

/// Returns the term for a read. A read of the element that was just copied to gives its source.
fn read(trace: &mut Trace, access: Access) -> Option<Term> {
    for event in trace.events.iter().rev() {
        if let Event::Store(target, value) = event
            && *target == access
        {
            let is_whole = matches!(value, Term::Read(source) if source.element == access.element);
            return is_whole.then(|| value.clone());
        }
    }
    trace.events.push(Event::Read(access.clone()));
    Some(Term::Read(Box::new(access)))
}

fn negated(relation: Relation) -> Relation {
    match relation {
        Relation::Equal => Relation::NotEqual,
        Relation::NotEqual => Relation::Equal,
        Relation::Less => Relation::GreaterOrEqual,
        Relation::LessOrEqual => Relation::Greater,
        Relation::Greater => Relation::LessOrEqual,
        Relation::GreaterOrEqual => Relation::Less,
    }
}

impl Condition {
    /// Returns the same comparison with its sides exchanged.
    pub fn mirrored(self) -> Self {
        let relation = match self.relation {
            Relation::Less => Relation::Greater,
            Relation::LessOrEqual => Relation::GreaterOrEqual,
            Relation::Greater => Relation::Less,
            Relation::GreaterOrEqual => Relation::LessOrEqual,
            symmetric @ (Relation::Equal | Relation::NotEqual) => symmetric,
        };
        Self { relation, left: self.right, right: self.left }
    }
}
