//! Declares operators, and identifies the one that a formula means (7.1, 7.2).

use super::coerce::{Context, distinct_modes, leaves_to_coerce};
use super::standard::{assigning, synonyms};
use super::{Checker, PRELUDE};
use crate::base::source::Span;
use crate::frontend::algol68::codes;
use crate::frontend::algol68::modes::{Mode, ModeId, Sort};
use crate::frontend::algol68::syntax::ast::Word;
use crate::frontend::algol68::syntax::token::Name;
use crate::frontend::algol68::tree::{DeclarationId, Kind, Meaning, Node};

/// How many operators an error lists.
const SHOWN: usize = 4;

impl Checker<'_, '_> {
    pub(super) fn declare_operator(
        &mut self,
        word: &Word,
        mode: ModeId,
        meaning: Meaning,
    ) -> DeclarationId {
        let id = self.new_declaration(word, mode, meaning);
        let complaint = match self.signature(mode).map(|it| it.0.len()) {
            Some(1) if word.name.starts_with(['<', '>', '/', '=', '*', '×']) => Some(format!(
                "`{}` cannot be monadic, since `a + {0} b` would be ambiguous",
                word.name
            )),
            None | Some(1 | 2) => None,
            Some(_) => Some("an operator takes one or two operands".to_owned()),
        };
        if let Some(message) = complaint {
            self.complain(&codes::BAD_OPERATOR, word.span, message);
        }
        // The prelude's own operators are known to be independent.
        if self.scope != PRELUDE {
            self.enter_overload(word, id);
        }
        self.scopes[self.scope].operators.entry(word.name.clone()).or_default().push(id);
        id
    }

    /// Files an operator under its cores, and reports another of its range that is related to it.
    fn enter_overload(&mut self, word: &Word, id: DeclarationId) {
        let cores = self.operand_cores(id);
        let others = self.candidates_in(self.scope, &word.name, &cores);
        if let Some(other) = others.into_iter().find(|&it| self.are_related(it, id)) {
            let message =
                format!("two operators `{}` of one range could take the same operands", word.name);
            let error = self.error(&codes::RELATED_OPERATORS, word.span, message);
            let error = error
                .related(self.place(self.declarations[other.0].span), self.operator_text(other));
            let advice = "an operand is dereferenced, called and united to suit an operator, \
                          so these cannot be told apart";
            self.reporter.report(error.help(advice));
        }
        let filed = &mut self.scopes[self.scope].operators_by_core;
        for (position, cores) in cores.into_iter().enumerate() {
            for core in cores {
                filed.entry((word.name.clone(), position, core)).or_default().push(id);
            }
        }
    }

    fn operand_cores(&mut self, id: DeclarationId) -> Vec<Vec<ModeId>> {
        self.operand_modes(id).into_iter().map(|mode| self.modes.cores([mode])).collect()
    }

    /// Some operators of one scope, among which are all that could take operands with these cores.
    fn candidates_in(
        &self,
        scope: usize,
        name: &Name,
        cores: &[Vec<ModeId>],
    ) -> Vec<DeclarationId> {
        if scope == PRELUDE || !self.scopes[scope].operators.contains_key(name) {
            return self.operators_in(scope, name);
        }
        let filed = &self.scopes[scope].operators_by_core;
        let lists = cores.iter().enumerate().map(|(position, cores)| -> Vec<_> {
            cores.iter().filter_map(|&core| filed.get(&(name.clone(), position, core))).collect()
        });
        let fewest = lists.min_by_key(|lists| lists.iter().map(|it| it.len()).sum::<usize>());
        let mut candidates: Vec<_> = fewest.into_iter().flatten().flatten().copied().collect();
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }

    /// The same for all the open scopes, innermost first.
    fn candidates(&self, name: &Name, cores: &[Vec<ModeId>]) -> Vec<DeclarationId> {
        self.open_scopes().flat_map(|scope| self.candidates_in(scope, name, cores)).collect()
    }

    /// An operator of an inner range that is related to `id`, and so hides it (7.2.1).
    fn hider(&mut self, name: &Name, id: DeclarationId) -> Option<DeclarationId> {
        let cores = self.operand_cores(id);
        let mut inner = self.candidates(name, &cores).into_iter().take_while(|&it| it != id);
        inner.find(|&it| {
            !self.sources.is_built_in(self.declarations[it.0].span) && self.are_related(it, id)
        })
    }

