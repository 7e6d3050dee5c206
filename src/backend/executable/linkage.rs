//! Ways to walk a module's symbols, and to share them between the pieces of one program.

use crate::backend::machine::Machine;
use inkwell::GlobalVisibility;
use inkwell::llvm_sys::core;
use inkwell::module::{Linkage, Module};
use inkwell::values::{AsValueRef, FunctionValue, GlobalValue, InstructionValue};

/// Returns the functions that have bodies.
pub fn defined_functions<'ctx>(module: &Module<'ctx>) -> Vec<FunctionValue<'ctx>> {
    module.get_functions().filter(|it| !it.as_global_value().is_declaration()).collect()
}

/// Returns the variables and then the functions, whether they are defined or only declared.
pub fn symbols<'ctx>(module: &Module<'ctx>) -> Vec<GlobalValue<'ctx>> {
    let functions = module.get_functions().map(FunctionValue::as_global_value);
    module.get_globals().chain(functions).collect()
}

pub fn aliases<'ctx>(module: &Module<'ctx>) -> Vec<GlobalValue<'ctx>> {
    let mut aliases = Vec::new();
    // SAFETY: the module is alive, and an alias is a global value.
    unsafe {
        let mut alias = core::LLVMGetFirstGlobalAlias(module.as_mut_ptr());
        while !alias.is_null() {
            aliases.push(GlobalValue::new(alias));
            alias = core::LLVMGetNextGlobalAlias(alias);
        }
    }
    aliases
}

pub fn instructions(function: FunctionValue<'_>) -> impl Iterator<Item = InstructionValue<'_>> {
    function.get_basic_blocks().into_iter().flat_map(|block| block.get_instructions())
}

pub fn name_of(symbol: GlobalValue<'_>) -> String {
    symbol.get_name().to_string_lossy().into_owned()
}

/// Gives a symbol exactly this name, or this name and a number if it is taken.
pub fn rename(symbol: GlobalValue<'_>, name: &str) {
    // SAFETY: the symbol is alive, and LLVM copies the name.
    unsafe { core::LLVMSetValueName2(symbol.as_value_ref(), name.as_ptr().cast(), name.len()) }
}

pub fn is_local(symbol: GlobalValue<'_>) -> bool {
    matches!(symbol.get_linkage(), Linkage::Internal | Linkage::Private)
}

/// Makes a symbol visible to the program's other objects, and to nothing else.
pub fn share(symbol: GlobalValue<'_>) {
    symbol.set_linkage(Linkage::External);
    symbol.set_visibility(GlobalVisibility::Hidden);
}

/// Turns definitions into declarations. Those that nothing then uses are deleted.
pub fn drop_definitions<'ctx>(
    module: &Module<'ctx>,
    machine: &Machine,
    symbols: impl IntoIterator<Item = GlobalValue<'ctx>>,
) -> Result<(), String> {
    for symbol in symbols.into_iter().filter(|symbol| !symbol.is_declaration()) {
        share(symbol);
        symbol.set_linkage(Linkage::AvailableExternally);
    }
    machine.run_passes(module, "elim-avail-extern,globaldce")
}

/// Returns a copy of a module. Unlike inkwell's `clone`, it does not verify the module first.
pub fn copy_of<'ctx>(module: &Module<'ctx>) -> Module<'ctx> {
    // SAFETY: the module is alive, and nothing else owns the copy.
    unsafe { Module::new(core::LLVMCloneModule(module.as_mut_ptr())) }
}
