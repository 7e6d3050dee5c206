//! Walks the program once, noting facts and the implications between them, and then closes the
//! facts under those implications.

use super::results::yields_fresh_rows;
use super::{RoutineSummary, Summary, Usage};
use crate::frontend::algol68::modes::ModeId;
use crate::frontend::algol68::tree::{
    DeclarationId, Kind, Lifetime, Meaning, Node, Program, RoutineId, Series,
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
enum Thing {
    Identifier(DeclarationId),
    /// The routine as a value, and so its environment.
    Routine(RoutineId),
    Record(RoutineId),
}

struct Survey<'a> {
    program: &'a Program,
    summary: Summary,
    /// The routines that are open, outermost first.
    open: Vec<RoutineId>,
    depth: usize,
    /// The innermost local range of the current routine.
    range: Option<DeclarationId>,
    is_elaborated: Vec<bool>,
    parents: Vec<RoutineId>,
    /// For each routine, the routines whose records it needs.
    needs: Vec<FxHashSet<RoutineId>>,
    /// For each routine, those that mention it.
    mentions: Vec<FxHashSet<RoutineId>>,
    /// For each routine, and last for an unknown one, those that may call it.
    callers: Vec<FxHashSet<usize>>,
    /// What escapes if the key does.
    implied: FxHashMap<Thing, Vec<Thing>>,
    escaping: Vec<Thing>,
    /// The variables that are read by formatless input.
    inputs: FxHashSet<DeclarationId>,
    /// Each variable that a routine other than its owner assigns, with that routine.
    foreign_assignations: Vec<(DeclarationId, RoutineId)>,
}

pub fn survey(program: &Program) -> Summary {
    let (declarations, routines) = (program.declarations.len(), program.routines.len());
    let usage = Usage {
        owner: RoutineId::MAIN,
        depth: 0,
        is_captured: false,
        is_used_early: false,
        is_addressed: false,
        escapes: false,
        is_assigned_elsewhere: false,
        lends_elements: false,
        borrows: false,
    };
    let mut survey = Survey {
        program,
        summary: Summary {
            usages: vec![usage; declarations],
            routines: vec![RoutineSummary::default(); routines],
            unknown_writes: 0,
            generating_ranges: FxHashSet::default(),
            local_referents: FxHashSet::default(),
            keeps_environments: false,
            spaced: FxHashSet::default(),
        },
        open: Vec::new(),
        depth: 0,
        range: None,
        is_elaborated: vec![false; declarations],
        parents: vec![RoutineId::MAIN; routines],
        needs: vec![FxHashSet::default(); routines],
        mentions: vec![FxHashSet::default(); routines],
        callers: vec![FxHashSet::default(); routines + 1],
        implied: FxHashMap::default(),
        escaping: Vec::new(),
        inputs: FxHashSet::default(),
        foreign_assignations: Vec::new(),
    };
    survey.routine(RoutineId::MAIN);
    survey.close_inputs();
    survey.close_environments();
    survey.close_escapes();
    survey.close_writes();
    for routine in &program.routines {
        survey.summary.find_borrowers(program, &routine.body);
    }
    survey.summary
}

