// What the runtimes of Linux and macOS have in common: stacks that lie above guard pages.

#ifndef BCPL_UNIX_H
#define BCPL_UNIX_H

#include "os/any/hosted.h"

#define IS_64_BIT (sizeof(word) == 8)

void bcpl_unmap(char *memory, size_t bytes);
// Maps a stack above a guard, and gives the guard's address, or null.
char *bcpl_map_stack(size_t guard_bytes, size_t bytes);

// The stack that bcpl_prepare_stack made for a context which has not yet run.
void *bcpl_context_stack(word context);

// Set once there are coroutines: whether an address lies just under the stack of one.
extern bool (*bcpl_in_coroutine_guard)(uintptr_t address);

#endif
