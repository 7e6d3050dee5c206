// The console of the debugger or the emulator.

#include "board/board.h"

enum mode { READING = 0, WRITING = 4 };

// Reads or writes one byte, and gives 0 if that worked. The console is opened if `*handle` is 0.
static word transfer(enum semihosting operation, word *handle, enum mode mode, uint8_t *byte) {
    static const char name[] = ":tt";
    if (*handle == 0) {
        uintptr_t arguments[] = {(uintptr_t)name, mode, sizeof name - 1};
        *handle = bcpl_semihost(SEMIHOSTING_OPEN, arguments);
    }
    return bcpl_semihost(operation, (uintptr_t[]){(uintptr_t)*handle, (uintptr_t)byte, 1});
}

void bcpl_console_put(word byte) {
    static word handle;
    transfer(SEMIHOSTING_WRITE, &handle, WRITING, &(uint8_t){(uint8_t)byte});
}

word bcpl_console_get(void) {
    static word handle;
    uint8_t byte;
    return transfer(SEMIHOSTING_READ, &handle, READING, &byte) == 0 ? byte : -1;
}

// Semihosting cannot ask without waiting.
word bcpl_input_ready(void) {
    return true;
}
