// Arithmetic for the floating-point procedure packet where a cell cannot hold a number. A double
// is then four cells of `cell_bytes` each, with sixteen bits in each, the most significant first.
// The cells are those of 16 or 36 bits, so they are stored in 2 or 8 bytes.

#include "runtime.h"

enum { PIECES = 4, PIECE_BITS = 16 };

union double_bits {
    double number;
    uint64_t bits;
};

// Joins four cells into a double.
static double load(const void *cells, word cell_bytes) {
    union double_bits value = {.bits = 0};
    for (int index = 0; index < PIECES; index++) {
        uint16_t piece = cell_bytes == sizeof(uint16_t)
                             ? ((const uint16_t *)cells)[index]
                             : (uint16_t)((const uint64_t *)cells)[index];
        value.bits = value.bits << PIECE_BITS | piece;
    }
    return value.number;
}

// Splits a double into four cells.
static void store(double number, void *cells, word cell_bytes) {
    union double_bits value = {.number = number};
    for (int index = PIECES - 1; index >= 0; index--) {
        if (cell_bytes == sizeof(uint16_t)) {
            ((uint16_t *)cells)[index] = (uint16_t)value.bits;
        } else {
            ((uint64_t *)cells)[index] = (uint16_t)value.bits;
        }
        value.bits >>= PIECE_BITS;
    }
}

void bcpl_pieces_add(const void *a, const void *b, void *result, word cell_bytes) {
    store(load(a, cell_bytes) + load(b, cell_bytes), result, cell_bytes);
}

void bcpl_pieces_subtract(const void *a, const void *b, void *result, word cell_bytes) {
    store(load(a, cell_bytes) - load(b, cell_bytes), result, cell_bytes);
}

void bcpl_pieces_multiply(const void *a, const void *b, void *result, word cell_bytes) {
    store(load(a, cell_bytes) * load(b, cell_bytes), result, cell_bytes);
}

void bcpl_pieces_divide(const void *a, const void *b, void *result, word cell_bytes) {
    store(load(a, cell_bytes) / load(b, cell_bytes), result, cell_bytes);
}

// Gives -1, 0 or 1 as `a` is less than, equal to or greater than `b`. A NaN counts as greater.
word bcpl_pieces_compare(const void *a, const void *b, word cell_bytes) {
    double left = load(a, cell_bytes);
    double right = load(b, cell_bytes);
    return left == right ? 0 : left < right ? -1 : 1;
}

void bcpl_pieces_float(word integer, void *result, word cell_bytes) {
    store((double)integer, result, cell_bytes);
}

// Truncates, or rounds halves away from zero. A number that no word can hold gives 0.
word bcpl_pieces_fix(const void *a, word rounds, word cell_bytes) {
    double number = load(a, cell_bytes);
    if (!(number > (double)INTPTR_MIN - 1 && number < (double)INTPTR_MAX + 1)) {
        return 0;
    }
    word whole = (word)number;
    double fraction = number - (double)whole;
    int adjustment = rounds ? (fraction >= 0.5) - (fraction <= -0.5) : 0;
    return (word)((uintptr_t)whole + (uintptr_t)adjustment);
}
