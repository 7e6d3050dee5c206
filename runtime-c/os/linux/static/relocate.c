// Adjusts the pointers of a position-independent executable, which has no dynamic linker to do so.
//
// The linker lists them in ELF's packed form, RELR. An even entry is the offset of a pointer. An
// odd one is a bitmap of which of the following words are pointers too.

#include "os/linux/linux.h"

enum { DT_NULL = 0, DT_RELRSZ = 35, DT_RELR = 36, BITMAP_WORDS = 8 * sizeof(uintptr_t) - 1 };

struct dynamic_entry {
    uintptr_t tag, value;
};

// The linker defines these. Being hidden, they are reached without any pointer.
__attribute__((visibility("hidden"))) extern char __ehdr_start[];
__attribute__((visibility("hidden"))) extern const struct dynamic_entry _DYNAMIC[];

static uintptr_t dynamic_value(uintptr_t tag) {
    const struct dynamic_entry *entry = _DYNAMIC;
    while (entry->tag != tag && entry->tag != DT_NULL) entry++;
    return entry->tag == tag ? entry->value : 0;
}

void bcpl_relocate(void) {
    uintptr_t base = (uintptr_t)__ehdr_start, *next = NULL;
    const uintptr_t *entry = (const uintptr_t *)(base + dynamic_value(DT_RELR));
    const uintptr_t *end = entry + dynamic_value(DT_RELRSZ) / sizeof *entry;
    for (; entry < end; entry++) {
        if (*entry % 2 == 0) {
            next = (uintptr_t *)(base + *entry);
            *next++ += base;
            continue;
        }
        for (uintptr_t bits = *entry >> 1, *pointer = next; bits; bits >>= 1, pointer++) {
            if (bits & 1) *pointer += base;
        }
        next += BITMAP_WORDS;
    }
}
