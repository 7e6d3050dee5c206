// Files and the standard streams. A call that a signal interrupts is made again, and a stream that
// another process has made non-blocking is waited for.

#include "linux.h"

enum { O_RDONLY = 0, O_WRONLY = 1, O_RDWR = 2, O_CREAT = 0100, O_TRUNC = 01000, O_APPEND = 02000 };
enum { AT_FDCWD = -100, AT_EMPTY_PATH = 0x1000, STATX_BASIC_STATS = 0x7ff };
enum { S_IFMT = 0170000, S_IFDIR = 0040000, ANYONE_READS_AND_WRITES = 0666 };
enum { POLLIN = 1, POLLOUT = 4, TCGETS = 0x5401, F_DUPFD_CLOEXEC = 1030 };
enum { STANDARD_ERROR = 2, FIRST_FILE = 3 };

// The kernel's `struct statx`, naming only the fields that are used.
struct file_status {
    char before_mode[28];
    uint16_t mode;
    uint64_t inode, size;
    char before_time[64];
    int64_t modified_seconds;
    uint32_t modified_nanoseconds;
    char after_time[132];
};

struct poll {
    int handle;
    short wanted, happened;
};

// Makes one read or write, waiting and trying again until it gives a count or a real error.
static word transfer(enum system_call call, word handle, const char *bytes, word length) {
    for (;;) {
        word result = kernel(call, handle, bytes, length);
        if (result == -TRY_AGAIN) {
            struct poll poll = {(int)handle, call == SYS_READ ? POLLIN : POLLOUT, 0};
            kernel(SYS_PPOLL, &poll, 1);
        } else if (result != -INTERRUPTED) {
            return result;
        }
    }
}

word bcpl_read(word handle, void *buffer, word offset, word length) {
    return transfer(SYS_READ, handle, (char *)buffer + offset, length);
}

word bcpl_input_ready(void) {
    struct poll poll = {0, POLLIN, 0};
    word no_time[2] = {0};
    return kernel(SYS_PPOLL, &poll, 1, no_time) > 0;
}

word bcpl_write(word handle, const void *buffer, word offset, word length) {
    const char *bytes = (const char *)buffer + offset;
    for (word done = 0; done < length;) {
        word count = transfer(SYS_WRITE, handle, bytes + done, length - done);
        if (count == -CLOSED_PIPE && !bcpl_guest) {
            bcpl_pipe_closed();
            break;
        }
        if (count <= 0) return count < 0 ? count : -INPUT_OUTPUT_ERROR;
        done += count;
    }
    return length;
}

void bcpl_report(const char *text) {
    if (bcpl_guest) return bcpl_guest->report(text);
    bcpl_flush_c_streams();
    bcpl_write(STANDARD_ERROR, text, 0, (word)bcpl_text_length(text));
}

static bool is_folder(const struct file_status *status) {
    return (status->mode & S_IFMT) == S_IFDIR;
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
    word handle, how = flags[mode] | O_CLOEXEC | O_LARGEFILE;
    do {
        handle = kernel(SYS_OPENAT, AT_FDCWD, path, how, ANYONE_READS_AND_WRITES);
    } while (handle == -INTERRUPTED);
    if (handle < 0) return handle;

    struct file_status status = {0};
    kernel(SYS_STATX, handle, "", AT_EMPTY_PATH, STATX_BASIC_STATS, &status);
    if (handle >= FIRST_FILE && !is_folder(&status)) return handle;
    // A file must not take the place of a standard stream that was closed.
    word result = -IS_A_FOLDER;
    if (!is_folder(&status)) result = kernel(SYS_FCNTL, handle, F_DUPFD_CLOEXEC, FIRST_FILE);
    bcpl_close(handle);
    return result;
}

word bcpl_close(word handle) {
    // An interrupted call has still closed the file.
    word result = kernel(SYS_CLOSE, handle);
    return result == -INTERRUPTED ? 0 : result;
}

word bcpl_seek(word handle, word offset, word whence) {
    if (IS_64_BIT) return kernel(SYS_LSEEK, handle, offset, whence);
    int64_t position;
    word upper_half = offset < 0 ? -1 : 0;
    word result = kernel(SYS_LSEEK, handle, upper_half, offset, &position, whence);
    if (result < 0) return result;
    return position > INTPTR_MAX ? -TOO_LARGE : (word)position;
}

word bcpl_is_terminal(word handle) {
    uint32_t settings[16];
    return kernel(SYS_IOCTL, handle, TCGETS, settings) == 0;
}

word bcpl_delete(const char *path) {
    return kernel(SYS_UNLINKAT, AT_FDCWD, path);
}

word bcpl_rename(const char *from, const char *to) {
    return kernel(SYS_RENAMEAT2, AT_FDCWD, from, AT_FDCWD, to);
}

word bcpl_file_size(const char *path) {
    struct file_status status;
    word result = kernel(SYS_STATX, AT_FDCWD, path, 0, STATX_BASIC_STATS, &status);
    if (result < 0) return result;
    if (is_folder(&status)) return -IS_A_FOLDER;
    return status.size > INTPTR_MAX ? -TOO_LARGE : (word)status.size;
}

word bcpl_file_time(const char *path) {
    struct file_status status;
    word result = kernel(SYS_STATX, AT_FDCWD, path, 0, STATX_BASIC_STATS, &status);
    if (result < 0) return result;
    if (status.modified_seconds < 0) return -TOO_LARGE;
    return bcpl_take_reading(status.modified_seconds, status.modified_nanoseconds);
}
