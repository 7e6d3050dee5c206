//! LLVM's view of a target: its optimisation pipeline and its code generator.

use super::Output;
use crate::base::Level;
use crate::target::{Form, InstructionSet, Target};
use inkwell::OptimizationLevel;
use inkwell::context::Context;
use inkwell::llvm_sys::support::LLVMParseCommandLineOptions;
use inkwell::llvm_sys::target_machine::LLVMSetTargetMachineFastISel;
use inkwell::module::{FlagBehavior, Module};
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::{
    self, ByteOrdering, FileType, InitializationConfig, RelocMode, TargetMachine,
    TargetMachineOptions, TargetTriple,
};
use std::ffi::{CStr, OsStr};
use std::io::Read;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::sync::Once;

/// The passes of `-O1`. They put variables in registers and clear away what translation leaves.
const QUICK_PIPELINE: &str = "globalopt,function(sroa,early-cse,simplifycfg)";

/// An LLVM target machine, configured for one build.
pub struct Machine {
    llvm: TargetMachine,
    level: Level,
    abi: Option<String>,
    /// The processor to tune for, if it differs from the one that sets the available instructions.
    pub tuning: Option<&'static str>,
    /// Whether LLVM can make a large frame touch each of its pages in turn.
    pub probes_stack: bool,
}

pub fn llvm_version() -> String {
    let (major, minor, patch) = inkwell::support::get_llvm_version();
    format!("{major}.{minor}.{patch}")
}

/// Returns the file from which LLVM was loaded.
pub fn llvm_library() -> Option<PathBuf> {
    let function = inkwell::llvm_sys::core::LLVMGetVersion as *const libc::c_void;
    // SAFETY: all zeros is a valid `Dl_info`, and on success the call puts a C string in it.
    unsafe {
        let mut found: libc::Dl_info = std::mem::zeroed();
        let is_found = libc::dladdr(function, &mut found) != 0 && !found.dli_fname.is_null();
        is_found.then(|| OsStr::from_bytes(CStr::from_ptr(found.dli_fname).to_bytes()).into())
    }
}

/// Returns LLVM's name for this machine's processor, and its features.
pub fn host_processor() -> (String, String) {
    (
        TargetMachine::get_host_cpu_name().to_string(),
        TargetMachine::get_host_cpu_features().to_string(),
    )
}

/// Returns a triple's pointer width in bits and whether it is big-endian, if LLVM knows it.
pub fn describe_triple(triple: &str) -> Option<(u32, bool)> {
    let data = create(triple, TargetMachineOptions::new()).ok()?.get_target_data();
    let pointer_bits = data.get_pointer_byte_size(None) * u8::BITS;
    Some((pointer_bits, data.get_byte_ordering() == ByteOrdering::BigEndian))
}

/// Checks that LLVM can generate code for `cpu` on this target. The error is a message for the
/// user.
pub fn check_cpu(target: &Target, cpu: &str) -> Result<(), String> {
    if cpu == "native" {
        let host = TargetMachine::get_default_triple();
        let same = architecture(&host.as_str().to_string_lossy()) == architecture(&target.triple);
        return if same { Ok(()) } else { Err(format!("this machine is not a `{}`", target.name)) };
    }
    let plausible =
        cpu.chars().all(|c| c.is_ascii_alphanumeric() || "-_.+".contains(c)) && cpu != "help";
    // LLVM's C interface cannot be asked about a processor. It only prints a warning for an unknown
    // one, so try the name and watch standard error.
    let probe = || drop(create(&target.triple, TargetMachineOptions::new().set_cpu(cpu)));
    if plausible && standard_error_of(probe).is_ok_and(|complaint| complaint.is_empty()) {
        return Ok(());
    }
    Err(format!("LLVM knows no processor `{}` for `{}`", cpu.escape_debug(), target.name))
}

/// Runs `action`, and returns what it wrote to standard error. That must fit in a pipe's buffer.
fn standard_error_of(action: impl FnOnce()) -> std::io::Result<String> {
    let saved = std::io::stderr().as_fd().try_clone_to_owned()?;
    let (mut reader, writer) = std::io::pipe()?;
    // SAFETY: both descriptors are open, and standard error is put back at once.
    unsafe { libc::dup2(writer.as_raw_fd(), libc::STDERR_FILENO) };
    action();
    // SAFETY: as above.
    unsafe { libc::dup2(saved.as_raw_fd(), libc::STDERR_FILENO) };
    drop(writer);
    let mut text = String::new();
    reader.read_to_string(&mut text)?;
    Ok(text)
}

