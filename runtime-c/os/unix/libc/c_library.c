// What must go through the C library, where there is one, so that C in the same program behaves.

#ifdef __APPLE__
#include "os/macos/libsystem.h"
#else
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#endif

#include "os/any/hosted.h"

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
