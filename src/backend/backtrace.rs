//! Keeps the runtime's chain of frames, from which a fault prints a backtrace on any target.
//!
//! An unlinked procedure (see `Layout::static_trace_slot`) has no frame. Its site is in a static cell, to
//! which the site of each call refers, so that once it is inlined it costs next to nothing.
//!
//! The writes are volatile because a signal handler may read them at any moment.

use super::Built;
use super::code::Code;
use super::memory::make_volatile;
use super::unit::Unit;
use crate::base::cell::BinaryOp;
use crate::ir::{
    Block, BlockId, FileId, Id, Location, Op, Operand, Place, ProcedureId, Table, Terminator,
};
use crate::middle::analysis::blocks_between;
use inkwell::GlobalVisibility;
use inkwell::basic_block::BasicBlock;
use inkwell::module::Linkage;
use inkwell::values::{BasicValue, GlobalValue, PointerValue};
use rustc_hash::FxHashMap;

const CHAIN: &str = "bcpl_frames";

/// A place at which a procedure may be when a fault comes: the runtime's `struct bcpl_site`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site {
    file: FileId,
    line: u32,
    unlinked_callee: Option<ProcedureId>,
}

impl Site {
    fn at(location: Location) -> Self {
        Self { file: location.file, line: location.line, unlinked_callee: None }
    }

    /// `None` if the operation cannot fault.
    pub fn of_op(unit: &Unit<'_, '_>, op: &Op, location: Location) -> Option<Self> {
        let may_fault = match *op {
            Op::Call { callee: Operand::Procedure(id), .. }
                if unit.layout.static_trace_slot.contains(&id) =>
            {
                return Some(Self { unlinked_callee: Some(id), ..Self::at(location) });
            }
            Op::Call { .. } => true,
            Op::Binary(BinaryOp::Divide | BinaryOp::Remainder, _, divisor) => {
                divisor.number().is_none_or(|known| known == 0)
            }
            _ => matches!(op.place(), Some(Place::Cell { .. } | Place::Byte { .. })),
        };
        may_fault.then(|| Self::at(location))
    }

    pub fn of_terminator(block: &Block) -> Option<Self> {
        matches!(block.terminator, Terminator::Goto(_)).then(|| Self::at(block.location))
    }

    fn in_block(unit: &Unit<'_, '_>, block: &Block) -> impl Iterator<Item = Self> {
        let of_ops =
            block.instructions.iter().filter_map(|it| Self::of_op(unit, &it.op, it.location));
        of_ops.chain(Self::of_terminator(block))
    }

    /// `None` unless the procedure tests for room on a stack.
    fn on_entry(unit: &Unit<'_, '_>, id: ProcedureId) -> Option<Self> {
        let tests = unit.layout.frames[&id].cells > 0 || unit.checks_native_stack(id);
        tests.then(|| Self::at(unit.source.procedures[id].location))
    }
}

/// Where one activation records its site.
pub struct Trace<'ctx> {
    frame: Option<Frame<'ctx>>,
    /// `None` if the procedure has only one site, which its static cell always holds.
    cell: Option<PointerValue<'ctx>>,
    name: PointerValue<'ctx>,
    files: FxHashMap<FileId, PointerValue<'ctx>>,
    sites: FxHashMap<Site, PointerValue<'ctx>>,
    block: BlockId,
    /// The site that the cell is known to hold.
    current: Option<Site>,
}

/// The runtime's `struct bcpl_frame`.
struct Frame<'ctx> {
    address: PointerValue<'ctx>,
    first_site: PointerValue<'ctx>,
    /// The blocks during which it is in the chain. A recursion's last step often needs none.
    linked_in: Table<BlockId, bool>,
}

impl<'ctx> Trace<'ctx> {
    pub fn enter(code: &Code<'_, 'ctx>, id: ProcedureId) -> Built<Self> {
        let mut trace = Self {
            frame: None,
            cell: None,
            name: code.unit.c_string(&code.unit.source.procedures[id].name),
            files: FxHashMap::default(),
            sites: FxHashMap::default(),
            block: BlockId::ENTRY,
            current: None,
        };
        match code.unit.layout.static_trace_slot.contains(&id) {
            true => trace.use_static_cell(code, id)?,
            false => trace.use_frame(code, id)?,
        }
        Ok(trace)
    }

    fn use_frame(&mut self, code: &Code<'_, 'ctx>, id: ProcedureId) -> Built {
        let (build, unit, procedure) = (&code.builder, code.unit, &code.unit.source.procedures[id]);
        let frame_type = unit.context.struct_type(&[unit.pointer.into(); 2], false);
        let address = build.build_alloca(frame_type, "trace")?;
        self.cell = Some(build.build_struct_gep(frame_type, address, 1, "site")?);
        let mut may_fault =
            procedure.blocks.map(|block| Site::in_block(unit, block).next().is_some());
        may_fault[BlockId::ENTRY] |= Site::on_entry(unit, id).is_some();
        let linked_in = match unit.options.level.favours_speed() {
            true => blocks_between(procedure, &may_fault),
            false => procedure.blocks.map(|_| true),
        };
        let first_site = self.record_of(unit, Site::at(procedure.location));
        self.frame = Some(Frame { address, first_site, linked_in });
        if self.is_linked_in(BlockId::ENTRY) { self.link(code) } else { Ok(()) }
    }

