// Prints each result of the transcendental functions; or, unless EACH_RESULT is defined, a checksum
// for each function.

#include "operands.h"

double sin(double), cos(double), tan(double), asin(double), acos(double), atan(double);
double sinh(double), cosh(double), tanh(double), exp(double), log(double), log10(double);
double atan2(double, double), pow(double, double);

static void record(const char *name, double result) {
#ifdef EACH_RESULT
    print_result(name, double_bits(result));
#else
    (void)name;
    fold(double_bits(result));
#endif
}

static void check_unary(const char *name, double (*function)(double)) {
    restart();
    for (size_t i = 0; i < COUNT(special_doubles); i += SINGLE_STEP) {
        record(name, function(special_doubles[i]));
    }
    for (long i = 0; i < CASES; i++) record(name, function(random_double()));
    print_checksum(name);
}

static void check_binary(const char *name, double (*function)(double, double)) {
    restart();
    for (size_t i = 0, count = COUNT(special_doubles); i < count * count; i += PAIR_STEP) {
        record(name, function(special_doubles[i / count], special_doubles[i % count]));
    }
    for (long i = 0; i < CASES; i++) {
        double first = random_double();
        record(name, function(first, random_double()));
    }
    print_checksum(name);
}

void bcpl_main(void) {
    static const struct {
        const char *name;
        double (*function)(double);
    } unary[] = {
        {"sin", sin},   {"cos", cos},   {"tan", tan},   {"asin", asin},
        {"acos", acos}, {"atan", atan}, {"sinh", sinh}, {"cosh", cosh},
        {"tanh", tanh}, {"exp", exp},   {"log", log},   {"log10", log10},
    };
    for (size_t i = 0; i < COUNT(unary); i++) check_unary(unary[i].name, unary[i].function);
    check_binary("atan2", atan2);
    check_binary("pow", pow);
    // No double lies closer to a multiple of a right angle.
    print_result("hardest-cos", double_bits(cos(0x1.6ac5b262ca1ffp849)));
    bcpl_exit(0);
}
