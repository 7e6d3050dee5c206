//! Stands in for the part of the C runtime that a program needs if it uses only the standard
//! streams and has no arguments.

use super::{Flow, Interpreter, Stop, fault};
use crate::ir::{External, Primitive};

const STANDARD_OUTPUT: i64 = 1;

impl Interpreter<'_> {
    pub(super) fn external(&mut self, external: &External, arguments: &[i64]) -> Flow<i64> {
        if let (External::Primitive(Primitive::MulDiv), &[a, b, c]) = (external, arguments) {
            let quotient = (i128::from(a) * i128::from(b)).checked_div(c.into());
            return quotient.map_or_else(|| fault("division by zero"), |whole| Ok(whole as i64));
        }
        match (external.name(), arguments) {
            ("%parameters", _) => Ok(self.activations.last().map_or(0, |it| it.parameters as i64)),
            ("bcpl_exit", &[status]) => Err(Stop::Exit(status as i32)),
            ("bcpl_store_open", _) => Ok(self.store.first_free),
            ("bcpl_store_cells", _) => Ok(self.store.free_cells()),
            ("bcpl_store_stack_cells", _) => Ok(self.store.free_cells() / 4),
            ("bcpl_is_terminal" | "bcpl_begin_stream_change" | "bcpl_end_stream_change", _) => {
                Ok(0)
            }
            ("bcpl_argument", _) => Ok(-1),
            ("bcpl_get_byte", &[buffer, index]) => self.store.byte(buffer, index).map(i64::from),
            ("bcpl_put_byte", &[buffer, index, byte]) => {
                self.store.set_byte(buffer, index, byte as u8).map(|()| 0)
            }
            ("bcpl_console_get", _) => Ok(self.input.split_off_first().map_or(-1, |&it| it.into())),
            ("bcpl_console_put", &[byte]) => {
                self.output.push(byte as u8);
                Ok(0)
            }
            ("bcpl_read", &[0, buffer, offset, length]) => {
                let (taken, rest) = self.input.split_at(self.input.len().min(length as usize));
                for (index, &byte) in (offset..).zip(taken) {
                    self.store.set_byte(buffer, index, byte)?;
                }
                self.input = rest;
                Ok(taken.len() as i64)
            }
            ("bcpl_write", &[STANDARD_OUTPUT, buffer, offset, length]) => {
                for index in offset..offset + length {
                    self.output.push(self.store.byte(buffer, index)?);
                }
                Ok(length)
            }
            (name, _) => fault(format!("the interpreter does not provide {name}{arguments:?}")),
        }
    }
}
