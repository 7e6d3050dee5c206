//! The state that the translation of every procedure shares: LLVM types, function declarations, and
//! the handles of procedure and label values.

use super::calls::Tables;
use super::debug::Debug;
use super::machine::Machine;
use super::storage::Storage;
use super::symbols::Symbols;
use super::{Built, Options, entries, procedure};
use crate::base::Level;
use crate::base::cell::CellFormat;
use crate::ir::runtime::{Function, Named};
use crate::ir::{self, Operand, ProcedureId};
use crate::middle::layout::{Effort, Layout};
use crate::middle::optimise::Prepared;
use inkwell::AddressSpace;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};
use inkwell::types::{BasicMetadataTypeEnum, FunctionType, IntType, PointerType};
use inkwell::values::{FunctionValue, IntValue};
use rustc_hash::FxHashMap;
use std::num::NonZeroU32;

/// LLVM's encoding of `memory(inaccessiblemem: read)`.
const READS_ITS_OWN_STATE: u64 = 0b01_00;

/// The attribute of a function that has [`Effort::Light`].
const LIGHT: &str = "bcpl-light";

/// A native frame of this many cells might not fit in the room that a stack's limit leaves.
const LARGE_FRAME_CELLS: u64 = 128;

/// The translation of one program to one LLVM module.
pub struct Unit<'a, 'ctx> {
    pub context: &'ctx Context,
    pub module: &'a Module<'ctx>,
    pub prepared: &'a Prepared,
    /// The cell IR that is being translated.
    pub source: &'a ir::Module,
    pub layout: &'a Layout,
    pub options: &'a Options<'a>,
    pub format: CellFormat,
    pub symbols: Symbols<'a>,
    /// The type of a cell in a register.
    pub cell: IntType<'ctx>,
    /// The type of a cell in memory, which is wider if the cell is not a whole number of bytes.
    pub stored_cell: IntType<'ctx>,
    /// The integer type that is as wide as a pointer.
    pub word: IntType<'ctx>,
    pub pointer: PointerType<'ctx>,
    pub functions: FxHashMap<ProcedureId, FunctionValue<'ctx>>,
    pub storage: Storage<'ctx>,
    /// The tables through which indirect calls go.
    pub tables: Tables<'ctx>,
    /// The handle of each procedure, external and label that is used as a value: the number that
    /// stands for it in a cell.
    handles: FxHashMap<Operand, i64>,
    tuning: Option<&'static str>,
    llvm_probes_stack: bool,
}

/// Fills `module` with the whole program.
pub fn translate<'ctx>(
    context: &'ctx Context,
    module: &Module<'ctx>,
    machine: &Machine,
    prepared: &Prepared,
    options: &Options<'_>,
) -> Built {
    let format = prepared.program.cell;
    let mut unit = Unit {
        context,
        module,
        prepared,
        source: &prepared.program.module,
        layout: &prepared.layout,
        options,
        format,
        symbols: Symbols::new(prepared),
        cell: integer(context, format.bits),
        stored_cell: integer(context, format.storage_bytes() * u8::BITS),
        word: integer(context, options.target.pointer_bits),
        pointer: context.ptr_type(AddressSpace::default()),
        functions: FxHashMap::default(),
        storage: Storage::default(),
        tables: Tables::default(),
        handles: FxHashMap::default(),
        tuning: machine.tuning,
        llvm_probes_stack: machine.probes_stack,
    };
    unit.number_handles();
    let procedures = prepared.procedures();
    unit.functions = procedures.iter().map(|&id| (id, unit.declare_procedure(id))).collect();
    unit.storage = Storage::define(&unit);
    unit.tables = Tables::define(&unit)?;
    let tracks_lines = options.debug || options.remarks || options.output == super::Output::LlvmIr;
    let debug = tracks_lines.then(|| Debug::new(&unit));
    procedures.iter().try_for_each(|&id| procedure::translate(&unit, debug.as_ref(), id))?;
    entries::define(&unit)?;
    super::firmware::complete(&unit)?;
    debug.iter().for_each(|debug| debug.finish(&unit));
    Ok(())
}

pub fn is_light(function: FunctionValue<'_>) -> bool {
    function.get_string_attribute(AttributeLoc::Function, LIGHT).is_some()
}

