//! What each precompiled runtime is made of. `Target::runtime` holds one of these names.

use crate::{Result, variable};

/// Sources are named from `runtime-c`, and a folder stands for the C files directly in it.
pub struct Runtime {
    pub name: &'static str,
    /// For clang.
    flags: Vec<String>,
    /// These make `runtime.a`.
    pub archived: Vec<&'static str>,
    /// Each of these stays an object, which the compiler may choose to link.
    pub loose: Vec<&'static str>,
}

const EVERYWHERE: &[&str] = &["common"];
const LINUX: &[&str] = &["os/linux", "arch"];
const WITHOUT_C_LIBRARY: &[&str] = &["builtins", "maths"];
const FREESTANDING: &str = "-ffreestanding -nostdlibinc -fno-unwind-tables";

pub fn all() -> Result<Vec<Runtime>> {
    let cortex_m = |name, flags| board(name, flags, "board/cortex-m").with_coroutines();
    let risc_v = |name, flags| board(name, flags, "board/riscv").with_coroutines();
    Ok(vec![
        host()?,
        linux("x86_64-linux", "--target=x86_64-linux-gnu"),
        linux("i686-linux", "--target=i686-linux-gnu -march=pentium4"),
        linux("aarch64-linux", "--target=aarch64-linux-gnu"),
        linux("armv7-linux", "--target=armv7-linux-gnueabihf -mfpu=vfpv3-d16"),
        linux("riscv64-linux", "--target=riscv64-linux-gnu -march=rv64gc -mabi=lp64d"),
        linux("s390x-linux", "--target=s390x-linux-gnu -march=z10"),
        wasi(),
        cortex_m("armv6m", "--target=thumbv6m-none-eabi"),
        cortex_m("armv7m", "--target=thumbv7m-none-eabi"),
        cortex_m("armv7em-fpu", "--target=thumbv7em-none-eabihf -mfpu=fpv4-sp-d16"),
        risc_v("rv32i", "--target=riscv32-none-elf -march=rv32i_zicsr -mabi=ilp32"),
        risc_v("rv32imc", "--target=riscv32-none-elf -march=rv32imc_zicsr -mabi=ilp32"),
        board("msp430", "--target=msp430-none-elf", "board/msp430"),
    ])
}

fn words(parts: &[&str]) -> Vec<String> {
    parts.iter().flat_map(|part| part.split_whitespace()).map(str::to_owned).collect()
}

fn host() -> Result<Runtime> {
    const ARCHITECTURES: [&str; 6] = ["x86_64", "x86", "aarch64", "arm", "riscv64", "s390x"];
    let architecture = variable("CARGO_CFG_TARGET_ARCH")?;
    if variable("CARGO_CFG_TARGET_OS")? != "linux" || !ARCHITECTURES.contains(&&*architecture) {
        return Err(format!("bcpl runs only on Linux, on {}", ARCHITECTURES.join(", ")));
    }
    Ok(Runtime {
        name: "host",
        flags: words(&["-O2 -fPIC"]),
        archived: [EVERYWHERE, LINUX, &["os/linux/glibc/c_library.c"]].concat(),
        loose: vec!["os/linux/glibc/start.c"],
    })
}

fn linux(name: &'static str, flags: &str) -> Runtime {
    Runtime {
        name,
        flags: words(&[flags, FREESTANDING, "-O2 -fPIC"]),
        archived: [EVERYWHERE, LINUX, WITHOUT_C_LIBRARY, &["os/linux/static/no_c_library.c"]]
            .concat(),
        loose: vec!["os/linux/static/start.c"],
    }
}

fn wasi() -> Runtime {
    const SYSTEM: &[&str] = &["os/wasi/files.c", "os/wasi/paths.c", "os/wasi/process.c"];
    Runtime {
        name: "wasm32-wasi",
        flags: words(&["--target=wasm32-wasip1 -O2", FREESTANDING]),
        archived: [EVERYWHERE, SYSTEM, WITHOUT_C_LIBRARY].concat(),
        loose: vec!["os/wasi/start.c"],
    }
}

/// The family's `start.c` is archived like the rest: the entry symbol draws it in.
fn board(name: &'static str, flags: &str, family: &'static str) -> Runtime {
    Runtime {
        name,
        flags: words(&[flags, FREESTANDING, "-Oz -fomit-frame-pointer"]),
        archived: [EVERYWHERE, &["board", family], WITHOUT_C_LIBRARY].concat(),
        loose: vec!["board/console"],
    }
}

impl Runtime {
    /// `-Oz` would make a call of each wide shift in the arithmetic, so that gets `-Os`.
    pub fn flags_for(&self, source: &str) -> Vec<&str> {
        let is_arithmetic = WITHOUT_C_LIBRARY.iter().any(|folder| source.starts_with(folder));
        let flags = self.flags.iter().map(String::as_str);
        flags.map(|flag| if is_arithmetic && flag == "-Oz" { "-Os" } else { flag }).collect()
    }

    fn with_coroutines(mut self) -> Self {
        self.archived.extend(["arch", "board/coroutines"]);
        self
    }
}
