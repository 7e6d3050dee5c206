// IEEE 754 arithmetic in software, for one format: round to nearest, with subnormals.
//
// The includer defines the type `bits`, the constant FRACTION_BITS, `multiply_wide`, and
// PREFIXED(name), which gives a name of its own to what the conversions share. Numbers are passed
// as integers, which is where the ABI of every processor that needs these puts them.

enum {
    WIDTH = 8 * sizeof(bits),
    // The exponent of infinity and of NaN.
    TOP_EXPONENT = (1 << (WIDTH - 1 - FRACTION_BITS)) - 1,
    BIAS = TOP_EXPONENT / 2,
    // Two bits below the result decide its rounding, and a third records anything below them.
    EXTRA_BITS = 3,
};

#define SIGN ((bits)1 << (WIDTH - 1))
#define HIDDEN_BIT ((bits)1 << FRACTION_BITS)
#define INFINITE ((bits)TOP_EXPONENT << FRACTION_BITS)
#define NOT_A_NUMBER (INFINITE | HIDDEN_BIT >> 1)

static bits size_of(bits number) {
    return number & ~SIGN;
}

static bool is_unordered(bits a, bits b) {
    return size_of(a) > INFINITE || size_of(b) > INFINITE;
}

// Sets the lowest bit if any that was shifted out was set.
static bits shift_sticky(bits value, int count) {
    if (count >= WIDTH) return value != 0;
    bits kept = value >> count;
    return kept | (kept << count != value);
}

// Gives the significand of a finite number other than zero, with HIDDEN_BIT set. The number's size
// is that times two to the power `*scale`.
bits PREFIXED(unpack)(bits number, int *scale) {
    int exponent = (int)(size_of(number) >> FRACTION_BITS);
    bits significand = number & (HIDDEN_BIT - 1);
    if (exponent == 0) {
        for (exponent = 1; significand < HIDDEN_BIT; exponent--) significand <<= 1;
    }
    *scale = exponent - BIAS - FRACTION_BITS;
    return significand | HIDDEN_BIT;
}

// The number nearest to `significand` times two to the power `scale`.
bits PREFIXED(pack)(bits sign, bits significand, int scale) {
    const bits normal = HIDDEN_BIT << EXTRA_BITS;
    if (significand == 0) return sign;
    int exponent = scale + BIAS + FRACTION_BITS + EXTRA_BITS;
    for (; significand >= 2 * normal; exponent++) {
        significand = significand >> 1 | (significand & 1);
    }
    for (; significand < normal >> 8; exponent -= 8) significand <<= 8;
    for (; significand < normal; exponent--) significand <<= 1;
    if (exponent >= TOP_EXPONENT) return sign | INFINITE;
    if (exponent < 1) {
        significand = shift_sticky(significand, 1 - exponent);
        exponent = 1;
    }
    // The hidden bit, and any carry from rounding, add to the exponent.
    bits result = ((bits)(exponent - 1) << FRACTION_BITS) + (significand >> EXTRA_BITS);
    unsigned rest = (unsigned)significand % (1 << EXTRA_BITS), half = 1 << (EXTRA_BITS - 1);
    return sign | (result + (rest + ((unsigned)result & 1) > half));
}

static bits add(bits a, bits b) {
    if (size_of(a) < size_of(b)) {
        bits larger = b;
        b = a, a = larger;
    }
    if (size_of(a) >= INFINITE) return size_of(a) > INFINITE || (a ^ b) == SIGN ? NOT_A_NUMBER : a;
    if ((a ^ b) == SIGN) return 0;
    if (size_of(b) == 0) return a;
    int scale, other_scale;
    bits larger = PREFIXED(unpack)(a, &scale) << EXTRA_BITS;
    bits smaller = PREFIXED(unpack)(b, &other_scale) << EXTRA_BITS;
    smaller = shift_sticky(smaller, scale - other_scale);
    bits sum = (a ^ b) & SIGN ? larger - smaller : larger + smaller;
    return PREFIXED(pack)(a & SIGN, sum, scale - EXTRA_BITS);
}

static bits subtract(bits a, bits b) {
    return add(a, b ^ SIGN);
}

