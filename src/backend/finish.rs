//! Changes to a module that come after its optimisation.

use super::machine::Machine;
use super::symbols;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};

/// Names of blocks and values cost time, and an object has no use for them.
pub fn discard_local_names(context: &Context) {
    // SAFETY: the context is alive.
    unsafe { inkwell::llvm_sys::core::LLVMContextSetDiscardValueNames(context.raw(), 1) };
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
