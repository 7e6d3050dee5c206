//! Moves the library's cold and large procedures to a module of their own.
//!
//! The move comes after the whole program has been simplified, so hooks, shared cells and non-local
//! jumps are exactly as they would be in one module. Small procedures stay in both modules, where
//! they can be inlined. An edit to the program seldom changes the library's module, so its object
//! can usually be taken from an earlier build.
//!
//! The library's module may be split again in the same way, to set apart the procedures that are
//! worth little effort.

use super::linkage::{
    copy_of, defined_functions, drop_definitions, instructions, is_local, name_of, rename, share,
    symbols,
};
use crate::backend::machine::Machine;
use crate::backend::symbols::LIBRARY_PREFIX;
use crate::backend::unit::is_light;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::llvm_sys::core;
use inkwell::module::{Linkage, Module};
use inkwell::values::{AsValueRef, FunctionValue, GlobalValue, InstructionOpcode};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most unoptimised instructions in a procedure that stays, with those that it could inline.
const LARGEST_FAST_PATH: usize = 250;
/// The most unoptimised instructions in a procedure that light code has its own copy of.
const LARGEST_LIGHT_COPY: usize = 60;

/// Where a function is defined.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    /// It stays behind. It is the program's own, or it calls one that is.
    Program,
    Library,
    /// It is a fast path of this size, and each module has a copy.
    Both(usize),
}

/// Takes the library's part out of `module`, and returns it.
pub fn split_off<'ctx>(module: &Module<'ctx>, machine: &Machine) -> Result<Module<'ctx>, String> {
    let library = copy_of(module);
    let mut survey = Survey::of(module);
    let functions = defined_functions(module);
    let homes: FxHashMap<_, _> =
        functions.iter().map(|&it| (name_of(it.as_global_value()), survey.home(it))).collect();
    let is_moved = |it: &FunctionValue<'_>| homes[&name_of(it.as_global_value())] == Home::Library;
    survey.mark_self_contained(functions.iter().copied().filter(is_moved));
    divide(module, &library, "library", &homes, machine).map(|()| library)
}

/// If the library has light functions, takes out those and the ones that are not to be optimised.
/// LLVM generates their code several times as fast in a module that has no others.
pub fn split_off_light<'ctx>(
    library: &Module<'ctx>,
    machine: &Machine,
) -> Result<Option<Module<'ctx>>, String> {
    let functions = defined_functions(library);
    if !functions.iter().any(|&function| is_light(function)) {
        return Ok(None);
    }
    let home = |function: FunctionValue<'_>| {
        let size = instructions(function).count();
        let may_be_copied = is_local(function.as_global_value()) && !has(function, "noinline");
        match is_light(function) || has(function, "optnone") {
            true => Home::Library,
            false if may_be_copied && size <= LARGEST_LIGHT_COPY => Home::Both(size),
            false => Home::Program,
        }
    };
    let homes = functions.iter().map(|&it| (name_of(it.as_global_value()), home(it))).collect();
    let light = copy_of(library);
    divide(library, &light, "light", &homes, machine).map(|()| Some(light))
}

/// Leaves each function only in its home. `library` starts as a copy of `module`, and is given
/// this `title`.
fn divide(
    module: &Module<'_>,
    library: &Module<'_>,
    title: &str,
    homes: &FxHashMap<String, Home>,
    machine: &Machine,
) -> Result<(), String> {
    let home = |symbol: GlobalValue<'_>| homes.get(&name_of(symbol)).copied();
    // The library may be the only caller of one of the program's functions, so keep them all.
    let own = symbols(module).into_iter().filter(|&it| home(it) == Some(Home::Program));
    let held: Vec<_> = own.filter(|&it| is_local(it)).collect();
    held.iter().for_each(|function| function.set_linkage(Linkage::External));
    let moved = symbols(module).into_iter().filter(|&it| home(it) == Some(Home::Library));
    drop_definitions(module, machine, moved)?;
    held.iter().for_each(|function| function.set_linkage(Linkage::Internal));

    let remaining: FxHashMap<_, _> =
        symbols(module).into_iter().map(|symbol| (name_of(symbol), symbol)).collect();
    let mut elsewhere = Vec::new();
    for symbol in symbols(library) {
        match (home(symbol), remaining.contains_key(&name_of(symbol))) {
            (Some(Home::Library), true) => share(symbol),
            (Some(Home::Program), _) | (None, true) => elsewhere.push(symbol),
            _ => {}
        }
    }
    library.strip_debug_info();
    drop_definitions(library, machine, elsewhere)?;
    connect(library, title, &remaining);
    library.set_name(title);
    library.set_source_file_name(title);
    Ok(())
}

