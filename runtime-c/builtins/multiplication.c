// Integer multiplication, keeping the low half of the product.

#include "builtins.h"

// For processors with no multiplier at all.
#define BY_ADDING(name, type)                                                                      \
    BUILTIN type name(type a, type b) {                                                            \
        type product = 0;                                                                          \
        for (; b != 0; a <<= 1, b >>= 1) {                                                         \
            if (b & 1) product += a;                                                               \
        }                                                                                          \
        return product;                                                                            \
    }

// For processors that multiply `half`s, but give only the low half of that product. The carries
// into the high half come from multiplying quarters.
#define BY_HALVES(name, type, half)                                                                \
    BUILTIN type name(type a, type b) {                                                            \
        enum { HALF = 8 * sizeof(half), QUARTER = HALF / 2 };                                      \
        const half mask = ((half)1 << QUARTER) - 1, x = (half)a, y = (half)b;                      \
        half lower = (x >> QUARTER) * (y & mask) + ((x & mask) * (y & mask) >> QUARTER);           \
        /* Volatile, or LLVM would recognise the whole as a wide multiplication. */                \
        volatile half upper = (x & mask) * (y >> QUARTER) + (lower & mask);                        \
        half high = (x >> QUARTER) * (y >> QUARTER) + (lower >> QUARTER) + (upper >> QUARTER);     \
        high += (half)(a >> HALF) * y + x * (half)(b >> HALF);                                     \
        return (type)high << HALF | (half)(x * y);                                                 \
    }

#if defined(__MSP430__) || (defined(__riscv) && !defined(__riscv_mul))
BY_ADDING(__mulsi3, uint32_t)
BY_HALVES(__muldi3, uint64_t, uint32_t)
#elif __ARM_ARCH_ISA_THUMB == 1
BY_HALVES(__muldi3, uint64_t, uint32_t)
ALIAS(__aeabi_lmul, __muldi3);
#elif defined(__AVR__)
BY_HALVES(__muldi3, uint64_t, uint32_t)
#elif defined(__wasm__)
BY_HALVES(__multi3, uint128_t, uint64_t)
#endif

#ifdef __MSP430__
BY_ADDING(__mspabi_mpyi, uint16_t)
ALIAS(__mspabi_mpyl, __mulsi3);
MSP430_WIDE_ALIAS(__mspabi_mpyll, __muldi3);
#endif
