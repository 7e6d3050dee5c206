//! Values that remember what they are, and the operators on them.
//!
//! An address is a region and an offset, never a number, so any result that would depend on where
//! the compiler puts things is refused.

use crate::oracle::tree::{Operator, Routine, Word};

/// One lifetime of an area, vector, table or string.
pub type Region = usize;

/// Further from its region than this, an address might wrap on a small machine.
const FARTHEST_OFFSET: i128 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    /// May be copied, and nothing else.
    Arbitrary,
    Number(i64),
    Address(Region, i64),
    /// What must be added to the start of `from` to reach `offset` in `to`.
    Distance {
        from: Region,
        to: Region,
        offset: i64,
    },
    Procedure(usize),
    Library(Routine),
    Label(usize),
    Level(usize),
}

impl Value {
    pub fn number(self) -> Option<i64> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    pub fn is_true(self) -> Option<bool> {
        match self {
            Self::Number(number) => Some(number != 0),
            Self::Address(_, offset) => (offset >= 0).then_some(true),
            Self::Procedure(_) | Self::Library(_) | Self::Label(_) => Some(true),
            Self::Arbitrary | Self::Distance { .. } | Self::Level(_) => None,
        }
    }
}

/// `None` if the language does not fix the result.
pub fn apply(word: Word, operator: Operator, left: Value, right: Value) -> Option<Value> {
    use Operator::{Add, Equal, NotEqual, Subtract};
    use Value::{Address, Distance, Number};
    let near = |region, offset: i128| {
        (offset.abs() <= FARTHEST_OFFSET).then_some(Address(region, offset as i64))
    };
    match (operator, left, right) {
        (_, Number(left), Number(right)) => arithmetic(word, operator, left, right).map(Number),
        (Add, Address(region, offset), Number(more))
        | (Add, Number(more), Address(region, offset)) => {
            near(region, i128::from(offset) + i128::from(more))
        }
        (Subtract, Address(region, offset), Number(less)) => {
            near(region, i128::from(offset) - i128::from(less))
        }
        (Add, Address(region, start), Distance { from, to, offset })
        | (Add, Distance { from, to, offset }, Address(region, start))
            if region == from =>
        {
            near(to, i128::from(start + offset))
        }
        (Subtract, Address(to, end), Address(from, start)) if to != from => {
            Some(Distance { from, to, offset: end - start })
        }
        (_, Address(one, left), Address(other, right)) if one == other => {
            let is_relative = operator == Subtract || relation(operator, 0, 0).is_some();
            is_relative.then(|| arithmetic(word, operator, left, right))?.map(Number)
        }
        (Equal | NotEqual, Value::Procedure(left), Value::Procedure(right)) => {
            arithmetic(word, operator, left as i64, right as i64).map(Number)
        }
        _ => None,
    }
}

/// Computes exactly, in a wider type, and then wraps.
fn arithmetic(word: Word, operator: Operator, left: i64, right: i64) -> Option<i64> {
    let (left, right) = (i128::from(left), i128::from(right));
    let shifts_out = !(0..i128::from(word.bits)).contains(&right);
    Some(word.wrap(match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => left.checked_div(right)?,
        Operator::Remainder => left.checked_rem(right)?,
        Operator::ShiftLeft | Operator::ShiftRight if shifts_out => 0,
        Operator::ShiftLeft => left * (1 << right),
        Operator::ShiftRight => left.rem_euclid(1 << word.bits) / (1 << right),
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Eqv => !(left ^ right),
        Operator::Neqv => left ^ right,
        _ => -i128::from(relation(operator, left, right)?),
    }))
}

pub fn relation<T: PartialOrd>(operator: Operator, left: T, right: T) -> Option<bool> {
    match operator {
        Operator::Equal => Some(left == right),
        Operator::NotEqual => Some(left != right),
        Operator::Less => Some(left < right),
        Operator::LessOrEqual => Some(left <= right),
        Operator::Greater => Some(left > right),
        Operator::GreaterOrEqual => Some(left >= right),
        _ => None,
    }
}
