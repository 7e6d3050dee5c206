//! Translates a [`Bulk`] operation: it limits the count, searches, and then stores.
//!
//! Characters are machine bytes here, and the target is little-endian.

mod search;
mod transfer;

use super::Built;
use super::code::Code;
use crate::ir::{Bulk, Element, Item};
use inkwell::IntPredicate;
use inkwell::types::{BasicType, IntType};
use inkwell::values::{BasicValue, BasicValueEnum, IntValue, PointerValue};

/// The most iterations in one operation. It keeps every product of a count from overflowing.
const MOST_ITERATIONS: u64 = (1 << 31) - 1;

/// One operation, with its arguments in the machine's terms. Counts are machine words.
struct Operation<'a, 'ctx> {
    code: &'a Code<'a, 'ctx>,
    bulk: &'a Bulk,
    element: IntType<'ctx>,
    /// The size of an element.
    bytes: u64,
    /// Where each sequence starts.
    starts: Vec<PointerValue<'ctx>>,
    /// The fixed values, cut down to the size of an element.
    fixed: Vec<IntValue<'ctx>>,
}

impl<'ctx> Code<'_, 'ctx> {
    /// Builds the operation, and returns the number of iterations that it did.
    pub fn bulk(&self, bulk: &Bulk, arguments: &[IntValue<'ctx>]) -> Built<IntValue<'ctx>> {
        let unit = self.unit;
        let (places, rest) = arguments.split_at(2 * (bulk.sequences + bulk.watched.len()));
        let (fixed, counts) = rest.split_at(bulk.fixed_values);
        let pointers = places
            .chunks(2)
            .map(|place| Ok(self.character_slot(self.pointer_to(place[0])?, place[1])?.pointer()));
        let mut starts = pointers.collect::<Built<Vec<_>>>()?;
        let watched = starts.split_off(bulk.sequences);
        let element = self.type_of(bulk.element);
        let narrowed = fixed.iter().map(|&value| self.resize(value, element));
        let operation = Operation {
            code: self,
            bulk,
            element,
            bytes: (element.get_bit_width() / u8::BITS).into(),
            starts,
            fixed: narrowed.collect::<Built<_>>()?,
        };

        let mut count = operation.word(MOST_ITERATIONS);
        for &limit in counts {
            count = operation.least(count, self.resize_unsigned(limit, unit.word)?)?;
        }
        if bulk.stored.is_some() {
            count = operation.before_overlap(count, &watched)?;
        }
        if !bulk.alternatives.is_empty() {
            count = operation.search(operation.if_comparable(count, fixed)?)?;
        }
        if bulk.leaves_last {
            let arguments = [count.into(), operation.word(1).into()];
            count = self.intrinsic("llvm.usub.sat", unit.word, &arguments)?.into_int_value();
        }
        if let Some(item) = bulk.stored {
            operation.transfer(item, count)?;
        }
        self.resize(count, unit.cell)
    }

    fn type_of(&self, element: Element) -> IntType<'ctx> {
        match element {
            Element::Character => self.unit.context.i8_type(),
            Element::Cell => self.unit.stored_cell,
        }
    }
}

