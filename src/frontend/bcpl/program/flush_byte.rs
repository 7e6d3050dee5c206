//! Warns where a program that uses the flush character may also write that byte as data.
//!
//! Classic `*E` is the byte 255, so in a program with one, WRCH(255) flushes and writes nothing.

use super::codes::FLUSH_BYTE;
use super::formats::WRITEF;
use super::needed::Needs;
use crate::base::cell::BinaryOp;
use crate::base::diagnostic::Diagnostic;
use crate::frontend::bcpl::sema::Features;
use crate::frontend::bcpl::sema::format::Piece;
use crate::ir::{Id, Op, Operand, Place, Procedure, Variable};
use crate::middle::analysis::Ranges;
use crate::middle::merge::Program;

const FLUSH: i64 = 255;

/// Reports only the first such call, since the others need the same cure.
pub fn report(program: &Program, needs: &Needs<'_>) -> Option<Diagnostic> {
    let module = &program.module;
    if !module.flags.contains(Features::FLUSH_CHARACTER) {
        return None;
    }
    let (wrch, writef) = (program.library_procedure("wrch"), program.library_procedure(WRITEF));
    let characters_written = |(callee, arguments): (_, &[Operand])| match arguments {
        [character, ..] if Some(callee) == wrch => vec![*character],
        [format, rest @ ..] if Some(callee) == writef => {
            character_items(&needs.format(*format).unwrap_or_default(), rest)
        }
        _ => Vec::new(),
    };
    let location =
        module.procedures.values().filter(|it| !it.in_library).find_map(|procedure| {
            let is_text = text_values(procedure, &Ranges::of(procedure, program.cell));
            procedure.blocks.values().find_map(|block| {
                let index = (0..block.instructions.len()).find(|&index| {
                    let mut written =
                        needs.call(block, index).into_iter().flat_map(characters_written);
                    written.any(|it| matches!(it, Operand::Value(byte) if !is_text[byte.index()]))
                })?;
                Some(block.instructions[index].location)
            })
        })?;
    let message = "if this character is 255, WRCH flushes the stream and writes nothing";
    Some(
        Diagnostic::new(&FLUSH_BYTE, message)
            .at(program.position(location), "the program uses `*E`, which is that byte")
            .help("write bytes of data with WRBIN"),
    )
}

/// The arguments that a format's `%C` items take, which WRITEF passes to WRCH.
fn character_items(format: &[Piece], arguments: &[Operand]) -> Vec<Operand> {
    let (mut next, mut characters) = (0_usize, Vec::new());
    for piece in format {
        match piece {
            Piece::Character(_) => {}
            Piece::Item(item) => {
                characters.extend(arguments.get(next).filter(|_| item.letter == 'C'));
                next += 1;
            }
            Piece::Skip => next += 1,
            Piece::Back => next = next.saturating_sub(1),
        }
    }
    characters
}

/// For each value, whether it cannot be 255, or is plainly meant as text: a constant, a digit such
/// as `'0' + n`, a character of a string constant, or a choice between those.
fn text_values(procedure: &Procedure, ranges: &Ranges) -> Vec<bool> {
    let mut is_text = vec![false; procedure.value_count as usize];
    let mut holds_text = procedure.locals.map(|local| local.name.is_empty());
    for block in procedure.blocks_in_order(&[]) {
        for instruction in &procedure.blocks[block].instructions {
            let of = |operand| match operand {
                Operand::Value(value) => is_text[value.index()],
                _ => true,
            };
            let is_printable = |operand: Operand| matches!(operand.number(), Some(0x20..0x7f));
            let range = ranges.get(Operand::Value(instruction.result));
            is_text[instruction.result.index()] = match instruction.op {
                Op::Write(Place::Variable(Variable::Local(local)), value) => {
                    holds_text[local] &= of(value);
                    false
                }
                Op::Read(Place::Variable(Variable::Local(local))) => holds_text[local],
                Op::Read(
                    Place::Byte { base: Operand::Address(_), .. }
                    | Place::Cell { base: Operand::Address(_), .. },
                ) => true,
                Op::Binary(BinaryOp::Add, left, right) => is_printable(left) || is_printable(right),
                _ => false,
            } || range
                .is_some_and(|range| FLUSH < range.low || range.high < FLUSH);
        }
    }
    is_text
}
