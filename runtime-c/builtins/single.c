// Single precision in software.

#include "builtins.h"

#ifdef NEEDS_SOFT_FLOAT

typedef uint32_t bits;
enum { FRACTION_BITS = 23 };
#define PREFIXED(name) bcpl_single_##name

static bits multiply_wide(bits a, bits b, bits *low) {
    uint64_t product = (uint64_t)a * b;
    *low = (bits)product;
    return (bits)(product >> 32);
}

#include "soft_float.h"

EXPORT_SOFT_FLOAT(sf, f, MSP430_ALIAS);

#endif
