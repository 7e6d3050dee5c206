//! Runs linked, unoptimised cell IR in the plainest way, library and all.
//!
//! Every static and global is in the store, and so is the whole frame of any procedure that takes
//! the address of a part of it. LEVEL and LONGJUMP unwind the interpreter's own activations, so
//! nothing here depends on the analyses or on how the back end does things.

mod runtime;
mod store;

use crate::base::cell::{BinaryOp, CellFormat};
use crate::ir::runtime::{Helper, HelperCell};
use crate::ir::{
    BlockId, Id, LocalId, Object, Op, Operand, Place, Procedure, ProcedureId, Table, Terminator,
    Variable, VectorId,
};
use crate::middle::merge::Program;
use store::Store;

const MOST_BLOCKS_RUN: u64 = 50_000_000;
/// What a thread of [`super::STACK_BYTES`] has room for.
const DEEPEST_CALL: usize = 5_000;

/// Gives the exit status and the output. The error describes a fault, or something that the
/// interpreter does not provide.
pub fn run(program: &Program, input: &[u8]) -> Result<(i32, Vec<u8>), String> {
    let mut interpreter = Interpreter {
        program,
        cell: program.cell,
        store: Store::load(program),
        frames: program.module.procedures.map(FrameLayout::of),
        activations: Vec::new(),
        blocks_run: 0,
        input,
        output: Vec::new(),
    };
    let main = program.helper(Helper::Main).ok_or("the library has no entry")?;
    match interpreter.call(Operand::Procedure(main), &[]) {
        Err(Stop::Exit(status)) => Ok((status, interpreter.output)),
        Err(Stop::Fault(fault)) => Err(fault),
        Err(Stop::Jump { .. }) => Err("LONGJUMP to a dead level".to_owned()),
        Ok(_) => Err("the library's entry returned".to_owned()),
    }
}

enum Stop {
    Exit(i32),
    Fault(String),
    Jump { level: i64, label: i64 },
}

type Flow<T> = Result<T, Stop>;

fn fault<T>(text: impl Into<String>) -> Flow<T> {
    Err(Stop::Fault(text.into()))
}

/// Where a procedure's cells lie in its frame. The parameters come last, so that surplus
/// arguments can follow them.
struct FrameLayout {
    locals: Table<LocalId, usize>,
    vectors: Table<VectorId, usize>,
    first_parameter: usize,
    is_addressed: bool,
}

impl FrameLayout {
    fn of(procedure: &Procedure) -> Self {
        let mut next = 0;
        let mut take = |cells: usize| {
            next += cells;
            next - cells
        };
        let vectors = procedure.vectors.map(|vector| take(vector.cells as usize));
        let mut locals = procedure.locals.map(|_| take(1));
        procedure.runs.iter().flatten().for_each(|&local| locals[local] = take(1));
        let first_parameter = take(0);
        procedure.parameters.iter().for_each(|&local| locals[local] = take(1));

        let mut is_addressed = false;
        let mut look = |operand| {
            is_addressed |= matches!(
                operand,
                Operand::Address(Object::Vector(_) | Object::Variable(Variable::Local(_)))
            );
        };
        for block in procedure.blocks.values() {
            block.instructions.iter().for_each(|item| item.op.for_each_operand(&mut look));
            block.terminator.operand().into_iter().for_each(&mut look);
        }
        Self { locals, vectors, first_parameter, is_addressed }
    }
}

struct Activation {
    /// Surplus arguments count too.
    parameters: usize,
    procedure: ProcedureId,
    frame: Frame,
    values: Vec<i64>,
}

enum Frame {
    InStore(i64),
    Private(Vec<i64>),
}

struct Interpreter<'a> {
    program: &'a Program,
    cell: CellFormat,
    store: Store,
    frames: Table<ProcedureId, FrameLayout>,
    /// A level is a count of these.
    activations: Vec<Activation>,
    blocks_run: u64,
    input: &'a [u8],
    output: Vec<u8>,
}

