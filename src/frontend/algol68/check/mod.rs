//! Checks the syntax tree, and makes the typed tree.
//!
//! A unit is first checked by itself. Its context then coerces it, which is also when a display,
//! SKIP, NIL, a jump or a choice gets its mode. A declaration of the prelude is checked only when
//! something uses it.

mod assigning;
mod bounds;
mod calls;
mod clauses;
mod coerce;
mod declarations;
mod declarers;
mod denotations;
mod formats;
mod identify;
mod index;
mod loops;
mod mismatch;
mod no_operator;
mod operators;
mod partial_calls;
mod passes;
mod ranges;
mod standard;
mod straightening;
mod transput;
mod units;

pub use index::{Entry, EntryKind, Index};

use super::codes;
use super::modes::{self, Mode, ModeId, Modes, Sort};
use super::operations::Alien;
use super::syntax::ast::{Ast, Phrase};
use super::syntax::token::Name;
use super::tree::{
    Declaration, DeclarationId, Kind, Lifetime, Meaning, Node, Program, Routine, RoutineId, Series,
};
use crate::base::cell::CellFormat;
use crate::base::diagnostic::{Code, Diagnostic, Place, Reporter};
use crate::base::source::{Sources, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// The scope of the prelude, which encloses all others.
const PRELUDE: usize = 0;

#[derive(Clone, Copy)]
pub struct Options {
    pub cell: CellFormat,
    /// Genie's extensions are errors.
    pub strict: bool,
    /// The digits that `PR precision` asks for.
    pub precision: Option<u32>,
    /// The program mentions `stand out`, so `print` must go through that file.
    pub names_standard_output: bool,
    /// The unused parts of the prelude are checked too.
    pub whole_prelude: bool,
}

/// What one range declares.
#[derive(Default)]
struct Scope {
    parent: Option<usize>,
    tags: FxHashMap<Name, DeclarationId>,
    operators: FxHashMap<Name, Vec<DeclarationId>>,
    /// The same, by an operand's position and one of its [cores](Modes::cores). One name may have
    /// very many operators, and this spares comparing each with all the others.
    operators_by_core: FxHashMap<(Name, usize, ModeId), Vec<DeclarationId>>,
}

struct Checker<'a, 'r> {
    ast: &'a Ast,
    sources: &'a Sources,
    reporter: &'a mut Reporter<'r>,
    options: Options,
    modes: Modes,
    /// The mode of each mode definition.
    defined_modes: Vec<ModeId>,
    declarations: Vec<Declaration>,
    routines: Vec<Routine>,
    scopes: Vec<Scope>,
    scope: usize,
    /// The declaration that each defining word makes, by where the word starts.
    declared_at: FxHashMap<u32, DeclarationId>,
    /// For a mode definition with rows, the routine that elaborates its bounds.
    bounds_routines: FxHashMap<usize, RoutineId>,
    /// The prelude's definitions that nothing has used yet: a phrase, and a place in its list.
    unused: FxHashMap<DeclarationId, (&'a Phrase, usize)>,
    /// What is elaborated before the program: the prelude's definitions that have been used, and
    /// the routines that the checker has made up.
    prelude: Series,
    /// The routines that take a row, a structure or a union apart for transput.
    straighteners: FxHashMap<(transput::Verb, ModeId), Option<RoutineId>>,
    /// The denotations that are too large for their mode, unless the context lengthens them.
    oversized: FxHashMap<Span, ModeId>,
    /// The routine texts that only pass their parameters to an alien.
    wrapped_aliens: FxHashMap<RoutineId, Alien>,
    /// See [`Program::rowed_referents`].
    rowed_referents: FxHashSet<ModeId>,
    /// See [`Program::has_partial_calls`].
    has_partial_calls: bool,
    index: index::Recorder,
}

pub fn check(
    ast: &Ast,
    sources: &Sources,
    reporter: &mut Reporter,
    options: Options,
) -> (Program, Index) {
    let (modes, defined_modes) = modes::solve(&ast.modes, sources, reporter);
    let mut checker = Checker {
        ast,
        sources,
        reporter,
        options,
        modes,
        defined_modes,
        declarations: Vec::new(),
        routines: Vec::new(),
        scopes: vec![Scope::default()],
        scope: PRELUDE,
        declared_at: FxHashMap::default(),
        bounds_routines: FxHashMap::default(),
        unused: FxHashMap::default(),
        prelude: empty_series(),
        straighteners: FxHashMap::default(),
        oversized: FxHashMap::default(),
        wrapped_aliens: FxHashMap::default(),
        rowed_referents: FxHashSet::default(),
        has_partial_calls: false,
        index: index::Recorder::default(),
    };
    checker.program();
    let index = checker.finish_index();
    let Checker { modes, declarations, routines, rowed_referents, has_partial_calls, .. } = checker;
    (Program { modes, declarations, routines, rowed_referents, has_partial_calls }, index)
}

fn empty_series() -> Series {
    Series { lifetime: Lifetime::Program, declarations: Vec::new(), steps: Vec::new() }
}

/// Marks the ranges that last as long as the program: `node`, and any that is all there is to it.
fn mark_outermost(node: &mut Node) {
    if let Kind::Series(series) = &mut node.kind {
        series.lifetime = Lifetime::Program;
        series.steps.last_mut().into_iter().for_each(mark_outermost);
    }
}

impl Checker<'_, '_> {
    fn program(&mut self) {
        let span = self.ast.program.span;
        let main = self.new_routine("program".into(), span);
        self.declare_prelude();
        let program = self.closed(&self.ast.program);
        let mut program = self.void(program);
        mark_outermost(&mut program);
        if self.options.whole_prelude {
            (0..self.declarations.len()).for_each(|id| self.require(DeclarationId(id)));
        }
        self.report_oversized();
        let mut series = std::mem::replace(&mut self.prelude, empty_series());
        series.steps.push(program);
        self.routines[main.0].body = Node::new(Kind::Series(series), ModeId::VOID, span);
        if self.has_partial_calls {
            self.separate_passes();
        }
    }

    /// Adds a routine, whose parameters and body are yet to be filled in.
    fn new_routine(&mut self, name: Name, span: Span) -> RoutineId {
        let (parameters, body) = (Vec::new(), Node::error(span));
        self.routines.push(Routine { name, span, parameters, body, is_range: false });
        RoutineId(self.routines.len() - 1)
    }

    /// Makes up a routine. Also gives its mode.
    fn add_routine(
        &mut self,
        name: &str,
        parameters: Vec<DeclarationId>,
        body: Node,
    ) -> (RoutineId, ModeId) {
        let modes: Vec<_> = parameters.iter().map(|id| self.declarations[id.0].mode).collect();
        let mode = self.modes.procedure(&modes, body.mode);
        let (name, span) = (name.into(), body.span);
        self.routines.push(Routine { name, span, parameters, body, is_range: false });
        (RoutineId(self.routines.len() - 1), mode)
    }

    /// Makes up a routine text, which stands where its body did.
    fn routine_of(&mut self, name: &str, parameters: Vec<DeclarationId>, body: Node) -> Node {
        let span = body.span;
        let (routine, mode) = self.add_routine(name, parameters, body);
        Node::new(Kind::RoutineText(routine), mode, span)
    }

    /// Makes up a routine that counts as the prelude's, so that any range can call it and it has no
    /// run-time checks. Also gives its mode.
    fn add_prelude_routine(
        &mut self,
        name: &str,
        parameters: Vec<DeclarationId>,
        body: Node,
    ) -> (RoutineId, ModeId) {
        let span = self.ast.prelude.span;
        let (routine, mode) = self.add_routine(name, parameters, Node { span, ..body });
        self.prelude.steps.push(Node::new(Kind::Define(routine), ModeId::VOID, span));
        (routine, mode)
    }

    /// Makes up an identifier.
    fn temporary(&mut self, mode: ModeId, span: Span) -> DeclarationId {
        self.declarations.push(Declaration {
            name: "".into(),
            span,
            mode,
            meaning: Meaning::Value,
        });
        DeclarationId(self.declarations.len() - 1)
    }

    fn read(&self, id: DeclarationId, span: Span) -> Node {
        Node::new(Kind::Identifier(id), self.declarations[id.0].mode, span)
    }

    /// Elaborates `values` in order, and then what `body` makes from identifiers for them.
    fn with_values(
        &mut self,
        values: Vec<Node>,
        body: impl FnOnce(&mut Self, &[DeclarationId]) -> Vec<Node>,
    ) -> Series {
        let declarations: Vec<_> =
            values.iter().map(|it| self.temporary(it.mode, it.span)).collect();
        let ascribe = |(&id, value): (&DeclarationId, Node)| ascription(id, value);
        let mut steps: Vec<_> = declarations.iter().zip(values).map(ascribe).collect();
        steps.extend(body(self, &declarations));
        Series { lifetime: Lifetime::Enclosing, declarations, steps }
    }

    /// Runs `check`, and then closes the scopes that it opened.
    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope;
        let result = check(self);
        self.scope = outer;
        result
    }

    fn open_scope(&mut self) {
        self.scopes.push(Scope { parent: Some(self.scope), ..Scope::default() });
        self.scope = self.scopes.len() - 1;
    }

    fn signature(&self, mode: ModeId) -> Option<(Vec<ModeId>, ModeId)> {
        let Mode::Proc(parameters, result) = &self.modes[mode] else { return None };
        Some((parameters.to_vec(), *result))
    }

    fn is_strict_at(&self, span: Span) -> bool {
        self.options.strict && !self.sources.is_built_in(span)
    }

    /// The coercions of a strong context at `span`.
    fn strong_sort(&self, span: Span) -> Sort {
        Sort { strong: true, extended: !self.is_strict_at(span) }
    }

    fn place(&self, span: Span) -> Place {
        Place::of(self.sources, span)
    }

    fn error(&self, code: &'static Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, message).at(self.place(span), "")
    }

    /// Reports an error, and gives a node to stand for the unit that had it.
    fn fail(&mut self, error: Diagnostic, span: Span) -> Node {
        self.reporter.report(error);
        Node::error(span)
    }

    fn complain(&mut self, code: &'static Code, span: Span, message: impl Into<String>) -> Node {
        self.fail(self.error(code, span, message), span)
    }

    fn extension(&mut self, span: Span, what: &str) {
        if self.is_strict_at(span) {
            self.reporter.report(codes::extension(self.place(span), what));
        }
    }
}

fn ascription(id: DeclarationId, value: Node) -> Node {
    let span = value.span;
    Node::new(Kind::Ascribe(id, Box::new(value)), ModeId::VOID, span)
}
