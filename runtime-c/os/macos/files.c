// Files and the standard streams. A call that a signal interrupts is made again, and a standard
// stream that another process has made non-blocking is waited for.

#include "macos.h"

enum { STANDARD_ERROR = 2, FIRST_FILE = 3, ANYONE_READS_AND_WRITES = 0666 };
// macOS refuses a transfer of more than a C int can count.
enum { LONGEST_TRANSFER = 1 << 30 };

word bcpl_translate_error(int error) {
    switch (error) {
    case EAGAIN: return -TRY_AGAIN;
    case EDQUOT: return -OVER_QUOTA;
    case ELOOP: return -LINK_LOOP;
    case ENAMETOOLONG: return -NAME_TOO_LONG;
    case ENOSYS:
    case ENOTSUP: return -UNSUPPORTED;
    case ENOTEMPTY: return -NOT_EMPTY;
    case EOVERFLOW: return -TOO_LARGE;
    default: return error < EAGAIN && error != EDEADLK ? -error : -INPUT_OUTPUT_ERROR;
    }
}

// A call's own result, or the reason why it failed.
static word result_of(word result) {
    return result < 0 ? bcpl_translate_error(errno) : result;
}

// Waits until a standard stream is ready, or for `limit` if that is not null. This is `select`
// because macOS cannot `poll` a terminal.
static bool wait_until_ready(word handle, bool is_output, struct timeval *limit) {
    fd_set handles = {{1 << handle}};
    fd_set *readable = is_output ? NULL : &handles, *writable = is_output ? &handles : NULL;
    return select((int)handle + 1, readable, writable, NULL, limit) != 0;
}

// Makes one read or write, waiting and trying again until it gives a count or a real error.
static word transfer(bool is_output, word handle, char *bytes, word length) {
    size_t size = length < LONGEST_TRANSFER ? (size_t)length : LONGEST_TRANSFER;
    for (;;) {
        int file = (int)handle;
        word result = result_of(is_output ? write(file, bytes, size) : read(file, bytes, size));
        if (result == -TRY_AGAIN && handle < FIRST_FILE) {
            wait_until_ready(handle, is_output, NULL);
        } else if (result != -INTERRUPTED) {
            return result;
        }
    }
}

word bcpl_read(word handle, void *buffer, word offset, word length) {
    return transfer(false, handle, (char *)buffer + offset, length);
}

word bcpl_input_ready(void) {
    return wait_until_ready(0, false, &(struct timeval){0});
}

word bcpl_write(word handle, const void *buffer, word offset, word length) {
    char *bytes = (char *)buffer + offset;
    for (word done = 0; done < length;) {
        word count = transfer(true, handle, bytes + done, length - done);
        if (count == -CLOSED_PIPE && !bcpl_guest) {
            bcpl_flush_and_die(SIGPIPE);
            break;
        }
        if (count <= 0) return count < 0 ? count : -INPUT_OUTPUT_ERROR;
        done += count;
    }
    return length;
}

void bcpl_flush_c_streams(void) {
    fflush(NULL);
}

void bcpl_report(const char *text) {
    if (bcpl_guest) return bcpl_guest->report(text);
    bcpl_flush_c_streams();
    bcpl_write(STANDARD_ERROR, text, 0, (word)bcpl_text_length(text));
}

static bool is_folder(const struct stat *status) {
    return (status->st_mode & S_IFMT) == S_IFDIR;
}

word bcpl_open(const char *path, word mode) {
    static const int flags[] = {
        [BCPL_READ] = O_RDONLY,
        [BCPL_WRITE] = O_WRONLY | O_CREAT | O_TRUNC,
        [BCPL_APPEND] = O_WRONLY | O_CREAT | O_APPEND,
        [BCPL_UPDATE] = O_RDWR,
        [BCPL_UPDATE_OR_CREATE] = O_RDWR | O_CREAT,
    };
    if ((size_t)mode >= COUNT(flags)) return -BAD_ARGUMENT;
    word handle;
    do {
        handle = result_of(open(path, flags[mode] | O_CLOEXEC, ANYONE_READS_AND_WRITES));
    } while (handle == -INTERRUPTED);
    if (handle < 0) return handle;

    struct stat status;
    bool is_refused = fstat((int)handle, &status) == 0 && is_folder(&status);
    if (handle >= FIRST_FILE && !is_refused) return handle;
    // A file must not take the place of a standard stream that was closed.
    word result = -IS_A_FOLDER;
    if (!is_refused) result = result_of(fcntl((int)handle, F_DUPFD_CLOEXEC, FIRST_FILE));
    bcpl_close(handle);
    return result;
}

word bcpl_close(word handle) {
    word result = result_of(close((int)handle));
    return result == -INTERRUPTED ? 0 : result;
}

word bcpl_seek(word handle, word offset, word whence) {
    return result_of(lseek((int)handle, offset, (int)whence));
}

word bcpl_is_terminal(word handle) {
    return isatty((int)handle);
}

word bcpl_delete(const char *path) {
    return result_of(unlink(path));
}

word bcpl_rename(const char *from, const char *to) {
    return result_of(rename(from, to));
}

word bcpl_file_size(const char *path) {
    struct stat status;
    if (stat(path, &status) < 0) return bcpl_translate_error(errno);
    return is_folder(&status) ? -IS_A_FOLDER : status.st_size;
}

word bcpl_file_time(const char *path) {
    struct stat status;
    if (stat(path, &status) < 0) return bcpl_translate_error(errno);
    return status.st_mtimespec.tv_sec < 0 ? -TOO_LARGE : bcpl_take_reading(status.st_mtimespec);
}
