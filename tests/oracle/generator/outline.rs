//! The outer level of a program: its globals, statics and procedures.

use super::features::Feature;
use super::scope::{Home, Kind, Known, Shape, Signature};
use super::{Generator, Service};
use crate::oracle::tree::Operator::{Add, Greater, Multiply, Neqv, ShiftRight};
use crate::oracle::tree::{
    Area, Block, Command, Declaration, Expression, OuterCells, Procedure, Program, Variable,
    address_of, assign, call, count_up, first_of, plus, subscript, when,
};

const FIRST_SERVICE_GLOBAL: usize = 180;
const FIRST_VARIABLE_GLOBAL: usize = 200;
const FIRST_PROCEDURE_GLOBAL: usize = 240;

impl Generator {
    pub(super) fn finish(mut self) -> Program {
        let services = Service::ListHead as usize + 1;
        let cells = match self.is_tx2() || !self.has(Feature::Sections) && self.rng.bool() {
            true => OuterCells::Statics { area: self.services, values: vec![0; services] },
            false => {
                let named = vec![true; services];
                OuterCells::Globals { area: self.services, first: FIRST_SERVICE_GLOBAL, named }
            }
        };
        self.program.outer_cells.push(cells);
        self.define_mix();
        // START's vectors come before the outer cells, which may therefore point to them.
        let lasting = [self.new_area("v"), self.new_area("v")];
        let globals = self.outer_area("g", !self.is_tx2());
        if self.has(Feature::Sections) {
            self.define_earlier_section();
        }
        let outer = [globals, self.outer_area("s", false)];
        for number in 0..self.rng.u32(1..5) {
            self.define_procedure();
            if number == 0 && self.has(Feature::Aptovec) {
                self.define_vector_user();
            }
            if number == 0 && self.has(Feature::ProcedureValues) {
                self.outer_procedure_variable();
            }
        }
        self.define_start(lasting, outer);
        self.program
    }

    fn define_earlier_section(&mut self) {
        self.define_procedure();
        for (procedure, number) in self.program.procedures.iter_mut().zip(FIRST_PROCEDURE_GLOBAL..)
        {
            (procedure.global, procedure.in_earlier_section) = (Some(number), true);
        }
    }

    fn outer_area(&mut self, prefix: &str, is_global: bool) -> Area {
        let (area, count) = (self.new_area(prefix), self.rng.usize(3..10));
        let (mut named, mut values) = (Vec::new(), Vec::new());
        // Keeping numbers together gives `@` something to overlay.
        let first_mixed = self.rng.usize(..count);
        for index in 0..count {
            let variable = Variable { area, index };
            let is_gap = is_global && (1..count - 1).contains(&index);
            let is_gap = is_gap && self.sometimes(Feature::GlobalGaps, 25);
            let kind = match index {
                _ if is_gap || index < first_mixed => Kind::Number,
                _ if index == count - 1 && self.has(Feature::Rows) => Kind::Pointer(Shape::ROWS),
                _ => self.kind(Feature::OuterPointers),
            };
            let home = if is_global { Home::Global } else { Home::Static };
            self.declare(variable, kind, if is_gap { Home::Gap } else { home });
            named.push(!is_gap);
            values.push(if kind == Kind::Number { self.constant() } else { 1 });
        }
        self.program.outer_cells.push(match is_global {
            true => OuterCells::Globals { area, first: FIRST_VARIABLE_GLOBAL, named },
            false => OuterCells::Statics { area, values },
        });
        area
    }

    fn outer_procedure_variable(&mut self) {
        let area = self.new_area("s");
        self.declare(first_of(area), Kind::Procedure(0), Home::Static);
        self.program.outer_cells.push(OuterCells::Statics { area, values: vec![0] });
    }

    pub(super) fn define(
        &mut self,
        name: Area,
        parameters: (Area, usize),
        is_function: bool,
        body: Block,
    ) {
        let (parameters, parameter_count) = parameters;
        let is_global = !self.is_tx2() && self.rng.bool();
        let global = is_global.then_some(FIRST_PROCEDURE_GLOBAL + self.program.procedures.len());
        let procedure = Procedure {
            name,
            global,
            in_earlier_section: false,
            parameters,
            parameter_count,
            is_function,
            body,
        };
        self.program.procedures.push(procedure);
    }

    fn define_mix(&mut self) {
        let (sum, parameter) = (self.service(Service::Checksum), self.new_area("a"));
        // Multiplying never carries a difference downwards, so the shift does.
        let stirred = Neqv.of(Multiply.of(sum, 31), ShiftRight.of(sum, 7));
        let body = vec![assign(sum, Add.of(stirred, first_of(parameter)))];
        self.define(self.mix, (parameter, 1), false, body.into());
    }

