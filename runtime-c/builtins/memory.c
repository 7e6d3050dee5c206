// Copying, filling and comparing memory, a piece at a time where it is aligned.

#include "builtins.h"

#if defined(__x86_64__) || defined(__aarch64__)
// These processors move 16 bytes at once, to and from any address.
typedef uintptr_t piece __attribute__((vector_size(16), aligned(1)));
#else
typedef uintptr_t piece;
#endif

enum { PIECE_BYTES = sizeof(piece), ALIGNMENT = _Alignof(piece) };

static bool are_aligned(const void *a, const void *b) {
    return ((uintptr_t)a | (uintptr_t)b) % ALIGNMENT == 0;
}

static void copy_upwards(uint8_t *to, const uint8_t *from, size_t count) {
    if (are_aligned(to, from)) {
        for (; count >= PIECE_BYTES; count -= PIECE_BYTES, to += PIECE_BYTES, from += PIECE_BYTES) {
            *(piece *)to = *(const piece *)from;
        }
    }
    while (count--) *to++ = *from++;
}

BUILTIN void *memcpy(void *to, const void *from, size_t count) {
    copy_upwards(to, from, count);
    return to;
}

BUILTIN void *memmove(void *destination, const void *source, size_t count) {
    if ((uintptr_t)destination - (uintptr_t)source >= count) {
        copy_upwards(destination, source, count);
        return destination;
    }
    uint8_t *to = (uint8_t *)destination + count;
    const uint8_t *from = (const uint8_t *)source + count;
    if (are_aligned(to, from)) {
        for (; count >= PIECE_BYTES; count -= PIECE_BYTES) {
            to -= PIECE_BYTES, from -= PIECE_BYTES;
            *(piece *)to = *(const piece *)from;
        }
    }
    while (count--) *--to = *--from;
    return destination;
}

BUILTIN void *memset(void *destination, int byte, size_t count) {
    uint8_t *to = destination;
    if (are_aligned(to, to)) {
        piece pattern = (piece){0} + (uint8_t)byte * (UINTPTR_MAX / UINT8_MAX);
        for (; count >= PIECE_BYTES; count -= PIECE_BYTES, to += PIECE_BYTES) {
            *(piece *)to = pattern;
        }
    }
    while (count--) *to++ = (uint8_t)byte;
    return destination;
}

BUILTIN int memcmp(const void *left, const void *right, size_t count) {
    for (const uint8_t *a = left, *b = right; count--; a++, b++) {
        if (*a != *b) return *a - *b;
    }
    return 0;
}
ALIAS(bcmp, memcmp);

// LLVM turns a loop that looks for a zero byte into a call of this.
BUILTIN size_t strlen(const char *text) {
    size_t length = 0;
    while (text[length]) length++;
    return length;
}

#ifdef __arm__
BUILTIN void __aeabi_memset(void *to, size_t count, int byte) {
    memset(to, byte, count);
}

BUILTIN void __aeabi_memclr(void *to, size_t count) {
    memset(to, 0, count);
}

ALIAS(__aeabi_memcpy, memcpy);
ALIAS(__aeabi_memcpy4, memcpy);
ALIAS(__aeabi_memcpy8, memcpy);
ALIAS(__aeabi_memmove, memmove);
ALIAS(__aeabi_memmove4, memmove);
ALIAS(__aeabi_memmove8, memmove);
ALIAS(__aeabi_memset4, __aeabi_memset);
ALIAS(__aeabi_memset8, __aeabi_memset);
ALIAS(__aeabi_memclr4, __aeabi_memclr);
ALIAS(__aeabi_memclr8, __aeabi_memclr);
#endif