    pub(super) fn operand_modes(&self, id: DeclarationId) -> Vec<ModeId> {
        self.signature(self.declarations[id.0].mode).map_or(Vec::new(), |signature| signature.0)
    }

    fn are_related(&mut self, one: DeclarationId, other: DeclarationId) -> bool {
        let (ones, others) = (self.operand_modes(one), self.operand_modes(other));
        !ones.is_empty()
            && ones.len() == others.len()
            && ones
                .into_iter()
                .zip(others)
                .all(|(one, other)| self.modes.are_firmly_related(one, other))
    }

    /// The operators of one scope that `name` may mean.
    pub(super) fn operators_in(&self, scope: usize, name: &str) -> Vec<DeclarationId> {
        let names = if scope == PRELUDE { synonyms(name) } else { vec![name] };
        names
            .into_iter()
            .filter_map(|name| self.scopes[scope].operators.get(name))
            .flatten()
            .copied()
            .collect()
    }

    fn visible_operators(&self, name: &str) -> Vec<DeclarationId> {
        self.open_scopes().flat_map(|scope| self.operators_in(scope, name)).collect()
    }

    pub(super) fn formula(&mut self, operator: &Word, operands: Vec<Node>, span: Span) -> Node {
        let leaves: Vec<_> = operands.iter().map(leaves_to_coerce).collect();
        if leaves.iter().flatten().any(|leaf| leaf.mode == ModeId::ERROR) {
            return Node::error(span);
        }
        let cores: Vec<_> = leaves.iter().map(|it| self.modes.cores(distinct_modes(it))).collect();
        let visible = self.candidates(&operator.name, &cores);
        let sorts = [Sort::FIRM, self.sort_at(span, false)];
        let found = sorts
            .into_iter()
            .find_map(|sort| visible.iter().copied().find(|&id| self.accepts(id, &leaves, sort)));
        let Some(id) = found else {
            return self
                .derived_formula(operator, operands, span)
                .unwrap_or_else(|operands| self.no_operator(operator, &operands, span));
        };
        if let Some(other) = self.hider(&operator.name, id) {
            let message =
                format!("the `{}` that takes these operands is hidden here", operator.name);
            let error = self.error(&codes::RELATED_OPERATORS, operator.span, message);
            let label = format!("{} hides {}", self.operator_text(other), self.operator_text(id));
            return self
                .fail(error.related(self.place(self.declarations[other.0].span), label), span);
        }
        self.note_use(id, operator.span);
        let modes = self.operand_modes(id);
        let operands =
            operands.into_iter().zip(modes).map(|(it, mode)| self.argument(it, mode)).collect();
        self.operation(id, operands, span)
    }

    /// Applies an operator to operands that have been coerced.
    pub(super) fn operation(&mut self, id: DeclarationId, operands: Vec<Node>, span: Span) -> Node {
        let declaration = &self.declarations[id.0];
        if let (Meaning::Alien(name), Some((_, result))) =
            (&declaration.meaning, self.signature(declaration.mode))
        {
            return Node::new(Kind::Alien(name.clone(), operands), result, span);
        }
        let callee = self.applied(id, span);
        self.call(callee, operands, span)
    }

    /// Whether one branch of each operand suits the operator firmly, and the others strongly.
    fn accepts(&mut self, id: DeclarationId, operands: &[Vec<&Node>], sort: Sort) -> bool {
        let modes = self.operand_modes(id);
        modes.len() == operands.len()
            && operands.iter().zip(modes).all(|(leaves, mode)| {
                leaves.iter().any(|leaf| self.modes.path(leaf.mode, mode, sort).is_some())
                    && (leaves.len() == 1 || leaves.iter().all(|leaf| self.suits(leaf, mode)))
            })
    }

    fn operator_text(&self, id: DeclarationId) -> String {
        let modes: Vec<_> = self.operand_modes(id).iter().map(|&it| self.modes.spell(it)).collect();
        format!("({})", modes.join(", "))
    }

