// The standard streams, which on a board are all the console.

#include "board.h"

void bcpl_report(const char *text) {
    while (*text) bcpl_console_put((uint8_t)*text++);
}

word bcpl_write(word handle, const void *buffer, word offset, word length) {
    (void)handle;
    for (word i = 0; i < length; i++) bcpl_console_put(((const uint8_t *)buffer)[offset + i]);
    return length;
}

// Reads at most one byte, because a second might never come.
word bcpl_read(word handle, void *buffer, word offset, word length) {
    (void)handle;
    word byte = length > 0 ? bcpl_console_get() : -1;
    if (byte < 0) return 0;
    ((uint8_t *)buffer)[offset] = (uint8_t)byte;
    return 1;
}
