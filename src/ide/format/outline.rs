//! Reduces a syntax tree to the nested ranges of text that decide its layout.

use crate::base::source::Span;
use crate::frontend::bcpl::syntax::ast::{
    Body, Command, CommandKind, Declaration, DeclarationKind, DefinitionKind, Expression,
    ExpressionKind, Label, Match, MatchItem, Program,
};

/// What a range of text is, as far as layout cares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// From an opening section bracket to its closing one.
    Block,
    /// MANIFEST or its like, with its bracketed items.
    List,
    /// A definition, a command, or an item of a list.
    Statement,
    /// A command with only named labels.
    Labelled,
    /// A command with a CASE or a DEFAULT among its labels.
    Cases,
    MatchItem,
    /// An expression, or a list of them, that is not part of another's line of operators.
    Expression,
    Pattern,
    /// SLCT and its operands.
    Selector,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub shape: Shape,
    pub span: Span,
}

/// The nodes of a program, each before those inside it. Some may be in the files that it GETs.
pub fn of(program: &Program) -> Vec<Node> {
    let mut outline = Outline(Vec::new());
    program.sections.iter().for_each(|section| outline.declarations(section.declarations));
    outline.0.sort_by_key(|node| (node.span.start, std::cmp::Reverse(node.span.end)));
    outline.0
}

struct Outline(Vec<Node>);

impl Outline {
    fn add(&mut self, shape: Shape, span: Span) {
        if span.start < span.end {
            self.0.push(Node { shape, span });
        }
    }

    fn declarations(&mut self, declarations: &[Declaration]) {
        for declaration in declarations.iter().filter(|it| !it.built_in) {
            match declaration.kind {
                DeclarationKind::List(_, items) => {
                    self.add(Shape::List, declaration.span);
                    for item in items {
                        self.add(Shape::Statement, item.span);
                        self.list(item.value.as_slice());
                    }
                }
                // The variables of `LET a, b = 1, 2` share a span, and their values are one list.
                DeclarationKind::Let(all) => {
                    all.chunk_by(|a, b| a.span == b.span).for_each(|group| {
                        self.add(Shape::Statement, group[0].span);
                        let values = group.iter().filter_map(|it| self.definition(it.kind));
                        let values: Vec<_> = values.collect();
                        self.list(&values);
                    })
                }
                DeclarationKind::Section(_) | DeclarationKind::Needs(_) => {
                    self.add(Shape::Statement, declaration.span)
                }
            }
        }
    }

    /// Adds a procedure's body, or else gives the variable's value.
    fn definition<'a>(&mut self, kind: DefinitionKind<'a>) -> Option<Expression<'a>> {
        match kind {
            DefinitionKind::Value(value) | DefinitionKind::Vector(value) => return Some(value),
            DefinitionKind::Procedure { body, .. } => self.body(body),
            DefinitionKind::Patterns(items) => self.match_items(items),
        }
        None
    }

    fn body(&mut self, body: Body) {
        match body {
            Body::Expression(expression) => self.one(expression),
            Body::Command(command) => self.command(command),
        }
    }

    fn matching(&mut self, matching: &Match) {
        matching.arguments.iter().for_each(|argument| self.inside(argument));
        self.match_items(matching.items);
    }

    fn match_items(&mut self, items: &[MatchItem]) {
        for item in items {
            let body = match item.body {
                Body::Expression(expression) => expression.span,
                Body::Command(command) => command.span,
            };
            self.add(Shape::MatchItem, item.span);
            self.add(Shape::Pattern, Span { start: item.span.start, end: body.start });
            self.body(item.body);
        }
    }

    fn command(&mut self, command: &Command) {
        let shape = match command.kind {
            CommandKind::Labelled(labels, _) => {
                let is_named = |label: &Label| matches!(label, Label::Name(_));
                if labels.iter().all(is_named) { Shape::Labelled } else { Shape::Cases }
            }
            _ => Shape::Statement,
        };
        self.add(shape, command.span);
        match command.kind {
            CommandKind::Skip | CommandKind::Jump(_) => {}
            CommandKind::Evaluate(value)
            | CommandKind::Goto(value)
            | CommandKind::Resultis(value) => self.one(value),
            CommandKind::Assign(assignment) => {
                self.list(assignment.targets);
                self.list(assignment.values);
            }
            CommandKind::Choose { arms, otherwise } => {
                for (guard, arm) in arms {
                    self.one(&guard.condition);
                    self.command(arm);
                }
                otherwise.into_iter().for_each(|arm| self.command(arm));
            }
            CommandKind::While(guard, body) => {
                self.one(&guard.condition);
                self.command(body);
            }
            CommandKind::Repeat(body, guard) => {
                self.command(body);
                guard.into_iter().for_each(|guard| self.one(&guard.condition));
            }
            CommandKind::For(counted) => {
                let bounds = [Some(counted.first), counted.limit, counted.step];
                bounds.iter().flatten().for_each(|bound| self.one(bound));
                self.command(&counted.body);
            }
            CommandKind::Switch(value, body) => {
                self.one(value);
                self.command(body);
            }
            CommandKind::Labelled(labels, body) => {
                for label in labels {
                    if let Label::Case(value) = label {
                        self.one(value);
                    }
                }
                self.command(body);
            }
            CommandKind::Block { declarations, commands } => {
                // `a <> b` is a block too, but starts with its first command, not with a bracket.
                if commands.first().is_none_or(|first| first.span.start != command.span.start) {
                    self.add(Shape::Block, command.span);
                }
                self.declarations(declarations);
                commands.iter().for_each(|command| self.command(command));
            }
            CommandKind::Match(matching) => self.matching(matching),
        }
    }

    fn one(&mut self, expression: &Expression) {
        self.list(std::slice::from_ref(expression));
    }

    fn list(&mut self, expressions: &[Expression]) {
        if let Some((first, last)) = expressions.first().zip(expressions.last()) {
            self.add(Shape::Expression, first.span.to(last.span));
        }
        expressions.iter().for_each(|expression| self.inside(expression));
    }

    /// Adds the nodes that lie inside an expression.
    fn inside(&mut self, expression: &Expression) {
        match expression.kind {
            ExpressionKind::Error
            | ExpressionKind::Literal(_)
            | ExpressionKind::Name(_)
            | ExpressionKind::NameOrJump(..) => {}
            ExpressionKind::Prefixed { operand, .. } | ExpressionKind::StaticVector(operand) => {
                self.inside(operand)
            }
            ExpressionKind::Chain(chain) => chain.operands().for_each(|it| self.inside(it)),
            ExpressionKind::Access(_, pair) | ExpressionKind::Halves(pair) => {
                pair.iter().for_each(|it| self.inside(it))
            }
            ExpressionKind::Call(call) | ExpressionKind::MethodCall(call) => {
                self.inside(&call.callee);
                call.arguments.iter().for_each(|it| self.inside(it));
            }
            ExpressionKind::Conditional(conditional) => {
                for (condition, value) in conditional.arms {
                    self.inside(condition);
                    self.inside(value);
                }
                self.inside(&conditional.otherwise);
            }
            ExpressionKind::Table(entries) => self.list(entries),
            ExpressionKind::Selector(operands) => {
                self.add(Shape::Selector, expression.span);
                operands.iter().for_each(|it| self.inside(it));
            }
            ExpressionKind::Valof(command) | ExpressionKind::Jump(command) => self.command(command),
            ExpressionKind::Match(matching) => self.matching(matching),
        }
    }
}
