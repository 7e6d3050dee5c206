//! The operators. Each gives what `CellFormat` folds it to, for every operand.

use super::Built;
use super::code::{Code, Fault};
use super::unit::integer;
use crate::base::cell::{BinaryOp, FloatFormat, Relation, UnaryOp};
use inkwell::types::FloatType;
use inkwell::values::{BasicValue, FloatValue, IntValue};
use inkwell::{FloatPredicate, IntPredicate};

impl<'ctx> Code<'_, 'ctx> {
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
            UnaryOp::FixRounding => {
                // A true half would round the largest number below a half up to one.
                let nearly_half = self.float_type().const_float(match unit.format.float_format() {
                    Some(FloatFormat::Single) => 0.5f32.next_down().into(),
                    _ => 0.5f64.next_down(),
                });
                let number = self.float_of(value)?;
                let nudge = self.intrinsic(
                    "llvm.copysign",
                    self.float_type(),
                    &[nearly_half.into(), number.into()],
                )?;
                self.truncate(build.build_float_add(number, nudge.into_float_value(), "")?)
            }
        }
    }

    /// A comparison gives an `i1`.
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

    fn compare_floats(
        &self,
        relation: Relation,
        left: FloatValue<'ctx>,
        right: FloatValue<'ctx>,
    ) -> Built<IntValue<'ctx>> {
        let (build, unit) = (&self.builder, self.unit);
        if !unit.options.target.misorders_nans {
            return build.build_float_compare(predicates(relation).1, left, right, "");
        }
        // Each routine gives a number that is in the relation to 0, unless an operand is a NaN.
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
        build.build_int_compare(predicates(relation).0, order, int.const_zero(), "")
    }

    pub fn compare(
        &self,
        relation: Relation,
        left: IntValue<'ctx>,
        right: IntValue<'ctx>,
    ) -> Built<IntValue<'ctx>> {
        // Unoptimised, the MSP430 back end turns `x > C` into `x >= C + 1` even when that overflows.
        let format = self.unit.format;
        let extremes = |value: IntValue<'_>| {
            value
                .get_sign_extended_constant()
                .map_or([format.min(), format.max()], |known| [known; 2])
        };
        let ([left_least, left_most], [right_least, right_most]) =
            (extremes(left), extremes(right));
        let is_ordering = !matches!(relation, Relation::Equal | Relation::NotEqual);
        let verdict = relation.holds(left_least, right_most);
        if is_ordering && verdict == relation.holds(left_most, right_least) {
            return Ok(self.unit.context.bool_type().const_int(verdict.into(), false));
        }
        self.builder.build_int_compare(predicates(relation).0, left, right, "")
    }

    /// `a * b / c`, with a double-length product.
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
        // The machine has no instruction for it, so avoid it when the product is short.
        let short = self.resize(product, unit.cell)?;
        let is_long = self.compare(Relation::NotEqual, self.resize(short, double)?, product)?;
        self.either(is_long, long_division, || self.divide(short, c))
    }

    fn divide(&self, left: IntValue<'ctx>, right: IntValue<'ctx>) -> Built<IntValue<'ctx>> {
        let build = &self.builder;
        self.guard_division(
            right,
            || build.build_int_signed_div(left, right, ""),
            || build.build_int_neg(left, ""),
        )
    }

    /// One rare branch covers both divisors for which LLVM's division may be undefined.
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
        let is_awkward = build.build_int_compare(
            IntPredicate::ULE,
            build.build_int_add(divisor, one, "")?,
            one,
            "",
        )?;
        let awkward = || {
            self.fault_if(
                self.compare(Relation::Equal, divisor, self.unit.number(0))?,
                Fault::DivisionByZero,
            )?;
            by_minus_one()
        };
        self.either(is_awkward, awkward, ordinary)
    }

    fn either(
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

    /// Out of range, the conversion is poison, which `freeze` turns into some number.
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

    /// The cell IR has floating-point operations only where there is such a type.
    pub fn float_type(&self) -> FloatType<'ctx> {
        match self.unit.format.float_format().expect("these cells can hold a float") {
            FloatFormat::Single => self.unit.context.f32_type(),
            FloatFormat::Double => self.unit.context.f64_type(),
        }
    }

    pub fn float_of(&self, cell: IntValue<'ctx>) -> Built<FloatValue<'ctx>> {
        Ok(self.builder.build_bit_cast(cell, self.float_type(), "")?.into_float_value())
    }

    pub fn cell_of(&self, float: impl BasicValue<'ctx>) -> Built<IntValue<'ctx>> {
        Ok(self.builder.build_bit_cast(float, self.unit.cell, "")?.into_int_value())
    }
}

fn predicates(relation: Relation) -> (IntPredicate, FloatPredicate) {
    match relation {
        Relation::Equal => (IntPredicate::EQ, FloatPredicate::OEQ),
        Relation::NotEqual => (IntPredicate::NE, FloatPredicate::UNE),
        Relation::Less => (IntPredicate::SLT, FloatPredicate::OLT),
        Relation::LessOrEqual => (IntPredicate::SLE, FloatPredicate::OLE),
        Relation::Greater => (IntPredicate::SGT, FloatPredicate::OGT),
        Relation::GreaterOrEqual => (IntPredicate::SGE, FloatPredicate::OGE),
    }
}
