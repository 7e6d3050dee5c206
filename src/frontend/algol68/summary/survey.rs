//! Walks the program once, and notes facts and the implications between them. [`super::closure`]
//! then follows those implications.

use super::early_uses::Timeline;
use super::results::yields_fresh_rows;
use super::{LocalRange, RoutineSummary, Summary, Usage};
use crate::frontend::algol68::modes::ModeId;
use crate::frontend::algol68::tree::{
    DeclarationId, Kind, Lifetime, Node, Program, RoutineId, Series,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// What becomes of a name or a routine.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    /// It is used on the spot, so a variable needs no address.
    Direct,
    /// It is needed as a value, but not kept.
    Lent,
    /// It is ascribed to this identifier, and escapes if that does.
    Into(DeclarationId),
    Escapes,
}

/// Something that may escape.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Thing {
    Identifier(DeclarationId),
    /// The routine as a value, and so its environment.
    Routine(RoutineId),
    Record(RoutineId),
}

/// What the walk finds. Each vector is indexed by the numbers of routines.
#[derive(Default)]
pub struct Findings {
    /// It holds only what is plain from the text so far.
    pub summary: Summary,
    /// The routine that directly encloses each one.
    pub parents: Vec<RoutineId>,
    /// The routines whose records each one needs.
    pub needs: Vec<FxHashSet<RoutineId>>,
    /// The routines that mention each one.
    pub mentions: Vec<FxHashSet<RoutineId>>,
    /// The routines that may call each one. One more, the last, stands for any unknown routine: it
    /// calls all that are used as values, and whoever calls a value calls it.
    pub callers: Vec<FxHashSet<usize>>,
    /// What escapes if the key does.
    pub implied: FxHashMap<Thing, Vec<Thing>>,
    pub escaping: Vec<Thing>,
    /// The variables that are read by formatless input.
    pub inputs: FxHashSet<DeclarationId>,
    /// Each variable that a routine other than its owner assigns, with that routine.
    pub foreign_assignations: Vec<(DeclarationId, RoutineId)>,
    pub timeline: Timeline,
}

struct Survey<'a> {
    program: &'a Program,
    found: Findings,
    /// The routines that are open, outermost first.
    open: Vec<RoutineId>,
    /// How many ranges are open.
    depth: usize,
    /// The current routine's innermost local range.
    range: Option<LocalRange>,
}

pub fn survey(program: &Program) -> Findings {
    let (declarations, routines) = (program.declarations.len(), program.routines.len());
    let found = Findings {
        summary: Summary {
            usages: vec![Usage::default(); declarations],
            routines: vec![RoutineSummary::default(); routines],
            ..Summary::default()
        },
        parents: vec![RoutineId::MAIN; routines],
        needs: vec![FxHashSet::default(); routines],
        mentions: vec![FxHashSet::default(); routines],
        callers: vec![FxHashSet::default(); routines + 1],
        timeline: Timeline::new(declarations),
        ..Findings::default()
    };

    let mut survey = Survey { program, found, open: Vec::new(), depth: 0, range: None };
    survey.routine(RoutineId::MAIN);
    survey.found
}

