// Arguments, the environment, other programs, and the mutex that a library takes.

#include "macos.h"

char **bcpl_argument_list(void) {
    return *_NSGetArgv();
}

char **bcpl_variables(void) {
    return *_NSGetEnviron();
}

word bcpl_try_wait(word child, int *status) {
    return bcpl_result_of(waitpid((int)child, status, 0));
}

word bcpl_run(const char *words, word count) {
    if (count <= 0 || !*words) return -NO_SUCH_FILE;
    size_t bytes = (size_t)(count + 1) * sizeof(char *);
    // Fresh memory is zero, which ends the list.
    char **list = (char **)bcpl_map(0, bytes);
    if (!list) return -NO_MEMORY;
    for (word i = 0; i < count; i++, words += bcpl_text_length(words) + 1) list[i] = (char *)words;
    bcpl_flush_c_streams();
    int child, error = posix_spawnp(&child, list[0], NULL, NULL, list, bcpl_variables());
    bcpl_unmap((char *)list, bytes);
    return error ? bcpl_translate_error(error) : bcpl_wait_for(child);
}

static os_unfair_lock mutex;

void bcpl_mutex_take(void) {
    os_unfair_lock_lock(&mutex);
}

void bcpl_mutex_release(void) {
    os_unfair_lock_unlock(&mutex);
}
