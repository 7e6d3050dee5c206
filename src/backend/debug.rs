//! DWARF for the program's own code. To a debugger it is C in which every variable is a cell.
//!
//! The library has none, so that stepping passes over it. For remarks alone, the lines are tracked
//! but nothing is emitted.

use super::code::Code;
use super::symbols::printable;
use super::unit::Unit;
use crate::ir::{FileId, LocalId, Location, Procedure, ScopeId, Table, Variable};
use inkwell::AddressSpace;
use inkwell::debug_info::{
    AsDIScope, DIFile, DIFlags, DIFlagsConstants, DIScope, DIType, DWARFEmissionKind,
    DWARFSourceLanguage, DebugInfoBuilder, debug_metadata_version,
};
use inkwell::llvm_sys::core;
use inkwell::module::FlagBehavior;
use inkwell::values::{AsValueRef, GlobalValue, PointerValue};

const DW_ATE_SIGNED: u32 = 0x05;
const DW_ATE_UNSIGNED_CHAR: u32 = 0x08;
const DW_OP_DEREF: i64 = 0x06;
const DW_OP_PLUS_UCONST: i64 = 0x23;
/// Paths stay as the user gave them, so that the output does not depend on the folder.
const FOLDER: &str = ".";

/// gdb trusts the line table to show where a prologue ends only if the producer starts so.
const PRODUCER: &str = concat!("clang compatible: bcpl ", env!("CARGO_PKG_VERSION"));

pub struct Debug<'ctx> {
    builder: DebugInfoBuilder<'ctx>,
    root: DIScope<'ctx>,
    root_file: DIFile<'ctx>,
    files: Table<FileId, DIFile<'ctx>>,
    cell: DIType<'ctx>,
}

/// One procedure's scopes.
pub struct Scopes<'a, 'ctx> {
    debug: &'a Debug<'ctx>,
    procedure: &'a Procedure,
    scopes: Table<ScopeId, DIScope<'ctx>>,
}

/// Where a local is: in this cell, or so many cells into the frame that this points to.
#[derive(Clone, Copy)]
pub enum Home<'ctx> {
    Own(PointerValue<'ctx>),
    InFrame(PointerValue<'ctx>, u64),
}

impl<'ctx> Debug<'ctx> {
    pub fn new(unit: &Unit<'_, 'ctx>) -> Self {
        let flag = |name, value: u32| {
            let value = unit.context.i32_type().const_int(value.into(), false);
            unit.module.add_basic_value_flag(name, FlagBehavior::Warning, value);
        };
        flag("Debug Info Version", debug_metadata_version());
        flag("Dwarf Version", 4);
        let paths = unit.source.files.map(|path| printable(path));
        let (builder, compile_unit) = unit.module.create_debug_info_builder(
            true,
            DWARFSourceLanguage::C,
            paths.values().next().map_or("program", String::as_str),
            FOLDER,
            PRODUCER,
            unit.options.level.optimises(),
            "",
            0,
            "",
            if unit.options.debug { DWARFEmissionKind::Full } else { DWARFEmissionKind::None },
            0,
            false,
            false,
            "",
            "",
        );
        let files = paths.map(|path| builder.create_file(path, FOLDER));
        let cell =
            basic_type(&builder, "bcpl_cell", unit.stored_cell.get_bit_width(), DW_ATE_SIGNED);
        Self {
            root: compile_unit.as_debug_info_scope(),
            root_file: compile_unit.get_file(),
            builder,
            files,
            cell,
        }
    }

    pub fn finish(&self, unit: &Unit<'_, 'ctx>) {
        let reach = &unit.prepared.reach;
        for &variable in reach.read.union(&reach.written) {
            let (name, location) = match variable {
                Variable::Global(n) => {
                    (&unit.source.globals[&n].name, unit.source.globals[&n].location)
                }
                Variable::Static(id)
                    if unit.prepared.program.library_static(&unit.source.statics[id].name)
                        != Some(id) =>
                {
                    (&unit.source.statics[id].name, unit.source.statics[id].location)
                }
                Variable::Static(_) | Variable::Local(_) => continue,
            };
            let (symbol, offset) = match unit.layout.pooled.get(&variable) {
                Some(&(pool, offset)) => (unit.storage.pools[pool], offset),
                None => (unit.storage.variables[&variable], 0),
            };
            self.describe_shared(unit, &printable(name), location, symbol, offset);
        }
        // With these, `bcpl_store[v]` is `!v`, and the debugger knows both types.
        let character = basic_type(&self.builder, "bcpl_char", u8::BITS, DW_ATE_UNSIGNED_CHAR);
        for (name, element) in [("bcpl_store", self.cell), ("bcpl_characters", character)] {
            let bits = unit.word.get_bit_width();
            let pointer = self.builder.create_pointer_type(
                "",
                element,
                bits.into(),
                0,
                AddressSpace::default(),
            );
            let zero = Some(self.builder.create_constant_expression(0));
            self.builder.create_global_variable_expression(
                self.root,
                name,
                "",
                self.root_file,
                0,
                pointer.as_type(),
                true,
                zero,
                None,
                0,
            );
        }
        self.builder.finalize();
    }

    fn describe_shared(
        &self,
        unit: &Unit<'_, 'ctx>,
        name: &str,
        at: Location,
        symbol: GlobalValue<'ctx>,
        cells: u64,
    ) {
        let place = Some(self.builder.create_expression(offset_by(unit, cells)));
        let described = self.builder.create_global_variable_expression(
            self.root,
            name,
            "",
            self.files[at.file],
            at.line,
            self.cell,
            true,
            place,
            None,
            0,
        );
        let (symbol, described) =
            (symbol.as_value_ref(), described.as_metadata_value(unit.context));
        // SAFETY: both belong to this module.
        unsafe {
            let described = core::LLVMValueAsMetadata(described.as_value_ref());
            #[cfg(feature = "llvm22")]
            core::LLVMGlobalAddDebugInfo(symbol, described);
            // This replaces any earlier description, so a pool shows only its last member.
            #[cfg(not(feature = "llvm22"))]
            core::LLVMGlobalSetMetadata(symbol, unit.context.get_kind_id("dbg"), described);
        }
    }

    pub fn enter<'a>(
        &'a self,
        code: &Code<'_, 'ctx>,
        procedure: &'a Procedure,
    ) -> Scopes<'a, 'ctx> {
        let Location { file, line, .. } = procedure.location;
        let parameters = vec![self.cell; procedure.parameters.len()];
        let signature = self.builder.create_subroutine_type(
            self.files[file],
            Some(self.cell),
            &parameters,
            DIFlags::ZERO,
        );
        let subprogram = self.builder.create_function(
            self.root,
            &printable(&procedure.name),
            None,
            self.files[file],
            line,
            signature,
            true,
            true,
            line,
            DIFlags::PROTOTYPED,
            code.unit.options.level.optimises(),
        );
        code.function.set_subprogram(subprogram);
        let mut scopes: Table<ScopeId, DIScope<'ctx>> = Table::default();
        for scope in procedure.scopes.values() {
            let Location { file, line, column } = scope.location;
            let nested = |parent| {
                self.builder.create_lexical_block(scopes[parent], self.files[file], line, column)
            };
            scopes.push(
                scope
                    .parent
                    .map_or(subprogram.as_debug_info_scope(), |p| nested(p).as_debug_info_scope()),
            );
        }
        Scopes { debug: self, procedure, scopes }
    }
}

