//! A position in a function at which to add instructions, with helpers for branches, faults and
//! conversions.

use super::Built;
use super::unit::{Unit, integer};
use crate::ir::runtime::{Fault, Function, Named};
use inkwell::basic_block::BasicBlock;
use inkwell::builder::Builder;
use inkwell::intrinsics::Intrinsic;
use inkwell::types::{BasicTypeEnum, IntType};
use inkwell::values::{BasicMetadataValueEnum, BasicValueEnum, FunctionValue, IntValue};

/// How many times likelier than a rare branch LLVM is told that the common one is.
const ODDS: u64 = 2000;

/// A builder for one function. Other modules of the back end add their own methods to it.
pub struct Code<'a, 'ctx> {
    pub unit: &'a Unit<'a, 'ctx>,
    pub function: FunctionValue<'ctx>,
    pub builder: Builder<'ctx>,
}

impl<'a, 'ctx> Code<'a, 'ctx> {
    /// Starts the function's body.
    pub fn begin(unit: &'a Unit<'a, 'ctx>, function: FunctionValue<'ctx>) -> Self {
        let code = Self { unit, function, builder: unit.context.create_builder() };
        code.builder.position_at_end(code.last_block("entry"));
        code
    }

    pub fn current_block(&self) -> BasicBlock<'ctx> {
        self.builder.get_insert_block().expect("the builder is always placed")
    }

    /// Adds an empty block straight after the current one.
    pub fn next_block(&self, name: &str) -> BasicBlock<'ctx> {
        self.unit.context.insert_basic_block_after(self.current_block(), name)
    }

    /// Adds an empty block at the end of the function.
    pub fn last_block(&self, name: &str) -> BasicBlock<'ctx> {
        self.unit.context.append_basic_block(self.function, name)
    }

    /// Goes to `rare` if the condition holds, and otherwise continues in a new block.
    pub fn leave_if(&self, condition: IntValue<'ctx>, rare: BasicBlock<'ctx>) -> Built {
        let onward = self.next_block("ok");
        self.builder.build_conditional_branch(condition, rare, onward)?;
        self.weigh_branch([1, ODDS]);
        self.builder.position_at_end(onward);
        Ok(())
    }

    /// Tells LLVM how likely each way is, in the branch that has just ended the current block.
    pub fn weigh_branch(&self, [then, otherwise]: [u64; 2]) {
        let context = self.unit.context;
        let branch = self.current_block().get_terminator().expect("the block has been ended");
        let weight = |count| context.i32_type().const_int(count, false).into();
        let weights =
            [context.metadata_string("branch_weights").into(), weight(then), weight(otherwise)];
        let weighed =
            branch.set_metadata(context.metadata_node(&weights), context.get_kind_id("prof"));
        weighed.expect("the weights are a node");
    }

    /// Adds a block at the end of the function, has `fill` build its code, and returns it. The
    /// builder then continues where it was.
    pub fn aside(&self, name: &str, fill: impl FnOnce() -> Built) -> Built<BasicBlock<'ctx>> {
        let (resume, block) = (self.current_block(), self.last_block(name));
        self.builder.position_at_end(block);
        fill()?;
        self.builder.position_at_end(resume);
        Ok(block)
    }

    /// Ends the current block with a call that reports a fault. `detail` is a name for the message.
    pub fn fault(&self, fault: Fault, detail: Option<&str>) -> Built {
        let unit = self.unit;
        if let Fault::StackOverflow = fault {
            // Most small programs have no other fault. A separate function saves them from linking
            // the other faults' messages.
            let report = unit.c_function(
                Function::StackFault.name(),
                unit.context.void_type().fn_type(&[], false),
            );
            self.builder.build_call(report, &[], "")?;
            return self.builder.build_unreachable().map(drop);
        }
        let int = integer(unit.context, unit.options.target.int_bits);
        let signature = unit.context.void_type().fn_type(&[int.into(), unit.pointer.into()], false);
        let detail = detail.map_or(unit.pointer.const_null(), |text| unit.c_string(text));
        let arguments = [int.const_int(fault as u64, false).into(), detail.into()];
        let report =
            unit.c_function(Function::Fault.name(), signature).as_global_value().as_pointer_value();
        let call = self.builder.build_indirect_call(signature, report, &arguments, "")?;
        call.add_attribute(inkwell::attributes::AttributeLoc::Param(0), unit.attribute("signext"));
        self.builder.build_unreachable().map(drop)
    }

    /// Faults if the condition holds, and otherwise continues in a new block.
    pub fn fault_if(&self, condition: IntValue<'ctx>, fault: Fault) -> Built {
        self.leave_if(condition, self.aside("fault", || self.fault(fault, None))?)
    }

    /// Sign-extends or truncates.
    pub fn resize(&self, value: IntValue<'ctx>, to: IntType<'ctx>) -> Built<IntValue<'ctx>> {
        self.builder.build_int_cast_sign_flag(value, to, true, "")
    }

    /// Zero-extends or truncates.
    pub fn resize_unsigned(
        &self,
        value: IntValue<'ctx>,
        to: IntType<'ctx>,
    ) -> Built<IntValue<'ctx>> {
        self.builder.build_int_cast_sign_flag(value, to, false, "")
    }

    /// Calls an intrinsic that is overloaded on one type and has a result.
    pub fn intrinsic(
        &self,
        name: &str,
        overload: impl Into<BasicTypeEnum<'ctx>>,
        arguments: &[BasicMetadataValueEnum<'ctx>],
    ) -> Built<BasicValueEnum<'ctx>> {
        let intrinsic = Intrinsic::find(name)
            .and_then(|found| found.get_declaration(self.unit.module, &[overload.into()]));
        let call =
            self.builder.build_call(intrinsic.expect("LLVM has the intrinsic"), arguments, "")?;
        Ok(call.try_as_basic_value().unwrap_basic())
    }
}
