//! Changes to a module that come after its optimisation.

use super::machine::Machine;
use super::symbols;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::llvm_sys::prelude::LLVMUseRef;
use inkwell::llvm_sys::{LLVMLinkage, LLVMOpcode, core};
use inkwell::module::{Linkage, Module};
use inkwell::values::{AsValueRef, GlobalValue};
use std::ffi::CString;

/// Names of blocks and values cost time, and an object has no use for them.
pub fn discard_local_names(context: &Context) {
    // SAFETY: the context is alive.
    unsafe { core::LLVMContextSetDiscardValueNames(context.raw(), 1) };
}

/// Replaces `@store` by its address, which saves a register and an addition at each access.
///
/// This must wait until now: the optimiser holds that nothing can be reached from null.
pub fn place_store_at_zero(module: &Module<'_>) {
    let Some(store) = module.get_global(symbols::STORE) else { return };
    let kind = Attribute::get_named_enum_kind_id("null_pointer_is_valid");
    let null_is_valid = module.get_context().create_enum_attribute(kind, 0);
    for function in module.get_functions().filter(|f| f.count_basic_blocks() > 0) {
        function.add_attribute(AttributeLoc::Function, null_is_valid);
    }
    let pointer = store.as_pointer_value();
    pointer.replace_all_uses_with(pointer.get_type().const_null());
    // SAFETY: it has no uses left.
    unsafe { store.delete() };
    module
        .get_globals()
        .filter(|&global| is_in_store(global))
        .for_each(|global| disguise(module, global));
}

/// Only what is in the store has its address made into a number.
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

/// Instruction selection sees through `null + @t + i`, and assumes that it stays inside `@t`. It
/// assumes no such thing of an alias.
fn disguise<'ctx>(module: &Module<'ctx>, global: GlobalValue<'ctx>) {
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

/// Leaves the program's own procedures, with declarations of what they use of the library.
pub fn remove_library(module: &Module<'_>, machine: &Machine) -> Result<(), String> {
    let mut own = Vec::new();
    for function in module.get_functions().filter(|f| f.count_basic_blocks() > 0) {
        if symbols::is_library(&function.get_name().to_string_lossy()) {
            function.set_linkage(Linkage::AvailableExternally);
        } else {
            // With the library gone, nothing may seem to call it.
            own.push((function, function.get_linkage()));
            function.set_linkage(Linkage::External);
        }
    }
    machine.run_passes(module, "elim-avail-extern,globaldce,strip-dead-prototypes")?;
    own.into_iter().for_each(|(function, linkage)| function.set_linkage(linkage));
    Ok(())
}

pub fn attach_payload(module: &Module<'_>, payload: &[u8]) {
    let bytes = module.get_context().const_string(payload, false);
    let global = module.add_global(bytes.get_type(), None, "bcpl.section");
    global.set_initializer(&bytes);
    global.set_constant(true);
    global.set_linkage(Linkage::Internal);
}
