//! Makes targets of the descriptions in `lib/targets`, which the build script embeds.

use std::env::consts::ARCH;
use std::sync::LazyLock;

use super::description::{Capability, Catalogue, HOST, PlatformFile, Processor, System};
use super::{Form, Platform, Target};

/// The path under `lib`, and the text, of each target description and board file.
static FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/target_files.rs"));

pub static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| {
    let read = |path: &str| file(path).map(str::to_owned).ok_or_else(|| path.to_owned());
    Catalogue::read(read).expect("the build script has checked the descriptions")
});

/// The text of an embedded file, given its path under `lib`.
pub fn file(path: &str) -> Option<&'static str> {
    FILES.iter().find(|(name, _)| *name == path).map(|(_, text)| *text)
}

/// This machine's processor, with the host's own runtime and linker.
pub fn host() -> Target {
    let file = CATALOGUE.platforms.iter().find(|file| file.system == System::Host);
    let (file, processor) = file
        .zip(CATALOGUE.native_processor(ARCH))
        .expect("the build script refuses a host that is not described");
    Target { name: HOST.to_owned(), runtime: HOST, ..target(file, processor, Platform::Host) }
}

/// The targets that have an operating system, starting with the host.
pub fn hosted() -> impl Iterator<Item = Target> {
    let others = CATALOGUE.processors().filter_map(|(file, processor)| {
        let is_native = processor.native_to.as_deref() == Some(ARCH);
        let emulator = processor.emulator.as_deref().filter(|_| !is_native);
        let platform = match file.system {
            System::Linux => Platform::Linux { emulator },
            System::Windows => Platform::Windows,
            System::Macos => Platform::Macos,
            System::Wasi => Platform::Wasi,
            System::Host | System::Board(_) => return None,
        };
        Some(target(file, processor, platform))
    });
    std::iter::once(host()).chain(others)
}

/// The target that a description gives. It has the processor's name.
pub fn target(
    file: &'static PlatformFile,
    processor: &'static Processor,
    platform: Platform,
) -> Target {
    let triple = &processor.triple;
    Target {
        name: processor.name.clone(),
        triple: triple.text.clone(),
        cpu: processor.cpu.clone(),
        features: processor.features.clone(),
        abi: processor.abi.clone(),
        pointer_bits: triple.pointer_bits,
        int_bits: super::int_bits(triple.pointer_bits),
        big_endian: triple.big_endian,
        hosted: file.has(Capability::Files),
        runs_commands: file.has(Capability::Commands),
        has_graphics: file.has(Capability::Graphics),
        has_coroutines: file.has(Capability::Coroutines),
        has_interrupts: file.has(Capability::Interrupts),
        has_threads: file.has(Capability::Threads),
        has_c_library: file.has(Capability::CLibrary),
        checks_native_stack: !file.has(Capability::GuardPages),
        has_flash: file.family().is_some(),
        misorders_nans: file.misorders_nans,
        form: if file.linker.always_pie { Form::Pie } else { Form::Fixed },
        platform,
        runtime: processor.runtime_name(),
        linker: Some(&file.linker),
    }
}
