//! Applies coercions (chapter 6), and balances the branches of clauses (3.4.1).

use super::Checker;
use crate::base::source::Span;
use crate::frontend::algol68::codes;
use crate::frontend::algol68::modes::{Mode, ModeId, Step};
use crate::frontend::algol68::syntax::ast::Unit;
use crate::frontend::algol68::syntax::token::ModeWord;
use crate::frontend::algol68::tree::{Kind, Node};

/// A context that takes its mode from the unit in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    /// A destination.
    Soft,
    /// What is sliced or selected from.
    Weak,
    Meek,
}

impl Checker<'_, '_> {
    /// Checks a unit that must give an INT, because it is `what`.
    pub(super) fn integer(&mut self, unit: &Unit, what: &str) -> Node {
        let node = self.unit(unit);
        self.meek(node, ModeId::INT, what)
    }

    /// Coerces `node` to INT or BOOL. Nothing widens or rows to those, so a meek context differs
    /// from a strong one only in that some branch must have a mode of its own.
    pub(super) fn meek(&mut self, node: Node, wanted: ModeId, what: &str) -> Node {
        let is_modeless = |leaf: &&Node| {
            leaf.mode == ModeId::PENDING && !matches!(leaf.kind, Kind::Display(_) | Kind::Nil)
        };
        if self.options.strict && node.leaves_to_coerce().iter().all(is_modeless) {
            self.extension(node.span, &format!("SKIP or a jump as {what}"));
        }
        self.strong(node, wanted, what)
    }

    pub(super) fn void(&mut self, node: Node) -> Node {
        self.strong(node, ModeId::VOID, "")
    }

    /// Coerces a value that will outlast its context, and so cannot be a transient name.
    pub(super) fn kept(&mut self, node: Node, wanted: ModeId, what: &str) -> Node {
        let node = self.strong(node, wanted, what);
        if let Some(name) = self.transient_name(&node) {
            let message = "a name for part of a flexible row cannot be kept";
            let error = self.error(&codes::TRANSIENT_NAME, name.span, message);
            let advice =
                "the row may get new elements at any time; keep the subscript, or the value";
            self.reporter.report(error.help(advice));
        }
        node
    }

