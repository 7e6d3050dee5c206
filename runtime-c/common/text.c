// The little that the runtime does with C strings.

#include "common.h"

char *bcpl_format_digits(char *end, uintptr_t value, unsigned base) {
    do {
        *--end = "0123456789abcdef"[value % base];
        value /= base;
    } while (value != 0);
    return end;
}

size_t bcpl_text_length(const char *text) {
    size_t length = 0;
    while (text[length]) length++;
    return length;
}

word bcpl_copy_text(const char *text, char *buffer, word size) {
    if (!text) return -1;
    word length = 0;
    for (; text[length]; length++) {
        if (length < size) buffer[length] = text[length];
    }
    return length;
}

const char *bcpl_find_variable(char *const *variables, const char *name) {
    for (; variables && *variables; variables++) {
        const char *variable = *variables;
        size_t same = 0;
        while (name[same] && name[same] == variable[same]) same++;
        if (!name[same] && variable[same] == '=') return &variable[same + 1];
    }
    return NULL;
}
