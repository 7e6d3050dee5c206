// What the runtimes of Linux, Windows and macOS each provide for the code in this folder, which is
// the same on all three, and what it gives them.

#ifndef BCPL_HOSTED_H
#define BCPL_HOSTED_H

#include "common/common.h"

#define KILOBYTES(count) ((size_t)(count) << 10)
#define MEGABYTES(count) ((size_t)(count) << 20)

// More of Linux's error numbers, for the systems that must translate their own.
enum {
    TOO_MANY_ARGUMENTS = 7,
    NOT_A_PROGRAM = 8,
    NO_MEMORY = 12,
    ALREADY_EXISTS = 17,
    OTHER_DEVICE = 18,
    TOO_MANY_FILES = 24,
    NO_SPACE = 28,
    CANNOT_SEEK = 29,
    READ_ONLY = 30,
    UNSUPPORTED = 38,
    NOT_EMPTY = 39,
    LINK_LOOP = 40,
    OVER_QUOTA = 122,
};

// ---- From each system ----

// Zeroed memory, at `hint` if that is free, or null. It is for the runtime's own tables and stacks.
char *bcpl_map(uintptr_t hint, size_t bytes);
// Writes out what C's own streams hold.
void bcpl_flush_c_streams(void);

// As bcpl_context_create, but the new stack starts in `entry`.
word bcpl_context_start(word cells, void (*entry)(void));
// The lowest usable address of the running stack, which bcpl_context_start must have made.
char *bcpl_running_stack_floor(void);

// A number that no other running thread has, and that is not 0.
uintptr_t bcpl_thread_identity(void);
// The runtime's one mutex, which a thread may take only once.
void bcpl_mutex_take(void);
void bcpl_mutex_release(void);

// ---- For each system ----

// Set in a shared library, which must never end the process nor change how it handles signals.
extern bool bcpl_is_shared_library;

// Reports an access to this byte as a fault.
_Noreturn void bcpl_wild_address_fault(uintptr_t address);
// Ends the program because it cannot start, with no flush and no backtrace.
_Noreturn void bcpl_refuse(const char *reason);

#endif
