//! The modes and the bounds of declarers (4.6).

use super::index::Target;
use super::{Checker, PRELUDE};
use crate::base::source::Span;
use crate::frontend::algol68::codes;
use crate::frontend::algol68::modes::{MAX_PARTS, Mode, ModeId, Sort};
use crate::frontend::algol68::syntax::ast::{Declarer, DeclarerKind, Unit, UnitKind, Word};
use crate::frontend::algol68::tree::{Kind, Node};
use rustc_hash::FxHashMap;

/// What a declarer must say about the bounds of its rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It generates a variable, or defines a mode that may, so it gives them.
    Actual,
    /// It describes values or names that exist already, so it does not.
    Formal,
}

impl Checker<'_, '_> {
    /// The mode of a value that a formal declarer describes.
    pub(super) fn formal(&mut self, declarer: &Declarer) -> ModeId {
        if matches!(declarer.kind, DeclarerKind::Flex(_) | DeclarerKind::Row { flexible: true, .. })
        {
            self.extension(declarer.span, "FLEX in the mode of a value");
        }
        let mode = self.declarer(declarer, Role::Formal);
        self.modes.deflex(mode)
    }

    /// The mode of any declarer but a result's or a union member's, which alone may be VOID.
    pub(super) fn declarer(&mut self, declarer: &Declarer, role: Role) -> ModeId {
        match self.declarer_or_void(declarer, role) {
            ModeId::VOID => {
                let message = "only a routine's result, or a member of a union, can be VOID";
                self.complain(&codes::BAD_DECLARER, declarer.span, message).mode
            }
            mode => mode,
        }
    }

    pub(super) fn declarer_or_void(&mut self, declarer: &Declarer, role: Role) -> ModeId {
        let span = declarer.span;
        let mode = match &declarer.kind {
            DeclarerKind::Error => ModeId::ERROR,
            DeclarerKind::Plain(word, size) => self.modes.plain(word, *size),
            DeclarerKind::Indication(index) => {
                self.record_use(span, Target::Mode(*index));
                let mode = self.defined_modes[*index];
                // Its definition reports that it is too large.
                return if self.modes.extent(mode).parts > MAX_PARTS {
                    ModeId::ERROR
                } else {
                    mode
                };
            }
            DeclarerKind::Ref(referent) => {
                let referent = self.declarer(referent, Role::Formal);
                self.modes.name_of(referent)
            }
            DeclarerKind::Flex(row) => match self.declarer(row, role) {
                row if matches!(self.modes[row], Mode::Row { .. } | Mode::Error) => {
                    self.modes.intern(Mode::Flex(row))
                }
                _ => {
                    self.complain(&codes::BAD_DECLARER, span, "only a fixed row can be made FLEX")
                        .mode
                }
            },
            DeclarerKind::Row { flexible, dimensions, element } => {
                if let (Role::Formal, Some(bounds)) = (role, dimensions.iter().flatten().next()) {
                    let at =
                        bounds.lower.as_ref().unwrap_or(&bounds.upper).span.to(bounds.upper.span);
                    let error = self.error(&codes::BAD_DECLARER, at, "bounds cannot be given here");
                    let advice =
                        "only a variable, a generator or a mode declaration has bounds; write `[]`";
                    self.reporter.report(error.help(advice));
                }
                let element = self.declarer(element, role);
                let row = self.modes.row(dimensions.len(), element);
                if *flexible { self.modes.intern(Mode::Flex(row)) } else { row }
            }
            DeclarerKind::Struct(groups) => self.structure(groups, role),
            DeclarerKind::Union(members) => {
                let members: Vec<_> =
                    members.iter().map(|it| self.declarer_or_void(it, Role::Formal)).collect();
                let union = self.modes.union(&members);
                self.check_union(union, span)
            }
            DeclarerKind::Proc(parameters, result) => {
                let parameters: Vec<_> = parameters.iter().map(|it| self.formal(it)).collect();
                let result = self.declarer_or_void(result, Role::Formal);
                self.modes.procedure(&parameters, result)
            }
        };
        if self.modes.extent(mode).parts > MAX_PARTS {
            let message = format!("this mode has more than {MAX_PARTS} parts");
            return self.complain(&codes::PROGRAM_TOO_LARGE, span, message).mode;
        }
        mode
    }

