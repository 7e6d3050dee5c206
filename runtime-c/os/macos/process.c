// Arguments, the environment, other programs, threads, and the end of the program.

#include "macos.h"

enum { KILLED_BY_SIGNAL = 128 };

word bcpl_argument(word index, char *buffer, word size) {
    if (index < 0) return -1;
    char **argument = *_NSGetArgv();
    for (; index > 0 && *argument; index--) argument++;
    return bcpl_copy_text(*argument, buffer, size);
}

word bcpl_environment(const char *name, char *buffer, word size) {
    return bcpl_copy_text(bcpl_find_variable(*_NSGetEnviron(), name), buffer, size);
}

// Waits for a child, and gives its exit status, or 128 plus the signal that ended it.
static word wait_for(int child) {
    int status;
    while (waitpid(child, &status, 0) < 0) {
        if (errno != EINTR) return bcpl_translate_error(errno);
    }
    int signal = status & 0x7f;
    return signal ? KILLED_BY_SIGNAL + signal : status >> 8 & 0xff;
}

word bcpl_run(const char *words, word count) {
    if (count <= 0 || !*words) return -NO_SUCH_FILE;
    size_t bytes = (size_t)(count + 1) * sizeof(char *);
    // Fresh memory is zero, which ends the list.
    char **list = (char **)bcpl_map(0, bytes);
    if (!list) return -NO_MEMORY;
    for (word i = 0; i < count; i++, words += bcpl_text_length(words) + 1) list[i] = (char *)words;
    bcpl_flush_c_streams();
    int child, error = posix_spawnp(&child, list[0], NULL, NULL, list, *_NSGetEnviron());
    bcpl_unmap((char *)list, bytes);
    return error ? bcpl_translate_error(error) : wait_for(child);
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

static os_unfair_lock mutex;

uintptr_t bcpl_thread_identity(void) {
    return (uintptr_t)pthread_self();
}

void bcpl_mutex_take(void) {
    os_unfair_lock_lock(&mutex);
}

void bcpl_mutex_release(void) {
    os_unfair_lock_unlock(&mutex);
}
