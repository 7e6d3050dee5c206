// What the parts of the Linux runtime share.

#ifndef BCPL_LINUX_H
#define BCPL_LINUX_H

#include "kernel.h"
#include "os/unix/unix.h"

// ---- Defined differently with and without the C library ----

// Null-terminated; null itself if nothing has told the runtime.
extern char **bcpl_arguments;
char **bcpl_variables(void);
// The most address space that a store of wide cells takes.
extern const uint64_t bcpl_largest_store;

// ---- Memory ----

enum resource { STACK_BYTES = 3, ADDRESS_SPACE_BYTES = 9 };
// What `ulimit` allows; UINT64_MAX if there is no limit.
uint64_t bcpl_resource_limit(enum resource resource);

// ---- Faults ----

// An access here is an overflow of the main stack.
struct guard {
    uintptr_t start, bytes;
};
extern struct guard bcpl_main_guard;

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

// Adjusts the pointers of a static, position-independent executable.
void bcpl_relocate(void);
// Runs the program on a stack of its own.
_Noreturn void bcpl_run_program(void);

#endif
