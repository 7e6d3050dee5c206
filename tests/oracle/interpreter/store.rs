//! The interpreter's memory: the globals, the statics and the data, then the stack and the heap.

use super::{Flow, fault};
use crate::base::cell::CellFormat;
use crate::ir::{DataContents, DataId, Object, Operand, StaticId, Table, Variable};
use crate::middle::merge::Program;
use rustc_hash::FxHashMap;

/// Addresses below this fault.
const FIRST_ADDRESS: i64 = 16;
/// The size of the store, where cells can address that much.
const MOST_CELLS: i64 = 1 << 18;

pub struct Store {
    format: CellFormat,
    cells: Vec<i64>,
    global_zero: i64,
    statics: Table<StaticId, i64>,
    data: Table<DataId, i64>,
    /// Where the stack and the heap begin.
    pub first_free: i64,
    /// Procedures, externals and labels, numbered from 1 as they are met.
    handles: FxHashMap<Operand, i64>,
    meanings: Vec<Operand>,
}

impl Store {
    pub fn load(program: &Program) -> Self {
        let (module, format) = (&program.module, program.cell);
        let mut next = FIRST_ADDRESS;
        let mut take = |cells: usize| {
            next += cells as i64;
            next - cells as i64
        };
        let numbers = || module.globals.keys().copied().chain([0]);
        let (lowest, highest) = (numbers().min().unwrap_or(0), numbers().max().unwrap_or(0));
        let global_zero = take((highest - lowest + 1) as usize) - i64::from(lowest);
        let mut statics = module.statics.map(|_| take(1));
        program.static_runs.iter().flatten().for_each(|&id| statics[id] = take(1));
        let contents = module.data.map(|data| initial_cells(&data.contents, format));
        let data = contents.map(|cells| take(cells.len()));

        let cells = vec![0; MOST_CELLS.min(format.max()).max(next) as usize];
        let (handles, meanings) = Default::default();
        let mut store =
            Self { format, cells, global_zero, statics, data, first_free: next, handles, meanings };
        let globals = module.globals.keys().map(|&number| Variable::Global(number));
        for variable in globals.chain(module.statics.ids().map(Variable::Static)) {
            let unset = Operand::Number(module.unset_value(variable));
            store.initialise(
                Object::Variable(variable),
                &[module.initial_value(variable).unwrap_or(unset)],
            );
        }
        contents.iter().for_each(|(id, cells)| store.initialise(Object::Data(id), cells));
        store
    }

    fn initialise(&mut self, object: Object, values: &[Operand]) {
        for (address, &value) in (self.address(object) as usize..).zip(values) {
            self.cells[address] = self.constant(value);
        }
    }

    pub fn free_cells(&self) -> i64 {
        self.cells.len() as i64 - self.first_free
    }

    pub fn address(&self, object: Object) -> i64 {
        match object {
            Object::Variable(Variable::Global(number)) => self.global_zero + i64::from(number),
            Object::Variable(Variable::Static(id)) => self.statics[id],
            Object::Data(id) => self.data[id],
            _ => panic!("{object:?} has no fixed address"),
        }
    }

    /// The value of an operand that belongs to no activation.
    pub fn constant(&mut self, operand: Operand) -> i64 {
        match operand {
            Operand::Number(number) => number,
            Operand::Address(object) => self.address(object),
            _ => *self.handles.entry(operand).or_insert_with(|| {
                self.meanings.push(operand);
                self.meanings.len() as i64
            }),
        }
    }

    pub fn meaning_of_handle(&self, handle: i64) -> Option<Operand> {
        self.meanings.get(usize::try_from(handle).ok()?.checked_sub(1)?).copied()
    }

    pub fn cell(&mut self, address: i64) -> Flow<&mut i64> {
        match self.cells.get_mut(address as usize) {
            Some(cell) if address >= FIRST_ADDRESS => Ok(cell),
            _ => fault(format!("wild address {address}")),
        }
    }

    /// The cell that holds a character, the character's mask there, and its shift.
    fn locate(&mut self, base: i64, index: i64) -> Flow<(&mut i64, i64, u32)> {
        let offset = index.div_euclid(self.format.characters_per_cell().into());
        let shift = self.format.character_shift(index);
        let mask = (1 << self.format.bits_per_character()) - 1;
        Ok((self.cell(base.wrapping_add(offset))?, mask, shift))
    }

    pub fn character(&mut self, base: i64, index: i64) -> Flow<i64> {
        self.locate(base, index).map(|(cell, mask, shift)| (*cell >> shift) & mask)
    }

    pub fn set_character(&mut self, base: i64, index: i64, code: i64) -> Flow<()> {
        let format = self.format;
        let (cell, mask, shift) = self.locate(base, index)?;
        *cell = format.wrap((*cell & !(mask << shift)) | ((code & mask) << shift));
        Ok(())
    }

    /// A machine byte, which is not a character if characters have nine bits.
    pub fn byte(&mut self, base: i64, index: i64) -> Flow<u8> {
        if self.format.characters_are_bytes() {
            return self.character(base, index).map(|code| code as u8);
        }
        Ok(self.cell(base + index / 8)?.to_le_bytes()[index as usize % 8])
    }

    pub fn set_byte(&mut self, base: i64, index: i64, byte: u8) -> Flow<()> {
        if self.format.characters_are_bytes() {
            return self.set_character(base, index, byte.into());
        }
        let cell = self.cell(base + index / 8)?;
        let mut bytes = cell.to_le_bytes();
        bytes[index as usize % 8] = byte;
        *cell = i64::from_le_bytes(bytes);
        Ok(())
    }
}

fn initial_cells(contents: &DataContents, format: CellFormat) -> Vec<Operand> {
    match contents {
        DataContents::String(_) => format
            .pack_characters(&contents.stored_characters())
            .into_iter()
            .map(Operand::Number)
            .collect(),
        DataContents::Table(values) => values.clone(),
        DataContents::Zeros { cells } => vec![Operand::ZERO; *cells as usize],
    }
}
