//! Declarations (chapter 4). All those of a range are entered before any of its units is checked.

use super::bounds::Omission;
use super::declarers::Role;
use super::{Checker, PRELUDE, ascription};
use crate::base::source::Span;
use crate::frontend::algol68::codes;
use crate::frontend::algol68::modes::ModeId;
use crate::frontend::algol68::operations::Alien;
use crate::frontend::algol68::syntax::ast::{Declarer, Phrase, RoutineText, Unit, UnitKind, Word};
use crate::frontend::algol68::tree::{Declaration, DeclarationId, Kind, Meaning, Node, RoutineId};
use std::ops::Range;

impl Checker<'_, '_> {
    pub(super) fn declare_prelude(&mut self) {
        let ast = self.ast;
        for phrase in &ast.prelude.phrases {
            if !matches!(phrase, Phrase::Mode(_)) {
                let declared = self.declare_phrase(phrase).into_iter().enumerate();
                self.unused.extend(declared.map(|(index, id)| (id, (phrase, index))));
            }
        }
    }

    /// Checks a definition of the prelude, if this is its first use.
    pub(super) fn require(&mut self, id: DeclarationId) {
        if let Some((phrase, index)) = self.unused.remove(&id) {
            let steps = self.scoped(|this| {
                this.scope = PRELUDE;
                this.definitions(phrase, index..index + 1)
            });
            self.prelude.declarations.push(id);
            self.prelude.steps.extend(steps);
        }
    }

    /// Enters what a phrase declares into the current scope.
    pub(super) fn declare_phrase(&mut self, phrase: &Phrase) -> Vec<DeclarationId> {
        match phrase {
            Phrase::Unit(_) | Phrase::Completer(_) => Vec::new(),
            Phrase::Label(word) => vec![self.declare_tag(word, ModeId::VOID, Meaning::Label)],
            Phrase::Mode(index) => {
                self.declare_mode(*index);
                Vec::new()
            }
            Phrase::Identities { declarer, are_operators, definitions } => {
                let given = declarer.as_ref().map(|it| self.formal(it));
                let declare = |(word, unit): &(Word, Unit)| {
                    let own = self.mode_of_text(unit);
                    let mode = given.or(own).unwrap_or(ModeId::ERROR);
                    let meaning = match &unit.kind {
                        UnitKind::Alien(name) => {
                            Alien::named(name).map_or(Meaning::Value, Meaning::Alien)
                        }
                        _ if own == Some(mode) => {
                            Meaning::Routine(self.new_routine(word.name.clone(), word.span))
                        }
                        _ => Meaning::Value,
                    };
                    let id = match are_operators {
                        true => self.declare_operator(word, mode, meaning),
                        false => self.declare_tag(word, mode, meaning),
                    };
                    self.index.definitions.insert(id, word.span.to(unit.span));
                    id
                };
                definitions.iter().map(declare).collect()
            }
            Phrase::Variables { declarer, heap, definitions } => {
                let given = declarer.as_ref().map(|it| self.declarer(it, Role::Actual));
                let declare = |(word, unit): &(Word, Option<Unit>)| {
                    let referent = given.or_else(|| self.mode_of_text(unit.as_ref()?));
                    let mode = self.modes.name_of(referent.unwrap_or(ModeId::ERROR));
                    let id = self.declare_tag(word, mode, Meaning::Variable { heap: *heap });
                    self.index
                        .definitions
                        .extend(unit.as_ref().map(|it| (id, word.span.to(it.span))));
                    id
                };
                definitions.iter().map(declare).collect()
            }
        }
    }

    pub(super) fn new_declaration(
        &mut self,
        word: &Word,
        mode: ModeId,
        meaning: Meaning,
    ) -> DeclarationId {
        let id = DeclarationId(self.declarations.len());
        self.declarations.push(Declaration {
            name: word.name.clone(),
            span: word.span,
            mode,
            meaning,
        });
        self.declared_at.insert(word.span.start, id);
        id
    }

    pub(super) fn declare_tag(
        &mut self,
        word: &Word,
        mode: ModeId,
        meaning: Meaning,
    ) -> DeclarationId {
        let id = self.new_declaration(word, mode, meaning);
        if let Some(earlier) = self.scopes[self.scope].tags.insert(word.name.clone(), id) {
            let (name, earlier) = (self.sources.text(word.span), self.declarations[earlier.0].span);
            self.reporter.report(codes::declared_twice(self.sources, name, earlier, word.span));
            // Uses may mean either, so none of them can be judged.
            self.declarations[id.0].mode = ModeId::ERROR;
        }
        id
    }

