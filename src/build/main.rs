//! Prepares what the compiler embeds: the C runtime for every target, and the BCPL library.

mod compile;
mod llvm;
mod runtimes;

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

type Result<T> = std::result::Result<T, String>;

fn main() {
    for input in ["runtime-c", "lib"] {
        println!("cargo::rerun-if-changed={input}");
    }
    if let Err(message) = build() {
        for line in message.lines() {
            println!("cargo::error={line}");
        }
    }
}

fn build() -> Result<()> {
    let root = PathBuf::from(variable("CARGO_MANIFEST_DIR")?);
    let out = PathBuf::from(variable("OUT_DIR")?);
    let llvm = llvm::Llvm::find()?;
    // Left to link it, llvm-sys would report a missing LLVM first, without saying what to install.
    println!("cargo::rustc-flags={}", llvm.link_options);
    println!("cargo::rustc-env=BCPL_LLVM_MAJOR={}", llvm.major);
    println!("cargo::rustc-env=BCPL_CLANG={}", llvm.clang.display());

    let table = compile::all(&runtimes::all()?, &llvm, &root.join("runtime-c"), &out)?;
    write(&out.join("runtime_files.rs"), &table)?;
    write(&out.join("built_in_files.rs"), &library_table(&root.join("lib"))?)
}

fn library_table(folder: &Path) -> Result<String> {
    let mut table = "pub static BUILT_IN_FILES: &[(&str, &str)] = &[\n".to_owned();
    for name in file_names(folder)? {
        if name.ends_with(".b") || name.ends_with(".h") {
            table += &format!("    ({name:?}, include_str!({:?})),\n", folder.join(&name));
        }
    }
    Ok(table + "];\n")
}

fn variable(name: &str) -> Result<String> {
    env::var(name).map_err(|error| format!("{name}: {error}"))
}

/// Sorted, so that the build does not depend on the file system's order.
fn file_names(folder: &Path) -> Result<Vec<String>> {
    let entries = fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let names = entries.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned());
    let mut names: Vec<String> = names.filter(|name| !name.starts_with('.')).collect();
    names.sort();
    Ok(names)
}

fn write(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text).map_err(|error| format!("{}: {error}", path.display()))
}