    fn structure(&mut self, groups: &[(Declarer, Vec<Word>)], role: Role) -> ModeId {
        let mut fields = Vec::new();
        let mut seen = FxHashMap::default();
        for (declarer, words) in groups {
            let mode = self.declarer(declarer, role);
            for word in words {
                if let Some(earlier) = seen.insert(&word.name, word.span) {
                    let places = [word.span, earlier].map(|span| self.place(span));
                    self.reporter.report(codes::declared_twice(&word.name, places));
                }
                fields.push((word.name.clone(), mode));
            }
        }
        let mode = self.modes.intern(Mode::Struct(fields.as_slice().into()));
        let owner = self.modes.deflex(mode);
        self.index.fields.extend(
            fields.into_iter().map(|(name, mode)| (owner, name.clone(), mode, seen[&name])),
        );
        mode
    }

    /// Refuses a union with one member, or in which uniting could be ambiguous (4.7.1).
    fn check_union(&mut self, union: ModeId, span: Span) -> ModeId {
        let members = self.modes.members(union);
        if union != ModeId::ERROR && members.len() == 1 {
            let message = format!("every member of this union is {}", self.modes.spell(members[0]));
            return self.complain(&codes::BAD_UNION, span, message).mode;
        }
        for member in members {
            let Some(inner) = self.modes.unwrapped(member) else { continue };
            if let Some(path) = self.modes.path(inner, union, Sort::FIRM) {
                let related = path.iter().rev().nth(1).map_or(inner, |step| step.1);
                let [member, related] = [member, related].map(|it| self.modes.spell(it));
                let message = format!("a union cannot have both {member} and {related}");
                let advice = format!(
                    "a {member} could be united as it is, or as the {related} that it gives"
                );
                return self
                    .fail(self.error(&codes::BAD_UNION, span, message).help(advice), span)
                    .mode;
            }
        }
        union
    }

    /// Gives the bounds of an actual declarer whose mode is `mode`. If it `generates`, none may be
    /// left out.
    pub(super) fn bounds(
        &mut self,
        declarer: &Declarer,
        mode: ModeId,
        generates: bool,
    ) -> Vec<Node> {
        let mut bounds = Vec::new();
        if self.modes.has_rows(mode) {
            self.gather_bounds(declarer, generates, &mut bounds);
        }
        bounds
    }

    fn gather_bounds(&mut self, declarer: &Declarer, generates: bool, all: &mut Vec<Node>) {
        let span = declarer.span;
        match &declarer.kind {
            DeclarerKind::Row { flexible, dimensions, element } => {
                for bounds in dimensions {
                    let Some(bounds) = bounds else {
                        if generates && !flexible {
                            let error =
                                self.error(&codes::BAD_DECLARER, span, "this row needs bounds");
                            let advice =
                                "write them as in `[1:n]`, or `FLEX [1:0]` for a row that grows";
                            self.reporter.report(error.help(advice));
                        }
                        self.extension(span, "an actual row without bounds");
                        all.extend([1, 0].map(|bound| Node::integer(bound, span)));
                        continue;
                    };
                    let lower = bounds.lower.as_ref().map(|it| self.integer(it, "a bound"));
                    all.push(lower.unwrap_or(Node::integer(1, span)));
                    all.push(self.integer(&bounds.upper, "a bound"));
                }
                self.gather_bounds(element, generates, all);
            }
            DeclarerKind::Flex(row) => self.gather_bounds(row, generates, all),
            DeclarerKind::Struct(groups) => {
                for (declarer, words) in groups {
                    let mut bounds = Vec::new();
                    self.gather_bounds(declarer, generates, &mut bounds);
                    all.extend(self.repeated(bounds, words.len(), span));
                }
            }
            &DeclarerKind::Indication(index) if self.modes.has_rows(self.defined_modes[index]) => {
                let ast = self.ast;
                if has_constant_bounds(&ast.modes[index].declarer) {
                    return self.gather_bounds(&ast.modes[index].declarer, false, all);
                }
                if !self.bounds_routines.contains_key(&index) {
                    let step = self.scoped(|this| {
                        this.scope = PRELUDE;
                        this.declare_mode(index);
                        this.mode_definition(index)
                    });
                    self.prelude.steps.extend(step);
                }
                let result = self.bounds_mode(index);
                let mode = self.modes.procedure(&[], result);
                let callee = Node::new(Kind::Routine(self.bounds_routines[&index]), mode, span);
                all.push(self.call(callee, Vec::new(), span));
            }
            _ => {}
        }
    }