impl Interpreter<'_> {
    fn call(&mut self, callee: Operand, arguments: &[i64]) -> Flow<i64> {
        let argument = |index: usize| arguments.get(index).copied().unwrap_or(0);
        let is = |helper| self.program.helper(helper).map(Operand::Procedure) == Some(callee);
        match callee {
            _ if is(Helper::Level) => Ok(self.activations.len() as i64),
            _ if is(Helper::LongJump) => Err(Stop::Jump { level: argument(0), label: argument(1) }),
            Operand::Procedure(procedure) => self.activate(procedure, arguments),
            Operand::External(external) => {
                self.external(&self.program.module.externals[external], arguments)
            }
            _ => fault("call of a label"),
        }
    }

    fn activate(&mut self, id: ProcedureId, arguments: &[i64]) -> Flow<i64> {
        let (procedure, layout) = (&self.program.module.procedures[id], &self.frames[id]);
        let mut cells = vec![0; layout.first_parameter];
        cells.extend(arguments);
        cells.resize(cells.len().max(layout.first_parameter + procedure.parameters.len()), 0);
        if self.activations.len() == DEEPEST_CALL {
            return fault("stack overflow");
        }
        let parameters = cells.len() - layout.first_parameter;
        let frame = match layout.is_addressed {
            true => Frame::InStore(self.push_frame(&cells)?),
            false => Frame::Private(cells),
        };
        let values = vec![0; procedure.value_count as usize];
        self.activations.push(Activation { procedure: id, parameters, frame, values });
        let result = self.run_body(procedure);
        if let Some(Activation { frame: Frame::InStore(base), .. }) = self.activations.pop() {
            *self.stack_cell(HelperCell::StackTop)? = base;
        }
        result
    }

    fn stack_cell(&mut self, cell: HelperCell) -> Flow<&mut i64> {
        self.variable(self.program.helper_cell(cell))
    }

    fn push_frame(&mut self, cells: &[i64]) -> Flow<i64> {
        let base = *self.stack_cell(HelperCell::StackTop)?;
        if cells.len() as i64 > *self.stack_cell(HelperCell::StackLimit)? - base {
            return fault("stack overflow");
        }
        *self.stack_cell(HelperCell::StackTop)? += cells.len() as i64;
        for (address, &value) in (base..).zip(cells) {
            *self.store.cell(address)? = value;
        }
        Ok(base)
    }

    fn run_body(&mut self, procedure: &Procedure) -> Flow<i64> {
        let (own_level, own_top) =
            (self.activations.len() as i64, *self.stack_cell(HelperCell::StackTop)?);
        let mut start = BlockId::ENTRY;
        loop {
            match self.run_from(procedure, start) {
                Err(Stop::Jump { level, label }) if level == own_level => {
                    // APTOVEC moves the stack itself, and was not let finish.
                    *self.stack_cell(HelperCell::StackTop)? = own_top;
                    start = self.own_label(label)?;
                }
                result => return result,
            }
        }
    }

    fn run_from(&mut self, procedure: &Procedure, mut next: BlockId) -> Flow<i64> {
        loop {
            self.blocks_run += 1;
            if self.blocks_run > MOST_BLOCKS_RUN {
                return fault("the program runs too long");
            }
            let block = &procedure.blocks[next];
            for instruction in &block.instructions {
                let value = self.perform(&instruction.op)?;
                self.activation().values[instruction.result.index()] = self.cell.wrap(value);
            }
            let operand = block.terminator.operand().map_or(0, |operand| self.operand(operand));
            next = match block.terminator {
                Terminator::Jump(target) => target,
                Terminator::Branch { then, .. } if operand != 0 => then,
                Terminator::Branch { otherwise, .. } => otherwise,
                Terminator::Switch { ref cases, default, .. } => {
                    cases.iter().find(|case| case.0 == operand).map_or(default, |case| case.1)
                }
                Terminator::Step { counter, step, body, exit, .. } => {
                    let cell = self.cell;
                    let counter = self.variable(Variable::Local(counter))?;
                    *counter = cell.wrap(counter.wrapping_add(step));
                    let is_beyond = if step < 0 { *counter < operand } else { *counter > operand };
                    if is_beyond { exit } else { body }
                }
                Terminator::Goto(_) => self.own_label(operand)?,
                Terminator::Return(_) => return Ok(operand),
                Terminator::Finish => return fault("the link left a FINISH"),
            };
        }
    }

    fn own_label(&mut self, value: i64) -> Flow<BlockId> {
        match self.store.meaning_of_handle(value) {
            Some(Operand::Label(owner, block)) if owner == self.activation().procedure => Ok(block),
            _ => fault("GOTO to a value that is not a label here"),
        }
    }

    fn perform(&mut self, op: &Op) -> Flow<i64> {
        match *op {
            Op::Read(Place::Byte { base, index }) => {
                let (base, index) = (self.operand(base), self.operand(index));
                self.store.character(base, index)
            }
            Op::Write(Place::Byte { base, index }, value) => {
                let [base, index, value] = [base, index, value].map(|item| self.operand(item));
                self.store.set_character(base, index, value).map(|()| 0)
            }
            Op::Read(Place::Cell { base, offset }) => self.indexed(base, offset).copied(),
            Op::Write(Place::Cell { base, offset }, value) => {
                let value = self.operand(value);
                self.indexed(base, offset).map(|cell| std::mem::replace(cell, value))
            }
            Op::Read(Place::Variable(variable)) => self.variable(variable).copied(),
            Op::Write(Place::Variable(variable), value) => {
                let value = self.operand(value);
                self.variable(variable).map(|cell| std::mem::replace(cell, value))
            }
            Op::Unary(op, operand) => {
                let operand = self.operand(operand);
                self.cell.unary(op, operand).map_or_else(|| fault("no floating point"), Ok)
            }
            Op::Binary(op, left, right) => self.binary(op, left, right),
            Op::Call { callee, ref arguments } => {
                let arguments: Vec<_> = arguments.iter().map(|&item| self.operand(item)).collect();
                let handle = self.operand(callee);
                match self.store.meaning_of_handle(handle) {
                    Some(callee) => self.call(callee, &arguments),
                    None => fault("call of a value that is not a procedure"),
                }
            }
        }
    }

    fn binary(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Flow<i64> {
        let (left, right) = (self.operand(left), self.operand(right));
        self.cell.binary(op, left, right).map_or_else(|| fault("division by zero"), Ok)
    }

    fn indexed(&mut self, base: Operand, offset: Operand) -> Flow<&mut i64> {
        let address = self.binary(BinaryOp::Add, base, offset)?;
        self.store.cell(address)
    }

    fn activation(&mut self) -> &mut Activation {
        self.activations.last_mut().expect("code runs in an activation")
    }

    fn variable(&mut self, variable: Variable) -> Flow<&mut i64> {
        let Variable::Local(local) = variable else {
            return self.store.cell(self.store.address(Object::Variable(variable)));
        };
        let activation = self.activations.last_mut().expect("code runs in an activation");
        let position = self.frames[activation.procedure].locals[local];
        match &mut activation.frame {
            Frame::InStore(base) => self.store.cell(*base + position as i64),
            Frame::Private(cells) => Ok(&mut cells[position]),
        }
    }

    fn operand(&mut self, operand: Operand) -> i64 {
        let activation = self.activations.last().expect("code runs in an activation");
        let layout = &self.frames[activation.procedure];
        match (operand, &activation.frame) {
            (Operand::Value(value), _) => activation.values[value.index()],
            (Operand::Address(Object::Vector(vector)), Frame::InStore(base)) => {
                base + layout.vectors[vector] as i64
            }
            (Operand::Address(Object::Variable(Variable::Local(local))), Frame::InStore(base)) => {
                base + layout.locals[local] as i64
            }
            _ => self.store.constant(operand),
        }
    }
}
