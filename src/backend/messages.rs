//! Collects LLVM's errors, which would otherwise end the process, and its optimisation remarks.

use super::machine::set_llvm_options;
use super::symbols;
use crate::base::diagnostic::Position;
use crate::middle::optimise::Remark;
use inkwell::context::Context;
use inkwell::llvm_sys::LLVMDiagnosticSeverity;
use inkwell::llvm_sys::core::{
    LLVMContextSetDiagnosticHandler, LLVMDisposeMessage, LLVMGetDiagInfoDescription,
    LLVMGetDiagInfoSeverity,
};
use inkwell::llvm_sys::prelude::LLVMDiagnosticInfoRef;

use std::cell::RefCell;
use std::ffi::{CStr, c_void};
use std::sync::Once;

#[derive(Default)]
struct Collected {
    wants_remarks: bool,
    errors: Vec<String>,
    remarks: Vec<Remark>,
}

pub struct Messages<'ctx> {
    context: &'ctx Context,
    /// Boxed, because LLVM keeps its address.
    collected: Box<RefCell<Collected>>,
}

/// The handler is given every remark that any pass makes, so it picks by the wording.
const TOPICS: [&str; 5] =
    ["vectorized", "Vectorized", "inlined into", "unrolled loop", "Transformed loop"];
/// Of those, these are about what the program's author cannot change.
const NOISE: [&str; 2] = ["definition is unavailable", "noinline function attribute"];

impl<'ctx> Messages<'ctx> {
    pub fn collect(context: &'ctx Context, wants_remarks: bool) -> Self {
        if wants_remarks {
            enable_remarks();
        }
        let collected = Box::new(RefCell::new(Collected { wants_remarks, ..Collected::default() }));
        let address = std::ptr::from_ref::<RefCell<Collected>>(&collected).cast_mut().cast();
        // SAFETY: `drop` removes the handler before the box goes.
        unsafe { LLVMContextSetDiagnosticHandler(context.raw(), Some(handle), address) };
        Self { context, collected }
    }

    pub fn finish(self) -> Result<Vec<Remark>, String> {
        let Collected { errors, mut remarks, .. } = self.collected.take();
        remarks.sort();
        remarks.dedup();
        if errors.is_empty() { Ok(remarks) } else { Err(errors.join("; ")) }
    }
}

impl Drop for Messages<'_> {
    fn drop(&mut self) {
        // SAFETY: the context outlives this.
        unsafe { LLVMContextSetDiagnosticHandler(self.context.raw(), None, std::ptr::null_mut()) };
    }
}

fn enable_remarks() {
    static ENABLE: Once = Once::new();
    ENABLE.call_once(|| {
        set_llvm_options(&[
            c"-pass-remarks=inline|loop-vectorize|slp-vectorizer|loop-unroll|loop-idiom",
            c"-pass-remarks-missed=inline|loop-vectorize",
            c"-pass-remarks-analysis=loop-vectorize",
        ])
    });
}

extern "C" fn handle(info: LLVMDiagnosticInfoRef, collected: *mut c_void) {
    // SAFETY: `collect` registered this address, and `info` is valid during the call.
    let (collected, severity) =
        unsafe { (&*collected.cast::<RefCell<Collected>>(), LLVMGetDiagInfoSeverity(info)) };
    // SAFETY: LLVM gives a C string, which is copied and then freed once.
    let describe = || unsafe {
        let raw = LLVMGetDiagInfoDescription(info);
        let text = CStr::from_ptr(raw).to_string_lossy().into_owned();
        LLVMDisposeMessage(raw);
        text
    };
    let mut collected = collected.borrow_mut();
    match severity {
        LLVMDiagnosticSeverity::LLVMDSError => collected.errors.push(describe()),
        LLVMDiagnosticSeverity::LLVMDSRemark if collected.wants_remarks => {
            collected.remarks.extend(parse_remark(&describe()));
        }
        _ => {}
    }
}

/// `FILE:LINE:COLUMN: text`. The library has no lines, so remarks about it fall away.
fn parse_remark(text: &str) -> Option<Remark> {
    let (position, message) = text.match_indices(": ").find_map(|(at, separator)| {
        let mut parts = text[..at].rsplitn(3, ':');
        let (column, line): (u32, u32) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
        Some((
            Position { path: parts.next()?.to_owned(), line, column: column.max(1) },
            &text[at + separator.len()..],
        ))
    })?;
    let message = message.split(" at callsite ").next()?.lines().next()?;
    let is_noise = position.line == 0 || NOISE.iter().any(|noise| message.contains(noise));
    (!is_noise && TOPICS.iter().any(|topic| message.contains(topic)))
        .then(|| Remark { position, message: message.replace(symbols::LIBRARY_PREFIX, "") })
}
