// Starts an executable, on a larger stack than the system's, because programs recurse deeply.

#include "os/macos/macos.h"

#define GUARD_BYTES MEGABYTES(1)
#define LARGEST_STACK MEGABYTES(256)
#define SMALLEST_STACK KILOBYTES(256)

int main(void) {
    for (size_t bytes = LARGEST_STACK; bytes >= SMALLEST_STACK; bytes /= 2) {
        char *guard = bcpl_map_stack(GUARD_BYTES, bytes);
        if (!guard) continue;
        bcpl_catch_signals(guard, GUARD_BYTES);
        void *abandoned;
        bcpl_swap_stacks(&abandoned, bcpl_prepare_stack(guard + GUARD_BYTES + bytes, bcpl_main));
    }
    bcpl_refuse("there is no memory for the stack\n");
}
