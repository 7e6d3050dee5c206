// Called from statistics.b. By default a cell is as wide as a pointer, so a vector is an array of
// intptr_t.

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

static int compare(const void *left, const void *right) {
    intptr_t a = *(const intptr_t *)left;
    intptr_t b = *(const intptr_t *)right;
    return (a > b) - (a < b);
}

void sort_numbers(intptr_t *numbers, intptr_t count) {
    qsort(numbers, (size_t)count, sizeof *numbers, compare);
}

const char *describe_order(const intptr_t *numbers, intptr_t count) {
    bool rises = false;
    bool falls = false;
    for (intptr_t i = 1; i < count; i++) {
        rises |= numbers[i] > numbers[i - 1];
        falls |= numbers[i] < numbers[i - 1];
    }
    if (rises && falls) {
        return "in no order";
    }
    return falls ? "descending" : "ascending";
}