    /// The bounds of `count` fields that share a declarer, which is elaborated only once (4.6.2).
    fn repeated(&mut self, bounds: Vec<Node>, count: usize, span: Span) -> Vec<Node> {
        if count == 1 || bounds.is_empty() {
            return bounds;
        }
        let cells = |bound: &Node| match &self.modes[bound.mode] {
            Mode::Struct(fields) => fields.len(),
            _ => 1,
        };
        let mode = self.integers(count * bounds.iter().map(cells).sum::<usize>());
        let series = self.with_values(bounds, |this, ids| {
            let copies = ids.repeat(count).into_iter().map(|id| this.read(id, span));
            vec![Node::new(Kind::Alien("%same".into(), copies.collect()), mode, span)]
        });
        vec![Node::new(Kind::Series(series), mode, span)]
    }

    /// The mode of all the bounds of a mode definition.
    fn bounds_mode(&mut self, index: usize) -> ModeId {
        self.integers(
            self.modes.extent(self.defined_modes[index]).bounds.min(2 * MAX_PARTS) as usize
        )
    }

    /// A structure of `count` INTs.
    fn integers(&mut self, count: usize) -> ModeId {
        self.modes.intern(Mode::Struct((0..count).map(|_| ("".into(), ModeId::INT)).collect()))
    }

    pub(super) fn declare_mode(&mut self, index: usize) {
        let word = &self.ast.modes[index].word;
        if self.modes.has_rows(self.defined_modes[index]) {
            let routine = self.new_routine(word.name.clone(), word.span);
            self.bounds_routines.insert(index, routine);
        }
    }

    /// Checks a mode definition. Its bounds are elaborated at each use, but in its own range, so
    /// they become a routine. Gives the step that declares it.
    pub(super) fn mode_definition(&mut self, index: usize) -> Option<Node> {
        let declarer = &self.ast.modes[index].declarer;
        let mode = self.declarer_or_void(declarer, Role::Actual);
        let routine = *self.bounds_routines.get(&index)?;
        let bounds = self.bounds(declarer, mode, false);
        let body =
            Node::new(Kind::Alien("%same".into(), bounds), self.bounds_mode(index), declarer.span);
        self.routines[routine.0].body = body;
        Some(Node::new(Kind::Define(routine), ModeId::VOID, declarer.span))
    }
}

/// Whether a declarer is a row of plain values whose bounds are all denotations.
fn has_constant_bounds(declarer: &Declarer) -> bool {
    let DeclarerKind::Row { dimensions, element, .. } = &declarer.kind else { return false };
    let is_number = |unit: &Unit| matches!(unit.kind, UnitKind::Number { .. });
    matches!(element.kind, DeclarerKind::Plain(..))
        && dimensions.iter().flatten().all(|it| it.lower.iter().chain([&it.upper]).all(is_number))
}