impl Survey<'_> {
    fn current(&self) -> RoutineId {
        self.open.last().map_or(RoutineId::MAIN, |&open| open)
    }

    fn routine(&mut self, id: RoutineId) {
        let (routine, outer) = (&self.program.routines[id.0], (self.depth, self.range.take()));
        self.parents[id.0] = self.current();
        self.summary.routines[id.0].level = self.open.len();
        self.summary.routines[id.0].yields_fresh_rows = yields_fresh_rows(self.program, routine);
        self.depth += usize::from(id != RoutineId::MAIN);
        self.open.push(id);
        routine.parameters.iter().for_each(|&parameter| self.declare_elaborated(parameter));
        self.walk(&routine.body, Flow::Escapes);
        self.open.pop();
        (self.depth, self.range) = outer;
    }

    fn declare(&mut self, id: DeclarationId) {
        let owner = self.current();
        let usage = &mut self.summary.usages[id.0];
        (usage.owner, usage.depth) = (owner, self.depth);
    }

    fn declare_elaborated(&mut self, id: DeclarationId) {
        self.declare(id);
        self.is_elaborated[id.0] = true;
    }

    fn series(&mut self, series: &Series, flow: Flow) {
        let outer = (self.depth, self.range);
        if series.lifetime == Lifetime::Own {
            self.depth += 1;
            self.range = series.declarations.first().copied().or(self.range);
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
        self.summary.note_gaps(modes, node);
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
            Kind::If(_) | Kind::Case(..) | Kind::Conformity(..) => {
                if let Kind::Conformity(_, specifiers, _) = &node.kind {
                    self.depth += 1;
                    specifiers
                        .iter()
                        .filter_map(|it| it.declaration)
                        .for_each(|id| self.declare_elaborated(id));
                }
                node.children().into_iter().for_each(|child| self.walk(child, as_value));
                self.depth -= usize::from(matches!(node.kind, Kind::Conformity(..)));
            }
            Kind::Loop(clause) => {
                self.depth += 1;
                clause.counter.into_iter().for_each(|id| self.declare_elaborated(id));
                node.children().into_iter().for_each(|child| self.walk(child, Flow::Lent));
                self.depth -= 1;
            }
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
                self.inputs.extend(self.program.root_variable(variable).map(|(id, _)| id));
                self.walk(variable, Flow::Direct);
            }
            Kind::Retype(value) => {
                self.walk(value, if node.mode == ModeId::VOID { Flow::Direct } else { as_value })
            }
            Kind::Row(name) if modes.referent(node.mode).is_some() => self.walk(name, as_value),
            Kind::Is(_) | Kind::Parallel(_) => {
                node.children().into_iter().for_each(|it| self.walk(it, Flow::Lent))
            }
            &Kind::Define(id) => self.routine(id),
            &Kind::RoutineText(id) | &Kind::Routine(id) => {
                if matches!(node.kind, Kind::RoutineText(_)) {
                    self.routine(id);
                }
                self.mention(id, flow);
            }
            Kind::Call(callee, arguments) => self.call(callee, arguments),
            Kind::Ascribe(id, value) => {
                self.walk(value, Flow::Into(*id));
                self.is_elaborated[id.0] = true;
            }
            Kind::Variables { bounds, variables } => {
                bounds.iter().for_each(|bound| self.walk(bound, Flow::Lent));
                for (id, initial) in variables {
                    self.is_elaborated[id.0] = true;
                    initial.iter().for_each(|value| self.walk(value, Flow::Escapes));
                }
            }
            _ => {
                if let (Kind::Generator { heap: false, .. }, Some(range), Some(referent)) =
                    (&node.kind, self.range, modes.referent(node.mode))
                {
                    self.summary.generating_ranges.insert(range);
                    self.summary.keep_local(modes, referent);
                }
                node.children().into_iter().for_each(|child| self.walk(child, Flow::Escapes));
            }
        }
    }

    fn note_lent_elements(&mut self, mut name: &Node) {
        while let Some(&inner) = name.children().first() {
            name = inner;
        }
        if let Kind::Identifier(id) = name.kind {
            self.summary.usages[id.0].lends_elements = true;
        }
    }

    /// A routine's own variables did not exist before it was called, so they do not count.
    fn note_writes(&mut self, node: &Node) {
        let current = self.current();
        let root = node.destination().and_then(|name| self.program.root_variable(name));
        if root.is_some_and(|(id, _)| self.summary.usages[id.0].owner == current) {
            return;
        }
        if let Some(id) = node.destination().and_then(Node::assigned_identifier) {
            self.summary.usages[id.0].is_assigned_elsewhere |=
                self.summary.usages[id.0].owner != current;
            self.foreign_assignations.push((id, current));
        }
        self.summary.routines[current.0].writes |= self.program.own_writes(node);
    }

    fn identifier(&mut self, id: DeclarationId, flow: Flow) {
        let current = self.current();
        let usage = &mut self.summary.usages[id.0];
        usage.is_used_early |= !self.is_elaborated[id.0];
        usage.is_addressed |= flow != Flow::Direct;
        let (owner, depth) = (usage.owner, usage.depth);
        if owner != current && !std::mem::replace(&mut usage.is_captured, true) {
            self.summary.routines[owner.0].captured.push(id);
            self.implied.entry(Thing::Record(owner)).or_default().push(Thing::Identifier(id));
        }
        for routine in self.open.iter().rev().take_while(|&&open| open != owner) {
            let newest = &mut self.summary.routines[routine.0].newest_range;
            *newest = depth.max(*newest);
            self.needs[routine.0].extend((owner != RoutineId::MAIN).then_some(owner));
        }
        self.send(Thing::Identifier(id), flow);
    }

    fn mention(&mut self, id: RoutineId, flow: Flow) {
        let current = self.current();
        self.mentions[id.0].insert(current);
        self.callers[id.0].insert(if flow == Flow::Direct {
            current.0
        } else {
            self.program.routines.len()
        });
        self.send(Thing::Routine(id), flow);
    }

    fn send(&mut self, thing: Thing, flow: Flow) {
        match flow {
            Flow::Direct | Flow::Lent => {}
            Flow::Into(id) => self.implied.entry(Thing::Identifier(id)).or_default().push(thing),
            Flow::Escapes => self.escaping.push(thing),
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
            self.callers[routines.len()].insert(current.0);
            arguments.iter().for_each(|argument| self.walk(argument, Flow::Escapes));
        }
    }

    /// An event routine can run during input. If one might assign the variable that is being read,
    /// a copy will not do. It is called as a value, like every unknown routine.
    fn close_inputs(&mut self) {
        let mut callees = vec![Vec::new(); self.callers.len()];
        for (callee, callers) in self.callers.iter().enumerate() {
            callers.iter().for_each(|&caller| callees[caller].push(callee));
        }
        let (mut reached, mut waiting) = (FxHashSet::default(), vec![self.callers.len() - 1]);
        while let Some(routine) = waiting.pop() {
            if reached.insert(routine) {
                waiting.extend(&callees[routine]);
            }
        }
        for (id, routine) in &self.foreign_assignations {
            self.summary.usages[id.0].is_addressed |=
                self.inputs.contains(id) && reached.contains(&routine.0);
        }
    }

    /// Whoever mentions a routine, from inside a record that it needs, needs that record too.
    fn close_environments(&mut self) {
        let all = self.needs.iter().enumerate();
        let mut waiting: Vec<_> =
            all.flat_map(|(id, owners)| owners.iter().map(move |&it| (id, it))).collect();
        while let Some((routine, owner)) = waiting.pop() {
            for &(mut user) in &self.mentions[routine] {
                while user != owner && user != RoutineId::MAIN && self.needs[user.0].insert(owner) {
                    waiting.push((user.0, owner));
                    user = self.parents[user.0];
                }
            }
        }
        for (id, owners) in self.needs.iter().enumerate() {
            let environment =
                owners.iter().copied().max_by_key(|it| self.summary.routines[it.0].level);
            self.summary.routines[id].environment = environment;
            for thing in [Thing::Routine(RoutineId(id)), Thing::Record(RoutineId(id))] {
                self.implied.entry(thing).or_default().extend(environment.map(Thing::Record));
            }
        }
    }

    fn close_escapes(&mut self) {
        let modes = &self.program.modes;
        while let Some(thing) = self.escaping.pop() {
            self.escaping.extend(self.implied.remove(&thing).unwrap_or_default());
            match thing {
                Thing::Identifier(id) => self.summary.usages[id.0].escapes = true,
                Thing::Record(id) => {
                    self.summary.routines[id.0].record_escapes = true;
                    self.summary.keeps_environments = true;
                }
                Thing::Routine(_) => {}
            }
        }
        for (id, declaration) in self.program.declarations.iter().enumerate() {
            let usage = &self.summary.usages[id];
            if let (Meaning::Variable { heap: false }, Some(referent)) =
                (&declaration.meaning, modes.referent(declaration.mode))
                && usage.escapes
                && usage.is_addressed
                && usage.depth > 0
            {
                self.summary.keep_local(modes, referent);
            }
        }
    }

    fn close_writes(&mut self) {
        let mut writes: Vec<_> =
            self.summary.routines.iter().map(|it| it.writes).chain([0]).collect();
        let mut waiting: Vec<usize> = (0..writes.len()).collect();
        while let Some(callee) = waiting.pop() {
            for &caller in &self.callers[callee] {
                if writes[callee] & !writes[caller] != 0 {
                    writes[caller] |= writes[callee];
                    waiting.push(caller);
                }
            }
        }
        self.summary.unknown_writes = writes[writes.len() - 1];
        self.summary
            .routines
            .iter_mut()
            .zip(writes)
            .for_each(|(routine, all)| routine.writes = all);
    }
}
