//! Shrinks a generated program while it stays well defined and goes on failing.

use super::model;
use super::tree::{Command, Expression, Program};
use super::walk::{Part, operands_of, parts_of, walk};

/// Ways to simplify one part of a program. Each tells whether it applies.
const SIMPLIFICATIONS: [fn(Part) -> bool; 6] = [
    remove_command,
    keep_only_body,
    remove_declaration,
    |part| replace_expression(part, |_| Some(1.into())),
    |part| replace_expression(part, |whole| operands_of(whole).first().map(|it| (**it).clone())),
    |part| replace_expression(part, |whole| operands_of(whole).last().map(|it| (**it).clone())),
];

/// `fails` is given a candidate and what it should print.
pub fn reduce(mut program: Program, fails: impl Fn(&Program, &[u8]) -> bool) -> Program {
    let still_fails = |candidate: &Program| {
        model::output_of(candidate).is_ok_and(|expected| fails(candidate, &expected))
    };
    loop {
        let mut has_shrunk = false;
        let mut accept = |program: &mut Program, candidate: Program| {
            let is_accepted = still_fails(&candidate);
            if is_accepted {
                (*program, has_shrunk) = (candidate, true);
            }
            is_accepted
        };
        for simplify in SIMPLIFICATIONS {
            let mut position = 0;
            while let Some(candidate) = simplified(&program, simplify, position) {
                position += usize::from(!accept(&mut program, candidate));
            }
            for index in (0..program.procedures.len() - 1).rev() {
                let mut candidate = program.clone();
                candidate.procedures.remove(index);
                accept(&mut program, candidate);
            }
        }
        for index in (0..program.outer_cells.len()).rev() {
            let mut candidate = program.clone();
            candidate.outer_cells.remove(index);
            accept(&mut program, candidate);
        }
        if !has_shrunk {
            return program;
        }
    }
}

/// The program with the simplification made at the `position`th part to which it applies.
fn simplified(program: &Program, simplify: fn(Part) -> bool, position: usize) -> Option<Program> {
    let (mut candidate, mut seen) = (program.clone(), 0);
    walk(&mut candidate, &mut |part| {
        let applies = match part {
            _ if seen > position => false,
            part if seen == position => simplify(part),
            Part::Block(block) => simplify(Part::Block(&mut block.clone())),
            Part::Command(command) => simplify(Part::Command(&mut command.clone())),
            Part::Expression(expression) => simplify(Part::Expression(&mut expression.clone())),
        };
        seen += usize::from(applies);
    });
    (seen > position).then_some(candidate)
}

fn remove_command(part: Part) -> bool {
    let Part::Command(command) = part else { return false };
    !matches!(std::mem::replace(command, Command::Nothing), Command::Nothing)
}

fn keep_only_body(part: Part) -> bool {
    let Part::Command(command) = part else { return false };
    let simpler = match command {
        Command::Block(block) => {
            let mut left = block.commands.iter().filter(|it| !matches!(it, Command::Nothing));
            left.next().filter(|_| left.next().is_none() && block.declarations.is_empty()).cloned()
        }
        _ => parts_of(command).1.first().map(|body| Command::Block((**body).clone())),
    };
    simpler.map(|simpler| *command = simpler).is_some()
}

fn remove_declaration(part: Part) -> bool {
    let Part::Block(block) = part else { return false };
    block.declarations.pop().is_some()
}

fn replace_expression(part: Part, simpler: fn(&mut Expression) -> Option<Expression>) -> bool {
    let Part::Expression(expression) = part else { return false };
    !matches!(expression, Expression::Number(_))
        && simpler(expression).map(|simpler| *expression = simpler).is_some()
}
