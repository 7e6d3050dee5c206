// Opening, closing and transfers. A call that a signal interrupts is made again, and a stream that
// another process has made non-blocking is waited for.

#include "unix.h"

enum { FIRST_FILE = 3 };

// Makes one read or write, waiting and trying again until it gives a count or a real error.
static word transfer(enum direction direction, word handle, char *bytes, word length) {
    for (;;) {
        word result = bcpl_try_transfer(direction, handle, bytes, length);
        if (result == -TRY_AGAIN) {
            bcpl_is_ready(direction, handle, true);
        } else if (result != -INTERRUPTED) {
            return result;
        }
    }
}

word bcpl_read(word handle, void *buffer, word offset, word length) {
    return transfer(INPUT, handle, (char *)buffer + offset, length);
}

word bcpl_write_some(word handle, const char *bytes, word length) {
    return transfer(OUTPUT, handle, (char *)bytes, length);
}

word bcpl_input_ready(void) {
    return bcpl_is_ready(INPUT, 0, false);
}

word bcpl_open(const char *path, word mode) {
    if (mode < BCPL_READ || mode > BCPL_UPDATE_OR_CREATE) return -BAD_ARGUMENT;
    word handle;
    do {
        handle = bcpl_try_open(path, (enum bcpl_open_mode)mode);
    } while (handle == -INTERRUPTED);
    if (handle < 0) return handle;

    bool is_folder = bcpl_is_open_folder(handle);
    if (handle >= FIRST_FILE && !is_folder) return handle;
    // A file must not take the place of a standard stream that was closed.
    word result = is_folder ? -IS_A_FOLDER : bcpl_duplicate(handle, FIRST_FILE);
    bcpl_close(handle);
    return result;
}

word bcpl_close(word handle) {
    // An interrupted call has still closed the file.
    word result = bcpl_try_close(handle);
    return result == -INTERRUPTED ? 0 : result;
}
