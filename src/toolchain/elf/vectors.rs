//! The start of flash: what a boot ROM looks for, and the table of interrupt vectors.
//!
//! A vector leads to the first of these that exists: the program's entry for that interrupt alone,
//! its entry for any interrupt, a C function with the interrupt's conventional name, and a report.

use std::collections::BTreeMap;

use object::{Object, ObjectSection};

use super::board_object::Startup;
use super::symbols::Objects;
use super::writer::{Entry, Writer};
use crate::ir::runtime::{EntryKind, Named, POKES_NOTE, vector_symbol};
use crate::target::{Board, CORTEX_M_EXCEPTIONS, Family};

/// CMSIS's names for the handlers of a Cortex-M's own exceptions.
const EXCEPTION_HANDLERS: [(u32, &str); 10] = [
    (2, "NMI_Handler"),
    (HARD_FAULT, "HardFault_Handler"),
    (4, "MemManage_Handler"),
    (5, "BusFault_Handler"),
    (6, "UsageFault_Handler"),
    (7, "SecureFault_Handler"),
    (11, "SVC_Handler"),
    (12, "DebugMon_Handler"),
    (14, "PendSV_Handler"),
    (15, "SysTick_Handler"),
];
const HARD_FAULT: u32 = 3;
const LAST_FAULT: u32 = 7;

/// The runtime's handler that finds out which interrupt it is, and hands it to the program.
const GENERAL_ENTRY: &str = "bcpl_interrupt_entry";
/// The boot ROM of an RP2040 checks this many words against the CRC in the next.
const SECOND_STAGE_WORDS: usize = 63;

/// Writes the section `.vectors`, and the table of the C handlers that were found by name.
pub fn write(writer: &mut Writer, board: &Board, startup: &Startup) {
    let named = named_handlers(board, startup.objects);
    let pair = |(&number, name): (_, &String)| [Entry::Number(number), Entry::function(name)];
    let pairs: Vec<_> = named.iter().flat_map(pair).chain([Entry::Number(0)]).collect();
    writer.table_in_flash("named_handlers", &pairs);

    let handlers = Handlers { board, objects: startup.objects, named };
    let table = match board.family {
        Family::CortexM => handlers.cortex_m_table(),
        Family::Avr => handlers.avr_table(startup.uses_timer()),
        // The runtime has all that these need.
        Family::RiscV | Family::Msp430 => Vec::new(),
    };
    let mut header = startup.second_stage.map_or(Vec::new(), second_stage);
    header.extend(&board.boot.header);
    if board.family == Family::CortexM {
        // A short table lies where the whole one would, so that its place is the board's.
        let words = alignment(board) / 4;
        header.resize(header.len().next_multiple_of(words as usize), u32::MAX);
    }
    let numbers = |words: &[u32]| words.iter().copied().map(Entry::Number).collect::<Vec<_>>();
    let section = writer.section(".vectors");
    writer.append(section, None, &numbers(&header));
    writer.append(section, Some("vectors"), &table);
    writer.append(section, None, &numbers(&board.boot.block));
}

/// The multiple of bytes at which a Cortex-M needs its whole table.
pub fn alignment(board: &Board) -> u32 {
    (board.interrupt_count() * 4).next_power_of_two().max(128)
}

/// The words of an RP2040's second stage, with its CRC, from the object that holds its code.
fn second_stage(object: &[u8]) -> Vec<u32> {
    let file = object::File::parse(object).expect("the build script made the object");
    let section = file.section_by_name(".text.bcpl_second_stage").expect("it holds the stage");
    let mut bytes = section.data().expect("the section has contents").to_vec();
    bytes.resize(SECOND_STAGE_WORDS * 4, 0);
    bytes.extend(crc32_mpeg2(&bytes).to_le_bytes());
    bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
}

/// CRC-32/MPEG-2 is the common CRC-32 with every bit order reversed, and no final inversion.
fn crc32_mpeg2(bytes: &[u8]) -> u32 {
    let reflected: Vec<u8> = bytes.iter().map(|byte| byte.reverse_bits()).collect();
    !crc32fast::hash(&reflected).reverse_bits()
}

/// The conventional names of C handlers, each with its interrupt's number.
fn handler_names(board: &Board) -> Vec<(u32, String)> {
    match board.family {
        Family::CortexM => {
            let lines = (CORTEX_M_EXCEPTIONS..).zip(&board.interrupt_names);
            // Raspberry Pi's names already have `IRQ` in them, and end in `_Handler`.
            let lines = lines.filter(|(_, name)| !name.is_empty()).flat_map(|(number, name)| {
                ["IRQHandler", "Handler"].map(|suffix| (number, format!("{name}_{suffix}")))
            });
            let exceptions = EXCEPTION_HANDLERS.map(|(number, name)| (number, name.to_owned()));
            exceptions.into_iter().chain(lines).collect()
        }
        Family::Avr => (1..board.interrupt_count()).map(|n| (n, format!("__vector_{n}"))).collect(),
        Family::RiscV | Family::Msp430 => Vec::new(),
    }
}

