//! The microcontroller processors that a board file may name.

use serde::de::{Deserialize, Deserializer, Error};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    CortexM,
    RiscV,
    Msp430,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Processor {
    /// As a board file spells it.
    pub name: &'static str,
    pub family: Family,
    pub triple: &'static str,
    pub cpu: &'static str,
    pub features: &'static str,
    /// The most capable precompiled runtime whose instructions it has.
    pub runtime: &'static str,
}

/// Ignores any floating-point unit, which is optional on all of these.
const fn cortex_m(name: &'static str, triple: &'static str, runtime: &'static str) -> Processor {
    Processor { name, family: Family::CortexM, triple, cpu: name, features: "-fpregs", runtime }
}

/// Uses the single-precision unit that every variant with an FPU has.
const fn with_fpu(name: &'static str, triple: &'static str, cpu: &'static str) -> Processor {
    let features = "-fp64";
    Processor { name, family: Family::CortexM, triple, cpu, features, runtime: "armv7em-fpu" }
}

const fn risc_v(name: &'static str, features: &'static str, runtime: &'static str) -> Processor {
    let triple = "riscv32-unknown-none-elf";
    Processor { name, family: Family::RiscV, triple, cpu: "generic-rv32", features, runtime }
}

const PROCESSORS: [Processor; 15] = [
    cortex_m("cortex-m0", "thumbv6m-none-eabi", "armv6m"),
    cortex_m("cortex-m0plus", "thumbv6m-none-eabi", "armv6m"),
    cortex_m("cortex-m23", "thumbv8m.base-none-eabi", "armv6m"),
    cortex_m("cortex-m3", "thumbv7m-none-eabi", "armv7m"),
    cortex_m("cortex-m4", "thumbv7em-none-eabi", "armv7m"),
    cortex_m("cortex-m7", "thumbv7em-none-eabi", "armv7m"),
    cortex_m("cortex-m33", "thumbv8m.main-none-eabi", "armv7m"),
    with_fpu("cortex-m4f", "thumbv7em-none-eabihf", "cortex-m4"),
    with_fpu("cortex-m7f", "thumbv7em-none-eabihf", "cortex-m7"),
    with_fpu("cortex-m33f", "thumbv8m.main-none-eabihf", "cortex-m33"),
    risc_v("rv32i", "", "rv32i"),
    risc_v("rv32im", "+m", "rv32i"),
    risc_v("rv32imc", "+m,+c", "rv32imc"),
    risc_v("rv32imac", "+m,+a,+c", "rv32imc"),
    Processor {
        name: "msp430",
        family: Family::Msp430,
        triple: "msp430-none-elf",
        cpu: "msp430",
        features: "",
        runtime: "msp430",
    },
];

impl<'de> Deserialize<'de> for Processor {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        PROCESSORS.into_iter().find(|processor| processor.name == name).ok_or_else(|| {
            let names = PROCESSORS.map(|processor| processor.name).join(", ");
            D::Error::custom(format!("unknown processor {name:?}, expected one of {names}"))
        })
    }
}

impl Family {
    pub fn pointer_bits(self) -> u32 {
        match self {
            Self::CortexM | Self::RiscV => 32,
            Self::Msp430 => 16,
        }
    }

    pub fn abi(self) -> Option<&'static str> {
        (self == Self::RiscV).then_some("ilp32")
    }
}