    fn signature(&mut self) -> usize {
        let shares = self.has(Feature::ProcedureValues) || self.has(Feature::ReassignedProcedures);
        if shares && !self.signatures.is_empty() && self.percent(60) {
            return self.rng.usize(..self.signatures.len());
        }
        let variadic = self.sometimes(Feature::Variadics, 50);
        let count = match self.sometimes(Feature::ManyParameters, 60) {
            true => self.rng.usize(5..13),
            false => self.rng.usize(..5),
        };
        let mut parameters = Vec::new();
        if variadic {
            parameters.push(Kind::Index(0, 8));
        } else if self.sometimes(Feature::Recursion, 60) {
            parameters.push(Kind::Index(0, 2));
        }
        for _ in 0..if variadic { 0 } else { count } {
            let repeated = parameters.last().copied().filter(|_| self.percent(30));
            parameters.push(repeated.unwrap_or_else(|| self.kind(Feature::PointerParameters)));
        }
        let result = match self.kind(Feature::PointerResults) {
            Kind::Text | Kind::Procedure(_) => None,
            kind => self.percent(75).then_some(kind),
        };
        let pure =
            result.is_some() && self.percent(if result == Some(Kind::Number) { 25 } else { 70 });
        self.signatures.push(Signature { parameters, result, pure, variadic });
        self.signatures.len() - 1
    }

    fn define_procedure(&mut self) {
        let number = self.signature();
        let signature = self.signatures[number].clone();
        let (name, area) = (self.new_area("f"), self.new_area("a"));
        // Parameters that no call supplies serve as locals.
        let spare = if self.has(Feature::WrongArgumentCounts) { self.rng.usize(..3) } else { 0 };
        let count = signature.parameters.len() + spare;
        self.budget = self.rng.u32(3..10);
        let body = self.nested(|this| {
            this.context.pure_from = signature.pure.then_some(area);
            this.context.result = signature.result.map(|kind| (kind, area - 1));
            this.context.may_return = signature.result.is_none();
            for (index, &kind) in signature.parameters.iter().enumerate() {
                this.declare(Variable { area, index }, kind, Home::Parameter);
            }
            this.locals_around(|this| this.procedure_body(name, number, area, spare))
        });
        self.define(name, (area, count), signature.result.is_some(), body);
        self.context.names.push(Known::fixed(
            first_of(name),
            Kind::Procedure(number),
            Home::Definition,
        ));
    }

    fn procedure_body(
        &mut self,
        name: Area,
        number: usize,
        area: Area,
        spare: usize,
    ) -> Vec<Command> {
        let Signature { parameters, result, variadic, .. } = self.signatures[number].clone();
        let mut commands = Vec::new();
        if variadic {
            let counter = self.new_area("i");
            let look = self.record(subscript(address_of(first_of(area)), first_of(counter)));
            commands.extend(look.map(|look| count_up(counter, 1, first_of(area), vec![look])));
        }
        for index in parameters.len()..parameters.len() + spare {
            commands.push(assign(Variable { area, index }, self.number(0)));
            self.declare(Variable { area, index }, Kind::Number, Home::Parameter);
        }
        let recurses =
            self.has(Feature::Recursion) && parameters.first() == Some(&Kind::Index(0, 2));
        let middle = |this: &mut Self| {
            let mut commands = this.commands(4);
            if recurses {
                let mut arguments = this.arguments(number, 0);
                arguments[0] = plus(first_of(area), -1);
                let again = Command::Call(call(first_of(name), arguments));
                commands.push(when(Greater.of(first_of(area), 0), again));
                commands.extend(this.commands(1));
            }
            commands
        };
        if self.sometimes(Feature::Vectors, 30) {
            let (vector, cells) = (self.new_area("v"), self.vector_cells());
            let inner = self.using_vector(first_of(vector), Shape::numbers(cells), middle);
            let declarations = vec![Declaration::Vector { area: vector, cells }];
            commands.push(Command::Block(Block { declarations, commands: inner }));
        } else {
            commands.extend(middle(self));
        }
        commands.extend(self.observe(area));
        commands.extend(result.map(|kind| Command::Resultis(self.result(kind, area))));
        commands
    }

    /// A pointer that a function gives is one of its arguments, or outlasts them.
    fn result(&mut self, kind: Kind, parameters: Area) -> Expression {
        let given = self.find(|known, _| known.kind == kind && known.variable.area == parameters);
        match given {
            Some(known) if kind != Kind::Number && self.percent(70) => known.variable.into(),
            _ => self.value(kind, parameters - 1, 2),
        }
    }

    fn define_vector_user(&mut self) {
        let (name, area) = (self.new_area("f"), self.new_area("a"));
        self.budget = 3;
        let mut commands =
            self.using_vector(first_of(area), Shape::numbers(4), |this| this.commands(3));
        commands.push(Command::Resultis(Add.of(Variable { area, index: 1 }, self.number(1))));
        self.define(name, (area, 2), true, commands.into());
        self.vector_user = Some(name);
    }
}
