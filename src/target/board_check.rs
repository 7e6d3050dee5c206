//! Makes a target of a board's files, once it has checked that their settings agree.

use super::board::{Board, Console, Port, Region, RegisterBits, RegisterWrite, Timer};
use super::board_file::{InheritanceChain, Setting, SettingPlace};
use super::board_format::{BoardFile, ConsoleKind, EndOfInput, RegionTable};
use super::{Family, Platform, Target, built_in};
use crate::base::diagnostic::Diagnostic;

/// Stacks and regions are aligned for any cell and any calling convention.
const ALIGNMENT: u32 = 16;
/// The runtime keeps half of this for reporting a fault.
const SMALLEST_STACK: u32 = 512;
const DEFAULT_INTERRUPT_LINES: u32 = 32;
const MOST_INTERRUPT_LINES: u32 = 480;
const MSP430_VECTORS_END: u64 = 0x1_0000;

/// Checks a board's settings against each other and its processor, and gives its target.
pub fn target(name: &str, files: &InheritanceChain) -> Result<Target, Diagnostic> {
    let chip = files.require("cpu", |file| &file.cpu)?.value;
    let word_bits = chip.processor.triple.pointer_bits;
    let board = Checker { files, family: chip.family, word_bits }.board()?;
    let target = built_in::target(chip.file, chip.processor, Platform::Board(Box::new(board)));
    Ok(Target { name: name.to_owned(), ..target })
}

/// Chooses where to report settings that conflict: at the one nearest to the board's own file.
fn nearest<'a>(first: SettingPlace<'a>, others: &[SettingPlace<'a>]) -> SettingPlace<'a> {
    let nearer = others.iter().filter(|place| place.generation < first.generation);
    nearer.copied().min_by_key(|place| place.generation).unwrap_or(first)
}

struct Checker<'a> {
    files: &'a InheritanceChain,
    family: Family,
    word_bits: u32,
}

impl<'a> Checker<'a> {
    fn board(&self) -> Result<Board, Diagnostic> {
        let files = self.files;
        let (flash, flash_place) = self.region("flash", |file| &file.flash)?;
        let (ram, ram_place) = self.region("ram", |file| &file.ram)?;
        if flash.contains(ram.origin.into()) || ram.contains(flash.origin.into()) {
            return Err(nearest(ram_place, &[flash_place]).error("`flash` and `ram` overlap"));
        }
        if self.family == Family::Msp430 && flash.end() != MSP430_VECTORS_END {
            let message = "an MSP430's flash must end at 0x10000, with the reset vector";
            return Err(flash_place.error(message));
        }
        let (stack, vector_stack, heap) = self.ram_shares(ram, ram_place)?;
        Ok(Board {
            family: self.family,
            word_bits: self.word_bits,
            flash,
            ram,
            stack,
            vector_stack,
            heap,
            interrupt_lines: self.interrupt_lines()?,
            setup: self.setup()?,
            console: self.console()?,
            timer: files.find(|file| &file.timer).map(|timer| self.timer(&timer)).transpose()?,
            finisher: self.finisher()?,
            uf2_family: files.find(|file| &file.uf2_family).map(|family| *family.value),
            emulator: files.find(|file| &file.emulator).map_or(vec![], |words| words.value.clone()),
            files: files.user_files(),
        })
    }

    /// Checks `flash` or `ram`. Also gives the place at which to report a conflict with it.
    fn region(
        &self,
        name: &str,
        table: fn(&BoardFile) -> &RegionTable,
    ) -> Result<(Region, SettingPlace<'a>), Diagnostic> {
        let origin = self.files.require(&format!("{name}.origin"), |file| &table(file).origin)?;
        let size = self.files.require(&format!("{name}.size"), |file| &table(file).size)?;
        let region = Region { origin: *origin.value, size: size.value.0 };
        let place = nearest(size.place, &[origin.place]);
        let bits = self.word_bits;
        if !region.origin.is_multiple_of(ALIGNMENT) {
            Err(origin.place.error(format!("`{name}` must start at a multiple of {ALIGNMENT}")))
        } else if region.size == 0 {
            Err(size.place.error(format!("`{name}` is empty")))
        } else if region.end() > 1 << bits {
            Err(place.error(format!("`{name}` runs past the end of a {bits}-bit address space")))
        } else {
            Ok((region, place))
        }
    }

    /// The sizes of the stack, the vector stack and the heap.
    fn ram_shares(
        &self,
        ram: Region,
        ram_place: SettingPlace,
    ) -> Result<(u32, u32, Option<u32>), Diagnostic> {
        let stack = self.files.require("stack", |file| &file.stack)?;
        let vectors = self.files.require("vector-stack", |file| &file.vector_stack)?;
        let heap = self.files.find(|file| &file.heap);
        if stack.value.0 < SMALLEST_STACK {
            let message = format!("the stack needs at least {SMALLEST_STACK} bytes");
            return Err(stack.place.error(message));
        }
        let shares = [Some(&stack), Some(&vectors), heap.as_ref()].into_iter().flatten();
        let total: u64 = shares.clone().map(|share| u64::from(share.value.0)).sum();
        if total > ram.size.into() {
            let places: Vec<_> = shares.map(|share| share.place).collect();
            let message = format!(
                "the stacks and the heap take {total} bytes, but there are {} of RAM",
                ram.size
            );
            let error = nearest(ram_place, &places).error(message);
            return Err(error.help("make `stack`, `vector-stack` or `heap` smaller"));
        }
        let aligned = |bytes: u32| bytes - bytes % ALIGNMENT;
        Ok((aligned(stack.value.0), vectors.value.0, heap.as_ref().map(|heap| heap.value.0)))
    }

