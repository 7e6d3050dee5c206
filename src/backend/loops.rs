//! The step and test at the end of a FOR loop.

use super::Built;
use super::code::Code;
use super::memory::Slot;
use crate::base::cell::Relation;
use inkwell::basic_block::BasicBlock;
use inkwell::values::IntValue;

impl<'ctx> Code<'_, 'ctx> {
    /// The end of a FOR loop as the standard gives it.
    pub fn step_then_test(
        &self,
        counter: Slot<'ctx>,
        step: i64,
        limit: IntValue<'ctx>,
        [body, exit]: [BasicBlock<'ctx>; 2],
    ) -> Built {
        let next = self.builder.build_int_add(self.read(counter)?, self.unit.number(step), "")?;
        self.write(counter, next)?;
        let within = if step < 0 { Relation::GreaterOrEqual } else { Relation::LessOrEqual };
        self.builder
            .build_conditional_branch(self.compare(within, next, limit)?, body, exit)
            .map(drop)
    }

    /// The same for a step of one in a sealed loop, in a form whose rounds LLVM can count.
    pub fn test_then_step(
        &self,
        counter: Slot<'ctx>,
        step: i64,
        limit: IntValue<'ctx>,
        [body, exit]: [BasicBlock<'ctx>; 2],
    ) -> Built {
        let (build, unit) = (&self.builder, self.unit);
        let (short_of, extreme) = match step {
            0.. => (Relation::Less, unit.format.max()),
            _ => (Relation::Greater, unit.format.min()),
        };
        let current = self.read(counter)?;
        let (done, again) = (self.next_block("for.last"), self.next_block("for.again"));
        build.build_conditional_branch(self.compare(short_of, current, limit)?, again, done)?;
        build.position_at_end(again);
        self.write(counter, build.build_int_nsw_add(current, unit.number(step), "")?)?;
        build.build_unconditional_branch(body)?;
        build.position_at_end(done);
        let endless = self.aside("for.endless", || {
            build.build_unconditional_branch(self.current_block()).map(drop)
        })?;
        self.leave_if(self.compare(Relation::Equal, limit, unit.number(extreme))?, endless)?;
        build.build_unconditional_branch(exit).map(drop)
    }
}
