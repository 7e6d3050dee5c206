// Converts between the program's UTF-8 and Windows' UTF-16.

#include "win.h"

// A UTF-16 unit never needs more than this many bytes of UTF-8.
enum { BYTES_PER_UNIT = 3 };

word bcpl_widen(const char *text, WCHAR *wide, int room) {
    // Text that is not UTF-8 comes from an older file, so it is read in the system's code page.
    bool is_utf8 = MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, text, -1, NULL, 0) > 0;
    int length = MultiByteToWideChar(is_utf8 ? CP_UTF8 : CP_ACP, 0, text, -1, wide, room);
    return length > 0 ? 0 : -NAME_TOO_LONG;
}

word bcpl_copy_wide(const WCHAR *wide, int length, char *buffer, word size) {
    static char text[LONGEST_LINE * BYTES_PER_UNIT + 1];
    text[WideCharToMultiByte(CP_UTF8, 0, wide, length, text, sizeof text - 1, NULL, NULL)] = 0;
    return bcpl_copy_text(text, buffer, size);
}
