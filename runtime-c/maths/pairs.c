// Arithmetic on pairs of doubles, after Dekker and Knuth.

#include "maths.h"

// The exact sum of two doubles, of which `larger` has the greater or equal absolute value.
static struct pair ordered_sum(double larger, double smaller) {
    double sum = larger + smaller;
    return (struct pair){sum, smaller - (sum - larger)};
}

struct pair add(struct pair a, struct pair b) {
    double sum = a.high + b.high, from_b = sum - a.high;
    double error = (a.high - (sum - from_b)) + (b.high - from_b);
    return ordered_sum(sum, error + (a.low + b.low));
}

// Splits `x` into two halves of 26 bits, whose products are exact.
static struct pair halves(double x) {
    double spread = x * (0x1p27 + 1), high = spread - (spread - x);
    return (struct pair){high, x - high};
}

struct pair multiply(struct pair a, struct pair b) {
    struct pair x = halves(a.high), y = halves(b.high);
    double product = a.high * b.high;
    double error = x.high * y.high - product + x.high * y.low + x.low * y.high + x.low * y.low;
    return ordered_sum(product, error + (a.high * b.low + a.low * b.high));
}

struct pair divide(struct pair a, struct pair b) {
    double quotient = a.high / b.high;
    struct pair remainder = add(a, multiply(b, exactly(-quotient)));
    return ordered_sum(quotient, remainder.high / b.high);
}

struct pair bcpl_sum_series(const struct series *series, struct pair x) {
    double tail = 0;
    for (int term = series->tail_count; term-- > 0;) tail = (tail + series->tail[term]) * x.high;
    struct pair sum = add(series->leading[2], exactly(tail));
    sum = add(series->leading[1], multiply(sum, x));
    return add(series->leading[0], multiply(sum, x));
}

static const struct series odd_reciprocals = {
    {{1, 0}, {1.0 / 3, 0x1.5555555555555p-56}, {1.0 / 5, -0x1.999999999999ap-57}},
    TAIL(1.0 / 7, 1.0 / 9, 1.0 / 11, 1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21, 1.0 / 23,
         1.0 / 25, 1.0 / 27),
};

struct pair bcpl_odd_series(struct pair s, struct pair z) {
    return multiply(s, bcpl_sum_series(&odd_reciprocals, z));
}
