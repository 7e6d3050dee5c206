//! What happens when LLVM cannot have the memory that it asks for. Left alone, it aborts.

use std::ffi::{CStr, c_char, c_void};

// LLVM's C interface has neither of these, so they are found by their C++ names.
const SET_NEW_HANDLER: &CStr = c"_ZSt15set_new_handlerPFvvE";
const INSTALL_BAD_ALLOC_HANDLER: &CStr = c"_ZN4llvm31install_bad_alloc_error_handlerEPFvPvPKcbES0_";

type Ending = extern "C" fn() -> !;
type BadAllocHandler = extern "C" fn(Ending, *const c_char, bool);

/// Has `end` called in place of the abort. It must not allocate.
pub fn on_exhaustion(end: Ending) {
    extern "C" fn relay(end: Ending, _reason: *const c_char, _wants_report: bool) {
        end()
    }
    // SAFETY: each name spells its function's type, but for the pointer that is only passed back.
    unsafe {
        let find = |name: &CStr| libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
        let set = std::mem::transmute::<*mut c_void, Option<extern "C" fn(Ending) -> *mut c_void>>(
            find(SET_NEW_HANDLER),
        );
        let install = std::mem::transmute::<
            *mut c_void,
            Option<extern "C" fn(BadAllocHandler, Ending)>,
        >(find(INSTALL_BAD_ALLOC_HANDLER));
        set.into_iter().for_each(|set| _ = set(end));
        install.into_iter().for_each(|install| install(relay, end));
    }
}