impl Survey<'_> {
    fn current(&self) -> RoutineId {
        self.open.last().map_or(RoutineId::MAIN, |&open| open)
    }

    fn routine(&mut self, id: RoutineId) {
        let (routine, outer) = (&self.program.routines[id.0], (self.depth, self.range));
        self.range = routine.is_range.then_some(LocalRange::Call(id));
        self.found.parents[id.0] = self.current();
        self.found.summary.routines[id.0].level = self.open.len();
        self.found.summary.routines[id.0].yields_fresh_rows =
            yields_fresh_rows(self.program, routine);
        self.depth += usize::from(id != RoutineId::MAIN);
        self.open.push(id);
        routine.parameters.iter().for_each(|&parameter| self.declare_elaborated(parameter));
        self.walk(&routine.body, Flow::Escapes);
        self.open.pop();
        (self.depth, self.range) = outer;
    }

    fn declare(&mut self, id: DeclarationId) {
        let owner = self.current();
        let usage = &mut self.found.summary.usages[id.0];
        (usage.owner, usage.depth) = (owner, self.depth);
    }

    fn declare_elaborated(&mut self, id: DeclarationId) {
        self.declare(id);
        self.found.timeline.elaborate(id);
    }

    fn series(&mut self, series: &Series, flow: Flow) {
        let outer = (self.depth, self.range);
        if series.lifetime == Lifetime::Own {
            self.depth += 1;
            self.range =
                series.declarations.first().copied().map(LocalRange::Series).or(self.range);
        }
        series.declarations.iter().for_each(|&id| self.declare(id));
        for (index, step) in series.steps.iter().enumerate() {
            let yields = index + 1 == series.steps.len() || matches!(step.kind, Kind::Exit(_));
            self.walk(step, if yields { flow } else { Flow::Direct });
        }
        (self.depth, self.range) = outer;
    }

    /// Notes what follows from elaborating `node`, whose value goes as `flow` says.
    fn walk(&mut self, node: &Node, flow: Flow) {
        let modes = &self.program.modes;
        let as_value = if flow == Flow::Direct { Flow::Lent } else { flow };
        self.note_writes(node);
        self.found.summary.note_gaps(modes, node);
        if let Kind::Select(_, whole) | Kind::Slice(whole, _) | Kind::Fix(whole) = &node.kind
            && flow != Flow::Direct
            && modes.is_flexible_name(whole.mode)
        {
            self.note_lent_elements(whole);
        }
        match &node.kind {
            &Kind::Identifier(id) | &Kind::Jump(id) => self.identifier(id, flow),
            Kind::Series(series) => self.series(series, as_value),
            Kind::Exit(value) => self.walk(value, as_value),
            Kind::If(_) | Kind::Case(..) => self.walk_children(node, as_value),
            Kind::Conformity(_, specifiers, _) => {
                self.walk_range(node, specifiers.iter().filter_map(|it| it.declaration), as_value);
            }
            Kind::Loop(clause) => self.walk_range(node, clause.counter, Flow::Lent),
            Kind::Assign(sides) | Kind::Update(sides) | Kind::Append(sides) => {
                self.walk(&sides[0], flow);
                self.walk(&sides[1], Flow::Escapes);
            }
            Kind::Select(_, whole) | Kind::Slice(whole, _) => {
                // The elements of a flexible row are not in its variable.
                self.walk(
                    whole,
                    if modes.is_flexible_name(whole.mode) { Flow::Direct } else { flow },
                );
                node.children()[1..].iter().for_each(|child| self.walk(child, Flow::Lent));
            }
            Kind::Dereference(name) | Kind::Fix(name) => self.walk(name, Flow::Direct),
            Kind::Input(variable) => {
                self.found.inputs.extend(self.program.root_variable(variable).map(|(id, _)| id));
                self.walk(variable, Flow::Direct);
            }
            Kind::Retype(value) => {
                self.walk(value, if node.mode == ModeId::VOID { Flow::Direct } else { as_value })
            }
            Kind::Row(name) if modes.is_name(node.mode) => self.walk(name, as_value),
            Kind::Is(_) | Kind::Parallel(_) => self.walk_children(node, Flow::Lent),
            &Kind::Define(id) => self.routine(id),
            &Kind::RoutineText(id) => {
                self.routine(id);
                self.mention(id, flow);
            }
            &Kind::Routine(id) => self.mention(id, flow),
            Kind::Call(callee, arguments) => self.call(callee, arguments),
            Kind::Ascribe(id, value) => {
                self.walk(value, Flow::Into(*id));
                self.found.timeline.elaborate(*id);
            }
            Kind::Variables { bounds, variables } => {
                bounds.iter().for_each(|bound| self.walk(bound, Flow::Lent));
                for (id, initial) in variables {
                    self.found.timeline.elaborate(*id);
                    initial.iter().for_each(|value| self.walk(value, Flow::Escapes));
                }
            }
            Kind::Generator { heap: false, .. } => {
                if let Some(range) = self.range {
                    self.found.summary.generating_ranges.insert(range);
                    self.found.summary.keep_local(modes, modes.without_ref(node.mode));
                }
                self.walk_children(node, Flow::Escapes);
            }
            _ => self.walk_children(node, Flow::Escapes),
        }
    }

    fn walk_children(&mut self, node: &Node, flow: Flow) {
        node.children().into_iter().for_each(|child| self.walk(child, flow));
    }

    /// Walks a loop or a conformity clause, which is a range for the identifiers that it declares.
    fn walk_range(
        &mut self,
        node: &Node,
        declared: impl IntoIterator<Item = DeclarationId>,
        flow: Flow,
    ) {
        self.depth += 1;
        declared.into_iter().for_each(|id| self.declare_elaborated(id));
        self.walk_children(node, flow);
        self.depth -= 1;
    }

    fn note_lent_elements(&mut self, mut name: &Node) {
        while let Some(&inner) = name.children().first() {
            name = inner;
        }
        if let Kind::Identifier(id) = name.kind {
            self.found.summary.usages[id.0].lends_elements = true;
        }
    }

    /// Adds what a node assigns to the current routine's writes. The routine's own variables did
    /// not exist before it was called, so they do not count.
    fn note_writes(&mut self, node: &Node) {
        let current = self.current();
        let root = node.destination().and_then(|name| self.program.root_variable(name));
        if root.is_some_and(|(id, _)| self.found.summary.usages[id.0].owner == current) {
            return;
        }
        if let Some(id) = node.destination().and_then(Node::assigned_identifier) {
            self.found.summary.usages[id.0].is_assigned_elsewhere |=
                self.found.summary.usages[id.0].owner != current;
            self.found.foreign_assignations.push((id, current));
        }
        self.found.summary.routines[current.0].writes |= self.program.own_writes(node);
    }

    fn identifier(&mut self, id: DeclarationId, flow: Flow) {
        let current = self.current();
        let usage = &mut self.found.summary.usages[id.0];
        usage.is_used_early |= !self.found.timeline.is_elaborated(id);
        usage.is_addressed |= flow != Flow::Direct;
        let (owner, depth) = (usage.owner, usage.depth);
        if owner != current && !std::mem::replace(&mut usage.is_captured, true) {
            self.found.summary.routines[owner.0].captured.push(id);
            self.found.implied.entry(Thing::Record(owner)).or_default().push(Thing::Identifier(id));
        }
        if let Some(&user) = self.open.get(self.found.summary.routines[owner.0].level + 1) {
            self.found.timeline.note_capture(id, user);
        }
        for routine in self.open.iter().rev().take_while(|&&open| open != owner) {
            let newest = &mut self.found.summary.routines[routine.0].newest_range;
            *newest = depth.max(*newest);
            self.found.needs[routine.0].extend((owner != RoutineId::MAIN).then_some(owner));
        }
        self.send(Thing::Identifier(id), flow);
    }

    fn mention(&mut self, id: RoutineId, flow: Flow) {
        let current = self.current();
        self.found.mentions[id.0].insert(current);
        self.found.timeline.note_mention(id, current);
        self.found.callers[id.0].insert(if flow == Flow::Direct {
            current.0
        } else {
            self.program.routines.len()
        });
        self.send(Thing::Routine(id), flow);
    }

    fn send(&mut self, thing: Thing, flow: Flow) {
        match flow {
            Flow::Direct | Flow::Lent => {}
            Flow::Into(id) => {
                self.found.implied.entry(Thing::Identifier(id)).or_default().push(thing)
            }
            Flow::Escapes => self.found.escaping.push(thing),
        }
    }

    fn call(&mut self, callee: &Node, arguments: &[Node]) {
        self.walk(callee, Flow::Direct);
        let routines = &self.program.routines;
        if let Kind::Routine(id) | Kind::RoutineText(id) = callee.kind {
            for (argument, &parameter) in arguments.iter().zip(&routines[id.0].parameters) {
                self.walk(argument, Flow::Into(parameter));
            }
        } else {
            let current = self.current();
            self.found.callers[routines.len()].insert(current.0);
            arguments.iter().for_each(|argument| self.walk(argument, Flow::Escapes));
        }
    }
}
