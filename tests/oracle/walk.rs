//! Visits every part of a generated program, outer parts first, and lets the visitor replace it.

use super::tree::{Block, Command, Declaration, Expression, Program, Real};

pub enum Part<'a> {
    Block(&'a mut Block),
    Command(&'a mut Command),
    Expression(&'a mut Expression),
}

type Visitor<'a> = dyn FnMut(Part) + 'a;

pub fn walk(program: &mut Program, visit: &mut Visitor) {
    program.procedures.iter_mut().for_each(|procedure| walk_block(&mut procedure.body, visit));
}

fn walk_block(block: &mut Block, visit: &mut Visitor) {
    visit(Part::Block(block));
    for declaration in &mut block.declarations {
        if let Declaration::Cells { values, .. } = declaration {
            values.iter_mut().for_each(|value| walk_expression(value, visit));
        }
    }
    for command in &mut block.commands {
        visit(Part::Command(command));
        let (expressions, blocks) = parts_of(command);
        expressions.into_iter().for_each(|expression| walk_expression(expression, visit));
        blocks.into_iter().for_each(|block| walk_block(block, visit));
    }
}

fn walk_expression(expression: &mut Expression, visit: &mut Visitor) {
    visit(Part::Expression(expression));
    if let Expression::Valof(block) = expression {
        walk_block(block, visit);
    }
    operands_of(expression).into_iter().for_each(|operand| walk_expression(operand, visit));
}

pub fn parts_of(command: &mut Command) -> (Vec<&mut Expression>, Vec<&mut Block>) {
    match command {
        Command::Assign(target, value) | Command::Update(_, target, value) => {
            (vec![target, value], vec![])
        }
        Command::Call(value) | Command::Goto(value) | Command::Resultis(value) => {
            (vec![value], vec![])
        }
        Command::Test(condition, then, otherwise) => (vec![condition], vec![then, otherwise]),
        Command::While(condition, body) | Command::RepeatWhile(body, condition) => {
            (vec![condition], vec![body])
        }
        Command::For { from, to, body, .. } => (vec![from, to], vec![body]),
        Command::Switch(value, arms) => (vec![value], arms.iter_mut().map(|a| &mut a.1).collect()),
        Command::Block(block) => (vec![], vec![block]),
        Command::Nothing
        | Command::Label(_)
        | Command::Break
        | Command::Loop
        | Command::Endcase
        | Command::Return
        | Command::Finish => (vec![], vec![]),
    }
}

pub fn operands_of(expression: &mut Expression) -> Vec<&mut Expression> {
    match expression {
        Expression::AddressOf(operand)
        | Expression::Indirect(operand)
        | Expression::Field { vector: operand, .. }
        | Expression::Negate(operand)
        | Expression::Abs(operand)
        | Expression::Not(operand) => vec![operand],
        Expression::Subscript(left, right)
        | Expression::Byte(left, right)
        | Expression::Binary(_, left, right) => vec![left, right],
        Expression::Conditional(parts) => parts.iter_mut().collect(),
        Expression::Call(callee, arguments) => {
            [&mut **callee].into_iter().chain(arguments).collect()
        }
        Expression::Bits(real) | Expression::Fix(real) => integers_in(real),
        Expression::RealRelation(_, reals) => reals.iter_mut().flat_map(integers_in).collect(),
        Expression::Number(_)
        | Expression::Name(_)
        | Expression::Label(_)
        | Expression::Library(_)
        | Expression::Table(..)
        | Expression::Text(..)
        | Expression::Valof(_) => vec![],
    }
}

fn integers_in(real: &mut Real) -> Vec<&mut Expression> {
    match real {
        Real::Float(number) => vec![number],
        Real::Spelt(_) => vec![],
        Real::Negate(operand) | Real::Abs(operand) => integers_in(operand),
        Real::Binary(_, operands) => operands.iter_mut().flat_map(integers_in).collect(),
    }
}
