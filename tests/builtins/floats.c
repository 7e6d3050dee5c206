// Prints a checksum of each floating-point operation whose result IEEE 754 fixes.

#include "operands.h"

double sqrt(double), floor(double), ceil(double), trunc(double), round(double);
double fmod(double, double);
float sqrtf(float), floorf(float), ceilf(float), truncf(float), roundf(float), fmodf(float, float);

static uint64_t float_bits(float x) {
    uint32_t bits = (union number){.as_float = x}.bits32;
    return (uint32_t)(bits << 1) > 0xFF000000 ? 0x7FC00000 : bits;
}

static void check(const char *name, void (*operation)(double, double)) {
    restart();
    for (size_t i = 0, count = COUNT(special_doubles); i < count * count; i += PAIR_STEP) {
        operation(special_doubles[i / count], special_doubles[i % count]);
    }
    for (long i = 0; i < CASES; i++) {
        double first = random_double();
        operation(first, random_double());
    }
    print_checksum(name);
}

// The operands are volatile, so that each operation is made alone and at its own width.
#define FLOAT_OPERATIONS(type, suffix)                                                             \
    static void type##_arithmetic(double left, double right) {                                     \
        volatile type a = (type)left, b = (type)right;                                             \
        fold(type##_bits(a + b)), fold(type##_bits(a - b));                                        \
        fold(type##_bits(a * b)), fold(type##_bits(a / b));                                        \
    }                                                                                              \
    static void type##_comparisons(double left, double right) {                                    \
        volatile type a = (type)left, b = (type)right;                                             \
        volatile bool results[] = {a == b, a != b, a < b, a <= b, __builtin_isunordered(a, b)};    \
        for (size_t i = 0; i < COUNT(results); i++) fold(results[i]);                              \
        if (!results[4]) fold(a > b), fold(a >= b);                                                \
    }                                                                                              \
    static void type##_greater(double left, double right) {                                        \
        volatile type a = (type)left, b = (type)right;                                             \
        fold(a > b), fold(a >= b);                                                                 \
    }                                                                                              \
    static void type##_conversions(double left, double right) {                                    \
        volatile type a = (type)left;                                                              \
        volatile uint64_t integer = double_bits(right) << 11 >> (double_bits(left) & 63);          \
        fold(double_bits(a));                                                                      \
        fold(type##_bits((type)integer)), fold(type##_bits((type)(int64_t)integer));               \
        fold(type##_bits((type)(uint32_t)integer)), fold(type##_bits((type)(int32_t)integer));     \
        uint64_t size = double_bits(a) << 1 >> 1, bits = double_bits(a);                           \
        if (size < double_bits(0x1p31)) fold((uint64_t)(int32_t)a);                                \
        if (bits < double_bits(0x1p32)) fold((uint32_t)a);                                         \
        if (size < double_bits(0x1p63)) fold((uint64_t)(int64_t)a);                                \
        if (bits < double_bits(0x1p64)) fold((uint64_t)a);                                         \
    }                                                                                              \
    static void type##_functions(double left, double right) {                                      \
        type a = (type)left;                                                                       \
        fold(type##_bits(sqrt##suffix(a))), fold(type##_bits(fmod##suffix(a, (type)right)));       \
        fold(type##_bits(floor##suffix(a))), fold(type##_bits(ceil##suffix(a)));                   \
        fold(type##_bits(trunc##suffix(a))), fold(type##_bits(round##suffix(a)));                  \
    }

FLOAT_OPERATIONS(float, f)
FLOAT_OPERATIONS(double, )

void bcpl_main(void) {
    check("float-arithmetic", float_arithmetic);
    check("float-comparisons", float_comparisons);
    check("float-conversions", float_conversions);
    check("float-functions", float_functions);
    check("double-arithmetic", double_arithmetic);
    check("double-comparisons", double_comparisons);
    check("double-conversions", double_conversions);
    check("double-functions", double_functions);
    check("float-greater-with-nans", float_greater);
    check("double-greater-with-nans", double_greater);
    bcpl_exit(0);
}
