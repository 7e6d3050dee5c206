//! Loop clauses (3.5). The WHILE part, the DO part and Genie's UNTIL part become one body, which
//! yields whether to go round again.

use super::Checker;
use super::clauses::{negation, pending};
use crate::base::source::Span;
use crate::frontend::algol68::modes::ModeId;
use crate::frontend::algol68::operations::Operation;
use crate::frontend::algol68::syntax::ast::{self, Serial, Unit};
use crate::frontend::algol68::tree::{Kind, Lifetime, Loop, Meaning, Node, Series};

impl Checker<'_, '_> {
    pub(super) fn loop_clause(&mut self, clause: &ast::Loop, span: Span) -> Node {
        let mut part =
            |unit: &Option<Unit>, what| unit.as_ref().map(|unit| self.integer(unit, what));
        let from = part(&clause.from, "`FROM`").unwrap_or(Node::integer(1, span));
        let (by, to) = (part(&clause.by, "`BY`"), part(&clause.to, "`TO`"));
        let by = match by {
            Some(by) if clause.downwards => {
                Node::operation(Operation::Negate, vec![by], ModeId::INT, span)
            }
            Some(by) => by,
            None => Node::integer(if clause.downwards { -1 } else { 1 }, span),
        };
        self.scoped(|this| {
            this.open_scope();
            let counter =
                clause.counter.as_ref().map(|it| this.declare_tag(it, ModeId::INT, Meaning::Value));
            let body = match &clause.condition {
                None if clause.until.is_none() => {
                    let body = this.closed(&clause.body);
                    this.void(body)
                }
                None => this.repeating_body(clause),
                Some(condition) => this.enquiry(condition, span, |this, condition| {
                    let condition = this.meek(condition, ModeId::BOOL, "a condition");
                    let parts = [condition, this.repeating_body(clause), Node::truth(false, span)];
                    pending(Kind::If(Box::new(parts)), span)
                }),
            };
            let body = if body.mode == ModeId::PENDING {
                this.strong(body, ModeId::BOOL, "a condition")
            } else {
                body
            };
            let clause = Loop { counter, from, by, to, body };
            Node::new(Kind::Loop(Box::new(clause)), ModeId::VOID, span)
        })
    }

    /// A loop's DO part, followed by whether to go round again.
    fn repeating_body(&mut self, clause: &ast::Loop) -> Node {
        let span = clause.body.span;
        let series = match &clause.until {
            Some(until) => self.scoped(|this| this.body_until(&clause.body, until)),
            None => {
                let body = self.closed(&clause.body);
                let steps = vec![self.void(body), Node::truth(true, span)];
                Series { lifetime: Lifetime::Enclosing, declarations: Vec::new(), steps }
            }
        };
        pending(Kind::Series(series), span)
    }

    /// The UNTIL part is within the range of the DO part, so the two make one series.
    fn body_until(&mut self, body: &Serial, until: &Serial) -> Series {
        let (mut series, last) = self.open_series(body);
        series.steps.push(self.void(last));
        if series.steps.iter().any(|step| matches!(step.kind, Kind::Exit(_))) {
            self.turn_exits_into_jumps(&mut series, until.span);
        }
        let until = self.closed(until);
        series.steps.push(negation(self.strong(until, ModeId::BOOL, "a condition")));
        series
    }

    /// Makes each completer go to the end of the steps so far, so that more can follow them.
    fn turn_exits_into_jumps(&mut self, series: &mut Series, span: Span) {
        let label = self.temporary(ModeId::VOID, span);
        self.declarations[label.0].meaning = Meaning::Label;
        series.declarations.push(label);
        for step in std::mem::take(&mut series.steps) {
            match step.kind {
                Kind::Exit(value) => {
                    let jump = Node::new(Kind::Jump(label), ModeId::VOID, step.span);
                    series.steps.extend([self.void(*value), jump]);
                }
                _ => series.steps.push(step),
            }
        }
        series.steps.push(Node::new(Kind::Label(label), ModeId::VOID, span));
    }
}
