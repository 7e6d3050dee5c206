//! Builds a procedure, keeping the IR's invariants so that its caller need not.
//!
//! An operand may be used in any block that its own block dominates: the builder carries it there
//! in a temporary. Code that follows a terminator goes into a fresh, unreachable block.

use super::{
    Block, BlockId, Id, Instruction, Local, LocalId, Location, Op, Operand, Place, Procedure,
    Scope, ScopeId, Terminator, Value, Vector, VectorId,
};
use crate::base::cell::{BinaryOp, CellFormat, UnaryOp};

/// Builds one procedure, appending instructions to a current block.
pub struct ProcedureBuilder {
    procedure: Procedure,
    cell: CellFormat,
    /// The block that instructions are added to. It is `None` after a terminator.
    current: Option<BlockId>,
    /// One entry for each value so far.
    definitions: Vec<Definition>,
    /// The source location that is given to each instruction from now on.
    pub location: Location,
    scope: ScopeId,
}

/// The block that defines a value, and the temporary that holds it if another block uses it.
struct Definition {
    block: BlockId,
    spill: Option<LocalId>,
}

impl ProcedureBuilder {
    pub fn new(name: &str, location: Location, cell: CellFormat) -> Self {
        let mut procedure = Procedure { name: name.to_owned(), location, ..Procedure::default() };
        let scope = procedure.scopes.push(Scope { parent: None, location });
        let mut builder =
            Self { procedure, cell, current: None, definitions: Vec::new(), location, scope };
        builder.current = Some(builder.block("entry"));
        builder
    }

    /// Returns the finished procedure. A block that was never terminated returns 0.
    pub fn finish(mut self) -> Procedure {
        self.procedure.value_count = self.definitions.len() as u32;
        self.procedure
    }

    /// Opens a scope inside the current one, and returns the current one for `restore_scope`.
    pub fn open_scope(&mut self) -> ScopeId {
        let inner = Scope { parent: Some(self.scope), location: self.location };
        std::mem::replace(&mut self.scope, self.procedure.scopes.push(inner))
    }

    /// Goes to a scope that is already open, and returns the current one for `restore_scope`.
    pub fn enter_scope(&mut self, scope: ScopeId) -> ScopeId {
        std::mem::replace(&mut self.scope, scope)
    }

    pub fn restore_scope(&mut self, scope: ScopeId) {
        self.scope = scope;
    }

    pub fn parameter(&mut self, name: &str) -> LocalId {
        let local = self.local(name);
        self.procedure.parameters.push(local);
        local
    }

    pub fn local(&mut self, name: &str) -> LocalId {
        let local = Local { name: name.to_owned(), location: self.location, scope: self.scope };
        self.procedure.locals.push(local)
    }

    /// Declares a local that has no name in the source.
    pub fn temporary(&mut self) -> LocalId {
        self.local("")
    }

    /// Declares that these locals, which are in no other run, lie side by side.
    pub fn run(&mut self, locals: Vec<LocalId>) {
        if locals.len() > 1 {
            self.procedure.runs.push(locals);
        }
    }

    pub fn vector(&mut self, name: &str, cells: u64) -> VectorId {
        self.procedure.vectors.push(Vector { name: name.to_owned(), cells, scope: self.scope })
    }

    /// Adds an empty block, without making it the current one.
    pub fn block(&mut self, name: &str) -> BlockId {
        self.procedure.blocks.push(Block {
            name: name.to_owned(),
            instructions: Vec::new(),
            terminator: Terminator::Return(Operand::ZERO),
            location: self.location,
            scope: self.scope,
        })
    }

    /// Continues in `block`, falling through to it if the current block is still open.
    pub fn enter(&mut self, block: BlockId) {
        self.jump(block);
        self.current = Some(block);
    }

    /// Ends the current block with a jump, unless it has already been terminated.
    pub fn jump(&mut self, target: BlockId) {
        if self.current.is_some() {
            self.terminate(Terminator::Jump(target));
        }
    }

    /// Ends the current block.
    pub fn terminate(&mut self, mut terminator: Terminator) {
        let current = self.open_block();
        if let Some(operand) = terminator.operand_mut() {
            self.make_available(operand, current);
        }
        let block = &mut self.procedure.blocks[current];
        (block.terminator, block.location, block.scope) = (terminator, self.location, self.scope);
        self.current = None;
    }

    pub fn read(&mut self, place: Place) -> Operand {
        self.emit(Op::Read(place))
    }

    pub fn write(&mut self, place: Place, value: Operand) {
        self.emit(Op::Write(place, value));
    }

    /// Applies a unary operator, folding it if the operand is a number.
    pub fn unary(&mut self, op: UnaryOp, operand: Operand) -> Operand {
        match operand.number().and_then(|number| self.cell.unary(op, number)) {
            Some(folded) => Operand::Number(folded),
            None => self.emit(Op::Unary(op, operand)),
        }
    }

    /// Applies a binary operator, folding it if both operands are numbers.
    pub fn binary(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Operand {
        let numbers = left.number().zip(right.number());
        match numbers.and_then(|(left, right)| self.cell.binary(op, left, right)) {
            Some(folded) => Operand::Number(folded),
            None => self.emit(Op::Binary(op, left, right)),
        }
    }

    pub fn call(&mut self, callee: Operand, arguments: Vec<Operand>) -> Operand {
        self.emit(Op::Call { callee, arguments })
    }

    fn emit(&mut self, mut op: Op) -> Operand {
        let block = self.open_block();
        op.for_each_operand_mut(|operand| self.make_available(operand, block));
        self.append(block, op, self.location, self.scope)
    }

    /// Returns the current block. After a terminator, it first starts an unreachable one.
    fn open_block(&mut self) -> BlockId {
        let block = self.current.unwrap_or_else(|| self.block("unreachable"));
        self.current = Some(block);
        block
    }

    fn append(&mut self, block: BlockId, op: Op, location: Location, scope: ScopeId) -> Operand {
        let result = Value::new(self.definitions.len());
        self.definitions.push(Definition { block, spill: None });
        self.procedure.blocks[block].instructions.push(Instruction { result, op, location, scope });
        Operand::Value(result)
    }

    /// Makes `operand` usable in `block`. A value from another block is written to a temporary
    /// there, and read back here.
    fn make_available(&mut self, operand: &mut Operand, block: BlockId) {
        let Operand::Value(value) = *operand else { return };
        let Definition { block: home, spill } = self.definitions[value.index()];
        if home == block {
            return;
        }
        let spill = spill.unwrap_or_else(|| {
            let local = self.temporary();
            let Block { location, scope, .. } = self.procedure.blocks[home];
            self.append(home, Op::Write(Place::local(local), *operand), location, scope);
            self.definitions[value.index()].spill = Some(local);
            local
        });
        *operand = self.append(block, Op::Read(Place::local(spill)), self.location, self.scope);
    }
}
