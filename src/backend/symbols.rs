//! Chooses the names of symbols in the LLVM module. The program's own names are kept, unless C or
//! LLVM reserves them.

use crate::ir::runtime;
use crate::middle::optimise::Prepared;
use rustc_hash::FxHashSet;

/// The external object through which all addresses are accessed.
pub const STORE: &str = "store";
/// The start of the name of every symbol from the language's library.
pub const LIBRARY_PREFIX: &str = "lib.";

/// Names that the program's symbols may not have. LLVM can add calls to the C functions here, and
/// such a call must not reach one of the program's procedures.
const RESERVED: [&str; 17] = [
    STORE, "main", "abort", "memcpy", "memmove", "memset", "memcmp", "bcmp", "fmod", "fmodf",
    "sqrt", "sqrtf", "floor", "floorf", "ceil", "ceilf", "fabs",
];

/// Whether a symbol belongs to the library or the C runtime.
pub fn is_library(symbol: &str) -> bool {
    symbol.starts_with(LIBRARY_PREFIX) || symbol.starts_with(runtime::PREFIX)
}

/// Names symbols so that they clash with no reserved, imported or exported name.
pub struct Symbols<'a> {
    reserved: FxHashSet<&'a str>,
}

impl<'a> Symbols<'a> {
    pub fn new(prepared: &'a Prepared) -> Self {
        let program = &prepared.program;
        let externals =
            prepared.reach.externals.iter().map(|&id| program.module.externals[id].name());
        let exports = program.exports.iter().map(|export| export.symbol.as_str());
        Self { reserved: RESERVED.into_iter().chain(externals).chain(exports).collect() }
    }

    /// Returns the symbol for a name in the source. It need not be unique: LLVM adds a number to a
    /// repeated one.
    pub fn name(&self, name: &str, in_library: bool) -> String {
        let name = printable(name);
        if in_library {
            format!("{LIBRARY_PREFIX}{name}")
        } else if self.reserved.contains(name.as_str())
            || is_library(&name)
            || name.starts_with("llvm.")
        {
            format!("bcpl.{name}")
        } else {
            name
        }
    }
}

/// Replaces control characters by `?`. A damaged object could put a NUL in a name, which LLVM's C
/// interface cannot take.
pub fn printable(name: &str) -> String {
    name.replace(char::is_control, "?")
}
