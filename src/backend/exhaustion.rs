//! Replaces what LLVM does when it runs out of memory, which is to abort.

use std::ffi::{CStr, c_char, c_void};

// LLVM's C interface has neither of these, so they are found by their C++ names.
const SET_NEW_HANDLER: &CStr = c"_ZSt15set_new_handlerPFvvE";
const INSTALL_BAD_ALLOC_HANDLER: &CStr = c"_ZN4llvm31install_bad_alloc_error_handlerEPFvPvPKcbES0_";

type Exit = extern "C" fn() -> !;
type BadAllocHandler = extern "C" fn(Exit, *const c_char, bool);
type SetNewHandler = extern "C" fn(Exit) -> *mut c_void;
type InstallBadAllocHandler = extern "C" fn(BadAllocHandler, Exit);

/// Arranges for `end` to be called when C++ or LLVM cannot allocate. It must not allocate itself.
pub fn on_exhaustion(end: Exit) {
    extern "C" fn relay(end: Exit, _reason: *const c_char, _wants_report: bool) {
        end()
    }
    // SAFETY: the types match those that the mangled names encode, except that `end` stands for a
    // `void *` which LLVM only passes back to `relay`. A missing symbol becomes `None`.
    unsafe {
        let find = |name: &CStr| libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
        let set: Option<SetNewHandler> = std::mem::transmute(find(SET_NEW_HANDLER));
        let install: Option<InstallBadAllocHandler> =
            std::mem::transmute(find(INSTALL_BAD_ALLOC_HANDLER));
        if let Some(set) = set {
            set(end);
        }
        if let Some(install) = install {
            install(relay, end);
        }
    }
}
