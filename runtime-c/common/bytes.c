// Machine bytes, for the library when `%` reaches nine-bit characters instead.

#include "runtime.h"

word bcpl_get_byte(const unsigned char *memory, word index) {
    return memory[index];
}

void bcpl_put_byte(unsigned char *memory, word index, word byte) {
    memory[index] = (unsigned char)byte;
}
