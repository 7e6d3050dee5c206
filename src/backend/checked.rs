//! Translates the operations that test their operands, and the double-length product.

use super::Built;
use super::code::Code;
use super::unit::integer;
use crate::base::cell::Relation;
use crate::ir::Check;
use inkwell::attributes::AttributeLoc;
use inkwell::values::{BasicValue, IntValue};

impl<'ctx> Code<'_, 'ctx> {
    /// Builds a check. The link has put its site before the operands. If the test fails, the
    /// library's routine `report` receives the site and the operands, and does not return.
    pub fn check(
        &self,
        test: Check,
        report: &str,
        arguments: &[IntValue<'ctx>],
    ) -> Built<IntValue<'ctx>> {
        let (build, zero) = (&self.builder, self.unit.number(0));
        let [first, second, third] = [1, 2, 3].map(|at| arguments.get(at).copied().unwrap_or(zero));
        let mut reported = arguments.to_vec();
        if test == Check::Holds && reported.len() > 1 {
            reported.remove(1);
        }
        let failed = self.aside("check.failed", || self.report_failure(report, &reported))?;
        let intrinsic = match test {
            Check::Add => "llvm.sadd.with.overflow",
            Check::Subtract => "llvm.ssub.with.overflow",
            Check::Multiply => "llvm.smul.with.overflow",
            Check::Within => {
                // LLVM removes or hoists separate signed tests more readily than a combined one.
                self.leave_if(self.compare(Relation::Less, first, second)?, failed)?;
                self.leave_if(self.compare(Relation::Greater, first, third)?, failed)?;
                return build.build_int_sub(first, second, "");
            }
            Check::Holds => {
                self.leave_if(self.compare(Relation::Equal, first, zero)?, failed)?;
                return Ok(zero);
            }
        };
        let pair = self.intrinsic(intrinsic, self.unit.cell, &[first.into(), second.into()])?;
        let field = |index| build.build_extract_value(pair.into_struct_value(), index, "");
        let result = field(0)?.into_int_value();
        self.leave_if(field(1)?.into_int_value(), failed)?;
        Ok(result)
    }

    /// Ends the current block with a call of the routine that reports a failed check.
    fn report_failure(&self, report: &str, arguments: &[IntValue<'ctx>]) -> Built {
        let program = &self.unit.prepared.program;
        let id = program.library_procedure(report).expect("the link finds each report");
        let call = self.call_with_cells(id, arguments)?.as_instruction_value();
        if let Some(call) = call.and_then(|it| inkwell::values::CallSiteValue::try_from(it).ok()) {
            for name in ["cold", "noreturn", "noinline"] {
                call.add_attribute(AttributeLoc::Function, self.unit.attribute(name));
            }
        }
        self.builder.build_unreachable().map(drop)
    }

    /// Returns the high cell of the unsigned product of two cells.
    pub fn multiply_high(&self, a: IntValue<'ctx>, b: IntValue<'ctx>) -> Built<IntValue<'ctx>> {
        let (build, bits) = (&self.builder, self.unit.format.bits);
        let double = integer(self.unit.context, 2 * bits);
        let (a, b) = (self.resize_unsigned(a, double)?, self.resize_unsigned(b, double)?);
        let product = build.build_int_mul(a, b, "")?;
        let shift = double.const_int(bits.into(), false);
        self.resize_unsigned(build.build_right_shift(product, shift, false, "")?, self.unit.cell)
    }

    pub fn square_root(&self, cell: IntValue<'ctx>) -> Built<IntValue<'ctx>> {
        let operand = self.float_of(cell)?.as_basic_value_enum();
        self.cell_of(self.intrinsic("llvm.sqrt", self.float_type(), &[operand.into()])?)
    }
}
