//! A board, once its file and those it inherits from have been read and checked.

use std::path::PathBuf;

use serde::Deserialize;

use super::Family;

/// A microcontroller's memory and devices, and how to emulate it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Board {
    pub family: Family,
    /// The width of the processor's registers and addresses.
    pub word_bits: u32,
    pub flash: Region,
    pub ram: Region,
    /// Bytes for the processor's stack.
    pub stack: u32,
    /// Bytes for the vectors and variables whose addresses a procedure takes.
    pub vector_stack: u32,
    /// Bytes for GETVEC; `None` is all the RAM that is left.
    pub heap: Option<u32>,
    /// Interrupt lines into a Cortex-M's controller.
    pub interrupt_lines: u32,
    /// Done at reset, in order.
    pub setup: Vec<RegisterWrite>,
    pub console: Console,
    pub timer: Option<Timer>,
    /// The address of a SiFive test finisher, which takes the exit status.
    pub finisher: Option<u32>,
    /// The number by which a UF2 boot loader recognises images for its chip.
    pub uf2_family: Option<u32>,
    /// A command and its arguments; empty if there is none.
    pub emulator: Vec<String>,
    /// The user's files that describe the board.
    pub files: Vec<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub origin: u32,
    pub size: u32,
}

impl Region {
    pub fn end(self) -> u64 {
        u64::from(self.origin) + u64::from(self.size)
    }

    pub fn contains(self, address: u64) -> bool {
        (u64::from(self.origin)..self.end()).contains(&address)
    }
}

/// Where a board's input and output go.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Console {
    Uart {
        transmit: Port,
        receive: Option<Port>,
        /// The byte that a program reads as the end of its input.
        end_of_input: Option<u8>,
    },
    Semihosting,
    None,
}

/// One direction of a UART. It is ready when `status & mask == ready`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Port {
    pub data: u32,
    /// `None` if it is always ready.
    pub status: Option<u32>,
    #[serde(default)]
    pub mask: u32,
    #[serde(default)]
    pub ready: u32,
    /// Whether the status is an event, which stays set until 0 is written to it.
    #[serde(default)]
    pub clear: bool,
    /// The width of both registers; the processor's by default.
    pub bits: Option<RegisterBits>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RegisterWrite {
    pub address: u32,
    pub value: u32,
    pub bits: Option<RegisterBits>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "u32")]
pub struct RegisterBits(pub u32);

impl TryFrom<u32> for RegisterBits {
    type Error = &'static str;

    fn try_from(bits: u32) -> Result<Self, Self::Error> {
        let exists = matches!(bits, 8 | 16 | 32);
        exists.then_some(Self(bits)).ok_or("a register has 8, 16 or 32 bits")
    }
}

/// A counter that runs freely, upwards.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Timer {
    pub counter: u32,
    /// A counter wider than the processor's word is two words, the low one first.
    pub bits: u32,
    pub hertz: u32,
    /// A register to which 1 is written before the counter is read.
    pub capture: Option<u32>,
    /// Done at reset, only in programs that use the timer.
    #[serde(default)]
    pub setup: Vec<RegisterWrite>,
}