impl<'ctx> Operation<'_, 'ctx> {
    /// Limits the count so that no store reaches a watched place, or an element that the same or a
    /// later iteration reads.
    fn before_overlap(
        &self,
        mut count: IntValue<'ctx>,
        watched: &[PointerValue<'ctx>],
    ) -> Built<IntValue<'ctx>> {
        let (&target, sources) = self.starts.split_last().expect("the target is a sequence");
        for &source in sources {
            count = self.least(count, self.steps_between(source, target)?)?;
        }
        for (&place, &kind) in watched.iter().zip(&self.bulk.watched) {
            let size = u64::from(self.code.type_of(kind).get_bit_width() / u8::BITS);
            if size <= self.bytes {
                // The place lies within one element. Going down, measure to that element's start.
                let slack = if self.bulk.downward { self.bytes - size } else { 0 };
                let from = self.beyond(target, self.word(slack))?;
                count = self.least(count, self.steps_between(from, place)?)?;
                continue;
            }
            // The place is a cell, and the characters that are stored may start inside it.
            let (build, last) = (&self.code.builder, self.beyond(place, self.word(size - 1))?);
            let (near, far) = if self.bulk.downward { (last, place) } else { (place, last) };
            let to_far = self.steps_between(target, far)?;
            let is_inside = self.is(to_far, IntPredicate::ULT, self.word(size))?;
            let to_near = self.steps_between(target, near)?;
            let room = build.build_select(is_inside, self.word(0), to_near, "")?;
            count = self.least(count, room.into_int_value())?;
        }
        Ok(count)
    }

    /// Returns how many whole steps lead from one pointer to another. If the second lies behind the
    /// first, that is larger than any count.
    fn steps_between(
        &self,
        from: PointerValue<'ctx>,
        to: PointerValue<'ctx>,
    ) -> Built<IntValue<'ctx>> {
        let (build, word) = (&self.code.builder, self.code.unit.word);
        let (low, high) = if self.bulk.downward { (to, from) } else { (from, to) };
        let (low, high) =
            (build.build_ptr_to_int(low, word, "")?, build.build_ptr_to_int(high, word, "")?);
        build.build_int_unsigned_div(build.build_int_sub(high, low, "")?, self.word(self.bytes), "")
    }

    /// Returns 0 in place of the count if a value that is compared does not fit in an element.
    fn if_comparable(
        &self,
        mut count: IntValue<'ctx>,
        whole: &[IntValue<'ctx>],
    ) -> Built<IntValue<'ctx>> {
        for (index, (&whole, &narrow)) in whole.iter().zip(&self.fixed).enumerate() {
            if self.bulk.alternatives.iter().flatten().any(|it| it.right == Item::Fixed(index)) {
                let widened = self.code.resize_unsigned(narrow, whole.get_type())?;
                let fits = self.is(widened, IntPredicate::EQ, whole)?;
                count =
                    self.code.builder.build_select(fits, count, self.word(0), "")?.into_int_value();
            }
        }
        Ok(count)
    }

    fn word(&self, number: u64) -> IntValue<'ctx> {
        self.code.unit.word.const_int(number, false)
    }

    fn plus(&self, value: IntValue<'ctx>, number: i64) -> Built<IntValue<'ctx>> {
        self.code.builder.build_int_add(value, self.word(number as u64), "")
    }

    fn is(
        &self,
        left: IntValue<'ctx>,
        predicate: IntPredicate,
        right: IntValue<'ctx>,
    ) -> Built<IntValue<'ctx>> {
        self.code.builder.build_int_compare(predicate, left, right, "")
    }

    fn least(&self, one: IntValue<'ctx>, other: IntValue<'ctx>) -> Built<IntValue<'ctx>> {
        let arguments = [one.into(), other.into()];
        Ok(self.code.intrinsic("llvm.umin", self.code.unit.word, &arguments)?.into_int_value())
    }

    /// Returns the pointer that lies a number of bytes above `base`.
    fn beyond(&self, base: PointerValue<'ctx>, bytes: IntValue<'ctx>) -> Built<PointerValue<'ctx>> {
        // SAFETY: one index suits any element type.
        unsafe { self.code.builder.build_gep(self.code.unit.context.i8_type(), base, &[bytes], "") }
    }

    /// Returns a pointer to the element that a sequence has at an iteration.
    fn element_at(&self, sequence: usize, iteration: IntValue<'ctx>) -> Built<PointerValue<'ctx>> {
        let stride = if self.bulk.downward { self.bytes.wrapping_neg() } else { self.bytes };
        let bytes = self.code.builder.build_int_mul(iteration, self.word(stride), "")?;
        self.beyond(self.starts[sequence], bytes)
    }

    /// Loads a value from an address that need not be aligned.
    fn load(
        &self,
        kind: impl BasicType<'ctx>,
        from: PointerValue<'ctx>,
    ) -> Built<BasicValueEnum<'ctx>> {
        let value = self.code.builder.build_load(kind, from, "")?;
        let load = value.as_instruction_value().expect("a load is an instruction");
        load.set_alignment(1).expect("a load has an alignment");
        Ok(value)
    }

    /// Returns a vector with the same value in every lane.
    fn splat(&self, value: IntValue<'ctx>, lanes: u64) -> Built<BasicValueEnum<'ctx>> {
        let (build, index) = (&self.code.builder, self.code.unit.context.i32_type());
        let zeros = self.element.vec_type(lanes as u32).const_zero();
        let first = build.build_insert_element(zeros, value, index.const_zero(), "")?;
        let from_first = index.vec_type(lanes as u32).const_zero();
        Ok(build.build_shuffle_vector(first, zeros, from_first, "")?.into())
    }
}
