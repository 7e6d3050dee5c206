//! The functions through which C calls the program's exports.
//!
//! In an executable, one calls its procedure directly. In a static library it also takes a lock. In
//! a shared library it hands the call to the runtime, which takes the lock and survives a fault.

use super::Built;
use super::code::Code;
use super::unit::Unit;
use crate::ir::runtime::{Function, Helper, Named};
use crate::middle::merge::{Exported, Kind};
use inkwell::attributes::AttributeLoc;
use inkwell::module::Linkage;
use inkwell::types::FunctionType;
use inkwell::values::{FunctionValue, IntValue, PointerValue};

/// Defines a function for each export. `initialiser` must run before any of the program does.
pub fn define<'ctx>(unit: &Unit<'_, 'ctx>, initialiser: Option<FunctionValue<'ctx>>) -> Built {
    let (program, target) = (&unit.prepared.program, unit.options.target);
    let exporter = Exporter { unit, initialiser };
    if let Some(symbol) = unit.options.fault_function {
        exporter.define_fault_function(symbol)?;
        let recover = exporter.define_recovery()?;
        return program.exports.iter().try_for_each(|export| exporter.shared(export, recover));
    }
    let is_locked = program.kind == Kind::Library && target.has_threads;
    program.exports.iter().try_for_each(|export| exporter.direct(export, is_locked))
}

struct Exporter<'a, 'ctx> {
    unit: &'a Unit<'a, 'ctx>,
    initialiser: Option<FunctionValue<'ctx>>,
}

impl<'a, 'ctx> Exporter<'a, 'ctx> {
    /// Defines an export that runs its procedure on the caller's stack.
    fn direct(&self, export: &Exported, is_locked: bool) -> Built {
        let code = self.begin_export(export);
        let routine = self.unit.context.void_type().fn_type(&[], false);
        if is_locked {
            code.builder.build_call(self.synchronising(Function::Lock, routine), &[], "")?;
        }
        let arguments = code.function.get_param_iter().map(|cell| cell.into_int_value());
        let result = self.call(&code, export, arguments.collect())?;
        if is_locked {
            code.builder.build_call(self.synchronising(Function::Unlock, routine), &[], "")?;
        }
        code.builder.build_return(Some(&result)).map(drop)
    }

    /// Defines an export of a shared library. It passes the runtime an array of the result, which
    /// stays 0 after a fault, and then the arguments.
    fn shared(&self, export: &Exported, recover: FunctionValue<'ctx>) -> Built {
        let unit = self.unit;
        let body = self.define_body(export)?;
        let code = self.begin_export(export);
        let count = export.parameters.len() as u32 + 1;
        let cells = code.builder.build_alloca(unit.stored_cell.array_type(count), "cells")?;
        code.builder.build_store(cells, unit.stored_cell.const_zero())?;
        for (argument, index) in code.function.get_param_iter().zip(1..) {
            code.builder.build_store(self.element(&code, cells, index)?, argument)?;
        }
        let signature = unit.word.fn_type(&[unit.pointer.into(); 3], false);
        let [body, recover] = [body, recover].map(|it| it.as_global_value().as_pointer_value());
        let call = self.synchronising(Function::SharedCall, signature);
        code.builder.build_call(call, &[body.into(), recover.into(), cells.into()], "")?;
        let result = code.builder.build_load(unit.stored_cell, cells, "result")?;
        code.builder.build_return(Some(&result)).map(drop)
    }

