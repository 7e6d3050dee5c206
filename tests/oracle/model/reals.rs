//! The meaning of floating-point expressions.

use super::value::{self, Value};
use super::{Flow, Model, UNDEFINED};
use crate::oracle::tree::{Dialect, Operator, Real};

impl Model<'_> {
    /// Which NaN an operation gives is up to the machine.
    pub(super) fn bits_of(&mut self, real: &Real) -> Flow<Value> {
        Ok(match self.real(real)? {
            number if number.is_nan() => Value::Arbitrary,
            number if self.is_single() => Value::Number(((number as f32).to_bits() as i32).into()),
            number => Value::Number(number.to_bits() as i64),
        })
    }

    pub(super) fn fix(&mut self, real: &Real) -> Flow<Value> {
        let number = self.real(real)?;
        let whole =
            if self.program.dialect == Dialect::Modern { number.round() } else { number.trunc() };
        let least = self.program.word.min() as f64;
        (least..-least).contains(&whole).then_some(Value::Number(whole as i64)).ok_or(UNDEFINED)
    }

    pub(super) fn relate(&mut self, operator: Operator, [left, right]: &[Real; 2]) -> Flow<Value> {
        let holds = value::relation(operator, self.real(left)?, self.real(right)?);
        holds.map(|holds| Value::Number(-i64::from(holds))).ok_or(UNDEFINED)
    }

    fn is_single(&self) -> bool {
        self.program.word.bits == u32::BITS
    }

    fn real(&mut self, real: &Real) -> Flow<f64> {
        let exact_enough = match real {
            Real::Float(number) => self.operand(number)?.number().ok_or(UNDEFINED)? as f64,
            Real::Spelt(variable) => {
                match self.value(&(*variable).into())?.number().ok_or(UNDEFINED)? {
                    bits if self.is_single() => f32::from_bits(bits as u32).into(),
                    bits => f64::from_bits(bits as u64),
                }
            }
            Real::Negate(operand) => -self.real(operand)?,
            Real::Abs(operand) => self.real(operand)?.abs(),
            Real::Binary(operator, operands) => {
                let (left, right) = (self.real(&operands[0])?, self.real(&operands[1])?);
                match operator {
                    Operator::Add => left + right,
                    Operator::Subtract => left - right,
                    Operator::Multiply => left * right,
                    Operator::Divide => left / right,
                    Operator::Remainder => left % right,
                    _ => return Err(UNDEFINED),
                }
            }
        };
        Ok(if self.is_single() { (exact_enough as f32).into() } else { exact_enough })
    }
}
