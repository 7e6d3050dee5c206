//! Where LLVM's code generators differ in ways that the back end must allow for.
//!
//! These are facts about LLVM, and they hold for foreign triples too, which have no description.
//! So they go by the triple's architecture, which nothing else in the back end tests.

#[derive(Clone, Copy)]
pub struct Quirks {
    /// LLVM can make a large frame touch each of its pages in turn.
    pub probes_stack: bool,
    /// The register allocator of `-O0` runs out of registers.
    pub is_short_of_registers: bool,
    /// Position-independent code is only for dynamic linking.
    pub is_always_static: bool,
    /// Inline assembly can take a symbol as an operand of any kind.
    pub has_assembly_barriers: bool,
    /// A variadic function takes its fixed arguments just as an ordinary one does.
    pub has_uniform_calls: bool,
    /// C compilers widen a `float` that comes after the `...` to 64 bits.
    pub widens_variadic_floats: bool,
    /// A call that never returns may overwrite the caller's own return address, unless the caller
    /// has an unwind table.
    pub loses_return_addresses: bool,
    /// An unwind table takes the place of the debugger's, in a section that boards discard.
    pub replaces_debug_frames: bool,
    /// Passing arguments on the stack may destroy a register, unless the caller has a frame.
    pub needs_frames_for_stack_arguments: bool,
}

impl Quirks {
    pub fn of(triple: &str) -> Self {
        let name = architecture(triple);
        let (is_avr, is_webassembly) = (name == "avr", matches!(name, "wasm32" | "wasm64"));
        let is_risc_v = name.starts_with("riscv");
        let is_arm = ["armv", "thumb", "aarch64"].iter().any(|prefix| name.starts_with(prefix));
        Self {
            probes_stack: matches!(name, "x86_64" | "i686" | "aarch64" | "arm64" | "s390x"),
            // An AVR has only three pointer registers.
            is_short_of_registers: is_avr,
            is_always_static: is_webassembly,
            has_assembly_barriers: !is_webassembly,
            has_uniform_calls: !is_webassembly && !is_avr && name != "msp430",
            // An AVR's `double` has 32 bits, unless its compiler is told otherwise.
            widens_variadic_floats: !is_avr,
            loses_return_addresses: is_arm || is_risc_v,
            replaces_debug_frames: is_risc_v,
            needs_frames_for_stack_arguments: is_avr,
        }
    }
}

/// Returns the first part of a triple.
pub fn architecture(triple: &str) -> &str {
    triple.split('-').next().unwrap_or(triple)
}
