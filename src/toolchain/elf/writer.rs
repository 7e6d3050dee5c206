//! Writes an ELF object of tables, whose entries are numbers and addresses.

use object::write::{Object, Relocation, SectionId, Symbol, SymbolSection};
use object::{
    Architecture, BinaryFormat, Endianness, FileFlags, RelocationEncoding, RelocationFlags,
    RelocationKind, SectionKind, SymbolFlags, SymbolKind, SymbolScope, elf,
};

use crate::target::{Board, Family};

/// The AVR's instructions `jmp` and `call`, without their addresses.
const AVR_JUMP: u32 = 0x940C;
const AVR_CALL: u32 = 0x940E;

/// One entry of a table. Each is a word of the processor's, but for an AVR's instructions.
#[derive(Clone)]
pub enum Entry {
    Number(u32),
    Data(String),
    /// The address of data, or 0 if nothing defines it.
    OptionalData(String),
    Function(String),
    AvrJump(String),
    AvrCall(String),
}

impl Entry {
    pub fn data(name: &str) -> Self {
        Self::Data(name.to_owned())
    }

    pub fn function(name: &str) -> Self {
        Self::Function(name.to_owned())
    }
}

pub struct Writer {
    object: Object<'static>,
    family: Family,
    word_bytes: usize,
}

impl Writer {
    pub fn new(board: &Board) -> Self {
        let architecture = match board.family {
            Family::CortexM => Architecture::Arm,
            Family::RiscV => Architecture::Riscv32,
            Family::Msp430 => Architecture::Msp430,
            Family::Avr => Architecture::Avr,
        };
        let mut object = Object::new(BinaryFormat::Elf, architecture, Endianness::Little);
        let flags = |os_abi, e_flags| FileFlags::Elf { os_abi, abi_version: 0, e_flags };
        match board.family {
            Family::Msp430 => object.flags = flags(elf::ELFOSABI_STANDALONE, Default::default()),
            Family::Avr => object.flags = flags(elf::ELFOSABI_NONE, elf::EF_AVR_ARCH_AVR5),
            Family::CortexM | Family::RiscV => {}
        }
        Self { object, family: board.family, word_bytes: (board.word_bits / u8::BITS) as usize }
    }

    pub fn finish(self) -> Vec<u8> {
        self.object.write().expect("ELF can hold these sections")
    }

    /// Defines `bcpl_board_NAME` as words that C reads as ordinary constants. Each table has a
    /// section to itself, so that a program carries only those that it uses.
    pub fn constants(&mut self, name: &str, numbers: &[u32]) {
        let entries: Vec<_> = numbers.iter().copied().map(Entry::Number).collect();
        let section = self.section(&format!(".rodata.bcpl_board_{name}"));
        self.append(section, Some(name), &entries);
    }

    /// Defines `bcpl_board_NAME` as a table that C declares with `IN_FLASH`.
    pub fn table_in_flash(&mut self, name: &str, entries: &[Entry]) {
        let kind = if self.family == Family::Avr { "progmem" } else { "rodata" };
        let section = self.section(&format!(".{kind}.bcpl_board_{name}"));
        self.append(section, Some(name), entries);
    }

    pub fn section(&mut self, name: &str) -> SectionId {
        self.object.add_section(vec![], name.into(), SectionKind::ReadOnlyData)
    }

    /// Adds entries to a section. With a `name`, it defines `bcpl_board_NAME` as them.
    pub fn append(&mut self, section: SectionId, name: Option<&str>, entries: &[Entry]) {
        let start = self.object.append_section_data(section, &[], self.word_bytes as u64);
        let mut size = 0;
        for entry in entries {
            let (number, bytes) = match entry {
                Entry::Number(number) => (*number, self.word_bytes),
                Entry::Data(_) | Entry::OptionalData(_) | Entry::Function(_) => {
                    (0, self.word_bytes)
                }
                Entry::AvrJump(_) => (AVR_JUMP, size_of::<u32>()),
                Entry::AvrCall(_) => (AVR_CALL, size_of::<u32>()),
            };
            self.object.append_section_data(section, &number.to_le_bytes()[..bytes], 1);
            self.relocate(section, start + size, entry);
            size += bytes as u64;
        }
        if let Some(name) = name {
            let symbol = symbol(&format!("bcpl_board_{name}"), SymbolSection::Section(section));
            self.object.add_symbol(Symbol { value: start, size, ..symbol });
        }
    }

    /// Has the linker fill in the entry at this offset, if it names a symbol.
    fn relocate(&mut self, section: SectionId, offset: u64, entry: &Entry) {
        let absolute = RelocationFlags::Generic {
            kind: RelocationKind::Absolute,
            encoding: RelocationEncoding::Generic,
            size: (self.word_bytes * 8) as u8,
        };
        let (name, flags) = match entry {
            Entry::Number(_) => return,
            // An AVR's code is addressed in words.
            Entry::Function(name) if self.family == Family::Avr => {
                (name, RelocationFlags::Elf { r_type: elf::R_AVR_16_PM })
            }
            Entry::Data(name) | Entry::OptionalData(name) | Entry::Function(name) => {
                (name, absolute)
            }
            Entry::AvrJump(name) | Entry::AvrCall(name) => {
                (name, RelocationFlags::Elf { r_type: elf::R_AVR_CALL })
            }
        };
        let symbol = self.object.symbol_id(name.as_bytes()).unwrap_or_else(|| {
            let weak = matches!(entry, Entry::OptionalData(_));
            self.object.add_symbol(Symbol { weak, ..symbol(name, SymbolSection::Undefined) })
        });
        let relocation = Relocation { offset, symbol, addend: 0, flags };
        self.object.add_relocation(section, relocation).expect("the processor has this relocation");
    }
}

fn symbol(name: &str, section: SymbolSection) -> Symbol {
    Symbol {
        name: name.into(),
        value: 0,
        size: 0,
        kind: SymbolKind::Data,
        scope: SymbolScope::Linkage,
        weak: false,
        section,
        flags: SymbolFlags::None,
    }
}