impl<'ctx> Scopes<'_, 'ctx> {
    /// Gives the instructions that follow their place in the source.
    pub fn move_to(&self, code: &Code<'_, 'ctx>, location: Location, scope: ScopeId) {
        code.builder.set_current_debug_location(self.locate(code, location, scope));
    }

    fn locate(
        &self,
        code: &Code<'_, 'ctx>,
        at: Location,
        scope: ScopeId,
    ) -> inkwell::debug_info::DILocation<'ctx> {
        let (builder, mut within) = (&self.debug.builder, self.scopes[scope]);
        // A line's file is its scope's, and a GET can change files within a scope.
        if at.file != self.procedure.scopes[scope].location.file {
            within = builder
                .create_lexical_block(within, self.debug.files[at.file], at.line, at.column)
                .as_debug_info_scope();
        }
        builder.create_debug_location(code.unit.context, at.line, at.column, within, None)
    }

    pub fn declare(&self, code: &Code<'_, 'ctx>, id: LocalId, home: Home<'ctx>) {
        let (Debug { builder, files, cell, .. }, local) = (self.debug, &self.procedure.locals[id]);
        if local.name.is_empty() || !code.unit.options.debug {
            return;
        }
        let (scope, file, line) =
            (self.scopes[local.scope], files[local.location.file], local.location.line);
        let name = printable(&local.name);
        let variable =
            match self.procedure.parameters.iter().zip(1..).find(|parameter| *parameter.0 == id) {
                Some((_, number)) => builder.create_parameter_variable(
                    scope,
                    &name,
                    number,
                    file,
                    line,
                    *cell,
                    true,
                    DIFlags::ZERO,
                ),
                None => builder.create_auto_variable(
                    scope,
                    &name,
                    file,
                    line,
                    *cell,
                    true,
                    DIFlags::ZERO,
                    0,
                ),
            };
        let (pointer, operations) = match home {
            Home::Own(pointer) => (pointer, Vec::new()),
            Home::InFrame(frame, cells) => {
                (frame, [vec![DW_OP_DEREF], offset_by(code.unit, cells)].concat())
            }
        };
        let location = self.locate(code, local.location, local.scope);
        // SAFETY: all belong to this module. inkwell's wrapper takes the result for an instruction.
        unsafe {
            inkwell::llvm_sys::debuginfo::LLVMDIBuilderInsertDeclareRecordAtEnd(
                builder.as_mut_ptr(),
                pointer.as_value_ref(),
                variable.as_mut_ptr(),
                builder.create_expression(operations).as_mut_ptr(),
                location.as_mut_ptr(),
                code.current_block().as_mut_ptr(),
            );
        }
    }
}

fn basic_type<'ctx>(
    builder: &DebugInfoBuilder<'ctx>,
    name: &str,
    bits: u32,
    encoding: u32,
) -> DIType<'ctx> {
    let described = builder.create_basic_type(name, bits.into(), encoding, DIFlags::ZERO);
    described.expect("the type has a name").as_type()
}

fn offset_by(unit: &Unit<'_, '_>, cells: u64) -> Vec<i64> {
    let bytes = cells.wrapping_mul(unit.format.storage_bytes().into());
    if cells == 0 { Vec::new() } else { vec![DW_OP_PLUS_UCONST, bytes as i64] }
}