    /// Finds a unit that gives `node` a name for part of a flexible row (2.1.3.6).
    pub(super) fn transient_name<'n>(&self, node: &'n Node) -> Option<&'n Node> {
        self.modes.referent(node.mode)?;
        node.leaves().into_iter().find(|leaf| match &leaf.kind {
            Kind::Slice(whole, _) | Kind::Select(_, whole) => {
                self.modes.is_flexible_name(whole.mode) || self.transient_name(whole).is_some()
            }
            Kind::Fix(_) => self.is_strict_at(leaf.span),
            Kind::Row(name) | Kind::Retype(name) => self.transient_name(name).is_some(),
            Kind::Assign(sides) => self.transient_name(&sides[0]).is_some(),
            _ => false,
        })
    }

    /// Coerces `node` to the mode that a strong context wants. `what` names that context.
    pub(super) fn strong(&mut self, mut node: Node, wanted: ModeId, what: &str) -> Node {
        let span = node.span;
        if node.mode == wanted {
            return node;
        }
        if node.mode == ModeId::ERROR || wanted == ModeId::ERROR {
            self.oversized.remove(&span);
            return Node::error(span);
        }
        if node.mode == ModeId::PENDING {
            let branches = node.branches_mut();
            if branches.is_empty() {
                return self.give_mode(node, wanted, what);
            }
            for branch in branches {
                *branch = self.strong(branch.take(), wanted, what);
            }
            return Node { mode: wanted, ..node };
        }
        if wanted == ModeId::VOID {
            return self.voided(node);
        }
        match self.modes.path(node.mode, wanted, self.strong_sort(span)) {
            Some(path) => {
                path.into_iter().fold(node, |node, (step, mode)| self.apply(step, node, mode))
            }
            None => self.mismatch(&node, wanted, what),
        }
    }

    /// Gives a mode to a unit that has none of its own.
    fn give_mode(&mut self, node: Node, wanted: ModeId, what: &str) -> Node {
        let span = node.span;
        match (node.kind, self.modes[wanted].clone()) {
            (Kind::Display(units), _) => self.display(units, wanted, what, span),
            (kind @ (Kind::Jump(_) | Kind::Stop), Mode::Proc(parameters, result))
                if parameters.is_empty() =>
            {
                self.routine_of("jump", Vec::new(), Node::new(kind, result, span))
            }
            (Kind::Nil, Mode::Ref(_) | Mode::Void) => Node::new(Kind::Nil, wanted, span),
            (Kind::Nil, Mode::Row { element, .. }) if self.modes.is_name(element) => {
                let name = Node::new(Kind::Nil, element, span);
                self.strong(name, wanted, what)
            }
            (Kind::Nil, _) => {
                let message =
                    format!("NIL is a name, but {what} needs {}", self.modes.spell(wanted));
                let error = self.error(&codes::MODE_MISMATCH, span, message);
                let advice = "NIL needs a mode that starts with REF; in a union, cast it, as in \
                              `REF INT (NIL)`";
                self.fail(error.help(advice), span)
            }
            (kind, _) => Node::new(kind, wanted, span),
        }
    }

    fn display(&mut self, units: Vec<Node>, wanted: ModeId, what: &str, span: Span) -> Node {
        let (modes, part) = match self.modes[wanted].clone() {
            Mode::Void if !units.is_empty() => (vec![wanted; units.len()], ""),
            Mode::Row { dimensions: 1, element } => (vec![element; units.len()], "an element"),
            Mode::Row { dimensions, element } => {
                (vec![self.modes.row(dimensions - 1, element); units.len()], "a row")
            }
            Mode::Struct(fields) if fields.len() == units.len() => {
                (fields.iter().map(|it| it.1).collect(), "this field")
            }
            _ => return self.display_mismatch(units.len(), wanted, what, span),
        };
        let units = units.into_iter().zip(modes).map(|(unit, mode)| self.kept(unit, mode, part));
        Node::new(Kind::Display(units.collect()), wanted, span)
    }

    /// Throws a value away. A routine without parameters is called first, unless it has just been
    /// assigned, cast or generated (6.7).
    fn voided(&mut self, mut node: Node) -> Node {
        if !matches!(node.kind, Kind::Assign(_) | Kind::Retype(_) | Kind::Generator { .. }) {
            while self.leads_to_call(node.mode)
                && let Some(mode) = self.modes.unwrapped(node.mode)
            {
                node = self.apply(Step::Unwrap, node, mode);
            }
        }
        if node.mode == ModeId::VOID { node } else { node.wrap(Kind::Retype, ModeId::VOID) }
    }

    fn leads_to_call(&self, mut mode: ModeId) -> bool {
        while let Some(referent) = self.modes.referent(mode) {
            mode = referent;
        }
        matches!(&self.modes[mode], Mode::Proc(parameters, _) if parameters.is_empty())
    }

    fn apply(&mut self, step: Step, node: Node, mode: ModeId) -> Node {
        let span = node.span;
        match step {
            Step::Unwrap if self.modes.is_name(node.mode) => node.wrap(Kind::Dereference, mode),
            Step::Unwrap => self.call(node, Vec::new(), span),
            Step::Unite => node.wrap(Kind::Unite, mode),
            Step::Fix => node.wrap(Kind::Fix, mode),
            Step::Retype => node.wrap(Kind::Retype, mode),
            Step::Row => {
                if self.modes.is_name(mode) {
                    self.note_rowed(self.modes.without_ref(node.mode));
                }
                node.wrap(Kind::Row, mode)
            }
            Step::Lengthen | Step::Widen => self.widened(step, node, mode),
        }
    }

    /// Notes that a variable of this mode may be an element of a row, and so may its fields.
    fn note_rowed(&mut self, referent: ModeId) {
        if self.rowed_referents.insert(referent)
            && let Mode::Struct(fields) = self.modes[referent].clone()
        {
            fields.iter().for_each(|field| self.note_rowed(field.1));
        }
    }

    fn widened(&mut self, step: Step, node: Node, mode: ModeId) -> Node {
        let span = node.span;
        if self.modes.sized(mode).is_some_and(|(word, _)| word == ModeWord::Compl)
            && step == Step::Widen
        {
            let imaginary = Node::new(Kind::Skip, node.mode, span);
            return Node::new(Kind::Display(vec![node, imaginary]), mode, span);
        }
        match node.kind {
            // Reading a denotation at the longer size loses none of its digits.
            Kind::Number(text) if step == Step::Lengthen || !self.is_strict_at(span) => {
                self.number(text, mode, span)
            }
            _ => {
                let name = if step == Step::Widen { "PRELUDEWIDEN" } else { "LENG" };
                self.standard_operation(name, node)
            }
        }
    }

    /// The mode to which all the branches of `nodes` can be coerced: one of them as `context`
    /// allows, and the others strongly.
    pub(super) fn balanced_mode(&mut self, nodes: &[&Node], context: Context) -> Option<ModeId> {
        let leaves: Vec<&Node> = nodes.iter().flat_map(|node| node.leaves_to_coerce()).collect();
        let modes = distinct_modes(&leaves);
        if modes.contains(&ModeId::ERROR) {
            return Some(ModeId::ERROR);
        }
        modes.iter().find_map(|&mode| {
            let pivot = match context {
                Context::Soft => self.modes.soft(mode),
                Context::Weak => self.modes.weak(mode),
                Context::Meek => self.modes.meek(mode),
            };
            leaves.iter().all(|leaf| self.suits(leaf, pivot)).then_some(pivot)
        })
    }

    /// Whether a unit that is no series or choice can be strongly coerced to `mode`.
    pub(super) fn suits(&mut self, leaf: &Node, mode: ModeId) -> bool {
        match (&leaf.kind, &self.modes[mode]) {
            _ if leaf.mode != ModeId::PENDING => {
                self.modes.path(leaf.mode, mode, self.strong_sort(leaf.span)).is_some()
            }
            (Kind::Nil, mode) => matches!(mode, Mode::Ref(_)),
            (Kind::Display(units), Mode::Struct(fields)) => units.len() == fields.len(),
            (Kind::Display(_), mode) => matches!(mode, Mode::Row { .. }),
            _ => true,
        }
    }

    /// Coerces a unit in a context that does not say which mode it wants.
    pub(super) fn balance(&mut self, node: Node, context: Context) -> Node {
        match self.balanced_mode(&[&node], context) {
            Some(mode) => self.strong(node, mode, "this branch"),
            None => self.unbalanced(&node),
        }
    }
}

/// The modes of those `leaves` that have one, each once.
pub fn distinct_modes(leaves: &[&Node]) -> Vec<ModeId> {
    let mut seen = rustc_hash::FxHashSet::default();
    let modes = leaves.iter().map(|leaf| leaf.mode);
    modes.filter(|&mode| mode != ModeId::PENDING && seen.insert(mode)).collect()
}
