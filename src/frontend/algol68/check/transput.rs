//! Rewrites `put(f, (a, b))` and its kin as one call of the prelude for each simple value.
//!
//! The Report's data list is a row of a union of infinitely many modes. Straightening it here, by
//! the modes that the items really have, means that a program links only what it transputs.

use super::coerce::leaves_to_coerce;
use super::{Checker, counted};
use crate::base::source::Span;
use crate::frontend::algol68::codes;
use crate::frontend::algol68::modes::{Family, Mode, ModeId};
use crate::frontend::algol68::syntax::ast::{Unit, UnitKind};
use crate::frontend::algol68::tree::{
    DeclarationId, Indexer, Kind, Loop, Meaning, Node, RoutineId, Specifier,
};

/// The verb for formatless output that needs no FILE.
const PRINT: &str = "print";

/// Each routine, the verb in the names of the prelude's routines for it, and its standard file.
const ROUTINES: [(&str, &str, Option<&str>); 14] = [
    ("put", "put", None),
    ("get", "get", None),
    ("putf", "putf", None),
    ("getf", "getf", None),
    ("putbin", "putbin", None),
    ("getbin", "getbin", None),
    ("print", "put", Some("standout")),
    ("write", "put", Some("standout")),
    ("read", "get", Some("standin")),
    ("printf", "putf", Some("standout")),
    ("writef", "putf", Some("standout")),
    ("readf", "getf", Some("standin")),
    ("writebin", "putbin", Some("standback")),
    ("readbin", "getbin", Some("standback")),
];

pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    ROUTINES.iter().map(|routine| routine.0)
}

pub fn is_transput(name: &str) -> bool {
    names().any(|routine| routine == name)
}

/// What is being done, and to which file. Only [`PRINT`] has none.
#[derive(Clone, Copy)]
struct Action {
    verb: &'static str,
    file: Option<DeclarationId>,
    span: Span,
}

impl Action {
    fn reads(self) -> bool {
        self.verb.starts_with("get")
    }
}

impl Checker<'_, '_> {
    pub(super) fn transput(&mut self, name: &str, units: &[&Unit], span: Span) -> Node {
        let Some(&(_, verb, standard_file)) = ROUTINES.iter().find(|it| it.0 == name) else {
            return Node::error(span);
        };
        let wanted = if standard_file.is_some() { 1 } else { 2 };
        if units.len() != wanted {
            let message = format!(
                "`{name}` takes {}, but is given {}",
                counted(wanted, "argument"),
                units.len()
            );
            let file = if standard_file.is_some() { "" } else { "file, " };
            let advice =
                format!("several items need brackets of their own: `{name}({file}(a, b))`");
            return self.fail(self.error(&codes::BAD_CALL, span, message).help(advice), span);
        }
        let is_direct =
            verb == "put" && standard_file.is_some() && !self.options.names_standard_output;
        let mut action = Action { verb: if is_direct { PRINT } else { verb }, file: None, span };
        let mut values = Vec::new();
        match standard_file {
            _ if is_direct => {}
            Some(file) => values.push(self.standard_identifier(file, span)),
            None => {
                let (file, mode) = (self.unit(units[0]), self.file_name_mode());
                values.push(self.strong(file, mode, "this parameter"));
            }
        }
        let items = match &units[wanted - 1].kind {
            UnitKind::Collateral(items) => items.iter().collect(),
            _ => vec![units[wanted - 1]],
        };
        let layouts: Vec<_> =
            items.iter().map(|item| self.direct_layout(item).filter(|_| is_direct)).collect();
        // For each item, the variable that it is, if that needs no elaborating beforehand.
        let mut inputs = Vec::new();
        for (item, _) in items.iter().zip(&layouts).filter(|(_, layout)| layout.is_none()) {
            let node = self.unit(item);
            let node = self.item(node, action, items.len() == 1);
            if verb == "get" && self.is_simple_variable(&node) {
                let mode = node.mode;
                inputs.push(Some(node.wrap(Kind::Input, mode)));
            } else {
                inputs.push(None);
                values.push(node);
            }
        }
        let mut inputs = inputs.into_iter();
        let series = self.with_values(values, |this, ids| {
            let mut ids = ids.iter().copied();
            action.file = if is_direct { None } else { ids.next() };
            let mut steps = Vec::from_iter(action.file.map(|_| this.act(action, "begin", None)));
            for layout in layouts {
                steps.extend(match layout {
                    Some(layout) => Some(this.act(action, layout, None)),
                    None => match inputs.next().flatten() {
                        Some(variable) => Some(this.transput_value(action, variable)),
                        None => ids.next().map(|id| this.transput_item(action, id)),
                    },
                });
            }
            steps.extend(action.file.map(|_| this.act(action, "end", None)));
            steps.push(Node::new(Kind::Skip, ModeId::VOID, span));
            steps
        });
        Node::new(Kind::Series(series), ModeId::VOID, span)
    }