    /// Defines the function that the runtime runs for a shared library's export.
    fn define_body(&self, export: &Exported) -> Built<FunctionValue<'ctx>> {
        let code = self.begin_callback(&format!("bcpl_call.{}", export.symbol));
        let cells = code.function.get_first_param().expect("it has one").into_pointer_value();
        let load = |index| {
            let cell = self.element(&code, cells, index)?;
            Ok(code.builder.build_load(self.unit.stored_cell, cell, "")?.into_int_value())
        };
        let arguments = (1..=export.parameters.len() as u64).map(load).collect::<Built<_>>()?;
        code.builder.build_store(cells, self.call(&code, export, arguments)?)?;
        code.builder.build_return(None)?;
        Ok(code.function)
    }

    /// Defines the function that the runtime runs after a fault.
    fn define_recovery(&self) -> Built<FunctionValue<'ctx>> {
        let code = self.begin_callback("bcpl_recover");
        self.call_helper(&code, Helper::ExportLeave)?;
        code.builder.build_return(None)?;
        Ok(code.function)
    }

    /// Defines the function that tells a shared library's caller of a fault.
    fn define_fault_function(&self, symbol: &str) -> Built {
        let signature = self.unit.pointer.fn_type(&[], false);
        // A procedure may have this name too. LLVM gives that one a number once the name is taken.
        let namesake = self.unit.module.get_function(symbol).map(|it| it.as_global_value());
        let namesake = namesake.or(self.unit.module.get_global(symbol));
        namesake.inspect(|it| it.set_name(&format!("bcpl.{symbol}")));
        let code =
            Code::begin(self.unit, self.unit.add_function(symbol, signature, Linkage::External));
        let last_fault = self.synchronising(Function::SharedLastFault, signature);
        let report = code.builder.build_call(last_fault, &[], "")?.try_as_basic_value();
        code.builder.build_return(Some(&report.unwrap_basic())).map(drop)
    }

    /// Starts the function that has the export's symbol.
    fn begin_export(&self, export: &Exported) -> Code<'a, 'ctx> {
        let (unit, cell) = (self.unit, self.unit.stored_cell);
        let signature = cell.fn_type(&vec![cell.into(); export.parameters.len()], false);
        let function = unit.add_function(&export.symbol, signature, Linkage::External);
        function.add_attribute(AttributeLoc::Return, unit.attribute("signext"));
        // The program may already have declared this symbol, to call its own export as C.
        if let Some(declared) =
            unit.module.get_function(&export.symbol).filter(|&other| other != function)
        {
            declared.replace_all_uses_with(function);
            // SAFETY: it has no uses left.
            unsafe { declared.delete() };
            function.as_global_value().set_name(&export.symbol);
        }
        Code::begin(unit, function)
    }

    /// Starts a private function that the runtime calls with one pointer.
    fn begin_callback(&self, name: &str) -> Code<'a, 'ctx> {
        let signature = self.unit.context.void_type().fn_type(&[self.unit.pointer.into()], false);
        Code::begin(self.unit, self.unit.add_function(name, signature, Linkage::Internal))
    }

    /// Calls the export's procedure, between the library's helpers. The arguments and the result
    /// are cells as C sees them.
    fn call(
        &self,
        code: &Code<'_, 'ctx>,
        export: &Exported,
        arguments: Vec<IntValue<'ctx>>,
    ) -> Built<IntValue<'ctx>> {
        if let Some(initialiser) = self.initialiser {
            code.builder.build_call(initialiser, &[], "")?;
        }
        self.call_helper(code, Helper::ExportEnter)?;
        let cells = arguments.into_iter().map(|argument| code.resize(argument, self.unit.cell));
        let result = code.call_with_cells(export.procedure, &cells.collect::<Built<Vec<_>>>()?)?;
        self.call_helper(code, Helper::ExportLeave)?;
        code.resize(result, self.unit.stored_cell)
    }

    fn call_helper(&self, code: &Code<'_, 'ctx>, helper: Helper) -> Built {
        let procedure = self.unit.prepared.program.helper(helper).expect("the library has it");
        code.call_with_cells(procedure, &[]).map(drop)
    }

    fn element(
        &self,
        code: &Code<'_, 'ctx>,
        cells: PointerValue<'ctx>,
        index: u64,
    ) -> Built<PointerValue<'ctx>> {
        let index = self.unit.word.const_int(index, false);
        // SAFETY: the array has a cell for each index that is asked for.
        unsafe { code.builder.build_gep(self.unit.stored_cell, cells, &[index], "") }
    }

    /// Declares a function of the runtime during which any of the program's variables may change.
    /// `Unit::c_function` would tell LLVM that none does.
    fn synchronising(&self, which: Function, signature: FunctionType<'ctx>) -> FunctionValue<'ctx> {
        self.unit.module.get_function(which.name()).unwrap_or_else(|| {
            let function = self.unit.module.add_function(which.name(), signature, None);
            self.unit.mark(function, &["nounwind"]);
            function
        })
    }
}
