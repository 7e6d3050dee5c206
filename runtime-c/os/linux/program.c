// Starts an executable, on a larger stack than the kernel's, because programs recurse deeply.

#include "linux.h"

#define GUARD_BYTES MEGABYTES(1)
#define SMALLEST_STACK KILOBYTES(256)

_Noreturn void bcpl_run_program(void) {
    uint64_t share = bcpl_resource_limit(ADDRESS_SPACE_BYTES) / 8;
    size_t bytes = IS_64_BIT ? MEGABYTES(256) : MEGABYTES(128);
    for (; bytes >= SMALLEST_STACK; bytes /= 2) {
        char *guard = bytes <= share ? bcpl_map_stack(GUARD_BYTES, bytes) : NULL;
        if (!guard) continue;
        bcpl_main_guard = (struct guard){(uintptr_t)guard, GUARD_BYTES};
        bcpl_catch_faults();
        bcpl_catch_closed_pipes();
        bcpl_catch_termination();
        void *abandoned;
        bcpl_swap_stacks(&abandoned, bcpl_prepare_stack(guard + GUARD_BYTES + bytes, bcpl_main));
    }
    bcpl_report("bcpl: fault: there is no memory for the stack\n");
    bcpl_exit(FAULT_STATUS);
}
