//! The printed form of the cell IR, which is for people and is never read back.

use super::{
    BlockId, DataContents, Id, Module, Object, Op, Operand, Place, Procedure, ProcedureId,
    Terminator, Variable,
};
use crate::base::cell::{BinaryOp, Relation, UnaryOp};
use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

/// Some of a module's procedures, preceded by the cells and data that they mention.
pub struct Listing<'a> {
    pub module: &'a Module,
    pub procedures: Vec<ProcedureId>,
}

impl Display for Module {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if let Some(name) = &self.name {
            writeln!(out, "section {name:?}")?;
        }
        self.needs.iter().try_for_each(|need| writeln!(out, "needs {:?}", need.section))?;
        Listing { module: self, procedures: self.procedures.ids().collect() }.fmt(out)
    }
}

impl Display for Listing<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.declarations(out)?;
        self.procedures.iter().try_for_each(|&id| {
            Printer { module: self.module, procedure: &self.module.procedures[id] }.procedure(out)
        })
    }
}

impl Listing<'_> {
    fn declarations(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let module = self.module;
        let (mut variables, mut data) = (BTreeSet::new(), BTreeSet::new());
        let listed = |value: Operand| match value {
            Operand::Procedure(id) => self.procedures.contains(&id),
            _ => false,
        };
        for (&number, global) in &module.globals {
            if global.definitions.last().is_some_and(|definition| listed(definition.value)) {
                variables.insert(Variable::Global(number));
            }
        }
        for block in self.procedures.iter().flat_map(|&id| module.procedures[id].blocks.values()) {
            for instruction in &block.instructions {
                if let Some(Place::Variable(variable)) = instruction.op.place() {
                    variables.insert(variable);
                }
            }
            block.for_each_operand(|operand| match operand {
                Operand::Address(Object::Variable(variable)) => _ = variables.insert(variable),
                Operand::Address(Object::Data(id)) => _ = data.insert(id),
                _ => {}
            });
        }
        let printer = Printer { module, procedure: &Procedure::default() };
        for variable in variables {
            let kind = match variable {
                Variable::Local(_) => continue,
                Variable::Static(_) => "static",
                Variable::Global(_) => "global",
            };
            write!(out, "{kind} {}", printer.variable(variable))?;
            match module.initial_value(variable) {
                Some(value) => writeln!(out, " = {}", printer.operand(value))?,
                None => writeln!(out)?,
            }
        }
        data.into_iter().try_for_each(|id| {
            writeln!(out, "data{} = {}", id.index(), printer.data(&module.data[id].contents))
        })
    }
}

struct Printer<'a> {
    module: &'a Module,
    procedure: &'a Procedure,
}

