//! Values of every kind, procedure values and calls.

use super::Generator;
use super::addresses::ANY_AREA;
use super::features::Feature;
use super::scope::{Home, Kind, ROWS, Shape, Signature};
use crate::oracle::tree::{
    Area, Command, Expression, Operator, address_of, assign, call, conditional, first_of, indirect,
    with_cells,
};

impl Generator {
    /// What a new variable or parameter holds; `pointers` is the feature that lets it hold one.
    pub(super) fn kind(&mut self, pointers: Feature) -> Kind {
        let made = self.choose(&[
            (8, &|_| Some(Kind::Number)),
            (self.weight(Feature::IndexVariables, 3), &|this| {
                Some(Kind::Index(this.pick(&[0, 0, 0, 1, -1]), this.rng.i64(1..4)))
            }),
            (self.weight(pointers, 5), &|this| {
                let (cells, writable) = (this.pick(&[1, 1, 2, 3, 4, 6]), this.percent(80));
                Some(Kind::Pointer(Shape { cells, of_rows: false, writable }))
            }),
            (self.weight(Feature::Rows, 2), &|this| {
                Some(Kind::Pointer(this.pick(&[Shape::ROWS, Shape::ROW])))
            }),
            (self.weight(Feature::Strings, 2), &|_| Some(Kind::Text)),
            (self.weight(Feature::ProcedureValues, 3), &|this| {
                Some(this.find(|known, _| known.home == Home::Definition)?.kind)
            }),
        ]);
        made.expect("a number is always possible")
    }

    /// A value that stays good for as long as the area `youngest` lives.
    pub(super) fn value(&mut self, kind: Kind, youngest: Area, depth: u32) -> Expression {
        match kind {
            Kind::Number => self.number(depth),
            Kind::Index(low, high) => self.index(low, high, depth),
            Kind::Text => self.string(),
            Kind::Procedure(_) => self.procedure_value(kind, depth),
            Kind::Pointer(shape) => self
                .pointer(shape, youngest, depth)
                .unwrap_or_else(|| self.table(shape.cells.max(ROWS))),
        }
    }

    fn procedure_value(&mut self, kind: Kind, depth: u32) -> Expression {
        if depth > 0 && self.sometimes(Feature::ProcedureValues, 30) {
            let (one, other) = (self.procedure_value(kind, 0), self.procedure_value(kind, 0));
            return conditional(self.condition(depth - 1), one, other);
        }
        self.find(|known, _| known.kind == kind).map_or(0.into(), |known| known.variable.into())
    }

    pub(super) fn procedure_comparison(&mut self) -> Option<Expression> {
        let known = self.find(|known, _| matches!(known.kind, Kind::Procedure(_)))?;
        Some(Operator::Equal.of(known.variable, self.procedure_value(known.kind, 0)))
    }

    /// A call that may be an operand, whose result will do for `wanted`.
    pub(super) fn pure_call(&mut self, wanted: Kind) -> Option<Expression> {
        let suits = |result| match (result, wanted) {
            (Kind::Number | Kind::Index(..), Kind::Number) => true,
            (Kind::Index(from, to), Kind::Index(low, high)) => low <= from && to <= high,
            (Kind::Pointer(shape), Kind::Pointer(wanted)) => shape.suits(wanted),
            _ => false,
        };
        let fits = |signature: &Signature| signature.pure && signature.result.is_some_and(suits);
        self.call_where(fits, 0).map(|(call, _)| call)
    }

    pub(super) fn call_where(
        &mut self,
        fits: impl Fn(&Signature) -> bool,
        depth: u32,
    ) -> Option<(Expression, Option<Kind>)> {
        let fitting: Vec<bool> = self.signatures.iter().map(fits).collect();
        let known = self.find(|known, _| matches!(known.kind, Kind::Procedure(n) if fitting[n]))?;
        let Kind::Procedure(signature) = known.kind else { return None };
        let callee = match self.sometimes(Feature::ProcedureValues, 25) {
            true => self.procedure_value(known.kind, 1),
            false => known.variable.into(),
        };
        Some((call(callee, self.arguments(signature, depth)), self.signatures[signature].result))
    }

    pub(super) fn arguments(&mut self, signature: usize, depth: u32) -> Vec<Expression> {
        let Signature { parameters, variadic, .. } = self.signatures[signature].clone();
        if variadic {
            let count = self.rng.i64(0..9);
            return [count.into()].into_iter().chain((0..count).map(|_| self.number(0))).collect();
        }
        let mut arguments: Vec<Expression> = Vec::new();
        for (position, &kind) in parameters.iter().enumerate() {
            // The same object through two parameters.
            let twin = parameters[..position].iter().position(|&earlier| earlier == kind);
            let twin = twin.filter(|_| matches!(kind, Kind::Pointer(_)) && self.percent(40));
            arguments.push(match twin.map(|twin| &arguments[twin]) {
                Some(same @ (Expression::Name(_) | Expression::AddressOf(_))) => same.clone(),
                _ => self.value(kind, ANY_AREA, depth),
            });
        }
        while self.sometimes(Feature::WrongArgumentCounts, 40) {
            arguments.push(self.number(0));
        }
        arguments
    }

    /// Calls a procedure, and goes on with its result in scope.
    pub(super) fn call_command(&mut self) -> Option<Command> {
        let must_be_pure = self.context.pure_from.is_some();
        let (call, result) = self.call_where(|signature| signature.pure || !must_be_pure, 1)?;
        let Some(kind) = result.filter(|_| self.percent(90)) else {
            return Some(Command::Call(call));
        };
        let area = self.new_area("r");
        let commands = self.nested(|this| {
            this.declare(first_of(area), kind, Home::Local);
            let mut commands = if kind == Kind::Number { Vec::new() } else { this.commands(2) };
            commands.extend(this.observe(area));
            commands
        });
        Some(with_cells(area, vec![call], commands))
    }

    pub(super) fn reassign_procedure(&mut self) -> Option<Command> {
        let known = self.find(|known, _| known.home == Home::Definition)?;
        let other = self.find(|it, _| it.kind == known.kind && it.variable != known.variable)?;
        Some(match self.may_take_address(&known) {
            true => assign(indirect(address_of(known.variable)), other.variable),
            false => assign(known.variable, other.variable),
        })
    }
}