/// Returns the integer type of this width.
pub fn integer(context: &Context, bits: u32) -> IntType<'_> {
    let bits = NonZeroU32::new(bits).expect("no width is zero");
    context.custom_width_int_type(bits).expect("no width is beyond LLVM's")
}

impl<'ctx> Unit<'_, 'ctx> {
    /// Returns the lowest handle. It is far above the small numbers, so that calling one of those
    /// by mistake is a fault.
    pub fn first_procedure_handle(&self) -> i64 {
        1 << (self.format.bits.min(i32::BITS) - 2)
    }

    /// What may be called through a handle, in the order of the handles.
    pub fn callable_values(&self) -> impl Iterator<Item = Operand> {
        let reach = &self.prepared.reach;
        let procedures = reach.procedure_values.iter().copied().map(Operand::Procedure);
        procedures.chain(reach.external_values.iter().copied().map(Operand::External))
    }

    /// Gives consecutive handles to the callable values, and then to the labels.
    fn number_handles(&mut self) {
        let labels = self.prepared.reach.labels.iter().flat_map(|(&procedure, blocks)| {
            blocks.iter().map(move |&block| Operand::Label(procedure, block))
        });
        self.handles =
            self.callable_values().chain(labels).zip(self.first_procedure_handle()..).collect();
    }

    /// Returns a number as a constant cell.
    pub fn number(&self, number: i64) -> IntValue<'ctx> {
        self.cell.const_int(self.format.unsigned(number), false)
    }

    /// Returns the value of a number or a handle. An address gives `None`, because only the
    /// system's linker knows it.
    pub fn constant(&self, operand: Operand) -> Option<i64> {
        operand.number().or_else(|| self.handles.get(&operand).copied())
    }

    /// Whether a procedure tests for room on the native stack. One that is recursive or has a large
    /// frame does, on targets that have no guard page to catch an overflow.
    pub fn checks_native_stack(&self, id: ProcedureId) -> bool {
        self.options.target.checks_native_stack
            && (self.layout.recursive.contains(&id) || self.has_large_frame(id))
    }

    /// Whether a procedure needs code of ours to keep its frame from jumping over the guard page.
    pub fn probes_native_stack(&self, id: ProcedureId) -> bool {
        self.has_guard_pages() && !self.llvm_probes_stack && self.has_large_frame(id)
    }

    /// Windows has guard pages too, but LLVM always probes for them, in its own way.
    fn has_guard_pages(&self) -> bool {
        let target = self.options.target;
        !target.checks_native_stack && target.can_link() && !target.triple.contains("windows")
    }

    /// Estimates whether a procedure's native frame is large, as if no local were in a register.
    fn has_large_frame(&self, id: ProcedureId) -> bool {
        let procedure = &self.source.procedures[id];
        let vectors = self.layout.frames[&id].private_vector_cells(procedure);
        procedure.locals.len() as u64 + vectors >= LARGE_FRAME_CELLS
    }

    /// Returns the type of a function that takes `cells` cells and returns one.
    pub fn signature(&self, cells: usize) -> FunctionType<'ctx> {
        self.cell.fn_type(&vec![self.cell.into(); cells], false)
    }

    /// Returns the LLVM attribute of this name, with the value 0 if it takes one.
    pub fn attribute(&self, name: &str) -> Attribute {
        self.context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), 0)
    }

    /// Adds the named attributes to a function.
    pub fn mark(&self, function: FunctionValue<'ctx>, attributes: &[&str]) {
        for name in attributes {
            function.add_attribute(AttributeLoc::Function, self.attribute(name));
        }
    }

    /// Adds a string attribute to a function.
    fn mark_with(&self, function: FunctionValue<'ctx>, key: &str, value: &str) {
        function.add_attribute(
            AttributeLoc::Function,
            self.context.create_string_attribute(key, value),
        );
    }

    /// Adds a function that this module will define.
    pub fn add_function(
        &self,
        name: &str,
        signature: FunctionType<'ctx>,
        linkage: Linkage,
    ) -> FunctionValue<'ctx> {
        let function = self.module.add_function(name, signature, Some(linkage));
        self.mark(function, &["nounwind"]);
        match self.options.level {
            Level::Os => self.mark(function, &["optsize"]),
            Level::Oz => self.mark(function, &["optsize", "minsize"]),
            Level::O0 | Level::O1 | Level::O2 | Level::O3 => {}
        }
        // Stop LLVM from turning loops into calls of these, which only the host's C library has.
        for absent in ["no-builtin-strlen", "no-builtin-wcslen"] {
            self.mark_with(function, absent, "");
        }
        if self.has_guard_pages() && self.llvm_probes_stack {
            self.mark_with(function, "probe-stack", "inline-asm");
        }
        self.tuning.into_iter().for_each(|cpu| self.mark_with(function, "tune-cpu", cpu));
        function
    }

    /// Returns a C function, declaring it on first use with whatever is known of its effects.
    pub fn c_function(&self, symbol: &str, signature: FunctionType<'ctx>) -> FunctionValue<'ctx> {
        self.module.get_function(symbol).unwrap_or_else(|| {
            let function = self.module.add_function(symbol, signature, None);
            self.mark(function, &["nounwind"]);
            if self.layout.sharing.is_empty() && !self.prepared.reach.may_run_during(symbol) {
                // The function does not call back into the program. LLVM can then see that a call
                // changes none of our variables, though it still assumes that they may be read.
                self.mark(function, &["nocallback", "nosync"]);
            }
            match Function::named(symbol) {
                Some(Function::Exit) => self.mark(function, &["noreturn"]),
                Some(known) if known.never_returns() => self.mark(function, &["noreturn", "cold"]),
                // LLVM may turn these into instructions. `memory` with the value 0 means that they
                // access no memory, which is true because `errno` is ignored.
                None if matches!(symbol, "sqrt" | "floor" | "ceil") => {
                    self.mark(function, &["memory", "willreturn"])
                }
                // These have no effects, so LLVM can drop the calls from a program that needs no
                // heap and no frames.
                Some(Function::StoreCells | Function::StoreStackCells) => {
                    let reads = self.context.create_enum_attribute(
                        Attribute::get_named_enum_kind_id("memory"),
                        READS_ITS_OWN_STATE,
                    );
                    function.add_attribute(AttributeLoc::Function, reads);
                    self.mark(function, &["willreturn"]);
                }
                _ => self.mark(function, &["nobuiltin"]),
            }
            function
        })
    }

    /// Adds a procedure's function, with its linkage and attributes but no body.
    fn declare_procedure(&self, id: ProcedureId) -> FunctionValue<'ctx> {
        let procedure = &self.source.procedures[id];
        let parameters: Vec<BasicMetadataTypeEnum<'ctx>> = (procedure.parameters.iter())
            .map(|p| {
                if procedure.by_reference.contains(p) {
                    self.pointer.into()
                } else {
                    self.cell.into()
                }
            })
            .collect();
        let is_exported = self.prepared.program.exports.iter().any(|export| export.procedure == id);
        let is_public = self.prepared.reach.public.contains(&id) && !is_exported;
        let function = self.add_function(
            &self.symbols.name(&procedure.name, procedure.in_library),
            self.cell.fn_type(&parameters, false),
            if is_public { Linkage::External } else { Linkage::Internal },
        );
        if procedure.is_cold {
            self.mark(function, &["noinline", "cold"]);
        }
        if self.options.level.favours_size() {
            // Every program carries the library, so its size counts for more than its speed.
            if procedure.in_library {
                self.mark(function, &["minsize"]);
            }
        } else if self.options.level.optimises() {
            match self.layout.efforts[&id] {
                Effort::Full => {}
                Effort::Compact => self.mark(function, &["optsize"]),
                Effort::CompactNoInline => self.mark(function, &["noinline", "optsize"]),
                Effort::Light => {
                    self.mark(function, &["optsize"]);
                    self.mark_with(function, LIGHT, "");
                }
                Effort::None => self.mark(function, &["noinline", "optnone"]),
            }
        }
        // If the entry were inlined into the library, neither a reader nor a debugger could find
        // it.
        if procedure.is_entry {
            self.mark(function, &["noinline"]);
        }
        if self.layout.no_inline.contains(&id) {
            self.mark(function, &["noinline"]);
        }
        let is_kept_apart = procedure.is_cold || self.layout.no_inline.contains(&id);
        if self.options.level.favours_speed()
            && self.layout.always_inline.contains(&id)
            && !is_kept_apart
        {
            self.mark(function, &["alwaysinline"]);
        }
        if self.layout.infinitely_recursive.contains(&id) {
            self.mark_with(function, "disable-tail-calls", "true");
        }
        function
    }
}
