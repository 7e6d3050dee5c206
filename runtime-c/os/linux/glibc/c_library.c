// What must go through the C library on the host, so that C code in the same program behaves.

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "os/linux/linux.h"

extern char **environ;

char **bcpl_arguments;
const uint64_t bcpl_largest_store = (uint64_t)128 << 30;

#ifdef __GLIBC__
// glibc gives constructors the arguments, which is how a C program's library learns them.
__attribute__((constructor)) static void note_arguments(int count, char **arguments) {
    (void)count;
    bcpl_arguments = arguments;
}
#endif

char **bcpl_variables(void) {
    return environ;
}

void bcpl_flush_c_streams(void) {
    fflush(NULL);
}

uintptr_t bcpl_thread_identity(void) {
    return (uintptr_t)pthread_self();
}

// The program has flushed its streams, or has failed to, before it calls bcpl_exit.
static bool has_flushed;

// Saves the program's output when C code calls `exit`.
__attribute__((destructor)) static void flush_at_exit(void) {
    if (!has_flushed && !bcpl_guest) bcpl_flush();
}

_Noreturn void bcpl_exit(word status) {
    if (bcpl_guest) bcpl_guest->leave(status);
    has_flushed = true;
    exit((int)status);
}
