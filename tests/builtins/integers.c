// Prints a checksum of each integer and memory operation for which some processor needs a builtin.

#include "operands.h"

// clang-format off
static const uint64_t special_integers[] = {
    0, 1, 2, 3, 10, 0x7FFF, 0x8000, 0xFFFF, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF, 0x100000000,
    INT64_MAX, (uint64_t)INT64_MIN, (uint64_t)-2, (uint64_t)-1,
};
// clang-format on

static uint64_t random_integer(void) {
    uint64_t bits = random_bits();
    unsigned shape = (unsigned)random_bits();
    bits >>= shape & 63;
    return shape & 64 ? bits : -bits;
}

static void check(const char *name, void (*operation)(uint64_t, uint64_t)) {
    restart();
    for (size_t i = 0; i < COUNT(special_integers) * COUNT(special_integers); i++) {
        size_t count = COUNT(special_integers);
        operation(special_integers[i / count], special_integers[i % count]);
    }
    for (long i = 0; i < CASES; i++) {
        uint64_t first = random_integer();
        operation(first, random_integer());
    }
    print_checksum(name);
}

// The operands are volatile, so that each operation is made alone and at its own width.
#define INTEGER_OPERATIONS(bits)                                                                   \
    static void arithmetic##bits(uint64_t left, uint64_t right) {                                  \
        volatile uint##bits##_t a = (uint##bits##_t)left, b = (uint##bits##_t)right;               \
        volatile int##bits##_t x = (int##bits##_t)left, y = (int##bits##_t)right;                  \
        fold((uint##bits##_t)(1u * a * b));                                                        \
        if (b == 0) return;                                                                        \
        fold(a / b), fold(a % b);                                                                  \
        if (x != INT##bits##_MIN || y != -1) fold((uint64_t)(x / y)), fold((uint64_t)(x % y));     \
    }                                                                                              \
    static void shifts##bits(uint64_t value, uint64_t distance) {                                  \
        volatile uint##bits##_t a = (uint##bits##_t)value;                                         \
        volatile int count = (int)(distance % bits);                                               \
        fold((uint##bits##_t)(1u * a << count)), fold(a >> count);                                 \
        fold((uint64_t)((int##bits##_t)a >> count));                                               \
    }
INTEGER_OPERATIONS(16)
INTEGER_OPERATIONS(32)
INTEGER_OPERATIONS(64)

// What MULDIV needs of 64-bit cells, which an MSP430 does not have.
#ifdef DOUBLE_LENGTH
static void double_length(uint64_t left, uint64_t right) {
    typedef __int128 wide;
    volatile wide product = (wide)(int64_t)left * (int64_t)right;
    volatile wide divisor = (wide)(int64_t)(random_integer() | 1) * (right & 1 ? 1 : INT64_MAX);
    wide results[] = {product / divisor, product % divisor, product >> (right & 127)};
    for (size_t i = 0; i < COUNT(results); i++) {
        fold((uint64_t)results[i]), fold((uint64_t)(results[i] >> 64));
    }
}
#endif

static void bit_counts(uint64_t left, uint64_t right) {
    fold((uint64_t)__builtin_popcountg(left)), fold((uint64_t)__builtin_popcountg((uint32_t)right));
    fold((uint64_t)__builtin_clzg(left, 64)), fold((uint64_t)__builtin_clzg((uint32_t)right, 32));
}

static void memory(uint64_t contents, uint64_t shape) {
    static _Alignas(8) uint8_t bytes[96];
    (void)shape;
    unsigned choice = (unsigned)random_bits();
    volatile size_t to = choice & 15, from = choice >> 4 & 15, count = choice >> 8 & 31;
    bytes[count] = (uint8_t)contents, bytes[from] = (uint8_t)(contents >> 8);
    __builtin_memmove(bytes + to, bytes + from, count);
    __builtin_memcpy(bytes + 48 + to, bytes + from, count);
    __builtin_memset(bytes + 48 + from, choice & 0x2000 ? 0 : (uint8_t)contents, to);
    int order = __builtin_memcmp(bytes + from, bytes + 48 + to, count);
    fold((uint64_t)((order > 0) - (order < 0)));
    for (size_t i = to; i < sizeof bytes; i += 5) fold(bytes[i]);
}

void bcpl_main(void) {
    check("arithmetic16", arithmetic16);
    check("arithmetic32", arithmetic32);
    check("arithmetic64", arithmetic64);
    check("shifts16", shifts16);
    check("shifts32", shifts32);
    check("shifts64", shifts64);
#ifdef DOUBLE_LENGTH
    check("double-length", double_length);
#endif
    check("bit-counts", bit_counts);
    check("memory", memory);
    bcpl_exit(0);
}