    /// The mode of a unit, if it is a routine text.
    fn mode_of_text(&mut self, unit: &Unit) -> Option<ModeId> {
        let UnitKind::Routine(text) = &unit.kind else { return None };
        let mut parameters = Vec::new();
        for (declarer, words) in &text.parameters {
            parameters.extend(vec![self.formal(declarer); words.len()]);
        }
        let result = self.declarer_or_void(&text.result, Role::Formal);
        Some(self.modes.procedure(&parameters, result))
    }

    /// Checks those definitions of a declaration that `which` picks, and gives their steps.
    pub(super) fn definitions(&mut self, phrase: &Phrase, which: Range<usize>) -> Vec<Node> {
        match phrase {
            Phrase::Identities { definitions, .. } => {
                let picked = definitions.iter().take(which.end).skip(which.start);
                picked.filter_map(|(word, unit)| self.identity(word, unit)).collect()
            }
            Phrase::Variables { declarer, definitions, .. } => {
                vec![self.variables(
                    declarer.as_ref(),
                    &definitions[which.start..which.end.min(definitions.len())],
                )]
            }
            Phrase::Mode(index) => self.mode_definition(*index).into_iter().collect(),
            Phrase::Unit(_) | Phrase::Completer(_) | Phrase::Label(_) => Vec::new(),
        }
    }

    fn identity(&mut self, word: &Word, unit: &Unit) -> Option<Node> {
        let id = self.declared_at[&word.span.start];
        match (&self.declarations[id.0].meaning, &unit.kind) {
            (Meaning::Alien(_), _) => None,
            (&Meaning::Routine(routine), UnitKind::Routine(text)) => {
                self.routine_body(routine, text);
                Some(Node::new(Kind::Define(routine), ModeId::VOID, word.span))
            }
            _ => {
                let value = self.unit(unit);
                Some(ascription(
                    id,
                    self.kept(value, self.declarations[id.0].mode, "this declaration"),
                ))
            }
        }
    }

    fn variables(
        &mut self,
        declarer: Option<&Declarer>,
        definitions: &[(Word, Option<Unit>)],
    ) -> Node {
        let (mut bounds, mut variables) = (Vec::new(), Vec::new());
        for (word, initial) in definitions {
            let id = self.declared_at[&word.span.start];
            let referent =
                self.modes.referent(self.declarations[id.0].mode).unwrap_or(ModeId::ERROR);
            if let Some(declarer) = declarer.filter(|_| variables.is_empty()) {
                bounds = self.bounds(declarer, referent, Omission::IsError);
            }
            let wanted = self.modes.deflex(referent);
            let initial = initial.as_ref().map(|unit| {
                let value = self.unit(unit);
                self.kept(value, wanted, "this variable")
            });
            variables.push((id, initial.filter(|it| !self.leaves_alone(it, referent))));
        }
        let span = definitions.first().map_or(Span::default(), |definition| definition.0.span);
        Node::new(Kind::Variables { bounds, variables }, ModeId::VOID, span)
    }

    /// Whether `source` is a SKIP for a variable with fixed rows. SKIP may yield any value, and
    /// the one that the variable already has is sure to have the right bounds.
    pub(super) fn leaves_alone(&self, source: &Node, referent: ModeId) -> bool {
        matches!(source.kind, Kind::Skip) && self.modes.has_fixed_rows(referent)
    }

    pub(super) fn routine_text(&mut self, unit: &Unit, text: &RoutineText) -> Node {
        let mode = self.mode_of_text(unit).unwrap_or(ModeId::ERROR);
        let routine = self.new_routine("routine".into(), unit.span);
        self.routine_body(routine, text);
        Node::new(Kind::RoutineText(routine), mode, unit.span)
    }

    fn routine_body(&mut self, routine: RoutineId, text: &RoutineText) {
        self.routines[routine.0].is_range = true;
        self.scoped(|this| {
            this.open_scope();
            for (declarer, words) in &text.parameters {
                let mode = this.formal(declarer);
                for word in words {
                    let id = this.declare_tag(word, mode, Meaning::Value);
                    this.routines[routine.0].parameters.push(id);
                }
            }
            let result = this.declarer_or_void(&text.result, Role::Formal);
            let (result, body) = (this.modes.deflex(result), this.unit(&text.body));
            this.routines[routine.0].body = this.kept(body, result, "the routine's result");
        });
    }
}
