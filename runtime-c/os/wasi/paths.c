// Finds the preopened folder through which a path can be reached.
//
// WASI has no current folder. A relative path is tried first under the folders that were opened by
// a relative name, such as `.`, and then under $PWD.

#include "wasi.h"

enum { FIRST_PREOPENED = 3 };

// How much of `path` the folder's name covers, or -1 if the path lies outside it.
static word covered(const char *name, size_t length, const char *path) {
    if (length == 1 && name[0] == '.') return path[0] == '/' ? -1 : 0;
    while (length > 0 && name[length - 1] == '/') length--;
    for (size_t i = 0; i < length; i++) {
        if (name[i] != path[i]) return -1;
    }
    return path[length] == '/' || path[length] == 0 ? (word)length : -1;
}

// Finds the preopened folder whose name is the longest prefix of `path`, and fills in `location`.
static bool find_folder(const char *path, struct location *location) {
    word longest = -1;
    struct preopened folder;
    for (int handle = FIRST_PREOPENED; wasi_fd_prestat_get(handle, &folder) == 0; handle++) {
        char name[LONGEST_PATH];
        size_t length = folder.name_length;
        if (length > sizeof name || wasi_fd_prestat_dir_name(handle, name, length) != 0) continue;
        // Some hosts count a terminator.
        if (length > 0 && name[length - 1] == 0) length--;
        word prefix = covered(name, length, path);
        if (prefix > longest) longest = prefix, location->folder = handle;
    }
    if (longest < 0) return false;
    for (path += longest; *path == '/';) path++;
    location->path = *path ? path : ".";
    location->length = bcpl_text_length(location->path);
    return true;
}

word bcpl_locate(const char *path, struct location *location) {
    if (!*path) return -NO_SUCH_FILE;
    if (find_folder(path, location)) return 0;
    const char *current = bcpl_find_variable(bcpl_variables(), "PWD");
    if (*path == '/' || !current) return -ACCESS_DENIED;

    word start = (word)bcpl_text_length(current) + 1, length = (word)bcpl_text_length(path);
    if (start + length >= LONGEST_PATH) return -NAME_TOO_LONG;
    bcpl_copy_text(current, location->buffer, start);
    location->buffer[start - 1] = '/';
    bcpl_copy_text(path, location->buffer + start, length);
    location->buffer[start + length] = 0;
    return find_folder(location->buffer, location) ? 0 : -ACCESS_DENIED;
}