/// The handlers that C objects define, or that the program exports, under conventional names.
fn named_handlers(board: &Board, objects: &Objects) -> BTreeMap<u32, String> {
    let is_defined = |(number, name): &(u32, String)| {
        objects.inputs.iter().chain([&objects.program]).any(|object| {
            // A vendor's start-up file gives every handler a weak definition that loops. That is no
            // reason to link it from an archive, nor to lose the report of a fault.
            let is_fault = board.family == Family::CortexM && *number <= LAST_FAULT;
            let must_be_strong = object.is_in_archive || is_fault;
            object.defined.contains(name) && !(must_be_strong && object.weak.contains(name))
        })
    };
    handler_names(board).into_iter().filter(is_defined).collect()
}

/// The functions that are named like handlers, but for none of the board's interrupts. Those that
/// the program refers to are left out, because it may install them itself.
pub fn unplaced_handlers<'a>(board: &Board, objects: &'a Objects) -> Vec<&'a String> {
    let known = handler_names(board);
    let linked = objects.inputs.iter().chain([&objects.program]).filter(|it| !it.is_in_archive);
    let mut names: Vec<_> = linked.flat_map(|it| it.defined.difference(&it.weak)).collect();
    names.retain(|&name| {
        let looks_like_one = name.to_ascii_lowercase().ends_with("_irqhandler")
            || name.starts_with("__vector_")
            || known.iter().any(|(_, known)| known.eq_ignore_ascii_case(name));
        looks_like_one && !objects.uses(name) && known.iter().all(|(_, known)| known != name)
    });
    names
}

/// Whatever may handle an interrupt.
struct Handlers<'a> {
    board: &'a Board,
    objects: &'a Objects,
    named: BTreeMap<u32, String>,
}

impl Handlers<'_> {
    fn has_general_entry(&self) -> bool {
        self.objects.program.defined.contains(EntryKind::Interrupt.name())
    }

    /// The function that this vector leads straight to, if there is one. The general entry calls a
    /// named handler itself, for as long as the program sets no other.
    fn direct(&self, number: u32) -> Option<String> {
        let own = self.objects.program.defined.get(&vector_symbol(number));
        own.or(self.named.get(&number).filter(|_| !self.has_general_entry())).cloned()
    }

    fn has_any(&self) -> bool {
        let mut numbers = 0..self.board.interrupt_count();
        self.has_general_entry() || numbers.any(|number| self.direct(number).is_some())
    }

    /// Whether the program could enable an interrupt and forget its handler, and wants to be told.
    fn reports_strays(&self) -> bool {
        let Objects { program, inputs } = self.objects;
        !self.board.silent_faults && (program.defined.contains(POKES_NOTE) || !inputs.is_empty())
    }

    /// The stack pointer and the handlers. A table that needs no interrupts stops at HardFault.
    fn cortex_m_table(&self) -> Vec<Entry> {
        // A report alone is no reason to refuse a board whose flash cannot hold the whole table.
        let fits = self.board.flash.origin.is_multiple_of(alignment(self.board));
        let is_whole = self.has_any() || fits && self.reports_strays();
        let count = if is_whole { self.board.interrupt_count() } else { HARD_FAULT + 1 };
        let handler = |number| {
            let is_reported =
                number == HARD_FAULT || number <= LAST_FAULT && !self.has_general_entry();
            let default = if is_reported { "bcpl_hard_fault" } else { GENERAL_ENTRY };
            let own = match number {
                HARD_FAULT => self.named.get(&number).cloned(),
                _ => self.direct(number),
            };
            Entry::Function(own.unwrap_or_else(|| default.to_owned()))
        };
        let reset = [Entry::data("bcpl_stack_end"), Entry::function("_start")];
        reset.into_iter().chain((2..count).map(handler)).collect()
    }

    /// An instruction for each vector. A table that needs no interrupts has only reset's.
    fn avr_table(&self, uses_timer: bool) -> Vec<Entry> {
        let timer = self.board.timer.as_ref().filter(|_| uses_timer);
        let of_timer = timer.map_or(&[][..], |timer| &timer.interrupts);
        let is_needed = self.has_any() || self.reports_strays() || !of_timer.is_empty();
        let count = if is_needed { self.board.interrupt_count() } else { 1 };
        let instruction = |number| match self.direct(number) {
            Some(handler) => Entry::AvrJump(handler),
            None if of_timer.contains(&number) => Entry::AvrJump("bcpl_timer_interrupt".to_owned()),
            None => Entry::AvrCall(GENERAL_ENTRY.to_owned()),
        };
        [Entry::AvrJump("_start".to_owned())]
            .into_iter()
            .chain((1..count).map(instruction))
            .collect()
    }
}
