// The store's stack and heap, which the linker script places in RAM.

#include "board.h"

// A shift, because dividing would link a routine on some processors.
static uint8_t cell_shift;

void *bcpl_store_open(word cell_bytes, word cell_bits) {
    (void)cell_bits;
    cell_shift = cell_bytes == 8 ? 3 : (uint8_t)(cell_bytes >> 1);
    return bcpl_store_start;
}

word bcpl_store_cells(void) {
    return (word)(((uintptr_t)bcpl_store_end - (uintptr_t)bcpl_store_start) >> cell_shift);
}

word bcpl_store_stack_cells(void) {
    // A user's linker script may leave less than the board file asks for.
    word wanted = (word)(bcpl_board_vector_stack >> cell_shift), cells = bcpl_store_cells();
    return wanted < cells ? wanted : cells;
}
