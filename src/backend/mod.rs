//! Translates a prepared program to LLVM IR, and has LLVM optimise it and generate code. Nothing
//! else in the compiler knows LLVM.
//!
//! Everything that the program's addresses can reach is accessed by a `getelementptr` from one
//! object, `@store`, which stands for address 0. LLVM therefore never assumes that an address stays
//! inside the object that it was derived from. Data in the store has a symbol only to give it an
//! address.
//!
//! Every operation has a defined result: there is no `inbounds`, no `undef`, and no `nsw` on the
//! program's own arithmetic.

mod activation;
mod arithmetic;
mod backtrace;
mod bulk;
mod calls;
mod checked;
mod code;
mod debug;
mod debug_types;
mod division;
mod entries;
mod executable;
mod exhaustion;
mod exports;
mod finish;
mod firmware;
mod frame;
mod listing;
mod loops;
mod machine;
mod memory;
mod messages;
mod names;
mod native_stack;
mod procedure;
mod reload;
mod storage;
mod switching;
mod symbols;
mod unit;

pub use executable::{ObjectStore, compile_executable};
pub use exhaustion::on_exhaustion;
pub use machine::{check_cpu, describe_triple, host_processor, llvm_library, llvm_version};
pub use reload::{compile_llvm, is_llvm_program};

use crate::base::Level;
use crate::base::diagnostic::Diagnostic;
use crate::middle::optimise::{Prepared, Remark};
use crate::target::Target;
use inkwell::context::Context;
use inkwell::module::Module;
use machine::Machine;
use messages::Messages;

crate::base::diagnostic::codes! {
    CODE_GENERATION: Error "code-generation",
    INVALID_LLVM_IR: Error "invalid-llvm-ir",
}

/// The result of building instructions, which fails only through a bug in the compiler.
type Built<T = ()> = Result<T, inkwell::builder::BuilderError>;

/// The form in which the module is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Object,
    Assembly,
    LlvmIr,
    LlvmBitcode,
}

pub struct Options<'a> {
    pub target: &'a Target,
    pub cpu: Option<&'a str>,
    pub level: Level,
    pub debug: bool,
    /// Keep a chain of frames, from which a fault prints a backtrace.
    pub backtrace: bool,
    /// Collect LLVM's optimisation remarks.
    pub remarks: bool,
    pub position_independent: bool,
    /// In a shared library, the symbol of the function that tells C of a fault.
    pub fault_function: Option<&'a str>,
    /// Leave the library's code out of the output.
    pub without_library: bool,
    /// Bytes for the object to carry, in a section of their own.
    pub payload: Option<&'a [u8]>,
    pub output: Output,
}

impl Options<'_> {
    /// Whether the module goes straight to the code generator, neither optimised nor shown as IR.
    fn is_in_haste(&self) -> bool {
        !self.level.optimises() && matches!(self.output, Output::Object | Output::Assembly)
    }
}

pub struct Compiled {
    pub bytes: Vec<u8>,
    pub remarks: Vec<Remark>,
}

/// Translates and optimises a program, and returns it in the form that `options` asks for.
pub fn compile(prepared: &Prepared, options: &Options<'_>) -> Result<Compiled, Diagnostic> {
    try_compile(prepared, options).map_err(failure)
}

/// Returns a native object that holds only these bytes, contiguously.
pub fn payload_object(target: &Target, payload: &[u8]) -> Result<Vec<u8>, Diagnostic> {
    let build = || {
        let machine = Machine::new(target, None, Level::O0, false)?;
        let context = Context::create();
        let module = machine.new_module(&context, "section");
        finish::attach_payload(&module, payload);
        machine.emit(&module, Output::Object)
    };
    build().map_err(failure)
}

fn failure(why: String) -> Diagnostic {
    Diagnostic::new(&CODE_GENERATION, format!("LLVM cannot compile the program: {}", why.trim()))
}

fn try_compile(prepared: &Prepared, options: &Options<'_>) -> Result<Compiled, String> {
    let machine =
        Machine::new(options.target, options.cpu, options.level, options.position_independent)?;
    let context = Context::create();
    let messages = Messages::collect(&context, options.remarks);
    let module = translate(&context, &machine, prepared, options)?;
    if options.output == Output::LlvmIr {
        names::name_values(&module);
    }
    if options.without_library {
        listing::keep_library_calls(&module);
    }
    machine.optimise(&module)?;
    firmware::drop_unused_store(&module, options.target);
    if options.without_library {
        finish::remove_library(&module, &machine)?;
    }
    if let Some(payload) = options.payload {
        finish::attach_payload(&module, payload);
    }
    if matches!(options.output, Output::Object | Output::Assembly) {
        finish::place_store_at_zero(&module);
    }
    let bytes = match options.output {
        Output::LlvmIr => listing::print(&module, prepared.program.cell, options.debug),
        output => machine.emit(&module, output)?,
    };
    Ok(Compiled { bytes, remarks: messages.finish()? })
}

/// Returns the whole program as an unoptimised module.
fn translate<'ctx>(
    context: &'ctx Context,
    machine: &Machine,
    prepared: &Prepared,
    options: &Options<'_>,
) -> Result<Module<'ctx>, String> {
    if options.output == Output::Object {
        finish::discard_local_names(context);
    }
    let source = prepared.program.module.files.values().next().map_or("program", String::as_str);
    let module = machine.new_module(context, &source.replace(char::is_control, "?"));
    unit::translate(context, &module, machine, prepared, options).map_err(|e| e.to_string())?;
    // Checking is a noticeable part of an unoptimised build, so there only the tests pay for it.
    if !options.is_in_haste() || cfg!(debug_assertions) {
        module.verify().map_err(|why| why.to_string())?;
    }
    Ok(module)
}
