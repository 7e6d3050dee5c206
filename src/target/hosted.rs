//! The targets that have an operating system.

use super::{Platform, Target};

struct Linux {
    name: &'static str,
    /// As `std::env::consts::ARCH` spells it.
    architecture: &'static str,
    triple: &'static str,
    cpu: &'static str,
    features: &'static str,
    abi: Option<&'static str>,
    pointer_bits: u32,
    big_endian: bool,
    emulator: &'static str,
}

const X86_64: Linux = Linux {
    name: "x86_64-linux",
    architecture: "x86_64",
    triple: "x86_64-unknown-linux-gnu",
    cpu: "x86-64",
    features: "",
    abi: None,
    pointer_bits: 64,
    big_endian: false,
    emulator: "qemu-x86_64",
};

static LINUX: [Linux; 6] = [
    X86_64,
    Linux {
        name: "i686-linux",
        architecture: "x86",
        triple: "i686-unknown-linux-gnu",
        cpu: "pentium4",
        pointer_bits: 32,
        emulator: "qemu-i386",
        ..X86_64
    },
    Linux {
        name: "aarch64-linux",
        architecture: "aarch64",
        triple: "aarch64-unknown-linux-gnu",
        cpu: "generic",
        emulator: "qemu-aarch64",
        ..X86_64
    },
    Linux {
        name: "armv7-linux",
        architecture: "arm",
        triple: "armv7-unknown-linux-gnueabihf",
        cpu: "generic",
        features: "+vfp3d16,-neon,-d32",
        pointer_bits: 32,
        emulator: "qemu-arm",
        ..X86_64
    },
    Linux {
        name: "riscv64-linux",
        architecture: "riscv64",
        triple: "riscv64-unknown-linux-gnu",
        cpu: "generic-rv64",
        features: "+m,+a,+f,+d,+c",
        abi: Some("lp64d"),
        emulator: "qemu-riscv64",
        ..X86_64
    },
    Linux {
        name: "s390x-linux",
        architecture: "s390x",
        triple: "s390x-unknown-linux-gnu",
        cpu: "z10",
        big_endian: true,
        emulator: "qemu-s390x",
        ..X86_64
    },
];

impl Linux {
    fn is_this_machine(&self) -> bool {
        self.architecture == std::env::consts::ARCH
    }

    fn target(&self) -> Target {
        let emulator = (!self.is_this_machine()).then_some(self.emulator);
        Target {
            name: self.name.to_owned(),
            cpu: self.cpu.to_owned(),
            features: self.features.to_owned(),
            abi: self.abi.map(str::to_owned),
            platform: Platform::Linux { emulator },
            runtime: self.name,
            ..Target::foreign(self.triple, self.pointer_bits, self.big_endian)
        }
    }
}

pub fn host() -> Target {
    let linux = LINUX.iter().find(|linux| linux.is_this_machine());
    let linux = linux.expect("the build script refuses any other host");
    Target { name: "host".to_owned(), platform: Platform::Host, runtime: "host", ..linux.target() }
}

fn wasi() -> Target {
    Target {
        name: "wasm32-wasi".to_owned(),
        cpu: "generic".to_owned(),
        runs_commands: false,
        has_coroutines: false,
        platform: Platform::Wasi,
        runtime: "wasm32-wasi",
        ..Target::foreign("wasm32-unknown-wasip1", 32, false)
    }
}

pub fn all() -> impl Iterator<Item = Target> {
    [host()].into_iter().chain(LINUX.iter().map(Linux::target)).chain([wasi()])
}

pub fn names_operating_system(triple: &str) -> bool {
    const SYSTEMS: [&str; 16] = [
        "linux",
        "darwin",
        "macos",
        "ios",
        "windows",
        "mingw",
        "cygwin",
        "bsd",
        "dragonfly",
        "solaris",
        "illumos",
        "aix",
        "haiku",
        "fuchsia",
        "wasi",
        "emscripten",
    ];
    SYSTEMS.iter().any(|system| triple.contains(system))
}
