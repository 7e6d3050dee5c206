//! Names in the LLVM module. A program's own are kept unless C or LLVM has a claim to them.

use crate::ir::runtime;
use crate::middle::optimise::Prepared;
use rustc_hash::FxHashSet;

pub const STORE: &str = "store";
pub const LIBRARY_PREFIX: &str = "lib.";

/// Code generation may call these behind our back, and must not find a BCPL procedure instead.
const CLAIMED: [&str; 17] = [
    STORE, "main", "abort", "memcpy", "memmove", "memset", "memcmp", "bcmp", "fmod", "fmodf",
    "sqrt", "sqrtf", "floor", "floorf", "ceil", "ceilf", "fabs",
];

pub fn is_library(symbol: &str) -> bool {
    symbol.starts_with(LIBRARY_PREFIX) || symbol.starts_with(runtime::PREFIX)
}

pub struct Symbols<'a> {
    claimed: FxHashSet<&'a str>,
}

impl<'a> Symbols<'a> {
    pub fn new(prepared: &'a Prepared) -> Self {
        let program = &prepared.program;
        let externals =
            prepared.reach.externals.iter().map(|&id| program.module.externals[id].name());
        let exports = program.exports.iter().map(|export| export.symbol.as_str());
        Self { claimed: CLAIMED.into_iter().chain(externals).chain(exports).collect() }
    }

    /// LLVM numbers any name that this gives twice.
    pub fn name(&self, name: &str, in_library: bool) -> String {
        let name = printable(name);
        if in_library {
            format!("{LIBRARY_PREFIX}{name}")
        } else if self.claimed.contains(name.as_str())
            || is_library(&name)
            || name.starts_with("llvm.")
        {
            format!("bcpl.{name}")
        } else {
            name
        }
    }
}

/// LLVM's C interface cannot take a NUL, which a damaged object could put in a name.
pub fn printable(name: &str) -> String {
    name.replace(char::is_control, "?")
}
