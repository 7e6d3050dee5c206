// Double precision in software, and its conversions from and to single.

#include "builtins.h"

#ifdef NEEDS_SOFT_FLOAT

typedef uint64_t bits;
enum { FRACTION_BITS = 52 };
#define PREFIXED(name) bcpl_double_##name

// Gives the high half of the full product, and puts the low half in `*low`.
static bits multiply_wide(bits a, bits b, bits *low) {
    bits a_low = (uint32_t)a, a_high = a >> 32, b_low = (uint32_t)b, b_high = b >> 32;
    bits lowest = a_low * b_low;
    bits lower = a_high * b_low + (lowest >> 32);
    bits upper = a_low * b_high + (uint32_t)lower;
    *low = upper << 32 | (uint32_t)lowest;
    return a_high * b_high + (lower >> 32) + (upper >> 32);
}

#include "soft_float.h"

EXPORT_SOFT_FLOAT(df, d, MSP430_WIDE_ALIAS);

#define SINGLE_SIGN UINT32_C(0x80000000)
#define SINGLE_INFINITE UINT32_C(0x7F800000)
#define SINGLE_NOT_A_NUMBER UINT32_C(0x7FC00000)

uint32_t bcpl_single_unpack(uint32_t number, int *scale);
uint32_t bcpl_single_pack(uint32_t sign, uint32_t significand, int scale);

BUILTIN bits __extendsfdf2(uint32_t single) {
    bits sign = (bits)(single & SINGLE_SIGN) << 32;
    uint32_t size = single & ~SINGLE_SIGN;
    if (size == 0) return sign;
    if (size >= SINGLE_INFINITE) return sign | (size == SINGLE_INFINITE ? INFINITE : NOT_A_NUMBER);
    int scale;
    bits significand = bcpl_single_unpack(single, &scale);
    return bcpl_double_pack(sign, significand << 32, scale - 32);
}
ARM_ALIAS(__aeabi_f2d, __extendsfdf2);
MSP430_ALIAS(__mspabi_cvtfd, __extendsfdf2);

BUILTIN uint32_t __truncdfsf2(bits number) {
    // Leaves a single's significand and its extra bits.
    enum { DROPPED = FRACTION_BITS - 23 - EXTRA_BITS };
    uint32_t sign = (uint32_t)(number >> 32) & SINGLE_SIGN;
    if (size_of(number) == 0) return sign;
    if (size_of(number) > INFINITE) return sign | SINGLE_NOT_A_NUMBER;
    int scale;
    bits significand = shift_sticky(bcpl_double_unpack(number, &scale), DROPPED);
    return bcpl_single_pack(sign, (uint32_t)significand, scale + DROPPED);
}
ARM_ALIAS(__aeabi_d2f, __truncdfsf2);
MSP430_ALIAS(__mspabi_cvtdf, __truncdfsf2);

#endif