/// Sets LLVM's command-line options. They apply to the whole process, and each may be set only
/// once.
pub fn set_llvm_options(options: &[&'static CStr]) {
    let arguments: Vec<_> = [c"bcpl"].iter().chain(options).map(|word| word.as_ptr()).collect();
    // SAFETY: the arguments are C strings that last for ever.
    unsafe {
        LLVMParseCommandLineOptions(arguments.len() as i32, arguments.as_ptr(), c"".as_ptr())
    };
}

/// Returns the first part of a triple.
fn architecture(triple: &str) -> &str {
    triple.split('-').next().unwrap_or(triple)
}

/// Creates a target machine, initialising LLVM on the first call.
fn create(triple: &str, options: TargetMachineOptions) -> Result<TargetMachine, String> {
    static INITIALISE: Once = Once::new();
    INITIALISE.call_once(|| {
        targets::Target::initialize_all(&InitializationConfig::default());
        set_llvm_options(&[
            // Copies the end of an interpreter's loop into each arm of its switch, saving a jump.
            c"-tail-dup-size=8",
            // Keeps conditional moves, which LLVM would turn into branches whenever one operand is
            // a load. Those branches are mispredicted in sorting and searching.
            c"-x86-cmov-converter=false",
            // Starts each innermost loop on a 64-byte line, except when optimising for size. A
            // short loop that happens to straddle two lines can take half as long again.
            c"-x86-experimental-pref-innermost-loop-alignment=6",
        ]);
    });
    if triple.contains('\0') {
        return Err("the triple has a NUL".to_owned());
    }
    // A triple that is not normalised can silently get the wrong floating-point ABI.
    let triple = TargetMachine::normalize_triple(&TargetTriple::create(triple));
    let target = targets::Target::from_triple(&triple).map_err(|why| why.to_string())?;
    let machine = target.create_target_machine_from_options(&triple, options);
    machine.ok_or_else(|| "it has no code generator for the target".to_owned())
}

impl Machine {
    /// Configures LLVM for a target. `cpu` overrides the target's default processor.
    pub fn new(
        target: &Target,
        cpu: Option<&str>,
        level: Level,
        position_independent: bool,
    ) -> Result<Self, String> {
        let (name, features) = match cpu {
            Some("native") => host_processor(),
            chosen => (chosen.unwrap_or(&target.cpu).to_owned(), target.features.clone()),
        };
        let code_generation_level = match level {
            // The quick register allocator runs out of an AVR's three pointer registers.
            Level::O0 if architecture(&target.triple) == "avr" => OptimizationLevel::Less,
            Level::O0 => OptimizationLevel::None,
            Level::O1 => OptimizationLevel::Less,
            Level::O2 | Level::Os | Level::Oz => OptimizationLevel::Default,
            Level::O3 => OptimizationLevel::Aggressive,
        };
        let relocation = match architecture(&target.triple) {
            // Position-independent WebAssembly is only for dynamic linking.
            "wasm32" | "wasm64" => RelocMode::Static,
            _ if position_independent || target.form != Form::Fixed => RelocMode::PIC,
            _ if target.hosted && !target.can_link() => RelocMode::PIC,
            _ => RelocMode::Static,
        };
        let options = TargetMachineOptions::new()
            .set_cpu(&name)
            .set_features(&features)
            .set_abi(target.abi.as_deref().unwrap_or(""))
            .set_level(code_generation_level)
            .set_reloc_mode(relocation);
        // The baseline x86 processors are far older than any in use, so tune as clang does.
        let tuning = matches!(name.as_str(), "x86-64" | "pentium4").then_some("generic");
        let probes_stack =
            ["x86_64", "i686", "aarch64", "arm64", "s390x"].contains(&architecture(&target.triple));
        let llvm = create(&target.triple, options)?;
        if level == Level::O1 && target.instruction_set() != InstructionSet::Other {
            // SAFETY: the machine is alive.
            unsafe { LLVMSetTargetMachineFastISel(llvm.as_mut_ptr(), 1) };
        }
        Ok(Self { llvm, level, abi: target.abi.clone(), tuning, probes_stack })
    }

    /// Creates an empty module with this machine's triple, data layout and ABI.
    pub fn new_module<'ctx>(&self, context: &'ctx Context, name: &str) -> Module<'ctx> {
        let module = context.create_module(name);
        module.set_triple(&self.llvm.get_triple());
        module.set_data_layout(&self.llvm.get_target_data().get_data_layout());
        if let Some(abi) = &self.abi {
            module.add_metadata_flag(
                "target-abi",
                FlagBehavior::Error,
                context.metadata_string(abi),
            );
        }
        module
    }

    /// Runs the pipeline for the optimisation level.
    pub fn optimise(&self, module: &Module<'_>) -> Result<(), String> {
        match self.level {
            Level::O0 => Ok(()),
            Level::O1 => self.run_passes(module, QUICK_PIPELINE),
            level => self.run_passes(module, &format!("default<{level:?}>")),
        }
    }

    /// Runs a pipeline, given in the syntax of `opt -passes`.
    pub fn run_passes(&self, module: &Module<'_>, pipeline: &str) -> Result<(), String> {
        let options = PassBuilderOptions::create();
        let for_speed = self.level.favours_speed();
        options.set_loop_vectorization(for_speed);
        options.set_loop_slp_vectorization(for_speed);
        options.set_loop_interleaving(for_speed);
        options.set_loop_unrolling(for_speed);
        module.run_passes(pipeline, &self.llvm, options).map_err(|why| why.to_string())
    }

    /// Returns the bytes of the module in the requested form.
    pub fn emit(&self, module: &Module<'_>, output: Output) -> Result<Vec<u8>, String> {
        let generate =
            |kind| self.llvm.write_to_memory_buffer(module, kind).map_err(|why| why.to_string());
        let buffer = match output {
            Output::LlvmIr => return Ok(module.print_to_string().to_bytes().to_vec()),
            Output::LlvmBitcode => module.write_bitcode_to_memory(),
            Output::Object => generate(FileType::Object)?,
            Output::Assembly => {
                self.llvm.set_asm_verbosity(true);
                generate(FileType::Assembly)?
            }
        };
        // SAFETY: the buffer is alive. inkwell's own slice would include a terminator.
        let length = unsafe { inkwell::llvm_sys::core::LLVMGetBufferSize(buffer.as_mut_ptr()) };
        Ok(buffer.as_slice()[..length].to_vec())
    }
}
