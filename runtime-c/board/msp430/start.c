// Reset on an MSP430, which has no exceptions.

#include "board/board.h"
#include "arch/assembly.h"

ASSEMBLY(_start, "mov #bcpl_stack_end, r1\nbr #bcpl_reset");
void _start(void);

__attribute__((section(".vectors"), used)) static void (*const reset_vector)(void) = _start;
