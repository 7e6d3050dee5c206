//! Truth-value mode, in which `&`, `|` and NOT are logical, and conditional expressions.

use super::floating::Mode;
use super::{Checker, List};
use crate::frontend::bcpl::sema::checked::{Condition, Conditional, Expression};
use crate::frontend::bcpl::syntax::ast::{self, ExpressionKind, Guard, Operator, Prefix};

impl<'a> Checker<'a, '_, '_> {
    pub(super) fn guard(&mut self, guard: &'a Guard<'a>) -> Condition<'a> {
        let condition = self.condition(&guard.condition);
        if guard.sense { condition } else { self.negate(condition) }
    }

    fn condition(&mut self, expression: &'a ast::Expression<'a>) -> Condition<'a> {
        match expression.kind {
            ExpressionKind::Prefixed { prefix: Prefix::Not, operand, .. } => {
                let operand = self.condition(operand);
                self.negate(operand)
            }
            ExpressionKind::Chain(chain)
                if matches!(chain.operator(), Operator::And | Operator::Or) =>
            {
                let decider = chain.operator() == Operator::Or;
                let mut parts = self.list(chain.links.len() + 1);
                let was_dead = self.is_dead;
                for operand in chain.operands() {
                    let part = self.condition(operand);
                    self.is_dead |= part.truth() == Some(decider);
                    parts.push(part);
                }
                self.is_dead = was_dead;
                join(parts, decider)
            }
            _ => Condition::Value(self.expression(expression)),
        }
    }

    fn negate(&self, condition: Condition<'a>) -> Condition<'a> {
        match condition.truth() {
            Some(truth) => Condition::known(!truth),
            None => Condition::Not(self.arena.alloc(condition)),
        }
    }

    /// Branches that constant conditions rule out are checked, but not kept.
    pub(super) fn conditional(
        &mut self,
        conditional: &'a ast::Conditional<'a>,
        mode: Mode,
    ) -> Expression<'a> {
        let mut arms = self.list(conditional.arms.len());
        let mut settled = None;
        let value = |checker: &mut Self, is_dead, value| {
            checker.branch(is_dead, |checker| checker.expression_in(value, mode))
        };
        for (test, branch) in conditional.arms {
            let condition = self.branch(settled.is_some(), |checker| checker.condition(test));
            let condition =
                condition.filter(|_| settled.is_none()).unwrap_or(Condition::known(false));
            match (condition.truth(), value(self, condition.truth() == Some(false), branch)) {
                (Some(true), branch) => settled = branch,
                (None, Some(branch)) => arms.push((condition, branch)),
                _ => {}
            }
        }
        let last = value(self, settled.is_some(), &conditional.otherwise);
        let otherwise = settled.or(last).unwrap_or(Expression::Invalid);
        if arms.is_empty() {
            return otherwise;
        }
        self.counts.branching += 1;
        Expression::Conditional(
            self.arena.alloc(Conditional { arms: arms.into_bump_slice(), otherwise }),
        )
    }
}

/// Joins conditions, of which the first to have the truth `decider` settles the whole.
pub fn join<'a>(mut parts: List<'a, Condition<'a>>, decider: bool) -> Condition<'a> {
    parts.retain(|part| part.truth() != Some(!decider));
    match parts[..] {
        [] => Condition::known(!decider),
        [only] => only,
        [first, ..] if first.truth().is_some() => first,
        _ if decider => Condition::Any(parts.into_bump_slice()),
        _ => Condition::All(parts.into_bump_slice()),
    }
}