    fn no_operator(&mut self, operator: &Word, operands: &[Node], span: Span) -> Node {
        let mut visible = self.visible_operators(&operator.name);
        if self.ast.lost.contains(&operator.name)
            || visible.iter().any(|id| self.declarations[id.0].mode == ModeId::ERROR)
        {
            return Node::error(span);
        }
        let mut modes = Vec::new();
        for operand in operands {
            let distinct = distinct_modes(&leaves_to_coerce(operand));
            match (&distinct[..], self.balanced_mode(&[operand], Context::Meek)) {
                (&[mode], _) | (_, Some(mode)) => modes.push(mode),
                (_, None) => return self.unbalanced(operand),
            }
        }
        if let Some(destination) = self.lacks_name(operator, operands) {
            return self.not_a_name(destination, &format!("`{}` assigns to a name", operator.name));
        }
        let spelt: Vec<_> = modes.iter().map(|&mode| self.modes.spell(mode)).collect();
        let message = format!("no operator `{}` takes {}", operator.name, spelt.join(" and "));
        let mut error = self.error(&codes::NO_OPERATOR, operator.span, message);
        visible.retain(|&id| self.operand_modes(id).len() == modes.len());
        let mut suited = |id: DeclarationId| {
            let (sort, wanted) = (self.sort_at(span, true), self.operand_modes(id));
            modes
                .iter()
                .zip(wanted)
                .filter(|&(&from, to)| self.modes.path(from, to, sort).is_some())
                .count()
        };
        let mut ranked: Vec<_> = visible.into_iter().map(|id| (suited(id), id)).collect();
        // Among equals, those that take an operand just as it is come first, and then the plainest.
        ranked.sort_by_cached_key(|&(suited, id)| {
            let pairs = modes.iter().zip(self.operand_modes(id));
            let exact = pairs.filter(|&(&from, to)| self.modes.meek(from) == to).count();
            let sizes = self.operand_modes(id).into_iter().filter_map(|it| self.modes.sized(it));
            let oddity = sizes.map(|(word, size)| (size, !matches!(word, "INT" | "REAL"))).max();
            (std::cmp::Reverse((suited, exact)), oddity)
        });
        let near: Vec<_> =
            ranked.iter().take(SHOWN).map(|&(_, id)| self.operator_text(id)).collect();
        let is_users =
            |&(_, id): &(_, DeclarationId)| !self.sources.is_built_in(self.declarations[id.0].span);
        let has_own = ranked.iter().any(is_users);
        if let Some(rule) = self.standard_rule(&operator.name, &modes).filter(|_| !has_own) {
            error = error.help(rule);
        } else if let Some(&(suited, _)) = ranked.first() {
            let cast = if suited == modes.len() {
                "; an operand is never widened or rowed, so it needs a cast"
            } else {
                ""
            };
            let verb = if near.len() == 1 { "takes" } else { "take" };
            error = error.help(format!("the nearest {verb} {}{cast}", near.join(", ")));
        } else if &*operator.name == "!" {
            error = error.help("negation is NOT");
        }
        self.fail(error, span)
    }

    /// What a standard operator asks of its operands, where a list of near ones would not show it.
    fn standard_rule(&mut self, name: &str, operands: &[ModeId]) -> Option<String> {
        let value = self.modes.meek(operands[operands.len() - 1]);
        if let (Some((operation, 0)), 2) = (assigning(name), operands.len()) {
            return Some(format!("`a {name} b` needs `a {operation} b` to have the mode of `a`"));
        }
        let is_compound =
            matches!(self.modes[value], Mode::Struct(_) | Mode::Row { .. } | Mode::Union(_))
                && self.modes.sized(value).is_none()
                && value != ModeId::CHARS;
        let rule = match synonyms(name)[0] {
            "LWB" | "UPB" | "ELEMS" => {
                "it takes a row, and before it may stand a dimension's number"
            }
            "=" | "/=" if is_compound => {
                "declare one for this mode, or compare names with IS and ISNT"
            }
            "+" | "-" | "*" | "%" | "MOD"
                if matches!(self.modes.sized(value), Some(("BITS", _))) =>
            {
                "this compiler lacks Algol 68 Genie's arithmetic on BITS: use ABS and BIN"
            }
            _ => return None,
        };
        Some(rule.to_owned())
    }
}