/// Shares each symbol of the program that the library's module uses. LLVM numbers a repeated name
/// by what else the program holds, so such names are replaced, as are any that C might also have.
fn connect(library: &Module<'_>, title: &str, program: &FxHashMap<String, GlobalValue<'_>>) {
    for (index, symbol) in symbols(library).into_iter().enumerate() {
        let name = name_of(symbol);
        let is_numbered = name.rsplit('.').next().is_some_and(|last| last.parse::<u32>().is_ok());
        let definition = program.get(&name).filter(|&&it| symbol.is_declaration() && is_local(it));
        let is_data = library.get_function(&name).is_none();
        let is_own_data = is_data && is_local(symbol);
        if (definition.is_some() || is_own_data)
            && (is_data && is_numbered || !name.starts_with(LIBRARY_PREFIX))
        {
            let name = format!("{LIBRARY_PREFIX}{title}-{index}");
            definition.into_iter().chain([&symbol]).for_each(|&it| rename(it, &name));
        }
        definition.into_iter().for_each(|&definition| share(definition));
    }
}

/// What each function of a module calls.
struct Survey<'ctx> {
    /// The callee of each call. It is `None` for an indirect call or inline assembly.
    callees: FxHashMap<FunctionValue<'ctx>, Vec<Option<FunctionValue<'ctx>>>>,
    homes: FxHashMap<FunctionValue<'ctx>, Home>,
}

impl<'ctx> Survey<'ctx> {
    /// Surveys the library's procedures. Its adapters, which are external, count as the program's.
    fn of(module: &Module<'ctx>) -> Self {
        let is_library = |function: &FunctionValue<'_>| {
            let symbol = function.as_global_value();
            is_local(symbol) && name_of(symbol).starts_with(LIBRARY_PREFIX)
        };
        let callees_of = |function| {
            let calls =
                instructions(function).filter(|it| it.get_opcode() == InstructionOpcode::Call);
            // SAFETY: each is a call, and the constructor checks that its callee is a function.
            calls.map(|call| unsafe {
                FunctionValue::new(core::LLVMGetCalledValue(call.as_value_ref()))
            })
        };
        let library = defined_functions(module).into_iter().filter(is_library);
        let callees = library.map(|function| (function, callees_of(function).collect())).collect();
        Self { callees, homes: FxHashMap::default() }
    }

    fn home(&mut self, function: FunctionValue<'ctx>) -> Home {
        if let Some(&home) = self.homes.get(&function) {
            return home;
        }
        let Some(callees) = self.callees.get(&function) else { return Home::Program };
        let defined: Vec<_> =
            callees.iter().flatten().copied().filter(|it| it.count_basic_blocks() > 0).collect();
        let home = if defined.iter().any(|callee| !self.callees.contains_key(callee)) {
            Home::Program
        } else if ["noinline", "optsize"].iter().any(|name| has(function, name)) {
            Home::Library
        } else {
            // A provisional answer ends the search if the function is recursive.
            self.homes.insert(function, Home::Library);
            let inlined = defined.into_iter().map(|callee| match self.home(callee) {
                Home::Both(size) => size,
                Home::Program | Home::Library => 0,
            });
            let size = inlined.sum::<usize>() + instructions(function).count();
            let stays = size <= LARGEST_FAST_PATH || has(function, "alwaysinline");
            if stays { Home::Both(size) } else { Home::Library }
        };
        self.homes.insert(function, home);
        home
    }

    /// Tells LLVM which of these functions never lead back to the program's module. It then knows
    /// that a call of one changes none of the program's own variables.
    fn mark_self_contained(&self, functions: impl Iterator<Item = FunctionValue<'ctx>>) {
        let mut calling_back = FxHashSet::default();
        loop {
            let calls_back = |callee: &Option<FunctionValue<'ctx>>| match *callee {
                Some(callee) if self.callees.contains_key(&callee) => {
                    calling_back.contains(&callee)
                }
                Some(callee) => !has(callee, "nocallback"),
                None => true,
            };
            let found = self.callees.iter().filter(|(_, callees)| callees.iter().any(calls_back));
            let found: FxHashSet<_> = found.map(|(&function, _)| function).collect();
            if found.len() == calling_back.len() {
                break;
            }
            calling_back = found;
        }
        for function in functions.filter(|function| !calling_back.contains(function)) {
            let context = function.get_type().get_context();
            for kind in ["nocallback", "nosync"].map(Attribute::get_named_enum_kind_id) {
                function
                    .add_attribute(AttributeLoc::Function, context.create_enum_attribute(kind, 0));
            }
        }
    }
}

fn has(function: FunctionValue<'_>, attribute: &str) -> bool {
    let kind = Attribute::get_named_enum_kind_id(attribute);
    function.get_enum_attribute(AttributeLoc::Function, kind).is_some()
}
