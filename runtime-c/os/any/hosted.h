// What the runtimes of Linux, Windows and macOS each provide for the code in this folder, which is
// the same on all three, and what it gives them. WASI takes the files that its description names.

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

enum { CLOSED_PIPE_SIGNAL = 13, KILLED_BY_SIGNAL = 128 };

enum { NANOSECONDS_PER_MILLISECOND = 1000000 };
// A length of time, or a moment that long after the start of 1970.
struct time {
    int64_t seconds, nanoseconds;
};

// ---- From each system ----

// Makes one write, and gives its count or a negated Linux errno.
word bcpl_write_some(word handle, const char *bytes, word length);
// Ends the process by a signal or, where there are none, with the status that a shell would show.
void bcpl_die(int signal);
struct time bcpl_time_now(void);

// Zeroed memory, at `hint` if that is free, or null. It is for the runtime's own tables and stacks.
char *bcpl_map(uintptr_t hint, size_t bytes);
// Writes out what C's own streams hold.
void bcpl_flush_c_streams(void);

// Reserves a store that ends by the byte address `end`, sets `*bytes` to its size, and prepares to
// catch faults if the system's runtime does that for a static library. It does not return a
// failure.
char *bcpl_reserve_store(uint64_t end, size_t *bytes);

// As bcpl_context_create, but the new stack starts in `entry`.
word bcpl_context_start(word cells, void (*entry)(void));
word bcpl_running_context(void);

// A number that no other running thread has, and that is not 0.
uintptr_t bcpl_thread_identity(void);
// The runtime's one mutex, which a thread may take only once.
void bcpl_mutex_take(void);
void bcpl_mutex_release(void);

// ---- For each system ----

// A shared library is a guest in its process. It must not end that, print its faults, or change
// how signals are handled, so these take the place of bcpl_report and bcpl_exit.
struct guest {
    void (*report)(const char *text);
    void (*leave)(word status);
    size_t store_bytes;
};
// Null except in a shared library.
extern const struct guest *bcpl_guest;
// A guest has no handler for its guard pages, so each of its stacks is larger by this much, and
// bcpl_stack_limit keeps that free for calls that do not check.
#define GUEST_STACK_MARGIN KILOBYTES(64)

// Flushes what it can, and then calls bcpl_die. If the flush meets a closed pipe, that inner call
// just returns.
void bcpl_flush_and_die(int signal);
// Makes a moment the one that bcpl_clock_milliseconds reports, and gives its day since 1970.
word bcpl_take_reading(struct time time);

// Reports an access to this byte as a fault.
_Noreturn void bcpl_wild_address_fault(uintptr_t address);
// Ends the program because it cannot start, with no flush and no backtrace.
_Noreturn void bcpl_refuse(const char *reason);

#endif
