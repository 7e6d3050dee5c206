// Reset on an MSP430, which has no exceptions.

#include "board/board.h"
#include "arch/assembly.h"

ASSEMBLY(_start, "mov #bcpl_stack_end, r1\nmov #bcpl_board_startup, r12\nbr #bcpl_run_steps");
void _start(void);

__attribute__((section(".vectors"), used)) static void (*const reset_vector)(void) = _start;
