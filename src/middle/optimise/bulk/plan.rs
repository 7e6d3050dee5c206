//! Decides whether the ways round a loop amount to a bulk operation, and which.

use super::term::{Access, Condition, Term};
use super::trace::{Event, Trace, Ways};
use crate::base::cell::{BinaryOp, Relation, UnaryOp};
use crate::ir::{
    BlockId, Bulk, Element, Item, Location, Object, Op, Operand, Place, Procedure, Terminator,
    Test, Variable, Watched, sequences_tested,
};
use crate::middle::analysis::Loop;
use std::collections::BTreeMap;

/// A counted loop that runs up to a constant no greater than this is better unrolled.
const SHORT_LOOP: i64 = 8;

/// A comparison whose left side changes by `stride` on each iteration, and whose right is fixed.
#[derive(Clone, PartialEq)]
pub struct Bound {
    pub condition: Condition,
    /// -1, 0 or 1.
    pub stride: i64,
}

/// A bulk operation, with the terms for its arguments in the first iteration.
pub struct Plan {
    pub bulk: Bulk,
    pub sequences: Vec<Access>,
    pub watched: Vec<Access>,
    pub fixed_values: Vec<Term>,
    /// In the order in which the loop tests them.
    pub bounds: Vec<Bound>,
    /// What each iteration adds to each variable that counts.
    pub steps: BTreeMap<Variable, i64>,
    pub latch: Option<BlockId>,
    /// Whether the loop may go on for long after the operation, because it takes a *detour*. That
    /// is a way round which fails one of the bounds, as when a buffer is full.
    pub has_detours: bool,
    pub location: Location,
}

/// Plans the operation. Returns `None` if the loop does not qualify, or would gain nothing.
pub fn plan(procedure: &Procedure, found: &Loop, ways: &Ways) -> Option<Plan> {
    // The way that does least is likely to be the usual one.
    let mut candidates: Vec<_> = ways.traces.iter().collect();
    candidates.sort_by_key(|trace| trace.events.len());
    candidates.into_iter().find_map(|first| plan_around(first, procedure, found, ways))
}

/// Plans an operation for one way round the loop, and for the others that keep within its bounds.
fn plan_around(first: &Trace, procedure: &Procedure, found: &Loop, all: &Ways) -> Option<Plan> {
    let steps: BTreeMap<_, _> = (first.assigned.iter())
        .filter_map(|(&variable, last)| Some((variable, step_of(variable, last)?)))
        .collect();
    let mut planner = Planner {
        first,
        steps: &steps,
        sequences: Vec::new(),
        watched: Vec::new(),
        fixed_values: Vec::new(),
        shape: None,
    };
    let Way { bounds, store, counters, tests } = planner.way(first)?;
    let is_detour = |trace: &Trace| {
        trace.conditions().any(|condition| {
            let opposite = condition.clone().negated();
            bounds
                .iter()
                .any(|it| it.condition == opposite || it.condition == opposite.clone().mirrored())
        })
    };
    // If an element could choose a way that the operation cannot do, it would stop at the first.
    all.unfinished.iter().all(is_detour).then_some(())?;
    let (detours, traces): (Vec<_>, Vec<_>) = all.traces.iter().partition(|it| is_detour(it));
    let has_detours = !(detours.is_empty() && all.unfinished.is_empty());
    // A loop that stores in two simple ways is better vectorised as a whole.
    let mut events = detours.iter().flat_map(|trace| &trace.events);
    (!events.any(|event| matches!(event, Event::Store(..)))).then_some(())?;
    let ways: Vec<_> = traces.iter().map(|trace| planner.way(trace)).collect::<Option<_>>()?;
    let is_alike = |(way, trace): (&Way, &Trace)| {
        way.bounds == bounds
            && way.store == store
            && way.counters == counters
            && sequences_tested(&way.tests) == sequences_tested(&tests)
            && trace.latch == first.latch
            && trace.assigned.keys().eq(first.assigned.keys())
            && steps.iter().all(|(&it, &step)| step_of(it, &trace.assigned[&it]) == Some(step))
    };
    (!ways.is_empty() && ways.iter().zip(traces).all(is_alike)).then_some(())?;
    (store.is_some() || !tests.is_empty()).then_some(())?;

    let Planner { mut sequences, mut watched, fixed_values, shape, .. } = planner;
    let (element, stride) = shape?;
    match &store {
        Some((target, _)) if sequences.contains(target) => return None,
        Some((target, _)) => sequences.push(target.clone()),
        None if counters.is_empty() => watched.clear(),
        None => {}
    }
    let describe = |access: &Access| {
        let counter = counters.iter().find(|(place, _)| place == access);
        Watched { element: access.element, step: counter.map_or(0, |&(_, step)| step) }
    };
    let is_scratch = |variable: &&Variable| !steps.contains_key(variable);
    let mut scratch = first.assigned.keys().filter(is_scratch);
    let is_needed_later = |variable| {
        all.inherited.contains(&variable)
            || !all.unfinished.is_empty()
            || is_read_elsewhere(procedure, found, variable)
    };
    let bulk = Bulk {
        element,
        downward: stride < 0,
        sequences: sequences.len(),
        watched: watched.iter().map(describe).collect(),
        fixed_values: fixed_values.len(),
        alternatives: ways.into_iter().map(|way| way.tests).filter(|it| !it.is_empty()).collect(),
        stored: store.map(|(_, item)| item),
        leaves_last: scratch.any(|&variable| is_needed_later(variable)),
    };
    let (latch, location) = (first.latch, first.location?);
    let plan = Plan {
        bulk,
        sequences,
        watched,
        fixed_values,
        bounds,
        steps,
        latch,
        has_detours,
        location,
    };
    plan.is_worthwhile().then_some(plan)
}

