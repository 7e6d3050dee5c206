//! The meaning of expressions, as values, as conditions and as places.

use super::value::{self, Value};
use super::{Exit, Flow, Model, UNDEFINED};
use crate::oracle::tree::{Dialect, Expression, Operator};

/// A cell, or some of its bits.
struct Place {
    address: Value,
    bits: Option<Bits>,
}

#[derive(Clone, Copy)]
struct Bits {
    size: u32,
    shift: u32,
    signed: bool,
}

impl Model<'_> {
    /// Evaluates one of several operands whose order is not fixed, so it must have no effect.
    pub(super) fn operand(&mut self, expression: &Expression) -> Flow<Value> {
        let outer = self.operand_start.replace(self.regions.len());
        let flow = self.value(expression);
        self.operand_start = outer;
        flow.map_err(|exit| if let Exit::Refused(_) = exit { exit } else { UNDEFINED })
    }

    pub(super) fn value(&mut self, expression: &Expression) -> Flow<Value> {
        match expression {
            Expression::Number(number) => Ok(Value::Number(*number)),
            Expression::Label(label) => Ok(Value::Label(*label)),
            Expression::Library(routine) => Ok(Value::Library(*routine)),
            Expression::Table(identity, values) => Ok(self.constant(*identity, values.clone())),
            Expression::Text(identity, text) => Ok(self.constant(*identity, self.packed(text))),
            Expression::Name(_)
            | Expression::Indirect(_)
            | Expression::Subscript(..)
            | Expression::Byte(..)
            | Expression::Field { .. } => self.place(expression).and_then(|place| self.read(place)),
            Expression::AddressOf(place) => match self.place(place)? {
                Place { address, bits: None } => Ok(address),
                Place { bits: Some(_), .. } => Err(UNDEFINED),
            },
            Expression::Negate(operand) => self.monadic(operand, |number| -number),
            Expression::Abs(operand) => self.monadic(operand, i128::abs),
            Expression::Not(operand) => self.monadic(operand, |number| !number),
            Expression::Binary(operator, left, right) => self.binary(*operator, left, right),
            Expression::Conditional(parts) => {
                let holds = self.truth(&parts[0])?;
                self.value(&parts[if holds { 1 } else { 2 }])
            }
            Expression::Call(callee, arguments) => {
                let callee = self.operand(callee)?;
                let arguments = arguments.iter().map(|item| self.operand(item));
                let arguments = arguments.collect::<Flow<_>>()?;
                self.call(callee, arguments)
            }
            Expression::Valof(block) => match self.block(block) {
                Ok(()) => Ok(Value::Arbitrary),
                Err(Exit::Resultis(value)) => Ok(value),
                Err(exit) => Err(exit),
            },
            Expression::Bits(real) => self.bits_of(real),
            Expression::Fix(real) => self.fix(real),
            Expression::RealRelation(operator, reals) => self.relate(*operator, reals),
        }
    }

    pub(super) fn truth(&mut self, condition: &Expression) -> Flow<bool> {
        Ok(match condition {
            Expression::Not(operand) => !self.truth(operand)?,
            Expression::Binary(Operator::And, left, right) => {
                self.truth(left)? && self.truth(right)?
            }
            Expression::Binary(Operator::Or, left, right) => {
                self.truth(left)? || self.truth(right)?
            }
            other => self.value(other)?.is_true().ok_or(UNDEFINED)?,
        })
    }

    fn monadic(&mut self, operand: &Expression, apply: fn(i128) -> i128) -> Flow<Value> {
        let number = self.value(operand)?.number().ok_or(UNDEFINED)?;
        Ok(Value::Number(self.program.word.wrap(apply(number.into()))))
    }

    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: &Expression,
        right: &Expression,
    ) -> Flow<Value> {
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        self.apply(operator, left, right)
    }

    pub(super) fn apply(&mut self, operator: Operator, left: Value, right: Value) -> Flow<Value> {
        let shifts_backwards = matches!(operator, Operator::ShiftLeft | Operator::ShiftRight)
            && right.number().is_some_and(i64::is_negative);
        if shifts_backwards && self.program.dialect == Dialect::Modern {
            return Err(UNDEFINED);
        }
        if let (Value::Address(one, _), Value::Address(other, _)) = (left, right)
            && operator == Operator::Equal
            && one != other
        {
            // Cells of different objects are different cells.
            return self.cell(left).map(drop).and(self.cell(right)).map(|_| Value::Number(0));
        }
        value::apply(self.program.word, operator, left, right).ok_or(UNDEFINED)
    }

    fn constant(&mut self, identity: usize, cells: Vec<i64>) -> Value {
        if !self.constants.contains_key(&identity) {
            let region = self.allocate(cells.into_iter().map(Value::Number).collect());
            self.constants.insert(identity, region);
        }
        Value::Address(self.constants[&identity], 0)
    }

    fn packed(&self, text: &str) -> Vec<i64> {
        let word = self.program.word;
        let bytes: Vec<u8> = [text.len() as u8].into_iter().chain(text.bytes()).collect();
        let pack = |bytes: &[u8]| {
            let placed =
                (0..).zip(bytes).map(|(at, &code)| i128::from(code) << self.byte_shift(at));
            word.wrap(placed.sum())
        };
        bytes.chunks(word.bytes() as usize).map(pack).collect()
    }

    fn byte_shift(&self, position: i64) -> u32 {
        let word = self.program.word;
        let from_low_end = if word.big_endian { word.bytes() - 1 - position } else { position };
        from_low_end as u32 * word.byte_bits()
    }

    fn byte(&mut self, vector: Value, index: i64) -> Flow<Place> {
        let word = self.program.word;
        let cell = Value::Number(index.div_euclid(word.bytes()));
        let shift = self.byte_shift(index.rem_euclid(word.bytes()));
        let bits = Some(Bits { size: word.byte_bits(), shift, signed: false });
        Ok(Place { address: self.apply(Operator::Add, vector, cell)?, bits })
    }

    pub(super) fn read_byte(&mut self, vector: Value, index: i64) -> Flow<i64> {
        let place = self.byte(vector, index)?;
        self.read(place)?.number().ok_or(UNDEFINED)
    }

    fn place(&mut self, expression: &Expression) -> Flow<Place> {
        let address = match expression {
            Expression::Name(variable) => {
                let region = self.bindings[variable.area].ok_or(UNDEFINED)?;
                Value::Address(region, variable.index as i64)
            }
            Expression::Indirect(address) => self.operand(address)?,
            Expression::Subscript(vector, index) => self.binary(Operator::Add, vector, index)?,
            Expression::Byte(vector, index) => {
                let (vector, index) = (self.operand(vector)?, self.operand(index)?);
                return self.byte(vector, index.number().ok_or(UNDEFINED)?);
            }
            &Expression::Field { size, shift, offset, ref vector } => {
                let address = self.binary(Operator::Add, vector, &offset.into())?;
                let signed = self.program.dialect == Dialect::Tx2;
                return Ok(Place { address, bits: Some(Bits { size, shift, signed }) });
            }
            _ => return Err(UNDEFINED),
        };
        Ok(Place { address, bits: None })
    }

    fn read(&mut self, place: Place) -> Flow<Value> {
        let cell = *self.cell(place.address)?;
        let Some(Bits { size, shift, signed }) = place.bits else { return Ok(cell) };
        let field = (i128::from(cell.number().ok_or(UNDEFINED)?) >> shift).rem_euclid(1 << size);
        let is_negative = signed && field >= 1 << (size - 1);
        Ok(Value::Number(self.program.word.wrap(field - (i128::from(is_negative) << size))))
    }

    pub(super) fn write(&mut self, target: &Expression, value: Value) -> Flow {
        let place = self.place(target)?;
        let Some(Bits { size, shift, .. }) = place.bits else {
            return self.store(place.address, value);
        };
        let (old, new) = self.cell(place.address)?.number().zip(value.number()).ok_or(UNDEFINED)?;
        let mask = ((1_i128 << size) - 1) << shift;
        let merged = (i128::from(old) & !mask) | ((i128::from(new) << shift) & mask);
        self.store(place.address, Value::Number(self.program.word.wrap(merged)))
    }
}
