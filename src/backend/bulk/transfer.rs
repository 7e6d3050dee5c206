//! Does the stores of a bulk operation. Short transfers are made in line, because a call would cost
//! more than they do.

use super::Operation;
use crate::backend::Built;
use crate::ir::Item;
use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::values::{IntValue, PointerValue};

/// The widest piece of a short transfer, in bytes. Such a transfer has at most four pieces.
const WIDEST_PIECE: u64 = 16;

/// What is stored.
#[derive(Clone, Copy)]
enum Source<'ctx> {
    /// The bytes that start here.
    Memory(PointerValue<'ctx>),
    /// The same element throughout.
    Value(IntValue<'ctx>),
}

impl<'ctx> Operation<'_, 'ctx> {
    /// Stores `item` in the first `count` elements of the last sequence. A copy acts as if it read
    /// all of its source first.
    pub(super) fn transfer(&self, item: Item, count: IntValue<'ctx>) -> Built {
        let (code, build) = (self.code, &self.code.builder);
        let lowest = if self.bulk.downward { self.plus(count, -1)? } else { self.word(0) };
        let target = self.element_at(self.bulk.sequences - 1, lowest)?;
        let source = match item {
            Item::Element(sequence) => Source::Memory(self.element_at(sequence, lowest)?),
            Item::Fixed(index) => Source::Value(self.fixed[index]),
        };
        let bytes = build.build_int_mul(count, self.word(self.bytes), "")?;
        let done = code.next_block("stored");
        self.if_at_least(bytes, 4 * WIDEST_PIECE, done, || match source {
            Source::Memory(source) => build.build_memmove(target, 1, source, 1, bytes).map(drop),
            Source::Value(value) if self.bytes == 1 => {
                build.build_memset(target, 1, value, bytes).map(drop)
            }
            Source::Value(value) => self.fill_cells(target, value, count),
        })?;
        let mut pieces = vec![WIDEST_PIECE, self.bytes.max(4), self.bytes];
        pieces.dedup();
        for piece in pieces {
            self.if_at_least(bytes, piece, done, || self.in_pieces(target, source, bytes, piece))?;
        }
        build.build_unconditional_branch(done)?;
        build.position_at_end(done);
        Ok(())
    }

    /// Builds `if bytes >= least { work(); goto done }`.
    fn if_at_least(
        &self,
        bytes: IntValue<'ctx>,
        least: u64,
        done: BasicBlock<'ctx>,
        work: impl FnOnce() -> Built,
    ) -> Built {
        let (code, build) = (self.code, &self.code.builder);
        let (fewer, enough) = (code.next_block("store.fewer"), code.next_block("store"));
        let is_enough = self.is(bytes, IntPredicate::UGE, self.word(least))?;
        build.build_conditional_branch(is_enough, enough, fewer)?;
        build.position_at_end(enough);
        work()?;
        build.build_unconditional_branch(done)?;
        build.position_at_end(fewer);
        Ok(())
    }

    /// Stores at least one piece's worth of bytes and less than four, without a branch. Two pieces
    /// start from each end, and they overlap as much as they need to.
    fn in_pieces(
        &self,
        target: PointerValue<'ctx>,
        source: Source<'ctx>,
        bytes: IntValue<'ctx>,
        piece: u64,
    ) -> Built {
        let (build, lanes) = (&self.code.builder, piece / self.bytes);
        let pairs = build.build_int_unsigned_div(bytes, self.word(2 * piece), "")?;
        let second = build.build_int_mul(pairs, self.word(piece), "")?;
        let last = self.plus(bytes, -(piece as i64))?;
        let offsets = [self.word(0), second, build.build_int_sub(last, second, "")?, last];
        let contents = offsets.iter().map(|&offset| match source {
            Source::Memory(start) => {
                self.load(self.element.vec_type(lanes as u32), self.beyond(start, offset)?)
            }
            Source::Value(value) => self.splat(value, lanes),
        });
        for (value, offset) in contents.collect::<Built<Vec<_>>>()?.into_iter().zip(offsets) {
            let store = build.build_store(self.beyond(target, offset)?, value)?;
            store.set_alignment(1).expect("a store has an alignment");
        }
        Ok(())
    }

    /// Stores a value in one cell or more, with a loop that LLVM can vectorise.
    fn fill_cells(
        &self,
        target: PointerValue<'ctx>,
        value: IntValue<'ctx>,
        count: IntValue<'ctx>,
    ) -> Built {
        let (code, build) = (self.code, &self.code.builder);
        let before = code.current_block();
        let (end, body) = (code.next_block("filled"), code.next_block("fill"));
        build.build_unconditional_branch(body)?;
        build.position_at_end(body);
        let counter = build.build_phi(code.unit.word, "")?;
        let index = counter.as_basic_value().into_int_value();
        build.build_store(code.cells_beyond(target, index)?, value)?;
        let next = self.plus(index, 1)?;
        counter.add_incoming(&[(&self.word(0), before), (&next, body)]);
        build.build_conditional_branch(self.is(next, IntPredicate::ULT, count)?, body, end)?;
        build.position_at_end(end);
        Ok(())
    }
}
