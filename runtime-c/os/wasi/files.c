// Files and the standard streams, with WASI's errors given Linux's numbers.

#include "wasi.h"

enum { CHARACTER_DEVICE = 2, FOLDER = 3 };
enum { FOLLOW_LINKS = 1, CREATE = 1, TRUNCATE = 8, APPEND = 1 };
enum { MAY_READ = 0x02, MAY_SEEK_AND_TELL = 0x24, MAY_WRITE = 0x40 };

// Converts one of WASI's error numbers to a negated Linux errno. Success stays 0.
static word result_of(int error) {
    static const uint8_t linux_numbers[] = {
        [2] = ACCESS_DENIED,
        [6] = TRY_AGAIN,
        [8] = BAD_HANDLE,
        [10] = 16 /* busy */,
        [19] = OVER_QUOTA,
        [20] = ALREADY_EXISTS,
        [22] = 27 /* file too big */,
        [27] = INTERRUPTED,
        [28] = BAD_ARGUMENT,
        [31] = IS_A_FOLDER,
        [32] = LINK_LOOP,
        [33] = TOO_MANY_FILES,
        [37] = NAME_TOO_LONG,
        [44] = NO_SUCH_FILE,
        [48] = NO_MEMORY,
        [51] = NO_SPACE,
        [54] = NOT_A_FOLDER,
        [55] = NOT_EMPTY,
        [61] = TOO_LARGE,
        [63] = NOT_PERMITTED,
        [64] = CLOSED_PIPE,
        [69] = READ_ONLY,
        [70] = CANNOT_SEEK,
        [75] = OTHER_DEVICE,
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

word bcpl_read(word handle, void *buffer, word offset, word length) {
    return transfer(wasi_fd_read, handle, (char *)buffer + offset, length);
}

word bcpl_write_some(word handle, const char *bytes, word length) {
    return transfer(wasi_fd_write, handle, bytes, length);
}

// There is no C library.
void bcpl_flush_c_streams(void) {}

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
    return failure ? failure : bcpl_take_reading(bcpl_time_of(status.modified));
}
