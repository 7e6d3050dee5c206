//! Finds the programs that link and run, and names the package of one that is missing.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::codes::MISSING_TOOL;
use crate::base::diagnostic::Diagnostic;

const LLVM_MAJOR: &str = env!("BCPL_LLVM_MAJOR");

/// The host's C compiler, which knows where the C library and its start-up files are.
pub fn c_compiler() -> Result<Command, Diagnostic> {
    let names = ["cc", "gcc", &format!("clang-{LLVM_MAJOR}"), "clang"];
    find(&names, "linking for the host", Some("gcc"))
}

/// One of LLD's linkers: `name` is `ld.lld`, `ld64.lld` or `wasm-ld`.
pub fn lld(name: &str) -> Result<Command, Diagnostic> {
    llvm_tool(name, "linking for another target", "lld")
}

pub fn archiver() -> Result<Command, Diagnostic> {
    llvm_tool("llvm-ar", "making a static library", "llvm")
}

/// The named emulator. If it is missing, the error names its Debian package where that is known.
pub fn emulator(name: &str) -> Result<Command, Diagnostic> {
    let package = match name {
        "node" => Some("nodejs"),
        "mspdebug" => Some("mspdebug"),
        "qemu-system-arm" => Some("qemu-system-arm"),
        "qemu-system-riscv32" => Some("qemu-system-misc"),
        _ if name.starts_with("qemu-") && !name.starts_with("qemu-system") => Some("qemu-user"),
        _ => None,
    };
    find(&[name], "running this target", package)
}

/// The program that a board file names for flashing.
pub fn flasher(name: &str) -> Result<Command, Diagnostic> {
    let package = match name {
        "avrdude" | "openocd" | "dfu-util" | "stm32flash" | "mspdebug" => Some(name),
        "st-flash" => Some("stlink-tools"),
        _ => None,
    };
    find(&[name], "flashing this board", package).map_err(|error| match package {
        Some(_) => error,
        None => error.help("install it, or change the board file's `flashing.command`"),
    })
}

/// Wine's loader. Debian's package puts nothing on PATH.
pub fn wine() -> Result<PathBuf, Diagnostic> {
    let names = ["wine64", "/usr/lib/wine/wine64", "wine", "/usr/lib/wine/wine"];
    find_path(&names, "running this target", Some("wine64"))
}

pub fn wine_server() -> Result<PathBuf, Diagnostic> {
    find_path(&["wineserver", "/usr/lib/wine/wineserver64"], "running this target", Some("wine64"))
}

/// Makes a folder in which `cc` finds the compiler's own linker, and gives whether it could.
#[cfg(bundled)]
pub fn offer_own_linker(folder: &Path) -> bool {
    super::bundled::offer_linker(folder).is_ok()
}

/// This build has no linker of its own.
#[cfg(not(bundled))]
pub fn offer_own_linker(_folder: &Path) -> bool {
    false
}

/// One of LLVM's tools, from inside the compiler.
#[cfg(bundled)]
fn llvm_tool(name: &str, _purpose: &str, _package: &str) -> Result<Command, Diagnostic> {
    Ok(super::bundled::command(name))
}

/// One of LLVM's tools, preferring the version that the compiler was built with.
#[cfg(not(bundled))]
fn llvm_tool(name: &str, purpose: &str, package: &str) -> Result<Command, Diagnostic> {
    let versioned = format!("{name}-{LLVM_MAJOR}");
    find(&[&versioned, name], purpose, Some(&format!("{package}-{LLVM_MAJOR}")))
}

fn find(names: &[&str], purpose: &str, package: Option<&str>) -> Result<Command, Diagnostic> {
    find_path(names, purpose, package).map(Command::new)
}

/// The first of `names` that is installed. `purpose` and `package` word the error.
fn find_path(names: &[&str], purpose: &str, package: Option<&str>) -> Result<PathBuf, Diagnostic> {
    names.iter().find_map(|name| on_path(name)).ok_or_else(|| {
        let message = format!("{purpose} needs `{}`, which is not installed", names[0]);
        Diagnostic::new(&MISSING_TOOL, message).help(match package {
            Some(package) => format!("install the package `{package}`: apt install {package}"),
            None => "install it, or change the board file's `emulator`".to_owned(),
        })
    })
}

/// Finds a program as a shell would.
fn on_path(name: &str) -> Option<PathBuf> {
    if name.contains('/') {
        return Some(PathBuf::from(name)).filter(|path| is_program(path));
    }
    let folders = std::env::var_os("PATH").unwrap_or_else(|| "/usr/bin:/bin".into());
    std::env::split_paths(&folders).map(|folder| folder.join(name)).find(|path| is_program(path))
}

fn is_program(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

/// The path, spelt so that no tool takes it for an option, a file of options, or a system root.
pub fn as_argument(path: &Path) -> PathBuf {
    let is_ambiguous =
        matches!(path.as_os_str().as_encoded_bytes(), [b'-' | b'@' | b'=' | b'$', ..]);
    if is_ambiguous { Path::new(".").join(path) } else { path.to_owned() }
}
