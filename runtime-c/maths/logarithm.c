// log, log10 and pow.

#include "maths.h"

#define ROOT_OF_2 0x1.6a09e667f3bcdp+0
#define LOG10_OF_E ((struct pair){0x1.bcb7b1526e50ep-2, 0x1.95355baaafad3p-57})

// Beyond this, a power overflows or vanishes.
enum { HUGE_LOGARITHM = 800 };

// The natural logarithm of a finite number above zero. log(m) is twice atanh((m - 1) / (m + 1)).
static struct pair logarithm(double x) {
    int exponent;
    double m = (double)(int64_t)bcpl_significand(x, &exponent) / HIDDEN_BIT;
    exponent += FRACTION_BITS;
    if (m > ROOT_OF_2) m /= 2, exponent++;
    struct pair s = divide(exactly(m - 1), add(exactly(m), exactly(1)));
    return add(multiply(LN_2, exactly(exponent)), times(bcpl_odd_series(s, multiply(s, s)), 2));
}

// log(x) times `factor`, for any `x`.
static double scaled_logarithm(double x, struct pair factor) {
    if (bcpl_is_nan(x) || x < 0) return NAN;
    if (x == 0) return -INFINITY;
    return x == INFINITY ? x : multiply(logarithm(x), factor).high;
}

BUILTIN double log(double x) {
    return scaled_logarithm(x, exactly(1));
}

BUILTIN double log10(double x) {
    return scaled_logarithm(x, LOG10_OF_E);
}

// `x` to the power `y`, where `x` is not negative, `y` is not zero, and neither is a NaN.
static double positive_power(double x, double y) {
    if (x == 1) return 1;
    double extreme = (x > 1) == (y > 0) ? INFINITY : 0;
    if (x == 0 || x == INFINITY) return extreme;
    struct pair log_x = logarithm(x);
    if (size_of(log_x.high * y) > HUGE_LOGARITHM) return extreme;
    return bcpl_exponential(multiply(log_x, exactly(y)), 0);
}

BUILTIN double pow(double x, double y) {
    if (y == 0 || x == 1) return 1;
    if (bcpl_is_nan(x) || bcpl_is_nan(y)) return NAN;
    bool is_whole = trunc(y) == y;
    if (x < 0 && is_finite(x) && !is_whole) return NAN;
    double size = positive_power(size_of(x), y);
    bool is_odd = is_whole && trunc(y / 2) != y / 2;
    return is_odd ? with_sign_of(size, x) : size;
}
