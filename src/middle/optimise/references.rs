//! Passes `@x` and small vectors by reference, so that they need not be in the store.
//!
//! An object whose address is used only to access the object itself is private: no program can
//! tell where it lies, so no other address can be meant to reach it. That still holds when the
//! address is passed to a parameter that is never assigned and is used in the same ways, with every
//! offset proved to lie inside the object. Such a callee is copied to take a reference.

use super::can_be_copied;
use super::remarks::Remarks;
use crate::ir::{Id, Object, Op, Operand, Place, ProcedureId, Variable};
use crate::middle::analysis::{
    Cells, EntryKind, Facts, Owned, Range, Ranges, Use, assigned_once, for_each_use,
};
use crate::middle::merge::Program;
use rustc_hash::{FxHashMap, FxHashSet};

/// A private vector is cleared at each call, so a larger one is better off in the store.
const LARGEST_PRIVATE_VECTOR: u64 = 64;

/// A procedure, and the position of one of its parameters.
type Parameter = (ProcedureId, usize);

/// The objects that can be private if those parameters for which `by_reference` holds are so.
pub fn private_objects(
    program: &Program,
    facts: &Facts,
    mut by_reference: impl FnMut(Parameter) -> bool,
) -> FxHashSet<Owned<Object>> {
    let addressed = facts.exposure.addressed().iter().copied();
    let mut private: FxHashSet<_> =
        addressed.filter(|&object| is_self_contained(program, facts, object)).collect();
    if private.is_empty() {
        return private;
    }
    for id in facts.reach.live_procedures() {
        let procedure = &program.module.procedures[id];
        for_each_use(procedure, &Ranges::of(procedure, program.cell), |operand, how, _| {
            let Operand::Address(object) = operand else { return };
            let object = Owned::object(id, object);
            let hides = match how {
                Use::Access(_) => true,
                Use::Argument(callee, at) => {
                    private.contains(&object) && by_reference((callee, at))
                }
                Use::Other => false,
            };
            if !hides {
                private.remove(&object);
            }
        });
    }
    private
}

/// Whether the object's address reaches nothing else, and no other address reaches the object.
fn is_self_contained(program: &Program, facts: &Facts, object: Owned<Object>) -> bool {
    let cells = match object.item {
        Object::Vector(id) => program.module.procedures[object.owner].vectors[id].cells,
        Object::Variable(item) => {
            // An interrupt handler's cells need volatile access, which a reference does not give.
            let interruptible = facts.reach.entry(EntryKind::Interrupt).is_some()
                && !matches!(item, Variable::Local(_));
            let reached_by_others =
                facts.exposure.cause(Owned { owner: object.owner, item }) != Some(item);
            if interruptible || reached_by_others {
                return false;
            }
            1
        }
        Object::Data(_) | Object::Referent(_) => return false,
    };
    cells <= LARGEST_PRIVATE_VECTOR
        && match facts.exposure.cells_reached_from(object) {
            Cells::None => true,
            Cells::Within(offsets) => Range::fits(offsets, cells),
            Cells::Any => false,
        }
}

/// Tells whether it changed anything.
pub fn run(program: &mut Program, facts: &Facts, remarks: &mut Remarks) -> bool {
    let mut suitable = None;
    let private = private_objects(program, facts, |parameter| {
        suitable.get_or_insert_with(|| suitable_parameters(program, facts)).contains(&parameter)
    });
    let mut copies = FxHashMap::default();
    let mut redirections = Vec::new();
    // Each procedure to visit, with the original of which it may be a copy.
    let mut pending: Vec<_> = facts.reach.live_procedures().map(|id| (id, id)).collect();
    while let Some((caller, original)) = pending.pop() {
        let is_reference = |argument: Operand| match argument {
            Operand::Address(Object::Referent(_)) => true,
            Operand::Address(object) => private.contains(&Owned::object(original, object)),
            _ => false,
        };
        let mut calls = Vec::new();
        for instruction in program.module.procedures[caller].instructions() {
            if let Op::Call { callee: Operand::Procedure(callee), arguments } = &instruction.op {
                let positions: Vec<_> =
                    (0..arguments.len()).filter(|&at| is_reference(arguments[at])).collect();
                if !positions.is_empty() {
                    calls.push((instruction.result, instruction.location, (*callee, positions)));
                }
            }
        }
        let mut targets = FxHashMap::default();
        for (result, location, key) in calls {
            let name = &program.module.procedures[key.0].name;
            remarks.add(
                location,
                format!(
                    "`{name}` takes this address by reference, so its cells stay out of the store"
                ),
            );
            let copy = *copies.entry(key).or_insert_with_key(|(callee, positions)| {
                let copy = copy_with_references(program, *callee, positions);
                pending.push((copy, *callee));
                copy
            });
            targets.insert(result, copy);
        }
        redirections.push((caller, targets));
    }
    // Only now, because copies are made from the originals as they were.
    for (caller, targets) in redirections {
        for instruction in program.module.procedures[caller].instructions_mut() {
            if let (Some(&copy), Op::Call { callee, .. }) =
                (targets.get(&instruction.result), &mut instruction.op)
            {
                *callee = Operand::Procedure(copy);
            }
        }
    }
    !copies.is_empty()
}

fn copy_with_references(
    program: &mut Program,
    id: ProcedureId,
    positions: &[usize],
) -> ProcedureId {
    let mut copy = program.module.procedures[id].clone();
    let references: Vec<_> = positions.iter().map(|&at| copy.parameters[at]).collect();
    copy.replace_instructions(|op| match *op {
        Op::Read(Place::Variable(Variable::Local(local))) if references.contains(&local) => {
            Some(Operand::Address(Object::Referent(local)))
        }
        _ => None,
    });
    copy.by_reference = references;
    program.module.procedures.push(copy)
}

/// The parameters that are used only for accesses, or as arguments for other such parameters.
fn suitable_parameters(program: &Program, facts: &Facts) -> FxHashSet<Parameter> {
    let mut suitable = FxHashSet::default();
    let mut passed_from: FxHashMap<Parameter, Vec<Parameter>> = FxHashMap::default();
    for id in facts.reach.live_procedures() {
        let procedure = &program.module.procedures[id];
        if !can_be_copied(id, procedure, &facts.reach) {
            continue;
        }
        let once = assigned_once(procedure);
        let parameters = procedure.parameters.iter().enumerate();
        suitable.extend(parameters.filter(|(_, p)| once[**p]).map(|(at, _)| (id, at)));
        let mut read_from = vec![None; procedure.value_count as usize];
        for instruction in procedure.instructions() {
            if let Op::Read(Place::Variable(Variable::Local(local))) = instruction.op {
                read_from[instruction.result.index()] =
                    procedure.parameters.iter().position(|&p| p == local);
            }
        }
        for_each_use(procedure, &Ranges::of(procedure, program.cell), |operand, how, _| {
            let Operand::Value(value) = operand else { return };
            let Some(position) = read_from[value.index()] else { return };
            match how {
                Use::Access(_) => {}
                Use::Argument(callee, at) => {
                    passed_from.entry((callee, at)).or_default().push((id, position))
                }
                Use::Other => _ = suitable.remove(&(id, position)),
            }
        });
    }
    let mut unsuitable: Vec<_> =
        passed_from.keys().copied().filter(|p| !suitable.contains(p)).collect();
    while let Some(parameter) = unsuitable.pop() {
        let sources = passed_from.remove(&parameter).unwrap_or_default();
        unsuitable.extend(sources.into_iter().filter(|source| suitable.remove(source)));
    }
    suitable
}
