// Shifts of integers that fill two or four registers, by a count below their width.

#include "builtins.h"

// Defines libgcc's three routines for integers of `bits` bits, in terms of their halves.
#define SHIFTS(bits, mode, half)                                                                   \
    static uint##bits##_t join##bits(uint##half##_t high, uint##half##_t low) {                    \
        return (uint##bits##_t)high << half | low;                                                 \
    }                                                                                              \
    BUILTIN uint##bits##_t __ashl##mode##3(uint##bits##_t value, int count) {                      \
        uint##half##_t high = (uint##half##_t)(value >> half), low = (uint##half##_t)value;        \
        if (count == 0) return value;                                                              \
        if (count >= half) return join##bits(low << (count - half), 0);                            \
        return join##bits(high << count | low >> (half - count), low << count);                    \
    }                                                                                              \
    BUILTIN uint##bits##_t __lshr##mode##3(uint##bits##_t value, int count) {                      \
        uint##half##_t high = (uint##half##_t)(value >> half), low = (uint##half##_t)value;        \
        if (count == 0) return value;                                                              \
        if (count >= half) return high >> (count - half);                                          \
        return join##bits(high >> count, low >> count | high << (half - count));                   \
    }                                                                                              \
    BUILTIN uint##bits##_t __ashr##mode##3(uint##bits##_t value, int count) {                      \
        bool is_negative = (int##bits##_t)value < 0;                                               \
        return is_negative ? ~__lshr##mode##3(~value, count) : __lshr##mode##3(value, count);      \
    }

#ifdef HAS_64_BIT_ARITHMETIC
SHIFTS(128, ti, 64)
#else
SHIFTS(64, di, 32)
ARM_ALIAS(__aeabi_llsl, __ashldi3);
ARM_ALIAS(__aeabi_llsr, __lshrdi3);
ARM_ALIAS(__aeabi_lasr, __ashrdi3);
#endif

#ifdef __MSP430__
SHIFTS(32, si, 16)
ALIAS(__mspabi_slll, __ashlsi3);
ALIAS(__mspabi_srll, __lshrsi3);
ALIAS(__mspabi_sral, __ashrsi3);
#endif
