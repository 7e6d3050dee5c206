// Gives Windows' errors Linux's numbers.

#include "win.h"

word bcpl_last_error(void) {
    switch (GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_INVALID_NAME:
    case ERROR_BAD_NETPATH: return -NO_SUCH_FILE;
    case ERROR_ACCESS_DENIED:
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION: return -ACCESS_DENIED;
    case ERROR_BROKEN_PIPE:
    case ERROR_NO_DATA:
    case ERROR_PIPE_NOT_CONNECTED: return -CLOSED_PIPE;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL: return -NO_SPACE;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS: return -ALREADY_EXISTS;
    case ERROR_INVALID_PARAMETER:
    case ERROR_NEGATIVE_SEEK: return -BAD_ARGUMENT;
    case ERROR_BAD_EXE_FORMAT: return -NOT_A_PROGRAM;
    case ERROR_DIRECTORY: return -NOT_A_FOLDER;
    case ERROR_FILENAME_EXCED_RANGE: return -NAME_TOO_LONG;
    case ERROR_INVALID_HANDLE: return -BAD_HANDLE;
    case ERROR_NOT_ENOUGH_MEMORY: return -NO_MEMORY;
    case ERROR_NOT_SAME_DEVICE: return -OTHER_DEVICE;
    case ERROR_TOO_MANY_OPEN_FILES: return -TOO_MANY_FILES;
    case ERROR_WRITE_PROTECT: return -READ_ONLY;
    default: return -INPUT_OUTPUT_ERROR;
    }
}
