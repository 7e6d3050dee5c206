//! Declarations: MANIFEST, STATIC, GLOBAL and EXTERNAL lists, and LET.

use super::Checker;
use super::recorder::Site;
use super::scope::{Binding, Meaning};
use crate::base::cell::{BinaryOp, UnaryOp};
use crate::base::source::Span;
use crate::frontend::bcpl::sema::checked::{CommandKind, Initial, InitialValue, Static};
use crate::frontend::bcpl::sema::codes;
use crate::frontend::bcpl::syntax::ast::{
    Declaration, DeclarationKind, Definition, DefinitionKind, Expression, ExpressionKind, Item,
    ListKind, Literal, Name, NewName,
};
use crate::ir::{External, LocalId, Operand, StaticId, StaticKind, Variable};

const MAX_GLOBAL: i64 = 65_535;

impl<'a> Checker<'a, '_, '_> {
    /// Leaves the names in scope, and gives the locals among them.
    pub(super) fn declarations(&mut self, declarations: &'a [Declaration<'a>]) -> &'a [LocalId] {
        let outer = (self.dialect, self.in_built_in_file);
        let mut locals = Vec::new();
        let (mut run_start, mut group) = (0, self.frame.rows.open_group());
        self.nesting += 1;
        for declaration in declarations {
            if self.has_given_up() {
                break;
            }
            self.enter_unit(declaration.span);
            self.in_built_in_file = declaration.built_in;
            self.dialect = *self.settings.dialect.unless_built_in(declaration.built_in);
            match declaration.kind {
                DeclarationKind::Section(name) => self.name_section(name, declaration.first_token),
                DeclarationKind::Needs(name) => {
                    self.section.needs.push((name, declaration.first_token))
                }
                DeclarationKind::List(ListKind::Manifest, items) => self.manifests(items),
                DeclarationKind::List(ListKind::Static, items) => self.statics(items),
                DeclarationKind::List(ListKind::Global, items) => self.globals(items),
                DeclarationKind::List(ListKind::External, items) => self.externals(items),
                DeclarationKind::Let(definitions) => {
                    self.definitions(definitions, declaration.span, &mut locals);
                    // In a stack frame, a vector's cells would come between this LET and the next.
                    if definitions.iter().any(|each| matches!(each.kind, DefinitionKind::Vector(_)))
                    {
                        self.frame.rows.fill_group(group, &locals[run_start..]);
                        self.frame.rows.leave_gap();
                        (run_start, group) = (locals.len(), self.frame.rows.open_group());
                    }
                }
            }
        }
        self.frame.rows.fill_group(group, &locals[run_start..]);
        self.nesting -= 1;
        (self.dialect, self.in_built_in_file) = outer;
        self.arena.alloc_slice_copy(&locals)
    }

    /// Notes a run: locals that must be neighbours in the store if the address of one is taken.
    pub(super) fn add_run(&mut self, locals: &[LocalId]) {
        if locals.len() > 1 {
            self.frame.procedure.runs.push(locals.to_vec());
        }
    }

    fn name_section(&mut self, name: &'a str, span: Span) {
        match self.section.name {
            Some(first) => {
                let message = format!("this section is already named `{first}`");
                let advice = "a `.` on a line of its own ends one section and begins the next";
                self.report(self.problem(&codes::DUPLICATE_NAME, span, message).help(advice));
            }
            None => self.section.name = Some(name),
        }
    }

    /// The name of a manifest or static, which is floating if it is tagged so or its value is.
    fn constant_name(&self, item: &Item<'a>) -> NewName<'a> {
        let floating =
            item.name.floating || item.value.is_some_and(|value| self.is_floating(&value));
        NewName { floating, ..item.name }
    }

    fn manifests(&mut self, items: &'a [Item<'a>]) {
        let mut previous = (Some(-1), false);
        for item in items {
            let name = self.constant_name(item);
            let value = match &item.value {
                Some(value) => {
                    self.constant_in(value, self.mode(name.floating), "a MANIFEST's value")
                }
                None => self.successor(previous, name),
            };
            let value = self.replacement_value(name).or(value);
            let meaning = value.map_or(Meaning::Invalid, Meaning::Manifest);
            self.declare(name, meaning, Site::Item(ListKind::Manifest, item.span));
            previous = (value, name.floating);
        }
    }

    /// One more than the manifest before, which may or may not be floating.
    fn successor(&mut self, previous: (Option<i64>, bool), name: NewName<'a>) -> Option<i64> {
        let cell = self.cell;
        if name.floating && !self.allow_floats(name.name.span) {
            return None;
        }
        let value = match (previous, name.floating) {
            ((value, true), false) => cell.unary(self.dialect.fix, value?)?,
            ((value, false), true) => cell.unary(UnaryOp::Float, value?)?,
            ((value, _), _) => value?,
        };
        match name.floating {
            true => cell.binary(BinaryOp::FloatAdd, value, cell.encode_float(1.0)?),
            false => cell.binary(BinaryOp::Add, value, 1),
        }
    }

    fn statics(&mut self, items: &'a [Item<'a>]) {
        for item in items {
            let name = self.constant_name(item);
            let value = item.value.as_ref().map_or(Operand::ZERO, |value| {
                self.static_value(value, self.mode(name.floating), "a STATIC's value")
            });
            let id = self.shared_cell(name.name);
            let id = id.unwrap_or_else(|| self.new_static(name.name, StaticKind::Variable));
            self.initialise(Variable::Static(id), name.name, InitialValue::Operand(value));
            let meaning = Meaning::Variable(Variable::Static(id));
            self.declare(name, meaning, Site::Item(ListKind::Static, item.span));
        }
    }

    fn globals(&mut self, items: &'a [Item<'a>]) {
        let mut previous = Some(-1);
        let lowest = if self.in_built_in_file { i32::MIN.into() } else { 0 };
        for item in items {
            let name = item.name.name;
            let (number, span) = match &item.value {
                Some(number) => (self.constant(number, "a global's number"), number.span),
                None => (previous.map(|previous| previous + 1), name.span),
            };
            previous = self.in_range(number, lowest..=MAX_GLOBAL, span, "a global's number");
            let cell = previous.map(|number| number as i32);
            let cell = cell.map(|cell| self.cell_meant(cell, name));
            if let Some(cell) = cell {
                self.note_global(cell, name);
            }
            let meaning = cell.map(|cell| Meaning::Variable(Variable::Global(cell)));
            let site = Site::Item(ListKind::Global, item.span);
            self.declare(item.name, meaning.unwrap_or(Meaning::Invalid), site);
        }
    }

    /// The cell that the declaration `name: cell` means. A program that has the built-in header may
    /// also declare a library name with another system's number, which here is a different name's.
    /// The link could not tell the two apart, so the name keeps the header's cell.
    fn cell_meant(&self, cell: i32, name: Name<'a>) -> i32 {
        let is_taken = !self.in_built_in_file && self.known.library_cells.contains_key(&cell);
        match self.scope.binding_of(name.word).filter(|binding| is_taken && binding.built_in) {
            Some(&Binding { meaning: Meaning::Variable(Variable::Global(own)), .. }) => own,
            _ => cell,
        }
    }

    fn note_global(&mut self, cell: i32, name: Name<'a>) {
        if !self.in_built_in_file {
            self.check_library_cell(cell, name);
            self.global(cell, name, false);
        } else if cell >= 0 {
            self.known.library_cells.entry(cell).or_default().push(name.word);
        }
    }

    fn externals(&mut self, items: &'a [Item<'a>]) {
        for item in items {
            let meaning = match (self.dialect.externals_are_shared, &item.value) {
                (true, _) => self.shared_external(item.name.name),
                (false, value) => self.foreign_external(item.name.name, value.as_ref()),
            };
            self.declare(item.name, meaning, Site::Item(ListKind::External, item.span));
        }
    }

    /// The meaning of a TX-2 external: a cell that every section which declares the name shares.
    fn shared_external(&mut self, name: Name<'a>) -> Meaning<'a> {
        // START and the library's routines are shared already, through the global vector.
        if let Some(binding) = self.scope.binding_of(name.word)
            && binding.built_in
            && matches!(binding.meaning, Meaning::Variable(Variable::Global(0..)))
        {
            return binding.meaning;
        }
        let known = self.known.shared.get(&name.word.index).copied();
        let id = known.unwrap_or_else(|| self.new_static(name, StaticKind::Shared));
        self.known.shared.insert(name.word.index, id);
        Meaning::Variable(Variable::Static(id))
    }

    /// The meaning of `name : "text"`: a static cell that holds the function that the text names.
    fn foreign_external(&mut self, name: Name<'a>, text: Option<&Expression<'a>>) -> Meaning<'a> {
        let span = text.map_or(name.span, |text| text.span);
        let external = match text.map(|text| text.kind) {
            Some(ExpressionKind::Literal(Literal::String(bytes))) => {
                let text = String::from_utf8_lossy(bytes);
                let built_in = External::parse_built_in(&text).filter(|_| self.in_built_in_file);
                built_in.map_or_else(|| External::parse(&text), Ok)
            }
            _ => Err("an external needs a string that names a C function".to_owned()),
        };
        let external = match external {
            Ok(external) => external,
            Err(message) => {
                let advice = "write `n : \"labs\"`, or give types: `n : \"double fabs(double)\"`";
                self.report(self.problem(&codes::BAD_EXTERNAL, span, message).help(advice));
                return Meaning::Invalid;
            }
        };
        if matches!(&external, External::Typed(function) if function.uses_floats()) {
            self.allow_floats(span);
        }
        let known = self.known.externals.entry(external);
        let id =
            *known.or_insert_with_key(|external| self.section.externals.push(external.clone()));
        let cell = Variable::Static(self.new_static(name, StaticKind::Name));
        self.initialise(cell, name, InitialValue::Operand(Operand::External(id)));
        Meaning::Variable(cell)
    }

    pub(super) fn new_static(&mut self, name: Name<'a>, kind: StaticKind) -> StaticId {
        let (name, span) = (name.word.text, name.span);
        self.section.statics.push(Static { name, span, kind, initial: None })
    }

    /// The cell of the TX-2 external that `name` now means, if it means one.
    pub(super) fn shared_cell(&self, name: Name<'a>) -> Option<StaticId> {
        match self.scope.binding_of(name.word)?.meaning {
            Meaning::Variable(Variable::Static(id)) => {
                (self.section.statics[id].kind == StaticKind::Shared).then_some(id)
            }
            _ => None,
        }
    }

    /// Gives a static or a global the value that the declaration of `name` says.
    pub(super) fn initialise(&mut self, cell: Variable, name: Name<'a>, value: InitialValue) {
        let initial = Initial { value, span: name.span };
        match cell {
            Variable::Global(cell) => self.global(cell, name, false).definitions.push(initial),
            Variable::Static(id) => {
                if let Some(first) = self.section.statics[id].initial.replace(initial) {
                    let advice = "an external is defined once, in one section";
                    self.report(self.declared_twice(name, first.span).help(advice));
                }
            }
            Variable::Local(_) => unreachable!("a local has no value before the program starts"),
        }
    }

    /// `LET ... AND ...`: every name is in scope in every definition.
    fn definitions(
        &mut self,
        definitions: &'a [Definition<'a>],
        span: Span,
        locals: &mut Vec<LocalId>,
    ) {
        let (level, first_local) = (self.scope.mark(), locals.len());
        let mut procedures = Vec::new();
        for definition @ &Definition { name, kind, .. } in definitions {
            self.enter_unit(definition.span);
            let cell = if matches!(kind, DefinitionKind::Value(_) | DefinitionKind::Vector(_)) {
                let local = self.new_local(name.name.word.text, name.name.span);
                self.frame.facts[local].unused = true;
                locals.push(local);
                Variable::Local(local)
            } else {
                let (id, cell) = self.declare_procedure(name.name, level);
                procedures.push(id);
                cell
            };
            self.declare_distinct(
                level,
                name,
                Meaning::Variable(cell),
                Site::Definition(definition, span),
            );
        }
        let (mut next_local, mut next_procedure) = (first_local, 0);
        for definition @ Definition { name, kind, .. } in definitions {
            if self.has_given_up() {
                break;
            }
            self.enter_unit(definition.span);
            match kind {
                DefinitionKind::Value(value) => {
                    let value = self.expression_in(value, self.mode(name.floating));
                    self.emit_assignment(take(locals, &mut next_local), value, name.name.span);
                }
                DefinitionKind::Vector(bound) => {
                    self.vector(take(locals, &mut next_local), bound, name.name.span);
                }
                &DefinitionKind::Procedure { parameters, body } => {
                    self.procedure(
                        take(&procedures, &mut next_procedure),
                        definition,
                        parameters,
                        body,
                    );
                }
                DefinitionKind::Patterns(items) => {
                    self.pattern_procedure(
                        take(&procedures, &mut next_procedure),
                        definition,
                        items,
                    );
                }
            }
        }
    }

    fn vector(&mut self, local: LocalId, bound: &'a Expression<'a>, span: Span) {
        if let Some(cells) = self.vector_size(bound) {
            self.frame.facts[local].bound = Some(cells as i64 - 1);
            self.emit(CommandKind::Allocate(local, cells), span);
        }
    }
}

/// Gives the item at `next`, and steps `next` on.
fn take<T: Copy>(items: &[T], next: &mut usize) -> T {
    *next += 1;
    items[*next - 1]
}
