//! Works out what a generated program prints, from its tree alone.
//!
//! The model is also the judge of what is well defined. It refuses a program that leaves an
//! object, uses a dead or unset cell, depends on an address or on the order in which operands are
//! evaluated, or runs too long. It uses no code of the compiler's, not even its arithmetic.

mod commands;
mod expressions;
mod library;
mod reals;
mod value;

use super::tree::{Area, Command, Dialect, OuterCells, Program, Routine, WRCH_AREA};
use std::collections::HashMap;
use value::{Region, Value};

/// These keep a program quick under an emulator, and within a small board's memory.
const MOST_COMMANDS: u32 = 20_000;
const DEEPEST_CALL: usize = 12;

pub enum Refusal {
    /// The innermost command at fault, if any: an identity to compare, never to follow.
    Undefined(Option<*const Command>),
    TooLong,
}

pub fn output_of(program: &Program) -> Result<Vec<u8>, Refusal> {
    let mut model = Model::new(program);
    match model.call(Value::Procedure(program.procedures.len() - 1), Vec::new()) {
        Ok(_) | Err(Exit::Finish) => Ok(model.output),
        Err(Exit::Refused(refusal)) => Err(refusal),
        Err(_) => Err(Refusal::Undefined(None)),
    }
}

/// Why control leaves a construct other than at its end.
enum Exit {
    Break,
    Loop,
    Endcase,
    Return,
    Resultis(Value),
    Jump(Target),
    Finish,
    /// An operand had an effect that another operand might see.
    Effect,
    Refused(Refusal),
}

type Flow<T = ()> = Result<T, Exit>;

const UNDEFINED: Exit = Exit::Refused(Refusal::Undefined(None));

#[derive(Clone, Copy, PartialEq, Eq)]
struct Target {
    activation: usize,
    label: usize,
}

struct Model<'a> {
    program: &'a Program,
    /// A dead region has no cells.
    regions: Vec<Vec<Value>>,
    /// The newest region of each area that is in scope.
    bindings: Vec<Option<Region>>,
    constants: HashMap<usize, Region>,
    /// What GETVEC has given and FREEVEC has not taken back.
    heap: Vec<Region>,
    /// While an operand is evaluated, the first region that it made, and so may write.
    operand_start: Option<Region>,
    /// The labels of the blocks that are running.
    targets: Vec<Target>,
    /// Each is known by the region of its parameters.
    activations: Vec<Region>,
    commands_run: u32,
    output: Vec<u8>,
}

impl<'a> Model<'a> {
    fn new(program: &'a Program) -> Self {
        let mut model = Self {
            program,
            regions: Vec::new(),
            bindings: vec![None; program.area_names.len()],
            constants: HashMap::new(),
            heap: Vec::new(),
            operand_start: None,
            targets: Vec::new(),
            activations: Vec::new(),
            commands_run: 0,
            output: Vec::new(),
        };
        let mut define = |area: Area, cells| model.bindings[area] = Some(model.allocate(cells));
        define(WRCH_AREA, vec![Value::Library(Routine::Wrch)]);
        for cells in &program.outer_cells {
            match cells {
                OuterCells::Globals { area, named, .. } => {
                    // As under Cintsys, a modern program's unset global may hold a marker.
                    let is_modern = program.dialect == Dialect::Modern;
                    let unset = if is_modern { Value::Arbitrary } else { Value::Number(0) };
                    define(*area, vec![unset; named.len()]);
                }
                OuterCells::Statics { area, values } => {
                    define(*area, values.iter().copied().map(Value::Number).collect());
                }
            }
        }
        for (index, procedure) in program.procedures.iter().enumerate() {
            define(procedure.name, vec![Value::Procedure(index)]);
        }
        model
    }

    fn allocate(&mut self, cells: Vec<Value>) -> Region {
        self.regions.push(cells);
        self.regions.len() - 1
    }

    /// Runs `body` with a new region, which dies however `body` ends.
    fn with_region<T>(
        &mut self,
        cells: Vec<Value>,
        body: impl FnOnce(&mut Self, Region) -> Flow<T>,
    ) -> Flow<T> {
        let region = self.allocate(cells);
        let flow = body(self, region);
        self.regions[region] = Vec::new();
        flow
    }

    fn with_area<T>(
        &mut self,
        area: Area,
        cells: Vec<Value>,
        body: impl FnOnce(&mut Self, Region) -> Flow<T>,
    ) -> Flow<T> {
        self.with_region(cells, |model, region| {
            let outer = model.bindings[area].replace(region);
            let flow = body(model, region);
            model.bindings[area] = outer;
            flow
        })
    }

    fn cell(&mut self, address: Value) -> Flow<&mut Value> {
        let Value::Address(region, offset) = address else { return Err(UNDEFINED) };
        let cells = &mut self.regions[region];
        usize::try_from(offset).ok().and_then(|offset| cells.get_mut(offset)).ok_or(UNDEFINED)
    }

    fn store(&mut self, address: Value, value: Value) -> Flow {
        if let (Value::Address(region, _), Some(start)) = (address, self.operand_start)
            && (region < start || self.constants.values().any(|&constant| constant == region))
        {
            return Err(Exit::Effect);
        }
        self.cell(address).map(|cell| *cell = value)
    }

    fn call(&mut self, callee: Value, mut arguments: Vec<Value>) -> Flow<Value> {
        let procedure = match callee {
            Value::Library(routine) => return self.library(routine, &arguments),
            Value::Procedure(index) if self.activations.len() < DEEPEST_CALL => {
                &self.program.procedures[index]
            }
            _ => return Err(UNDEFINED),
        };
        arguments.resize(arguments.len().max(procedure.parameter_count), Value::Arbitrary);
        self.with_area(procedure.parameters, arguments, |model, region| {
            model.activations.push(region);
            let flow = model.block(&procedure.body);
            model.activations.pop();
            match flow {
                Ok(()) | Err(Exit::Return) => Ok(Value::Arbitrary),
                Err(Exit::Resultis(value)) => Ok(value),
                Err(Exit::Break | Exit::Loop | Exit::Endcase) => Err(UNDEFINED),
                Err(exit) => Err(exit),
            }
        })
    }

    fn activation(&self) -> usize {
        self.activations.last().copied().unwrap_or_default()
    }

    fn jump(&self, activation: usize, label: Value) -> Exit {
        match label {
            Value::Label(label) if self.targets.contains(&Target { activation, label }) => {
                Exit::Jump(Target { activation, label })
            }
            _ => UNDEFINED,
        }
    }
}
