//! Reads a literal WRITEF format at compile time, and calls the routines for its items directly.
//!
//! This is what WRITEF would do, provided that the string is used for nothing else, so that it
//! cannot have been changed, and that no routine of the library has been replaced, so that nothing
//! can tell who calls it. A format with any item that is not known here is left alone.

use super::remarks::Remarks;
use crate::base::Level;
use crate::ir::{Data, DataContents, DataId, Object, Op, Operand, ProcedureId, Variable};
use crate::middle::analysis::Facts;
use crate::middle::merge::{Program, names};
use rustc_hash::{FxHashMap, FxHashSet};

/// Beyond so many calls, the expansions would be larger than WRITEF itself.
const MOST_PIECES_FOR_SIZE: usize = 120;
/// Beyond so many, they slow the build more than they are likely to speed the program.
const MOST_PIECES_FOR_SPEED: usize = 1200;

enum Piece {
    Text(Vec<u16>),
    Item { routine: &'static str, width: Option<i64> },
}

/// Tells whether it changed anything.
pub fn expand(program: &mut Program, facts: &Facts, level: Level, remarks: &mut Remarks) -> bool {
    let Some(writef) = program.library_procedure(names::WRITEF) else { return false };
    if !facts.reach.procedures.contains_key(&writef) || !hooks_are_intact(program, facts) {
        return false;
    }
    let (formats, all_known) = literal_formats(program, facts, writef);
    let pieces: usize = formats.values().map(Vec::len).sum();
    let worthwhile = match level.favours_size() {
        true => all_known && pieces <= MOST_PIECES_FOR_SIZE,
        false => pieces <= MOST_PIECES_FOR_SPEED,
    };
    if formats.is_empty() || !worthwhile {
        return false;
    }
    let routines: FxHashMap<_, _> = names::WRITERS
        .iter()
        .filter_map(|&name| Some((name, program.library_procedure(name)?)))
        .collect();
    let (procedures, data) = (&mut program.module.procedures, &mut program.module.data);
    for id in facts.reach.live_procedures() {
        let mut results = FxHashSet::default();
        procedures[id].expand_instructions(|procedure, call, out| {
            let Some((format, items)) = format_of(&call.op, writef) else { return out.push(call) };
            let Some(pieces) = formats.get(&format) else { return out.push(call) };
            let mut items = items.iter().copied();
            for piece in pieces {
                let (routine, arguments) = match piece {
                    Piece::Text(text) if text.len() == 1 => {
                        ("wrch", vec![Operand::Number(text[0].into())])
                    }
                    Piece::Text(text) => {
                        let contents = DataContents::String(text.clone());
                        let text = data.push(Data { contents, location: call.location });
                        ("writes", vec![Operand::Address(Object::Data(text))])
                    }
                    Piece::Item { routine, width } => (
                        *routine,
                        items.next().into_iter().chain(width.map(Operand::Number)).collect(),
                    ),
                };
                let op = Op::Call { callee: Operand::Procedure(routines[routine]), arguments };
                out.push(procedure.new_instruction(op, call.location, call.scope));
            }
            results.insert(Operand::Value(call.result));
            remarks.add(call.location, "this WRITEF's format is expanded at compile time");
        });
        for block in procedures[id].blocks.values_mut().filter(|_| !results.is_empty()) {
            block.for_each_operand_mut(|used| {
                *used = if results.contains(used) { Operand::ZERO } else { *used }
            });
        }
    }
    true
}

fn hooks_are_intact(program: &Program, facts: &Facts) -> bool {
    program.hooks.iter().all(|&number| {
        matches!(
            facts.constant(program, Variable::Global(number)),
            Some(Operand::Procedure(id)) if program.module.procedures[id].in_library
        )
    })
}

/// For a call of WRITEF with a string constant: that, and the other arguments.
fn format_of(op: &Op, writef: ProcedureId) -> Option<(DataId, &[Operand])> {
    let Op::Call { callee, arguments } = op else { return None };
    match arguments.split_first()? {
        (&Operand::Address(Object::Data(id)), items) if *callee == Operand::Procedure(writef) => {
            Some((id, items))
        }
        _ => None,
    }
}

/// The formats that can be expanded, and whether that would leave no use of WRITEF.
fn literal_formats(
    program: &Program,
    facts: &Facts,
    writef: ProcedureId,
) -> (FxHashMap<DataId, Vec<Piece>>, bool) {
    let module = &program.module;
    let initial_values = facts.reach.read.iter().filter_map(|&cell| module.initial_value(cell));
    let entries = facts.reach.data.iter().flat_map(|&id| module.data[id].contents.entries());
    let mut other_uses: FxHashSet<Operand> = initial_values.chain(entries.copied()).collect();
    let mut note = |operand| {
        if let Operand::Address(Object::Data(_)) = operand {
            other_uses.insert(operand);
        }
    };
    let mut formats = FxHashMap::default();
    let mut calls = Vec::new();
    for block in facts.reach.live_procedures().flat_map(|id| module.procedures[id].blocks.values())
    {
        block.terminator.operand().into_iter().for_each(&mut note);
        for op in block.instructions.iter().map(|instruction| &instruction.op) {
            let parsed = format_of(op, writef).and_then(|(id, items)| {
                Some((id, parse(&module.data[id].contents, items.len())?, items))
            });
            if matches!(op, Op::Call { callee, .. } if *callee == Operand::Procedure(writef)) {
                calls.push(parsed.as_ref().map(|parsed| parsed.0));
            }
            match parsed {
                Some((id, pieces, items)) => {
                    formats.insert(id, pieces);
                    items.iter().copied().for_each(&mut note);
                }
                None => op.for_each_operand(&mut note),
            }
        }
    }
    formats.retain(|&id, _| !other_uses.contains(&Operand::Address(Object::Data(id))));
    let all_known = calls.iter().all(|format| format.is_some_and(|id| formats.contains_key(&id)));
    (formats, all_known && !facts.reach.procedure_values.contains(&writef))
}

fn parse(format: &DataContents, mut arguments: usize) -> Option<Vec<Piece>> {
    let DataContents::String(format) = format else { return None };
    let letter = |code: u16| char::from_u32(code.into());
    let mut codes = format.iter().copied().peekable();
    let mut pieces = Vec::new();
    while let Some(code) = codes.next() {
        if letter(code)? != '%' || codes.next_if_eq(&code).is_some() {
            match pieces.last_mut() {
                Some(Piece::Text(text)) => text.push(code),
                _ => pieces.push(Piece::Text(vec![code])),
            }
            continue;
        }
        let mut width = None;
        while let Some(digit) = letter(*codes.peek()?)?.to_digit(10) {
            width = Some(width.unwrap_or(0) * 10 + i64::from(digit)).filter(|&width| width < 1000);
            width.and(codes.next())?;
        }
        // After a width, D is a scaled number.
        let item = letter(codes.next()?).filter(|item| width.is_none() || !"dD".contains(*item))?;
        let (routine, has_width) = routine_for(item)?;
        if has_width && width.is_none() {
            width = Some(letter(codes.next()?)?.to_digit(36)?.into());
        }
        arguments = arguments.checked_sub(1).filter(|_| has_width == width.is_some())?;
        pieces.push(Piece::Item { routine, width });
    }
    Some(pieces)
}

/// The routine that writes an item, and whether it takes a width.
fn routine_for(letter: char) -> Option<(&'static str, bool)> {
    Some(match letter.to_ascii_lowercase() {
        'c' => ("wrch", false),
        's' => ("writes", false),
        'n' => ("writen", false),
        'i' | 'd' => ("writed", true),
        'u' => ("writeu", true),
        'z' => ("writez", true),
        't' => ("writet", true),
        'x' => ("writehex", true),
        'o' => ("writeoct", true),
        'b' => ("writebin", true),
        _ => return None,
    })
}
