// Files and the standard streams, with WASI's errors given Linux's numbers.

#include "wasi.h"

enum { CHARACTER_DEVICE = 2, FOLDER = 3 };
enum { FOLLOW_LINKS = 1, CREATE = 1, TRUNCATE = 8, APPEND = 1 };
enum { MAY_READ = 0x02, MAY_SEEK_AND_TELL = 0x24, MAY_WRITE = 0x40 };
enum { STANDARD_ERROR = 2, KILLED_BY_SIGPIPE = 141 };

// Converts one of WASI's error numbers to a negated Linux errno. Success stays 0.
static word result_of(int error) {
    static const uint8_t linux_numbers[] = {
        [2] = ACCESS_DENIED,
        [6] = TRY_AGAIN,
        [8] = BAD_HANDLE,
        [10] = 16 /* busy */,
        [19] = 122 /* quota */,
        [20] = 17 /* exists */,
        [22] = 27 /* file too big */,
        [27] = INTERRUPTED,
        [28] = BAD_ARGUMENT,
        [31] = IS_A_FOLDER,
        [32] = 40 /* link loop */,
        [33] = 24 /* too many files */,
        [37] = NAME_TOO_LONG,
        [44] = NO_SUCH_FILE,
        [48] = 12 /* no memory */,
        [51] = 28 /* no space */,
        [54] = NOT_A_FOLDER,
        [55] = 39 /* not empty */,
        [61] = TOO_LARGE,
        [63] = NOT_PERMITTED,
        [64] = CLOSED_PIPE,
        [69] = 30 /* read-only */,
        [70] = 29 /* cannot seek */,
        [75] = 18 /* other device */,
        [76] = ACCESS_DENIED,
    };
    if (error == 0) return 0;
    bool is_known = (size_t)error < COUNT(linux_numbers) && linux_numbers[error];
    return is_known ? -linux_numbers[error] : -INPUT_OUTPUT_ERROR;
}

typedef int transfer_call(int handle, const struct span *spans, size_t count, size_t *done);

// Makes one read or write, waiting and trying again until it gives a count or a real error.
static word transfer(transfer_call *call, word handle, const char *bytes, word length) {
    for (;;) {
        size_t done;
        word result = result_of(call(handle, &(struct span){bytes, (size_t)length}, 1, &done));
        if (result == 0) return (word)done;
        if (result != -TRY_AGAIN && result != -INTERRUPTED) return result;
        bcpl_delay(1);
    }
}

// Flushes the other streams, then exits as SIGPIPE would. If the flush meets a closed pipe too,
// that inner call just returns.
static void pipe_closed(void) {
    static bool flushing;
    if (flushing) return;
    flushing = true;
    bcpl_flush();
    bcpl_exit(KILLED_BY_SIGPIPE);
}

word bcpl_read(word handle, void *buffer, word offset, word length) {
    return transfer(wasi_fd_read, handle, (char *)buffer + offset, length);
}

word bcpl_write(word handle, const void *buffer, word offset, word length) {
    const char *next = (const char *)buffer + offset, *end = next + length;
    while (next < end) {
        word count = transfer(wasi_fd_write, handle, next, end - next);
        if (count > 0) {
            next += count;
        } else if (count == -CLOSED_PIPE) {
            pipe_closed();
            next = end;
        } else {
            return count < 0 ? count : -INPUT_OUTPUT_ERROR;
        }
    }
    return length;
}

void bcpl_report(const char *text) {
    bcpl_write(STANDARD_ERROR, text, 0, (word)bcpl_text_length(text));
}

static struct handle_status status_of(word handle) {
    struct handle_status status = {0};
    wasi_fd_fdstat_get(handle, &status);
    return status;
}

word bcpl_open(const char *path, word mode) {
    static const struct {
        uint8_t rights, how, flags;
    } modes[] = {
        [BCPL_READ] = {MAY_READ, 0, 0},
        [BCPL_WRITE] = {MAY_WRITE, CREATE | TRUNCATE, 0},
        [BCPL_APPEND] = {MAY_WRITE, CREATE, APPEND},
        [BCPL_UPDATE] = {MAY_READ | MAY_WRITE, 0, 0},
        [BCPL_UPDATE_OR_CREATE] = {MAY_READ | MAY_WRITE, CREATE, 0},
    };
    if ((size_t)mode >= COUNT(modes)) return -BAD_ARGUMENT;
    struct location at;
    word failure = bcpl_locate(path, &at);
    if (failure) return failure;
    int handle;
    uint64_t rights = modes[mode].rights | MAY_SEEK_AND_TELL;
    failure = result_of(wasi_path_open(at.folder, FOLLOW_LINKS, at.path, at.length, modes[mode].how,
                                       rights, 0, modes[mode].flags, &handle));
    if (failure) return failure;
    if (status_of(handle).type != FOLDER) return handle;
    bcpl_close(handle);
    return -IS_A_FOLDER;
}

word bcpl_close(word handle) {
    return result_of(wasi_fd_close(handle));
}

static word size_result(uint64_t size) {
    return size > INTPTR_MAX ? -TOO_LARGE : (word)size;
}

word bcpl_seek(word handle, word offset, word whence) {
    uint64_t position;
    word failure = result_of(wasi_fd_seek(handle, offset, whence, &position));
    return failure ? failure : size_result(position);
}

word bcpl_is_terminal(word handle) {
    struct handle_status status = status_of(handle);
    return status.type == CHARACTER_DEVICE && !(status.rights & MAY_SEEK_AND_TELL);
}

word bcpl_delete(const char *path) {
    struct location at;
    word failure = bcpl_locate(path, &at);
    return failure ? failure : result_of(wasi_path_unlink_file(at.folder, at.path, at.length));
}

word bcpl_rename(const char *from, const char *to) {
    struct location old, new;
    word failure = bcpl_locate(from, &old);
    if (!failure) failure = bcpl_locate(to, &new);
    if (failure) return failure;
    return result_of(
        wasi_path_rename(old.folder, old.path, old.length, new.folder, new.path, new.length));
}

// Fills in a file's status. Gives 0, or a negated Linux errno.
static word examine(const char *path, struct file_status *status) {
    struct location at;
    word failure = bcpl_locate(path, &at);
    if (failure) return failure;
    return result_of(wasi_path_filestat_get(at.folder, FOLLOW_LINKS, at.path, at.length, status));
}

word bcpl_file_size(const char *path) {
    struct file_status status;
    word failure = examine(path, &status);
    if (failure) return failure;
    return status.type == FOLDER ? -IS_A_FOLDER : size_result(status.size);
}

word bcpl_file_time(const char *path) {
    struct file_status status;
    word failure = examine(path, &status);
    return failure ? failure : bcpl_take_reading(status.modified);
}