static bits multiply(bits a, bits b) {
    bits sign = (a ^ b) & SIGN;
    bool has_zero = size_of(a) == 0 || size_of(b) == 0;
    if (is_unordered(a, b)) return NOT_A_NUMBER;
    if (size_of(a) == INFINITE || size_of(b) == INFINITE) {
        return has_zero ? NOT_A_NUMBER : sign | INFINITE;
    }
    if (has_zero) return sign;
    // These shifts leave the result, with its extra bits, in the product's high half.
    enum { LEFT_SHIFT = WIDTH - 1 - FRACTION_BITS, RIGHT_SHIFT = EXTRA_BITS + 1 };
    int a_scale, b_scale;
    bits left = PREFIXED(unpack)(a, &a_scale) << LEFT_SHIFT;
    bits right = PREFIXED(unpack)(b, &b_scale) << RIGHT_SHIFT;
    bits low, high = multiply_wide(left, right, &low);
    int scale = a_scale + b_scale + WIDTH - LEFT_SHIFT - RIGHT_SHIFT;
    return PREFIXED(pack)(sign, high | (low != 0), scale);
}

static bits divide(bits a, bits b) {
    bits sign = (a ^ b) & SIGN;
    if (is_unordered(a, b)) return NOT_A_NUMBER;
    if (size_of(a) == INFINITE || size_of(b) == 0) {
        return size_of(a) == 0 || size_of(b) == INFINITE ? NOT_A_NUMBER : sign | INFINITE;
    }
    if (size_of(a) == 0 || size_of(b) == INFINITE) return sign;
    enum { PLACES = FRACTION_BITS + EXTRA_BITS + 1 };
    int a_scale, b_scale;
    bits remainder = PREFIXED(unpack)(a, &a_scale), divisor = PREFIXED(unpack)(b, &b_scale);
    bits quotient = 0;
    for (int place = 0; place <= PLACES; place++, remainder <<= 1) {
        quotient <<= 1;
        if (remainder >= divisor) remainder -= divisor, quotient |= 1;
    }
    return PREFIXED(pack)(sign, quotient | (remainder != 0), a_scale - b_scale - PLACES);
}

// -1, 0 or 1 as `a` is less, equal or greater; and 1 if either is a NaN.
static int compare(bits a, bits b) {
    if (is_unordered(a, b)) return 1;
    if (a == b || size_of(a | b) == 0) return 0;
    // A negative number on either side reverses the order of the bit patterns.
    return (a < b) != ((a | b) >= SIGN) ? -1 : 1;
}

// The same, but -1 for a NaN.
static int compare_for_greater(bits a, bits b) {
    return -compare(b, a);
}

static int unordered(bits a, bits b) {
    return is_unordered(a, b);
}

#ifdef __arm__
static int equal(bits a, bits b) {
    return compare(a, b) == 0;
}

static int less(bits a, bits b) {
    return compare(a, b) < 0;
}

static int less_or_equal(bits a, bits b) {
    return compare(a, b) <= 0;
}

static int greater(bits a, bits b) {
    return less(b, a);
}

static int greater_or_equal(bits a, bits b) {
    return less_or_equal(b, a);
}
#endif

// The nearest number to an integer of this sign and magnitude.
static bits from_size(bits sign, uint64_t size) {
    int scale = 0;
    for (; size != (bits)size; scale++) size = size >> 1 | (size & 1);
    return PREFIXED(pack)(sign, (bits)size, scale);
}

static bits from_uint64(uint64_t value) {
    return from_size(0, value);
}

static bits from_int64(int64_t value) {
    return value < 0 ? from_size(SIGN, -(uint64_t)value) : from_size(0, (uint64_t)value);
}

static bits from_uint32(uint32_t value) {
    return PREFIXED(pack)(0, value, 0);
}

static bits from_int32(int32_t value) {
    return value < 0 ? SIGN | from_uint32(-(uint32_t)value) : from_uint32((uint32_t)value);
}

// Truncates, and wraps, so that it serves signed and unsigned results alike.
static uint64_t to_int64(bits number) {
    int scale = (int)(size_of(number) >> FRACTION_BITS) - BIAS - FRACTION_BITS;
    if (scale < -FRACTION_BITS || scale >= 64) return 0;
    uint64_t significand = (number & (HIDDEN_BIT - 1)) | HIDDEN_BIT;
    uint64_t size = scale < 0 ? significand >> -scale : significand << scale;
    return number & SIGN ? -size : size;
}

