//! The format of the files in `lib/targets`, which describe every built-in target.
//!
//! The compiler, the build script and the tests all include this file, so it uses nothing else in
//! the crate. The build script refuses a description that is wrong, so the others can trust it.

#![allow(dead_code, reason = "each program that includes this file reads different fields")]

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use target_lexicon::{Endianness, Triple};

const VERSION: u32 = 1;

/// All that `lib/targets` says.
pub struct Catalogue {
    pub platforms: Vec<PlatformFile>,
    /// The names of the files in `lib/boards`, without `.toml`.
    pub boards: Vec<String>,
}

/// `index.toml`, whose version is that of the whole folder.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Index {
    version: u32,
    platforms: Vec<String>,
    boards: Vec<String>,
}

/// One operating system or family of microcontrollers, and the processors that it runs on.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct PlatformFile {
    pub system: System,
    pub has: Vec<Capability>,
    /// Whether LLVM's comparisons of floats give a wrong answer for a NaN.
    #[serde(default)]
    pub misorders_nans: bool,
    pub linker: Linker,
    pub runtime: RuntimeRecipe,
    #[serde(default, rename = "processor")]
    pub processors: Vec<Processor>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum System {
    Host,
    Linux,
    Windows,
    Macos,
    Wasi,
    Board(Family),
}

/// Microcontrollers that start, and take interrupts, in the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Family {
    CortexM,
    RiscV,
    Msp430,
    Avr,
}

impl Family {
    /// The widest access that the processor makes in one step, and the usual width of a device's
    /// register.
    pub fn register_bits(self) -> u32 {
        match self {
            Self::CortexM | Self::RiscV => 32,
            Self::Msp430 => 16,
            Self::Avr => 8,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Capability {
    /// Files, arguments and a calendar.
    Files,
    /// Running another program.
    Commands,
    /// It can open SDL 2 as it runs.
    Graphics,
    Coroutines,
    Interrupts,
    /// An overflow of the processor's stack is caught with no help from compiled code.
    GuardPages,
    /// A library may be called from several threads.
    Threads,
    /// EXTERNAL can name the functions of standard C.
    CLibrary,
}

#[derive(Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Linker {
    pub kind: LinkerKind,
    /// These start the linker's command line.
    pub options: Vec<String>,
    /// These follow for an executable at a fixed address.
    #[serde(default)]
    pub fixed: Vec<String>,
    /// These follow for a position-independent executable, if the system has them.
    pub pie: Option<Vec<String>>,
    /// These follow for a shared library, if the system has them.
    pub shared: Option<Vec<String>>,
    /// Whether the system refuses to run an executable at a fixed address.
    #[serde(default)]
    pub always_pie: bool,
    /// What ends the default name of an executable.
    #[serde(default)]
    pub executable_suffix: String,
    /// What ends the default name of a shared library.
    #[serde(default)]
    pub shared_suffix: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LinkerKind {
    /// ELF, through this machine's C compiler, which adds the C library.
    CCompiler,
    /// ELF, with `ld.lld`.
    Elf,
    /// Windows' PE, with `ld.lld` as MinGW runs it.
    Coff,
    /// Mach-O, with `ld64.lld`.
    MachO,
    /// WebAssembly, with `wasm-ld`.
    Wasm,
}

/// How the build script compiles a platform's runtime. Sources are named from `runtime-c`, and a
/// folder stands for the C files directly in it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct RuntimeRecipe {
    /// For clang, after the processor's own.
    pub flags: String,
    /// Further flags for the sources under a folder. They come last, so they override the others.
    #[serde(default)]
    pub folder_flags: BTreeMap<String, String>,
    /// The sources of `runtime.a`.
    pub archived: Vec<String>,
    /// Each of these stays a separate object, which the compiler may choose to link. A `.def` file
    /// becomes an import library, and a `.tbd` file is kept as it is.
    pub separate: Vec<String>,
}

/// With an operating system, this is a target. On a board, it is a value for the file's `cpu`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Processor {
    pub name: String,
    pub triple: MachineTriple,
    /// LLVM's name for the processor.
    pub cpu: String,
    /// LLVM's feature string, such as `+m,+c`.
    #[serde(default)]
    pub features: String,
    /// LLVM's name for the calling convention, where the triple leaves it open.
    pub abi: Option<String>,
    /// The architecture, as Rust's `target_arch` spells it, of hosts that need no emulator.
    pub native_to: Option<String>,
    /// The program that runs its executables elsewhere. A board's file names its own.
    pub emulator: Option<String>,
    pub runtime: RuntimeChoice,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum RuntimeChoice {
    /// It has its own runtime, compiled with these flags and the platform's.
    Flags(String),
    /// It links the runtime of the named processor, all of whose instructions it has.
    SameAs(String),
}

/// An LLVM triple, and the facts that follow from it.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct MachineTriple {
    /// As the file spells it.
    pub text: String,
    pub pointer_bits: u32,
    pub big_endian: bool,
}

impl TryFrom<String> for MachineTriple {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let triple: Triple = text.parse().map_err(|error| format!("`{text}`: {error}"))?;
        let (Ok(width), Ok(order)) = (triple.pointer_width(), triple.endianness()) else {
            return Err(format!("`{text}` names no architecture"));
        };
        Ok(Self { text, pointer_bits: width.bits().into(), big_endian: order == Endianness::Big })
    }
}

