//! Catches an overflow of the processor's stack where a guard page alone would not.

use super::Built;
use super::code::Code;
use super::memory::make_volatile;
use crate::ir::runtime::{Named, Pointer};
use inkwell::IntPredicate;
use inkwell::values::{BasicValue, PointerValue};

/// No guard is smaller than this.
const PAGE_BYTES: i64 = 4096;

impl<'ctx> Code<'_, 'ctx> {
    /// Faults if the stack pointer has passed the runtime's limit.
    pub fn check_native_stack(&self) -> Built {
        let (build, unit) = (&self.builder, self.unit);
        let limit = unit.pointer_variable(Pointer::StackLimit.name());
        let limit = build.build_load(unit.pointer, limit.as_pointer_value(), "")?;
        let (top, limit) = (self.stack_pointer()?, limit.into_pointer_value());
        let is_beyond = build.build_int_compare(IntPredicate::ULT, top, limit, "")?;
        self.overflow_if(is_beyond)
    }

    /// Reads a byte from each page of this function's frame, from the caller's end, so that a frame
    /// which reaches past the guard touches it.
    pub fn probe_native_stack(&self) -> Built {
        let (build, unit) = (&self.builder, self.unit);
        let byte = unit.context.i8_type();
        let own_frame = unit.context.i32_type().const_zero().into();
        let below = |address: PointerValue<'ctx>, bytes: i64| {
            let step = unit.word.const_int(-bytes as u64, true);
            // SAFETY: one index suits any element type.
            unsafe { build.build_gep(byte, address, &[step], "") }
        };
        // At `-O0`, LLVM for Arm loses a frame address that goes straight into a phi.
        let frame = self.intrinsic("llvm.frameaddress", unit.pointer, &[own_frame])?;
        let first = below(frame.into_pointer_value(), 1)?;
        let (before, end) = (self.current_block(), self.stack_pointer()?);
        let (done, probe) = (self.next_block("probed"), self.next_block("probe"));
        build.build_unconditional_branch(probe)?;

        build.position_at_end(probe);
        let page = build.build_phi(unit.pointer, "page")?;
        let address = page.as_basic_value().into_pointer_value();
        let read = build.build_load(byte, address, "")?;
        make_volatile(read.as_instruction_value().expect("a load is an instruction"));
        let next = below(address, PAGE_BYTES)?;
        page.add_incoming(&[(&first, before), (&next, probe)]);
        let is_inside = build.build_int_compare(IntPredicate::UGE, next, end, "")?;
        build.build_conditional_branch(is_inside, probe, done)?;
        build.position_at_end(done);
        Ok(())
    }

    fn stack_pointer(&self) -> Built<PointerValue<'ctx>> {
        Ok(self.intrinsic("llvm.stacksave", self.unit.pointer, &[])?.into_pointer_value())
    }
}
