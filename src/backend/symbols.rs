//! Chooses the names of symbols in the LLVM module. The program's own names are kept, unless C or
//! LLVM reserves them.
//!
//! LLVM adds a number to a name that is already taken. That does no harm to a private symbol, but a
//! C function must keep its exact name, so every other symbol has to stay out of its way. No name
//! in a program or in C has a hyphen, so one that the back end spells with a hyphen is always safe.

use crate::ir::runtime;
use crate::middle::optimise::Prepared;
use rustc_hash::FxHashSet;

/// The external object through which all addresses are accessed.
const STORE: &str = "store";
/// Its name in a program that imports or exports a C function called `store`.
const SPARE_STORE: &str = "the-store";
pub const STORE_NAMES: [&str; 2] = [STORE, SPARE_STORE];
/// The start of the name of every symbol from the language's library.
pub const LIBRARY_PREFIX: &str = "lib.";

/// Names that the program's symbols may not have. LLVM can add calls to the C functions here, and
/// such a call must not reach one of the program's procedures.
const RESERVED: &[&str] = &[
    STORE,
    "main",
    "abort",
    "memcpy",
    "memmove",
    "memset",
    "memset_pattern16",
    "memcmp",
    "bcmp",
    "bzero",
    "fmod",
    "fmodf",
    "sqrt",
    "sqrtf",
    "floor",
    "floorf",
    "ceil",
    "ceilf",
    "fabs",
];

/// Whether a symbol belongs to the library or the C runtime.
pub fn is_library(symbol: &str) -> bool {
    symbol.starts_with(LIBRARY_PREFIX) || symbol.starts_with(runtime::PREFIX)
}

/// Names symbols so that they clash with no reserved, imported or exported name.
pub struct Symbols<'a> {
    /// The C functions that the program calls or defines.
    of_c: FxHashSet<&'a str>,
}

impl<'a> Symbols<'a> {
    pub fn new(prepared: &'a Prepared, fault_function: Option<&'a str>) -> Self {
        let program = &prepared.program;
        let externals =
            prepared.reach.externals.iter().map(|&id| program.module.externals[id].name());
        let exports = program.exports.iter().map(|export| export.symbol.as_str());
        Self { of_c: externals.chain(exports).chain(fault_function).collect() }
    }

    pub fn store(&self) -> &'static str {
        if self.of_c.contains(STORE) { SPARE_STORE } else { STORE }
    }

    /// Returns the symbol for a name in the source. It need not be unique.
    pub fn name(&self, name: &str, in_library: bool) -> String {
        let name = printable(name);
        if in_library { format!("{LIBRARY_PREFIX}{name}") } else { self.unreserved(&name) }
    }

    /// Returns the name itself, or with a prefix if it is reserved. An empty name is replaced,
    /// because the pieces of an executable find each other's symbols by name.
    pub fn unreserved(&self, name: &str) -> String {
        let name = if name.is_empty() { "no-name" } else { name };
        let is_reserved = RESERVED.contains(&name)
            || self.of_c.contains(name)
            || is_library(name)
            || name.starts_with("llvm.");
        if is_reserved { format!("bcpl.{name}") } else { name.to_owned() }
    }
}

/// Replaces control characters by `?`. A damaged object could put a NUL in a name, which LLVM's C
/// interface cannot take.
pub fn printable(name: &str) -> String {
    name.replace(char::is_control, "?")
}
