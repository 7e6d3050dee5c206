// Arm's unwinding tables name these routines. Nothing throws, so they are never called.

#include "builtins.h"

#ifdef __arm__
BUILTIN void __aeabi_unwind_cpp_pr0(void) {}
ALIAS(__aeabi_unwind_cpp_pr1, __aeabi_unwind_cpp_pr0);
#endif