impl Plan {
    fn is_worthwhile(&self) -> bool {
        // Loops that order cells belong to sorting and merging, where most end within a few steps.
        let orders = |test: &Test| !matches!(test.relation, Relation::Equal | Relation::NotEqual);
        let orders_cells = self.bulk.element == Element::Cell
            && self.bulk.alternatives.iter().flatten().any(orders);
        let is_short = self.latch.is_some()
            && self.bounds.last().is_some_and(|bound| {
                bound.stride > 0
                    && matches!(
                        bound.condition.right,
                        Term::Constant(Operand::Number(0..=SHORT_LOOP))
                    )
            });
        !orders_cells && !is_short
    }
}

/// Returns the constant that `last` adds to the variable's first value, if that is all it does.
fn step_of(variable: Variable, last: &Term) -> Option<i64> {
    last.offset_from(&Term::Start(variable))
}

/// Whether anything outside the loop may read the variable.
fn is_read_elsewhere(procedure: &Procedure, found: &Loop, variable: Variable) -> bool {
    let address = Operand::Address(Object::Variable(variable));
    let mut is_read = !matches!(variable, Variable::Local(_));
    for (_, block) in procedure.blocks.iter().filter(|(id, _)| !found.blocks.contains(id)) {
        is_read |= block.instructions.iter().any(|it| it.op == Op::Read(Place::Variable(variable)));
        is_read |= matches!(block.terminator,
            Terminator::Step { counter, .. } if variable == Variable::Local(counter));
        block.for_each_operand(|operand| is_read |= operand == address);
    }
    is_read
}

/// One way round the loop, in the operation's terms.
#[derive(Clone, Default)]
struct Way {
    bounds: Vec<Bound>,
    tests: Vec<Test>,
    store: Option<(Access, Item)>,
    /// The fixed places in the store that it adds to, each with what it adds.
    counters: Vec<(Access, i64)>,
}

impl Way {
    fn has_stored(&self) -> bool {
        self.store.is_some() || !self.counters.is_empty()
    }

    /// Adds a test. Two that allow neither side to be the greater become one for equality.
    fn add_test(&mut self, test: Test) {
        let is_other_half = |known: &&mut Test| {
            (known.sequence, known.right) == (test.sequence, test.right)
                && matches!(
                    [known.relation, test.relation],
                    [Relation::LessOrEqual, Relation::GreaterOrEqual]
                        | [Relation::GreaterOrEqual, Relation::LessOrEqual]
                )
        };
        match self.tests.iter_mut().find(is_other_half) {
            Some(known) => known.relation = Relation::Equal,
            None => self.tests.push(test),
        }
    }
}

struct Planner<'a> {
    first: &'a Trace,
    steps: &'a BTreeMap<Variable, i64>,
    /// The sequences that are read.
    sequences: Vec<Access>,
    watched: Vec<Access>,
    fixed_values: Vec<Term>,
    /// The element and the stride, which all sequences must share.
    shape: Option<(Element, i64)>,
}

