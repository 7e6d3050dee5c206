//! Makes a target of a board's files, once it has checked that their settings agree.

use super::board::{Board, Boot, Flashing, NamedRegion, Region, Stack};
use super::board_file::{InheritanceChain, Setting, SettingPlace};
use super::board_format::{BoardFile, Key, NamedRegionTable, RegionTable, Size};
use super::{Family, Platform, Target, built_in};
use crate::base::diagnostic::Diagnostic;

/// Stacks and regions are aligned for any cell and any calling convention.
const ALIGNMENT: u32 = 16;
/// The runtime keeps half of this for reporting a fault.
const SMALLEST_STACK: u32 = 512;
const DEFAULT_INTERRUPT_LINES: u32 = 32;
const MOST_CORTEX_M_LINES: u32 = 480;
/// The runtime tells an AVR's vectors apart by the low byte of their address in words.
const MOST_AVR_LINES: u32 = 126;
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

/// Checks one board's files. `board_devices` has the checks of its devices.
pub struct Checker<'a> {
    pub files: &'a InheritanceChain,
    pub family: Family,
    pub word_bits: u32,
}

impl<'a> Checker<'a> {
    fn board(&self) -> Result<Board, Diagnostic> {
        let files = self.files;
        let (flash, flash_place) = self.region("flash", |file| &file.flash)?;
        let (ram, ram_place) = self.region("ram", |file| &file.ram)?;
        // An AVR's flash has addresses of its own.
        if flash.overlaps(ram) && self.family != Family::Avr {
            return Err(nearest(ram_place, &[flash_place]).error("`flash` and `ram` overlap"));
        }
        if self.family == Family::Msp430 && flash.end() != MSP430_VECTORS_END {
            let message = "an MSP430's flash must end at 0x10000, with the reset vector";
            return Err(flash_place.error(message));
        }
        if self.family == Family::Avr && flash.origin != 0 {
            return Err(flash_place.error("an AVR's flash must start at 0, with the vectors"));
        }
        let (stack, vector_stack, heap) = self.ram_shares(ram, ram_place)?;
        let interrupt_lines = self.interrupt_lines()?;
        let is = |key: fn(&BoardFile) -> &Key<bool>| files.find(key).map(|flag| *flag.value);
        let timer = files.find(|file| &file.timer);
        Ok(Board {
            family: self.family,
            word_bits: self.word_bits,
            flash,
            ram,
            regions: self.regions(flash, ram)?,
            stack,
            vector_stack,
            heap,
            interrupt_lines,
            interrupt_names: self.interrupt_names(interrupt_lines)?,
            has_systick: is(|file| &file.systick).unwrap_or(true),
            boot: self.boot()?,
            setup: self.setup()?,
            console: self.console()?,
            console_setup: self.console_setup()?,
            loses_early_input: is(|file| &file.console.loses_early_input).unwrap_or(false),
            timer: timer.map(|timer| self.timer(&timer, interrupt_lines)).transpose()?,
            led: self.led()?,
            finisher: self.finisher()?,
            uf2_family: files.find(|file| &file.uf2_family).map(|family| *family.value),
            emulator: files.find(|file| &file.emulator).map_or(vec![], |words| words.value.clone()),
            flashing: self.flashing()?,
            files: files.user_files(),
            silent_faults: false,
            is_emulated: false,
        })
    }

