// What the parts of the Linux runtime share.

#ifndef BCPL_LINUX_H
#define BCPL_LINUX_H

#include "common/common.h"
#include "kernel.h"

#define KILOBYTES(count) ((size_t)(count) << 10)
#define MEGABYTES(count) ((size_t)(count) << 20)
#define IS_64_BIT (sizeof(word) == 8)

// ---- Defined differently with and without the C library ----

// Null-terminated; null itself if nothing has told the runtime.
extern char **bcpl_arguments;
char **bcpl_variables(void);
// Writes out what C's own streams hold.
void bcpl_flush_c_streams(void);
// The most address space that a store of wide cells takes.
extern const uint64_t bcpl_largest_store;

// ---- Memory ----

// Zeroed memory, at `hint` if that is free, which costs nothing until touched; or null.
char *bcpl_map(uintptr_t hint, size_t bytes);
void bcpl_unmap(char *memory, size_t bytes);
// Maps a stack above a guard, and gives the guard's address, or null.
char *bcpl_map_stack(size_t guard_bytes, size_t bytes);

enum resource { STACK_BYTES = 3, ADDRESS_SPACE_BYTES = 9 };
// What `ulimit` allows; UINT64_MAX if there is no limit.
uint64_t bcpl_resource_limit(enum resource resource);

// ---- Faults ----

// An access here is an overflow of the main stack.
struct guard {
    uintptr_t start, bytes;
};
extern struct guard bcpl_main_guard;
// Set once there are coroutines: whether an address lies just under the stack of one.
extern bool (*bcpl_in_coroutine_guard)(uintptr_t address);

struct signal_details {
    int number, error, code;
    void *address;
};
typedef void signal_handler(int number, struct signal_details *details);

void bcpl_set_handler(int number, signal_handler *handler);
// Sets a handler, unless the signal already has one or is ignored.
void bcpl_set_handler_if_unclaimed(int number, signal_handler *handler);
// These end the process by a signal. The second first flushes what it can.
void bcpl_die(int number);
void bcpl_flush_and_die(int number);

void bcpl_catch_termination(void);
// Handles the signals of faults, except those that a C program has claimed.
void bcpl_catch_faults(void);
void bcpl_catch_closed_pipes(void);
// Flushes the other streams, then dies of SIGPIPE. If the flush meets a closed pipe too, that inner
// call just returns.
void bcpl_pipe_closed(void);

// ---- The rest ----

// Makes a time since 1970 the one that bcpl_clock_milliseconds reports, and gives its day.
word bcpl_take_reading(int64_t seconds, int64_t nanoseconds);

// Runs the program on a stack of its own.
_Noreturn void bcpl_run_program(void);

#endif
