// Stacks that lie above guard pages.

#include "unix.h"

bool (*bcpl_in_coroutine_guard)(uintptr_t address);

char *bcpl_map_stack(size_t guard_bytes, size_t bytes) {
    char *guard = bcpl_map(0, guard_bytes + bytes);
    if (guard && !bcpl_forbid_access(guard, guard_bytes)) {
        bcpl_unmap(guard, guard_bytes + bytes);
        return NULL;
    }
    return guard;
}
