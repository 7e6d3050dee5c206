// What the processor can do, for code that is built in two versions.

#include "linux.h"

#ifdef __x86_64__

struct registers {
    uint32_t a, b, c, d;
};

enum { HIGHEST_LEAF = 0, FEATURES_LEAF = 1, EXTENDED_FEATURES_LEAF = 7 };
// In ECX of the features leaf.
enum { POPCNT = 1 << 23, OSXSAVE = 1 << 27, AVX = 1 << 28 };
// In EBX of the extended features leaf.
enum { BMI1 = 1 << 3, AVX2 = 1 << 5, BMI2 = 1 << 8 };
// In XCR0: the registers that the kernel saves.
enum { SSE_STATE = 1 << 1, AVX_STATE = 1 << 2 };

static struct registers identify(uint32_t leaf) {
    struct registers out;
    __asm__("cpuid" : "=a"(out.a), "=b"(out.b), "=c"(out.c), "=d"(out.d) : "0"(leaf), "2"(0));
    return out;
}

static bool has_all(uint32_t found, uint32_t wanted) {
    return (found & wanted) == wanted;
}

word bcpl_has_avx2(void) {
    if (identify(HIGHEST_LEAF).a < EXTENDED_FEATURES_LEAF) return false;
    if (!has_all(identify(FEATURES_LEAF).c, POPCNT | OSXSAVE | AVX)) return false;
    uint32_t saved;
    __asm__ volatile("xgetbv" : "=a"(saved) : "c"(0) : "edx");
    return has_all(saved, SSE_STATE | AVX_STATE) &&
           has_all(identify(EXTENDED_FEATURES_LEAF).b, BMI1 | AVX2 | BMI2);
}

#endif