    /// Checks the further regions of memory against each other, the flash and the RAM.
    fn regions(&self, flash: Region, ram: Region) -> Result<Vec<NamedRegion>, Diagnostic> {
        let Some(tables) = self.files.find(|file| &file.regions) else { return Ok(Vec::new()) };
        let mut taken = vec![("flash", flash), ("ram", ram)];
        let mut regions = Vec::new();
        for NamedRegionTable { name, origin, size, sections, initialise } in tables.value {
            let region = Region { origin: *origin, size: size.0 };
            let fault = if !is_word(name, "_") {
                Some("needs a name of letters, digits and underscores".to_owned())
            } else if taken.iter().any(|(other, _)| other.eq_ignore_ascii_case(name)) {
                Some("has the name of another".to_owned())
            } else if !origin.is_multiple_of(ALIGNMENT) {
                Some(format!("must start at a multiple of {ALIGNMENT}"))
            } else if region.size == 0 || sections.is_empty() {
                Some("needs a size, and some sections".to_owned())
            } else if region.end() > 1 << self.word_bits || self.family == Family::Avr {
                Some("is beyond this processor".to_owned())
            } else if let Some(section) = sections.iter().find(|name| !is_word(name, "_.")) {
                Some(format!("cannot hold a section called {section:?}"))
            } else {
                let other = taken.iter().find(|(_, other)| other.overlaps(region));
                other.map(|(other, _)| format!("overlaps `{other}`"))
            };
            if let Some(fault) = fault {
                return Err(tables.place.error(format!("the region `{name}` {fault}")));
            }
            taken.push((name, region));
            let (name, sections) = (name.clone(), sections.clone());
            let initialise = initialise.unwrap_or(true);
            regions.push(NamedRegion { name, region, sections, initialise });
        }
        Ok(regions)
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
    ) -> Result<(Stack, Stack, Option<u32>), Diagnostic> {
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
        let share = |size: &Setting<Size>, multiple: u32| Stack {
            bytes: size.value.0 - size.value.0 % multiple,
            may_grow: size.place.is_built_in(),
        };
        Ok((share(&stack, ALIGNMENT), share(&vectors, 1), heap.as_ref().map(|heap| heap.value.0)))
    }

    fn interrupt_lines(&self) -> Result<u32, Diagnostic> {
        let (chip, most) = match self.family {
            Family::Avr => ("an AVR", MOST_AVR_LINES),
            Family::CortexM | Family::RiscV | Family::Msp430 => ("a Cortex-M", MOST_CORTEX_M_LINES),
        };
        match self.files.find(|file| &file.interrupt_lines) {
            None => Ok(DEFAULT_INTERRUPT_LINES),
            Some(lines) if *lines.value <= most => Ok(*lines.value),
            Some(lines) => {
                Err(lines.place.error(format!("{chip} has at most {most} interrupt lines")))
            }
        }
    }

    /// The names of the lines. Those beyond the last line are left out, so that a file can inherit
    /// from a larger chip of the same series.
    fn interrupt_names(&self, lines: u32) -> Result<Vec<String>, Diagnostic> {
        let Some(names) = self.files.find(|file| &file.interrupt_names) else { return Ok(vec![]) };
        let is_bad = |name: &&String| !is_word(name, "_");
        if let Some(name) = names.value.iter().filter(|name| !name.is_empty()).find(is_bad) {
            return Err(names.place.error(format!("{name:?} cannot be part of a C name")));
        }
        Ok(names.value.iter().take(lines as usize).cloned().collect())
    }

    fn boot(&self) -> Result<Boot, Diagnostic> {
        let Some(boot) = self.files.find(|file| &file.boot) else { return Ok(Boot::default()) };
        let fault = match self.family {
            Family::CortexM => None,
            Family::RiscV if boot.value.second_stage.is_none() && boot.value.block.is_empty() => {
                None
            }
            Family::RiscV => Some("a RISC-V board's `boot` can have only a `header`"),
            Family::Msp430 | Family::Avr => {
                Some("this processor's vectors leave no room for `boot`")
            }
        };
        fault.map_or(Ok(boot.value.clone()), |message| Err(boot.place.error(message)))
    }

    fn flashing(&self) -> Result<Option<Flashing>, Diagnostic> {
        let Some(setting) = self.files.find(|file| &file.flashing) else { return Ok(None) };
        let flashing = setting.value;
        if flashing.drive.is_some() != flashing.command.is_empty() {
            return Err(setting.place.error("`flashing` needs either a `drive` or a `command`"));
        }
        if flashing.drive.as_deref() == Some("") {
            return Err(setting.place.error("the `drive` has no name"));
        }
        Ok(Some(flashing.clone()))
    }
}

/// Whether the text is not empty, and has only letters, digits and the characters of `others`.
fn is_word(text: &str, others: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || others.contains(c))
}
