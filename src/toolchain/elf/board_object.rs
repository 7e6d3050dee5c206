//! Makes an object of a board file, for the precompiled runtime to read.
//!
//! The layouts are those of `runtime-c/board/board.h`. Each item has its own section, so that a
//! program carries only those it uses.

use object::write::{Object, Relocation, SectionId, Symbol, SymbolSection};
use object::{
    Architecture, BinaryFormat, Endianness, FileFlags, RelocationEncoding, RelocationFlags,
    RelocationKind, SectionKind, SymbolFlags, SymbolKind, SymbolScope, elf,
};

use crate::target::{Board, Console, Family, Port, RegisterBits, RegisterWrite, Timer};

/// A Cortex-M's own exceptions come before its interrupt lines.
const CORTEX_M_EXCEPTIONS: u32 = 16;
/// The runtime supplies this many: the stack pointer, reset, NMI and HardFault.
const CORTEX_M_FIXED_VECTORS: u32 = 4;

/// Gives the bytes of an ELF object that defines the `bcpl_board_` symbols.
pub fn build(board: &Board) -> Vec<u8> {
    let mut writer = Writer::new(board.family, board.word_bits);
    writer.register_writes("setup", &board.setup);
    writer.words("finisher", &[board.finisher.unwrap_or(0)]);
    writer.timer(board.timer.as_ref());
    if let Console::Uart { transmit, receive, end_of_input } = board.console {
        writer.port("transmit", Some(transmit));
        writer.port("receive", receive);
        writer.words("end_of_input", &[end_of_input.map_or(u32::MAX, u32::from)]);
    }
    if board.family == Family::CortexM {
        writer.cortex_m_vectors(CORTEX_M_EXCEPTIONS + board.interrupt_lines);
    }
    writer.object.write().expect("ELF can hold these sections")
}

struct Writer {
    object: Object<'static>,
    word_bytes: u32,
}

impl Writer {
    fn new(family: Family, word_bits: u32) -> Self {
        let architecture = match family {
            Family::CortexM => Architecture::Arm,
            Family::RiscV => Architecture::Riscv32,
            Family::Msp430 => Architecture::Msp430,
        };
        let mut object = Object::new(BinaryFormat::Elf, architecture, Endianness::Little);
        if family == Family::Msp430 {
            let os_abi = elf::ELFOSABI_STANDALONE;
            object.flags = FileFlags::Elf { os_abi, abi_version: 0, e_flags: Default::default() };
        }
        Self { object, word_bytes: word_bits / u8::BITS }
    }

    fn register_bytes(&self, bits: Option<RegisterBits>) -> u32 {
        bits.map_or(self.word_bytes, |bits| bits.0 / u8::BITS)
    }

    /// Defines a list of `struct register_write`, which ends at a width of 0.
    fn register_writes(&mut self, name: &str, writes: &[RegisterWrite]) {
        let fields =
            |write: &RegisterWrite| [self.register_bytes(write.bits), write.address, write.value];
        let words: Vec<u32> = writes.iter().flat_map(fields).chain([0]).collect();
        self.words(name, &words);
    }

    /// Defines a `struct port`, which is all zero if there is no port.
    fn port(&mut self, name: &str, port: Option<Port>) {
        let fields = port.map(|Port { data, status, mask, ready, clear, bits }| {
            [self.register_bytes(bits), data, status.unwrap_or(0), mask, ready, clear.into()]
        });
        self.words(name, &fields.unwrap_or_default());
    }

    fn timer(&mut self, timer: Option<&Timer>) {
        let fields = timer.map(|timer| [timer.counter, timer.capture.unwrap_or(0), timer.bits]);
        self.words("timer", &fields.unwrap_or_default());
        let hertz = timer.map_or(0, |timer| timer.hertz);
        self.define(".rodata.bcpl_board_timer_hertz", "timer_hertz", &hertz.to_le_bytes());
        self.register_writes("timer_setup", timer.map_or(&[], |timer| &timer.setup));
    }

    /// Defines the rest of a vector table of `count` entries. All lead to `bcpl_interrupt_entry`.
    fn cortex_m_vectors(&mut self, count: u32) {
        self.words("interrupt_count", &[count]);
        let bytes = ((count - CORTEX_M_FIXED_VECTORS) * self.word_bytes) as usize;
        let section = self.define(".vectors.interrupts", "vectors", &vec![0; bytes]);
        let entry = symbol("bcpl_interrupt_entry", SymbolSection::Undefined, 0);
        let entry = self.object.add_symbol(entry);
        let flags = RelocationFlags::Generic {
            kind: RelocationKind::Absolute,
            encoding: RelocationEncoding::Generic,
            size: u32::BITS as u8,
        };
        for offset in (0..bytes as u64).step_by(self.word_bytes as usize) {
            let relocation = Relocation { offset, symbol: entry, addend: 0, flags };
            self.object.add_relocation(section, relocation).expect("Arm has this relocation");
        }
    }

    /// Defines `bcpl_board_NAME` as an array of the processor's words.
    fn words(&mut self, name: &str, words: &[u32]) {
        let narrowed = |word: &u32| word.to_le_bytes().into_iter().take(self.word_bytes as usize);
        let bytes: Vec<u8> = words.iter().flat_map(narrowed).collect();
        self.define(&format!(".rodata.bcpl_board_{name}"), name, &bytes);
    }

    /// Defines `bcpl_board_NAME` as these bytes, alone in a new section.
    fn define(&mut self, section: &str, name: &str, bytes: &[u8]) -> SectionId {
        let section = self.object.add_section(vec![], section.into(), SectionKind::ReadOnlyData);
        self.object.append_section_data(section, bytes, self.word_bytes.into());
        let name = format!("bcpl_board_{name}");
        self.object.add_symbol(symbol(&name, SymbolSection::Section(section), bytes.len()));
        section
    }
}

fn symbol(name: &str, section: SymbolSection, size: usize) -> Symbol {
    Symbol {
        name: name.into(),
        value: 0,
        size: size as u64,
        kind: SymbolKind::Data,
        scope: SymbolScope::Linkage,
        weak: false,
        section,
        flags: SymbolFlags::None,
    }
}
