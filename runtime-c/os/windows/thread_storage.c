// Describes C's thread-local variables to Windows. It is linked only if C has some.

#include <stdint.h>

// The linker sorts the variables' sections between these two.
__attribute__((section(".tls"))) static char first;
__attribute__((section(".tls$ZZZ"))) static char last;

// Windows sets it, and compiled code finds each thread's copy by it.
uint32_t _tls_index;

// An IMAGE_TLS_DIRECTORY64, which the linker looks for by this name.
const struct {
    const void *start, *end, *index, *callbacks;
    uint32_t zeroed_bytes, characteristics;
} _tls_used = {.start = &first, .end = &last, .index = &_tls_index};
