// Division on an AVR, where each routine gives the quotient and the remainder together, in the
// registers that avr-gcc chose.

#include "builtins/builtins.h"

// A structure comes back with its last byte in r25.
struct pair8 {
    uint8_t quotient, remainder;
};
struct pair16 {
    uint16_t quotient, remainder;
};
struct pair32 {
    uint32_t quotient, remainder;
};

// Defines the unsigned and the signed routine for integers of `bits` bits, whose names end in
// `mode`. Each step shifts a bit of the dividend out, and a bit of the quotient in.
#define DIVISION(bits, mode)                                                                       \
    BUILTIN struct pair##bits __udivmod##mode##4(uint##bits##_t a, uint##bits##_t b) {             \
        uint##bits##_t remainder = 0;                                                              \
        for (uint8_t step = 0; step < bits; step++) {                                              \
            bool carry = (int##bits##_t)remainder < 0;                                             \
            remainder = remainder << 1 | ((int##bits##_t)a < 0);                                   \
            a <<= 1;                                                                               \
            if (carry || remainder >= b) remainder -= b, a |= 1;                                   \
        }                                                                                          \
        return (struct pair##bits){a, remainder};                                                  \
    }                                                                                              \
    BUILTIN struct pair##bits __divmod##mode##4(uint##bits##_t a, uint##bits##_t b) {              \
        bool a_is_negative = (int##bits##_t)a < 0, b_is_negative = (int##bits##_t)b < 0;           \
        struct pair##bits sizes =                                                                  \
            __udivmod##mode##4(a_is_negative ? -a : a, b_is_negative ? -b : b);                    \
        if (a_is_negative != b_is_negative) sizes.quotient = -sizes.quotient;                      \
        if (a_is_negative) sizes.remainder = -sizes.remainder;                                     \
        return sizes;                                                                              \
    }

DIVISION(8, qi)
DIVISION(16, hi)
DIVISION(32, si)
