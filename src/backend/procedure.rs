//! Translates one procedure from cell IR to LLVM IR, block by block.

use super::Built;
use super::activation::Activation;
use super::backtrace::Site;
use super::code::Code;
use super::debug::{Debug, Scopes};
use super::memory::Slot;
use super::symbols::printable;
use super::unit::Unit;
use crate::base::cell::Relation;
use crate::ir::runtime::Fault;
use crate::ir::{
    Block, BlockId, Id, LocalId, Location, Op, Operand, Place, Procedure, ProcedureId, ScopeId,
    Table, Terminator, Variable,
};
use crate::middle::layout::{MARGIN, Subscripts};
use inkwell::basic_block::BasicBlock;
use inkwell::values::{BasicMetadataValueEnum, IntValue, PointerValue};

/// After a bulk operation, how many times likelier the loop is to take an exit than to pass it.
const ODDS_OF_LEAVING: u64 = 3;
/// Unoptimised code tests the cases of a switch in turn, if it has no more than this. LLVM's quick
/// code generator cannot do a switch, and its general one is slow to start.
const MOST_CASES_IN_TURN: usize = 8;

/// Builds the body of a procedure's function, which `unit` has already declared.
pub fn translate<'ctx>(
    unit: &Unit<'_, 'ctx>,
    debug: Option<&Debug<'ctx>>,
    id: ProcedureId,
) -> Built {
    let procedure = &unit.source.procedures[id];
    let code = Code::begin(unit, unit.functions[&id]);
    let scopes = debug.filter(|_| !procedure.in_library).map(|debug| debug.enter(&code, procedure));
    let handler =
        unit.layout.unwinding.as_ref().and_then(|unwinding| unwinding.handlers.get(&id).copied());
    let roots: Vec<_> = unit.prepared.reach.labels_of(id).iter().copied().chain(handler).collect();
    let activation = Activation::enter(&code, id, &roots, scopes.as_ref())?;

    let order = procedure.blocks_in_order(&roots);
    let mut blocks = procedure.blocks.map(|_| None);
    blocks[BlockId::ENTRY] = Some(code.current_block());
    // Each new block is inserted straight after the entry, so they are created in reverse.
    for &block in order[1..].iter().rev() {
        blocks[block] = Some(code.next_block(&printable(&procedure.blocks[block].name)));
    }
    let values = vec![None; procedure.value_count as usize];
    let cannot_wrap = |latch| unit.layout.no_wrap_loops.contains(&(id, latch));
    let subscripts = (unit.format.bits < unit.word.get_bit_width())
        .then(|| Subscripts::of(procedure, unit.format, cannot_wrap));
    let mut translator = Translator {
        code: &code,
        id,
        procedure,
        activation,
        scopes,
        blocks,
        handler,
        values,
        subscripts,
    };
    order.into_iter().try_for_each(|block| translator.block(block))
}

/// The state of one procedure's translation.
struct Translator<'a, 'ctx> {
    code: &'a Code<'a, 'ctx>,
    id: ProcedureId,
    procedure: &'a Procedure,
    activation: Activation<'a, 'ctx>,
    scopes: Option<Scopes<'a, 'ctx>>,
    /// The LLVM block at which each block starts, or `None` if it is unreachable.
    blocks: Table<BlockId, Option<BasicBlock<'ctx>>>,
    /// Where to go when a call returns while a non-local jump is unwinding the stack.
    handler: Option<BlockId>,
    /// The result of each instruction so far. A comparison's stays an `i1` until a cell is needed.
    values: Vec<Option<IntValue<'ctx>>>,
    /// `None` unless cells are narrower than pointers.
    subscripts: Option<Subscripts>,
}