    /// Whether a node is a variable that formatless input assigns once, after any events.
    fn is_simple_variable(&self, node: &Node) -> bool {
        let Kind::Identifier(id) = node.kind else { return false };
        let is_simple = |mode| match self.modes[mode] {
            Mode::Sized(Family::Int | Family::Real, _) => true,
            _ => mode == ModeId::CHAR,
        };
        matches!(self.declarations[id.0].meaning, Meaning::Variable { .. })
            && self.modes.referent(node.mode).is_some_and(is_simple)
    }

    /// The name of a standard layout routine that can be done without a FILE, if `item` is one.
    fn direct_layout(&mut self, item: &Unit) -> Option<&'static str> {
        let UnitKind::Identifier(name) = &item.kind else { return None };
        let layout = ["newline", "newpage", "space"]
            .into_iter()
            .find(|it| *it == &**name && self.is_standard(it))?;
        self.find(layout, item.span).into_iter().for_each(|id| self.note_use(id, item.span));
        Some(layout)
    }

    fn file_name_mode(&mut self) -> ModeId {
        let file = self.standard_mode("FILE");
        self.modes.name_of(file)
    }

    /// Coerces one item of a data list. The branches of a choice are united, not balanced. If it
    /// `is_whole_list`, a branch may be a display.
    fn item(&mut self, node: Node, action: Action, is_whole_list: bool) -> Node {
        let mut leaves = leaves_to_coerce(&node);
        let has_display = is_whole_list
            && leaves
                .iter()
                .any(|leaf| matches!(leaf.kind, Kind::Display(_)) && leaf.mode == ModeId::PENDING);
        if has_display {
            let units = |leaf| match leaf {
                &Node { kind: Kind::Display(ref units), mode: ModeId::PENDING, .. } => {
                    units.iter().flat_map(leaves_to_coerce).collect()
                }
                leaf => vec![leaf],
            };
            leaves = leaves.into_iter().flat_map(units).collect();
        }
        let mut modes = Vec::new();
        for leaf in leaves {
            let mode = self.item_mode(leaf.mode, action);
            match &leaf.kind {
                _ if mode == ModeId::ERROR => return Node::error(node.span),
                Kind::Display(_) | Kind::Nil if mode == ModeId::PENDING => {
                    return self.unbalanced(leaf);
                }
                _ if mode == ModeId::PENDING => {}
                _ if !self.can_transput(action, mode) => {
                    return self.cannot_transput(leaf, mode, action);
                }
                _ if !modes.contains(&mode) => modes.push(mode),
                _ => {}
            }
            if self.modes.referent(mode).is_some_and(|it| matches!(self.modes[it], Mode::Union(_)))
            {
                self.extension(leaf.span, "reading a united variable");
            }
        }
        let is_complete = leaves_to_coerce(&node).iter().all(|leaf| leaf.mode != ModeId::PENDING);
        let mode = match modes[..] {
            [mode] if is_complete => mode,
            _ => self.modes.union(&modes),
        };
        let mode = if has_display { self.modes.row(1, mode) } else { mode };
        self.strong(node, mode, "transput")
    }

    fn item_mode(&mut self, mode: ModeId, action: Action) -> ModeId {
        let value = self.modes.meek(mode);
        let is_control = matches!(self.modes[value], Mode::Proc(..)) || value == self.format_mode();
        if action.reads() && !is_control { self.modes.weak(mode) } else { value }
    }

    fn can_transput(&mut self, action: Action, mode: ModeId) -> bool {
        self.simple_kind(action, mode).is_some()
            || self.is_layout(action, mode)
            || self.straightener(action, mode).is_some()
    }

    fn cannot_transput(&mut self, item: &Node, mode: ModeId, action: Action) -> Node {
        let message = format!(
            "{} cannot be {}",
            self.modes.spell(mode),
            if action.reads() { "read" } else { "written" }
        );
        let format = self.format_mode();
        let advice = match self.modes[mode] {
            _ if mode == format => "a format needs `printf`, `putf`, `readf` or `getf`",
            Mode::Void => "it yields no value",
            Mode::Proc(..) => "a routine with parameters is called only when it is given arguments",
            _ if action.reads() && self.modes.referent(mode).is_none() => {
                "reading needs a variable"
            }
            _ => {
                "transput takes numbers, truth values, characters and bits, and rows and structures of them"
            }
        };
        self.fail(self.error(&codes::BAD_TRANSPUT, item.span, message).help(advice), item.span)
    }

    /// How the names of the prelude's routines spell a mode that is transput as a whole.
    pub(super) fn kind_name(&mut self, mode: ModeId) -> Option<String> {
        let nearest = self.modes.nearest(mode);
        match (self.modes.sized(nearest), mode) {
            (Some(("BYTES", _)), _) => None,
            (Some((word, size)), _) => Some("long".repeat(size as usize) + &word.to_lowercase()),
            (_, ModeId::BOOL) => Some("bool".to_owned()),
            (_, ModeId::CHAR) => Some("char".to_owned()),
            (_, ModeId::CHARS | ModeId::STRING) => Some("string".to_owned()),
            _ => None,
        }
    }

    fn simple_kind(&mut self, action: Action, mode: ModeId) -> Option<String> {
        if action.verb.ends_with('f') && mode == self.format_mode() {
            return Some("format".to_owned());
        }
        match action.reads().then(|| self.modes.referent(mode)) {
            Some(Some(ModeId::CHARS)) => Some("chars".to_owned()),
            Some(Some(referent))
                if self.modes.sized(referent).is_some_and(|it| it.0 == "BYTES") =>
            {
                let is_long = self.modes.sized(referent).is_some_and(|(_, size)| size > 0);
                Some(if is_long { "longbytes" } else { "bytes" }.to_owned())
            }
            Some(referent) => self.kind_name(referent?),
            None => self.kind_name(mode),
        }
    }

    fn is_layout(&mut self, action: Action, mode: ModeId) -> bool {
        let file = self.file_name_mode();
        !action.verb.ends_with("bin") && self.signature(mode) == Some((vec![file], ModeId::VOID))
    }

    /// Calls the prelude's routine for this action and `kind`.
    fn act(&mut self, action: Action, kind: &str, value: Option<Node>) -> Node {
        let arguments =
            action.file.map(|file| self.read(file, action.span)).into_iter().chain(value).collect();
        self.standard_call(&format!("prelude{}{kind}", action.verb), arguments, action.span)
    }

    fn transput_item(&mut self, action: Action, id: DeclarationId) -> Node {
        let (item, span) = (self.read(id, action.span), action.span);
        if self.modes.referent(item.mode).is_none() {
            return self.transput_value(action, item);
        }
        // The prelude does not check the names that it is given.
        let check = Kind::Alien("%exists".into(), vec![self.read(id, span)]);
        let steps = vec![Node::new(check, ModeId::VOID, span), self.transput_value(action, item)];
        Node::new(Kind::Display(steps), ModeId::VOID, span)
    }

    fn transput_value(&mut self, action: Action, value: Node) -> Node {
        let (mode, span) = (value.mode, action.span);
        if let Some(kind) = self.simple_kind(action, mode) {
            return self.act(action, &kind, Some(value));
        }
        let mut arguments = Vec::from_iter(action.file.map(|file| self.read(file, span)));
        if self.is_layout(action, mode) {
            let file =
                arguments.pop().unwrap_or_else(|| self.standard_identifier("standout", span));
            return self.call(value, vec![file], span);
        }
        let Some(routine) = self.straightener(action, mode) else { return Node::error(span) };
        arguments.push(value);
        let callee = Node::new(Kind::Routine(routine), ModeId::VOID, span);
        Node::new(Kind::Call(Box::new(callee), arguments), ModeId::VOID, span)
    }

    /// The routine that transputs each part of a value of this mode (10.3.2.3), if all can be.
    fn straightener(&mut self, action: Action, mode: ModeId) -> Option<RoutineId> {
        if let Some(&known) = self.straighteners.get(&(action.verb, mode)) {
            return known;
        }
        // A mode that contains itself does so through a name, and cannot be straightened.
        self.straighteners.insert((action.verb, mode), None);
        // The routine serves every call, so it counts as part of the prelude.
        let span = self.ast.prelude.span;
        let file_mode = self.file_name_mode();
        let file = (action.verb != PRINT).then(|| self.temporary(file_mode, span));
        let whole = self.temporary(mode, span);
        let body = self.straighten(Action { file, span, ..action }, whole)?;
        let text = self.routine_of(action.verb, file.into_iter().chain([whole]).collect(), body);
        let Kind::RoutineText(routine) = text.kind else { return None };
        self.prelude.steps.push(Node::new(Kind::Define(routine), ModeId::VOID, span));
        self.straighteners.insert((action.verb, mode), Some(routine));
        Some(routine)
    }

    fn straighten(&mut self, action: Action, whole: DeclarationId) -> Option<Node> {
        let (mode, span) = (self.declarations[whole.0].mode, action.span);
        let referent = self.modes.referent(mode).filter(|_| action.reads());
        let part = |this: &mut Self, kind: Kind, mode: ModeId| {
            let mode = if referent.is_some() { this.modes.name_of(mode) } else { mode };
            this.can_transput(action, mode)
                .then(|| this.transput_value(action, Node::new(kind, mode, span)))
        };
        let value = referent.unwrap_or(mode);
        let kind = match (self.modes[value].clone(), self.modes.row_parts(value)) {
            (Mode::Struct(fields), _) if !fields[0].0.starts_with("prelude") => {
                let field = |(index, field): (usize, &(_, ModeId))| {
                    let selection = Kind::Select(index, Box::new(self.read(whole, span)));
                    part(self, selection, field.1)
                };
                Kind::Display(fields.iter().enumerate().map(field).collect::<Option<_>>()?)
            }
            (Mode::Union(members), _) if referent.is_none() => {
                let (mut specifiers, mut branches) = (Vec::new(), Vec::new());
                for &mode in members.iter() {
                    let member = self.temporary(mode, span);
                    specifiers.push(Specifier { mode, declaration: Some(member) });
                    self.can_transput(action, mode).then_some(())?;
                    branches.push(self.transput_item(action, member));
                }
                branches.push(Node::new(Kind::Skip, ModeId::VOID, span));
                Kind::Conformity(Box::new(self.read(whole, span)), specifiers, branches)
            }
            (Mode::Union(_), _) => {
                let value = self.read(whole, span).wrap(Kind::Dereference, value);
                let is_names = self
                    .modes
                    .members(value.mode)
                    .iter()
                    .all(|&it| self.modes.referent(it).is_some());
                if !is_names {
                    return self.read_member(action, whole, value);
                }
                return self
                    .can_transput(action, value.mode)
                    .then(|| self.transput_value(action, value));
            }
            (_, Some((dimensions, element))) => {
                let counters: Vec<_> =
                    (0..dimensions).map(|_| self.temporary(ModeId::INT, span)).collect();
                let subscripts =
                    counters.iter().map(|&it| Indexer::Subscript(self.read(it, span))).collect();
                let element =
                    part(self, Kind::Slice(Box::new(self.read(whole, span)), subscripts), element)?;
                return Some(self.loops_over(whole, &counters, element));
            }
            (Mode::Sized(..), _) if referent.is_none() && !action.reads() => {
                let characters = self.strong(self.read(whole, span), ModeId::CHARS, "transput");
                return Some(self.transput_value(action, characters));
            }
            _ => return None,
        };
        Some(Node::new(kind, ModeId::VOID, span))
    }

    /// Reads a united variable, which has `value`, as one of the mode that it now holds.
    fn read_member(
        &mut self,
        action: Action,
        variable: DeclarationId,
        value: Node,
    ) -> Option<Node> {
        let (union, span) = (value.mode, action.span);
        let (mut specifiers, mut branches) = (Vec::new(), Vec::new());
        for mode in self.modes.members(union) {
            self.kind_name(mode)?;
            let (referent, bounds) = match mode {
                ModeId::CHARS => (ModeId::STRING, [1, 0].map(|it| Node::integer(it, span)).into()),
                _ => (mode, Vec::new()),
            };
            let (member, name) = (self.temporary(mode, span), self.modes.name_of(referent));
            let generator = Node::new(Kind::Generator { heap: true, bounds }, name, span);
            let copy = Kind::Assign(Box::new([generator, self.read(member, span)]));
            let series = self.with_values(vec![Node::new(copy, name, span)], |this, ids| {
                let destination = this.read(variable, span);
                let (mode, source) =
                    (destination.mode, this.strong(this.read(ids[0], span), union, "transput"));
                let assignation =
                    Node::new(Kind::Assign(Box::new([destination, source])), mode, span);
                vec![this.transput_value(action, this.read(ids[0], span)), this.void(assignation)]
            });
            specifiers.push(Specifier { mode, declaration: Some(member) });
            branches.push(Node::new(Kind::Series(series), ModeId::VOID, span));
        }
        branches.push(Node::new(Kind::Alien("%no member".into(), Vec::new()), ModeId::VOID, span));
        Some(Node::new(Kind::Conformity(Box::new(value), specifiers, branches), ModeId::VOID, span))
    }

    /// Elaborates `body` for each element of `row`, with the last subscript running fastest.
    fn loops_over(
        &mut self,
        row: DeclarationId,
        counters: &[DeclarationId],
        mut body: Node,
    ) -> Node {
        let span = body.span;
        let mode = self.modes.meek(self.declarations[row.0].mode);
        for (index, &counter) in counters.iter().enumerate().rev() {
            let [from, to] = ["LWB", "UPB"].map(|name| {
                let row = self.strong(self.read(row, span), mode, "transput");
                self.row_enquiry(name, vec![Node::integer(index as i64 + 1, span), row], span)
            });
            let clause = Loop {
                counter: Some(counter),
                from,
                by: Node::integer(1, span),
                to: Some(to),
                body,
            };
            body = Node::new(Kind::Loop(Box::new(clause)), ModeId::VOID, span);
        }
        body
    }
}