    fn interrupt_lines(&self) -> Result<u32, Diagnostic> {
        match self.files.find(|file| &file.interrupt_lines) {
            None => Ok(DEFAULT_INTERRUPT_LINES),
            Some(lines) if *lines.value <= MOST_INTERRUPT_LINES => Ok(*lines.value),
            Some(lines) => Err(lines
                .place
                .error(format!("a Cortex-M has at most {MOST_INTERRUPT_LINES} interrupt lines"))),
        }
    }

    fn finisher(&self) -> Result<Option<u32>, Diagnostic> {
        let Some(address) = self.files.find(|file| &file.finisher) else { return Ok(None) };
        if self.family != Family::RiscV {
            return Err(address.place.error("only a RISC-V board can have a `finisher`"));
        }
        self.register(*address.value, 0, None).map_err(|message| address.place.error(message))?;
        Ok(Some(*address.value))
    }

    fn setup(&self) -> Result<Vec<RegisterWrite>, Diagnostic> {
        let Some(setup) = self.files.find(|file| &file.setup) else { return Ok(Vec::new()) };
        self.writes(setup.value).map_err(|message| setup.place.error(message))?;
        Ok(setup.value.clone())
    }

    fn console(&self) -> Result<Console, Diagnostic> {
        let files = self.files;
        Ok(match files.require("console.kind", |file| &file.console.kind)?.value {
            ConsoleKind::None => Console::None,
            ConsoleKind::Semihosting => Console::Semihosting,
            ConsoleKind::Uart => {
                let transmit = files.require("console.transmit", |file| &file.console.transmit)?;
                let receive = files.find(|file| &file.console.receive);
                let end = files.find(|file| &file.console.end_of_input);
                Console::Uart {
                    transmit: self.port(&transmit)?,
                    receive: receive.map(|port| self.port(&port)).transpose()?,
                    end_of_input: end.and_then(|end| match end.value {
                        EndOfInput::Byte(byte) => Some(*byte),
                        EndOfInput::Word(_) => None,
                    }),
                }
            }
        })
    }

    /// Checks that a UART's registers can be reached, and that it can be seen to be ready.
    fn port(&self, setting: &Setting<Port>) -> Result<Port, Diagnostic> {
        let port = *setting.value;
        let check = || {
            self.register(port.data, 0, port.bits)?;
            match port.status {
                None if port.mask != 0 || port.clear => Err("there is no `status` to test".into()),
                None => Ok(()),
                Some(_) if port.mask == 0 => Err("`status` needs a `mask`".to_owned()),
                Some(_) if port.ready & !port.mask != 0 => {
                    Err("`ready` has bits outside `mask`, so it would never be seen".to_owned())
                }
                Some(status) => self.register(status, port.mask, port.bits),
            }
        };
        check().map(|()| port).map_err(|message| setting.place.error(message))
    }

    fn timer(&self, setting: &Setting<Timer>) -> Result<Timer, Diagnostic> {
        let timer = setting.value;
        let word = self.word_bits;
        let check = || {
            if !(8..=word).contains(&timer.bits) && timer.bits != 2 * word {
                return Err(format!("a timer has from 8 to {word} bits, or {}", 2 * word));
            }
            if timer.hertz == 0 {
                return Err("a timer's `hertz` cannot be 0".to_owned());
            }
            self.register(timer.counter, 0, None)?;
            self.register(timer.capture.unwrap_or_default(), 0, None)?;
            self.writes(&timer.setup)
        };
        check().map(|()| timer.clone()).map_err(|message| setting.place.error(message))
    }

    fn writes(&self, writes: &[RegisterWrite]) -> Result<(), String> {
        writes.iter().try_for_each(|write| self.register(write.address, write.value, write.bits))
    }

    /// Checks that one access can reach the register, and that the value fits it.
    fn register(&self, address: u32, value: u32, bits: Option<RegisterBits>) -> Result<(), String> {
        let word = self.word_bits;
        let bits = bits.map_or(word, |bits| bits.0);
        if bits > word || u64::from(address) >> word != 0 {
            Err(format!("the register at {address:#x} is beyond a {word}-bit processor"))
        } else if !address.is_multiple_of(bits / u8::BITS) {
            Err(format!("a register of {bits} bits cannot lie at {address:#x}"))
        } else if u64::from(value) >> bits != 0 {
            Err(format!("{value:#x} does not fit the {bits} bits of the register at {address:#x}"))
        } else {
            Ok(())
        }
    }
}
