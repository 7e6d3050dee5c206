//! Keeps the runtime's chain of frames, from which a fault prints a backtrace on any target.
//!
//! The writes are volatile because a signal handler may read them at any moment.

use super::Built;
use super::code::Code;
use super::memory::make_volatile;
use crate::ir::{FileId, Location, Procedure};
use inkwell::values::{BasicValue, PointerValue};
use rustc_hash::FxHashMap;

const CHAIN: &str = "bcpl_frames";

/// One activation's `struct bcpl_frame`.
pub struct Trace<'ctx> {
    chain: PointerValue<'ctx>,
    caller: PointerValue<'ctx>,
    site: PointerValue<'ctx>,
    name: PointerValue<'ctx>,
    files: FxHashMap<FileId, PointerValue<'ctx>>,
    sites: FxHashMap<(FileId, u32), PointerValue<'ctx>>,
    /// The line that the frame is known to hold.
    current: Option<(FileId, u32)>,
}

impl<'ctx> Trace<'ctx> {
    pub fn enter(code: &Code<'_, 'ctx>, procedure: &Procedure) -> Built<Self> {
        let (build, unit) = (&code.builder, code.unit);
        let chain = unit
            .module
            .get_global(CHAIN)
            .unwrap_or_else(|| unit.module.add_global(unit.pointer, None, CHAIN));
        let chain = chain.as_pointer_value();
        let frame_type = unit.context.struct_type(&[unit.pointer.into(); 2], false);
        let frame = build.build_alloca(frame_type, "trace")?;
        let mut trace = Self {
            chain,
            caller: build.build_load(unit.pointer, chain, "caller")?.into_pointer_value(),
            site: build.build_struct_gep(frame_type, frame, 1, "site")?,
            name: unit.c_string(&procedure.name),
            files: FxHashMap::default(),
            sites: FxHashMap::default(),
            current: None,
        };
        publish(code, frame, trace.caller)?;
        trace.arrive_at(code, procedure.location)?;
        publish(code, chain, frame)?;
        Ok(trace)
    }

    pub fn leave(&self, code: &Code<'_, 'ctx>) -> Built {
        publish(code, self.chain, self.caller)
    }

    /// Control may have come here from any line.
    pub fn start_block(&mut self) {
        self.current = None;
    }

    pub fn arrive_at(&mut self, code: &Code<'_, 'ctx>, location: Location) -> Built {
        let (unit, line) = (code.unit, (location.file, location.line));
        if self.current.replace(line) == Some(line) {
            return Ok(());
        }
        let site = *self.sites.entry(line).or_insert_with(|| {
            let file = *self.files.entry(location.file).or_insert_with(|| {
                unit.c_string(&super::symbols::printable(&unit.source.files[location.file]))
            });
            let fields = [
                self.name.into(),
                file.into(),
                unit.word.const_int(location.line.into(), false).into(),
            ];
            unit.private_constant("site", unit.context.const_struct(&fields, false))
        });
        publish(code, self.site, site)
    }
}

fn publish<'ctx>(
    code: &Code<'_, 'ctx>,
    to: PointerValue<'ctx>,
    value: impl BasicValue<'ctx>,
) -> Built {
    code.builder.build_store(to, value).map(make_volatile)
}
