// What the test programs share: seeded operands, and output. They stand in for a BCPL program, and
// are built for the host and for each target. CASES says how many seeded operands to try.

#include <stdbool.h>
#include <stddef.h>

#include "runtime.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

// An emulator that has time for few seeded operands tries only some of the special ones.
enum { SINGLE_STEP = CASES < 10 ? 9 : 1, PAIR_STEP = CASES < 10 ? 97 : CASES < 1000 ? 5 : 1 };

static uint64_t state;

// Xorshift, which needs no builtin that is under test.
static uint64_t random_bits(void) {
    state ^= state << 13;
    state ^= state >> 7;
    return state ^= state << 17;
}

static void restart(void) {
    state = 0x9E3779B97F4A7C15;
}

union number {
    double as_double;
    float as_float;
    uint64_t bits64;
    uint32_t bits32;
};

// Which NaN an operation gives differs between processors, so all count as one.
static inline uint64_t double_bits(double x) {
    uint64_t bits = (union number){.as_double = x}.bits64;
    return bits << 1 > 0xFFE0000000000000 ? 0x7FF8000000000000 : bits;
}

// clang-format off
static const double special_doubles[] = {
    0, -0.0, 1, -1, 2, -2, 3, -3, 0.5, -0.5, 1.5, -2.5, 10, 1000, 0.49999999999999994,
    0x1.fffffffffffffp-1, 0x1.0000000000001p0, 0x1p-1074, -0x1p-1074, 0x1.ffffffffffffep-1023,
    0x1p-1022, 0x1p-149, 0x1p-150, 0x1p-126, 0x1.fffffep127, 0x1.ffffffp127, 0x1p53, 1e22, 709.7,
    -745, 710.4, 0x1.921fb54442d18p0, 1e300, 0x1.fffffffffffffp1023,
    -0x1.fffffffffffffp1023, __builtin_inf(), -__builtin_inf(), __builtin_nan(""),
};
// clang-format on

// Mostly of middling size, so that operands interact; often with few bits, so that results tie.
static inline double random_double(void) {
    uint64_t bits = random_bits();
    unsigned shape = (unsigned)random_bits();
    if (shape & 3) {
        uint64_t exponent = shape & 4 ? 1023 - 4 + (shape >> 8 & 7) : 1023 - 32 + (shape >> 8 & 63);
        bits = (bits & 0x800FFFFFFFFFFFFF) | exponent << 52;
    }
    if ((shape & 0x18) == 0) bits &= 0xFFFFFFFFF8000000;
    if ((shape & 0xF8) == 0x08) bits &= 0x801FFFFFFFFFFFFF;
    return (union number){.bits64 = bits}.as_double;
}

static void print(const char *text) {
    word length = 0;
    while (text[length]) length++;
    bcpl_write(1, text, 0, length);
}

static void print_result(const char *name, uint64_t bits) {
    char text[] = " 0123456789abcdef\n";
    for (int place = 16; place > 0; place--, bits >>= 4) {
        text[place] = "0123456789abcdef"[bits & 15];
    }
    print(name);
    bcpl_write(1, text, 0, sizeof text - 1);
}

static uint64_t checksum;

static inline void fold(uint64_t bits) {
    checksum = (checksum << 5 | checksum >> 59) + bits;
    checksum ^= checksum >> 29;
}

static inline void print_checksum(const char *name) {
    print_result(name, checksum);
    checksum = 0;
}

void bcpl_flush(void) {}