/// The name of both the host's target and its runtime.
pub const HOST: &str = "host";

impl Catalogue {
    /// Reads the index and the files that it lists. `read` gives the text of a path under `lib`.
    pub fn read(mut read: impl FnMut(&str) -> Result<String, String>) -> Result<Self, String> {
        let index: Index = parse("index", &mut read)?;
        if index.version != VERSION {
            return Err(format!("lib/targets/index.toml must have `version = {VERSION}`"));
        }
        let platforms = index.platforms.iter().map(|name| parse(name, &mut read));
        let catalogue =
            Self { platforms: platforms.collect::<Result<_, _>>()?, boards: index.boards };
        catalogue.check_names().map_err(|message| format!("lib/targets: {message}"))?;
        Ok(catalogue)
    }

    /// Each processor with its platform, in the order of the index.
    pub fn processors(&self) -> impl Iterator<Item = (&PlatformFile, &Processor)> {
        self.platforms.iter().flat_map(|platform| {
            platform.processors.iter().map(move |processor| (platform, processor))
        })
    }

    /// The processor whose code a host of this architecture runs directly.
    pub fn native_processor(&self, architecture: &str) -> Option<&Processor> {
        let mut processors = self.processors().map(|(_, processor)| processor);
        processors.find(|processor| processor.native_to.as_deref() == Some(architecture))
    }

    /// Checks that no two processors share a name, and that each one's runtime is built.
    fn check_names(&self) -> Result<(), String> {
        for (platform, processor) in self.processors() {
            let (name, runtime) = (&processor.name, processor.runtime_name());
            if self.processors().filter(|(_, other)| other.name == *name).count() > 1 {
                return Err(format!("two processors are called `{name}`"));
            }
            let builds_it = |other: &Processor| {
                other.name == runtime && matches!(other.runtime, RuntimeChoice::Flags(_))
            };
            if !platform.processors.iter().any(builds_it) {
                return Err(format!(
                    "`{name}` shares the runtime of `{runtime}`, which must be a processor in the \
                     same file that has `runtime.flags`"
                ));
            }
        }
        Ok(())
    }
}

fn parse<T: DeserializeOwned>(
    name: &str,
    read: &mut impl FnMut(&str) -> Result<String, String>,
) -> Result<T, String> {
    let path = format!("targets/{name}.toml");
    toml::from_str(&read(&path)?).map_err(|error| format!("lib/{path}: {error}"))
}

impl PlatformFile {
    pub fn has(&self, capability: Capability) -> bool {
        self.has.contains(&capability)
    }

    /// `None` unless the platform is a family of microcontrollers.
    pub fn family(&self) -> Option<Family> {
        match self.system {
            System::Board(family) => Some(family),
            System::Host | System::Linux | System::Windows | System::Macos | System::Wasi => None,
        }
    }
}

impl Processor {
    /// A runtime is named after the processor for which it is compiled.
    pub fn runtime_name(&self) -> &str {
        match &self.runtime {
            RuntimeChoice::Flags(_) => &self.name,
            RuntimeChoice::SameAs(other) => other,
        }
    }
}
