// Counts of bits, which LLVM makes of loops that it recognises. Tables keep it from recognising
// these too, and making them call themselves.

#include "builtins.h"

BUILTIN int __popcountsi2(uint32_t value) {
    static const uint8_t ones[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    int count = 0;
    for (; value != 0; value >>= 4) count += ones[value & 15];
    return count;
}

BUILTIN int __popcountdi2(uint64_t value) {
    return __popcountsi2((uint32_t)value) + __popcountsi2((uint32_t)(value >> 32));
}

BUILTIN int __clzsi2(uint32_t value) {
    static const uint8_t lengths[16] = {0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4};
    int count = 32;
    for (; value > 15; value >>= 4) count -= 4;
    return count - lengths[value];
}

BUILTIN int __clzdi2(uint64_t value) {
    uint32_t high = (uint32_t)(value >> 32);
    return high != 0 ? __clzsi2(high) : 32 + __clzsi2((uint32_t)value);
}
