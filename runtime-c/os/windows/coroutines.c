// Starts coroutines. This is apart from fibers.c because it names bcpl_coroutine, which only some
// programs define, and the linker wants every name in an object even if nothing uses it.

#include "win.h"

word bcpl_context_bytes(word cells) {
    (void)cells;
    return 0;
}

word bcpl_context_create(word cells, void *memory) {
    (void)memory;
    return bcpl_context_start(cells, bcpl_coroutine);
}
