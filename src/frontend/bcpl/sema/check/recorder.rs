//! Fills in the name index as the checker declares names, resolves them and closes their scopes.

use super::scope::{Binding, Meaning, Scope};
use crate::base::source::Span;
use crate::frontend::bcpl::sema::index::{Declaration, Kind, NameIndex, Usage, Use};
use crate::frontend::bcpl::syntax::ast::{Body, Definition, DefinitionKind, ListKind, NewName};
use crate::ir::Variable;

/// The construct that declares a name.
#[derive(Clone, Copy)]
pub enum Site<'a> {
    /// An item of a list, with the item's span.
    Item(ListKind, Span),
    /// A definition, with the span of its whole `LET ... AND ...`.
    Definition(&'a Definition<'a>, Span),
    Parameter,
    /// The variable of a FOR, with the span of its first value.
    Counter(Span),
    /// A name in a pattern, with the span of its match item.
    Pattern(Span),
    /// A label, with the span of the commands that it is known in.
    Label(Span),
}

pub struct Recorder<'c> {
    index: &'c mut NameIndex,
    /// For each binding that is in scope, the number of its declaration in the index.
    declarations: Vec<usize>,
}

impl<'c> Recorder<'c> {
    pub fn new(index: &'c mut NameIndex) -> Self {
        Self { index, declarations: Vec::new() }
    }

    /// Records the binding `number`, which is the newest in `scope`.
    pub fn declare(&mut self, scope: &Scope, number: usize, site: Site) {
        let Binding { name, meaning, floating, .. } = scope[number];
        let (whole, scope_start) = match site {
            Site::Item(_, item) => (item, item.end),
            Site::Definition(definition, all) => (definition.span, all.start),
            Site::Parameter => (name.span, name.span.start),
            Site::Counter(first_value) => (name.span, first_value.end),
            Site::Pattern(region) | Site::Label(region) => (name.span, region.start),
        };
        let shares_cell = |&hidden: &usize| match (site, meaning, scope[hidden].meaning) {
            (Site::Item(ListKind::Global | ListKind::External, _), ..) => false,
            (_, Meaning::Variable(cell), Meaning::Variable(other)) => {
                cell == other && !matches!(cell, Variable::Local(_))
            }
            _ => false,
        };
        let defines = scope.hidden_by(number).filter(shares_cell).map(|hidden| {
            let hidden = self.declarations[hidden];
            self.index.declarations[hidden].defines.unwrap_or(hidden)
        });
        self.declarations.push(self.index.declarations.len());
        self.index.declarations.push(Declaration {
            name: name.word.text.to_owned(),
            kind: kind(site, meaning),
            span: name.span,
            whole,
            scope: Span { start: scope_start, end: scope_start },
            global: match meaning {
                Meaning::Variable(Variable::Global(cell)) => Some(cell),
                _ => None,
            },
            defines,
            floating,
        });
    }

    /// Records a use of the binding `number`, or of a name that has none.
    pub fn refer(&mut self, span: Span, usage: Usage, number: Option<usize>) {
        let declaration = number.map(|number| self.declarations[number]);
        self.index.uses.push(Use { span, usage, declaration });
    }

    /// Ends the scopes of the bindings from `mark` on at the end of `region`, which holds them.
    pub fn close(&mut self, mark: usize, region: Span) {
        // A name from another file is known from the last declaration before its GET.
        let mut last_in_region = region.start;
        for number in self.declarations.drain(mark..) {
            let Declaration { scope, whole, .. } = &mut self.index.declarations[number];
            if (region.start..=region.end).contains(&scope.start) {
                last_in_region = whole.end.min(region.end);
            } else {
                scope.start = last_in_region;
            }
            scope.end = region.end;
        }
    }
}

fn kind(site: Site, meaning: Meaning) -> Kind {
    match site {
        Site::Item(ListKind::Manifest, _) => match meaning {
            Meaning::Manifest(value) => Kind::Manifest(Some(value)),
            _ => Kind::Manifest(None),
        },
        Site::Item(ListKind::Static, _) => Kind::Static,
        Site::Item(ListKind::Global, _) => Kind::Global,
        Site::Item(ListKind::External, _) => Kind::External,
        Site::Definition(definition, _) => match definition.kind {
            DefinitionKind::Value(_) => Kind::Local,
            DefinitionKind::Vector(_) => Kind::Vector,
            DefinitionKind::Procedure { parameters, body } => procedure_kind(parameters, body),
            DefinitionKind::Patterns(items) => procedure_kind(&[], items[0].body),
        },
        Site::Parameter => Kind::Parameter,
        Site::Counter(_) | Site::Pattern(_) => Kind::Local,
        Site::Label(_) => Kind::Label,
    }
}

fn procedure_kind(parameters: &[NewName], body: Body) -> Kind {
    let names = parameters.iter().map(|it| it.name.word.text.to_owned()).collect();
    match body {
        Body::Expression(_) => Kind::Function(names),
        Body::Command(_) => Kind::Routine(names),
    }
}