impl<'ctx> Translator<'_, 'ctx> {
    fn block(&mut self, id: BlockId) -> Built {
        let block = &self.procedure.blocks[id];
        self.code.builder.position_at_end(self.start_of(id));
        self.activation.trace.iter_mut().for_each(|trace| trace.start_block(id));
        self.activation.in_store.start_block(id);
        for (index, instruction) in block.instructions.iter().enumerate() {
            let is_proved_in_bounds =
                self.code.unit.layout.proved_in_bounds.contains(&(self.id, instruction.result));
            let site = Site::of_op(self.code.unit, &instruction.op, instruction.location);
            self.move_to(
                instruction.location,
                instruction.scope,
                site.filter(|_| !is_proved_in_bounds),
            )?;
            match instruction.op {
                Op::Call { .. } => self.activation.in_store.fit(instruction.scope)?,
                _ => self.activation.in_store.cover(instruction.scope)?,
            }
            self.values[instruction.result.index()] = self.op(block, index)?;
        }
        self.move_to(block.location, block.scope, Site::of_terminator(block))?;
        if !matches!(block.terminator, Terminator::Return(_) | Terminator::Finish) {
            self.activation.in_store.fit(block.scope)?;
        }
        self.terminator(id)?;
        self.describe_leftover_loop(id);
        Ok(())
    }

    /// If the block that has just been ended is in a loop that follows a bulk operation, tells
    /// LLVM that the loop will seldom go round.
    fn describe_leftover_loop(&self, id: BlockId) {
        let head_of = |block| self.code.unit.layout.leftover_loops.get(&(self.id, block)).copied();
        let Some(head) = head_of(id) else { return };
        let terminator = &self.procedure.blocks[id].terminator;
        if terminator.successors().contains(&head) {
            self.code.keep_loop_small();
        }
        if let Terminator::Branch { then, otherwise, .. } = *terminator {
            let odds = |to| if head_of(to) == Some(head) { 1 } else { ODDS_OF_LEAVING };
            self.code.weigh_branch([then, otherwise].map(odds));
        }
    }

    /// Sets the source location for the debugger, and records `site` for backtraces.
    fn move_to(&mut self, location: Location, scope: ScopeId, site: Option<Site>) -> Built {
        self.scopes.iter().for_each(|scopes| scopes.move_to(self.code, location, scope));
        let mut arrivals = self.activation.trace.iter_mut().zip(site);
        arrivals.try_for_each(|(trace, site)| trace.arrive_at(self.code, site))
    }

    fn start_of(&self, block: BlockId) -> BasicBlock<'ctx> {
        self.blocks[block].expect("a block that is jumped to is live")
    }

    /// Returns the LLVM block that the current block must jump to, in order to reach `block`.
    fn target(&self, block: BlockId) -> Built<BasicBlock<'ctx>> {
        let (trace, start) = (self.activation.trace.as_ref(), self.start_of(block));
        trace.map_or(Ok(start), |trace| trace.edge_to(self.code, block, start))
    }

    /// Translates instruction `index` of a block. Returns its result, which a write does not have.
    fn op(&self, block: &Block, index: usize) -> Built<Option<IntValue<'ctx>>> {
        let code = self.code;
        let access = (self.id, block.instructions[index].result);
        let is_shared = code.unit.layout.sharing.accesses.contains(&access);
        let slot = |place| self.slot(place).map(|slot| slot.shared_if(is_shared));
        let result = match block.instructions[index].op {
            Op::Read(place) => code.read(slot(place)?),
            Op::Write(place, value) => {
                return code.write(slot(place)?, self.cell(value)?).map(|()| None);
            }
            Op::Unary(op, operand) => code.unary(op, self.cell(operand)?),
            Op::Binary(op, left, right) => code.binary(op, self.cell(left)?, self.cell(right)?),
            Op::Call { callee, ref arguments } => {
                let result = self.call(callee, arguments, || block.source_of(callee, index))?;
                self.check_for_unwinding(callee, block, index).map(|()| result)
            }
        };
        result.map(Some)
    }

    /// Translates a call. `source` gives the variable that the callee was read from, if any, so
    /// that a fault can name an unset global.
    fn call(
        &self,
        callee: Operand,
        arguments: &[Operand],
        source: impl FnOnce() -> Option<Variable>,
    ) -> Built<IntValue<'ctx>> {
        let (code, module) = (self.code, self.code.unit.source);
        let cells =
            || arguments.iter().map(|&argument| self.cell(argument)).collect::<Built<Vec<_>>>();
        match callee {
            Operand::Procedure(id) => {
                let callee = &module.procedures[id];
                let pass = |(&argument, parameter): (&Operand, &LocalId)| -> Built<BasicMetadataValueEnum<'ctx>> {
                    Ok(match argument {
                        Operand::Address(object) if callee.by_reference.contains(parameter) => {
                            self.activation.pointer_to(object)?.into()
                        }
                        _ => self.cell(argument)?.into(),
                    })
                };
                let passed = arguments.iter().zip(&callee.parameters).map(pass);
                code.call_procedure(id, &passed.collect::<Built<Vec<_>>>()?)
            }
            Operand::External(id) => code.call_external(&module.externals[id], &cells()?),
            _ => {
                let global =
                    if let Some(Variable::Global(number)) = source() { Some(number) } else { None };
                code.call_value(self.cell(callee)?, &cells()?, global)
            }
        }
    }

    /// After a call that may start a non-local jump, tests the unwinding flag and goes to the
    /// handler if it is set.
    fn check_for_unwinding(&self, callee: Operand, block: &Block, index: usize) -> Built {
        let (code, unit) = (self.code, self.code.unit);
        let Some((unwinding, handler)) = unit.layout.unwinding.as_ref().zip(self.handler) else {
            return Ok(());
        };
        // A call that is followed at once by a return needs no test, because the handler would only
        // return too. A procedure that a jump can land in never has a return straight after a call.
        let returns_anyway = index + 1 == block.instructions.len()
            && matches!(block.terminator, Terminator::Return(_));
        if returns_anyway || !unwinding.may_jump.includes_callee(callee) {
            return Ok(());
        }
        let flag = code.read(code.shared_slot(unwinding.flag)?)?;
        code.leave_if(
            code.compare(Relation::NotEqual, flag, unit.number(0))?,
            self.target(handler)?,
        )
    }

    fn terminator(&self, id: BlockId) -> Built {
        let (code, unit, build) = (self.code, self.code.unit, &self.code.builder);
        match self.procedure.blocks[id].terminator {
            Terminator::Jump(target) => build.build_unconditional_branch(self.target(target)?),
            Terminator::Branch { condition, then, otherwise } => build.build_conditional_branch(
                self.condition(condition)?,
                self.target(then)?,
                self.target(otherwise)?,
            ),
            Terminator::Switch { value, ref cases, default } => {
                let cases =
                    cases.iter().map(|&(case, to)| Ok((unit.number(case), self.target(to)?)));
                let cases = cases.collect::<Built<Vec<_>>>()?;
                let (value, default) = (self.cell(value)?, self.target(default)?);
                if !unit.options.is_in_haste() || cases.len() > MOST_CASES_IN_TURN {
                    return build.build_switch(value, default, &cases).map(drop);
                }
                for (case, target) in cases {
                    let (is_it, next) =
                        (code.compare(Relation::Equal, value, case)?, code.next_block("case.next"));
                    build.build_conditional_branch(is_it, target, next)?;
                    build.position_at_end(next);
                }
                build.build_unconditional_branch(default)
            }
            Terminator::Step { counter, step, limit, body, exit } => {
                let cannot_wrap = unit.layout.no_wrap_loops.contains(&(self.id, id));
                let (counter, limit) = (self.slot(Place::local(counter))?, self.cell(limit)?);
                let targets = [self.target(body)?, self.target(exit)?];
                return match cannot_wrap && matches!(step, 1 | -1) && !limit.is_const() {
                    true => code.test_then_step(counter, step, limit, targets),
                    false => code.step_then_test(counter, step, limit, targets),
                };
            }
            Terminator::Goto(label) => {
                let case =
                    |&block| Ok((self.cell(Operand::Label(self.id, block))?, self.target(block)?));
                let cases = unit
                    .prepared
                    .reach
                    .labels_of(self.id)
                    .iter()
                    .map(case)
                    .collect::<Built<Vec<_>>>()?;
                let no_label = code.aside("not.a.label", || code.fault(Fault::BadGoto, None))?;
                build.build_switch(self.cell(label)?, no_label, &cases)
            }
            Terminator::Return(value) => {
                let value = self.cell(value)?;
                self.activation.leave()?;
                build.build_return(Some(&value))
            }
            Terminator::Finish => build.build_unreachable(),
        }
        .map(drop)
    }

    /// Returns the slot that a place refers to.
    fn slot(&self, place: Place) -> Built<Slot<'ctx>> {
        let code = self.code;
        match place {
            Place::Variable(variable) => self.activation.slot(variable),
            Place::Cell { base, offset } => Ok(code.cell_slot(self.cell_pointer(base, offset)?)),
            Place::Byte { base, index } => {
                // A character's subscript is not added to the address in a cell, so only its own
                // sum could wrap. Subtracting from a safe operand cannot.
                let parts = self.subscripts.as_ref().and_then(|known| {
                    known.parts(index).filter(|&(operand, _)| known.is_safe(operand))
                });
                let index = match parts {
                    Some((counter, by @ ..=0)) if code.unit.format.characters_are_bytes() => {
                        self.wide_sum(counter, by)?
                    }
                    _ => self.cell(index)?,
                };
                code.character_slot(self.vector(base)?, index)
            }
        }
    }

    /// Returns a pointer to the cell at the sum of two operands.
    fn cell_pointer(&self, left: Operand, right: Operand) -> Built<PointerValue<'ctx>> {
        let code = self.code;
        // Either operand may be the address. Put the likelier one first.
        let (base, offset) = match (left, right) {
            (Operand::Number(_), _) | (Operand::Value(_), Operand::Address(_)) => (right, left),
            as_written => as_written,
        };
        // An address is not negative. Zero extension is then correct, and is often free where sign
        // extension is not.
        let pointer_to = |address| code.pointer_to(code.resize_unsigned(address, code.unit.word)?);
        if let (Operand::Value(_), Operand::Number(0..MARGIN)) = (base, offset) {
            return code.cells_beyond(pointer_to(self.cell(base)?)?, self.cell(offset)?);
        }
        let Some(known) = &self.subscripts else {
            // Without the optimiser, one step from the store is much less code than two.
            if code.unit.options.is_in_haste() && matches!(base, Operand::Value(_)) {
                let sum = code.builder.build_int_add(self.cell(base)?, self.cell(offset)?, "")?;
                return code.pointer_to(sum);
            }
            return code.cells_beyond(self.vector(base)?, self.cell(offset)?);
        };
        // A small constant is added last, so that `v!i` and `v!(i + 1)` share the rest of the sum.
        let (index, by) = known.parts(offset).unwrap_or((offset, 0));
        if known.is_safe(base) || known.is_safe(index) {
            return code.cells_beyond(self.vector(base)?, self.wide_sum(index, by)?);
        }
        let sum = code.builder.build_int_add(self.cell(base)?, self.cell(index)?, "")?;
        code.cells_beyond(pointer_to(sum)?, code.unit.number(by))
    }

    /// Converts an operand that is an address to a pointer.
    fn vector(&self, address: Operand) -> Built<PointerValue<'ctx>> {
        match address {
            Operand::Address(object) => self.activation.pointer_to(object),
            _ => self.code.pointer_to(self.cell(address)?),
        }
    }

    /// Adds a constant to an operand after widening it, so that LLVM can recognise a subscript such
    /// as `i + 1` as an induction variable.
    fn wide_sum(&self, operand: Operand, by: i64) -> Built<IntValue<'ctx>> {
        let (code, word) = (self.code, self.code.unit.word);
        if by == 0 {
            return self.cell(operand);
        }
        let wide = code.resize(self.cell(operand)?, word)?;
        code.builder.build_int_add(wide, word.const_int(by as u64, true), "")
    }

    /// Returns an operand's value, which is an `i1` for a comparison and otherwise a cell.
    fn operand(&self, operand: Operand) -> Built<IntValue<'ctx>> {
        let unit = self.code.unit;
        match operand {
            Operand::Value(value) => {
                Ok(self.values[value.index()].expect("a value is defined before use"))
            }
            Operand::Address(object) => self.activation.address_of(object),
            constant => {
                Ok(unit.number(unit.constant(constant).expect("each such value has a handle")))
            }
        }
    }

    /// Returns an operand's value as a cell. A true comparison becomes all ones.
    fn cell(&self, operand: Operand) -> Built<IntValue<'ctx>> {
        self.code.resize(self.operand(operand)?, self.code.unit.cell)
    }

    /// Returns an `i1` that is true unless the operand is 0.
    fn condition(&self, operand: Operand) -> Built<IntValue<'ctx>> {
        match self.operand(operand)? {
            condition if condition.get_type() != self.code.unit.cell => Ok(condition),
            cell => self.code.compare(Relation::NotEqual, cell, self.code.unit.number(0)),
        }
    }
}