impl Planner<'_> {
    fn way(&mut self, trace: &Trace) -> Option<Way> {
        let mut way = Way::default();
        // The fixed places that this way has read so far.
        let mut already_read: Vec<&Access> = Vec::new();
        let mut tested_after_store = false;
        for event in &trace.events {
            match event {
                Event::Read(access) if self.stride_of_address(access)? == 0 => {
                    // The read moves before the loop, where only the bounds guard it, and where the
                    // store has not yet had a chance to change its address.
                    let is_safe = access.is_variable()
                        || way.tests.is_empty()
                            && (!way.has_stored() || !tested_after_store && !access.is_indirect());
                    (is_safe || already_read.contains(&access)).then_some(())?;
                    already_read.push(access);
                    index_in(&mut self.watched, access);
                }
                Event::Read(access) => _ = self.sequence(access)?,
                Event::Store(target, value) if self.stride_of_address(target)? == 0 => {
                    way.counters.iter().all(|(known, _)| known != target).then_some(())?;
                    way.counters.push((target.clone(), target.step_to(value)?));
                }
                Event::Store(target, value) => {
                    self.check_shape(target)?;
                    let item = self.item(value)?;
                    way.store.replace((target.clone(), item)).is_none().then_some(())?;
                }
                Event::Condition(condition) => {
                    self.condition(condition.clone(), &mut way)?;
                    tested_after_store |= way.has_stored();
                }
            }
        }
        // A variable that does not count must not carry anything from one iteration to the next.
        let carries = trace.inherited.iter().any(|&variable| self.step(variable).is_none());
        (!carries).then_some(way)
    }

    /// Adds a comparison to the bounds or to the tests.
    fn condition(&mut self, condition: Condition, way: &mut Way) -> Option<()> {
        match (self.stride(&condition.left), self.stride(&condition.right)) {
            (Some(stride @ -1..=1), Some(0)) => {
                (stride == 0 || condition.relation != Relation::Equal).then_some(())?;
                way.bounds.push(Bound { condition, stride });
            }
            (Some(0), Some(-1 | 1) | None) => self.condition(condition.mirrored(), way)?,
            (None, _) => {
                let Item::Element(sequence) = self.item(&condition.left)? else { return None };
                let right = self.item(&condition.right)?;
                way.add_test(Test { relation: condition.relation, sequence, right });
            }
            _ => return None,
        }
        Some(())
    }

    fn item(&mut self, term: &Term) -> Option<Item> {
        match (self.stride(term), term) {
            (Some(0), _) => Some(Item::Fixed(index_in(&mut self.fixed_values, term))),
            (None, Term::Read(access)) => self.sequence(access).map(Item::Element),
            _ => None,
        }
    }

    fn sequence(&mut self, access: &Access) -> Option<usize> {
        self.check_shape(access)?;
        Some(index_in(&mut self.sequences, access))
    }

    /// Requires that the access moves by one element each time, in the same way as the others.
    fn check_shape(&mut self, access: &Access) -> Option<()> {
        let shape = (access.element, self.stride_of_address(access).filter(|it| it.abs() == 1)?);
        (*self.shape.get_or_insert(shape) == shape).then_some(())
    }

    /// Returns what each iteration adds to a variable, or `None` if it is set in some other way.
    fn step(&self, variable: Variable) -> Option<i64> {
        let is_assigned = self.first.assigned.contains_key(&variable);
        if is_assigned { self.steps.get(&variable).copied() } else { Some(0) }
    }

    /// Returns what each iteration adds to a fixed place, or `None` if it is set in some other way.
    fn step_in_store(&self, place: &Access) -> Option<i64> {
        let stored = self.first.events.iter().find_map(|event| match event {
            Event::Store(target, value) if target == place => Some(value),
            _ => None,
        });
        stored.map_or(Some(0), |value| place.step_to(value))
    }

    /// Returns by how many elements an access moves on each iteration.
    fn stride_of_address(&self, access: &Access) -> Option<i64> {
        match (access.element, self.stride(&access.base)?, self.stride(&access.index)?) {
            (Element::Cell, base, index) => Some(base + index),
            (Element::Character, 0, index) => Some(index),
            (Element::Character, ..) => None,
        }
    }

    /// Returns what each iteration adds to a term, given that no other store hits a watched place.
    fn stride(&self, term: &Term) -> Option<i64> {
        match term {
            Term::Constant(_) => Some(0),
            &Term::Start(variable) => self.step(variable),
            Term::Read(access) => {
                (self.stride_of_address(access)? == 0).then(|| self.step_in_store(access))?
            }
            Term::Unary(UnaryOp::Negate, operand) => Some(-self.stride(operand)?),
            Term::Unary(_, operand) => self.stride(operand).filter(|&stride| stride == 0),
            Term::Binary(op, sides) => match (op, self.stride(&sides[0])?, self.stride(&sides[1])?)
            {
                (BinaryOp::Add, left, right) => Some(left + right),
                (BinaryOp::Subtract, left, right) => Some(left - right),
                (_, 0, 0) => Some(0),
                _ => None,
            },
        }
    }
}

/// Returns the position of `item` in the list, adding it if it is new.
fn index_in<T: Clone + PartialEq>(list: &mut Vec<T>, item: &T) -> usize {
    list.iter().position(|known| known == item).unwrap_or_else(|| {
        list.push(item.clone());
        list.len() - 1
    })
}
