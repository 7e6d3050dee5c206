//! What the compiler knows about the functions of the C runtime, by their symbols.

/// Begins each of the runtime's symbols.
pub const PREFIX: &str = "bcpl_";
/// Runs other coroutines before it returns.
pub const CONTEXT_SWITCH: &str = "bcpl_context_switch";
pub const EXIT: &str = "bcpl_exit";

pub fn never_returns(symbol: &str) -> bool {
    matches!(symbol, EXIT | "bcpl_abort" | "bcpl_fault" | "bcpl_stack_fault")
}