impl Printer<'_> {
    fn procedure(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let procedure = self.procedure;
        let names = |locals: &[_]| {
            join(locals.iter().map(|&local| {
                let reference = if procedure.by_reference.contains(&local) { "&" } else { "" };
                format!("{reference}{}", self.variable(Variable::Local(local)))
            }))
        };
        writeln!(out, "\nprocedure {}({})", procedure.name, names(&procedure.parameters))?;
        for run in &procedure.runs {
            writeln!(out, "  run {}", names(run))?;
        }
        for (id, vector) in procedure.vectors.iter() {
            writeln!(out, "  vector {}[{}]", self.object(Object::Vector(id)), vector.cells)?;
        }
        // Blocks that do nothing, and that nothing leads to, are noise.
        let busy = procedure.blocks.iter().filter(|(_, block)| !block.instructions.is_empty());
        for id in procedure.blocks_in_order(&busy.map(|(id, _)| id).collect::<Vec<_>>()) {
            let block = &procedure.blocks[id];
            writeln!(out, "{}:", block_name(procedure, id))?;
            for instruction in &block.instructions {
                match &instruction.op {
                    op @ Op::Write(..) => writeln!(out, "  {}", self.op(op))?,
                    op => writeln!(out, "  v{} = {}", instruction.result.index(), self.op(op))?,
                }
            }
            writeln!(out, "  {}", self.terminator(&block.terminator))?;
        }
        Ok(())
    }

    fn op(&self, op: &Op) -> String {
        match *op {
            Op::Read(place) => self.place(place),
            Op::Write(place, value) => format!("{} := {}", self.place(place), self.operand(value)),
            Op::Unary(op, operand) => format!("{} {}", unary_name(op), self.operand(operand)),
            Op::Binary(op, left, right) => {
                format!("{} {}", binary_name(op), self.operands(&[left, right]))
            }
            Op::Call { callee, ref arguments } => {
                format!("call {}({})", self.operand(callee), self.operands(arguments))
            }
        }
    }

    fn terminator(&self, terminator: &Terminator) -> String {
        let name = |block| block_name(self.procedure, block);
        let operand = terminator.operand().map(|used| self.operand(used)).unwrap_or_default();
        match *terminator {
            Terminator::Jump(target) => format!("jump {}", name(target)),
            Terminator::Branch { then, otherwise, .. } => {
                format!("branch {operand} -> {}, {}", name(then), name(otherwise))
            }
            Terminator::Switch { ref cases, default, .. } => {
                let cases = cases.iter().map(|&(case, target)| format!("{case}: {}", name(target)));
                format!("switch {operand} [{}] else {}", join(cases), name(default))
            }
            Terminator::Step { counter, step, body, exit, .. } => {
                let counter = self.variable(Variable::Local(counter));
                format!("step {counter} by {step} to {operand} -> {}, {}", name(body), name(exit))
            }
            Terminator::Goto(_) => format!("goto {operand}"),
            Terminator::Return(_) => format!("return {operand}"),
            Terminator::Finish => "finish".to_owned(),
        }
    }

    fn place(&self, place: Place) -> String {
        match place {
            Place::Variable(variable) => self.variable(variable),
            Place::Cell { base, offset } => format!("cell[{}]", self.operands(&[base, offset])),
            Place::Byte { base, index } => format!("byte[{}]", self.operands(&[base, index])),
        }
    }

    fn operands(&self, operands: &[Operand]) -> String {
        join(operands.iter().map(|&operand| self.operand(operand)))
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Number(number) => number.to_string(),
            Operand::Value(value) => format!("v{}", value.index()),
            Operand::Address(object) => format!("@{}", self.object(object)),
            Operand::Procedure(id) => self.module.procedures[id].name.clone(),
            Operand::External(id) => format!("external {}", self.module.externals[id].name()),
            Operand::Label(id, block) => {
                format!("label {}", block_name(&self.module.procedures[id], block))
            }
        }
    }

    fn object(&self, object: Object) -> String {
        match object {
            Object::Variable(variable) => self.variable(variable),
            Object::Vector(id) => format!("{}#vec{}", self.procedure.vectors[id].name, id.index()),
            Object::Data(id) => format!("data{}", id.index()),
            Object::Referent(local) => format!("*{}", self.variable(Variable::Local(local))),
        }
    }

    fn variable(&self, variable: Variable) -> String {
        let name = self.module.name_of(self.procedure, variable);
        match variable {
            Variable::Local(id) => format!("{name}#{}", id.index()),
            Variable::Static(id) => format!("{name}#s{}", id.index()),
            Variable::Global(number) => format!("{name}#g{number}"),
        }
    }

    fn data(&self, contents: &DataContents) -> String {
        match contents {
            DataContents::String(codes) => {
                let text: String =
                    codes.iter().filter_map(|&code| char::from_u32(code.into())).collect();
                format!("string {text:?}")
            }
            DataContents::Table(entries) => format!("table {}", self.operands(entries)),
            DataContents::Zeros { cells } => format!("zeros {cells}"),
        }
    }
}

fn join(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn block_name(procedure: &Procedure, block: BlockId) -> String {
    format!("{}.{}", procedure.blocks[block].name, block.index())
}

fn unary_name(op: UnaryOp) -> &'static str {
    match op {
        UnaryOp::Negate => "neg",
        UnaryOp::Abs => "abs",
        UnaryOp::Not => "not",
        UnaryOp::FloatNegate => "#neg",
        UnaryOp::FloatAbs => "#abs",
        UnaryOp::Float => "float",
        UnaryOp::FixTruncating => "fix",
        UnaryOp::FixRounding => "round",
    }
}

fn binary_name(op: BinaryOp) -> String {
    let relation_name = |relation| match relation {
        Relation::Equal => "eq",
        Relation::NotEqual => "ne",
        Relation::Less => "lt",
        Relation::LessOrEqual => "le",
        Relation::Greater => "gt",
        Relation::GreaterOrEqual => "ge",
    };
    let name = match op {
        BinaryOp::Add | BinaryOp::FloatAdd => "add",
        BinaryOp::Subtract | BinaryOp::FloatSubtract => "sub",
        BinaryOp::Multiply | BinaryOp::FloatMultiply => "mul",
        BinaryOp::Divide | BinaryOp::FloatDivide => "div",
        BinaryOp::Remainder | BinaryOp::FloatRemainder => "rem",
        BinaryOp::ShiftLeft => "shl",
        BinaryOp::ShiftRight => "shr",
        BinaryOp::And => "and",
        BinaryOp::Or => "or",
        BinaryOp::Xor => "xor",
        BinaryOp::Eqv => "eqv",
        BinaryOp::Compare(relation) | BinaryOp::FloatCompare(relation) => relation_name(relation),
    };
    format!("{}{name}", if op.is_floating() { "#" } else { "" })
}