    fn use_static_cell(&mut self, code: &Code<'_, 'ctx>, id: ProcedureId) -> Built {
        let (unit, procedure) = (code.unit, &code.unit.source.procedures[id]);
        let on_entry = Site::on_entry(unit, id);
        let in_blocks = procedure.blocks.values().flat_map(|block| Site::in_block(unit, block));
        let mut sites = on_entry.into_iter().chain(in_blocks);
        let first = sites.next().unwrap_or(Site::at(procedure.location));

        let cell = static_cell(unit, id);
        cell.set_initializer(&self.record_of(unit, first));
        cell.set_linkage(Linkage::Internal);
        self.cell = sites.any(|site| site != first).then(|| cell.as_pointer_value());
        on_entry.into_iter().try_for_each(|site| self.arrive_at(code, site))
    }

    fn is_linked_in(&self, block: BlockId) -> bool {
        self.frame.as_ref().is_some_and(|frame| frame.linked_in[block])
    }

    fn link(&self, code: &Code<'_, 'ctx>) -> Built {
        let Some((frame, cell)) = self.frame.as_ref().zip(self.cell) else { return Ok(()) };
        let chain = chain(code.unit);
        publish(code, frame.address, code.builder.build_load(code.unit.pointer, chain, "caller")?)?;
        publish(code, cell, frame.first_site)?;
        publish(code, chain, frame.address)
    }

    /// Takes the frame out of the chain, if the current block has it there.
    pub fn leave(&self, code: &Code<'_, 'ctx>) -> Built {
        let frame = self.frame.as_ref().filter(|frame| frame.linked_in[self.block]);
        frame.into_iter().try_for_each(|frame| {
            let caller = code.builder.build_load(code.unit.pointer, frame.address, "caller")?;
            publish(code, chain(code.unit), caller)
        })
    }

    /// Where the current block must jump, to get to `block`, whose code is at `target`.
    pub fn way_to(
        &self,
        code: &Code<'_, 'ctx>,
        block: BlockId,
        target: BasicBlock<'ctx>,
    ) -> Built<BasicBlock<'ctx>> {
        let links = self.is_linked_in(block);
        if links == self.is_linked_in(self.block) {
            return Ok(target);
        }
        code.aside("trace", || {
            if links { self.link(code) } else { self.leave(code) }?;
            code.builder.build_unconditional_branch(target).map(drop)
        })
    }

    /// Control may have come here from any line.
    pub fn start_block(&mut self, block: BlockId) {
        (self.block, self.current) = (block, None);
    }

    pub fn arrive_at(&mut self, code: &Code<'_, 'ctx>, site: Site) -> Built {
        match self.cell {
            Some(cell) if self.current.replace(site) != Some(site) => {
                publish(code, cell, self.record_of(code.unit, site))
            }
            _ => Ok(()),
        }
    }

    fn record_of(&mut self, unit: &Unit<'_, 'ctx>, site: Site) -> PointerValue<'ctx> {
        *self.sites.entry(site).or_insert_with(|| {
            let file = *self.files.entry(site.file).or_insert_with(|| {
                unit.c_string(&super::symbols::printable(&unit.source.files[site.file]))
            });
            let callee = site.unlinked_callee.map(|id| static_cell(unit, id).as_pointer_value());
            let fields = [
                self.name.into(),
                file.into(),
                unit.word.const_int(site.line.into(), false).into(),
                callee.unwrap_or(unit.pointer.const_null()).into(),
            ];
            unit.private_constant("site", unit.context.const_struct(&fields, false))
        })
    }
}

fn chain<'ctx>(unit: &Unit<'_, 'ctx>) -> PointerValue<'ctx> {
    let chain = unit.pointer_variable(CHAIN);
    // The runtime is linked statically, and saying so saves a register.
    chain.set_visibility(GlobalVisibility::Hidden);
    chain.as_pointer_value()
}

fn static_cell<'ctx>(unit: &Unit<'_, 'ctx>, id: ProcedureId) -> GlobalValue<'ctx> {
    // No BCPL name or C symbol has a hyphen.
    unit.pointer_variable(&format!("site-{}", id.index()))
}

fn publish<'ctx>(
    code: &Code<'_, 'ctx>,
    to: PointerValue<'ctx>,
    value: impl BasicValue<'ctx>,
) -> Built {
    code.builder.build_store(to, value).map(make_volatile)
}
