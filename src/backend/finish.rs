//! Changes that are made to an LLVM module outside its translation, most of them after
//! optimisation.

use super::machine::Machine;
use super::symbols;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::llvm_sys::prelude::LLVMUseRef;
use inkwell::llvm_sys::{LLVMLinkage, LLVMOpcode, core};
use inkwell::module::{Linkage, Module};
use inkwell::values::{AsValueRef, GlobalValue};
use std::ffi::CString;

/// Tells LLVM not to keep the names of blocks and values. They cost time, and an object file has no
/// use for them.
pub fn discard_local_names(context: &Context) {
    // SAFETY: the context is alive.
    unsafe { core::LLVMContextSetDiscardValueNames(context.raw(), 1) };
}

/// Replaces `@store` by null, its real address, which saves a register and an addition at each
/// access.
///
/// This must come after optimisation, because LLVM's optimiser assumes that no object can be
/// reached from null.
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

/// Removes the library's code, for `--no-library`. The program's own procedures remain, with
/// declarations of the library routines that they use.
pub fn remove_library(module: &Module<'_>, machine: &Machine) -> Result<(), String> {
    let mut own = Vec::new();
    for function in module.get_functions().filter(|f| f.count_basic_blocks() > 0) {
        if symbols::is_library(&function.get_name().to_string_lossy()) {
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