static uint32_t to_int32(bits number) {
    return (uint32_t)to_int64(number);
}

// `mode` is libgcc's name for the format, and `letter` is Arm's and the MSP430's.
#define EXPORT_SOFT_FLOAT(mode, letter, MSP430_BINARY)                                             \
    ALIAS(__add##mode##3, add);                                                                    \
    ALIAS(__sub##mode##3, subtract);                                                               \
    ALIAS(__mul##mode##3, multiply);                                                               \
    ALIAS(__div##mode##3, divide);                                                                 \
    ALIAS(__eq##mode##2, compare);                                                                 \
    ALIAS(__ne##mode##2, compare);                                                                 \
    ALIAS(__lt##mode##2, compare);                                                                 \
    ALIAS(__le##mode##2, compare);                                                                 \
    ALIAS(__gt##mode##2, compare_for_greater);                                                     \
    ALIAS(__ge##mode##2, compare_for_greater);                                                     \
    ALIAS(__unord##mode##2, unordered);                                                            \
    ALIAS(__floatsi##mode, from_int32);                                                            \
    ALIAS(__floatunsi##mode, from_uint32);                                                         \
    ALIAS(__floatdi##mode, from_int64);                                                            \
    ALIAS(__floatundi##mode, from_uint64);                                                         \
    ALIAS(__fix##mode##si, to_int32);                                                              \
    ALIAS(__fixuns##mode##si, to_int32);                                                           \
    ALIAS(__fix##mode##di, to_int64);                                                              \
    ALIAS(__fixuns##mode##di, to_int64);                                                           \
    ARM_ALIAS(__aeabi_##letter##add, add);                                                         \
    ARM_ALIAS(__aeabi_##letter##sub, subtract);                                                    \
    ARM_ALIAS(__aeabi_##letter##mul, multiply);                                                    \
    ARM_ALIAS(__aeabi_##letter##div, divide);                                                      \
    ARM_ALIAS(__aeabi_##letter##cmpeq, equal);                                                     \
    ARM_ALIAS(__aeabi_##letter##cmplt, less);                                                      \
    ARM_ALIAS(__aeabi_##letter##cmple, less_or_equal);                                             \
    ARM_ALIAS(__aeabi_##letter##cmpgt, greater);                                                   \
    ARM_ALIAS(__aeabi_##letter##cmpge, greater_or_equal);                                          \
    ARM_ALIAS(__aeabi_##letter##cmpun, unordered);                                                 \
    ARM_ALIAS(__aeabi_i2##letter, from_int32);                                                     \
    ARM_ALIAS(__aeabi_ui2##letter, from_uint32);                                                   \
    ARM_ALIAS(__aeabi_l2##letter, from_int64);                                                     \
    ARM_ALIAS(__aeabi_ul2##letter, from_uint64);                                                   \
    ARM_ALIAS(__aeabi_##letter##2iz, to_int32);                                                    \
    ARM_ALIAS(__aeabi_##letter##2uiz, to_int32);                                                   \
    ARM_ALIAS(__aeabi_##letter##2lz, to_int64);                                                    \
    ARM_ALIAS(__aeabi_##letter##2ulz, to_int64);                                                   \
    MSP430_BINARY(__mspabi_add##letter, add);                                                      \
    MSP430_BINARY(__mspabi_sub##letter, subtract);                                                 \
    MSP430_BINARY(__mspabi_mpy##letter, multiply);                                                 \
    MSP430_BINARY(__mspabi_div##letter, divide);                                                   \
    MSP430_BINARY(__mspabi_cmp##letter, compare);                                                  \
    MSP430_ALIAS(__mspabi_fltli##letter, from_int32);                                              \
    MSP430_ALIAS(__mspabi_fltul##letter, from_uint32);                                             \
    MSP430_ALIAS(__mspabi_fltlli##letter, from_int64);                                             \
    MSP430_ALIAS(__mspabi_fltull##letter, from_uint64);                                            \
    MSP430_ALIAS(__mspabi_fix##letter##li, to_int32);                                              \
    MSP430_ALIAS(__mspabi_fix##letter##ul, to_int32);                                              \
    MSP430_ALIAS(__mspabi_fix##letter##lli, to_int64);                                             \
    MSP430_ALIAS(__mspabi_fix##letter##ull, to_int64)
