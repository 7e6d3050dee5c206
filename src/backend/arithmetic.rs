//! Translates the operators. For every operand, each gives the same result as constant folding in
//! `CellFormat` does.

use super::Built;
use super::code::Code;
use super::unit::integer;
use crate::base::cell::{BinaryOp, FloatFormat, Relation, UnaryOp};
use crate::ir::runtime::Fault;
use crate::target::InstructionSet;
use inkwell::types::FloatType;
use inkwell::values::{BasicValue, FloatValue, IntValue};
use inkwell::{FloatPredicate, IntPredicate};

impl<'ctx> Code<'_, 'ctx> {
    /// Applies a unary operator to a cell.
    pub fn unary(&self, op: UnaryOp, value: IntValue<'ctx>) -> Built<IntValue<'ctx>> {
        let (build, unit) = (&self.builder, self.unit);
        match op {
            UnaryOp::Negate => build.build_int_neg(value, ""),
            UnaryOp::Not => build.build_not(value, ""),
            UnaryOp::Abs => {
                let minimum_is_poison = unit.context.bool_type().const_zero();
                let arguments = [value.into(), minimum_is_poison.into()];
                Ok(self.intrinsic("llvm.abs", unit.cell, &arguments)?.into_int_value())
            }
            UnaryOp::FloatNegate => self.cell_of(build.build_float_neg(self.float_of(value)?, "")?),
            UnaryOp::FloatAbs => self.cell_of(self.intrinsic(
                "llvm.fabs",
                self.float_type(),
                &[self.float_of(value)?.into()],
            )?),
            UnaryOp::Float => {
                self.cell_of(build.build_signed_int_to_float(value, self.float_type(), "")?)
            }
            UnaryOp::FixTruncating => self.truncate(self.float_of(value)?),
            UnaryOp::FixRounding => self.round(self.float_of(value)?),
        }
    }

    /// Converts a float to the nearest integer. A half is rounded away from zero.
    fn round(&self, number: FloatValue<'ctx>) -> Built<IntValue<'ctx>> {
        // Adding exactly 0.5 would wrongly round the largest number below 0.5 up to 1.
        let nearly_half = self.float_type().const_float(match self.unit.format.float_format() {
            Some(FloatFormat::Single) => 0.5f32.next_down().into(),
            _ => 0.5f64.next_down(),
        });
        let arguments = [nearly_half.into(), number.into()];
        let signed_half = self.intrinsic("llvm.copysign", self.float_type(), &arguments)?;
        self.truncate(self.builder.build_float_add(number, signed_half.into_float_value(), "")?)
    }

    /// Applies a binary operator to two cells. A comparison gives an `i1`, and any other a cell.
    pub fn binary(
        &self,
        op: BinaryOp,
        left: IntValue<'ctx>,
        right: IntValue<'ctx>,
    ) -> Built<IntValue<'ctx>> {
        let build = &self.builder;
        let floats = || Built::Ok((self.float_of(left)?, self.float_of(right)?));
        let float =
            |apply: &dyn Fn(FloatValue<'ctx>, FloatValue<'ctx>) -> Built<FloatValue<'ctx>>| {
                let (left, right) = floats()?;
                self.cell_of(apply(left, right)?)
            };
        match op {
            BinaryOp::Add => build.build_int_add(left, right, ""),
            BinaryOp::Subtract => build.build_int_sub(left, right, ""),
            BinaryOp::Multiply => build.build_int_mul(left, right, ""),
            BinaryOp::Divide => self.divide(left, right),
            BinaryOp::Remainder => self.guard_division(
                right,
                || build.build_int_signed_rem(left, right, ""),
                || Ok(self.unit.number(0)),
            ),
            BinaryOp::ShiftLeft => {
                self.guard_shift(right, || build.build_left_shift(left, right, ""))
            }
            BinaryOp::ShiftRight => {
                self.guard_shift(right, || build.build_right_shift(left, right, false, ""))
            }
            BinaryOp::And => build.build_and(left, right, ""),
            BinaryOp::Or => build.build_or(left, right, ""),
            BinaryOp::Xor => build.build_xor(left, right, ""),
            BinaryOp::Eqv => build.build_not(build.build_xor(left, right, "")?, ""),
            BinaryOp::Compare(relation) => self.compare(relation, left, right),
            BinaryOp::FloatAdd => float(&|a, b| build.build_float_add(a, b, "")),
            BinaryOp::FloatSubtract => float(&|a, b| build.build_float_sub(a, b, "")),
            BinaryOp::FloatMultiply => float(&|a, b| build.build_float_mul(a, b, "")),
            BinaryOp::FloatDivide => float(&|a, b| build.build_float_div(a, b, "")),
            BinaryOp::FloatRemainder => float(&|a, b| build.build_float_rem(a, b, "")),
            BinaryOp::FloatCompare(relation) => {
                let (left, right) = floats()?;
                self.compare_floats(relation, left, right)
            }
        }
    }

    /// Compares two floats. Only `NotEqual` holds if either is a NaN.
    fn compare_floats(
        &self,
        relation: Relation,
        left: FloatValue<'ctx>,
        right: FloatValue<'ctx>,
    ) -> Built<IntValue<'ctx>> {
        let (build, unit) = (&self.builder, self.unit);
        if !unit.options.target.misorders_nans {
            return build.build_float_compare(float_predicate(relation), left, right, "");
        }
        // LLVM's own comparison is wrong for NaNs on this target, so call the soft-float routine
        // (such as `__ltsf2`) directly. Its result compares with 0 as the operands compare with
        // each other. For a NaN, it returns a number that makes the comparison fail.
        let sense = if matches!(relation, Relation::Greater | Relation::GreaterOrEqual) {
            "gt"
        } else {
            "lt"
        };
        let mode = if left.get_type() == unit.context.f32_type() { "sf" } else { "df" };
        let int = integer(unit.context, unit.options.target.int_bits);
        let routine = unit.c_function(
            &format!("__{sense}{mode}2"),
            int.fn_type(&[left.get_type().into(); 2], false),
        );
        let order = build.build_call(routine, &[left.into(), right.into()], "")?;
        let order = order.try_as_basic_value().unwrap_basic().into_int_value();
        build.build_int_compare(int_predicate(relation), order, int.const_zero(), "")
    }

    /// Compares two signed integers, giving an `i1`.
    pub fn compare(
        &self,
        relation: Relation,
        left: IntValue<'ctx>,
        right: IntValue<'ctx>,
    ) -> Built<IntValue<'ctx>> {
        // Fold an ordering that has the same result for every operand, such as `x > MAX`. At -O0,
        // LLVM's MSP430 back end turns `x > C` into `x >= C + 1` even when that overflows.
        let format = self.unit.format;
        let extremes = |value: IntValue<'_>| {
            value
                .get_sign_extended_constant()
                .map_or([format.min(), format.max()], |known| [known; 2])
        };
        let ([left_least, left_most], [right_least, right_most]) =
            (extremes(left), extremes(right));
        let is_ordering = !matches!(relation, Relation::Equal | Relation::NotEqual);
        let outcome = relation.holds(left_least, right_most);
        if is_ordering && outcome == relation.holds(left_most, right_least) {
            return Ok(self.unit.context.bool_type().const_int(outcome.into(), false));
        }
        self.builder.build_int_compare(int_predicate(relation), left, right, "")
    }

    /// Computes `a * b / c` with a double-length product. It faults if `c` is 0.
    pub fn multiply_and_divide(&self, [a, b, c]: [IntValue<'ctx>; 3]) -> Built<IntValue<'ctx>> {
        let (build, unit) = (&self.builder, self.unit);
        self.fault_if(self.compare(Relation::Equal, c, unit.number(0))?, Fault::DivisionByZero)?;
        let double = integer(unit.context, 2 * unit.stored_cell.get_bit_width());
        let product = build.build_int_mul(self.resize(a, double)?, self.resize(b, double)?, "")?;
        let long_division = || {
            self.resize(
                build.build_int_signed_div(product, self.resize(c, double)?, "")?,
                unit.cell,
            )
        };
        if !unit.options.level.favours_speed()
            || double.get_bit_width() <= unit.word.get_bit_width()
        {
            return long_division();
        }
        // A double-length division is slow, so avoid it when the product fits in a cell.
        let short = self.resize(product, unit.cell)?;
        let is_long = self.compare(Relation::NotEqual, self.resize(short, double)?, product)?;
        if unit.options.target.instruction_set() == InstructionSet::X86_64 && unit.format.bits == 64
        {
            // Here it is slower only than dividing by a constant, which becomes a multiplication.
            let is_constant = self.intrinsic("llvm.is.constant", unit.cell, &[c.into()])?;
            let is_variable = build.build_not(is_constant.into_int_value(), "")?;
            return self.branch_on_rare_case(
                build.build_or(is_long, is_variable, "")?,
                || self.divide_product(product, c, long_division),
                || self.divide(short, c),
            );
        }
        self.branch_on_rare_case(is_long, long_division, || self.divide(short, c))
    }

    /// Divides, rounding towards zero. Dividing the smallest number by -1 wraps.
    fn divide(&self, left: IntValue<'ctx>, right: IntValue<'ctx>) -> Built<IntValue<'ctx>> {
        let build = &self.builder;
        self.guard_division(
            right,
            || build.build_int_signed_div(left, right, ""),
            || build.build_int_neg(left, ""),
        )
    }

    /// Builds a division or remainder that is defined for every divisor. It faults for 0, uses
    /// `by_minus_one` for -1, where LLVM's division may overflow, and otherwise uses `ordinary`.
    fn guard_division(
        &self,
        divisor: IntValue<'ctx>,
        ordinary: impl FnOnce() -> Built<IntValue<'ctx>>,
        by_minus_one: impl FnOnce() -> Built<IntValue<'ctx>>,
    ) -> Built<IntValue<'ctx>> {
        if divisor.get_sign_extended_constant().is_some_and(|known| !matches!(known, 0 | -1)) {
            return ordinary();
        }
        let (build, one) = (&self.builder, self.unit.number(1));
        // One unsigned comparison, `divisor + 1 <= 1`, catches both.
        let is_zero_or_minus_one = build.build_int_compare(
            IntPredicate::ULE,
            build.build_int_add(divisor, one, "")?,
            one,
            "",
        )?;
        let zero_or_minus_one = || {
            self.fault_if(
                self.compare(Relation::Equal, divisor, self.unit.number(0))?,
                Fault::DivisionByZero,
            )?;
            by_minus_one()
        };
        self.branch_on_rare_case(is_zero_or_minus_one, zero_or_minus_one, ordinary)
    }

    /// Builds `if is_rare { rare() } else { common() }`, with the rare case out of line.
    pub fn branch_on_rare_case(
        &self,
        is_rare: IntValue<'ctx>,
        rare: impl FnOnce() -> Built<IntValue<'ctx>>,
        common: impl FnOnce() -> Built<IntValue<'ctx>>,
    ) -> Built<IntValue<'ctx>> {
        let rare_block = self.last_block("divide.rare");
        self.leave_if(is_rare, rare_block)?;
        let (common, common_end) = (common()?, self.current_block());
        let join = self.next_block("divided");
        self.builder.build_unconditional_branch(join)?;
        self.builder.position_at_end(rare_block);
        let (rare, rare_end) = (rare()?, self.current_block());
        self.builder.build_unconditional_branch(join)?;
        self.builder.position_at_end(join);
        let result = self.builder.build_phi(self.unit.cell, "")?;
        result.add_incoming(&[(&common, common_end), (&rare, rare_end)]);
        Ok(result.as_basic_value().into_int_value())
    }

    /// Builds a shift that gives 0 if the count is negative or not below the cell's width. LLVM's
    /// own shift would give poison.
    fn guard_shift(
        &self,
        count: IntValue<'ctx>,
        shift: impl FnOnce() -> Built<IntValue<'ctx>>,
    ) -> Built<IntValue<'ctx>> {
        let (zero, width) = (self.unit.number(0), self.unit.number(self.unit.format.bits.into()));
        let in_range = self.builder.build_int_compare(IntPredicate::ULT, count, width, "")?;
        match in_range.get_zero_extended_constant() {
            Some(0) => Ok(zero),
            Some(_) => shift(),
            None => Ok(self.builder.build_select(in_range, shift()?, zero, "")?.into_int_value()),
        }
    }

    /// Converts a float to an integer, rounding towards zero. If it is out of range, LLVM's
    /// conversion gives poison, which `freeze` turns into an arbitrary number.
    fn truncate(&self, number: FloatValue<'ctx>) -> Built<IntValue<'ctx>> {
        use inkwell::values::AsValueRef;
        let converted = self.builder.build_float_to_signed_int(number, self.unit.cell, "")?;
        // SAFETY: the builder is placed, and freezing an integer gives an integer.
        Ok(unsafe {
            let builder = self.builder.as_mut_ptr();
            IntValue::new(inkwell::llvm_sys::core::LLVMBuildFreeze(
                builder,
                converted.as_value_ref(),
                c"".as_ptr(),
            ))
        })
    }

    /// Returns the float type that fills a cell. It panics if there is none, but the cell IR then
    /// has no floating-point operations.
    pub fn float_type(&self) -> FloatType<'ctx> {
        match self.unit.format.float_format().expect("these cells can hold a float") {
            FloatFormat::Single => self.unit.context.f32_type(),
            FloatFormat::Double => self.unit.context.f64_type(),
        }
    }

    /// Reinterprets a cell's bits as a float.
    pub fn float_of(&self, cell: IntValue<'ctx>) -> Built<FloatValue<'ctx>> {
        Ok(self.builder.build_bit_cast(cell, self.float_type(), "")?.into_float_value())
    }

    /// Reinterprets a float's bits as a cell.
    pub fn cell_of(&self, float: impl BasicValue<'ctx>) -> Built<IntValue<'ctx>> {
        Ok(self.builder.build_bit_cast(float, self.unit.cell, "")?.into_int_value())
    }
}

fn int_predicate(relation: Relation) -> IntPredicate {
    match relation {
        Relation::Equal => IntPredicate::EQ,
        Relation::NotEqual => IntPredicate::NE,
        Relation::Less => IntPredicate::SLT,
        Relation::LessOrEqual => IntPredicate::SLE,
        Relation::Greater => IntPredicate::SGT,
        Relation::GreaterOrEqual => IntPredicate::SGE,
    }
}

fn float_predicate(relation: Relation) -> FloatPredicate {
    match relation {
        Relation::Equal => FloatPredicate::OEQ,
        Relation::NotEqual => FloatPredicate::UNE,
        Relation::Less => FloatPredicate::OLT,
        Relation::LessOrEqual => FloatPredicate::OLE,
        Relation::Greater => FloatPredicate::OGT,
        Relation::GreaterOrEqual => FloatPredicate::OGE,
    }
}
