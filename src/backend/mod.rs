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
//!
//! `translate` builds the module, `llvm` optimises it and generates code, and `finish` makes the
//! last changes between those two steps. `executable` does the same in pieces, `listing` prints the
//! module for a reader, and `reload` takes such a listing back.

mod executable;
mod finish;
mod listing;
mod llvm;
mod reload;
mod stack_arguments;
mod symbols;
mod translate;

pub use executable::{ObjectStore, compile_executable};
pub use llvm::exhaustion::on_exhaustion;
pub use llvm::fatal::on_fatal_error;
pub use llvm::queries::{check_cpu, describe_triple, host_processor, llvm_library, llvm_version};
pub use reload::{compile_llvm, is_llvm_program};

use crate::base::Level;
use crate::base::diagnostic::Diagnostic;
use crate::middle::optimise::{Prepared, Remark};
use crate::target::Target;
use inkwell::context::Context;
use llvm::machine::Machine;
use llvm::messages::Messages;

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

impl Output {
    fn is_machine_code(self) -> bool {
        matches!(self, Self::Object | Self::Assembly)
    }
}

pub struct Options<'a> {
    pub target: &'a Target,
    /// LLVM's name for a processor to use in place of the target's, or `native`.
    pub cpu: Option<&'a str>,
    pub level: Level,
    /// Describe the program to a debugger.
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
    fn is_quick_build(&self) -> bool {
        !self.level.optimises() && self.output.is_machine_code()
    }

    fn machine(&self) -> Result<Machine, String> {
        Machine::new(self.target, self.cpu, self.level, self.position_independent)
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
    let machine = options.machine()?;
    let context = Context::create();
    let messages = Messages::collect(&context, options.remarks);
    let module = translate::program(&context, &machine, prepared, options)?;
    if options.output == Output::LlvmIr {
        listing::name_values(&module);
    }
    if options.without_library {
        listing::keep_library_calls(&module);
    }
    machine.optimise(&module)?;
    if options.target.is_board() {
        finish::drop_unused_store(&module);
    }
    if options.without_library {
        finish::remove_library(&module, &machine)?;
    }
    if let Some(payload) = options.payload {
        finish::attach_payload(&module, payload);
    }
    if options.output.is_machine_code() {
        finish::for_code_generation(&module);
    }
    let bytes = match options.output {
        Output::LlvmIr => listing::print(&module, prepared.program.cell, options.debug),
        output => machine.emit(&module, output)?,
    };
    Ok(Compiled { bytes, remarks: messages.finish()? })
}
