//! The changes that are made to a module between its optimisation and its output.

use super::llvm::attributes::{Mark, forget_memory_effects, has_mark, mark};
use super::llvm::machine::Machine;
use super::llvm::quirks::Quirks;
use super::llvm::walk::{defined_functions, name_of};
use super::{stack_arguments, symbols};
use crate::ir::runtime::{Function, Named};
use inkwell::llvm_sys::prelude::LLVMUseRef;
use inkwell::llvm_sys::{LLVMLinkage, LLVMOpcode, core};
use inkwell::module::{Linkage, Module};
use inkwell::values::{AnyValueEnum, AsValueRef, BasicValue, GlobalValue, InstructionValue};
use std::ffi::CString;

/// Makes an optimised module ready for the code generator. It must not be optimised again.
pub fn for_code_generation(module: &Module<'_>) {
    keep_endless_calls(module);
    place_store_at_zero(module);
    if Quirks::of(&module.get_triple().as_str().to_string_lossy()).needs_frames_for_stack_arguments
    {
        stack_arguments::give_callers_frames(module);
    }
}

/// Takes back what the optimiser has learnt about the memory that a function uses, unless the
/// function is sure to return.
///
/// LLVM's quick instruction selector drops any call that writes no memory and whose result is not
/// used. A program that should loop for ever would then run on into whatever code comes next.
fn keep_endless_calls(module: &Module<'_>) {
    for function in module.get_functions() {
        if !has_mark(function, Mark::WillReturn) && function.get_intrinsic_id() == 0 {
            forget_memory_effects(function);
        }
    }
}

/// Replaces `@store` by null, its real address, which saves a register and an addition at each
/// access.
///
/// This must come after optimisation, because LLVM's optimiser assumes that no object can be
/// reached from null.
fn place_store_at_zero(module: &Module<'_>) {
    let mut names = symbols::STORE_NAMES.into_iter();
    let Some(store) = names.find_map(|name| module.get_global(name)) else { return };
    for function in defined_functions(module) {
        mark(function, &[Mark::NullPointerIsValid]);
    }
    let pointer = store.as_pointer_value();
    pointer.replace_all_uses_with(pointer.get_type().const_null());
    // SAFETY: it has no uses left.
    unsafe { store.delete() };
    module
        .get_globals()
        .filter(|&global| !global.is_declaration() && is_in_store(global))
        .for_each(|global| hide_behind_alias(module, global));
}

/// Whether a global is part of the store. Only those have their address converted to an integer.
fn is_in_store(global: GlobalValue<'_>) -> bool {
    // SAFETY: the global is alive, and so is any user of it.
    unsafe {
        let present = |found: LLVMUseRef| (!found.is_null()).then_some(found);
        let first = present(core::LLVMGetFirstUse(global.as_value_ref()));
        let uses =
            std::iter::successors(first, |&previous| present(core::LLVMGetNextUse(previous)));
        uses.map(|found| core::LLVMGetUser(found)).any(|user| {
            !core::LLVMIsAConstantExpr(user).is_null()
                && core::LLVMGetConstOpcode(user) == LLVMOpcode::LLVMPtrToInt
        })
    }
}

/// Makes every use of `global` go through an alias.
///
/// Instruction selection simplifies `null + @t + i`, and then assumes that the access stays inside
/// `@t`. A program may index beyond it, and LLVM assumes no such bound for an alias.
fn hide_behind_alias<'ctx>(module: &Module<'ctx>, global: GlobalValue<'ctx>) {
    let name = CString::new([global.get_name().to_bytes(), b".at"].concat())
        .expect("a C string has no NUL");
    let global = global.as_value_ref();
    // SAFETY: all are in this module. The alias is briefly its own target, until that is set right.
    unsafe {
        let contents = core::LLVMGlobalGetValueType(global);
        let alias = core::LLVMAddAlias2(module.as_mut_ptr(), contents, 0, global, name.as_ptr());
        core::LLVMSetLinkage(alias, LLVMLinkage::LLVMInternalLinkage);
        core::LLVMReplaceAllUsesWith(global, alias);
        core::LLVMAliasSetAliasee(alias, global);
    }
}

/// Drops the call that opens a board's store, if optimisation has left nothing that depends on it.
pub fn drop_unused_store(module: &Module<'_>) {
    let first_use = |function: Function| {
        module.get_function(function.name())?.as_global_value().as_pointer_value().get_first_use()
    };
    let is_measured =
        first_use(Function::StoreCells).or(first_use(Function::StoreStackCells)).is_some();
    if let Some(only) = first_use(Function::StoreOpen).filter(|it| it.get_next_use().is_none())
        && let AnyValueEnum::PointerValue(store) = only.get_user()
        && store.get_first_use().is_none()
        && !is_measured
    {
        store.as_instruction().into_iter().for_each(InstructionValue::erase_from_basic_block);
    }
}

/// Removes the library's code, for `--no-library`. The program's own procedures remain, with
/// declarations of the library routines that they use.
pub fn remove_library(module: &Module<'_>, machine: &Machine) -> Result<(), String> {
    let mut own = Vec::new();
    for function in defined_functions(module) {
        if symbols::is_library(&name_of(function.as_global_value())) {
            function.set_linkage(Linkage::AvailableExternally);
        } else {
            // Its only callers may be in the library, so make it external to keep it alive.
            own.push((function, function.get_linkage()));
            function.set_linkage(Linkage::External);
        }
    }
    machine.run_passes(module, "elim-avail-extern,globaldce,strip-dead-prototypes")?;
    own.into_iter().for_each(|(function, linkage)| function.set_linkage(linkage));
    Ok(())
}

/// Embeds a section's serialised cell IR in the module, as constant data.
pub fn attach_payload(module: &Module<'_>, payload: &[u8]) {
    let bytes = module.get_context().const_string(payload, false);
    let global = module.add_global(bytes.get_type(), None, "bcpl.section");
    global.set_initializer(&bytes);
    global.set_constant(true);
    global.set_linkage(Linkage::Internal);
}
