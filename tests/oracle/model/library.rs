//! The few library routines that generated programs call.

use super::value::Value;
use super::{Exit, Flow, Model, UNDEFINED};
use crate::oracle::tree::{Routine, WRCH_AREA, first_of};

/// What any board has room for.
const LARGEST_UPPER_BOUND: i64 = 64;
const MOST_HEAP_VECTORS: usize = 8;

impl Model<'_> {
    pub(super) fn library(&mut self, routine: Routine, arguments: &[Value]) -> Flow<Value> {
        use Value::{Address, Level, Number};
        if self.operand_start.is_some() {
            return Err(Exit::Effect);
        }
        match (routine, arguments) {
            (Routine::Level, []) => return Ok(Level(self.activation())),
            (Routine::Longjump, &[Level(activation), label]) => {
                return Err(self.jump(activation, label));
            }
            (Routine::Aptovec, &[procedure, Number(bound @ 0..=LARGEST_UPPER_BOUND)]) => {
                let cells = vec![Value::Arbitrary; bound as usize + 1];
                return self.with_region(cells, |model, vector| {
                    model.call(procedure, vec![Address(vector, 0), Number(bound)])
                });
            }
            (Routine::Getvec, &[Number(bound @ 0..=LARGEST_UPPER_BOUND)])
                if self.heap.len() < MOST_HEAP_VECTORS =>
            {
                let vector = self.allocate(vec![Value::Arbitrary; bound as usize + 1]);
                self.heap.push(vector);
                return Ok(Address(vector, 0));
            }
            (Routine::Freevec, &[Address(vector, 0)]) if self.heap.contains(&vector) => {
                self.heap.retain(|&other| other != vector);
                self.regions[vector] = Vec::new();
            }
            (Routine::Inside | Routine::Outside, &[procedure, ref arguments @ ..]) => {
                // A jump from one coroutine to another is not a jump within one.
                let hidden = std::mem::take(&mut self.targets);
                let flow = self.call(procedure, arguments.to_vec());
                self.targets = hidden;
                flow?;
            }
            (Routine::Wrch, &[Number(code @ (10 | 32..=126))]) => self.output.push(code as u8),
            (Routine::Writef, &[format, ref values @ ..]) => self.writef(format, values)?,
            _ => return Err(UNDEFINED),
        }
        Ok(Value::Arbitrary)
    }

    fn writef(&mut self, format: Value, values: &[Value]) -> Flow {
        let text = self.string(format)?;
        let (mut letters, mut values) = (text.chars(), values.iter().copied());
        while let Some(letter) = letters.next() {
            if letter == '%' {
                let value = values.next().ok_or(UNDEFINED)?;
                let item = self.item(&mut letters, value)?;
                self.writes(&item)?;
                // A replaced WRCH that changed a string would reveal when it is read.
                if value.number().is_none() && self.string(value)? != item {
                    return Err(UNDEFINED);
                }
            } else {
                self.writes(&letter.to_string())?;
            }
        }
        if self.string(format)? == text { Ok(()) } else { Err(UNDEFINED) }
    }

    fn item(&mut self, letters: &mut std::str::Chars, value: Value) -> Flow<String> {
        let code = letters.next().ok_or(UNDEFINED)?;
        if code == 's' {
            return self.string(value);
        }
        let number = value.number().ok_or(UNDEFINED)?;
        let mut width = || letters.next().and_then(|digit| digit.to_digit(10)).ok_or(UNDEFINED);
        let low_digits = |base: i128, width: u32| i128::from(number).rem_euclid(base.pow(width));
        Ok(match code {
            'n' => number.to_string(),
            'c' => char::from(u8::try_from(number).map_err(|_| UNDEFINED)?).to_string(),
            'i' => format!("{number:0$}", width()? as usize),
            'x' => {
                width().map(|width| format!("{:01$X}", low_digits(16, width), width as usize))?
            }
            'o' => width().map(|width| format!("{:01$o}", low_digits(8, width), width as usize))?,
            _ => return Err(UNDEFINED),
        })
    }

    fn string(&mut self, address: Value) -> Flow<String> {
        let length = self.read_byte(address, 0)?;
        (1..=length).map(|index| Ok(char::from(self.read_byte(address, index)? as u8))).collect()
    }

    /// Through whatever WRCH holds at each character.
    fn writes(&mut self, text: &str) -> Flow {
        text.chars().try_for_each(|letter| {
            let wrch = self.value(&first_of(WRCH_AREA).into())?;
            self.call(wrch, vec![Value::Number(letter as i64)]).map(drop)
        })
    }
}
