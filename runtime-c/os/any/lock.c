// Lets one thread at a time into a library. That thread may enter again, through C that it calls.

#include "hosted.h"

// The identity of the thread that is inside, or 0. Only that thread changes it.
static uintptr_t owner;
static uintptr_t depth;

void bcpl_library_lock(void) {
    uintptr_t self = bcpl_thread_identity();
    if (__atomic_load_n(&owner, __ATOMIC_RELAXED) != self) {
        bcpl_mutex_take();
        __atomic_store_n(&owner, self, __ATOMIC_RELAXED);
    }
    depth++;
}

void bcpl_library_unlock(void) {
    if (--depth > 0) return;
    __atomic_store_n(&owner, 0, __ATOMIC_RELAXED);
    bcpl_mutex_release();
}
