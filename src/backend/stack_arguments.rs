//! Works around a fault in the way that LLVM passes arguments on an AVR's stack.
//!
//! In a function that has no frame, LLVM makes room for them through the register pair Z, and may
//! destroy a value that it was keeping there. A function that has a frame sets the room aside on
//! entry instead. So each function that makes such a call is given a frame.

use super::llvm::walk::{defined_functions, instructions};
use inkwell::builder::BuilderError;
use inkwell::llvm_sys::{core, target};
use inkwell::module::Module;
use inkwell::values::{AsValueRef, FunctionValue, InstructionOpcode, InstructionValue};

/// An AVR passes arguments in r8 to r25, and each takes a whole number of pairs.
const REGISTER_PAIRS: u64 = 9;

pub fn give_callers_frames(module: &Module<'_>) {
    for function in defined_functions(module) {
        if instructions(function).any(|instruction| uses_stack(module, instruction)) {
            give_frame(module, function).expect("the builder has a position");
        }
    }
}

/// Whether an instruction is a call that puts arguments on the stack. A variadic one always does.
fn uses_stack(module: &Module<'_>, instruction: InstructionValue<'_>) -> bool {
    if instruction.get_opcode() != InstructionOpcode::Call {
        return false;
    }
    let call = instruction.as_value_ref();
    // SAFETY: it is a call in this module, and only a type that has a size is measured.
    unsafe {
        let layout = target::LLVMGetModuleDataLayout(module.as_mut_ptr());
        let pairs: u64 = (0..core::LLVMGetNumArgOperands(call))
            .map(|index| core::LLVMTypeOf(core::LLVMGetOperand(call, index)))
            .filter(|&argument| core::LLVMTypeIsSized(argument) != 0)
            .map(|argument| target::LLVMABISizeOfType(layout, argument).div_ceil(2))
            .sum();
        let is_variadic = core::LLVMIsFunctionVarArg(core::LLVMGetCalledFunctionType(call)) != 0;
        is_variadic || pairs > REGISTER_PAIRS
    }
}

/// Adds a local byte. The store to it is volatile, so that the code generator keeps it.
fn give_frame(module: &Module<'_>, function: FunctionValue<'_>) -> Result<(), BuilderError> {
    let context = module.get_context();
    let (builder, byte) = (context.create_builder(), context.i8_type());
    builder.position_before(&instructions(function).next().expect("a function with a body"));
    let local = builder.build_alloca(byte, "forces.frame")?;
    builder.build_store(local, byte.const_zero())?.set_volatile(true).expect("a store");
    Ok(())
}
